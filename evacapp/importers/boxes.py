"""An index of bounding boxes that needs no geometry objects, of which a furnished plan would need half a million."""

import numpy as np

from evacapp.importers.drawing import Array

_BLOCK = 64


class BoxIndex:
    """Boxes in blocks of neighbours. `low` and `high` are their corners, of the shape (n, 2)."""

    def __init__(self, low: Array, high: Array) -> None:
        count, blocks = len(low), -(-len(low) // _BLOCK)
        order = np.argsort(low[:, 0])
        strip = _BLOCK * (1 + int(blocks**0.5))
        for start in range(0, count, strip):
            own = order[start : start + strip]
            own[:] = own[np.argsort(low[own, 1])]
        # With its far sides negated, a box meets another if all four of its numbers are small enough.
        sides = np.full((4, blocks * _BLOCK), np.inf)
        sides[:2, :count], sides[2:, :count] = low.take(order, axis=0).T, -high.take(order, axis=0).T
        self._sides = sides.reshape(4, blocks, _BLOCK)
        self._numbers = np.resize(order, (blocks, _BLOCK))
        self._blocks = self._sides.min(axis=2)

    def meeting(self, left: float, bottom: float, right: float, top: float) -> Array:
        """The numbers of the boxes that overlap or touch a box, in order."""
        limits = np.array([[right], [top], [-left], [-bottom]])
        blocks = (self._blocks <= limits).all(axis=0).nonzero()[0]
        met = (self._sides.take(blocks, axis=1) <= limits[:, None]).all(axis=0)
        return np.sort(self._numbers.take(blocks, axis=0)[met])
