"""How fast each dose is taken in each cell, over time."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from evacapp.fire.dose_rates import (
    IRRITANTS,
    TOXIC_GASES,
    convective_rate,
    irritant_concentration,
    radiant_rate,
    toxic_rate,
)
from evacapp.fire.tenability import Readings, TimeSeries, common_times
from evacapp.scenario.hazard.dose_doubts import dose_doubts
from evacapp.scenario.hazard.fire_data import FireData, Patch
from evacapp.scenario.zones import Zone
from evacapp.study.schema.criteria import DOSES
from evacapp.study.schema.fire import FireTable

TOXIC, HEAT, FIC = range(len(DOSES))
_RADIANT = len(DOSES)
_FEWEST_FRAMES, _MOST_VALUES = 300, 2_000_000
"""The data's own frames are kept while they come to no more values than this. Beyond that, neighbours are merged."""
_PART = 1000
_HIGHEST = 30000.0
"""Rates are kept as half-precision numbers, which can hold the sum of two of these."""
_AT_ONCE = 1.0
"""A FED that the data already have at ignition is taken within this time (s)."""


@dataclass(frozen=True, eq=False)
class DoseField:
    """The toxic and the heat dose that are taken in a minute, and the FIC: `rates` by [dose, frame, column].

    Frames begin at `times` (s), and the last holds for ever. Cells that are alike share a `column`. By [dose, cell],
    `known` is until when the data give all that a dose needs. For each of `DOSES`, `used` are the quantities that it
    counts, `patchy` those that it needs and some place with data lacks, and `nil` the gases that are 0 throughout.
    Where the data show that a dose would be too low, `doubt` by [dose, cell] has the reason's number in `reasons`, and
    elsewhere −1.
    """

    times: np.ndarray
    rates: np.ndarray
    column: np.ndarray
    known: np.ndarray
    used: tuple[tuple[str, ...], ...]
    patchy: tuple[tuple[str, ...], ...]
    nil: tuple[tuple[str, ...], ...]
    doubt: np.ndarray | None = None
    reasons: tuple[str, ...] = ()

    def at(self, cells: np.ndarray) -> "DoseField":
        """The field on other cells, each of which is like one of these."""
        doubt = None if self.doubt is None else self.doubt[:, cells]
        return replace(self, column=self.column[cells], known=self.known[:, cells], doubt=doubt)

    def is_doubted(self, dose: int) -> bool:
        """Whether the data show that a dose would be too low anywhere."""
        return self.doubt is not None and bool((self.doubt[dose] >= 0).any())

    def why_doubted(self, dose: int, cell: int) -> str:
        """How the data show that a dose would be too low in a cell; empty if they do not."""
        return "" if self.doubt is None or self.doubt[dose, cell] < 0 else self.reasons[self.doubt[dose, cell]]


def counted(fire: FireTable) -> tuple[tuple[str, ...], ...]:
    """For each of `DOSES`, the quantities that it counts where the data give them."""
    return TOXIC_GASES[fire.dose_method], ("temperature", "radiation"), (*IRRITANTS, "fic")


def dose_field(fire: FireTable, data: FireData, zones: list[Zone], clean: np.ndarray) -> DoseField | None:
    """None if the fire's data give nothing that any dose counts. `clean` is true for cells that need no data."""
    size = len(clean)
    sure = data.patches if fire.fds else _with_doorways(data.patches, zones, size)
    given = {name for _, readings in (*sure, *data.unsure) for name in readings.series}
    used = [tuple(name for name in names if name in given) for names in counted(fire)]
    used[TOXIC] = () if used[TOXIC] == ("co2",) else used[TOXIC]
    used[TOXIC] += ("fed",) * ("fed" in given and "co" in given)
    if not (wanted := {name for names in used for name in names}):
        return None
    patches = [
        (cells, Readings(readings.points, series | ({"fed": _fed_rate(series["fed"])} if "fed" in series else {})))
        for cells, readings in (*sure, *data.unsure)
        if len(cells) and (series := {name: each for name, each in readings.series.items() if name in wanted})
    ]
    if not patches:
        return None
    column = _columns(patches, size)
    times = common_times(series for _, readings in patches for series in readings.series.values())
    most = max(_FEWEST_FRAMES, _MOST_VALUES // (column.max() + 1))
    times = np.append(times[: -1 : -(-len(times) // most)], times[-1])
    rates = np.zeros((len(DOSES) + 1, len(times), column.max() + 1), np.float16)
    for cells, readings in _in_parts(patches):
        columns = np.unique(column[cells]) if _is_uniform(readings) else column[cells]
        for part, values in _rates(fire, readings, times):
            rates[part][:, columns] = np.maximum(rates[part][:, columns], np.minimum(values, _HIGHEST))
    rates[HEAT] += rates[_RADIANT]
    known, patchy = zip(*(_known(fire, dose, used[dose], sure, size) for dose in range(len(DOSES))), strict=True)
    present = {name for _, readings in patches for name, each in readings.series.items() if each.values.any()}
    nil = tuple(tuple(name for name in names if name not in {*present, *data.overhead, "o2"}) for names in used)
    until, doubt, reasons = np.array(known), np.full((len(DOSES), size), -1, np.int8), list[str]()
    for each in dose_doubts(fire, data, sure, size):
        if (sooner := each.since < until[dose := DOSES.index(each.key)]).any():
            until[dose, sooner], doubt[dose, sooner] = each.since[sooner], len(reasons)
            reasons.append(each.words)
    by_cell = column, np.where(clean, np.inf, until)
    return DoseField(times, rates[:_RADIANT].copy(), *by_cell, tuple(used), patchy, nil, doubt, tuple(reasons))


def _fed_rate(fed: TimeSeries) -> TimeSeries:
    """How much the data's own FED rises in a minute, from each frame to the next. The last rate holds for ever."""
    times, values = fed.times, np.asarray(fed.values, float)
    if values[0].any() or len(times) < 2:
        soon = min(_AT_ONCE, times[1] / 2) if len(times) > 1 else _AT_ONCE
        times, values = np.insert(times, 1, soon), np.insert(values, 0, 0.0, axis=0)
    rates = np.maximum(np.diff(values, axis=0), 0) / np.diff(times)[:, None] * 60
    return TimeSeries(times, np.concatenate([rates, rates[-1:]]))


def _with_doorways(patches: list[Patch], zones: list[Zone], size: int) -> list[Patch]:
    """A doorway that has no data of its own is as the worse of its rooms."""
    blank, rooms = np.ones(size, bool), [zone for zone in zones if len(zone.doorways) and len(zone.cells)]
    for cells, _ in patches:
        blank[cells] = False
    firsts, widened = np.array([zone.cells[0] for zone in rooms], int), []
    for cells, readings in patches:
        doorways = [rooms[number].doorways for number in np.flatnonzero(np.isin(firsts, cells))]
        widened.append((np.concatenate([cells, *(each[blank[each]] for each in doorways)]), readings))
    return widened


def _is_uniform(readings: Readings) -> bool:
    return next(iter(readings.series.values())).values.shape[1] == 1


def _in_parts(patches: list[Patch]) -> Iterator[Patch]:
    """Large patches are cut up, since every gas of one is held at once in full precision."""
    for cells, readings in patches:
        if _is_uniform(readings):
            yield cells, readings
            continue
        for part in np.array_split(np.arange(len(cells)), -(-len(cells) // _PART)):
            series = {name: TimeSeries(each.times, each.values[:, part]) for name, each in readings.series.items()}
            yield cells[part], Readings(part, series)


def _columns(patches: list[Patch], size: int) -> np.ndarray:
    """Cells share a column if they are in the same patches, and each of those is uniform."""
    column, count = np.zeros(size, int), 1
    for cells, readings in patches:
        own = np.unique(column[cells], return_inverse=True)[1] if _is_uniform(readings) else np.arange(len(cells))
        column[cells], count = count + own, count + own.max() + 1
    return np.unique(column, return_inverse=True)[1].astype(np.int32)


def _rates(fire: FireTable, readings: Readings, times: np.ndarray) -> Iterator[tuple[int, np.ndarray]]:
    """Each part's worst value in each frame. Between two of the data's times, a quantity is the worse of the two."""
    own = common_times(readings.series.values())
    most, least = {}, {}
    for name, series in readings.series.items():
        ends = series.ends(np.append(own, np.inf))
        most[name] = ends[0] if name == "fed" else ends.max(axis=0)
        if name in ("o2", "no", "no2"):
            least[name] = ends.min(axis=0)
    parts = []
    if most.keys() & TOXIC_GASES[fire.dose_method]:
        parts.append((TOXIC, toxic_rate(most, fire.dose_method, least)))
    if "fed" in most:
        parts.append((TOXIC, most["fed"]))
    if "temperature" in most:
        parts.append((HEAT, convective_rate(most["temperature"], fire.clothing)))
    if "radiation" in most:
        parts.append((_RADIANT, radiant_rate(most["radiation"])))
    if most.keys() & IRRITANTS.keys():
        parts.append((FIC, irritant_concentration(most, fire.dose_method)))
    if "fic" in most:
        parts.append((FIC, most["fic"]))
    first, last = np.searchsorted(own, times, side="right") - 1, np.searchsorted(own, np.append(times[1:], np.inf)) - 1
    for part, values in parts:
        yield part, np.maximum(np.maximum.reduceat(values, first), values[last])


def _known(
    fire: FireTable, dose: int, used: tuple[str, ...], patches: list[Patch], size: int
) -> tuple[np.ndarray, tuple[str, ...]]:
    """Until when (s) a dose is known in each cell, and the quantities that it lacks in some cell that has data.

    The toxic dose needs CO, CO₂, O₂ if its method counts that, and each gas that is given anywhere. The heat dose needs
    the temperature, and is convective only where there is no flux.
    """
    if not used:
        return np.zeros(size), ()
    names = counted(fire)[dose]
    always = (("co", "co2", "o2"), ("temperature",), ())[dose]
    wanted = [name for name in names if name in (*always, *used) and name != "fic"]
    needed = {"temperature"} if dose == HEAT else set(wanted)
    until, whole, covered = np.full(size, np.inf), np.zeros(size, bool), np.zeros(size, bool)
    has = np.zeros((len(wanted), size), bool)
    for cells, readings in patches:
        own = {name: series for name, series in readings.series.items() if name in names}
        covered[cells] = True
        has[:, cells] |= np.array([name in own or "fic" in own for name in wanted], bool)[:, None]
        if own:
            until[cells] = np.minimum(until[cells], min(float(series.times[-1]) for series in own.values()))
            whole[cells] |= needed <= own.keys() or "fic" in own
    patchy = tuple(name for name, where in zip(wanted, has, strict=True) if (covered & ~where).any())
    return np.where(whole, until, 0.0), patchy
