"""Whether each floor has enough ways out by a building code: their number, width and separation, and their stairs."""

import itertools
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import shapely
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree
from scipy.spatial.distance import pdist

from evacapp.assessment.codes.inner_doors import InnerDoors, door_holds
from evacapp.assessment.codes.lobbies import NOOKS, Lobbies
from evacapp.assessment.codes.rules import CODES, ApprovedDocumentB, Code
from evacapp.building import Stair
from evacapp.building.stairs.unrolling import exit_elevation
from evacapp.grid.layout import FlowLimit
from evacapp.results.analyses import FloorExits
from evacapp.scenario.case import Case
from evacapp.text.message import tr
from evacapp.text.wording import listed

TOGETHER = 3.0
"""Ways out that are this near (m) count as one exit, since one fire blocks them all."""
ONE_DIRECTION = 18.0
"""How far (m) Approved Document B lets people in shops, offices and halls go before they have a choice of ways."""


@dataclass(frozen=True)
class _WayOut:
    """A final exit, or the door to a stair. `discharge` is the width (m) by which that stair is left.

    `lobby` are the doors by which people enter the small space that it is in, if it is in one.
    """

    number: int
    flow_limit: FlowLimit
    stair: Stair | None = None
    discharge: float = np.inf
    up: bool = False
    lobby: tuple[FlowLimit, ...] = ()


@dataclass(frozen=True, eq=False)
class _Storey:
    name: str
    level: int
    people: int
    ways: list[_WayOut]

    @property
    def flights(self) -> set[tuple[str, bool]]:
        """Its stairs, each with whether it is climbed: a basement shares no flight with the floors above ground."""
        return {(way.stair.name, way.up) for way in self.ways if way.stair}


def floor_exits(case: Case) -> tuple[FloorExits, ...]:
    """An entry for each floor with people on it. What the scenario closes is no way out, nor is an escalator."""
    grid, by_cell = case.grid, np.zeros(len(case.grid))
    for cohort in case.population.cohorts:
        by_cell[cohort.cells] += cohort.count / len(cohort.cells)
    people = np.bincount(grid.level, by_cell)
    flow_limits = {
        n: each for n, each in enumerate(grid.layout.flow_limits) if n not in case.routes.closed and not each.belt
    }
    known: dict[int, list[_WayOut]] = {}
    lobbies = Lobbies(case, by_cell)

    def ways(level: int) -> list[_WayOut]:
        own = (_at_its_stairs_flow(case, way) for way in _ways(case, level, flow_limits, known))
        return [replace(way, lobby=lobbies.doors_before(way.number)) for way in own]

    storeys = [
        _Storey(floor.name, level, count, ways(level))
        for level, floor in enumerate(case.building.floors)
        if (count := round(people[level]))
    ]
    check, found = _Check(case, CODES[code], storeys, by_cell) if (code := case.study.checks.code) else None, []
    for storey in storeys:
        rests = (_total([way for way in storey.ways if way is not lost], "capacity") for lost in storey.ways)
        width, flow = _total(storey.ways, "width"), min(rests, default=0)
        plain = FloorExits(storey.name, storey.people, len(storey.ways), width, flow)
        found.append(check.of(storey, plain) if check else plain)
    return tuple(found)


def _at_its_stairs_flow(case: Case, way: _WayOut) -> _WayOut:
    """A door onto a stair passes no more than the stair's narrowest flight, or its own exit."""
    flights = [
        each.capacity * (each.backward if way.up else 1)
        for each in case.grid.layout.flow_limits
        if each.kind in ("stair", "exit") and way.stair and each.owner == way.stair.name
    ]
    return replace(way, flow_limit=replace(way.flow_limit, capacity=min([way.flow_limit.capacity, *flights])))


def _total(ways: list[_WayOut], measure: Literal["width", "capacity"]) -> float:
    """The width (m) or the flow (people/s) of some ways out. Those in a lobby count for no more than its doors."""
    total = 0.0
    for lobby in dict.fromkeys(way.lobby for way in ways):
        own = sum(getattr(way.flow_limit, measure) for way in ways if way.lobby == lobby)
        total += min(own, sum(getattr(door, measure) for door in lobby)) if lobby else own
    return total


def _ways(
    case: Case, level: int, flow_limits: dict[int, FlowLimit], known: dict[int, list[_WayOut]]
) -> Iterator[_WayOut]:
    """A stair is a way out if it has an open exit of its own, or an open door onto another floor that has one.

    Failing that, it may hand over on a floor nearer the ground. Each way on from there serves one such stair.
    """
    handed_over = Counter[int]()
    floors, stairs = case.building.floors, {stair.name: stair for stair in case.building.stairs}
    with_exits = {each.level for each in flow_limits.values() if each.kind == "exit" and each.level != level}
    for number, flow_limit in ((n, each) for n, each in flow_limits.items() if each.level == level):
        if flow_limit.kind == "exit":  # A stair with one landing and no exit of its own stands as an exit.
            yield _WayOut(number, flow_limit, stairs.get(flow_limit.owner))
        elif flow_limit.kind == "landing" and flow_limit.one_way >= 0:
            own = [
                other for other in flow_limits.values() if other.owner == flow_limit.owner and other.level in with_exits
            ]
            ends = [end for end in own if end.kind == "exit" or (end.kind == "landing" and end.one_way <= 0)]
            if ends:
                own_exit = exit_elevation(case.building, stairs[flow_limit.owner]) or 0.0
                heights = (floors[end.level].elevation if end.level < len(floors) else own_exit for end in ends)
                up = all(height > floors[level].elevation for height in heights)
                yield _WayOut(number, flow_limit, stairs[flow_limit.owner], max(end.width for end in ends), up)
                continue
            doors = [each for each in flow_limits.values() if each.owner == flow_limit.owner and each.kind == "landing"]
            for door in sorted(doors, key=lambda door: abs(floors[door.level].elevation)):
                if door.one_way > 0 or abs(floors[door.level].elevation) >= abs(floors[level].elevation):
                    continue
                if door.level not in known:
                    known[door.level] = list(_ways(case, door.level, flow_limits, known))
                onward = [way for way in known[door.level] if way.flow_limit.owner != flow_limit.owner]
                if handed_over[door.level] < len(onward):
                    handed_over[door.level] += 1
                    widths = [
                        min(w.flow_limit.width, w.discharge, w.stair.width if w.stair else np.inf) for w in onward
                    ]
                    up = floors[door.level].elevation > floors[level].elevation
                    yield _WayOut(number, flow_limit, stairs[flow_limit.owner], min(door.width, *widths), up)
                    break


class _Check:
    """One code, applied to the floors of one scenario."""

    def __init__(self, case: Case, code: Code, storeys: list[_Storey], people: np.ndarray) -> None:
        self.case, self.code, self.storeys = case, code, storeys
        self.inner_doors = InnerDoors(case, code, people)
        self.on_stairs = {storey: self._left_for_stairs(storey) for storey in storeys}
        self.floors_served = Counter(flight for s in storeys if self.on_stairs[s] for flight in s.flights)

    def of(self, storey: _Storey, plain: FloorExits) -> FloorExits:
        code, people = self.code, storey.people
        remote = [way for way in storey.ways if self._is_out_of_reach(storey, way)]
        usable = [way for way in storey.ways if self._capacity(way) and way not in remote]
        exits, needed = _together(usable), code.exits_needed(people)
        held = sorted(sum(map(self._capacity, ways)) for ways in exits)
        whole, rest, faults = sum(held), sum(held[:-1]), list[str]()
        if len(exits) < needed:
            faults.append(
                tr(
                    "Exits needed for {people:,} people: {needed}; found: {count}.",
                    people=people,
                    needed=needed,
                    count=len(exits),
                )
            )
            if len(usable) > len(exits):
                faults.append(tr("Ways out within {together:g m} of each other count as one.", together=TOGETHER))
        elif needed > 1:
            faults += self._separation(storey, exits)
        if whole < people:
            faults.append(
                tr("The exits and stairs hold {whole:,} of the {people:,} people.", whole=whole, people=people)
            )
        elif len(exits) >= needed > 1 and rest < people * code.rest:
            faults.append(
                tr(
                    "With the largest lost, the others hold {rest:,} people, and must hold {people:,.0f}.",
                    rest=rest,
                    people=people * code.rest,
                )
            )
        if not faults and (passing := self._passing(storey, storey.ways)) < people * (1 - NOOKS) - 1:
            faults.append(
                tr(
                    "The inner doors and the ways out that they lead to hold {passing:,.0f} of the {people:,} people.",
                    passing=passing,
                    people=people,
                )
            )
        if isinstance(code, ApprovedDocumentB) and not faults:
            faults += self._shared_stairs(storey, discounted=needed > 1)
        if faults:
            faults += self._too_narrow(storey)
            faults += [
                tr(
                    '"{name}" does not count: too few can reach it by ways as wide as the code asks for.',
                    name=way.flow_limit.name,
                )
                for way in remote
            ]
        plain = replace(plain, needed=needed, capacity=whole, capacity_without_largest=rest)
        return replace(plain, passed=not faults, faults=tuple(faults))

    def _passing(self, storey: _Storey, ways: list[_WayOut]) -> float:
        return self.inner_doors.passing(storey.level, [(way.number, self._capacity(way)) for way in ways])

    def _is_out_of_reach(self, storey: _Storey, way: _WayOut) -> bool:
        return self._passing(storey, [way]) < min(self._capacity(way), NOOKS * storey.people, NOOKS * 500)

    def _left_for_stairs(self, storey: _Storey) -> int:
        """The people whom a floor's own final exits cannot hold."""
        return max(storey.people - sum(door_holds(self.code, w.flow_limit) for w in storey.ways if not w.stair), 0)

    def _served(self, way: _WayOut) -> int:
        flight = way.stair and way.stair.name, way.up
        return sum(people for storey, people in self.on_stairs.items() if flight in storey.flights)

    def _stair_capacity(self, way: _WayOut) -> int:
        """Approved Document B wants the way out of a stair as wide as the stair, so the narrower of the two counts."""
        code, stair = self.code, way.stair
        assert stair is not None
        if not (code.takes_stair(stair.width, self._served(way)) and code.takes_door(way.discharge)):
            return 0
        storeys = max(self.floors_served[stair.name, way.up], 1)
        if isinstance(code, ApprovedDocumentB):
            return code.stair_capacity(min(stair.width, way.discharge), storeys)
        return min(code.stair_capacity(stair.width, storeys), code.door_capacity(way.discharge))

    def _capacity(self, way: _WayOut) -> int:
        door = door_holds(self.code, way.flow_limit)
        if way.lobby:
            door = min(door, sum(door_holds(self.code, each) for each in way.lobby))
        return min(door, self._stair_capacity(way)) if way.stair else door

    def _too_narrow(self, storey: _Storey) -> Iterator[str]:
        for way in storey.ways:
            entry = max((door.width for door in way.lobby), default=np.inf)
            if not self.code.takes_door(width := min(way.flow_limit.width, way.discharge, entry)):
                yield (
                    tr(
                        '"{name}" does not count: a door on that way is {width:.2f m} wide, and the minimum is '
                        "{least_door:.3f m}.",
                        name=way.flow_limit.name,
                        width=width,
                        least_door=self.code.least_door,
                    )
                )
            elif way.stair and not self.code.takes_stair(way.stair.width, served := self._served(way)):
                yield (
                    tr(
                        'Stair "{stair}" does not count: it is {width:g m} wide, and the minimum is {served:.3f m}.',
                        stair=way.stair.name,
                        width=way.stair.width,
                        served=self.code.least_stair(served),
                    )
                )
            elif way.stair and (held := self._stair_capacity(way)) < self.code.door_capacity(way.flow_limit.width):
                yield tr(
                    'Stair "{stair}" holds {held:,} people, by its own width and that of its exit.',
                    stair=way.stair.name,
                    held=held,
                )

    def _shared_stairs(self, storey: _Storey, *, discounted: bool) -> Iterator[str]:
        """The floor's stairs must hold at once the people of every floor that has no other stairs."""
        stairs = {way.stair.name: self._stair_capacity(way) for way in storey.ways if way.stair}
        people = sum(
            count for other, count in self.on_stairs.items() if other.flights <= storey.flights and other.flights
        )
        held = sum(sorted(stairs.values())[: -1 if discounted and len(stairs) > 1 else None])
        if self.on_stairs[storey] and held < people:
            yield (
                tr(
                    "The stairs {names} serve {people:,} people on all their floors, and hold {held:,} after any "
                    "discounting.",
                    names=listed(list(stairs)),
                    people=people,
                    held=held,
                )
            )

    def _separation(self, storey: _Storey, exits: list[list[_WayOut]]) -> Iterator[str]:
        lines = np.array([shapely.multilinestrings([way.flow_limit.line for way in ways]) for ways in exits])
        if isinstance(self.code, ApprovedDocumentB):
            if _way_to_a_choice(self.case, storey.level, lines) > ONE_DIRECTION:
                yield (
                    tr(
                        "The exits are too close together: part of the floor is over {one_direction:g m} from "
                        "anywhere that has two of them 45° apart.",
                        one_direction=ONE_DIRECTION,
                    )
                )
            return
        hull = self.case.building.floors[storey.level].walkable.convex_hull
        apart, half = shapely.distance(lines[:, None], lines).max(), pdist(shapely.get_coordinates(hull)).max() / 2
        if apart < half:
            yield tr(
                "The exits are at most {apart:.1f m} apart, and two must be half the diagonal apart, {half:.1f m}.",
                apart=apart,
                half=half,
            )


def _together(ways: list[_WayOut]) -> list[list[_WayOut]]:
    """The ways out, with those that are near each other, or lead into one stair, as one."""
    if not ways:
        return []
    lines, stairs = np.array([way.flow_limit.line for way in ways]), np.array([way.flow_limit.owner for way in ways])
    joined = shapely.dwithin(lines[:, None], lines, TOGETHER) | ((stairs[:, None] == stairs) & (stairs != ""))
    count, labels = connected_components(joined, directed=False)
    return [list(itertools.compress(ways, labels == label)) for label in range(count)]


def _way_to_a_choice(case: Case, level: int, exits: np.ndarray) -> float:
    """The greatest straight distance (m) on a floor to a place from which two exits lie at least 45° apart."""
    cells = case.grid.xy[case.grid.cells_on(level)]
    towards = [(middle - cells) @ (1, 1j) for middle in shapely.get_coordinates(shapely.centroid(exits))]
    least, most = np.zeros((2, len(cells)))
    for other in towards[1:]:
        angle = np.angle(other * towards[0].conj())
        least, most = np.minimum(least, angle), np.maximum(most, angle)
    choice = most - least >= np.pi / 4
    return float(KDTree(cells[choice]).query(cells[~choice])[0].max(initial=0)) if choice.any() else np.inf
