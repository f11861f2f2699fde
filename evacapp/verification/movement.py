"""The standards' tests of how one person moves, and of how a crowd flows."""

from collections.abc import Iterator

import numpy as np
import shapely
from scipy.stats import kstest, lognorm, truncnorm, uniform
from shapely import box

from evacapp.assessment.record import Entry
from evacapp.ensemble.replay import replay
from evacapp.verification.bench import IMO_MEN, RIMEA_ADULTS, Bench, Data, figures, joined, points, rising, storey

ROOM, DOOR = box(0, 0, 8, 5), {"door": [[8, 2], [8, 3]]}
_STEP = 0.178, 0.279
_RIMEA_STAIRS = {"speed": 1.38, "speed_down": 0.77, "speed_up": 0.6}
"""RiMEA's indoor speeds for people of 30 to 50, taken from the plan onto the slope."""


def flight(length: float, width: float, *, up: bool, room: float = 0.0, **stair: float) -> Data:
    """A stair of one flight, from a room or from a mere threshold, to another threshold with the exit."""
    riser, tread = stair.get("riser", _STEP[0]), stair.get("tread", _STEP[1])
    line, start = (
        [[0, 0], [0, width]],
        box(-room, (width - room) / 2, 0, (width + room) / 2) if room else box(-2, 0, 0, width),
    )
    floors = [{"name": "start", "walkable": start}, {"name": "end", "walkable": box(0, 0, 2, width)}][
        :: 1 if up else -1
    ]
    floors[0]["height"] = length * riser / np.hypot(riser, tread)
    steps = {"name": "stair", "width": width, "flights": 1, "landing_length": 0, "riser": riser, "tread": tread}
    return {
        "floors": floors,
        "exits": [{"name": "out", "floor": "end", "line": [[2, 0], [2, width]]}],
        "stairs": [steps | {"landings": [{"floor": floor["name"], "line": line} for floor in floors]}],
    }


def loop(length: float, width: float, group: Data, seconds: float, **settings: object) -> Data:
    """A corridor whose end leads back to its start, with an area measured in its middle third."""
    ends = {"name": "end", "lines": [[[length, 0], [length, width]]], "emitter": box(0, 0, 0.4, width)}
    middle = {"name": "middle", "area": box(length / 3, 0, 2 * length / 3, width)}
    settings |= {"time_cap": seconds}
    return storey(box(0, 0, length, width), {}, group, absorbers=[ends], measures=[middle], simulation=settings)


def steady(bench: Bench, data: Data, since: int, until: int | None = None, runs: int = 1) -> tuple[float, float]:
    """The mean density and speed in a study's first measured area."""
    series = bench.outcome(data, runs).measurements[0].series
    density, speed = series["density"][since:until], series["speed"][since:until]
    return float(density.mean()), float(np.average(np.nan_to_num(speed), weights=density * np.isfinite(speed) + 1e-9))


def corridor(bench: Bench) -> Iterator[Entry]:
    for speed, angle, title in ((1.33, 0, "RiMEA 1"), (1.0, 0, "IMO 1, NIST 2.1, ISO 2"), (1.0, 45, "NIST 2.1, ISO 2")):
        walker = {"positions": [[1, 1]], "speed": speed}
        data = storey(box(0, 0, 41, 2), {"end": [[41, 0], [41, 2]]}, walker, simulation={"grid_angle": angle})
        yield bench.near(f"{title}: 40 m at {speed:g} m/s, {angle}° to the grid", 40 / speed, bench.time(data), 0.05)


def stair_speed(bench: Bench) -> Iterator[Entry]:
    walker = {"name": "walker", "speed": 1, "speed_down": 1, "speed_up": 1}
    people = {"groups": [{"name": "one", "floor": "start", "positions": [[-1.5, 1]], "profile": "walker"}]}
    for up, title in ((True, "RiMEA 2, IMO 2"), (False, "RiMEA 3, IMO 3")):
        uses = bench.outcome(flight(10, 2, up=up) | people | {"profiles": [walker]}).passages
        time = float(np.ptp([use.first or np.inf for use in uses if use.kind == "landing"]))
        yield bench.near(f"{title}, NIST 2.2, ISO 3: 10 m {'up' if up else 'down'} a stair at 1 m/s", 10, time, 0.05)


def door_flow(bench: Bench) -> Iterator[Entry]:
    [door] = bench.outcome(storey(ROOM, DOOR, {"count": 100, **IMO_MEN})).exits
    flow = (door.people - 1) / ((door.last or 0) - (door.first or 1))
    note = "The flow is capped by the door's capacity; it does not emerge."
    title, passed = "IMO 4, NIST 5.2, ISO 11: flow through a 1 m door", door.people == 100 and 0 < flow <= 1.33
    yield bench.entry(title, "at most 1.33 people/s", "", f"{flow:.2f} people/s", passed, note=note)


def start_times(bench: Bench) -> Iterator[Entry]:
    given = {
        "uniform": ({"distribution": "uniform", "min": 10, "max": 100}, uniform(10, 90)),
        "normal": ({"distribution": "normal", "mean": 50, "sd": 20, "min": 10, "max": 90}, truncnorm(-2, 2, 50, 20)),
        "log-normal": ({"distribution": "lognormal", "p1": 30, "p99": 90}, lognorm(0.23612, scale=np.exp(3.9505))),
        "tabulated": ({"distribution": "tabulated", "points": [[10, 0], [40, 0.5], [70, 1]]}, uniform(10, 60)),
    }
    lags, chances = [], []
    for stated, reference in given.values():
        trial = bench.trial(storey(ROOM, DOOR, {"count": 10, "pre_evacuation": stated}))
        starts = np.array([trial.case.population.sample(1, run).start for run in range(100)])
        chances.append(kstest(starts.ravel(), reference.cdf).pvalue)
        moved, places = np.full(10, np.inf), None
        for moment in replay(trial, 0, step=0.25, until=300):
            places = moment.xy if places is None else places
            away = np.isin(
                np.arange(10), moment.person[np.hypot(*(moment.xy - places[moment.person]).T) <= 0.9], invert=True
            )
            moved[away] = np.minimum(moved[away], moment.time)
        lags += list(moved - starts[0])
    yield bench.entry(
        "RiMEA 5, IMO 5, NIST 1.1, ISO 1: start times, of each kind of distribution",
        "each sets off at their time, and the times follow the distribution",
        "0.9 m gone within 0–4 s; Kolmogorov–Smirnov p > 0.01",
        f"{min(lags):.1f}–{max(lags):.1f} s; p ≥ {min(chances):.2f}",
        0 <= min(lags) <= max(lags) <= 4 and min(chances) > 0.01,
    )


def corner(bench: Bench) -> Iterator[Entry]:
    floor = joined((0, 0, 12, 2), (10, 0, 12, 12))
    trial = bench.trial(
        storey(floor, {"end": [[10, 12], [12, 12]]}, {"count": 20, "area": box(0, 0, 4, 2), "speed": 1})
    )
    runs = [list(replay(trial, run, step=0.1, until=200)) for run in range(2)]
    outside = sum(int((~shapely.contains_xy(floor, *moment.xy.T)).sum()) for run in runs for moment in run)
    left = sum(len(run[-1].person) for run in runs)
    title, obtained = "RiMEA 6, IMO 6, NIST 2.3, ISO 4: round a corner", f"{left} left, {outside} seen in a wall"
    yield bench.entry(title, "all get round, and nobody enters a wall", "", obtained, not left and not outside)


def speeds(bench: Bench) -> Iterator[Entry]:
    walkers = {"positions": [[1, 2 + 4 * n] for n in range(50)], **IMO_MEN}
    runs = bench.finished(storey(box(0, 0, 41, 200), {"end": [[41, 0], [41, 200]]}, walkers), 2)
    walked = np.concatenate([40 / run.record.out for run in runs])
    chance = kstest(walked, uniform(0.97, 0.65).cdf).pvalue
    yield bench.entry(
        "RiMEA 7, IMO 7, NIST 2.4, ISO 5: speeds that are walked",
        "uniform, 0.97–1.62 m/s",
        "Kolmogorov–Smirnov p > 0.01",
        f"{walked.min():.2f}–{walked.max():.2f}, mean {walked.mean():.2f} m/s; p = {chance:.2f}",
        chance > 0.01,
    )


def flow_against_density(bench: Bench) -> Iterator[Entry]:
    length, width = (1000, 10) if bench.model == "sigma" else (200, 4)
    at, end = 0.6 * length, {"end": [[length, 0], [length, width]]}
    measures = [
        {"name": "area", "area": box(at - 4, 0, at + 4, width)},
        {"name": "line", "line": [[at, 0], [at, width]]},
    ]
    density, flow, law = [], [], np.linspace(0.1, 3.76, 20)
    for stated in (0.5, 1, 2, 3, 4, 5, 6):
        crowd = {"density": stated, "speed": {"distribution": "uniform", "min": 1.2, "max": 1.4}}
        data = storey(box(0, 0, length, width), end, crowd, measures=measures, simulation={"time_cap": 60})
        area, line = bench.outcome(data, 1).measurements
        density.append(area.series["density"][10:60].mean())
        flow.append((line.series["count"][60] - line.series["count"][10]) / 50 / width)
    yield bench.entry(
        "RiMEA 4, IMO 12: flow against density in a corridor",
        "less at a very high density than at a moderate one",
        "",
        f"{figures(flow, 2)} people/(m·s) at 0.5 to 6 /m²",
        flow[-1] < flow[2],
        own={"": points(density, flow)},
        curves={"SFPE": points(law, law * np.minimum(1.4 * (1 - 0.266 * law), 1.19))},
        axes=("Density, people/m²", "Flow, people/(m·s)"),
        note="The corridor is 1,000 by 10 m for sigma, and 200 by 4 m for the others.",
    )


def queue_speeds(bench: Bench) -> Iterator[Entry]:
    found = []
    for people in (60, 120, 240, 360, 480):
        zone = [{"name": "zone", "area": box(20, 0, 40, 2)}]
        data = storey(box(0, 0, 60, 2), {"end": [[60, 0], [60, 2]]}, {"count": people, "speed": 1}, measures=zone)
        found.append(steady(bench, data, 3, 20, 2))
    speed = np.transpose(found)[1]
    expected = figures(np.clip((1 - 0.266 * np.array([0.5, 1, 2, 3, 4])) / 0.85, 0, 1), 2)
    title, obtained = "ISO 13: speed at 0.5, 1, 2, 3 and 4 people/m²", f"{figures(speed, 2)} m/s"
    yield bench.entry(
        title, f"the model's own law: {expected} m/s", "falls with density", obtained, rising(speed[::-1])
    )


def crowd_on_stairs(bench: Bench) -> Iterator[Entry]:
    people = {"profiles": [{"name": "adult", **_RIMEA_STAIRS}], "measures": [{"name": "stair", "stair": "stair"}]}
    people["groups"] = [{"name": "all", "floor": "start", "count": 100, "profile": "adult"}]
    found = [steady(bench, flight(5.93, 2, up=up, room=10) | people, 15, 45, 2) for up in (True, False)]
    yield bench.entry(
        "RiMEA 13: speed on a crowded stair",
        "down is faster than up",
        "",
        "; ".join(
            f"{way} {v * 0.843:.2f} m/s at {rho:.1f} /m²" for way, (rho, v) in zip(("up", "down"), found, strict=True)
        ),
        found[1][1] > found[0][1],
        note="Speeds are in plan. RiMEA's figure of field data was not at hand to compare with.",
    )
    crowd = {"groups": [{"name": "all", "floor": "start", "count": 100, "speed": 1}]}
    for up in (True, False):
        stairs = (flight(4.24, width, up=up, room=10, riser=0.2, tread=0.2) for width in (1.0, 1.2, 1.4, 1.6, 1.8))
        flows = [100 / bench.time(stair | crowd, 2) for stair in stairs]
        title = f"ISO 12: flow {'up' if up else 'down'} stairs of 1.0 to 1.8 m"
        yield bench.entry(title, "rises with the width", "", f"{figures(flows, 2)} people/s", rising(flows))


def single_file(bench: Bench) -> Iterator[Entry]:
    band = {
        "10 %": (0.96, 0.71, 0.45, 0.19, 0.07, 0.03),
        "50 %": (1.19, 1.09, 0.75, 0.39, 0.20, 0.13),
        "90 %": (1.48, 1.39, 1.10, 0.61, 0.38, 0.27),
    }
    lines = np.array([0.1, 0.5, 0.9, 1.3, 1.7, 2.1])
    found = [steady(bench, loop(26.8, 0.6, {"count": round(26.8 * n), "speed": 1.2}, 120), 30) for n in lines]
    density, speed = np.transpose(found)
    within = (np.interp(0.6 * density, lines, band["10 %"]) <= speed) & (
        speed <= np.interp(0.6 * density, lines, band["90 %"])
    )
    yield bench.entry(
        "RiMEA 16: single file",
        "plotted against the measured band",
        "",
        f"{within.sum()} of {len(lines)} points in the 10–90 % band",
        None,
        own={"": points(0.6 * density, speed)},
        curves={name: points(lines, values) for name, values in band.items()},
        axes=("People a metre", "Speed, m/s"),
    )


def smoke(bench: Bench) -> Iterator[Entry]:
    for speed, extinction in ((1.25, 1.0), (1.0, 10.0), (0.75, 7.5), (0.5, 3.0), (0.25, 0.5)):
        fire = {
            "table": bench.table([("time", "room", "extinction"), (0, "floor", extinction), (999, "floor", extinction)])
        }
        walker = {"positions": [[1, 1]], "speed": speed}
        time = bench.time(storey(box(0, 0, 101, 2), {"end": [[101, 0.5], [101, 1.5]]}, walker, fire=fire), 2)
        title = f"NIST 2.5, ISO 18: 100 m at {speed:g} m/s in smoke of {extinction:g} /m"
        yield bench.near(title, 100 / (speed * (1 - 0.057 / 0.706 * extinction)), time, 0.03)


def incapacitation(bench: Bench) -> Iterator[Entry]:
    for co2, co, o2 in ((2, 1000, 15), (0, 0, 12), (0, 1000, 21), (3.43, 1000, 21)):
        rate = 2.764e-5 * co**1.036 * np.exp(0.1903 * co2 + 2.0004) / 7.1 + np.exp(0.54 * (20.9 - o2) - 8.13)
        table = bench.table(
            [("time", "room", "co2", "co", "o2"), *((time, "floor", co2, co, o2) for time in (0, 3000))]
        )
        data = storey(
            box(0, 0, 10, 10), {"door": [[0, 4], [0, 5]]}, {"positions": [[5, 5]]}, fire={"table": table, "fed": 1}
        )
        title = f"NIST 2.6, ISO 19: a dose of 1 in {co2:g} % CO₂, {co:,} ppm CO and {o2} % O₂"
        note = "A dose is taken for somebody who stays in one place from ignition, and limits the time allowed there."
        yield bench.near(title, 60 / rate, float(bench.outcome(data, 1).maps.values["allowed"].min()), 0.01, note=note)


def big_corner(bench: Bench) -> Iterator[Entry]:
    bent = joined((0, 20, 20, 60), (20, 0, 30, 20)) | (shapely.Point(20, 20).buffer(20) & box(0, 0, 20, 20))
    crowd = {"count": 500, "area": box(0, 54, 20, 60), **RIMEA_ADULTS}
    straight = [storey(box(0, 54 - way, 20, 60), {"end": [[0, 54 - way], [20, 54 - way]]}, crowd) for way in (44, 75.4)]
    studies = straight[0], storey(bent, {"end": [[30, 0], [30, 20]]}, crowd), straight[1]
    times = [bench.time(study) for study in studies]
    title = "RiMEA 15: 500 people on the short way, round a corner, and on the long way"
    yield bench.entry(title, "the corner's time lies between the others", "", f"{figures(times)} s", rising(times))
