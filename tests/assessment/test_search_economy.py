"""A design search makes few full ensembles, and neither its forecasts nor the threads decide anything."""

import sys

import numpy as np
import pytest

import evacapp
from evacapp.assessment.design.edge import Reading, first_met
from evacapp.ensemble.chores import Chores
from evacapp.findings import InputError
from tests.models.test_people import DOOR, HALL
from tests.studies import study_of

PEOPLE = list(range(600, 0, -2))


def reading(margin):
    return Reading(margin >= 0, margin)


def searched(forecast, most=375):
    """The number of the answer where each person costs half a second, and the values that were confirmed."""
    confirmed = set()

    def confirm(people):
        confirmed.add(people)
        return reading((most - people) / 2)

    return first_met(PEOPLE, PEOPLE.index(500), forecast, confirm), confirmed


@pytest.mark.parametrize("error", [-20, -3, 0, 3, 20])
def test_a_forecast_that_is_off_by_a_constant_costs_one_more_full_ensemble(error):
    found, confirmed = searched(lambda people: reading((375 - people) / 2 + error))
    assert PEOPLE[found] == 374
    assert {374, 376} <= confirmed
    assert len(confirmed) <= 3


@pytest.mark.parametrize(("most", "answer"), [(375, 113), (1000, 0), (1, 300)])
@pytest.mark.parametrize(
    "forecast",
    [lambda _: Reading(True), lambda _: Reading(False), lambda n: reading(n - 300), lambda n: reading(np.sin(n))],
)
def test_a_useless_forecast_does_not_change_the_answer(forecast, most, answer):
    found, confirmed = searched(forecast, most)
    assert found == answer  # 600 − 2 × 113 = 374
    assert set(PEOPLE[max(found - 1, 0) : found + 1]) <= confirmed


def test_a_sweep_takes_the_scenarios_own_runs_at_the_value_that_it_states():
    sweep, titles = {"ask": "sweep", "key": "groups.group 1.count", "values": [20, 30]}, set()
    study = study_of(HALL, DOOR, [{"count": 20}], criteria={"time_limit": 100}, questions=[sweep])
    result = evacapp.assess(study, runs=60, progress=lambda state: titles.add(state.scenario))
    assert titles == {"base", "sweep: 30"}
    assert result.answers[0].probes[0].margin == result.outcomes[0].judgement.margin


def test_answers_and_shifted_grids_do_not_depend_on_the_threads():
    tables = {"criteria": {"time_limit": 50}, "questions": [{"ask": "most-people"}], "checks": {"grid_shifts": 2}}
    study = study_of(HALL, DOOR, [{"count": 150}], **tables)
    alone, shared = (evacapp.assess(study, runs=100, jobs=jobs) for jobs in (1, 3))
    assert (alone.answers, alone.shifted, alone.findings) == (shared.answers, shared.shifted, shared.findings)


def test_a_chore_is_done_once_and_keeps_its_error_for_whoever_asks():
    def refuse():
        raise InputError("too-many-people", "They do not fit.")

    chores, done, interval = Chores(), [], sys.getswitchinterval()
    failing, counting = chores.add(refuse), chores.add(lambda: done.append(1) or len(done))
    chores.do_next()
    assert (counting(), counting(), bool(chores), sys.getswitchinterval()) == (1, 1, False, interval)
    with pytest.raises(InputError, match="do not fit"):
        failing()
