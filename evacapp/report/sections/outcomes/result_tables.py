"""The tables of one outcome, which the window shows too."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from evacapp.assessment.analyses.measurements import RUNS
from evacapp.report.document.blocks import Block, Figures, Table
from evacapp.report.figures import charts
from evacapp.report.wording import number
from evacapp.report.words.place_words import place_words
from evacapp.results.assessment import Clearing, Outcome
from evacapp.results.statistics import spread
from evacapp.text.message import tr, tr_plural
from evacapp.text.units import with_unit


def times_table(outcome: Outcome) -> Table:
    """The statistics, over the runs, of the evacuation time and its parts (s)."""
    rows = outcome.rows
    figures: dict[str, np.ndarray] = {tr("Evacuation time"): outcome.times}
    if (rows["safe"] < rows["time"]).any():
        figures[tr("Until all are in a protected stair, a refuge or outside")] = rows["safe"]
    if rows["refuge"].any():
        label = tr_plural(
            "Until {count:,} person is in a refuge",
            "Until the last of {count:,} people is in a refuge",
            int(rows["sheltered"].max()),
        )
        figures[label] = rows["refuge"]
    labels = {
        "waiting": tr("The last person: until setting off"),
        "planned": tr("The last person: lifts, help and stops"),
        "walking": tr("The last person: walking"),
        "queueing": tr("The last person: queueing"),
    }
    for part in outcome.last_parts:
        figures[labels[part]] = np.where(rows["left"] > 0, np.inf, rows[f"last_{part}"])
    figures[tr("Longest that anybody queues")] = np.where(rows["left"] > 0, np.inf, rows["longest_queue"])
    figures[tr("Mean time queueing")] = np.where(rows["left"] > 0, np.inf, rows["mean_queue"])
    lines = [(name, *map(number, vars(spread(values)).values())) for name, values in figures.items()]
    left = outcome.unfinished_runs
    note = tr_plural(
        "People were left inside in {count:,} run; each counts as longer than any limit.",
        "People were left inside in {count:,} runs; each counts as longer than any limit.",
        left,
    )
    header = (tr("Seconds"), tr("Mean"), tr("SD"), tr("Minimum"), tr("Median"), "95 %", "99 %", tr("Maximum"))
    return Table(tr("Times"), header, lines, "lrrrrrrr", note if left else "")


def references_table(outcome: Outcome) -> Table:
    """The times (s) that the scenario quotes from elsewhere, beside its own."""
    mean = outcome.time.mean
    rows = [
        (each.label, number(each.time), number(mean), number(mean and 100 * (mean / each.time - 1), 0, signed=True))
        for each in outcome.scenario.references
    ]
    return Table(
        tr("Times from elsewhere"),
        (tr("Source"), tr("Its time, s"), tr("Mean here, s"), tr("Difference, %")),
        rows,
        "lrrr",
    )


def exits_table(outcome: Outcome) -> Table:
    """How many people used each exit and refuge, when (s) and at what flow (people/s)."""
    rows = []
    for use in (*outcome.exits, *outcome.refuges):
        flow = (use.people - 1) / (use.last - use.first) if use.people > 5 and use.last and use.first else None
        name = tr("{name} (refuge)", name=use.name) if use.kind == "refuge" else use.name
        name = tr("{name} (closed)", name=name) if use.closed else name
        figures = (number(use.people), number(use.first), number(use.last), number(flow, 2))
        rows.append((name, number(use.width, 2), number(use.capacity, 2), *figures))
    header = (
        tr("Exit"),
        with_unit(tr("Width"), "m", fine=True),
        tr("Capacity, people/s"),
        tr("People"),
        tr("First, s"),
        tr("Last, s"),
        tr("Mean flow, people/s"),
    )
    return Table(tr("Use of the exits, as means over the runs"), header, rows, "lrrrrrr")


def _kind_of(clearing: Clearing) -> str:
    if clearing.floor:
        return tr("room on {floor}", floor=clearing.floor)
    return {"room": tr("room"), "floor": tr("floor"), "stair": tr("stair")}[clearing.kind]


def clearing_table(outcome: Outcome) -> Table:
    """When (s) places are clear: every floor and stair, the rooms with a limit, and the slowest other rooms."""
    rooms = sorted((c for c in outcome.clearings if c.kind == "room"), key=lambda c: -(c.latest or np.inf))
    shown = [
        c
        for c in outcome.clearings
        if c.kind != "room"
        or c in rooms[:5]
        or c.latest is None
        or (c.time_limit and (len(rooms) < 30 or (c.latest or np.inf) > c.time_limit))
    ]
    left_out = len(outcome.clearings) - len(shown)
    note = tr_plural(
        "{count:,} further room clears sooner, and within any limit of its own.",
        "{count:,} further rooms clear sooner, and within any limits of their own.",
        left_out,
    )
    table = _clearings(tr("When each place is clear"), shown)
    return replace(
        table, rows=table.rows if len({row[2:] for row in table.rows}) > 1 else [], note=note if left_out else ""
    )


def all_clearings(outcome: Outcome) -> Table:
    """When (s) every place is clear, as CSV only."""
    return replace(_clearings(tr("When every place is clear"), outcome.clearings), printed=False)


def _clearings(title: str, clearings: Sequence[Clearing]) -> Table:
    rows = [(c.name, _kind_of(c), number(c.mean), number(c.latest), number(c.time_limit, 0)) for c in clearings]
    header = (tr("Place"), tr("Kind"), tr("Mean, s"), tr("Maximum, s"), tr("Its earliest ASET, s"))
    return Table(title, header, rows, "llrrr")


def bottlenecks_table(outcome: Outcome) -> Table:
    """The six passages that cause the most waiting (person-minutes)."""
    rows = [
        (
            each.name,
            tr("on the stair") if each.place.x is None else place_words(outcome.building, each.place),
            number(each.width, 2),
            number(each.capacity, 2),
            number(each.waiting / 60),
            number(100 * each.share, 0),
        )
        for each in outcome.bottlenecks[:6]
    ]
    header = (
        tr("Passage"),
        tr("Where"),
        with_unit(tr("Width"), "m", fine=True),
        tr("Capacity, people/s"),
        tr("Waiting, person-minutes"),
        tr("Share, %"),
    )
    return Table(tr("The bottlenecks, by the waiting that they cause"), header, rows, "llrrrr")


def measurement_tables(outcome: Outcome) -> Iterator[Table]:
    """A table of the measuring lines and one of the measuring areas, where there are any."""
    for keys in dict.fromkeys(tuple(each.figures) for each in outcome.measurements):
        alike = [each for each in outcome.measurements if tuple(each.figures) == keys]
        rows = [(each.name, *(number(value, 2) for value in each.figures.values())) for each in alike]
        runs = min(outcome.runs, RUNS)
        if "count" in alike[0].series:
            title = tr_plural("Lines, as means over {count:,} run", "Lines, as means over {count:,} runs", runs)
        else:
            title = tr_plural("Areas, as means over {count:,} run", "Areas, as means over {count:,} runs", runs)
        capped = tr("The models cap the density of a queue, so judge congestion by the time spent queueing.")
        yield Table(
            title, (tr("Name"), *keys), rows, "l" + "r" * len(keys), capped if "density" in alike[0].series else ""
        )


def measurements(outcome: Outcome) -> Iterator[Block]:
    """The tables of the measuring lines and areas, and charts of the first eight."""
    yield from measurement_tables(outcome)
    caption = tr("The measurements over time in “{name}”.", name=outcome.name)
    shown = [charts.measurement_chart(each) for each in outcome.measurements[:8]]
    yield Figures(shown, caption, 2 if len(shown) > 1 else 1)


def directions_table(outcome: Outcome) -> Table:
    """The shares (%) of the steps in each direction, for a model that counts them."""
    counts = outcome.extras.get("directions")
    rows = [] if counts is None else [[number(share) for share in 100 * counts / max(counts.sum(), 1)]]
    header = (tr("Stay, %"), tr("Left, %"), tr("Up, %"), tr("Right, %"), tr("Down, %"))
    return Table(tr("Steps by their direction on the plan"), header, rows, "rrrrr")
