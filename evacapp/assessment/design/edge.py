"""Finding where the criterion comes to be met, with few full ensembles. Only full ensembles decide the answer."""

import bisect
from collections.abc import Callable, Sequence
from typing import NamedTuple

_NEAR = 1.15
"""A forecast is read off the line between two others if their values are within this ratio."""


class Reading(NamedTuple):
    """Whether the criterion is met at a value, and the margin (s) if that alone decides it."""

    is_met: bool
    margin: float | None = None


def first_met(
    values: Sequence[float], start: int, forecast: Callable[[float], Reading], confirm: Callable[[float], Reading]
) -> int:
    """The number of a value that `confirm` finds met, while it finds the one before not so; else how many there are.

    The cheap `forecast` only chooses where to look, outwards from `start`. Its error at the first value that is
    confirmed is taken off the others.
    """
    count, forecasts = len(values), _Forecasts(values, forecast)
    guess = min(first_true(lambda n: forecasts.at(n).is_met, count, start, stride=8), count - 1)
    first, expected, better = confirm(values[guess]), forecasts.at(guess).margin, guess

    def beyond_guess(holds: Callable[[int], bool]) -> Callable[[int], bool]:
        return lambda n: first.is_met if n == guess or (n > guess) == first.is_met else holds(n)

    if first.margin is not None and expected is not None:
        error = expected - first.margin
        better = first_true(beyond_guess(lambda n: forecasts.exceeds(n, error)), count, guess, stride=1)
    return first_true(beyond_guess(lambda n: confirm(values[n]).is_met), count, min(better, count - 1), stride=1)


def first_true(holds: Callable[[int], bool], count: int, start: int, *, stride: int) -> int:
    """A number below `count` that holds while the one before it does not, found outwards from `start`; else `count`."""
    low, high, at = -1, count, start
    while high - low > 1:
        low, high = (low, at) if holds(at) else (at, high)
        at = max(high - stride, 0) if low < 0 else min(low + stride, count - 1) if high == count else (low + high) // 2
        stride *= 2
    return high


class _Forecasts:
    """The forecasts by the number of their value. One is made only where none can be read off its neighbours."""

    def __init__(self, values: Sequence[float], forecast: Callable[[float], Reading]) -> None:
        self._values, self._forecast, self._made = values, forecast, dict[int, Reading]()

    def at(self, number: int) -> Reading:
        if number not in self._made:
            if (margin := self._between(number)) is not None:
                return Reading(margin >= 0, margin)
            self._made[number] = self._forecast(self._values[number])
        return self._made[number]

    def exceeds(self, number: int, margin: float) -> bool:
        reading = self.at(number)
        return reading.is_met if reading.margin is None else reading.margin >= margin

    def _between(self, number: int) -> float | None:
        known = sorted(self._made)
        if not 0 < (after := bisect.bisect(known, number)) < len(known):
            return None
        (x0, y0), (x1, y1) = ((self._values[n], self._made[n].margin) for n in known[after - 1 : after + 1])
        if y0 is None or y1 is None or max(x0, x1) > _NEAR * min(x0, x1):
            return None
        return y0 + (y1 - y0) * (self._values[number] - x0) / (x1 - x0)
