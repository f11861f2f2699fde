"""The things of a building that can be picked, whether they were imported or drawn. Nothing here imports Qt."""

from dataclasses import dataclass
from typing import Literal

from shapely.geometry.base import BaseGeometry

ThingKind = Literal["floor", "room", "wall", "door", "exit", "opening", "refuge", "stair", "lift", "slope", "platform"]
Mark = tuple[str | None, BaseGeometry | None]
"""A floor, or `None` for any; and a shape (m) on it, or `None` for the floor as a whole."""


@dataclass(frozen=True)
class Thing:
    """A thing by its name in the `Building`, and the floor on which it was picked.

    A wall has no name, and is known by a point (m) on it.
    """

    kind: ThingKind
    floor: str
    name: str = ""
    at: tuple[float, float] | None = None
