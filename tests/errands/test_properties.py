"""What holds for any tower with lifts and teams."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from evacapp.behaviour.controllers import behaviours_of
from evacapp.behaviour.errands.assistance import Shift
from evacapp.behaviour.errands.lifts import LiftService
from evacapp.ensemble.simulator import Simulator
from evacapp.models.catalogue import prepare
from evacapp.scenario.case import make_cases
from tests.assessment.test_cluster import assert_same, cluster  # noqa: F401
from tests.errands.buildings import assessed, corridor, tower
from tests.studies import study_from

SPREAD = {"distribution": "uniform", "min": 0, "max": 40}


def busy_tower(cars=2, capacity=10, share=0.5, wait=30, staff=3, device="evacuation-chair", protected=True):
    groups = [
        {"count": 12, "lift_share": share, "lift_wait": wait, "pre_evacuation": SPREAD, "choice": "quickest"},
        {"count": 1, "profile": "wheelchair"},
        {"count": 2, "device": device, "assisted_by": "4", "preparation": SPREAD, "lift_share": 0.5},
        {"count": staff, "pre_evacuation": SPREAD},
        {"count": 3, "arrives": SPREAD, "lift_share": 1, "itinerary": [{"point": [8, 2], "wait": 5, "at_once": 1}]},
    ]
    return tower(groups, storeys=2, stair={"protected": protected}, cars=cars, capacity=capacity)


def check(data, model, number):
    case = make_cases(study_from(data))[0]
    crowd, run = Simulator(case, prepare(model, case)).start(number)
    [service], [shift] = ([each for each in run.controllers if isinstance(each, kind)] for kind in (LiftService, Shift))
    [shaft], [team], inner, everybody = service.shafts, shift.teams, run.movement, np.arange(len(crowd))
    for now in range(1, 4000, 3):
        run.advance(now)
        walking, out = inner.snapshot().person.tolist(), np.flatnonzero(inner.exits_of(everybody) >= 0).tolist()
        helping = [helper for fetch in team._fetches for helper, time in fetch.helpers.items() if time < np.inf]
        coming = [
            person for person in np.flatnonzero(crowd.arrives >= 0) if person not in (*walking, *out, *shaft.aboard)
        ]
        assert sorted([*walking, *out, *shaft.aboard, *helping, *team._returning, *coming]) == everybody.tolist()
        assert inner.inside == len(crowd) - len(out)
        assert all(len(fetch.helpers) <= fetch.needs for fetch in team._fetches)
        assert shaft.places[list(shaft.aboard)].sum() <= shaft.bank.table.cars * shaft.bank.table.capacity
        if inner.inside == inner.unaided.sum():
            break
    assert inner.inside == inner.unaided.sum()
    assert all(load <= shaft.bank.table.capacity for _, load in shaft.loads)
    assert sum(load for _, load in shaft.loads) == shaft.places[list(shaft.waits)].sum()
    return inner.unaided.sum()


@settings(max_examples=12)
@given(
    cars=st.integers(1, 3),
    capacity=st.integers(7, 20),
    share=st.floats(0.1, 1),
    wait=st.integers(0, 100),
    staff=st.integers(1, 4),
    device=st.sampled_from(["evacuation-chair", "wheelchair", "stretcher", "carry-chair"]),
    protected=st.booleans(),
    number=st.integers(0, 1000),
)
def test_nobody_is_lost_or_doubled_and_no_car_is_overloaded(number, **keys):
    unaided = check(busy_tower(**keys), "sigma", number)
    assert unaided == (4 if keys["device"] in ("stretcher", "carry-chair") and keys["staff"] < 2 else 0)


@pytest.mark.parametrize("model", ["continuum", "social-force"])
def test_nor_in_the_continuous_models(model):
    assert check(busy_tower(), model, 0) == 0


def test_the_results_are_the_same_on_any_number_of_threads():
    data = busy_tower() | {"simulation": {"flow_scatter": 0.15}}
    assert_same(assessed(data, runs=5, jobs=1), assessed(data, runs=5, jobs=3))


@pytest.mark.slow
def test_and_on_a_cluster(cluster):  # noqa: F811
    assert_same(assessed(busy_tower(), runs=8), assessed(busy_tower(), runs=8, cluster=cluster[0]))


def test_a_study_with_none_of_this_has_no_controller():
    assert not behaviours_of(make_cases(study_from(corridor([{"name": "all", "count": 5}])))[0])
