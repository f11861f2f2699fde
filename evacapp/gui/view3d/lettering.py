"""What is painted flat over the 3D view: names, a route, and the mark of whoever is followed."""

from collections.abc import Iterator

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from evacapp.gui.theme import colour
from evacapp.gui.things import Thing
from evacapp.gui.view3d.camera import Camera, Size
from evacapp.gui.view3d.contents import SceneContents
from evacapp.gui.view3d.meshes.building import BuildingMesh
from evacapp.gui.view3d.meshes.figures import STATURE
from evacapp.text.message import joined, tr, tr_noop, translated

Tag = tuple[np.ndarray, str, str]
"""The pixel that some words stand over, those words, and the name of their colour."""
_INKS = {"lost": "bad", "exit": "good", "refuge": "stair", "stair": "stair", "lift": "lift"}
"""The colour of the name of a portal with each ink. The others go unnamed."""
_MOST_LOOKS = 80
"""How many names are tested for being hidden."""
_KINDS = {
    "room": tr_noop("Room “{name}”"),
    "door": tr_noop("Door “{name}”"),
    "exit": tr_noop("Exit “{name}”"),
    "opening": tr_noop("Shut opening “{name}”"),
    "refuge": tr_noop("Refuge “{name}”"),
    "stair": tr_noop("Stair “{name}”"),
    "lift": tr_noop("Lift “{name}”"),
    "slope": tr_noop("Slope “{name}”"),
    "platform": tr_noop("Platform “{name}”"),
    "wall": tr_noop("Wall"),
    "obstacle": tr_noop("Obstacle"),
    "seats": tr_noop("Row of seats"),
}


def described(mesh: BuildingMesh, thing: Thing) -> str:
    """What the pointer is on, in words."""
    words = [tr(_KINDS[thing.kind], name=thing.name)] if thing.kind in _KINDS else []
    if thing.kind == "stair" and any(way.is_assumed for way in mesh.places.stairways if way.stair.name == thing.name):
        words.append(tr("its shape is assumed"))
    return joined([*words, tr("floor “{name}”", name=thing.floor)], ", ")


def name_tags(contents: SceneContents, camera: Camera, size: Size, *, has_all: bool) -> Iterator[Tag]:
    """The names of what is lost, even if it is hidden; and with `has_all`, of the ways out that are in sight."""
    mesh, cutaway, named, looks = contents.mesh, contents.cutaway, set(), 0
    wanted = _INKS if has_all else ("lost",)
    if mesh is None or not (portals := [portal for portal in mesh.portals if portal.ink in wanted]):
        return
    corners = np.array([portal.top for portal in portals])
    points = cutaway.placed(corners)
    pixels = camera.to_screen(points, size)
    for number in np.flatnonzero(mesh.shows(corners, cutaway) & ((pixels > 0) & (pixels < size)).all(axis=1)):
        portal, words = portals[number], translated(portals[number].name)[:40]
        if (key := (portal.ink, portal.name)) in named:
            continue
        if not portal.is_lost:
            if (looks := looks + 1) > _MOST_LOOKS or not (target := contents.target):
                return
            start, direction = camera.ray(pixels[number], size)
            if target.distance(start, direction) < (points[number] - start) @ direction - 0.5:
                continue
        named.add(key)
        yield pixels[number], tr("{name} (lost)", name=words) if portal.is_lost else words, _INKS[portal.ink]


def paint_tags(painter: QPainter, tags: list[Tag], size: Size) -> None:
    """Paint names, but none over an earlier one. That of something lost moves up until it is clear."""
    written: list[QRectF] = []
    for (x, y), words, ink in tags:
        width, height = painter.fontMetrics().horizontalAdvance(translated(words)) + 10, painter.fontMetrics().height()
        box = QRectF(min(max(x - width / 2, 0), size[0] - width), max(y - height - 3, 0), width, height + 2)
        while ink == "bad" and any(map(box.intersects, written)):
            box.translate(0, -height - 3)
        if not any(map(box.intersects, written)):
            written.append(box)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(colour("base", 0.88))
            painter.drawRoundedRect(box, 4, 4)
            painter.setPen(colour(ink))
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, translated(words))


def paint_following(painter: QPainter, contents: SceneContents, camera: Camera, size: Size) -> None:
    """Paint the route, and an arrow over the point that is followed. Nothing hides them."""
    if contents.route is not None:
        pixels = camera.to_screen(contents.placed(contents.route) + np.array([0, 0, 0.1]), size)
        pixels[(np.abs(pixels) > 10 * max(size)).any(axis=1)] = np.nan
        for ink, weight in ((colour("base", 0.8), 4.5), (colour("drawn"), 2.5)):
            painter.setPen(_pen(ink, weight))
            for stretch in np.ma.clump_unmasked(np.ma.masked_invalid(pixels[:, 0])):
                painter.drawPolyline([QPointF(*at) for at in pixels[stretch].tolist()])
    if contents.followed is not None:
        tip = camera.to_screen(contents.placed(contents.followed[None])[0] + (0, 0, STATURE + 0.1), size)
        painter.setPen(_pen(colour("base"), 1.5))
        painter.setBrush(colour("text"))
        painter.drawPolygon([QPointF(*(tip + corner)) for corner in ((0, -2), (-8, -17), (8, -17))])


def _pen(ink: QColor, weight: float) -> QPen:
    return QPen(ink, weight, Qt.PenStyle.SolidLine, Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin)
