"""From a click on a drawn stair, a footprint or a door line to a new stair."""

from dataclasses import replace

import numpy as np
import shapely
from PySide6.QtCore import QObject, QPoint, Signal

from evacapp.building.openings import REACH
from evacapp.findings import Finding
from evacapp.gui.open_study import OpenStudy
from evacapp.gui.plan.canvas import Canvas
from evacapp.gui.plan.drafting.memory import ToolMemory
from evacapp.gui.plan.drafting.settings import STAIR_SHAPES
from evacapp.gui.plan.drafting.stairs.as_drawn import unjoined_stairs, wish_for
from evacapp.gui.plan.drafting.stairs.layouts import StairWish, ways_up
from evacapp.gui.plan.drafting.stairs.popup import StairPopup
from evacapp.gui.plan.drafting.stairs.proposals import StairProposal, propose_stair
from evacapp.gui.plan.drafting.strokes import Tool
from evacapp.gui.plan.drafting.tools import STAIR
from evacapp.gui.plan.floor_stairs import sketch
from evacapp.gui.plan.height_drawing import paint_stair
from evacapp.gui.plan.painter import PlanPainter
from evacapp.gui.plan.shapes import as_value
from evacapp.gui.plan.shown_floor import ShownFloor
from evacapp.gui.theme import colour
from evacapp.gui.worker import Request
from evacapp.importers.recognition.stairs.drawn import DrawnStair
from evacapp.report.document.figures import PlanStair
from evacapp.study.editing.edits import Data, append, is_floor_or_copy, unused_name
from evacapp.study.editing.places import served_floors
from evacapp.text.message import joined, tr, translated

_STEMS = {"steps": tr("stair"), "escalator": tr("escalator"), "ramp": tr("ramp"), "walkway": tr("walkway")}
_THIN = 0.3
"""A footprint that is narrower than this (m) is a door line."""


class StairTool(QObject):
    """Asks for a new stair's floors in `popup`, and adds it once it is known to join them. `made` describes it."""

    hinted = Signal(str)
    made = Signal(str)

    def __init__(self, document: OpenStudy, shown: ShownFloor, canvas: Canvas, memory: ToolMemory) -> None:
        super().__init__(canvas)
        self._document, self._shown, self._canvas, self._memory = document, shown, canvas, memory
        self.popup = StairPopup(canvas)
        self._tool: Tool | None = None
        self._drawn: dict[str, list[DrawnStair]] = {}
        self._values: Data = {}
        self._wish: StairWish | None = None
        self._proposal: StairProposal | None = None
        self._sketch: PlanStair | None = None
        self._is_waiting = self._is_accepted = False
        self.popup.edited.connect(self._ask)
        self.popup.accepted.connect(self.accept)
        self.popup.rejected.connect(self._drop)
        document.changed.connect(self._follow_study)
        memory.changed.connect(self._follow_settings)

    def take_up(self, tool: Tool | None) -> None:
        """Work for a tool, or for none."""
        self._tool = tool
        self._drop()
        self._follow_study()

    def _drop(self) -> None:
        self._wish = self._proposal = self._sketch = None
        self.popup.put_away()
        self._canvas.update()

    def _follow_study(self) -> None:
        document, self._drawn = self._document, {}
        text = document.text

        def keep(drawn: dict[str, list[DrawnStair]]) -> None:
            self._drawn = drawn if self._tool is STAIR and text == document.text else {}
            self._canvas.update()

        if self._tool is STAIR and any(floor.get("drawing") for floor in document.data.get("floors", ())):
            document.worker.ask(Request(unjoined_stairs, (document.data, document.path), keep, lambda _: keep({})))
        self._ask()

    def _follow_settings(self) -> None:
        """What is chosen in the bar while the popup is open counts as chosen in the popup."""
        if self._tool and self._wish:
            values, before = self._memory.values(self._tool), self._values
            self._values = values
            if values["width"] != before["width"]:
                self.popup.typed_width = values["width"]
                self.popup.clear_width.show_number(values["width"])
            if values.get("shape") != before.get("shape"):
                self.popup.shapes.choose(values["shape"])
            self._ask()

    def _drawn_at(self, point: np.ndarray) -> DrawnStair | None:
        """Near its edge, a click is a corner of a footprint instead."""
        for stair in self._drawn.get(self._shown.name, ()):
            inner = stair.footprint.convex_hull.buffer(-min(self._canvas.reach, 0.2))
            if shapely.intersects_xy(inner, *point):
                return stair
        return None

    def click(self, point: np.ndarray) -> bool:
        """Take a first click, and say whether it needs no more."""
        if self._wish is not None:
            self.hinted.emit(tr("Press Enter to add it, or Esc to draw another."))
        elif stair := self._drawn_at(point):
            self._open(wish_for(stair, self._drawn))
        return self._wish is not None

    def draw(self, place: shapely.Geometry) -> None:
        """Take a footprint or a door line. The line goes to a selected stair that lacks a landing on this floor."""
        if isinstance(place, shapely.Polygon):
            corners = shapely.get_coordinates(place)
            sides = np.hypot(*(corners[[1, 3]] - corners[0]).T)
            place = shapely.LineString(corners[[0, 2]]) if sides.min() < _THIN else place
        document, floor, at = self._document, self._shown.name, self._document.selection[:2]
        stair = document.get(at) if at[:1] == ("stairs",) and self._tool is STAIR and not place.area else None
        is_open = isinstance(stair, dict) and stair.get("landings") and not (stair.get("shape") or stair.get("path"))
        if stair and is_open and not any(is_floor_or_copy(document.data, floor, each) for each in served_floors(stair)):
            landing = {"floor": document.get((*(self._shown.table or ()), "name")), "line": as_value(place)}
            if any(is_floor_or_copy(document.data, each, landing["floor"]) for each in served_floors(stair)):
                landing["floor"] = floor
            document.edit(tr("add a landing"), lambda data: append(data, (*at, "landings"), landing)[:2])
            self.made.emit(tr("“{name}” now has a landing on this floor.", name=str(stair.get("name"))))
        elif self._tool:
            self._open(StairWish("", place, (), self._memory.values(self._tool)["width"]))

    def _open(self, wish: StairWish) -> None:
        assert self._tool
        place, drawn = wish.place, wish.drawn
        values, is_line = self._memory.values(self._tool), isinstance(place, shapely.LineString)
        shapes = STAIR_SHAPES if self._tool is STAIR else {key: STAIR_SHAPES[key] for key in ("straight", "assumed")}
        shapes = shapes | {"": tr("As drawn")} if drawn and drawn.flights else shapes
        shape = "" if drawn else values.get("shape", "")
        self.popup.offer(self._floors(place), wish.width, shapes, shape, [] if is_line else ways_up(place))
        self._wish, self._values = wish, values
        self._ask()
        (left, _), (right, top) = self._canvas.view.to_screen(np.reshape(place.bounds, (2, 2)))
        fits_right = right + 20 + self.popup.width() < self._canvas.width() or left < self._canvas.width() - right
        self.popup.show_at(QPoint(int(right + 20 if fits_right else left - 20 - self.popup.width()), int(top) - 60))
        self.popup.floors.setFocus()

    def _floors(self, place: shapely.Geometry) -> dict[str, bool]:
        """Those that lie there are ticked; for an escalator or a ramp, only this one and the next."""
        building, choice = self._document.preview.building, self._shown.choice
        names = [choice.itemText(row) for row in range(choice.count())]
        reach = 3.0 if place.area else REACH  # An outside stair stands clear of the walls.
        apart = {
            floor.name for floor in (building.floors if building else ()) if not floor.walkable.dwithin(place, reach)
        }
        there = [name for name in names if name not in apart or name == self._shown.name]
        if self._tool is not STAIR and self._shown.name in there:
            there = there[min(there.index(self._shown.name), max(len(there) - 2, 0)) :][:2]
        return {name: name in there for name in names}

    def _ask(self) -> None:
        if self._wish is None or self._tool is None:
            return
        document, popup, values = self._document, self.popup, self._memory.values(self._tool)
        kind, drawn = values.get("kind", "steps"), self._wish.drawn
        wish = self._wish = replace(
            self._wish,
            name=unused_name(document.data, "stairs", _STEMS[kind], set(document.model_stairs)),
            floors=popup.ticked,
            width=popup.typed_width or self._wish.width,
            is_width_fixed=popup.typed_width is not None,
            kind=kind,
            shape=popup.shapes.value,
            way=popup.ways.value,
            turn=popup.turns.value,
            running={"escalator": values.get("running"), "walkway": values.get("moving")}.get(kind),
        )
        is_laid_out = bool(wish.place.area) and not (drawn and drawn.flights and not wish.shape)
        has_turns = is_laid_out and kind == "steps" and wish.shape != "assumed"
        popup.show_rows(shapes=bool(wish.place.area), ways=is_laid_out, turns=has_turns)
        self._proposal, self._is_waiting, self._is_accepted = None, not popup.clear_width.fault, False
        popup.tell(popup.clear_width.fault or tr("Fitting it…"), is_refusal=bool(popup.clear_width.fault))
        if self._is_waiting:
            document.worker.ask(
                Request(
                    propose_stair,
                    (document.data, document.path, wish),
                    lambda proposal: self._show(proposal) if wish is self._wish else None,
                    lambda finding: self._refuse(finding) if wish is self._wish else None,
                )
            )

    def _show(self, proposal: StairProposal) -> None:
        self._proposal, self._is_waiting = proposal, False
        self._sketch = sketch(proposal.keys, self._shown.rise) if proposal.stair.path else None
        if self.popup.typed_width is None:
            self.popup.clear_width.show_number(proposal.stair.width)
        self.popup.tell(proposal.words, proposal.doubts)
        self._canvas.update()
        if self._is_accepted:
            self.accept()

    def _refuse(self, finding: Finding) -> None:
        assert self._wish
        self._sketch, self._is_waiting = None, False
        may_assume = finding.code == "stair-misfit" and bool(self._wish.place.area) and self._wish.shape != "assumed"
        self.popup.tell(finding.message, is_refusal=True, may_assume=may_assume)
        self._canvas.update()

    def accept(self) -> None:
        """Add the stair, as soon as it is known to fit."""
        self._is_accepted = self._is_waiting
        if (proposal := self._proposal) is None or (tool := self._tool) is None or (wish := self._wish) is None:
            return
        self._drop()
        if wish.is_width_fixed:
            self._memory.remember(tool, "width", wish.width)
        if wish.drawn is None and wish.place.area and wish.shape != "assumed":
            self._memory.remember(tool, "shape", wish.shape)
        self._tool = None
        self._document.edit(translated(tool.title), lambda data: append(data, ("stairs",), proposal.keys))
        self._memory.follow(tool)
        self.made.emit(joined([proposal.words, *proposal.doubts]))

    def paint(self, painter: PlanPainter, pointer: np.ndarray | None) -> None:
        """Paint the stair that is proposed; or else those that can be clicked, with the one at the `pointer` marked."""
        ink = colour("drawn")
        if self._wish is None:
            under = None if pointer is None else self._drawn_at(pointer)
            for stair in self._drawn.get(self._shown.name, ()):
                painter.fill(stair.footprint.convex_hull, colour("drawn", 0.35 if stair is under else 0.15))
                painter.lines(stair.footprint.convex_hull, ink, 1.3, dashed=True)
            return
        painter.lines(self._wish.place, ink, 1)
        if self._sketch:
            painter.fill(self._sketch.footprint, colour("drawn", 0.12))
            paint_stair(painter, self._sketch, ink)
        for landing in self._proposal.stair.landings if self._proposal else ():
            if landing.floor == self._shown.name:
                painter.lines(landing.door.line, colour("good"), 3)
