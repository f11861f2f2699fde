"""A building's section as text, with the people on the routes that they set out on."""

import itertools
from collections.abc import Sequence

import numpy as np

from evacapp.cli.terminal import print_table, say
from evacapp.report.document.figures import Section, SectionExit, SectionFloor, SectionStair
from evacapp.report.figures.building_section import has_heights, section_of
from evacapp.report.wording import Number, from_to, number
from evacapp.results.assessment import PassageUse
from evacapp.scenario.case import Case
from evacapp.text.message import figure, joined, tr
from evacapp.text.units import converted, shown_title, with_unit

_MOST_NAMED = 4
"""With more stairs than this, their columns are numbered."""
_SAME_ROW = 0.15


def planned_use(case: Case) -> list[PassageUse]:
    """Each passage, with how many people have it on the route that they set out on."""
    layout, (links, numbers, signs) = case.grid.layout, case.grid.crossed.T
    people = np.zeros(len(layout.flow_limits))
    for goal in range(len(case.routes.goals)):
        people += np.abs(np.bincount(numbers, signs * case.link_flows(0, goal)[links], len(people)))
    return [
        PassageUse(
            each.name,
            each.kind,
            layout.place_of(n),
            each.width,
            float(case.routes.capacities[n]),
            n in case.routes.closed,
            float(people[n]),
            first=None,
            last=None,
        )
        for n, each in enumerate(layout.flow_limits)
        if each.name
    ]


def print_section(case: Case) -> None:
    """Print a row for each elevation and a column for each stair, if the building has stairs or heights."""
    if not has_heights(case.building):
        return
    section = section_of(case.building, planned_use(case))
    stairs, is_named = section.stairs, len(section.stairs) <= _MOST_NAMED
    names = [stair.name if is_named else figure(n) for n, stair in enumerate(stairs, 1)]
    rows = _rows(section)
    if stairs:
        rows.append(["", tr("people"), *(tr("closed") if s.closed else figure(s.people, ",") for s in stairs), ""])
    say(tr('Section in scenario "{name}", with people on the routes that they set out on:', name=case.scenario.name))
    header = shown_title(with_unit(tr("level"), "m")), tr("floor"), *names, tr("exits")
    print_table(header, rows, left=len(stairs) + 3)
    if not is_named:
        say(joined((tr("{number}: {name}", number=n, name=s.name) for n, s in enumerate(stairs, 1)), "; "))
    if stairs:
        say(tr("On a stair, o is a way onto a floor, > its own exit, x a closed door, and : a floor that it passes."))
    say("")


def _rows(section: Section) -> list[list[str]]:
    """From the top down. Between two elevations is a row with the people on each storey that begins above it."""
    elevations = {0.0, *(floor.elevation for floor in section.floors), *(way.elevation for way in section.exits)}
    elevations |= {door.elevation for stair in section.stairs for door in stair.doors}
    levels: list[float] = []
    for elevation in sorted(elevations, reverse=True):
        if not levels or levels[-1] - elevation > _SAME_ROW:
            levels.append(elevation)
    rows = []
    for level, below in itertools.zip_longest(levels, levels[1:]):
        floors = [_floor_name(floor) for floor in section.floors if _is_at(floor.elevation, level)]
        doors = (door for stair in section.stairs for door in stair.doors if _is_at(door.elevation, level))
        floors = floors or list(dict.fromkeys(tr("({floor})", floor=door.floor) for door in doors if door.floor))
        exits = [_exit_words(way) for way in section.exits if _is_at(way.elevation, level)]
        onward = [_storey(stair, level) for stair in section.stairs]
        height = tr("{level} ground", level=number(0.0, 2)) if _is_at(0, level) else number(converted(level, "m"), 2)
        for n, (floor, way) in enumerate(itertools.zip_longest(floors or [""], exits, fillvalue="")):
            marks = [each[:1] for each in onward] if n else [_mark(stair, level) for stair in section.stairs]
            rows.append(["" if n else height, floor, *marks, way])
        if below is not None and any(onward):
            rows.append(["", "", *onward, ""])
    return rows


def _is_at(elevation: float, level: float) -> bool:
    return 0 <= level - elevation <= _SAME_ROW


def _floor_name(floor: SectionFloor) -> str:
    low, high = floor.span
    heights = from_to(Number(low, ",.2f (m)"), number(high, 2, unit="m"))
    return tr("{floor} ({heights})", floor=floor.name, heights=heights) if high - low > 0.01 else floor.name


def _exit_words(way: SectionExit) -> str:
    name = tr("{name} (refuge)", name=way.name) if way.is_refuge else way.name
    return tr("{name}: closed", name=name) if way.closed else tr("{name}: {people:,}", name=name, people=way.people)


def _mark(stair: SectionStair, level: float) -> str:
    doors = [door for door in stair.doors if _is_at(door.elevation, level)]
    marks: Sequence[str] = sorted(("x" if d.closed else "o" if d.floor else ">" for d in doors), reverse=True)
    return "".join(marks) or (":" if any(_is_at(z, level) for z in stair.passed) else _storey(stair, level)[:1])


def _storey(stair: SectionStair, level: float) -> str:
    """The stair just below an elevation."""
    if not stair.doors[0].elevation < level - _SAME_ROW < stair.doors[-1].elevation:
        return ""
    people = [people for _, high, people in stair.storeys if _is_at(high, level) and not stair.closed]
    return joined(["|", *(figure(count, ",") for count in people[-1:])])
