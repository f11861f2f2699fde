"""The stairs that come with a model, whose flights and landings already fit its floors."""

from dataclasses import replace

import numpy as np

from evacapp.building import Landing, Stair
from evacapp.building.heights import door_elevation
from evacapp.building.openings import span_on
from evacapp.building.stairs.unrolling import attachment
from evacapp.findings import Finding, InputError, Place
from evacapp.study.assembly.door_placement import NARROWEST, place_of
from evacapp.study.assembly.edited_floors import EditedFloors
from evacapp.study.schema.passages import AMENDABLE, StairTable
from evacapp.text.advice import advised
from evacapp.text.message import joined, tr
from evacapp.text.wording import suggestion


def refuse_unknown_stair(table: StairTable, known: list[str]) -> None:
    """Refuse a table that gives no place, unless a model has a stair of its name."""
    if table.is_amendment and table.name not in known:
        message = tr(
            'stair "{name}" needs its landings, or a shape or a path and the floors that it serves.', name=table.name
        )
        raise InputError("stair-unknown", joined([message, suggestion(table.name, known)]) if known else message)


def fit_modelled_stair(site: EditedFloors, stair: Stair, modelled: dict[str, float]) -> Stair:
    """A stair with the study's changes, stretched from its floors' `modelled` elevations (m) to those of the study."""
    table = next((each for each in site.study.stairs if each.name == stair.name), None)
    changes = table.model_dump(include=set(AMENDABLE), exclude_unset=True, exclude_none=True) if table else {}
    landings = tuple(_landing(site, stair, landing, changes.get("width")) for landing in stair.landings)
    after = np.array([door_elevation(site.floors[landing.floor], landing.door) for landing in landings])
    before = after - [site.floors[landing.floor].elevation - modelled[landing.floor] for landing in landings]
    path = np.array(stair.path)
    path[:, 2] += np.interp(path[:, 2], before, after - before)
    middles = [np.array(landing.door.line.centroid.coords[0]) for landing in landings]
    is_met = all(attachment(path, at, z) for at, z in zip(middles, after, strict=True))
    if not is_met or (np.abs(np.diff(after - before)) > 0.5 * np.abs(np.diff(before)) + 0.01).any():
        message = tr(
            'stair "{name}" cannot reach its floors at the elevations that the study gives them. Remove height and '
            "elevation, which the model states.",
            name=stair.name,
        )
        raise InputError("stair-level", message, Place(landings[0].floor))
    path[:, 3] = changes.get("width", path[:, 3])
    if changes.get("width", 0) > min(landing.door.width for landing in landings) + 0.05:
        message = advised(
            tr(
                '"{name}" is widened to {width:.2f m}, but its landings stay as modelled, from {least:.2f m}, and '
                "limit its flow.",
                name=stair.name,
                width=changes["width"],
                least=min(landing.door.width for landing in landings),
            ),
            tr("To widen them too, state the whole stair."),
        )
        site.findings.append(Finding("stair-widened", "warning", message, Place(landings[0].floor)))
    if stair.exit_width:
        changes["exit_width"] = changes.get("width", stair.exit_width)
    points = tuple((x, y, z, width) for x, y, z, width in path.round(6).tolist())
    return replace(stair, landings=landings, path=points, **changes)


def _landing(site: EditedFloors, stair: Stair, landing: Landing, width: float | None) -> Landing:
    """A stated wall or obstacle may narrow a landing, but not shut it."""
    if landing.floor not in site.floors:
        message = tr(
            'floor "{floor}" cannot be repeated, since stair "{name}" of the model lands on it. Remove repeat.',
            floor=landing.floor,
            name=stair.name,
        )
        raise InputError("stair-misses-floor", message, Place(landing.floor))
    floor, door = site.floors[landing.floor], landing.door
    if (span := span_on(door.line, floor.walkable)) < NARROWEST:
        message = tr(
            'stair "{name}" has no floor at its landing at {place}, where the study states a wall, an obstacle or '
            "another stair. To do without it, use closed_stairs; to replace it, give your own stair its name.",
            name=stair.name,
            place=place_of(floor, door),
        )
        raise InputError("stair-misses-floor", message, place_of(floor, door))
    site.landings[floor.name].append(replace(door, width=round(min(door.width, span, width or span), 3)))
    return Landing(floor.name, site.landings[floor.name][-1])
