"""A group's lifts, help, stops and arrival in words, for the report's table of people."""

from collections.abc import Iterator

from evacapp.assessment.analyses.errands import stop_name
from evacapp.scenario.case import Case
from evacapp.study.schema.behaviour.errands import DEVICES, StopTable
from evacapp.study.schema.distributions import constant
from evacapp.study.schema.people import Group
from evacapp.text.message import joined, tr, tr_plural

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
        yield tr(
            "first fetches {names}, {order}", names=joined(clients, ", "), order=_ORDERS[group.fetches or "nearest"]
        )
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
    return joined(parts, ", ")
