"""Who passed each door, exit, flight and lift in one run, and when.

The times are those that the model logged, so they do not depend on how far apart a playback's frames are.
"""

import math
import threading
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal, cast

import numpy as np

from evacapp.ensemble.simulator import Simulator
from evacapp.grid.layout import FlowLimit, Layout
from evacapp.results.crowding.watch import WatchedRun
from evacapp.text.message import tr

STEPPING_BACK = 10.0
"""Whoever goes back over a line within so many seconds has not passed it."""
_OVERRUN = 2.0
"""A model may note a time (s) a little before the step in which it does so."""

_WAYS: dict[str, tuple[str, str]] = {
    "exit": (tr("out"), ""),
    "refuge": (tr("inwards"), ""),
    "door": (tr("through"), tr("the other way")),
    "landing": (tr("onto the stair"), tr("off the stair")),
    "stair": (tr("down"), tr("up")),
}
"""Forward and backward, by the kind of flow limit. At a door, the first is whichever way most go."""

GaugeKind = Literal["exit", "refuge", "door", "stair", "lift"]
Pass = tuple[float, int, bool]
"""A time (s), a person, and whether they went forward."""


@dataclass(frozen=True, eq=False)
class Gauge:
    """The passes at one line of the door, exit, refuge, stair or lift (its `kind`) that has a `name`.

    `title` names the line, which is on a `floor`, or for a flight below it. `times` (s) are of the passes in the way
    that most went, and `against` of the others, both in order; `ways` are the words for those two. `capacity` is the
    people a second that it could pass that way, at each whole second of the run, if the model limits that.
    """

    kind: GaugeKind
    name: str
    floor: str
    title: str
    ways: tuple[str, str]
    times: np.ndarray
    against: np.ndarray
    capacity: np.ndarray | None = None
    is_flight: bool = False


def counts_by(times: np.ndarray, moments: np.ndarray) -> np.ndarray:
    """How many of some ordered times (s) are at or before each of some moments."""
    return np.searchsorted(times, moments, "right")


def flows_at(times: np.ndarray, moments: np.ndarray, window: float) -> np.ndarray:
    """The people a second who passed at some ordered times, over the `window` (s) up to each of some moments."""
    return np.asarray((counts_by(times, moments) - counts_by(times, moments - window)) / window)


def real_passes(passes: Iterable[Pass]) -> tuple[np.ndarray, np.ndarray]:
    """The ordered times of the passes forward and backward at one line, without the steps to and fro."""
    kept: dict[int, list[tuple[float, bool]]] = defaultdict(list)
    for time, person, forward in sorted(passes, key=lambda each: each[0]):
        own = kept[person]
        if not own or time - own[-1][0] > STEPPING_BACK:
            own.append((time, forward))
        elif own[-1][1] != forward:
            own.pop()
    ahead, back = ([time for own in kept.values() for time, each in own if each == way] for way in (True, False))
    return np.sort(ahead), np.sort(back)


def gauges(simulator: Simulator, number: int, *, until: float, cancel: threading.Event | None = None) -> list[Gauge]:
    """Make a run again up to a time (s), and read every line that it logs. Helpers pass with their patients."""
    run, case = WatchedRun(simulator, number, follows_helpers=True), simulator.case
    helpers = [_helpers_by_patient(run) for _ in run.seconds(until + _OVERRUN, cancel)]

    def with_helpers(time: float, person: int) -> set[int]:
        around = helpers[min(int(time), len(helpers) - 1) :][:2] if case.errands.teams else ()
        return {person, *(helper for each in around for helper in each.get(person, ()))} if time <= until else set()

    record, passes = run.movement.record(), defaultdict[int, list[Pass]](list)
    for time, person, flow_limit, forward in record.crossings.tolist():
        passes[flow_limit] += [(time, each, forward) for each in with_helpers(time, person)]
    for person in np.flatnonzero((record.exit >= 0) & (record.out <= until)).tolist():
        passes[int(record.exit[person])].append((float(record.out[person]), person, True))
    seconds = np.arange(math.ceil(until) + 1)
    found = [
        _at_line(simulator, number, n, real_passes(passes[n]), seconds)
        for n, each in enumerate(case.grid.layout.flow_limits)
        if each.is_logged or each.kind in ("exit", "refuge")
    ]
    for shaft in run.shafts:
        bank, times = shaft.bank, defaultdict[str, list[float]](list)
        for time, person, floor in shaft.transfers:
            times[floor] += [time] * len(with_helpers(time, person))
        for stop in (bank.discharge, *bank.stops):
            title = tr("{lift} at {floor}", lift=bank.table.name, floor=stop.floor)
            way = tr("getting out") if stop is bank.discharge else tr("getting in")
            own = np.sort(times[stop.floor])
            found.append(Gauge("lift", bank.table.name, stop.floor, title, (way, ""), own, own[:0]))
    return found


def _helpers_by_patient(run: WatchedRun) -> dict[int, list[int]]:
    found = defaultdict(list)
    for helper in np.flatnonzero(run.patient >= 0).tolist():
        found[int(run.patient[helper])].append(helper)
    return found


def _at_line(
    simulator: Simulator, run: int, number: int, passes: tuple[np.ndarray, np.ndarray], seconds: np.ndarray
) -> Gauge:
    layout = simulator.case.grid.layout
    line, forward = layout.flow_limits[number], len(passes[0]) >= len(passes[1])
    floor, capacity = _floor_of(layout, line), None
    if not simulator.model.published and math.isfinite(line.capacity):
        is_open = number not in simulator.case.routes.closed
        capacity = _capacities(line, seconds, forward=forward) * simulator.flow_factor(run) * is_open
    titles: dict[str, str] = {
        "landing": tr("{stair}, its door on {floor}", stair=line.owner, floor=floor),
        "exit": tr("{stair}, its exit", stair=line.owner),
    }
    title, ways, (times, against) = (
        titles.get(line.kind, line.name) if line.owner else line.name,
        _WAYS[line.kind],
        passes,
    )
    if not forward:
        ways, times, against = ways if line.kind == "door" else (ways[1], ways[0]), against, times
    kind, name = ("stair", line.owner) if line.owner else (line.kind, line.name)
    return Gauge(cast(GaugeKind, kind), name, floor, title, ways, times, against, capacity, line.kind == "stair")


def _capacities(line: FlowLimit, seconds: np.ndarray, *, forward: bool) -> np.ndarray:
    """They change only as a door opens and shuts, and as a belt stops and starts."""
    found = np.zeros(len(seconds))
    for time in sorted({0.0, *_changes(line)}):
        capacity, backward = line.flows_at(time)
        found[seconds >= time] = capacity * (1 if forward else backward) * line.is_open(time)
    return found


def _changes(line: FlowLimit) -> Iterator[float]:
    yield from (line.opens_at, line.closes_at)
    yield from (line.interlude.start, line.interlude.end) if line.interlude else ()


def _floor_of(layout: Layout, line: FlowLimit) -> str:
    """A flight belongs to the floor that it leads down from. A stair's own exit has none."""
    level, places = layout.levels[line.level], layout.places
    if not level.is_stair:
        return level.name
    stops = places.stairways[line.level - len(places.building.floors)].stops
    above = next((stop for stop in stops if stop.along > line.line.centroid.x), None)
    return above.landing.floor if line.kind == "stair" and above and above.landing else ""
