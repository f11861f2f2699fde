"""What happened to one person, and when. Nothing here imports Qt."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from evacapp.gui.backend.replaying.played import Doing, Trajectories
from evacapp.gui.results.playing.interpolation import Trail
from evacapp.text.message import tr

SHORTEST, _SURGE = 3.0, 2.0
"""A queue or a wait is told if it lasts this long (s). It is not ended by moving up for less than this (s)."""


@dataclass(frozen=True)
class Happening:
    """Something that began at a `time` (s from ignition)."""

    time: float
    words: str


def timeline_of(run: Trajectories, trail: Trail, floors: Sequence[str]) -> list[Happening]:
    """A person's timeline, in order. `floors` are the building's."""
    found = [*_beginning(run, trail), *_passings(run, trail), *_delays(run, trail), *_rides(run, trail, floors)]
    last = _ending(run, trail.person)
    return [*sorted((each for each in found if each.time <= last.time), key=lambda each: each.time), last]


def spells(times: np.ndarray, holds: np.ndarray, step: float, gap: float = 0.0) -> list[tuple[float, float]]:
    """When (s) each spell begins and ends in which something `holds`. A break of under `gap` (s) does not end one."""
    times = times[holds]
    parts = np.split(times, np.flatnonzero(np.diff(times) >= max(gap, step / 2) + step) + 1)
    return [(float(part[0]), float(part[-1] + step)) for part in parts if len(part)]


def _beginning(run: Trajectories, trail: Trail) -> Iterator[Happening]:
    journeys, person = run.journeys, trail.person
    if journeys.arrives[person] >= 0 and len(trail.times):
        yield Happening(float(trail.times[0]), tr("Came in"))
    yield Happening(float(journeys.warned[person]), tr("Was warned"))
    start = max([float(journeys.start[person]), *trail.times[:1].tolist()])
    is_held = (trail.doing[trail.times >= start][:1] == Doing.WAITING).any()
    yield Happening(start, tr("Was ready to set off") if is_held else tr("Set off"))


def _passings(run: Trajectories, trail: Trail) -> Iterator[Happening]:
    """Helpers pass what their patient does."""
    crossings = run.journeys.crossings
    is_own = crossings["person"] == trail.person
    for patient in np.unique(trail.patient[trail.patient >= 0]).tolist():
        for begin, end in spells(trail.times, trail.patient == patient, run.step):
            is_own |= (crossings["person"] == patient) & (crossings["time"] >= begin) & (crossings["time"] < end)
            yield Happening(begin, tr("Went to help person {number}", number=patient + 1))
    for time, _, flow_limit, forward in crossings[is_own].tolist():
        way = run.journeys.passed[flow_limit]
        if way.kind == "door":
            yield Happening(time, tr("Passed {door} on {floor}", door=way.name, floor=way.floor))
        elif way.kind == "landing" and forward:
            yield Happening(time, tr("Entered {stair} on {floor}", stair=way.name, floor=way.floor))
        elif way.kind == "landing":
            yield Happening(time, tr("Left {way} on {floor}", way=way.name, floor=way.floor))


def _delays(run: Trajectories, trail: Trail) -> Iterator[Happening]:
    has_started = trail.times >= run.journeys.start[trail.person]
    for doing in (Doing.HELD_UP, Doing.WAITING, Doing.AWAY):
        for begin, end in spells(trail.times, has_started & (trail.doing == doing), run.step, _SURGE):
            if (seconds := end - begin) < SHORTEST:
                continue
            if doing == Doing.HELD_UP and run.smoke:
                words = tr("Queued, or was slowed by smoke, for {seconds:,.0f s}", seconds=seconds)
            elif doing == Doing.HELD_UP:
                words = tr("Queued for {seconds:,.0f s}", seconds=seconds)
            elif doing == Doing.AWAY:
                words = tr("Was outside or in a refuge for {seconds:,.0f s}", seconds=seconds)
            elif (trail.doing[trail.times >= end][:1] == Doing.RIDING).any():
                words = tr("Waited {seconds:,.0f s} for the lift", seconds=seconds)
            else:
                words = tr("Waited for {seconds:,.0f s}", seconds=seconds)
            yield Happening(begin, words)


def _rides(run: Trajectories, trail: Trail, floors: Sequence[str]) -> Iterator[Happening]:
    for begin, end in spells(trail.times, trail.car >= 0, run.step):
        first, after = np.searchsorted(trail.times, (begin, end)).tolist()
        lift = run.cars[trail.car[first]].lift
        yield Happening(begin, tr("Boarded {lift} on {floor}", lift=lift, floor=floors[trail.level[first]]))
        if after < len(trail.times) and trail.doing[after] != Doing.AWAY and trail.level[after] < len(floors):
            yield Happening(end, tr("Left {way} on {floor}", way=lift, floor=floors[trail.level[after]]))


def _ending(run: Trajectories, person: int) -> Happening:
    out, number = float(run.journeys.out[person]), run.journeys.exit[person]
    if out == np.inf:
        return Happening(run.end, tr("Had not got out when the run ended"))
    if number < 0:
        return Happening(out, tr("Had no more to do"))
    way = run.journeys.passed[number]
    if way.kind == "refuge":
        return Happening(out, tr("Reached the refuge {name}", name=way.name))
    return Happening(out, tr("Got out by {name}", name=way.name))
