"""The charts of an assessment."""

from collections.abc import Sequence

import numpy as np

from evacapp.assessment.reduction import curve_counts
from evacapp.report.document.figures import Bar, Bars, Chart, Mark, Series
from evacapp.report.wording import (
    Number,
    outcome_name,
    percentile_name,
    seconds,
)
from evacapp.results.analyses import Measurement
from evacapp.results.assessment import Answer, Assessment, Outcome
from evacapp.results.drivers import DRIVER_TITLES
from evacapp.results.judgement import in_quotes
from evacapp.results.statistics import bounds, percentile
from evacapp.text.message import joined, tr, tr_plural
from evacapp.text.units import with_unit

TIME_AXIS = tr("Time from ignition, s")
_MOST_POINTS = 400


def limit_marks(outcome: Outcome) -> list[Mark]:
    """A mark at the ASET, less what the safety factor and the margin take of it, if one is stated."""
    criteria = outcome.criteria
    if criteria is None or criteria.usable_time is None:
        return []
    time = criteria.usable_time
    whole, net = tr("ASET: {time:,.0f s}", time=time), tr("ASET, net: {time:,.0f s}", time=time)
    return [Mark(whole if time == criteria.time_limit else net, time, limit=True)]


def limit_words(assessment: Assessment, outcomes: Sequence[Outcome]) -> str:
    """For a caption: which ASET a chart of the evacuation time marks, and where that does not govern."""
    marked = [each for each in outcomes if each.criteria and each.criteria.usable_time is not None]
    is_net = any(each.criteria and each.criteria.usable_time != each.time_limit for each in marked)
    net = tr("The net ASET is the ASET less any required margin, divided by the safety factor.")
    others = [outcome_name(assessment, each) for each in marked if each.margins[0].kind != "building"]
    governs = tr(
        "The ASET marked is that of the whole building. In {scenarios} a single place leaves less time, and governs.",
        scenarios=in_quotes(others),
    )
    return joined([net if is_net else "", governs if others else ""])


def histogram(times: np.ndarray, marks: Sequence[Mark] = ()) -> Chart:
    """A histogram of the times (s) of the runs that finished. It spans a mark only if the bars stay readable."""
    done = times[np.isfinite(times)]
    if not len(done):
        return Chart(tr("Distribution: no run finished"), TIME_AXIS, tr("Runs"), [], marks)
    distinct = np.unique(done.round(4))
    grain = float(np.diff(distinct).min(initial=max(np.ptp(done), 1.0) / 4))  # A stepped model's times come in steps.
    width = grain * np.ceil(max(np.ptp(done), grain) / min(max(len(done) ** 0.5, 5), 30) / grain)
    edges = done.min() - grain / 2 + width * np.arange((np.ptp(done) + grain / 2) // width + 2)
    near = [mark.value for mark in marks if abs(mark.value - edges.mean()) < 2 * np.ptp(edges)]
    low, high = min(edges[0], *near, np.inf), max(edges[-1], *near, 0)
    counts = np.histogram(done, edges)[0]
    return Chart(
        tr("Distribution")
        if len(done) == len(times)
        else tr_plural(
            "Distribution of the {count:,} run that finished",
            "Distribution of the {count:,} runs that finished",
            len(done),
        ),
        TIME_AXIS,
        tr("Runs"),
        [Series("", edges, counts, "bars")],
        marks,
        x_range=(max(low - 0.08 * (high - low), 0), high + 0.08 * (high - low)),
        y_range=(0, 1.3 * counts.max()),
    )


def distribution(outcome: Outcome) -> Chart:
    """The histogram of an outcome's evacuation times, with the percentile and the ASET marked."""
    design = outcome.design_time
    label = tr("{percentile}: {time}", percentile=percentile_name(outcome), time=seconds(design))
    own = [] if design is None else [Mark(label, design)]
    return histogram(outcome.times, [*limit_marks(outcome), *own])


def drivers(outcome: Outcome) -> list[Bars]:
    """The inputs' shares (%) of the variance of the evacuation time, the largest first; none with nothing to rank."""
    bars = [
        Bar(DRIVER_TITLES[name], (100 * share,), note=tr("{share:.0f} %", share=100 * share))
        for name, share in outcome.drivers.items()
    ]
    axis = tr("Share of the variance of the evacuation time, %")
    return [Bars(tr("What drives the result"), axis, (), bars)] if len(bars) > 1 else []


def _cumulative(times: np.ndarray, label: str, ink: int) -> Series:
    ranks = np.unique(np.linspace(0, len(times) - 1, _MOST_POINTS).astype(int))
    shares = np.concatenate([[0], (ranks + 1) / len(times) * 100]).repeat(2)[1:-1]
    return Series(label, np.sort(times)[ranks].repeat(2), shares, ink=ink)


def cumulative(outcomes: Sequence[Outcome], labels: Sequence[str] = ("",), title: str = "") -> Chart:
    """The share of runs that have finished against time, with a labelled curve for each outcome."""
    curves = [_cumulative(each.times, label, n) for n, (each, label) in enumerate(zip(outcomes, labels, strict=True))]
    marks = list(dict.fromkeys(mark for outcome in outcomes for mark in limit_marks(outcome)))
    return Chart(title or tr("Cumulative curve"), TIME_AXIS, tr("Runs finished, %"), curves, marks, y_range=(0, 104))


def egress_curves(outcome: Outcome) -> Chart:
    """The people who are out against time: the median, the slowest and the quickest over the runs."""
    varies = np.ptp(outcome.rows["people"]) > 0
    curves, people = (
        np.sort(outcome.rows["curve"], axis=0),
        curve_counts(100 if varies else outcome.people).astype(float),
    )
    quickest, median, slowest = curves[[0, len(curves) // 2, -1]]
    series = [
        Series(tr("median"), median, people),
        Series(tr("slowest"), slowest, people, ink=1),
        Series(tr("quickest"), quickest, people, ink=2),
    ]
    end = 1.05 * float(curves[np.isfinite(curves)].max(initial=1))
    return Chart(
        tr("Egress curves"),
        TIME_AXIS,
        tr("People out, %") if varies else tr("People out"),
        series,
        limit_marks(outcome),
        (0, end),
        (0, 1.05 * people[-1]),
    )


def convergence(outcome: Outcome) -> Chart:
    """The percentile with its bounds, and the mean, against the number of runs so far."""
    counts = np.unique(np.linspace(1, outcome.runs, 40).astype(int))
    firsts = [outcome.times[:count] for count in counts]
    lower, upper = np.array([bounds(times, outcome.percentile, outcome.confidence) for times in firsts]).T
    series = [
        Series(percentile_name(outcome), counts, np.array([percentile(times, outcome.percentile) for times in firsts])),
        Series(tr("its bounds"), counts, lower, "band", upper=upper),
        Series(tr("mean"), counts, np.array([times.mean() for times in firsts]), ink=1),
    ]
    return Chart(tr("Convergence"), tr("Runs so far"), tr("Evacuation time, s"), series)


def timeline(assessment: Assessment, outcomes: Sequence[Outcome]) -> Bars:
    """A bar for each outcome: how the last person to leave spent the time, in the run at the percentile."""
    bars, has_planned = [], any("planned" in outcome.last_parts for outcome in outcomes)
    for outcome in outcomes:
        run, name = outcome.run_at(outcome.percentile), outcome_name(assessment, outcome)
        limit = outcome.criteria.usable_time if outcome.criteria else None
        if outcome.design_time is None:
            bars.append(Bar(name, (), limit, tr("people are left inside")))
        else:
            detected, warned, started, walking, queueing, planned = (
                float(outcome.rows[f"last_{part}"][run]) if f"last_{part}" in outcome.rows else 0.0
                for part in ("detected", "warned", "waiting", "walking", "queueing", "planned")
            )
            parts = (detected, warned - detected, started - warned, walking, queueing, *[planned] * has_planned)
            bars.append(Bar(name, parts, limit))
    legend = [tr("detection"), tr("alarm"), tr("pre-movement"), tr("walking"), tr("queueing")]
    legend += [tr("lifts, help and stops")] * has_planned
    net = any(o.criteria and o.criteria.usable_time != o.time_limit for o in outcomes)
    return Bars(tr("The last person to leave"), TIME_AXIS, legend, bars, tr("ASET, net") if net else tr("ASET"))


def answer_charts(answer: Answer) -> list[Chart]:
    """The evacuation time and the margin (s) against each value that a design question tried."""
    values, times, margins = np.array([(p.value, p.time, p.margin) for p in answer.probes], float).reshape(-1, 3).T
    full = np.array([probe.in_full for probe in answer.probes], bool)
    found = [Mark(Number(answer.value, ",g"), answer.value)] if answer.value else []

    def chart(title: str, y: np.ndarray, marks: list[Mark]) -> Chart:
        series = [Series(tr("tried"), values, y), Series(tr("full ensemble"), values[full], y[full], "points", ink=1)]
        return Chart(title, answer.axis, tr("Seconds"), series, [*found, *marks])

    margin = (
        [chart(tr("Margin"), margins, [Mark(tr("no margin"), 0, "y", limit=True)])]
        if np.isfinite(margins).any()
        else []
    )
    return [chart(tr("Evacuation time at the percentile"), times, []), *margin]


def measurement_chart(measurement: Measurement) -> Chart:
    """The count at a measuring line, or the density (people/m²) in a measuring area, against time."""
    name, label = (
        ("count", tr("People across"))
        if "count" in measurement.series
        else ("density", with_unit(tr("Density"), "people/m²"))
    )
    values = measurement.series[name]
    return Chart(measurement.name, TIME_AXIS, label, [Series("", np.arange(len(values)), values)])
