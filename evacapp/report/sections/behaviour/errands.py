"""Lifts, teams, stops and arrivals: what was stated, what the runs gave, and Klote's calculation."""

from collections.abc import Iterator

from evacapp.assessment.people.errand_words import served_floors
from evacapp.building import Building, Lift
from evacapp.report.document.blocks import Block, Heading, Table, Text
from evacapp.report.wording import number, outcome_name
from evacapp.results.assessment import Assessment, Outcome
from evacapp.results.behaviour.errands import LiftUse
from evacapp.results.judgement import in_quotes
from evacapp.scenario.errands.banks import ALIGHTING, BOARDING, DWELL
from evacapp.study.schema.behaviour.lifts import LiftTable
from evacapp.text.message import joined, tr
from evacapp.text.units import with_unit


def stated_lifts(assessment: Assessment) -> Table:
    """The lifts of the study, and those that a scenario adds."""
    lifts: dict[str, tuple[LiftTable, Lift, Building]] = {}
    for outcome in reversed(assessment.outcomes):
        lifts |= {
            table.name: (table, lift, outcome.building)
            for table, lift in zip(assessment.study_of(outcome).lifts, outcome.building.lifts, strict=True)
        }
    rows = [
        (
            table.name,
            number(table.cars, 0),
            number(table.capacity, 0),
            number(table.speed, 2),
            joined([_service(table, lift, building), _allowances(table)], "\n"),
        )
        for table, lift, building in lifts.values()
    ]
    header = (tr("Bank"), tr("Cars"), tr("Places"), with_unit(tr("Speed"), "m/s"), tr("Service"))
    note = tr(
        "Places are those of one car. It fills at one floor and goes straight to the discharge floor. Its doors stand "
        "open for at least {dwell:g s}; a person takes {boarding:g s} to board and {alighting:g s} to leave. μ is the "
        "share added to those times and the doors', and η that added to each round trip. The lifts are taken to keep "
        "their power, and their cars and shafts to stay free of smoke.",
        dwell=DWELL,
        boarding=BOARDING,
        alighting=ALIGHTING,
    )
    return Table(tr("Evacuation lifts"), header, rows, "lrrrl", note)


def _service(table: LiftTable, lift: Lift, building: Building) -> str:
    route = tr(
        "Serves {floors}; discharges at {discharge}", floors=served_floors(building, lift), discharge=lift.discharge
    )
    order = tr("{floors} first", floors=joined(table.priority, ", ")) if table.priority else tr("the farthest first")
    return joined([route, order], "; ")


def _allowances(table: LiftTable) -> str:
    figures = tr(
        "Acceleration {acceleration:g m/s²}; {doors:g s} to open and close the doors; levelling {levelling:g s}; "
        "μ = {transfer:g}; η = {trip:g}; a wheelchair takes {places} places",
        acceleration=table.acceleration,
        doors=table.door_time,
        levelling=table.levelling,
        transfer=table.transfer_inefficiency,
        trip=table.trip_inefficiency,
        places=table.wheelchair_places,
    )
    recall = tr("all cars are ready {time:g s} after the alarm", time=table.recall) if table.recall is not None else ""
    doors = tr("doors {width:g m} wide", width=table.door_width) if table.door_width else ""
    return joined([figures, recall, doors, tr("cars {depth:g m} deep", depth=table.depth) if table.depth else ""], "; ")


def errand_tables(outcome: Outcome) -> Iterator[Table]:
    """An outcome's tables of lifts, teams, stops and arrivals. Those with no rows are not shown."""
    yield from (_lifts(outcome), _teams(outcome), _stops(outcome))
    peopled = {part.name for part in outcome.occupants if part.count}
    rows = [(each.group, number(each.last)) for each in outcome.errands.arrivals if each.group in peopled]
    yield Table(tr("People who arrive during the run"), (tr("Group"), tr("The last comes in, s")), rows, "lr")


def _lifts(outcome: Outcome) -> Table:
    rows = [
        (
            tr("{name} (closed)", name=use.name) if use.closed else use.name,
            number(use.cars, 0),
            *map(number, (use.people, use.trips, use.mean_wait, use.longest_wait, use.gave_up, use.last_out)),
        )
        for use in outcome.errands.lifts
        if any(each.closed or each.people or each.gave_up for each in outcome.errands.lifts)
    ]
    header = (
        tr("Bank"),
        tr("Cars"),
        tr("People"),
        tr("Trips"),
        tr("Mean wait, s"),
        tr("Longest wait, s"),
        tr("Give up and walk"),
        tr("Last outside, s"),
    )
    note = tr(
        "The waits are those of people who ride, in the lobby. The longest is that of any run. Helpers who ride with "
        "somebody take places, but are not counted as people here."
    )
    return Table(tr("Use of the lifts, as means over the runs"), header, rows, "lrrrrrrr", note)


def _teams(outcome: Outcome) -> Table:
    rows = [
        (
            use.name or tr("nobody"),
            number(use.staff, 0),
            number(use.people),
            number(use.unaided, 0),
            number(use.most_trips),
            number(use.staff_time / 60),
            number(use.last_set_off),
            number(use.last_out),
        )
        for use in outcome.errands.teams
    ]
    header = (
        tr("Team"),
        tr("Staff"),
        tr("People moved"),
        tr("Left behind"),
        tr("Most trips by one"),
        tr("Staff time, minutes"),
        tr("Last sets off, s"),
        tr("Last is safe, s"),
    )
    fetched = (
        tr("The team “{team}” fetches {groups}.", team=use.name, groups=in_quotes(use.clients))
        if use.name
        else tr("Nobody fetches {groups}.", groups=in_quotes(use.clients))
        for use in outcome.errands.teams
    )
    limits = tr("Those left behind are the most in any run. Helpers do not tire, and take no rest.")
    note = joined([limits, *fetched])
    return Table(tr("Assisted escape, as means over the runs"), header, rows, "lrrrrrrr", note)


def _stops(outcome: Outcome) -> Table:
    rows = [
        (use.group, use.stop, number(use.visits), number(use.missed, 0), number(use.longest_queue), number(use.last))
        for use in outcome.errands.stops
    ]
    header = (
        tr("Group"),
        tr("Stop"),
        tr("Visits"),
        tr("Not reached"),
        tr("Longest wait to be served, s"),
        tr("Done, s"),
    )
    return Table(tr("Itineraries, as means over the runs"), header, rows, "llrrrr")


def lift_calculations(assessment: Assessment) -> Iterator[Block]:
    """Klote's calculation beside the simulation. The sheets of the first scenario with passengers are printed."""
    used = [(outcome, use) for outcome in assessment.outcomes for use in outcome.errands.lifts if use.by_hand]
    if not used:
        return
    yield Heading(tr("Lifts by Klote's calculation"))
    yield Text(
        tr(
            "The time is the alarm + recall + (1 + η) × all round trips ÷ cars + the last walk out (Klote, NIST TN "
            "1722). It takes the people who rode in the simulation, as if all waited at the doors from the alarm and "
            "filled each car. So it is too short where they come late or in ones and twos, or where there are fewer "
            "trips than cars."
        )
    )
    rows = [
        (
            outcome_name(assessment, outcome),
            use.name,
            number(use.last_out),
            number(use.by_hand),
            number(use.last_out and use.by_hand and 100 * (use.by_hand / use.last_out - 1), 0, signed=True),
        )
        for outcome, use in used
    ]
    header = (tr("Scenario"), tr("Bank"), tr("Simulation, mean, s"), tr("Klote, s"), tr("Difference, %"))
    yield Table(tr("Until the last passenger is outside"), header, rows, "llrrr")
    yield from (_sheet(outcome, use, printed=outcome is used[0][0]) for outcome, use in used)


def _sheet(outcome: Outcome, use: LiftUse, *, printed: bool) -> Table:
    assert use.sheet is not None
    rows = [
        (
            each.floor,
            number(each.rise),
            number(each.places, 0),
            number(each.trips, 0),
            *map(number, (each.leg, each.standing, each.time)),
        )
        for each in use.sheet.floors
    ]
    trips, time = (sum(getattr(each, name) for each in use.sheet.floors) for name in ("trips", "time"))
    header = (
        tr("Floor"),
        with_unit(tr("Height"), "m"),
        tr("Places"),
        tr("Trips"),
        tr("One way, s"),
        tr("Standing, s"),
        tr("All trips, s"),
    )
    note = tr(
        "Recall {recall:.1f s}, and {walk:.1f s} to walk out. In all {time:,.1f s} from the alarm.",
        recall=use.sheet.recall,
        walk=use.sheet.walk_out,
        time=use.sheet.time,
    )
    title = tr("Round trips of “{bank}” in “{scenario}”", bank=use.name, scenario=outcome.name)
    total = (tr("in all"), "", "", number(trips, 0), "", "", number(time))
    return Table(title, header, [*rows, total], "lrrrrrr", note, printed)
