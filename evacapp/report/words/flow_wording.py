"""What a reader is told of the flows' scatter, and of the time without it that a hand calculation is set beside."""

from collections.abc import Sequence

from evacapp.building import Building
from evacapp.report.wording import outcome_name, seconds
from evacapp.results.assessment import Assessment, Outcome
from evacapp.text.message import joined, tr
from evacapp.text.wording import listed

NO_SCATTER = tr(
    "With no flow scatter, the spread leaves out how much the flow at doors and stairs differs from one crowd to the "
    "next. Where a queue governs, real times vary far more."
)


def states_a_flow(building: Building) -> bool:
    """Whether any door, exit, refuge or stair has a `max_flow`."""
    doors = [door for floor in building.floors for door in (*floor.doors, *floor.exits, *floor.refuges)]
    doors += [landing.door for stair in building.stairs for landing in stair.landings]
    return any(each.max_flow for each in doors) or any(stair.max_flow for stair in building.stairs)


def has_handbook_flows(assessment: Assessment, outcomes: Sequence[Outcome]) -> bool:
    """Whether every median flow in some outcomes is the SFPE Handbook's, and none is the study's own."""
    return all(
        assessment.study_of(outcome).simulation.flow == "design" and not states_a_flow(outcome.building)
        for outcome in outcomes
    )


def steady_words(assessment: Assessment, outcomes: Sequence[Outcome]) -> str:
    """A sentence with the mean time without scatter of those outcomes that have one. Empty if none has."""
    known = [outcome for outcome in outcomes if outcome.steady_time is not None]
    if not known:
        return ""
    if len(outcomes) == 1:
        time = seconds(known[0].steady_time)
    else:
        time = joined(
            (
                tr("{time:,.1f s} in “{name}”", time=each.steady_time, name=outcome_name(assessment, each))
                for each in known
            ),
            "; ",
        )
    if has_handbook_flows(assessment, known):
        return tr("At the handbook's flows, with no scatter, the mean time is {time}.", time=time)
    return tr("At the study's own flows, with no scatter, the mean time is {time}.", time=time)


def no_scatter_words(assessment: Assessment) -> str:
    """What the spread leaves out, with the outcomes' names unless it holds of all. Empty if all have scatter."""
    steady = [outcome_name(assessment, outcome) for outcome in assessment.outcomes if not outcome.flow_scatter]
    if len(steady) == len(assessment.outcomes):
        return NO_SCATTER
    return joined([listed(steady, most=3), NO_SCATTER], ": ") if steady else ""
