"""A place where a wall may be passed, and how it sits between its jambs."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import shapely

from evacapp.importers.drawing import Array
from evacapp.importers.segments import Segments, crossings, directions, in_frame, lengths

NARROWEST_DOOR = 0.55
WIDEST_LEAF = 1.6
"""A wider leaf (m) is a gate for vehicles."""
# A swing door; a door drawn without a swing; a door or window; a line on an exits layer; a doorway that the study
# gives; a bare gap in a wall.
Kind = Literal["swing", "plain", "panel", "marked", "given", "gap"]


@dataclass(frozen=True, eq=False)
class Doorway:
    """A place where a wall may be passed (m).

    `ends` is the span that can be opened. `jambs` are the points at which the wall takes over, if it does.

    `unbroken` says that the wall is drawn straight through. `marked` says that the drawing calls it an exit. `glazed`
    says that a pane and its sills are drawn across a swing, as for a casement window. `swept` is a point that the
    leaf passes over.
    """

    kind: Kind
    ends: Array
    jambs: Array | None
    leaves: int = 1
    unbroken: bool = False
    marked: bool = False
    glazed: bool = False
    swept: Array | None = None

    @property
    def may_be_window(self) -> bool:
        return self.kind == "panel" or self.glazed

    @cached_property
    def line(self) -> shapely.LineString:
        return shapely.LineString(self.ends)

    @cached_property
    def centre(self) -> Array:
        return self.ends.mean(axis=0)

    @cached_property
    def along(self) -> Array:
        return directions(self.ends)

    @cached_property
    def span(self) -> float:
        return float(lengths(self.ends))

    def seals(self) -> list[shapely.LineString]:
        """The lines that shut it while rooms are found."""
        if self.jambs is None:
            return []
        stubs = [shapely.LineString(stub) for stub in np.stack([self.jambs, self.ends], axis=1) if lengths(stub) > 1e-4]
        return [self.line, *stubs]

    def surroundings(self, segments: Segments, reach: float) -> tuple[Array, Array]:
        """The indices of the segments near it, and their ends along and across it, from its centre."""
        near = segments.near(self.centre, self.span / 2 + reach)
        return near, in_frame(segments.ends[near], self.centre, self.along)


def runs_through(local: Array, span: float, depth: float = 0.2) -> bool:
    """Whether a wall, given in a doorway's own frame, runs along it and on beyond."""
    crossing, at = crossings(local)
    return bool(((abs(at) < depth) & (lengths(local[crossing]) > span + 0.3)).any())


def fit_doorway(kind: Kind, ends: Array, walls: Segments, *, reach: float) -> Doorway:
    """Make a doorway on the line `ends`. It has jambs if there is wall within `reach` (m) of both."""
    first, second = (walls.nearest(end, reach) for end in ends)
    local = Doorway(kind, ends, None).surroundings(walls, 0.5)[1]
    jambs = None if first is None or second is None else np.array([first, second])
    return Doorway(kind, ends, jambs, unbroken=runs_through(local, lengths(ends)), marked=kind == "marked")


def distinct_doorways(doorways: list[Doorway]) -> list[Doorway]:
    """The doorways without those that repeat an earlier one: in line with it, and for the most part alongside."""
    tree = shapely.STRtree([doorway.line for doorway in doorways])
    kept = np.ones(len(doorways), bool)
    for index, doorway in enumerate(doorways):
        for later in tree.query(doorway.line, "dwithin", 0.45) if kept[index] else ():
            other = doorways[later]
            if later > index and abs(other.along @ doorway.along) > 0.9:
                low, high = np.sort(in_frame(other.ends, doorway.centre, doorway.along)[:, 0])
                shared = min(high, doorway.span / 2) - max(low, -doorway.span / 2)
                kept[later] &= shared < 0.4 * min(other.span, doorway.span)
    return [doorway for doorway, keep in zip(doorways, kept, strict=True) if keep]
