"""The results: a run's progress, and then each scenario's verdict with the report's own charts and tables."""

from collections.abc import Iterable, Sequence

from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QFrame, QHeaderView, QProgressBar, QPushButton, QStackedWidget, QTabWidget, QWidget

from evacapp.assessment.runner import Progress
from evacapp.gui.open_study import OpenStudy
from evacapp.gui.results.charts import ChartView, chart_grid
from evacapp.gui.results.playback import Playback
from evacapp.gui.results.section_view import SectionView
from evacapp.gui.theme import colour
from evacapp.gui.widgets import Choice, fill, grid, label, panel, scroll_area, stack, table_view
from evacapp.gui.worker import Worker
from evacapp.report import charts
from evacapp.report.building_section import has_heights
from evacapp.report.document.blocks import Banner, Block, Figures, Heading, Table, Text, Tone
from evacapp.report.document.figures import Bars, Chart
from evacapp.report.sections import comparisons, design, results, summary
from evacapp.report.sections.behaviour import dose
from evacapp.report.sections.behaviour.errands import errand_tables, lift_calculations
from evacapp.report.wording import VERDICTS, outcome_name
from evacapp.results.assessment import Assessment, Outcome
from evacapp.text.message import joined, tr, tr_noop, tr_plural, translated
from evacapp.text.wording import duration, first_sentence

_MOST_ROWS, _MOST_CAVEATS = 4, 3
_PAGES = {
    "distribution": tr("Distribution"),
    "exits": tr("Exits and times"),
    "doses": tr("Doses"),
    "section": tr("Section"),
    "comparisons": tr("Comparisons"),
    "hand": tr("Hand calculations"),
    "checks": tr("Checks and answers"),
    "warnings": tr("Warnings"),
}


class Notice(QFrame):
    """A banner of the report: a title and some sentences on a tinted ground."""

    def __init__(self, banner: Banner | None = None) -> None:
        super().__init__()
        self.title, self.words = label(bold=True, size=1.15, wrap=True), label(wrap=True)
        self.setLayout(stack(self.title, self.words, margin=6))
        self.show_banner(banner)

    def show_banner(self, banner: Banner | None) -> None:
        self.setHidden(banner is None)
        if banner is not None:
            ink = colour(banner.tone)
            ground = f"rgba({ink.red()}, {ink.green()}, {ink.blue()}, 28)"
            self.setStyleSheet(
                f"Notice {{ border-left: 4px solid {ink.name()}; padding-left: 4px; background: {ground} }} QLabel "
                f"{{ color: {colour('text').name()} }}"
            )  # not translated
            self.title.setVisible(bool(banner.title))
            self.title.setText(translated(banner.title))
            self.words.setText(joined(banner.lines))

    def show_list(self, lines: Sequence[str], tone: Tone) -> None:
        """Show sentences one under another, with no title. With none, the notice is hidden."""
        items = joined((tr("• {item}", item=line) for line in lines), "\n")
        self.show_banner(Banner("", [items], tone) if lines else None)


def _verdict_banner(assessment: Assessment, outcome: Outcome) -> Banner:
    """An outcome's verdict and figures, without what `_caveats` gives."""
    title, tone = VERDICTS[outcome.verdict]
    if outcome.screening:
        title = tr("{verdict} (screening only)", verdict=title)
        tone = "doubt" if outcome.verdict == "met" else tone  # Only a final result is green.
    if len(assessment.outcomes) > 1:
        title = tr("{scenario}: {verdict}", scenario=outcome_name(assessment, outcome), verdict=title)
    words = [each for each in results.judgement_words(assessment, outcome) if each not in outcome.qualifications]
    notes = assessment.notes(outcome)
    if warnings := sum(finding.severity != "info" for finding in assessment.findings):
        notes.append(tr_plural("See the {count:,} warning.", "See the {count:,} warnings.", warnings))
    return Banner(title, [joined([joined(words), joined(notes)], "\n")], tone)


def _caveats(outcome: Outcome) -> list[str]:
    """What qualifies a verdict, and the first reasons why it is for screening only."""
    if len(outcome.screening) <= _MOST_CAVEATS:
        return [*outcome.qualifications, *map(first_sentence, outcome.screening)]
    shown = list(map(first_sentence, outcome.screening[: _MOST_CAVEATS - 1]))
    more = tr_plural(
        "{count} more reason for screening is under “Warnings”.",
        "{count} more reasons for screening are under “Warnings”.",
        len(outcome.screening) - len(shown),
    )
    return [*outcome.qualifications, *shown, more]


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


class ProgressPanel(QWidget):
    """A histogram that grows as the runs arrive."""

    def __init__(self) -> None:
        super().__init__()
        self.words, self.bar, self.chart, self.cancel = (
            label(bold=True, wrap=True),
            QProgressBar(),
            ChartView(),
            QPushButton(tr("Cancel")),
        )
        self.setLayout(stack(self.words, stack(self.bar, self.cancel, across=True), self.chart, margin=12, grow=2))

    def show_news(self, news: Progress | str) -> None:
        if isinstance(news, str):
            self.words.setText(translated(news))
            self.bar.setRange(0, 0)
            self.chart.show_chart(Chart("", charts.TIME_AXIS, tr("Runs"), []))
            return
        if news.remaining and news.remaining > 2:
            template = tr_noop("{part} of {parts}: {scenario} ({model}), {done:,} of {runs:,} runs; about {left} to go")
        else:
            template = tr_noop("{part} of {parts}: {scenario} ({model}), {done:,} of {runs:,} runs")
        counts = {"part": news.part + 1, "parts": news.parts, "done": len(news.times), "runs": news.runs}
        left = duration(news.remaining or 0)
        self.words.setText(tr(template, scenario=news.scenario, model=news.model, left=left, **counts))
        self.bar.setRange(0, 1000)
        self.bar.setValue(int(1000 * (news.part + len(news.times) / news.runs) / news.parts))
        if len(news.times):
            self.chart.show_chart(charts.histogram(news.times))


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
        for name, sheet in self._sheets.items():
            with_choice = (
                stack(stack(label(tr("Against")), self.against, None, across=True), sheet, margin=3)
                if name == "comparisons"
                else None
            )
            self.pages.addTab(panel(with_choice) if with_choice else sheet, translated(_PAGES[name]))
        about = tr("The people who use each stair and exit, as means over the runs. Only heights are to scale.")
        self.section = SectionView(worker)
        self._sheets["section"].setWidget(panel(stack(label(about, wrap=True), self.section, margin=4, grow=1)))
        self.pages.insertTab(1, self.playback, tr("Maps and playback"))
        self._done = panel(stack(self.stale, self.outcomes, self.verdict, self.caveats, self.pages, margin=4, grow=4))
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
        document.previewed.connect(self._show_staleness)
        for signal in (self.outcomes.itemSelectionChanged, self.pages.currentChanged, self.against.activated):
            signal.connect(self._show_outcome)

    @property
    def outcome(self) -> Outcome | None:
        known, row = self._document.assessment.outcomes if self._document.assessment else (), self.outcomes.currentRow()
        return known[row] if 0 <= row < len(known) else None

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.currentWidget() is self._done:
            self.refresh()

    def refresh(self) -> None:
        assessment, row = self._document.assessment, max(self.outcomes.currentRow(), 0)
        self.setCurrentWidget(self._done if assessment else self._empty)
        if assessment is None:
            return
        if assessment is not self._assessment:  # New results open at a scenario with the overall verdict.
            self._assessment = assessment
            row = [outcome.verdict for outcome in assessment.outcomes].index(assessment.verdict)
        table = summary.results_table(assessment, list(assessment.outcomes), "")
        self.outcomes.setColumnCount(len(table.header))
        self.outcomes.setHorizontalHeaderLabels([translated(title) for title in table.header])
        fill(self.outcomes, table.rows, table.align)
        self.outcomes.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        shown = self.outcomes.rowHeight(0) * min(len(table.rows), _MOST_ROWS)
        self.outcomes.setFixedHeight(self.outcomes.horizontalHeader().sizeHint().height() + shown + 4)
        for place, outcome in enumerate(assessment.outcomes):
            if item := self.outcomes.item(place, len(table.header) - 1):
                item.setForeground(colour(VERDICTS[outcome.verdict][1]))
        has_section = any(has_heights(outcome.building) for outcome in assessment.outcomes)
        self.pages.setTabVisible(self._page_names.index("section"), has_section)
        self.pages.setTabVisible(self._page_names.index("doses"), any(each.doses for each in assessment.outcomes))
        self.against.offer(each[0] for each in table.rows)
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
        self.verdict.show_banner(_verdict_banner(assessment, outcome))
        self.verdict.words.setVisible(page == "distribution")
        self.caveats.show_list(_caveats(outcome), "doubt")
        if page == "section":
            self.section.show_outcome(outcome)
        elif page in self._sheets:
            self._sheets[page].setWidget(page_of(self._blocks(page, assessment, outcome)))
        else:
            self.playback.show_outcome(assessment, outcome)

    def _blocks(self, page: str, assessment: Assessment, outcome: Outcome) -> Iterable[Block]:
        if page == "distribution":
            distribution, *others = results.charts_of(outcome)
            return [Figures([distribution, *charts.drivers(outcome), *others], "")]
        if page == "exits":
            tables = (results.exits_table, results.bottlenecks_table, results.times_table, results.clearing_table)
            return [*(table(outcome) for table in tables), *errand_tables(outcome), *results.measurements(outcome)]
        if page == "doses":
            return list(dose.doses(outcome))[1:] or [Text(tr("This scenario's fire gives no dose."))]
        if page == "comparisons":
            other = assessment.outcomes[self.against.currentIndex()]
            paired = [comparisons.paired_table(other, [outcome])] if other is not outcome else []
            return [*paired, *list(comparisons.comparisons(assessment))[1:]] or [
                Text(tr("Add a scenario or a model to compare."))
            ]
        if page == "warnings":
            kinds: dict[bool, tuple[str, Tone]] = {True: (tr("Note"), "plain"), False: (tr("Warning"), "doubt")}
            found: list[tuple[str, Tone, str]] = [
                (tr("Screening only"), "doubt", first_sentence(reason)) for reason in outcome.screening
            ]
            found += [(*kinds[each.severity == "info"], each.message) for each in assessment.findings]
            return [Banner(title, [words], tone) for title, tone, words in found] or [Text(tr("There are none."))]
        if page == "hand":
            sheets = [*list(comparisons.hand_calculations(assessment))[1:], *lift_calculations(assessment)]
            return sheets or [Text(tr("There are none for this study."))]
        return [*design.answers(assessment), *design.checks(assessment)]
