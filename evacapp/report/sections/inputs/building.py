"""The building: its plans and section, and the tables of its floors, exits, doors and stairs."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from evacapp.building import Door
from evacapp.report.document.blocks import Block, Figures, Heading, Table, Text
from evacapp.report.document.figures import PlanFigure
from evacapp.report.figures.building_section import axonometric, has_heights, section_of
from evacapp.report.figures.plans import Storeys, base_outcome, distinct_floors, plan_of
from evacapp.report.sections.behaviour.errands import stated_lifts
from evacapp.report.sections.inputs import heights
from evacapp.report.sections.inputs.stations import gate_name
from evacapp.report.wording import Number, from_to, number, outcome_name
from evacapp.report.words.place_words import rooms_beside
from evacapp.results.assessment import Assessment, Outcome
from evacapp.text.message import joined, tr, tr_plural
from evacapp.text.units import with_unit

_MOST_PLANS, _MOST_STAIRS = 3, 12
"""The most plans in the main text, and the most stairs in one drawing of a section."""


def building(assessment: Assessment) -> Iterator[Block]:
    """The chapter of the building: its chief plans, its section, and its floors, exits, stairs and lifts."""
    outcome = base_outcome(assessment)
    built = outcome.building
    yield Heading(tr("The building"))
    if any(each.building != built for each in assessment.outcomes):
        yield Text(tr("This is the building in scenario “{name}”. Other scenarios change it.", name=outcome.name))
    yield from _plans(outcome, _chief_floors(outcome))
    yield from section(assessment, outcome)
    yield from axonometric(assessment)
    yield from (_floors(outcome), _doors(outcome, tr("Exits and refuges"), inner=False))
    yield from (heights.stairs_table(built), stated_lifts(assessment))


def details(assessment: Assessment) -> Iterator[Block]:
    """The appendix of the other plans, the inner doors, and the heights within floors."""
    outcome = base_outcome(assessment)
    chief = _chief_floors(outcome)
    yield Heading(tr("The building in detail"))
    yield from _plans(outcome, [each for each in distinct_floors(outcome.building) if each not in chief])
    yield _doors(outcome, tr("Doors"), inner=True)
    yield from heights.within_floors(outcome.building, assessment.study_of(outcome))


def _chief_floors(outcome: Outcome) -> list[Storeys]:
    """Those with exits, and then those that hold the most people; from the lowest up."""
    kinds, floors = distinct_floors(outcome.building), outcome.building.floors

    def rank(storeys: Storeys) -> tuple[bool, int, int]:
        names = {floors[level].name for level in storeys.levels}
        people = sum(part.count for part in outcome.occupants if part.floor in names)
        return not floors[storeys.levels[0]].exits, -people, -len(names)

    chief = sorted(kinds, key=rank)[:_MOST_PLANS]
    return [each for each in kinds if each in chief]


def _plans(outcome: Outcome, kinds: Sequence[Storeys]) -> Iterator[Figures]:
    if plans := [plan_of(outcome.building, each.levels[0], each.name, detailed=True) for each in kinds]:
        subject = tr_plural(
            "Plan as simulated: {floors}.", "Plans as simulated: {floors}.", len(plans), floors=[k.name for k in kinds]
        )
        notes = dict.fromkeys(note for plan in plans for note in _plan_notes(plan))
        yield Figures(plans, joined([subject, *notes]))


def _plan_notes(plan: PlanFigure) -> Iterator[str]:
    yield tr("People walk on what is white. Widths are clear widths.")
    if any(stair.parts for stair in plan.stairs):
        yield tr("A stair's arrow leads away from this floor, and is not the direction of escape.")
    if any(stair.is_assumed for stair in plan.stairs):
        yield tr("A dashed stair's shape is assumed: the study gives only its doors, width and steps.")
    if plan.floor.tiers:
        yield tr("Tinted floor is walked on too, and lies at the level stated, from ground level.")


def section(assessment: Assessment, outcome: Outcome) -> Iterator[Figures]:
    """The building's section with the people who use each way in an outcome, if it has heights."""
    if not has_heights(outcome.building):
        return
    whole = section_of(outcome.building, outcome.passages, outcome.errands.lifts)
    sentences = [
        tr(
            "Section, with the people who use each exit in “{name}”, as means over the runs. Only heights are to "
            "scale.",
            name=outcome_name(assessment, outcome),
        ),
        tr("The stairs are set out beside the floors, with all their users above and those of each storey beside them.")
        if whole.stairs
        else "",
        tr("Above a lift's shaft are its passengers.") if whole.lifts else "",
    ]
    firsts = range(0, len(whole.stairs) or 1, _MOST_STAIRS)
    yield Figures([replace(whole, stairs=whole.stairs[n : n + _MOST_STAIRS]) for n in firsts], joined(sentences))


def _floors(outcome: Outcome) -> Table:
    built, rows = outcome.building, []
    for storeys in distinct_floors(built):
        floor, top = built.floors[storeys.levels[0]], built.floors[storeys.levels[-1]]
        levels = from_to(number(floor.elevation, 2), number(top.elevation, 2))
        counts = (Number(len(things)) for things in (floor.rooms, floor.doors, floor.exits, floor.seats))
        rows.append((storeys.name, levels, number(floor.walkable.area, 0), *counts))
    header = (
        tr("Floor"),
        with_unit(tr("Level"), "m"),
        with_unit(tr("Walkable"), "m²"),
        tr("Rooms"),
        tr("Doors"),
        tr("Exits"),
        tr("Seats"),
    )
    return Table(tr("Floors"), header, rows, "lrrrrrr")


def _doors(outcome: Outcome, title: str, *, inner: bool) -> Table:
    """The doors within the building, or else those at which an evacuation ends."""
    capacity, rows = {use.name: use.capacity for use in outcome.passages}, []
    for storeys in distinct_floors(outcome.building):
        floor = outcome.building.floors[storeys.levels[0]]
        landings = [at.door for stair in outcome.building.stairs for at in stair.landings if at.floor == floor.name]
        kinds: dict[str, Sequence[Door]] = (
            {tr("stair door"): landings, tr("door"): floor.doors}
            if inner
            else {tr("exit"): floor.exits, tr("refuge"): floor.refuges}
        )
        for kind, door in ((kind, door) for kind, doors in kinds.items() for door in doors):
            figures = number(door.width, 2), number(capacity.get(door.name), 2)
            rows.append(
                (door.name, kind, storeys.name, rooms_beside(floor, door.line.centroid), *figures, _remarks(door))
            )
    header = (
        tr("Name"),
        tr("Kind"),
        tr("Floor"),
        tr("Rooms"),
        with_unit(tr("Clear width"), "m", fine=True),
        tr("Capacity, people/s"),
        tr("Remarks"),
    )
    return Table(title, header, rows, "llllrrl")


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
