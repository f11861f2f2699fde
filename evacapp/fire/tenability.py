"""From conditions over time to the moment at which a place becomes untenable, and to the speed in smoke."""

from dataclasses import dataclass

import numpy as np

UNITS = {"extinction": "1/m", "temperature": "°C", "radiation": "kW/m2", "co": "ppm", "co2": "%", "o2": "%", "fed": ""}
"""The quantities that conditions are given in."""
CAUSES = ("visibility", "temperature", "radiation", "toxic dose")
SLOWING = 0.057 / 0.706
"""The share of their speed that people lose for each 1/m of extinction: Frantzich and Nilsson's β / α."""


@dataclass(frozen=True, eq=False)
class Readings:
    """The conditions at some of the points asked for: `points` are their numbers, and `values` are by [time, point]."""

    points: np.ndarray
    times: np.ndarray
    values: dict[str, np.ndarray]


@dataclass(frozen=True)
class Limits:
    """The least visibility (m), which is `visibility_factor` / extinction, and the most of the others."""

    visibility: float = 10.0
    visibility_factor: float = 3.0
    temperature: float = 60.0
    radiation: float = 2.5
    fed: float = 0.3


def untenable(readings: Readings, limits: Limits) -> dict[str, np.ndarray]:
    """For each cause that the readings tell of, the first time at which each point reaches its limit, or infinity."""
    values = readings.values
    series = {
        "visibility": (values.get("extinction"), limits.visibility_factor / limits.visibility),
        "temperature": (values.get("temperature"), limits.temperature),
        "radiation": (values.get("radiation"), limits.radiation),
        "toxic dose": (values["fed"] if "fed" in values else dose(readings), limits.fed),
    }
    reached = {cause: seen >= limit * (1 - 1e-6) for cause, (seen, limit) in series.items() if seen is not None}
    return {cause: np.where(at.any(axis=0), readings.times[at.argmax(axis=0)], np.inf) for cause, at in reached.items()}


def dose(readings: Readings) -> np.ndarray | None:
    """Purser's fractional effective dose of CO and lack of oxygen, for somebody who stays at each point."""
    values = readings.values
    if "co" not in values and "o2" not in values:
        return None
    breathing = np.exp(0.1903 * values["co2"] + 2.0004) / 7.1 if "co2" in values else 1.0
    rate = 2.764e-5 * np.maximum(values.get("co", 0.0), 0) ** 1.036 * breathing
    if "o2" in values:
        rate = rate + 1 / np.exp(8.13 - 0.54 * (20.9 - values["o2"]))
    minutes = np.diff(readings.times, prepend=0.0)[:, None] / 60
    return np.asarray(np.cumsum(minutes * (rate + np.vstack([rate[:1], rate[:-1]])) / 2, axis=0))


def speed_in_smoke(extinction: np.ndarray) -> np.ndarray:
    """The share of their speed that people keep."""
    return np.asarray(np.clip(1 - SLOWING * extinction, 0.1, 1.0))
