"""The individual fire risk by MChS order 1140. Its formulas are known at second hand. Times are in seconds."""

import math
from dataclasses import dataclass, replace
from typing import Literal

from evacapp.findings import Place
from evacapp.study.schema.criteria import JAM_LIMIT
from evacapp.study.schema.mchs.fire_risk import USES, FireRiskTable
from evacapp.text.message import Message, tr

RISK_LIMIT = 1e-6
"""The highest individual fire risk, a year, that law 123-FZ allows."""
USABLE_SHARE = 0.8
"""The share of the blocking time within which people must have passed."""
BEST_PROBABILITY = 0.999
SPRINKLERS, OTHER_SYSTEMS = 0.9, 0.8
DOORS_OPEN = 0.3
"""The chance that the fire doors are open."""
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")

BlockingOrigin = Literal["stated", "fire", "data-end", "none"]


@dataclass(frozen=True)
class RiskFactors:
    """The `frequency` of fires a year, the share of the day of people's `presence`, and each system's coefficient."""

    frequency: float
    presence: float
    sprinklers: float
    fire_alarm: float
    warning_system: float
    smoke_control: float

    @property
    def protection(self) -> float:
        """The chance that the warning or the smoke control works, each of which needs the fire alarm."""
        return 1 - (1 - self.fire_alarm * self.warning_system) * (1 - self.fire_alarm * self.smoke_control)

    def risk(self, probability: float) -> float:
        """The individual risk, a year, at a probability of evacuation."""
        return self.frequency * (1 - self.sprinklers) * self.presence * (1 - probability) * (1 - self.protection)


@dataclass(frozen=True)
class ControlPointResult:
    """The start time, the time of `movement` after it, the `blocking` time and the probability of evacuation.

    The first two are `None` where nobody passes, and the last wherever a time is. A blocking time whose `origin` is
    "data-end" is the end of a fire's data, in which no limit is reached. `cause` is the hazard that blocks.
    """

    name: str
    place: Place
    start: float | None
    movement: float | None
    blocking: float | None
    origin: BlockingOrigin
    probability: float | None
    cause: str = ""


@dataclass(frozen=True)
class FireRisk:
    """One scenario's individual `risk`, a year, from the lowest `probability` of evacuation at its control `points`.

    Both are `None` if no point has one. `jam` is the life of the longest jam. The times are bounds on the criteria's
    percentile only with `runs_needed` runs. `groups` has the head count of each mobility group, and `doubts` are
    sentences on why the risk may be higher than this. `departures` say where the inputs are not the order's.
    If `risk` is weighted for fire doors, `doors_shut` has the name and the risk of the scenario with them shut.
    """

    factors: RiskFactors
    points: tuple[ControlPointResult, ...]
    jam: float
    probability: float | None
    risk: float | None
    runs_needed: int
    groups: dict[str, float]
    doubts: tuple[str, ...]
    departures: tuple[str, ...] = ()
    doors_shut: tuple[str, float] | None = None

    def weighted(self, doors_shut: tuple[str, float] | None) -> "FireRisk":
        """This risk, as that with the fire doors open, together with any that has them shut."""
        if doors_shut is None or self.risk is None:
            return self
        return replace(self, risk=DOORS_OPEN * self.risk + (1 - DOORS_OPEN) * doors_shut[1], doors_shut=doors_shut)

    def weighting(self) -> str:
        """How the risk is weighted for fire doors, as a sentence. Empty if it is not."""
        if self.doors_shut is None or self.probability is None:
            return ""
        return tr(
            "The risk is weighted for fire doors (second-hand): {open:g} of {own} with them open, and {shut:g} of "
            "{other} with them shut, in “{scenario}”.",
            open=DOORS_OPEN,
            own=power_of_ten(self.factors.risk(self.probability)),
            shut=1 - DOORS_OPEN,
            other=power_of_ten(self.doors_shut[1]),
            scenario=self.doors_shut[0],
        )

    def caveats(self) -> list[str]:
        """What stands beside the verdict while the risk is within its limit."""
        if self.risk is None or self.risk > RISK_LIMIT:
            return []
        late = tr(
            "Not everybody passes every control point in time. The probability of evacuation, {probability:.3f}, then "
            "rests on a formula on which the sources disagree.",
            probability=self.probability,
        )
        is_late = 0 < (self.probability or 0) < BEST_PROBABILITY
        return [*filter(None, [self.weighting()]), *[late] * is_late, *self.departures]


def risk_factors(table: FireRiskTable) -> RiskFactors:
    """The factors that a study states. A system that does not comply counts for nothing."""
    others = (OTHER_SYSTEMS * each for each in (table.fire_alarm, table.warning_system, table.smoke_control))
    frequency = table.frequency or USES[table.use].frequency
    return RiskFactors(frequency, table.hours / 24, SPRINKLERS * table.sprinklers, *others)


def evacuation_probability(*, start: float, movement: float, allowed: float, jam: float) -> float:
    """The order's three branches. `allowed` is the usable share of the blocking time."""
    if jam > JAM_LIMIT or movement >= allowed:
        return 0.0
    return BEST_PROBABILITY if start + movement <= allowed else BEST_PROBABILITY * (allowed - movement) / start


def power_of_ten(value: float) -> Message:
    """A small number to three digits, as in 1.32·10⁻⁷."""
    exponent = math.floor(math.log10(float(f"{value:.2e}"))) if value > 0 else 0
    return tr("{digits:.2f}·10{power}", digits=value * 10.0**-exponent, power=str(exponent).translate(_RAISED))
