"""The plans of an assessment. Floors that are alike are shown once."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from evacapp.building import Building, Door
from evacapp.ensemble.replay import Moment
from evacapp.report.document.figures import Overlay, PlanFigure
from evacapp.report.figures.stair_plans import people_in_plan, stair_cells, stairs_on
from evacapp.report.wording import from_to
from evacapp.results.assessment import Assessment, Outcome
from evacapp.results.maps import TITLES
from evacapp.study.schema.study import BUILDING_LISTS, Scenario
from evacapp.text.message import tr
from evacapp.text.wording import listed


@dataclass(frozen=True)
class Storeys:
    """The numbers of some floors with one plan, from the lowest up."""

    name: str
    levels: tuple[int, ...]


def distinct_floors(building: Building) -> list[Storeys]:
    """The building's floors, with those together that differ in nothing but their level and the names of things."""
    alike: dict[object, list[int]] = {}
    for level, floor in enumerate(building.floors):
        stairs = tuple((stair.name, stair.widths, stair.leads_up) for stair in stairs_on(building, level))
        slopes = tuple(replace(slope, name="") for slope in floor.slopes)
        lifts = tuple((door.name, door.line) for door in _lift_doors(building, floor.name))
        landings = [at.door for stair in building.stairs for at in stair.landings if at.floor == floor.name]
        doors = tuple(
            frozenset(replace(door, name="") for door in kind)
            for kind in (floor.exits, floor.refuges, floor.doors, landings)
        )
        rooms = frozenset(room.area for room in floor.rooms)
        key = floor.walkable, floor.tiers, slopes, stairs, lifts, doors, rooms, len(floor.seats)
        alike.setdefault(key, []).append(level)
    return [Storeys(floors_name(building, levels), tuple(levels)) for levels in alike.values()]


def floors_name(building: Building, levels: Sequence[int]) -> str:
    """What some floors are called together, by their numbers from the lowest up."""
    names = [building.floors[level].name for level in levels]
    unbroken = len(levels) > 2 and levels[-1] - levels[0] == len(levels) - 1
    return from_to(names[0], names[-1]) if unbroken else listed(names, quoted=False, most=3)


def changes_the_building(scenario: Scenario) -> bool:
    """Whether a scenario alters what is built. Losing an exit, door, stair or lift does not."""
    return any(getattr(scenario, key) or any(each.table == key for each in scenario.without) for key in BUILDING_LISTS)


def base_outcome(assessment: Assessment) -> Outcome:
    """The first outcome whose building is the study's own, or else the first of all."""
    return min(assessment.outcomes, key=lambda each: changes_the_building(each.scenario))


def _lift_doors(building: Building, floor: str) -> list[Door]:
    return [at.door for lift in building.lifts for at in lift.landings if at.floor == floor]


def plan_of(building: Building, level: int, title: str = "", *, detailed: bool = False) -> PlanFigure:
    """The plan of a building's floor, by its number from 0, with its stairs and the doors to them and to the lifts."""
    floor = building.floors[level]
    landings = [replace(at.door, name=s.name) for s in building.stairs for at in s.landings if at.floor == floor.name]
    stairs, lifts = stairs_on(building, level), _lift_doors(building, floor.name)
    return PlanFigure(title, floor, landings, detailed=detailed, stairs=stairs, lifts=lifts)


def scenario_plan(outcome: Outcome, level: int, title: str = "") -> PlanFigure:
    """The plan of a floor in a scenario, with the doors, stairs and lifts that it closes marked."""
    closed = {use.name for use in outcome.passages if use.closed} | set(outcome.scenario.closed_stairs)
    return replace(plan_of(outcome.building, level, title), closed=closed | set(outcome.scenario.closed_lifts))


def overlay_of(outcome: Outcome, name: str, levels: Sequence[int]) -> Overlay:
    """A map of some alike floors, with the worst of their values, on a scale that the whole building shares."""
    maps, less_is_worse = outcome.maps, name in ("allowed", "margin")
    values = (np.fmin if less_is_worse else np.fmax).reduce([maps.image(name, level) for level in levels])
    known = maps.values[name][np.isfinite(maps.values[name])]
    cells, outlines = stair_cells(outcome.building, maps, levels)
    on_stairs = maps.values[name][cells]
    if name in ("occupation", "movement", "stagnation", "conflict", "stranded"):
        values[values == 0], on_stairs[on_stairs == 0] = np.nan, np.nan
    shown = _worst_at_each_place(outlines, -on_stairs if less_is_worse else on_stairs)
    span = float(known.min(initial=0)), float(known.max(initial=0))
    span = (0.0, math.ceil(2 * span[1]) / 2) if name == "density" else span
    stairs = outlines[shown], on_stairs[shown]
    return Overlay(maps.frames[levels[0]], values, TITLES[name][1], span, less_is_worse, *stairs, name == "service")


def _worst_at_each_place(outlines: np.ndarray, badness: np.ndarray) -> np.ndarray:
    """The numbers of the cells to paint, the worst last, without those that a worse one hides."""
    order = np.argsort(-badness, kind="stable")[: np.count_nonzero(~np.isnan(badness))]
    _, firsts = np.unique((outlines[order].mean(axis=1) * 10).round(), axis=0, return_index=True)
    return order[np.sort(firsts)[::-1]]


def map_plan(outcome: Outcome, name: str, storeys: Storeys) -> PlanFigure:
    """The plan of some alike floors under one of the outcome's maps, by its name."""
    plan = scenario_plan(outcome, storeys.levels[0], TITLES[name][0])
    return replace(plan, overlay=overlay_of(outcome, name, storeys.levels))


def snapshot(outcome: Outcome, moment: Moment, level: int) -> PlanFigure:
    """The plan of a floor with the people who are on it, or on the stairs down from it, at a moment of a run."""
    floors, xy = people_in_plan(outcome.building, moment)
    people = xy[floors == level]
    if len(outcome.building.floors) > 1:
        title = tr("{time:,.0f s}: {people:,} of {inside:,} here", time=moment.time, people=len(people), inside=len(xy))
    else:
        title = tr("{time:,.0f s}: {people:,} here", time=moment.time, people=len(people))
    return replace(scenario_plan(outcome, level, title), people=people)
