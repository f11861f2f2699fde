"""The method and the limits of use of whichever behaviours an assessment has."""

from evacapp.results.assessment import Assessment
from evacapp.text.message import tr

_LIFTS = (
    tr(
        "Lifts move and load by Klote's times (NIST TN 1722). A free car goes to the first floor in its order at which "
        "people wait, and takes them straight to the discharge floor. People wait on the floor, where its conditions "
        "and limits apply to them."
    ),
    tr(
        "The lifts are verified against Klote's calculation, and not validated against a drill. They never fail during "
        "a run, and nobody takes up a dose in a car. The share who choose them is the engineer's judgement."
    ),
)
_TEAMS = (
    tr(
        "People who need help stay where they are. Their helpers walk to one after another, prepare each, move them to "
        "safety, and walk back against the flow. Somebody who gets no help makes the result “not met”."
    ),
    tr(
        "Assisted escape is verified against hand calculations, and not validated against a drill. The length of a bed "
        "or a stretcher is not checked at corners or on landings. Helpers never tire, and do not turn back from smoke."
    ),
)
_STOPS = (
    tr("People with an itinerary walk to each of its stops in order, queue there if they must, and then leave."),
    tr("A warden's sweep makes nobody start sooner. On the way to a stop, nobody turns back from smoke."),
)
_BELTS = (
    tr(
        "A running escalator or walkway is one-way, carries people at its own speed, and passes the flows of EN 115-1, "
        "annex H, which are from memory. A stopped one is walked as a stair or a ramp."
    ),
    tr(
        "No measured evacuation by escalator has been compared. Nobody falls or hesitates when one stops or starts. "
        "Stairs are climbed more slowly here than NFPA 130 assumes."
    ),
)
_PARTIES = (
    tr("A party starts with its latest member, walks at its slowest member's speed, and takes one exit."),
    tr("The rules by which parties keep together are our own, and are not validated against an experiment."),
)


def behaviour_texts(assessment: Assessment) -> list[tuple[str, str]]:
    """For each behaviour in use, a paragraph of method and a limit of use."""
    outcomes = assessment.outcomes
    uses = {
        _LIFTS: any(each.errands.lifts for each in outcomes),
        _TEAMS: any(each.errands.teams for each in outcomes),
        _STOPS: any(each.errands.stops for each in outcomes),
        _BELTS: any(stair.belt for each in outcomes for stair in each.building.stairs),
        _PARTIES: any(group.party_shares for each in outcomes for group in assessment.study_of(each).groups),
    }
    return [texts for texts, is_used in uses.items() if is_used]
