"""From a study to its building: the floors as imported, with the engineer's edits laid over them."""

import itertools
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.building import Absorber, Building, Door, Floor, Landing, Slope, Stair
from evacapp.building.openings import REACH, axes, doorway, span_on
from evacapp.findings import Finding, InputError, Place
from evacapp.runtime.wording import suggestion
from evacapp.study.fields import area
from evacapp.study.floors import FloorTable, build_floors
from evacapp.study.passages import ExitTable, LandingTable, PassageTable, StairTable
from evacapp.study.schema import Study

USUAL_STOREY = 3.5
MOST_FLOORS = 300
NARROWEST = 0.35
_LARGEST_WELL = 45.0
_SINGULAR = {"exits": "exit", "doors": "door", "refuges": "refuge"}


def floor_names(study: Study, name: str | None, *, user: str) -> list[str]:
    """The floors that a name stands for: one, or every copy of a repeated floor. `user` is who asks, for errors."""
    known = {table.name: _copies(table) for table in study.floors}
    if name is None:
        if len(known) > 1:
            raise InputError("floor-unstated", f'{user} needs floor = "…", since the study has several floors.')
        return next(iter(known.values()))
    known |= {copy: [copy] for copies in list(known.values()) for copy in copies}
    if name not in known:
        raise InputError("floor-unknown", f'{user} names the unknown floor "{name}". {suggestion(name, known)}')
    return known[name]


def _copies(table: FloorTable) -> list[str]:
    if not 1 <= table.repeat <= MOST_FLOORS:
        raise InputError("too-many-floors", f'floor "{table.name}": repeat must lie between 1 and {MOST_FLOORS}.')
    return [table.name] if table.repeat == 1 else [f"{table.name} {n}" for n in range(1, table.repeat + 1)]


@dataclass
class _Site:
    """The floors while they are being edited, and what has been noticed so far."""

    study: Study
    floors: dict[str, Floor]
    findings: list[Finding]

    def each(self, name: str | None, user: str) -> Iterator[Floor]:
        return (self.floors[copy] for copy in floor_names(self.study, name, user=user))

    def put(self, floor: Floor) -> None:
        self.floors[floor.name] = floor


def assemble(study: Study) -> tuple[Building, list[Finding]]:
    """The building of a study, and what was guessed on the way to it."""
    site = _stack_floors(study)
    for kind in _SINGULAR:
        for table in getattr(study, kind):
            _edit_doors(site, kind, table)
    for slope in study.slopes:
        for floor in site.each(slope.floor, f'slope "{slope.name}"'):
            made = Slope(slope.name, slope.kind, area(slope.area), *slope.gradient)
            if made.area.intersection(floor.walkable).area < 0.1:
                raise InputError("slope-off-plan", f'slope "{slope.name}" covers no floor. Check its area.')
            site.put(replace(floor, slopes=(*floor.slopes, made)))
    for absorber in study.absorbers:
        for floor in site.each(absorber.floor, f'absorber "{absorber.name}"'):
            lines = tuple(shapely.LineString(line) for line in absorber.lines)
            site.put(
                replace(floor, absorbers=(*floor.absorbers, Absorber(absorber.name, lines, area(absorber.emitter))))
            )
    stairs = tuple(_fit_stair(site, table) for table in study.stairs)
    findings = [finding for finding in site.findings if not _is_described(finding, site)]
    return Building(_with_unique_names(list(site.floors.values()), stairs), stairs), findings


def _is_described(finding: Finding, site: _Site) -> bool:
    """Whether a finding tells of drawn stairs, none of which is level floor any longer."""
    if finding.code != "stairs-drawn" or finding.place is None:
        return False
    floor, points = next(site.each(finding.place.floor, "a finding")), shapely.points(finding.values["points"])
    return not shapely.intersects(floor.walkable - shapely.union_all([s.area for s in floor.slopes]), points).any()


def _stack_floors(study: Study) -> _Site:
    """Import the floors, repeat them, and give each its elevation."""
    names = [name for table in study.floors for name in _copies(table)]
    if len(names) > MOST_FLOORS:
        raise InputError("too-many-floors", f"the study has {len(names)} floors, and the limit is {MOST_FLOORS}.")
    if twice := [name for name, count in Counter(names).items() if count > 1]:
        raise InputError("floor-twice", f'two floors are named "{twice[0]}", one by repeating. Rename one.')
    site, elevation, guessed = _Site(study, {}, []), 0.0, []
    built = build_floors(study.floors, folder=study.path.parent)
    for table, above, (floor, findings) in zip(study.floors, (*study.floors[1:], None), built, strict=True):
        if floor.walkable.area < 0.1:
            raise InputError("floor-empty", f'floor "{table.name}" has no walkable area. Coordinates are in metres.')
        if table.height is not None and not 0 <= table.height <= 100:
            raise InputError("floor-height", f'floor "{table.name}": height is in metres, between 0 and 100.')
        site.findings += [
            replace(f, unconfirmed=False) if table.confirmed and not f.values.get("unread") else f for f in findings
        ]
        elevation = elevation if table.elevation is None else table.elevation
        for name in _copies(table):
            site.put(replace(floor, name=name, elevation=elevation))
            elevation += USUAL_STOREY if table.height is None else table.height
        if table.height is None and (table.repeat > 1 or (above is not None and above.elevation is None)):
            guessed.append(table.name)
    if guessed and study.stairs:
        message = (
            f"No height is stated for {_quoted(guessed)}, so {USUAL_STOREY} m is used. State height = … in metres."
        )
        site.findings.append(Finding("height-guessed", "warning", message, Place(guessed[0]), unconfirmed=True))
    return site


def _quoted(names: list[str]) -> str:
    return ", ".join(f'"{name}"' for name in names)


def _edit_doors(site: _Site, kind: str, table: ExitTable) -> None:
    """Add a door, exit or refuge, or change one of the drawing's."""
    user = f'{_SINGULAR[kind]} "{table.name}"'
    for floor in site.each(table.floor, user):
        if table.line is None:
            old = _named(floor, table.name, user, (kind, "doors", "openings", "exits"))
            line = old.line
        else:
            old, line = None, shapely.LineString(table.line)
        before = floor.walkable
        floor, door = _fit_door(floor, old or Door(table.name, line, line.length), table, user, kind == "doors")
        site.findings += _widening_warning(floor, door, before)
        floor = _without_doors_at(floor, door)
        if kind == "doors":
            site.findings += _bypass_warning(floor, door)
        else:
            _refuse_overlap(floor, door, user)
        site.put(replace(floor, **{kind: (*getattr(floor, kind), door)}))  # type: ignore[arg-type]


def _named(floor: Floor, name: str, user: str, kinds: tuple[str, ...]) -> Door:
    doors = [door for kind in kinds for door in getattr(floor, kind)]
    for door in doors:
        if door.name == name:
            return door
    raise InputError(
        "door-unknown",
        f'{user} has no line, and floor "{floor.name}" has no door named "{name}". Give line = [[x, y], [x, y]], '
        f"or name a door of the drawing. {suggestion(name, (door.name for door in doors))}",
        Place(floor.name),
    )


def _place_of(floor: Floor, door: Door) -> Place:
    return Place(floor.name, door.line.centroid.x, door.line.centroid.y)


def _fit_door(floor: Floor, door: Door, table: PassageTable, user: str, inner: bool) -> tuple[Floor, Door]:
    """Join a door to the floor, through a wall if need be, and give it the table's settings."""
    place = _place_of(floor, door)
    missing = doorway(door.line, floor.walkable, both_sides=inner)
    walkable = floor.walkable if missing.is_empty else floor.walkable.union(missing)
    span = min(span_on(door.line, walkable), door.line.length)
    if door.line.length < NARROWEST:
        raise InputError(
            "door-too-narrow",
            f"{user} at {place} is {door.line.length:.2f} m wide, and nobody passes less than {NARROWEST} m. "
            "Check its line; coordinates are in metres.",
            place,
        )
    if span < max(NARROWEST, min(door.line.length / 2, door.line.length - 2 * REACH)):
        left, bottom, right, top = floor.walkable.bounds
        raise InputError(
            "door-off-plan" if inner else "exit-off-plan",
            f"{user} at {place} is off the plan, which spans x {left:.2f} to {right:.2f} and y {bottom:.2f} to "
            f"{top:.2f} m. Move its line onto the floor or its edge.",
            place,
        )
    if table.width is not None and table.width > span + 0.05:
        raise InputError(
            "door-wider-than-opening",
            f"{user} at {place} has width = {table.width:g}, but its opening is {span:.2f} m. "
            "Reduce the width, or give a longer line.",
            place,
        )
    settings = table.model_dump(exclude_none=True, exclude={"name", "floor", "line", "door", "capacity"})
    door = replace(replace(door, width=round(min(door.width, span), 3), guessed=False), **settings)
    if door.towards is not None and not _is_beside(door):
        raise InputError("door-direction", f"{user}: towards lies in line with the door. Put it on one side.", place)
    return replace(floor, walkable=walkable), door


def _is_beside(door: Door) -> bool:
    return bool(shapely.Polygon([*door.line.coords, door.towards]).area > 0.005 * door.line.length)


def _bypass_warning(floor: Floor, door: Door) -> list[Finding]:
    ends = shapely.points(door.line.coords)
    if not (shapely.contains(floor.walkable, ends) & (shapely.distance(floor.walkable.boundary, ends) > 0.3)).any():
        return []
    place = _place_of(floor, door)
    message = f'Door "{door.name}" at {place} does not reach a wall, so people can walk round it. Lengthen its line.'
    return [Finding("door-bypassed", "warning", message, place, unconfirmed=True)]


def _widening_warning(floor: Floor, door: Door, before: BaseGeometry) -> list[Finding]:
    """A line that runs on past the jambs of an opening takes the wall away, which its author may not mean."""
    was = span_on(door.line, before)
    if not NARROWEST < was < door.width - 0.1:
        return []
    place = _place_of(floor, door)
    message = (
        f'"{door.name}" at {place} is {door.width:.2f} m wide, where the plan has an opening of {was:.2f} m. The rest '
        "is cut through the wall. If that is not meant, shorten its line."
    )
    return [Finding("opening-widened", "warning", message, place)]


def _refuse_overlap(floor: Floor, door: Door, user: str) -> None:
    first, along, _ = axes(door.line)
    for other in (*floor.exits, *floor.refuges):
        shared = shapely.get_coordinates(other.line.intersection(door.line.buffer(0.3, cap_style="flat")))
        if (
            len(shared)
            and (length := np.ptp((shared - first) @ along)) > 0.1
            and abs(axes(other.line)[1] @ along) > 0.9
        ):
            place = _place_of(floor, door)
            raise InputError(
                "exits-overlap",
                f'{user} at {place} overlaps "{other.name}" by {length:.2f} m, and that width would count twice. '
                "Shorten one of them, or make them one.",
                place,
            )


def _without_doors_at(floor: Floor, door: Door) -> Floor:
    """Drop what the new door replaces: anything of its name, or in its doorway. No opening is counted twice."""
    doorway_zone = door.line.buffer(0.3, cap_style="flat")

    def kept(doors: tuple[Door, ...]) -> tuple[Door, ...]:
        return tuple(
            other
            for other in doors
            if other.name != door.name
            and other.line.intersection(doorway_zone).length <= 0.5 * max(min(other.line.length, door.line.length), 0.6)
        )

    return replace(
        floor,
        doors=kept(floor.doors),
        exits=kept(floor.exits),
        refuges=kept(floor.refuges),
        openings=kept(floor.openings),
    )


def _fit_stair(site: _Site, table: StairTable) -> Stair:
    user = f'stair "{table.name}"'
    landings = [
        _fit_landing(site, floor, table, landing)
        for landing in table.landings
        for floor in site.each(landing.floor, user)
    ]
    landings.sort(key=lambda landing: site.floors[landing.floor].elevation)
    for lower, upper in itertools.pairwise(landings):
        if site.floors[upper.floor].elevation - site.floors[lower.floor].elevation < 0.1:
            raise InputError(
                "stair-level",
                f'{user} joins "{lower.floor}" and "{upper.floor}", which are at the same elevation. '
                "Give each floor one landing, and the floors their height or elevation.",
            )
    riser, tread = table.gradient
    return Stair(
        name=table.name,
        width=table.width,
        riser=riser,
        tread=tread,
        landings=tuple(landings),
        landing_length=2 * table.width if table.landing_length is None else table.landing_length,
        kind=table.kind,
        flights=table.flights,
        protected=table.protected,
        floor_share=table.floor_share,
        exit_width=table.exit_width,
        exit_drop=table.exit_drop or 0.0,
    )


def _fit_landing(site: _Site, floor: Floor, stair: StairTable, table: LandingTable) -> Landing:
    user = f'the landing of stair "{stair.name}"'
    if stair.area is not None:
        floor = replace(floor, walkable=floor.walkable - area(stair.area))
    if table.line is None:
        door = _named(floor, table.door or "", user, ("doors", "exits", "openings"))
    else:
        line = shapely.LineString(table.line)
        door = Door(f"{stair.name} at {floor.name}", line, line.length)
    floor, door = _fit_door(floor, door, table, user, inner=False)
    floor = _without_doors_at(floor, door)
    _refuse_overlap(floor, door, user)
    site.put(_without_enclosure(floor, door, site.findings))
    return Landing(floor.name, replace(door, name=f"{stair.name} at {floor.name}"))


def _without_enclosure(floor: Floor, door: Door, findings: list[Finding]) -> Floor:
    """Drop the drawn stairwell behind a landing's line, since the stair has a space of its own.

    It is the smaller side, if the line cuts it off and it holds no other door.
    """
    cut = door.line.buffer(0.001, cap_style="square")
    sides = [part for part in shapely.get_parts(floor.walkable - cut) if part.dwithin(cut, 1e-4) and part.area > 0.01]
    if len(sides) != 2:
        return floor
    well = min(sides, key=lambda part: part.area)
    if any(well.dwithin(other.line, 0.01) for other in (*floor.doors, *floor.exits, *floor.refuges)):
        return floor
    if well.area > _LARGEST_WELL:
        place = Place(floor.name, *well.point_on_surface().coords[0])
        message = (
            f"{well.area:,.0f} m² at {place} lie behind a stair's landing, and are left out as its well. If they are "
            "a room, move the landing's line to where the stair begins."
        )
        findings.append(Finding("well-large", "warning", message, place, unconfirmed=True))
    rooms = tuple(room for room in floor.rooms if not shapely.contains_xy(well, *room.anchor))
    return replace(floor, walkable=floor.walkable - well, rooms=rooms)


def _with_unique_names(floors: list[Floor], stairs: tuple[Stair, ...]) -> tuple[Floor, ...]:
    """Put the floor's name before the name of a door that several floors have."""
    counts = Counter(door.name for floor in floors for kind in _SINGULAR for door in getattr(floor, kind))
    counts.update(stair.name for stair in stairs)

    def renamed(floor: Floor, doors: tuple[Door, ...]) -> tuple[Door, ...]:
        return tuple(replace(d, name=f"{floor.name}: {d.name}") if counts[d.name] > 1 else d for d in doors)

    return tuple(
        replace(f, doors=renamed(f, f.doors), exits=renamed(f, f.exits), refuges=renamed(f, f.refuges)) for f in floors
    )
