"""The standards' tests of where people queue, and for how long."""

from collections.abc import Iterator

import numpy as np
import shapely
from shapely import box

from evacapp.results.verification_record import VerificationEntry
from evacapp.text.message import tr
from evacapp.verification import handbook
from evacapp.verification.harness import (
    FLOW,
    IMO_MEN,
    LAST,
    RIMEA_ADULTS,
    Data,
    Harness,
    boxes,
    figures,
    is_rising,
    points,
    seconds,
    storey,
)
from evacapp.verification.layouts import IMO_SPEEDS, walled_room
from evacapp.verification.limits import (
    CALCULATED,
    CALCULATED_WORDS,
    CheckedFigure,
    calculated_rate,
    calculated_time,
    spans,
)

_TWO_WAY = (4.67 / 3.6) / (5.19 / 3.0)
"""The greatest flow a metre in counterflow over that in one direction (Zhang 2012 and 2011)."""


def counterflow(harness: Harness) -> Iterator[VerificationEntry]:
    """IMO 8: a crowd takes longer against more people coming the other way."""
    floor, times = boxes((0, 0, 10, 10), (10, 4, 20, 6), (20, 0, 30, 10)), []
    ends = {"west": [[0, 0], [0, 10]], "east": [[30, 0], [30, 10]]}
    for against in (0, 10, 50, 100):
        eastward = {"count": 100, "area": box(0, 0, 3, 10), "exit": "east", **IMO_MEN}
        westward = {"count": against, "area": box(27, 0, 30, 10), "exit": "west", **IMO_MEN}
        door = [{"name": "in", "line": [[20, 4], [20, 6]]}]
        runs = harness.finish_runs(storey(floor, ends, eastward, westward, doors=door), max(harness.runs, 4))
        last = [run.record.crossings["time"][run.record.crossings["person"] < 100].max(initial=0) for run in runs]
        times.append(np.inf if any(run.ending for run in runs) else float(np.mean(last)))
    flow, walks = handbook.corridor_flow(2), {"nearest": 17 / IMO_SPEEDS[1], "farthest": 21 / IMO_SPEEDS[0]}
    least, most = handbook.clearing_times(100, flow, **walks)
    alone = calculated_time(times[0], least, most)
    yield harness.judge(
        "test",
        "counterflow",
        tr("IMO 8, NIST 2.8, ISO 6: 100 people against 0, 10, 50 and 100"),
        tr("the time rises, and nobody is stuck"),
        tr("by hand {times} s against nobody", times=spans(alone)),
        seconds(times),
        alone,
        provided=is_rising(times),
    )
    opposed = [
        calculated_time(time, least, handbook.clearing_times(100 + against, _TWO_WAY * flow, **walks)[1])
        for time, against in zip(times[1:], (10, 50, 100), strict=True)
    ]
    yield harness.judge(
        "comparison",
        "counterflow-loss",
        tr("IMO 8: the times against 10, 50 and 100, by the measured loss in counterflow"),
        tr("at worst both crowds share 75 % of the corridor's flow (Zhang 2012)"),
        tr("{times} s", times=spans(*opposed)),
        seconds(times[1:]),
        *opposed,
    )


def queue_at_stair(harness: Harness) -> Iterator[VerificationEntry]:
    """IMO 11: queues form at a room's exit and at the foot of a stair."""
    line, lower = [[17, 3], [17, 5]], boxes((0, 0, 5, 8), (5, 3, 17, 5))
    landings = [{"floor": "lower", "line": line}, {"floor": "upper", "line": line}]
    areas = {"door": box(3.5, 3, 5, 5), "corridor": box(7, 3, 11, 5), "stair": box(15, 3, 17, 5)}
    data = {
        "floors": [
            {"name": "lower", "walkable": lower, "height": 1.9},
            {"name": "upper", "walkable": box(17, 3, 18, 5)},
        ],
        "exits": [{"name": "out", "floor": "upper", "line": [[18, 3], [18, 5]]}],
        "stairs": [{"name": "stair", "width": 2, "flights": 1, "landing_length": 0, "landings": landings}],
        "groups": [{"name": "all", "floor": "lower", "count": 150, "area": box(0, 0, 5, 8), **IMO_MEN}],
        "measures": [{"name": name, "floor": "lower", "area": area} for name, area in areas.items()],
    }
    outcome = harness.outcome(data, 2)
    door, way, stair = (measured.series for measured in outcome.measurements)
    held = [int(np.sum((each["speed"] < 0.5) & (each["density"] > 1.9))) for each in (door, stair)]
    moving = float(np.ma.filled(np.ma.masked_invalid(way["speed"][8:25]).mean(), np.nan))
    walks = {"nearest": 13 / IMO_SPEEDS[1] + 3.5 / 0.79, "farthest": 19 / IMO_SPEEDS[0] + 3.5 / 0.47}
    time = calculated_time(
        outcome.times.mean(), *handbook.clearing_times(150, handbook.stair_flow(2, up=True), **walks)
    )
    yield harness.judge(
        "test",
        "queue-at-stair",
        tr("IMO 11, RiMEA 3.0 test 13, NIST 5.1, ISO 10: a room, a corridor and a stair"),
        tr("a queue at the room's exit, flow in the corridor, a queue at the stair"),
        tr(
            "queues of over 10 s; 0.5–{speed:g m/s} in the corridor at first; by hand {times} s in all",
            speed=IMO_SPEEDS[1],
            times=spans(time),
        ),
        tr(
            "queues of {at_door} and {at_stair:d s}; {speed} m/s; {time} s",
            at_door=held[0],
            at_stair=held[1],
            speed=figures([moving], 2),
            time=figures([time.value], 0),
        ),
        *(CheckedFigure(duration, 11, time.most, "time") for duration in held),
        CheckedFigure(moving, 0.5, IMO_SPEEDS[1], "rate"),
        time,
        note=tr(
            "A queue is over 1.9 people/m² at under 0.5 m/s. IMO's mark of 4 people/m² is not used, since the "
            "models' densities are capped below it."
        ),
    )


def wheelchair(harness: Harness) -> Iterator[VerificationEntry]:
    """NIST 2.10: a wheelchair ahead of 24 people delays them, and takes 2 / 0.4 = 5 s over the ramp."""
    floor, door = boxes((0, 0, 5, 4), (5, 1.25, 7, 2.75), (7, 0, 12, 4)), {"out": [[12, 1.5], [12, 2.5]]}
    chair = {"name": "wheelchair", "width": 0.8, "speed_ramp": 0.4}
    tables = {"profiles": [chair], "simulation": {"time_cap": 200}}
    ramp, times = [{"name": "ramp", "kind": "ramp", "area": box(5, 1.25, 7, 2.75)}], []
    for first in ({"speed": 1.25}, {"profile": "wheelchair"}):
        groups = {"count": 24, "area": box(0, 0, 4, 4), "speed": 1.25}, {"positions": [[4.6, 2]], **first}
        times.append(harness.time(storey(floor, door, *groups, slopes=ramp, **tables)))
    least, most = handbook.clearing_times(25, handbook.door_flow(1), nearest=7.4 / 1.25, farthest=12 / 1.25)
    alone, delay = calculated_time(times[0], least, most), CheckedFigure(times[1] - times[0], 1, 15)
    yield harness.judge(
        "test",
        "wheelchair-width",
        tr("NIST 2.10, ISO 7: 24 people behind a walker, and behind a wheelchair"),
        tr("they leave later behind the wheelchair"),
        tr(
            "by hand {times} s behind the walker; {delay} s more behind the chair",
            times=spans(alone),
            delay=spans(delay),
        ),
        seconds(times),
        alone,
        delay,
    )
    rider = {"positions": [[2.2, 2]], "profile": "wheelchair"}
    level, sloping = (harness.time(storey(floor, door, rider, slopes=each, **tables)) for each in ([], ramp))
    title = tr("NIST 2.10: a wheelchair on 2 m of ramp, at 0.4 m/s")
    yield harness.judge_time("wheelchair-ramp", title, 5, sloping - level + 2 / 0.8, CALCULATED)


def parameter_study(harness: Harness) -> Iterator[VerificationEntry]:
    """RiMEA 8: the time of a three-storey building falls as the walking speed rises."""
    rows = [(0, 3, 11), (4, 4, 8), (7, 10, 8), (11, 11, 11)]
    rooms = {
        (2 * n, y): walled_room(2 * n, y, 2 * n + 2, y + 3, door, 1.0) for y, door, count in rows for n in range(count)
    }
    ways = boxes((0, 3, 22, 4), (0, 10, 22, 11), (16, 4, 22, 10)) - box(18, 4.5, 20, 8.5)
    ground = shapely.union_all([room for corner, room in rooms.items() if corner < (18, 11) or corner[1] < 11])
    upper = shapely.union_all(list(rooms.values()))
    floors = [
        {"name": "ground", "walkable": shapely.union_all([ways, ground, box(18, 11, 22, 14)]), "height": 4},
        {"name": "upper", "walkable": ways | upper, "height": 4, "repeat": 2},
    ]
    landings = [{"floor": floor["name"], "line": [[18, 4.5], [18, 6.5]]} for floor in floors]
    data = {"floors": floors, "stairs": [{"name": "stair", "width": 2, "landings": landings}]}
    data["exits"] = [{"name": "out", "floor": "ground", "line": [[19, 14], [21, 14]]}]
    times = []
    for speed in (0.5, 0.75, 1.0, {"distribution": "uniform", "min": 0.5, "max": 1.0}):
        places = (("ground", ground, 144), ("upper", upper, 152))
        groups = [{"name": n, "floor": n, "area": area, "count": count, "speed": speed} for n, area, count in places]
        times.append(harness.time(data | {"groups": groups}, max(harness.runs // 4, 1)))
    flow = handbook.stair_flow(2, up=False)
    limits = [
        calculated_time(time, 304 / flow, 304 / (flow * slowest / handbook.FREE_SPEED) + 65 / slowest)
        for time, slowest in zip(times, (0.5, 0.75, 1.0, 0.5), strict=True)
    ]
    yield harness.judge(
        "bound",
        "parameter-study",
        tr("RiMEA 8: three storeys at 0.5, 0.75, 1.0 and 0.5–1.0 m/s"),
        tr("plotted; the time falls as the speed rises"),
        tr("by hand {times} s", times=spans(*limits)),
        seconds(times, 0),
        *limits,
        provided=is_rising(times[2::-1]),
        note=tr(
            "The least time is that of 304 people at the stair's capacity. For the most, that flow falls in step "
            "with the speed, and a walk of 65 m is added."
        ),
        own={"": points((0.5, 0.75, 1.0), times[:3])},
        axes=(tr("Speed, m/s"), tr("Evacuation time, s")),
    )


def _two_rooms(length: float, width: float, goal: float, **tables: object) -> Data:
    floor = boxes((0, 0, 10, 10), (10, 5 - width / 2, 10 + length, 5 + width / 2), (10 + length, 0, 20 + length, 10))
    line = [{"name": "door", "line": [[10.05, 0], [10.05, 10]]}]
    crowd = {"count": 150, "area": box(0, 0, 5, 10), **RIMEA_ADULTS}
    return storey(floor, {"goal": [[10 + length + goal, 0], [10 + length + goal, 10]]}, crowd, measures=line) | tables


def bottlenecks(harness: Harness) -> Iterator[VerificationEntry]:
    """RiMEA 12: the effects of a bottleneck's length and width, and of a second one behind it."""

    def clears(length: float, width: float, goal: float = 10) -> float:
        outcome = harness.outcome(_two_rooms(length, width, goal), 2)
        return np.inf if outcome.unfinished_runs else outcome.measurements[0].value_of(LAST) or np.inf

    def by_hand(flow: float) -> float:
        return 5 / 1.38 + 150 / flow

    door, passage = handbook.door_flow(1), handbook.corridor_flow(1)
    times = [clears(0.2, 1, goal) for goal in (0.2, 1, 2, 5, 10)]
    yield harness.judge(
        "test",
        "goal-behind-door",
        tr("RiMEA 12a: a goal 0.2 to 10 m behind a door"),
        tr("the room's time; by hand {time:.0f s}", time=by_hand(door)),
        CALCULATED_WORDS,
        seconds(times),
        *(calculated_time(time, by_hand(door)) for time in times),
    )
    times, expected = [times[-1], clears(5, 1)], [by_hand(door), by_hand(passage)]
    yield harness.judge(
        "test",
        "bottleneck-length",
        tr("RiMEA 12b: a bottleneck 0.2 and 5 m long"),
        tr("later if longer; by hand {times} s", times=figures(expected, 0)),
        CALCULATED_WORDS,
        seconds(times),
        *map(calculated_time, times, expected),
        provided=is_rising(times),
    )
    rooms = boxes((0, 0, 10, 10), (10, 4.5, 20.4, 5.5), (10.2, 0, 20.2, 10), (20.4, 0, 25.4, 10))
    lines = [{"name": f"door-{x}", "line": [[x, 4], [x, 6]]} for x in (10.1, 20.3)]
    crowd = {"count": 150, "area": box(0, 0, 5, 10), **RIMEA_ADULTS}
    doors = harness.outcome(storey(rooms, {"goal": [[25.4, 0], [25.4, 10]]}, crowd, measures=lines), 2).measurements
    first, second = (door.series["count"] for door in doors)
    flows = [each.value_of(FLOW) or 0.0 for each in doors]
    yield harness.judge(
        "test",
        "doors-in-series",
        tr("RiMEA 12c: two doors in series"),
        tr("the flows and head counts; by hand {flow:.2f people/s}", flow=door),
        CALCULATED_WORDS,
        tr("{flows} people/s; at most {people:.0f} in room 2", flows=figures(flows, 2), people=(first - second).max()),
        *(calculated_rate(flow, door) for flow in flows),
    )
    flows = [150 / time for time in (clears(5, 0.8), times[1], clears(5, 1.2))]
    expected = [150 / by_hand(handbook.corridor_flow(width)) for width in (0.8, 1.0, 1.2)]
    yield harness.judge(
        "test",
        "bottleneck-width",
        tr("RiMEA 12d: bottlenecks of 0.8, 1.0 and 1.2 m"),
        tr("the flow rises; by hand {flows}", flows=figures(expected, 2)),
        CALCULATED_WORDS,
        tr("{flows} people/s", flows=figures(flows, 2)),
        *map(calculated_rate, flows, expected),
        provided=is_rising(flows),
    )
    areas = [{"name": f"at {x}", "area": box(x - 2, 4, x, 6)} for x in (10, 25)]
    data = _two_rooms(5, 1, 10, measures=areas, exits=[{"name": "out", "line": [[25, 4.5], [25, 5.5]]}])
    outcome = harness.outcome(data, 2)
    before, at_exit = (float(each.series["density"][30:130].mean()) for each in outcome.measurements)
    time = calculated_time(outcome.times.mean(), by_hand(passage) + 15 / 1.38)
    yield harness.judge(
        "test",
        "two-bottlenecks",
        tr("RiMEA 3.0 test 12: two bottlenecks"),
        tr("a queue at the first, and none at the exit"),
        tr("2–7.2 and 0.18–1 people/m²; by hand {times} s", times=spans(time)),
        tr(
            "{before:.1f} and {at_exit:.1f people/m²}; {time} s",
            before=before,
            at_exit=at_exit,
            time=figures([time.value], 0),
        ),
        CheckedFigure(before, 2, 7.2),
        CheckedFigure(at_exit, passage / (2 * 2.2), 1),
        time,
        note=tr(
            "Adrian 2020 measured 7.2 people/m² at a gate. 0.18 is the bottleneck's flow at the greatest free speed."
        ),
    )
