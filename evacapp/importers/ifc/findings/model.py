"""The findings of a model as a whole: what could not be read, and what was read but is not used."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import shapely

from evacapp.findings import Finding
from evacapp.importers.ifc.floors import ModelFloor
from evacapp.importers.ifc.levels import HEAD, STEP, storey_height
from evacapp.importers.ifc.plans.barriers import HIGHEST_SILL, is_at
from evacapp.importers.ifc.plans.indoors import LevelPlan
from evacapp.importers.ifc.source.properties import stated, title_of
from evacapp.importers.ifc.source.roles import matches
from evacapp.importers.ifc.source.site import ModelSite
from evacapp.importers.ifc.stairs.runs import StairRun
from evacapp.importers.ifc.structure import ModelStructure
from evacapp.importers.recognition.findings.places import finding_at
from evacapp.importers.shapes import holds_disc, middle, union_of
from evacapp.text.advice import advised
from evacapp.text.message import tr, tr_plural
from evacapp.text.wording import listed, look_at

_LARGEST_SHELTER = 40.0


def element_titles(elements: Sequence[Any]) -> str:
    """The first dozen of some elements, for a message."""
    return listed([title_of(element) for element in elements], quoted=False, most=12)


def finding_of_elements(code: str, message: str, elements: Sequence[Any], **values: Any) -> Finding:
    """An unconfirmed warning that holds the number and the ids of the elements that it is about."""
    values |= {"count": len(elements), "elements": [element.GlobalId for element in elements]}
    return Finding(code, "warning", message, values=values, unconfirmed=True)


def element_findings(site: ModelSite, plans: Sequence[LevelPlan]) -> Iterator[Finding]:
    """Name each element that gave no shape, and each kind that is not looked at."""
    if errors := site.model.errors:
        message = advised(
            tr(
                "The file has errors, so elements may be missing or out of place: {errors}.",
                errors=listed([error[:120] for error in errors], most=3),
            ),
            tr("Check the plans, or export it again."),
        )
        yield Finding("model-errors", "warning", message, values={"count": len(errors)}, unconfirmed=True)
    if lost := site.unmeshed():
        message = advised(
            tr(
                "These elements have no shape that could be meshed, and are missing from the plans: {elements}.",
                elements=element_titles(lost),
            ),
            tr(
                "Mend them in the model; or state what they are under walls or obstacles, and list them under ignore "
                "in layers."
            ),
        )
        yield finding_of_elements(
            "elements-unmeshed",
            message,
            lost,
            unread=any(each.Representation and each.is_a("IfcElement") for each in lost),
        )
    if unread := list(
        dict.fromkeys([*site.elements["unread"], *(each for plan in plans for each in plan.passed_over)])
    ):
        names = Counter(" ".join(str(each.Name or each.is_a()).split(":")[0].split())[:60] for each in unread)
        message = advised(
            tr(
                "These generic elements are too large or too intricate to be taken for obstacles, and are left out: "
                "{names}.",
                names=listed(list(names), most=12),
            ),
            tr("List any that people must walk round under obstacles in layers."),
        )
        yield finding_of_elements("elements-unread", message, unread)
    if furniture := site.elements["furniture"]:
        message = advised(
            tr_plural(
                "{count:,} piece of furniture is no obstacle.",
                "{count:,} pieces of furniture are no obstacles.",
                len(furniture),
            ),
            tr_plural(
                'To make it one, state layers = {{ obstacles = "IfcFurnishingElement" }}.',
                'To make them so, state layers = {{ obstacles = "IfcFurnishingElement" }}.',
                len(furniture),
            ),
        )
        yield Finding("furniture-ignored", "info", message, values={"count": len(furniture)})
    if moving := [
        each for each in site.elements["lift"] if stated(each, "PredefinedType") in ("ESCALATOR", "MOVINGWALKWAY")
    ]:
        message = tr("Escalators and walkways are taken for obstacles: {elements}.", elements=element_titles(moving))
        yield finding_of_elements("escalators-shut", message, moving)
    products = site.model.entities.by_type("IfcProduct") if site.layers else ()
    if idle := [pattern for _, pattern in site.layers if not any(matches(each, pattern) for each in products)]:
        message = advised(
            tr(
                "The study gives a role to elements with the class, name or GlobalId {patterns}, but the model has "
                "none.",
                patterns=listed(idle),
            ),
            tr("Correct it under layers, or remove it."),
        )
        yield Finding("layer-unknown", "warning", message, values={"unread": True}, unconfirmed=True)


def left_out_findings(
    structure: ModelStructure, floors: Sequence[ModelFloor], runs: Sequence[StairRun]
) -> Iterator[Finding]:
    """Name the doors that are on no level, and the floor indoors that is neither a level nor a stair."""
    heights = [level.z for level in structure.levels]
    doors = [way for way in structure.doorways if way.kind not in ("window", "bare")]
    if doors and not 0.5 < (span := float(np.median([way.span for way in doors]))) < 4:
        message = advised(
            tr("The model's doors are {span:,.2f m} wide, so its unit is wrong.", span=span),
            tr("State units for each floor."),
        )
        yield Finding("size-implausible", "warning", message, values={"unread": True}, unconfirmed=True)
    placed = {way.element for made in floors for way in made.doors}
    doors = [way for way in doors if way.element not in placed]
    if lost := [
        way.element for way in doors if not any(is_at(way, z) and way.bottom <= z + HIGHEST_SILL for z in heights)
    ]:
        message = tr(
            "These doors have no floor at their height, so a storey or a landing may be missing: {elements}.",
            elements=element_titles(lost),
        )
        yield finding_of_elements("doors-off-floor", message, lost)
    used = {tread.element.id() for run in runs for tread in run.treads}
    loose = [patch for patch in structure.loose if patch.element.id() not in used and patch.area.area > 2]
    for made in floors:
        plan, name = made.source.plan, made.floor.name
        near = union_of([patch.area for patch in loose if STEP < abs(patch.z - plan.level.z) < HEAD])
        areas = shapely.intersection(plan.indoors, near - made.floor.walkable)
        if points := [middle(area) for area in areas[holds_disc(areas, 0.7) & (shapely.area(areas) > 6)]]:
            message = advised(
                tr('On "{floor}", some raised or sunken floor has no door or stair, and is left out.', floor=name),
                look_at(points),
                tr("If people are there, the study must add it."),
            )
            yield finding_at("floor-left-out", "warning", message, points, floor=name, unconfirmed=True)
    found = {thing.record.id for made in floors for thing in made.named}
    for made in floors:
        outside = shapely.union_all([*made.source.shafts, *made.cavities, *made.source.plan.yards])
        spaces = [each for each in made.source.plan.level.spaces if each.solid.element.GlobalId not in found]
        spaces = [
            each
            for each in spaces
            if each.area.area > 4 and (each.area & made.floor.walkable).area < 0.2 * each.area.area
        ]
        if spaces := [each for each in spaces if not outside.intersects(each.area.point_on_surface())]:
            message = advised(
                tr(
                    'On "{floor}", these spaces are outdoors, have no floor or have no headroom, and hold nobody: '
                    "{names}.",
                    floor=made.floor.name,
                    names=listed([each.label for each in spaces], most=12),
                ),
                tr("If one is a room, add a point of it to inside."),
            )
            points, names = [middle(each.area) for each in spaces], [each.label for each in spaces]
            yield finding_at(
                "spaces-left-out", "warning", message, points, floor=made.floor.name, unconfirmed=True, names=names
            )
        yield from _shrunken_rooms(made, runs)


def sheltered_findings(plans: Sequence[LevelPlan], floors: Sequence[ModelFloor]) -> Iterator[Finding]:
    """Name large roofed floor that counts as open air. If it is a hall with a wall missing, its doors are no exits."""
    by_plan = {made.source.plan: made.floor for made in floors}
    for plan in plans:
        floor, areas = by_plan.get(plan), plan.sheltered[shapely.area(plan.sheltered) > _LARGEST_SHELTER]
        areas = areas[holds_disc(areas, 4.0) & shapely.dwithin(areas, plan.walls, 0.1)]
        if points := [
            middle(area) for area in areas if not (floor and floor.walkable.intersects(area.point_on_surface()))
        ]:
            message = advised(
                tr(
                    'In "{storey}", some roofed floor is open at its sides, and counts as outside: nobody is there, '
                    "and doors onto it may be exits.",
                    storey=floor.name if floor else plan.level.storey_name,
                ),
                look_at(points),
                tr("If it is indoors, add its point to inside."),
            )
            yield finding_at(
                "roofed-outside", "warning", message, points, floor=floor.name if floor else None, unconfirmed=True
            )


def bare_storey_findings(structure: ModelStructure) -> Iterator[Finding]:
    """Name the storeys that have a floor with walls on it and a roof over it, but nothing that leads there."""
    site, names = structure.site, []
    for storey in site.model.entities.by_type("IfcBuildingStorey"):
        z = storey_height(site, storey)
        slabs = union_of([patch.area for patch in structure.loose if abs(patch.z - z) < STEP and patch.area.area > 25])
        if slabs.area and all(abs(level.z - z) > HEAD for level in structure.levels):
            least, most = np.reshape(slabs.bounds, (2, 2))
            walls = structure.stacks["wall"].within(np.append(least, z + 2.0), np.append(most, z + 2.1))
            roofs = structure.stacks["slab"].within(np.append(least, z + 2.0), np.append(most, z + 8.0))
            names += [str(storey.Name)] * bool(len(walls) > 2 and roofs)
    if names:
        message = advised(
            tr(
                "These storeys have a slab and walls, but no door, space or stair, and are left out: {names}.",
                names=listed(names, most=12),
            ),
            tr("If people are there, model their stairs."),
        )
        yield Finding("storeys-bare", "warning", message, values={"storeys": names}, unconfirmed=True)


def _shrunken_rooms(made: ModelFloor, runs: Sequence[StairRun]) -> Iterator[Finding]:
    """A room that has lost much of its space holds too few people by a load factor. A stair's well is no loss."""
    sizes = {thing.record.id: record for thing, record in made.named.items()}
    shrunken = {}
    for space in made.source.plan.level.spaces:
        room = sizes.get(space.solid.element.GlobalId)
        if (
            room
            and space.area.area - room.size > max(0.3 * space.area.area, 8.0)
            and not any(space.area.intersects(run.treads[0].area) for run in runs)
        ):
            shrunken[
                tr(
                    '"{name}" ({kept:,.0f (m²)} of {area:,.0f m²})',
                    name=room.name,
                    kept=room.size,
                    area=space.area.area,
                )
            ] = room.at
    if shrunken:
        message = tr(
            'On "{floor}", much of these spaces is void, blocked, too low or on another level: {names}. A density or '
            "a load factor counts only the floor that is left.",
            floor=made.floor.name,
            names=listed(list(shrunken), quoted=False),
        )
        yield finding_at(
            "rooms-reduced", "warning", message, list(shrunken.values()), floor=made.floor.name, unconfirmed=True
        )
