"""Putting several drawings in order, from the lowest storey up."""

import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from evacapp.gui.widgets import button, is_accepted, label, stack, tip
from evacapp.importers.recognition.titles import title_level
from evacapp.text.message import tr


def likely_order(paths: Sequence[Path]) -> list[Path]:
    """By the storeys that their names tell of, if each tells of another. Or else by name, with 2 before 10."""
    levels = {path: title_level(path.stem.replace("_", " ")) for path in paths}
    if len(set(levels.values()) - {None}) == len(paths):
        return sorted(paths, key=lambda path: levels[path] or 0)
    return sorted(paths, key=lambda path: re.sub(r"\d+", lambda digits: digits[0].zfill(9), path.stem.casefold()))


def ask_order(parent: QWidget, paths: Sequence[Path]) -> list[Path] | None:
    """Let the engineer correct the likely order. A file dialog gives its files in no order that can be trusted."""

    def move(by: int) -> None:
        if 0 <= (row := files.currentRow()) + by < files.count():
            files.insertItem(row + by, files.takeItem(row))
            files.setCurrentRow(row + by)
            order.insert(row + by, order.pop(row))

    files, order = QListWidget(), likely_order(paths)
    for path in order:
        QListWidgetItem(path.name, files).setToolTip(tip(str(path)))
    files.setCurrentRow(0)
    moves = (
        button("earlier", tr("Move it up the list"), partial(move, -1)),
        button("later", tr("Move it down the list"), partial(move, 1)),
    )
    about = label(tr("These drawings will be the storeys of one building. List the lowest first."), wrap=True)
    content = stack(about, stack(files, stack(*moves, None), across=True))
    return order if is_accepted(parent, tr("Order of the storeys"), content) else None
