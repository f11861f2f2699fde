"""The levels that are written on plans, such as FFL +3.60, +3,600, OKFF −2.75 or EL. 12'-6"."""

import re
from collections import Counter
from collections.abc import Sequence

import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.importers.drawing import METRES, DrawingText

_WORD = (  # not translated
    r"(?<![a-zа-я])(?:f\.?f\.?[le]|s\.?s\.?l|fl|el|elev|level|lvl|ok\.? ?f{1,2}b?|ffb|ffok|n\.?p\.?t|niv(?:el|eau)?|ngf"
    r"|cota|отм(?:етк[еа])?|ур\.? ?ч\.? ?п|标高)[.:= ]*"
)
_NUMBER = (
    r"(?P<sign>\+/?-|[+±−–-])? ?"
    r"""(?:(?P<feet>\d{1,4})'[- ]*(?P<inches>\d{1,2})?[\d/ ]*"?|(?P<metres>\d{1,4}[.,]\d{1,3})|(?P<mm>\d{4,6}))"""
    r"(?![\d.,]*(?:\d| ?%| ?[mм][2²]))"
)
_NAMED = re.compile(_WORD + _NUMBER, re.IGNORECASE)
_BARE = re.compile(rf"[(▽▼∇ ]*{_NUMBER} ?(?:[mм]{{1,2}})?\)?", re.IGNORECASE)
_IN_A_TITLE = re.compile(r"(?<!\w)(?=[+±]|[−-]\d)" + _NUMBER)
_CLEAR_OF_STAIRS = 1.5


def written_level(words: str, *, is_title: bool = False) -> float | None:
    """The level (m) that a text states. A number with no word for a level before it needs a sign, or to be 0.000."""
    found = _NAMED.search(words) or (_IN_A_TITLE.search(words) if is_title else None)
    if not found and not (
        (found := _BARE.fullmatch(words)) and (found["sign"] or found["metres"] in ("0.000", "0,000"))
    ):
        return None
    if found["feet"]:
        size = int(found["feet"]) * METRES["ft"] + int(found["inches"] or 0) * METRES["in"]
    else:
        size = float(found["metres"].replace(",", ".")) if found["metres"] else int(found["mm"]) * METRES["mm"]
    return round(-size if found["sign"] in ("-", "−", "–") else size, 3)


def plan_level(
    extent: BaseGeometry, title: DrawingText | None, texts: Sequence[DrawingText], flights: BaseGeometry
) -> float | None:
    """The level (m) of a plan: the one in or under its title, or else the commonest of those that are written on it.

    Those beside `flights` may be of half landings, and count last. Of equally common ones, zero counts, or the lowest.
    """
    if title and (level := written_level(title.words, is_title=True)) is not None:
        return level
    marks = []
    for text in texts:
        if (level := written_level(text.words)) is not None:
            at = shapely.Point(text.x, text.y)
            if extent.contains(at):
                marks.append((0 if flights.dwithin(at, _CLEAR_OF_STAIRS) else 1, level))
            elif title and max(abs(text.x - title.x) / len(title.words), abs(text.y - title.y) / 3) < title.height:
                marks.append((2, level))
    counts = Counter(marks)
    return max(counts, key=lambda mark: (mark[0], counts[mark], mark[1] == 0, -mark[1]))[1] if marks else None
