"""The one table of what a part and a subsystem can be given, and of what engineers call each thing.

Names are patterns over `words_of` a header: in lower case, without accents, and with short forms written out.
"""

import re
import unicodedata
from enum import IntEnum
from functools import cache
from typing import Literal, NamedTuple

from redga.files.quantities.values import AMOUNT, COUNT, NAME, PLAIN, RATE, SHARE, TIME, WORD, Dimension


class Match(IntEnum):
    """How well a header names a key."""

    NONE = 0
    HINTED = 1  # some of its words belong to the key
    LIKELY = 2  # its words could also mean something else
    QUALIFIED = 3  # a name for the key with further words, as in `Observed MTBF`
    SURE = 4  # another name for the key
    STATED = 5  # the key's own name
    MAPPED = 6  # by `columns:`


class Field(NamedTuple):
    what: str  # in a question or a warning
    dimension: Dimension
    owner: Literal["part", "subsystem", "none"]  # redga has no key for what nothing owns
    sure: str = ""  # this pattern and the next match all of a header's words
    likely: str = ""
    hinted: str = ""  # any run of them
    neutral: str = ""  # the value at which it changes nothing
    if_mapped: bool = False  # behind a problem file, a column is used only where `columns:` maps it
    needs_repair: bool = False
    examples: str = ""  # of headers, for the manual


_SHORT_FORMS = {
    **dict.fromkeys(("qty", "qnty", "qte", "anzahl", "anz", "menge", "stuckzahl", "quantite", "cantidad"), "quantity"),
    **dict.fromkeys(("no", "nr", "num", "nos", "nb", "numero"), "number"),
    **dict.fromkeys(("req", "reqd", "need", "needed", "benotigt", "benotigte", "erforderlich"), "required"),
    **dict.fromkeys(("requis", "requise", "requises", "necessaire", "necessaires"), "required"),
    **dict.fromkeys(("requerido", "requeridos", "requeridas", "necesarios", "necesarias"), "required"),
    **dict.fromkeys(("min", "mini", "minimo", "minima", "minimale"), "minimum"),
    **dict.fromkeys(("max", "maxi", "maximo", "maxima", "maximale"), "maximum"),
    **{"prob": "probability", "fail": "failure", "λ": "lambda", "β": "beta", "η": "eta"},
}
# Words that say where a figure is from, or that it is for one part.
_QUALIFIER = re.compile(
    r"predicted|estimated?|est|calculated|calc|quoted|vendor|datasheet|field|demonstrated|typical|typ|nominal|average"
    r"|avg|manufacturer|supplier|constant|value|each|ea|the|d"
)
_ITEMS = r"(units?|parts?|components?|items?|channels?|copies|pieces|pcs|einheiten|unites|unidades)"
_COUNT = rf"((number of |number |quantity of )?{_ITEMS}|number|quantity|count)"
_WORKING = (
    r"(working|operating|operational|running|active|online|duty|functioning|functional|surviving|healthy|good|ok|up"
    r"|in service|in betrieb|en service|en servicio)"
)
_TO_WORK = r" (to (work|operate|run|function)|for (success|operation|mission))"
_OF_ONE = r"((per )?(unit|part|component|item|base|rated) )?"
_FAILURES = r"(defaillances?|pannes?|fallos?|fallas?|averias?)"

FIELDS = {
    "subsystem": Field("the subsystem", NAME, "subsystem", examples="Function, Equipment, Baugruppe"),
    "component": Field("the part's name", NAME, "part", examples="Model, Option, Part"),
    "description": Field("the part's description", NAME, "part", examples="Description"),
    "reliability": Field(
        "the reliability",
        SHARE,
        "part",
        sure=rf"{_OF_ONE}(mission )?reliability( r)?|(survival|success) probability"
        r"|probability( of)? (survival|success)"
        r"|zuverlassigkeit|uberlebenswahrscheinlichkeit|fiabilite|(con)?fiabilidad",
        likely=r"r|r t|rel",
        hinted=r"reliability(?! (class|grade|rank|rating|level|score))|survival",
        examples="Reliability, Zuverlässigkeit",
    ),
    "unreliability": Field(
        "the chance of failure",
        SHARE,
        "part",
        sure=rf"{_OF_ONE}unreliability|failure probability|probability( of)? failure|pof|ausfallwahrscheinlichkeit"
        rf"|probabili(te|dad) de {_FAILURES}",
        likely=r"q|q t|f t|pfd( avg)?|probability of failure on demand",
        hinted=r"unreliability|pfd",
        examples="Failure probability",
    ),
    "availability": Field(
        "the availability",
        SHARE,
        "part",
        sure=rf"{_OF_ONE}(inherent |steady state )?availability|verfugbarkeit|disponibili(te|dad)",
        needs_repair=True,
        examples="Availability, Disponibilité",
    ),
    "unavailability": Field(
        "the unavailability",
        SHARE,
        "part",
        sure=rf"{_OF_ONE}(steady state )?unavailability|(nicht|un)verfugbarkeit|indisponibili(te|dad)",
        needs_repair=True,
        examples="Unavailability",
    ),
    "mttr": Field(
        "the repair time",
        TIME,
        "part",
        sure=r"mttr|mean time to (repair|restore|restoration|recover|recovery)|(mean )?(repair|restoration) time"
        r"|time to (repair|restore)|mdt|mean down time|restore time|ttr|mrt|tmpr|tmdr"
        r"|(mittlere )?(reparatur|instandsetzungs)(zeit|dauer)"
        r"|(temps|duree|tiempo)( moyen(ne)?| medio)? de reparac?t?ion",
        likely=r"repair|down time|outage( time| duration)?|mct",
        hinted=r"mttr[a-z]*|repair time|^replacement time$",
        needs_repair=True,
        examples="MTTR, Repair time",
    ),
    "repair_rate": Field("a repair rate", RATE, "none", hinted=r"repair rate|^(mu|μ)$", needs_repair=True),
    "mtbf": Field(
        "the mean time between failures",
        TIME,
        "part",
        sure=rf"{_OF_ONE}(mtbf|mttf|mtbf mttf|mttf mtbf)|mean life( time)?|tmef|tmbf"
        r"|(mean )?(operating )?(time to failure|(time )?between (failures?|breakdowns))|mean time to failures"
        r"|mittlere (lebensdauer|(betriebs)?(zeit|dauer) (zwischen( zwei)? ausfallen|bis zum ausfall))|vida media"
        rf"|(mittlerer )?ausfallabstand|(temps moyen|tiempo medio) (entre|avant|hasta( el| la)?) {_FAILURES}"
        r"|temps moyen de bon fonctionnement|duree de vie moyenne",
        likely=r"mtbcf|mttfd|mcbf|mctf|mdbf",
        hinted=r"mtb[a-z]{1,2}|mttf[a-z]?|(between|to) failures?",
        examples="MTBF, MTTF, Tiempo medio entre fallos",
    ),
    "b10": Field(
        "a B10 life (at a constant failure rate, the mtbf is 9.49 times that)", TIME, "none", hinted=r"[bl] ?10[dh]?"
    ),
    "failure_rate": Field(
        "the failure rate",
        RATE,
        "part",
        sure=rf"{_OF_ONE}((failure|hazard|fault) rates?( lambda)?|lambda( failure rate| p)?)|rate of failures?|rocof"
        rf"|failure intensity|(ausfall|fehler)raten?( lambda)?|(taux|tasa) de {_FAILURES}( lambda)?",
        likely=r"fr|rate|failures|failure frequency|ausfallhaufigkeit|frequence de pannes?|frecuencia de fall[oa]s|pfh",
        hinted=rf"(failure|hazard) rate|lambda|fits?|fpmh|afr|ausfall(e|haufigkeit)|storungen|{_FAILURES}",
        examples="λ, FIT, FPMH, AFR, Ausfallrate",
    ),
    "weibull_scale": Field(
        "the Weibull scale",
        TIME,
        "part",
        sure=r"weibull (scale|eta|alpha|characteristic life)( parameter)?( eta)?|(scale )?eta|eta weibull"
        r"|(characteristic life|charakteristische lebensdauer|vida caracteristica"
        r"|(duree de )?vie caracteristique)( eta)?",
        likely=r"scale( parameter)?|(parametre )?echelle( eta)?|(parametro de )?escala( eta)?",
        examples="η, Characteristic life",
    ),
    "weibull_shape": Field(
        "the Weibull shape",
        PLAIN,
        "part",
        sure=r"weibull (shape|beta|slope)( parameter)?( beta)?|shape beta|beta (shape|weibull)"
        r"|formparameter( b| beta)?",
        likely=r"shape( parameter| factor)?|(parametr[eo] de )?form[ea]( beta)?",
        hinted=r"weibull|^shape( parameter| factor)?$",
        neutral="1",
        examples="Weibull shape, Shape (β)",
    ),
    "erlang_rate": Field("the Erlang rate", RATE, "part", sure=r"(erlang|gamma) (rate|lambda)", examples="Erlang rate"),
    "erlang_shape": Field(
        "the Erlang shape",
        COUNT,
        "part",
        sure=r"(erlang|gamma) (shape|k|stages)",
        hinted="erlang",
        examples="Erlang shape",
    ),
    "k": Field(
        "the number of units that must work (k)",
        COUNT,
        "subsystem",
        sure=rf"k( (out )?of n| oo n| required| min(imum)?)?|(minimum )?((number( of)? )?({_ITEMS} )?)"
        rf"(required( {_WORKING})?|(that )?must (work|run|operate))({_TO_WORK})?"
        rf"|(minimum|required|minimum required|at least) ({_COUNT} )?(of )?{_WORKING}( {_ITEMS})?( required)?"
        rf"|minimum( {_COUNT})?{_TO_WORK}|how many must work|mindestanzahl"
        rf"|(minimum )?required ((number of )?{_ITEMS}|number)|minimum (quantity required|required quantity)"
        r"|(required|minimum) k|n required|m (out )?of n|moon|voting( logic)?",
        likely=rf"(minimum|at least)( {_COUNT}| n)?|(quantity|count) (minimum|required)({_TO_WORK})?"
        rf"|required (quantity|count)|n minimum|{_COUNT} {_WORKING}|{_WORKING} {_COUNT}",
        hinted=rf"voting|quorum|success criteri(on|a)|must work|hft|fault tolerance|minimum {_ITEMS}",
        neutral="1",
        examples="Units needed, Min required, Voting",
    ),
    "n_max": Field(
        "the most units in a subsystem (n_max)",
        COUNT,
        "subsystem",
        sure=rf"n maximum|maximum n|maximum( {_COUNT})? (per subsystem|(in )?parallel)( {_ITEMS})?",
        hinted=r"maximum redundancy|redundancy (level|limit)|^(number of )?spares$"
        r"|^maximum (slots|bays|positions|total|in subsystem)$",
        examples="Max parallel",
    ),
    "max_count": Field(
        "the most units of this part (max_count)",
        COUNT,
        "part",
        sure=r"maximum (allowed )?(quantity|count|copies)( allowed| available)?|(quantity|count) (maximum|limit)",
        likely=rf"maximum( allowed)?( {_COUNT})?( allowed| installed| fitted)?|{_COUNT} maximum",
        hinted=rf"^(in )?stock( {_COUNT})?$|^({_COUNT} )?(available|on hand|in stock)$|^available {_COUNT}$"
        r"|maximum quantity|^(inventory|stock level|at most|up to|upper (bound|limit)|maximum per (type|model))$",
        examples="Max qty",
    ),
    "quantity": Field(
        "the quantity in one assembly",
        COUNT,
        "part",
        sure=rf"quantity( per( \w+)?| used| installed| fitted)?|qpa|count|number off|number of {_ITEMS}"
        rf"|{_COUNT} (used|installed|fitted)|(installed|part) (quantity|count)|q ty",
        likely=r"n|units|pcs|pieces|installed|multiplicity|instances|population|how many|number (of|per \w+)|stk|ea"
        r"|stuck|nombre|unites|unidades|uds|cant|amount",
        hinted=r"(?<!order )(?<!pack )(?<!maximum )(?<!stock )(?<!available )quantity(?! (available|on hand|in stock))"
        r"|^(number of|nombre de|number de) \w+|existing|fitted|vorhanden|installiert|installee?s|instalad[oa]s",
        examples="Qty, No. off, Menge",
    ),
    "switch_model": Field("the switch model", WORD, "subsystem", sure=r"switch(ing)? model", examples="Switch model"),
    "switch": Field(
        "the chance that a takeover succeeds",
        SHARE,
        "subsystem",
        sure=r"(switch(ing|over)?|changeover|takeover)( success)?( reliability| probability)?",
        hinted=r"switch(ing|over)? failure|failure to start|start (reliability|probability)",
        neutral="1",
        examples="Changeover probability",
    ),
    "dormancy": Field(
        "the dormancy factor",
        SHARE,
        "subsystem",
        sure=r"(dormancy|dormant)( factor| ratio)?",
        hinted=r"dormancy|dormant",
        neutral="0",
        examples="Dormancy factor",
    ),
    "redundancy": Field(
        "the kind of redundancy",
        WORD,
        "subsystem",
        sure=r"(redundancy|standby|spare|sparing)( (type|mode|strategy|scheme|kind))?|type of (redundancy|standby)"
        r"|redundanz(art)?|(type de )?redondance|(tipo de )?redundancia",
        hinted=r"^(\w+ )?redundancy( (type|mode))?$|^redundant$|^active standby$|^(cold|warm) (standby|spares?)$",
        neutral="active",
        examples="Standby type, Redundanz",
    ),
    "common_cause": Field(
        "the common-cause factor",
        SHARE,
        "subsystem",
        sure=r"((common (cause|mode)( failure)?|ccf)( beta)?|beta( ccf| common cause)?)( factor| fraction)?",
        hinted=r"common (cause|mode)|ccf|beta|cc factor|dependent failures?|caus[ea] comm?une?",
        neutral="0",
        examples="CCF, Beta factor",
    ),
    "demand": Field(
        "the demand that a subsystem must meet",
        AMOUNT,
        "subsystem",
        sure=r"demand|required (capacity|output)|capacity required",
        hinted=r"^(\w+ )?(load|demand[ea]?|besoin|carga|charge)$|^\w*(bedarf|last)$",
        examples="Required capacity",
    ),
    "capacity": Field(
        "the capacity of one unit",
        AMOUNT,
        "part",
        sure=r"(unit |rated )?capacity|kapazitat|capacite|capacidad",
        hinted=r"capacity|rating|rated|output|nenn\w+",
        examples="Capacity",
    ),
    "optional": Field(
        "whether a subsystem may be left out",
        WORD,
        "subsystem",
        r"(is )?optional",
        neutral="false",
        examples="Optional",
    ),
    "duty_cycle": Field(
        "the share of the time that a part runs",
        SHARE,
        "part",
        sure=r"duty( cycle| factor| ratio)?|utili[sz]ation( factor)?|(usage|use) factor|einschaltdauer",
        hinted=r"duty cycle|^usage$|^(operating|running|on) (fraction|share)$|^(time )?on$|^time operating$",
        neutral="1",
        if_mapped=True,
        examples="Duty cycle, Utilisation",
    ),
    "rate_factor": Field(
        "a factor on the failure rate",
        PLAIN,
        "none",
        hinted=r"(?<!form )(?<!power )factor|multiplier|\w*faktor|facteur|derating|^(pi|π) ?\w$",
        neutral="1",
    ),
    "operating_time": Field(
        "the time for which a part runs",
        TIME,
        "none",
        hinted=r"^(operating|running|run|on) (time|hours)|^hours (per )?(day|week|year)$|betriebsstunden|laufzeit",
    ),
    "reliability_at": Field(
        "the time for which each reliability is quoted",
        TIME,
        "part",
        sure=r"mission( time| duration| length)?|reliability at",
        likely=r"((reference|test|quoted|for|at) )?(time|period|duration)( basis)?|t|at",
        if_mapped=True,
        examples="Mission time",
    ),
    "age": Field(
        "the age that a part has already reached",
        TIME,
        "part",
        sure=r"(current )?age|alter|edad|antiguedad|(years|hours|time) (in service|run)",
        hinted=r"age|in service|to date|since new",
        neutral="0",
        if_mapped=True,
        examples="Age, Years in service",
    ),
    "installed": Field("the number of units that are installed", COUNT, "part", if_mapped=True),
    "n_min": Field("the fewest units in a subsystem (n_min)", COUNT, "subsystem", neutral="1", if_mapped=True),
    "crews": Field(
        "the number of repair crews",
        COUNT,
        "subsystem",
        sure=r"(number of )?(repair |maintenance )?(crews?|teams)|reparaturtrupps",
        hinted=r"crews?|repairmen|repair teams?|technicians|\w*trupps?|equipes|cuadrillas",
        if_mapped=True,
        needs_repair=True,
        examples="Repair crews",
    ),
    "planned_downtime": Field(
        "the planned downtime of each unit in a year",
        TIME,
        "part",
        sure=r"(planned|scheduled) (down ?time|outage)|geplanter stillstand|arret planifie|parada programada",
        hinted=r"(planned|scheduled|preventive|pm) (down ?time|outage|maintenance|hours)|wartungs(zeit|dauer)"
        r"|geplanter? stillstand|arret (planifie|programme)|parada (programada|planificada)",
        neutral="0",
        if_mapped=True,
        needs_repair=True,
        examples="Planned downtime (h/yr)",
    ),
    "test_interval": Field(
        "the time between proof tests",
        TIME,
        "subsystem",
        sure=r"(proof )?test interval|prufintervall|(intervalle|periodicite|intervalo) de (test|prueba)s?",
        hinted=r"proof test(?! coverage)|(test|inspection) (interval|period|frequency)|^(ti|pti)$|prufintervall"
        r"|(intervalle|periodicite|intervalo) de? ?(test|essai|prueba)s?",
        if_mapped=True,
        needs_repair=True,
        examples="Proof test interval",
    ),
    "diagnostic_coverage": Field(
        "the share of failures that diagnostics find at once",
        SHARE,
        "subsystem",
        sure=r"diagnostic coverage( dc)?|diagnosedeckung(sgrad)?|couverture de diagnostic|cobertura de diagnostico",
        hinted=r"(?<!test )coverage|^dc$|diagnosedeckung\w*|couverture|cobertura",
        neutral="0",
        if_mapped=True,
        needs_repair=True,
        examples="Diagnostic coverage",
    ),
    "error_factor": Field(
        "the error factor of the failure rate",
        PLAIN,
        "subsystem",
        sure=r"error factor|fehlerfaktor|facteur (d )?erreur|factor de error",
        hinted=r"error factor|^ef$",
        neutral="1",
        if_mapped=True,
        examples="Error factor",
    ),
    "currency": Field(
        "the currency",
        WORD,
        "part",
        sure=r"((cost|price) )?(currency|curr?|ccy)( code)?|wahrung|devise|moneda",
        examples="Currency, Ccy",
    ),
}

CHANCES = ("reliability", "unreliability", "availability", "unavailability")
# Each lifetime that has a shape, with its key.
SHAPE_OF = {"weibull_scale": "weibull_shape", "erlang_rate": "erlang_shape"}
LIVES = (*CHANCES, "failure_rate", "mtbf", *SHAPE_OF)
# These can change a result only where failed units are repaired.
UPKEEP = ("crews", "planned_downtime", "test_interval", "diagnostic_coverage")
# These are never resources. Any other key is the user's own in a file that limits it, or uses it in a formula.
OWN_KEYS = (
    *("subsystem", "component", "k", "n_max", "max_count"),
    *("reliability", "unreliability", "failure_rate", "mtbf", "weibull_scale", "weibull_shape"),
)


def dimension_of(key: str) -> Dimension:
    """Whatever is no key is a resource."""
    return FIELDS[key].dimension if key in FIELDS else AMOUNT


def plain_words(text: str) -> list[str]:
    """In lower case, and without accents."""
    letters = (letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))
    return re.findall(r"[^\W_]+", "".join(letters).casefold())


def words_of(text: str) -> list[str]:
    """With short forms written out, and without the words that change nothing."""
    words = plain_words(re.sub("(?<=[λβη])", " ", re.sub(r"#|\b[nN] ?[°º]", " number ", text)))
    return [_SHORT_FORMS.get(word, word) for word in words if not _QUALIFIER.fullmatch(word) or len(words) == 1]


def named_key(words: list[str]) -> tuple[str, Match]:
    """The key that all of these words are a name for."""
    phrase = " ".join(words)
    for match, names in ((Match.SURE, "sure"), (Match.LIKELY, "likely")):
        for key, field in FIELDS.items():
            if phrase and _run_together(getattr(field, names)).fullmatch(phrase):
                return key, match
    return "", Match.NONE


def hinted_key(words: list[str]) -> tuple[str, Match]:
    """The key that some of these words belong to. The most specific keys come last in the table, so they win."""
    phrase = " ".join(words)
    hinted = [key for key, field in FIELDS.items() if field.hinted and re.search(rf"\b({field.hinted})\b", phrase)]
    if named := [key for key in ("failure_rate", "mtbf", "mttr") if re.search(rf"\b({FIELDS[key].sure})\b", phrase)]:
        return named[0], Match.QUALIFIED
    return (hinted[-1], Match.HINTED) if hinted else ("", Match.NONE)


@cache
def _run_together(pattern: str) -> re.Pattern[str]:
    """Words may be run together, as in `failurerate`."""
    return re.compile(pattern.replace(" ", " ?"))
