"""Small panels that lie on the plan, and the one of them in which a length is typed."""

from PySide6.QtCore import QEvent, QPoint, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPalette
from PySide6.QtWidgets import QFrame, QLabel, QLayout, QLineEdit, QWidget

from evacapp.gui.theme import colour
from evacapp.gui.units import title_label
from evacapp.gui.widgets import configure, label, stack
from evacapp.text.message import tr, translated
from evacapp.text.units import with_unit


def say_in(note: QLabel, text: str, ink: str) -> None:
    """Put a text into a label in one of the theme's colours."""
    inks = QPalette()
    inks.setColor(QPalette.ColorRole.WindowText, colour(ink))
    configure(note, text=translated(text), palette=inks)


class PlanOverlay(QFrame):
    """A panel on the plan. Enter has it `accepted` and Esc `rejected`, and no plain key in it is a shortcut."""

    accepted = Signal()
    rejected = Signal()

    def __init__(self, plan: QWidget) -> None:
        super().__init__(plan)
        configure(self, frameShape=QFrame.Shape.StyledPanel, autoFillBackground=True, visible=False)
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        self.setCursor(Qt.CursorShape.ArrowCursor)
        self._plan = plan

    def show_at(self, corner: QPoint) -> None:
        """Show it at its least size, with its upper left corner as near a point as keeps it on the plan."""
        if layout := self.layout():
            layout.activate()
            width = min(layout.totalSizeHint().width(), self.maximumWidth())
            self.resize(width, max(layout.totalHeightForWidth(width), layout.totalMinimumSize().height()))
        room = self._plan.size() - self.size()
        self.move(max(min(corner.x(), room.width()), 0), max(min(corner.y(), room.height()), 0))
        self.show()

    def put_away(self) -> None:
        if not self.isHidden():
            self._plan.setFocus()
            self.hide()

    def event(self, event: QEvent) -> bool:
        is_key = isinstance(event, QKeyEvent) and not event.modifiers() & Qt.KeyboardModifier.ControlModifier
        if is_key and event.type() == QEvent.Type.ShortcutOverride:
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.accepted.emit()
        elif event.key() == Qt.Key.Key_Escape:
            self.rejected.emit()


class LengthEntry(PlanOverlay):
    """A length and an angle, with Tab between them. `edited` follows each key."""

    edited = Signal()

    def __init__(self, plan: QWidget) -> None:
        super().__init__(plan)
        self.length, self.angle = (configure(QLineEdit(), maxLength=40, fixedWidth=width) for width in (96, 52))
        self.note = label(wrap=True)
        row = stack(
            title_label(with_unit(tr("Length"), "m")), self.length, label(tr("Angle, °")), self.angle, across=True
        )
        self.setLayout(
            configure(stack(row, self.note, margin=5), sizeConstraint=QLayout.SizeConstraint.SetNoConstraint)
        )
        for box in (self.length, self.angle):
            box.textEdited.connect(self._edit)

    @property
    def text(self) -> str:
        """What is typed, as one text such as "4.5<30"."""
        return f"{self.length.text()}<{self.angle.text()}" if self.angle.text().strip() else self.length.text()

    def begin(self, text: str, pointer: QPoint) -> None:
        self.length.setText(text)
        self.angle.clear()
        self.note.hide()
        self.show_at(pointer + QPoint(18, 32))
        self.length.setFocus()
        self.edited.emit()

    def refuse(self, reason: str) -> None:
        say_in(self.note, reason, "bad")
        self.note.show()
        self.show_at(self.pos())

    def _edit(self) -> None:
        self.note.hide()
        self.show_at(self.pos())
        self.edited.emit()

    def focusNextPrevChild(self, _: bool) -> bool:
        (self.angle if self.length.hasFocus() else self.length).setFocus(Qt.FocusReason.TabFocusReason)
        return True
