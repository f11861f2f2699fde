"""Flow across lines and density in areas. They are read from replays, so that measuring changes no run."""

import numpy as np
import shapely

from evacapp.building.openings import axes
from evacapp.ensemble.replay import Moment, replay
from evacapp.ensemble.simulator import Simulator
from evacapp.findings import InputError, Place
from evacapp.results.analyses import Measurement
from evacapp.results.statistics import finite_or_none
from evacapp.results.trajectories.escorts import escorted, jumped
from evacapp.scenario.case import Case
from evacapp.study.assembly.building import floor_names
from evacapp.study.schema.analyses import Measure
from evacapp.study.schema.distributions import FASTEST
from evacapp.study.schema.fields import area
from evacapp.text.message import tr
from evacapp.text.units import with_unit
from evacapp.text.wording import suggestion

RUNS = 5
"""Measurements are means over the first so many runs."""
CROWDED = 4.0
"""IMO's mark of congestion, in people/m²."""
_RATE = 4
_WINDOW = 2
"""Speed is the way made in this many seconds."""


class _Instrument:
    """`see` is given everybody's point in each frame of a run, NaN for those who are not on its level."""

    def __init__(self, name: str, level: int) -> None:
        self.name, self.level = name, level

    def begin(self) -> None:
        raise NotImplementedError

    def see(self, frames: list[np.ndarray], time: float) -> None:
        raise NotImplementedError

    def reading(self, seconds: int) -> tuple[dict[str, float], dict[str, np.ndarray]]:
        raise NotImplementedError


class _Line(_Instrument):
    def __init__(self, name: str, level: int, line: shapely.LineString) -> None:
        super().__init__(name, level)
        self._axes, self._length = axes(line), line.length

    def begin(self) -> None:
        self._passes: dict[int, list[tuple[float, bool]]] = {}

    def see(self, frames: list[np.ndarray], time: float) -> None:
        """Somebody who steps back over the line has not crossed it."""
        first, along, left = self._axes
        before, after = frames[max(len(frames) - 2, 0)] - first, frames[-1] - first
        walked = np.hypot(*(after - before).T) < 1.5 * FASTEST / _RATE
        for person in np.flatnonzero(walked & ((before @ left > 0) != (after @ left > 0))):
            share = before[person] @ left / ((before[person] - after[person]) @ left)
            if -0.1 <= (before[person] + share * (after[person] - before[person])) @ along <= self._length + 0.1:
                own, leftward = self._passes.setdefault(int(person), []), bool(after[person] @ left > 0)
                own.pop() if own and own[-1][1] != leftward else own.append((time - (1 - share) / _RATE, leftward))

    def reading(self, seconds: int) -> tuple[dict[str, float], dict[str, np.ndarray]]:
        passes = sorted(each for own in self._passes.values() for each in own)
        times, leftward = np.array([time for time, _ in passes]), sum(way for _, way in passes)
        count, middle = np.searchsorted(times, np.arange(seconds), "right"), times[len(times) // 10 : -len(times) // 10]
        figures: dict[str, float] = {
            tr("People, to its left"): leftward,
            tr("People, to its right"): len(times) - leftward,
            tr("First, s"): times[0] if passes else np.nan,
            tr("Last, s"): times[-1] if passes else np.nan,
            tr("Flow from 10 to 90 %, people/s"): (len(middle) - 1) / np.ptp(middle) if len(middle) > 4 else np.nan,
            tr("Maximum flow over 10 s, people/s"): (np.searchsorted(times, times + 10) - range(len(times))).max(
                initial=0
            )
            / 10,
        }
        return figures, {"count": count}


class _Area(_Instrument):
    def __init__(self, name: str, level: int, region: shapely.Geometry) -> None:
        super().__init__(name, level)
        self._region = region
        shapely.prepare(region)

    def begin(self) -> None:
        self._seen: list[tuple[int, int, float]] = []

    def see(self, frames: list[np.ndarray], time: float) -> None:
        inside = shapely.intersects_xy(self._region, *(frames[-1] + 1e-6).T)
        speeds = np.hypot(*(frames[-1] - frames[0])[inside].T) / _WINDOW
        speeds = speeds[(speeds < FASTEST / 2) & (len(frames) > _WINDOW * _RATE)]
        self._seen.append((inside.sum(), len(speeds), speeds.sum()))

    def reading(self, seconds: int) -> tuple[dict[str, float], dict[str, np.ndarray]]:
        seen = np.zeros((seconds * _RATE, 3))
        seen[: len(self._seen)] = self._seen[: len(seen)]
        heads, timed, speeds = seen.reshape(seconds, _RATE, 3).mean(axis=1).T
        density = heads / self._region.area
        figures: dict[str, float] = {
            with_unit(tr("Floor area"), "m²"): self._region.area,
            with_unit(tr("Maximum density"), "people/m²"): density.max(),
            with_unit(tr("Mean density while occupied"), "people/m²"): density.sum()
            / max(np.count_nonzero(density), 1),
            with_unit(tr("Mean speed"), "m/s"): speeds.sum() / timed.sum() if timed.any() else np.nan,
            tr("Time over {crowded:g people/m²}, s", crowded=CROWDED): int(np.count_nonzero(density > CROWDED)),
        }
        return figures, {"density": density, "speed": np.divide(speeds, timed, where=timed > 0, out=timed * np.nan)}


def instruments(case: Case) -> list[_Instrument]:
    """A gauge for each of a case's `[[measures]]`, on each of its floors. One that is off the plan is refused."""
    return [each for measure in case.study.measures for each in _instruments(case, measure)]


def _instruments(case: Case, measure: Measure) -> list[_Instrument]:
    levels, user = case.grid.layout.levels, tr('measure "{name}"', name=measure.name)
    if measure.stair is not None:
        stairs = {level.name: number for number, level in enumerate(levels) if level.is_stair}
        if measure.stair not in stairs:
            hint = suggestion(measure.stair, stairs)
            raise InputError(
                "stair-unknown",
                tr('{user} names the unknown stair "{stair}". {hint}', user=user, stair=measure.stair, hint=hint),
            )
        return [_Area(measure.name, stairs[measure.stair], levels[stairs[measure.stair]].walkable)]
    floors, found = floor_names(case.study, measure.floor, user=user), list[_Instrument]()
    for floor in floors:
        level, name = (
            case.grid.layout.level_named(floor),
            tr("{measure} on {floor}", measure=measure.name, floor=floor) if len(floors) > 1 else measure.name,
        )
        shape = area(measure.area) if measure.area else shapely.LineString(measure.line)
        on_floor = shape & levels[level].walkable
        if (on_floor.area if measure.area else on_floor.length) < 0.1:
            raise InputError(
                "measure-off-plan", tr("{user} is off the floor. Check its coordinates.", user=user), Place(floor)
            )
        found.append(_Area(name, level, on_floor) if measure.area else _Line(name, level, shape))
    return found


def measurements(simulator: Simulator, reached: np.ndarray) -> tuple[Measurement, ...]:
    """Replay the first runs, and measure them. `reached` is when each run of the ensemble ended (s)."""
    tools, ends = instruments(simulator.case), reached[:RUNS]
    readings = [_run(simulator, tools, run, end, int(ends.max()) + 2) for run, end in enumerate(ends) if tools]
    found = []
    for tool, own in zip(tools, zip(*readings, strict=True), strict=True):
        figures = {key: finite_or_none(float(_mean([each[key] for each, _ in own]))) for key in own[0][0]}
        found.append(Measurement(tool.name, figures, {key: _mean([each[key] for _, each in own]) for key in own[0][1]}))
    return tuple(found)


def _mean(values: list[float] | list[np.ndarray]) -> np.ndarray:
    return np.asarray(np.ma.masked_invalid(np.array(values, float)[:, None]).mean(axis=0).filled(np.nan)[0])


def _put_there(before: Moment | None, now: Moment, people: int) -> np.ndarray:
    """Those who did not walk to where they are, and whose earlier points so give no crossing and no speed."""
    if before is None:
        return np.empty(0, int)
    was_there = np.zeros(people, bool)
    was_there[before.person] = True
    return np.concatenate([now.person[~was_there[now.person]], jumped(before, now)])


def _run(
    simulator: Simulator, tools: list[_Instrument], run: int, end: float, seconds: int
) -> list[tuple[dict[str, float], dict[str, np.ndarray]]]:
    frames: dict[int, list[np.ndarray]] = {tool.level: [] for tool in tools}
    for tool in tools:
        tool.begin()
    before, people = None, len(simulator.case.population)
    for moment in escorted(replay(simulator, run, step=1 / _RATE, until=end), simulator.case):
        put_there, before = _put_there(before, moment, people), moment
        for level, recent in frames.items():
            for earlier in recent if len(put_there) else ():
                earlier[put_there] = np.nan
            points, here = np.full((people, 2), np.nan), np.flatnonzero(moment.level == level)
            points[moment.person[here]] = moment.xy.take(here, axis=0)
            recent[:] = [*recent[-_WINDOW * _RATE :], points]
        for tool in tools:
            tool.see(frames[tool.level], moment.time)
    return [tool.reading(seconds) for tool in tools]
