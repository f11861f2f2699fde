"""Fitting a stated door, exit or landing into a floor, and what that does to its walls and its other doors."""

from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.building import Door, Floor
from evacapp.building.openings import REACH, against_wall, axes, doorway, span_on
from evacapp.findings import Finding, InputError, Place
from evacapp.study.schema.passages import PassageTable
from evacapp.text.advice import advised
from evacapp.text.message import tr, tr_noop
from evacapp.text.wording import suggestion

NARROWEST = 0.35
GATE_FLOWS = {"fare-gate": 50 / 60, "turnstile": 25 / 60, "revolving": 48 / 60}
"""People a second through one of each. The first two are NFPA 130's, from memory; the last is four wings at 12 rpm."""
_NARROWEST_DRUM = 1.6
"""What each of several revolving doors takes of their line (m), so that wings are not stated as doors."""
_NARROWEST_GATE = 0.45
_NOT_SETTINGS = {"name", "floor", "line", "former_line", "shut", "door", "capacity"}
SINGULAR = {
    "exits": tr_noop('exit "{name}"'),
    "doors": tr_noop('door "{name}"'),
    "refuges": tr_noop('refuge "{name}"'),
}
"""The lists of doors that a study and a floor have, each with the way that a message names one of them."""


def door_named(floor: Floor, name: str, user: str, kinds: tuple[str, ...]) -> Door:
    """The floor's door with a name, among some `kinds` of them. `user` is who asks, for the error."""
    doors = [door for kind in kinds for door in getattr(floor, kind)]
    for door in doors:
        if door.name == name:
            return door
    raise InputError(
        "door-unknown",
        tr(
            '{subject} has no line, and floor "{floor}" has no door named "{name}". Give line = [[x, y], [x, y]], or '
            "name a door of the drawing. {hint}",
            subject=user,
            floor=floor.name,
            name=name,
            hint=suggestion(name, (door.name for door in doors)),
        ),
        Place(floor.name),
    )


def place_of(floor: Floor, door: Door) -> Place:
    """The middle of a door's line, as the place of a finding."""
    return Place(floor.name, door.line.centroid.x, door.line.centroid.y)


def fit_door(floor: Floor, door: Door, table: PassageTable, user: str, inner: bool) -> tuple[Floor, Door]:
    """Join a door to the floor, through a wall if need be, and give it the table's settings."""
    place = place_of(floor, door)
    door = door if inner else replace(door, line=against_wall(door.line, floor.walkable))
    missing = doorway(door.line, floor.walkable, both_sides=inner)
    walkable = floor.walkable if missing.is_empty else floor.walkable.union(missing)
    span = min(span_on(door.line, walkable), door.line.length)
    if door.line.length < NARROWEST:
        raise InputError(
            "door-too-narrow",
            tr(
                "{subject} at {place} is {length:.2f m} wide, and nobody passes less than {narrowest:g m}. Check its "
                "line; coordinates are in metres.",
                subject=user,
                place=place,
                length=door.line.length,
                narrowest=NARROWEST,
            ),
            place,
        )
    if span < max(NARROWEST, min(door.line.length / 2, door.line.length - 2 * REACH)):
        if span >= NARROWEST:
            raise InputError(
                "door-off-plan" if inner else "exit-off-plan",
                tr(
                    "{subject} at {place} has only {span:.2f m} of its {length:.2f m} on the floor; the rest is "
                    "blocked or off the plan. Shorten its line to the part that is open.",
                    subject=user,
                    place=place,
                    span=span,
                    length=door.line.length,
                ),
                place,
            )
        left, bottom, right, top = floor.walkable.bounds
        raise InputError(
            "door-off-plan" if inner else "exit-off-plan",
            tr(
                "{subject} at {place} is off the plan, which spans x {left:.2f (m)} to {right:.2f (m)} and y "
                "{bottom:.2f (m)} to {top:.2f m}. Move its line onto the floor or its edge.",
                subject=user,
                place=place,
                left=left,
                right=right,
                bottom=bottom,
                top=top,
            ),
            place,
        )
    if table.width is not None and table.width > span + 0.05:
        raise InputError(
            "door-wider-than-opening",
            tr(
                "{subject} at {place} has width = {width:g m}, but its opening is {span:.2f m}. Reduce the width, "
                "or give a longer line.",
                subject=user,
                place=place,
                width=table.width,
                span=span,
            ),
            place,
        )
    settings = table.model_dump(exclude_none=True, exclude=_NOT_SETTINGS)
    door = replace(replace(door, width=round(min(door.width, span), 3), guessed=False), **settings)
    if door.kind != "door":
        door = _as_gates(door, user, place)
    if door.towards is not None and not _is_beside(door):
        raise InputError(
            "door-direction",
            tr("{subject}: towards lies in line with the door. Put it on one side.", subject=user),
            place,
        )
    return replace(floor, walkable=walkable), door


def _as_gates(door: Door, user: str, place: Place) -> Door:
    least = _NARROWEST_DRUM if door.kind == "revolving" and door.leaves > 1 else _NARROWEST_GATE
    if door.leaves * least > door.width + 0.005:
        message = tr(
            "{subject} at {place} is {width:.2f m} wide, which is too little for leaves = {leaves}: each needs "
            "{least:g m}. Lengthen its line, or reduce leaves.",
            subject=user,
            place=place,
            width=door.width,
            leaves=door.leaves,
            least=least,
        )
        raise InputError("gates-too-many", message, place)
    return replace(door, max_flow=door.max_flow or door.leaves * GATE_FLOWS[door.kind])


def _is_beside(door: Door) -> bool:
    return bool(shapely.Polygon([*door.line.coords, door.towards]).area > 0.005 * door.line.length)


def bypass_warning(floor: Floor, door: Door) -> list[Finding]:
    """Warn if a door ends on open floor, so that people can walk round it."""
    ends = shapely.points(door.line.coords)
    if not (shapely.contains(floor.walkable, ends) & (shapely.distance(floor.walkable.boundary, ends) > 0.3)).any():
        return []
    place = place_of(floor, door)
    message = advised(
        tr('Door "{name}" at {place} does not reach a wall, so people can walk round it.', name=door.name, place=place),
        tr("Lengthen its line."),
    )
    return [Finding("door-bypassed", "warning", message, place, unconfirmed=True)]


def widening_warning(floor: Floor, door: Door, before: BaseGeometry) -> list[Finding]:
    """Warn if a line runs on past the jambs of an opening and so takes wall away, which its author may not mean."""
    was = span_on(door.line, before)
    if not NARROWEST < was < door.width - 0.1:
        return []
    place = place_of(floor, door)
    message = advised(
        tr(
            '"{name}" at {place} is {width:.2f m} wide, where the plan has an opening of {opening:.2f m}. The rest is '
            "cut through the wall.",
            name=door.name,
            place=place,
            width=door.width,
            opening=was,
        ),
        tr("If that is not meant, shorten its line."),
    )
    return [Finding("opening-widened", "warning", message, place)]


def with_limits_of(door: Door, other: Door) -> Door:
    """A door that is no wider, and open no longer, than another in the same doorway."""
    closers = [each.leaves for each in (door, other) if each.self_closing]
    return replace(
        door,
        width=min(door.width, other.width),
        self_closing=bool(closers),
        leaves=min(closers, default=(other if door.kind == "door" != other.kind else door).leaves),
        kind=other.kind if door.kind == "door" else door.kind,
        opens_at=max(door.opens_at, other.opens_at),
        closes_at=min(door.closes_at, other.closes_at),
        max_flow=min(filter(None, (door.max_flow, other.max_flow)), default=None),
    )


def replacement_warning(floor: Floor, door: Door, lost: Door) -> Finding:
    """Warn that a door takes the place of another in the same doorway."""
    place = place_of(floor, door)
    message = advised(
        tr(
            '"{name}" at {place} is in the same doorway as "{other}", and takes its place. It keeps the lesser width '
            "of the two, {width:.2f m}, and their closers and times, but no direction.",
            name=door.name,
            place=place,
            other=lost.name,
            width=door.width,
        ),
        tr("Keep one of the two."),
    )
    return Finding("door-replaced", "warning", message, place)


def moving_warning(floor: Floor, door: Door, lost: Door) -> Finding:
    """Warn that a door takes the name of one elsewhere, which is left out."""
    place = place_of(floor, lost)
    message = advised(
        tr(
            '"{name}" is stated at {new_place}, so what had that name at {place} is left out.',
            name=door.name,
            new_place=place_of(floor, door),
            place=place,
        ),
        tr("If both are meant, give each its own name."),
    )
    return Finding("door-moved", "warning", message, place)


def share_doorway(door: Door, other: Door) -> bool:
    """Whether two doors lie in the same doorway: within 0.3 m of each other for over half the shorter one."""
    return bool(
        other.line.intersection(_zone_of(door)).length > 0.5 * max(min(other.line.length, door.line.length), 0.6)
    )


def _zone_of(door: Door) -> BaseGeometry:
    """Where another line counts as being in the same doorway."""
    return door.line.buffer(0.3, cap_style="flat")


def refuse_overlap(floor: Floor, door: Door, user: str, landings: list[Door]) -> None:
    """Refuse a way out that overlaps an exit, a refuge or one of the `landings`, so that no width counts twice."""
    (first, along, _), doorway_zone = axes(door.line), _zone_of(door)
    for other in (*floor.exits, *floor.refuges, *landings):
        shared = shapely.get_coordinates(other.line.intersection(doorway_zone))
        if (
            len(shared)
            and (length := np.ptp((shared - first) @ along)) > 0.1
            and abs(axes(other.line)[1] @ along) > 0.9
        ):
            place = place_of(floor, door)
            raise InputError(
                "exits-overlap",
                tr(
                    '{subject} at {place} overlaps "{name}" by {length:.2f m}, and that width would count twice. '
                    "Shorten one of them, or make them one.",
                    subject=user,
                    place=place,
                    name=other.name,
                    length=length,
                ),
                place,
            )


def without_doors_at(floor: Floor, door: Door) -> Floor:
    """Drop what the new door replaces: anything of its name, or in its doorway. No opening is counted twice."""

    def kept(doors: tuple[Door, ...]) -> tuple[Door, ...]:
        return tuple(other for other in doors if other.name != door.name and not share_doorway(door, other))

    return replace(
        floor,
        doors=kept(floor.doors),
        exits=kept(floor.exits),
        refuges=kept(floor.refuges),
        openings=kept(floor.openings),
    )
