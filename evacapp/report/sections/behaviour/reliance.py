"""For the conclusions: how far the results rest on lifts and on staff."""

from collections.abc import Iterator, Sequence

from evacapp.report.wording import verdict_word
from evacapp.results.assessment import Assessment, Outcome
from evacapp.results.judgement import in_quotes
from evacapp.text.message import tr


def lift_conclusions(assessment: Assessment, worst_first: Sequence[Outcome]) -> Iterator[str]:
    """Where people ride, what that assumes, and the worst scenario that loses a bank or a car."""
    stated = {table.name: table.cars for table in assessment.study.lifts}
    losses = [
        (outcome, lost)
        for outcome in worst_first
        if (lost := [use.name for use in outcome.errands.lifts if use.closed or use.cars < stated.get(use.name, 0)])
    ]
    ridden = [(outcome, use) for outcome in assessment.outcomes for use in outcome.errands.lifts if use.people]
    if ridden:
        yield tr(
            "People leave by lift in {scenarios}, and wait for up to {time:,.0f s}. That rests on the lifts keeping "
            "their power, and on their cars and shafts staying free of smoke.",
            scenarios=in_quotes(outcome.name for outcome, _ in ridden),
            time=max(use.longest_wait or 0.0 for _, use in ridden),
        )
    if losses:
        outcome, lost = losses[0]
        yield tr(
            "The worst scenario that loses a lift is “{name}”, in which some or all of the cars of {lifts} are out.",
            name=outcome.name,
            lifts=in_quotes(lost),
        )
        if outcome.verdict:
            yield tr("Verdict: {verdict}.", verdict=verdict_word(outcome.verdict, screening=bool(outcome.screening)))
    elif ridden:
        yield tr("No scenario loses a lift.")


def staff_conclusions(assessment: Assessment) -> Iterator[str]:
    """The size of each team that the results assume."""
    sizes: dict[str, list[int]] = {}
    for use in (use for outcome in assessment.outcomes for use in outcome.errands.teams if use.name):
        sizes.setdefault(use.name, []).append(use.staff)
    for team, staff in sizes.items():
        if min(staff) < max(staff):
            yield tr(
                "Those who need help rely on “{team}”, whose number is {fewest:,} to {most:,}, by scenario.",
                team=team,
                fewest=min(staff),
                most=max(staff),
            )
        else:
            yield tr("Those who need help rely on “{team}”, whose number is {count:,}.", team=team, count=staff[0])
    if sizes:
        yield tr("The results hold only with those staff present, and with the preparation times that are assumed.")
