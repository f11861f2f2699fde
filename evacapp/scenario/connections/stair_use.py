"""Landings that their floors cannot reach, and stairs that nobody can use."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from evacapp.findings import Finding
from evacapp.grid.audit import components
from evacapp.grid.cells import Grid, per_grid
from evacapp.grid.distance_fields import leads_to
from evacapp.scenario.routing.routes import Goal, Routes
from evacapp.text.advice import advised
from evacapp.text.message import tr

_LOBBY = 30.0
"""Floor (m²) that is no larger than this is a stair's lobby, and no wing of its own."""


def stair_use_findings(as_drawn: Routes, occupied: np.ndarray) -> Iterator[Finding]:
    """Check the stairs with every door open. `occupied` are the cells that people may start in."""
    grid = as_drawn.grid
    if landings := grid.layout.of_kind("landing"):
        yield from _cut_off_landings(grid, landings, occupied)
        yield from _useless_stairs(as_drawn, occupied)


@per_grid
def _parts_of_levels(grid: Grid) -> np.ndarray:
    return components(grid, ~grid.seam & (grid.sink < 0)[:, None] & (grid.sink < 0)[grid.link])


def _cut_off_landings(grid: Grid, landings: list[int], occupied: np.ndarray) -> Iterator[Finding]:
    """A landing is cut off if it opens into a part of its floor with no other way on, and with no people of its own."""
    flow_limits, (links, numbers, signs) = grid.layout.flow_limits, grid.crossed.T
    labels = _parts_of_levels(grid)
    areas, peopled = np.bincount(labels, grid.area), set(np.flatnonzero(np.bincount(labels[occupied])).tolist())
    parts = {
        number: set(labels[links[(numbers == number) & (signs > 0)] // 4].tolist())
        for number in grid.layout.of_kind("landing", "exit", "refuge")
    }
    ways = Counter(part for own in parts.values() for part in own)
    for number in landings:
        part = max(parts[number], key=lambda each: areas[each])
        largest = areas[labels[grid.cells_on(flow_limits[number].level)]].max()
        if ways[part] == 1 and areas[part] < largest and (part not in peopled or areas[part] <= _LOBBY):
            place = grid.layout.place_of(number)
            message = advised(
                tr(
                    'The landing of stair "{stair}" at {place} opens into {area:.0f m²} that the rest of its floor '
                    "cannot reach.",
                    stair=flow_limits[number].owner,
                    place=place,
                    area=areas[part],
                ),
                tr("Add the door that joins them, or move the landing."),
            )
            yield Finding("landing-cut-off", "warning", message, place, unconfirmed=True)


def _useless_stairs(as_drawn: Routes, occupied: np.ndarray) -> Iterator[Finding]:
    """A stair is of use if people can get onto it, and from it to a way out without going back the way they came."""
    grid, (links, numbers, signs) = as_drawn.grid, as_drawn.grid.crossed.T
    flow_limits, ends = grid.layout.flow_limits, Goal((*as_drawn.anywhere, *grid.layout.of_kind("refuge")))
    for number, level in enumerate(grid.layout.levels):
        if not level.is_stair:
            continue
        own = [n for n, each in enumerate(flow_limits) if each.twin and each.twin[0] == number]
        passable, goals = grid.passable(shut=own), np.flatnonzero(np.isin(grid.sink, ends.exits))
        to_exit = leads_to(grid, passable, goals)
        from_people = leads_to(grid, passable[grid.link, grid.back], occupied)
        before = {n: links[(numbers == n) & (signs > 0)] // 4 for n in own}
        entered = {n for n in own if from_people[before[n]].any()}
        left = {n for n in own if flow_limits[n].one_way <= 0 and to_exit[before[n]].any()}
        left |= {n for n in ends.exits if flow_limits[n].level == number}
        if not left:
            message = advised(
                tr('Stair "{stair}" leads to no exit, from any of its landings.', stair=level.name),
                tr("Add the exit or the door that is missing."),
            )
        elif not any(way_in != way_out for way_in in entered for way_out in left):
            message = advised(
                tr(
                    'Nobody can use stair "{stair}": it does not lead from a place where people are to one with an '
                    "exit.",
                    stair=level.name,
                ),
                tr("Check its landings, and that its floors have their people."),
            )
        else:
            continue
        yield Finding("stair-unusable", "warning", message, grid.layout.place_of(own[-1]))
