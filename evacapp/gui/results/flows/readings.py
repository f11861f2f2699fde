"""The places whose flow can be shown, and a gauge's charts, words and rows. Nothing here imports Qt."""

import math
from collections.abc import Sequence

import numpy as np

from evacapp.building import Building
from evacapp.gui.things import Thing, ThingKind
from evacapp.report.document.figures import Chart, Series
from evacapp.report.figures.charts import TIME_AXIS
from evacapp.results.crowding.crossings import Gauge, counts_by, flows_at
from evacapp.results.crowding.head_counts import HeadCounts
from evacapp.text.message import joined, tr, tr_noop, tr_plural

Rows = list[list[object]]
_ON_A_FLOOR: dict[ThingKind, str] = {
    "exit": tr_noop("Exit: {name}"),
    "refuge": tr_noop("Refuge: {name}"),
    "door": tr_noop("Door: {name}"),
    "opening": tr_noop("Opening: {name}"),
}


def place_of(thing: Thing) -> Thing:
    """A stair or a lift is one place, on whichever floor it is picked."""
    return Thing(thing.kind, "" if thing.kind in ("stair", "lift") else thing.floor, thing.name)


def places(building: Building) -> dict[Thing, str]:
    """The titles of a building's exits, refuges, stairs, lifts, doors and openings, in that order."""

    def on_floors(*kinds: ThingKind) -> dict[Thing, str]:
        found: dict[Thing, str] = {}
        for kind in kinds:
            for floor in building.floors:
                for door in getattr(floor, f"{kind}s"):
                    name = tr("{name} on {floor}", name=door.name, floor=floor.name)
                    shown = name if len(building.floors) > 1 else door.name
                    found[Thing(kind, floor.name, door.name)] = tr(_ON_A_FLOOR[kind], name=shown)
        return found

    stairs = {Thing("stair", "", each.name): tr("Stair: {name}", name=each.name) for each in building.stairs}
    lifts = {Thing("lift", "", each.name): tr("Lift: {name}", name=each.name) for each in building.lifts}
    return on_floors("exit", "refuge") | stairs | lifts | on_floors("door", "opening")


def gauges_of(thing: Thing, gauges: Sequence[Gauge], floors: Sequence[str]) -> list[Gauge]:
    """A thing's gauges, from the last of the building's `floors` to the first: each door, then the flight below it."""
    own = [each for each in gauges if place_of(_thing_of(each)) == place_of(thing)]
    return sorted(own, key=lambda each: (-floors.index(each.floor) if each.floor else 1, each.is_flight))


def _thing_of(gauge: Gauge) -> Thing:
    return Thing(gauge.kind, gauge.floor, gauge.name)


def first_shown(thing: Thing, own: Sequence[Gauge]) -> int:
    """Among a thing's gauges, the flight below the floor that it was picked on, or its door there; or the busiest."""
    return max(
        range(len(own)),
        key=lambda n: (
            here := bool(thing.floor) and own[n].floor == thing.floor,
            here and own[n].is_flight,
            len(own[n].times),
        ),
    )


def _seconds(end: float) -> np.ndarray:
    return np.arange(max(math.ceil(end), 1) + 1)


def flow_charts(gauge: Gauge, window: float, end: float, run: str) -> tuple[Chart, Chart]:
    """The flow over a `window` (s) and the count so far, up to the `end` (s) of the run that is named."""
    seconds, ways = _seconds(end), _ways(gauge)
    flows = [Series(way, seconds, flows_at(times, seconds, window), ink=2 * n) for n, (way, times) in enumerate(ways)]
    counts = [Series(way, seconds, counts_by(times, seconds), ink=2 * n) for n, (way, times) in enumerate(ways)]
    if gauge.capacity is not None:
        flows.append(Series(tr("capacity"), np.arange(len(gauge.capacity)), gauge.capacity, ink=1))
    span, most = (0.0, float(seconds[-1])), max(0.1, *(float(each.y.max()) for each in flows))
    title = tr("Flow, last {window:g s}", window=window)
    return (
        Chart(title, TIME_AXIS, tr("People/s"), flows, (), span, (0, 1.12 * most)),
        Chart(
            tr("Count in {run}", run=run),
            TIME_AXIS,
            tr("People"),
            counts,
            (),
            span,
            (0, 1.12 * max(len(gauge.times), 1)),
        ),
    )


def _ways(gauge: Gauge) -> list[tuple[str, np.ndarray]]:
    return [(gauge.ways[0], gauge.times), *[(gauge.ways[1], gauge.against)] * bool(len(gauge.against))]


def flow_words(gauge: Gauge, window: float) -> str:
    """How many passed, when, and their greatest flow."""
    if not len(times := gauge.times):
        is_shut = gauge.capacity is not None and not gauge.capacity.any()
        return tr("It is closed, and nobody passes.") if is_shut else tr("Nobody passes in this run.")
    total = tr_plural(
        "{count:,} person, at {first:,.0f s}.",
        "{count:,} people, from {first:,.0f (s)} to {last:,.0f s}; at most {flow:.2f people/s}.",
        len(times),
        first=times[0],
        last=times[-1],
        flow=flows_at(times, _seconds(times[-1]), window).max(),
    )
    others = len(gauge.against)
    back = tr_plural("{count:,} passes the other way.", "{count:,} pass the other way.", others)
    return joined([total, back if others else ""])


def flow_rows(gauge: Gauge, window: float, end: float) -> Rows:
    """A header, and a row for each second of what the charts show."""
    seconds = _seconds(end)
    columns: dict[str, np.ndarray] = {TIME_AXIS: seconds}
    for way, times in _ways(gauge):
        title = tr(
            "Flow over the last {window:g s}, people/s: {place}, {way}", place=gauge.title, way=way, window=window
        )
        columns[title] = flows_at(times, seconds, window).round(3)
        columns[tr("People so far: {place}, {way}", place=gauge.title, way=way)] = counts_by(times, seconds)
    if gauge.capacity is not None:
        columns[tr("Capacity in this run, people/s")] = np.resize(gauge.capacity, len(seconds)).round(3)
    return _rows(list(columns.items()))


def head_count_rows(counts: HeadCounts) -> Rows:
    """A header, and a row for each second with the people in each place."""
    titles = {"floor": tr_noop("Floor: {name}"), "stair": tr_noop("Stair: {name}"), "lift": tr_noop("Lift: {name}")}
    columns = [(TIME_AXIS, np.arange(len(counts.inside))), (tr("Still to leave"), counts.inside)]
    for kind, title in titles.items():
        columns += [(tr(title, name=name), own) for name, own in zip(*counts.of(kind), strict=True)]
    others = {"handover": tr("Helpers at a handover"), "refuge": tr("In refuges")}
    return _rows([*columns, *((title, own) for kind, title in others.items() for own in counts.of(kind)[1])])


def _rows(columns: Sequence[tuple[str, np.ndarray]]) -> Rows:
    return [[title for title, _ in columns], *map(list, zip(*(own.tolist() for _, own in columns), strict=True))]
