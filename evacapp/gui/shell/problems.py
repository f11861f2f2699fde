"""The live list of what is wrong with the study or was guessed, and the steps that are still to do."""

from typing import Any

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QPushButton, QWidget

from evacapp.assessment.screening import UNSTATED_TIMES
from evacapp.findings import Finding, names_floor
from evacapp.gui.icons import icon
from evacapp.gui.open_study import OpenStudy
from evacapp.gui.review.wording import window_text
from evacapp.gui.shell.menus import Commands
from evacapp.gui.widgets import stack, tip
from evacapp.text.advice import remedy_of, without_remedy
from evacapp.text.message import joined, tr, translated
from evacapp.text.wording import listed

_MOST = 300
_STEPS = {
    "check-drawing": tr("Review"),
    "add-people": tr("Add people"),
    "start-times": tr("Start times"),
    "time-allowed": tr("ASET"),
    "run": tr("Run"),
    "report": tr("Report"),
}
"""Each step's title, by the name of its command."""


def problem_text(finding: Finding, document: OpenStudy) -> str:
    """A finding's message for the window. Where there are several floors, it says which it is about."""
    text, preview = window_text(finding, document.path), document.preview
    alike = [each for each in preview.floor_findings if each.message == finding.message] or [finding]
    floors = list(dict.fromkeys(each.place.floor for each in alike if each.place and each.place.floor))
    count = len(preview.building.floors) if preview.building else 1
    if count == 1 or len(floors) in (0, count) or any(names_floor(finding.message, floor) for floor in floors):
        return text
    return tr("{floor}: {message}", floor=listed(floors, quoted=False, most=4), message=text)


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
        unique = {problem_text(each, document): each for each in (*document.preview.findings, *of_results)}
        self.findings = sorted(unique.values(), key=lambda each: ("error", "warning", "info").index(each.severity))[
            :_MOST
        ]
        self.clear()
        for finding in self.findings:
            text = problem_text(finding, document)
            lines = joined([without_remedy(text), remedy_of(text)], "\n")
            item = QListWidgetItem(icon(finding.severity), translated(lines), self)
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
        preview = self._document.preview
        left = {finding.code for finding in preview.screening}
        is_read = preview.building is not None
        done = (
            is_read and not any(_is_about_the_plan(finding) for finding in preview.screening),
            bool(data.get("groups")),
            is_read and left.isdisjoint(UNSTATED_TIMES),
            bool(data.get("criteria") or data.get("fire")),
            self._document.assessment is not None and not self._document.is_stale,
        )
        for each, ticked in zip(self.buttons.values(), (*done, None), strict=True):
            each.setIcon(icon("report" if ticked is None else "done" if ticked else "pending"))


def _is_about_the_plan(finding: Finding) -> bool:
    return finding.place is not None or "confirm" in finding.values or "stairs" in finding.values
