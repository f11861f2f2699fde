"""The method, in a page for an approving officer, and in detail for an appendix."""

from collections.abc import Iterator

from evacapp.grid.capacity import CLIMBING, FLOWS, TIRING
from evacapp.grid.subcells import CELL
from evacapp.report.document.blocks import Block, Heading, Items, Text
from evacapp.report.document.translation import kept_in_si
from evacapp.report.sections.basis.limits import limits_that_apply
from evacapp.report.sections.basis.verification import in_short, staleness, trust_words
from evacapp.report.words import limits_of_use as limits
from evacapp.report.words.flow_wording import no_scatter_words, states_a_flow
from evacapp.results.assessment import Assessment
from evacapp.results.verification_record import shipped
from evacapp.study.schema.simulation import USUAL_SCATTER
from evacapp.study.schema.study import Study
from evacapp.text.citation import cite
from evacapp.text.message import figure, joined, tr

_TIMES = tr(
    "Each person is simulated from ignition: detection, alarm and pre-movement, and then travel to a place of safety. "
    "Their sum is the RSET."
)
_MODELS = {
    "sigma": tr(
        "People move by an engineering form of {model}, a cellular automaton in which each has their own speed and is "
        "slowed by the crowd ahead.",
        model=cite("vitova", tr("SIgMA.CA")),
    ),
    "sigma-paper": tr(
        "{model} is run as published, with no limit on a door's flow.", model=cite("vitova", tr("SIgMA.CA"))
    ),
    "continuum": tr(
        "In {model} people follow a field of least effort over the whole building.",
        model=cite("treuille", tr("Continuum Crowds")),
    ),
    "social-force": tr(
        "In the {model} people are discs, drawn to the exit and repelled by each other and by walls.",
        model=cite("helbing", tr("social-force model")),
    ),
}
_MODELS_IN_DETAIL = {
    "sigma": tr(
        "In {model} people step between cells of {cell:g m}, drawn towards the exit and away from crowds and walls. In "
        "its engineering form walls take up no floor, and every door, stair and narrowing passes no more than its true "
        "width allows. A queue is served about in the order in which it was joined.",
        model=cite("vitova", tr("SIgMA.CA")),
        cell=CELL,
    ),
    "sigma-paper": tr(
        "As published, SIgMA.CA moves everybody one cell in each step, and a door is a whole number of cells. It "
        "serves to reproduce the dissertation, and not for a verdict."
    ),
    "continuum": tr(
        "Continuum Crowds solves a potential for each group over the whole building, from distance, time and "
        "discomfort, and moves people down it."
    ),
    "social-force": tr(
        "The social-force model works on the true geometry, and draws on {ji} and on {vackova}. In a calm queue people "
        "hold back for those who joined it earlier.",
        ji=cite("ji"),
        vackova=cite("vackova"),
    ),
}
_FLOWS = {
    "design": tr(
        "No door, stair or narrowing passes more than the hydraulic method of the {handbook} allows: "
        "{flow:g people/(m·s)} of effective width on the level, and less on stairs.",
        handbook=cite("sfpe"),
        flow=FLOWS["design"].specific,
    ),
    "theatre": tr(
        "Doors pass {flow:g people/(m·s)} of effective width, as {drills} found in a theatre. The other capacities are "
        "those of the {handbook}.",
        flow=FLOWS["theatre"].specific,
        drills=cite("imanishi"),
        handbook=cite("sfpe"),
    ),
    "measured": tr("Capacities and speeds are fitted to laboratory experiments, and are quicker than design values."),
}
_OWN_FLOWS = tr("A flow that is stated for a door, exit or stair takes the place of what its width gives.")
_RUNS = tr(
    "Each scenario is run many times, with places, speeds and start times drawn afresh. The criterion is met when the "
    "upper confidence bound on the RSET's percentile is within the ASET, and not met when the lower bound is beyond "
    "it; otherwise the result is inconclusive. The bounds cover chance, and not the error of the model or the inputs."
)
_FIRE = tr(
    "In a fire, the ASET of each place is the time at which it first reaches a tenability limit, and the worst margin "
    "over all places counts. Where the fire's data end, conditions are unknown and never count as tenable."
)
_BOUNDARY = tr(
    "Effective widths leave out a boundary layer of {door:g m} on each side of a door or stair, and {corridor:g m} in "
    "a corridor. Agreement with the hydraulic method is built in: it verifies the program, and does not validate it.",
    door=FLOWS["design"].door,
    corridor=FLOWS["design"].corridor,
)
_STATISTICS = tr(
    "The bounds on a percentile are order statistics, and assume nothing about the distribution. In each run the worst "
    "margin is taken, and then the percentile over the runs. A run that leaves anybody inside is never dropped, and "
    "rules out “met”."
)
_STAIRS = tr(
    "A stair is walked along its middle line, landings included, at the speed that its riser and tread give. Where "
    "its shape is not known, its length follows from its rise and its flights."
)
_CLIMBING = tr(
    "Speed and flow up steps are {share:g} of those down them. They fall further between {first:g m} and {last:g m} "
    "climbed, to {least:.2f}. A stepped aisle whose direction is not stated is climbed both ways.",
    share=CLIMBING,
    first=TIRING[0][0],
    last=TIRING[0][1],
    least=CLIMBING * TIRING[1][1],
)
_SLOWING = tr(
    "Smoke slows people by Frantzich and Nilsson's correlation, as the {guide} gives it.", guide=cite("fds-evac")
)
_PURSER = tr("Toxic doses follow Purser's equations, as the {guide} gives them.", guide=cite("fds-evac"))
_HEAD_HEIGHT = tr(
    "A fire model's results are read at head height above the true floor: on rakes, platforms and stairs too."
)
_BEHAVIOURS = {
    limits.SIZES: tr(
        "People pass no door or gap narrower than their own width. A larger footprint, such as a wheelchair's, takes "
        "more of a door's time and of a queue's floor, and slow people take longer over a door."
    ),
    limits.LIFTS: tr(
        "Lifts move and load by Klote's times, from {note}. A free car goes to the first floor in its order at which "
        "people wait, and takes them straight to the discharge floor. People wait on the floor, where its conditions "
        "and limits apply to them.",
        note=cite("nist-1722"),
    ),
    limits.HELPERS: tr(
        "People who need help stay where they are. Their helpers walk to one after another, prepare each, move them to "
        "safety, and walk back against the flow. Somebody who gets no help makes the result “not met”."
    ),
    limits.STOPS: tr(
        "People with an itinerary walk to each of its stops in order, queue if they must, and then leave."
    ),
    limits.BELTS: tr(
        "A running escalator or walkway is one-way, carries people at its own speed, and passes the flows of "
        "{standard} unless its own is stated. A stopped one is walked as a stair or a ramp.",
        standard=cite("en-115"),
    ),
    limits.PARTIES: tr(
        "A party starts with its latest member, walks at its slowest member's speed, and takes one exit."
    ),
}
"""How each topic is simulated."""
_FIRST_RELEASE = tr(
    "The method is described as the program now has it. The earlier release that gave these results differed. People "
    "had no width or footprint, so a wheelchair passed any door as a person on foot does. Queues were not served in "
    "order, and a long climb tired nobody."
)


def method(assessment: Assessment) -> Iterator[Block]:
    """The chapter of the method and its main limits of use."""
    studies = [assessment.study_of(outcome) for outcome in assessment.outcomes]
    flows = dict.fromkeys(_FLOWS[study.simulation.flow] for study in studies if assessment.models != ["sigma-paper"])
    own = _OWN_FLOWS if any(states_a_flow(outcome.building) for outcome in assessment.outcomes) else ""
    scatter = tr("Flows vary from run to run.") if all(each.flow_scatter for each in assessment.outcomes) else ""
    yield Heading(tr("Method and limits of use"))
    yield from [Text(_FIRST_RELEASE)] * assessment.is_of_first_release
    yield Text(joined([_TIMES, *(_MODELS[name] for name in assessment.models), *flows, own, scatter]))
    by_risk = tr("Under MChS order 1140 the verdict follows the individual fire risk instead, as its chapter sets out.")
    has_risk = any(each.fire_risk for each in assessment.outcomes)
    yield Text(joined([_RUNS, by_risk if has_risk else "", no_scatter_words(assessment)]))
    if any(study.fire for study in studies):
        yield Text(_FIRE)
    if words := trust_words(shipped(), assessment.models):
        yield Text(words)
    yield from staleness(shipped(), assessment.stamp)
    yield Heading(tr("Limits of use"), 3)
    yield Items([limit for topic in _topics(assessment) for limit in topic.main])


def in_detail(assessment: Assessment) -> Iterator[Block]:
    """The appendix of the method, its further limits of use and the verification record."""
    studies, topics = [assessment.study_of(outcome) for outcome in assessment.outcomes], _topics(assessment)
    has_layers = assessment.models != ["sigma-paper"] and any(each.simulation.flow != "measured" for each in studies)
    paragraphs = [
        _FIRST_RELEASE if assessment.is_of_first_release else "",
        *(_MODELS_IN_DETAIL[name] for name in assessment.models),
        _BOUNDARY if has_layers else "",
        _heights(assessment),
        *(_BEHAVIOURS.get(topic, "") for topic in topics),
        _scatter(assessment),
        _STATISTICS,
        _fire(studies),
    ]
    yield from (Heading(tr("The method in detail"), appendix=True), Heading(tr("How people are simulated"), 2))
    yield from map(Text, filter(None, paragraphs))
    yield from (Heading(tr("Further limits of use"), 2), Items([limit for topic in topics for limit in topic.further]))
    yield Heading(tr("Verification record"), 2)
    yield from kept_in_si(list(in_short(shipped(), assessment.models, assessment.stamp)))


def _topics(assessment: Assessment) -> list[limits.Limits]:
    lacking = [limits.SIZES] * assessment.is_of_first_release
    return [topic for topic in limits_that_apply(assessment) if topic not in lacking]


def _heights(assessment: Assessment) -> str:
    """How stairs and steps are walked, if there are any."""
    buildings = [outcome.building for outcome in assessment.outcomes]
    stairs = any(building.stairs for building in buildings)
    slopes = any(floor.slopes for building in buildings for floor in building.floors)
    return joined([_STAIRS if stairs else "", _CLIMBING if stairs or slopes else ""])


def _fire(studies: list[Study]) -> str:
    fires = [study.fire for study in studies if study.fire]
    holds = {
        _HEAD_HEIGHT: any(fire.fds for fire in fires),
        _SLOWING: any(fire.slows for fire in fires),
        tr("Smoke turns back only those who are stated to avoid it."): fires,
        _PURSER: any(fire.dose_method == "purser" for fire in fires),
    }
    return joined(sentence for sentence, is_true in holds.items() if is_true)


def _scatter(assessment: Assessment) -> str:
    """What the flow scatter is and what it rests on, if there is any."""
    if not (scatters := sorted({outcome.flow_scatter for outcome in assessment.outcomes} - {0})):
        return ""
    return tr(
        "Flows differ from one crowd to the next. Each run draws one log-normal factor, with a median of 1, for the "
        "capacity of all doors and stairs, and keeps it in every scenario. The standard deviation of its logarithm, "
        "the flow scatter, is {scatter} here. Each person's gap at a passage is drawn too. The usual scatter of "
        "{usual:g} is a judgement that rests on the door flows that {offices} found in an office and a library, and "
        "{theatre} in a theatre. It makes the 95th percentile of a queue's time 1.28 times the median.",
        scatter=joined(map(figure, scatters), ", "),
        usual=USUAL_SCATTER,
        offices=cite("hostikka"),
        theatre=cite("imanishi"),
    )
