"""What the titles of the plans on a sheet say: which storeys each shows, or that it shows the roof or the services."""

import re
from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.importers.drawing import Array, DrawingText


def _pattern(words: str) -> re.Pattern[str]:
    return re.compile(words, re.IGNORECASE)


_ROOF = (  # not translated
    r"roof (plan|level|floor|layout)|план кро[вы]|dach(aufsicht|draufsicht)|plan de (la )?toitures?"
    r"|(planta|plano) (de )?(cubierta|techo|azotea)|屋[顶面]层?平面"
    r"|pianta (delle )?copertur|planta de cobertura|dak(plan|aanzicht)|rzut dachu"
)
_MEZZANINE = (  # not translated
    r"mezz?anin|soppalco|tussenverdieping|[ae]ntresol|антресол|zwischengescho|entre(planta|piso|suelo)|夹层"
)
_BASEMENT = (  # not translated
    r"basement|cellar|underground|подвал|цокол|keller|untergescho|(\b|\d)[uk]g\b|sous[- ]sol|s[oó]tano|subsuelo|地下|负"
    r"|(floor|level) b\d|interrato|subsolo|kelder|souterrain|piwnic"
)
_ATTIC = (  # not translated
    r"\b(top|attic|loft|penthouse|dg)\b|мансард|чердак|dachgescho|staffelgescho|combles|[aá]tico\b|阁楼"
    r"|sottotetto|zolder|poddasz"
)
ROOF = _pattern(_ROOF)
STOREY = _pattern(  # not translated
    r"floor|level|storey|story|этаж|план на отм|gescho(ss|ß)|ebene|(\b|\d)[eoud]g\b|[eé]tage|niveau|rez-de|\brdc\b"
    rf"|\br ?\+ ?\d|planta|piso|nivel|层|basement|подвал|sous[- ]sol|s[oó]tano|{_MEZZANINE}|{_ROOF}"
    r"|\bpian[oi] (terr|prim|second|terz|quart|quint|tip|rialz|semi|interr|sotto|-?\d)"
    r"|(\d[°º]?|primo|secondo|terzo) piano"
    r"|pavimentos? (t[eé]rreo|tipo|superior|\d)|\d[°ºo]? (pavimento|andar)|t[eé]rreo|subsolo"
    r"|begane grond|verdieping|\bparter|pi[eę]tr[oa]\b"
)
VIEW = _pattern(  # not translated
    r"section|elevation|fa[cç]ade|разрез|фасад|schnitt|ansicht|coupe|[eé]l[eé]vation|secci[oó]n|corte|alzado|fachada"
    r"|剖面|立面|sezione|prospetto|doorsnede|gevel|przekr[oó]j|elewacja"
)
"""The words in the title of a section or an elevation."""
SERVICES = _pattern(  # not translated
    r"[eé]l[eé][ck]tr|\belec\b|lighting|\blite\b|hvac|heating|ventila|plumbing|sprinkler|services|ceiling|электр|освещ"
    r"|отоплен|вентиляц|beleucht|heizung|lüftung|[eé]clairage|chauffage|plomberie|alumbrado|iluminaci|instalaci"
    r"|电气|照明|暖通|给排水"
)
_TYPICAL = _pattern(  # not translated
    r"typical|\btyp\b|типов|regelgescho|[eé]tages? (courant|type)|(planta|piano|pavimento|andar) t[ií]p"
    r"|标准层|powtarzaln"
)
_ELSEWHERE = _pattern(r"^(up|down|dn|stairs?|ramp)? ?(to|from)\b|\b(above|below|over|under)\b")  # not translated
"""A note that points to another storey, and is no title."""
_ORDINALS = (  # not translated
    r"ground|erdgescho|\beg\b|\brez\b|\brdc\b|baja|piano (terr|rialz)|t[eé]rreo|begane|\bparter",
    r"first|\bone\b|перв|\berste|premier|primer|\bprimo|primeir|eerste|首",
    r"second|\btwo\b|втор|zweite|deuxi|segund|tweede",
    r"third|three|трет|dritte|troisi|terce[ir]|terzo|derde",
    r"\bfour|четв|vierte|quatri|cuart|quarto",
    r"fifth|five|\bпят|fünfte|cinqui|quint",
    r"\bsix|шест|sechste|sext",
    r"seven|седьм|siebte|s[eé]pti",
    r"\beight|восьм|\bachte|huiti|octav",
    r"ninth|\bnine|девят|neunte|neuvi|noven",
    r"\bten(th)?\b|десят|zehnte|dixi|d[eé]cim",
)
_HAN_DIGITS = "一二三四五六七八九"  # not translated
_NO_STOREY = _pattern(  # not translated
    r"\d+ ?[:/] ?\d{2,}|[+±-]?\d+[.,]\d+|\b[a-z]{1,2}-?\d{3,}|\d{4,}|\(\d+\)$"
    r"|(block|building|wing|sheet|phase|корпус|блок|лист|haus|bauteil|b[aâ]timent|edificio|bloque) ?\d+|\d+ ?[#号栋]"
)
"""Numbers of other things: scales, written levels, areas, sheets and buildings."""
_NUMBER = re.compile(r"(?:(?<![\w.])-)?\d{1,3}")
_RANGE = _pattern(r"\d\D{0,12}?(-|–|—|~|…|\.\.|\b(to|thru|through|bis|по|à|a|al)\b|至)\D{0,12}\d")  # not translated
_TIMES = _pattern(r"(?<![\w.,])(?<!\d )(?:(\d{1,2}) ?[x×]|[x×] ?(\d{1,2}))(?! ?[\w.,])")  # not translated
"""How many times a plan is built, as in "(4x)"."""
SEVERAL = _pattern(rf"^\D*[^\W\d]{{4}}\D*(\d\d?\D{{0,2}} ?[-–—~] ?\d\d?|{_TIMES.pattern})\D*$")
"""A title in any language that ends in a range of numbers, or in so many times."""
_OTHER_WORD = _pattern(r"\b(?!plan|план|layout|grundriss|scale|[eèé]me)[^\W\d]{3}")  # not translated
_HIGHEST = 200
TOP = 1000.0
"""The level of an attic, or of a storey that is only called the top one. The roof is one above it."""


def titles_of(
    extents: Sequence[BaseGeometry], texts: Sequence[DrawingText], words: re.Pattern[str]
) -> list[DrawingText | None]:
    """For each plan, the likeliest title among the nearby texts that have one of some words.

    A text belongs to the nearest plan, unless more or larger plans get one if all stand under them, or all over them.
    """
    found = [t for t in texts if len(t.words) <= 60 and words.search(t.words) and not _ELSEWHERE.search(t.words)]
    if not found or not extents:
        return [None] * len(extents)
    points, weights = np.array([(text.x, text.y) for text in found]), np.array([_weight(text) for text in found])
    distances = shapely.distance(np.array(extents, object), shapely.points(points)[:, None])
    sizes = shapely.length(extents)
    distances[distances >= np.maximum(sizes, np.median(sizes)) / 6] = np.inf  # Titles stand in line, whatever the plan.
    is_over = points[:, 1:] > shapely.bounds(extents)[:, 1::2].mean(axis=1)
    readings = [
        _likeliest(np.where(wrong_side & (distances > 0), np.inf, distances), weights)
        for wrong_side in (False, is_over, ~is_over)
    ]

    def merit(chosen: list[int | None]) -> tuple[float, int]:
        titled = {plan: number for plan, number in enumerate(chosen) if number is not None}
        return round(weights[list(titled.values())].sum() / (weights.max() or 1), 1), round(sizes[list(titled)].sum())

    best = max(readings, key=merit)
    return [None if number is None else found[number] for number in best]


def _likeliest(distances: Array, weights: Array) -> list[int | None]:
    """For each plan, the weightiest of the texts that are nearest to it. `distances` has a row for each text."""
    nearest = np.where(np.isfinite(distances).any(axis=1), distances.argmin(axis=1), -1)
    owned = (np.flatnonzero(nearest == plan) for plan in range(distances.shape[1]))
    return [int(own[weights[own].argmax()]) if len(own) else None for own in owned]


def _weight(text: DrawingText) -> float:
    """A title is large and short, and most often names its storey."""
    is_named = title_level(text.words) is not None or bool(_TYPICAL.search(text.words))
    return text.height * (3 if is_named else 1) / (3 if len(text.words) > 40 else 1)


def _numbers(title: str) -> tuple[str, list[int]]:
    """A title with its storeys' numbers in figures and no others, and those numbers."""
    title = _TIMES.sub(" ", title)
    title = _NO_STOREY.sub(" ", re.sub(f"[{_HAN_DIGITS}十]+", _han_number, title.replace("_", " ")))
    title = re.sub(r"(?<=\d)[°ºª]? ?-", " - ", title)
    for number, words in enumerate(_ORDINALS):
        title = re.sub(rf"(?:{words})[^\W\d层]*", f" {number} ", title, flags=re.IGNORECASE)
    return title, [number for number in map(int, _NUMBER.findall(title)) if abs(number) <= _HIGHEST]


def _han_number(found: re.Match[str]) -> str:
    tens, ten, units = found[0].rpartition("十")
    return str(10 * (_HAN_DIGITS.find(tens) + 1) * bool(ten) + (_HAN_DIGITS.find(units) + 1) * bool(units))


def title_level(title: str) -> float | None:
    """The number of the storey that a title names, or of the lowest of several; None if it names none.

    Basements count down from −1. A lower ground floor is −0.5, and a mezzanine half a storey over the one it names.
    """
    figures, numbers = _numbers(title)
    if ROOF.search(title):
        return TOP + 1
    if re.search(_BASEMENT, title, re.IGNORECASE):
        return -max(map(abs, [1, *numbers]))
    if re.search(_MEZZANINE, title, re.IGNORECASE):
        return min(numbers, default=0) + 0.5
    if half := re.search(r"(lower|upper)[ _-]ground", title, re.IGNORECASE):  # not translated
        return 0.5 if half[1].lower() == "upper" else -0.5
    if numbers:
        return min(numbers) if title_count(title) != 1 else _beside_the_word(figures)
    if re.search(_ATTIC, title, re.IGNORECASE):
        return TOP
    return (
        1 if re.search(r"obergescho|\bog\b|upper|planta alta|superior", title, re.IGNORECASE) else None
    )  # not translated


def _beside_the_word(figures: str) -> int:
    """The number that stands nearest to the word for a storey, or else the first. Of two as near, the later counts."""
    word = STOREY.search(figures)
    start, end = word.span() if word else (0, 0)
    numbers = [found for found in _NUMBER.finditer(figures) if abs(int(found[0])) <= _HIGHEST]
    gaps = {int(found[0]): figures[min(found.end(), end) : max(found.start(), start)] for found in reversed(numbers)}
    return min(gaps, key=lambda number: (" - " in gaps[number], len(gaps[number])))


def title_levels(titles: Sequence[str | None]) -> list[float | None]:
    """The levels of one building's titles. Where its storeys count from 1, a bare mezzanine is over that one."""
    levels = [title_level(title) if title else None for title in titles]
    counts_from_one = 1 in levels and 0 not in levels
    return [1.5 if level == 0.5 and counts_from_one else level for level in levels]


def title_count(title: str) -> int | None:
    """How many successive storeys a title stands for. None if it stands for several, but does not say which."""
    if (times := _TIMES.search(title)) and (STOREY.search(title) or _TYPICAL.search(title)):
        return int(times[1] or times[2]) or None
    figures, numbers = _numbers(title)
    rest = re.split(r"\d", figures)[-1]  # In "Level 1 - 20 rooms", the last number counts something else.
    counts_storeys = STOREY.search(rest) or _TYPICAL.search(rest) or not _OTHER_WORD.search(rest)
    is_worded = counts_storeys and (STOREY.search(title) or _TYPICAL.search(title))
    if is_worded and len(numbers) == 2 and numbers[0] < numbers[1] and _RANGE.search(figures):
        return numbers[1] - numbers[0] + 1
    if is_worded and len(set(numbers)) > 1 and re.search(r"\d\D{0,4}(,|&|、|\b(and|и|und|et|y)\b)\D{0,4}\d", figures):
        return len(numbers) if numbers == list(range(numbers[0], numbers[-1] + 1)) else None
    return None if _TYPICAL.search(title) else 1
