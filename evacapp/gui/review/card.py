"""The card that puts one question, with its places and its answers."""

from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QFrame, QLineEdit, QListWidget, QPushButton, QSizePolicy, QVBoxLayout, QWidget

from evacapp.gui.forms.fields import parse_quantity
from evacapp.gui.review.question import Reply, ReviewQuestion, floors_text
from evacapp.gui.titles import delay_titles
from evacapp.gui.widgets import Choice, caption, configure, label, panel, scroll_area, stack, tip
from evacapp.study.editing.edits import put
from evacapp.text.message import joined, tr, translated
from evacapp.text.quantities import FieldUnit

_MOST_ROWS = 5
_STEPPING = Qt.Key.Key_Down, Qt.Key.Key_Up
_LONGEST = 86_400
"""No time (s) that is asked for is longer than a day."""


class _ReplyButton(QPushButton):
    """The second click of a double click would answer the next question unseen."""

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        event.accept()


class QuestionCard(QFrame):
    """`replied` carries the answer that is given, and `pointed` the marks of a place that is clicked."""

    replied = Signal(object)
    pointed = Signal(object)
    split = Signal()

    def __init__(self) -> None:
        super().__init__()
        configure(self, frameShape=QFrame.Shape.StyledPanel)
        self._question: ReviewQuestion | None = None
        self.title, self.text = label(bold=True, wrap=True, size=1.1), label(wrap=True)
        self.where, self.note = label(faint=True, wrap=True), label(bold=True, wrap=True)
        self.places = configure(QListWidget(), horizontalScrollBarPolicy=Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.seconds = configure(QLineEdit(), placeholderText=translated(tr("Seconds, then Enter")))
        self.presets = Choice(items={"": tr("Choose a standard's figure…"), **delay_titles()})
        self.buttons, self._replies = list[QPushButton](), QVBoxLayout()
        self._words = scroll_area()
        self._words.setWidget(panel(stack(self.title, self.where, self.text, self.places, None)))
        self._words.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._replies.setSpacing(4)
        self.setLayout(stack(self._words, self.note, self.presets, self.seconds, self._replies, margin=6, grow=0))
        self.presets.installEventFilter(self)
        self.places.currentRowChanged.connect(self._point)
        self.seconds.returnPressed.connect(self._enter_seconds)
        self.presets.activated.connect(self._choose_preset)

    def put_question(self, question: ReviewQuestion) -> None:
        """Show a question. What is half typed stays, as long as it is the same one."""
        before, self._question = self._question, question
        if before is None or before.key != question.key:
            self.seconds.clear()
            self.presets.choose("")
            self._words.verticalScrollBar().setValue(0)
        for part, words in ((self.title, question.title), (self.where, question.where), (self.text, question.text)):
            configure(part, text=translated(words), visible=bool(words))
        self._say(question.waits)
        self.seconds.setVisible(bool(question.time))
        self.presets.setVisible(question.time[-1:] == ("pre_evacuation",))
        self._list_places(question)
        self._offer(question)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """An arrow key opens the list of presets, where it would have answered with the first of them."""
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and event.key() in _STEPPING:
            self.presets.showPopup()
            return True
        return False

    def _say(self, words: str) -> None:
        configure(self.note, text=translated(words), visible=bool(words))

    def _list_places(self, question: ReviewQuestion) -> None:
        subjects = question.subjects if question.can_split else ()
        floors = [floors_text([floor for floor, _ in subject.marks[:1]]) for subject in subjects]
        rows = [
            translated(
                joined([floor, subject.title], ": ")
                if len(set(floors)) > 1 and not subject.marks[1:]
                else subject.title
            )
            for floor, subject in zip(floors, subjects, strict=True)
        ]
        if rows != [self.places.item(row).text() for row in range(self.places.count())]:
            self.places.clear()
            self.places.addItems(rows)
            for row, words in enumerate(rows):
                self.places.item(row).setToolTip(tip(words))
            self.places.setFixedHeight(min(len(rows), _MOST_ROWS) * self.places.sizeHintForRow(0) + 6 if rows else 0)
        self.places.setVisible(bool(rows))

    def _offer(self, question: ReviewQuestion) -> None:
        """The buttons are kept, so that a preview which arrives during a click does not swallow it."""
        count = len(question.subjects)
        titles = [_title(reply, count if question.can_split else 1) for reply in question.replies]
        titles += [tr("Answer one by one")] * question.can_split
        while len(self.buttons) < len(titles):
            made = _ReplyButton()
            made.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            made.clicked.connect(partial(self._press, len(self.buttons)))
            self.buttons.append(made)
            self._replies.insertWidget(0, made)  # The first answer is lowest, and so always in the same place.
        for number, each in enumerate(self.buttons):
            each.setVisible(number < len(titles))
            if number < len(titles):
                settles = number < len(question.replies) and question.replies[number].settles
                font = configure(each, text=caption(titles[number]), toolTip=tip(titles[number])).font()
                font.setBold(number < len(question.replies) and question.replies[number].is_safe)
                configure(each, font=font, enabled=not (settles and question.waits))

    @property
    def entry(self) -> QWidget:
        """What the keyboard should go to, which is never an answer."""
        return self.seconds if self._question and self._question.time else self

    def _press(self, number: int) -> None:
        if self._question and number < len(self._question.replies):
            self.replied.emit(self._question.replies[number])
        else:
            self.split.emit()

    def _point(self, row: int) -> None:
        if self._question and 0 <= row < len(self._question.subjects):
            self.pointed.emit(self._question.subjects[row].marks)

    def _choose_preset(self) -> None:
        if self.presets.value:
            self._state(self.presets.value)

    def _enter_seconds(self) -> None:
        seconds = parse_quantity(FieldUnit("s"), self.seconds.text().strip())
        may_be_none = self._question is not None and self._question.time[0] == "timeline"
        if isinstance(seconds, bool) or not isinstance(seconds, int | float) or not 0 <= seconds <= _LONGEST:
            self._say(tr("Enter a number of seconds, such as 90."))
        elif seconds == 0 and not may_be_none:
            self._say(tr("The ASET must be more than 0."))
        else:
            self._state(float(seconds) if seconds % 1 else int(seconds))

    def _state(self, value: float | str) -> None:
        if question := self._question:
            self.replied.emit(Reply(question.title, partial(put, address=question.time, value=value)))


def _title(reply: Reply, count: int) -> str:
    title = tr("All {count}: {answer}", count=count, answer=reply.title) if reply.settles and count > 1 else reply.title
    return tr("{answer} (safer)", answer=title) if reply.is_safe else title
