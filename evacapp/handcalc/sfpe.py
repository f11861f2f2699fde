"""The SFPE Handbook's hydraulic method, in its first-order form: the worst passage sets the time.

One term is added to that form. A queue loses time while its people share a passage farther on with another stream.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from evacapp.grid.capacity import FLOWS, LEVEL_K
from evacapp.handcalc.network import Calculation, Leg, Route, RoutePassage, Segment
from evacapp.text.message import tr, tr_noop

A = 0.266
"""m² a person, in speed = k (1 − A × density)."""
_WALKS = {
    "level": tr_noop("walk to {passage}"),
    "down": tr_noop("stair down to {passage}"),
    "up": tr_noop("stair up to {passage}"),
}
_STEPS = tr(
    "The time is the longer of two: the first starters' walk to the worst passage, everybody's queue "
    "there and the walk on; and the last starter's free walk. Starts are the 1st and 99th percentiles. A "
    "queue takes people ÷ flow. Widths are effective widths. On a walk the density D carries the "
    "governing flow, at a speed of k (1 − 0.266 D) in SI units. "
    "Everybody takes one turn at a passage, whatever their size "
    "or speed, so this is too short for a queue of wheelchairs or slow walkers. Where two streams merge, each may take "
    "half of the flow, and a queue that outlasts the other stream is charged with the time that it lost."
)


@dataclass(frozen=True)
class _Queue:
    """The passage's last spell of work: `route` begins it at leg number `at`, and `onward` has the longest way on.

    `spell` has each route that is in that spell, with the time (s) of its first arrival and the number of its leg.
    """

    passage: RoutePassage
    people: float
    route: Route
    at: int
    onward: tuple[Leg, ...]
    spell: tuple[tuple[float, Route, int], ...]

    @property
    def wait(self) -> Segment:
        flow, width = self.passage.capacity, self.passage.width - 2 * FLOWS["design"].door
        return Segment(
            tr("queue at {passage}", passage=self.passage.name),
            self.people,
            None,
            width,
            None,
            flow,
            None,
            self.people / flow,
        )

    def held_back(self, merge: "_Queue") -> Segment | None:
        """The time that it loses to the others who use a later passage, if all its own people go on to that."""
        own = {id(route) for _, route, _ in self.spell}
        arrivals = [arrival for arrival, route, _ in merge.spell if id(route) in own]
        others = [entry for entry in merge.spell if id(entry[1]) not in own]
        if len(arrivals) < len(own) or not others:
            return None
        flow, shared = self.passage.capacity, merge.passage.capacity
        feeders = {route.legs[at - 1].to if at else merge.passage for _, route, at in others}
        supply, lead = min(sum(each.capacity for each in feeders), shared), arrivals[0] - others[0][0]
        rivals = sum(route.people for _, route, _ in others) - supply * max(lead, 0)
        theirs = min(supply, shared / 2)
        left, lasts = shared - theirs, rivals / theirs
        if left >= flow or rivals <= 0 or flow * max(-lead, 0) + left * lasts >= self.people:
            return None
        name = tr("held back by the merge at {passage}", passage=merge.passage.name)
        return Segment(name, rivals, None, None, None, left, None, lasts * (1 - left / flow))

    def segments(self, queues: dict[RoutePassage, "_Queue"]) -> list[Segment]:
        flow, route = self.passage.capacity, self.route
        merges = [held for leg in self.onward if leg.to.capacity > flow and (held := self.held_back(queues[leg.to]))]
        walks = [_walk(leg, route, flow, self.people) for leg in self.onward]
        return [*_approach(route, self.at, flow), self.wait, *sorted(merges, key=lambda s: s.time)[-1:], *walks]


def hydraulic(routes: Sequence[Route]) -> Calculation:
    """The sheet of the worst queue or the last starter, followed by the other queues for checking."""
    users: dict[RoutePassage, list[tuple[Route, int]]] = defaultdict(list)
    for route in routes:
        for at, leg in enumerate(route.legs):
            users[leg.to].append((route, at))
    by_passage = {passage: _queue(passage, using) for passage, using in users.items()}
    queues = [(queue, queue.segments(by_passage)) for queue in by_passage.values()]
    alone = [[_start(tr("last start"), r, r.last), *(_walk(leg, r, 0, 1) for leg in r.legs)] for r in routes]
    worst = max([*(sheet for _, sheet in queues), max(alone, key=_total)], key=_total)
    queues.sort(key=lambda pair: _total(pair[1]), reverse=True)
    others = [replace(queue.wait, counted=False) for queue, sheet in queues if sheet is not worst]
    units = (tr("people/m²"), tr("people/s"), tr("m/s"))
    return Calculation(tr("SFPE hydraulic method"), _total(worst), units, (*worst, *others), _STEPS)


def _total(segments: Sequence[Segment]) -> float:
    return sum(segment.time for segment in segments)


def _queue(passage: RoutePassage, using: list[tuple[Route, int]]) -> _Queue:
    flow, clear = passage.capacity, -math.inf
    arrivals = [(_total(_approach(route, at, flow)), route, at) for route, at in using]
    spell: list[tuple[float, Route, int]] = []
    for arrival, route, at in sorted(arrivals, key=lambda entry: entry[0]):
        spell = [*(spell if arrival <= clear else ()), (arrival, route, at)]
        clear = max(clear, arrival) + route.people / flow
    onward = max((route.legs[at + 1 :] for _, route, at in spell), key=lambda legs: sum(leg.length for leg in legs))
    return _Queue(passage, sum(route.people for _, route, _ in spell), *spell[0][1:], onward, tuple(spell))


def _start(name: str, route: Route, time: float) -> Segment:
    return Segment(name, route.people, None, None, None, None, None, time)


def _approach(route: Route, at: int, flow: float) -> list[Segment]:
    first = _walk(replace(route.legs[0], length=route.nearest), route, 0, route.people)
    walks = [_walk(leg, route, flow, route.people) for leg in route.legs[1 : at + 1]]
    return [_start(tr("first start"), route, route.first), first, *walks]


def _walk(leg: Leg, route: Route, flow: float, people: float) -> Segment:
    """A flow of 0 is a free walk."""
    flows = FLOWS["design"]
    width = max(leg.width - 2 * (flows.corridor if leg.ground == "level" else flows.stair), 0.3)
    density = (1 - math.sqrt(max(1 - 4 * A * flow / width / leg.k, 0.0))) / (2 * A)
    speed = min(leg.k * (1 - A * density), route.speed * leg.k / LEVEL_K)
    if belt := leg.to.belt:
        speed, name = belt.speed + belt.walking * speed, tr("ride to {passage}", passage=leg.to.name)
        return Segment(name, people, leg.length, leg.width, None, flow or None, speed, leg.length / speed)
    name = tr(_WALKS[leg.ground], passage=leg.to.name)
    return Segment(name, people, leg.length, width, density or None, flow or None, speed, leg.length / speed)
