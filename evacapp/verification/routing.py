"""The standards' tests of where people go, and of where they queue."""

from collections.abc import Iterator

import numpy as np
import shapely
from shapely import box

from evacapp.assessment.record import Entry, Result
from evacapp.verification.bench import IMO_MEN, RIMEA_ADULTS, Bench, Data, figures, joined, points, rising, storey

HALL = box(0, 0, 30, 20)
FOUR_DOORS = {f"door {x}, {y}": [[x, y], [x + 1, y]] for y in (0, 20) for x in (4, 25)}
THOUSAND = {"count": 1000, "area": box(2, 2, 28, 18)}
_SIDES = {"exit 1": [[0, 11.5], [0, 12.5]], "exit 2": [[10, 11.5], [10, 12.5]]}
_HALF_WALL = 0.02


def _room(left: float, bottom: float, right: float, top: float, door_at: float, door: float) -> shapely.Geometry:
    """A room within thin walls, with a door in the middle of its side at the height `door_at`."""
    way = box((left + right - door) / 2, door_at - 0.1, (left + right + door) / 2, door_at + 0.1)
    return box(left, bottom, right, top).buffer(-_HALF_WALL, join_style="mitre") | way


def counterflow(bench: Bench) -> Iterator[Entry]:
    floor, times = joined((0, 0, 10, 10), (10, 4, 20, 6), (20, 0, 30, 10)), []
    ends = {"west": [[0, 0], [0, 10]], "east": [[30, 0], [30, 10]]}
    for against in (0, 10, 50, 100):
        eastward = {"count": 100, "area": box(0, 0, 3, 10), "exit": "east", **IMO_MEN}
        westward = {"count": against, "area": box(27, 0, 30, 10), "exit": "west", **IMO_MEN}
        door = [{"name": "in", "line": [[20, 4], [20, 6]]}]
        runs = bench.finished(storey(floor, ends, eastward, westward, doors=door), max(bench.runs, 4))
        last = [run.record.crossings["time"][run.record.crossings["person"] < 100].max(initial=0) for run in runs]
        times.append(np.inf if any(run.ending for run in runs) else float(np.mean(last)))
    title, expected = (
        "IMO 8, NIST 2.8, ISO 6: 100 people against 0, 10, 50 and 100",
        "the time rises, and nobody is stuck",
    )
    yield bench.entry(title, expected, "", f"{figures(times)} s", rising(times))


def four_and_two_exits(bench: Bench) -> Iterator[Entry]:
    scenarios = [{"name": "four"}, {"name": "two", "closed_exits": list(FOUR_DOORS)[2:]}]
    study = bench.study(storey(HALL, FOUR_DOORS, THOUSAND | IMO_MEN, scenarios=scenarios))
    four, two = (outcome.times.mean() for outcome in bench.outcomes(study))
    title, obtained = (
        "RiMEA 9, IMO 9: 1,000 people by four doors and by two",
        f"{four:.0f} and {two:.0f} s, {two / four:.2f} times",
    )
    yield bench.entry(
        title, "about twice as long; by hand 275 and 549 s", "1.8–2.2", obtained, 1.8 <= two / four <= 2.2
    )


def assigned_exits(bench: Bench) -> Iterator[Entry]:
    upper = [(0, 3), (3, 6), (7.2, 9), (9, 12), (12, 15), (15, 18)]
    rooms = [_room(a, 6, b, 11, 6, 0.9) for a, b in upper] + [_room(x, 0, x + 3, 5, 5, 0.9) for x in range(0, 18, 3)]
    groups = [
        {
            "count": 1 if number == 3 else 2,
            "area": room.buffer(-0.2),
            "exit": "secondary" if number in (5, 6, 11, 12) else "main",
        }
        for number, room in enumerate(rooms, 1)
    ]
    floor = shapely.union_all([joined((0, 5, 18, 6), (6, 6, 7.2, 11)), *rooms])
    exits = {"main": [[6, 11], [7.2, 11]], "secondary": [[18, 5], [18, 6]]}
    runs = bench.finished(storey(floor, exits, *groups))
    wrong = sum(int(np.sum(run.record.exit != np.isin(run.crowd.group + 1, (5, 6, 11, 12)))) for run in runs)
    title = "RiMEA 10, IMO 10, NIST 3.1, ISO 8: assigned exits"
    yield bench.entry(title, "all 23 use their own exit", "", f"{wrong} did not", not wrong)


def queue_at_stair(bench: Bench) -> Iterator[Entry]:
    line, lower = [[17, 3], [17, 5]], joined((0, 0, 5, 8), (5, 3, 17, 5))
    landings = [{"floor": "lower", "line": line}, {"floor": "upper", "line": line}]
    areas = {"room's exit": box(3.5, 3, 5, 5), "corridor": box(7, 3, 11, 5), "stair": box(15, 3, 17, 5)}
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
    door, way, stair = (measured.series for measured in bench.outcome(data, 2).measurements)
    held = [int(np.sum((each["speed"] < 0.5) & (each["density"] > 1.9))) for each in (door, stair)]
    moving = float(np.nanmean(way["speed"][8:25]))
    yield bench.entry(
        "IMO 11, RiMEA 3.0 test 13, NIST 5.1, ISO 10: a room, a corridor and a stair",
        "a queue at the room's exit, flow in the corridor, a queue at the stair",
        "queues of over 10 s; over 0.5 m/s in the corridor at first",
        f"queues of {held[0]} and {held[1]} s; {moving:.2f} m/s",
        min(held) > 10 and moving > 0.5,
        note="A queue is over 1.9 people/m² at under 0.5 m/s. IMO's mark of 4 people/m² is not used, since the "
        "models' densities are capped below it.",
    )


def parameter_study(bench: Bench) -> Iterator[Entry]:
    rows = [(0, 3, 11), (4, 4, 8), (7, 10, 8), (11, 11, 11)]
    rooms = {(2 * n, y): _room(2 * n, y, 2 * n + 2, y + 3, door, 1.0) for y, door, count in rows for n in range(count)}
    ways = joined((0, 3, 22, 4), (0, 10, 22, 11), (16, 4, 22, 10)) - box(18, 4.5, 20, 8.5)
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
        times.append(bench.time(data | {"groups": groups}, max(bench.runs // 4, 1)))
    yield bench.entry(
        "RiMEA 8: three storeys at 0.5, 0.75, 1.0 and 0.5–1.0 m/s",
        "plotted; the time falls as the speed rises",
        "",
        f"{figures(times, 0)} s",
        rising(times[2::-1]),
        own={"": points((0.5, 0.75, 1.0), times[:3])},
        axes=("Speed, m/s", "Evacuation time, s"),
    )


def exit_choice(bench: Bench) -> Iterator[Entry]:
    crowd = {"count": 1000, "area": box(2, 2, 18, 18), "choice": "quickest", **RIMEA_ADULTS}
    outcome = bench.outcome(storey(HALL, {"near": [[21, 20], [22, 20]], "far": [[27, 20], [28, 20]]}, crowd), 2)
    near, far = (use.people for use in outcome.exits)
    expected, note = (
        "most take the nearer; some the other",
        'With choice = "quickest". With the default, all take the nearer.',
    )
    passed = near > far > 50 and not outcome.unfinished_runs
    yield bench.entry("RiMEA 11: choice of exit", expected, "", f"{near:.0f} and {far:.0f}", passed, note=note)


def _two_rooms(length: float, width: float, goal: float, **tables: object) -> Data:
    floor = joined((0, 0, 10, 10), (10, 5 - width / 2, 10 + length, 5 + width / 2), (10 + length, 0, 20 + length, 10))
    line = [{"name": "out of room 1", "line": [[10.05, 0], [10.05, 10]]}]
    crowd = {"count": 150, "area": box(0, 0, 5, 10), **RIMEA_ADULTS}
    return storey(floor, {"goal": [[10 + length + goal, 0], [10 + length + goal, 10]]}, crowd, measures=line) | tables


def bottlenecks(bench: Bench) -> Iterator[Entry]:
    def clears(length: float, width: float, goal: float = 10) -> float:
        outcome = bench.outcome(_two_rooms(length, width, goal), 2)
        return np.inf if outcome.unfinished_runs else outcome.measurements[0].figures["Last, s"] or np.inf

    times = [clears(0.2, 1, goal) for goal in (0.2, 1, 2, 5, 10)]
    yield bench.entry("RiMEA 12a: a goal 0.2 to 10 m behind a door", "the room's time", "", f"{figures(times)} s", None)
    times = [times[-1], clears(5, 1)]
    yield bench.entry(
        "RiMEA 12b: a bottleneck 0.2 and 5 m long", "later if longer", "", f"{figures(times)} s", rising(times)
    )
    rooms = joined((0, 0, 10, 10), (10, 4.5, 20.4, 5.5), (10.2, 0, 20.2, 10), (20.4, 0, 25.4, 10))
    lines = [{"name": f"door at {x}", "line": [[x, 4], [x, 6]]} for x in (10.1, 20.3)]
    crowd = {"count": 150, "area": box(0, 0, 5, 10), **RIMEA_ADULTS}
    doors = bench.outcome(storey(rooms, {"goal": [[25.4, 0], [25.4, 10]]}, crowd, measures=lines), 2).measurements
    first, second = (door.series["count"] for door in doors)
    flows = figures((door.figures["Flow from 10 to 90 %, people/s"] or np.inf for door in doors), 2)
    obtained = f"{flows} people/s; at most {(first - second).max():.0f} in room 2"
    yield bench.entry("RiMEA 12c: two doors in series", "the flows and head counts", "", obtained, None)
    flows_by_width = [150 / time for time in (clears(5, 0.8), times[1], clears(5, 1.2))]
    title, obtained = "RiMEA 12d: bottlenecks of 0.8, 1.0 and 1.2 m", f"{figures(flows_by_width, 2)} people/s"
    yield bench.entry(title, "the flow rises", "", obtained, rising(flows_by_width))
    areas = [{"name": f"at {x}", "area": box(x - 2, 4, x, 6)} for x in (10, 25)]
    data = _two_rooms(5, 1, 10, measures=areas, exits=[{"name": "out", "line": [[25, 4.5], [25, 5.5]]}])
    before, at_exit = (float(each.series["density"][30:130].mean()) for each in bench.outcome(data, 2).measurements)
    title, expected = "RiMEA 3.0 test 12: two bottlenecks", "a queue at the first, and none at the exit"
    obtained = f"{before:.1f} and {at_exit:.1f} people/m²"
    yield bench.entry(title, expected, "over 2 and under 1 people/m²", obtained, before > 2 and at_exit < 1)


def route_over_floors(bench: Bench) -> Iterator[Entry]:
    upper = joined((0, 0, 5, 20), (0, 15, 30, 20), (25, 0, 30, 20))
    landings = {"down": (5, 10), "up": (25, 20)}
    stairs = [
        {"name": name, "width": 2, "flights": 1, "landing_length": 0}
        | {"landings": [{"floor": f, "line": [[x, 4], [x, 6]]} for f, x in zip(("upper", "lower"), xs, strict=True)]}
        for name, xs in landings.items()
    ]
    data = {
        "floors": [{"name": "lower", "walkable": box(10, 3, 20, 7), "height": 5}, {"name": "upper", "walkable": upper}],
        "stairs": stairs,
        "exits": [{"name": "target", "floor": "upper", "line": [[27, 0], [29, 0]]}],
        "groups": [{"name": "all", "floor": "upper", "count": 10, "area": box(0, 0, 5, 2)}],
    }
    note = "continuum weighs time as well as distance, and by that the two ways are about equal."
    below = max(use.people for use in bench.outcome(data).passages if use.kind == "stair")
    passed = None if bench.model == "continuum" else below == 10
    title, expected = "RiMEA 14, ISO 17: 38 m by two stairs, or 49 m on the level", "the shortest way, as documented"
    yield bench.entry(title, expected, "", f"{below:.1f} of 10 take the stairs", passed, note=note)


def known_and_shut_exits(bench: Bench) -> Iterator[Entry]:
    def second(walker: Data, first: Data) -> float:
        data = storey(box(0, 0, 10, 15), _SIDES, {"positions": [[4.6, 1]], "speed": 1} | walker)
        data["exits"][0] |= first
        return bench.outcome(data).exits[1].people

    shares = [second({}, {}), second({"exit": "exit 2"}, {}), second({}, {"closes_at": 1})]
    obtained = f"{100 * shares[0]:.0f} %, then {100 * shares[1]:.0f} %"
    yield bench.entry("NIST 3.3, ISO 16: a familiar exit", "it is used more", "", obtained, shares[1] > shares[0])
    obtained = f"{100 * shares[2]:.0f} % take the other"
    yield bench.entry("NIST 4.1, ISO 9: the nearer exit shuts at 1 s", "it is not used", "", obtained, shares[2] == 1)


def lacking(bench: Bench) -> Iterator[Entry]:
    for title in (
        "NIST 2.7, ISO 20: lifts",
        "ISO 21: escalators",
        "NIST 2.9, ISO 14: groups that keep together",
        "NIST 2.10, ISO 7: a wheelchair's width",
        "NIST 3.2, ISO 15: following other people",
    ):
        yield Entry(bench.suite, title, "", "", {bench.model: Result("not modelled", "lacking")})
