"""Findings that point to places on the plan."""

from collections.abc import Sequence
from typing import Any

from evacapp.findings import Finding, Place, Severity


def finding_at(
    code: str,
    severity: Severity,
    message: str,
    points: Sequence[Any] = (),
    *,
    floor: str | None = None,
    unconfirmed: bool = False,
    **values: Any,
) -> Finding:
    """A finding at the first of its points. They are all in its values."""
    places = [[round(float(x), 2), round(float(y), 2)] for x, y in points]
    place = Place(floor, *places[0]) if places else None
    return Finding(
        code,
        severity,
        message,
        place,
        {"count": len(places), "points": places, **values} if places else values,
        unconfirmed,
    )
