"""What stands above the results' pages: notices, and an outcome's verdict with all that qualifies it."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtWidgets import QBoxLayout, QFrame, QHeaderView, QTableWidget

from evacapp.findings import statement_of
from evacapp.gui.theme import colour
from evacapp.gui.widgets import fill, label, stack
from evacapp.report.document.blocks import Banner, Table, Tone
from evacapp.report.sections.outcomes import results
from evacapp.report.sections.verdicts.margins import margin_text
from evacapp.report.wording import outcome_name, percentile_name, seconds, verdict_heading
from evacapp.report.words.flow_wording import NO_SCATTER
from evacapp.results.assessment import Assessment, Outcome
from evacapp.text.message import joined, tr, tr_plural, translated

_MOST_CAVEATS = 3


class Notice(QFrame):
    """A banner of the report: a title and some sentences on a tinted ground."""

    def __init__(self, banner: Banner | None = None) -> None:
        super().__init__()
        self.title, self.words = label(bold=True, size=1.15, wrap=True), label(wrap=True)
        self._box = stack(self.title, self.words, margin=6)
        self.setLayout(self._box)
        self.show_banner(banner)

    def set_compact(self, is_compact: bool) -> None:
        """Have the sentences beside the title, with little room round them, or else under it."""
        self._box.setDirection(QBoxLayout.Direction.LeftToRight if is_compact else QBoxLayout.Direction.TopToBottom)
        self._box.setContentsMargins(6, *(2, 6, 2) if is_compact else (6, 6, 6))
        self._box.setSpacing(12 if is_compact else 5)
        self._box.setStretch(1, is_compact)
        self.title.setWordWrap(not is_compact)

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

    def show_list(self, lines: Sequence[str], tone: Tone, separator: str = "\n") -> None:
        """Show sentences with bullets and no title. With none, the notice is hidden."""
        items = joined((tr("• {item}", item=line) for line in lines), separator)
        self.show_banner(Banner("", [items], tone) if lines else None)


def fill_outcomes(view: QTableWidget, table: Table, width: int) -> None:
    """The names take what the other columns leave of a width (pixels). If that is too little, titles take two lines."""
    header, titles = view.horizontalHeader(), [translated(title) for title in table.header]
    view.setColumnCount(len(titles))
    header.setSectionResizeMode(0, QHeaderView.ResizeMode.Interactive)
    for shown in (titles, [_in_two_lines(title) for title in titles]):
        view.setHorizontalHeaderLabels(shown)
        fill(view, table.rows, table.align)
        if header.length() <= width:
            break
    header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)


def _in_two_lines(title: str) -> str:
    ways = [(title[:at], title[at + 1 :]) for at, letter in enumerate(title) if letter == " "]
    return "\n".join(min(ways, key=lambda lines: max(map(len, lines)), default=[title]))


def verdict_banner(assessment: Assessment, outcome: Outcome, *, brief: bool = False) -> Banner:
    """An outcome's verdict and figures, without what `caveats` gives. A `brief` one does not name the scenario."""
    title, tone = verdict_heading(assessment, outcome)
    warnings = sum(finding.severity != "info" for finding in assessment.findings)
    see = [tr_plural("See the {count:,} warning.", "See the {count:,} warnings.", warnings)] * bool(warnings)
    if brief:
        return Banner(title, [_chief_figures(outcome), *see], tone)
    if len(assessment.outcomes) > 1:
        title = tr("{scenario}: {verdict}", scenario=outcome_name(assessment, outcome), verdict=title)
    words = [
        each
        for each in results.judgement_words(assessment, outcome)
        if each not in _qualifications(assessment, outcome)
    ]
    return Banner(title, [joined([joined(words), joined([*assessment.notes(outcome), *see])], "\n")], tone)


def _chief_figures(outcome: Outcome) -> str:
    if outcome.design_time is None:
        return outcome.judgement.reason
    time = {"percentile": percentile_name(outcome), "time": seconds(outcome.design_time)}
    if outcome.judgement.margin is None:
        return tr("{percentile}: {time}.", **time)
    return tr("{percentile}: {time}; margin: {margin}.", **time, margin=margin_text(outcome))


def _qualifications(assessment: Assessment, outcome: Outcome) -> list[str]:
    alike = replace(assessment, outcomes=tuple(each for each in assessment.outcomes if each.name == outcome.name))
    return [*alike.model_qualifications(), *outcome.qualifications, *[NO_SCATTER] * (not outcome.flow_scatter)]


def caveats(assessment: Assessment, outcome: Outcome, *, brief: bool = False) -> list[str]:
    """All that qualifies a verdict, and the first reasons why it is for screening only: if `brief`, just one."""
    most, qualifications = 1 if brief else _MOST_CAVEATS, _qualifications(assessment, outcome)
    if len(outcome.screening) <= most:
        return [*qualifications, *map(statement_of, outcome.screening)]
    shown = list(map(statement_of, outcome.screening[: max(most - 1, 1)]))
    more = tr_plural(
        "{count} more reason for screening is under “Warnings”.",
        "{count} more reasons for screening are under “Warnings”.",
        len(outcome.screening) - len(shown),
    )
    return [*qualifications, *shown, more]
