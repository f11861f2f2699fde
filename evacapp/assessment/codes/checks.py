"""The prescriptive checks of each scenario, and what they leave untested."""

import math
from collections.abc import Iterable

from evacapp.assessment.analyses.travel_distance import travel_distances
from evacapp.assessment.codes.floor_exits import floor_exits
from evacapp.assessment.codes.rules import CODES
from evacapp.results.analyses import CodeCheck
from evacapp.scenario.case import Case
from evacapp.text.message import tr
from evacapp.text.wording import listed

EXITS_NOT_TESTED = tr(
    "Not tested by the code check: the occupant load, single rooms and separate parts of a floor, "
    "corridors, dead ends, people from a stair who cross the exit floor, and rules that depend on use or "
    "height."
)
TRAVEL_NOT_TESTED = tr("Not tested by the travel limit: the shorter limit for travel in one direction only.")
_LOSSES = tr(
    "The checks are not repeated in the scenarios in which each way out is lost in turn, since a code discounts an "
    "exit by itself."
)


def code_check(case: Case, used_doors: Iterable[tuple[str, float]], *, with_losses: bool) -> CodeCheck:
    """Check one scenario against its `[checks]`.

    `used_doors` are the names and widths (m) of the inner doors that anybody passed.
    """
    code, limit = case.study.checks.code, case.study.checks.travel_limit
    far = [each for each in travel_distances(case) if (each.metres or 0) > limit] if limit else []
    notes = [
        note
        for note, applies in ((EXITS_NOT_TESTED, code), (TRAVEL_NOT_TESTED, limit), (_LOSSES, with_losses))
        if applies
    ]
    if timed := [each.name for each in case.grid.layout.flow_limits if each.opens_at or math.isfinite(each.closes_at)]:
        notes.append(
            tr("In the checks, doors that open or shut at a time count as open: {names}.", names=listed(timed))
        )
    if code and (belts := [stair.name for stair in case.building.stairs if stair.belt]):
        notes.append(tr("The code check counts no escalator or moving walkway: {names}.", names=listed(belts)))
    if code and (gates := [each.name for each in case.grid.layout.flow_limits if each.door_kind == "fare-gate"]):
        notes.append(tr("The code check takes these fare gates as doors of their width: {names}.", names=listed(gates)))
    return CodeCheck(
        scenario=case.scenario.name,
        code=code,
        code_name=CODES[code].short if code else "",
        travel_limit=limit,
        floors=floor_exits(case) if code else (),
        too_far=tuple(sorted(far, key=lambda each: -(each.metres or 0))),
        narrow_doors=tuple(door for door in dict.fromkeys(used_doors) if code and not CODES[code].takes_door(door[1])),
        shuts=bool(case.routes.closed),
        not_tested=tuple(notes),
    )
