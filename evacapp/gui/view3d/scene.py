"""A building in 3D with its controls, and whatever is shown in it."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QEvent, Signal
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QWidget
from shapely.geometry.base import BaseGeometry

from evacapp.building import Building
from evacapp.grid.frame import main_direction
from evacapp.gui.plan.canvas import CanvasLegend
from evacapp.gui.things import Thing
from evacapp.gui.view3d.camera import Camera, Size
from evacapp.gui.view3d.contents import MapPiece, SceneContents, Standing
from evacapp.gui.view3d.controls import VIEWS, SceneBar
from evacapp.gui.view3d.meshes.building import BuildingMesh
from evacapp.gui.view3d.meshes.figures import STATURE
from evacapp.gui.view3d.meshes.losses import Closed, losses_of
from evacapp.gui.view3d.meshes.storeys import Cutaway
from evacapp.gui.view3d.viewport import Viewport
from evacapp.gui.widgets import stack

_FOLLOWING = 25.0
"""On starting to follow somebody, the camera comes near enough to show at most this height (m)."""


class Scene3D(QWidget):
    """All places are true ones, in metres. What is shown stays until it is replaced.

    `camera_moved` and `cutaway_changed` tell of the user's changes, and of `fit` and `follow`, but not of setting
    `camera` or `cutaway`: so two views can be linked both ways. A click on somebody gives `person_picked` with their
    number, and any other gives `picked` with a `Thing` or `None`.
    """

    camera_moved = Signal(object)
    cutaway_changed = Signal(object)
    picked = Signal(object)
    person_picked = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self._contents = SceneContents()
        self.bar, self.viewport = SceneBar(), Viewport(self._contents)
        self.setLayout(stack(self.bar, self.viewport, grow=1))
        for signal, slot in (
            (self.viewport.moved, self.camera_moved),
            (self.viewport.picked, self.picked),
            (self.viewport.person_picked, self.person_picked),
            (self.viewport.failed, self._enable),
            (self.bar.changed, self._cut_away),
            (self.bar.view_chosen, self.show_view),
            (self.bar.names.toggled, self._show_names),
            (self.bar.fit.clicked, lambda: self.fit()),
        ):
            signal.connect(slot)

    @property
    def is_available(self) -> bool:
        """Whether OpenGL works here. If not, the view says so, and all else may still be called.

        The first asking starts OpenGL, which takes a moment.
        """
        return not isinstance(self.viewport.renderer, str)

    @property
    def camera(self) -> Camera:
        return self.viewport.camera

    @camera.setter
    def camera(self, camera: Camera) -> None:
        if camera != self.camera:
            self.viewport.camera, self.viewport.is_fitted = camera, False
            self.viewport.redraw()

    @property
    def cutaway(self) -> Cutaway:
        return self._contents.cutaway

    @cutaway.setter
    def cutaway(self, cutaway: Cutaway) -> None:
        self._contents.cutaway = cutaway
        self.bar.show_cutaway(cutaway)
        self.viewport.redraw()

    @property
    def legends(self) -> list[CanvasLegend]:
        return self.viewport.legends

    @legends.setter
    def legends(self, legends: list[CanvasLegend]) -> None:
        self.viewport.legends = legends
        self.viewport.update()

    def show_building(
        self,
        building: Building | None,
        closed: Closed = (),
        drawn: Mapping[Thing, BaseGeometry] | None = None,
    ) -> None:
        """Show a building, and mark as lost the exits, doors, stairs and lifts that are named in `closed`.

        The camera and the cutaway stay, unless the last building was none or was quite another. The platforms,
        obstacles and rows of seats that are `drawn` can be picked, and are given with their shapes.
        """
        last = self._contents.mesh
        if last and (last.building, last.losses, last.drawn) == (building, losses_of(closed), drawn or {}):
            return
        is_empty = building is None or not building.floors or any(floor.walkable.is_empty for floor in building.floors)
        mesh = self._contents.mesh = None if building is None or is_empty else BuildingMesh(building, closed, drawn)
        names = [floor.name for floor in mesh.building.floors] if mesh else []
        self.bar.offer(names)
        if last and mesh and _is_much_the_same(last, mesh):
            top = None if self.cutaway.top is None else last.building.floors[self.cutaway.top :][:1]
            self.cutaway = replace(self.cutaway, top=names.index(top[0].name) if top and top[0].name in names else None)
        else:
            self.cutaway = Cutaway(walls=self.cutaway.walls)
            self.show_view("perspective")

    def show_people(self, xyz: np.ndarray, heading: np.ndarray, rgba: np.ndarray, ids: np.ndarray) -> None:
        """Show figures with their feet at `xyz`, facing `heading` (radians anticlockwise from x)."""
        xyz, rgba = np.array(xyz, float).reshape(-1, 3), np.array(rgba, np.uint8).reshape(-1, 4)
        self._contents.people = Standing(xyz, np.array(heading, float), rgba, np.array(ids))
        self.viewport.redraw()

    def show_map(self, pieces: Iterable[MapPiece]) -> None:
        """Drape maps over floors and stairs, at most one on each."""
        self._contents.maps = tuple(pieces)
        self.viewport.redraw()

    def show_smoke(self, pieces: Iterable[MapPiece]) -> None:
        """Show maps at head height, as translucent as their images are."""
        self._contents.smoke = tuple(sorted(pieces, key=lambda piece: piece[0]))
        self.viewport.redraw()

    def show_cars(self, cars: Mapping[str, Sequence[float]]) -> None:
        """Show lift cars: for the name of each bank, the elevation of the floor of each of its cars."""
        self._contents.cars = tuple((name, tuple(map(float, elevations))) for name, elevations in cars.items())
        self.viewport.redraw()

    def show_route(self, xyz: np.ndarray | None) -> None:
        """Show a line through some points that are walked on, or none."""
        self._contents.route = None if xyz is None or len(xyz) < 2 else np.array(xyz, float)
        self.viewport.update()

    def follow(self, xyz: np.ndarray | None) -> None:
        """Keep the camera on a point, which is marked; call again as it moves. `None` lets go."""
        span = self.camera.span if self._contents.followed is not None else min(self.camera.span, _FOLLOWING)
        point = self._contents.followed = np.array(xyz, float) if xyz is not None and np.isfinite(xyz).all() else None
        if point is not None:
            target = self._contents.placed(point[None])[0] + (0, 0, STATURE / 2)
            self.viewport.look(replace(self.camera, span=span).at(target))
        self.viewport.update()

    def mark(self, things: Iterable[Thing]) -> None:
        """Highlight some things, and no others."""
        self._contents.marked = tuple(things)
        self.viewport.redraw()

    def fit(self) -> None:
        """Fit the building into the view."""
        self.viewport.fit()

    def zoom(self, factor: float) -> None:
        """Come nearer by a factor."""
        self.viewport.zoom(factor)

    def show_view(self, name: str) -> None:
        """Look at the whole building in one of the `VIEWS`."""
        _, bearing, tilt = VIEWS[name]
        self.viewport.camera = Camera(bearing=bearing + self._skew, tilt=tilt, has_perspective=name == "perspective")
        self.fit()

    def picture(self, size: Size | None = None) -> QImage:
        """The view with its legends and without its controls: as on the screen, or at a size in pixels."""
        return self.viewport.picture(size)

    @property
    def _skew(self) -> float:
        """How far (degrees) the building's walls are turned from the plan's axes."""
        mesh = self._contents.mesh
        return math.degrees(main_direction(mesh.building.floors[0].walkable)) if mesh else 0.0

    def _cut_away(self, cutaway: Cutaway) -> None:
        before = self.cutaway
        if cutaway.cut and not before.cut:
            cutaway = replace(cutaway, cut_bearing=self._skew + 90 * round((self.camera.bearing - self._skew) / 90))
        self.cutaway = cutaway
        self.cutaway_changed.emit(cutaway)
        if self._contents.followed is not None:
            self.follow(self._contents.followed)
        elif (cutaway.apart, cutaway.top) != (before.apart, before.top) and self.viewport.is_fitted:
            self.fit()

    def _show_names(self, shown: bool) -> None:
        self.viewport.has_names = shown
        self.viewport.redraw()

    def _enable(self) -> None:
        self.bar.setEnabled(self.is_available)

    def showEvent(self, _: QEvent) -> None:
        self._enable()


def _is_much_the_same(one: BuildingMesh, other: BuildingMesh) -> bool:
    """Whether two buildings lie in about the same place, and are about as large in plan."""
    plans = one.hull[:, :2], other.hull[:, :2]
    sizes = [float(np.ptp(plan, axis=0).max()) for plan in plans]
    return max(sizes) < 3 * min(sizes) and math.dist(*(plan.mean(axis=0) for plan in plans)) < max(sizes)
