"""The habits of a drawing office, drawn by lot. Some are kept for the held-out drawings alone."""

from dataclasses import dataclass
from random import Random

from evacapp.importers.drawing import METRES

ROLES = ("wall", "door", "window", "stair", "furniture", "text", "dimension", "grid", "finish", "hatch", "services")
# The language of the notes, and a layer for each of the roles above.
LAYERS = {
    "aia": (
        "en",
        "A-WALL,A-DOOR,A-GLAZ,A-FLOR-STRS,I-FURN,A-ANNO-TEXT,A-ANNO-DIMS,S-GRID,A-FLOR-PATT,A-WALL-PATT,E-LITE",
    ),
    "english": ("en", "Walls,Doors,Windows,Stairs,Furniture,Text,Dimensions,Grid,Flooring,Hatch,Electrical"),
    "german": ("de", "Mauerwerk,Türen,Fenster,Treppen,Möblierung,Beschriftung,Bemaßung,Achsen,Belag,Schraffur,Elektro"),
    "french": ("fr", "MURS,MENUISERIES,MENUISERIES,ESCALIERS,MOBILIER,TEXTES,COTATIONS,AXES,SOLS,HACHURES,ELEC"),
    "spanish": ("es", "MUROS,CARPINTERIA,VIDRIO,ESCALERA,MOBILIARIO,TEXTOS,COTAS,EJES,PISOS,ACHURADO,ELECTRICAS"),
    "russian": ("ru", "Стены,Двери,Окна,Лестницы,Мебель,Текст,Размеры,Оси,Полы,Штриховка,Электрика"),
    "pens": ("en", "PEN 050,PEN 018,PEN 018,PEN 025,PEN 013,PEN 025,PEN 013,PEN 009,PEN 009,PEN 009,PEN 035"),
    "cut": ("en", "Section cut,Projection,Projection,Projection,Projection 2,Notes,Notes,Axes,Thin,Fill,Services"),
    "corte": ("es", "SECCION,PROYECCION,PROYECCION,VISTA,VISTA,ROTULOS,COTAS,EJES,FINO,TRAMA,INST"),
    "one": ("en", "0,0,0,0,0,0,0,0,0,0,0"),
}
HELD_OUT_LAYERS = {
    "italian": ("it", "MURATURE,INFISSI,INFISSI,SCALE,ARREDI,TESTI,QUOTE,FILI,PAVIMENTI,RETINI,IMPIANTI"),
    "dutch": (
        "nl",
        "21 wanden,32 deuren,31 kozijnen,24 trappen,80 inrichting,tekst,maten,stramien,43 vloer,arcering,63",
    ),
    "schnitt": ("de", "Schnitt 0.5,Ansicht,Ansicht,Ansicht,Ansicht fein,Text,Maße,Raster,Ansicht fein,Füllung,TGA"),
    "numbers": ("fr", "1,2,2,3,4,5,5,6,7,7,8"),
    "sezione": ("it", "sezionato,proiezioni,proiezioni,proiezioni,arredo,scritte,quote,assi,sottile,campiture,luci"),
}
# A line for the storeys, one for the other views, and one for the rooms: the keys are in WORD_KEYS.
WORD_KEYS = (0, 1, 2, 3, "section", "elevation", "services", "up", "room", "hall", "corridor", "stair", "void", "lobby")
WORDS = {
    "en": "GROUND FLOOR PLAN,FIRST FLOOR PLAN,SECOND FLOOR PLAN,THIRD FLOOR PLAN,SECTION A-A,SOUTH ELEVATION,"
    "LIGHTING LAYOUT,UP,Office,Hall,Corridor,Stair,Void,Foyer",
    "de": "Erdgeschoss,1. Obergeschoss,2. Obergeschoss,3. Obergeschoss,Schnitt A-A,Ansicht Süd,"
    "Elektroplan,auf,Büro,Saal,Flur,Treppenraum,Luftraum,Foyer",
    "fr": "REZ-DE-CHAUSSÉE,1er ÉTAGE,2e ÉTAGE,3e ÉTAGE,COUPE AA,FAÇADE SUD,"
    "PLAN ÉLECTRIQUE,M,Bureau,Salle,Dégagement,Escalier,Vide,Accueil",
    "es": "PLANTA BAJA,PLANTA PRIMERA,PLANTA SEGUNDA,PLANTA TERCERA,CORTE A-A,ALZADO SUR,"
    "ALUMBRADO,SUBE,Aula,Salón,Pasillo,Escalera,Vacío,Vestíbulo",
    "ru": "План 1 этажа,План 2 этажа,План 3 этажа,План 4 этажа,Разрез 1-1,Фасад,"
    "План освещения,вверх,Кабинет,Зал,Коридор,Лестница,Второй свет,Вестибюль",
    "it": "PIANO TERRA,PIANO PRIMO,PIANO SECONDO,PIANO TERZO,SEZIONE A-A,PROSPETTO SUD,"
    "IMPIANTO LUCI,sale,Ufficio,Palestra,Corridoio,Scala,Vuoto,Atrio",
    "nl": "Begane grond,1e verdieping,2e verdieping,3e verdieping,Doorsnede A,Zuidgevel,"
    "Verlichting,op,Kantoor,Zaal,Gang,Trap,Vide,Hal",
}
HEADER_CODES = {"in": 1, "ft": 2, "mm": 4, "cm": 5, "m": 6}


@dataclass(frozen=True)
class Style:
    """How a building is drawn. `scale` is metres to a unit, `gap` is in metres and `turn` in degrees."""

    units: str
    scale: float
    header: int
    layers: str
    walls: str
    doors: str
    breaks: str
    polylines: bool
    arrangement: str
    gap: float
    turn: float
    extras: tuple[str, ...]

    def layer(self, role: str) -> str:
        """The layer that a role is drawn on."""
        if role == "stair" and "stair layer" not in self.extras:
            role = "wall" if "treads with walls" in self.extras else "window"
        return (LAYERS | HELD_OUT_LAYERS)[self.layers][1].split(",")[ROLES.index(role)]

    def word(self, key: str | int) -> str:
        """A title or a room's name in the office's language."""
        return WORDS[(LAYERS | HELD_OUT_LAYERS)[self.layers][0]].split(",")[WORD_KEYS.index(key)]


_EXTRAS = {
    "stair layer": 0.5,
    "treads with walls": 0.4,
    "arrows": 0.8,
    "up": 0.25,
    "nosings": 0.25,
    "handrails": 0.5,
    "dashed above": 0.4,
    "thresholds": 0.2,
    "furniture": 0.6,
    "blocks": 0.6,
    "tiles": 0.35,
    "names": 0.8,
    "titles": 0.8,
    "dimensions": 0.55,
    "grid": 0.35,
    "frame": 0.45,
    "section": 0.35,
    "elevation": 0.35,
    "services": 0.15,
}


def style_by_lot(lot: Random, *, held_out: bool) -> Style:
    """A style. One that is held out may also have layers, walls, doors and breaks that no other has."""
    units = lot.choices(["mm", "cm", "m", "in", "ft", ""], [36, 20, 26, 10, 3, 5])[0]
    scale = METRES[units] if units else round(lot.uniform(1.6, 9), 2)
    header = HEADER_CODES[units] if units and lot.random() < 0.55 else lot.choice([0, 0, 1, 4, 4, 6])
    return Style(
        units=units or f"no real unit: about {scale} m to 1",
        scale=scale,
        header=header,
        layers=lot.choice(list(HELD_OUT_LAYERS if held_out and lot.random() < 0.5 else LAYERS)),
        walls=lot.choice(["double"] * 3 + ["single", "hatched", "filled"] + ["loose hatch"] * held_out),
        doors=lot.choice(["block", "block", "arc", "arc", "by eye"] + ["chords", "bulge"] * held_out),
        breaks=lot.choice(["diagonal", "zigzag"] + ["double"] * held_out),
        polylines=lot.random() < 0.5,
        arrangement=lot.choices(["row", "upwards", "downwards", "files"], [50, 22, 16, 12])[0],
        gap=lot.uniform(3, 5) if lot.random() < 0.4 else lot.uniform(8, 30),
        turn=round(lot.uniform(-60, 60), 1) if lot.random() < 0.2 else lot.choice([0, 0, 0, 0, 90, 180]),
        extras=tuple(name for name, share in _EXTRAS.items() if lot.random() < share),
    )
