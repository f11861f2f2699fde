"""What people can see from where they are: along a straight line on their level, and along their way out."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from evacapp.grid.cells import Grid
from evacapp.grid.layout import ENDINGS
from evacapp.grid.subcells import CELL
from evacapp.runtime.kernel import inlined, kernel
from evacapp.scenario.case import Case
from evacapp.scenario.routing.descent import Descent
from evacapp.scenario.routing.routes import SECOND_BEST

AT_A_DOOR = 2.0
"""Nobody sees through a door, or into a stair, from farther away (m) than this."""

WAY = np.dtype(
    [
        ("metres", "f4"),  # to the end of this leg
        ("later", "f4"),  # the metres of the legs after it
        ("to_door", "f4"),  # the metres to the next door, landing or exit, or else to the end of the leg
        ("door", "i4"),  # that flow limit, or −1
        ("onward", "i4"),
        ("exit", "i4"),  # the exit or refuge that the leg ends at, or −1
        ("through", "?"),  # the next step is through that door
        ("open", "?"),  # the goal's own ends can be reached now
        ("direct", "?"),  # and without crossing what it avoids
    ],
    align=True,
)


class Sightlines(NamedTuple):
    """By cell and direction, the neighbour on the same level or −1, and the door, landing or exit crossed or −1.

    `limited` marks the steps that cross a flow limit of any kind. The others are by cell.
    """

    link: np.ndarray
    door: np.ndarray
    limited: np.ndarray
    square: np.ndarray
    level: np.ndarray
    on_stair: np.ndarray


def sightlines_of(grid: Grid) -> Sightlines:
    """Whatever people cannot walk through, they cannot see through."""
    (links, numbers, _), door = grid.crossed.T, np.full(grid.link.shape, -1, np.int32)
    is_door = np.isin(numbers, grid.layout.of_kind("door", "landing", *ENDINGS))
    door.ravel()[links[is_door]] = numbers[is_door]
    on_stair = np.array([level.is_stair for level in grid.layout.levels])[grid.level]
    link = np.where(grid.seam, -1, grid.link).astype(np.int32)
    square, limited = np.ascontiguousarray(grid.square, np.int32), np.zeros(link.shape, bool)
    limited.ravel()[links] = True
    return Sightlines(link, door, limited, square, grid.level.astype(np.int32), on_stair)


def ways_of(case: Case, epoch: int, descents: Sequence[Descent], lines: Sightlines) -> np.ndarray:
    """A `WAY` for each goal and cell in an epoch, from the descent to each goal."""
    ways, cells = np.zeros((len(descents), len(case.grid)), WAY), np.arange(len(case.grid))
    for number, (own, descent) in enumerate(zip(ways, descents, strict=True)):
        goal = case.routes.goals[number]
        own["metres"], own["onward"], own["exit"] = descent.metres, descent.onward, case.grid.sink
        own["door"] = np.where(descent.onward >= 0, lines.door[cells, descent.falls.argmax(axis=1)], -1)
        own["through"], own["open"] = own["door"] >= 0, case.routes.field(epoch, number) < SECOND_BEST / 2
        own["direct"] = own["open"] & (descent.summed(np.isin(descent.flow_limit, list(goal.avoided))) == 0)
        if goal.then >= 0:  # A leg is numbered after the one that follows it.
            then = ways[goal.then, list(goal.waypoint)]
            own["later"] = (then["metres"] + then["later"]).min()
        _look_ahead(own, descent.order)
    return ways


@kernel
def _look_ahead(ways: np.ndarray, order: np.ndarray) -> None:
    for cell in order:
        here = ways[cell]
        if here.onward >= 0:
            after = ways[here.onward]
            here.exit, here.to_door = after.exit, (here.metres - after.metres) / 2
            if not here.through:
                here.door, here.to_door = after.door, after.to_door + here.metres - after.metres


@inlined
def is_in_sight(lines: Sightlines, cell: int, target: int) -> bool:
    """Whether a straight line between two cells meets no wall, and no door but one that the first is at."""
    if lines.level[cell] != lines.level[target]:
        return False
    across, along = lines.square[target, 0] - lines.square[cell, 0], lines.square[target, 1] - lines.square[cell, 1]
    wide, high, x, y, here = abs(across), abs(along), 0, 0, int(cell)
    while x < wide or y < high:
        found = -1
        for attempt in range(2):  # The nearer step to the line, or else the other if it is within a cell of it.
            sideways = ((2 * x + 1) * high < (2 * y + 1) * wide) != (attempt == 1)
            k, next_x, next_y = (int(across < 0), x + 1, y) if sideways else (2 + int(along < 0), x, y + 1)
            strays = next_x > wide or next_y > high or abs(next_x * high - next_y * wide) > max(wide, high)
            is_shut = lines.door[here, k] >= 0 and (x * x + y * y) * CELL**2 > AT_A_DOOR**2
            if found < 0 and not strays and not is_shut:
                found = lines.link[here, k]
                if found >= 0:
                    x, y = next_x, next_y
        if found < 0:
            return False
        here = found
    return bool(here == target)
