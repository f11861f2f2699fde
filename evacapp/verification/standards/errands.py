"""Lifts, assisted escape, itineraries and arrivals, against the standards' tests and hand calculations."""

import math
from collections.abc import Iterator

from shapely import box

from evacapp.results.verification_record import VerificationEntry
from evacapp.text.message import tr
from evacapp.verification.harness import Data, Harness, seconds, storey
from evacapp.verification.limits import CALCULATED, CALCULATED_WORDS, calculated_time, exactly

_SHORT = {"simulation": {"time_cap": 300}}
_EAST = {"exit": [[32, 1], [32, 3]]}


def tower(groups: list[Data], *, storeys: int, height: float, **lift: object) -> Data:
    """Floors of 10 by 8 m that only a bank of lifts joins. The exit is 8 m from its doors."""
    landings = [{"floor": floor, "line": [[4, 8], [5.2, 8]]} for floor in ("lobby", "level")]
    return {
        "floors": [
            {"name": "lobby", "walkable": box(0, 0, 10, 8), "height": height},
            {"name": "level", "walkable": box(0, 0, 10, 8), "height": height, "repeat": storeys},
        ],
        "exits": [{"name": "exit", "floor": "lobby", "line": [[3.6, 0], [5.6, 0]]}],
        "lifts": [{"name": "bank", "capacity": 16, "speed": 3, "discharge": "lobby", "landings": landings, **lift}],
        "groups": [{"name": str(number), "floor": "level", **group} for number, group in enumerate(groups, 1)],
    }


def klote_tower() -> Data:
    """Klote's example: five cars of 16, and 90 people on each of the upper 11 of 21 floors and 3 on the others."""
    floors = [f"level {number}" for number in range(1, 21)]  # not translated
    return tower(
        [{"count": 90, "floor": floors[9:]}, {"count": 3, "floor": floors[:9]}], storeys=20, height=3.2, cars=5
    )


def one_lift(harness: Harness) -> Iterator[VerificationEntry]:
    """A leg is 3.5 / 1 + 1 / 1 = 4.5 s, so the doors are open below at 4.5 + 5.3 + 4 + 4.5 + 2.65 = 20.95 s."""
    plain = {"speed": 1, "acceleration": 1, "levelling": 0, "transfer_inefficiency": 0}
    data = tower([{"positions": [[4.6, 7.8]], "speed": 1}], storeys=1, height=3.5, **plain) | _SHORT
    title = tr("NIST 2.7, ISO 20: one person takes a lift down 3.5 m, and walks 8 m")
    yield harness.judge_time("lifts", title, 20.95 + 7.8, harness.time(data, 1), 0.05)
    two = tower([{"count": 32, "area": box(1, 5, 8, 8)}], storeys=1, height=30, cars=2, recall=0, **plain) | _SHORT
    [use] = harness.outcome(two, 1).errands.lifts
    expected = 31 + 5.3 + 16 + 31 + 2.65 + 15 * 0.6 + 8 / 1.19
    yield harness.judge(
        "test",
        "two-lifts",
        tr("ISO 20: two cars of 16 fetch 32 people from 30 m"),
        tr("2 trips; {time}", time=seconds([expected])),
        CALCULATED_WORDS,
        tr("{trips:g} trips; {time}", trips=use.trips, time=seconds([use.last_out or math.inf])),
        calculated_time(use.last_out or math.inf, expected),
        exactly(use.trips, 2),
    )


def lift_bank(harness: Harness) -> Iterator[VerificationEntry]:
    """The published 1,258 s has a last walk out of 30 s, where this lobby takes 7."""
    title = tr("Klote's 21 storeys: 1,017 people by five lifts (NIST TN 1722)")
    yield harness.judge_time("klote", title, 1258, harness.time(klote_tower(), 1), CALCULATED)


def evacuation_chairs(teams: int) -> Data:
    """Four patients are 30 m from a straight stair 20 m long. Helpers start beside them, and walk back at 1 m/s."""
    rise = 20 * 0.178 / math.hypot(0.178, 0.279)
    landings = [{"floor": "ward", "line": [[30, 0.4], [30, 2]]}]
    flight = {"flights": 1, "landing_length": 0, "exit_width": 1.6, "exit_drop": rise}
    return {
        "floors": [{"name": "ward", "walkable": box(-0.8, 0, 30, 2.4), "elevation": rise}],
        "stairs": [{"name": "stair", "width": 1.6, "landings": landings, **flight}],
        "profiles": [{"name": "porter", "speed": 1, "speed_down": 1, "speed_up": 1}],
        "groups": [
            {
                "name": "patients",
                "positions": [[0.2, y] for y in (0.6, 1, 1.4, 1.8)],
                "device": "evacuation-chair",
                "assisted_by": "staff",
            },
            {"name": "staff", "count": 2 * teams, "area": box(-0.8, 0, 0, 2.4), "profile": "porter"},
        ],
    }


def assisted(harness: Harness) -> Iterator[VerificationEntry]:
    """A trip takes 32.7 + 30 / 1.46 + 20 / 0.83 = 77.3 s, and the way back 50 s."""
    for teams, expected, title in (
        (1, 459.4, tr("Assisted escape: one team takes four evacuation chairs down a stair")),
        (2, 204.7, tr("Assisted escape: two teams do")),
    ):
        yield harness.judge_time(
            f"chairs-{teams}", title, expected, harness.time(evacuation_chairs(teams), 1), CALCULATED
        )


def stops_and_arrivals(harness: Harness) -> Iterator[VerificationEntry]:
    """The counter: 10 m to it, 15 turns of 10 s and 17 m on. The train: the last comes in at 199 s, 30 m from out."""
    stop = {"point": [15, 3.8], "wait": 10, "at_once": 2}
    data = storey(box(0, 0, 32, 4), _EAST, {"count": 30, "area": box(0, 0, 6, 4), "speed": 1, "itinerary": [stop]})
    title = tr("Itinerary: 30 people are served two at a time, for 10 s each")
    yield harness.judge_time("counter", title, 10 + 150 + 17, harness.time(data, 1), 0.05)
    train = {"count": 100, "positions": [[2, 2]], "speed": 1, "arrives": 100, "arrival_flow": 1}
    title = tr("Arrivals: 100 people come in from 100 s on, one a second")
    yield harness.judge_time("train", title, 199 + 30, harness.time(storey(box(0, 0, 32, 4), _EAST, train), 1), 0.05)
