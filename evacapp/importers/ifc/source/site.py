"""A model's solids by role, in the study's coordinates."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from evacapp.building import Xy
from evacapp.importers.drawing import Array
from evacapp.importers.hints import LayerPatterns
from evacapp.importers.ifc.source.model import IfcModel, Solid, is_upright
from evacapp.importers.ifc.source.properties import attribute
from evacapp.importers.ifc.source.roles import ElementRole, elements_by_role

_MESHED: tuple[ElementRole, ...] = (
    "wall", "slab", "stair", "railing", "obstacle", "beam", "space", "seat", "lift", "terrain", "generic",
    "door", "window",
)  # fmt: skip


@dataclass(frozen=True)
class ModelSite:
    """A model with the study's `layers`, scaled by `factor`, turned by `turn` (degrees) and then shifted (m)."""

    model: IfcModel
    layers: LayerPatterns = ()
    factor: float = 1.0
    turn: float = 0.0
    shift: Xy = (0.0, 0.0)
    _solids: dict[int, Solid | None] = field(default_factory=dict, compare=False, repr=False)

    @cached_property
    def elements(self) -> dict[ElementRole, list[Any]]:
        return elements_by_role(self.model, self.layers)

    @cached_property
    def matrix(self) -> Array:
        """From the world's coordinates to the study's."""
        cos, sin, (x, y) = math.cos(math.radians(self.turn)), math.sin(math.radians(self.turn)), self.shift
        turned = np.array([[cos, -sin, 0, x], [sin, cos, 0, y], [0, 0, 1, 0], [0, 0, 0, 1]])
        return np.asarray(turned @ np.diag([self.factor] * 3 + [1]))

    @cached_property
    def openings(self) -> list[Any]:
        """The holes in walls. A window's is left out where the wall is an extrusion, and so is whole without it."""
        found = []
        for void in self.model.entities.by_type("IfcRelVoidsElement"):
            host, opening = void.RelatingBuildingElement, void.RelatedOpeningElement
            if host and opening and opening.is_a("IfcOpeningElement") and is_upright(host):
                is_window = any(each.RelatedBuildingElement.is_a("IfcWindow") for each in opening.HasFillings)
                found += [] if is_window and _is_extruded(host) else [opening]
        return found

    @cached_property
    def by_role(self) -> dict[ElementRole, list[Solid]]:
        """The solids in each role. A door or window that fills an opening has none, since the opening says enough."""
        wanted = {role: self.elements[role] for role in _MESHED}
        self.solids([*(each for role in _MESHED[:-2] for each in wanted[role]), *self.openings])
        for role in _MESHED[-2:]:
            holes = (
                [way.RelatingOpeningElement.id() for way in attribute(each, "FillsVoids") or ()]
                for each in wanted[role]
            )
            wanted[role] = [
                each
                for each, own in zip(wanted[role], holes, strict=True)
                if not any(self._solids.get(n, role == "window") for n in own)
            ]
        return {role: self.solids(own) for role, own in wanted.items()}

    def solids(self, elements: Iterable[Any]) -> list[Solid]:
        """The solids of those of some elements that have one."""
        elements = list(elements)
        new = [each for each in elements if each.id() not in self._solids]
        for element, mesh in zip(new, self.model.meshes(new), strict=True):
            placed = None if mesh is None else mesh @ self.matrix[:3, :3].T + self.matrix[:3, 3]
            self._solids[element.id()] = None if placed is None else Solid(element, placed)
        return [solid for each in elements if (solid := self._solids[each.id()])]

    def placement(self, product: Any) -> Array:
        """The matrix from a product's own coordinates to the study's."""
        return np.asarray(self.matrix @ self.model.placement(product))

    def metres(self, length: float | None) -> float:
        """A length that the file states, or 0 if it states none."""
        return (length or 0.0) * self.model.unit * self.factor

    def unmeshed(self) -> list[Any]:
        """The elements that were wanted and gave no solid. ifcopenshell skips them in silence."""
        wanted = [each for role in self.by_role for each in self.elements[role] if role != "terrain"]
        lost = [
            each
            for each in (*wanted, *(each for each in self.openings if not each.HasFillings))
            if self._solids.get(each.id(), True) is None
        ]
        return [each for each in lost if not each.IsDecomposedBy and (each.Representation or _is_fabric(each))]


def _is_extruded(wall: Any) -> bool:
    shapes = wall.Representation.Representations if wall.Representation else ()
    return any(shape.RepresentationType in ("SweptSolid", "Clipping") for shape in shapes)  # not translated


def _is_fabric(element: Any) -> bool:
    return any(
        map(element.is_a, ("IfcWall", "IfcSlab", "IfcStair", "IfcStairFlight", "IfcRamp", "IfcColumn", "IfcDoor"))
    )
