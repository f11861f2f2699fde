"""How the figures were got, how far they can be trusted, and who answers for them."""

from collections.abc import Iterator

from evacapp.grid.capacity import CLIMBING, TIRING
from evacapp.report.document.blocks import Block, Heading, Items, Signatures, Table, Text
from evacapp.report.document.translation import kept_in_si
from evacapp.report.flow_wording import no_scatter_words, states_a_flow
from evacapp.report.sections.behaviour.method import behaviour_texts
from evacapp.report.sections.verification import in_short
from evacapp.report.wording import program_name
from evacapp.results.assessment import Assessment
from evacapp.results.verification_record import shipped
from evacapp.study.schema.simulation import USUAL_SCATTER
from evacapp.text.message import figure, joined, tr

_MODELS = {
    "sigma": tr(
        "SIgMA.CA (Vitova 2017) is a stochastic cellular automaton: people step between 0.4 m cells, drawn towards "
        "the exit and away from crowds and walls. In the engineering form used here, each person has their own speed "
        "and start time and is slowed by the density ahead. Walls take up no floor, and every door, stair and "
        "narrowing passes no more than its true width allows, or the flow stated for it. A queue is served about in "
        "the order in which it was joined."
    ),
    "sigma-paper": tr(
        "sigma-paper is SIgMA.CA exactly as Vitova (2017) published it. Everybody moves one cell in each step, and a "
        "door is a whole number of cells. It holds no door to its capacity, so it serves to reproduce the dissertation "
        "and not for a verdict."
    ),
    "continuum": tr(
        "Continuum Crowds (Treuille, Cooper and Popović 2006) solves a potential for each group over the whole "
        "building, from distance, time and discomfort, and moves people down it. Everybody thus knows the building and "
        "its queues, and there are no stop-and-go waves."
    ),
    "social-force": tr(
        "The social-force model (Helbing, Farkas and Vicsek 2000; Ji, He and Wang 2015; Vacková 2021) moves people "
        "as discs on the true geometry, under a pull towards the exit and pushes from other people and from walls. "
        "In a calm queue they hold back for those who joined it earlier."
    ),
}
_FLOWS = {
    "design": tr(
        "Capacities are those of the SFPE Handbook's hydraulic method: 1.3 people a second for each metre of effective "
        "width on the level, less on stairs, with a boundary layer of 0.15 m on each side of a door or stair and 0.2 m "
        "in a corridor. Agreement with that method is therefore built in: it verifies the program, and does not "
        "validate it."
    ),
    "theatre": tr(
        "Capacities are the SFPE Handbook's, but with 0.96 people a second for each metre of effective width."
    ),
    "measured": tr("Capacities and speeds are fitted to laboratory experiments, and are quicker than design values."),
}
_OWN_FLOWS = tr("A flow that is stated for a door, exit or stair takes the place of what its width gives.")
_SIZES = tr(
    "People pass no door or gap narrower than their profile's width. A larger footprint, such as a wheelchair's, takes "
    "more of a door's time and of a queue's floor, and slow people take longer over a door."
)
_STAIRS = tr(
    "A stair is walked along its middle line, landings included, at the speed that its riser and tread give. Nobody "
    "cuts its corners. Where the study gives a stair no shape, its length follows from its rise and its flights."
)
_CLIMBING = tr(
    "Speed and flow up steps are {share:g} of those down them. They fall further between {first:g m} and {last:g m} "
    "climbed, to {least:.2f}. A stepped aisle whose direction is not stated is climbed both ways.",
    share=CLIMBING,
    first=TIRING[0][0],
    last=TIRING[0][1],
    least=CLIMBING * TIRING[1][1],
)
_HEAD_HEIGHT = tr(
    "A fire model's results are read at head height above the true floor: on rakes, platforms and stairs too."
)
_STATISTICS = tr(
    "Each scenario is run many times, with places, speeds and start times drawn afresh. The bounds on the percentile "
    "are order statistics, and assume nothing about the distribution. The criterion is met when the upper bound is "
    "within the ASET, and not met when the lower bound is beyond it; otherwise the result is inconclusive. A "
    "run that leaves anybody inside is never dropped, and rules out “met”. The bounds cover chance alone, and not the "
    "error of the model or of the inputs."
)
_FIRE = tr(
    "Each place is allowed the time until its conditions first reach a tenability limit. In each run the worst margin "
    "over all places is taken, and then the percentile over the runs. Outside the fire model, and after its end, "
    "conditions are unknown and never count as clear. Smoke slows people by Frantzich and Nilsson's correlation. It "
    "turns back only those who are stated to avoid it."
)
LIMITS = (
    tr("The result is no better than its inputs. The pre-movement time often outweighs the travel time."),
    tr(
        "“Criterion met” speaks of this report's criterion alone. It does not say that the building complies with "
        "a code."
    ),
    tr(
        "People walk towards a way out and keep going, unless the table of people says otherwise. Nobody searches, "
        "falls or is crushed."
    ),
    tr(
        "What a wheelchair or a slow person costs at a door and in a queue is estimated from footprint and speed. The "
        "room that a wheelchair needs to turn is not checked."
    ),
    tr("Drills in theatres found 0.96 people a second for each metre of door, which is less than the handbook's flow."),
    tr(
        "Queues are calm and keep their order; pushing is not modelled. The share that each stream gets at a merge is "
        "approximate, so the time to clear one room is less sure than the total."
    ),
    tr(
        "The grid holds at most 6.25 people/m². Its queue at a narrow gate stands at about 4 people/m² where a real "
        "one stood at 7, so do not judge crowd pressure by these densities."
    ),
    tr("People who choose the quickest way out know every queue in the building, which favours a short time."),
    tr("The standards that presets cite are known at second hand or from memory. Check them against your edition."),
)


def method(assessment: Assessment) -> Iterator[Block]:
    """The chapter of the method, its limits of use and the verification record in short."""
    flows = dict.fromkeys(assessment.study_of(outcome).simulation.flow for outcome in assessment.outcomes)
    yield Heading(tr("Method and limits of use"), room=300)
    yield Heading(tr("Method"), 2)
    yield from (Text(_MODELS[name]) for name in assessment.models)
    yield from (Text(_FLOWS[flow]) for flow in flows)
    if any(states_a_flow(outcome.building) for outcome in assessment.outcomes):
        yield Text(_OWN_FLOWS)
    yield from map(Text, _heights(assessment))
    behaviours = behaviour_texts(assessment)
    yield from (Text(how) for how, _ in behaviours)
    yield from (Text(_SIZES), *map(Text, _scatter(assessment)), Text(_STATISTICS))
    if any(fires := [assessment.study_of(outcome).fire for outcome in assessment.outcomes]):
        yield Text(joined([_FIRE, _HEAD_HEIGHT if any(fire and fire.fds for fire in fires) else ""]))
    yield from (Heading(tr("Limits of use"), 2), Items([*LIMITS, *(limit for _, limit in behaviours)]))
    yield from (
        Heading(tr("Verification record"), 2),
        *kept_in_si(list(in_short(shipped(), assessment.models, assessment.stamp))),
    )


def _heights(assessment: Assessment) -> Iterator[str]:
    """How stairs and steps are walked, if there are any."""
    buildings = [outcome.building for outcome in assessment.outcomes]
    stairs = any(building.stairs for building in buildings)
    if stairs or any(floor.slopes for building in buildings for floor in building.floors):
        yield joined([_STAIRS if stairs else "", _CLIMBING])


def _scatter(assessment: Assessment) -> Iterator[str]:
    """What the flow scatter is and what it rests on, or else what is left out without it."""
    if scatters := sorted({outcome.flow_scatter for outcome in assessment.outcomes} - {0}):
        yield tr(
            "Flows differ from one crowd to the next. Each run draws one lognormal factor, with a median of 1, for the "
            "capacity of all doors and stairs, and keeps it in every scenario. The standard deviation of its "
            "logarithm, the flow scatter σ, is {scatter} here. Each person's gap at a passage is drawn too. The "
            "default σ of {usual:g} is a judgement that rests on few drills: door flows in an office and a library "
            "(Hostikka and others 2007) and in a theatre (Imanishi and Sano 2019), and none on stairs. It makes the "
            "95th percentile of a queue's time 1.28 times the median.",
            scatter=joined(map(figure, scatters), ", "),
            usual=USUAL_SCATTER,
        )
    if left_out := no_scatter_words(assessment):
        yield left_out


def ending(assessment: Assessment) -> Iterator[Block]:
    """The last chapter: what the report was made from, the conclusions and the signatures."""
    stated = assessment.study.report
    yield Heading(tr("Record and signatures"), room=360)
    rows = [
        (tr("Program"), program_name(assessment.version)),
        (tr("Calculated"), assessment.created.replace("T", " ")),
        (tr("Seed"), str(assessment.study.simulation.seed)),
        (tr("SHA-256 of all inputs"), assessment.inputs),
        *((tr("SHA-256 of {file}", file=name), digest) for name, digest in assessment.files.items()),
    ]
    yield Table(tr("What this report was made from"), (), rows)
    if stated.attach_drawings:
        carried = tr(
            "This PDF carries the study, the drawings, the building and any fire as simulated, and each run's time."
        )
    else:
        carried = tr("This PDF carries the study, the building and any fire as simulated, and each run's time.")
    use = tr("The command evacapp reproduce runs it again from this file alone, and says whether the figures agree.")
    yield Text(joined([carried, use]))
    if stated.conclusions:
        yield from (Heading(tr("Conclusions"), 3), Text(stated.conclusions))
    yield Signatures([(tr("Prepared by"), stated.author), (tr("Checked by"), stated.checker), (tr("Accepted by"), "")])
