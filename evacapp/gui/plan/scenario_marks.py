"""A scenario's changes, marked on the plan."""

from collections.abc import Iterator
from dataclasses import dataclass

import shapely

from evacapp.gui.open_study import OpenStudy
from evacapp.gui.plan.painter import PlanPainter
from evacapp.gui.plan.shapes import shapes_on
from evacapp.gui.plan.shown_floor import ShownFloor
from evacapp.gui.theme import colour
from evacapp.importers.shapes import polygons
from evacapp.study.editing.edits import is_floor_or_copy
from evacapp.study.editing.places import as_list
from evacapp.study.editing.rooms import is_room_named
from evacapp.study.editing.scenario_changes import ScenarioChange
from evacapp.study.editing.things.lookup import doorways_on
from evacapp.text.message import tr, translated

_WORDS = {"removed": tr("removed"), "added": tr("new"), "changed": tr("changed")}
_MARGIN = 7
"""Pixels between a thing and the ring round it."""


@dataclass(frozen=True)
class ChangeMark:
    """A shape (m) that a scenario changes, or that `is_gone` from it. `words` stand beside it."""

    shape: shapely.Geometry
    words: str
    is_gone: bool


def change_marks(document: OpenStudy, shown: ShownFloor) -> list[ChangeMark]:
    """The marks for the shown floor, in the scenario that is being edited."""
    if document.scenario is None:
        return []
    marks = [mark for change in document.changes for mark in _marks_of(change, document, shown)]
    was, now = (
        {shape.geometry for shape in shapes_on(data, shown.name, ())} for data in (document.stored, document.data)
    )
    named = shapely.GeometryCollection([mark.shape.buffer(0.3) for mark in marks])
    marks += [ChangeMark(shape, "", False) for shape in now - was if not shape.intersects(named)]
    return marks + [ChangeMark(shape, "", True) for shape in was - now if not shape.intersects(named)]


def _marks_of(change: ScenarioChange, document: OpenStudy, shown: ShownFloor) -> Iterator[ChangeMark]:
    if change.table == "floors" and is_floor_or_copy(document.data, shown.name, change.name):
        cleared, filled = (now - was for was, now in map(change.areas, ("cleared", "filled")))
        for part in polygons((cleared | filled).buffer(0.01)):
            is_gone = not part.intersects(filled)
            yield ChangeMark(part, tr("wall removed") if is_gone else tr("wall moved"), is_gone)
    for shape in _built_shapes(change, document, shown):
        yield ChangeMark(shape, _words(change), change.kind in ("lost", "removed") or bool(change.now.get("shut")))


def _words(change: ScenarioChange) -> str:
    """The plan itself says of an exit, a stair or a lift that it is lost."""
    if change.kind == "lost":
        return translated(tr("lost")) * (change.table == "doors")
    if change.table == "groups":
        return tr("people removed") if change.kind == "removed" else tr("people changed")
    if change.kind == "changed" and "width" in change.keys and isinstance(change.now.get("width"), int | float):
        return tr("now {width:.2f m}", width=change.now["width"])
    return translated(tr("shut") if change.now.get("shut") else tr("moved") if change.shift else _WORDS[change.kind])


def _built_shapes(change: ScenarioChange, document: OpenStudy, shown: ShownFloor) -> Iterator[shapely.Geometry]:
    """Those of what a change names, as the floor was last built."""
    plan, entry = shown.plan, change.now or change.was
    floors = as_list(entry.get("floor"))
    if plan is None or (floors and not any(is_floor_or_copy(document.data, shown.name, each) for each in floors)):
        return
    floor, names = plan.floor, (change.name, f"{shown.name}: {change.name}")
    if change.kind == "removed" and change.is_of_a_doorway:
        yield from filter(None, [change.line])
    elif change.table in ("exits", "doors", "refuges"):
        yield from (door.line for _, door in doorways_on(floor) if door.name in names)
    elif change.table in ("stairs", "lifts"):
        drawn = [stair.shown.footprint for stair in shown.stairs if stair.shown.name == change.name]
        building = document.preview.building
        shafts = (each for each in getattr(building, change.table, ()) if each.name == change.name)
        yield from drawn or [at.door.line for each in shafts for at in each.landings if at.floor == shown.name]
    elif change.table == "groups":
        yield from (room.area for room in floor.rooms if is_room_named(entry.get("room"), room.name))


def paint_changes(painter: PlanPainter, marks: list[ChangeMark]) -> None:
    """Ring each mark; with a broken line if it is gone."""
    gap = _MARGIN / painter.view.scale
    for mark in marks:
        ink, ring = colour("bad" if mark.is_gone else "option"), mark.shape.buffer(gap, quad_segs=4)
        painter.fill(ring, colour("bad" if mark.is_gone else "option", 0.12))
        painter.lines(ring, ink, 2, dashed=mark.is_gone)
        if mark.words:
            left, _, right, top = ring.bounds
            painter.text(((left + right) / 2, top + 1.4 * gap), mark.words, ink)
