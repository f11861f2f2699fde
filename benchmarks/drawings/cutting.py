"""Plans cut from IFC models, as a modelling program exports them, with all the storeys of a model on one sheet.

The models' folder has a `models.json`: for each `file`, its `storeys` with their `elevation`, and the `step_id` of each
exit in `exits.prototype_accepted`. The places of the stairs come from their treads.
"""

import json
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from pathlib import Path
from random import Random

import numpy as np
import shapely

from benchmarks.drawings import symbols
from benchmarks.drawings.meshes import Solid, read_solids, united
from benchmarks.drawings.pen import Pen
from benchmarks.drawings.sheets import View, add_to_truth, write_sheet
from benchmarks.drawings.stairs import draw_arrow, draw_break_line
from benchmarks.drawings.styles import style_by_lot

CUT_HEIGHT = 1.21
Tread = tuple[float, shapely.Geometry]


@dataclass(frozen=True)
class _Model:
    """`climbs` are its stairs from one storey to the next: the lower storey's index, and the treads from below."""

    solids: list[Solid]
    levels: list[float]
    exits: set[int]
    treads: list[Tread]
    climbs: list[tuple[int, list[Tread]]]

    def of(self, *kinds: str) -> list[Solid]:
        return [solid for solid in self.solids if solid.kind in kinds]

    def cut(self, z: float, *kinds: str) -> shapely.Geometry:
        return united([solid.section(z) for solid in self.of(*kinds)])


def cut(folder: Path, out: Path, names: list[str]) -> None:
    """Write a sheet for each named model, or for all, to `tuning` in a folder, and every third to `held-out`."""
    labels = {Path(each["file"]).stem: each for each in json.loads((folder / "models.json").read_text("utf-8"))}
    for index, name in enumerate(names or labels):
        held_out, lot, label = index % 3 == 2, Random(name), labels[name]
        model, style = _read(folder, label), style_by_lot(lot, held_out=held_out)
        style = replace(style, turn=0, walls=style.walls.replace("single", "double"))
        corners = np.concatenate([solid.triangles[..., :2].reshape(-1, 2) for solid in model.of("wall", "stair")])
        extent = shapely.box(*corners.min(axis=0) - 1, *corners.max(axis=0) + 1)
        views = [
            View(storey["name"], extent, partial(_draw_plan, model, level))
            for level, storey in enumerate(label["storeys"])
        ]
        path = out / ("held-out" if held_out else "tuning") / f"ifc-{name}.dxf"
        add_to_truth(path.parent, [write_sheet(path, views, style, lot) | {"building": name}])
        print(f"{path}: stairs between storeys: {len(model.climbs)} cut, {len(label['stairs'])} labelled")


def _read(folder: Path, label: dict) -> _Model:
    solids, levels = read_solids(folder / label["file"]), [storey["elevation"] for storey in label["storeys"]]
    tops = [top for solid in solids if solid.kind == "stair" for top in solid.tops().items()]
    treads = [(z, part) for z, top in tops for part in shapely.get_parts(top) if not part.buffer(-0.05).is_empty]
    treads.sort(key=lambda tread: tread[0])
    climbs = []
    for index, (low, high) in enumerate(pairwise(levels)):
        between = [(z, area) for z, area in treads if low + 0.05 < z < high - 0.05]
        for well in shapely.get_parts(shapely.union_all([area.buffer(0.04) for _, area in between])):
            own = [(z, area) for z, area in between if area.intersects(well)]
            if len(own) > 3 and own[-1][0] > high - 0.6:
                climbs.append((index, own))
    exits = {door["step_id"] for door in label["exits"]["prototype_accepted"]}
    return _Model(solids, levels, exits, treads, climbs)


def _draw_plan(model: _Model, level: int, pen: Pen) -> dict[str, list]:
    floor = model.levels[level]
    z, exits = floor + CUT_HEIGHT, []
    walls = model.cut(z, "wall", "slab")
    pen.masonry(walls)
    for glass in model.of("glass"):
        pen.shape("window", glass.section(z).simplify(0.003))
    sills = (model.cut(floor + 0.31, "wall") - walls.buffer(0.003, join_style="mitre")).simplify(0.003)
    pen.shape("window", sills)
    for door in model.of("door"):
        if abs(door.bottom - floor) < 0.5:
            middle = _draw_door(pen, door, walls)
            exits += [middle] * (door.step_id in model.exits)
    for space in model.of("space") if "names" in pen.style.extras else ():
        if not (area := space.section(z)).is_empty:
            pen.text(space.name, area.representative_point().coords[0], 0.18)
    return {"exits": exits, "stairs": _draw_stairs(pen, model, level, walls)}


def _draw_door(pen: Pen, door: Solid, walls: shapely.Geometry) -> list:
    """It opens towards its own y, as IFC has it. Gives its middle in the sheet's units."""
    axes = np.array([door.axis, [-door.axis[1], door.axis[0]]])
    own = door.triangles[..., :2].reshape(-1, 2) @ axes.T
    (left, back), (right, front) = own.min(axis=0), own.max(axis=0)
    around = shapely.box(left - 0.08, back - 0.5, right + 0.08, front + 0.5)
    parts = shapely.get_parts(shapely.transform(walls, lambda xy: xy @ axes.T).buffer(0) & around)
    jambs = [part.bounds for part in parts if part.intersects(shapely.box(left - 0.1, back, right + 0.1, front))]
    if jambs and (thinnest := min(jambs, key=lambda jamb: jamb[3] - jamb[1]))[3] - thinnest[1] < 0.7:
        back, front = thinnest[1], thinnest[3]
    middle, width = np.array([left + right, back + front]) / 2 @ axes, door.width or right - left
    pen = pen.at(middle, np.degrees(np.arctan2(*door.axis[::-1])), mirror="RIGHT" in door.operation)
    if "SLIDING" in door.operation or "ROLLING" in door.operation:
        symbols.draw_sliding(pen, width)
    else:
        symbols.draw_door(pen, width, front - back, leaves=2 if "DOUBLE_DOOR" in door.operation or width > 1.35 else 1)
    return pen.place((0, 0))


def _draw_stairs(pen: Pen, model: _Model, level: int, walls: shapely.Geometry) -> list:
    """Draw the treads that are seen from the cut, and give a point for each stair that has any."""
    floor, below = model.levels[level], model.levels[level - 1] if level else -np.inf
    slab = united([top for each in model.of("slab") for z, top in each.tops().items() if abs(z - floor) < 0.3])
    covered, seen = walls, []
    for z, area in reversed(model.treads):
        if below < z < floor + CUT_HEIGHT:
            visible = (area - covered - (slab if z < floor - 0.02 else shapely.Polygon())).buffer(0)
            if not visible.buffer(-0.02).is_empty:
                pen.shape("stair", visible.simplify(0.004))
                seen.append(area)
                covered = covered | area
    if level:
        holes = [ring for part in shapely.get_parts(slab) for ring in part.interiors]
        pen.shape("stair", (shapely.MultiLineString(holes) - walls.buffer(0.02)).simplify(0.004))
    places: list[np.ndarray] = []
    for lower, treads in model.climbs:
        shown = [area for _, area in treads if any(area is each for each in seen)]
        if lower not in (level - 1, level) or len(shown) < 2:
            continue
        if "arrows" in pen.style.extras:
            draw_arrow(pen, shapely.get_coordinates(shapely.centroid(shown)))
        if lower == level:
            draw_break_line(pen, *shapely.get_coordinates(united(shown[-2:]).oriented_envelope)[[0, 2]])
        middle = np.reshape(shapely.total_bounds([area for _, area in treads]), (2, 2)).mean(axis=0)
        if all(np.linalg.norm(middle - other) > 1 for other in places):
            places.append(middle)
    return [pen.place(middle) for middle in places]
