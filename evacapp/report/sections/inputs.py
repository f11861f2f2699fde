"""What went in: the aims, the building, the people, and what was assumed."""

import itertools
from collections.abc import Iterator

from evacapp.building import Door
from evacapp.findings import Finding
from evacapp.report.document.blocks import Block, Figures, Heading, Items, Table, Text
from evacapp.report.document.figures import PlanFigure
from evacapp.report.plans import distinct_floors, plan_of
from evacapp.report.sections import fire, heights, occupancy
from evacapp.report.sections.behaviour.errands import stated_lifts
from evacapp.report.sections.stations import gate_name
from evacapp.report.wording import Number, from_to, number
from evacapp.results.assessment import Assessment, Occupants, Outcome
from evacapp.study.editing.scenario_changes import ScenarioChange, changes_of
from evacapp.study.editing.scenario_words import change_words
from evacapp.study.io.study_file import ALTERNATIVES
from evacapp.study.schema.people import USUAL_FOOTPRINT
from evacapp.study.schema.study import BUILDING_LISTS, Scenario
from evacapp.text.message import joined, tr
from evacapp.text.units import with_unit
from evacapp.text.wording import listed

_SHAPES = ("line", "area", "path", "positions", "obstacles", "rooms", "seat_rows", "towards", "walkable", "walls")
_FLOWS = {
    "design": tr("design: the SFPE Handbook's, on effective widths"),
    "theatre": tr("theatre: 0.96 people a second for each metre of effective width, after Imanishi and Sano 2019"),
    "measured": tr("measured: fitted to laboratory experiments"),
}


def aims(assessment: Assessment) -> Iterator[Block]:
    """The chapter of the study's subject, aims and reasons, if it states any."""
    study = assessment.study
    parts = {
        tr("Subject"): study.description,
        tr("Aims"): study.report.aims,
        tr("Reasons for the choices made"): study.report.reasons,
    }
    if any(parts.values()):
        yield Heading(tr("Aims and reasons"))
        for title, text in parts.items():
            if text:
                yield from (Heading(title, 3), Text(text))


def _changes_the_building(scenario: Scenario) -> bool:
    return any(getattr(scenario, key) or any(each.table == key for each in scenario.without) for key in BUILDING_LISTS)


def building(assessment: Assessment) -> Iterator[Block]:
    """The chapter of the building: its plans, and tables of its floors, doors and stairs."""
    outcome = min(assessment.outcomes, key=lambda each: _changes_the_building(each.scenario))
    built, kinds = outcome.building, distinct_floors(outcome.building)
    yield Heading(tr("The building"), room=560)
    if any(each.building != built for each in assessment.outcomes):
        yield Text(
            tr(
                "This is the building in scenario “{name}”. Others change it, as the next chapter says.",
                name=outcome.name,
            )
        )
    for storeys in kinds:
        plan = plan_of(built, storeys.levels[0], storeys.name, detailed=True)
        yield Figures([plan], joined(_plan_notes(plan)))
    rows = []
    for storeys in kinds:
        floor, top = built.floors[storeys.levels[0]], built.floors[storeys.levels[-1]]
        levels = from_to(number(floor.elevation, 2), number(top.elevation, 2))
        counts = (Number(len(things)) for things in (floor.rooms, floor.doors, floor.exits, floor.seats))
        rows.append((storeys.name, levels, number(floor.walkable.area, 0), *counts))
    yield Table(
        tr("Floors"),
        (
            tr("Floor"),
            with_unit(tr("Level"), "m"),
            with_unit(tr("Walkable"), "m²"),
            tr("Rooms"),
            tr("Doors"),
            tr("Exits"),
            tr("Seats"),
        ),
        rows,
        "lrrrrrr",
    )
    yield _doors(outcome)
    yield from heights.tables(built, assessment.study_of(outcome))
    yield stated_lifts(assessment)


def _plan_notes(plan: PlanFigure) -> Iterator[str]:
    yield tr("The plan as simulated. People walk on what is white. Widths are clear widths.")
    if any(stair.parts for stair in plan.stairs):
        yield tr("A stair's arrow leads away from this floor, and is not the direction of escape.")
    if any(stair.is_assumed for stair in plan.stairs):
        yield tr("A dashed stair's shape is assumed: the study gives only its doors, width and steps.")
    if plan.floor.tiers:
        yield tr("Tinted floor is walked on too, and lies at the level stated, from ground level.")


def _doors(outcome: Outcome) -> Table:
    capacity, rows = {use.name: use.capacity for use in outcome.passages}, []
    for storeys in distinct_floors(outcome.building):
        floor = outcome.building.floors[storeys.levels[0]]
        landings = [at.door for stair in outcome.building.stairs for at in stair.landings if at.floor == floor.name]
        kinds = {
            tr("exit"): floor.exits,
            tr("refuge"): floor.refuges,
            tr("stair door"): landings,
            tr("door"): floor.doors,
        }
        for kind, door in ((kind, door) for kind, doors in kinds.items() for door in doors):
            x, y = (Number(value, ".1f (m)") for value in door.line.centroid.coords[0])
            at = tr("{x}, {y}", x=x, y=y)
            figures = number(door.width, 2), number(capacity.get(door.name), 2)
            rows.append((door.name, kind, storeys.name, at, *figures, _remarks(door)))
    header = (
        tr("Name"),
        tr("Kind"),
        tr("Floor"),
        with_unit(tr("At x, y"), "m"),
        with_unit(tr("Clear width"), "m", fine=True),
        tr("Capacity, people/s"),
        tr("Remarks"),
    )
    return Table(tr("Exits and doors"), header, rows, "llllrrl")


def _remarks(door: Door) -> str:
    remarks = {
        gate_name(door): door.kind != "door",
        tr("width from its leaf"): door.guessed,
        tr("stated flow of {flow:g people/s}", flow=door.max_flow or 0): door.max_flow and door.kind == "door",
        tr("self-closing"): door.self_closing,
        tr("one-way"): door.towards is not None,
        tr("opens at {time:g s}", time=door.opens_at): door.opens_at > 0,
        tr("shuts at {time:g s}", time=door.closes_at): door.closes_at < float("inf"),
    }
    return joined((words for words, holds in remarks.items() if holds), "; ")


def people(assessment: Assessment) -> Iterator[Block]:
    """The chapter of the people, the scenarios, the criteria and any fire."""
    first = assessment.outcomes[0]
    yield Heading(tr("People, scenarios and criteria"))
    several = len(assessment.study.cases) > 1
    yield occupants_table(first, tr("People in scenario “{name}”", name=first.name) if several else tr("People"))
    yield from occupancy.tables(assessment, first)
    scenarios = {outcome.name: outcome.scenario for outcome in assessment.outcomes}
    rows = [(name, scenario.description, _changes(assessment, scenario)) for name, scenario in scenarios.items()]
    yield Table(tr("Scenarios"), (tr("Scenario"), tr("Description"), tr("Changes to the study")), rows)
    yield Table(tr("Criteria and settings"), (), list(_settings(assessment)))
    yield from fire.fires(assessment)


def occupants_table(outcome: Outcome, title: str) -> Table:
    """The groups of an outcome as they were simulated. A group that is the same on several floors has one row."""

    def key(part: Occupants) -> tuple[str, ...]:
        return part.name, part.place, part.speed, part.warning, part.pre_evacuation, part.route

    rows = []
    for (name, place, *rest), same in itertools.groupby(outcome.occupants, key):
        parts = list(same)
        rooms = listed(list(dict.fromkeys(part.room for part in parts if part.room)), quoted=False)
        where = joined((from_to(parts[0].floor or "", parts[-1].floor or ""), rooms, place), ", ")
        rows.append((name, where, Number(sum(part.count for part in parts)), *rest))
    header = (
        tr("Group"),
        tr("Where"),
        tr("People"),
        tr("Free speed and size"),
        tr("Detection + alarm"),
        tr("Pre-movement"),
        tr("Route"),
    )
    users: dict[str, dict[str, None]] = {}
    for part in outcome.occupants:
        for source in part.sources:
            users.setdefault(source, {})[part.name] = None
    everybody = {part.name for part in outcome.occupants}
    sources = []
    for source, names in users.items():
        groups = tr("All") if set(names) == everybody else joined(names, ", ")
        stop = "" if source.endswith(".") else "."
        sources.append(tr("{groups}: {source}{stop}", groups=groups, source=source, stop=stop))
    note = joined([tr("Sources."), *sources]) if sources else tr("The study names no source for these figures.")
    return Table(title, header, rows, "llr", note)


def _changes(assessment: Assessment, scenario: Scenario) -> str:
    """A line for each change. Settings are quoted from the study, with their keys, and shapes are not."""

    def words(value: object) -> str:
        if isinstance(value, dict) and value.get("distribution") == "constant":
            return words(value.get("value"))
        if isinstance(value, dict):
            return "(" + ", ".join(f"{key} = {words(entry)}" for key, entry in value.items()) + ")"
        if isinstance(value, bool):
            return str(value).lower()
        return f"[{', '.join(map(words, value))}]" if isinstance(value, list) else str(value)

    def key_words(change: ScenarioChange, key: str) -> str:
        was, now = change.was.get(key), change.now.get(key)
        if now is None and any(key in alike and alike & change.now.keys() for alike in ALTERNATIVES):
            return ""  # The key that takes its place is told.
        if key in _SHAPES:
            return "" if change.kind == "added" else tr("{key} changed", key=key)
        text = tr("not stated") if now is None else words(now)
        if was is None:
            return tr("{key} = {now}", key=key, now=text)
        return tr("{key} = {now} in place of {was}", key=key, now=text, was=words(was))

    data = assessment.study.model_dump(mode="json", exclude_unset=True)
    data["scenarios"] = [scenario.model_dump(mode="json", exclude_unset=True)]
    base = next((each.building for each in assessment.outcomes if not _changes_the_building(each.scenario)), None)
    changes = changes_of(data, scenario.name, base)
    return joined((change_words(each, each.table, key_words) for each in changes), "\n") or tr("none")


def _settings(assessment: Assessment) -> Iterator[tuple[str, str]]:
    study = assessment.study
    if criteria := study.criteria:
        if criteria.time_limit:
            yield tr("ASET"), tr("{time:g s} from ignition", time=criteria.time_limit)
        for limit in criteria.local_limits:
            where = ", ".join(filter(None, (limit.floor, limit.room, limit.stair)))
            yield tr("ASET: {place}", place=where), tr("{time:g s} from ignition", time=limit.time_limit)
        yield tr("Rule"), criteria.describe()
        yield tr("Source"), criteria.origin or tr("not stated")
    runs, seed = study.simulation.runs, study.simulation.seed
    if runs == "auto":
        yield tr("Runs"), tr("as many as the verdict needs; seed {seed}", seed=seed)
    else:
        yield tr("Runs"), tr("{runs:,}; seed {seed}", runs=runs, seed=seed)
    yield tr("Flows"), _FLOWS[study.simulation.flow]
    if any(outcome.flow_scatter for outcome in assessment.outcomes) and study.flow_scatter:
        yield (
            tr("Flow scatter"),
            tr("σ = {scatter:g}, of the logarithm of each run's factor", scatter=study.flow_scatter),
        )
    elif any(outcome.flow_scatter for outcome in assessment.outcomes):
        yield tr("Flow scatter"), tr("none, unless a scenario changes it")
    else:
        yield tr("Flow scatter"), tr("none")
    size = tr(
        "a footprint of {area:g m²}, and passes any open gap, unless the table of people says otherwise",
        area=USUAL_FOOTPRINT,
    )
    yield tr("Size of a person"), size
    for outcome in (next(o for o in assessment.outcomes if o.model == name) for name in assessment.models):
        lines = [tr("{name}: {value}", name=name, value=value) for name, value in outcome.parameters.items()]
        yield tr("Model {model}", model=outcome.model), joined([outcome.model_title, *lines], "\n")


def _message_with_floor(finding: Finding, assessment: Assessment) -> str:
    """Where there are several floors, a finding says which it is about."""
    return finding.message_with_floor if len(assessment.outcomes[0].building.floors) > 1 else finding.message


def assumptions(assessment: Assessment) -> Iterator[Block]:
    """The chapter of every finding, and of the reasons why a result is for screening only."""
    yield Heading(tr("Assumptions, guesses and warnings"))
    if assessment.screening:
        yield from (Text(tr("These make the result one for screening only:")), Items(assessment.screening))
    rows = [
        (
            Number(n, "d"),
            tr("note") if f.severity == "info" else tr("warning, unconfirmed") if f.unconfirmed else tr("warning"),
            _message_with_floor(f, assessment),
        )
        for n, f in enumerate(assessment.findings, 1)
    ]
    yield Table(tr("Everything that the program guessed or noticed"), (tr("No."), tr("Kind"), tr("Finding")), rows, "r")
    if count := len(assessment.study.review.answers):
        yield Text(tr("Guesses that the engineer let stand in reviewing the import: {count:,}.", count=count))
    if not rows:
        yield Text(tr("The program guessed nothing, and has nothing to warn of."))
