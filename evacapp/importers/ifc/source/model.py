"""An opened model, and the meshes of its elements, which are made when they are first asked for."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from evacapp.importers.drawing import Array
from evacapp.importers.ifc.source.files import LARGEST_MODEL, parse_model
from evacapp.importers.ifc.source.properties import attribute, has_door
from evacapp.runtime.files import require_file

_QUICK, _EXACT = "hybrid-manifold-opencascade", "opencascade"
"""The first kernel is many times quicker, but gets some cuts wrong in silence. The CGAL kernels are under the GPL."""
_UPRIGHT = (
    "IfcWall",
    "IfcCurtainWall",
    "IfcPlate",
    "IfcBuildingElementPart",
    "IfcBuildingElementProxy",
    "IfcColumn",
    "IfcMember",
    "IfcBeam",
)
_COARSE = {
    "no-normals": True,
    "circle-segments": 12,
    "mesher-linear-deflection": 0.03,
    "mesher-angular-deflection": 1.5,
    "no-wire-intersection-check": True,
    "apply-default-materials": False,
}


@dataclass(frozen=True, eq=False)
class Solid:
    """An element with its `triangles` (m), which face outwards."""

    element: Any
    triangles: Array

    @cached_property
    def box(self) -> Array:
        """Its least x, y and z, and its greatest."""
        return np.array([self.triangles.min(axis=(0, 1)), self.triangles.max(axis=(0, 1))])

    @property
    def bottom(self) -> float:
        return float(self.box[0, 2])

    @property
    def top(self) -> float:
        return float(self.box[1, 2])


class IfcModel:
    """The entities of a file, and the `errors` in it. `unit` is the metres that one of its lengths stands for."""

    def __init__(self, path: Path) -> None:
        self.path, (self.entities, self.errors) = path, parse_model(path)
        self.unit = _length_unit(self.entities)
        self._meshes: dict[int, Array | None] = {}
        self._placements: dict[int, Array] = {}

    def placement(self, product: Any) -> Array:
        """The matrix from a product's own coordinates to the world's (m)."""
        return self._placed(product.ObjectPlacement)

    def _placed(self, placement: Any) -> Array:
        from ifcopenshell.util.placement import get_axis2placement

        if placement is None or not placement.is_a("IfcLocalPlacement"):
            return np.eye(4)
        if placement.id() not in self._placements:
            own = self._placements[placement.id()] = np.array(get_axis2placement(placement.RelativePlacement))
            own[:3, 3] *= self.unit
            self._placements[placement.id()] = self._placed(placement.PlacementRelTo) @ own
        return self._placements[placement.id()]

    def meshes(self, elements: Iterable[Any]) -> list[Array | None]:
        """The triangles (m) of some elements in the world's coordinates; None for each that gave none.

        Walls and their like come without their openings, which are far quicker to cut in plan.
        """
        elements = list(elements)
        if new := [each for each in elements if each.id() not in self._meshes]:
            self._meshes |= {each.id(): None for each in new}
            shaped = [each for each in new if each.Representation and (each.ObjectPlacement or each.is_a("IfcSite"))]
            holed = [each for each in shaped if attribute(each, "HasOpenings") and not is_upright(each)]
            numbers = {each.id() for each in holed}
            whole = [each for each in shaped if each.id() not in numbers]
            self._mesh(
                [each for each in whole if not any(map(_is_intricate, each.Representation.Representations))], _QUICK
            )
            self._mesh([each for each in whole if self._meshes[each.id()] is None], _EXACT)
            self._mesh(holed, _EXACT, with_openings=True)
        return [self._meshes[each.id()] for each in elements]

    def _mesh(self, elements: list[Any], kernel: str, *, with_openings: bool = False) -> None:
        from ifcopenshell import geom

        settings = geom.settings()
        for key, value in (_COARSE | {"disable-opening-subtractions": not with_openings}).items():
            settings.set(key, value)
        shapes = elements and geom.iterator(settings, self.entities, 1, include=elements, geometry_library=kernel)
        own: dict[str, Array] = {}
        for shape in shapes or ():
            mesh = shape.geometry
            if mesh.id not in own:
                points = np.frombuffer(mesh.verts_buffer).reshape(-1, 3)
                own[mesh.id] = points[np.frombuffer(mesh.faces_buffer, np.int32).reshape(-1, 3)]
            matrix = np.reshape(shape.transformation.matrix, (4, 4))
            turned = own[mesh.id] @ matrix[:3, :3]
            if len(turned) and np.isfinite(turned).all():
                is_inside_out = np.linalg.det(turned - turned[0, 0]).sum() < -1e-9
                self._meshes[shape.id] = (turned[:, ::-1] if is_inside_out else turned) + matrix[3, :3]


def _length_unit(entities: Any) -> float:
    """ifcopenshell's own function asks a currency for its type, and so sets about compiling the schema's rules."""
    from ifcopenshell.util.unit import get_prefix_multiplier

    units = attribute(entities.by_type("IfcProject")[0].UnitsInContext, "Units") or ()  # not translated
    unit, metres = next((each for each in units if attribute(each, "UnitType") == "LENGTHUNIT"), None), 1.0
    for _ in range(8):
        if (factor := attribute(unit, "ConversionFactor")) is not None:
            unit, metres = factor.UnitComponent, metres * factor.ValueComponent.wrappedValue
    return float(metres * get_prefix_multiplier(attribute(unit, "Prefix")))  # not translated


def is_upright(element: Any) -> bool:
    """Whether an element is a wall or its like, whose openings are not in its mesh."""
    return any(map(element.is_a, _UPRIGHT)) or (element.is_a("IfcCovering") and has_door(element))


def _is_intricate(shape: Any, depth: int = 0) -> bool:
    """Whether a representation has cuts, or arcs in a composite outline."""
    for item in shape.Items or ():
        item = _without_idle_cuts(item)
        if item.is_a("IfcBooleanResult") or item.is_a("IfcCsgSolid"):
            return True
        if item.is_a("IfcMappedItem"):
            if depth > 8 or _is_intricate(item.MappingSource.MappedRepresentation, depth + 1):
                return True
        elif (curve := attribute(attribute(item, "SweptArea"), "OuterCurve")) and curve.is_a("IfcCompositeCurve"):
            bases = (attribute(segment.ParentCurve, "BasisCurve") for segment in curve.Segments)
            if any(basis and basis.is_a("IfcConic") for basis in bases):
                return True
    return False


def _without_idle_cuts(item: Any) -> Any:
    """The extrusion of a wall that is cut off level with its own top, as Revit cuts many; or else the item itself."""
    solid, planes = item, list[Any]()
    while solid.is_a("IfcBooleanClippingResult") and len(planes) < 8:
        solid, planes = solid.FirstOperand, [*planes, attribute(solid.SecondOperand, "BaseSurface")]
    if not planes or None in planes or not solid.is_a("IfcExtrudedAreaSolid") or solid.Position is None:
        return item
    axes = [solid.ExtrudedDirection, solid.Position.Axis, *(plane.Position.Axis for plane in planes)]
    top = solid.Position.Location.Coordinates[2] + solid.Depth
    is_level = all(axis is None or math.hypot(*axis.DirectionRatios[:2]) < 1e-6 for axis in axes)
    return (
        solid if is_level and all(math.isclose(each.Position.Location.Coordinates[2], top) for each in planes) else item
    )


def open_model(path: Path) -> IfcModel:
    """The model in a file. It is read again only when the file has changed."""
    require_file(path, largest=LARGEST_MODEL)
    status = path.stat()
    return _opened(path, (status.st_ino, status.st_size, status.st_mtime_ns))


@lru_cache(maxsize=2)
def _opened(path: Path, _version: tuple[int, ...]) -> IfcModel:
    return IfcModel(path)
