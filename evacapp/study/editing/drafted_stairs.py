"""From the stairs that were recognised in drawings to `[[stairs]]` tables that are known to fit their floors."""

import contextlib
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import shapely
from pydantic import ValidationError
from shapely.errors import GEOSException

from evacapp.building import Door, Floor, Stair
from evacapp.building.heights import NEAR_GROUND
from evacapp.building.openings import against_wall
from evacapp.findings import Finding, InputError, Place
from evacapp.importers.recognition.stairs.joining import RecognisedStair
from evacapp.importers.shapes import polygons
from evacapp.study.assembly.edited_floors import EditedFloors, copy_names
from evacapp.study.assembly.stairs.landings import fit_stair
from evacapp.study.assembly.stairs.placing import place_stair
from evacapp.study.schema.floors import FloorTable
from evacapp.study.schema.passages import StairTable
from evacapp.study.schema.study import Study
from evacapp.text.advice import advised
from evacapp.text.message import tr
from evacapp.text.wording import listed, look_at, point_text

_OFFCUTS = 25.0
"""A stair may leave this much (m²) of its own well cut off from each floor."""
_HALF_A_PASSAGE = 0.24
_MOST_EDGES = 4
_REFUSALS = InputError, ValidationError, GEOSException


@dataclass(frozen=True)
class DraftedStair:
    """A recognised stair, with the keys of its table if one fits, and the stair that those give."""

    recognised: RecognisedStair
    keys: dict[str, Any] | None = None
    built: Stair | None = None

    def as_json(self) -> dict[str, Any]:
        """Its entry in `evacapp import --json`."""
        found = self.recognised
        point = [round(at, 3) for at in found.point]
        return {
            "name": found.name,
            "floors": list(found.floors),
            "point": point,
            "width": found.width,
            "joined": self.built is not None and (len(self.built.landings) > 1 or bool(self.built.discharge)),
        }


def draft_stairs(
    stairs: Sequence[RecognisedStair], floors: Sequence[Floor], tables: Sequence[FloorTable]
) -> list[DraftedStair]:
    """Give each stair the truest table that fits. An only floor with no exit has its stairs for exits.

    The tables are tried together as the study will lay them. One that fails there gives way to a simpler one, or none.
    """
    site, refused = _site(floors, tables), list[dict[str, Any]]()
    wanted = [len(stair.floors) > 1 or (len(floors) == 1 and not floors[0].exits) for stair in stairs]
    drafted, sites = list[DraftedStair](), [site]
    while True:
        for stair, is_wanted in list(zip(stairs, wanted, strict=True))[len(drafted) :]:
            readings = (keys for keys in _readings(sites[-1], stair) if keys not in refused) if is_wanted else ()
            chosen, so_far = _least_harmful(sites[-1], stair, readings)
            drafted.append(chosen)
            sites.append(so_far)
        if (misfit := _misfit(site, [stair.keys for stair in drafted if stair.keys])) is None:
            return [_on_lowest_copies(stair, tables) for stair in drafted]
        refused.append(misfit)
        kept = [stair.keys for stair in drafted].index(misfit)
        del drafted[kept:], sites[kept + 1 :]


def _site(floors: Sequence[Floor], tables: Sequence[FloorTable]) -> EditedFloors:
    """The floors as the study will stack them, with every copy of a repeated one."""
    site = EditedFloors(Study(floors=tuple(tables)), {}, [])
    for floor, table in zip(floors, tables, strict=True):
        exits = tuple(replace(door, line=against_wall(door.line, floor.walkable)) for door in floor.exits)
        for number, name in enumerate(copy_names(table)):
            site.put(replace(floor, name=name, exits=exits, elevation=floor.elevation + number * (table.height or 0)))
    return site


def _copy_of(site: EditedFloors) -> EditedFloors:
    landings = defaultdict(list, {name: list(doors) for name, doors in site.landings.items()})
    return replace(site, floors=dict(site.floors), findings=[], landings=landings)


def _least_harmful(
    site: EditedFloors, stair: RecognisedStair, readings: Iterable[dict[str, Any]]
) -> tuple[DraftedStair, EditedFloors]:
    """The first reading that fits, unless a later one cuts off far less; and the floors as it leaves them."""
    best, least = (DraftedStair(stair), site), math.inf
    for keys in readings:
        trial = _copy_of(site)
        with contextlib.suppress(*_REFUSALS):
            table = StairTable.model_validate(keys)
            built = fit_stair(trial, table, place_stair(trial, table))
            harm = sum(_cut_off(before, trial, built) for before in site.floors.values())
            allowed = _OFFCUTS * len(built.landings)
            if harm < least - allowed:
                best, least = (DraftedStair(stair, keys, built), trial), harm
            if least < allowed:
                break
    return best


def _misfit(site: EditedFloors, stated: list[dict[str, Any]]) -> dict[str, Any] | None:
    """The first table that fails when every footprint is cut out before any landing is fitted, as in a study."""
    site, paths, stairs = _copy_of(site), [], []
    for keys in stated:
        try:
            paths.append(place_stair(site, StairTable.model_validate(keys)))
        except _REFUSALS:
            return keys
    for keys, path in zip(stated, paths, strict=True):
        try:
            stairs.append(fit_stair(site, StairTable.model_validate(keys), path))
        except _REFUSALS:
            return keys
    for keys, stair in zip(stated, stairs, strict=True):
        if not all(_is_clear(landing.door, site.floors[landing.floor]) for landing in stair.landings):
            return keys
    return None


def _is_clear(door: Door, floor: Floor) -> bool:
    """Whether there is room to stand before a door, and to cross its line clear of every wall."""
    near = floor.walkable & door.line.buffer(1)
    if not near.buffer(-_HALF_A_PASSAGE).intersects(door.line.buffer(_HALF_A_PASSAGE + 0.1, cap_style="flat")):
        return False
    walls = near.boundary - door.line.buffer(0.005, cap_style="flat")
    return bool(((near & door.line.buffer(0.05, cap_style="flat")) - walls.buffer(_HALF_A_PASSAGE)).area > 0.002)


def _on_lowest_copies(stair: DraftedStair, tables: Sequence[FloorTable]) -> DraftedStair:
    """A draft shows a repeated floor once, under its own name, so its stairs have one landing there."""
    if stair.built is None:
        return stair
    names = {copy_names(table)[0]: table.name for table in tables}
    landings = tuple(replace(at, floor=names[at.floor]) for at in stair.built.landings if at.floor in names)
    return replace(stair, built=replace(stair.built, landings=landings))


def _readings(site: EditedFloors, stair: RecognisedStair) -> Iterator[dict[str, Any]]:
    """Its true flights, with its well and without; and then only its doors, with a shape that is assumed.

    Each floor gets the likeliest door that fits it, and one that no door fits gets none.
    """
    common: dict[str, Any] = {"name": stair.name, "guessed": True, "width": stair.width}
    floors = list(stair.floors)
    if _ends_outdoors(site, stair):
        common |= {"exit_width": stair.width, "discharge": floors.pop(0)}
    if stair.path and stair.steps:
        path = [list(point) for point in stair.path]
        for point, before in zip(path[::-1], [*(p[3] for p in stair.path[-2::-1]), stair.width], strict=True):
            del point[3 : 4 if point[3] == before else 3]
        true = common | {"riser": stair.steps[0], "tread": stair.steps[1], "floors": floors}
        true |= {"open_landings": True} if len(stair.levels) > 2 else {}
        true |= {"path_levels": list(stair.levels), "path": path}
        yield from [true | {"area": _area_text(stair.well)}] if stair.well else ()
        yield true
    assumed = common | {"area": _area_text(stair.footprint)}
    landings = [found for floor in floors if (found := _best_landing(site, stair, floor, assumed))]
    if len(landings) >= min(len(floors), 2):
        yield assumed | {"landings": landings}


def _ends_outdoors(site: EditedFloors, stair: RecognisedStair) -> bool:
    """Whether a stair comes down to the ground outside the walls of its lowest floor, and in no courtyard of it."""
    lowest = site.floors.get(stair.floors[0])
    if lowest is None or len(stair.floors) < 2 or not lowest.exits or abs(lowest.elevation) > NEAR_GROUND:
        return False
    built = shapely.union_all(shapely.polygons(shapely.get_exterior_ring(polygons(lowest.outline))))
    is_seen = stair.floors[0] not in stair.unseen and not built.is_empty
    return is_seen and bool((stair.footprint & built).area < 0.1 * stair.footprint.area)


def _best_landing(
    site: EditedFloors, stair: RecognisedStair, floor: str, keys: dict[str, Any]
) -> dict[str, Any] | None:
    """The landing at which one floor can best step onto a stair with these `keys`, if any fits."""
    landings = ({"floor": floor, "line": [list(end) for end in line]} for line in stair.edges[floor][:_MOST_EDGES])
    chosen = _least_harmful(site, stair, (keys | {"landings": [landing]} for landing in landings))[0].keys
    return chosen["landings"][0] if chosen else None


def _area_text(shape: shapely.Geometry) -> str:
    tidy = shapely.set_precision(shape.simplify(0.01), 0.01)
    return str(shapely.to_wkt(shapely.union_all(polygons(tidy)), rounding_precision=2))


def _cut_off(before: Floor, site: EditedFloors, stair: Stair) -> float:
    """The floor (m²) that a stair cuts off from the rest; infinite if it opens into a nook, or blocks an exit."""
    after = site.floors[before.name]
    if after.walkable is before.walkable:
        return 0.0
    pieces = polygons(after.walkable)
    for landing in (landing for landing in stair.landings if landing.floor == before.name):
        reached = pieces[shapely.dwithin(pieces, landing.door.line, 0.02)]
        has_door = any(shapely.dwithin(reached, door.line, 0.02).any() for door in (*after.doors, *after.exits))
        if shapely.area(reached).max(initial=0) < _OFFCUTS and not has_door:
            return math.inf
    if not all(after.walkable.dwithin(door.line.centroid, 0.02) for door in after.exits):
        return math.inf
    if any(
        not _is_clear(door, after) and _is_clear(door, before) for door in (*after.exits, *site.landings[after.name])
    ):
        return math.inf
    middles = shapely.point_on_surface(pieces)
    parts = (shapely.area(pieces[shapely.intersects(whole, middles)]) for whole in polygons(before.walkable))
    return float(sum(areas.sum() - areas.max(initial=0) for areas in parts))


def stair_findings(stairs: Sequence[DraftedStair], floors: Sequence[Floor]) -> Iterator[Finding]:
    """What was guessed of each stair, which ones lead nowhere, and which floors no stair serves."""
    for stair in stairs:
        found = stair.recognised
        place = Place(found.floors[0], *found.point)
        if stair.built is None:
            continue
        values = {"name": found.name, "width": found.width, "at": point_text(found.point)}
        served = [landing.floor for landing in stair.built.landings]
        if stair.built.discharge:
            message = advised(
                tr(
                    '"{name}" ({width:.2f m}) is taken for an outside stair from {floors}, and its foot for a way out.',
                    floors=listed(served, most=8),
                    **values,
                ),
                tr("Check that, and its width, at {at}.", **values),
            )
        elif len(served) == 1:
            message = advised(
                tr('"{name}" ({width:.2f m}) is taken for a stair, and for a way out.', **values),
                tr("It is at {at}.", **values),
            )
        elif not stair.built.path:
            message = advised(
                tr(
                    '"{name}" ({width:.2f m}) is taken to join {floors}. Its flights could not be followed, so its '
                    "shape is assumed.",
                    floors=listed(served, most=8),
                    **values,
                ),
                tr("Check its width and landings, at {at}.", **values),
            )
        elif found.is_direction_sure:
            message = advised(
                tr('"{name}" ({width:.2f m}) is taken to join {floors}.', floors=listed(served, most=8), **values),
                tr("Check its width at {at}, and whether it is protected.", **values),
            )
        else:
            message = advised(
                tr(
                    '"{name}" ({width:.2f m}) is taken to join {floors}, but nothing shows which end is its foot.',
                    floors=listed(served, most=8),
                    **values,
                ),
                tr("Check its path, at {at}.", **values),
            )
        yield Finding("stair-guessed", "warning", message, place, unconfirmed=True)
        for name in (name for name in found.unseen if name in served):
            message = advised(
                tr(
                    '"{name}" was not found on the plan of "{floor}", but is taken to reach it.',
                    name=found.name,
                    floor=name,
                ),
                tr("Check that, at {at}.", at=values["at"]),
            )
            yield Finding("stair-assumed", "warning", message, Place(name, *found.point), unconfirmed=True)
    led_out = _led_out(stairs, floors)
    joined = {at.floor for stair in stairs if stair.built for at in stair.built.landings}
    for floor in floors:
        if points := [s.recognised.point for s in stairs if not s.built and s.recognised.floors[0] == floor.name]:
            message = advised(
                tr("Stairs are drawn that could not be joined to another storey, and they are level floor."),
                look_at(points),
                tr("If people use one, state it under [[stairs]]."),
            )
            yield Finding(
                "stairs-unjoined", "warning", message, Place(floor.name, *points[0]), {"points": points}, True
            )
        if joined and floor.exits and abs(floor.elevation) > NEAR_GROUND:
            points = [door.line.centroid.coords[0] for door in floor.exits]
            message = advised(
                tr('Floor "{floor}" is not at ground level, yet has doors that are taken for exits.', floor=floor.name),
                look_at(points),
                tr("Reject any that open onto a balcony, a light well or a drop."),
            )
            yield Finding("exit-upstairs", "warning", message, Place(floor.name, *points[0]), {"points": points}, True)
        if len(floors) > 1 and floor.name not in joined and not floor.exits:
            message = advised(
                tr('No stair was found for "{floor}", and it has no exit.', floor=floor.name), tr("Add its [[stairs]].")
            )
            yield Finding("no-stair", "warning", message, Place(floor.name), unconfirmed=True)
        elif led_out and floor.name not in led_out:
            message = advised(
                tr('The stairs of "{floor}" lead to no floor with an exit.', floor=floor.name),
                tr("Add the missing [[stairs]]."),
            )
            yield Finding("no-stair", "warning", message, Place(floor.name), unconfirmed=True)


def _led_out(stairs: Sequence[DraftedStair], floors: Sequence[Floor]) -> set[str]:
    """The names of the floors that have an exit, or stairs that lead to one."""
    reached = {floor.name for floor in floors if floor.exits}
    joins = [{landing.floor for landing in stair.built.landings} for stair in stairs if stair.built]
    reached |= {at.floor for stair in stairs if stair.built and stair.built.discharge for at in stair.built.landings}
    for _ in joins:
        reached = reached.union(*(served for served in joins if served & reached))
    return reached
