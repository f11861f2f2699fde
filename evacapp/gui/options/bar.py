"""The choice of the scenario that is edited, and the strip that says so while one is."""

from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QMenu, QPushButton, QSizePolicy, QWidget

from evacapp.gui.open_study import OpenStudy
from evacapp.gui.options.change_words import labelled_words
from evacapp.gui.theme import colour
from evacapp.gui.widgets import Choice, button, caption, configure, label, stack, tip
from evacapp.study.editing.scenario_changes import ScenarioChange, put_back
from evacapp.text.message import joined, tr, translated

_EDGE = 4


class ScenarioChooser(QWidget):
    """Chooses what edits go to: the base study, or one scenario."""

    def __init__(self, document: OpenStudy) -> None:
        super().__init__()
        self._document = document
        self.choice = Choice(tr("What your edits go to. Edits to the base study hold in every scenario."))
        self.choice.setMinimumContentsLength(14)
        self.adding = button("add", tr("Add a scenario, and edit it"), document.add_scenario, tr("Scenario"))
        self.setLayout(stack(None, label(tr("Editing")), self.choice, self.adding, across=True))
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.choice.activated.connect(self._choose)
        document.changed.connect(self._refresh)

    def _choose(self) -> None:
        self._document.edit_scenario(self.choice.value)
        if self._document.selection[:1] == ("scenarios",):
            self._document.select(())

    def _refresh(self) -> None:
        titles: dict[str | None, str] = {None: tr("Base study")}
        self.choice.offer(titles | {name: name for name in self._document.options})
        self.choice.choose(self._document.scenario)


class ScenarioStrip(QWidget):
    """Names the scenario that is being edited, and its changes. `compared` carries its name."""

    compared = Signal(str)

    def __init__(self, document: OpenStudy) -> None:
        super().__init__()
        self._document, self.title, self.words = document, label(bold=True), label()
        self.words.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.menu, self.putting_back = QMenu(self), QPushButton(tr("Put back"))
        configure(self.putting_back, menu=self.menu, toolTip=tip(tr("Take one change out of this scenario")))
        self.compare, self.done = QPushButton(tr("Compare")), QPushButton(tr("Back to base"))
        self.compare.setToolTip(tip(tr("Run if need be, and compare this scenario with the base study")))
        parts = self.title, self.words, self.putting_back, self.compare, self.done
        self.setLayout(stack(*parts, across=True, margin=3, grow=1))
        self.setContentsMargins(_EDGE + 2, 0, 0, 0)
        self.compare.clicked.connect(lambda: self.compared.emit(document.scenario))
        self.done.clicked.connect(lambda: document.edit_scenario(None))
        self.is_wanted, self._lines = True, list[str]()
        self.words.installEventFilter(self)
        document.changed.connect(self.refresh)
        self.refresh()

    def paintEvent(self, _: QPaintEvent) -> None:
        """A style sheet would keep the old theme's colours in what it holds."""
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), colour("option", 0.16))
            painter.fillRect(0, 0, _EDGE, self.height(), colour("option"))

    def refresh(self) -> None:
        """It shows while a scenario is edited and it `is_wanted`."""
        name = self._document.scenario
        changes = self._document.changes
        self.setVisible(self.is_wanted and name is not None)
        short = self.title.fontMetrics().elidedText(name or "", Qt.TextElideMode.ElideRight, 170)
        self.title.setText(tr("Scenario “{name}”:", name=short))
        lines = self._lines = list(map(labelled_words, changes))
        self._show_words()
        self.words.setToolTip(tip(joined(lines, "; ")))
        self.putting_back.setEnabled(bool(changes))
        self.menu.clear()
        for change, line in zip(changes, lines, strict=True):
            self.menu.addAction(caption(line), partial(self._put_back, change))

    def _show_words(self) -> None:
        """Changes that do not all fit are counted, so that none is overlooked."""
        metrics, room = self.words.fontMetrics(), self.words.width()
        words = translated(joined(self._lines, "; ") or tr("what you change now holds in this scenario only"))
        if self._lines[1:] and metrics.horizontalAdvance(words) > room:
            words = translated(tr("{count} changes: {changes}", count=len(self._lines), changes=words))
        self.words.setText(metrics.elidedText(words, Qt.TextElideMode.ElideRight, room))

    def eventFilter(self, _: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._show_words()
        return False

    def _put_back(self, change: ScenarioChange) -> None:
        name = self._document.scenario or ""
        self._document.edit_base(tr("put back"), lambda data: put_back(data, name, change))
