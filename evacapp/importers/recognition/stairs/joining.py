"""Joining the stairs of storeys that lie over one another, and guessing the storeys' heights from their risers."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.building import Floor, PathPoint, Xy
from evacapp.building.stairs.assumed import USUAL_STOREY
from evacapp.importers.recognition.rooms.labels import unique_names
from evacapp.importers.recognition.stairs.climbs import Climb, across_landing, climb_between, edge_of, open_edges
from evacapp.importers.recognition.stairs.drawn import DrawnStair

_STOREYS = 2.6, 6.5
"""The least and the greatest height (m) of a storey that is believed."""
_STEEPEST_RISER = 0.22


@dataclass(frozen=True, eq=False)
class RecognisedStair:
    """A stair that the drawings show on some `floors`, from the lowest up. `point` lies inside it.

    With a `path`, it is joined through them by its true flights, and `well` is the gap between those. Failing that,
    `edges` has for each floor the lines at which people could step onto it, and `footprint` is what it covers.
    """

    name: str
    floors: tuple[str, ...]
    point: Xy
    width: float
    footprint: BaseGeometry
    edges: dict[str, list[tuple[Xy, Xy]]]
    path: tuple[PathPoint, ...] = ()
    levels: tuple[float, ...] = ()
    """The elevations (m) at which its path meets its floors, and every storey of a repeated one."""
    well: BaseGeometry | None = None
    steps: tuple[float, float] | None = None
    """The riser and the going (m)."""
    is_direction_sure: bool = True
    unseen: tuple[str, ...] = ()
    """The floors that it is taken to reach, though it was not recognised on their plans."""


@dataclass(eq=False)
class _Stack:
    """One stair as it is `drawn` on the floors that have these `numbers`, and its climb between each two."""

    numbers: list[int]
    drawn: list[DrawnStair]
    climbs: list[Climb | None] = field(default_factory=list)
    unseen: list[int] = field(default_factory=list)
    """The numbers of the floors whose plans do not show it."""

    @property
    def first(self) -> int:
        return self.numbers[0]

    @property
    def last(self) -> int:
        return self.numbers[-1]

    def add(self, number: int, stair: DrawnStair, *, is_seen: bool = True) -> None:
        """Carry it to a floor below or above all of its own."""
        at = len(self.numbers) if number > self.last else 0
        self.numbers.insert(at, number)
        self.drawn.insert(at, stair)
        self.unseen += [] if is_seen else [number]

    @property
    def fullest(self) -> DrawnStair:
        return max(self.drawn, key=lambda stair: stair.footprint.area)


@dataclass(frozen=True, eq=False)
class StairFloor:
    """A floor with the stairs that are drawn on it, how many storeys it stands for, and its height (m) if known."""

    floor: Floor
    stairs: list[DrawnStair]
    repeat: int = 1
    height: float | None = None
    is_aligned: bool = True
    """Whether it is sure where it lies over the floor below."""


def join_stairs(plans: Sequence[StairFloor], *, ground: int) -> tuple[list[Floor], list[float], list[RecognisedStair]]:
    """The floors with their elevations, their heights (m), and their stairs. Plan number `ground` is at ground level.

    A repeated floor has the elevation of its lowest storey, and a stair's path climbs through all of them.
    """
    storeys = [plan for plan in plans for _ in range(plan.repeat)]
    lowest = [storeys.index(plan) for plan in plans]
    stacks = _stacks(storeys)
    _carry_on(stacks, storeys, lowest[ground])
    for stack in stacks:
        _follow(stack, storeys)
    heights = [plan.height or _storey_height(stacks, number) for plan, number in zip(plans, lowest, strict=True)]
    elevations = np.append(0, np.cumsum(np.repeat(heights, [plan.repeat for plan in plans])))
    elevations -= elevations[lowest[ground]]
    raised = [replace(plan.floor, elevation=round(float(z), 2)) for plan, z in zip(storeys, elevations, strict=False)]
    stacks.sort(key=lambda stack: (-len(stack.drawn), stack.first, np.round(stack.drawn[0].point, 1).tolist()))
    names = unique_names([None] * len(stacks), "stair")
    stairs = [_recognised(name, stack, raised) for name, stack in zip(names, stacks, strict=True)]
    return [raised[number] for number in lowest], heights, stairs


def _stacks(storeys: list[StairFloor]) -> list[_Stack]:
    """The stairs that lie over one another. One that a single plan lacks is taken to pass through it.

    It has a landing there unless it stands clear of that floor, as it may of a mezzanine.
    """
    stacks: list[_Stack] = []
    for number, storey in enumerate(storeys):
        waiting = [stack for stack in stacks if stack.last == number - 1]
        broken = [stack for stack in stacks if stack.last == number - 2]
        for stair in sorted(storey.stairs, key=lambda stair: -round(stair.footprint.area, 2)):
            if stack := _continued(waiting, stair) or _continued(broken, stair):
                if stack.last < number - 1 and _fits(stack, storeys[number - 1]):
                    stack.add(number - 1, stair, is_seen=False)
                stack.add(number, stair)
            else:
                stacks.append(_Stack([number], [stair]))
    stacks = [stack for stack in stacks if len(stack.drawn) > 1 or not stack.drawn[0].is_steps]
    return [stack for stack in stacks if any(stair.is_evident for stair in stack.drawn)]


def _continued(stacks: list[_Stack], stair: DrawnStair) -> _Stack | None:
    """Take from some stacks the one that a stair stands on."""
    best = max(stacks, key=lambda stack: _overlap(stack.drawn[-1], stair), default=None)
    if best is None or _overlap(best.drawn[-1], stair) <= 0.3 or (stair.is_steps and best.drawn[-1].is_steps):
        return None
    stacks.remove(best)
    return best


def _fits(stack: _Stack, storey: StairFloor) -> bool:
    """Whether a stair could stand on a storey whose plan does not show it."""
    footprint = stack.fullest.footprint
    return (footprint & storey.floor.outline).area > 0.9 * footprint.area


def _carry_on(stacks: list[_Stack], storeys: list[StairFloor], ground: int) -> None:
    """Where storeys would have no way out, carry one stair across the gap: the narrowest, so as not to flatter.

    To be carried up it must be seen on two plans, since a lone one may lead down from its floor.
    """
    for lower in (*range(len(storeys) - 2, ground - 1, -1), *range(ground)):
        if not storeys[lower + 1].is_aligned or any(stack.first <= lower < stack.last for stack in stacks):
            continue
        if any(storey.floor.exits for storey in (storeys[lower + 1 :] if lower >= ground else storeys[: lower + 1])):
            continue
        down = [stack for stack in stacks if stack.first == lower + 1 and _fits(stack, storeys[lower])]
        up = [stack for stack in stacks if stack.last == lower and _fits(stack, storeys[lower + 1])]
        if down:
            stack = min(down, key=lambda stack: (-len(stack.drawn), stack.fullest.width))
            stack.add(lower, stack.drawn[0], is_seen=False)
        elif up := [stack for stack in up if len(stack.drawn) > 1]:
            stack = min(up, key=lambda stack: (-len(stack.drawn), stack.fullest.width))
            stack.add(lower + 1, stack.drawn[-1], is_seen=False)


def _follow(stack: _Stack, storeys: list[StairFloor]) -> None:
    """Find a stair's climb through each storey."""
    floors = [storeys[number].floor for number in stack.numbers]
    for (lower, upper), (below, above) in zip(itertools.pairwise(floors), itertools.pairwise(stack.drawn), strict=True):
        climb = climb_between(lower, upper, below, above)
        stack.climbs.append(_following(stack.climbs[-1] if stack.climbs else None, climb))


def _overlap(one: DrawnStair, other: DrawnStair) -> float:
    """The share of the smaller stair that lies over the other, or just beside it, as the two halves of a cut one do."""
    small, large = sorted((one.footprint.convex_hull, other.footprint.convex_hull), key=lambda shape: shape.area)
    if ({word for word, _ in one.words}, {word for word, _ in other.words}) == ({"down"}, {"up"}):
        return 0.0  # The lower one leads down and the upper one up, so nothing joins the two floors.
    is_cut = len(one.flights) == len(other.flights) == 1 and one.footprint.dwithin(other.footprint, 0.5)
    return max(float((small & large).area / small.area), 0.31 * is_cut)


def _storey_height(stacks: list[_Stack], number: int) -> float:
    """Two risers and a going make a pace of 0.63 m (Blondel's rule). Of several stairs, the median counts."""
    climbs = [s.climbs[s.numbers.index(number)] for s in stacks if {number, number + 1} <= set(s.numbers)]
    heights = [climb.risers * float(np.clip((0.63 - climb.going) / 2, 0.15, 0.19)) for climb in climbs if climb]
    believed = [height for height in heights if _STOREYS[0] <= height <= _STOREYS[1]]
    return round(float(np.median(believed)), 1) if believed else USUAL_STOREY


def _recognised(name: str, stack: _Stack, floors: list[Floor]) -> RecognisedStair:
    own = [floors[number] for number in stack.numbers]
    fullest, edges = stack.fullest, {}
    for floor, stair, up, down in zip(own, stack.drawn, [*stack.climbs, None], [None, *stack.climbs], strict=True):
        likely = [edge_of(down.flights[-1], -1)] if down else [edge_of(up.flights[0], 0)] if up else []
        lines = np.round([*likely, *open_edges(floor, stair)], 2).reshape(-1, 2, 2).tolist()
        edges[floor.name] = list(dict.fromkeys(((a, b), (c, d)) for (a, b), (c, d) in lines))
    width = round(min(stair.width for stair in stack.drawn), 2)
    unseen = tuple(dict.fromkeys(floors[number].name for number in stack.unseen))
    found = RecognisedStair(name, tuple(edges), fullest.point, width, fullest.footprint, edges, unseen=unseen)
    climbs = [climb for climb in stack.climbs if climb]
    if not climbs or len(climbs) < len(stack.climbs):
        return found
    rises = [(low.elevation, high.elevation) for low, high in itertools.pairwise(own)]
    riser = max((high - low) / climb.risers for (low, high), climb in zip(rises, climbs, strict=True))
    if riser > _STEEPEST_RISER:  # Part of it is not drawn.
        return found
    points = climbs[0].middle_line(*rises[0])
    for (before, climb), (low, high) in zip(itertools.pairwise(climbs), rises[1:], strict=True):
        points += [(x, y, low, points[-1][3]) for x, y in across_landing(before.flights[-1], climb.flights[0])]
        points += climb.middle_line(low, high)
    table = np.round(points, 2)
    table = table[np.append(np.hypot(*np.diff(table[:, :2], axis=0).T) > 0.02, True)]
    return replace(
        found,
        width=round(float(table[:, 3].min()), 2),
        path=tuple((x, y, z, width) for x, y, z, width in table.tolist()),
        levels=tuple(floor.elevation for floor in own),
        well=shapely.intersection_all([climb.well() for climb in climbs]),
        steps=(round(riser, 3), round(min(climb.going for climb in climbs), 3)),
        is_direction_sure=all(climb.is_sure for climb in climbs),
    )


def _following(before: Climb | None, climb: Climb | None) -> Climb | None:
    """A storey that would begin on the flight where the last one ended is read the other way round."""
    if before is None or climb is None or len(climb.flights) == 1:
        return climb
    clashes = np.hypot(*(climb.flights[0].middle[0] - before.flights[-1].middle[-1])) < before.flights[-1].width / 2
    return replace(climb, flights=tuple(flight.reversed() for flight in climb.flights[::-1])) if clashes else climb
