"""Drawing the parties of a run: who belongs together, where they are, and what they have in common."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from evacapp.grid.subcells import CELL
from evacapp.runtime.kernel import kernel
from evacapp.runtime.random_streams import stream_key, uniforms
from evacapp.scenario.population.crowd import Crowd

if TYPE_CHECKING:
    from evacapp.scenario.population.sampling import Cohort, Who

FARTHEST_MEMBER = 15.0
"""A party is made smaller where there is no place for a member within this walk (m) of its first."""
_FULL = 0.5
"""Where a greater share of the places is taken, people stay in them and are joined to their neighbours."""


@dataclass(frozen=True, eq=False)
class PartyPlan:
    """How a cohort falls into parties. `shares` gives each size its share of the people.

    People who are `listed` one by one make parties in that order. `links` are each cell's neighbours on its level.
    """

    shares: dict[int, float]
    listed: bool
    links: np.ndarray

    def pace(self, speeds: np.ndarray, count: int) -> float:
        """The mean, over `count` people, of the slowest speed in each one's party. `speeds` is a fair sample."""
        faster = np.linspace(1, 0, len(speeds) + 1)
        chances = sum(share * -np.diff(faster ** min(size, count)) for size, share in self.shares.items())
        return float(np.sum(chances * np.sort(speeds)))

    def gather(self, cohort: "Cohort", crowd: Crowd, members: slice, who: "Who", taken: np.ndarray) -> None:
        """Number the parties of people who have been placed, and bring each together."""
        cell, party = crowd.cell[members], crowd.party[members]
        sizes = self._sizes(len(cell), stream_key(*who, "party"))
        if self.listed:
            party[:] = np.repeat(np.cumsum(sizes) - sizes, sizes)[: len(party)] + members.start
            return
        free, is_full = np.zeros(len(taken), bool), len(cell) > _FULL * len(cohort.cells)
        free[cell] = True
        if not is_full:
            free[cohort.cells] |= ~taken[cohort.cells]
        firsts = cohort.cells if is_full else np.concatenate([cell, cohort.cells])
        taken[cell] = False
        _gather(cell, party, sizes, firsts.astype(np.int64), free, self.links)
        taken[cell] = True
        party += members.start

    def _sizes(self, count: int, key: int) -> np.ndarray:
        """The sizes of enough parties for some people, in random order. Those who are left over make the last."""
        sizes, numbers = np.array(list(self.shares)), uniforms(key, count + 2)
        parties = count * np.array(list(self.shares.values())) / sizes
        dealt = np.repeat(sizes, np.diff(np.floor(np.cumsum([0, *parties]) + numbers[0])).astype(int))
        last = sizes[min(np.searchsorted(np.cumsum(parties), numbers[-1] * parties.sum()), len(sizes) - 1)]
        spare = np.full(max(count - dealt.sum(), 0) // last + 1, last)
        return np.concatenate([dealt[np.argsort(numbers[1 : len(dealt) + 1])], spare]).astype(np.int64)

    def bind(
        self,
        cohort: "Cohort",
        crowd: Crowd,
        members: slice,
        who: "Who",
        kind: np.ndarray,
        rows: dict[tuple[int, ...], int],
    ) -> None:
        """Give each party one route, its latest start and its slowest speeds. `rows` are `Population.option_rows`."""
        party = crowd.party[members]
        keys = sorted(cohort.access, key=lambda key: (key[0], -key[1]))
        need = np.array([keys.index(profile.access) for profile, _ in cohort.kinds])[kind]
        _part_from_unlike(cohort, keys, party, need, crowd.cell[members])
        _, each, sizes = np.unique(
            np.where(party < 0, -1 - np.arange(len(party)), party), return_inverse=True, return_counts=True
        )
        party[sizes[each] < 2] = -1
        way = _dealt_whole(cohort.ways, sizes, stream_key(*who, "party-way"))[each]
        need = _least(need, each).astype(int)
        row = np.array([rows.get(cohort.access[key].options, -1) for key in keys])
        crowd.chooses[members] = np.where(way < len(cohort.ways) - 1, -1, row[need])
        crowd.width[members] = np.array([width for _, width in keys])[need]
        crowd.goal[members] = np.array([cohort.access[key].goals for key in keys])[need, way]
        speed, steps = crowd.speed[members], crowd.steps[members]
        slowest = _least(speed, each)
        for column in range(steps.shape[1]):
            steps[:, column] = _least(speed * steps[:, column], each) / slowest
        speed[:], crowd.start[members] = slowest, -_least(-crowd.start[members], each)


def _least(values: np.ndarray, each: np.ndarray) -> np.ndarray:
    """For each person, the least of the values in their party. `each` numbers the parties from 0."""
    least = np.full(len(values), np.inf)
    np.minimum.at(least, each, values)
    return np.asarray(least[each])


def _part_from_unlike(
    cohort: "Cohort", keys: list[tuple[bool, float]], party: np.ndarray, need: np.ndarray, cell: np.ndarray
) -> None:
    """Whoever could not take the route of their party's least able member goes alone. Such `keys` come first."""
    needed = _least(need, np.unique(party, return_inverse=True)[1]).astype(int)
    widths = np.array([width for _, width in keys])
    party[widths[need] > widths[needed]] = -1
    for number, key in enumerate(keys):
        if (cells := cohort.access[key].cells) is not None:
            party[(needed == number) & ~np.isin(cell, cells)] = -1


def _dealt_whole(shares: tuple[float, ...], sizes: np.ndarray, key: int) -> np.ndarray:
    """An entry for each party, so that the people are in the given shares as nearly as may be, and so on average."""
    numbers = uniforms(key, len(sizes) + 1)
    order, place = np.argsort(numbers[1:]), np.empty(len(sizes))
    place[order] = (np.cumsum(sizes[order]) - numbers[0] * sizes[order]) / max(sizes.sum(), 1)
    return np.minimum(np.searchsorted(np.cumsum(shares), place), len(shares) - 1)


@kernel
def _gather(
    cell: np.ndarray, party: np.ndarray, sizes: np.ndarray, firsts: np.ndarray, free: np.ndarray, links: np.ndarray
) -> None:
    """Put each party into the `free` cells that are the shortest walk from the next free one of `firsts`."""
    queue, steps, seen = np.empty(len(free), np.int64), np.empty(len(free), np.int64), np.full(len(free), -1)
    placed = number = 0
    for start in firsts:
        if not free[start] or placed == len(cell):
            continue
        first, last = placed, min(placed + sizes[number % len(sizes)], len(cell))
        queue[0], steps[0], seen[start], head, tail = start, 0, number, 0, 1
        while head < tail and placed < last and steps[head] * CELL <= FARTHEST_MEMBER:
            here = queue[head]
            if free[here]:
                cell[placed], party[placed], free[here] = here, first, False
                placed += 1
            for beside in links[here]:
                if beside >= 0 and seen[beside] != number:
                    queue[tail], steps[tail], seen[beside] = beside, steps[head] + 1, number
                    tail += 1
            head += 1
        number += 1
