"""Escalators and stairs that stand side by side. People at such a bank take whichever has the shorter queue."""

from dataclasses import replace

import numpy as np
import shapely
from scipy.sparse.csgraph import connected_components

from evacapp.grid.layout import Layout
from evacapp.scenario.routing.routes import Goal

BESIDE = 6.0
"""Landings that are this near (m) each other are in one bank."""


def banks(layout: Layout) -> list[list[str]]:
    """The names of the stairs in each bank: an escalator or walkway, and those whose landings are near its own."""
    landings = [layout.flow_limits[n] for n in layout.of_kind("landing")]
    if not any(each.belt for each in landings):
        return []
    names = list(dict.fromkeys(each.owner for each in landings))
    beside = np.zeros((len(names), len(names)), bool)
    for belt in (each for each in landings if each.belt):
        for other in (each for each in landings if each.level == belt.level):
            if shapely.dwithin(belt.line, other.line, BESIDE) and _side_by_side(layout, belt.owner, other.owner):
                beside[names.index(belt.owner), names.index(other.owner)] = True
    count, labels = connected_components(beside, directed=False)
    found = [[name for name, own in zip(names, labels, strict=True) if own == label] for label in range(count)]
    return [bank for bank in found if len(bank) > 1]


def _side_by_side(layout: Layout, belt: str, other: str) -> bool:
    """Whether a stair serves both floors of a belt, and so does not merely lead on from it."""
    served = [{each.level for each in layout.flow_limits if each.owner == name and each.twin} for name in (belt, other)]
    return served[0] <= served[1]


def bank_capacities(layout: Layout, capacities: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Capacities in which all the flow limits of a stair in a bank have the least of them; and which those are."""
    least, in_bank = capacities.copy(), np.zeros(len(capacities), bool)
    for name in (name for bank in banks(layout) for name in bank):
        own = np.array([each.owner == name for each in layout.flow_limits]) & np.isfinite(capacities)
        least[own], in_bank[own] = capacities[own].min(), True
    return least, in_bank


def bank_options(layout: Layout, goal: Goal) -> list[Goal]:
    """Goals like `goal`, of which the first takes the first stair of every bank, the second the second, and so on."""
    found, options = banks(layout), []
    for turn in range(max(map(len, found), default=0)):
        others = {name for bank in found for name in bank if name != bank[turn % len(bank)]}
        avoided = {n for n in layout.of_kind("landing") if layout.flow_limits[n].owner in others}
        options.append(replace(goal, avoided=goal.avoided | avoided))
    return options
