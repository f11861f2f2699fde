"""The limits at which MChS order 1140 takes a route as blocked. They are known at second hand or from memory."""

from collections.abc import Iterator

import numpy as np

from evacapp.fire.tenability import CAUSES, Readings, TimeSeries, first_reaches

MCHS_LIMITS = {"height": 1.7, "visibility": 20.0, "visibility_factor": 2.38, "temperature": 70.0, "radiation": 1.4}
"""By their keys in `[fire]`."""
_TOXIC, _IRRITANT = CAUSES[3:5]
POISONS = {"co": (_TOXIC, 1.16e-3, 1.164e-6), "co2": (_TOXIC, 0.11, 1.830e-2), "hcl": (_IRRITANT, 23e-6, 1.516e-6)}
"""Each gas's cause, its limit (kg/m³), and the kg/m³ in one ppm or per cent of it at 20 °C."""
LEAST_OXYGEN, _OXYGEN_IN_PER_CENT = 0.226, 1.330e-2


def gas_blocking(readings: Readings) -> Iterator[tuple[str, np.ndarray]]:
    """For each gas that the order limits and the data hold: its cause, and when (s) each point may reach the limit.

    Hot gas is thinner, so a poison is weighed at 20 °C, and oxygen at the temperature of the data.
    """
    series = readings.series
    for gas, (cause, limit, in_unit) in POISONS.items():
        if gas in series:
            yield cause, first_reaches(series[gas], limit / in_unit)
    if (oxygen := series.get("o2")) is not None:
        density = oxygen.values * _OXYGEN_IN_PER_CENT
        if (heat := series.get("temperature")) is not None:
            frames = np.minimum(np.searchsorted(heat.times, oxygen.times), len(heat.times) - 1)
            density = density * 293.15 / (273.15 + heat.values[frames])
        yield _TOXIC, first_reaches(TimeSeries(oxygen.times, LEAST_OXYGEN / np.maximum(density, 1e-9)), 1.0)
