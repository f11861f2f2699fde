"""Buttons that copy a chart's figures, or save them as CSV."""

import csv
import io
from collections.abc import Callable
from pathlib import Path

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QPushButton, QWidget

from evacapp.findings import InputError
from evacapp.gui.results.flows.readings import Rows
from evacapp.gui.widgets import caption, file_to_write, refuse, stack, tip
from evacapp.runtime.files import write_csv
from evacapp.text.message import tr


class DataButtons(QWidget):
    """`rows` gives the figures under their header, and `suggested` the file that is offered for them.

    No title may begin with a user's text, which a spreadsheet could take for a formula when it is pasted.
    """

    def __init__(self, rows: Callable[[], Rows], suggested: Callable[[], Path]) -> None:
        super().__init__()
        self._rows, self._suggested = rows, suggested
        self.copy, self.save = QPushButton(caption(tr("Copy"))), QPushButton(caption(tr("Save CSV…")))
        self.copy.setToolTip(tip(tr("Copy the figures, to paste into a spreadsheet")))
        self.save.setToolTip(tip(tr("Save the figures, with a row for each second")))
        self.setLayout(stack(self.copy, self.save, across=True))
        self.copy.clicked.connect(self._copy)
        self.save.clicked.connect(self._save)

    def _copy(self) -> None:
        text = io.StringIO()
        csv.writer(text, delimiter="\t", lineterminator="\n").writerows(self._rows())
        QGuiApplication.clipboard().setText(text.getvalue())

    def _save(self) -> None:
        rows = self._rows()
        if path := file_to_write(self, tr("Save the figures"), self._suggested()):
            try:
                write_csv(path, rows)
            except InputError as error:
                refuse(self, error.finding)
