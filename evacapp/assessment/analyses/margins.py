"""The margin at each place that has an ASET of its own, and who is ever in an untenable place."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from evacapp.assessment.analyses.fire_notes import places_entered
from evacapp.assessment.runner import Ensemble
from evacapp.fire.tenability import CAUSES
from evacapp.handcalc.fire_risk import USABLE_SHARE
from evacapp.results.judgement import SAME_MARGIN, PlaceMargin, UntenableStays, run_at_bound
from evacapp.results.statistics import finite_or_none
from evacapp.scenario.case import Case
from evacapp.scenario.zones import Zone
from evacapp.study.schema.criteria import Criteria
from evacapp.text.message import tr


@dataclass(frozen=True, eq=False)
class _PlaceRuns:
    """A place's ASET and RSET (s) in each run. The RSET is 0 where nobody is there, and infinite where unknown.

    The place is a `zone`, each run's own of some `cells`, or with neither the building.
    """

    kind: str
    aset: np.ndarray
    rset: np.ndarray
    zone: Zone | None = None
    cells: np.ndarray | None = None
    name: str = ""
    """That of a control point."""

    def shortfalls(self, criteria: Criteria) -> np.ndarray:
        """The seconds by which each run misses the ASET."""
        needed = np.where(self.rset > 0, self.rset * criteria.safety_factor + criteria.margin, -np.inf)
        return np.asarray(needed - np.where(np.isfinite(needed), self.aset, 0))

    def in_run(self, run: int, case: Case, criteria: Criteria) -> PlaceMargin:
        """The figures of one run."""
        zone, cause = self.zone, ""
        if self.cells is not None:
            zone = _zone_of(case, self.cells[run])
            cause = tr(CAUSES[case.hazard.cause[self.cells[run]]]) if case.hazard and self.kind == "fire" else ""
        aset, rset, margin = map(finite_or_none, (self.aset[run], self.rset[run], -self.shortfalls(criteria)[run]))
        return PlaceMargin(
            self.kind, zone.name if zone else self.name, zone.floor if zone else None, aset, rset, margin, cause
        )


def place_margins(ensemble: Ensemble) -> tuple[PlaceMargin, ...]:
    """Each place at the upper bound of its own percentile, but for the building as a whole.

    If the verdict's bound, which is on each run's worst place, is worse than all of those, its run comes first.
    """
    case, least = ensemble.simulator.case, ensemble.judgement.margin
    criteria = case.study.rule or Criteria()
    if not (places := list(_places(ensemble, criteria))):
        return ()
    level, shortfalls = (criteria.percentile, ensemble.confidence), [each.shortfalls(criteria) for each in places]
    found = [
        place.in_run(run_at_bound(own, *level), case, criteria) for place, own in zip(places, shortfalls, strict=True)
    ]
    if least is not None and all(each.margin is None or each.margin > least + SAME_MARGIN for each in found):
        run = run_at_bound(np.max(shortfalls, axis=0), *level)
        worst = places[int(np.argmax([own[run] for own in shortfalls]))].in_run(run, case, criteria)
        found.append(replace(worst, together=True))
    found = [each for each in found if each.together or (each.kind != "building" and each.rset != 0)]
    return tuple(sorted(found, key=lambda each: np.inf if each.margin is None else each.margin))


def _places(ensemble: Ensemble, criteria: Criteria) -> Iterator[_PlaceRuns]:
    """As in the verdict, a run that leaves anybody inside has an RSET nowhere."""
    reducer, rows, zones = ensemble.reducer, ensemble.tally.rows, ensemble.simulator.case.site.zones
    unfinished, runs = np.where(rows["left"] > 0, np.inf, 0.0), len(ensemble.tally)
    if criteria.time_limit:
        yield _PlaceRuns("building", np.full(runs, criteria.time_limit), rows["time"])
    for column, number in enumerate(reducer.limited_zones):
        if (clear := rows["zone_clear"][:, column]).any():
            zone = zones[number]
            yield _PlaceRuns(zone.kind, np.full(runs, reducer.zone_limits[number]), clear + unfinished, zone)
    for column, point in enumerate(reducer.control.points if reducer.control else ()):
        if np.isfinite(point.blocking) and (passed := rows["point_passed"][:, column]).any():
            yield _PlaceRuns(
                "point", np.full(runs, USABLE_SHARE * point.blocking), passed + unfinished, name=point.name
            )
    ends = {"fire": reducer.untenable}
    if ensemble.judgement.margin is not None and not rows["unknown"].any():
        ends["data"] = reducer.known_until
    for kind, aset in ends.items():
        if (last := rows[f"{kind}_last"]).any():
            own = rows[f"{kind}_cell"]
            cells = np.where(last > 0, own, own[last.argmax()])
            yield _PlaceRuns(kind, aset[cells], last + unfinished, cells=cells)


def _zone_of(case: Case, cell: int) -> Zone:
    """The room that a cell is in, or in the doorway of; or else its floor or stair."""
    rooms = [zone for zone in case.site.zones if zone.kind == "room"]
    found = [room for room in rooms if cell in room.cells] or [room for room in rooms if cell in room.doorways]
    return found[0] if found else case.site.zones[int(case.grid.level[cell])]


def exposure_of(ensemble: Ensemble) -> UntenableStays | None:
    """Who is in a place after the fire has made it untenable, in any run and with no safety factor; if there is one."""
    if ensemble.simulator.case.hazard is None:
        return None
    exposed = ensemble.tally.rows["exposed"]
    places = places_entered(ensemble, ensemble.tally.peaks["last"] > ensemble.reducer.untenable)
    return UntenableStays(int(np.count_nonzero(exposed)), tuple(places), float(exposed.max()))
