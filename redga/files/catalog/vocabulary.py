"""What the headers of names and amounts say, and which columns are known to be harmless.

Each pattern matches a run of `plain_words`, in English, German, French and Spanish. A header that matches none is
judged by the shape of its cells.
"""

import re
from collections.abc import Callable
from enum import Enum, auto

from redga.files.fields import plain_words
from redga.files.quantities.units import CLOCKS, PERCENT, USAGE, Unit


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


def _has(pattern: str, text: str) -> bool:
    return bool(re.search(rf"\b(?:{pattern})\b", " ".join(plain_words(text))))


def _words(pattern: str) -> Callable[[str], bool]:
    """A test for whether a header or a cell has any of them."""
    return lambda text: _has(pattern, text)


# Names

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
_OPTIONS = (
    r"options?|alternativ[ea]s?|candidat[eo]?s?|choice|variante?|offer|bid|proposal|solution|angebot|ausfuhrung|offre"
    r"|opcion|oferta|solucion"
)
_TAGS = r"tags?|serial|kks|(equipment|asset) (id|no|number)|kennzeichen|repere"
_KIND_OF_THING = (
    rf"({_THING}|product|plant) (type|category|group|family|class|kind|function)|(type|kind) (of|d|de) \w+|tipo de \w+"
    r"|(gerate|bauteil|anlagen|komponenten|produkt)(typ|art|gruppe|klasse)|anlagenteil"
)
# The first that matches holds.
_SORTS = (
    (Sort.SUBSYSTEM, r"^(sub ?system( name)?|teilsystem|untersystem|sous systeme|subsistema)$"),
    (
        Sort.MODE,
        r"(failure|fault) (modes?|causes?|mechanisms?|types?|descriptions?)|^(failure|fault|defect|fehler|panne)$"
        r"|(ausfall|fehler|storungs)(art|modus|ursache)|(modes?|types?) de (defaillance|panne)"
        r"|(modos?|tipos?) de (fall[oa]|averia)",
    ),
    (Sort.FUNCTION, rf"^({_KIND_OF_THING})$"),
    (Sort.CHOICE, rf"{_OPTIONS}|model[eol]*|product[o]?|produ[ik]t|design|make (type|and type)|version|fabrikat"),
    (Sort.REMARK, rf"{_MAKER}|{_REMARKS}"),
    (Sort.TAG, rf"{_TAGS}|wbs|^id$|({_THING}) (id|no|number|code)|code|codigo|\w*nummer"),
    (
        Sort.FUNCTION,
        r"sub ?system|function(al)?|service|duty|role|stage|step|position|slot|application|purpose|lot|requirement"
        rf"|{_KIND_OF_THING}|\w*funktion|aufgabe|\w*stufe|gewerk|fonction|poste|etape|funcion|servicio|etapa|partida",
    ),
    (
        Sort.EQUIPMENT,
        r"equipment|assets?|devices?|machines?|instruments?|items?|lru|oru|elemento?|gerate?|aggregat|betriebsmittel"
        r"|apparatus|machinery"
        r"|maschine|ausrustung|equipements?|appareil|materiel|organe|equipos?|maquina|dispositivo|activo",
    ),
    (Sort.PART, r"components?|parts?|komponente|bauteil|teil|composants?|piece|componentes?|pieza"),
    (
        Sort.WHOLE,
        r"(sub ?)?assembly|systems?|module|board|pcba?|unit|group|category|block|section|skid|station|plant|baugruppe"
        r"|anlage\w*|gruppe|modul|einheit|systeme|(sous )?ensemble|groupe|categorie|sistema|(sub)?conjunto|grupo"
        r"|modulo|categoria",
    ),
    (
        Sort.PLACE,
        r"area|zone|location|site|room|building|deck|floor|compartment|cabinet|train|string|line|bereich|\w*ort|raum"
        r"|gebaude|strang|linie|emplacement|local(isation)?|batiment|atelier|ligne|zona|ubicacion|edificio|sala|linea"
        r"|tren",
    ),
)

is_maker = _words(_MAKER)
names_options = _words(_OPTIONS)  # says outright that its rows are to be chosen from
names_tags = _words(_TAGS)  # of units that stand in a plant, rather than of products
# A list that is sorted by such a column has the candidates for one job in several places.
names_offers = _words(rf"{_MAKER}|quote|quotation|date|source|status|datum|devis|fecha")
# By itself, this may be the type of equipment or the maker's type.
is_type = _words(r"^(type|typ|tipo|bauart|technology|technologie|tecnologia)$")
_LEVELS = r"^(bom |indenture )?(level|lvl)$|^(indent(ure)?|ebene|niveau|nivel)$"
names_levels = _words(_LEVELS)
names_outline = _words(rf"{_LEVELS}|^(wbs|pbs|id|ref|pos|no|nr|item no|code)$")
is_description = _words(
    r"description|name|designation|bezeichnung|benennung|nom|libelle|descripcion|denominacion|nombre"
)
names_trains = _words(r"^(train|string|strang|tren|channel|kanal|voie|lane|leg)$")


def sort_of(name: str) -> Sort:
    return next((sort for sort, pattern in _SORTS if _has(pattern, name)), Sort.OTHER)


def names_makes(name: str) -> bool:
    """Who made a part, rather than who sells it."""
    return _has(_MAKE, name) and len(plain_words(name)) < 2


# Figures

# What is known to leave the model as it is: among times, among percentages, and among any other figures.
_HARMLESS_TIMES = (
    r"lead( ?time)?|deliver(y|ed)|shipping|transit|warranty|guarantee|validity|valid|payment|notice|order|support"
    r"|contract|licen[cs]e|payback|depreciation|training|install(ation)?|commissioning|set ?up|procurement|labou?r"
    r"|response|latency|autonom(y|ie|ia)|endurance|battery|backup|shelf|retention|charge time|warm up|year built"
    r"|liefer\w+|garantie\w*|gewahrleistung|montage\w*|baujahr|delai|livraison|plazo|entrega|garantia"
)
_HARMLESS_SHARES = (
    r"discount|vat|gst|tax|import|margin|deposit|contingency|escalation|content|recycl\w+|market|cost|price|weight|mass"
    r"|efficiency|eff|yield|purity|recovery|turndown|humidity|rh|tolerance|accuracy|confidence|thd|harmonics|ripple"
    r"|slip|impedance|overload|losses|regulation|rabatt|skonto|mwst|\w*wirkungsgrad|\w*feuchte|toleranz|genauigkeit"
    r"|remise|tva|rendement|humidite|precision|descuento|iva|eficiencia|rendimiento|humedad"
)
_HARMLESS_FIGURES = (
    rf"{_HARMLESS_TIMES}|{_HARMLESS_SHARES}|moq|pack|references|(service|safety|crest) factor|factor of safety"
    r"|throughput|voltage|current|flow|speed|pressure|head|temp(erature)?|noise|frequency|durchsatz|debit|caudal"
    r"|volume|power|size|space|area|height|length|width|depth|diameter|rack|u|slots?|bays?|ports?|cores?|poles?"
    r"|phases?|pins?|inputs?|outputs?|stages|cylinders|axes|axles|blades|layers|seats"
    r"|sil|trl|level|tier|class|grade|score|rank|priority|criticality|severity|occurrence|detection|rpn|zone|floor"
    r"|page|\w*klasse|gravite|criticite|gravedad|severidad|criticidad|bedeutung|auftreten|entdeckung|rpz"
)
_RESOURCES = {
    "cost": r"costs?|prices?|capex|\w*preis|\w*kosten|invest\w*|prix|couts?|tarif|p ?u|precios?|costes?|costos?|importe"
    r"|inversion|^budget$",
    "weight": r"weight|mass|wt|\w*gewicht|masse|poids|peso|masa",
    "volume": r"volumen?|vol",
    "power": r"power|\w*leistung\w*|puissance|potencia",
}
# Words that may stand beside a resource's name, and leave it the plain amount for one unit.
_PLAIN_AMOUNT = (
    r"unit|per|each|ea|piece|list|net|netto|purchase|capital|quoted|estimated|est|approx|dry|ex|excl|vat|works|budget"
    r"|item|part|equipment|je|pro|stuck|unitaire|unitario|ht|d|de|achat|compra|unidad|por|draw|consumption"
)

# Any but that of buying a part.
is_running_cost = _words(
    r"repair|maintenance|service|servicing|annual|yearly|opex|operating|running|spares?|failure|downtime|outage"
    r"|life ?cycle|installation|energy|fuel|freight|(reparatur|wartungs|betriebs|montage|instand|ausfall|energie)\w*"
    r"|entretien|exploitation|reparation|mantenimiento|reparacion|operacion"
)
names_design_life = _words(
    r"(design|service|useful|economic) life(time)?|nutzungsdauer|gebrauchsdauer|vida util|duree d utilisation"
)
names_servicing = _words(
    r"(service|maintenance|overhaul|calibration|lubrication|pm) (interval|period|cycle)|(wartungs|service)intervall"
    r"|(intervalle|intervalo) (de|d) (maintenance|entretien|mantenimiento)"
)
says_installed = _words(
    r"installed|existing|fitted|vorhanden|installiert|bestand|installee?s?|existante?s?|instalad[oa]s"
)


def is_harmless_figure(name: str, unit: Unit) -> bool:
    """`Power` is in watts. In hours or percent it may be the time for which the power is on."""
    if unit.kind == USAGE or unit == PERCENT:
        return _has(_HARMLESS_SHARES, name)
    return _has(_HARMLESS_TIMES if unit.kind in CLOCKS and not unit.per else _HARMLESS_FIGURES, name)


def resource_family(name: str) -> str:
    """`cost` for `Unit price` and for `Stückpreis`; empty if the name is of no usual resource."""
    return next((family for family, pattern in _RESOURCES.items() if _has(pattern, name)), "")


def is_plain_amount(name: str) -> bool:
    """`Unit price` is, and `Repair cost` is not."""
    rest = [word for word in plain_words(name) if not re.fullmatch(_PLAIN_AMOUNT, word)]
    return len(rest) <= 1 and not is_running_cost(name)


# States

is_withdrawn = _words(
    r"obsolete|obsolet[oa]?|discontinued|withdrawn|superseded|rejected|cancell?ed|deleted|retired|inactive|eol|nrnd"
    r"|end of life|do not use|not (approved|available|compliant|qualified|used|fitted|in use)|non compliant|dnp|dnf"
    r"|decommissioned|excluded|disqualified|out of (service|production|scope)|phased out|no longer|unavailable"
    r"|last time buy|not recommended"
    r"|abgekundigt|veraltet|entfallt|entfallen|gesperrt|abgelehnt|ausgelaufen|stillgelegt|nicht (mehr )?lieferbar"
    r"|abandonnee?|retiree?|rejetee?|annulee?|hors service|fin de vie|descatalogad[oa]|retirad[oa]|rechazad[oa]"
    r"|descartad[oa]|fuera de servicio"
)
# Under such a header, a yes or a no says whether the row counts.
selects_rows = _words(
    r"include[d]?|use[d]?|selected|shortlisted|approved|accepted|active|enabled|available|in scope|compliant|qualified"
    r"|exclude[d]?|fitted|freigegeben|zugelassen|lieferbar|aktiv|retenue?|approuvee?|homologuee?|conforme|actif|disponible"
    r"|aprobad[oa]|homologad[oa]|seleccionad[oa]|vigente"
)
says_unknown = _words(
    r"tb[acd]|unknown|pending|awaited|(on|upon) (request|application)|poa|no data|not (known|given|stated|quoted)"
    r"|unbekannt|auf anfrage|k a|offen|inconnue?|sur (devis|demande)|n ?[cd]|a consultar|pendiente|desconocid[oa]"
)
