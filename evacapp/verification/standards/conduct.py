"""The tests of parties, of following others and of turning from smoke."""

from collections.abc import Iterator

import numpy as np
from shapely import box

from evacapp.results.verification_record import VerificationEntry
from evacapp.text.message import tr
from evacapp.verification.harness import Data, Harness, figures, storey
from evacapp.verification.limits import CALCULATED_WORDS, CheckedFigure, calculated_time, exactly, spans

_READINGS = (box(0, 9, 15, 11), box(5, 9, 10, 11), box(6, 8.5, 9, 11.5))
"""Where the ten slow people of NIST 2.9 may stand: a band across the room, a narrow band, and a block."""


def _arrivals(harness: Harness, keys: Data, *others: Data) -> np.ndarray:
    """By run, when the first and the last are out of five people who have 19 m to go."""
    five = {"positions": [[x, 19] for x in (5.9, 6.7, 7.5, 8.3, 9.1)], "profile": {"quick": 4, "slow": 1}} | keys
    profiles = [{"name": "quick", "speed": 1.25}, {"name": "slow", "speed": 0.5}]
    data = storey(
        box(0, 0, 15, 20), {"door": [[7, 0], [8, 0]]}, five, *others, profiles=profiles, simulation={"time_cap": 300}
    )
    return np.sort([run.record.out[:5] for run in harness.finish_runs(data, max(harness.runs, 10))])[:, [0, -1]]


def _in_time(times: np.ndarray) -> list[CheckedFigure]:
    """38 to 48 s, less the 0.4 s for the half cell by which a place may be moved."""
    return [CheckedFigure(time, 37.6, 48, "time") for time in times]


def party(harness: Harness) -> Iterator[VerificationEntry]:
    """NIST 2.9: four quick people keep with a slow one, in an empty room and past ten who are slower still."""
    together, apart = (_arrivals(harness, keys).mean(axis=0) for keys in ({"party_size": 5}, {}))
    yield harness.judge(
        "test",
        "party-speed",
        tr("Four people at 1.25 m/s and one at 0.5 m/s go 19 m, as a party and each alone"),
        tr("the party is as slow as its slowest; alone the first and last take 15.2 s and 38 s"),
        tr("38–48 s; alone {tolerance}", tolerance=CALCULATED_WORDS),
        tr("first and last {times} s; alone {alone} s", times=figures(together), alone=figures(apart)),
        *_in_time(together),
        *map(calculated_time, apart, (15.2, 38)),
    )
    times = np.array(
        [_arrivals(harness, {"party_size": 5}, {"count": 10, "area": area, "speed": 0.2}) for area in _READINGS]
    )
    gaps = np.ptp(times, axis=2)
    yield harness.judge(
        "test",
        "social-groups",
        tr("NIST 2.9, ISO 14: that party passes ten people at 0.2 m/s, who stand in each of three ways"),
        tr("the five arrive together"),
        tr("within 10 s of each other in nine runs of ten, and 3–20 s in all; past the wide band at 38–48 s"),
        tr(
            "on average {gaps} s apart; over 10 s in {some} of {runs} runs, and {gap} s at most; "
            "past the wide band at {times} s",
            gaps=figures(gaps.mean(axis=1)),
            some=int(np.sum(gaps > 10)),
            runs=gaps.size,
            gap=figures([gaps.max()]),
            times=figures(times[0].mean(axis=0)),
        ),
        CheckedFigure(np.mean(gaps > 10), 0, 0.1),
        *(CheckedFigure(gap, 3, 20) for gap in (gaps.min(), gaps.max())),
        *_in_time(times[0].mean(axis=0)),
        note=tr(
            "The ten stand in the middle, in a band of 15 × 2 m, a band of 5 × 2 m or a block of 3 × 3 m, which are "
            "our own readings. The door needs over 3 s for the five, and over 4 s for each of the ten who gets "
            "between them. The standards ask for 10 s, and allowing one run in ten to miss it is our own rule."
        ),
    )


def following(harness: Harness) -> Iterator[VerificationEntry]:
    """NIST 3.2: somebody takes the exit that they see another person heading for."""
    exits = {"exit 1": [[0, 11.5], [0, 12.5]], "exit 2": [[10, 11.5], [10, 12.5]]}
    other = {"positions": [[5, 2]], "speed": 1, "exit": "exit 2"}

    def second(share: float, *others: Data) -> tuple[float, float]:
        """The share of the runs in which the walker takes exit 2, and their time."""
        walker = {"positions": [[4.6, 1]], "speed": 1, "follow_others": share}
        records = [run.record for run in harness.finish_runs(storey(box(0, 0, 10, 15), exits, walker, *others))]
        return float(np.mean([each.exit[0] == 1 for each in records])), float(
            np.mean([each.out[0] for each in records])
        )

    (alone, _), (led, time), (heedless, _), walk = second(1), second(1, other), second(0, other), np.hypot(5.4, 11)
    yield harness.judge(
        "test",
        "following",
        tr("NIST 3.2, ISO 15: following somebody to the farther exit"),
        tr("a follower takes it more with the other person there; by hand {time:.1f s}", time=walk),
        tr("never alone, always with them, and never if no follower; the time {tolerance}", tolerance=CALCULATED_WORDS),
        tr("{shares} %; {time} s", shares=figures((100 * alone, 100 * led, 100 * heedless), 0), time=figures([time])),
        exactly(alone, 0),
        exactly(led, 1),
        exactly(heedless, 0),
        calculated_time(time, walk),
    )


def _in_corridor(harness: Harness, ahead: float, smoky: tuple[float, float], extinction: float) -> tuple[float, float]:
    """The share of the runs in which somebody at 1 m/s turns to an exit 5 m behind, and their time.

    Their own exit is some metres `ahead`, and the smoke lies between two distances ahead. It slows nobody.
    """
    rows = [(time, "smoky", extinction) for time in (0, 999)]
    fire = {"table": harness.table([("time", "room", "extinction"), *rows]), "slows": False}
    exits = {"ahead": [[ahead, 0.4], [ahead, 1.6]], "behind": [[-5, 0.4], [-5, 1.6]]}
    walker = {"positions": [[0, 1]], "speed": 1, "exit": "ahead", "avoid_smoke": 1}
    data = storey(box(-5, 0, ahead, 2), exits, walker, fire=fire)
    data["floors"][0]["rooms"] = [{"name": "smoky", "area": box(smoky[0], 0, smoky[1], 2)}]
    outcome = harness.outcome(data, 2)
    return outcome.exits[1].people, float(outcome.times.mean())


def smoke_in_sight(harness: Harness) -> Iterator[VerificationEntry]:
    """FDS+Evac's rule of which door is usable, and turning back at a visibility of 3 m."""
    (near, near_time), (far, far_time) = (_in_corridor(harness, ahead, (-5, ahead), 0.5) for ahead in (10, 15))
    yield harness.judge(
        "test",
        "usable-door",
        tr("A door at 10 m and one at 15 m in smoke of 0.5 /m, with another 5 m behind"),
        tr("the first is kept and the second given up, since the limit is 12 m; by hand 10 s and 5 s"),
        tr("never, then always; the times {tolerance}", tolerance=CALCULATED_WORDS),
        tr(
            "{shares} % turn; {times} s",
            shares=figures((100 * near, 100 * far), 0),
            times=figures((near_time, far_time)),
        ),
        exactly(near, 0),
        exactly(far, 1),
        calculated_time(near_time, 10),
        calculated_time(far_time, 5),
    )
    (thin, thin_time), (thick, thick_time) = (_in_corridor(harness, 20, (10, 14), 3 / seen) for seen in (3.5, 2.5))
    back = calculated_time(thick_time, 2 * 7 + 5, 2 * 8 + 5)
    yield harness.judge(
        "test",
        "turning-back",
        tr("Smoke from 10 to 14 m along a way of 20 m, with a visibility of 3.5 m and of 2.5 m"),
        tr("they go through the first, and turn back 2 to 3 m before the second"),
        tr("never, then always; by hand 20 s, then {times} s", times=spans(back)),
        tr(
            "{shares} % turn; {times} s",
            shares=figures((100 * thin, 100 * thick), 0),
            times=figures((thin_time, thick_time)),
        ),
        exactly(thin, 0),
        exactly(thick, 1),
        calculated_time(thin_time, 20),
        back,
    )
