"""A building in 3D with its controls, and whatever is shown in it."""

from collections.abc import Collection, Iterable, Mapping, Sequence

import numpy as np
import shapely
from PySide6.QtCore import QEvent, QPointF, Signal
from PySide6.QtGui import QColor, QImage, QPainter
from PySide6.QtWidgets import QWidget

from evacapp.building import Building
from evacapp.grid.frame import Frame
from evacapp.gui.plan.canvas import CanvasLegend
from evacapp.gui.theme import colour
from evacapp.gui.things import Thing
from evacapp.gui.view3d.camera import Camera

MapPiece = tuple[int, Frame, QImage]
"""A level, its lattice, and an image with a pixel for each square, its first row lowest, as a `Heatmap` has.

The levels are the floors and then the stairways, as in `TruePlaces`. So a stair's piece lies on its unrolled strip.
"""


class Scene3D(QWidget):
    """All places are true ones, in metres. What is shown stays until it is replaced.

    `camera_moved` and `cutaway_changed` tell of the user's changes, and of `fit` and `follow`, but not of setting
    `camera` or `cutaway`: so two views can be linked both ways.
    """

    camera_moved = Signal(object)
    cutaway_changed = Signal(object)
    picked = Signal(object)
    person_picked = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.legends: list[CanvasLegend] = []
        self.camera = Camera()
        self.cutaway: object = None
        self._corners = np.zeros((1, 3))
        self._people = np.empty((0, 3)), np.empty((0, 4), np.uint8)

    @property
    def is_available(self) -> bool:
        """Whether OpenGL works here. If not, the view says so, and all else may still be called."""
        return True

    def show_building(self, building: Building | None, closed: Collection[str] = ()) -> None:
        """Show a building, and mark as lost the exits, doors, stairs and lifts that are named in `closed`."""
        if building:
            plans = [(shapely.get_coordinates(floor.walkable), floor.elevation) for floor in building.floors]
            self._corners = np.vstack([np.column_stack([xy, np.full(len(xy), z)]) for xy, z in plans])
            self.fit()

    def show_people(self, xyz: np.ndarray, heading: np.ndarray, rgba: np.ndarray, ids: np.ndarray) -> None:
        """Show figures with their feet at `xyz`, facing `heading` (radians anticlockwise from x)."""
        self._people = xyz, rgba
        self.update()

    def show_map(self, pieces: Iterable[MapPiece]) -> None:
        """Drape maps over floors and stairs."""

    def show_smoke(self, pieces: Iterable[MapPiece]) -> None:
        """Show maps at head height, as translucent as their images are."""

    def show_cars(self, cars: Mapping[str, Sequence[float]]) -> None:
        """Show lift cars: for the name of each bank, the elevation of the floor of each of its cars."""

    def show_route(self, xyz: np.ndarray | None) -> None:
        """Show a line through some points that are walked on, or none."""

    def follow(self, xyz: np.ndarray | None) -> None:
        """Keep the camera on a point, which is marked; call again as it moves. `None` lets go."""

    def mark(self, things: Iterable[Thing]) -> None:
        """Highlight some things, and no others."""

    def fit(self) -> None:
        """Fit the building into the view."""
        self.camera = self.camera.fitted(self._corners, (self.width(), self.height()))
        self.update()

    def picture(self, size: tuple[int, int] | None = None) -> QImage:
        """The view with its legends and without its controls: as on the screen, or at a size in pixels."""
        image = self.grab().toImage()
        return image.scaled(*size) if size else image

    def paintEvent(self, _: QEvent) -> None:
        size = self.width(), self.height()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), colour("sheet"))
            for at in self.camera.to_screen(self._corners, size).tolist():
                painter.drawPoint(QPointF(*at))
            for (x, y), ink in zip(self.camera.to_screen(self._people[0], size), self._people[1].tolist(), strict=True):
                painter.fillRect(int(x), int(y) - 4, 2, 4, QColor(*ink))
