"""The solids of an IFC model as triangles in metres, and their horizontal sections. Needs ifcopenshell."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely

CLASSES = {
    "wall": ("IfcWall", "IfcColumn"),
    "slab": ("IfcSlab", "IfcRoof"),
    "glass": ("IfcWindow", "IfcCurtainWall", "IfcPlate", "IfcMember"),
    "door": ("IfcDoor",),
    "stair": ("IfcStair", "IfcStairFlight", "IfcRamp", "IfcRampFlight"),
    "space": ("IfcSpace",),
}
_GRID = 0.001


@dataclass(frozen=True)
class Solid:
    """An element. `axis` is its own x in plan; a door has a `width` and an `operation`, as IFC names it."""

    kind: str
    step_id: int
    name: str
    triangles: np.ndarray
    axis: np.ndarray
    width: float
    operation: str

    @property
    def bottom(self) -> float:
        """Its lowest elevation."""
        return float(self.triangles[..., 2].min())

    def section(self, z: float) -> shapely.Geometry:
        """The area that a level plane cuts."""
        above = self.triangles[..., 2] > z
        starts = self.triangles[above.any(axis=1) & ~above.all(axis=1)]
        if not len(starts):
            return shapely.Polygon()
        ends = np.roll(starts, 1, axis=1)
        crossing = (starts[..., 2] > z) != (ends[..., 2] > z)
        starts, ends = starts[crossing], ends[crossing]
        points = starts + (ends - starts) * ((z - starts[:, 2]) / (ends[:, 2] - starts[:, 2]))[:, None]
        lines = shapely.union_all(shapely.linestrings(points[:, :2].reshape(-1, 2, 2)), grid_size=_GRID)
        return shapely.make_valid(shapely.build_area(lines)).buffer(0)

    def tops(self) -> dict[float, shapely.Geometry]:
        """Its level faces that look up, by their elevation."""
        first, second, third = self.triangles.transpose(1, 0, 2)
        normals = np.cross(second - first, third - first)
        faces = self.triangles[normals[:, 2] > 0.999 * np.linalg.norm(normals, axis=1) + 1e-9]
        heights = faces[:, 0, 2].round(2)
        return {z: united(shapely.polygons(faces[heights == z, :, :2])) for z in np.unique(heights).tolist()}


def united(areas: list | np.ndarray) -> shapely.Geometry:
    """Their union, without the hairlines between them."""
    return shapely.union_all(shapely.buffer(areas, 0.002, join_style="mitre")).buffer(-0.002, join_style="mitre")


def read_solids(path: Path) -> list[Solid]:
    """Mesh the classes that a plan shows."""
    import ifcopenshell.geom
    from ifcopenshell.util import element, placement, unit

    model, settings = ifcopenshell.open(path), ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    kinds = {each.id(): kind for kind, names in CLASSES.items() for name in names for each in model.by_type(name)}
    wanted, scale, solids = [model.by_id(key) for key in kinds], unit.calculate_unit_scale(model), []
    for shape in ifcopenshell.geom.iterate(settings, model, include=wanted):
        product = model.by_id(shape.id)
        whole = element.get_aggregate(product)
        operation = getattr(product, "OperationType", None) or getattr(element.get_type(product), "OperationType", "")
        solid = Solid(
            kind="stair" if whole and whole.is_a("IfcStair") and product.is_a("IfcSlab") else kinds[shape.id],
            step_id=shape.id,
            name=getattr(product, "LongName", None) or product.Name or "",
            triangles=np.reshape(shape.geometry.verts, (-1, 3))[np.reshape(shape.geometry.faces, (-1, 3))],
            axis=placement.get_local_placement(product.ObjectPlacement)[:2, 0],
            width=(getattr(product, "OverallWidth", None) or 0) * scale,
            operation=operation or "",
        )
        if len(solid.triangles) and not (product.is_a("IfcMember") and whole and whole.is_a("IfcStair")):
            solids.append(solid)
    return sorted(solids, key=lambda solid: solid.step_id)
