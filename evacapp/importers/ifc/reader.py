"""The reader of IFC models."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely
from shapely import affinity
from shapely.geometry.base import BaseGeometry

from evacapp.building import Building, Stair, Xy
from evacapp.building.heights import NEAR_GROUND
from evacapp.findings import Finding, InputError, Place
from evacapp.importers.drawing import METRES
from evacapp.importers.hints import Hints, KnownElement
from evacapp.importers.ifc.findings.floor import cut_off_findings, floor_findings
from evacapp.importers.ifc.findings.model import (
    bare_storey_findings,
    element_findings,
    left_out_findings,
    sheltered_findings,
)
from evacapp.importers.ifc.findings.stairs import stair_findings, unused_stair_findings
from evacapp.importers.ifc.floors import ModelFloor, floor_pieces, model_floor, rounded
from evacapp.importers.ifc.levels import HEAD, ModelLevel
from evacapp.importers.ifc.names import Nameable, followed, revision_findings, tie_names
from evacapp.importers.ifc.plans.pieces import LevelFloor, level_floor
from evacapp.importers.ifc.source.files import refusing_damage
from evacapp.importers.ifc.source.model import IfcModel, open_model
from evacapp.importers.ifc.source.site import ModelSite
from evacapp.importers.ifc.stairs.joining import chained, stair_of
from evacapp.importers.ifc.stairs.runs import StairRun
from evacapp.importers.ifc.storeys import chosen_levels, level_hints, level_names
from evacapp.importers.ifc.structure import ModelStructure, structure_of
from evacapp.importers.ifc.ways_out.exits import WaysOut, find_ways_out
from evacapp.importers.ifc.ways_out.ground import ground_height
from evacapp.importers.reader import BuildingReader, ImportedBuilding, StoreySource
from evacapp.importers.recognition.rooms.labels import unique_names
from evacapp.text.advice import advised
from evacapp.text.message import tr
from evacapp.text.wording import listed

_DISTANT = 2000.0
"""A model that lies farther (m) from the origin than this is shifted to it."""
_SMALLEST_FLOOR = 1.0


class IfcReader(BuildingReader):
    """Reads the floors, their elevations and the stairs of a whole building from one model."""

    suffixes = (".ifc", ".ifczip")

    def discover(self, path: Path) -> ImportedBuilding:
        with refusing_damage(path):
            return _discovered(path)

    def read(self, sources: Sequence[StoreySource]) -> ImportedBuilding:
        if other := next((source for source in sources if source.path != sources[0].path), None):
            message = tr(
                "{path}: a study takes its floors from one model, and this one has {first} too. Export them as one.",
                path=other.path,
                first=sources[0].path,
            )
            raise InputError("models-several", message, Place(other.name))
        with refusing_damage(sources[0].path):
            structure = _structure(open_model(sources[0].path), sources)
            chosen = chosen_levels(sources, structure.levels)
            hints = {level: chosen[level].hints if level in chosen else Hints() for level in structure.levels}
            return _building(structure, *_walked(structure, hints), chosen)[0]


def _discovered(path: Path) -> ImportedBuilding:
    model = open_model(path)
    hints = Hints(shift=_shift_to_origin(model))
    structure = _structure(model, [StoreySource("", path, hints)])
    levels, ways = _walked(structure, dict.fromkeys(structure.levels, hints))
    kept = [level for level, floor in levels.items() if _has_floor(floor, ways)]
    if not kept:
        raise _no_floors(path, structure.site)
    names = level_names(kept)
    sources = {each: StoreySource(names[each], path, level_hints(each, structure.levels, hints)) for each in kept}
    imported, floors = _building(structure, levels, ways, sources)
    cut_off = [finding for made in floors for finding in cut_off_findings(made, ways)]
    return replace(imported, findings=(*cut_off, *imported.findings))


def _shift_to_origin(model: IfcModel) -> Xy:
    meshes = model.meshes([*model.entities.by_type("IfcSlab"), *model.entities.by_type("IfcSpace")][:20])
    corners = [mesh[..., :2].min(axis=(0, 1)) for mesh in meshes if mesh is not None]
    corner = np.min(corners, axis=0) if corners else np.zeros(2)
    return (-float(corner[0].round(-1)), -float(corner[1].round(-1))) if math.hypot(*corner) > _DISTANT else (0.0, 0.0)


def _structure(model: IfcModel, sources: Sequence[StoreySource]) -> ModelStructure:
    """The `layers` of any floor hold for all, since walls and stairs run through several."""
    places = {
        source.name: (source.hints.units, source.hints.scale, source.hints.turn, source.hints.shift)
        for source in sources
    }
    if other := next((name for name, place in places.items() if place != places[sources[0].name]), None):
        message = tr(
            'floors "{one}" and "{other}" come from one model, and so need the same units, scale, turn and shift.',
            one=sources[0].name,
            other=other,
        )
        raise InputError("model-torn", message, Place(other))
    units, scale, turn, shift = places[sources[0].name]
    layers = tuple(dict.fromkeys(layer for source in sources for layer in source.hints.layers))
    factor = (scale or (METRES[units] if units else model.unit)) / model.unit
    structure = structure_of(ModelSite(model, layers, factor, turn, shift))
    if not structure.levels:
        raise _no_floors(model.path, structure.site)
    return structure


def _no_floors(path: Path, site: ModelSite) -> InputError:
    message = tr(
        "{path}: the model has no floor between walls. It has {slabs:,} slabs, {walls:,} walls and {spaces:,} spaces "
        "with a shape, and {lost:,} elements that could not be meshed. Export the architect's model, with its slabs "
        "and doors.",
        path=path,
        slabs=len(site.by_role["slab"]),
        walls=len(site.by_role["wall"]),
        spaces=len(site.by_role["space"]),
        lost=len(site.unmeshed()),
    )
    return InputError("model-no-floors", message)


def _walked(structure: ModelStructure, hints: dict[ModelLevel, Hints]) -> tuple[dict[ModelLevel, LevelFloor], WaysOut]:
    """The floor of every level, whether or not the study has it, and the ways out over them all."""
    plans = [structure.plan(level, own) for level, own in hints.items()]
    runs, floors = structure.runs(plans), {}
    for plan, own in zip(plans, hints.values(), strict=True):
        z = plan.level.z
        now = {way.element.GlobalId: rounded(way.middle) for way in plan.doorways if way.element}
        own = replace(
            own, accept=followed(own.accept, own.elements, now), reject=followed(own.reject, own.elements, now)
        )
        near = [run for run in runs if run.foot.plan is plan or (run.foot.z < z + 3 * HEAD and run.head.z > z - HEAD)]
        floors[plan.level] = level_floor(plan, plans, near, structure.stacks["lift"].between(z + 0.1, z + HEAD), own)
    every = list(floors.values())
    return floors, find_ways_out(structure, every, runs, ground_height(structure, every))


def _has_floor(floor: LevelFloor, ways: WaysOut) -> bool:
    """A level is a floor if something leads onto it, or it has spaces."""
    pieces = floor_pieces(floor, ways, None)[0]
    is_used = floor.plan.level.spaces or any(piece in ways.entered for piece in pieces)
    is_used = is_used or any(floor.plan in (run.foot.plan, run.head.plan) for run in ways.unjoined)
    return bool(is_used) and sum(piece.area.area for piece in pieces) > _SMALLEST_FLOOR


def _region(hints: Hints) -> BaseGeometry | None:
    return hints.region and affinity.translate(affinity.rotate(hints.region, hints.turn, (0, 0)), *hints.shift)


def _building(
    structure: ModelStructure,
    levels: dict[ModelLevel, LevelFloor],
    ways: WaysOut,
    sources: dict[ModelLevel, StoreySource],
) -> tuple[ImportedBuilding, list[ModelFloor]]:
    datum = ways.ground if abs(ways.ground) > NEAR_GROUND else 0.0
    floors = [
        model_floor(structure, each.name, levels[level], ways, _region(each.hints), datum)
        for level, each in sources.items()
    ]
    stairs, used, findings = _stairs(floors, ways, datum)
    for made in floors:
        findings += floor_findings(made, ways)
        findings += revision_findings(made.floor.name, made.named, made.source.hints.elements)
    findings += left_out_findings(structure, floors, ways.runs)
    findings += sheltered_findings([floor.plan for floor in levels.values()], floors)
    findings += bare_storey_findings(structure)
    findings += unused_stair_findings(structure, [*used, *ways.outside])
    findings += element_findings(structure.site, [made.source.plan for made in floors])
    names = level_names(structure.levels)
    if missing := [names[level] for level, floor in levels.items() if level not in sources and _has_floor(floor, ways)]:
        message = advised(
            tr(
                "The model has floors that the study lacks: {names}. Their people and their stairs are not counted.",
                names=listed(missing, most=12),
            ),
            tr("Add a [[floors]] table for each."),
        )
        findings.append(Finding("storeys-left-out", "warning", message, values={"storeys": missing}, unconfirmed=True))
    if datum:
        message = tr("Elevations are counted from the ground floor, which is at {z:.2f m} in the model.", z=datum)
        findings.append(Finding("ground-level", "info", message, values={"elevation": datum}))
    recorded = [
        replace(source, hints=replace(source.hints, elements=tuple(made.named.values())))
        for source, made in zip(sources.values(), floors, strict=True)
    ]
    by_plan = {made.source.plan: made.floor.name for made in floors}
    labels = unique_names([None] * len(ways.unjoined), "stair", [stair.name for stair in stairs])
    loose = [stair_of(name, [run], by_plan, datum) for name, run in zip(labels, ways.unjoined, strict=True)]
    imported = ImportedBuilding(
        Building(tuple(made.floor for made in floors), tuple(stairs)),
        tuple(recorded),
        tuple(findings),
        has_elevations=True,
        unjoined_stairs=tuple(loose),
        unit=structure.site.model.unit,
    )
    return imported, floors


def _stairs(floors: list[ModelFloor], ways: WaysOut, datum: float) -> tuple[list[Stair], list[StairRun], list[Finding]]:
    """The stairs between some floors, their runs and their findings. Each is recorded with its lowest floor."""
    by_plan = {made.source.plan: made for made in floors}
    areas = {plan: made.floor.walkable for plan, made in by_plan.items()}
    shapely.prepare(list(areas.values()))
    runs = [
        run
        for run in ways.runs
        if all(
            end.plan is None or (end.plan in areas and areas[end.plan].dwithin(end.bridge, 0.0))
            for end in (run.foot, run.head)
        )
    ]
    things = {}
    for chain in chained(runs, areas):
        first = chain[0]
        record = KnownElement("", first.element.GlobalId, rounded(first.foot.middle), min(run.width for run in chain))
        things[Nameable("ramp" if first.is_ramp else "stair", record, shapely.Point(record.at))] = chain
    order = sorted(things, key=lambda thing: (-len(things[thing]), *np.round(thing.record.at)))
    ids = {thing.record.id for thing in things}
    known = [
        each
        for made in floors
        for each in made.source.hints.elements
        if each.id in ids or each.name.startswith(("stair ", "ramp "))
    ]
    findings: list[Finding] = []
    stairs, names = [], {plan: made.floor.name for plan, made in by_plan.items()}
    for thing, record in tie_names(order, known).items():
        chain = things[thing]
        stairs.append(stair_of(record.name, chain, names, datum))
        findings += stair_findings(stairs[-1], chain)
        next(by_plan[end.plan] for end in (chain[0].foot, chain[0].head) if end.plan).named[thing] = record
    return stairs, runs, findings
