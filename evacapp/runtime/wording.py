"""Counts, lists and points as they are written in findings and reports."""

from collections.abc import Iterable, Sequence


def counted(count: int, one: str, several: str | None = None) -> str:
    return f"{count:,} {one if count == 1 else several or one + 's'}"


def listed(names: Sequence[str], *, quoted: bool = True, most: int = 8) -> str:
    """The first few names, and how many more there are."""
    shown = ", ".join(f'"{name}"' if quoted else name for name in names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most} more"


def point_text(point: Iterable[float]) -> str:
    """As it is typed in a study file."""
    x, y = point
    return f"[{x:z.2f}, {y:z.2f}]"
