"""The prescriptive checks: how far it is out of each room, and whether each floor has enough exits."""

from dataclasses import dataclass

import numpy as np
import shapely

from evacapp.building import Building, Floor
from evacapp.grid.fields import distances
from evacapp.grid.subcells import CELL
from evacapp.models.case import Case

TITLES = {
    "ibc": "International Building Code 2018, chapter 10, without the allowance for sprinklers and a voice alarm",
    "nfpa": "NFPA 101, chapter 7",
    "adb": "Approved Document B volume 2 (2019), tables 2.2 and 2.3",
}
_TO_THE_CORNER = CELL * 0.5**0.5


@dataclass(frozen=True, eq=False)
class Travel:
    """The longest walk (m) from a room to a storey exit, and its line on that floor. `None` where there is no way."""

    floor: str
    room: str
    metres: float | None
    line: shapely.LineString


@dataclass(frozen=True)
class FloorExits:
    """A floor's ways out, against a code if one is named. Flows are people a second, and capacities people."""

    floor: str
    people: int
    exits: int
    width: float
    flow_without_largest: float
    needed: int | None = None
    capacity: int | None = None
    capacity_without_largest: int | None = None
    passed: bool | None = None


def travel_distances(case: Case) -> tuple[Travel, ...]:
    """A storey exit is a final exit or the door of a protected stair. Furniture that is an obstacle is walked round."""
    grid, passable = case.grid, case.grid.passable(shut=case.routes.closed)
    safe = np.array([meter.safe and meter.kind != "refuge" for meter in grid.layout.meters])
    links, meters, signs = grid.crossed.T
    beyond = grid.link.ravel()[
        links[safe[meters] & passable.ravel()[links] & ((signs > 0) | (grid.sink[grid.link.ravel()[links]] >= 0))]
    ]
    field = distances(grid, passable, beyond, np.where(grid.sink[beyond] >= 0, -grid.past[beyond], -0.5))
    around = np.where(passable, field[grid.link], np.inf)
    onward = np.where(around.min(axis=1) < field, grid.link[np.arange(len(grid)), around.argmin(axis=1)], -1)
    with_rooms = {zone.floor for zone in case.site.zones}
    found, lines = [], dict[object, shapely.LineString]()
    for zone in case.site.zones:
        if len(zone.cells) and (zone.kind == "room" or (zone.kind == "floor" and zone.name not in with_rooms)):
            path = [zone.cells[np.nan_to_num(field[zone.cells], posinf=-1).argmax()]]
            while onward[path[-1]] >= 0 and grid.level[onward[path[-1]]] == grid.level[path[0]]:
                path.append(onward[path[-1]])
            metres = float(field[path[0]] * CELL + _TO_THE_CORNER) if np.isfinite(field[path[0]]) else None
            if (key := grid.xy[path].tobytes()) not in lines:
                lines[key] = _taut(grid.xy[path], grid.layout.levels[grid.level[path[0]]].walkable)
            found.append(
                Travel(zone.floor or zone.name, zone.name if zone.floor else "the whole floor", metres, lines[key])
            )
    return tuple(found)


def _taut(points: np.ndarray, walkable: shapely.Geometry) -> shapely.LineString:
    """A path with its needless bends taken out."""
    shapely.prepare(walkable)
    kept = [0]
    while (at := kept[-1]) < len(points) - 1:
        later = points[at + 1 : at + 80]
        seen = shapely.covers(
            walkable, shapely.linestrings(np.stack([np.broadcast_to(points[at], later.shape), later], 1))
        )
        kept.append(at + 1 + np.flatnonzero(seen).max(initial=0))
    return shapely.LineString(points[kept if len(kept) > 1 else kept * 2])


def floor_exits(case: Case) -> tuple[FloorExits, ...]:
    grid, code, people = case.grid, case.study.checks.code, np.zeros(len(case.grid.layout.levels))
    for cohort in case.population.cohorts:
        np.add.at(people, grid.level[cohort.cells], cohort.count / len(cohort.cells))
    found = []
    for level, floor in enumerate(case.building.floors):
        stairs, count = _stairs_out(case.building, floor), round(people[level])
        ways = [
            (meter, stairs.get(meter.owner))
            for n, meter in enumerate(grid.layout.meters)
            if meter.level == level and n not in case.routes.closed and (meter.kind == "exit" or meter.owner in stairs)
        ]
        flows = sorted(meter.capacity for meter, _ in ways)
        verdict = _by_code(code, count, [(meter.width, stair) for meter, stair in ways]) if code else ()
        if count:
            found.append(
                FloorExits(floor.name, count, len(ways), sum(m.width for m, _ in ways), sum(flows[:-1]), *verdict)
            )
    return tuple(found)


def _stairs_out(building: Building, floor: Floor) -> dict[str, float]:
    """The widths of the stairs that lead from a floor to an exit elsewhere."""
    return {
        stair.name: stair.width
        for stair in building.stairs
        if stair.exit_width
        or len(stair.landings) == 1
        or any(at.floor != floor.name and building.floor(at.floor).exits for at in stair.landings)
    }


def _by_code(code: str, people: int, ways: list[tuple[float, float | None]]) -> tuple[int, int, int, bool]:
    """The exits needed, their capacity with and without the largest, and whether these are enough."""
    if code == "adb":
        needed = 1 + (people > 60) + (people > 600)
        each = [max(220, w / 0.005) if w >= 1.05 else 110 if w >= 0.85 else 60 * (w >= 0.75) for w, _ in ways]
    else:
        needed, level = 1 + (people > 49) + (people > 500) + (people > 1000), 0.0051 if code == "ibc" else 0.005
        each = [min(w / level, (stair or np.inf) / 0.0076) * (w >= 0.81) for w, stair in ways]
    held = sorted(int(capacity + 1e-6) for capacity in each)
    whole, rest = sum(held), sum(held[:-1])
    enough = whole >= people and (needed == 1 or rest >= people * (1 if code == "adb" else 0.5))
    return needed, whole, rest, enough and sum(map(bool, held)) >= needed
