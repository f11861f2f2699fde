"""Tests of escalators, gates and NFPA 130's calculation."""

from collections.abc import Iterator

import numpy as np
from shapely import box

from evacapp.results.verification_record import VerificationEntry
from evacapp.text.message import tr
from evacapp.verification.harness import IMO_MEN, Data, Harness, storey
from evacapp.verification.limits import CALCULATED_WORDS, calculated_rate


def escalator(people: Data, *, rise: float = 3.0, width: float = 1.0, up: bool = True, **keys: object) -> Data:
    """A hall of 10 by 10 m, from which an escalator at 30° leads to another with a wide exit."""
    end, low, high = 10 + rise * 3**0.5, 5 - width / 2, 5 + width / 2
    landings = [
        {"floor": "start", "line": [[10, low], [10, high]]},
        {"floor": "end", "line": [[end, low], [end, high]]},
    ]
    floors = [
        {"name": "start", "elevation": -rise if up else rise, "walkable": box(0, 0, 10, 10)},
        {"name": "end", "elevation": 0, "walkable": box(end, 0, end + 4, 10)},
    ]
    own = {"name": "E", "kind": "escalator", "width": width, "running": "up" if up else "down", "landings": landings}
    return {
        "floors": floors if up else floors[::-1],
        "exits": [{"name": "street", "floor": "end", "line": [[end + 4, 1], [end + 4, 9]]}],
        "stairs": [own | keys],
        "groups": [{"name": "people", "floor": "start", **people}],
    }


def station() -> Data:
    """A platform with 1,500 people, four stairs of 1.8 m and two escalators of 1.2 m, 6 m below eight fare gates.

    Its far end is 40 m from the stairs, and they are 30 m from the street.
    """
    stairs, ways = [], (("A", 1.8), ("E1", 1.2), ("B", 1.8), ("C", 1.8), ("E2", 1.2), ("D", 1.8))
    for (name, width), middle in zip(ways, (1, 3, 5, 7, 9, 11), strict=True):
        ends = (("platform", 40), ("concourse", 50.4))
        landings = [{"floor": at, "line": [[x, middle - width / 2], [x, middle + width / 2]]} for at, x in ends]
        keys = {"kind": "escalator", "running": "up"} if width < 1.5 else {"landing_length": 1}
        stairs.append({"name": name, "width": width, "landings": landings, **keys})
    return {
        "floors": [
            {"name": "platform", "elevation": -6, "walkable": box(0, 0, 40, 12)},
            {"name": "concourse", "elevation": 0, "walkable": box(50.4, 0, 80.4, 12)},
        ],
        "exits": [{"name": "street", "floor": "concourse", "line": [[80.4, 0], [80.4, 12]]}],
        "doors": [
            {"name": "gates", "floor": "concourse", "line": [[70, 0], [70, 12]], "kind": "fare-gate", "leaves": 8}
        ],
        "stairs": stairs,
        "groups": [{"name": "passengers", "floor": "platform", "count": 1500, **IMO_MEN}],
        "criteria": {"rule": "nfpa130", "platform_floors": "platform"},
        "checks": {"hand_calculation": True},
    }


def escalator_speed(harness: Harness) -> Iterator[VerificationEntry]:
    """ISO 21: one person is carried 4.24 m at 0.5 m/s, standing or walking at 1 m/s."""
    walker = {"profiles": [{"name": "walker", "speed": 1, "speed_down": 1, "speed_up": 1}]}
    for up, walking, title in (
        (True, False, tr("ISO 21: standing on an escalator up")),
        (False, False, tr("ISO 21: standing on an escalator down")),
        (True, True, tr("ISO 21: walking on an escalator up")),
        (False, True, tr("ISO 21: walking on an escalator down")),
    ):
        data = escalator({"positions": [[8, 5]], "profile": "walker"}, rise=2.12, width=2, up=up, walking=walking)
        passed = [use.first for use in harness.outcome(data | walker).passages if use.kind == "landing" and use.first]
        yield harness.judge_time(
            f"escalator-{'up' if up else 'down'}-{'walking' if walking else 'standing'}",
            title,
            4.24 / (0.5 + walking),
            max(passed) - min(passed) if len(passed) == 2 else np.inf,
            0.1,
            note=tr("The slope has the test's 4.24 m, at an escalator's 30° and not at 45°."),
        )


def capacities(harness: Harness) -> Iterator[VerificationEntry]:
    """A queue passes an escalator at the flow of EN 115-1, and gates at those of NFPA 130."""
    crowd = {"count": 100, **IMO_MEN}
    for width, speed, hourly in ((0.6, 0.5, 3600), (1.0, 0.5, 6000), (1.0, 0.75, 8200)):
        title = tr("EN 115-1: an escalator of {width:g m} at {speed:g m/s}", width=width, speed=speed)
        data = escalator(crowd, width=width, speed=speed)
        yield _flow(harness, f"escalator-flow-{width:g}-{speed:g}", title, data, hourly / 3600)
    for kind, each, title in (
        ("fare-gate", 50, tr("NFPA 130: three fare gates")),
        ("turnstile", 25, tr("NFPA 130: three turnstiles")),
    ):
        gates = [{"name": "gates", "line": [[10, 4], [10, 6]], "kind": kind, "leaves": 3}]
        yield _flow(harness, f"{kind}-flow", title, storey(box(0, 0, 10, 10), {}, crowd) | {"exits": gates}, each / 20)


def _flow(harness: Harness, case_id: str, title: str, data: Data, expected: float) -> VerificationEntry:
    flow = float(np.mean([80 / np.ptp(np.sort(run.record.out)[[10, 90]]) for run in harness.finish_runs(data, 2)]))
    wanted, got = (tr("{flow:.2f people/s}", flow=each) for each in (expected, flow))
    note = tr("The flow is capped by the capacity; it does not emerge.")
    return harness.judge(
        "test", case_id, title, wanted, CALCULATED_WORDS, got, calculated_rate(flow, expected), note=note
    )


def nfpa_130(harness: Harness) -> Iterator[VerificationEntry]:
    """NFPA 130's calculation, as it is made from a station's plan, against the same by hand."""
    sheet = harness.outcome(station(), 1).station_calculations[0]
    clear = sum(segment.time for segment in sheet.segments[:2])
    yield harness.judge_time("nfpa130-platform", tr("NFPA 130's calculation: platform clear"), 3.22 * 60, clear, 0.01)
    yield harness.judge_time("nfpa130-safe", tr("NFPA 130's calculation: all safe"), 4.65 * 60, sheet.time, 0.01)
