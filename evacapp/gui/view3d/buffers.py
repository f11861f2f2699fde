"""Triangles, people and images, as OpenGL holds them."""

import numpy as np
from PySide6.QtGui import QImage
from PySide6.QtOpenGL import QOpenGLBuffer, QOpenGLShaderProgram, QOpenGLTexture
from PySide6.support import VoidPtr

from evacapp.gui.view3d.contents import Standing
from evacapp.gui.view3d.meshes.figures import person_shape
from evacapp.gui.view3d.opengl import Graphics
from evacapp.gui.view3d.shaders import ATTRIBUTES

_TRIANGLES, _BYTE, _SHORT, _FLOAT = 0x0004, 0x1401, 0x1403, 0x1406
_CORNER = np.dtype([("place", "f4", 3), ("more", "f4", 4), ("colour", "u1", 4)])
_BODY = np.dtype([("place", "f4", 3), ("more", "f4", 4)])
_PERSON = np.dtype([("stance", "f4", 4), ("colour", "u1", 4)])


def _filled(buffer: QOpenGLBuffer, rows: np.ndarray) -> QOpenGLBuffer:
    buffer.create()
    buffer.bind()
    buffer.allocate(rows.tobytes(), rows.nbytes)
    return buffer


def _feed(program: QOpenGLShaderProgram, *sources: tuple[QOpenGLBuffer, np.dtype, int]) -> None:
    """Give a program the fields of some buffers' rows, each from a row on, as its only attributes."""
    for location in range(len(ATTRIBUTES)):
        program.disableAttributeArray(location)
    for buffer, row, first in sources:
        buffer.bind()
        for name, (kind, offset, *_) in (row.fields or {}).items():
            location, code = ATTRIBUTES.index(name), _FLOAT if kind.base == np.float32 else _BYTE
            program.enableAttributeArray(location)
            program.setAttributeBuffer(location, code, offset + first * row.itemsize, kind.shape[0], row.itemsize)


class TriangleBuffer:
    """Triangles about an `origin` (m), with the colours of their corners or those corners' places on a map.

    They are kept from the top storey down: so a cutaway draws the rest in one go, and less is drawn only to be hidden.
    """

    def __init__(
        self,
        triangles: np.ndarray,
        origin: np.ndarray,
        colours: np.ndarray | float = 1.0,
        places: np.ndarray | float = 0,
    ) -> None:
        rows = np.zeros(triangles.shape[:2], _CORNER)
        rows["place"], rows["colour"] = triangles[..., :3] - origin, np.clip(colours, 0, 1) * 255
        rows["more"][..., :2], rows["more"][..., 2:] = triangles[..., 3:], places
        depths = -triangles[..., 3].max(axis=1)
        order = np.argsort(depths, kind="stable")
        self._depths, self._buffer = depths[order], _filled(QOpenGLBuffer(), rows[order])

    def draw(self, graphics: Graphics, program: QOpenGLShaderProgram, highest: float) -> None:
        """Draw those that are no higher than a storey."""
        first = int(np.searchsorted(self._depths, -highest))
        if count := len(self._depths) - first:
            _feed(program, (self._buffer, _CORNER, 0))
            graphics.functions.glDrawArrays(_TRIANGLES, 3 * first, 3 * count)


class CrowdBuffer:
    """Copies of one figure. OpenGL 2 has no instancing, so each point of each copy is told whose it is."""

    def __init__(self, *, is_fine: bool) -> None:
        shape = self._shape = person_shape(is_fine=is_fine)
        self._batch = 2**16 // len(shape.points)
        points = np.tile(shape.points.astype("f4"), (self._batch, 1))
        numbers = shape.triangles + len(shape.points) * np.arange(self._batch)[:, None, None]
        self._points, self._people = _filled(QOpenGLBuffer(), points), QOpenGLBuffer()
        self._numbers = _filled(QOpenGLBuffer(QOpenGLBuffer.Type.IndexBuffer), numbers.astype("u2"))
        self._people.setUsagePattern(QOpenGLBuffer.UsagePattern.StreamDraw)

    def draw(self, graphics: Graphics, people: Standing, origin: np.ndarray) -> None:
        rows, size = np.empty(len(people.xyz), _PERSON), len(self._shape.points)
        rows["stance"] = np.column_stack([people.xyz - origin, np.nan_to_num(people.heading)])
        rows["colour"] = people.rgba
        _filled(self._people, np.repeat(rows.view("u4").reshape(-1, _PERSON.itemsize // 4), size, axis=0))
        self._numbers.bind()
        for first in range(0, len(rows), self._batch):
            _feed(graphics.programs["people"], (self._points, _BODY, 0), (self._people, _PERSON, first * size))
            count = min(self._batch, len(rows) - first) * self._shape.triangles.size
            graphics.functions.glDrawElements(_TRIANGLES, count, _SHORT, VoidPtr(0))  # type: ignore[arg-type]


def texture_of(image: QImage, *, is_smooth: bool) -> QOpenGLTexture:
    """A texture whose colours are multiplied by their opacity."""
    image = image.convertToFormat(QImage.Format.Format_RGBA8888_Premultiplied)
    image.reinterpretAsFormat(QImage.Format.Format_RGBA8888)
    texture = QOpenGLTexture(image, QOpenGLTexture.MipMapGeneration.DontGenerateMipMaps)
    sampling = QOpenGLTexture.Filter.Linear if is_smooth else QOpenGLTexture.Filter.Nearest
    texture.setMinMagFilters(sampling, sampling)
    texture.setWrapMode(QOpenGLTexture.WrapMode.ClampToEdge)
    return texture
