"""A quantity that varies from person to person."""

import math
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import AfterValidator, model_validator
from scipy.special import ndtr, ndtri

from evacapp.study.schema.fields import Number, Positive, StudyTable
from evacapp.study.schema.presets import DELAYS
from evacapp.text.message import always_si, figure, in_english, joined, tr, tr_noop, translated
from evacapp.text.wording import suggestion

SLOWEST, FASTEST = 0.05, 5.0
LATEST = 86400.0

_FORMS: dict[str, list[set[str]]] = {
    "constant": [{"value"}],
    "uniform": [set()],
    "normal": [{"mean", "sd"}],
    "lognormal": [{"mu", "sigma"}, {"mean", "sd"}, {"p1", "p99"}],
    "tabulated": [{"points"}],
}
_NEEDS = {
    "constant": tr_noop("a constant distribution takes value"),
    "uniform": tr_noop("a uniform distribution takes min and max, and nothing else"),
    "normal": tr_noop("a normal distribution takes mean and sd"),
    "lognormal": tr_noop("a lognormal distribution takes mu and sigma, or mean and sd, or p1 and p99"),
    "tabulated": tr_noop("a tabulated distribution takes points"),
}
_Z99 = 2.3263478740408408


class Distribution(StudyTable):
    """A distribution of speeds, times or counts, written as a plain number or as a table.

    `min` and `max` truncate it: the tails are redrawn, not piled up. A log-normal is given by `mu` and `sigma` of its
    logarithm, by its own `mean` and `sd`, or by its 1st and 99th percentiles `p1` and `p99`; all of these describe it
    before truncation, and before `offset` is added. A tabulated one runs straight between `points`, each a value and
    the share below it. A `preset` fills in the keys not stated.
    """

    distribution: Literal["constant", "uniform", "normal", "lognormal", "tabulated"]
    preset: str | None = None
    value: Number | None = None
    mean: Number | None = None
    sd: Positive | None = None
    mu: Number | None = None
    sigma: Positive | None = None
    p1: Positive | None = None
    p99: Positive | None = None
    offset: Number | None = None
    points: tuple[tuple[Number, Number], ...] | None = None
    min: Number | None = None
    max: Number | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_number(cls, given: Any) -> Any:
        if isinstance(given, str) and given[:1].isalpha():
            given = {"preset": given}
        if isinstance(given, dict) and isinstance(given.get("preset"), str):
            if given["preset"] not in DELAYS:
                raise ValueError(tr("names no preset. {hint}", hint=suggestion(given["preset"], DELAYS)))
            return DELAYS[given["preset"]][0] | given
        if isinstance(given, dict):
            return given | {"distribution": "lognormal"} if given.get("distribution") == "log-normal" else given
        if isinstance(given, bool) or not isinstance(given, int | float) or not math.isfinite(given):
            raise ValueError(tr('must be a number, or a table such as { distribution = "uniform", min = 1, max = 2 }'))
        return {"distribution": "constant", "value": given}

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        given = set(self.model_dump(exclude_none=True)) - {"distribution", "preset", "min", "max"}
        given -= {"offset"} if self.distribution == "lognormal" else set()
        if self.distribution == "uniform" and (given or self.min is None or self.max is None):
            raise ValueError(tr(_NEEDS["uniform"]))
        if given not in _FORMS[self.distribution]:
            raise ValueError(tr(_NEEDS[self.distribution]))
        if self.distribution == "constant" and (self.min, self.max) != (None, None):
            raise ValueError(tr("a constant takes no min or max"))
        if self.points is not None:
            values, shares = np.reshape(self.points, (-1, 2)).T
            if len(shares) < 2 or (shares[0], shares[-1]) != (0, 1) or min(*np.diff(values), *np.diff(shares)) < 0:
                raise ValueError(tr("points must be [value, share] pairs that rise, with shares from 0 to 1"))
            if (self.min, self.max) != (None, None):
                raise ValueError(
                    tr("a tabulated distribution ends at its first and last points, and takes no min or max")
                )
        if self.min is not None and self.max is not None and self.min > self.max:
            raise ValueError(tr("min is greater than max"))
        if self.p1 is not None and self.p99 is not None and self.p1 >= self.p99:
            raise ValueError(tr("p1 must be less than p99"))
        if self.distribution == "lognormal" and self.mean is not None and self.mean <= 0:
            raise ValueError(tr("the mean of a log-normal distribution must be positive"))
        if self.distribution in ("normal", "lognormal") and np.diff(self._kept_shares())[0] < 0.01:
            raise ValueError(tr("min and max cut off over 99 % of the distribution; check them and the units"))
        return self

    def quantile(self, shares: np.ndarray) -> np.ndarray:
        """The values below which the given shares of people lie."""
        if self.value is not None:
            return np.full(len(shares), self.value)
        if self.points is not None:
            return np.asarray(np.interp(shares, *np.transpose(self.points)[::-1]))
        low, high = self.limits
        if self.distribution == "uniform":
            return low + (high - low) * shares
        (centre, spread), (first, last) = self._normal_parameters(), self._kept_shares()
        values = centre + spread * ndtri(first + (last - first) * shares)
        if self.distribution == "lognormal":
            values = np.exp(np.minimum(values, 700)) + (self.offset or 0.0)
        return np.asarray(np.clip(values, low, high))

    def at(self, share: float) -> float:
        """The value below which one share (0 to 1) of people lie."""
        return float(self.quantile(np.array([share]))[0])

    @property
    def truncated(self) -> tuple[float, float]:
        """The shares of a normal or log-normal distribution that `min` and `max` cut off."""
        below, up_to = self._kept_shares() if self.distribution in ("normal", "lognormal") else (0.0, 1.0)
        return below, 1 - up_to

    @property
    def source(self) -> str:
        """Where its preset comes from, or nothing if it has none."""
        if self.preset is None:
            return ""
        keys, source = DELAYS[self.preset]
        return (
            translated(source)
            if all(getattr(self, key) == value for key, value in keys.items())
            else tr("changed from {source}", source=source)
        )

    @property
    def limits(self) -> tuple[float, float]:
        """The least and the greatest value that can be drawn."""
        if self.value is not None:
            return self.value, self.value
        if self.points is not None:
            return self.points[0][0], self.points[-1][0]
        natural = (self.offset or 0.0) if self.distribution == "lognormal" else -math.inf
        return natural if self.min is None else max(self.min, natural), math.inf if self.max is None else self.max

    def _normal_parameters(self) -> tuple[float, float]:
        """The mean and deviation of the normal variable behind the distribution."""
        if self.mu is not None and self.sigma is not None:
            return self.mu, self.sigma
        if self.p1 is not None and self.p99 is not None:
            return math.log(self.p1 * self.p99) / 2, math.log(self.p99 / self.p1) / (2 * _Z99)
        assert self.mean is not None
        assert self.sd is not None
        if self.distribution == "normal":
            return self.mean, self.sd
        variance = 2 * math.log(math.hypot(1, self.sd / self.mean))
        return math.log(self.mean) - variance / 2, math.sqrt(variance)

    def _kept_shares(self) -> tuple[float, float]:
        centre, spread = self._normal_parameters()
        low, high = self.limits
        if self.distribution == "lognormal":
            low, high = (
                math.log(limit) if limit > 0 else -math.inf for limit in np.subtract((low, high), self.offset or 0)
            )
        return float(ndtr((low - centre) / spread)), float(ndtr((high - centre) / spread))

    def describe(self, unit: str) -> str:
        """The distribution in words, with its truncation. `unit` is that of its values, such as "s" or "m/s"."""
        if self.value is not None:
            return _quantity(self.value, unit)
        low, high = self.limits
        if self.distribution == "uniform":
            return tr("uniform, {low}–{high}", low=_quantity(low, unit, hidden=True), high=_quantity(high, unit))
        if self.points is not None:
            points = [
                tr("{share:g} % by {value}", share=100 * share, value=_quantity(value, unit))
                for value, share in self.points
            ]
            return tr("tabulated: {points}", points=points)
        parts = [tr("normal") if self.distribution == "normal" else tr("log-normal")]
        if self.mean is not None and self.sd is not None:
            parts.append(tr("mean {mean}, sd {sd}", mean=_quantity(self.mean, unit), sd=_quantity(self.sd, unit)))
        elif self.p1 is not None and self.p99 is not None:
            parts.append(
                tr("1st percentile {p1}, 99th {p99}", p1=_quantity(self.p1, unit), p99=_quantity(self.p99, unit))
            )
        else:
            parts.append(tr("μ {mu:g}, σ {sigma:g}", mu=self.mu, sigma=self.sigma))
        if self.offset:
            parts.append(tr("plus {offset}", offset=_quantity(self.offset, unit)))
        if high < LATEST:
            parts.append(
                tr("truncated to {low}–{high}", low=_quantity(low, unit, hidden=True), high=_quantity(high, unit))
            )
        else:
            parts.append(tr("from {low}, no upper limit", low=_quantity(low, unit)))
        return joined(parts, ", ") if self.mu is None else always_si(joined(parts, ", "))  # μ is of SI values.


def _quantity(value: float, unit: str, *, hidden: bool = False) -> str:
    return figure(value, f"g ({in_english(unit)})" if hidden else f"g {in_english(unit)}".strip())


def within(distribution: Distribution, low: float, high: float, unit: str) -> Distribution:
    """Refuse values outside a range, and truncate the open tails of a normal or log-normal distribution to it."""
    if distribution.preset and unit != "s":
        raise ValueError(tr("takes no preset: those are pre-movement times. For speeds, name a profile"))
    stated = [value for value in (distribution.value, distribution.min, distribution.max) if value is not None]
    stated += [value for value, _ in distribution.points or ()]
    middle = distribution.at(0.5)
    if not all(low <= value <= high for value in (*stated, middle)):
        raise ValueError(tr("must lie between {low:g} and {high}", low=low, high=_quantity(high, unit)))
    if distribution.value is not None or distribution.points:
        return distribution
    least, most = distribution.limits
    return distribution.model_copy(update={"min": max(least, low), "max": min(most, high)})


Speed = Annotated[Distribution, AfterValidator(lambda value: within(value, SLOWEST, FASTEST, "m/s"))]
Delay = Annotated[Distribution, AfterValidator(lambda value: within(value, 0.0, LATEST, "s"))]


def constant(value: float) -> Distribution:
    """The distribution that always gives one value."""
    return Distribution(distribution="constant", value=value)
