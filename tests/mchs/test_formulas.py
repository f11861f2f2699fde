"""The formulas of MChS order 1140, against hand calculations."""

import numpy as np
import pytest

from evacapp.fire.mchs_limits import gas_blocking
from evacapp.fire.tenability import Readings, TimeSeries
from evacapp.handcalc.fire_risk import evacuation_probability, power_of_ten, risk_factors
from evacapp.study.schema.mchs.fire_risk import FireRiskTable
from evacapp.study.schema.mchs.mobility import MOBILITY_GROUPS

ALL_SYSTEMS = dict.fromkeys(("sprinklers", "fire_alarm", "warning_system", "smoke_control"), True)


def test_adults_on_the_level():
    group = MOBILITY_GROUPS["M0-3"]
    law = group.laws["level"]
    assert law.speed(2) == pytest.approx(59.7, abs=0.05)
    assert law.speed(0) == law.speed(0.51) == 100
    assert 60 * law.capacity * group.area == pytest.approx(16.4, abs=0.05)


@pytest.mark.parametrize("name", MOBILITY_GROUPS)
def test_a_capacity_is_the_maximum_of_its_law(name):
    densities = np.geomspace(0.05, 100, 5000)
    for law in MOBILITY_GROUPS[name].laws.values():
        assert law.capacity == pytest.approx((law.speed(densities) * densities).max() / 60, rel=1e-4)


@pytest.mark.parametrize(("start", "probability", "risk"), [(60, 0.999, "1.32·10⁻⁷"), (120, 0.749, "3.30·10⁻⁵")])
def test_the_shop(start, probability, risk):
    factors = risk_factors(FireRiskTable(use="shop", hours=12, **ALL_SYSTEMS))
    found = evacuation_probability(start=start, movement=150, allowed=0.8 * 300, jam=0)
    assert factors.protection == pytest.approx(0.8704)
    assert found == pytest.approx(probability, abs=5e-4)
    assert power_of_ten(factors.risk(found)) == risk


@pytest.mark.parametrize(
    ("start", "movement", "jam", "expected"),
    [
        (100, 140, 0, 0.999),
        (100, 141, 0, 0.999 * 0.99),
        (100, 239, 0, 0.999 * 0.01),
        (100, 240, 0, 0),
        (0, 239, 0, 0.999),
        (0, 241, 0, 0),
        (100, 140, 360, 0.999),
        (100, 140, 361, 0),
        (100, 190, 361, 0),
    ],
)
def test_both_sides_of_each_branch(start, movement, jam, expected):
    assert evacuation_probability(start=start, movement=movement, allowed=240, jam=jam) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("lacking", "expected"),
    [("sprinklers", 0.1296), ("fire_alarm", 0.1), ("warning_system", 0.036), ("smoke_control", 0.036)],
)
def test_a_system_that_does_not_comply_counts_for_nothing(lacking, expected):
    assert risk_factors(FireRiskTable(**ALL_SYSTEMS | {lacking: False})).risk(0) == pytest.approx(0.04 * expected)


def test_a_risk_that_rounds_up_changes_its_power():
    assert power_of_ten(9.999e-7) == "1.00·10⁻⁶"


@pytest.mark.parametrize(
    ("gas", "within", "beyond"), [("co", 990, 1000), ("co2", 5.9, 6.1), ("hcl", 15, 15.3), ("o2", 17.1, 16.9)]
)
def test_the_limits_on_gases(gas, within, beyond):
    """At 20 °C a mole fills 24.06 l. That gives 996 ppm of CO, 6.0 % of CO₂, 15.2 ppm of HCl and 17.0 % of O₂."""
    series = TimeSeries(np.array([0.0, 50, 60]), np.array([[within] * 2, [within] * 2, [within, beyond]], float))
    [(_, times)] = gas_blocking(Readings(np.arange(2), {gas: series}))
    assert times.tolist() == [np.inf, 50]
