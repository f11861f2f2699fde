"""One row for each scenario and model, for the window and the CSV tables."""

from evacapp.report.document.blocks import Table
from evacapp.report.sections.verdicts.margins import basis_words, place_name, sum_cells, sum_columns
from evacapp.report.wording import Number, number, outcome_name, percentile_name, verdict_word
from evacapp.report.words.flow_wording import has_handbook_flows
from evacapp.results.assessment import Assessment, Outcome
from evacapp.text.message import joined, tr


def results_table(assessment: Assessment, outcomes: list[Outcome], title: str) -> Table:
    """A row for each of some outcomes, with its evacuation times, its governing place's margin (s) and its verdict.

    If any has flow scatter, a column holds the mean time without it.
    """
    scattered = [outcome for outcome in outcomes if outcome.flow_scatter]
    steady_title, steady_note = _steady_column(assessment, scattered)
    has_places = any(outcome.margins[0].kind != "building" for outcome in outcomes)
    rows = [
        (
            outcome_name(assessment, outcome),
            Number(outcome.people),
            *[number(outcome.steady_time)] * bool(scattered),
            number(outcome.time.mean),
            number(outcome.design_time),
            *[place_name(outcome.margins[0])] * has_places,
            *sum_cells(outcome.margins[0], outcome, outcomes),
            number(outcome.model_error),
            verdict_word(outcome.verdict, screening=bool(outcome.screening)),
        )
        for outcome in outcomes
    ]
    shares = {percentile_name(outcome) for outcome in outcomes}
    share = shares.pop() if len(shares) == 1 else tr("Percentile")
    times = (tr("People"), *[steady_title] * bool(scattered), tr("Mean, s"), tr("{percentile}, s", percentile=share))
    sums = (*sum_columns(outcomes), tr("Model error, s"))
    header = (tr("Scenario"), *times, *[tr("Governing place")] * has_places, *sums, tr("Verdict"))
    align = "l" + "r" * len(times) + "l" * has_places + "r" * len(sums) + "l"
    note = tr("The model error is typical of experiments. A dash is a time that is unknown.")
    return Table(title, header, rows, align, joined([steady_note, basis_words(outcomes), note]))


def _steady_column(assessment: Assessment, scattered: list[Outcome]) -> tuple[str, str]:
    """The title of the column of times without scatter, and a note on it. Both are empty with no outcomes."""
    if not scattered:
        return "", ""
    if has_handbook_flows(assessment, scattered):
        return tr("At SFPE flows, s"), tr(
            "The time at the SFPE Handbook's flows is for checking by hand: the mean of the first runs, made again "
            "with no flow scatter. The verdict does not rest on it."
        )
    return tr("At own flows, s"), tr(
        "The time at the study's own flows is for checking by hand: the mean of the first runs, made again with no "
        "flow scatter. These flows are not all the handbook's; the tables of doors, stairs and settings give them. "
        "The verdict does not rest on it."
    )
