"""What is taken from each run before it is forgotten."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from evacapp.assessment.analyses.jams import jam_by_order, jam_in_run
from evacapp.assessment.mchs.control_points import POINT_COLUMNS, ControlPoints
from evacapp.assessment.time_limits import local_limits
from evacapp.ensemble.simulator import FinishedRun
from evacapp.ensemble.tally import UNIT, Tally
from evacapp.models.interface import MAPS
from evacapp.runtime.kernel import inlined, kernel
from evacapp.scenario.case import Case
from evacapp.scenario.population.refuges import refuge_capacities
from evacapp.study.schema.criteria import Criteria

CURVE_POINTS = 41
"""An egress curve is kept as the times at which the first person, each 2.5 % and the last person are out."""

ROW = np.dtype(
    [
        ("time", "f8"),  # infinite if anybody is left inside, as are the next two
        ("safe", "f8"),  # when the last person reaches a protected stair, a refuge or an exit
        ("refuge", "f8"),  # when the last of those who go to a refuge is in it
        ("reached", "f8"),
        ("shortfall", "f8"),  # the most by which any ASET is exceeded
        ("longest_queue", "f8"),
        ("mean_queue", "f8"),
        ("last_detected", "f8"),  # for the last person to leave
        ("last_warned", "f8"),
        ("last_waiting", "f8"),  # that person's time, in four parts
        ("last_planned", "f8"),  # spent waiting for a lift or for help, riding, or at stops
        ("last_walking", "f8"),
        ("last_queueing", "f8"),
        ("flow_factor", "f8"),
        ("detection", "f8"),  # the mean over all people, as is the next
        ("alarm", "f8"),
        ("first_wait", "f8"),  # the shortest, mean and longest pre-movement time
        ("mean_wait", "f8"),
        ("last_wait", "f8"),
        ("exposed", "f8"),  # the longest that any cell is occupied after it has become untenable
        ("fire_last", "f8"),  # when `fire_cell` is last occupied; 0 if there is none
        ("data_last", "f8"),  # and `data_cell`
        ("fire_cell", "i8"),  # where the fire leaves the least time to spare
        ("data_cell", "i8"),  # where the end of the fire's data does, if nothing else sets a limit
        ("people", "i8"),
        ("sheltered", "i8"),  # how many are in a refuge at the end
        ("overflow", "i8"),  # how many of those a refuge has no room for
        ("left", "i8"),
        ("ending", "i8"),
        ("unknown", "?"),  # somebody was where the fire's conditions are unknown and nothing else sets a limit
    ],
    align=True,
)
PLACE_COLUMNS = ("exposed", "fire_last", "data_last", "fire_cell", "data_cell", "zone_clear", *POINT_COLUMNS)
"""The columns that serve only to find each place's margin. "zone_clear" is when each of `limited_zones` is clear."""
PASSAGE = ("people", "first", "last", "used")
"""The columns of the sums for each flow limit."""
_LAST = MAPS.index("last")
_NONE = np.empty(0)


class _Rules(NamedTuple):
    time_limit: float
    safety_factor: float
    margin: float
    allowed: np.ndarray  # by cell
    untenable: np.ndarray
    known_until: np.ndarray
    free_walk: np.ndarray  # `Routes.free_walk`
    safe: np.ndarray  # by flow limit
    refuge: np.ndarray
    holds: np.ndarray  # the people that a refuge has room for
    zone_cells: np.ndarray
    zone_starts: np.ndarray


class _Totals(NamedTuple):
    maps: np.ndarray
    passages: np.ndarray
    zones: np.ndarray
    clear: np.ndarray  # by zone, in the run that was added last
    latest: np.ndarray
    latest_zones: np.ndarray
    most_people: np.ndarray


class Reduction:
    """Turns finished runs of a case into their tally.

    The reducer of a case. `zone_limits` is the stated ASET in each of its zones, and `allowed` by cell.
    `untenable` is the part of that which the fire sets.
    """

    def __init__(self, case: Case) -> None:
        criteria, flow_limits, zones = case.study.criteria or Criteria(), case.grid.layout.flow_limits, case.site.zones
        self.zone_limits = local_limits(case, zones)
        self.limited_zones = np.flatnonzero(np.isfinite(self.zone_limits))
        self.allowed, self.untenable, known_until = np.full((3, len(case.grid)), np.inf)
        for zone, limit in zip(zones, self.zone_limits, strict=True):
            self.allowed[zone.cells] = np.minimum(self.allowed[zone.cells], limit)
        if case.hazard is not None:
            open_ended = np.isinf(self.allowed) & (case.hazard.untenable > case.hazard.known)
            known_until = np.where(open_ended & (not criteria.time_limit), case.hazard.known, np.inf)
            self.allowed = np.minimum(self.allowed, case.hazard.untenable)
            self.untenable[:] = case.hazard.untenable
            self.allowed[case.grid.sink >= 0] = self.untenable[case.grid.sink >= 0] = np.inf
        self.control = ControlPoints(case, self.allowed) if criteria.is_by_risk else None
        self.allowed = self.control.allowed if self.control else self.allowed
        self.known_until, self.holds = known_until, refuge_capacities(case.study, case.grid.layout)
        self._case, self._times_jams = case, criteria.jam_limit is not None
        self.jam_by_order = jam_by_order(case) if self._times_jams else None
        self._rules = _Rules(
            time_limit=criteria.time_limit or np.inf,
            safety_factor=float(criteria.safety_factor),
            margin=float(criteria.margin),
            allowed=self.allowed,
            untenable=self.untenable,
            known_until=known_until,
            free_walk=case.routes.free_walk,
            safe=np.array([flow_limit.safe for flow_limit in flow_limits]),
            refuge=np.array([flow_limit.kind == "refuge" for flow_limit in flow_limits]),
            holds=self.holds,
            zone_cells=np.concatenate([zone.cells for zone in zones]),
            zone_starts=np.cumsum([0, *(len(zone.cells) for zone in zones)]),
        )

    def __call__(self, runs: Iterable[FinishedRun], count: int) -> Tally:
        rules, cells, zones = self._rules, len(self.allowed), len(self._rules.zone_starts) - 1
        rows, curves = np.zeros(count, ROW), np.zeros((count, CURVE_POINTS), np.float32)
        totals = _Totals(
            maps=np.zeros((cells, len(MAPS)), np.int64),
            passages=np.zeros((len(rules.safe), len(PASSAGE)), np.int64),
            zones=np.zeros(zones, np.int64),
            clear=np.zeros(zones, np.float32),
            latest=np.zeros(cells, np.float32),
            latest_zones=np.zeros(zones, np.float32),
            most_people=np.zeros(len(rules.safe), np.int64),
        )
        sums = {"maps": totals.maps, "passages": totals.passages, "zones": totals.zones}
        sums["stranded"] = np.zeros(cells, np.int64)
        jams, figures = np.zeros(count), list[dict[str, np.ndarray]]()
        clear = np.zeros((count, len(self.limited_zones)), np.float32)
        for n, run in enumerate(runs):
            crowd, record, row = run.crowd, run.record, rows[n : n + 1]
            people = (
                record.out,
                record.exit,
                crowd.detected,
                crowd.warned,
                crowd.start,
                crowd.speed,
                crowd.goal,
                crowd.cell,
                crowd.steps,
                _NONE if record.waited is None else record.waited,
                _NONE if record.detours is None else record.detours,
            )
            maps = np.ascontiguousarray(record.cells, np.float32)
            _reduce(rules, totals, row, people, record.crossings, maps, run.ending.value, run.reached)
            row["flow_factor"] = run.flow_factor
            clear[n] = totals.clear[self.limited_zones]
            figures.append(run.figures | (self.control.figures(run) if self.control else {}))
            _sample_curve(curves[n], np.sort(record.out))
            if self._times_jams:
                jams[n] = jam_in_run(self._case, run)
            if len(run.stranded):
                np.add.at(sums["stranded"], run.stranded, UNIT)
            for name, values in record.extras.items():
                sums[name] = sums.get(name, 0) + np.rint(values * UNIT).astype(np.int64)
        columns = {name: rows[name].copy() for name in ROW.names or ()}
        columns |= {name: np.array([each[name] for each in figures]) for name in figures[0]}
        if clear.size:
            columns["zone_clear"] = clear
        if self._times_jams:
            columns |= {"longest_jam": jams, "jam_by_order": np.full(count, (self.jam_by_order or (0.0,))[0])}
        peaks = {"last": totals.latest, "zones": totals.latest_zones, "people": totals.most_people}
        return Tally(columns | {"curve": curves}, sums, peaks)


def curve_counts(people: np.ndarray | int) -> np.ndarray:
    """How many people are out at each point of an egress curve."""
    return np.maximum(np.ceil(np.linspace(0, 1, CURVE_POINTS) * people - 1e-9), 1).astype(int)


@kernel
def _sample_curve(curve: np.ndarray, out: np.ndarray) -> None:
    for point in range(CURVE_POINTS):
        curve[point] = out[max((point * len(out) + CURVE_POINTS - 2) // (CURVE_POINTS - 1), 1) - 1]


@kernel
def _reduce(
    rules: _Rules,
    totals: _Totals,
    rows: np.ndarray,
    people: tuple[np.ndarray, ...],
    crossings: np.ndarray,
    maps: np.ndarray,
    ending: int,
    reached: float,
) -> None:
    row = rows[0]
    row.ending, row.reached = ending, reached
    _time_people(rules, row, people)
    _count_passages(rules, totals, row, people[0], people[1], people[-1], crossings)
    _add_maps(rules, totals, row, maps)


@inlined
def _time_people(rules: _Rules, row: np.recarray, people: tuple[np.ndarray, ...]) -> None:
    """Queueing is the time lost against walking alone by the shortest way. Those left inside queue to the end."""
    out, exits, detected, warned, start, speed, goal, cell, steps, waited, detours = people
    row.people, row.time, row.first_wait = len(out), -1.0, np.inf
    for person in range(len(out)):
        wait = start[person] - warned[person]
        row.first_wait, row.last_wait = min(row.first_wait, wait), max(row.last_wait, wait)
        row.mean_wait += wait / len(out)
        row.detection += detected[person] / len(out)
        row.alarm += (warned[person] - detected[person]) / len(out)
        planned = waited[person] if len(waited) else 0.0
        detour = detours[person] if len(detours) and not np.isnan(detours[person]) else 0.0
        end = min(out[person], max(row.reached, 0.0) if exits[person] < 0 else np.inf)
        moving = max(end - start[person] - planned, 0.0)
        level, down, up, ramp, riding = rules.free_walk[goal[person], cell[person]]
        walking = (level + down / steps[person, 0] + up / steps[person, 1] + ramp / steps[person, 2]) / speed[person]
        walking = min(max(walking + riding + detour, 0.0), moving)
        row.longest_queue = max(row.longest_queue, moving - walking)
        row.mean_queue += (moving - walking) / len(out)
        if exits[person] < 0:
            row.left += 1
        elif rules.refuge[exits[person]]:
            row.refuge, row.sheltered = max(row.refuge, out[person]), row.sheltered + 1
        if out[person] > row.time:
            row.time, row.last_waiting, row.last_planned = out[person], start[person], planned
            row.last_detected, row.last_warned = detected[person], warned[person]
            row.last_walking, row.last_queueing = walking, moving - walking
    if row.left and row.refuge:
        row.refuge = np.inf


@kernel
def _count_passages(
    rules: _Rules,
    totals: _Totals,
    row: np.recarray,
    out: np.ndarray,
    exits: np.ndarray,
    detours: np.ndarray,
    crossings: np.ndarray,
) -> None:
    """Whoever is on an errand may leave a protected stair again, and so is safe only at the end."""
    count, last = np.zeros(len(rules.safe), np.int64), np.zeros(len(rules.safe))
    first, safe_at = np.full(len(rules.safe), np.inf), out.copy()
    for n in range(len(out) + len(crossings)):
        if n < len(out):
            flow_limit, time = exits[n], out[n]
        else:
            crossing = crossings[n - len(out)]
            flow_limit, time = crossing.flow_limit, crossing.time
            if rules.safe[flow_limit] and crossing.forward and (not len(detours) or np.isnan(detours[crossing.person])):
                safe_at[crossing.person] = min(safe_at[crossing.person], time)
        if flow_limit >= 0:
            count[flow_limit] += 1
            first[flow_limit], last[flow_limit] = min(first[flow_limit], time), max(last[flow_limit], time)
    for time in safe_at:
        row.safe = max(row.safe, time if row.left == 0 else np.inf)
    for flow_limit in range(len(count)):
        if count[flow_limit]:
            totals.passages[flow_limit, 0] += count[flow_limit] * UNIT
            totals.passages[flow_limit, 1] += int(first[flow_limit] * UNIT + 0.5)
            totals.passages[flow_limit, 2] += int(last[flow_limit] * UNIT + 0.5)
            totals.passages[flow_limit, 3] += UNIT
            totals.most_people[flow_limit] = max(totals.most_people[flow_limit], count[flow_limit])
            row.overflow += int(max(count[flow_limit] - rules.holds[flow_limit], 0.0))


@inlined
def _add_maps(rules: _Rules, totals: _Totals, row: np.recarray, maps: np.ndarray) -> None:
    """Add up the maps, and find the worst margin. A run that was given up has needed at least the time it reached."""
    needed = min(row.time, row.reached) if row.left else row.time
    shortfall, beyond = needed * rules.safety_factor + rules.margin - rules.time_limit, -np.inf
    by_fire = -np.inf
    for cell in range(len(maps)):
        last = maps[cell, _LAST]
        for column in range(len(MAPS)):
            totals.maps[cell, column] += int(maps[cell, column] * UNIT + 0.5)
        if last > 0:
            totals.latest[cell] = max(totals.latest[cell], last)
            needed = last * rules.safety_factor + rules.margin
            shortfall = max(shortfall, needed - rules.allowed[cell])
            row.exposed = max(row.exposed, last - rules.untenable[cell])
            if needed - rules.untenable[cell] > by_fire:
                by_fire, row.fire_cell, row.fire_last = needed - rules.untenable[cell], cell, last
            if needed - rules.known_until[cell] > beyond:
                beyond, row.data_cell, row.data_last = needed - rules.known_until[cell], cell, last
    row.shortfall, row.unknown = max(shortfall, min(beyond, 0.0)), beyond > 0
    for zone in range(len(totals.zones)):
        clear = np.float32(0)
        for n in range(rules.zone_starts[zone], rules.zone_starts[zone + 1]):
            clear = max(clear, maps[rules.zone_cells[n], _LAST])
        totals.clear[zone] = clear
        totals.zones[zone] += int(clear * UNIT + 0.5)
        totals.latest_zones[zone] = max(totals.latest_zones[zone], clear)
