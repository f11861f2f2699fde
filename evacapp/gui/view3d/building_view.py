"""The study's building in 3D, in which things are picked to be edited."""

from PySide6.QtWidgets import QWidget

from evacapp.gui.open_study import OpenStudy


class BuildingView(QWidget):
    """The 3D tab."""

    def __init__(self, document: OpenStudy) -> None:
        super().__init__()
