"""The Review panel: the list of what is left to ask, and the card that puts one question at a time."""

from collections.abc import Hashable

from PySide6.QtCore import QSignalBlocker, QSize, Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QPushButton, QWidget

from evacapp.gui.icons import icon
from evacapp.gui.open_study import OpenStudy
from evacapp.gui.plan.drafting.tools import SELECT, TOOLS
from evacapp.gui.review.agenda import NO_PEOPLE, agenda
from evacapp.gui.review.card import QuestionCard
from evacapp.gui.review.question import Reply, ReviewQuestion
from evacapp.gui.widgets import caption, configure, label, stack, tip
from evacapp.text.message import joined, tr, tr_plural, translated

_ICONS = {"error": "error", "reason": "warning", "step": "pending"}


class ReviewPanel(QWidget):
    """The questions about an import, and whatever else keeps a result screening.

    `standing` is a button for elsewhere in the window, which always says how much is left. `marked` carries marks for
    the plan, and `chosen` those that the engineer wants to see now. `wants_key` carries an address and a key,
    `wants_tool` a tool, and `wants_command` the name of a command.
    """

    chosen = Signal(object)
    marked = Signal(object)
    wants_key = Signal(object, str)
    wants_tool = Signal(object)
    wants_command = Signal(str)

    def __init__(self, document: OpenStudy) -> None:
        super().__init__()
        self._document, self.questions = document, list[ReviewQuestion]()
        self._split, self._has_tool = set[Hashable](), False
        self._answered: dict[Hashable, int] = {}
        """The subjects that were answered since the last whole preview, each with its place in the history."""
        self.list = configure(
            QListWidget(),
            wordWrap=True,
            iconSize=QSize(16, 16),
            alternatingRowColors=True,
            horizontalScrollBarPolicy=Qt.ScrollBarPolicy.ScrollBarAlwaysOff,
            verticalScrollMode=QListWidget.ScrollMode.ScrollPerPixel,
        )
        self.card, self.summary = QuestionCard(), label(bold=True, wrap=True)
        self.standing = configure(QPushButton(), flat=True, visible=False, focusPolicy=Qt.FocusPolicy.NoFocus)
        layout = stack(self.summary, self.list, self.card, margin=4)
        layout.setStretch(1, 2)
        layout.setStretch(2, 3)
        self.setLayout(layout)
        self.list.currentRowChanged.connect(self._show)
        self.list.itemClicked.connect(self._show)
        self.card.replied.connect(self._reply)
        self.card.pointed.connect(self.chosen)
        self.card.split.connect(self._ask_singly)
        document.previewed.connect(self._refresh)
        document.changed.connect(self._refresh)
        document.history.indexChanged.connect(self._forget_undone)

    @property
    def current(self) -> ReviewQuestion | None:
        return self.questions[self.list.currentRow()] if self.list.currentRow() >= 0 else None

    def start(self) -> None:
        """Show the weightiest question that can be answered. People are added after the plan has been checked."""
        self._select(self._next_from(0))
        self._show()

    def _next_from(self, row: int) -> int:
        """The first question from a row on, and then from the top, that need not wait for another."""

        def delay(row: int) -> tuple[bool, bool]:
            question = self.questions[row]
            return question.key == NO_PEOPLE, bool(question.waits) and any(each.blocks for each in self.questions)

        rows = range(len(self.questions))
        return min([*rows[row:], *rows[:row]], key=delay, default=-1)

    def _forget_undone(self, index: int) -> None:
        if any(at > index for at in self._answered.values()):
            self._answered = {key: at for key, at in self._answered.items() if at <= index}
            self._refresh()

    def _refresh(self) -> None:
        """The same question stays selected. If it has gone, the next takes its place."""
        document, before, row = self._document, self.current, self.list.currentRow()
        if document.is_current:
            self._answered.clear()
        if document.preview.building is None:
            self._split.clear()
        is_read = bool(document.text and (document.preview.building or document.preview.findings))
        self.questions = (
            agenda(document.stored, document.preview, document.path, split=self._split, answered=self._answered)
            if is_read
            else []
        )
        self._fill_list()
        keys = [question.key for question in self.questions]
        is_kept = before is not None and before.key in keys
        self._select(keys.index(before.key) if before and is_kept else self._next_from(max(row, 0)))
        self._say_standing()
        if not is_kept and (before or self.current):
            self.mark()

    @property
    def is_in_front(self) -> bool:
        """A dock behind another's tab counts as visible."""
        return not self.visibleRegion().isEmpty()

    def mark(self) -> None:
        """Have the plan mark the places of the question that is put, if the panel can be seen."""
        self.marked.emit(self.current.marks if self.current and self.is_in_front else ())

    def _fill_list(self) -> None:
        rows = [translated(joined(filter(None, (each.title, each.where)), "\n")) for each in self.questions]
        if rows != [self.list.item(row).text() for row in range(self.list.count())]:
            with QSignalBlocker(self.list):
                self.list.clear()
                for question, words in zip(self.questions, rows, strict=True):
                    QListWidgetItem(icon(_ICONS[question.kind]), words, self.list)

    def _select(self, row: int) -> None:
        with QSignalBlocker(self.list):
            self.list.setCurrentRow(row)
        self.card.setVisible(row >= 0)
        if self.current:
            self.card.put_question(self.current)

    def _say_standing(self) -> None:
        """It says that all is done only of a study that has been built as it now stands."""
        left = [question for question in self.questions if question.kind != "step"]
        if any(question.kind == "error" and question.key != NO_PEOPLE for question in left):
            name, words = (
                "error",
                tr_plural("Cannot run: {count} thing left", "Cannot run: {count} things left", len(left)),
            )
        elif [question.key for question in left] == [NO_PEOPLE]:
            name, words = "warning", tr("Only the people are missing")
        elif left:
            name, words = (
                "warning",
                tr_plural("Screening: {count} thing left", "Screening: {count} things left", len(left)),
            )
        elif self._document.is_current:
            name, words = "done", tr("Ready for a final result")
        else:
            name, words = "pending", tr("Checking the study…")
        about = joined([question.title for question in left[:6]], " · ") if left else words
        configure(self.standing, text=caption(words), icon=icon(name), toolTip=tip(about))
        self.standing.setVisible(bool(self._document.text))
        self.summary.setText(translated(words))

    def _show(self) -> None:
        if question := self.current:
            self.card.put_question(question)
            if question.scenario:
                self._document.edit_scenario(question.scenario)
            if question.time and not self.list.hasFocus():
                self.card.entry.setFocus()
        self.chosen.emit(self.current.marks if self.current else ())

    def _ask_singly(self) -> None:
        if question := self.current:
            self._split.add(question.key)
            self._refresh()
            first = question.subjects[0].key
            self._select(next(row for row, each in enumerate(self.questions) if each.key == first))
            self._show()

    def _reply(self, reply: Reply) -> None:
        document, question = self._document, self.current
        if question is None:
            return
        if question.scenario or not (reply.settles or question.kind == "error"):  # So that what follows goes there.
            document.edit_scenario(question.scenario)
        if reply.change:
            if reply.settles:
                self._answered |= dict.fromkeys((each.key for each in question.subjects), document.history.index() + 1)
            step = tr("answer “{question}”", question=question.title)
            (document.edit if question.scenario else document.edit_base)(step, reply.change)
        if reply.settles:
            if self._has_tool:
                self.wants_tool.emit(SELECT)
            self._has_tool = False
            self._refresh()
            self.card.entry.setFocus()
            self._show()
        elif reply.key:
            self.wants_key.emit(reply.address or document.selection, reply.key)
        elif reply.tool:
            self._has_tool = True
            self.wants_tool.emit(next(tool for tool in TOOLS if tool.name == reply.tool))
        else:
            self.wants_command.emit(reply.command)
