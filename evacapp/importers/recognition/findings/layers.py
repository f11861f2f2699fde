"""What was guessed about a drawing's layers and the plans on its sheet."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from evacapp.building import Floor
from evacapp.findings import Finding
from evacapp.importers.recognition.findings.places import finding_at
from evacapp.importers.recognition.layers.names import mentions_walls, role_by_name
from evacapp.importers.recognition.sheet import Sheet
from evacapp.importers.recognition.storeys import StoreyPlan
from evacapp.importers.recognition.walls.lifts import is_lift_sized
from evacapp.importers.shapes import clusters, middle, offset_shape
from evacapp.text.advice import advised
from evacapp.text.message import tr, tr_plural
from evacapp.text.wording import listed, look_at

_FLOOR_AREAS = (20.0, 40_000.0)
_USUAL_DOORS = (0.6, 2.2)


def layer_findings(sheet: Sheet, floor: Floor) -> Iterator[Finding]:
    """Report layers whose role was guessed or is unknown, and those that were left out."""
    read = sheet.read
    strokes = read.drawing.strokes
    on_plan = shapely.intersects(floor.outline, strokes.lines)

    def names(chosen: Any) -> list[str]:
        return sorted(read.layers[layer].name for layer in np.unique(strokes.layer[chosen & on_plan]))

    if guessed := [
        name
        for name in names(np.isin(read.roles, ("walls", "glazing")))
        if role_by_name(name) in (None, "rooms", "ignore", "furniture", "stairs", "seats")
    ]:
        message = advised(
            tr("Lines on {names} are taken for walls or windows, though no name says so.", names=listed(guessed)),
            tr("Check the preview."),
        )
        yield finding_at("layers-guessed", "warning", message, unconfirmed=True, layers=guessed)
    if unknown := names(read.roles == ""):
        message = advised(
            tr("Nothing shows what the lines on {names} are, so people walk over them.", names=listed(unknown)),
            tr("If they are walls or obstacles, name them under layers."),
        )
        yield finding_at("layers-unknown", "warning", message, unconfirmed=True, layers=unknown)
    is_hidden = np.array(
        [drawn.hidden and not layer.stated for drawn, layer in zip(read.drawing.layers, read.layers, strict=True)]
    )
    passed_over = np.array([not layer.stated and mentions_walls(layer.name) for layer in read.layers]) & ~is_hidden
    crossed = passed_over[strokes.layer] & (read.roles == "ignore")
    crossed &= np.array([layer.role == "ignore" for layer in read.layers])[strokes.layer]
    if crossed.any():
        crossed[crossed] = shapely.intersects(offset_shape(floor.walkable, -0.15), strokes.lines[crossed])
    if doubtful := names(crossed):
        message = advised(
            tr(
                "The lines on {names} cross the floor and are left out, since the name suggests notes or walls at "
                "another height.",
                names=listed(doubtful),
            ),
            tr("If they are this floor's walls, name them under layers."),
        )
        yield finding_at("layers-doubtful", "warning", message, unconfirmed=True, layers=doubtful)
    if hidden := names(is_hidden[strokes.layer]):
        walls = any(role_by_name(name) in ("walls", "glazing", "obstacles") for name in hidden)
        message = advised(
            tr("Layers that are frozen or switched off are left out: {names}.", names=listed(hidden)),
            tr("To use one, name it in full under layers."),
        )
        yield finding_at("layers-hidden", "warning" if walls else "info", message, unconfirmed=walls, layers=hidden)
    is_stated = np.array([layer.stated and layer.role == "furniture" for layer in read.layers])
    if furniture := names((read.roles == "furniture") & ~is_stated[strokes.layer]):
        message = advised(
            tr("The furniture on {names} is no obstacle.", names=listed(furniture)),
            tr("To make people walk round it, name its layers under layers.obstacles."),
        )
        yield finding_at("furniture-ignored", "info", message, unconfirmed=True, layers=furniture)
    stairs = strokes.lines[(read.roles == "stairs") & on_plan]
    if flights := [
        middle(shapely.multilinestrings(stairs[group])) for group in clusters(stairs, 1.0) if len(group) > 2
    ]:
        message = advised(
            tr("Stairs or ramps are drawn on the plan. They are level floor unless the study describes them."),
            look_at(flights),
        )
        yield finding_at("stairs-drawn", "warning", message, flights, unconfirmed=True)


def stroke_findings(sheet: Sheet, floor: Floor) -> Iterator[Finding]:
    """Report the lines that were dropped from the walls for their shape, and the voids that marks show."""
    read = sheet.read
    strays = read.drawing.strokes[read.strays]
    hull = shapely.MultiLineString(list(strays.lines)).convex_hull
    if len(strays := strays[shapely.intersects(floor.outline, strays.lines) | hull.contains(floor.outline)]):
        points = [line.interpolate(0.5, normalized=True).coords[0] for line in strays.lines]
        layers = sorted(read.layers[layer].name for layer in np.unique(strays.layer))
        message = advised(
            tr_plural(
                "{count:,} line on {names} is taken for no wall, since it runs alone through walls or marks out the "
                "floor.",
                "{count:,} lines on {names} are taken for no walls, since they run alone through walls or mark out "
                "the floor.",
                len(points),
                names=listed(layers),
            ),
            look_at(points),
            tr_plural("If it is a wall, add it under walls.", "If one is a wall, add it under walls.", len(points)),
        )
        yield finding_at("lines-dropped", "warning", message, points, unconfirmed=True, layers=layers)
    marked = [void for void in read.voids if floor.outline.intersects(void)]
    if points := [middle(void) for void in marked if is_lift_sized(void)]:
        message = advised(
            tr_plural(
                "{count:,} shaft is taken for a lift, and left out.",
                "{count:,} shafts are taken for lifts, and left out.",
                len(points),
            ),
            look_at(points),
            tr_plural(
                "If it is floor, put a point in it under inside.",
                "If one is floor, put a point in it under inside.",
                len(points),
            ),
        )
        yield finding_at("lifts-guessed", "warning", message, points, unconfirmed=True)
    if voids := [void for void in marked if not is_lift_sized(void)]:
        points = [middle(void) for void in voids]
        message = advised(
            tr(
                "A cross or a kinked line marks {area:,.0f m²} as a void or shaft.",
                area=sum(void.area for void in voids),
            ),
            look_at(points),
            tr("If that is floor, put a point in it under inside."),
        )
        yield finding_at("voids-marked", "warning", message, points, unconfirmed=True)


def size_findings(floor: Floor) -> Iterator[Finding]:
    """Report a floor whose size, or whose doors' width, no building is likely to have."""
    area, widths = floor.walkable.area, [door.width for door in (*floor.doors, *floor.exits)]
    if not _FLOOR_AREAS[0] <= area <= _FLOOR_AREAS[1]:
        message = advised(
            tr("The floor has {area:,.0f m²}, which is unlikely for a storey.", area=area),
            tr("Check a known length, and correct units or scale; or check that the right layers are taken for walls."),
        )
        yield finding_at("size-implausible", "warning", message, unconfirmed=True, area=area)
    elif len(widths) > 2 and (np.quantile(widths, 0.8) < _USUAL_DOORS[0] or min(widths) > _USUAL_DOORS[1]):
        usual = float(np.median(widths))
        message = advised(
            tr("The floor's doors are typically {width:.2f m} wide, which is unlikely.", width=usual),
            tr("Check a known length, and correct units or scale."),
        )
        yield finding_at("size-implausible", "warning", message, unconfirmed=True, width=usual)


def sheet_findings(sheet: Sheet, floor: Floor, plans: list[StoreyPlan], others: list[StoreyPlan]) -> Iterator[Finding]:
    """Report a border or islands that were left out, several plans in one floor, and gaps that were closed."""
    if borders := sheet.faces.borders:
        message = tr("A rectangle round the plan is taken for the border of the sheet, and not for a wall.")
        yield finding_at("border-ignored", "info", message, [borders[0].exterior.coords[0]], unconfirmed=True)
    if len(plans) > 1:
        points = [middle(plan.extent) for plan in plans]
        message = advised(
            tr("This floor is made of {number} separate plans.", number=len(plans)),
            look_at(points),
            tr("If they are different storeys, give each its own floor with a region."),
        )
        yield finding_at("several-plans", "warning", message, points, unconfirmed=True)
    yield from left_out_findings(plans, others)
    if mended := [at for at in sheet.faces.mended if floor.outline.dwithin(shapely.Point(at), 0.5)]:
        tolerance = sheet.hints.gap_tolerance
        message = advised(
            tr_plural(
                "{count:,} gap narrower than {tolerance:g m} is closed in the walls.",
                "{count:,} gaps narrower than {tolerance:g m} are closed in the walls.",
                len(mended),
                tolerance=tolerance,
            ),
            look_at(mended),
        )
        yield finding_at("gaps-closed", "info", message, mended, tolerance=tolerance)


def left_out_findings(plans: list[StoreyPlan], left_out: list[StoreyPlan]) -> Iterator[Finding]:
    """Report the copies of storeys, and the other islands of a sheet that are no part of its `plans`."""
    if points := [middle(plan.extent) for plan in left_out if plan.is_copy]:
        message = advised(
            tr_plural(
                "{count:,} plan is taken for a copy of a storey that shows its services, and is left out.",
                "{count:,} plans are taken for copies of storeys that show their services, and are left out.",
                len(points),
            ),
            look_at(points),
            tr_plural(
                "If it is a storey, give it a floor with a region.",
                "If one is a storey, give it a floor with a region.",
                len(points),
            ),
        )
        yield finding_at("copy-ignored", "warning", message, points, unconfirmed=True)
    if others := [plan for plan in left_out if not plan.is_copy]:
        points, area = [middle(plan.extent) for plan in others], sum(plan.area for plan in others)
        matters = any(plan.doors for plan in others) or area > 0.1 * sum(plan.area for plan in plans)
        message = advised(
            tr_plural(
                "{count:,} enclosed shape of {area:,.0f m²}, apart from the plan, is left out.",
                "{count:,} enclosed shapes apart from the plan, {area:,.0f m²} in all, are left out.",
                len(others),
                area=area,
            ),
            look_at(points),
            tr("If one is floor, give it a region, or put a point in it under inside."),
        )
        yield finding_at(
            "islands-ignored", "warning" if matters else "info", message, points, unconfirmed=bool(matters)
        )
