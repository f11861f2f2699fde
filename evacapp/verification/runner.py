"""Running the test cases, and gathering their record."""

import tempfile
from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from datetime import date
from pathlib import Path

from evacapp.assessment.runner import RunOptions
from evacapp.results.verification_record import (
    SUITES,
    Status,
    VerificationEntry,
    VerificationRecord,
    VerificationResult,
)
from evacapp.runtime.stamp import results_stamp
from evacapp.runtime.version import VERSION
from evacapp.study.schema.simulation import ALL_MODELS
from evacapp.text.message import figure, tr
from evacapp.verification import drills, experiments, papers, phenomena, real_queues
from evacapp.verification.harness import Harness, VerificationTest
from evacapp.verification.standards import conduct, crowds, doses, errands, movement, queues, routing, stations

STANDARDS, PAPER, PHENOMENA, DRILLS, QUEUES = "standards", "dissertation", "phenomena", "drills", "queues"
_LABORATORY = (
    (experiments.bottlenecks, tr("bottlenecks")),
    (experiments.one_way, tr("one way")),
    (experiments.two_way, tr("two way")),
    (experiments.junctions, tr("junctions")),
    (experiments.loops, tr("loops")),
)

TESTS = (
    VerificationTest(movement.corridor, tr("corridor"), STANDARDS, quick=True),
    VerificationTest(movement.stair_speed, tr("stair speed"), STANDARDS, quick=True),
    VerificationTest(movement.door_flow, tr("door flow"), STANDARDS, quick=True),
    VerificationTest(movement.start_times, tr("start times"), STANDARDS, quick=True),
    VerificationTest(movement.corner, tr("corner"), STANDARDS, quick=True),
    VerificationTest(movement.speeds, tr("speeds"), STANDARDS),
    VerificationTest(queues.counterflow, tr("counterflow"), STANDARDS, quick=True),
    VerificationTest(routing.four_and_two_exits, tr("four and two exits"), STANDARDS, quick=True),
    VerificationTest(routing.assigned_exits, tr("assigned exits"), STANDARDS, quick=True),
    VerificationTest(queues.queue_at_stair, tr("queue at stair"), STANDARDS, quick=True),
    VerificationTest(crowds.flow_against_density, tr("flow against density"), STANDARDS),
    VerificationTest(crowds.queue_speeds, tr("queue speeds"), STANDARDS),
    VerificationTest(queues.parameter_study, tr("parameter study"), STANDARDS),
    VerificationTest(routing.exit_choice, tr("exit choice"), STANDARDS),
    VerificationTest(queues.bottlenecks, tr("bottlenecks"), STANDARDS),
    VerificationTest(crowds.crowd_on_stairs, tr("crowd on stairs"), STANDARDS),
    VerificationTest(routing.route_over_floors, tr("route over floors"), STANDARDS, quick=True),
    VerificationTest(crowds.big_corner, tr("big corner"), STANDARDS),
    VerificationTest(crowds.single_file, tr("single file"), STANDARDS),
    VerificationTest(movement.smoke, tr("smoke"), STANDARDS, quick=True),
    VerificationTest(movement.incapacitation, tr("incapacitation"), STANDARDS, quick=True),
    VerificationTest(doses.fds_case, tr("FED and FIC"), STANDARDS, quick=True),
    VerificationTest(doses.along_a_route, tr("dose along a route"), STANDARDS, quick=True),
    VerificationTest(routing.known_and_shut_exits, tr("known and shut exits"), STANDARDS, quick=True),
    VerificationTest(queues.wheelchair, tr("wheelchair"), STANDARDS, quick=True),
    VerificationTest(errands.one_lift, tr("lifts"), STANDARDS, quick=True),
    VerificationTest(errands.lift_bank, tr("a bank of lifts"), STANDARDS),
    VerificationTest(errands.assisted, tr("assisted escape"), STANDARDS),
    VerificationTest(errands.stops_and_arrivals, tr("stops and arrivals"), STANDARDS),
    VerificationTest(conduct.party, tr("party"), STANDARDS),
    VerificationTest(conduct.following, tr("following"), STANDARDS, quick=True),
    VerificationTest(conduct.smoke_in_sight, tr("smoke in sight"), STANDARDS, quick=True),
    VerificationTest(stations.escalator_speed, tr("escalator speed"), STANDARDS, quick=True),
    VerificationTest(stations.capacities, tr("escalators and gates"), STANDARDS),
    VerificationTest(stations.nfpa_130, tr("NFPA 130"), STANDARDS, models=("sigma",)),
    *(
        VerificationTest(run, name, f"experiments-{flow}", flow=flow)
        for flow in ("measured", "design")
        for run, name in _LABORATORY
    ),
    VerificationTest(real_queues.gate, tr("gate"), QUEUES, flow="measured"),
    VerificationTest(real_queues.wide_opening, tr("wide opening"), QUEUES, flow="measured"),
    VerificationTest(real_queues.corridor, tr("queue in a corridor"), QUEUES, flow="measured"),
    VerificationTest(real_queues.side_door, tr("side door"), QUEUES),
    VerificationTest(real_queues.scatter, tr("scatter"), QUEUES, ("sigma",)),
    *(
        VerificationTest(drills.office_drill, tr("office drill"), DRILLS, flow=flow, quick=flow == "design")
        for flow in ("design", "measured")
    ),
    VerificationTest(drills.other_drills, tr("other drills"), DRILLS),
    VerificationTest(papers.rooms, tr("rooms"), PAPER, ("sigma-paper",), quick=True),
    VerificationTest(papers.periodic_corridors, tr("periodic corridors"), PAPER, ("sigma-paper",)),
    VerificationTest(papers.counterflow, tr("counterflow"), PAPER, ("sigma-paper",)),
    VerificationTest(papers.halls, tr("halls"), PAPER, ALL_MODELS),
    VerificationTest(phenomena.lanes, tr("lanes"), PHENOMENA, ("continuum", "social-force")),
    VerificationTest(phenomena.faster_is_slower, tr("faster is slower"), PHENOMENA, ("social-force",)),
    VerificationTest(phenomena.oscillation, tr("oscillation"), PHENOMENA, ("social-force",)),
    VerificationTest(phenomena.circle, tr("circle"), PHENOMENA, ("social-force",)),
    VerificationTest(phenomena.fanning_out, tr("fanning out"), PHENOMENA, ("continuum",)),
    VerificationTest(phenomena.weights, tr("weights"), PHENOMENA, ("continuum",), quick=True),
)


def verify(
    options: RunOptions,
    *,
    models: Collection[str] = ALL_MODELS,
    quick: bool = False,
    tell: Callable[[int, int, str], None] = lambda done, parts, what: None,
) -> VerificationRecord:
    """Run the test cases under each model, and return their record.

    `tell` is given the number of parts done, the number of parts, and the next one's name.
    """
    parts = [(test, model) for test in TESTS for model in test.models if model in models and test.quick >= quick]
    entries: dict[tuple[str, str], VerificationEntry] = {}
    stamp = results_stamp()
    with tempfile.TemporaryDirectory() as folder:
        for done, (test, model) in enumerate(parts):
            tell(done, len(parts), tr("{name} ({model})", name=test.name, model=model))
            for entry in test.run(Harness(model, test.suite_id, Path(folder), options, test.flow)):
                known = entries.get((entry.suite_id, entry.id), entry)
                entries[entry.suite_id, entry.id] = replace(known, results=known.results | entry.results)
    record = VerificationRecord(VERSION, date.today().isoformat(), tuple(entries.values()), quick, stamp)
    return replace(record, entries=(*_agreement(record), *record.entries))


def _agreement(record: VerificationRecord) -> Iterator[VerificationEntry]:
    results = {}
    for model in record.models:
        if found := record.accuracy(model):
            status: Status = "pass" if found.size <= 0.15 else "fail"
            results[model] = VerificationResult(
                figure(100 * found.size, ".0f %"), status, figures=[round(found.size, 4)]
            )
    if results:
        texts = (
            tr("Mean absolute error in flow, with the measured flows"),
            figure(0, "d %"),
            tr("15 %, on either side"),
        )
        yield VerificationEntry(SUITES["agreement"], *texts, results, suite_id="agreement", id="mean-error")
