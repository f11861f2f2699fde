"""The rows that the table shows: those that pass its filter, in its order."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor, QFont

from evacapp.gui.icons import icon
from evacapp.gui.occupancy.cells import (
    AREA,
    EDITABLE,
    FLOOR,
    GROUP,
    HEADINGS,
    NUMERIC,
    PEOPLE,
    PROFILE,
    ROOM,
    USE,
    heading,
    preset_of,
    shown_in,
    value_in,
)
from evacapp.gui.occupancy.suggestions import suggestion_title
from evacapp.gui.theme import colour
from evacapp.gui.widgets import tip
from evacapp.scenario.occupancy.schedule import OccupancyRow
from evacapp.study.editing.edits import Data
from evacapp.study.schema.presets import LOADS
from evacapp.text.message import joined, tr
from evacapp.text.wording import name_key

Index = QModelIndex | QPersistentModelIndex
_ROOT, _ROLE = QModelIndex(), Qt.ItemDataRole


@dataclass(frozen=True)
class RowFilter:
    """Words that a row must all have, its floor, the limits of its area (m²), and whether it is empty."""

    words: str = ""
    floor: str | None = None
    least: float = 0.0
    most: float = math.inf
    is_empty: bool | None = None

    def passes(self, row: OccupancyRow) -> bool:
        if self.floor not in (None, row.floor) or self.is_empty not in (None, row.is_empty):
            return False
        if not self.least <= round(row.area or 0, 1) <= self.most:
            return False
        texts = (shown_in(row, column) for column in (ROOM, USE, PROFILE, GROUP))
        text = name_key(" ".join(texts)) if self.words else ""
        return all(word in text for word in name_key(self.words).split())


@dataclass(frozen=True)
class TableContent:
    """All the rows, and what is `suggested` for the empty ones.

    In a scenario, `changes` has by a row's key and a column what the study itself has there instead.
    """

    rows: Sequence[OccupancyRow] = ()
    suggested: dict[OccupancyRow, Data] = field(default_factory=dict)
    changes: dict[tuple[tuple[str, str, str], int], str] = field(default_factory=dict)


def changes_between(
    base: Sequence[OccupancyRow], rows: Sequence[OccupancyRow]
) -> dict[tuple[tuple[str, str, str], int], str]:
    """The `changes` of a scenario's rows. A row is compared with its group's, or else with one that it replaces."""
    keys, by_key = {row.key for row in rows}, {row.key: row for row in base}
    replaced = {row.spot: row for row in base if row.key not in keys}
    pairs = ((row, by_key.get(row.key) or replaced.get(row.spot) or OccupancyRow(*row.spot, None)) for row in rows)
    return {
        (row.key, column): shown_in(was, column)
        for row, was in pairs
        for column in (EDITABLE if (row.group, row.people) != (was.group, was.people) else ())
        if (value_in(row, column) or None) != (value_in(was, column) or None)
    }


class OccupancyModel(QAbstractTableModel):
    """`seen` are the rows of the `content` as they are shown."""

    def __init__(self) -> None:
        super().__init__()
        self.content, self.seen = TableContent(), list[OccupancyRow]()

    def show(self, content: TableContent, wanted: RowFilter, column: int, *, descending: bool) -> None:
        """Show the rows that pass a filter, sorted by a column. Floors and ties are in the building's order."""
        seen = list(filter(wanted.passes, content.rows))
        floors = {floor: n for n, floor in enumerate(dict.fromkeys(row.floor for row in seen))}
        seen.sort(key=lambda row: floors[row.floor] if column == FLOOR else _rank(row, column), reverse=descending)
        self.beginResetModel()
        self.content, self.seen = content, seen
        self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.seen)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(HEADINGS)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _FLAGS[index.column() in EDITABLE]

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _ROLE.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal:
            return None
        if role == _ROLE.TextAlignmentRole:
            return _SIDES[section in NUMERIC]
        return heading(section) if role == _ROLE.DisplayRole else None

    def data(self, index: Index, role: int = _ROLE.DisplayRole) -> Any:
        row, column = self.seen[index.row()], index.column()
        offer = self.content.suggested.get(row) if column == USE else None
        is_changed = (row.key, column) in self.content.changes
        answer: Any = None
        if role == _ROLE.DisplayRole:
            answer = suggestion_title(offer) if offer else shown_in(row, column)
        elif role == _ROLE.TextAlignmentRole:
            answer = _SIDES[column in NUMERIC]
        elif role == _ROLE.ForegroundRole:
            answer = colour("accent") if offer else _ink(row, column)
        elif role == _ROLE.BackgroundRole and is_changed:
            answer = colour("option", 0.18)
        elif role == _ROLE.FontRole and (offer or is_changed):
            answer = QFont()
            answer.setItalic(bool(offer))
            answer.setBold(is_changed)
        elif role == _ROLE.DecorationRole and offer:
            answer = icon("add")
        elif role == _ROLE.ToolTipRole:
            answer = tip(joined(self._about(row, column)))
        return answer

    def _about(self, row: OccupancyRow, column: int) -> Iterator[str]:
        yield row.fault
        if (was := self.content.changes.get((row.key, column))) is not None:
            yield tr("Changed in this scenario. The study itself has: {value}.", value=was or tr("nothing"))
        if column == USE and (offer := self.content.suggested.get(row)):
            yield tr("{offer}. This is only suggested: click the + to accept it.", offer=suggestion_title(offer))
        elif column == USE and (preset := preset_of(row)):
            yield tr("{use}. From {source}.", use=shown_in(row, USE), source=LOADS[preset].source)
            if LOADS[preset].gross and row.room:
                yield tr("It is applied to the room alone, without the walls and corridors that a gross area has.")
        elif column == AREA:
            yield tr("The area that its load factor applies to. For a preset, that is with columns and furniture.")
        elif column == PEOPLE:
            yield from _about_people(row)
        elif column not in NUMERIC and not row.fault:
            yield shown_in(row, column)


_FLAGS = [Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable]
_FLAGS.append(_FLAGS[0] | Qt.ItemFlag.ItemIsEditable)
_SIDES = [side | Qt.AlignmentFlag.AlignVCenter for side in (Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight)]


def _about_people(row: OccupancyRow) -> Iterator[str]:
    if row.is_empty:
        yield tr("Nobody starts here.")
    if row.visitors:
        yield tr('Some of group "{name}" may start here. They are counted in its own row.', name=row.visitors)
    if row.is_drawn:
        yield tr("The head count is drawn in each run, and this is its greatest.")
    if row.is_average:
        yield tr('Group "{name}" has one head count for several rooms. This is the average share.', name=row.name)
    if row.people is None and not row.fault:
        yield tr("Its file is read once the study has no mistakes.")


def _ink(row: OccupancyRow, column: int) -> QColor | None:
    if row.fault:
        return colour("bad")
    if row.is_empty and column == PEOPLE:
        return colour("doubt")
    return colour("faint") if row.people == 0 or column == GROUP else None


def _rank(row: OccupancyRow, column: int) -> Any:
    """Numbers within a name count as numbers, so that room 9 comes before room 10."""
    if column in NUMERIC:
        return value_in(row, column) or 0
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), shown_in(row, column).casefold())
