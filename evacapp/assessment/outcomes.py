"""From a tally to the outcome that people read."""

import math
from dataclasses import replace

import numpy as np

from evacapp.assessment.acceptance_rules import rule_findings, rule_notes
from evacapp.assessment.analyses.bottlenecks import bottlenecks
from evacapp.assessment.analyses.doses import dose_notes, doses_of
from evacapp.assessment.analyses.errands import errand_findings, errand_results
from evacapp.assessment.analyses.margins import exposure_of, place_margins
from evacapp.assessment.analyses.measurements import measurements
from evacapp.assessment.analyses.median_run import median_run
from evacapp.assessment.mchs.order_findings import order_findings
from evacapp.assessment.people.occupants import occupants_of
from evacapp.assessment.reduction import PLACE_COLUMNS
from evacapp.assessment.runner import Ensemble
from evacapp.assessment.screening import screening_reasons
from evacapp.assessment.warnings.runs import run_findings
from evacapp.assessment.warnings.stations import platform_notes, station_findings
from evacapp.ensemble.tally import Tally
from evacapp.grid.subcells import CELL
from evacapp.handcalc.mchs import analytical
from evacapp.handcalc.routes import routes_of
from evacapp.handcalc.sfpe import hydraulic
from evacapp.handcalc.station import platforms_of, station_sheets
from evacapp.models.catalogue import MODELS
from evacapp.models.interface import MAPS
from evacapp.results.assessment import Clearing, Outcome, PassageUse
from evacapp.results.maps import Maps
from evacapp.results.statistics import finite_or_none
from evacapp.results.verification_record import shipped
from evacapp.scenario.case import Case
from evacapp.scenario.zones import Zone
from evacapp.study.schema.criteria import Criteria

_OWN_SUMS = ("maps", "passages", "zones", "stranded")


def outcome_of(name: str, ensemble: Ensemble, steady_time: float | None) -> Outcome:
    """All that is reported of an ensemble, whose model is `name`."""
    simulator, tally, case = ensemble.simulator, ensemble.tally, ensemble.simulator.case
    median = median_run(simulator, tally.rows)
    maps, error = _maps(case, tally, ensemble.reducer.allowed), model_error(name, ensemble)
    findings = (*case.findings, *simulator.model.findings, *run_findings(name, ensemble, error))
    errands = errand_results(case, tally.rows)
    findings += (*rule_findings(case.study.rule), *errand_findings(case.scenario.name, errands))
    findings += tuple(order_findings(name, ensemble))
    platforms = platforms_of(case)
    findings += tuple(station_findings(ensemble, platforms))
    _, passing, held, *_ = tally.mean("maps").T
    checks = case.study.checks
    is_by_hand = checks.hand_calculation and name == case.study.simulation.model[0]
    routes = routes_of(case) if is_by_hand else []
    by_rows = routes_of(case, by_rows=True) if routes and any(floor.lanes for floor in case.building.floors) else routes
    doses = tuple(doses_of(ensemble))
    by_place = control.other_limits if (control := ensemble.reducer.control) else ensemble.reducer.allowed
    return Outcome(
        scenario=case.scenario,
        model=name,
        model_title=MODELS[name].title,
        parameters=simulator.model.parameters,
        building=case.building,
        criteria=case.study.rule,
        confidence=ensemble.confidence,
        judgement=ensemble.judgement,
        screening=screening_reasons(case, name, simulator.model, findings),
        findings=findings,
        occupants=occupants_of(case),
        passages=_passages(case, tally),
        clearings=_clearings(case.site.zones, by_place, ensemble.reducer.zone_limits, tally),
        rows={key: column for key, column in tally.rows.items() if key not in PLACE_COLUMNS},
        maps=replace(maps, values=maps.values | median.maps),
        moments=median.moments,
        head_counts=median.head_counts,
        extras={key: tally.mean(key) for key in tally.sums if key not in _OWN_SUMS},
        bottlenecks=bottlenecks(case, held, passing),
        calculations=(hydraulic(routes), analytical(by_rows or routes, person_area=checks.person_area))
        if routes
        else (),
        station_calculations=tuple(station_sheets(platforms)) if is_by_hand else (),
        measurements=measurements(simulator, np.minimum(tally.rows["time"], tally.rows["reached"])),
        model_error=error,
        rule_notes=(*platform_notes(case.scenario.name, platforms), *rule_notes(ensemble)),
        flow_scatter=simulator.flow_scatter,
        steady_time=steady_time,
        errands=errands,
        fire_risk=ensemble.fire_risk,
        doses=doses,
        dose_notes=dose_notes(ensemble, doses),
        places=place_margins(ensemble),
        exposure=exposure_of(ensemble),
    )


def model_error(name: str, ensemble: Ensemble) -> float | None:
    """The error applies to the time from when the last person is ready to go, and not to the wait before it."""
    accuracy, rows = shipped().accuracy(name), ensemble.tally.rows
    if accuracy is None or ensemble.simulator.model.published or rows["left"].any():
        return None
    return accuracy.typical * float(np.mean(rows["last_walking"] + rows["last_queueing"] + rows["last_planned"]))


def _passages(case: Case, tally: Tally) -> tuple[PassageUse, ...]:
    layout, uses = case.grid.layout, []
    for number, (people, first, last, used) in enumerate(tally.mean("passages")):
        flow_limit = layout.flow_limits[number]
        if (
            flow_limit.name
            and flow_limit.kind not in ("constriction", "absorber")
            and math.isfinite(flow_limit.capacity)
        ):
            place = layout.place_of(number)
            times = (float(first / used), float(last / used)) if used else (None, None)
            closed = number in case.routes.closed
            uses.append(
                PassageUse(
                    flow_limit.name,
                    flow_limit.kind,
                    place,
                    flow_limit.width,
                    float(case.routes.capacities[number]),
                    closed,
                    float(people),
                    *times,
                )
            )
    return tuple(uses)


def _clearings(zones: list[Zone], allowed: np.ndarray, limits: np.ndarray, tally: Tally) -> tuple[Clearing, ...]:
    """Only what somebody was in, or what has a limit. Where somebody was left, the time is unknown."""
    clearings = []
    for zone, limit, mean, latest in zip(zones, limits, tally.mean("zones"), tally.peaks["zones"], strict=True):
        if latest > 0 or math.isfinite(limit):
            left = math.inf if tally.sums["stranded"][zone.cells].any() else 0.0
            least = allowed[zone.cells].min(initial=limit) if zone.kind != "floor" else limit
            times = finite_or_none(mean + left), finite_or_none(latest + left), finite_or_none(least)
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
