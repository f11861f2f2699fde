"""Counts, lists and points as they are written in findings and reports."""

import difflib
import unicodedata
from collections.abc import Iterable, Sequence

from evacapp.text.message import Message, figure, joined, tr, tr_plural


def listed(names: Sequence[str], *, quoted: bool = True, most: int = 8) -> Message:
    """The first `most` names with commas between them, and how many more there are."""
    shown = joined((tr('"{name}"', name=name) if quoted else name for name in names[:most]), ", ")
    if len(names) <= most:
        return shown
    return tr_plural("{names} and {count} more", "{names} and {count} more", len(names) - most, names=shown)


def point_text(point: Iterable[float]) -> str:
    """As it is typed in a study file."""
    x, y = point
    return f"[{x:z.2f}, {y:z.2f}]"


def look_at(points: Iterable[Iterable[float]]) -> Message:
    """A sentence for a remedy, with the first few of some points (m)."""
    return tr("Look at {points}.", points=listed([point_text(point) for point in points], quoted=False))


def name_key(name: str) -> str:
    """Equal for names that differ only in case, in their kind of spaces, or in how their letters are encoded."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def suggestion(name: str, known: Iterable[str]) -> Message:
    """A sentence that offers the nearest of the known names, or lists them."""
    by_case = {word.casefold(): word for word in known}
    if near := difflib.get_close_matches(name.casefold(), by_case, n=1):
        return tr('Did you mean "{name}"?', name=by_case[near[0]])
    return tr("Choose from {names}.", names=listed([*by_case.values()], most=20)) if by_case else tr("There are none.")


def duration(seconds: float) -> Message:
    """Roughly, in the largest unit that suits."""
    if seconds < 90:
        return figure(seconds, ".0f s")
    return tr("{count:.0f} min", count=seconds / 60) if seconds < 5400 else tr("{count:.1f} h", count=seconds / 3600)
