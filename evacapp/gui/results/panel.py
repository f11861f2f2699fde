"""The results: each scenario's verdict with the report's own charts and tables."""

from collections.abc import Iterable
from pathlib import Path

from PySide6.QtCore import QEvent, QSignalBlocker, Qt
from PySide6.QtWidgets import QPushButton, QStackedWidget, QTabWidget, QWidget

from evacapp.findings import statement_of
from evacapp.gui.open_study import OpenStudy
from evacapp.gui.results.charts import ChartView, chart_grid
from evacapp.gui.results.flows.data_buttons import DataButtons
from evacapp.gui.results.flows.flow_panel import FlowPanel
from evacapp.gui.results.flows.readings import Rows, head_count_rows
from evacapp.gui.results.header import Notice, caveats, fill_outcomes, verdict_banner
from evacapp.gui.results.pairing import comparison_blocks, usual_rival
from evacapp.gui.results.playback import Playback
from evacapp.gui.results.progress_panel import ProgressPanel
from evacapp.gui.results.section_view import SectionView
from evacapp.gui.theme import colour
from evacapp.gui.widgets import Choice, caption, grid, label, panel, scroll_area, stack, table_view, tell, tip
from evacapp.gui.worker import Worker
from evacapp.report.document.blocks import Banner, Block, Figures, Heading, Table, Text, Tone
from evacapp.report.document.figures import Bars, Chart
from evacapp.report.figures import charts
from evacapp.report.figures.building_section import has_heights
from evacapp.report.sections import checks, comparisons, design, fire_risk
from evacapp.report.sections.behaviour import dose
from evacapp.report.sections.behaviour.errands import errand_tables, lift_calculations
from evacapp.report.sections.outcomes import crowding, overview, result_tables, results
from evacapp.report.sections.verdicts.verdict import worst_first
from evacapp.report.wording import outcome_name, verdict_heading
from evacapp.results.assessment import Assessment, Outcome
from evacapp.runtime.files import file_name
from evacapp.text.message import tr, translated

_MOST_ROWS = 4
_PAGES = {
    "distribution": tr("Distribution"),
    "exits": tr("Exits and times"),
    "people": tr("Floors and stairs"),
    "doses": tr("Doses"),
    "risk": tr("Fire risk"),
    "section": tr("Section"),
    "comparisons": tr("Comparisons"),
    "hand": tr("Hand calculations"),
    "checks": tr("Checks and answers"),
    "warnings": tr("Warnings"),
}


def page_of(blocks: Iterable[Block]) -> QWidget:
    """A page of the report's tables, charts, banners and text. Plans are left out."""
    parts: list[QWidget] = []
    for block in blocks:
        if isinstance(block, Table) and block.rows and block.printed:
            parts.append(table_view(block))
        elif isinstance(block, Figures) and (
            charts := [each for each in block.figures if isinstance(each, Chart | Bars)]
        ):
            parts.append(chart_grid(charts))
        elif isinstance(block, Banner):
            parts.append(Notice(block))
        elif isinstance(block, Text | Heading):
            parts.append(label(block.text, wrap=True, bold=isinstance(block, Heading)))
    only_charts = all(part.findChild(ChartView) for part in parts) and parts
    return panel(stack(*parts, *([] if only_charts else [None]), margin=4))


class ResultsPanel(QStackedWidget):
    """The Results tab: a run's progress, or else the outcomes with the selected one's verdict and pages."""

    def __init__(self, document: OpenStudy, worker: Worker) -> None:
        super().__init__()
        self._document, self.running, self.playback = document, ProgressPanel(), Playback(worker)
        self.stale, self.verdict, self.pages, self.outcomes = (
            Notice(),
            Notice(),
            QTabWidget(documentMode=True),
            grid(()),
        )
        self.outcomes.setTextElideMode(Qt.TextElideMode.ElideMiddle)  # A name ends with its model.
        self.outcomes.setWordWrap(False)
        self.caveats, self._sheets = Notice(), {name: scroll_area() for name in _PAGES}
        self.against = Choice(tr("The scenario to compare the selected one with"), fits=True)
        self.scenarios = Choice(tr("The scenario that is shown"))
        self.scenarios.setMinimumContentsLength(20)
        self.compare_button, self.beside = (
            QPushButton(caption(tr("Compare"))),
            QPushButton(caption(tr("Play side by side"))),
        )
        self.flows, self.head_counts = FlowPanel(self.playback, worker), DataButtons(self._head_counts, self._csv_file)
        self._pairing = panel(stack(label(tr("Against")), self.against, self.beside, None, across=True))
        self._rival: Outcome | None = None
        about = label(tr("Where people are in the median run, second by second."))
        bars = {"comparisons": self._pairing, "people": panel(stack(about, None, self.head_counts, across=True))}
        for name, sheet in self._sheets.items():
            whole = panel(stack(bars[name], sheet, margin=3, grow=1)) if name in bars else sheet
            self.pages.addTab(whole, translated(_PAGES[name]))
        shows = tr("The people who use each stair and exit, as means over the runs. Only heights are to scale.")
        self.section = SectionView(worker)
        self._sheets["section"].setWidget(panel(stack(label(shows, wrap=True), self.section, margin=4, grow=1)))
        self.pages.insertTab(1, self.playback, tr("Maps and playback"))
        verdict = stack(self.scenarios, self.verdict, self.compare_button, across=True, grow=1)
        verdict.setAlignment(self.compare_button, Qt.AlignmentFlag.AlignTop)
        self._done = panel(stack(self.stale, self.outcomes, verdict, self.caveats, self.pages, margin=4, grow=4))
        self._empty = panel(
            stack(
                None,
                stack(None, label(tr("There are no results yet. Press Run (F5)."), faint=True), None, across=True),
                None,
            )
        )
        self._page_names = [*_PAGES]
        self._page_names.insert(1, "playback")
        self._assessment: Assessment | None = None
        for page in (self._empty, self.running, self._done):
            self.addWidget(page)
        document.assessed.connect(self.refresh)
        document.units_changed.connect(self.refresh)
        document.previewed.connect(self._show_staleness)
        for signal in (self.outcomes.itemSelectionChanged, self.pages.currentChanged):
            signal.connect(self._show_outcome)
        self.scenarios.activated.connect(self.outcomes.selectRow)
        self.against.activated.connect(self._choose_rival)
        self.compare_button.clicked.connect(lambda: self._open("comparisons"))
        self.beside.clicked.connect(self._play_side_by_side)

    @property
    def outcome(self) -> Outcome | None:
        known, row = self._document.assessment.outcomes if self._document.assessment else (), self.outcomes.currentRow()
        return known[row] if 0 <= row < len(known) else None

    def compare(self, scenario_name: str) -> None:
        """Open the comparison of a scenario with the first, or of the first with the next."""
        known = self._document.assessment.outcomes if self._document.assessment else ()
        if not (rows := [row for row, each in enumerate(known) if each.name == scenario_name]):
            tell(self, tr("There are no results for “{scenario}” yet. Run the study (F5).", scenario=scenario_name))
            return
        model, self._rival = self.outcome and self.outcome.model, None
        self.outcomes.selectRow(max(rows, key=lambda row: known[row].model == model))
        self._open("comparisons")

    def _open(self, page: str) -> None:
        if self.pages.currentIndex() == self._page_names.index(page):
            self._show_outcome()
        self.pages.setCurrentIndex(self._page_names.index(page))

    def _choose_rival(self) -> None:
        self._rival = self.against.value
        self._show_outcome()

    def _play_side_by_side(self) -> None:
        self._open("playback")
        self.playback.show_beside(self.against.value)

    def _head_counts(self) -> Rows:
        return head_count_rows(self.outcome.head_counts) if self.outcome and self.outcome.head_counts else []

    def _csv_file(self) -> Path:
        assert self._assessment is not None
        assert self.outcome is not None
        return self._assessment.study.path.with_name(f"people-{file_name(self.outcome.name)}.csv")

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.currentWidget() is self._done:
            self.refresh()

    def refresh(self) -> None:
        assessment, row = self._document.assessment, max(self.outcomes.currentRow(), 0)
        self.setCurrentWidget(self._done if assessment else self._empty)
        if assessment is None:
            return
        if assessment is not self._assessment:  # New results open at a scenario with the overall verdict.
            self._assessment, self._rival = assessment, None
            worst = worst_first(assessment)[0].verdict
            row = assessment.outcomes.index(next(each for each in assessment.main.outcomes if each.verdict == worst))
        table = overview.results_table(assessment, list(assessment.outcomes), "")
        fill_outcomes(self.outcomes, table, self.window().width())
        shown = self.outcomes.rowHeight(0) * min(len(table.rows), _MOST_ROWS)
        self.outcomes.setFixedHeight(self.outcomes.horizontalHeader().sizeHint().height() + shown + 4)
        for place, outcome in enumerate(assessment.outcomes):
            if item := self.outcomes.item(place, len(table.header) - 1):
                item.setForeground(colour(verdict_heading(assessment, outcome)[1]))
        has_section = any(has_heights(outcome.building) for outcome in assessment.outcomes)
        self.pages.setTabVisible(self._page_names.index("section"), has_section)
        self.pages.setTabVisible(self._page_names.index("doses"), any(each.doses for each in assessment.outcomes))
        self.pages.setTabVisible(self._page_names.index("risk"), any(each.fire_risk for each in assessment.outcomes))
        self.pages.setTabVisible(self._page_names.index("people"), any(map(crowding.has_places, assessment.outcomes)))
        self.scenarios.offer(dict(enumerate(each[0] for each in table.rows)))
        with QSignalBlocker(self.outcomes):  # Or the page would be made twice.
            self.outcomes.selectRow(min(row, len(table.rows) - 1))
        self._show_staleness()
        self._show_outcome()

    def _show_staleness(self) -> None:
        stale = Banner(
            tr("These results are out of date"), [tr("The study has changed since. Run it again (F5).")], "doubt"
        )
        if self._document.is_current:
            self.stale.show_banner(stale if self._document.is_stale else None)

    def _show_outcome(self) -> None:
        """Only the page that is seen is made."""
        assessment, outcome, page = (
            self._document.assessment,
            self.outcome,
            self._page_names[self.pages.currentIndex()],
        )
        if assessment is None or outcome is None:
            return
        self._offer_rivals(assessment, outcome)
        self._show_header(assessment, outcome, page)
        self.head_counts.setEnabled(outcome.head_counts is not None)
        if page == "section":
            self.section.show_outcome(outcome)
        elif page in self._sheets:
            self._sheets[page].setWidget(page_of(self._blocks(page, assessment, outcome)))
        else:
            self.playback.show_outcome(assessment, outcome)
            self.flows.refresh()

    def _offer_rivals(self, assessment: Assessment, outcome: Outcome) -> None:
        """An outcome is never offered against itself. One that the user has chosen stays while it can."""
        self.against.offer(
            {each: outcome_name(assessment, each) for each in assessment.outcomes if each is not outcome}
        )
        self.against.choose(usual_rival(assessment, outcome) if self._rival in (None, outcome) else self._rival)
        self._pairing.setVisible(self.against.count() > 0)
        self.compare_button.setToolTip(tip(tr("Compare it with “{scenario}”", scenario=self.against.currentText())))

    def _show_header(self, assessment: Assessment, outcome: Outcome, page: str) -> None:
        """Over the playback, a list stands for the table of outcomes, and each notice is run into one paragraph."""
        is_brief, has_others = page == "playback", len(assessment.outcomes) > 1
        self.outcomes.setHidden(is_brief)
        self.scenarios.setVisible(is_brief and has_others)
        self.scenarios.choose(self.outcomes.currentRow())
        self.compare_button.setVisible(has_others and page != "comparisons")
        for notice in (self.stale, self.verdict, self.caveats):
            notice.set_compact(is_brief)
        self.verdict.show_banner(verdict_banner(assessment, outcome, brief=is_brief))
        self.verdict.words.setVisible(is_brief or page == "distribution")
        self.caveats.show_list(caveats(assessment, outcome, brief=is_brief), "doubt", "   " if is_brief else "\n")

    def _blocks(self, page: str, assessment: Assessment, outcome: Outcome) -> Iterable[Block]:
        if page == "distribution" and outcome.unfinished_runs == outcome.runs:
            why = tr("People are left inside in every run, so there are no times to chart. The maps show where.")
            return [Text(why), Figures([charts.egress_curves(outcome)], "")]
        if page == "distribution":
            distribution, *others = results.charts_of(outcome)
            return [Figures([distribution, *charts.drivers(outcome), *others], "")]
        if page == "exits":
            tables = (
                result_tables.exits_table,
                result_tables.bottlenecks_table,
                result_tables.times_table,
                result_tables.clearing_table,
            )
            return [
                *(table(outcome) for table in tables),
                *errand_tables(outcome),
                *result_tables.measurements(outcome),
            ]
        if page == "doses":
            return list(dose.doses(outcome))[1:] or [Text(tr("This scenario's fire gives no dose."))]
        if page == "risk":
            return fire_risk.risk_tables(assessment, [outcome])
        if page == "comparisons":
            return comparison_blocks(assessment, outcome, self.against.value)
        if page == "people":
            if outcome.head_counts is None or not crowding.has_places(outcome):
                return [Text(tr("Everybody is on one floor in this scenario."))]
            return [*crowding.people_by_place(outcome), crowding.fullest_table(outcome.head_counts)]
        if page == "warnings":
            kinds: dict[bool, tuple[str, Tone]] = {True: (tr("Note"), "plain"), False: (tr("Warning"), "doubt")}
            found: list[tuple[str, Tone, str]] = [
                (tr("Screening only"), "doubt", translated(statement_of(reason))) for reason in outcome.screening
            ]
            found += [(*kinds[each.severity == "info"], each.message) for each in assessment.findings]
            return [Banner(title, [words], tone) for title, tone, words in found] or [Text(tr("There are none."))]
        if page == "hand":
            sheets = [*list(comparisons.hand_calculations(assessment))[1:], *lift_calculations(assessment)]
            return sheets or [Text(tr("There are none for this study."))]
        return [*design.answers(assessment), *checks.in_full(assessment)]
