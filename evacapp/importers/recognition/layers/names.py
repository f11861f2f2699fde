"""What the name of a layer or block, or the label of a room, says that it is.

Names follow the AIA guidelines (A-WALL), ISO 13567 with SfB element codes (A-21--), Uniclass (A-EF_25_10), or plain
words in English, Russian, German, French, Spanish, Italian, Portuguese, Dutch or Chinese. A word with a star matches
any ending; a Chinese word matches anywhere.
"""

import re
import unicodedata
from functools import lru_cache
from typing import Literal

Role = Literal[
    "walls", "glazing", "doors", "openings", "exits", "seats", "stairs", "obstacles", "furniture", "rooms", "ignore"
]


@lru_cache(maxsize=4096)
def plain_words(name: str) -> str:
    """Lower-case words without accents, parted by spaces."""
    spaced = re.sub(r"(?<=[a-zа-я])(?=[A-ZА-Я])", " ", name)
    letters = "".join(c for c in unicodedata.normalize("NFKD", spaced.casefold()) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W\d_]+", letters))


def any_word(words: str) -> re.Pattern[str]:
    """The pattern that finds one of some words, which are parted by spaces, in `plain_words`."""
    patterns = []
    for word in words.split():
        anywhere = unicodedata.east_asian_width(word[0]) == "W"
        start = "" if anywhere or word.startswith("*") else r"\b"
        end = "" if anywhere or word.endswith("*") else r"\b"
        patterns.append(start + plain_words(word) + end)
    return re.compile("|".join(patterns))


_NOTES = any_word(  # not translated
    "anno* anntext dim dims dimension* text* txt note notes iden tag tags label* symb* legn legend* title* ttlb border "
    "sheet logo revs revision* defpoints viewport* vport nplt grid* axis axes sign signs signage lite lighting "
    "route* path* arrow* размер* текст* надпис* оси ось отметк* штамп* рамка марк* выноск* *bemass* "
    "*beschrift* achse* raster plankopf cote cotes cotation* texte* axe cartouche cota cotas acotac* eje ejes rotulo* "
    "cajetin testi testo quote cartiglio tekst* maatvoering stramien* eixo* carimbo 标注 尺寸 文字 轴 图框 编号"
)
_NOT_AT_FLOOR_LEVEL = any_word(  # not translated
    "stem footer* footing* fndn foundation* footprint slab* header* head lintel* beam* roof* clng ceiling* ovhd "
    "overhead above below hdln mbnd demo demolition demolish* detl "
    "flooring paving tile* finish* fnsh elec* hvac duct* pipe* sprinkler* landscap* tree trees topo* "
    "кровл* фундамент* потол* демонтаж* перемычк* dach* decke* fundament* abbruch "
    "sturz unterzug* toit* plafond* poutre* fondation* techo* cubierta* viga* cimient* "
    "屋面 屋顶 吊顶 梁 基础"
)
# These name another view, or else how a thing shows in the plan: walls are cut, and swings are seen.
_CUT = any_word("section* sect cut разрез* сечени* *schnitt* coupe corte seccion* 剖")  # not translated
_SEEN = any_word("projection* elevation* facade* фасад* проекци* ansicht* alzado* proyeccion* 立面")  # not translated
_BALCONY_WORDS = "balc balcon* balkon* loggia* балкон* лоджи* 阳台"  # not translated
_BALCONIES = any_word(_BALCONY_WORDS)
_DOORS = any_word(  # not translated
    "door* firedoor* dorlib* dor_lib shutter* dr двер* ворота tur ture tuer* *turen tor tore porte portes puerta* 门 "
    "porta portas *deur *deuren"
)
_GLAZING = any_word(  # not translated
    "window* win winlib* wndw glaz* glass* curtain* mullion* окн* окон* витраж* остекл* *fenster* "
    "glas verglas* fenetre* vitr* ventana* vidrio* cristal* cancel canceleria 窗 幕墙 玻璃 "
    "finestr* vetrat* janela* vidro* ramen"
)
_ROLE_WORDS: tuple[tuple[Role, re.Pattern[str]], ...] = (  # not translated
    ("exits", any_word("exit exits egress entrance* выход* вход *ausgang* *ausgange eingang sortie* salida* 出口")),
    ("doors", _DOORS),
    ("glazing", _GLAZING),
    ("openings", any_word("opening* opng проем* offnung* oeffnung* ouverture* menuiserie* hueco* carpinteria* 洞口")),
    ("seats", any_word(
        "seat* chair* armchair* кресл* стул* сидень* места stuhl* bestuhl* sitz* siege* fauteuil* chaise* silla* "
        "butaca* asiento* 座 椅"
    )),
    ("obstacles", any_word("obstacle* obstruction* препятств* hindernis* obstaculo* 障碍")),
    ("stairs", any_word(
        "stair* strs step steps ramp* escalator* лестниц* ступен* пандус* *treppe* escalier* escalera* 楼梯 台阶 坡道 "
        "scalin* escada* trappen"
    )),
    ("furniture", any_word(
        "furn* desk* table* bed beds sofa* wardrobe* cabinet* shelf shelv* case casework fixt* sanr sanit* toilet* "
        "plumb* pfix eqpm equip* spcq genm appliance* мебел* сантех* оборуд* стол* шкаф* mobel* moebel* moblier* "
        "einricht* mobilier* meuble* mobiliario mueble* 家具 洁具 设备 arred* inrichting meubil*"
    )),
    ("walls", any_word(
        "wall* *wall *walls partition* prht col cols column* pillar* hral railing* balustrade* gips* gypsum masonry "
        "стен* перегород* колонн* огражд* *wand *wande *waende mauer* stutze* stuetze* gelander mur murs cloison* "
        "poteau* muro* pared* tabique* pilar* barandilla* 墙 柱 栏杆 guardrail* garde_corps muri muratur* tramezz* "
        "pareti pilastr* ringhier* alvenaria* guarda_corpo* *wanden *muren kolom* " + _BALCONY_WORDS
    )),
    ("rooms", any_word("room* area* space* помещен* комнат* raum* piece* local locaux espacio* recinto* 房间")),
    ("ignore", any_word(
        "hatch* patt flor floor evtr elevator* lift* штрих* schraff* hachur* trama* retin* arcering* 填充 电梯"
    )),
)  # fmt: skip


def _sfb(element: str) -> str:
    return rf"^[a-z][a-z_-][_-]?{element}[\d_-]+[a-z]?[\d_-]*$"


_CODES: tuple[tuple[Role, re.Pattern[str]], ...] = (
    ("doors", re.compile(r"ef_25_30_25|ss_25_30_20|pr_30_59_24|^[a-z]-?g322|" + _sfb("32"))),
    ("glazing", re.compile(r"ss_25_30_95|ss_25_10_20|pr_30_59_98|^[a-z]-?g321")),
    ("openings", re.compile(r"ef_25_30|ss_25_30|" + _sfb("31"))),
    ("walls", re.compile(r"ef_25|ss_25|ef_20_30|ss_20_30|^[a-z]-?g2[56]|" + _sfb("2[128]"))),
    ("stairs", re.compile(r"ef_35|ss_35|^[a-z]-?g23|" + _sfb("24"))),
    ("furniture", re.compile(r"ef_40|ss_40|pr_40")),
)  # fmt: skip
_OUTDOORS = any_word(  # not translated
    "yard courtyard garden terrace balcony deck patio outdoor* veranda* двор* балкон* терраса лоджия hof "
    "innenhof garten terrasse balkon cour jardin balcon terraza 庭院 阳台 露台 天井 cortile giardino terrazz* balcone "
    "chiostro quintal jardim terraco varanda sacada binnenplaats binnentuin tuin terras dakterras"
)
_PORCHES = any_word("porch portico stoop крыльцо vordach perron porche 门廊")  # not translated
_INDOORS = any_word("room hall winter suite office cafe bar lounge store level зал saal salle sala")  # not translated
_VOIDS = any_word(  # not translated
    "void shaft riser duct lift elevator open_to_below шахта лифт второй_свет luftraum *schacht aufzug vide gaine "
    "ascenseur vacio ducto ascensor 上空 管井 电梯井 风井 vuoto cavedio ascensore vazio elevador"
)
_LIFTS = any_word(  # not translated
    "evtr elevator* lift lifts лифт лифты aufzug aufzuge ascenseur* ascensor* elevador* 电梯"
)
_GROUND_FLOORS = any_word(  # not translated
    "ground erdgeschoss eg rez rdc planta_baja piano_terra terreo begane_grond parter"
)
_BASEMENTS = any_word(  # not translated
    "basement* cellar* underground lower_ground подвал* keller* untergeschoss ug sous_sol sotano* 地下 "
    "interrato subsolo kelder*"
)
_WELLS = any_word(  # not translated
    "atrium atria light_well lightwell double_height pool атриум бассейн lichthof becken tremie double_hauteur piscine "
    "atrio doble_altura hueco piscina 中庭 挑空 水池 doppia_altezza direito_duplo"
)
_RAILINGS = any_word(  # not translated
    "hral rail* handrail* guardrail* balustrad* parapet* огражд* перил* *gelander brustung* garde_corps barand* 栏杆 "
    "ringhier* guarda_corpo* " + _BALCONY_WORDS
)
_LOBBIES = any_word("lobby hall landing room холл vorraum vestibulo palier 厅")  # not translated


def own_name(name: str) -> str:
    """A layer's or block's name without the prefix that an external reference puts before it."""
    return re.split(r"\$\d+\$|\|", name)[-1]


@lru_cache(maxsize=4096)
def role_by_name(name: str) -> Role | None:
    """The role that a layer's or block's name suggests, if any.

    What is not built, or not at floor level, is ruled out first: S-STEM-WALL and A-DOOR-IDEN are ignored.
    """
    words = plain_words(own_name(name))
    if _NOTES.search(words) or _NOT_AT_FLOOR_LEVEL.search(words):
        return "ignore"
    if _DOORS.search(words) and _GLAZING.search(words):
        return "openings"
    by_word = (role for role, pattern in _ROLE_WORDS if pattern.search(words))
    by_code = (role for role, pattern in _CODES if pattern.search(own_name(name).casefold()))
    role = next(by_word, None) or next(by_code, None)
    return None if role == "walls" and _SEEN.search(words) else role


def names_cut(name: str) -> bool:
    """Whether a layer is named for what the plane of the drawing cuts through, as the walls of a plan are."""
    return bool(_CUT.search(plain_words(own_name(name))))


def names_view(name: str) -> bool:
    """Whether a layer is named for what is seen beyond that plane."""
    return bool(_SEEN.search(plain_words(own_name(name))))


def mentions_walls(name: str) -> bool:
    """Whether a name has a word for walls, even if another word rules the layer out."""
    return bool(dict(_ROLE_WORDS)["walls"].search(plain_words(own_name(name))))


def names_outdoors(label: str) -> bool:
    """Whether a room's label names a place in the open air, such as a yard."""
    words = plain_words(label)
    return bool(_OUTDOORS.search(words)) and not _INDOORS.search(words)


def names_balcony(label: str) -> bool:
    """Whether a label names a balcony or loggia."""
    return bool(_BALCONIES.search(plain_words(label)))


def names_porch(label: str) -> bool:
    """Whether a label names a porch."""
    return bool(_PORCHES.search(plain_words(label)))


def names_well(label: str) -> bool:
    """Whether a label names an atrium, light well or pool, which is floor only if a door leads onto it."""
    return bool(_WELLS.search(plain_words(label)))


def names_railing(name: str) -> bool:
    """Whether a layer's name says that it holds railings."""
    return bool(_RAILINGS.search(plain_words(own_name(name))))


def names_void(label: str) -> bool:
    """Whether a label names a void or shaft, and not the lobby before one."""
    words = plain_words(label)
    return bool(_VOIDS.search(words)) and not _LOBBIES.search(words)


def names_lift(name: str) -> bool:
    """Whether a label, layer or block names a lift, and not the lobby before one or a note about one."""
    words = plain_words(own_name(name))
    return bool(_LIFTS.search(words)) and not _LOBBIES.search(words) and not _NOTES.search(words)


def names_ground_floor(name: str) -> bool:
    """Whether a storey's name says that it is at ground level."""
    words = plain_words(name)
    return bool(_GROUND_FLOORS.search(words)) and not _BASEMENTS.search(words)


def names_basement(name: str) -> bool:
    """Whether a storey's name says that it is below ground."""
    return bool(_BASEMENTS.search(plain_words(name)))
