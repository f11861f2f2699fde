"""The Review panel."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from evacapp.gui.open_study import OpenStudy


class ReviewPanel(QWidget):
    """The questions about an import. `chosen` carries a place to show, and `wants_key` an address and a key."""

    chosen = Signal(object)
    wants_key = Signal(object, str)
    wants_tool = Signal(object)

    def __init__(self, document: OpenStudy) -> None:
        super().__init__()
