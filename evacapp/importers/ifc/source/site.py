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
        """The holes in walls, whether or not a door or a window fills them."""
        walls = (each for each in self.model.entities.by_type("IfcRelVoidsElement") if each.RelatingBuildingElement)
        found = (each.RelatedOpeningElement for each in walls if is_upright(each.RelatingBuildingElement))
        return [opening for opening in found if opening and opening.is_a("IfcOpeningElement")]

    @cached_property
    def by_role(self) -> dict[ElementRole, list[Solid]]:
        """The solids in each role. A door or window that fills an opening has none, since the opening says enough."""
        wanted = {role: self.elements[role] for role in _MESHED}
        self.solids([*(each for role in _MESHED[:-2] for each in wanted[role]), *self.openings])
        filled = {way.RelatedBuildingElement for each in self.solids(self.openings) for way in each.element.HasFillings}
        wanted |= {role: [each for each in wanted[role] if each not in filled] for role in _MESHED[-2:]}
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


def _is_fabric(element: Any) -> bool:
    return any(
        map(element.is_a, ("IfcWall", "IfcSlab", "IfcStair", "IfcStairFlight", "IfcRamp", "IfcColumn", "IfcDoor"))
    )
