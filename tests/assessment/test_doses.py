"""Doses along people's routes, and the verdict on them."""

import json
from dataclasses import replace

import numpy as np
import pytest
from shapely import box

import evacapp
from evacapp.assessment.reproduction import rerun
from evacapp.assessment.runner import RunOptions
from evacapp.behaviour.controllers import ControlledRun, behaviours_of
from evacapp.cli.assess import print_assessment
from evacapp.ensemble.simulator import Simulator
from evacapp.findings import InputError
from evacapp.models.catalogue import prepare
from evacapp.report.compose import compose
from evacapp.results.bundle import ReproductionBundle, bundle_of
from evacapp.results.storage import pack, unpack
from evacapp.scenario.case import make_cases
from tests.assessment.test_cluster import assert_same, cluster  # noqa: F401
from tests.fire.runs import Slice, room_study, write_run
from tests.fire.zone_runs import compartments
from tests.studies import codes, engineering_models, study_of

AIR = {"co": 2000, "co2": 2, "o2": 18}
RATE = 0.0374 / 20
"""Purser's dose in a second of that air."""
FRESH = {"co": 0, "co2": 0, "o2": 21}
WALKER = {"positions": [[0.2, 1]], "speed": 1}
MIDDLE = {"name": "middle", "area": box(10, 0, 10.8, 2)}
FEW = {"percentile": 50, "confidence": 50}
"""Criteria that two runs decide."""


def corridor(tmp_path, air, groups=(WALKER,), *, until=900, fire=(), rooms=(MIDDLE,), model="sigma", **tables):
    """20 m to walk. `air` has each place's steady conditions."""
    names = list(dict.fromkeys(name for own in air.values() for name in own))
    rows = [[room, time, *(own.get(name, "") for name in names)] for room, own in air.items() for time in (0, until)]
    (tmp_path / "air.csv").write_text("\n".join(",".join(map(str, row)) for row in [["room", "time", *names], *rows]))
    floors = [{"name": "ground", "walkable": box(0, 0, 20.2, 2), "rooms": rooms}]
    tables = {"fire": {"table": "air.csv", **dict(fire)}, "simulation": {"runs": 2, "model": model}} | tables
    study = study_of(None, {"end": [[20.2, 0], [20.2, 2]]}, groups, floors=floors, **tables)
    return study.located(tmp_path / "study.toml")


def simulator_of(study):
    case = make_cases(study)[0]
    return Simulator(case, prepare(study.simulation.model[0], case))


def message_of(result, code):
    return " ".join(each.message for each in result.findings if each.code == code)


@engineering_models
def test_waiting_and_walking_both_count_and_the_run_is_unchanged(tmp_path, model):
    simulator = simulator_of(corridor(tmp_path, {"ground": AIR}, [WALKER | {"pre_evacuation": 10}], model=model))
    run = simulator.finish(0)
    assert run.figures["toxic_dose"] == pytest.approx(RATE * run.record.out[0], rel=3e-3)
    assert run.record.out[0] == pytest.approx(30, abs=1)
    simulator.behaviours.clear()
    assert simulator.finish(0).record.out == run.record.out


@pytest.mark.parametrize("speed", [1, 3])
def test_a_dash_through_a_hot_strip_is_never_missed(tmp_path, speed):
    air = {"ground": {"radiation": 0, "hcl": 0}, "middle": {"radiation": 5, "hcl": 450}}
    group = WALKER | {"speed": speed, "pre_evacuation": {"distribution": "uniform", "min": 0, "max": 9}}
    simulator = simulator_of(corridor(tmp_path, air, [group]))
    runs = [simulator.finish(number).figures for number in range(20)]
    assert [run["fic"] for run in runs] == [0.5] * 20
    assert np.mean([run["heat_dose"] for run in runs]) == pytest.approx(0.8 / speed / 11.84, rel=0.2)


def test_those_who_do_not_evacuate_and_time_off_the_floor_do_not_count(tmp_path):
    groups = [WALKER, {"positions": [[1, 1.8]], "speed": 1, "pre_evacuation": 100}]
    simulator = simulator_of(corridor(tmp_path, {"ground": AIR}, groups))
    crowd, controlled = simulator.start(0)
    run, crowd = controlled.movement, replace(crowd, evacuates=np.array([True, False]))
    watched = ControlledRun(run, [simulator.behaviours["dose"].controller(run, crowd, 0)])
    watched.advance(5)
    cell = run.snapshot().cell[0]
    run.remove(np.array([0]))
    watched.advance(45)
    assert run.put_back(0, cell)
    watched.advance(200)
    assert watched.figures()["toxic_dose"] == pytest.approx(20 * RATE, rel=0.1)
    assert watched.figures()["dose_away"]


def test_a_fire_with_smoke_alone_has_no_counter(tmp_path):
    assert "dose" not in behaviours_of(make_cases(corridor(tmp_path, {"ground": {"extinction": 0}}))[0])


@pytest.mark.parametrize(("limit", "verdict", "over"), [(0.06, "met", 0), (0.05, "not met", 1), (0.03, "not met", 2)])
def test_the_worst_person_is_held_to_the_limit(tmp_path, limit, verdict, over):
    groups = [WALKER, {"name": "late", "positions": [[10.2, 1.8]], "speed": 1, "pre_evacuation": 20}]
    result = evacapp.assess(corridor(tmp_path, {"ground": AIR}, groups, criteria=FEW | {"toxic_dose": limit}))
    dose = result.summary()["scenarios"][0]["doses"]["toxic_dose"]
    assert (result.verdict, dose["verdict"], dose["people_over_limit"]["max"]) == (verdict, verdict, over)
    assert dose["at_percentile"] == pytest.approx(30 * RATE, rel=0.03)
    assert "hcn" in dose["missing"]
    worst = dose["run_at_percentile"]["worst_person"]
    assert (worst["group"], worst["room"], worst["x"]) == ("late", "middle", pytest.approx(10.2, abs=0.2))
    assert "toxic dose" in result.outcomes[0].judgement.reason
    assert "HCN" in result.qualifications[0]


def test_limits_on_places_hold_too_unless_the_dose_replaces_them(tmp_path):
    air, criteria = {"ground": {"temperature": 100}}, FEW | {"heat_dose": 0.3}
    assert evacapp.assess(corridor(tmp_path, air, criteria=criteria)).verdict == "not met"
    result = evacapp.assess(corridor(tmp_path, air, criteria=criteria, fire={"dose_replaces": ["temperature"]}))
    assert result.verdict == "met"
    assert result.outcomes[0].doses[0].design == pytest.approx(20 / 60 / 24.7, rel=0.03)
    assert result.outcomes[0].judgement.margin is None
    assert "convective only" in message_of(result, "dose-convective-only")
    assert "convective only" in repr(compose(result).cover)
    assert "in place of" in repr(compose(result).cover)


@pytest.mark.parametrize(
    ("air", "criteria", "fire", "words"),
    [
        ({"co2": 1, "o2": 20}, {"toxic_dose": 0.3}, {}, "give no CO"),
        ({"fed": 0}, {"toxic_dose": 0.3}, {}, "give no CO"),
        (AIR, {"heat_dose": 0.3}, {}, "give no temperature"),
        (AIR, {"fic": 0.3}, {}, "give no irritant"),
        (AIR, {"toxic_dose": 0.3}, {"dose_replaces": ["radiation"]}, "State heat_dose"),
    ],
)
def test_a_limit_with_no_data_is_refused(tmp_path, air, criteria, fire, words):
    with pytest.raises(InputError, match=words):
        make_cases(corridor(tmp_path, {"ground": air}, criteria=criteria, fire=fire))


def test_a_limit_with_no_fire_is_refused(tmp_path):
    study = corridor(tmp_path, {"ground": AIR}, criteria={"time_limit": 99, "fic": 0.3})
    with pytest.raises(InputError, match="needs a fire"):
        make_cases(study.model_copy(update={"fire": None}))


@pytest.mark.parametrize(
    ("air", "until", "words"),
    [
        ({"ground": FRESH}, 15, "end at 15 s"),
        ({"middle": FRESH}, 900, "do not give it there"),
        ({"ground": {"co": 10}}, 900, "lack CO₂, O₂"),
        (
            {"ground": FRESH | {"hcn": 1}, "middle": FRESH},
            900,
            '"middle" on floor "ground". The fire\'s data lack HCN',
        ),
    ],
)
def test_a_dose_that_is_partly_unknown_is_never_met_even_under_a_time_limit(tmp_path, air, until, words):
    result = evacapp.assess(corridor(tmp_path, air, until=until, criteria=FEW | {"toxic_dose": 0.3, "time_limit": 99}))
    assert result.verdict == result.outcomes[0].doses[0].verdict == "inconclusive"
    assert words in message_of(result, "dose-unknown")


def test_clean_air_holds_only_outside_the_data_and_is_said_beside_the_verdict(tmp_path):
    criteria, fire = FEW | {"toxic_dose": 0.3, "time_limit": 99}, {"clean_air": ["ground", "middle"]}
    result = evacapp.assess(
        corridor(
            tmp_path,
            {"middle": AIR},
            [{"positions": [[10.2, 1]], "speed": 1, "alarm": 50}],
            criteria=criteria,
            fire=fire,
        )
    )
    assert (result.verdict, result.outcomes[0].doses[0].design) == ("met", pytest.approx(50.6 * RATE, rel=0.02))
    assert "to be clean" in " ".join(result.qualifications)
    assert 'air of "middle" to be clean has no effect' in message_of(result, "fire-key-unused")


def test_a_doorway_is_as_the_worse_of_its_rooms(tmp_path):
    rooms = [{"name": "west", "area": box(0, 0, 10, 2)}, {"name": "east", "area": box(10.4, 0, 20.2, 2)}]
    study = corridor(
        tmp_path, {"west": FRESH, "east": AIR}, [{"positions": [[10.2, 1]], "speed": 1, "alarm": 50}], rooms=rooms
    )
    figures = simulator_of(study).finish(0).figures
    assert figures["toxic_dose"] == pytest.approx(60 * RATE, rel=0.02)
    assert not figures["toxic_dose_unknown"]


def test_a_high_dose_that_is_not_judged_is_warned_of(tmp_path):
    """15 minutes at 119 °C are 1.14."""
    waiting, fire = [WALKER | {"pre_evacuation": 880}], {"temperature": 120}
    result = evacapp.assess(
        corridor(tmp_path, {"ground": {"temperature": 119}}, waiting, until=999, fire=fire, criteria=FEW)
    )
    assert result.verdict == "met"
    assert "heat dose is 1.1" in message_of(result, "dose-not-judged")


@pytest.mark.parametrize(("ratio", "flux"), [(None, 3.0), (2, 5.581), (1, 10.744)])
def test_the_heat_dose_from_the_integrated_intensity_of_fds(tmp_path, ratio, flux):
    """Of 12 kW/m², 1.675 are the room's own at 20 °C, which put 0.419 on any surface."""
    fire = write_run(tmp_path, Slice("INTEGRATED INTENSITY", 12), Slice("TEMPERATURE", 0))
    simulator = simulator_of(room_study(fire | ({"intensity_ratio": ratio} if ratio else {}), 10))
    run = simulator.finish(0)
    assert run.figures["heat_dose"] == pytest.approx(run.record.out[0] / 60 * flux**1.9 / 4.2, rel=3e-3)
    assert ("fire-assumed" in codes(simulator.case)) == (ratio is None)
    assert not simulator.case.hazard.untenable.min()


def test_the_gases_of_fds_are_taken_where_and_when_people_are(tmp_path):
    """The gas is in the western half only, and from 20 s. The person waits there until 60 s."""
    west = np.arange(9) < 4
    gases = {"CARBON MONOXIDE": (0, 2e-3), "CARBON DIOXIDE": (0, 0.02), "OXYGEN": (0.21, 0.18)}
    slices = [
        Slice(f"{name} VOLUME FRACTION", lambda t, ends=ends: np.where(west & (t > 21), ends[1], ends[0]))
        for name, ends in gases.items()
    ]
    groups = [{"positions": [[1, 1.6]], "speed": 1, "pre_evacuation": 60}]
    study = study_of(box(0, 0, 8, 4), {"door": [[8, 1], [8, 2.2]]}, groups, fire=write_run(tmp_path, *slices))
    assert simulator_of(study).finish(0).figures["toxic_dose"] == pytest.approx(43 * RATE, rel=0.03)


@pytest.mark.slow
def test_a_design_search_keeps_to_the_dose(tmp_path):
    """The 2 m exit passes 2.2 people a second, and a dose of 0.056 is 30 s of this air."""
    groups, questions = [{"count": 10, "area": box(4, 0, 20, 2), "speed": 1.2}], [{"ask": "most-people"}]
    criteria = FEW | {"toxic_dose": 30 * RATE}
    result = evacapp.assess(corridor(tmp_path, {"ground": AIR}, groups, criteria=criteria, questions=questions))
    assert result.answers[0].value == pytest.approx(30 * 2.2, rel=0.15)


def test_results_are_kept_shown_and_made_again_without_the_files(tmp_path, capsys):
    (path := tmp_path / "run_compartments.csv").write_text(compartments({"ground": {"ULCO": 0.2, "ULT": 50}}))
    scenarios = [{"name": "table"}, {"name": "zones", "fire": {"cfast": path.name}}]
    groups = [{"count": 12, "area": box(0, 0, 5, 2)}]
    study = corridor(tmp_path, {"ground": AIR}, groups, criteria=FEW | {"toxic_dose": 0.3}, scenarios=scenarios)
    result = evacapp.assess(study, runs=6, jobs=1)
    assert result.files.keys() == {"air.csv", path.name}
    assert result.verdict == "met"
    print_assessment(result)
    assert "(0.3 allowed); heat dose" in " ".join(capsys.readouterr().out.split())
    evacapp.save_results(result, tmp_path / "out")
    assert "toxic_dose,heat_dose" in (tmp_path / "out" / "runs.csv").read_text()
    stored = evacapp.load_results(tmp_path / "out")
    assert json.dumps(stored.summary()) == json.dumps(result.summary())
    assert "What the doses" in repr(compose(stored))
    path.unlink()
    again, agrees = rerun(unpack(pack(bundle_of(result)), ReproductionBundle, name="report"), RunOptions(jobs=2))
    assert agrees
    assert again.summary()["scenarios"] == result.summary()["scenarios"]


@pytest.mark.slow
def test_a_cluster_gives_the_same_doses(cluster, tmp_path):  # noqa: F811
    groups = [{"count": 12, "area": box(0, 0, 5, 2)}]
    study = corridor(tmp_path, {"ground": FRESH, "middle": AIR}, groups, criteria=FEW | {"toxic_dose": 0.3})
    assert_same(evacapp.assess(study, runs=8, cluster=cluster[0]), evacapp.assess(study, runs=8))
