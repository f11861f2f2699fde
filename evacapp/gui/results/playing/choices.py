"""The bar over playback, in which to choose what is shown."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QCheckBox, QRadioButton, QSpinBox, QWidget

from evacapp.gui.results.flows.density_now import NOW
from evacapp.gui.results.playing.colouring import COLOURINGS
from evacapp.gui.results.playing.layers import FIELDS
from evacapp.gui.widgets import Choice, caption, configure, label, stack, tip
from evacapp.report.wording import outcome_name
from evacapp.results.assessment import Assessment, Outcome
from evacapp.results.maps import TITLES
from evacapp.text.message import tr

_RUNS = {50: tr("Median run"), 100: tr("Slowest run"), 0: tr("Quickest run"), None: tr("Run number")}
"""By percentile."""


class ViewChoices(QWidget):
    """`flat` and `solid` switch between plan and 3D. `run_chosen` tells that the user has chosen a run's `number`."""

    run_chosen = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._outcome: Outcome | None = None
        self.flat, self.solid = (
            configure(QRadioButton(caption(text)), toolTip=tip(about))
            for text, about in ((tr("Plan"), tr("One floor, from above")), (tr("3D"), tr("The whole building")))
        )
        self.floors = Choice(tr("The floor"), fits=True)
        self.maps = Choice(tr("The map, or with Continuum Crowds a field"))
        self.groups = configure(Choice(tr("The group whose field is shown")), visible=False)
        self.colouring = Choice(tr("What people's colours tell"), COLOURINGS, fits=True)
        about = tr("The smoke at head height, at the time shown. Places with no fire data look clear.")
        self.smoke = configure(QCheckBox(caption(tr("Smoke"))), checked=True, visible=False, toolTip=tip(about))
        self._beside_title = label(tr("Beside:"))
        self.beside = Choice(tr("Another scenario to play beside this one, in the run with the same number"))
        self.runs = Choice(tr("The run to play. With two scenarios, it is chosen in the left one."), _RUNS, fits=True)
        self.number = configure(QSpinBox(), minimum=1, keyboardTracking=False, toolTip=tip(tr("The run's number")))
        self.flat.setChecked(True)
        views = self.flat, self.solid, self.floors, self.maps, self.groups, self.colouring, self.smoke
        layout = stack(*views, None, self._beside_title, self.beside, self.runs, self.number, across=True)
        for choice, share in ((self.floors, 5), (self.maps, 10), (self.beside, 8)):
            layout.setStretchFactor(choice, share)
            choice.setMaximumWidth(4 * share * self.fontMetrics().averageCharWidth() + 40)
        self.setLayout(layout)
        self.solid.toggled.connect(self.floors.setHidden)
        self.maps.currentIndexChanged.connect(self._show_groups)
        self.runs.activated.connect(self._choose_run)
        self.number.valueChanged.connect(self._choose_number)

    @property
    def shows_smoke(self) -> bool:
        return self.smoke.isChecked() and not self.smoke.isHidden()

    def offer(self, assessment: Assessment, outcome: Outcome, beside: Outcome | None) -> None:
        """Offer what an outcome has, with another or none beside it. Fields are shown of one outcome alone."""
        both, has_fields = [outcome, beside or outcome], outcome.model == "continuum" and beside is None
        floors, before = {floor.name: floor for each in both for floor in each.building.floors}, self.floors.value
        self.floors.offer(floors.keys())
        if before not in floors:
            with QSignalBlocker(self.floors):
                self.floors.choose(min(floors, key=lambda name: abs(floors[name].elevation)))
        maps = {name: title for name, (title, _) in TITLES.items() if any(name in each.maps.values for each in both)}
        fields = {name: tr("Field: {name}", name=tr(name)) for name in FIELDS if has_fields}
        self.maps.offer({"": tr("No map"), **maps, **(NOW if "density" in maps else {}), **fields})
        others = [(each, outcome_name(assessment, each)) for each in assessment.outcomes if each is not outcome]
        self.beside.offer(dict([(None, tr("Nothing")), *others]))
        self.beside.choose(beside)
        for part in (self._beside_title, self.beside):
            part.setVisible(bool(others))
        self._outcome = outcome
        with QSignalBlocker(self.number):
            self.number.setMaximum(outcome.runs)
        self._show_groups()
        self._show_number()

    def offer_groups(self, names: Sequence[str], of_people: np.ndarray) -> None:
        """Offer the groups that some people are in. One that has nobody has no field."""
        self.groups.offer({number: names[number] for number in np.unique(of_people).tolist()})
        self._show_groups()

    def _show_groups(self) -> None:
        self.groups.setVisible(self.maps.value in FIELDS and self.groups.count() > 1)

    def _show_number(self) -> None:
        if self._outcome and (share := self.runs.value) is not None:
            with QSignalBlocker(self.number):
                self.number.setValue(self._outcome.run_at(share) + 1)

    def _choose_run(self) -> None:
        self._show_number()
        self.run_chosen.emit()

    def _choose_number(self) -> None:
        self.runs.choose(None)
        self.run_chosen.emit()
