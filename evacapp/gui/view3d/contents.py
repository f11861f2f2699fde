"""All that a 3D view shows, and where it is once the building has been cut away."""

from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np
from PySide6.QtGui import QImage

from evacapp.grid.frame import Frame
from evacapp.gui.things import Thing
from evacapp.gui.view3d.meshes.building import BuildingMesh
from evacapp.gui.view3d.meshes.picking import RayTarget
from evacapp.gui.view3d.meshes.storeys import Cutaway

MapPiece = tuple[int, Frame, QImage]
"""A level, its lattice, and an image with a pixel for each square, its first row lowest, as a `Heatmap` has.

The levels are the floors and then the stairways, as in `TruePlaces`. So a stair's piece lies on its unrolled strip.
"""


@dataclass(frozen=True, eq=False)
class Standing:
    """People with their feet at `xyz` (m), each with a `heading` (radians), an RGBA colour and a number."""

    xyz: np.ndarray = field(default_factory=lambda: np.empty((0, 3)))
    heading: np.ndarray = field(default_factory=lambda: np.empty(0))
    rgba: np.ndarray = field(default_factory=lambda: np.empty((0, 4), np.uint8))
    ids: np.ndarray = field(default_factory=lambda: np.empty(0, int))

    def only(self, kept: np.ndarray) -> "Standing":
        return Standing(self.xyz[kept], self.heading[kept], self.rgba[kept], self.ids[kept])


class SceneContents:
    """Each attribute is replaced whole, never changed within, so what is made from it is kept until then."""

    def __init__(self) -> None:
        self.mesh: BuildingMesh | None = None
        self.cutaway, self.people = Cutaway(), Standing()
        self.maps: tuple[MapPiece, ...] = ()
        self.smoke: tuple[MapPiece, ...] = ()
        self.cars: tuple[tuple[str, tuple[float, ...]], ...] = ()
        self.route: np.ndarray | None = None
        self.followed: np.ndarray | None = None
        self.marked: tuple[Thing, ...] = ()
        self._target = lru_cache(maxsize=1)(RayTarget)
        self._in_sight = lru_cache(maxsize=1)(_in_sight)

    @property
    def target(self) -> RayTarget | None:
        return self._target(self.mesh, self.cutaway) if self.mesh else None

    @property
    def people_shown(self) -> Standing:
        """Those who are not cut away, at the places where they are shown."""
        return self._in_sight(self.mesh, self.cutaway, self.people) if self.mesh else Standing()

    def placed(self, xyz: np.ndarray) -> np.ndarray:
        """Where some true places are shown."""
        return self.cutaway.placed(self.mesh.corners_of(xyz, self.cutaway)) if self.mesh else xyz


def _in_sight(mesh: BuildingMesh, cutaway: Cutaway, people: Standing) -> Standing:
    corners = mesh.corners_of(people.xyz, cutaway)
    shown = mesh.shows(corners, cutaway) & np.isfinite(people.xyz).all(axis=1) & (people.rgba[:, 3] > 0)
    return replace(people, xyz=cutaway.placed(corners)).only(shown)
