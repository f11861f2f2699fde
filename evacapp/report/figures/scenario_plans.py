"""Small plans of the floors that a scenario changes, with its changes marked."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import shapely

from evacapp.building import Building, Floor
from evacapp.report.document.figures import PlanChange, PlanFigure
from evacapp.report.figures.fire_charts import first_untenable, hazard_in
from evacapp.report.figures.plans import distinct_floors, floors_name, scenario_plan
from evacapp.report.figures.stair_plans import stairs_on
from evacapp.results.assessment import Assessment, Outcome
from evacapp.study.editing.edits import Data, is_floor_or_copy
from evacapp.study.editing.places import as_list, shape_from
from evacapp.study.editing.rooms import is_room_named
from evacapp.study.editing.scenario_changes import ScenarioChange
from evacapp.study.editing.things.lookup import doorways_on
from evacapp.text.message import tr

_PLACE_KEYS = {"floor", "room", "area", "positions"}
_SIZE_KEYS = {"count", "density", "load_factor", "seats", "each_room"}
_SLIVER = 0.0005


def marked_plans(
    assessment: Assessment, outcome: Outcome, changes: Sequence[ScenarioChange], base: Building
) -> Iterator[PlanFigure]:
    """A plan of each floor on which some changes to the `base` building show. Floors that are alike share one."""
    building, data = outcome.building, assessment.study_of(outcome).model_dump(mode="json", include={"floors"})
    hazard = hazard_in(assessment, outcome) if any(change.table == "fire" for change in changes) else None
    fires = dict(first_untenable(outcome, hazard)) if hazard else {}
    alike: dict[object, dict[int, list[PlanChange]]] = {}
    for storeys in distinct_floors(building) if changes else ():
        for level in storeys.levels:
            marks = [mark for change in changes for mark in _marks(change, building, level, base, data)]
            if level in fires:
                marks.append(PlanChange("fire", fires[level], _room_name(building.floors[level], fires[level])))
            if marks := [mark for mark in marks if not mark.shape.is_empty]:
                named = ((mark.kind, mark.label or mark.shape, mark.kind != "fire" or level) for mark in marks)
                alike.setdefault((storeys.levels[0], *named), {})[level] = marks
    for floors in sorted(alike.values(), key=min):
        title = tr("{scenario}: {floor}", scenario=outcome.name, floor=floors_name(building, list(floors)))
        plan = scenario_plan(outcome, min(floors), title if len(building.floors) > 1 else outcome.name)
        yield replace(plan, changes=floors[min(floors)])


def _room_name(floor: Floor, area: shapely.Geometry) -> str:
    """The name of the room that an area is, if it is just one."""
    names = [room.name for room in floor.rooms if area.contains(shapely.Point(room.anchor))]
    return names[0] if len(names) == 1 else ""


def _marks(change: ScenarioChange, building: Building, level: int, base: Building, data: Data) -> Iterator[PlanChange]:
    floor, entry = building.floors[level], change.now or change.was
    before = next((number for number, each in enumerate(base.floors) if each.name == floor.name), None)
    if change.table == "groups":
        if set(change.keys) & _PLACE_KEYS or (set(change.keys) & _SIZE_KEYS and entry.keys() & _PLACE_KEYS - {"floor"}):
            yield from [PlanChange("people", _ground(entry, floor), change.name)] * _is_on(entry, floor, data)
    elif change.table == "floors":
        if is_floor_or_copy(data, floor.name, change.name):
            old = shapely.Polygon() if before is None else base.floors[before].walkable
            altered = shapely.symmetric_difference(old, floor.walkable).buffer(-_SLIVER).buffer(_SLIVER)
            yield PlanChange("changed", altered)
    elif _is_on(entry, floor, data):
        if change.kind == "removed":
            shapes = [] if before is None else _shapes(change, base, before)
        else:
            shapes = _shapes(change, building, level)
        if not shapes and change.table != "stairs":
            shapes = list(filter(None, [shape_from(entry.get("area")) or change.line]))
        is_lost = change.kind in ("lost", "removed") or change.now.get("shut")
        yield from (PlanChange("lost" if is_lost else "changed", shape, change.name) for shape in shapes)


def _is_on(entry: Data, floor: Floor, data: Data) -> bool:
    names = as_list(entry.get("floor"))
    return not names or any(is_floor_or_copy(data, floor.name, name) for name in names)


def _shapes(change: ScenarioChange, building: Building, level: int) -> list[shapely.Geometry]:
    """Where the stair, lift or doorway that a change names is on a floor."""
    floor = building.floors[level]
    if change.table == "stairs":
        return [stair.footprint for stair in stairs_on(building, level) if stair.name == change.name]
    if change.table == "lifts":
        lifts = (lift for lift in building.lifts if lift.name == change.name)
        return [at.door.line for lift in lifts for at in lift.landings if at.floor == floor.name]
    if change.table not in ("exits", "doors", "refuges"):
        return []
    return [door.line for thing, door in doorways_on(floor) if change.name in (door.name, thing.own_name)]


def _ground(group: Data, floor: Floor) -> shapely.Geometry:
    """The part of a floor that a group starts in."""
    if group.get("positions"):
        return shapely.multipoints(group["positions"]).buffer(0.5)
    if area := shape_from(group.get("area")):
        return area & floor.walkable
    if group.get("room"):
        return shapely.union_all([room.area for room in floor.rooms if is_room_named(group["room"], room.name)])
    return shapely.Polygon() if group.get("file") else floor.walkable
