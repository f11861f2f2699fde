"""The Occupancy tab."""

from collections.abc import Collection, Iterator, Mapping, Sequence

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QPushButton, QSplitter, QWidget

from evacapp.gui.occupancy.bars import EditNotice, FilterBar, TotalsTable, ValueBar
from evacapp.gui.occupancy.cells import PEOPLE, USE, profiles_of
from evacapp.gui.occupancy.commands import RowCommands
from evacapp.gui.occupancy.edits import people_after
from evacapp.gui.occupancy.model import TableContent, changes_between
from evacapp.gui.occupancy.room_plan import RoomPlan
from evacapp.gui.occupancy.suggestions import code_in_use, like_rooms, suggested_size
from evacapp.gui.occupancy.view import OccupancyView
from evacapp.gui.open_study import OpenStudy
from evacapp.gui.things import Thing
from evacapp.gui.titles import code_titles, load_titles
from evacapp.gui.widgets import Choice, button, configure, label, panel, stack, tip
from evacapp.scenario.occupancy.schedule import FloorTotal, OccupancyRow, Spot, schedule_of, totals_of
from evacapp.scenario.occupancy.survey import RoomSurvey, survey_of
from evacapp.text.message import joined, tr, tr_plural


class OccupancyPanel(QWidget):
    """Every room with its people. `hinted` carries advice for the status bar. It does no work while it is hidden."""

    hinted = Signal(str)

    def __init__(self, document: OpenStudy) -> None:
        super().__init__()
        self._document, self._is_stale, self._is_picking, self._has_own_code = document, True, False, False
        self._survey: RoomSurvey | None = None
        self.view, self.plan, self.totals = OccupancyView(self._choices), RoomPlan(), TotalsTable()
        self.filters, self.values, self.notice = FilterBar(), ValueBar(), EditNotice()
        self.code = Choice(tr("The code whose load factors are suggested"), code_titles(), fits=True)
        self.commands = RowCommands(document, self.view, self.notice, self.code)
        self.summary, self.offer, self.accept = label(wrap=True), label(wrap=True), QPushButton(tr("Accept all"))
        about = tip(
            tr("Select, on every floor, the rooms of the same use or name, or if unnamed of like size and shape")
        )
        self.alike = configure(QPushButton(tr("Select similar")), toolTip=about)
        self._lay_out()
        self._connect()

    def _lay_out(self) -> None:
        export = button("save", tr("Export the rows that are shown, as CSV"), self.commands.export)
        self._buttons = (
            button("add", tr("Add a row for other people in these rooms, such as a teacher"), self.commands.add_people),
            button("delete", tr("Take the people out of these rooms (Delete)"), self.delete),
        )
        self._offered = panel(stack(self.offer, self.code, self.accept, across=True, grow=0))
        sides = configure(QSplitter(), childrenCollapsible=False)
        sides.addWidget(panel(stack(self._offered, self.view, self.notice, self.summary, grow=1)))
        sides.addWidget(panel(stack(self.plan, self.totals, grow=0)))
        sides.setSizes([7100, 2900])
        top = stack(self.filters, export, across=True, grow=0)
        self.setLayout(
            stack(top, stack(self.alike, self.values, *self._buttons, across=True, grow=1), sides, margin=4, grow=2)
        )
        self.setFocusProxy(self.view)

    def _connect(self) -> None:
        document, view = self._document, self.view
        for signal, slot in (
            (document.changed, self.notice.hide),
            (document.changed, self._outdate),
            (document.previewed, self._outdate),
            (document.selected, self._follow_selection),
            (view.freed, self._catch_up),
            (view.picked, self._share_selection),
            (view.entered, self.commands.enter),
            (view.accepted, self.commands.accept),
            (view.commanded, lambda name: getattr(self, name)()),
            (view.horizontalHeader().sortIndicatorChanged, lambda: self._show(view.table.content)),
            (self.filters.changed, self._filter),
            (self.values.entered, self._enter),
            (self.code.activated, self._choose_code),
            (self.accept.clicked, lambda: self.commands.accept(view.table.seen)),
            (self.alike.clicked, self._select_alike),
            (self.plan.picked, self._pick),
            (self.totals.floor_chosen, self.plan.floors.choose),
        ):
            signal.connect(slot)

    def copy(self) -> None:
        self.commands.copy()

    def cut(self) -> None:
        self.commands.cut()

    def paste(self) -> None:
        self.commands.paste()

    def delete(self) -> None:
        self.commands.delete()

    def select_all(self) -> None:
        self.view.selectAll()

    def showEvent(self, event: QShowEvent) -> None:
        self._catch_up()
        self._follow_selection()
        self.hinted.emit(tr("Select rooms in the table or on the plan, and type how many people are in each."))

    def _choices(self, column: int) -> Mapping[str, str]:
        """The uses of the chosen code come first."""
        if column != USE:
            return profiles_of(self._document.data)
        return dict(sorted(load_titles().items(), key=lambda pair: (not pair[0].startswith(self.code.value), pair[1])))

    def _enter(self, column: int, text: str) -> None:
        self.commands.enter(self.view.chosen, column, text)
        self._show_selection()

    def _choose_code(self) -> None:
        self._has_own_code = True
        self._outdate()

    def _outdate(self) -> None:
        self._is_stale = True
        self._catch_up()

    def _catch_up(self) -> None:
        """Not while a cell is being edited, since that would lose what was typed."""
        if not self._is_stale or not self.isVisible() or self.view.is_editing:
            return
        building, self._is_stale = self._document.preview.building, False
        self._survey = survey_of(building) if building else None
        content = self._content(self._survey) if self._survey else TableContent()
        floors = {name: name for name in (self._survey.floors if self._survey else ())}
        self.filters.floors.offer({None: tr("All floors")} | floors)
        self.plan.show_rows(self._survey, content.rows)
        self.totals.show_totals(totals_of(content.rows, self._survey) if self._survey else {})
        self._show(content)

    def _content(self, survey: RoomSurvey) -> TableContent:
        document = self._document
        counts = document.preview.head_counts if document.is_current and not document.error else ()
        rows = schedule_of(document.data, survey, counts)
        if not self._has_own_code:
            self.code.choose(code_in_use(rows))
        suggested = {row: size for row in rows if (size := suggested_size(row, survey, self.code.value))}
        if not document.scenario:
            return TableContent(rows, suggested)
        stated = schedule_of(document.data, survey) if counts else rows
        return TableContent(rows, suggested, changes_between(schedule_of(document.stored, survey), stated))

    def _show(self, content: TableContent) -> None:
        """Show rows, with the same ones selected as before, and the table scrolled as it was."""
        view, header = self.view, self.view.horizontalHeader()
        chosen, before = view.chosen, view.table.content.rows
        columns, at, top = view.columns, view.currentIndex().column(), view.verticalScrollBar().value()
        is_descending = header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
        with QSignalBlocker(view):
            view.table.show(content, self.filters.wanted, header.sortIndicatorSection(), descending=is_descending)
        view.choose(_successors(chosen, before, content.rows), columns, PEOPLE if at < 0 else at)
        view.doItemsLayout()
        view.verticalScrollBar().setValue(top)
        self._show_offer()
        self._show_selection()

    def _filter(self) -> None:
        had_selection = bool(self.view.places)
        self._show(self.view.table.content)
        self.plan.floors.choose(self.filters.floors.value)
        if had_selection:
            self._share_selection()

    def _show_offer(self) -> None:
        suggested = self.view.table.content.suggested
        offers = [(row, suggested[row]) for row in self.view.table.seen if row in suggested]
        people = sum(people_after(row, size, self._survey) or 0 for row, size in offers) if self._survey else 0
        words = tr_plural(
            "People are suggested for {count:,} empty room: {people:,} in all.",
            "People are suggested for {count:,} empty rooms: {people:,} in all.",
            len(offers),
            people=people,
        )
        self.offer.setText(words)
        self.accept.setEnabled(bool(offers))
        self._offered.setVisible(bool(offers) or self._has_own_code)

    def _show_selection(self) -> None:
        chosen = self.view.chosen
        self.values.show_rows(chosen, self._choices)
        self.plan.mark([row.spot for row in chosen if row.room])
        self.alike.setEnabled(any(row.room for row in chosen))
        for each in self._buttons:
            each.setEnabled(any(row.name for row in chosen))
        self.summary.setText(joined(self._sums(chosen), "   "))

    def _sums(self, chosen: Sequence[OccupancyRow]) -> Iterator[str]:
        rows, seen = self.view.table.content.rows, self.view.table.seen
        if (survey := self._survey) is None:
            yield tr("The rooms are listed once the building has been read.")
            return
        whole, part = (sum(totals_of(own, survey).values(), FloorTotal()) for own in (rows, chosen or seen))
        if chosen or len(seen) < len(rows):
            yield tr_plural(
                "{which}: {count:,} room, {area:,.0f m²}, {people:,} people.",
                "{which}: {count:,} rooms, {area:,.0f m²}, {people:,} people.",
                part.rooms,
                which=tr("Selected") if chosen else tr("Shown"),
                area=part.area,
                people=part.people,
            )
        yield tr_plural("{count:,} person in the building.", "{count:,} people in the building.", whole.people)
        if any(row.people is None for row in rows):
            yield tr("That leaves out the groups that are marked “?”.")
        if whole.empty_rooms:
            yield tr_plural(
                "Nobody is in {count:,} room, of {area:,.0f m²}.",
                "Nobody is in {count:,} rooms, of {area:,.0f m²}.",
                whole.empty_rooms,
                area=whole.empty_area,
            )

    def _select_alike(self) -> None:
        """Of the rooms that the filter lets pass."""
        if self._survey:
            spots = like_rooms([row.spot for row in self.view.chosen if row.room], self._survey)
            self._pick(spots & {row.spot for row in self.view.table.seen})

    def _pick(self, spots: Collection[Spot]) -> None:
        self._select([row for row in self.view.table.content.rows if row.spot in spots])
        self._share_selection()
        self.view.setFocus()

    def _select(self, rows: Sequence[OccupancyRow]) -> None:
        """A filter that would hide any of them is cleared."""
        if not set(rows) <= set(self.view.table.seen):
            self.filters.clear()
            self._show(self.view.table.content)
        self.view.choose(rows)
        self.view.scrollTo(self.view.currentIndex())
        self._show_selection()

    def _share_selection(self) -> None:
        """Pick the selected rooms everywhere. One row that is no room selects its group."""
        chosen, self._is_picking = self.view.chosen, True
        names = [table.get("name") for table in self._document.data.get("groups", ())]
        if len(chosen) == 1 and not chosen[0].room and chosen[0].name in names:
            self._document.select(("groups", names.index(chosen[0].name)))
        else:
            self._document.pick(Thing("room", *spot) for spot in dict.fromkeys(row.spot for row in chosen if row.room))
        self._is_picking = False
        self._show_selection()

    def _follow_selection(self) -> None:
        """Select the rooms that are picked elsewhere, or the rows of the group that is selected."""
        if self._is_picking or not self.isVisible():
            return
        document, rows = self._document, self.view.table.content.rows
        spots = {(thing.floor, thing.name) for thing in document.things if thing.kind == "room"}
        name = document.get((*document.selection[:2], "name")) if document.selection[:1] == ("groups",) else None
        if not spots or spots != {row.spot for row in self.view.chosen}:
            self._select([row for row in rows if (row.spot in spots if spots else row.name == name)])


def _successors(
    chosen: Sequence[OccupancyRow], before: Sequence[OccupancyRow], rows: Sequence[OccupancyRow]
) -> list[OccupancyRow]:
    """The rows that some selected ones have become. Where a room gains a row, that is the one to work on."""
    keys, spots, old = {row.key for row in chosen}, {row.spot for row in chosen}, {row.key for row in before}
    now = {row.key for row in rows}
    gained = {row.spot for row in rows if row.key not in old} - {row.spot for row in chosen if row.key not in now}
    return [
        row
        for row in rows
        if row.spot in spots and (row.key not in old or (row.key in keys and not (row.room and row.spot in gained)))
    ]
