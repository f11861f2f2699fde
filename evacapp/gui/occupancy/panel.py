"""The Occupancy tab."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from evacapp.gui.open_study import OpenStudy


class OccupancyPanel(QWidget):
    """Every room with its people. `hinted` carries advice for the status bar."""

    hinted = Signal(str)

    def __init__(self, document: OpenStudy) -> None:
        super().__init__()
