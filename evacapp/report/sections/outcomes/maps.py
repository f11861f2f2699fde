"""An outcome's maps and snapshots, without those that show nothing or nothing new."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from evacapp.report.document.blocks import Figures
from evacapp.report.document.figures import PlanFigure, plan_shape
from evacapp.report.figures import plans
from evacapp.report.figures.stair_plans import people_in_plan, places_of
from evacapp.results.assessment import Outcome
from evacapp.results.crowding.density import PERIOD, SIDE
from evacapp.text.message import joined, tr

_MOST_CHIEF, _MOST_SNAPSHOT_FLOORS = 2, 3
"""The most floors with a density map in the main text, and with snapshots."""
_DISSERTATION = ("movement", "occupation", "conflict", "distance")
"""The further maps of Vitova (2017), for the model that reproduces it."""


def chief_maps(outcome: Outcome, name: str, *, with_density: bool) -> Iterator[Figures]:
    """Where anybody is left inside, and the density on the most crowded floors. `name` is the outcome's."""
    for storeys in plans.distinct_floors(outcome.building):
        if stranded := _telling(outcome, ["stranded"], storeys):
            caption = tr("Where people are left inside on {floors} in “{name}”.", floors=storeys.name, name=name)
            yield Figures(stranded, caption)
    if with_density and (densest := _densest(outcome)):
        caption = tr(
            "Peak density on {floors} in “{name}”: the densest {period:g s} at each point, over a {side:g m} square, "
            "in the median run. The model caps the density of a queue, so a real crowd may be denser.",
            floors=[each.name for each in densest],
            name=name,
            period=PERIOD,
            side=SIDE,
        )
        figures = [replace(plan, title=storeys.name) for storeys, plan in densest.items()]
        yield Figures(figures, joined([caption, *_notes(outcome, list(densest))]), min(_columns(figures), len(figures)))


def further_maps(outcome: Outcome, name: str, drawn: set[Hashable], *, is_worst: bool) -> Iterator[Figures]:
    """A figure for each kind of floor. `drawn` holds what other outcomes have shown, and gains these maps."""
    in_main_text = _densest(outcome) if is_worst else {}
    for storeys in plans.distinct_floors(outcome.building):
        names = ["margin", "allowed"] if _has_local_limits(outcome) else []
        names += ["stagnation", *["density"] * (storeys not in in_main_text), *["service"] * is_worst]
        names += _DISSERTATION if outcome.model == "sigma-paper" else ()
        figures = [plan for plan in _telling(outcome, names, storeys) if _is_new(plan, drawn)]
        if figures and len(figures) % _columns(figures):  # There is room in the last row.
            figures += [plan for plan in _telling(outcome, ["latest"], storeys) if _is_new(plan, drawn)]
        subject = tr(
            "Maps of {floors} in “{name}”, as means over the runs unless stated.", floors=storeys.name, name=name
        )
        if figures:
            yield Figures(figures, joined([subject, *_notes(outcome, [storeys])]), _columns(figures))


def snapshots(outcome: Outcome, name: str) -> Iterator[Figures]:
    """Of the busiest floors in the median run. A floor is not drawn while it is empty, or as it was before."""
    building = outcome.building
    floors = [people_in_plan(building, moment)[0] for moment in outcome.moments]
    people = [sum(np.sum(each == level) for each in floors) for level in range(len(building.floors))]
    busiest = [max(each.levels, key=people.__getitem__) for each in plans.distinct_floors(building)]
    for level in sorted(sorted(busiest, key=people.__getitem__)[-_MOST_SNAPSHOT_FLOORS:]):
        drawn: set[Hashable] = set()
        moments = (moment for moment, each in zip(outcome.moments, floors, strict=True) if level in each)
        figures = [plan for moment in moments if _is_new(plan := plans.snapshot(outcome, moment, level), drawn)]
        sentences = [
            tr("Snapshots of {floor} in the median run of “{name}”.", floor=building.floors[level].name, name=name),
            tr("People on a stair are shown with the floor that it leads down from.") if building.stairs else "",
        ]
        if figures:
            columns = {1: 1, 2: 3 if len(figures) == 3 else 2, 3: 4}[_columns(figures)]
            yield Figures(figures, joined(sentences), columns)


def _has_local_limits(outcome: Outcome) -> bool:
    """With one ASET everywhere, the time to spare only mirrors the time at which each place is last occupied."""
    return "allowed" in outcome.maps.values and len(np.unique(outcome.maps.values["allowed"])) > 1


def _telling(outcome: Outcome, names: Sequence[str], storeys: plans.Storeys) -> list[PlanFigure]:
    """Those of some maps that the outcome has, and that are neither blank nor of one value all over these floors."""
    found, cells = [], np.isin(outcome.maps.level, storeys.levels)
    for name in (name for name in names if name in outcome.maps.values):
        plan = plans.map_plan(outcome, name, storeys)
        painted = _painted(plan)
        if len(painted) and len(np.unique(np.append(outcome.maps.values[name][cells], painted).round(3))) > 1:
            found.append(plan)
    return found


def _painted(plan: PlanFigure) -> np.ndarray:
    assert plan.overlay is not None
    on_stairs = () if plan.overlay.stair_values is None else plan.overlay.stair_values
    values = np.append(plan.overlay.values, on_stairs)
    return np.asarray(values[np.isfinite(values)])


def _densest(outcome: Outcome) -> dict[plans.Storeys, PlanFigure]:
    """The density maps of the most crowded kinds of floor, from the lowest up."""
    kinds = plans.distinct_floors(outcome.building)
    found = {storeys: plan for storeys in kinds for plan in _telling(outcome, ["density"], storeys)}
    chosen = sorted(found, key=lambda storeys: -_painted(found[storeys]).max())[:_MOST_CHIEF]
    return {storeys: plan for storeys, plan in found.items() if storeys in chosen}


def _is_new(plan: PlanFigure, drawn: set[Hashable]) -> bool:
    """Whether a map or a snapshot differs from those `drawn`, which it then joins."""
    shown = _painted(plan) if plan.people is None else plan.people.round(1)
    key = plan.floor.name, plan.title if plan.overlay else "", shown.tobytes()
    is_new = key not in drawn
    drawn.add(key)
    return is_new


def _columns(figures: Sequence[PlanFigure]) -> int:
    shape = min(plan_shape(each.floor) for each in figures)
    return 3 if shape > 0.9 else 2 if shape > 0.22 else 1


def _notes(outcome: Outcome, kinds: Sequence[plans.Storeys]) -> Iterator[str]:
    if any(len(each.levels) > 1 for each in kinds):
        yield tr("Floors that are alike are shown as one, with the worst of their values at each point.")
    if places_of(outcome.building).stairways:
        yield tr("A stair is painted with the floor that it leads down from.")
