"""The plan of a storey, a services copy, a section and an elevation."""

import itertools

import numpy as np
import shapely
from shapely import affinity

from benchmarks.drawings import symbols
from benchmarks.drawings.buildings import Building, Opening, Space, Storey
from benchmarks.drawings.pen import Pen
from benchmarks.drawings.stairs import draw_stair

HEIGHT = 3.2
Marked = dict[str, list]


def draw_plan(pen: Pen, building: Building, storey: Storey, level: int, *, services: bool = False) -> Marked:
    """Draw a storey, and give the places of its exits and stairs in the sheet's units."""
    edge, single = storey.outline.boundary, pen.style.walls == "single"
    partitions = shapely.union_all([space.area.boundary for space in storey.spaces if space.walled])
    holes = shapely.union_all([_hole(opening, building.outer) for opening in storey.openings])
    shell = edge.buffer(building.outer / 2, join_style="mitre")
    solid = shell | partitions.buffer(building.inner / 2, join_style="mitre", cap_style="square")
    if single:
        pen.shape("wall", shapely.line_merge(shapely.union_all([edge, partitions], grid_size=0.001) - holes))
    else:
        pen.masonry(solid - holes)
    for opening in storey.openings:
        outer = shapely.dwithin(edge, shapely.Point(opening.middle), 0.01)
        _draw_opening(pen, opening, 0 if single else building.outer if outer else building.inner)
    for number, space in enumerate(storey.spaces):
        clear = max(shapely.get_parts(space.area if single else space.area - solid), key=lambda part: part.area)
        _draw_space(pen, space, clear, f"{level}.{number:02}", services=services)
    stairs = []
    for stair, corner, south in storey.stairs:
        local = pen.at(corner, 180 * south).at((stair.margins[0], -stair.size[1]))
        draw_stair(local, stair, lowest=level == 0, top=level == len(building.storeys) - 1)
        stairs.append(local.place(stair.size / 2))
    return {"exits": [pen.place(each.middle) for each in storey.openings if each.is_exit], "stairs": stairs}


def _hole(opening: Opening, wall: float) -> shapely.Geometry:
    hole = shapely.box(-wall / 2 - 0.01, -opening.width / 2, wall / 2 + 0.01, opening.width / 2)
    return affinity.translate(affinity.rotate(hole, opening.facing, origin=(0, 0)), *opening.middle)


def _draw_opening(pen: Pen, opening: Opening, wall: float) -> None:
    pen = pen.at(opening.middle, opening.facing - 90)
    if opening.kind == "window":
        symbols.draw_window(pen, opening.width, wall)
    elif opening.kind == "sliding":
        symbols.draw_sliding(pen, opening.width)
    elif opening.kind != "bare":
        swing = pen.at((0, 0), 0 if opening.outwards else 180, mirror=pen.lot.random() < 0.5)
        symbols.draw_door(swing, opening.width, wall, leaves=2 if opening.kind == "double" else 1)
    if opening.porch:
        symbols.draw_porch(pen.at((0, wall / 2)), opening.porch, opening.width)


def _draw_space(pen: Pen, space: Space, clear: shapely.Polygon, number: str, *, services: bool) -> None:
    extras, (left, bottom, right, top) = pen.style.extras, clear.bounds
    x, y = (left + right) / 2, (bottom + top) / 2
    if space.use == "lift":
        left, bottom, right, top = left + 0.2, bottom + 0.12, right - 0.2, top - 0.3
        pen.box("stair", left, bottom, right, top)
    if space.use in ("lift", "void"):
        pen.line("stair", (left, bottom), (right, top))
        pen.line("stair", (left, top), (right, bottom))
    if space.use == "void" and not space.walled:
        for rail in (top, top - 0.05):
            pen.line("stair", (left, rail), (right, rail))
    if space.use == "room" and not space.walled:
        pen.masonry(shapely.Point(right, top).buffer(0.17, cap_style="square"))
    if services:
        if space.use in ("room", "corridor", "hall", "lobby"):
            _draw_lights(pen, left, right, y)
        return
    if space.use == "hall":
        symbols.draw_court(pen, space.area)
    if space.use == "room" and "furniture" in extras:
        symbols.draw_furniture(pen, space.area)
    if space.use in ("lobby", "store") and "tiles" in extras:
        symbols.draw_tiles(pen, clear, pen.lot.choice([0.3, 0.3, 0.45, 0.6]))
    if space.use in ("room", "hall", "corridor", "void", "lobby") and "names" in extras:
        pen.text(f"{pen.style.word(space.use)} {number * (space.use == 'room')}".strip(), (x, y + 0.2))
        if space.use == "room":
            pen.text(f"{clear.area:.1f} m²", (x, y - 0.2), 0.16)


def _draw_lights(pen: Pen, left: float, right: float, y: float) -> None:
    lights = np.arange(left + 1, right - 0.5, 1.8)
    for x in lights:
        pen.arc("services", (x, y), 0.18)
        for turn in (45, 135):
            pen.at((x, y), turn).line("services", (-0.18, 0), (0.18, 0))
    for start, end in itertools.pairwise(lights):
        pen.bulged("services", [(start + 0.18, y), (end - 0.18, y)], [0.3, 0])


def draw_setting_out(pen: Pen, building: Building, storey: Storey) -> None:
    """Dimensions and grid lines, which reach 4.5 m from the walls."""
    left, bottom, right, top = storey.outline.bounds
    if "dimensions" in pen.style.extras:
        for start, end in zip(building.axes, building.axes[1:], strict=False):
            pen.dimension((start, bottom), (end, bottom), -2.4)
        pen.dimension((left, bottom), (right, bottom), -3.1)
        pen.dimension((left, bottom), (left, top), 3.1)
    if "grid" in pen.style.extras:
        axes = [(str(n), (x, top + 1), (x, bottom - 3.7), (x, bottom - 4.1)) for n, x in enumerate(building.axes, 1)]
        axes += [(n, (right + 1, y), (left - 3.7, y), (left - 4.1, y)) for n, y in (("A", bottom), ("B", top))]
        for name, start, end, bubble in axes:
            pen.line("grid", start, end, linetype="CENTER")
            pen.arc("grid", bubble, 0.4)
            pen.text(name, bubble, 0.35)


def draw_section(pen: Pen, building: Building) -> None:
    """A long section, with the doors and a stair seen beyond."""
    length, solids = building.axes[-1], []
    for level in range(len(building.storeys) + 1):
        z = level * HEIGHT
        solids.append(shapely.box(-0.15, z - 0.25, length + 0.15, z))
        pen.text(f"{z:+.2f}", (length + 1.2, z + 0.2))
        if level == len(building.storeys):
            break
        for x in building.axes:
            half = (building.outer if x in (0, length) else building.inner) / 2
            solids.append(shapely.box(x - half, z, x + half, z + HEIGHT))
        for x in building.axes[1:-1]:
            pen.box("door", x + 0.5, z, x + 1.4, z + 2.1)
        if level < len(building.storeys) - 1:
            for riser in range(1, 10):
                pen.box("stair", 0.3, z + (riser - 1) * HEIGHT / 18, 1.5, z + riser * HEIGHT / 18)
                pen.box("stair", 1.6, z + (riser + 8) * HEIGHT / 18, 2.8, z + (riser + 9) * HEIGHT / 18)
    pen.masonry(shapely.union_all(solids))
    pen.line("wall", (-2, -0.45), (length + 2, -0.45))


def draw_elevation(pen: Pen, building: Building) -> None:
    """The south front, under a roof of sheets."""
    length, eaves = building.axes[-1], len(building.storeys) * HEIGHT
    pen.box("wall", 0, -0.45, length, eaves)
    pen.line("wall", (-2, -0.45), (length + 2, -0.45))
    pen.box("window", -0.4, eaves, length + 0.4, eaves + 1.5)
    for x in np.arange(0, length, 0.35):
        pen.line("finish", (x, eaves), (x, eaves + 1.5))
    for level, storey in enumerate(building.storeys):
        for opening in storey.openings:
            (x, _), z, half = opening.middle, level * HEIGHT, opening.width / 2
            if round(opening.facing) % 360 != 270 or x > length:
                continue
            if opening.kind == "window":
                pen.box("window", x - half, z + 0.9, x + half, z + 2.4)
                pen.box("window", x - half + 0.06, z + 0.96, x + half - 0.06, z + 2.34)
            elif opening.is_exit:
                pen.box("door", x - half, 0, x, 2.2)
                pen.box("door", x, 0, x + half, 2.2)
                for step in range(3):
                    pen.box("stair", x - half - 0.5, -0.15 * step - 0.15, x + half + 0.5, -0.15 * step)
