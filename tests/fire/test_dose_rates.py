"""The dose equations against published cases and hand calculations."""

import pytest

from evacapp.fire.dose_rates import convective_rate, irritant_concentration, radiant_rate, toxic_rate
from evacapp.verification.standards.doses import FDS_CASE


@pytest.mark.parametrize(("gases", "fed", "fic"), FDS_CASE)
def test_the_verification_case_of_fds(gases, fed, fic):
    """The second would be 6.17 if NO did not offset HCN, and the third 0.00909 if fresh air counted."""
    assert toxic_rate(gases, "purser") * 100 / 60 == pytest.approx(fed, rel=1e-3)
    assert irritant_concentration(gases, "purser") == pytest.approx(fic, rel=1e-3)


def test_the_worked_doses():
    assert toxic_rate({"co": 2000, "co2": 2, "o2": 18}, "purser") / 3 == pytest.approx(0.0374, abs=5e-5)
    assert 1 / toxic_rate({"co": 1000, "hcn": 50, "co2": 3}, "iso-13571") == pytest.approx(11.47, abs=0.005)
    assert 1 / convective_rate(100, "full") == pytest.approx(24.7, abs=0.05)
    assert 1 / convective_rate(100, "light") == pytest.approx(7.92, abs=0.005)
    assert 60 / radiant_rate(5) == pytest.approx(11.8, abs=0.05)


def test_what_adds_nothing():
    assert radiant_rate(2.49) == convective_rate(-10, "full") == 0 < radiant_rate(2.5)
    assert toxic_rate({"o2": 10, "hcl": 500, "no": 100}, "iso-13571") == 0


def test_iso_has_its_own_irritant_concentrations():
    assert irritant_concentration({"hf": 50, "formaldehyde": 25}, "iso-13571") == pytest.approx(0.2)
