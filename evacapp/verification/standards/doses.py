"""Tests of the doses that people take along their routes."""

import math
from collections.abc import Iterator
from typing import Any

from shapely import box

from evacapp.results.verification_record import VerificationEntry
from evacapp.text.message import tr
from evacapp.verification.harness import Data, Harness, figures, storey
from evacapp.verification.limits import CheckedFigure

_IRRITANTS = {"hcl": 68.33, "hbr": 68.33, "hf": 52.15, "so2": 7.19, "no2": 1.14, "acrolein": 2.7, "formaldehyde": 13.49}
_HALVED = {name: ppm / 2 for name, ppm in _IRRITANTS.items()}
FDS_CASE: tuple[tuple[dict[str, float], float, float], ...] = (
    ({"o2": 9.773, "co2": 3.431, "co": 3242}, 0.5994, 0),
    ({"o2": 9.022, "co2": 1.919, "co": 2456, "hcn": 265.33, "no": 134.87}, 0.97403, 0),
    ({"o2": 20.9, "co2": 0, "co": 0, **_IRRITANTS}, 0.0082584, 0.8574),
    ({"o2": 10.305, "co2": 0.746, "co": 1660.5, "hcn": 203.96, "no": 89.34, **_HALVED}, 0.51369, 0.4287),
)
"""FDS's verification case FED_FIC: four mixtures, each with its FED after 100 s and its FIC."""
_FRESH = {"co": 0, "co2": 0, "o2": 20.9, "temperature": 0, "radiation": 0}


def _near(value: float, expected: float, share: float) -> CheckedFigure:
    return CheckedFigure(value, (1 - share) * expected, (1 + share) * expected)


def _corridor(length: float, start: float, fire: Data, **floor: Any) -> Data:
    """One person, who sets out at `start` (s) to walk `length` (m) at 1 m/s."""
    person = {"positions": [[0.2, 1]], "speed": 1, "pre_evacuation": start}
    end = length + 0.2
    data = storey(box(0, 0, end, 2), {"end": [[end, 0], [end, 2]]}, person, fire=fire)
    data["floors"][0] |= floor
    return data


def _steady(harness: Harness, rooms: dict[str, dict[str, float]], until: float = 3000) -> str:
    """A table in which each room's air is the same until a time (s), and fresh from then on."""
    names = list(next(iter(rooms.values())))
    rows: list[list[object]] = [["room", "time", *names]]
    for room, air in rooms.items():
        rows += [[room, time, *(air[name] for name in names)] for time in (0, until - 0.01)]
        rows += [[room, time, *(_FRESH.get(name, 0) for name in names)] for time in (until, 4000)]
    return harness.table(rows)


def _taken(harness: Harness, data: Data, *keys: str) -> list[float]:
    """The person's doses. They are NaN unless the walk took about as long as it should."""
    run, length = harness.finish_runs(data, 1)[0], data["exits"][0]["line"][0][0] - 0.2
    walked = 0.75 * length < run.record.out[0] - run.crowd.start[0] < 1.25 * length
    return [float(run.figures.get(key, 0.0)) if walked else math.nan for key in keys]


def fds_case(harness: Harness) -> Iterator[VerificationEntry]:
    """FDS's FED_FIC: somebody stands for 100 s in each of four mixtures."""
    studies = (_corridor(6, 101, {"table": _steady(harness, {"floor": air}, 100)}) for air, *_ in FDS_CASE)
    feds, fics = zip(*(_taken(harness, data, "toxic_dose", "fic") for data in studies), strict=True)
    _, own_feds, own_fics = zip(*FDS_CASE, strict=True)
    yield harness.judge(
        "test",
        "dose-fds",
        tr("FDS's case FED_FIC: a person who stands for 100 s in each of four mixtures"),
        tr("FED {fed}; FIC {fic}", fed=figures(own_feds, 4), fic=figures(own_fics, 3)),
        tr("± {share:g %}", share=0.3),
        tr("FED {fed}; FIC {fic}", fed=figures(feds, 4), fic=figures(fics, 3)),
        *(_near(got, expected, 0.003) for got, expected in zip(feds + fics, own_feds + own_fics, strict=True)),
    )


def along_a_route(harness: Harness) -> Iterator[VerificationEntry]:
    """A walker and a standing person in uniform air, and a dash through a hot place, each against a hand value."""

    def entry(case_id: str, title: str, data: Data, key: str, expected: float, share: float) -> VerificationEntry:
        [taken], tolerance = _taken(harness, data, key), tr("± {share:g %}", share=100 * share)
        texts = title, figures([expected], 4), tolerance, figures([taken], 4)
        return harness.judge("test", f"dose-{case_id}", *texts, _near(taken, expected, share))

    fire: Data = {"table": _steady(harness, {"floor": {"co": 2000, "co2": 2, "o2": 18}})}
    title = tr("Purser's dose in a walk of 20 s through 2,000 ppm CO, 2 % CO₂ and 18 % O₂")
    yield entry("walking", title, _corridor(20, 0, fire), "toxic_dose", 0.0374, 0.05)
    air = {"co": 1000.0, "hcn": 50, "co2": 3}
    fire = {"table": _steady(harness, {"floor": air}, 11.47 * 60), "dose_method": "iso-13571"}
    title = tr("The dose of ISO 13571 in a wait of 11.47 min in 1,000 ppm CO, 50 ppm HCN and 3 % CO₂")
    yield entry("standing", title, _corridor(6, 690, fire), "toxic_dose", 1, 0.005)
    fire = {"table": _steady(harness, {"floor": {"temperature": 100, "radiation": 5}}, 10)}
    title = tr("The heat dose in a wait of 10 s at 100 °C and 5 kW/m²")
    yield entry("heat", title, _corridor(6, 11, fire), "heat_dose", 10 / 11.84 + 10 / (24.7 * 60), 0.005)
    fire = {"table": _steady(harness, {"floor": {"radiation": 0}, "hot": {"radiation": 5}})}
    data = _corridor(20, 0, fire, rooms=[{"name": "hot", "area": box(10, 0, 12, 2)}])
    yield entry("dash", tr("The heat dose in a dash of 2 s through 5 kW/m²"), data, "heat_dose", 2 / 11.84, 0.15)
