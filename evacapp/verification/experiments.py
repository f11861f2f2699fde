"""Laboratory experiments, rebuilt as studies. `measured.toml` has their figures and sources."""

import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely import box

from evacapp.results.verification_record import VerificationEntry
from evacapp.text.message import figure, tr
from evacapp.verification import handbook
from evacapp.verification.harness import CROSSED, FLOW, Data, Harness, boxes, points, storey
from evacapp.verification.layouts import loop, steady_state
from evacapp.verification.limits import (
    CALCULATED,
    FASTER,
    MEASURED_WORDS,
    CheckedFigure,
    measured_rate,
    spans,
)

MEASURED = tomllib.loads(Path(__file__).with_name("measured.toml").read_text("utf-8"))
CALIBRATED = tr("Used to calibrate the measured flows.")
_STUDENTS = {"speed": {"distribution": "normal", "mean": 1.55, "sd": 0.18, "min": 1.0, "max": 2.1}}
"""The free speed that was measured in the Hermes experiments. The other laboratories had similar volunteers."""
_DIAGRAM = (tr("Density, people/m²"), tr("Speed, m/s"))


def _percent(error: float) -> str:
    return figure(100 * error, "+.0f %") if np.isfinite(error) else tr("no figure")


def _with_error(value: float, error: float) -> str:
    return tr("{value:.2f} ({error})", value=value, error=_percent(error))


def _compare_flow(
    harness: Harness, case_id: str, title: str, measured: float, flow: float, by_hand: float, note: str = ""
) -> VerificationEntry:
    """Judge a model's flow (people/s) against an experiment's.

    The measured flows are compared with the experiment. The design flows are slow on purpose, so only bounded.

    `by_hand` is the Handbook's flow (people/s) at the layout's narrowest place, taken as a corridor.
    """
    error = flow / measured - 1
    expected, obtained = figure(measured, ".2f people/s"), _with_error(flow, error)
    if harness.flow == "measured":
        limited = measured_rate(flow, measured)
        return harness.judge(
            "comparison", case_id, title, expected, MEASURED_WORDS, obtained, limited, error=error, note=note
        )
    limited = CheckedFigure(flow, (1 - CALCULATED) * by_hand, (1 + FASTER) * measured, "rate")
    note = tr("From 10 % under the Handbook's flow at the narrowest place to 5 % over the measured flow.")
    return harness.judge(
        "bound", case_id, title, expected, spans(limited, decimals=2), obtained, limited, error=error, note=note
    )


def _flow(harness: Harness, data: Data, line: list[list[float]]) -> tuple[float, float, float]:
    """The flow across a line; and the density and speed around it, while the middle half of the people pass."""
    around = shapely.LineString(line).buffer(1, cap_style="flat")
    measures = [{"name": "line", "line": line}, {"name": "area", "area": around}]
    outcome = harness.outcome(data | {"measures": measures, "simulation": {"time_cap": 600}}, 2)
    crossed, area = outcome.measurements
    seen = sum(crossed.value_of(side) or 0 for side in CROSSED)
    busy = np.abs(crossed.series["count"] / max(crossed.series["count"].max(), 1) - 0.5) < 0.25
    if not busy.any() or seen < 0.9 * (outcome.people - outcome.rows["left"].max()):  # They got out unseen.
        return 0.0, np.nan, np.nan
    density, speed = area.series["density"][busy], np.ma.masked_invalid(area.series["speed"][busy])
    return crossed.value_of(FLOW) or 0.0, float(density.mean()), float(speed.mean())


def bottlenecks(harness: Harness) -> Iterator[VerificationEntry]:
    """The flow through bottlenecks of several widths, from six laboratories."""
    layouts = {  # the approach's width, the bottleneck's length, and the people
        "seyfried": ("Seyfried 2009", 4, 2.8, 60, CALIBRATED),
        "liddle": ("Liddle 2009", 7, 4, 180, CALIBRATED),
        "daamen": ("Daamen 2012", 8, 0.2, 150, tr("The room and the head count are assumed.")),
        "nagai": ("Nagai 2006", 2, 0.1, 60, tr("The head count is assumed.")),
        "mueller": ("Müller 1981", 6, 0.2, 150, tr("The room and the head count are assumed.")),
    }
    cases: list[tuple[Any, ...]] = [
        (f"{key}-{w:g}", tr("{source}: {width:g m}", source=name, width=w), w, flow, *rest)
        for key, (name, *rest) in layouts.items()
        for w, flow in MEASURED[key]
    ]
    cases += [
        (f"adrian-{w:g}", tr("Adrian 2020: 0.5 m, from {width:g m}", width=w), 0.5, flow, w, 1.0, 60, "")
        for w, flow in MEASURED["adrian"]
    ]
    for case_id, title, width, measured, approach, length, people, note in cases:
        depth, side = people / 3 / approach, approach / 2
        floor = boxes((-depth - 2, -side, 0, side), (0, -width / 2, length, width / 2), (length, -4, length + 3, 4))
        crowd = {"count": people, "area": box(-depth - 2, -side, -2, side), **_STUDENTS}
        data = storey(floor, {"end": [[length + 3, -4], [length + 3, 4]]}, crowd)
        flow = _flow(harness, data, [[length / 2, -4], [length / 2, 4]])[0]
        yield _compare_flow(harness, case_id, title, measured, flow, handbook.corridor_flow(width), note)


def _waiting_area(entrance: float, people: int, at: float, way: int) -> tuple[shapely.Geometry, Data]:
    """A waiting area 5 m wide, whose entrance, 1 m deep, opens at x = `at` in the direction `way`."""
    area = box(at - way, -2.5, at - way * (1 + people / 15), 2.5)
    return area | box(at - way, -entrance / 2, at, entrance / 2), {"count": people, "area": area, **_STUDENTS}


def _compare_diagram(
    harness: Harness, case_id: str, title: str, found: list[tuple[float, ...]], measured: list[list[float]]
) -> VerificationEntry:
    """Judge a model's speeds against an experiment's at equal densities. Rows are of density and speed."""
    own, theirs = (points(*np.transpose(sorted(map(tuple, rows)))) for rows in (found, measured))
    (density, speed), (their_density, their_speed) = np.reshape(own, (-1, 2)).T, np.transpose(theirs)
    shared = (their_density >= density.min(initial=np.inf)) & (their_density <= density.max(initial=0))
    ratio = (
        np.interp(their_density[shared], density, speed).sum() / their_speed[shared].sum() if shared.any() else np.nan
    )
    return harness.judge(
        "comparison",
        case_id,
        title,
        tr("its speeds, at equal densities"),
        MEASURED_WORDS,
        _percent(ratio - 1),
        measured_rate(ratio, 1),
        own={"": own},
        curves={tr("observed"): theirs},
        axes=_DIAGRAM,
    )


def one_way(harness: Harness) -> Iterator[VerificationEntry]:
    """Zhang 2011: one-way flow in corridors."""
    found = []
    for width, entrance, way_out, people, _, _, measured in MEASURED["one_way"]:
        area, crowd = _waiting_area(entrance, people, -4, 1)
        floor = area | boxes((-4, -2.5, 0, 2.5), (0, -width / 2, 8, width / 2), (8, -way_out / 2, 8.2, way_out / 2))
        data = storey(floor | box(8.2, -3, 11, 3), {"end": [[11, -3], [11, 3]]}, crowd)
        flow, *state = _flow(harness, data, [[5, -2], [5, 2]])
        found.append(tuple(state))
        title = tr(
            "Zhang 2011: corridor {width:g m}, entrance {entrance:g m}, exit {way_out:g m}",
            width=width,
            entrance=entrance,
            way_out=way_out,
        )
        by_hand = handbook.corridor_flow(min(entrance, way_out))
        case_id, note = f"one-way-{width:g}-{entrance:g}-{way_out:g}", CALIBRATED if width == 1.8 else ""
        yield _compare_flow(harness, case_id, title, measured, flow, by_hand, note)
    yield _compare_diagram(
        harness, "one-way", tr("Zhang 2011: one-way corridors"), found, [row[4:6] for row in MEASURED["one_way"]]
    )


def two_way(harness: Harness) -> Iterator[VerificationEntry]:
    """Zhang 2012: counterflow in a corridor."""
    found = []
    for entrance, eastward, westward, _, _, measured in MEASURED["two_way"]:
        (west, first), (east, second) = (
            _waiting_area(entrance, eastward, -4, 1),
            _waiting_area(entrance, westward, 12, -1),
        )
        floor = shapely.union_all([west, east, boxes((-4, -3, 0, 3), (0, -1.8, 8, 1.8), (8, -3, 12, 3))])
        sides = {f"{end} {y}": [[x, y], [x + 4, y]] for end, x in (("west", -4), ("east", 8)) for y in (-3, 3)}
        data = storey(floor, sides, first | {"exit": ["east -3", "east 3"]}, second | {"exit": ["west -3", "west 3"]})
        flow, *state = _flow(harness, data, [[4, -2], [4, 2]])
        found.append(tuple(state))
        title = tr("Zhang 2012: counterflow in 3.6 m, entrances {entrance:g m}", entrance=entrance)
        yield _compare_flow(
            harness, f"two-way-{entrance:g}", title, measured, flow, 2 * handbook.corridor_flow(entrance)
        )
    yield _compare_diagram(
        harness, "two-way", tr("Zhang 2012: counterflow"), found, [row[3:5] for row in MEASURED["two_way"]]
    )


def junctions(harness: Harness) -> Iterator[VerificationEntry]:
    """Zhang 2011 and 2012: the flow through a T-junction and round a corner.

    The measured flow is the density times the speed times the width.
    """
    stem, top, line = box(-1.2, 0, 1.2, 6.2), {"end": [[-1.2, 6.2], [1.2, 6.2]]}, [[-1.2, 3.2], [1.2, 3.2]]
    for entrance, people, density, speed in MEASURED["junction"]:
        (west, first), (east, second) = (
            _waiting_area(entrance, people // 2, -8.5, 1),
            _waiting_area(entrance, people // 2, 8.5, -1),
        )
        floor = shapely.union_all([west, east, stem, box(-8.5, -1.2, 8.5, 1.2)])
        flow = _flow(harness, storey(floor, top, first, second), line)[0]
        by_hand = min(2 * handbook.corridor_flow(entrance), handbook.corridor_flow(2.4))
        yield _compare_flow(
            harness,
            f"junction-{entrance:g}",
            tr("Zhang 2011: T of 2.4 m, entrances {entrance:g m}", entrance=entrance),
            2.4 * density * speed,
            flow,
            by_hand,
        )
    for entrance, density, speed in MEASURED["corner"]:
        area, crowd = _waiting_area(entrance, 150, 9.2, -1)
        flow = _flow(harness, storey(shapely.union_all([area, stem, box(-1.2, -1.2, 9.2, 1.2)]), top, crowd), line)[0]
        title = tr("Zhang 2012: corner of 2.4 m, entrance {entrance:g m}", entrance=entrance)
        yield _compare_flow(
            harness, f"corner-{entrance:g}", title, 2.4 * density * speed, flow, handbook.corridor_flow(entrance)
        )


def loops(harness: Harness) -> Iterator[VerificationEntry]:
    """Seyfried 2010 and Cao 2017: speeds at set densities, in closed loops and long corridors.

    Seyfried's volunteers strolled, at about 1.2 m/s when free.
    """
    for key, title, length, width in (
        ("single_file", tr("Seyfried 2010: single file"), 26, 0.6),
        ("closed_loop", tr("Seyfried 2010: a closed corridor"), 30, 1.8),
    ):
        rows = [row for row in MEASURED[key] if row[0] < 0.95 * length / 0.4 * max(width // 0.4, 1)]
        found = [steady_state(harness, loop(length, width, {"count": row[0], "speed": 1.2}, 90), 30) for row in rows]
        theirs = [[density / (width if key == "single_file" else 1), speed] for _, density, speed in MEASURED[key]]
        yield _compare_diagram(harness, key.replace("_", "-"), title, [tuple(state) for state in found], theirs)
    for title, width, ways, density, measured in (
        (tr("Cao 2017: one way in 5 m at 0.3 people/m²"), 5, 1, 0.3, 1.43),
        (tr("Cao 2017: both ways in 4 m at 1 people/m²"), 4, 2, 1.0, 1.02),
    ):
        ends = {"east": [[120, 0], [120, width]], "west": [[0, 0], [0, width]]}
        groups = [{"density": density / ways, "exit": name, **_STUDENTS} for name in list(ends)[:ways]]
        tables = {"measures": [{"name": "middle", "area": box(55, 0, 65, width)}], "simulation": {"time_cap": 30}}
        speed = steady_state(harness, storey(box(0, 0, 120, width), ends, *groups, **tables), 8, 30, 2)[1]
        texts = figure(measured, "g m/s"), MEASURED_WORDS, _with_error(speed, speed / measured - 1)
        yield harness.judge("comparison", f"cao-{ways}-way", title, *texts, measured_rate(speed, measured))
