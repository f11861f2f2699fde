"""Counts, lists and points as they are written in findings."""

from collections.abc import Sequence

_LONGEST_LIST = 8


def counted(count: int, one: str, several: str | None = None) -> str:
    return f"{count:,} {one if count == 1 else several or one + 's'}"


def listed(names: Sequence[str], *, quoted: bool = True) -> str:
    """The first few names, and how many more there are."""
    shown = ", ".join(f'"{name}"' if quoted else name for name in names[:_LONGEST_LIST])
    return shown if len(names) <= _LONGEST_LIST else f"{shown} and {len(names) - _LONGEST_LIST} more"


def point_text(point: Sequence[float]) -> str:
    """As it is typed in a study file."""
    return f"[{point[0]:z.2f}, {point[1]:z.2f}]"
