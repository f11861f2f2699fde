"""From conditions over time to the moment at which a place becomes untenable, and to the speed in smoke."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from evacapp.fire.dose_rates import (
    GASES,
    IRRITANTS,
    LEAST_OXYGEN,
    TOXIC_GASES,
    DoseMethod,
    irritant_concentration,
    toxic_rate,
)

UNITS = {"extinction": "1/m", "temperature": "°C", "radiation": "kW/m2", **GASES, "fed": "", "fic": ""}
"""The quantities that conditions are given in."""
CAUSES = ("visibility", "temperature", "radiation", "toxic dose", "irritants")  # not translated
"""The codes of what can make a place untenable. Stored results hold one by its number, so a new one goes last."""
LIMIT_KEYS = dict(zip(CAUSES, ("visibility", "temperature", "radiation", "fed", "fic"), strict=True))
"""The key of `[fire]` that holds the limit of each cause."""
SLOWING = 0.057 / 0.706
"""The share of their speed that people lose for each 1/m of extinction: Frantzich and Nilsson's β / α."""
SPARSE = 10.0
"""Frames or rows that are further apart than this (s) are warned of."""


@dataclass(frozen=True, eq=False)
class TimeSeries:
    """One quantity: rising `times` (s), and `values` by [time, point]."""

    times: np.ndarray
    values: np.ndarray

    def since(self, ignition: float) -> "TimeSeries":
        """The series on a clock that starts at `ignition` (s).

        Before the first frame, conditions are as in that frame.
        """
        later = np.flatnonzero(self.times > ignition)
        first = max(len(self.times) - len(later) - 1, 0)
        return TimeSeries(np.append(0.0, self.times[later] - ignition), self.values[np.append(first, later)])

    def ends(self, times: np.ndarray) -> np.ndarray:
        """The frames on either side of each step of `times`, by [side, step, point]. The last frame holds for ever."""
        before = np.searchsorted(self.times, times[:-1], side="right") - 1
        return np.asarray(self.values[np.minimum([before, before + 1], len(self.times) - 1)], float)


@dataclass(frozen=True, eq=False)
class Readings:
    """The conditions at the points with these numbers, by the names in `UNITS`. Each series starts at 0 s."""

    points: np.ndarray
    series: dict[str, TimeSeries]

    @property
    def end(self) -> float:
        """The time (s) until which every quantity is known."""
        return min(float(series.times[-1]) for series in self.series.values())


@dataclass(frozen=True)
class DataSource:
    """What was really read for one `condition` in one `place`, a floor or a room.

    `quantity` is the file's name for it, and `height` (m) is above the floor. `interval` is the longest step between
    frames, and `until` the last frame, in seconds from ignition.
    """

    place: str
    condition: str
    quantity: str
    height: float | None
    interval: float
    until: float


@dataclass(frozen=True)
class Unread:
    """A `condition` that the data show from a time (s), `since`, in a form that is not read. `words` say so."""

    condition: str
    since: float
    words: str


@dataclass(frozen=True)
class TenabilityLimits:
    """The tenability limits: minimum visibility (m); maximum temperature (°C), radiation (kW/m²), FED and FIC.

    Visibility is `visibility_factor` / extinction.
    """

    visibility: float = 10.0
    visibility_factor: float = 3.0
    temperature: float = 60.0
    radiation: float = 2.5
    fed: float = 0.3
    fic: float = 0.3
    method: DoseMethod = "purser"


def untenable(readings: Readings, limits: TenabilityLimits) -> dict[str, np.ndarray]:
    """The ASET (s) of each point, by cause: the earliest time at which it may reach that limit, or infinity.

    A limit that is passed between two frames counts from the first of them.
    """
    found: dict[str, np.ndarray] = {}
    for cause, earliest, _ in crossings(readings, limits):
        found[cause] = np.minimum(earliest, found.get(cause, np.inf))
    if (taken := dose(readings, limits.method)) is not None:
        found["toxic dose"] = np.minimum(
            _interpolated(taken, limits.fed), found.get("toxic dose", np.inf)
        )  # not translated
    return found


def crossings(readings: Readings, limits: TenabilityLimits) -> list[tuple[str, np.ndarray, np.ndarray]]:
    """For each cause that is read frame by frame, the times (s) between which each point first reaches its limit."""
    series = readings.series
    tests = [  # not translated
        ("visibility", series.get("extinction"), limits.visibility_factor / limits.visibility),
        ("temperature", series.get("temperature"), limits.temperature),
        ("radiation", series.get("radiation"), limits.radiation),
        ("toxic dose", series.get("fed"), limits.fed),
        ("irritants", series.get("fic"), limits.fic),
        ("irritants", irritation(readings, limits.method), limits.fic),
    ]
    if "co" in series:
        tests.append((CAUSES[3], oxygen_lack(readings, limits.method), 1.0))
    return [(cause, *_bracket(seen, limit)) for cause, seen, limit in tests if seen is not None]


def oxygen_lack(readings: Readings, method: DoseMethod) -> TimeSeries | None:
    """For a method that leaves oxygen out: a measure that reaches 1 where there is too little for it to hold."""
    if "o2" in TOXIC_GASES[method] or (oxygen := readings.series.get("o2")) is None:
        return None
    return TimeSeries(oxygen.times, (100 - oxygen.values) / (100 - LEAST_OXYGEN))


def first_reaches(series: TimeSeries, level: float) -> np.ndarray:
    """The earliest time (s) at which each point may reach a level, or infinity."""
    return _bracket(series, level)[0]


def _bracket(series: TimeSeries, limit: float) -> tuple[np.ndarray, np.ndarray]:
    """A frame that is exactly at the limit says when that is reached."""
    reached = series.values >= limit * (1 - 1e-6)
    first, never = reached.argmax(axis=0), np.where(reached.any(axis=0), 0.0, np.inf)
    beyond = series.values[first, np.arange(len(first))] > limit * (1 + 1e-6)
    return series.times[np.maximum(first - beyond, 0)] + never, series.times[first] + never


def _interpolated(rising: TimeSeries, limit: float) -> np.ndarray:
    """When a series that rises from 0 along straight lines reaches a limit."""
    times = np.full(rising.values.shape[1], np.inf)
    points = np.flatnonzero(rising.values[-1] >= limit)
    after = (rising.values[:, points] >= limit).argmax(axis=0)
    low, high = rising.values[after - 1, points], rising.values[after, points]
    times[points] = rising.times[after - 1] + np.diff(rising.times)[after - 1] * (limit - low) / (high - low)
    return times


def common_times(series: Iterable[TimeSeries]) -> np.ndarray:
    """Each time (s) at which any of some series has a frame."""
    return np.unique(np.concatenate([each.times for each in series]))


def dose(readings: Readings, method: DoseMethod = "purser") -> TimeSeries | None:
    """The fractional effective dose of somebody who stays at each point from ignition.

    Between two frames each gas is taken at the worse of its two values.
    """
    gases = {name: series for name, series in readings.series.items() if name in TOXIC_GASES[method]}
    if not gases.keys() - {"co2"}:
        return None
    times = common_times(gases.values())
    most = {name: series.ends(times).max(axis=0) for name, series in gases.items()}
    least = {name: gases[name].ends(times).min(axis=0) for name in gases.keys() & {"o2", "no", "no2"}}
    taken = toxic_rate(most, method, least) * np.diff(times)[:, None] / 60
    return TimeSeries(times, np.pad(np.cumsum(taken, axis=0), ((1, 0), (0, 0))))


def irritation(readings: Readings, method: DoseMethod = "purser") -> TimeSeries | None:
    """The fractional irritant concentration. Where one gas has no frame at another's time, its next frame stands in."""
    gases = {name: series for name, series in readings.series.items() if name in IRRITANTS}
    if not gases:
        return None
    times = common_times(gases.values())
    frames = {
        name: series.values[np.minimum(np.searchsorted(series.times, times), len(series.times) - 1)]
        for name, series in gases.items()
    }
    return TimeSeries(times, irritant_concentration(frames, method))


def speed_in_smoke(extinction: np.ndarray) -> np.ndarray:
    """The share of their speed that people keep at an extinction coefficient (1/m)."""
    return np.asarray(np.clip(1 - SLOWING * extinction, 0.1, 1.0))
