"""The tables of a building's stairs, slopes, platforms and raked seats."""

import math
from collections.abc import Iterator

from evacapp.building import Building, Slope, Stair
from evacapp.building.heights import seat_elevations, slope_rise
from evacapp.building.stairs.stairway import Stairway
from evacapp.grid.stair_levels import discharge_of
from evacapp.report.document.blocks import Table
from evacapp.report.figures.plans import distinct_floors
from evacapp.report.figures.stair_plans import places_of
from evacapp.report.sections.inputs.stations import belt_name, belt_remarks
from evacapp.report.wording import UNKNOWN, Number, from_to, number
from evacapp.study.schema.study import Study
from evacapp.text.message import joined, tr
from evacapp.text.units import with_unit

_SHAPES = {
    "straight": tr("straight"),
    "L": tr("L-shaped"),
    "dog-leg": tr("dog-leg"),
    "open-well": tr("open-well"),
    "scissor": tr("scissor"),
    "winding": tr("winding"),
    "spiral": tr("spiral"),
}


def within_floors(building: Building, study: Study) -> Iterator[Table]:
    """A table of each kind of thing that has a height within a floor. Those with no rows are not printed."""
    yield from (_slopes(building), _platforms(building, study), _seats(building))


def _steps(flight: Stair | Slope) -> str:
    sizes = (number(1000 * size, 0) for size in (flight.riser, flight.tread))
    return joined(sizes, " / ") if flight.kind == "steps" else tr("ramp")


def stairs_table(building: Building) -> Table:
    """The stairs, ramps and escalators between floors."""
    rows, ways = [], {way.stair.name: way for way in places_of(building).stairways}
    for stair in building.stairs:
        way = ways.get(stair.name)
        remarks = [
            belt_remarks(stair),
            tr("protected") if stair.protected else "",
            tr("stated flow of {flow:g people/s}", flow=stair.max_flow) if stair.max_flow else "",
            tr("holds at most {density:g people/m²}", density=stair.storage_density) if stair.storage_density else "",
            tr("a floor gets {share:g} % at a merge", share=100 * stair.floor_share) if way and way.stops[2:] else "",
        ]
        shape = _SHAPES.get(stair.shape, tr("as drawn")) if stair.path else tr("assumed") if way else UNKNOWN
        widths = sorted({part.width for part in way.parts if part.is_flight}) if way and stair.path else []
        width = from_to(number(min(widths, default=stair.width), 2), number(max(widths, default=stair.width), 2))
        serves, discharge = _served(building, stair), _discharge(building, way)
        rows.append(
            (stair.name, belt_name(stair) or shape, serves, width, _steps(stair), discharge, joined(remarks, "; "))
        )
    header = (
        tr("Name"),
        tr("Shape"),
        tr("Serves"),
        with_unit(tr("Width"), "m", fine=True),
        with_unit(tr("Riser / tread"), "mm"),
        tr("Discharges"),
        tr("Remarks"),
    )
    return Table(
        tr("Stairs and ramps between floors"), header, rows, "lllrrll", tr("Ground level is at {level:g m}.", level=0)
    )


def _served(building: Building, stair: Stair) -> str:
    """Long runs of floors are given by their ends, so a floor that the stair misses shows."""
    served, runs = {at.floor for at in stair.landings}, list[list[str]]([[]])
    for floor in building.floors:
        if floor.name in served:
            runs[-1].append(floor.name)
        elif runs[-1]:
            runs.append([])
    return joined((name for run in runs for name in (run if len(run) < 5 else [from_to(run[0], run[-1])])), ", ")


def _discharge(building: Building, way: Stairway | None) -> str:
    if way is None:
        return tr("not modelled: its door counts as an exit")
    stop = way.exit or discharge_of(building, way)
    elevation = number(stop.elevation, 2, unit="m")
    if stop.landing:
        return tr("onto {floor}, at {elevation}", floor=stop.landing.floor, elevation=elevation)
    return tr("by its own exit, {width:g m} wide, at {elevation}", width=way.stair.exit_width, elevation=elevation)


def _slopes(building: Building) -> Table:
    rows = []
    for floor, slope in ((each, slope) for each in building.floors for slope in each.slopes):
        heights = tr("not stated"), UNKNOWN, UNKNOWN
        if slope.uphill:
            foot, rise = floor.elevation + slope.base, slope_rise(slope)
            angle = round(math.degrees(math.atan2(*slope.uphill[::-1]))) % 360
            levels = from_to(number(round(foot, 2) + 0.0, 2), number(round(foot + rise, 2) + 0.0, 2))
            heights = tr("{angle}°", angle=angle), number(rise, 2), levels
        rows.append(
            (slope.name, floor.name, _steps(slope), tr("1 in {run:.1f}", run=slope.tread / slope.riser), *heights)
        )
    header = (
        tr("Name"),
        tr("Floor"),
        with_unit(tr("Riser / tread"), "mm"),
        tr("Gradient"),
        tr("Uphill"),
        with_unit(tr("Rise"), "m"),
        with_unit(tr("Level"), "m"),
    )
    note = tr("Uphill is an angle on the plan: 0° is to the right, and 90° up the page.")
    return Table(tr("Stepped aisles and ramps within floors"), header, rows, "llrrrrr", note)


def _platforms(building: Building, study: Study) -> Table:
    rows = []
    for platform in study.platforms:
        floors = [floor for floor in building.floors if platform.floor in (floor.name, None)]
        level = floors[0].elevation + platform.height if floors else None
        rows.append((platform.name, platform.floor or floors[0].name, number(platform.height, 2), number(level, 2)))
    return Table(
        tr("Platforms"),
        (tr("Name"), tr("Floor"), with_unit(tr("Above its floor"), "m"), with_unit(tr("Level"), "m")),
        rows,
        "llrr",
    )


def _seats(building: Building) -> Table:
    rows = []
    for storeys in distinct_floors(building):
        floor = building.floors[storeys.levels[0]]
        heights = seat_elevations(floor).round(2) + 0.0
        if (abs(heights - floor.elevation) > 0.01).any():
            rows.append((floor.name, Number(len(heights)), number(heights.min(), 2), number(heights.max(), 2)))
    header = tr("Floor"), tr("Seats"), with_unit(tr("Lowest level"), "m"), with_unit(tr("Highest level"), "m")
    return Table(tr("Raked seats, by the floor in front of them"), header, rows, "lrrr")
