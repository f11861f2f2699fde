"""A fire's conditions over time in each place, thinned so that a result can hold them for its charts."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from evacapp.fire.tenability import Readings, TimeSeries, common_times, dose, irritation
from evacapp.scenario.hazard.fire_data import Patch
from evacapp.scenario.zones import Zone
from evacapp.study.schema.fire import FireTable

CLEAR_AIR = 30.0
"""The visibility (m) that stands for any greater one."""
_FEWEST_FRAMES, _MOST_FRAMES, _MOST_VALUES = 40, 200, 100_000
"""Each quantity keeps about this many values at most."""
_HIGHEST = 60000.0
"""Values are kept as half-precision numbers."""


@dataclass(frozen=True, eq=False)
class ConditionHistory:
    """The worst "visibility" (m), "temperature" (°C), "radiation" (kW/m²), "co" (ppm), "fed" and "fic", where given.

    `values` are by [time, column], and NaN where unknown. Cells of one room, floor or stair that become untenable
    together share a `column`, which is −1 for a cell with no data. `places` names that of each column.
    """

    times: np.ndarray
    values: dict[str, np.ndarray]
    column: np.ndarray
    places: tuple[str, ...]


def condition_history(
    fire: FireTable, patches: list[Patch], zones: list[Zone], untenable: np.ndarray
) -> ConditionHistory | None:
    """The history of some patches, whose cells are `untenable` from some times (s). None if they hold no cell."""
    zone = np.full(len(untenable), -1)
    for number, each in enumerate(zones):  # Rooms come after their floors.
        zone[each.cells] = number
    patches = [(cells, readings) for cells, readings in patches if len(cells) and readings.series]
    read = np.unique(np.concatenate([np.empty(0, int), *(cells for cells, _ in patches)]))
    if not len(read := read[zone[read] >= 0]):
        return None
    own = common_times(series for _, readings in patches for series in readings.series.values())
    step = np.searchsorted(np.append(_thinned(own, _MOST_FRAMES), np.inf), untenable[read], side="right")
    kinds, kind = np.unique(np.column_stack([zone[read], step]), axis=0, return_inverse=True)
    column = np.full(len(untenable), -1, np.int32)
    column[read] = kind.ravel()
    times = _thinned(own, int(np.clip(_MOST_VALUES // len(kinds), _FEWEST_FRAMES, _MOST_FRAMES)))
    worst: dict[str, np.ndarray] = {}
    for cells, readings in patches:
        order = np.argsort(column[cells], kind="stable")
        columns, firsts = np.unique(column[cells][order], return_index=True)
        for name, series in _quantities(fire, readings):
            values = series.values
            values = np.maximum.reduceat(values[:, order], firsts, axis=1) if values.shape[1] > 1 else values
            found = worst.setdefault(name, np.full((len(times), len(kinds) + 1), np.nan))  # The last is column −1.
            found[:, columns] = np.fmax(found[:, columns], _sampled(TimeSeries(series.times, values), times))
    signs = {name: -1 if name == "visibility" else 1 for name in worst}
    kept = {name: np.minimum(signs[name] * each[:, :-1], _HIGHEST).astype(np.float16) for name, each in worst.items()}
    return ConditionHistory(times, kept, column, tuple(zones[number].name for number in kinds[:, 0]))


def _thinned(times: np.ndarray, most: int) -> np.ndarray:
    """Where there are too many, they are closest at first, while people are still inside."""
    return times if len(times) <= most else times[-1] * np.linspace(0, 1, most) ** 1.5


def _quantities(fire: FireTable, readings: Readings) -> Iterator[tuple[str, TimeSeries]]:
    """Greater is worse in each, so the visibility is negated."""
    given = readings.series
    if smoke := given.get("extinction"):
        seen = fire.visibility_factor / np.maximum(smoke.values, fire.visibility_factor / CLEAR_AIR)
        yield "visibility", TimeSeries(smoke.times, -seen)
    yield from ((name, given[name]) for name in ("temperature", "radiation", "co", "fed", "fic") if name in given)
    derived = {"fed": dose(readings, fire.dose_method), "fic": irritation(readings, fire.dose_method)}
    yield from ((name, series) for name, series in derived.items() if series)


def _sampled(series: TimeSeries, times: np.ndarray) -> np.ndarray:
    """The value at each time, or the worst of the frames before the next, so that no peak is lost."""
    sampled = np.column_stack([np.interp(times, series.times, each, right=np.nan) for each in series.values.T])
    np.fmax.at(sampled, np.searchsorted(times, series.times, side="right") - 1, series.values)
    return sampled
