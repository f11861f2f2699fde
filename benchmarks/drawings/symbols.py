"""Doors, windows, porches and furniture. An opening's pen has x along the wall, and y the way that it opens."""

import numpy as np
import shapely

from benchmarks.drawings.pen import Pen


def draw_door(pen: Pen, width: float, wall: float, *, leaves: int) -> None:
    """A swing door in the middle of a wall of some thickness."""
    if pen.style.doors == "block":
        name = f"{pen.style.layer('door')[:1]}{leaves}_{width * 100:.0f}"
        pen.at((0, wall / 2)).block("door", name, lambda inside: _leaves(inside, width, leaves))
    else:
        _leaves(pen.at((0, wall / 2)), width, leaves)
    if "thresholds" in pen.style.extras:
        pen.line("finish", (-width / 2, wall / 2), (width / 2, wall / 2))


def _leaves(pen: Pen, width: float, leaves: int) -> None:
    habit = pen.style.doors
    frame = 0.04 * (habit == "block")
    leaf = (width - 2 * frame) / leaves
    for mirror in (False, True):
        hinge = pen.at((0, 0), mirror=mirror).at((frame - width / 2, 0))
        if frame:
            hinge.box("door", -frame, -0.09, 0, 0)
        if mirror and leaves == 1:
            break
        if habit == "bulge":
            hinge.bulged("door", [(0, 0), (0, leaf), (leaf, 0)], [0, -0.41421, 0])
        elif habit == "by eye":
            tip = (pen.lot.uniform(-0.02, 0.06), leaf * pen.lot.uniform(0.92, 1.04))
            hinge.line("door", (0, 0), tip)
            _arc_by_eye(hinge, np.array([leaf, pen.lot.uniform(-0.03, 0.03)]), np.array(tip))
        elif habit == "chords":
            angles = np.radians(np.linspace(0, 90, 7))
            hinge.line("door", *(leaf * np.column_stack([np.cos(angles), np.sin(angles)])), (0, 0))
        else:
            hinge.arc("door", (0, 0), leaf, 0, 90)
            if frame or pen.style.polylines:
                hinge.box("door", 0, 0, 0.04, leaf)
            else:
                hinge.line("door", (0, 0), (0, leaf))


def _arc_by_eye(pen: Pen, latch: np.ndarray, tip: np.ndarray) -> None:
    """From the latch to the leaf's tip, too flat or too full, so that its centre is not at the hinge."""
    run, rise = tip - latch
    centre = (latch + tip) / 2 + np.array([-rise, run]) * pen.lot.uniform(0.36, 0.8)
    start, end = (np.degrees(np.arctan2(*(point - centre)[::-1])) for point in (latch, tip))
    pen.arc("door", centre, float(np.linalg.norm(tip - centre)), start, end)


def draw_sliding(pen: Pen, width: float) -> None:
    """Two panels that part in the middle, with an arrow for each if the door is wide."""
    for mirror in (False, True):
        side = pen.at((0, 0), mirror=mirror)
        side.box("door", 0.01, -0.02, width / 2, 0.02)
        if width > 1.2:
            side.line("door", (0.2, 0.35), (0.7, 0.35), (0.58, 0.41))


def draw_window(pen: Pen, width: float, wall: float) -> None:
    """Glass, and the sills seen below."""

    def draw(inside: Pen) -> None:
        inside.box("window", -width / 2, -0.03, width / 2, 0.03)
        for y in (-wall / 2, wall / 2) if wall else ():
            inside.line("window", (-width / 2, y), (width / 2, y))

    _symbol(pen, "window", f"W{width * 100:.0f}x{wall * 100:.0f}", draw)


def draw_porch(pen: Pen, kind: str, width: float) -> None:
    """A landing from y = 0, with steps down in front, between cheek walls, or on three sides."""
    half, deep = width / 2 + 0.5, 1.5
    edges = deep + 0.3 * np.arange(pen.lot.choice([2, 3, 3, 5]))
    if kind == "three sides":
        for y in edges[:3]:
            x = half + y - deep
            pen.line("stair", (-x, 0), (-x, y), (x, y), (x, 0))
        return
    for y in edges:
        pen.line("stair", (-half, y), (half, y))
    for sign in (-1, 1):
        if kind == "cheeks":
            pen.box("wall", sign * half, 0, sign * (half + 0.2), edges[-1])
        else:
            pen.line("stair", (sign * half, 0), (sign * half, edges[-1]))


def _symbol(pen: Pen, role: str, name: str, draw) -> None:
    if "blocks" in pen.style.extras:
        pen.block(role, name, draw)
    else:
        draw(pen)


def _desk(pen: Pen) -> None:
    pen.box("furniture", -0.7, 0, 0.7, 0.7)
    pen.box("furniture", -0.22, -0.5, 0.22, -0.08)
    pen.arc("furniture", (0, -0.25), 0.33, 220, 320)


def _table(pen: Pen) -> None:
    pen.arc("furniture", (0, 0), 0.5)
    for turn in range(45, 360, 90):
        pen.at((0, 0), turn).box("furniture", 0.55, -0.2, 0.95, 0.2)


def _cupboard(pen: Pen) -> None:
    pen.box("furniture", -0.5, 0, 0.5, 0.55)
    for mirror in (False, True):
        side = pen.at((0, 0), mirror=mirror)
        side.line("furniture", (0.5, 0), (0.5, -0.5))
        side.arc("furniture", (0.5, 0), 0.5, 180, 270)


def _shelves(pen: Pen) -> None:
    for bay in range(5):
        pen.box("furniture", 0.4 * bay - 1, 0, 0.4 * bay - 0.6, 0.6)


def draw_furniture(pen: Pen, room: shapely.Polygon) -> None:
    """A piece for every few metres of a room, on the side away from the corridor at y = 0."""
    left, bottom, right, top = room.bounds
    count, south = max(1, int((right - left) / 2.6)), top <= 0
    for index in range(count):
        draw = pen.lot.choice([_desk, _desk, _desk, _table, _cupboard, _shelves])
        back = 1.3 if draw is _table else 0.98
        at = (left + (right - left) * (index + 0.5) / count, bottom + back if south else top - back)
        _symbol(pen.at(at, 180 * south), "furniture", draw.__name__[1:].upper(), draw)


def draw_tiles(pen: Pen, floor: shapely.Geometry, pitch: float) -> None:
    """The joints of square tiles."""
    left, bottom, right, top = floor.bounds
    joints = [[(x, bottom), (x, top)] for x in np.arange(left + pitch, right, pitch)]
    joints += [[(left, y), (right, y)] for y in np.arange(bottom + pitch, top, pitch)]
    for joint in joints:
        pen.shape("finish", shapely.LineString(joint) & floor)


def draw_court(pen: Pen, hall: shapely.Polygon) -> None:
    """The markings of a ball court."""
    left, bottom, right, top = hall.bounds
    pen, x, y = pen.at(hall.centroid.coords[0]), (right - left) / 2 - 1.2, (top - bottom) / 2 - 1.2
    role = "wall" if "treads with walls" in pen.style.extras and "stair layer" not in pen.style.extras else "finish"
    pen.box(role, -x, -y, x, y)
    pen.line(role, (0, -y), (0, y))
    pen.arc(role, (0, 0), 1.2)
    for mirror in (False, True):
        end = pen.at((0, 0), mirror=mirror)
        end.box(role, x - 2.2, -1.1, x, 1.1)
        end.arc(role, (x - 2.2, 0), 1.1, 90, 270)
