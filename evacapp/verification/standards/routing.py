"""The standards' tests of which way and which exit people take."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely
from shapely import box

from evacapp.results.verification_record import VerificationEntry
from evacapp.text.message import tr
from evacapp.verification import handbook
from evacapp.verification.harness import (
    IMO_MEN,
    RIMEA_ADULTS,
    Data,
    Harness,
    boxes,
    figures,
    storey,
)
from evacapp.verification.layouts import ADULT_SPEEDS, walled_room
from evacapp.verification.limits import (
    CALCULATED_WORDS,
    CheckedFigure,
    calculated_time,
    exactly,
    spans,
)

HALL = box(0, 0, 30, 20)
FOUR_DOORS = {f"door {x}, {y}": [[x, y], [x + 1, y]] for y in (0, 20) for x in (4, 25)}  # not translated
THOUSAND = {"count": 1000, "area": box(2, 2, 28, 18)}
_SIDES = {"exit 1": [[0, 11.5], [0, 12.5]], "exit 2": [[10, 11.5], [10, 12.5]]}


def four_and_two_exits(harness: Harness) -> Iterator[VerificationEntry]:
    """RiMEA 9: shutting two of four doors doubles the time."""
    scenarios = [{"name": "four"}, {"name": "two", "closed_exits": list(FOUR_DOORS)[2:]}]
    study = harness.study(storey(HALL, FOUR_DOORS, THOUSAND | IMO_MEN, scenarios=scenarios))
    four, two = (outcome.times.mean() for outcome in harness.outcomes(study))
    by_hand = [1000 / (doors * handbook.door_flow(1)) for doors in (4, 2)]
    ratio = float(two) / float(four)
    yield harness.judge(
        "test",
        "four-and-two-exits",
        tr("RiMEA 9, IMO 9: 1,000 people by four doors and by two"),
        tr("about twice as long; by hand {times} s", times=figures(by_hand, 0)),
        tr("1.8–2.2 times; each {tolerance}", tolerance=CALCULATED_WORDS),
        tr("{times} s; {ratio} times", times=figures((four, two), 0), ratio=figures([ratio], 2)),
        *map(calculated_time, (four, two), by_hand),
        CheckedFigure(ratio, 1.8, 2.2),
    )


def assigned_exits(harness: Harness) -> Iterator[VerificationEntry]:
    """RiMEA 10: people use the exits assigned to them."""
    upper = [(0, 3), (3, 6), (7.2, 9), (9, 12), (12, 15), (15, 18)]
    rooms = [walled_room(a, 6, b, 11, 6, 0.9) for a, b in upper] + [
        walled_room(x, 0, x + 3, 5, 5, 0.9) for x in range(0, 18, 3)
    ]
    groups = [
        {
            "count": 1 if number == 3 else 2,
            "area": room.buffer(-0.2),
            "exit": "secondary" if number in (5, 6, 11, 12) else "main",
        }
        for number, room in enumerate(rooms, 1)
    ]
    floor = shapely.union_all([boxes((0, 5, 18, 6), (6, 6, 7.2, 11)), *rooms])
    exits = {"main": [[6, 11], [7.2, 11]], "secondary": [[18, 5], [18, 6]]}
    runs = harness.finish_runs(storey(floor, exits, *groups))
    wrong = sum(int(np.sum(run.record.exit != np.isin(run.crowd.group + 1, (5, 6, 11, 12)))) for run in runs)
    time = calculated_time(
        float(np.mean([run.record.out.max() for run in runs])),
        handbook.clearing_times(15, handbook.door_flow(1.2), nearest=5 / ADULT_SPEEDS[1], farthest=0)[0],
        handbook.clearing_times(15, handbook.corridor_flow(1), nearest=0, farthest=16 / ADULT_SPEEDS[0])[1],
    )
    yield harness.judge(
        "test",
        "assigned-exits",
        tr("RiMEA 10, IMO 10, NIST 3.1, ISO 8: assigned exits"),
        tr("all 23 use their own exit"),
        tr("by hand {times} s", times=spans(time)),
        tr("{wrong} did not; {time} s", wrong=wrong, time=figures([time.value])),
        exactly(wrong, 0),
        time,
    )


def exit_choice(harness: Harness) -> Iterator[VerificationEntry]:
    """RiMEA 11: some people leave the queue at the nearer exit for the farther one."""
    crowd = {"count": 1000, "area": box(2, 2, 18, 18), "choice": "quickest", **RIMEA_ADULTS}
    outcome = harness.outcome(storey(HALL, {"near": [[21, 20], [22, 20]], "far": [[27, 20], [28, 20]]}, crowd), 2)
    near, far = (use.people for use in outcome.exits)
    by_hand = 1000 / (2 * handbook.door_flow(1))
    yield harness.judge(
        "test",
        "exit-choice",
        tr("RiMEA 11: choice of exit"),
        tr("most take the nearer, and some the other; by hand {time:.0f s}", time=by_hand),
        tr("51–499 take the other; the time {tolerance}", tolerance=CALCULATED_WORDS),
        tr("{near:.0f} and {far:.0f}; {time} s", near=near, far=far, time=figures([outcome.times.mean()], 0)),
        CheckedFigure(far, 51, 499.5),
        calculated_time(outcome.times.mean(), by_hand),
        note=tr('With choice = "quickest". With the default, all take the nearer.'),
    )


def _over_floors(harness: Harness, leg: float, drop: float) -> tuple[float, CheckedFigure]:
    """How many of 10 go down and up a `drop` (m) rather than round legs of `leg` (m); and the time, for either way."""
    upper = boxes((0, 0, 5, leg), (0, leg - 5, 30, leg), (25, 0, 30, leg))
    landings = {"down": (5, 10), "up": (25, 20)}
    stairs = [
        {"name": name, "width": 2, "flights": 1, "landing_length": 0}
        | {"landings": [{"floor": f, "line": [[x, 4], [x, 6]]} for f, x in zip(("upper", "lower"), xs, strict=True)]}
        for name, xs in landings.items()
    ]
    data = {
        "floors": [
            {"name": "lower", "walkable": box(10, 3, 20, 7), "height": drop},
            {"name": "upper", "walkable": upper},
        ],
        "stairs": stairs,
        "exits": [{"name": "target", "floor": "upper", "line": [[27, 0], [29, 0]]}],
        "groups": [{"name": "all", "floor": "upper", "count": 10, "area": box(0, 0, 5, 2)}],
    }
    outcome, slope = harness.outcome(data), 1.86 * drop
    below = max(use.people for use in outcome.passages if use.kind == "stair")
    by_stairs = 19 + slope / handbook.stair_pace(up=False) + slope / handbook.stair_pace(up=True)
    way = by_stairs if below > 5 else 2 * (leg - 5) + 19
    walks = {"nearest": way / ADULT_SPEEDS[1], "farthest": (way + 5) / ADULT_SPEEDS[0]}
    return below, calculated_time(
        outcome.times.mean(), *handbook.clearing_times(10, handbook.stair_flow(2, up=True), **walks)
    )


def route_over_floors(harness: Harness) -> Iterator[VerificationEntry]:
    """RiMEA 14: the choice between a way by two stairs and a way on the level."""
    below, time = _over_floors(harness, 20, 5)
    entry = harness.judge(
        "test",
        "route-over-floors",
        tr("RiMEA 14, ISO 17: 38 m by two stairs, or 49 m on the level"),
        tr("the shortest way, as documented"),
        tr("all 10; the time of a free walk and a queue"),
        tr("{below:.1f} of 10 take the stairs; {time} s", below=below, time=figures([time.value], 0)),
        exactly(below, 10),
        time,
        note=tr(
            "continuum is not judged: it weighs time as well as distance, and by that the two ways are about equal."
        ),
    )
    if harness.model == "continuum":
        entry = replace(entry, results={harness.model: replace(entry.results[harness.model], status="reported")})
    yield entry
    (short, first), (long, second) = _over_floors(harness, 50, 5), _over_floors(harness, 20, 15)
    yield harness.judge(
        "test",
        "route-over-floors-varied",
        tr("RiMEA 14, varied: 38 m by stairs against 109 m, and 75 m against 49 m"),
        tr("the way that is both shorter and quicker"),
        tr("all 10, then none; the time of a free walk and a queue"),
        tr(
            "{short:.1f} and {long:.1f} of 10 take the stairs; {times} s",
            short=short,
            long=long,
            times=figures((first.value, second.value), 0),
        ),
        exactly(short, 10),
        exactly(long, 0),
        first,
        second,
    )


def known_and_shut_exits(harness: Harness) -> Iterator[VerificationEntry]:
    """NIST 3.3 and 4.1: a familiar exit is preferred, and a shut one is not used."""

    def second(walker: Data, first: Data) -> tuple[float, float]:
        """The share of the runs in which the walker takes exit 2, and the time."""
        data = storey(box(0, 0, 10, 15), _SIDES, {"positions": [[4.6, 1]], "speed": 1} | walker)
        data["exits"][0] |= first
        outcome = harness.outcome(data)
        return outcome.exits[1].people, float(outcome.times.mean())

    (free, _), (known, known_time), (shut, shut_time) = (
        second({}, {}),
        second({"exit": "exit 2"}, {}),
        second({}, {"closes_at": 1}),
    )
    walk = float(np.hypot(5.4, 11))
    yield harness.judge(
        "test",
        "familiar-exit",
        tr("NIST 3.3, ISO 16: a familiar exit"),
        tr("it is used more; by hand {time:.1f s}", time=walk),
        tr("never, then always; the time {tolerance}", tolerance=CALCULATED_WORDS),
        tr(
            "{before:.0f %}, then {after:.0f %}; {time} s",
            before=100 * free,
            after=100 * known,
            time=figures([known_time]),
        ),
        exactly(free, 0),
        exactly(known, 1),
        calculated_time(known_time, walk),
    )
    time = calculated_time(shut_time, walk, walk + 1)
    yield harness.judge(
        "test",
        "shut-exit",
        tr("NIST 4.1, ISO 9: the nearer exit shuts at 1 s"),
        tr("it is not used"),
        tr("by hand {times} s", times=spans(time, decimals=1)),
        tr("{share:.0f %} take the other; {time} s", share=100 * shut, time=figures([shut_time])),
        exactly(shut, 1),
        time,
    )
