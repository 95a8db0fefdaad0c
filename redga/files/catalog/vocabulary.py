"""What the headers of names and amounts say, and which columns are known to be harmless.

Each pattern matches a run of `plain_words`, in English, German, French and Spanish. A header that matches none is
judged by the shape of its cells.
"""

import re
from enum import Enum, auto

from redga.files.fields import plain_words


class Sort(Enum):
    """What a column of names names."""

    MODE = auto()  # a way in which a part fails
    REMARK = auto()  # nothing that bears on the model
    TAG = auto()  # one installed unit
    CHOICE = auto()  # a product that could be bought
    SUBSYSTEM = auto()
    FUNCTION = auto()  # a job that any of several products could do
    EQUIPMENT = auto()
    PART = auto()
    WHOLE = auto()  # something that is made of parts
    PLACE = auto()
    OTHER = auto()


_THING = r"equipment|asset|device|component|item|machine|instrument|part"
_MAKE = r"manufacturers?|mfr|mfg|makers?|oem|brand|^make$|hersteller|fabricante?|constructeur|marque|marca"
_MAKER = rf"{_MAKE}|suppliers?|vendors?|bidder|tenderer|lieferant|anbieter|bieter|fournisseur|proveedor"
_REMARKS = (
    r"notes?|comments?|remarks?|clarifications?|source|basis|ref|references?|drawing|dwg|datasheet|rev|revision|date"
    r"|url|link|sheet|page|owner|author|contact|origin|country|material|colou?r|finish|status|heritage|contract|quote"
    r"|approval|certificat\w+|standard|class|grade|rating|severity|criticality|priority|confidence|mounting|package"
    r"|footprint|form factor|voltage|cost cent(re|er)|detect\w+|effects?|currency|uom|designators?|trl|sil"
    r"|bemerkung(en)?|anmerkung(en)?|kommentar|hinweis|\w*quelle|zeichnung|werkstoff|datum|schutzart|kostenstelle"
    r"|remarques?|commentaires?|observations?|plan|materiau|matiere|statut|etat|pays|criticite"
    r"|notas?|comentarios?|observaciones|fuente|plano|fecha|estado|pais|origen|criticidad"
)
# The first that matches holds.
_SORTS = {
    Sort.SUBSYSTEM: r"^(sub ?system( name)?|teilsystem|untersystem|sous systeme|subsistema)$",
    Sort.MODE: r"(failure|fault) (modes?|causes?|mechanisms?)|(ausfall|fehler)(art|modus|ursache)"
    r"|modes? de (defaillance|panne)|modos? de fall[oa]",
    Sort.CHOICE: r"options?|alternativ[ea]s?|candidat[eo]?s?|choice|variante?|model[eol]*|product[o]?|produ[ik]t|offer"
    r"|design|solution|make (type|and type)|version|angebot|ausfuhrung|fabrikat|offre|opcion|oferta|solucion",
    Sort.REMARK: rf"{_MAKER}|{_REMARKS}",
    Sort.TAG: rf"tags?|serial|wbs|kks|^id$|({_THING}) (id|no|number|code)|kennzeichen|repere|code|codigo|\w*nummer",
    Sort.FUNCTION: rf"sub ?system|function(al)?|service|duty|role|stage|step|position|slot|application|purpose"
    rf"|({_THING}) (type|category|group|family)|type (of|d) \w+|tipo de \w+|\w*funktion|aufgabe|\w*stufe|geratetyp"
    r"|fonction|poste|etape|funcion|servicio|etapa",
    Sort.EQUIPMENT: r"equipment|assets?|devices?|machines?|instruments?|items?|lru|oru|elemento?|gerate?|aggregat"
    r"|betriebsmittel|maschine|ausrustung|equipements?|appareil|materiel|organe|equipos?|maquina|dispositivo|activo",
    Sort.PART: r"components?|parts?|komponente|bauteil|teil|composants?|piece|componentes?|pieza",
    Sort.WHOLE: r"(sub ?)?assembly|systems?|module|board|unit|group|category|block|section|skid|baugruppe|anlage\w*"
    r"|gruppe|modul|einheit|systeme|(sous )?ensemble|groupe|categorie|sistema|(sub)?conjunto|grupo|modulo|categoria",
    Sort.PLACE: r"area|zone|location|site|room|building|deck|floor|station|plant|train|string|line|bereich|\w*ort|raum"
    r"|gebaude|strang|linie|emplacement|local(isation)?|batiment|atelier|ligne|zona|ubicacion|edificio|sala|linea|tren",
}
# Figures that describe a part and leave the model as it is, even where they are times, percentages or small counts.
_HARMLESS_FIGURES = (
    r"lead ?time|delivery|shipping|warranty|guarantee|validity|valid|payment|order|moq|pack|discount|vat|tax|margin"
    r"|efficiency|humidity|rh|tolerance|accuracy|confidence|thd|ripple|response|latency|runtime|autonomy|backup|shelf"
    r"|weight|mass|volume|power|size|space|area|height|length|width|depth|diameter|rack|u|ports?|cores?|poles?|phases?"
    r"|pins?|inputs?|outputs?|voltage|current|flow|speed|pressure|head|temp(erature)?|noise|frequency|year built"
    r"|sil|trl|level|class|grade|score|rank|priority|criticality|severity|occurrence|detection|rpn|zone|floor|page"
    r"|liefer\w+|garantie\w*|gewahrleistung|rabatt|mwst|wirkungsgrad|\w*feuchte|toleranz|genauigkeit|baujahr|\w*klasse"
    r"|delai|livraison|remise|tva|rendement|humidite|precision|plazo|entrega|garantia|descuento|iva|eficiencia"
    r"|rendimiento|humedad"
)
_RESOURCES = {
    "cost": r"costs?|prices?|capex|\w*preis|\w*kosten|invest\w*|prix|couts?|tarif|pu|precios?|costes?|costos?|importe",
    "weight": r"weight|mass|wt|\w*gewicht|masse|poids|peso|masa",
    "volume": r"volumen?|vol",
    "power": r"power|\w*leistung\w*|puissance|potencia",
}
# Words that may stand beside a resource's name, and leave it the plain amount for one unit.
_PLAIN_AMOUNT = (
    r"unit|per|each|ea|piece|list|net|netto|purchase|capital|quoted|estimated|est|approx|dry|ex|excl|vat|works|budget"
    r"|item|part|equipment|je|pro|stuck|unitaire|unitario|ht|d|de|achat|compra|unidad|por|draw|consumption"
)
_WITHDRAWN = (
    r"obsolete|obsolet[oa]?|discontinued|withdrawn|superseded|rejected|cancell?ed|deleted|retired|inactive|eol|nrnd"
    r"|end of life|do not use|not (approved|available|compliant|qualified|used|fitted|in use)|non compliant|dnp|dnf"
    r"|decommissioned|excluded|disqualified|out of (service|production|scope)|phased out|no longer|unavailable"
    r"|abgekundigt|veraltet|entfallt|entfallen|gesperrt|abgelehnt|ausgelaufen|stillgelegt|nicht (mehr )?lieferbar"
    r"|abandonnee?|retiree?|rejetee?|annulee?|hors service|fin de vie|descatalogad[oa]|retirad[oa]|rechazad[oa]"
    r"|descartad[oa]|fuera de servicio"
)
_SELECTS = r"include[d]?|use[d]?|selected|approved|active|enabled|in scope|compliant|qualified|exclude[d]?|freigegeben"
_TRAINS = r"^(train|string|strang|tren|channel|kanal|voie|lane|leg)$"


def _has(pattern: str, text: str) -> bool:
    return bool(re.search(rf"\b(?:{pattern})\b", " ".join(plain_words(text))))


def sort_of(name: str) -> Sort:
    return next((sort for sort, pattern in _SORTS.items() if _has(pattern, name)), Sort.OTHER)


def is_maker(name: str) -> bool:
    return _has(_MAKER, name)


def names_makes(name: str) -> bool:
    """Who made a part, rather than who sells it."""
    return _has(_MAKE, name) and sort_of(name) == Sort.REMARK and len(plain_words(name)) < 2


def is_harmless_figure(name: str) -> bool:
    return _has(_HARMLESS_FIGURES, name)


def resource_family(name: str) -> str:
    """`cost` for `Unit price` and for `Stückpreis`; empty if the name is of no usual resource."""
    return next((family for family, pattern in _RESOURCES.items() if _has(pattern, name)), "")


def is_plain_amount(name: str) -> bool:
    """`Unit price` is, and `Repair cost` is not."""
    rest = [word for word in plain_words(name) if not re.fullmatch(_PLAIN_AMOUNT, word)]
    return len(rest) == 1 and not re.match(r"(reparatur|wartungs|betriebs|montage|instand|gesamt)", rest[0])


def is_withdrawn(cell: str) -> bool:
    return _has(_WITHDRAWN, cell)


def selects_rows(name: str) -> bool:
    """Whether a yes or a no under this header says if the row counts."""
    return _has(_SELECTS, name)


def names_trains(name: str) -> bool:
    return _has(_TRAINS, name)
