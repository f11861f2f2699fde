"""Lifts, help, stops and arrivals in words, for the report's table of people and for the terminal."""

import itertools
from collections.abc import Iterator

from evacapp.assessment.analyses.errands import stop_name
from evacapp.building import Building, Lift
from evacapp.results.behaviour.errands import ErrandResults, LiftUse, TeamUse
from evacapp.scenario.case import Case
from evacapp.study.schema.behaviour.errands import DEVICES, StopTable
from evacapp.study.schema.distributions import constant
from evacapp.study.schema.people import Group
from evacapp.text.message import joined, tr, tr_plural
from evacapp.text.wording import listed

_ORDERS = {"nearest": tr("the nearest first"), "farthest": tr("the farthest first"), "listed": tr("as listed")}


def errand_words(case: Case, number: int) -> Iterator[str]:
    """A phrase for each thing that group `number` does beyond walking out."""
    group = case.study.groups[number]
    if group.arrives:
        flow = tr("at most {flow:g people/s}", flow=group.arrival_flow) if group.arrival_flow else ""
        yield joined([tr("arrives at {time}", time=group.arrives.describe("s")), flow], ", ")
    if group.itinerary:
        yield tr("first to {stops}", stops=joined(map(_stop, group.itinerary), "; "))
    if group.needs_help:
        yield _help(group)
    if clients := [other.name for other in case.study.groups if other.assisted_by == group.name]:
        order = _ORDERS[group.fetches or "nearest"]
        if any(other.priority for other in case.study.groups if other.name in clients):
            order = tr("by priority and then {order}", order=order)
        yield tr("first fetches {names}; {order}", names=joined(clients, ", "), order=order)
    if any(key[0] == number for key in case.errands.lifts.routes):
        share = tr("{share:.3g} % by lift", share=100 * group.lift_share) if group.lift_share else ""
        wait = tr("waiting at most {time}", time=group.lift_wait.describe("s")) if group.lift_wait else ""
        yield joined([share or tr("by lift where there is no way on foot"), wait], ", ")
    if not group.evacuates:
        yield tr("not counted in any result")


def _stop(stop: StopTable) -> str:
    parts = (
        stop_name(stop),
        tr("for {time}", time=stop.wait.describe("s")) if stop.wait else "",
        tr("{count} at a time", count=stop.at_once) if stop.at_once else "",
        tr("until it is clear") if stop.until_clear else "",
    )
    return joined(parts, ", ")


def _help(group: Group) -> str:
    device = DEVICES[group.device] if group.device else None
    level, stairs = (group.helpers_needed(on_stairs=each) for each in (False, True))
    preparation = group.preparation or constant((device and device.preparation) or 0.0)
    parts = (
        device.title if device else tr("on foot"),
        tr("fetched by {name}", name=group.assisted_by) if group.assisted_by else tr("fetched by nobody"),
        tr_plural("{count} helper", "{count} helpers", level),
        tr("{count} on stairs", count=stairs) if stairs != level else "",
        tr("preparation {time}", time=preparation.describe("s")),
        tr("handover {time}", time=group.handover.describe("s")) if group.handover else "",
        tr("priority {number}", number=group.priority) if group.priority else "",
    )
    return joined(parts, "; ")


def served_floors(building: Building, lift: Lift) -> str:
    """The floors that a lift fetches people from. Long runs are given by their ends, so a missed floor shows."""
    served, parts = {at.floor for at in lift.landings} - {lift.discharge}, list[str]()
    for is_served, run in itertools.groupby((floor.name for floor in building.floors), served.__contains__):
        names = list(run) if is_served else []
        parts += [tr("{first} to {last}", first=names[0], last=names[-1])] if names[2:] else names
    return joined(parts, ", ")


def planned_lines(case: Case) -> Iterator[str]:
    """A line for each bank and each team of a case, as the study states them."""
    plan, groups, scenario = case.errands.lifts, case.study.groups, case.scenario.name
    for number, bank in enumerate(plan.banks):
        cars = tr_plural("{count} car for {size}", "{count} cars for {size}", bank.table.cars, size=bank.table.capacity)
        floors = served_floors(case.building, case.building.lifts[number])
        way = tr(
            "{cars}; serves {floors}; discharges at {discharge}",
            cars=cars,
            floors=floors,
            discharge=bank.discharge.floor,
        )
        words = tr("closed") if number in plan.closed else way
        yield tr('"{scenario}", lift "{name}": {words}.', scenario=scenario, name=bank.table.name, words=words)
    for team in (team for team in case.errands.teams if team.helpers >= 0):
        staff, people = (
            sum(each.count for each in case.population.cohorts if each.group in numbers)
            for numbers in ([team.helpers], team.clients)
        )
        clients = listed([groups[number].name for number in team.clients])
        words = tr("{staff:,} to fetch the {people:,} of {groups}", staff=staff, people=people, groups=clients)
        yield tr(
            '"{scenario}", team "{name}": {words}.', scenario=scenario, name=groups[team.helpers].name, words=words
        )


def result_lines(scenario: str, results: ErrandResults) -> Iterator[str]:
    """A line for each bank and each team of an outcome, with means over its runs."""
    for lift in results.lifts:
        yield tr('"{scenario}", lift "{name}": {words}.', scenario=scenario, name=lift.name, words=_rides(lift))
    for team in results.teams:
        name = team.name or tr("nobody")
        yield tr('"{scenario}", team "{name}": {words}.', scenario=scenario, name=name, words=_work(team))


def _rides(lift: LiftUse) -> str:
    gave_up = tr("{people:,.1f} give up and walk", people=lift.gave_up) if lift.gave_up else ""
    if lift.mean_wait is None or lift.longest_wait is None or not lift.people:
        return tr("closed") if lift.closed else joined([tr("nobody rides"), gave_up], "; ")
    rides = tr("{people:,.1f} people in {trips:,.1f} trips", people=lift.people, trips=lift.trips)
    waits = tr("they wait {mean:,.0f s}, and at most {most:,.0f s}", mean=lift.mean_wait, most=lift.longest_wait)
    return joined([rides, waits, gave_up], "; ")


def _work(team: TeamUse) -> str:
    parts = (
        tr("{staff:,} staff move {people:,.1f} people", staff=team.staff, people=team.people),
        tr("the last is safe at {time:,.0f s}", time=team.last_out) if team.last_out else "",
        tr("up to {people:,} are left behind", people=team.unaided) if team.unaided else "",
    )
    return joined(parts, "; ")
