"""What the titles of the plans on a sheet say: which storey each shows, or that it shows the services."""

import re
from collections.abc import Sequence

import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.importers.drawing import DrawingText

STOREY = re.compile(
    r"floor|level|storey|story|basement|этаж|geschoss|\b[eou]g\b|étage|etage|niveau|rez-de|planta|piso|层", re.I
)
SERVICES = re.compile(
    r"[eé]l[eé][ck]tr|\belec\b|lighting|\blite\b|hvac|heating|ventila|plumbing|sprinkler|services|ceiling|электр|освещ"
    r"|отоплен|вентиляц|beleucht|heizung|lüftung|[eé]clairage|chauffage|plomberie|alumbrado|iluminaci|instalaci"
    r"|电气|照明|暖通|给排水",
    re.I,
)
_LEVELS = (
    (-1, "basement|подвал|keller|untergeschoss|\\bug\\b|sous-sol|s[oó]tano|地下"),
    (0, "ground|erdgeschoss|\\beg\\b|rez|baja"),
    (1, "first|перв|premier|primer|一|首"),
    (2, "second|втор|deuxi|segund|二"),
    (3, "third|трет|troisi|tercer|三"),
    (4, "fourth|четв|quatri|cuart|四"),
    (5, "fifth|пят|cinqui|quint|五"),
)


def titles_of(
    extents: Sequence[BaseGeometry], texts: Sequence[DrawingText], words: re.Pattern[str]
) -> list[DrawingText | None]:
    """For each plan, the likeliest title among the nearby texts that have one of some words."""
    titles: list[DrawingText | None] = [None] * len(extents)
    for text in texts if extents else ():
        if len(text.words) <= 40 and words.search(text.words):
            distances = shapely.distance(extents, shapely.Point(text.x, text.y))
            nearest = int(distances.argmin())
            known = titles[nearest]
            rank = [(title_level(each.words) is not None, each.height) for each in (text, known or text)]
            if distances[nearest] < extents[nearest].length / 6 and (known is None or rank[0] > rank[1]):
                titles[nearest] = text
    return titles


def title_level(title: str) -> int | None:
    """The number of the storey that a title names, if it names one."""
    worded = next((level for level, words in _LEVELS if re.search(words, title, re.IGNORECASE)), None)
    number = re.search(r"(?<![\d:])(?:(?<!\w)-)?\d{1,3}(?![\d:])", title)
    return worded if worded is not None else int(number[0]) if number else None
