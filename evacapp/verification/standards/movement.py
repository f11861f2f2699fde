"""The standards' tests of how people set off and walk, in clear air and in smoke."""

from collections.abc import Iterator

import numpy as np
import shapely
from scipy.stats import kstest, lognorm, truncnorm, uniform
from shapely import box

from evacapp.ensemble.replay import replay
from evacapp.results.verification_record import VerificationEntry
from evacapp.text.message import tr
from evacapp.verification import handbook
from evacapp.verification.harness import (
    IMO_MEN,
    Harness,
    boxes,
    figures,
    storey,
)
from evacapp.verification.layouts import flight
from evacapp.verification.limits import (
    CALCULATED_WORDS,
    CheckedFigure,
    calculated_rate,
    calculated_time,
    exactly,
    spans,
)

ROOM, DOOR = box(0, 0, 8, 5), {"door": [[8, 2], [8, 3]]}


def corridor(harness: Harness) -> Iterator[VerificationEntry]:
    """RiMEA 1, IMO 1: one person keeps their speed along a corridor, at any angle to the grid."""
    for speed, angle, tests in ((1.33, 0, "RiMEA 1"), (1.0, 0, "IMO 1, NIST 2.1, ISO 2"), (1.0, 45, "NIST 2.1, ISO 2")):
        walker = {"positions": [[1, 1]], "speed": speed}
        data = storey(box(0, 0, 41, 2), {"end": [[41, 0], [41, 2]]}, walker, simulation={"grid_angle": angle})
        yield harness.judge_time(
            f"corridor-{speed:g}-{angle}",
            tr("{tests}: 40 m at {speed:g m/s}, {angle}° to the grid", tests=tests, speed=speed, angle=angle),
            40 / speed,
            harness.time(data),
            0.05,
        )


def stair_speed(harness: Harness) -> Iterator[VerificationEntry]:
    """RiMEA 2 and 3: one person keeps their speed up and down a stair."""
    walker = {"name": "walker", "speed": 1, "speed_down": 1, "speed_up": 1}
    people = {"groups": [{"name": "one", "floor": "start", "positions": [[-1.5, 1]], "profile": "walker"}]}
    for way, title in (
        ("up", tr("RiMEA 2, IMO 2, NIST 2.2, ISO 3: 10 m up a stair at 1 m/s")),
        ("down", tr("RiMEA 3, IMO 3, NIST 2.2, ISO 3: 10 m down a stair at 1 m/s")),
    ):
        uses = harness.outcome(flight(10, 2, up=way == "up") | people | {"profiles": [walker]}).passages
        passed = [use.first for use in uses if use.kind == "landing" and use.first]
        time = max(passed) - min(passed) if len(passed) == 2 else np.inf
        yield harness.judge_time(f"stair-speed-{way}", title, 10, time, 0.05)


def door_flow(harness: Harness) -> Iterator[VerificationEntry]:
    """IMO 4: the flow through a 1 m door."""
    [door] = harness.outcome(storey(ROOM, DOOR, {"count": 100, **IMO_MEN})).exits
    flow = 99 / (door.last - door.first) if door.people == 100 and door.last and door.first else 0.0
    yield harness.judge(
        "test",
        "door-flow",
        tr("IMO 4, NIST 5.2, ISO 11: flow through a 1 m door"),
        tr("at most 1.33 people/s; by hand {flow:.2f}", flow=handbook.door_flow(1)),
        CALCULATED_WORDS,
        tr("{flow:.2f people/s}", flow=flow),
        calculated_rate(flow, handbook.door_flow(1)),
        provided=flow <= 1.33,
        note=tr("The flow is capped by the door's capacity; it does not emerge."),
    )


def start_times(harness: Harness) -> Iterator[VerificationEntry]:
    """RiMEA 5: people set off at times drawn from the stated distribution."""
    given = {
        "uniform": ({"distribution": "uniform", "min": 10, "max": 100}, uniform(10, 90)),
        "normal": ({"distribution": "normal", "mean": 50, "sd": 20, "min": 10, "max": 90}, truncnorm(-2, 2, 50, 20)),
        "log-normal": ({"distribution": "lognormal", "p1": 30, "p99": 90}, lognorm(0.23612, scale=np.exp(3.9505))),
        "tabulated": ({"distribution": "tabulated", "points": [[10, 0], [40, 0.5], [70, 1]]}, uniform(10, 60)),
    }
    lags, chances = [], []
    for stated, reference in given.values():
        simulator = harness.simulator(storey(ROOM, DOOR, {"count": 10, "pre_evacuation": stated}))
        starts = np.array([simulator.case.population.sample(1, run).start for run in range(100)])
        chances.append(kstest(starts.ravel(), reference.cdf).pvalue)
        moved, places = np.full(10, np.inf), None
        for moment in replay(simulator, 0, step=0.25, until=300):
            places = moment.xy if places is None else places
            away = np.isin(
                np.arange(10), moment.person[np.hypot(*(moment.xy - places[moment.person]).T) <= 0.9], invert=True
            )
            moved[away] = np.minimum(moved[away], moment.time)
        lags += list(moved - starts[0])
    yield harness.judge(
        "test",
        "start-times",
        tr("RiMEA 5, IMO 5, NIST 1.1, ISO 1: start times, of each kind of distribution"),
        tr("each sets off at their time, and the times follow the distribution"),
        tr("0.9 m gone within 0–4 s; Kolmogorov–Smirnov p > 0.01"),
        tr("{least:.1f}–{most:.1f s}; p ≥ {p:.2f}", least=min(lags), most=max(lags), p=min(chances)),
        CheckedFigure(min(lags), 0, 4, "time"),
        CheckedFigure(max(lags), 0, 4, "time"),
        CheckedFigure(min(chances), 0.01, 1),
    )


def corner(harness: Harness) -> Iterator[VerificationEntry]:
    """RiMEA 6: 20 people walk round a corner without entering a wall."""
    floor = boxes((0, 0, 12, 2), (10, 0, 12, 12))
    simulator = harness.simulator(
        storey(floor, {"end": [[10, 12], [12, 12]]}, {"count": 20, "area": box(0, 0, 4, 2), "speed": 1})
    )
    runs = [list(replay(simulator, run, step=0.1, until=200)) for run in range(2)]
    outside = sum(int((~shapely.contains_xy(floor, *moment.xy.T)).sum()) for run in runs for moment in run)
    left = sum(len(run[-1].person) for run in runs)
    time = calculated_time(
        np.inf if left else float(np.mean([run[-1].time for run in runs])),
        *handbook.clearing_times(20, handbook.corridor_flow(2), nearest=6 + 10, farthest=11 + 11),
    )
    yield harness.judge(
        "test",
        "corner",
        tr("RiMEA 6, IMO 6, NIST 2.3, ISO 4: round a corner"),
        tr("all get round, and nobody enters a wall"),
        tr("by hand {times} s", times=spans(time)),
        tr("{left} left, {outside} seen in a wall; {time} s", left=left, outside=outside, time=figures([time.value])),
        time,
        exactly(outside, 0),
    )


def speeds(harness: Harness) -> Iterator[VerificationEntry]:
    """RiMEA 7: the speeds that are walked follow the stated distribution."""
    walkers = {"positions": [[1, 2 + 4 * n] for n in range(50)], **IMO_MEN}
    runs = harness.finish_runs(storey(box(0, 0, 41, 200), {"end": [[41, 0], [41, 200]]}, walkers), 2)
    walked = np.concatenate([40 / run.record.out for run in runs])
    chance = kstest(walked, uniform(0.97, 0.65).cdf).pvalue
    yield harness.judge(
        "test",
        "speeds",
        tr("RiMEA 7, IMO 7, NIST 2.4, ISO 5: speeds that are walked"),
        tr("uniform, 0.97–1.62 m/s"),
        tr("the mean ± 5 %; Kolmogorov–Smirnov p > 0.01"),
        tr(
            "{least:.2f}–{most:.2f}, mean {mean:.2f m/s}; p = {p:.2f}",
            least=walked.min(),
            most=walked.max(),
            mean=walked.mean(),
            p=chance,
        ),
        CheckedFigure(walked.mean(), 0.95 * 1.295, 1.05 * 1.295, "rate"),
        CheckedFigure(chance, 0.01, 1),
    )


def smoke(harness: Harness) -> Iterator[VerificationEntry]:
    """NIST 2.5: smoke slows a person by Frantzich and Nilsson's correlation."""
    for speed, extinction in ((1.25, 1.0), (1.0, 10.0), (0.75, 7.5), (0.5, 3.0), (0.25, 0.5)):
        fire = {
            "table": harness.table(
                [("time", "room", "extinction"), (0, "floor", extinction), (999, "floor", extinction)]
            )
        }
        walker = {"positions": [[1, 1]], "speed": speed}
        time = harness.time(storey(box(0, 0, 101, 2), {"end": [[101, 0.5], [101, 1.5]]}, walker, fire=fire), 2)
        title = tr(
            "NIST 2.5, ISO 18: 100 m at {speed:g m/s} in smoke of {extinction:g /m}", speed=speed, extinction=extinction
        )
        yield harness.judge_time(
            f"smoke-{speed:g}-{extinction:g}", title, 100 / (speed * (1 - 0.057 / 0.706 * extinction)), time, 0.03
        )


def incapacitation(harness: Harness) -> Iterator[VerificationEntry]:
    """NIST 2.6: the time to a fractional effective dose of 1."""
    for co2, co, o2 in ((2, 1000, 15), (0, 0, 12), (0, 1000, 21), (3.43, 1000, 21)):
        # Purser's equations as FDS applies them: no faster breathing without CO₂, and no hypoxia from 20 % O₂.
        breathing = np.exp(0.1903 * co2 + 2.0004) / 7.1 if co2 else 1
        rate = 2.764e-5 * co**1.036 * breathing + (o2 < 20) * np.exp(0.54 * (20.9 - o2) - 8.13)
        table = harness.table(
            [("time", "room", "co2", "co", "o2"), *((time, "floor", co2, co, o2) for time in (0, 3000))]
        )
        data = storey(
            box(0, 0, 10, 10), {"door": [[0, 4], [0, 5]]}, {"positions": [[5, 5]]}, fire={"table": table, "fed": 1}
        )
        title = tr(
            "NIST 2.6, ISO 19: a dose of 1 in {co2:g %} CO₂, {co:, ppm} CO and {o2:g %} O₂", co2=co2, co=co, o2=o2
        )
        note = tr("A dose is taken for somebody who stays in one place from ignition, and limits the ASET there.")
        yield harness.judge_time(
            f"dose-{co2:g}-{co}-{o2}",
            title,
            60 / rate,
            float(harness.outcome(data, 1).maps.values["allowed"].min()),
            0.01,
            note=note,
        )
