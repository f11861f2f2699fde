"""What the names in a model say of its doors and spaces, in English, German, French, Spanish, Dutch and Russian."""

from typing import Literal

from evacapp.importers.recognition.layers.names import any_word, plain_words

CLEAR_WIDTHS = (  # not translated
    "clearwidth", "clear width", "clear opening width", "egress width", "nutzbare lichte breite",
    "lichte durchgangsbreite", "ширина в свету",
)  # fmt: skip
OCCUPANCIES = (  # not translated
    "occupancynumberpeak", "occupancynumber", "occupancy", "occupant load", "number of people", "personenanzahl",
    "personenzahl", "количество людей",
)  # fmt: skip
_REVOLVING = any_word("revolv* karussell* carousel tambour giratoria* tourniquet карусел* револьвер*")  # not translated
_GARAGE = any_word(  # not translated
    "overhead roller rolling rollup roll shutter* sectional* tor rolltor* garagentor* sektional* kipptor* schwingtor* "
    "basculante sectionnelle enrollable ворота роль* секцион*"
)
_SLIDING = any_word(  # not translated
    "slid* pocket fold* bifold* schiebe* *schiebetur* falt* coulissant* corredera* corrediza* schuif* раздвижн* откатн*"
)
_DOUBLE = any_word("double dbl pair doppel* zweifl* doble dubbel* двуполь* двуствор* двойн*")  # not translated
_USES = {  # not translated
    "": any_word("corridor* lobby stair* wc toilet* *flur* treppe* couloir* pasillo* коридор* лестн* санузел"),
    "classroom": any_word(
        "class* seminar* teaching klassen* unterricht* schulung* aula aulas leslokaal класс* аудитори*"
    ),
    "dining": any_word(
        "dining canteen cafe* restaurant* refector* meeting conference boardroom kantine mensa speise* besprechung* "
        "konferenz* reunion* comedor vergader* столов* кафе ресторан* переговор*"
    ),
    "assembly": any_word("assembly auditorium lecture theatre theater horsaal versammlung* amphi* актов* зрительн*"),
    "reading-room": any_word("library reading bibliot* lesesaal библиотек* читальн*"),
    "office": any_word("office* *buro* buero* bureau* oficina* despacho* kantoor* офис* кабинет*"),
    "shop": any_word("shop retail sales laden verkauf* boutique tienda winkel магазин* торгов*"),
    "kitchen": any_word("kitchen kuche kueche cuisine cocina keuken кухн*"),
    "industry": any_word("workshop factory production werkstatt produktion* atelier taller цех мастерск*"),
    "residential": any_word("bedroom* living dormitor* apartment* schlaf* wohn* chambre* slaapkamer спальн* гостин*"),
    "warehouse": any_word("warehouse store storage archive lager* archiv* entrepot almacen* opslag склад* кладов*"),
}


def door_kind(name: str) -> Literal["revolving", "garage", "sliding"] | None:
    """The kind of door that a name tells of, if it is no hinged one."""
    words = plain_words(name)
    if _REVOLVING.search(words):
        return "revolving"
    return "garage" if _GARAGE.search(words) else "sliding" if _SLIDING.search(words) else None


def names_double_door(name: str) -> bool:
    """Whether a name tells of two leaves."""
    return bool(_DOUBLE.search(plain_words(name)))


def use_named(name: str) -> str:
    """The use that a space's name tells of, as the presets of load factors call it; empty if none."""
    words = plain_words(name)
    return next((use for use, pattern in _USES.items() if pattern.search(words)), "")
