"""The bar over a 3D view, by which the building is cut away and seen from one side or another."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QMenu, QSlider, QToolButton, QWidget

from evacapp.gui.view3d.meshes.storeys import Cutaway
from evacapp.gui.widgets import Choice, button, caption, configure, label, stack, tip
from evacapp.text.message import tr

VIEWS = {
    "perspective": (tr("Perspective"), 30.0, 35.0),
    "axonometric": (tr("Axonometric"), 45.0, 35.264),
    "top": (tr("From above"), 0.0, 90.0),
    "front": (tr("From the front"), 0.0, 0.0),
    "right": (tr("From the right"), 90.0, 0.0),
    "back": (tr("From the back"), 180.0, 0.0),
    "left": (tr("From the left"), 270.0, 0.0),
}
"""The title of each view, and its camera's bearing from the building's own axes and its tilt (degrees)."""
_SLIDERS = {
    "apart": (tr("Apart"), tr("Pull the storeys apart"), 30.0),
    "walls": (tr("Walls"), tr("The height of the walls"), 5.0),
    "cut": (tr("Cut"), tr("Cut into the building, from the side that faces you"), 1.0),
}
"""By a cutaway's field: the title and the tooltip of its slider, and its greatest value."""
_STEPS = 100


class SceneBar(QWidget):
    """`changed` tells of the cutaway that the user has set, and `view_chosen` of the name of one of `VIEWS`."""

    changed = Signal(object)
    view_chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._cutaway, self.sliders = Cutaway(), dict[str, QSlider]()
        self.floors = Choice(tr("Leave out the storeys above a floor"))
        self.floors.setMinimumContentsLength(10)
        self.floors.currentIndexChanged.connect(
            lambda: self.changed.emit(replace(self._cutaway, top=self.floors.value))
        )
        self.menu = QMenu(self)
        for name, (title, _, _) in VIEWS.items():
            self.menu.addAction(caption(title), partial(self.view_chosen.emit, name))
        self.menu.addSeparator()
        self.names = configure(self.menu.addAction(caption(tr("Names of the ways out"))), checkable=True, checked=True)
        how = tr("Drag to turn the building, drag with the right button to move it, and zoom with the wheel")
        views = configure(QToolButton(), text=caption(tr("View")), toolTip=tip(how), autoRaise=True, menu=self.menu)
        views.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.fit = button("fit", tr("Fit the building into view (Ctrl+0)"))
        row = stack(self.floors, across=True, margin=3)
        for name, (title, about, _) in _SLIDERS.items():
            slider = self.sliders[name] = QSlider(Qt.Orientation.Horizontal)
            configure(
                slider, maximum=_STEPS, toolTip=tip(about), accessibleName=title, minimumWidth=40, maximumWidth=150
            )
            slider.valueChanged.connect(partial(self._slide, name))
            row.addSpacing(4)
            row.addWidget(label(title))
            row.addWidget(slider, 10)
        row.addLayout(stack(None, views, self.fit, across=True), 1)
        self.setLayout(row)
        self.offer(())

    def offer(self, floors: Sequence[str]) -> None:
        """Offer the floors of a building, which are from the lowest up."""
        lower = {number: tr("Up to {floor}", floor=floors[number]) for number in reversed(range(len(floors) - 1))}
        self.floors.offer({None: tr("All floors")} | lower)
        self.show_cutaway(self._cutaway)

    def show_cutaway(self, cutaway: Cutaway) -> None:
        self._cutaway = cutaway
        with QSignalBlocker(self):
            self.floors.setCurrentIndex(0)
            self.floors.choose(cutaway.top)
            for name, (_, _, most) in _SLIDERS.items():
                self.sliders[name].setValue(round(getattr(cutaway, name) / most * _STEPS))

    def _slide(self, name: str, steps: int) -> None:
        self.changed.emit(replace(self._cutaway, **{name: steps / _STEPS * _SLIDERS[name][2]}))  # type: ignore[arg-type]
