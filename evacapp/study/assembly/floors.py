"""From `[[floors]]` tables to floors: imported or typed, with the study's walls, seats and rooms added."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.building import Floor, Stair
from evacapp.findings import ErrorCollector, Finding, InputError, Place
from evacapp.importers import BuildingReader, ImportedBuilding, StoreySource, reader_for
from evacapp.importers.shapes import polygons
from evacapp.runtime.files import locate
from evacapp.study.assembly.alterations.plans import altered, renamed
from evacapp.study.assembly.anchors import apply_anchors
from evacapp.study.assembly.obstructions import DOORWAY_DEPTH, obstruct_doors, stated_solids
from evacapp.study.assembly.seats_and_rooms import with_rooms, with_seat_rows
from evacapp.study.schema.fields import area
from evacapp.study.schema.floors import FloorTable, place_shape
from evacapp.study.terms import term
from evacapp.text.advice import advised
from evacapp.text.message import tr


@dataclass
class BuiltFloors:
    """A floor and its findings for each `[[floors]]` table, with the stairs and elevations (m) of their files."""

    floors: dict[str, Floor] = field(default_factory=dict)
    findings: dict[str, list[Finding]] = field(default_factory=dict)
    stairs: list[Stair] = field(default_factory=list)
    elevations: dict[str, float] = field(default_factory=dict)


def build_floors(tables: tuple[FloorTable, ...], *, folder: Path) -> BuiltFloors:
    """Import or make one floor for each table, in the study's coordinates (m). Files are looked for from `folder`."""
    built = BuiltFloors(findings={table.name: [] for table in tables})
    sources: dict[BuildingReader, list[StoreySource]] = {}
    for table in (table for table in tables if table.walkable is None):
        path = locate(folder, table.drawing or "")
        sources.setdefault(reader_for(path), []).append(StoreySource(table.name, path, table.hints(), table.repeat))
    with ErrorCollector() as errors:
        for reader, own in sources.items():
            with errors.attempt():
                _add_imported(built, reader.read(own), {table.name for table in tables if table.confirmed})
        for table in (table for table in tables if table.walkable is not None or table.name in built.floors):
            with errors.attempt():
                built.floors[table.name], findings = _edited_floor(table, built.floors.get(table.name))
                built.findings[table.name] += findings
    built.floors = {table.name: built.floors[table.name] for table in tables}
    _leave_stairs_out(built, tables)
    return built


def _leave_stairs_out(built: BuiltFloors, tables: tuple[FloorTable, ...]) -> None:
    known = {stair.name for stair in built.stairs}
    for table, name in ((own, each) for own in tables for each in own.removed_stairs):
        built.stairs = [stair for stair in built.stairs if stair.name != name]
        if name in known:
            message = tr('Stair "{name}" of the model is left out by the study.', name=name)
            built.findings[table.name].append(Finding("stair-removed", "info", message, Place(table.name)))
        else:
            message = advised(
                tr(
                    'The study leaves out stair "{name}", but the model has no such stair, so none is left out.',
                    name=name,
                ),
                tr("Check the name in removed_stairs."),
            )
            built.findings[table.name].append(Finding("stair-not-removed", "warning", message, Place(table.name)))


def _add_imported(built: BuiltFloors, imported: ImportedBuilding, confirmed: set[str]) -> None:
    """A finding about the whole building goes to a floor that is not confirmed, as long as there is one."""
    floors = {floor.name: floor for floor in imported.building.floors}
    built.floors |= floors
    built.stairs += imported.building.stairs
    if imported.has_elevations:
        built.elevations |= {name: floor.elevation for name, floor in floors.items()}
    for finding in imported.findings:
        name = (finding.place or Place()).floor or ""
        built.findings[name if name in floors else min(floors, key=confirmed.__contains__)].append(finding)


def _edited_floor(table: FloorTable, imported: Floor | None) -> tuple[Floor, list[Finding]]:
    if imported is None:
        floor, findings = altered(typed_floor(table), table)
    else:
        floor, lost = apply_anchors(imported, table.anchors, turn=table.turn, shift=table.shift)
        floor, changes = altered(renamed(floor, table), table)
        floor, obstructed = obstruct_doors(floor, stated_solids(table))
        findings = [*lost, *changes, *obstructed]
    parts: dict[str, list[BaseGeometry]] = {}
    for room in table.rooms:
        parts.setdefault(room.name, []).append(area(room.area))
    for name in (name for name, areas in parts.items() if len(areas) > 1):
        message = advised(
            tr(
                'Several rooms on floor "{floor}" are named "{name}", and count as one room.',
                floor=table.name,
                name=name,
            ),
            tr("If they are separate rooms, give each its own name."),
        )
        findings.append(Finding("room-name-twice", "warning", message, Place(table.name)))
    zones = {name: areas[0] if len(areas) == 1 else shapely.union_all(areas) for name, areas in parts.items()}
    return with_rooms(with_seat_rows(floor, table.seat_rows), zones), [*findings, *_off_plan(table, floor)]


def _off_plan(table: FloorTable, floor: Floor) -> Iterator[Finding]:
    """Warn of each stated wall, doorway, obstacle or void that misses the floor."""
    shapes = {
        "walls": map(shapely.LineString, table.walls),
        "doorways": map(shapely.LineString, table.doorways),
        "obstacles": map(area, table.obstacles),
        "voids": map(place_shape, table.voids),
    }
    for key, each in shapes.items():
        for number, shape in enumerate(each, 1):
            if not (shape.dwithin(floor.outline, DOORWAY_DEPTH) or shape.dwithin(floor.walkable, DOORWAY_DEPTH)):
                place = Place(table.name, *shape.centroid.coords[0])
                message = advised(
                    tr(
                        "One of the stated {things}, at {place}, is off the plan and has no effect.",
                        place=place,
                        things=term(key),
                    ),
                    tr(
                        "Check the coordinates of entry {number} of {key}, which are in metres.", number=number, key=key
                    ),
                )
                yield Finding("edit-off-plan", "warning", message, place)


def typed_floor(table: FloorTable) -> Floor:
    """The floor of a table that has no drawing, with its walls, obstacles and voids."""
    outline = area(table.walkable or "")
    parts = polygons(outline - stated_solids(table))
    if not len(parts):
        message = tr(
            'floor "{name}": its obstacles and voids cover all of walkable. Check their coordinates.', name=table.name
        )
        raise InputError("floor-empty", message, Place(table.name))
    return Floor(name=table.name, walkable=shapely.union_all(parts), outline=outline)
