"""The verdict on an ensemble. It covers chance alone, and not the error of the model or of the inputs."""

import functools

import numpy as np

from evacapp.assessment.dose_limits import dose_excesses, unknown_doses
from evacapp.ensemble.simulator import Ending
from evacapp.results.judgement import Judgement, Verdict, some_runs, worst
from evacapp.results.statistics import bounds, chance, fewest_runs, finite_or_none, runs_to_decide
from evacapp.study.schema.criteria import Criteria
from evacapp.text.advice import advised
from evacapp.text.message import tr, tr_noop, tr_plural


def judge_shortfalls(shortfalls: np.ndarray, *, share: float, confidence: float) -> Verdict:
    """The verdict on the seconds by which each run misses a limit, at a percentile and a confidence (%)."""
    lower, upper = bounds(shortfalls, share, confidence)
    return "met" if upper <= 0 else "not met" if lower > 0 else "inconclusive"


def judge(
    rows: dict[str, np.ndarray], criteria: Criteria | None, *, confidence: float, rough: bool = False
) -> Judgement:
    """The verdict on an ensemble's `rows`, with its reason.

    Somebody who is cut off makes it "not met" even with no criteria, since no ASET would be enough.

    A `rough` judgement only steers a search, so it needs no more runs than its bounds do.
    """
    ending, runs = rows["ending"], len(rows["ending"])
    shortfalls = np.where(np.isin(ending, (Ending.TRAPPED, Ending.JAMMED, Ending.UNAIDED)), np.inf, rows["shortfall"])
    exceeding = chance(int(np.sum(shortfalls > 0)), runs, confidence)
    if trapped := int(np.sum(ending == Ending.TRAPPED)):
        most = int(rows["left"][ending == Ending.TRAPPED].max())
        reason = tr_plural(
            "{count} person is cut off from every exit, in {runs}.",
            "Up to {count:,} people are cut off from every exit, in {runs}.",
            most,
            runs=some_runs(trapped, runs),
        )
        return Judgement("not met", reason, None, exceeding)
    if unaided := int(np.count_nonzero(left := rows.get("team_unaided", np.zeros((runs, 1))).sum(axis=1))):
        reason = tr_plural(
            "{count} person who needs help gets none, in {runs}.",
            "Up to {count:,} people who need help get none, in {runs}.",
            int(left.max()),
            runs=some_runs(unaided, runs),
        )
        return Judgement("not met", reason, None, exceeding)
    if overfull := int(np.count_nonzero(rows["overflow"])):
        most = int(rows["overflow"].max())
        reason = tr(
            "A refuge has no room for up to {most:,} of those who turn to it, in {runs}.",
            most=most,
            runs=some_runs(overfull, runs),
        )
        return Judgement("not met", reason, None, exceeding)
    if criteria is None:
        return Judgement(None, tr("No ASET was given, so there is no verdict."))
    if np.isneginf(shortfalls).all() and (ending == Ending.ALL_OUT).all() and criteria.queue_limit is None:
        return Judgement(None, tr("Nobody is ever in a place that has an ASET, so there is no verdict."))
    share = criteria.percentile
    tests = {tr("the ASET"): shortfalls}
    if criteria.queue_limit is not None:
        tests[tr("the {queue_limit:g s} allowed for queueing", queue_limit=criteria.queue_limit)] = (
            rows["longest_queue"] - criteria.queue_limit
        )
    if criteria.jam_limit is not None:
        lives = jam_lives(rows)
        tests[tr("the {jam_limit:g s} that a jam may last", jam_limit=criteria.jam_limit)] = lives - criteria.jam_limit
    tests |= dose_excesses(rows, criteria)
    verdicts = {limit: judge_shortfalls(values, share=share, confidence=confidence) for limit, values in tests.items()}
    verdict = worst([*verdicts.values()])
    limit = functools.reduce(
        lambda first, second: tr("{first} and {second}", first=first, second=second),
        [limit for limit in tests if verdicts[limit] == verdict],
    )
    terms = {"percentile": percentile_name(share), "limit": limit, "confidence": criteria.confidence}
    margin = finite_or_none(-bounds(np.where(rows["left"] > 0, np.inf, shortfalls), share, confidence)[1])
    if verdict == "not met":
        reason = tr("The {percentile} is beyond {limit}, with {confidence:g} % confidence.", **terms)
        return Judgement(verdict, reason, margin, exceeding)
    if unfinished := int(np.sum(ending != Ending.ALL_OUT)):
        reason = tr(
            "People were still inside when {runs} jammed or reached the time cap.", runs=some_runs(unfinished, runs)
        )
        return Judgement("inconclusive", reason, None, exceeding)
    if unknown_dose := unknown_doses(rows, criteria):
        return Judgement("inconclusive", unknown_dose, None, exceeding)
    if unknown := int(rows["unknown"].sum()):
        reason = tr(
            "In {runs} people are where the fire's conditions are unknown, with no other limit.",
            runs=some_runs(unknown, runs),
        )
        return Judgement("inconclusive", reason, None, exceeding)
    least = 0 if rough else criteria.least_runs
    if runs < least and (verdict == "met" or least >= fewest_runs(share, confidence) > runs):
        reason = tr_plural(
            "The acceptance rule needs at least {count:,} run.",
            "The acceptance rule needs at least {count:,} runs.",
            least,
        )
        return Judgement("inconclusive", reason, margin, exceeding, least)
    if verdict == "met":
        reason = tr("The {percentile} is within {limit}, with {confidence:g} % confidence.", **terms)
        return Judgement(verdict, reason, margin, exceeding)
    open_test = next(values for name, values in tests.items() if verdicts[name] == verdict)
    needed = runs_to_decide(int(np.sum(open_test > 0)), runs, share, confidence)
    if runs < fewest_runs(share, confidence):
        reason = tr(
            "A bound on the {percentile} with {confidence:g} % confidence needs at least {runs:,} runs.",
            runs=fewest_runs(share, confidence),
            **terms,
        )
    else:
        remedy = (
            tr("About {needed:,} runs may decide it.", needed=needed)
            if needed
            else tr("More runs are unlikely to decide it.")
        )
        reason = advised(tr("The {percentile} is too near {limit} to tell.", **terms), remedy)
    return Judgement(verdict, reason, margin, exceeding, needed)


def jam_lives(rows: dict[str, np.ndarray]) -> np.ndarray:
    """The life (s) of each run's longest jam: as simulated or by the order's formula, whichever is the longer."""
    return np.asarray(np.maximum(rows["longest_jam"], rows["jam_by_order"]))


def percentile_name(share: float) -> str:
    """Such as "95th percentile"."""
    names = {
        "1": tr_noop("{share:g}st percentile"),
        "2": tr_noop("{share:g}nd percentile"),
        "3": tr_noop("{share:g}rd percentile"),
    }
    template = names.get(f"{share:g}"[-1], tr_noop("{share:g}th percentile"))
    return tr(template, share=share)
