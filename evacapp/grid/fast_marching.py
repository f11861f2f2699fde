"""Anisotropic fast marching over the grid's links."""

import math

import numpy as np

from evacapp.runtime.kernel import inlined, tight_kernel

_FAR, _KNOWN = -1, -2


@tight_kernel
def march(onward: np.ndarray, inward: np.ndarray, cost: np.ndarray, potential: np.ndarray, work: np.ndarray) -> None:
    """Solve ((φ − φx) / Cx)² + ((φ − φy) / Cy)² = 1, from the cells whose `potential` is finite.

    For each cell and direction, `onward` is the neighbour that may be stepped to and `inward` the one that may step
    here, or −1; `cost` is that of the step. `work` is room for two whole numbers a cell.
    """
    march_past(onward, inward, cost, potential, work, work[0, :0], np.inf)


@inlined
def march_past(
    onward: np.ndarray,
    inward: np.ndarray,
    cost: np.ndarray,
    potential: np.ndarray,
    work: np.ndarray,
    wanted: np.ndarray,
    margin: float,
) -> float:
    """March until the front is `margin` beyond every `wanted` cell. Potentials up to the one returned are final.

    Indices are unsigned where it counts, since each use of a signed one is checked for counting from the end.
    """
    heap, place, size, reached, limit = work[0].view(np.uint32), work[1], 0, 0, margin
    for cell in range(len(potential)):
        place[cell] = _KNOWN if potential[cell] < np.inf else _FAR
    settled = 0
    while settled < len(potential) or size:
        if settled < len(potential):  # The goals first, and then always the lowest of the front.
            cell, settled = settled, settled + 1
            if place[cell] != _KNOWN:
                continue
        else:
            while reached < len(wanted) and place[wanted[reached]] == _KNOWN:
                reached, limit = reached + 1, max(limit, potential[wanted[reached]] + margin)
            if reached == len(wanted) and potential[heap[0]] > limit:
                return limit
            cell, size = heap[0], size - 1
            _sink(heap, place, potential, heap[size], size)
            place[cell] = _KNOWN
        for k in range(4):
            other = inward[cell, k]
            if other >= 0 and place[other] != _KNOWN:
                value = _solved(onward, cost, potential, place, np.uint64(other))
                if value < potential[other]:
                    potential[other], at = value, place[other]
                    if at == _FAR:
                        at, size = size, size + 1
                    _rise(heap, place, potential, other, at)
    return np.inf


@inlined
def _upwind(
    onward: np.ndarray, cost: np.ndarray, potential: np.ndarray, place: np.ndarray, cell: np.uint64, axis: int
) -> tuple[float, float]:
    """Of the two known neighbours on an axis, the potential and cost of the one whose sum of them is lower."""
    value, step = np.inf, 1.0
    for k in (axis, axis + 1):
        other = onward[cell, k]
        there, price = potential[np.uint64(max(other, 0))], cost[cell, k]
        is_better = (other >= 0) & (place[np.uint64(max(other, 0))] == _KNOWN) & (there + price < value + step)
        value, step = there if is_better else value, price if is_better else step
    return value, step


@inlined
def _solved(onward: np.ndarray, cost: np.ndarray, potential: np.ndarray, place: np.ndarray, cell: np.uint64) -> float:
    x, cx = _upwind(onward, cost, potential, place, cell, 0)
    y, cy = _upwind(onward, cost, potential, place, cell, 2)
    both = cx * cx + cy * cy
    root = (x * cy * cy + y * cx * cx + cx * cy * math.sqrt(both - (x - y) ** 2)) / both
    alone = min(x + cx, y + cy)
    return root if (cy > x - y) & (cx > y - x) else alone  # Working out both is quicker than a branch.


@inlined
def _rise(heap: np.ndarray, place: np.ndarray, potential: np.ndarray, cell: int, at: int) -> None:
    value = potential[cell]
    while at > 0:
        parent = heap[(at - 1) >> 1]
        if potential[parent] <= value:
            break
        heap[at], place[parent], at = parent, at, (at - 1) >> 1
    heap[at], place[cell] = cell, at


@inlined
def _sink(heap: np.ndarray, place: np.ndarray, potential: np.ndarray, cell: int, size: int) -> None:
    at, value = 0, potential[cell]
    while 2 * at + 1 < size:
        child = 2 * at + 1  # The heap's entry just past its end is `cell` itself, which cannot win.
        child += potential[heap[np.uint64(child + 1)]] < potential[heap[np.uint64(child)]]
        lower = heap[np.uint64(child)]
        if potential[lower] >= value:
            break
        heap[np.uint64(at)], place[lower], at = lower, at, child
    heap[at], place[cell] = cell, at
