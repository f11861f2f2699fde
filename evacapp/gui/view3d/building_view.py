"""The study's building in 3D, in which things are picked to be edited."""

import numpy as np
import shapely
from pydantic import ValidationError
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget
from shapely.geometry.base import BaseGeometry

from evacapp.building import Building
from evacapp.gui.backend.preview import Preview
from evacapp.gui.open_study import OpenStudy
from evacapp.gui.plan.floor_drawing import category_colours
from evacapp.gui.things import Thing, ThingKind
from evacapp.gui.view3d.meshes.ground import seat_places
from evacapp.gui.view3d.scene import Scene3D
from evacapp.gui.widgets import stack
from evacapp.report.figures.stair_plans import places_of
from evacapp.study.editing.edits import Data, is_floor_or_copy
from evacapp.study.editing.places import as_list
from evacapp.study.editing.things.lookup import drawn_on, mark_of
from evacapp.study.schema.fields import area
from evacapp.study.schema.passages import PlatformTable
from evacapp.study.schema.study import LOSS_KEYS

_GOLDEN_TURN = 2.399963
"""Radians by which each person faces away from the last, so that a crowd faces all ways."""
_AT_A_SEAT = 0.5


class BuildingView(QWidget):
    """The 3D tab. It does no work while it is hidden."""

    def __init__(self, document: OpenStudy) -> None:
        super().__init__()
        self._document, self.scene = document, Scene3D()
        self._peopled: object = None
        self.scene.viewport.picks_people = False
        self.setLayout(stack(self.scene))
        self.scene.picked.connect(self._pick)
        for signal in (document.previewed, document.changed):
            signal.connect(self._refresh)
        document.selected.connect(lambda: self.scene.mark(document.things))

    def showEvent(self, _: QEvent) -> None:
        self._refresh()

    def _refresh(self) -> None:
        """That there is no building is passed on even while hidden, so that another study is seen afresh."""
        document, preview = self._document, self._document.preview
        if preview.building is None:
            self.scene.show_building(None)
        elif self.isVisible():
            lost = {key: [str(name) for name in as_list(document.scenario_table.get(key))] for key in LOSS_KEYS}
            self.scene.show_building(preview.building, lost, _drawn(document.data, preview.building))
            if preview.people is not self._peopled:  # They follow their building, and stay as they were until then.
                self._peopled = preview.people
                self.scene.show_people(*_starters(preview, preview.building))

    def _pick(self, thing: Thing | None) -> None:
        """With Ctrl, a thing is added to those that are picked, or taken from them."""
        document, before = self._document, self._document.things
        if not QGuiApplication.keyboardModifiers() & Qt.KeyboardModifier.ControlModifier:
            document.pick([thing] if thing else [])
        elif thing:
            document.pick([*before, thing])
            if (added := document.things[-1]) in before:
                document.pick([each for each in before if each != added])


def _drawn(data: Data, building: Building) -> dict[Thing, BaseGeometry]:
    """The shapes of the obstacles, the rows of seats and the platforms that are validly stated."""
    kinds: tuple[ThingKind, ...] = ("obstacle", "seats")
    found = {
        Thing(kind, floor.name, at=mark_of(shape)): shape
        for floor in building.floors
        for kind in kinds
        for _, shape in drawn_on(data, floor.name, kind)
    }
    for keys in data.get("platforms", ()):
        try:
            table = PlatformTable.model_validate(keys)
        except ValidationError:
            continue
        for floor in building.floors:
            if floor.tiers and (table.floor is None or is_floor_or_copy(data, floor.name, table.floor)):
                found[Thing("platform", floor.name, table.name)] = area(table.area)
    return found


def _starters(preview: Preview, building: Building) -> tuple[np.ndarray, ...]:
    """Where the first run's people start, their headings, their groups' colours and their numbers.

    Those at a seat face as it does. The building may be newer than they are, and have fewer levels.
    """
    places = places_of(building)
    level, xy, group = preview.people or (np.empty(0, int), np.empty((0, 2)), np.empty(0, int))
    numbers = np.flatnonzero(level < len(building.floors) + len(places.stairways))
    level, xy, heading = level[numbers], xy[numbers], numbers * _GOLDEN_TURN
    for number, floor in enumerate(building.floors):
        if floor.seats and len(own := np.flatnonzero(level == number)):
            stands = shapely.STRtree(shapely.points([seat.stand for seat in floor.seats]))
            people, seats = stands.query_nearest(shapely.points(xy[own]), _AT_A_SEAT, all_matches=False)
            heading[own[people]] = np.arctan2(*seat_places(floor.seats)[1][seats].T[::-1])
    return places.of(level, xy), heading, category_colours(group[numbers]), numbers
