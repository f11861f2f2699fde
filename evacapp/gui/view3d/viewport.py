"""The picture of a scene, which the pointer turns, moves and picks in."""

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QImage, QKeyEvent, QMouseEvent, QPainter, QWheelEvent
from PySide6.QtWidgets import QWidget

from evacapp.gui.plan.canvas import CanvasLegend, paint_legends
from evacapp.gui.theme import colour
from evacapp.gui.view3d.camera import Camera, Size
from evacapp.gui.view3d.contents import SceneContents
from evacapp.gui.view3d.lettering import Tag, described, name_tags, paint_following, paint_tags
from evacapp.gui.view3d.meshes.picking import RayHit, first_person
from evacapp.gui.view3d.opengl import NoOpenGLError, graphics, with_remedy
from evacapp.gui.view3d.renderer import Renderer
from evacapp.text.message import tr, translated

_DRAG = 4
_DEGREES = 0.35
"""How far the view turns for each pixel that is dragged."""
_REST = 0.25
"""A view that has not changed for this long (s) is at rest, and is drawn well."""
_TURNS = {Qt.Key.Key_Left: (10, 0), Qt.Key.Key_Right: (-10, 0), Qt.Key.Key_Up: (0, -5), Qt.Key.Key_Down: (0, 5)}


class Viewport(QWidget):
    """Shows `contents` through `camera`. Call `redraw` when they have changed. `moved` tells of a new camera.

    `hovered` is what the pointer is on, in words.
    """

    moved = Signal(object)
    picked = Signal(object)
    person_picked = Signal(int)
    failed = Signal()

    def __init__(self, contents: SceneContents) -> None:
        super().__init__(mouseTracking=True, focusPolicy=Qt.FocusPolicy.ClickFocus)
        self.setMinimumSize(240, 160)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self._contents, self.camera = contents, Camera()
        self.legends: list[CanvasLegend] = []
        self.is_fitted, self.has_names, self.picks_people = True, True, True
        self._renderer: Renderer | str | None = None
        self._image: QImage | None = None
        self._tags: tuple[object, list[Tag]] = None, []
        self._is_resting = False
        self._press: QPointF | None = None
        self._pointer, self._has_dragged, self.hovered = QPointF(), False, ""
        self._settle = QTimer(self, singleShot=True, interval=round(1000 * _REST))
        self._settle.timeout.connect(self._rest)
        self._look = QTimer(self, singleShot=True, interval=60)
        self._look.timeout.connect(self._hover)

    @property
    def renderer(self) -> Renderer | str:
        """What draws the view, or why nothing can."""
        if self._renderer is None:
            found = graphics()
            self._renderer = found if isinstance(found, str) else Renderer(found, self._contents)
        return self._renderer

    @property
    def extent(self) -> Size:
        return max(self.width(), 1), max(self.height(), 1)

    def redraw(self) -> None:
        self._image, self._is_resting = None, False
        self.update()

    def _rest(self) -> None:
        self._image, self._is_resting = None, True
        self.update()

    def look(self, camera: Camera, *, is_fitted: bool = False) -> None:
        """Take up a camera, and tell of it."""
        self.camera, self.is_fitted, self.hovered = camera, is_fitted, ""
        self.redraw()
        self.moved.emit(camera)

    def fit(self) -> None:
        """Fit what is shown into the view, and keep it fitted as the widget is resized, until the view is moved."""
        self.look(self._fitted(self.extent), is_fitted=True)

    def _fitted(self, size: Size) -> Camera:
        mesh, cutaway = self._contents.mesh, self._contents.cutaway
        if mesh is None:
            return self.camera
        return self.camera.fitted(cutaway.placed(mesh.hull[mesh.hull[:, 3] <= mesh.highest(cutaway)]), size)

    def zoom(self, factor: float, pixel: QPointF | None = None) -> None:
        """Zoom about what is at a pixel, or about the middle. While somebody is followed, it is about them."""
        camera, about = self.camera, np.array(self.camera.target)
        if pixel is not None and self._contents.followed is None:
            start, direction = camera.ray((pixel.x(), pixel.y()), self.extent)
            if hit := self._hit(pixel):
                camera, about = camera.focused(hit.point), hit.point
            else:
                about = start + direction * ((about - start) @ camera.axes[2]) / (direction @ camera.axes[2])
        self.look(camera.zoomed(factor, about))

    def picture(self, size: Size | None) -> QImage:
        ratio = 1.0 if size else self.devicePixelRatio()
        size = size or self.extent
        camera = self._fitted(size) if self.is_fitted and size != self.extent else self.camera
        image = QImage(round(size[0] * ratio), round(size[1] * ratio), QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(ratio)
        with QPainter(image) as painter:
            painter.setFont(self.font())
            self._paint(painter, self._render(camera, size, ratio, is_good=True), camera, size, is_still=True)
        return image

    def _render(self, camera: Camera, size: Size, ratio: float, *, is_good: bool) -> QImage | None:
        if isinstance(renderer := self.renderer, str) or (mesh := self._contents.mesh) is None:
            return None
        try:
            return renderer.image(mesh, camera, (round(size[0] * ratio), round(size[1] * ratio)), is_good=is_good)
        except NoOpenGLError as error:
            self._renderer = with_remedy(error)
            self.failed.emit()
            return None

    def paintEvent(self, _: QEvent) -> None:
        """While the view keeps changing it has no names, and without a graphics card it is drawn more roughly."""
        if self._image is None:
            is_good = self._is_resting or not self._is_slow
            self._image = self._render(
                self.camera, self.extent, self.devicePixelRatio() if is_good else 1, is_good=is_good
            )
            if not self._is_resting:
                self._settle.start()
        with QPainter(self) as painter:
            self._paint(painter, self._image, self.camera, self.extent, is_still=self._is_resting)
            if self.hovered:
                paint_tags(painter, [(np.add(self._pointer.toTuple(), (0, -10)), self.hovered, "text")], self.extent)

    @property
    def _is_slow(self) -> bool:
        return not isinstance(found := graphics(), str) and found.is_software

    def _paint(self, painter: QPainter, image: QImage | None, camera: Camera, size: Size, *, is_still: bool) -> None:
        whole, contents = QRectF(0, 0, *size), self._contents
        if image is None:
            painter.fillRect(whole, colour("sheet"))
            painter.setPen(colour("text"))
            words = self.renderer if isinstance(self.renderer, str) else tr("There is no building to show yet.")
            margin = max(20, (size[0] - 560) // 2)
            flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
            painter.drawText(whole.adjusted(margin, 0, -margin, 0), flags, translated(words))
            return
        painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_Source)
        painter.drawImage(whole, image)
        painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_SourceOver)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        paint_following(painter, contents, camera, size)
        source = contents.mesh, contents.cutaway, camera, size, self.has_names
        if is_still and self._tags[0] != source:
            self._tags = source, list(name_tags(contents, camera, size, has_all=self.has_names))
        tags = self._tags[1] if self._tags[0] == source else list(name_tags(contents, camera, size, has_all=False))
        paint_tags(painter, tags, size)
        paint_legends(painter, self.legends, size[0])

    def _hit(self, pixel: QPointF) -> RayHit | None:
        if isinstance(self.renderer, str) or (target := self._contents.target) is None:
            return None
        return target.hit(*self.camera.ray((pixel.x(), pixel.y()), self.extent))

    def _person(self, pixel: QPointF, hit: RayHit | None) -> int | None:
        if not self.picks_people:
            return None
        people, ray = self._contents.people_shown, self.camera.ray((pixel.x(), pixel.y()), self.extent)
        number = first_person(people.xyz, *ray, hit.open_to_people if hit else np.inf)
        return None if number is None else int(people.ids[number])

    def _hover(self) -> None:
        hit = self._hit(self._pointer) if self._press is None else None
        is_person = self._press is None and self._person(self._pointer, hit) is not None
        self.setCursor(Qt.CursorShape.PointingHandCursor if is_person else Qt.CursorShape.ArrowCursor)
        mesh = self._contents.mesh
        self.hovered = described(mesh, hit.thing) if mesh and hit and not is_person else ""
        self.update()

    def resizeEvent(self, _: QEvent) -> None:
        if self.is_fitted:
            self.fit()
        self.redraw()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.redraw()

    def leaveEvent(self, _: QEvent) -> None:
        self._look.stop()
        self.hovered = ""
        self.update()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(1.0015 ** event.angleDelta().y(), event.position())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if turn := _TURNS.get(Qt.Key(event.key())):
            self.look(self.camera.orbited(*turn))
        else:
            event.ignore()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._press, self._has_dragged = event.position(), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        at = self._pointer = event.position()
        if self._press is None:
            if not self._look.isActive():
                self._look.start()
        elif self._has_dragged or (at - self._press).manhattanLength() > _DRAG:
            step, self._press, self._has_dragged = at - self._press, at, True
            if (
                event.buttons() == Qt.MouseButton.LeftButton
                and not event.modifiers() & Qt.KeyboardModifier.ShiftModifier
            ):
                self.look(self.camera.orbited(-_DEGREES * step.x(), _DEGREES * step.y()))
            else:
                self.look(self.camera.panned((step.x(), step.y()), self.extent))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        press, self._press = self._press, None
        if press is None or self._has_dragged or event.button() != Qt.MouseButton.LeftButton:
            return
        if isinstance(self.renderer, str):  # A click on the message is not to drop what is picked.
            return
        hit = self._hit(event.position())
        if (person := self._person(event.position(), hit)) is not None:
            self.person_picked.emit(person)
        else:
            self.picked.emit(hit.thing if hit else None)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """Go to a point, about which the view then turns."""
        if hit := self._hit(event.position()):
            self.look(self.camera.focused(hit.point).at(hit.point).zoomed(1.6, hit.point))
