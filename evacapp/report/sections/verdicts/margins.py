"""The tables that a verdict is argued from: ASET, RSET and margin by place, and the criteria that are not an ASET."""

import math
from collections.abc import Iterator, Sequence
from decimal import ROUND_HALF_UP, Decimal
from typing import NamedTuple

import numpy as np

from evacapp.assessment.verdict import jam_lives, judge_shortfalls
from evacapp.ensemble.simulator import Ending
from evacapp.report.document.blocks import Table
from evacapp.report.sections.behaviour.dose import DOSE_TITLES
from evacapp.report.wording import UNKNOWN, Number, number, outcome_name, percentile_name, seconds, verdict_word
from evacapp.results.assessment import Assessment, Outcome
from evacapp.results.judgement import PlaceMargin, Verdict, run_at_bound, some_runs
from evacapp.results.statistics import fewest_runs
from evacapp.study.schema.criteria import Criteria
from evacapp.text.message import figure, joined, tr, tr_plural

_MOST_ROWS = 14
"""About how many rows the table of margins has before places that do not govern are left out."""
_MOST_DECIMALS = 6


class PrintedSum(NamedTuple):
    """A place's figures (s) as they are printed: `aset` − (`factored` + `required`) is exactly `margin`."""

    aset: float | None
    rset: float | None
    factored: float | None
    required: float
    margin: float | None
    decimals: int


def printed_sum(place: PlaceMargin, criteria: Criteria) -> PrintedSum:
    """Each step is worked from the rounded figures before it, as a checker works it.

    The ASET and the RSET are rounded as they are wherever else they are printed.
    A margin so near 0 that this would give it the wrong sign gets more decimals.
    """
    for decimals in range(1, _MOST_DECIMALS + 1):
        aset, rset = (None if each is None else Decimal(f"{each:.{decimals}f}") for each in (place.aset, place.rset))
        factored = None if rset is None else _rounded(rset * Decimal(f"{criteria.safety_factor:g}"), decimals)
        required = _rounded(criteria.margin, decimals)
        if place.margin is None:
            margin = None
            break
        margin = _rounded(place.margin, decimals) if aset is None or factored is None else aset - factored - required
        if (margin < 0) == (place.margin < 0):
            break
    return PrintedSum(_float(aset), _float(rset), _float(factored), float(required), _float(margin), decimals)


def _rounded(value: float | Decimal, decimals: int) -> Decimal:
    return Decimal(str(value)).quantize(Decimal(1).scaleb(-decimals), ROUND_HALF_UP)


def _float(value: Decimal | None) -> float | None:
    return None if value is None else float(value) + 0.0  # Adding 0 drops the sign of −0.


def margin_text(outcome: Outcome, *, unit: str = "s") -> str:
    """An outcome's minimum margin, to the digit as the table of margins has it."""
    shown = printed_sum(outcome.margins[0], outcome.criteria or Criteria())
    return number(shown.margin, shown.decimals, signed=True, unit=unit)


def sum_words(outcome: Outcome) -> str:
    """The ASET and the RSET that an outcome's minimum margin is worked from, as a sentence. Empty if not recorded."""
    criteria = outcome.criteria or Criteria()
    shown = printed_sum(outcome.margins[0], criteria)
    if shown.aset is None or shown.factored is None:
        return ""
    aset, rset, needed = (
        number(each, shown.decimals, unit="s") for each in (shown.aset, shown.rset, shown.factored + shown.required)
    )
    if criteria.safety_factor == 1 and not criteria.margin:
        return tr("The ASET is {aset} and the RSET {rset}.", aset=aset, rset=rset)
    return tr(
        "The ASET is {aset} and the RSET {rset}, or {needed} with any safety factor and required margin.",
        aset=aset,
        rset=rset,
        needed=needed,
    )


def place_name(place: PlaceMargin) -> str:
    """A place as it heads a row, with what sets its ASET unless a stated limit does."""
    name = place.name if place.floor is None else tr("{room}, {floor}", room=place.name, floor=place.floor)
    words = {
        "building": tr("whole building"),
        "floor": tr("floor “{name}”", name=name),
        "room": tr("room “{name}”, {floor}", name=place.name, floor=place.floor),
        "stair": tr("stair “{name}”", name=name),
        "point": tr("control point “{name}”", name=name),
        "fire": tr("{place} (fire: {cause})", place=name, cause=place.cause),
        "data": tr("{place} (the fire's data end)", place=name),
    }.get(place.kind, tr("a place that was not recorded"))
    return tr("all places together, worst at: {place}", place=words) if place.together else words


class SumLayout(NamedTuple):
    """The columns from the ASET to the margin. Those of a safety factor or a required margin stand only where used."""

    has_factor: bool
    has_required: bool

    @classmethod
    def of(cls, stated: Sequence[Criteria | None]) -> "SumLayout":
        """For a table whose rows are held to some criteria."""
        criteria = list(filter(None, stated))
        return cls(any(each.safety_factor != 1 for each in criteria), any(each.margin for each in criteria))

    def titles(self) -> list[str]:
        """The columns' titles."""
        return [
            tr("ASET, s"),
            tr("RSET, s"),
            *[tr("Safety factor"), tr("RSET × factor, s")] * self.has_factor,
            *[tr("Required margin, s")] * self.has_required,
            tr("Margin, s"),
        ]

    def cells(self, place: PlaceMargin, criteria: Criteria) -> list[str]:
        """A place's row."""
        shown = printed_sum(place, criteria)
        return [
            number(shown.aset, shown.decimals),
            number(shown.rset, shown.decimals),
            *[Number(criteria.safety_factor, "g"), number(shown.factored, shown.decimals)] * self.has_factor,
            *[number(shown.required, shown.decimals)] * self.has_required,
            number(shown.margin, shown.decimals, signed=True),
        ]

    def formula(self) -> str:
        """How the columns add up, as a sentence."""
        return {
            (False, False): tr("Margin = ASET − RSET."),
            (True, False): tr("Margin = ASET − RSET × factor."),
            (False, True): tr("Margin = ASET − (RSET + required margin)."),
            (True, True): tr("Margin = ASET − (RSET × factor + required margin)."),
        }[self]


def sum_columns(outcomes: Sequence[Outcome]) -> list[str]:
    """The titles from the ASET to the margin, in a table of some outcomes."""
    return _layout(outcomes).titles()


def sum_cells(place: PlaceMargin, outcome: Outcome, outcomes: Sequence[Outcome]) -> list[str]:
    """The cells of a place in an outcome, under the `sum_columns` of some outcomes."""
    aset, *rest = _layout(outcomes).cells(place, outcome.criteria or Criteria())
    is_by_others = place.kind == "building" and place.aset is None and outcome.criteria is not None
    return [outcome.allowed_by if is_by_others else aset, *rest]


def _layout(outcomes: Sequence[Outcome]) -> SumLayout:
    return SumLayout.of([outcome.criteria for outcome in outcomes])


def margins_table(assessment: Assessment, outcomes: Sequence[Outcome], title: str) -> Table:
    """For each of some outcomes, its governing place with the verdict, and then the other places."""
    most = max(_MOST_ROWS // len(outcomes) - 1, 1)
    rows, shown = [], []
    for outcome in outcomes:
        own = [each for rank, each in enumerate(outcome.margins) if rank < most or each.kind in ("building", "fire")]
        verdict = verdict_word(outcome.verdict, screening=bool(outcome.screening))
        for rank, place in enumerate(own):
            name, word = ("", "") if rank else (outcome_name(assessment, outcome), verdict)
            rows.append((name, place_name(place), *sum_cells(place, outcome, outcomes), word))
        shown += own
    header = (tr("Scenario"), tr("Place"), *sum_columns(outcomes), tr("Verdict"))
    return Table(title, header, rows, "ll" + "r" * (len(header) - 3) + "l", joined(_notes(outcomes, shown)))


def _notes(outcomes: Sequence[Outcome], shown: list[PlaceMargin]) -> Iterator[str]:
    if any(place.margin is not None for place in shown):
        yield _layout(outcomes).formula()
    yield basis_words(outcomes)
    kinds = {place.kind for place in shown}
    if "fire" in kinds:
        yield tr("A fire's row is for the spot where it leaves the least time, and when the last person leaves that.")
    if "data" in kinds:
        yield tr("Where the fire's data end while a place is still tenable, their end stands for its ASET.")
    if any(place.together for place in shown):
        yield tr(
            "The verdict takes each run's worst place, which differs from run to run, so its margin is less than any "
            "one place's. The row for all places together is the run at that bound."
        )
    if any(outcome.places is None and "allowed" in outcome.maps.values for outcome in outcomes):
        yield tr("These results were stored without the ASET and RSET of single places.")
    if any(outcome.verdict == "inconclusive" and (outcome.judgement.margin or 0) < 0 for outcome in outcomes):
        yield tr("A negative margin is inconclusive while the lower bound is within the ASET.")
    if any(outcome.verdict and outcome.judgement.margin is None for outcome in outcomes):
        yield tr("No margin is given where the runs do not establish one.")
    if hidden := sum(len(outcome.margins) for outcome in outcomes) - len(shown):
        yield tr_plural(
            "{count:,} row with more time to spare is left out.",
            "{count:,} rows with more time to spare are left out.",
            hidden,
        )


def basis_words(outcomes: Sequence[Outcome]) -> str:
    """Which of an ensemble's runs an RSET is taken from."""
    few = [outcome.runs < fewest_runs(outcome.percentile, outcome.confidence) for outcome in outcomes]
    if all(few):
        return tr("The runs are too few for a confidence bound, so each RSET is that of the worst run.")
    if len({outcome.percentile for outcome in outcomes}) == 1:
        bound = tr(
            "Each RSET is the upper confidence bound of the {percentile} of the runs.",
            percentile=percentile_name(outcomes[0]),
        )
    else:
        bound = tr("Each RSET is the upper confidence bound of its scenario's percentile of the runs.")
    return joined([bound, tr("Where the runs are too few for that, it is the worst run's.") if any(few) else ""])


def other_criteria_table(assessment: Assessment, outcomes: Sequence[Outcome]) -> Table:
    """The limits on queues and doses, and whatever else decides a verdict however great the margin."""
    rows = [
        (outcome_name(assessment, outcome), *cells, verdict_word(verdict, screening=bool(outcome.screening)))
        for outcome in outcomes
        for *cells, verdict in (*_failures(outcome), *_queues(outcome), *_doses(outcome))
    ]
    header = (tr("Scenario"), tr("Criterion"), tr("Limit"), tr("Result"), tr("Verdict"))
    has_bounds = any(each.criteria and (each.criteria.queue_limit or each.criteria.dose_limits) for each in outcomes)
    note = tr("Queues and doses are the worst in each run, at the same bound as the RSET.") if has_bounds else ""
    return Table(tr("Other criteria"), header, rows, "llrrl", note)


_Criterion = tuple[str, str, str, Verdict | None]


def _failures(outcome: Outcome) -> Iterator[_Criterion]:
    rows = outcome.rows
    is_hopeless = np.isin(rows["ending"], (Ending.TRAPPED, Ending.UNAIDED)).any()
    counts: list[tuple[str, np.ndarray, Verdict | None]] = [
        (tr("People left inside"), rows["left"], "not met" if is_hopeless else outcome.verdict),
        (tr("People for whom a refuge has no room"), rows.get("overflow", np.zeros(0)), "not met"),
    ]
    for title, people, verdict in counts:
        if runs := int(np.count_nonzero(people)):
            found = tr("up to {most:,}, in {runs}", most=int(people.max()), runs=some_runs(runs, outcome.runs))
            yield title, Number(0), found, verdict
    if runs := int(rows["unknown"].sum()):
        title = tr("Somebody is where the fire's conditions are unknown")
        yield title, UNKNOWN, tr("in {runs}", runs=some_runs(runs, outcome.runs)), "inconclusive"


def _queues(outcome: Outcome) -> Iterator[_Criterion]:
    criteria, rows = outcome.criteria, outcome.rows
    if criteria is None or criteria.queue_limit is None:
        return
    waits = {tr("Longest time queueing"): rows["longest_queue"]}
    if criteria.jam_limit and "longest_jam" in rows:
        waits[tr("Longest life of a jam")] = jam_lives(rows)
    for title, times in waits.items():
        verdict = judge_shortfalls(
            times - criteria.queue_limit, share=outcome.percentile, confidence=outcome.confidence
        )
        if verdict == "met" and outcome.unfinished_runs:
            verdict = "inconclusive"
        found = times[run_at_bound(times, outcome.percentile, outcome.confidence)]
        yield title, figure(criteria.queue_limit, ",g s"), seconds(math.ceil(10 * found) / 10), verdict


def _doses(outcome: Outcome) -> Iterator[_Criterion]:
    for dose in outcome.doses:
        if dose.limit:
            found = number(dose.worst[run_at_bound(dose.worst, outcome.percentile, outcome.confidence)], 3)
            found = tr("at least {dose}", dose=found) if dose.unknown.any() else found
            yield DOSE_TITLES[dose.key], Number(dose.limit, "g"), found, dose.verdict
