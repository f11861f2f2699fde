"""The occupants: by group, by floor and by room."""

import itertools
from collections.abc import Iterator
from dataclasses import replace

from evacapp.report.document.blocks import Block, Heading, Table, Text
from evacapp.report.wording import Number, from_to, number, quoted_names
from evacapp.results.assessment import Assessment, Occupants, Outcome
from evacapp.scenario.occupancy.schedule import FloorTotal, OccupancyRow, schedule_of, totals_of
from evacapp.scenario.occupancy.survey import survey_of
from evacapp.text.message import joined, tr, tr_plural
from evacapp.text.units import with_unit
from evacapp.text.wording import listed

_MOST_PRINTED = 120


def occupants(assessment: Assessment) -> Iterator[Block]:
    """The chapter of the groups of people in the first scenario."""
    first, counts = assessment.outcomes[0], [outcome.people for outcome in assessment.outcomes]
    yield Heading(tr("Occupants"))
    if min(counts) == max(counts):
        yield Text(tr_plural("The building holds {count:,} person.", "The building holds {count:,} people.", counts[0]))
    else:
        yield Text(
            tr("The number of occupants is {low:,} to {high:,}, by scenario.", low=min(counts), high=max(counts))
        )
    several = len(assessment.study.cases) > 1
    yield occupants_table(first, tr("People in scenario “{name}”", name=first.name) if several else tr("People"))


def details(assessment: Assessment) -> Iterator[Block]:
    """The appendix of the occupancy by floor and room, and of the groups of each scenario that has its own."""
    first = assessment.outcomes[0]
    yield Heading(tr("Occupancy"))
    yield from tables(assessment, first)
    alike: dict[tuple[Occupants, ...], list[Outcome]] = {}
    for outcome in assessment.outcomes:
        alike.setdefault(outcome.occupants, []).append(outcome)
    for outcomes in list(alike.values())[1:]:
        names = listed(list(dict.fromkeys(each.name for each in outcomes)), most=len(outcomes))
        table = occupants_table(outcomes[0], tr("People in {scenarios}", scenarios=names))
        is_told = table.note == occupants_table(first, "").note and "occupants" not in assessment.study.report.omit
        yield replace(table, note="") if is_told else table


def occupants_table(outcome: Outcome, title: str) -> Table:
    """The groups of an outcome as they were simulated. A group that is the same on several floors has one row."""

    def key(part: Occupants) -> tuple[str, ...]:
        return part.name, part.place, part.speed, part.warning, part.pre_evacuation, part.route

    rows = []
    for (name, place, *rest), same in itertools.groupby(outcome.occupants, key):
        parts = list(same)
        rooms = listed(list(dict.fromkeys(part.room for part in parts if part.room)), quoted=False)
        floors = from_to(parts[0].floor or "", parts[-1].floor or "")
        where = joined((floors, joined((rooms, place), ", ")), ": ")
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
        groups = tr("All") if set(names) == everybody else quoted_names(names)
        stop = "" if source.endswith(".") else "."
        sources.append(tr("{groups}: {source}{stop}", groups=groups, source=source, stop=stop))
    note = joined([tr("Sources."), *sources]) if sources else tr("The study names no source for these figures.")
    return Table(title, header, rows, "llr", note)


def tables(assessment: Assessment, outcome: Outcome) -> Iterator[Table]:
    """The totals by floor and a row for each room that has people, if any group is stated by room."""
    study = assessment.study_of(outcome)
    if not any(group.room for group in study.groups):
        return
    survey, counts = survey_of(outcome.building), [(p.name, p.floor, p.room, p.count) for p in outcome.occupants]
    rows = schedule_of(study.model_dump(exclude_unset=True, include={"floors", "groups"}), survey, counts)
    totals, peopled = totals_of(rows, survey), [row for row in rows if row.people]
    is_printed = len(peopled) <= _MOST_PRINTED
    lines = [_total(floor or tr("Any floor"), total) for floor, total in totals.items()]
    lines += [_total(tr("Building"), sum(totals.values(), FloorTotal()))] * (len(totals) > 1)
    notes = [
        tr("In scenario “{name}”.", name=outcome.name) if len(assessment.study.cases) > 1 else "",
        tr("Nobody starts in an empty room."),
        tr("A head count that is drawn is given at its maximum.") if any(row.is_drawn for row in rows) else "",
        tr("Rooms that share a head count have their average share.") if any(row.is_average for row in rows) else "",
        "" if is_printed else tr("The rooms are too many to list."),
    ]
    header = (
        tr("Floor"),
        tr("Rooms"),
        with_unit(tr("Their area"), "m²"),
        tr("Empty rooms"),
        with_unit(tr("Empty area"), "m²"),
        tr("People"),
    )
    yield Table(tr("Occupancy by floor"), header, lines, "lrrrrr", joined(notes))
    header = (
        tr("Floor"),
        tr("Room"),
        tr("Group"),
        with_unit(tr("Area"), "m²"),
        with_unit(tr("Load factor"), "m² a person"),
        tr("People"),
    )
    yield Table(tr("Occupancy by room"), header, list(map(_room, peopled)), "lllrrr", printed=is_printed)


def _total(name: str, total: FloorTotal) -> tuple[str, ...]:
    empty = Number(total.empty_rooms), number(total.empty_area, 0)
    return name, Number(total.rooms), number(total.area, 0), *empty, Number(total.people)


def _room(row: OccupancyRow) -> tuple[str, ...]:
    figures = number(row.area), number(row.load_factor, 2), number(row.people, 0)
    return row.floor or tr("Any floor"), row.place, row.name, *figures
