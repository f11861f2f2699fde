"""The people by floor and by room."""

from collections.abc import Iterator

from evacapp.report.document.blocks import Table
from evacapp.report.wording import Number, number
from evacapp.results.assessment import Assessment, Outcome
from evacapp.scenario.occupancy.schedule import FloorTotal, OccupancyRow, schedule_of, totals_of
from evacapp.scenario.occupancy.survey import survey_of
from evacapp.text.message import joined, tr
from evacapp.text.units import with_unit

_MOST_PRINTED = 120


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
        tr("A head count that is drawn is given at its greatest.") if any(row.is_drawn for row in rows) else "",
        tr("Rooms that share a head count have their average share.") if any(row.is_average for row in rows) else "",
        "" if is_printed else tr("The rooms are too many to print, and are among the tables that are exported."),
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
        tr("Load factor, m² a person"),
        tr("People"),
    )
    yield Table(tr("Occupancy by room"), header, list(map(_room, peopled)), "lllrrr", printed=is_printed)


def _total(name: str, total: FloorTotal) -> tuple[str, ...]:
    empty = Number(total.empty_rooms), number(total.empty_area, 0)
    return name, Number(total.rooms), number(total.area, 0), *empty, Number(total.people)


def _room(row: OccupancyRow) -> tuple[str, ...]:
    figures = number(row.area), number(row.load_factor, 2), number(row.people, 0)
    return row.floor or tr("Any floor"), row.place, row.name, *figures
