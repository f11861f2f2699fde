"""The floor that the plan shows, with all that is known of it."""

from dataclasses import replace

import numpy as np
import shapely
from PySide6.QtCore import QObject, Signal

from evacapp.building.stairs.assumed import USUAL_STOREY
from evacapp.gui.backend.preview import PreviewLayer
from evacapp.gui.modelled import is_model
from evacapp.gui.open_study import OpenStudy
from evacapp.gui.plan.floor_stairs import FloorStair, floor_stairs, sketch
from evacapp.gui.plan.shapes import FOOTPRINT, Shape, shapes_on, table_of_floor
from evacapp.gui.theme import ROLE_INKS
from evacapp.gui.widgets import Choice
from evacapp.report.document.figures import PlanFigure, PlanStair
from evacapp.report.figures.plans import plan_of
from evacapp.study.editing.places import as_list, served_floors
from evacapp.study.glossary import Address
from evacapp.text.message import tr


class ShownFloor(QObject):
    """The floor that the plan shows, which `choice` chooses.

    `shapes` are the study's own on it, `sketches` its stairs that could not be built, and `corners` the points (m)
    to snap to. `rebuilt` follows a new preview or another floor, and `reshaped` any change to `shapes`.
    """

    rebuilt = Signal()
    reshaped = Signal()

    def __init__(self, document: OpenStudy, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self.choice = document, Choice(tr("The floor that is shown"), fits=True)
        self._plan: PlanFigure | None = None
        self._last = 0, 0, ""
        self.stairs: list[FloorStair] = []
        self.sketches: list[PlanStair] = []
        self.shapes: list[Shape] = []
        self.corners = np.empty((0, 2))
        self.choice.currentIndexChanged.connect(self._rebuild)
        document.previewed.connect(self._rebuild)
        document.changed.connect(self._find_shapes)
        document.selected.connect(self._follow_selection)

    @property
    def name(self) -> str:
        return self.choice.currentText()

    @property
    def table(self) -> Address | None:
        """Where its table is."""
        place = table_of_floor(self._document.data, self.name)
        return None if place is None else ("floors", place)

    @property
    def is_model(self) -> bool:
        """Whether it comes from an IFC model."""
        return self.table is not None and is_model(self._document.get(self.table))

    @property
    def level(self) -> int | None:
        building = self._document.preview.building
        return next((n for n, floor in enumerate(building.floors if building else ()) if floor.name == self.name), None)

    @property
    def plan(self) -> PlanFigure | None:
        if self._plan is None:
            return None
        scenario = self._document.scenario_table
        closed = (as_list(scenario.get(key)) for key in ("closed_exits", "closed_stairs", "closed_lifts"))
        return replace(self._plan, closed=[name for names in closed for name in names])

    @property
    def layers(self) -> list[PreviewLayer]:
        return self._document.preview.layers.get(self._document.get((*self.table, "name")), []) if self.table else []

    @property
    def rise(self) -> float:
        """The height (m) of its storey, as far as it is known."""
        building = self._document.preview.building
        steps = np.diff([floor.elevation for floor in building.floors] if building else [])[self.level :]
        stated = self._document.get((*self.table, "height")) if self.table else None
        known = (each for each in (*steps[:1], stated) if isinstance(each, int | float) and 0.3 < each < 100)
        return float(next(known, USUAL_STOREY))

    def _offer_floors(self) -> None:
        preview, tables = self._document.preview, self._document.data.get("floors", ())
        built = [floor.name for floor in preview.building.floors] if preview.building else []
        known = {table_of_floor(self._document.data, name) for name in built}
        names, before = built + [str(t.get("name")) for n, t in enumerate(tables) if n not in known], self.name
        self.choice.offer(names)
        count, place, copy = self._last
        if before and before not in names and 0 < count == len(tables):  # It was renamed, or its repeat has changed.
            own = str(tables[place].get("name"))
            self.choice.choose(next((name for name in (own + copy, own, f"{own} 1") if name in names), None))
        if (now := table_of_floor(self._document.data, self.name)) is not None:
            self._last = len(tables), now, self.name.removeprefix(str(tables[now].get("name")))

    def _rebuild(self) -> None:
        self._offer_floors()
        building, level = self._document.preview.building, self.level
        self._plan = plan_of(building, level) if building and level is not None else None
        self.stairs = floor_stairs(building, self._plan) if building and self._plan else []
        edges = [shapely.get_coordinates(self._plan.floor.walkable)] if self._plan else []
        drawn = (layer.lines.reshape(-1, 2) for layer in self.layers if layer.role in ROLE_INKS)
        self.corners = np.concatenate([np.empty((0, 2)), *edges, *drawn])
        self._find_shapes()
        self.rebuilt.emit()

    def _find_shapes(self) -> None:
        data, building = self._document.data, self._document.preview.building
        self.shapes, self.sketches = list(shapes_on(data, self.name, self._document.selection)), []
        built = {stair.name for stair in building.stairs} if building else set()
        shown = {stair.shown.name: stair.shown for stair in self.stairs}
        for place, table in enumerate(data.get("stairs", ())):
            name, floors = str(table.get("name")), served_floors(table)
            is_here = self.table in [("floors", table_of_floor(data, floor)) for floor in floors]
            if name not in built and is_here and (unbuilt := sketch(table, self.rise)):
                self.sketches.append(shown.setdefault(name, unbuilt))
            if name in shown:
                with_well = shown[name].footprint.buffer(0.2, join_style="mitre").buffer(-0.2, join_style="mitre")
                self.shapes.append(Shape(("stairs", place, FOOTPRINT), ("stairs", place), with_well))
        self.reshaped.emit()

    def _follow_selection(self) -> None:
        selection = self._document.selection
        self._offer_floors()
        entry = self._document.get(selection[:2] if selection[:1] == ("floors",) else selection)
        floor = entry.get("name" if selection[:1] == ("floors",) else "floor") if isinstance(entry, dict) else None
        wanted = table_of_floor(self._document.data, floor) if isinstance(floor, str) else None
        picked = [thing.floor for thing in self._document.things if thing.kind not in ("stair", "lift")]
        if picked and self.name not in picked and wanted is None:
            self.choice.choose(picked[-1])
        elif wanted is not None and ("floors", wanted) != self.table:
            self.choice.setCurrentIndex(max(self.choice.findText(str(floor)), self.choice.findText(f"{floor} 1"), 0))
        self._find_shapes()
