"""From a tally to the outcome that people read."""

import math

import numpy as np

from evacapp.assessment.cautions import run_findings, screening_reasons
from evacapp.assessment.maps import Maps
from evacapp.assessment.reducing import Reduction
from evacapp.assessment.results import Clearing, Occupants, Outcome, PassageUse
from evacapp.assessment.statistics import known, percentile
from evacapp.assessment.verdict import judge
from evacapp.assessment.zones import Zone, local_limits, zones_of
from evacapp.ensemble.replay import Moment, replay
from evacapp.ensemble.tally import Tally
from evacapp.ensemble.trial import Trial
from evacapp.findings import Place
from evacapp.grid.subcells import CELL
from evacapp.models.case import Case
from evacapp.models.catalogue import MODELS
from evacapp.models.interface import MAPS
from evacapp.study.criteria import Criteria
from evacapp.study.reading import naming
from evacapp.study.schema import Group

_OWN_SUMS = ("maps", "passages", "zones", "stranded")


class Gauge:
    """How a case is measured: `reducer` takes the figures from its runs, and `outcome` describes them."""

    def __init__(self, case: Case) -> None:
        self.case, self._zones = case, zones_of(case)
        with naming(case.study.path):
            self._zone_limits = local_limits(case, self._zones)
        self.reducer = Reduction(case, self._zones, self._zone_limits)

    def outcome(self, name: str, trial: Trial, tally: Tally, *, confidence: float) -> Outcome:
        case = self.case
        findings = (*case.findings, *trial.model.findings, *run_findings(case, name, tally))
        return Outcome(
            scenario=case.scenario,
            model=name,
            model_title=MODELS[name].title,
            parameters=trial.model.parameters,
            building=case.building,
            criteria=case.study.criteria,
            confidence=confidence,
            judgement=judge(tally.rows, case.study.criteria, confidence=confidence),
            screening=screening_reasons(case, name, trial.model, findings),
            findings=findings,
            occupants=_occupants(case),
            passages=_passages(case, tally),
            clearings=_clearings(self._zones, self._zone_limits, tally),
            rows=tally.rows,
            maps=_maps(case, tally, self.reducer.allowed),
            moments=_moments(trial, tally),
            extras={key: tally.mean(key) for key in tally.sums if key not in _OWN_SUMS},
        )


def _occupants(case: Case) -> tuple[Occupants, ...]:
    return tuple(
        Occupants(
            cohort.name,
            cohort.floor,
            _place(case.study.groups[cohort.group]),
            cohort.count,
            cohort.speed.describe("m/s"),
            f"{cohort.detection:g} + {cohort.alarm - cohort.detection:g} s",
            cohort.pre_evacuation.describe("s"),
            _route(case.study.groups[cohort.group]),
        )
        for cohort in case.population.cohorts
    )


def _place(group: Group) -> str:
    places = {
        ", ".join(group.room): group.room,
        "seats": group.seats,
        "stated points": group.positions,
        "a stated area": group.area and not group.seats,
    }
    return ", ".join(words for words, holds in places.items() if holds) or "anywhere"


def _route(group: Group) -> str:
    goal = "the nearest exit" if not group.exit else " or ".join(group.exit)
    return goal + (f", by {len(group.via)} waypoint{'s' * (len(group.via) > 1)}" if group.via else "")


def _passages(case: Case, tally: Tally) -> tuple[PassageUse, ...]:
    layout, uses = case.grid.layout, []
    for number, (people, first, last, used) in enumerate(tally.mean("passages")):
        meter = layout.meters[number]
        if meter.name and meter.kind not in ("neck", "absorber") and math.isfinite(meter.capacity):
            level = layout.levels[meter.level]
            place = Place(level.name) if level.is_stair else Place(level.name, *meter.line.centroid.coords[0])
            times = (float(first / used), float(last / used)) if used else (None, None)
            closed = number in case.routes.closed
            uses.append(
                PassageUse(meter.name, meter.kind, place, meter.width, meter.capacity, closed, float(people), *times)
            )
    return tuple(uses)


def _clearings(zones: list[Zone], limits: np.ndarray, tally: Tally) -> tuple[Clearing, ...]:
    """Only what somebody was in, or what has a limit. Where somebody was left, the time is unknown."""
    clearings = []
    for zone, limit, mean, latest in zip(zones, limits, tally.mean("zones"), tally.peaks["zones"], strict=True):
        if latest > 0 or math.isfinite(limit):
            left = math.inf if tally.sums["stranded"][zone.cells].any() else 0.0
            times = known(mean + left), known(latest + left), known(limit)
            clearings.append(Clearing(zone.kind, zone.name, zone.floor, *times))
    return tuple(clearings)


def _maps(case: Case, tally: Tally, allowed: np.ndarray) -> Maps:
    grid, criteria = case.grid, case.study.criteria or Criteria()
    values = dict(zip(MAPS, tally.mean("maps").T, strict=True)) | {"distance": case.routes.escape(0) * CELL}
    stranded, latest = tally.mean("stranded"), np.where(tally.peaks["last"] > 0, tally.peaks["last"], np.nan)
    values["latest"] = np.where(stranded > 0, np.nan, latest)
    values["last"] = np.where(np.isnan(values["latest"]), np.nan, values["last"])
    if np.isfinite(allowed).any():
        values["allowed"] = np.minimum(allowed, criteria.time_limit or np.inf)
        values["margin"] = values["allowed"] - latest * criteria.safety_factor - criteria.margin
    if stranded.any():
        values["stranded"] = stranded
    inside = grid.sink < 0
    return Maps(
        tuple(level.name for level in grid.layout.levels),
        grid.frames,
        grid.level[inside],
        grid.square[inside],
        {name: np.where(np.isfinite(value), value, np.nan)[inside].astype("f4") for name, value in values.items()},
    )


def _moments(trial: Trial, tally: Tally) -> tuple[Moment, ...]:
    """The median run at the start, and after a quarter, a half and three quarters of its time."""
    times = tally.rows["time"]
    number = int(np.argmax(times == percentile(times, 50)))
    out = tally.rows["curve"][number]
    length = float(out[np.isfinite(out)].max(initial=4.0))
    step = max(round(length / 4), 1)
    return tuple(replay(trial, number, step=step, until=3 * step))
