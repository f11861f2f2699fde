"""The live list of what is wrong with the study or was guessed, and the steps that are still to do."""

import re
from typing import Any

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QPushButton, QWidget

from evacapp.findings import Finding
from evacapp.gui.icons import icon
from evacapp.gui.modelled import model_floors
from evacapp.gui.open_study import OpenStudy
from evacapp.gui.shell.menus import Commands
from evacapp.gui.widgets import stack, tip
from evacapp.text.message import tr, translated
from evacapp.text.wording import listed

_MOST = 300
_STEPS = {
    "check-drawing": tr("Check the drawing"),
    "add-people": tr("Add people"),
    "start-times": tr("Start times"),
    "time-allowed": tr("Time allowed"),
    "run": tr("Run"),
    "report": tr("Export the report"),
}
"""Each step's title, by the name of its command."""
_AT_THE_WINDOW = {
    "no-exit": tr(
        "The plan has no exit. Make one of the openings an exit in the Drawing panel, or draw one with the Exit tool."
    ),
    "furniture-ignored": tr("The model's furniture is walked over, unless you tick it in the Drawing panel."),
}


def problem_text(finding: Finding, document: OpenStudy) -> str:
    """A finding's message for the window, without the study file's name and line, which mean nothing there."""
    if finding.code == "head-count" and not document.data.get("groups"):
        return tr("Nobody is in the building yet. Press “Add people”, or click rooms with the Fill tool.")
    if finding.code == "stair-guessed" and "stairs" in finding.values:
        return tr(
            "These stairs were recognised in the drawings: {names}. Check each, and confirm it under Stairs in the "
            "Drawing panel.",
            names=listed(finding.values["stairs"], most=12),
        )
    if finding.code == "storey-sealed" and finding.place and model_floors(document.data):
        return tr(
            "“{floor}” has no way out. Make an opening an exit in the Drawing panel, or draw an exit or a stair.",
            floor=finding.place.floor,
        )
    text = translated(_AT_THE_WINDOW.get(finding.code, finding.message))
    words, cut = re.subn(rf"^{re.escape(str(document.path))}(, \w+ \d+)?[:,] ", "", text)
    return words[:1].upper() + words[1:] if cut else text


class Problems(QListWidget):
    """The list of findings, errors first. `chosen` carries the place of one that is clicked, and `counted` a title."""

    chosen = Signal(object)
    counted = Signal(str)

    def __init__(self, document: OpenStudy) -> None:
        super().__init__()
        self.setWordWrap(True)
        self.setIconSize(QSize(16, 16))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self._document, self.findings = document, list[Finding]()
        document.previewed.connect(self._refresh)
        document.assessed.connect(self._refresh)
        self.itemClicked.connect(self._choose)
        self.itemActivated.connect(self._choose)

    def _refresh(self) -> None:
        document = self._document
        of_results = (
            document.assessment.findings
            if document.assessment and document.is_current and not document.is_stale
            else ()
        )
        unique = {
            problem_text(each, document): each for each in (*document.doubts, *document.preview.findings, *of_results)
        }
        self.findings = sorted(unique.values(), key=lambda each: ("error", "warning", "info").index(each.severity))[
            :_MOST
        ]
        self.clear()
        for finding in self.findings:
            item = QListWidgetItem(icon(finding.severity), problem_text(finding, document), self)
            item.setToolTip(tip(tr("Click to see the place.")) if finding.place else "")
        serious = sum(finding.severity != "info" for finding in self.findings)
        self.counted.emit(tr("Problems ({count})", count=serious) if serious else tr("Problems (none)"))

    def _choose(self, item: QListWidgetItem) -> None:
        if place := self.findings[self.row(item)].place:
            self.chosen.emit(place)


class Steps(QWidget):
    """The way from a drawing to a report, as buttons that are ticked when their step is done."""

    def __init__(self, document: OpenStudy, commands: Commands) -> None:
        super().__init__()
        self._document = document
        self.buttons = {
            name: QPushButton(tr("{number}  {step}", number=number, step=title), flat=True)
            for number, (name, title) in enumerate(_STEPS.items(), 1)
        }
        for name, each in self.buttons.items():
            each.clicked.connect(lambda _, name=name: commands[name]())
        self.setLayout(stack(*self.buttons.values(), across=True))
        for signal in (document.changed, document.previewed, document.assessed):
            signal.connect(self._refresh)

    def _refresh(self) -> None:
        data: Any = self._document.data
        timeline, groups = data.get("timeline", {}), data.get("groups", ())
        done = (
            all(floor.get("confirmed") or "drawing" not in floor for floor in data.get("floors", ()))
            and not any(stair.get("guessed") for stair in data.get("stairs", ())),
            bool(groups),
            all(
                key in timeline or (groups and all(key in g for g in groups)) for key in ("detection", "pre_evacuation")
            ),
            bool(data.get("criteria") or data.get("fire")),
            self._document.assessment is not None and not self._document.is_stale,
        )
        for each, ticked in zip(self.buttons.values(), (*done, None), strict=True):
            each.setIcon(icon("report" if ticked is None else "done" if ticked else "pending"))
