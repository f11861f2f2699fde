"""The pairs of people who are near each other and in view.

No processor can predict who is near whom, so each test is a loop of its own with no branch: every entry is written, and
the count moves on only past those that stay.
"""

import numpy as np

from evacapp.models.continuous.core.sight_lines import first_hides, suspects
from evacapp.models.continuous.core.state import WALKING, ContinuousState, Terrain
from evacapp.runtime.kernel import inlined

BATCH = 512
"""About this many pairs are listed at a time, so that they stay in the cache."""


@inlined
def sort_into_bins(state: ContinuousState, lowest: int, highest: int) -> None:
    """A counting sort, over the bins that anybody will look into."""
    people, total = state.inside[: state.progress[0].listed], 0
    edges = state.first_in_bin[lowest : highest + 1]
    for number in range(len(edges)):
        edges[number] = 0
    for person in people:
        state.first_in_bin[state.people[person].bin] += 1
    for number in range(len(edges)):
        total += edges[number]
        edges[number] = total
    for person in people:
        walker = state.people[person]
        walker.binned_at = state.first_in_bin[walker.bin] = state.first_in_bin[walker.bin] - 1
        entry = state.binned[walker.binned_at]
        entry.x, entry.y, entry.person, entry.walks = walker.x, walker.y, person, walker.state == WALKING
        entry.clear, entry.level = walker.clear, walker.level


@inlined
def list_pairs(terrain: Terrain, state: ContinuousState, place: int) -> tuple[int, int]:
    """Fill `state.pairs` for some people, from a place in `state.inside`. Give the next place, and the pairs' number.

    Each pair is found from one side only: those later in the same bin and those in the next lie side by side in
    `state.binned`, as do three bins of the next column.
    """
    first, count = state.first_in_bin, 0
    while place < state.progress[0].listed and count <= BATCH:
        walker, place = state.people[state.inside[place]], place + 1
        own, across = walker.binned_at, walker.bin + terrain.levels[walker.level].bin_rows
        count = _add_near(terrain, state, own, own + 1, first[walker.bin + 2], count)
        count = _add_near(terrain, state, own, first[across - 1], first[across + 2], count)
    _settle(terrain, state, _list_doubts(terrain, state, count))
    return place, _keep_visible(state, count)


@inlined
def _add_near(terrain: Terrain, state: ContinuousState, own: int, start: int, stop: int, count: int) -> int:
    """From a stretch of `state.binned`. Until the last loop, a pair holds two places in that."""
    x, y, walks = state.binned[own].x, state.binned[own].y, state.binned[own].walks
    for place in range(np.uint64(start), np.uint64(stop)):
        other, pair = state.binned[place], state.pairs[np.uint64(count)]
        pair.one, pair.other = own, place
        count += ((other.x - x) ** 2 + (other.y - y) ** 2 < terrain.cutoff**2) & (walks | other.walks)
    return count


@inlined
def _list_doubts(terrain: Terrain, state: ContinuousState, count: int) -> int:
    """List and count the pairs that a wall may part."""
    doubts = 0
    for number in range(count):
        pair, doubt = state.pairs[number], state.doubts[np.uint64(doubts)]
        one, other = state.binned[pair.one], state.binned[pair.other]
        x0, y0, x1, y1 = one.x, one.y, other.x, other.y
        apart = (x1 - x0) ** 2 + (y1 - y0) ** 2 > (one.clear + other.clear) ** 2
        first, last, bits = suspects(terrain, one.level, (x0 + x1) / 2, (y0 + y1) / 2, (x0, y0, x1, y1))
        doubt.pair, doubt.first, doubt.last, doubt.bits, pair.hidden = number, first, last, bits, False
        doubts += apart & (bits != 0)
    return doubts


@inlined
def _settle(terrain: Terrain, state: ContinuousState, doubts: int) -> None:
    """Try one suspect of each doubt in turn, until none is left."""
    while doubts:
        kept = 0
        for number in range(doubts):
            doubt, later = state.doubts[number], state.doubts[np.uint64(kept)]
            at, first, last, bits = doubt.pair, doubt.first, doubt.last, np.int64(doubt.bits)
            one, other = state.binned[state.pairs[at].one], state.binned[state.pairs[at].other]
            hidden = state.pairs[at].hidden = first_hides(terrain, first, last, bits, (one.x, one.y, other.x, other.y))
            bits &= bits - 1
            later.pair, later.first, later.last, later.bits = at, first, last, bits
            kept += (bits != 0) & (not hidden)
        doubts = kept


@inlined
def _keep_visible(state: ContinuousState, count: int) -> int:
    """Close up the pairs that are not hidden, as two people each, and count them."""
    kept = 0
    for number in range(count):
        pair, later = state.pairs[number], state.pairs[np.uint64(kept)]
        later.one, later.other = state.binned[pair.one].person, state.binned[pair.other].person
        kept += not pair.hidden
    return kept
