"""Titles that follow the study's units. When those change, every widget is sent Qt's `LanguageChange` event."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QLabel, QTableWidget

from evacapp.text.message import translated
from evacapp.text.units import shown_title


def is_change_of_units(event: QEvent) -> bool:
    """Whether an event says that the units have changed."""
    return event.type() == QEvent.Type.LanguageChange


class UnitsLabel(QLabel):
    """A label whose `words` are made anew when the units change."""

    def __init__(self, words: Callable[[], str]) -> None:
        super().__init__(translated(words()), textFormat=Qt.TextFormat.PlainText)
        self._words = words

    def changeEvent(self, event: QEvent) -> None:
        if is_change_of_units(event):
            self.setText(translated(self._words()))
        super().changeEvent(event)


def title_label(title: str) -> QLabel:
    """The label of a field that shows and reads its values through `FieldUnit.under(title)`."""
    return UnitsLabel(lambda: shown_title(title))


def show_column_title(view: QTableWidget, column: int, title: str) -> None:
    """Title a column that is being filled with values in the current units."""
    if item := view.horizontalHeaderItem(column):
        item.setText(shown_title(title))
