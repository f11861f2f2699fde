"""The mobility groups in the simulation."""

import numpy as np
import pytest
from shapely import box

from evacapp.models.catalogue import prepare
from evacapp.models.speed_laws import GROUNDS, speed_shares
from evacapp.study.schema.mchs.mobility import LAW_NUMBERS
from tests.studies import case_of, codes, outcome_of, records, steady_flow, total_times

CORRIDOR, END = box(0, 0, 20, 2), {"end": [[20, 0], [20, 2]]}


@pytest.mark.parametrize(("profile", "speed"), [("M0-3", 100), ("\N{CYRILLIC CAPITAL LETTER EM}2", 25), ("M4", 60)])
def test_somebody_alone_walks_at_the_free_speed(profile, speed):
    case = case_of(CORRIDOR, END, [{"positions": [[1, 1]], "profile": profile}])
    assert total_times(case, runs=5).mean() == pytest.approx(19 / (speed / 60), rel=0.04)


def test_each_ground_has_its_law():
    """At 2 people/m², 1 − a ln(2 / D₀); wheelchairs at 0.5."""
    shares = speed_shares("design", np.array([2, 0.5]))
    adults = dict(zip(GROUNDS, shares[LAW_NUMBERS["M0-3"], :, 0], strict=True))
    assert adults == pytest.approx({"level": 0.597, "down": 0.676, "up": 0.666, "ramp": 0.597}, abs=1e-3)
    assert shares[LAW_NUMBERS["M4"], GROUNDS.index("ramp"), 1] == pytest.approx(0.511, abs=1e-3)


@pytest.mark.parametrize(("profile", "speed"), [("M0-3", 68.2), ("M0-6", 49.6), ("M2", 20.2)])
def test_a_crowd_walks_at_the_speed_of_its_law(profile, speed):
    """The speeds (m/min) are V₀ (1 − a ln(1.5 / D₀)), in the middle of a long stream of 1.5 people/m²."""
    group = {"count": 480, "area": box(0, 0, 80, 4), "profile": profile}
    case = case_of(box(0, 0, 120, 4), {"end": [[120, 0], [120, 4]]}, [group])
    run, seconds = prepare("sigma", case).start(case.population.sample(1, 0), 1), 600 / speed
    run.advance(seconds / 2)
    first = run.snapshot().xy[:, 0]
    run.advance(1.5 * seconds)
    walked = (run.snapshot().xy[:, 0] - first)[(first > 20) & (first < 60)]
    assert 60 * walked.mean() / seconds == pytest.approx(speed, rel=0.08)


@pytest.mark.parametrize(("profile", "most"), [("M0-7", 0.727), ("M4", 0.253)])
def test_no_door_passes_more_than_the_laws_allow(profile, most):
    """`most` is the maximum of V D, a V₀ D₀ exp(1 / a − 1) / 60, in people a second for each metre."""
    case = case_of(box(0, 0, 12, 12), {"door": [[12, 5], [12, 7]]}, [{"count": 80, "profile": profile}])
    assert steady_flow(records(case)[0].out) < 2 * most


@pytest.mark.parametrize("model", ["sigma", "sigma-paper"])
def test_a_model_without_the_laws_names_the_group(model):
    outcome = outcome_of(CORRIDOR, END, [{"count": 2, "profile": "M1"}], runs=1, model=model)
    assert ("speed-laws-ignored" in codes(outcome)) == (model != "sigma")
    assert all("group 1" in each.message for each in outcome.findings if each.code == "speed-laws-ignored")
