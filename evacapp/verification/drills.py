"""Evacuation drills, rebuilt as studies. `measured.toml` has their figures and sources."""

from collections.abc import Iterator

import numpy as np
from shapely import box

from evacapp.assessment.reduction import curve_counts
from evacapp.results.verification_record import VerificationEntry
from evacapp.text.message import figure, tr
from evacapp.verification.experiments import MEASURED
from evacapp.verification.harness import Data, Harness, boxes, points, seconds, storey
from evacapp.verification.layouts import flight, steady_state
from evacapp.verification.limits import (
    CALCULATED,
    MEASURED_WORDS,
    CheckedFigure,
    measured_rate,
    measured_time,
    spans,
)


def office_drill(harness: Harness) -> Iterator[VerificationEntry]:
    """Hostikka 2007: a drill down the stair of a six-storey office.

    Each person waits behind a landing's door until the moment at which they were seen to step through it.
    """
    lobby = boxes((0, 0, 3.25, 2.5), (-8, 0.75, 11.25, 1.75), (-8, -4, -0.2, 6.5), (3.45, -4, 11.25, 6.5))
    floors = [{"name": "1", "walkable": lobby | box(0.25, -9, 3, 0), "elevation": 0}]
    floors += [{"name": str(n), "walkable": lobby, "elevation": 4 + 3.5 * (n - 2)} for n in range(2, 7)]
    rows: list[tuple[object, ...]] = [("floor", "x", "y", "pre_evacuation")]
    for door, times in MEASURED["drill_entries"].items():
        spots = [(0.5 * i, 0.5 * j) for i in range(1, 16) for j in range(-9, 10)]
        for time, (x, y) in zip(times, sorted(spots, key=np.linalg.norm), strict=False):
            at = 3.45 + x if door.endswith("right") else -0.2 - x
            rows.append((door[0], at, 1.25 + y, round(time - float(np.hypot(x, y)) / 1.25, 2)))
    landings = [{"floor": floor["name"], "line": [[0, 2.5], [3.25, 2.5]], "width": 1.25} for floor in floors]
    data = {
        "floors": floors,
        "stairs": [{"name": "stair", "width": 1.25, "riser": 0.16, "tread": 0.297, "landings": landings}],
        "exits": [{"name": "street", "floor": "1", "line": [[1.09, -9], [2.16, -9]]}],
        "groups": [{"name": "staff", "file": harness.table(rows), "profile": "adults"}],
    }
    outcome, (times, counts) = harness.outcome(data), np.transpose(MEASURED["drill_count"])
    curve, out = outcome.rows["curve"].mean(axis=0), curve_counts(outcome.people)
    about: Data = {
        "own": {"": points(curve, out)},
        "curves": {tr("observed"): points(times, counts)},
        "axes": (tr("Time, s"), tr("People out")),
    }
    if harness.flow == "design":
        title = tr("Hostikka 2007, office stair, design flows: last out")
        curve_title = tr("Hostikka 2007, office stair, design flows: the curve from 22 to 249 out")
    else:
        title = tr("Hostikka 2007, office stair, measured flows: last out")
        curve_title = tr("Hostikka 2007, office stair, measured flows: the curve from 22 to 249 out")
    note = tr("274 people were seen to enter the stair, and 281 to leave. Late starters decide the last time.")
    yield harness.judge_time(
        f"office-stair-{harness.flow}-last", title, 361, outcome.times.mean(), 0.15, kind="bound", note=note, **about
    )
    times, counts = times[:7], counts[:7]
    reached = np.interp(counts, out, curve) if not outcome.unfinished_runs else np.full(len(counts), np.inf)
    yield harness.judge(
        "comparison",
        f"office-stair-{harness.flow}-curve",
        curve_title,
        seconds(times, 0),
        MEASURED_WORDS,
        seconds(reached, 0),
        *map(measured_time, reached, times),
    )


def other_drills(harness: Harness) -> Iterator[VerificationEntry]:
    """Drills at theatre doors (Imanishi 2019), down queued stairs (Peacock 2017) and up a long one (Kretz 2008)."""
    hall = storey(box(0, 0, 20, 15), {"door": [[20, 6], [20, 7.8]]}, {"count": 400})
    default, theatre = (
        400 / harness.time(hall | {"simulation": {"flow": flow}}, 2) / 1.8 for flow in ("design", "theatre")
    )
    title, expected = tr("Imanishi 2019, theatre doors: 1.8 m with the default"), figure(0.96, ".2f people/(m·s)")
    yield harness.judge(
        "comparison",
        "theatre-doors-default",
        title,
        expected,
        MEASURED_WORDS,
        figure(default, ".2f"),
        measured_rate(default, 0.96),
    )
    title = tr('Imanishi 2019, theatre doors: 1.8 m with flow = "theatre"')
    limited = CheckedFigure(theatre, (1 - CALCULATED) * 0.96 * 1.5 / 1.8, 0.96, "rate")
    note = tr("From 10 % under the measured flow over the door's effective width, to that flow over its clear width.")
    yield harness.judge(
        "bound",
        "theatre-doors",
        title,
        expected,
        spans(limited, decimals=2),
        figure(theatre, ".2f"),
        limited,
        note=note,
    )
    crowd: Data = {
        "groups": [{"name": "all", "floor": "start", "count": 150}],
        "measures": [{"name": "on", "stair": "stair"}],
    }
    stair = flight(30, 1.2, up=False, room=10) | crowd
    stair["exits"][0]["width"] = 0.9
    speed = steady_state(harness, stair, 60, 180, 2)[1]
    note = tr("The drills' stairs are not known. This one is 1.2 m wide, and queues from a door of 0.9 m.")
    texts = (
        tr("Peacock 2017, speed down queued stairs"),
        figure(0.44, ".2f m/s"),
        tr("± 0.19, the drills' scatter"),
        figure(speed, ".2f m/s"),
    )
    yield harness.judge("comparison", "queued-stair", *texts, CheckedFigure(speed, 0.25, 0.63, "rate"), note=note)
    crowd["groups"][0]["count"] = 5
    speed = 0.843 * steady_state(harness, flight(70, 2, up=True, room=3) | crowd, 65, 95, 2)[1]
    texts = (
        tr("Kretz 2008, speed in plan up a long stair"),
        tr("0.4–0.5 m/s"),
        tr("that range"),
        figure(speed, ".2f m/s"),
    )
    yield harness.judge(
        "comparison",
        "long-stair",
        *texts,
        CheckedFigure(speed, 0.4, 0.5, "rate"),
        note=tr(
            "Measured from about 22 to 33 m up. The slowing on long climbs was set by this figure, so it is no test."
        ),
    )
