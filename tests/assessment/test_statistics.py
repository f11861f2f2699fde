import numpy as np
import pytest

from evacapp.assessment.statistics import bounds, chance, fewest_runs, percentile, ranks, runs_to_decide, spread
from evacapp.assessment.verdict import judge_shortfalls, ordinal


@pytest.mark.parametrize(("runs", "expected"), [(59, (53, 59)), (100, (91, 99)), (500, (467, 484)), (1000, (938, 962))])
def test_the_ranks_of_the_bounds_are_the_binomial_tables(runs, expected):
    assert ranks(runs, 95, 95) == expected


@pytest.mark.parametrize(("share", "runs"), [(95, 59), (99, 299), (99.9, 2995)])
def test_the_fewest_runs_are_wilks(share, runs):
    assert fewest_runs(share, 95) == runs
    assert np.isinf(bounds(np.arange(runs - 1.0), share, 95)[1])
    assert bounds(np.arange(float(runs)), share, 95)[1] == runs - 1


def test_a_percentile_is_one_of_the_values():
    assert [percentile(np.arange(1.0, 101), share) for share in (0, 50, 95, 100)] == [1, 50, 95, 100]


def test_an_unfinished_run_leaves_the_mean_and_the_greatest_unknown():
    figures = spread(np.array([*range(1, 100), np.inf]))
    assert (figures.mean, figures.max, figures.p50) == (None, None, 50)


def test_no_exceedance_in_59_runs_bounds_its_chance_at_5_per_cent():
    assert chance(0, 59, 95) == pytest.approx((0, 0, 1 - 0.05 ** (1 / 59)))


@pytest.mark.parametrize(("exceeding", "verdict"), [(3, "met"), (8, "not met")])
def test_the_runs_said_to_be_needed_do_decide(exceeding, verdict):
    needed = runs_to_decide(exceeding, 100, 95, 95)
    shortfalls = np.where(np.arange(needed) < round(needed * exceeding / 100), 1.0, -1.0)
    assert judge_shortfalls(shortfalls, share=95, confidence=95) == verdict


def test_no_number_of_runs_decides_a_building_that_is_right_on_its_limit():
    assert runs_to_decide(5, 100, 95, 95) is None


def test_ordinals():
    assert [ordinal(n) for n in (91, 92, 93, 95, 99.9)] == ["91st", "92nd", "93rd", "95th", "99.9th"]
