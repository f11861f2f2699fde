"""Joining the stairs of storeys that lie over one another, and guessing the storeys' heights from their risers."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace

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


@dataclass(eq=False)
class _Stack:
    """One stair on successive floors, from floor number `first`, and its climb between each two."""

    first: int
    drawn: list[DrawnStair]
    climbs: list[Climb | None]


@dataclass(frozen=True, eq=False)
class StairFloor:
    """A floor with the stairs that are drawn on it, how many storeys it stands for, and its height (m) if known."""

    floor: Floor
    stairs: list[DrawnStair]
    repeat: int = 1
    height: float | None = None


def join_stairs(plans: Sequence[StairFloor], *, ground: int) -> tuple[list[Floor], list[float], list[RecognisedStair]]:
    """The floors with their elevations, their heights (m), and their stairs. Plan number `ground` is at ground level.

    A repeated floor has the elevation of its lowest storey, and a stair's path climbs through all of them.
    """
    storeys = [plan for plan in plans for _ in range(plan.repeat)]
    lowest = [storeys.index(plan) for plan in plans]
    stacks = _stacks([plan.floor for plan in storeys], [plan.stairs for plan in storeys])
    stacks = [stack for stack in stacks if len(stack.drawn) > 1 or not stack.drawn[0].is_steps]
    stacks = [stack for stack in stacks if any(stair.is_evident for stair in stack.drawn)]
    heights = [plan.height or _storey_height(stacks, number) for plan, number in zip(plans, lowest, strict=True)]
    elevations = np.append(0, np.cumsum(np.repeat(heights, [plan.repeat for plan in plans])))
    elevations -= elevations[lowest[ground]]
    raised = [replace(plan.floor, elevation=round(float(z), 2)) for plan, z in zip(storeys, elevations, strict=False)]
    stacks.sort(key=lambda stack: (-len(stack.drawn), stack.first, np.round(stack.drawn[0].point, 1).tolist()))
    names = unique_names([None] * len(stacks), "stair")
    stairs = [_recognised(name, stack, raised) for name, stack in zip(names, stacks, strict=True)]
    return [raised[number] for number in lowest], heights, stairs


def _stacks(floors: Sequence[Floor], drawn: Sequence[list[DrawnStair]]) -> list[_Stack]:
    stacks: list[_Stack] = []
    for number, stairs in enumerate(drawn):
        waiting = [stack for stack in stacks if stack.first + len(stack.drawn) == number]
        for stair in sorted(stairs, key=lambda stair: -round(stair.footprint.area, 2)):
            best = max(waiting, key=lambda stack: _overlap(stack.drawn[-1], stair), default=None)
            if best and _overlap(best.drawn[-1], stair) > 0.3 and not (stair.is_steps and best.drawn[-1].is_steps):
                waiting.remove(best)
                climb = climb_between(floors[number - 1], floors[number], best.drawn[-1], stair)
                best.climbs.append(_following(best.climbs[-1] if best.climbs else None, climb))
                best.drawn.append(stair)
            else:
                stacks.append(_Stack(number, [stair], []))
    return stacks


def _overlap(one: DrawnStair, other: DrawnStair) -> float:
    """The share of the smaller stair that lies over the other, or just beside it, as the two halves of a cut one do."""
    small, large = sorted((one.footprint.convex_hull, other.footprint.convex_hull), key=lambda shape: shape.area)
    if ({word for word, _ in one.words}, {word for word, _ in other.words}) == ({"down"}, {"up"}):
        return 0.0  # The lower one leads down and the upper one up, so nothing joins the two floors.
    is_cut = len(one.flights) == len(other.flights) == 1 and one.footprint.dwithin(other.footprint, 0.5)
    return max(float((small & large).area / small.area), 0.31 * is_cut)


def _storey_height(stacks: list[_Stack], number: int) -> float:
    """Two risers and a going make a pace of 0.63 m (Blondel's rule). Of several stairs, the median counts."""
    climbs = [s.climbs[number - s.first] for s in stacks if s.first <= number < s.first + len(s.climbs)]
    heights = [climb.risers * float(np.clip((0.63 - climb.going) / 2, 0.15, 0.19)) for climb in climbs if climb]
    believed = [height for height in heights if _STOREYS[0] <= height <= _STOREYS[1]]
    return round(float(np.median(believed)), 1) if believed else USUAL_STOREY


def _recognised(name: str, stack: _Stack, floors: list[Floor]) -> RecognisedStair:
    own = floors[stack.first : stack.first + len(stack.drawn)]
    fullest = max(stack.drawn, key=lambda stair: stair.footprint.area)
    edges = {}
    for floor, stair, up, down in zip(own, stack.drawn, [*stack.climbs, None], [None, *stack.climbs], strict=True):
        likely = [edge_of(down.flights[-1], -1)] if down else [edge_of(up.flights[0], 0)] if up else []
        lines = np.round([*likely, *open_edges(floor, stair)], 2).reshape(-1, 2, 2).tolist()
        edges[floor.name] = list(dict.fromkeys(((a, b), (c, d)) for (a, b), (c, d) in lines))
    width = round(min(stair.width for stair in stack.drawn), 2)
    found = RecognisedStair(name, tuple(edges), fullest.point, width, fullest.footprint, edges)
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
