"""From a study to its building: the floors as imported, with the engineer's edits laid over them."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace

import shapely

from evacapp.building import Absorber, Building, Door, Floor, Stair
from evacapp.building.openings import against_wall
from evacapp.building.stairs.assumed import USUAL_STOREY
from evacapp.findings import ErrorCollector, Finding, InputError, Place
from evacapp.study.assembly.door_placement import (
    SINGULAR,
)
from evacapp.study.assembly.doors import edit_door, wall_up_former_place
from evacapp.study.assembly.draft_findings import with_draft_findings
from evacapp.study.assembly.edited_floors import MOST_FLOORS, EditedFloors, copy_names, floor_names
from evacapp.study.assembly.exit_warnings import exit_warnings
from evacapp.study.assembly.floors import BuiltFloors, build_floors
from evacapp.study.assembly.flow_warnings import flow_warnings
from evacapp.study.assembly.lifts import fit_lift
from evacapp.study.assembly.obstructions import stated_solids
from evacapp.study.assembly.slopes import add_platform, add_slope, settle_heights
from evacapp.study.assembly.stairs.landings import as_stair_table, fit_stair
from evacapp.study.assembly.stairs.modelled import fit_modelled_stair, refuse_unknown_stair
from evacapp.study.assembly.stairs.placing import place_stair
from evacapp.study.io.checksums import without_lapsed_checks
from evacapp.study.schema.fields import area
from evacapp.study.schema.floors import FloorTable
from evacapp.study.schema.passages import AbsorberTable, StairTable
from evacapp.study.schema.study import Study
from evacapp.text.advice import advised
from evacapp.text.message import tr
from evacapp.text.wording import listed

__all__ = ["assemble", "floor_names", "with_unique_names"]


def assemble(study: Study) -> tuple[Building, list[Finding]]:
    """The building of a study, and what was guessed on the way to it."""
    study, lapsed = without_lapsed_checks(study)
    built = _built_floors(study)
    stated = {table.name: table for table in study.stairs if not table.is_amendment}
    imported = [stair for stair in built.stairs if stair.name not in stated]
    site = _stack_floors(
        study, built, [*(as_stair_table(each) for each in imported if not each.path), *stated.values()]
    )
    modelled = [stair for stair in imported if stair.path]
    stairs, lifts = [], []
    with ErrorCollector() as errors:
        for amendment in study.stairs:
            with errors.attempt():
                refuse_unknown_stair(amendment, [each.name for each in modelled])
        for kind in SINGULAR:  # First, since a door may have been moved to where another was.
            for table in getattr(study, kind):
                with suppress(InputError):  # The next step tells of an unknown floor.
                    wall_up_former_place(site, table)
        for kind in SINGULAR:
            for table in getattr(study, kind):
                with errors.attempt():
                    edit_door(site, kind, table)
        for slope in study.slopes:
            with errors.attempt():
                add_slope(site, slope)
        for platform in study.platforms:
            with errors.attempt():
                add_platform(site, platform)
        settle_heights(site)
        for absorber in study.absorbers:
            with errors.attempt():
                _add_absorber(site, absorber)
        paths = {}
        for stair in site.stairs:  # Every footprint is cut out of the floors before any landing is fitted to them.
            with errors.attempt():
                paths[stair.name] = place_stair(site, stair)
        for own in modelled:
            with errors.attempt():
                stairs.append(fit_modelled_stair(site, own, built.elevations))
        for stair in (stair for stair in site.stairs if stair.name in paths):
            with errors.attempt():
                stairs.append(fit_stair(site, stair, paths[stair.name]))
        for lift in study.lifts:
            with errors.attempt():
                lifts.append(fit_lift(site, lift))
    findings = [finding for finding in site.findings if not _is_described(finding, site, stairs)]
    findings += _guessed_stairs(study)
    findings += exit_warnings(list(site.floors.values()), site.stated)
    building = Building(with_unique_names(list(site.floors.values()), tuple(stairs)), tuple(stairs), tuple(lifts))
    return building, with_draft_findings(study, [*lapsed, *findings, *flow_warnings(building)])


def _add_absorber(site: EditedFloors, table: AbsorberTable) -> None:
    for floor in site.each(table.floor, tr('absorber "{name}"', name=table.name)):
        absorber = Absorber(table.name, tuple(map(shapely.LineString, table.lines)), area(table.emitter))
        site.put(replace(floor, absorbers=(*floor.absorbers, absorber)))


def _is_described(finding: Finding, site: EditedFloors, stairs: list[Stair]) -> bool:
    """Whether a finding tells of drawn stairs that are no longer level floor, or of doors that belong to stairs."""
    if finding.code not in ("stairs-drawn", "exits-possible", "outer-doors-shut") or finding.place is None:
        return False
    floor, points = next(site.each(finding.place.floor, tr("a finding"))), shapely.points(finding.values["points"])
    if finding.code != "stairs-drawn":
        ways = [door.line for door in site.landings[floor.name]]
        for stair in (stair for stair in stairs if stair.path and stair.discharge == floor.name and stair.exit_width):
            ways.append(shapely.LineString([point[:2] for point in stair.path]).buffer(stair.width))
        return bool(shapely.dwithin(shapely.GeometryCollection(ways), points, 0.6).all())
    described = [slope.area for slope in floor.slopes]
    for stair in (stair for stair in stairs if stair.path and any(at.floor == floor.name for at in stair.landings)):
        described.append(shapely.MultiPoint([point[:2] for point in stair.path]).convex_hull.buffer(stair.width))
    return not shapely.intersects(floor.walkable - shapely.union_all([shapely.Polygon(), *described]), points).any()


def _guessed_stairs(study: Study) -> list[Finding]:
    if not (names := [table.name for table in study.stairs if table.guessed]):
        return []
    message = advised(
        tr(
            "These stairs were recognised in the drawings, and the storeys' heights guessed from them: {names}.",
            names=listed(names, most=12),
        ),
        tr("Check each, and remove its guessed = true."),
    )
    return [Finding("stair-guessed", "warning", message, values={"stairs": names}, unconfirmed=True)]


def _built_floors(study: Study) -> BuiltFloors:
    names = [name for table in study.floors for name in copy_names(table)]
    if len(names) > MOST_FLOORS:
        raise InputError(
            "too-many-floors",
            tr("the study has {number} floors, and the limit is {limit}.", number=len(names), limit=MOST_FLOORS),
        )
    if twice := [name for name, count in Counter(names).items() if count > 1]:
        raise InputError(
            "floor-twice", tr('two floors are named "{name}", one by repeating. Rename one.', name=twice[0])
        )
    return build_floors(study.floors, folder=study.path.parent)


def _stack_floors(study: Study, built: BuiltFloors, stairs: list[StairTable]) -> EditedFloors:
    """Repeat the floors, and give each its elevation."""
    site, guessed = EditedFloors(study, {}, [], stairs=stairs), []
    levels = built.elevations
    elevation = levels.get(study.floors[0].name, 0.0)
    for table, above in zip(study.floors, (*study.floors[1:], None), strict=True):
        floor, findings, height = built.floors[table.name], built.findings[table.name], table.height
        if height is None and above is not None and {table.name, above.name} <= levels.keys():
            height = levels[above.name] - levels[table.name]
        if floor.walkable.area < 0.1:
            raise InputError(
                "floor-empty", tr('floor "{name}" has no walkable area. Coordinates are in metres.', name=table.name)
            )
        if table.height is not None and not 0 <= table.height <= 100:
            raise InputError(
                "floor-height", tr('floor "{name}": height is in metres, between 0 and 100.', name=table.name)
            )
        site.findings += [_confirmable(finding, table) for finding in findings]
        elevation = elevation if table.elevation is None else table.elevation
        exits = tuple(replace(door, line=against_wall(door.line, floor.walkable)) for door in floor.exits)
        site.solids |= dict.fromkeys(copy_names(table), stated_solids(table))
        for name in copy_names(table):
            site.bases[name] |= {slope.name: slope.base for slope in floor.slopes}
            site.put(replace(floor, name=name, elevation=elevation, exits=exits))
            elevation += USUAL_STOREY if height is None else height
        if height is None and (table.repeat > 1 or (above is not None and above.elevation is None)):
            guessed.append(table.name)
    if guessed and (site.stairs or study.lifts):
        message = advised(
            tr(
                "No height is stated for {names}, so {height:g m} is used.",
                names=listed(guessed, most=MOST_FLOORS),
                height=USUAL_STOREY,
            ),
            tr("State height = … in metres."),
        )
        site.findings.append(Finding("height-guessed", "warning", message, Place(guessed[0]), unconfirmed=True))
    return site


def _confirmable(finding: Finding, table: FloorTable) -> Finding:
    """A guess is settled by confirming its floor, and until then names that floor. What was left unread is not."""
    if not finding.unconfirmed or finding.values.get("unread"):
        return finding
    if table.confirmed:
        return replace(finding, unconfirmed=False)
    return replace(finding, values={**finding.values, "confirm": table.name})


def with_unique_names(floors: list[Floor], stairs: tuple[Stair, ...]) -> tuple[Floor, ...]:
    """Put the floor's name before the name of a door that several floors have."""
    counts = Counter(door.name for floor in floors for kind in SINGULAR for door in getattr(floor, kind))
    counts.update(stair.name for stair in stairs)

    def renamed(floor: Floor, doors: tuple[Door, ...]) -> tuple[Door, ...]:
        return tuple(replace(d, name=f"{floor.name}: {d.name}") if counts[d.name] > 1 else d for d in doors)

    return tuple(
        replace(f, doors=renamed(f, f.doors), exits=renamed(f, f.exits), refuges=renamed(f, f.refuges)) for f in floors
    )
