"""The timeline of the person who is followed, beside the view."""

from bisect import bisect_right
from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHeaderView, QTableWidgetItem, QWidget

from evacapp.gui.results.playing.timeline import Happening
from evacapp.gui.widgets import button, grid, label, stack, tip
from evacapp.text.message import figure, tr, translated


class TimelinePanel(QWidget):
    """A person's happenings, with the latest one marked. `time_chosen` tells of a click on one."""

    time_chosen = Signal(float)

    def __init__(self) -> None:
        super().__init__()
        self._times: list[float] = []
        self.title, self.table = label(bold=True, wrap=True), grid(("", ""))
        self.stop = button("stop", tr("Stop following"), text=tr("Stop following"))
        self.table.setWordWrap(True)
        self.table.horizontalHeader().hide()
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.ResizeToContents)
        self.table.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.setLayout(stack(stack(self.title, self.stop, across=True, grow=0), self.table, grow=1))
        self.setFixedWidth(16 * self.fontMetrics().height())
        self.table.cellClicked.connect(lambda row, _: self.time_chosen.emit(self._times[row]))
        self.hide()

    def show_timeline(self, title: str, happenings: Sequence[Happening]) -> None:
        self._times = [each.time for each in happenings]
        self.title.setText(translated(title))
        self.table.setRowCount(len(happenings))
        for row, each in enumerate(happenings):
            when, what = (QTableWidgetItem(translated(text)) for text in (figure(each.time, ",.1f s"), each.words))
            when.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            what.setToolTip(tip(each.words))
            self.table.setItem(row, 0, when)
            self.table.setItem(row, 1, what)
        self.show()

    def show_time(self, time: float) -> None:
        if (row := bisect_right(self._times, time) - 1) < 0:
            self.table.clearSelection()
        else:
            self.table.selectRow(row)
