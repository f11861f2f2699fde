"""Why a case's fire risk may be higher than its control points show. Any such doubt keeps the verdict from "met"."""

import itertools
from collections.abc import Iterator

import numpy as np

from evacapp.assessment.mchs.control_points import ControlPoint, before_door, door_sides
from evacapp.ensemble.tally import Tally
from evacapp.handcalc.fire_risk import USABLE_SHARE
from evacapp.scenario.case import Case
from evacapp.scenario.fire_room import fire_room_zone
from evacapp.text.advice import advised
from evacapp.text.message import tr
from evacapp.text.wording import listed

LEAST_WIDTH = 0.7
"""A way that is narrower (m) does not count."""
_SHORT_CHORD = 0.025
"""By how much (m) a narrowing's line may fall short of its walls."""
_SOMEBODY = 0.5
"""The mean number of people in a run from which a gap is a way, and not a nook that somebody may start in."""
_LAST_STEPS = 2.0
"""The seconds that somebody may take from the cells before a door to the edge of its room."""
_ADD_POINTS = tr("Add a control point there in [fire_risk].")


def risk_doubts(case: Case, points: list[ControlPoint], tally: Tally) -> Iterator[str]:
    """Each as a statement with its remedy."""
    latest = tally.peaks["last"]
    if unknown := [point.name for point in points if point.origin == "none"]:
        yield advised(
            tr("No blocking time is stated, or given by a fire's data, for {names}.", names=listed(unknown)),
            tr("State its blocking_time, or extend the fire's data to it."),
        )
    if not any(latest[point.cells].any() for point in points):
        yield tr("Nobody passes any control point.")
    yield from _narrow_ways(case, tally)
    yield from _narrow_gaps(case)
    yield from _unwatched(case, points, tally)
    yield from _late_elsewhere(case, points, latest)
    if any(point.origin in ("fire", "data-end") for point in points):
        yield from _unchecked_factors(case)


def _narrow_ways(case: Case, tally: Tally) -> Iterator[str]:
    used = (each for each, people in zip(case.grid.layout.flow_limits, tally.peaks["people"], strict=True) if people)
    narrow = (each for each in used if each.kind != "absorber" and each.passage_width < LEAST_WIDTH - 1e-3)
    if names := list(dict.fromkeys(each.name for each in narrow if each.name)):
        yield advised(
            tr(
                "People leave by {names}, but the order does not count a way that is under {width:g m} wide.",
                names=listed(names),
                width=LEAST_WIDTH,
            ),
            tr("Close it in the scenario, or widen it."),
        )


def _narrow_gaps(case: Case) -> Iterator[str]:
    """Doorways that are no door, and gaps between things. The gangway of a row of seats is no way in this sense."""
    grid, floors, narrow = case.grid, case.building.floors, []
    for n in grid.layout.of_kind("constriction"):
        gap = grid.layout.flow_limits[n]
        if gap.width < LEAST_WIDTH - _SHORT_CHORD and gap.level < len(floors):
            narrow += [n] * (not any(lane.line.intersects(gap.line) for lane in floors[gap.level].lanes))
    if not narrow:
        return
    fields = itertools.product(range(len(case.routes.starts)), range(len(case.routes.goals)))
    people = sum(case.link_flows(epoch, goal).ravel() for epoch, goal in fields if case.load(goal).any())
    through = np.bincount(grid.crossed[:, 1], np.asarray(people)[grid.crossed[:, 0]], len(grid.layout.flow_limits))
    if through[most := max(narrow, key=through.__getitem__)] >= _SOMEBODY:
        place = grid.layout.place_of(most)
        yield advised(
            tr(
                "People pass a gap of {gap:.2f m} on “{floor}”, but the order does not count a way that is under "
                "{width:g m} wide.",
                gap=grid.layout.flow_limits[most].width,
                floor=place.floor,
                width=LEAST_WIDTH,
            ),
            tr("It is at {place}. Wall it up, or widen it.", place=place),
        )


def _unwatched(case: Case, points: list[ControlPoint], tally: Tally) -> Iterator[str]:
    """Every way out that is used needs a control point or a fire's data, and so does the room of the fire.

    One door of that room may be blocked long before another, so each that is used needs its own.
    """
    layout, latest = case.grid.layout, tally.peaks["last"]
    watched = case.hazard.known > 0 if case.hazard else np.zeros(len(case.grid), bool)
    for point in points:
        watched[point.cells] = True

    def is_left_unseen(cells: np.ndarray) -> bool:
        return bool(
            latest[cells].max(initial=0) > latest[cells[watched[cells]]].max(initial=-_LAST_STEPS) + _LAST_STEPS
        )

    room = fire_room_zone(case.study, case.building, case.site.zones)
    burning = np.concatenate([room.cells, room.doorways]) if room else np.empty(0, int)
    doors = (n for n in layout.of_kind("door", "landing") if np.isin(door_sides(case, n), burning).any())
    ends = (n for n in (*layout.of_kind("exit", "refuge"), *doors) if tally.peaks["people"][n])
    if names := [layout.flow_limits[n].name for n in ends if is_left_unseen(before_door(case, n))]:
        yield advised(tr("People leave by {names}, where there is no control point.", names=listed(names)), _ADD_POINTS)
    if room and is_left_unseen(burning):
        yield advised(
            tr("The last person leaves “{room}”, the room of the fire, past no control point.", room=room.name),
            tr("Add a control point at each of its doors in [fire_risk]."),
        )


def _late_elsewhere(case: Case, points: list[ControlPoint], latest: np.ndarray) -> Iterator[str]:
    """A control point stands for the cells that are blocked no sooner than it, and are left no later."""
    if (hazard := case.hazard) is None:
        return
    blocking = np.where(hazard.known > 0, np.minimum(hazard.untenable, hazard.known), hazard.untenable)
    late = (latest > USABLE_SHARE * blocking) & (case.grid.sink < 0)
    for point in points:
        late[point.cells] = False
        late &= (blocking < point.blocking) | (latest > latest[point.cells].max())
    zones = [zone for zone in case.site.zones if late[zone.cells].any()]
    if names := [zone.name for zone in zones if zone.kind != "floor"] or [zone.name for zone in zones]:
        yield advised(
            tr(
                "People are in {names} after 0.8 of the blocking time or of the length of the fire's data, at a spot "
                "that no control point stands for.",
                names=listed(list(dict.fromkeys(names))),
            ),
            _ADD_POINTS,
        )


def _unchecked_factors(case: Case) -> Iterator[str]:
    """Smoke and heat are what usually blocks a way first."""
    missing = (finding.values["lacking"] for finding in case.findings if finding.code == "fire-quantity-missing")
    if {"visibility", "temperature"} & set(next(missing, ())):
        yield advised(
            tr("The fire's data lack visibility or temperature, so a blocking time taken from them may be too long."),
            tr("Add both to the fire's data."),
        )
