"""Where people are in the median run: their density, its level of service, and how many each floor and stair holds."""

from collections.abc import Iterator, Sequence

import numpy as np

from evacapp.report.document.blocks import Block, Figures, Table
from evacapp.report.document.figures import INKS, Chart, Series
from evacapp.report.figures.charts import TIME_AXIS
from evacapp.report.wording import Number, number
from evacapp.results.assessment import Outcome
from evacapp.results.crowding.density import PERIOD, SIDE
from evacapp.results.crowding.head_counts import HeadCounts
from evacapp.results.crowding.service_levels import LETTERS, STAIR, WALKWAY
from evacapp.text.citation import cite
from evacapp.text.message import joined, tr
from evacapp.text.units import with_unit

_MOST_POINTS = 300
_ROW = 0.92
"""The share of its row that the fullest place takes up."""
_KINDS = {
    "floor": tr("on floors"),
    "stair": tr("on stairs"),
    "lift": tr("in lifts"),
    "handover": tr("helpers at a handover"),
    "refuge": tr("in refuges"),
}


def density_words() -> str:
    """How a density is found, and what it cannot show."""
    return tr(
        "A density is the mean over {period:g s} of the people in the {side:g m} square round a point, divided by the "
        "walkable floor of that square in plan. The square ends at walls, and in a row of seats it has only the "
        "gangway. The models cap the density of a queue, so a real crowd may be denser and its level worse.",
        period=PERIOD,
        side=SIDE,
    )


def service_table() -> Table:
    """The limits of Fruin's levels of service."""
    rows = [
        (letter, number(walkway, 2), number(1 / walkway, 2), number(stair, 2), number(1 / stair, 2))
        for letter, walkway, stair in zip(LETTERS, WALKWAY, STAIR, strict=False)
    ]
    header = (
        tr("Level of service"),
        with_unit(tr("Walkway: minimum area"), "m²"),
        with_unit(tr("Maximum density"), "people/m²"),
        with_unit(tr("Stair: minimum area"), "m²"),
        with_unit(tr("Maximum density"), "people/m²"),
    )
    note = tr(
        "F is anything denser than E. The limits are those of {book}. Steps have the bands for stairs, and all other "
        "ground those for walkways.",
        book=cite("fruin"),
    )
    return Table(tr("Fruin's levels of service"), header, rows, "lrrrr", joined([density_words(), note]))


def has_places(outcome: Outcome) -> bool:
    """Whether an outcome has head counts, and people in more than one place."""
    return outcome.head_counts is not None and len(outcome.head_counts.of(*_KINDS)[0]) > 1


def people_by_place(outcome: Outcome) -> Iterator[Block]:
    """Charts of the people inside against time: by kind of place, by floor and by stair."""
    if (counts := outcome.head_counts) is None or not has_places(outcome):
        return
    kinds = {title: counts.of(kind)[1].sum(axis=0) for kind, title in _KINDS.items() if counts.of(kind)[0]}
    charts = [counts_chart(tr("People inside"), [tr("still to leave"), *kinds], [counts.inside, *kinds.values()])]
    for kind, title in {"floor": tr("People by floor"), "stair": tr("People by stair")}.items():
        if len((own := counts.of(kind))[0]) > 1:
            charts.append(counts_chart(title, *own))
    caption = tr(
        "Where people are in the median run of “{name}”, which is number {run:,}. Those still to leave are the sum of "
        "the floors, the stairs and the lifts, with any helpers who will come back in.",
        name=outcome.name,
        run=counts.run + 1,
    )
    yield Figures(sorted(charts, key=lambda chart: len(chart.rows)), caption, min(len(charts), 2))


def counts_chart(title: str, names: Sequence[str], counts: Sequence[np.ndarray] | np.ndarray) -> Chart:
    """Head counts by the second: a line for each name or, if inks are too few, a row for each, all to one scale."""
    seconds = [np.unique(np.linspace(0, len(own) - 1, _MOST_POINTS).round().astype(int)) for own in counts]
    most, span = max(max(own.max() for own in counts), 1), (0.0, float(max(*map(len, counts), 2) - 1))
    curves = list(enumerate(zip(names, seconds, counts, strict=True)))
    if len(names) <= len(INKS):
        lines = [Series(name, x, own[x], ink=n) for n, (name, x, own) in curves]
        return Chart(title, TIME_AXIS, tr("People"), lines, (), span, (0, 1.05 * float(most)))
    series = []
    for row, (_, x, own) in curves:
        top = row + _ROW * own[x] / most
        series += [Series("", x, np.full(len(x), row), "band", upper=top), Series("", x, top)]
    rows = [tr("{place} ({people:,})", place=name, people=own.max()) for _, (name, _, own) in curves]
    return Chart(
        tr("{title} (and the most at once)", title=title), TIME_AXIS, "", series, (), span, (0, len(rows)), rows
    )


def fullest_table(counts: HeadCounts) -> Table:
    """The most people that each floor, stair and lift holds at once, and when (s)."""
    kinds = {"floor": tr("floor"), "stair": tr("stair"), "lift": tr("lift")}
    rows = [
        (name, title, *map(Number, map(int, (own[0], own.max(), own.argmax()))), _empty_from(own))
        for kind, title in kinds.items()
        for name, own in zip(*counts.of(kind), strict=True)
    ]
    header = (tr("Place"), tr("Kind"), tr("At ignition"), tr("Maximum"), tr("Fullest at, s"), tr("Empty from, s"))
    return Table(tr("People in each place, in the median run"), header, rows, "llrrrr")


def _empty_from(counts: np.ndarray) -> str:
    return number(None if counts[-1] else float(np.flatnonzero(counts)[-1] + 1), 0)
