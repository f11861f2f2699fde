"""The legends of playback, in lines under the views, where they hide nobody and hold for both sides."""

from collections.abc import Iterator, Sequence

from PySide6.QtCore import QEvent, QPoint, QRect, Qt
from PySide6.QtGui import QColor, QImage, QPainter
from PySide6.QtWidgets import QSizePolicy, QWidget

from evacapp.gui.plan.canvas import CanvasLegend
from evacapp.gui.theme import colour
from evacapp.text.message import tr_plural, translated

_MOST_NAMES, _LONGEST = 14, 60
_SWATCH, _RAMP, _SPACE = 11, 90, 5
"""Pixels."""
Entry = tuple[QColor | QImage | None, str]
"""Some words, after a colour or a ramp or nothing."""


def _entries(legend: CanvasLegend) -> list[Entry]:
    names = [translated(name)[:_LONGEST] for name in legend.names[:_MOST_NAMES]]
    if legend.ramp:
        return [(None, names[0]), (legend.ramp, names[1])]
    more = len(legend.names) - len(names)
    rest = [(None, translated(tr_plural("and {count} more", "and {count} more", more)))] * bool(more)
    return [*zip(legend.inks, names, strict=False), *rest]


def _mark_width(mark: QColor | QImage | None) -> int:
    return 0 if mark is None else _SPACE + (_RAMP if isinstance(mark, QImage) else _SWATCH)


class LegendStrip(QWidget):
    """Some `legends`, one after another, on as many lines as they need."""

    def __init__(self) -> None:
        super().__init__()
        self.legends: list[CanvasLegend] = []
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def show_legends(self, legends: Sequence[CanvasLegend]) -> None:
        self.legends = list(legends)
        self.setFixedHeight(self.height_at(self.width()))
        self.update()

    def height_at(self, width: int) -> int:
        """The pixels of height that it needs at a width. It keeps one line, so that the views stand still."""
        return max((box.bottom() + 1 for box, _, _ in self._laid_out(width)), default=self._line)

    @property
    def _line(self) -> int:
        return self.fontMetrics().height() + 2

    def _laid_out(self, width: int) -> Iterator[tuple[QRect, Entry, bool]]:
        """Each entry's box, and whether it is a title. A legend that does not fit on a line begins the next."""
        at, advance = QPoint(_SPACE, 0), self.fontMetrics().horizontalAdvance
        for legend in self.legends:
            entries: list[Entry] = [(None, translated(legend.title)), *_entries(legend)]
            widths = [_mark_width(mark) + advance(words) + 2 * _SPACE for mark, words in entries]
            for number, (entry, own) in enumerate(zip(entries, widths, strict=True)):
                if at.x() > _SPACE and at.x() + (own if number else sum(widths)) > width:
                    at = QPoint(_SPACE, at.y() + self._line)
                yield QRect(at.x(), at.y(), own, self._line), entry, not number
                at += QPoint(own, 0)
            at += QPoint(3 * _SPACE, 0)

    def paint(self, painter: QPainter, width: int) -> None:
        """Paint it at the painter's origin."""
        painter.setFont(self.font())
        for box, (mark, words), is_title in self._laid_out(width):
            patch = QRect(box.left(), box.top() + 4, _mark_width(mark) - _SPACE, box.height() - 8)
            if isinstance(mark, QImage):
                painter.drawImage(patch, mark)
            elif mark is not None and mark.alpha():
                painter.fillRect(patch, colour("floor"))
                painter.fillRect(patch, mark)
            painter.setPen(colour("faint" if is_title else "text"))
            painter.drawText(box.adjusted(_mark_width(mark), 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, words)

    def paintEvent(self, _: QEvent) -> None:
        with QPainter(self) as painter:
            self.paint(painter, self.width())

    def resizeEvent(self, _: QEvent) -> None:
        self.show_legends(self.legends)
