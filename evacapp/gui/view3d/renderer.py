"""Drawing a scene into an image with OpenGL."""

import atexit
from collections.abc import Callable, Hashable
from functools import partial
from typing import Any, TypeVar

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QMatrix4x4, QVector3D
from PySide6.QtOpenGL import QOpenGLFramebufferObject, QOpenGLFramebufferObjectFormat, QOpenGLShaderProgram

from evacapp.gui.theme import colour, is_dark
from evacapp.gui.view3d.buffers import CrowdBuffer, TriangleBuffer, texture_of
from evacapp.gui.view3d.camera import Camera, Size
from evacapp.gui.view3d.contents import MapPiece, SceneContents
from evacapp.gui.view3d.inks import ink_colours, ink_under_map, is_clear, lit
from evacapp.gui.view3d.meshes.building import BuildingMesh
from evacapp.gui.view3d.meshes.figures import STATURE
from evacapp.gui.view3d.opengl import Graphics, NoOpenGLError
from evacapp.text.message import tr

Made = TypeVar("Made")
_DEPTH_TEST, _CULL_FACE, _BLEND, _OFFSET = 0x0B71, 0x0B44, 0x0BE2, 0x8037
_COLOUR_AND_DEPTH, _LESS_OR_EQUAL, _CLOCKWISE, _ONE, _REST = 0x4100, 0x0203, 0x0900, 1, 0x0303
_HEAD_HEIGHT = 1.8
_MOST_DOUBLED = 2560 * 1440
"""Without a graphics card, a good picture of up to so many pixels is drawn at twice its size."""
_FINE_PIXELS = 14
"""Somebody who is less tall than this on the screen has the plain figure."""
_FINE_PEOPLE = 500, 4000
"""How many of the nearest people have the fine figure, in a quick picture and in a good one."""


class Renderer:
    """Draws one view's contents. What it has given to OpenGL is kept until that changes."""

    def __init__(self, graphics: Graphics, contents: SceneContents) -> None:
        self._graphics, self._gl, self._contents = graphics, graphics.functions, contents
        self._made: dict[Hashable, tuple[object, Any]] = {}
        self._origin, self._view = np.zeros(3), QMatrix4x4()
        atexit.register(self._made.clear)  # It has to go before the context does.

    def _kept(self, name: Hashable, source: object, make: Callable[[], Made]) -> Made:
        if name not in self._made or self._made[name][0] != source:
            self._made[name] = source, make()
        return self._made[name][1]

    def image(self, mesh: BuildingMesh, camera: Camera, size: Size, *, is_good: bool) -> QImage:
        """The view. A good one has smooth edges and finer people, and is slower without a graphics card."""
        self._graphics.begin()
        is_software = self._graphics.is_software  # Its multisampling is slow, and in Mesa 22 smooths nothing.
        scale = 2 if is_software and is_good and size[0] * size[1] <= _MOST_DOUBLED else 1
        gl, large = self._gl, (scale * size[0], scale * size[1])
        target = self._kept(("target", scale), size, partial(_target, large, 0 if is_software else 4))
        if not target.bind():
            raise NoOpenGLError(tr("The OpenGL driver cannot draw a picture of this size."))
        hull = self._contents.cutaway.placed(mesh.hull)
        self._origin = mesh.hull[:, :3].mean(axis=0)
        matrix = camera.matrix(size, self._origin, float(np.linalg.norm(hull - self._origin, axis=1).max()) + 20)
        self._view = QMatrix4x4(*(matrix * [[1], [-1], [1], [1]]).ravel().tolist())  # An image's first row is its top.
        sheet = colour("sheet")
        gl.glViewport(0, 0, *large)
        gl.glClearColor(sheet.redF(), sheet.greenF(), sheet.blueF(), 1)
        gl.glDepthMask(True)
        gl.glClear(_COLOUR_AND_DEPTH)
        gl.glFrontFace(_CLOCKWISE)
        gl.glDepthFunc(_LESS_OR_EQUAL)
        gl.glBlendFunc(_ONE, _REST)
        gl.glPolygonOffset(-1, -4)
        self._draw(mesh, camera, size, _FINE_PEOPLE[is_good])
        return target.toImage(False).scaled(*size, mode=Qt.TransformationMode.SmoothTransformation)

    def _use(self, *switches: int) -> None:
        for switch in (_DEPTH_TEST, _CULL_FACE, _BLEND, _OFFSET):
            (self._gl.glEnable if switch in switches else self._gl.glDisable)(switch)

    def _draw(self, mesh: BuildingMesh, camera: Camera, size: Size, fine: int) -> None:
        """What is solid, then what lies on it, and last what is seen through."""
        contents, source = self._contents, (mesh, is_dark())
        self._use(_DEPTH_TEST, *[_CULL_FACE] * (not contents.cutaway.cut))
        self._triangles(
            mesh, self._kept("solid", (source, bool(contents.maps)), partial(self._parts, mesh, clear=False))
        )
        self._triangles(mesh, self._kept("cars", (source, contents.cars), partial(self._cars, mesh)))
        self._gl.glDepthMask(False)
        self._use(_DEPTH_TEST, _CULL_FACE, _BLEND, _OFFSET)
        self._maps(mesh, "map", contents.maps, 0.0)
        marked = self._kept("marked", (source, contents.marked), partial(self._marks, mesh))
        self._triangles(mesh, marked, 0.5)
        self._use(_CULL_FACE, _BLEND)
        self._triangles(mesh, marked, 0.12)  # It shows faintly through whatever hides it.
        self._gl.glDepthMask(True)
        self._use(_DEPTH_TEST, _CULL_FACE, *[_BLEND] * bool((contents.people.rgba[:, 3] < 255).any()))
        self._people(camera, size, fine)
        self._gl.glDepthMask(False)
        self._use(_DEPTH_TEST, _BLEND)
        self._triangles(mesh, self._kept("clear", source, partial(self._parts, mesh, clear=True)))
        self._maps(mesh, "smoke", contents.smoke, _HEAD_HEIGHT)

    def _parts(self, mesh: BuildingMesh, *, clear: bool) -> TriangleBuffer:
        parts = [part for part in mesh.parts if is_clear(part.ink) == clear]
        names = [ink_under_map(part) if self._contents.maps else part.ink for part in parts]
        inks = {name: ink_colours(name, is_dark=is_dark()) for name in set(names)}
        counts = [len(part.triangles) for part in parts]
        shaded = [inks[name] * (*[part.shade] * 3, 1) for name, part in zip(names, parts, strict=True)]
        colours = np.reshape(shaded, (-1, 2, 4)).repeat(counts, axis=0)
        triangles = np.concatenate([np.empty((0, 3, 5)), *(part.triangles for part in parts)])
        return TriangleBuffer(triangles, self._origin, lit(triangles, colours))

    def _inked(self, triangles: np.ndarray, ink: str) -> TriangleBuffer:
        colours = ink_colours(ink, is_dark=is_dark())[None]
        return TriangleBuffer(triangles, self._origin, lit(triangles, colours))

    def _cars(self, mesh: BuildingMesh) -> TriangleBuffer:
        shafts = mesh.storeys.shafts
        cars = [shafts[name].cars(elevations) for name, elevations in self._contents.cars if name in shafts]
        return self._inked(np.concatenate([np.empty((0, 3, 5)), *cars]), "lift")

    def _marks(self, mesh: BuildingMesh) -> TriangleBuffer:
        return self._inked(mesh.triangles_of(self._contents.marked), "mark")

    def _program(
        self, mesh: BuildingMesh, *options: str, opacity: float = 1.0, lift: float = 0.0
    ) -> QOpenGLShaderProgram:
        cutaway = self._contents.cutaway
        program = self._graphics.programs[" ".join(["CUT"] * bool(cutaway.cut) + [*options])]
        plane = cutaway.plane(mesh.hull[:, :2])
        program.bind()
        program.setUniformValue(program.uniformLocation("view"), self._view)
        program.setUniformValue(program.uniformLocation("section"), colour("text"))
        program.setUniformValue1f(program.uniformLocation("opacity"), opacity)
        _set(program, "lifts", (cutaway.apart, cutaway.walls, lift))
        _set(program, "plane", (*plane[:2], plane[2] + plane[:2] @ self._origin[:2]))
        return program

    def _triangles(self, mesh: BuildingMesh, buffer: TriangleBuffer, opacity: float = 1.0) -> None:
        buffer.draw(self._graphics, self._program(mesh, opacity=opacity), mesh.highest(self._contents.cutaway))

    def _maps(self, mesh: BuildingMesh, name: str, pieces: tuple[MapPiece, ...], lift: float) -> None:
        """Each is drawn on the surface of its level, or `lift` (m) above it."""
        levels = len(mesh.building.floors) + len(mesh.places.stairways)
        program = self._program(mesh, "MAP", lift=lift)
        for level, frame, image in pieces:
            if not 0 <= level < levels or image.isNull():
                continue
            buffer, corner = self._kept(("surface", level), mesh, partial(self._surface, mesh, level))
            texture = partial(texture_of, image, is_smooth=bool(lift))
            self._kept((name, level), image.cacheKey(), texture).bind()
            at, *steps = frame.to_lattice(corner + np.array([(0, 0), (1, 0), (0, 1)])) / frame.shape
            for uniform, row in zip(("mapColumn", "mapRow"), np.array([*(steps - at), at]).T, strict=True):
                _set(program, uniform, row)
            buffer.draw(self._graphics, program, mesh.highest(self._contents.cutaway))

    def _surface(self, mesh: BuildingMesh, level: int) -> tuple[TriangleBuffer, np.ndarray]:
        """Places on the level are from a corner of it, since a survey's coordinates are too large for the shaders."""
        triangles, places = mesh.surface(level)
        corner = places[0, 0] if len(places) else np.zeros(2)
        return TriangleBuffer(triangles, self._origin, places=places - corner), corner

    def _people(self, camera: Camera, size: Size, most_fine: int) -> None:
        people = self._contents.people_shown
        middles = people.xyz + np.array([0, 0, STATURE / 2])
        pixels = camera.to_screen(middles, size)
        heights = pixels[:, 1] - camera.to_screen(middles + STATURE * camera.axes[1], size)[:, 1]
        seen = np.flatnonzero((np.abs(pixels - np.divide(size, 2)) < np.divide(size, 2) + heights[:, None]).all(axis=1))
        seen = seen[np.argsort(-middles[seen] @ camera.axes[2])]
        fine = int(np.count_nonzero(heights[seen] >= _FINE_PIXELS))
        if fine > most_fine:  # A border between two kinds of figure would show, unless the fine ones are much nearer.
            fine = int(np.count_nonzero(heights[seen] > 1.5 * heights[seen[most_fine]]))
        program = self._graphics.programs["people"]
        program.bind()
        program.setUniformValue(program.uniformLocation("view"), self._view)
        program.setUniformValue1f(program.uniformLocation("opacity"), 1.0)
        _set(program, "light", (-0.45, 0.55, 0.7) @ camera.axes)
        for is_fine, own in ((True, seen[:fine]), (False, seen[fine:])):
            if len(own):
                crowd = self._kept(("crowd", is_fine), None, partial(CrowdBuffer, is_fine=is_fine))
                crowd.draw(self._graphics, people.only(own), self._origin)


def _set(program: QOpenGLShaderProgram, name: str, vector: Any) -> None:
    program.setUniformValue(program.uniformLocation(name), QVector3D(*map(float, vector)))


def _target(size: Size, samples: int) -> QOpenGLFramebufferObject:
    form = QOpenGLFramebufferObjectFormat()
    form.setAttachment(QOpenGLFramebufferObject.Attachment.CombinedDepthStencil)
    form.setSamples(samples)
    return QOpenGLFramebufferObject(*size, form)
