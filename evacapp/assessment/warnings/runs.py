"""What a reader must know before trusting an outcome."""

import itertools
from collections.abc import Iterable, Iterator

import numpy as np

from evacapp.assessment.people.conduct_words import who_turns_back
from evacapp.assessment.runner import Ensemble
from evacapp.assessment.time_limits import zones_named
from evacapp.assessment.warnings.fire_coverage import fire_warnings
from evacapp.ensemble.simulator import STALL, Ending
from evacapp.ensemble.tally import Tally
from evacapp.findings import Finding, Place
from evacapp.fire.tenability import CAUSES
from evacapp.results.assessment import Outcome
from evacapp.scenario.case import Case
from evacapp.study.schema.criteria import Criteria
from evacapp.text.advice import advised
from evacapp.text.message import figure, joined, tr, tr_noop
from evacapp.text.wording import listed

RUNNING = 2.0
MODELS_DIFFER = 0.2
"""Models whose mean times differ by more than this share of the shorter are warned of."""

_ENDINGS = {
    Ending.TRAPPED: (
        "people-trapped",
        tr_noop(
            'In scenario "{scenario}" ({model}), up to {people:,} people were cut off from every exit, in {some:,} of '
            "{runs:,} runs; most often at {place}. Those runs have no evacuation time."
        ),
        tr("Give them another way out."),
    ),
    Ending.UNAIDED: (
        "people-unaided",
        tr_noop(
            'In scenario "{scenario}" ({model}), up to {people:,} people were left inside, since no team was large '
            "enough to move them or could get to them, in {some:,} of {runs:,} runs; most often at {place}. Those "
            "runs have no evacuation time."
        ),
        tr("Add helpers, or give them a way there on foot."),
    ),
    Ending.JAMMED: (
        "run-jammed",
        tr_noop(
            'In scenario "{scenario}" ({model}), up to {people:,} people came no nearer an exit for {stall:g s}, in '
            "{some:,} of {runs:,} runs; most often at {place}. Those runs have no evacuation time."
        ),
        tr("Replay such a run to see why, and try another model."),
    ),
    Ending.TIME_CAP: (
        "time-cap",
        tr_noop(
            'In scenario "{scenario}" ({model}), up to {people:,} people were still inside at the time cap, in '
            "{some:,} of {runs:,} runs; most often at {place}. Those runs have no evacuation time."
        ),
        tr("Raise time_cap in [simulation] if the evacuation really takes longer."),
    ),
}


def run_findings(name: str, ensemble: Ensemble, model_error: float | None) -> Iterator[Finding]:
    """The warnings that the runs of model `name` give. `model_error` is its typical error here (s)."""
    case, margin = ensemble.simulator.case, ensemble.judgement.margin
    yield from _endings(case, name, ensemble.tally)
    yield from _exposure(name, ensemble)
    yield from fire_warnings(name, ensemble)
    yield from _refuges(name, ensemble)
    yield from _idle_limits(ensemble)
    if quick := sorted({cohort.name for cohort in case.population.cohorts if np.median(cohort.speeds) > RUNNING}):
        message = advised(
            tr(
                "The usual speed of {names} is over {running:g m/s}, which is running.",
                names=listed(quick),
                running=RUNNING,
            ),
            tr("Check its unit: adults walk at about {usual:g m/s}.", usual=1.2),
        )
        yield Finding("speed-high", "warning", message)
    if ensemble.judgement.verdict == "met" and margin is not None and model_error and margin < model_error:
        message = advised(
            tr(
                'In scenario "{scenario}" ({name}), the margin of {margin:.0f s} is less than the model\'s typical '
                "error in experiments, which comes to {model_error:.0f s} here.",
                scenario=case.scenario.name,
                name=name,
                margin=margin,
                model_error=model_error,
            ),
            tr("Allow for that with a safety factor, or say why it is covered."),
        )
        yield Finding("margin-within-error", "warning", message, values={"margin": margin, "error": model_error})


def _exposure(model: str, ensemble: Ensemble) -> Iterator[Finding]:
    """Name the place where people stay longest past its time, and one where nothing is known."""
    case, reducer, latest = ensemble.simulator.case, ensemble.reducer, ensemble.tally.peaks["last"]
    criteria = case.study.rule or Criteria()
    needed = np.where(latest > 0, latest * criteria.safety_factor + criteria.margin, -np.inf)
    if needed[cell := int(np.argmax(needed - reducer.allowed))] > reducer.allowed[cell]:
        burns = case.hazard is not None and case.hazard.untenable[cell] == reducer.allowed[cell]
        place, last, allowed = case.grid.place(cell), latest[cell], reducer.allowed[cell]
        if case.hazard and burns:
            cause = tr(CAUSES[case.hazard.cause[cell]])
            message = tr(
                'In scenario "{scenario}" ({model}), in the worst run somebody is at {place} as late as '
                "{last:.0f s}, and that place is untenable by {cause} from {allowed:.0f s}.",
                scenario=case.scenario.name,
                model=model,
                place=place,
                last=last,
                cause=cause,
                allowed=allowed,
            )
        else:
            message = tr(
                'In scenario "{scenario}" ({model}), in the worst run somebody is at {place} as late as '
                "{last:.0f s}, and that place must be clear by {allowed:.0f s}.",
                scenario=case.scenario.name,
                model=model,
                place=place,
                last=last,
                allowed=allowed,
            )
        message = joined([message, who_turns_back(case)])
        yield Finding("place-untenable" if burns else "place-late", "warning", message, place)
    if needed[cell := int(np.argmax(needed - reducer.known_until))] > reducer.known_until[cell]:
        place, last = case.grid.place(cell), latest[cell]
        if until := reducer.known_until[cell]:
            message = tr(
                'In scenario "{scenario}" ({model}), in the worst run somebody is at {place} as late as '
                "{last:.0f s}, and the fire's conditions there are known only until {until:.0f s}.",
                scenario=case.scenario.name,
                model=model,
                place=place,
                last=last,
                until=until,
            )
        else:
            message = tr(
                'In scenario "{scenario}" ({model}), in the worst run somebody is at {place} as late as '
                "{last:.0f s}, and the fire's conditions there are unknown.",
                scenario=case.scenario.name,
                model=model,
                place=place,
                last=last,
            )
        message = advised(message, tr("Extend the fire run, or state a limit in [criteria] for that place."))
        yield Finding("fire-unknown", "warning", message, place)


def _refuges(model: str, ensemble: Ensemble) -> Iterator[Finding]:
    layout, most, holds = ensemble.simulator.case.grid.layout, ensemble.tally.peaks["people"], ensemble.reducer.holds
    for number in layout.of_kind("refuge"):
        name, place = layout.flow_limits[number].name, layout.place_of(number)
        if most[number] > holds[number]:
            message = advised(
                tr(
                    'In scenario "{scenario}" ({model}), up to {most:,} people end in refuge "{name}", which holds '
                    "{holds:.0f}.",
                    scenario=ensemble.simulator.case.scenario.name,
                    model=model,
                    most=most[number],
                    name=name,
                    holds=holds[number],
                ),
                tr("Give them another way out, or a larger refuge."),
            )
            yield Finding("refuge-overfull", "warning", message, place, {"people": int(most[number])})
        elif most[number] and np.isinf(holds[number]):
            message = advised(
                tr('People end in refuge "{name}", and nothing says that they fit.', name=name),
                tr("State its capacity."),
            )
            yield Finding("refuge-capacity-unstated", "warning", message, place)


def _idle_limits(ensemble: Ensemble) -> Iterator[Finding]:
    """Name each limit on a place that nobody is in, in any run."""
    case, latest = ensemble.simulator.case, ensemble.tally.peaks["zones"]
    for limit in case.study.criteria.local_limits if case.study.criteria else ():
        is_closed = limit.stair in case.scenario.closed_stairs
        if not (is_closed or latest[zones_named(limit, case, case.site.zones)].any()):
            message = advised(
                tr(
                    'In scenario "{scenario}" nobody is ever in "{room}", so its limit of {time_limit:g s} tests '
                    "nothing.",
                    scenario=case.scenario.name,
                    room=limit.room or limit.stair or limit.floor,
                    time_limit=limit.time_limit,
                ),
                tr("Check the place, and where the groups are."),
            )
            yield Finding("limit-unused", "warning", message, Place(limit.floor))


def _endings(case: Case, name: str, tally: Tally) -> Iterator[Finding]:
    for ending, (code, template, remedy) in _ENDINGS.items():
        if (runs := tally.rows["ending"] == ending).any():
            place = case.grid.place(int(np.argmax(tally.sums["stranded"])))
            values = {"runs": int(runs.sum()), "first_run": int(runs.argmax()) + 1}
            counts = {"people": tally.rows["left"][runs].max(), "some": runs.sum(), "runs": len(runs)}
            message = tr(template, scenario=case.scenario.name, model=name, place=place, stall=STALL, **counts)
            yield Finding(
                code,
                "warning",
                advised(message, remedy),
                place,
                values | {"scenario": case.scenario.name, "model": name},
            )


def model_differences(outcomes: Iterable[Outcome]) -> Iterator[Finding]:
    """Warn of each scenario in which the models disagree."""
    for scenario, alike in itertools.groupby(outcomes, key=lambda outcome: outcome.name):
        timed = {outcome: outcome.time.mean for outcome in alike if outcome.time.mean}
        means = {outcome.model: mean for outcome, mean in timed.items()}
        if means and max(means.values()) > (1 + MODELS_DIFFER) * min(means.values()):
            times = joined((joined([each.model_title, figure(mean, ".0f s")]) for each, mean in timed.items()), ", ")
            excess = max(means.values()) / min(means.values()) - 1
            message = advised(
                tr(
                    'In scenario "{scenario}" the models\' mean times differ by {excess:.0f} % ({times}).',
                    scenario=scenario,
                    excess=100 * excess,
                    times=times,
                ),
                tr("Find the cause in their maps, or rely on the longest."),
            )
            yield Finding("models-differ", "warning", message, values={"scenario": scenario, "means": means})
