"""Stairs and ramps of a model, and what a study can say of them."""

import numpy as np
import pytest

import evacapp
from evacapp.building.stairs.parts import parts_of
from evacapp.findings import InputError
from evacapp.study.editing.draft import draft_study
from floorplans import college
from tests.importers.ifc.models import (
    HEIGHT,
    built,
    codes,
    drafted,
    finding,
    floor_table,
    hall,
    study_of,
    two_storeys,
    walls,
)

BOTH = floor_table() + floor_table(name="First")


def flights(stair):
    return [(part.line.length, part.top - part.bottom) for part in parts_of(np.array(stair.path)) if part.is_flight]


@pytest.mark.parametrize(
    ("shape", "risers"),
    [({"risers": 20}, [20]), ({"risers": [8, 12]}, [8, 12]), ({"risers": 20, "turn": -1}, [10, 10])],
)
def test_flights_are_the_true_ones(tmp_path, shape, risers):
    model = two_storeys(stair=lambda made: made.stair("stair", (2, 7.4), 0, rise=HEIGHT, **shape))
    [stair] = drafted(model, tmp_path).modelled_stairs
    assert np.ravel(flights(stair)) == pytest.approx(np.ravel([((n - 1) * 0.28, n * 0.17) for n in risers]), abs=0.02)
    assert stair.landings[0].door.line.centroid.coords[0] == pytest.approx((2, 7.4), abs=0.01)


def test_handrails_and_walls_narrow_a_stair(tmp_path):
    model = two_storeys()
    model.storey("Ground", 0)
    model.railing("rail", (2, 7.08, 0.17), (2 + 19 * 0.28, 7.08, HEIGHT))
    assert drafted(model, tmp_path).modelled_stairs[0].width == pytest.approx(0.9 + 0.15)
    model.wall("wall", (2, 7.1), (7, 7.1))
    assert drafted(model, tmp_path).modelled_stairs[0].width == pytest.approx(0.8)


def test_a_ramp_joins_split_levels(tmp_path):
    model = hall()
    model.slab("raised", (9, 0, 12, 8), top=0.6, thickness=0.6)
    model.space("stage", (9, 0, 12, 8), base=0.6)
    model.ramp("ramp", (1.8, 6), (9, 6), rise=0.6)
    [ramp] = drafted(model, tmp_path).modelled_stairs
    assert (ramp.kind, ramp.width) == ("ramp", 1.5)
    assert ramp.riser / ramp.tread == pytest.approx(1 / 12, rel=0.05)


def test_a_stair_that_ends_at_a_wall_is_named_and_joins_nothing(tmp_path):
    model = two_storeys()
    model.storey("Ground", 0)
    model.wall("across its foot", (1.9, 6), (1.9, 8))
    draft = drafted(model, tmp_path)
    assert {"stairs-unjoined", "storey-sealed"} <= codes(draft.findings)
    assert [(each["joined"], each["floors"]) for each in draft.as_json()["stairs"]] == [(False, ["First"])]


def test_a_stair_that_runs_into_a_slab_is_named(tmp_path):
    model = two_storeys(stair=lambda made: made.stair("s", (2, 7.4), 0, rise=HEIGHT, risers=20) and None)
    assert "IfcSlab" in finding(drafted(model, tmp_path).findings, "stair-blocked").message
    assert "stair-blocked" not in codes(drafted(two_storeys(), tmp_path).findings)


def test_the_inside_of_a_thick_wall_is_no_part_of_a_stair(tmp_path):
    model = two_storeys(stair=lambda made: made.stair("s", (2, 7.1), 0, rise=HEIGHT, risers=20, width=1.8))
    model.storey("Ground", 0)
    model.wall("thick", (2, 7.6), (7, 7.6), thickness=0.8)
    assert drafted(model, tmp_path).modelled_stairs[0].width == pytest.approx(1.0)


def test_one_walker_takes_the_time_of_the_true_route(tmp_path):
    """2 m to the head, 6.3 m down the slope at SFPE's 0.97 m/s, and 9 m from the foot to the exit at 1.19 m/s."""
    drafted(two_storeys(), tmp_path)
    group = '[[groups]]\nname = "a"\nfloor = "First"\npositions = [[9.3, 7.4]]\nspeed = 1.19\n[simulation]\nruns = 5'
    time = evacapp.assess(study_of(tmp_path, BOTH + group)).outcomes[0].time.mean
    assert time == pytest.approx(11 / 1.19 + 6.3 / 0.97, rel=0.12)


def test_a_table_with_no_place_changes_the_models_stair(tmp_path):
    drafted(two_storeys(), tmp_path)
    [stair] = built(tmp_path, BOTH + '[[stairs]]\nname = "stair 1"\nwidth = 0.9\nprotected = true')[0].stairs
    assert stair.protected
    assert {stair.width, *(point[3] for point in stair.path), *(at.door.width for at in stair.landings)} == {0.9}
    assert finding(built(tmp_path, BOTH + '[[stairs]]\nname = "stair 1"\nwidth = 2')[1], "stair-widened")
    with pytest.raises(InputError, match='Did you mean "stair 1"'):
        built(tmp_path, BOTH + '[[stairs]]\nname = "stair1"\nprotected = true')


def test_a_stair_is_stretched_to_a_stated_height(tmp_path):
    drafted(two_storeys(), tmp_path)
    [stair] = built(tmp_path, floor_table("height = 4") + floor_table(name="First"))[0].stairs
    assert stair.path[-1][2] == pytest.approx(4)


@pytest.mark.parametrize(
    ("first", "code"),
    [
        ("repeat = 3", "stair-misses-floor"),
        ("shift = [1, 0]", "model-torn"),
        ("elevation = -3", "stair-level"),
        ('storey = "Ground"', "storey-twice"),
        ('storey = "Attic"', "storey-unknown"),
    ],
)
def test_floors_that_would_tear_a_model_are_refused(tmp_path, first, code):
    drafted(two_storeys(), tmp_path)
    with pytest.raises(InputError) as caught:
        built(tmp_path, floor_table() + floor_table(first, "First"))
    assert caught.value.finding.code == code


def test_a_storey_that_the_study_lacks_is_named_and_its_stair_is_no_exit(tmp_path):
    drafted(two_storeys(), tmp_path)
    building, findings = built(tmp_path, floor_table(name="First"))
    assert building.stairs == ()
    assert finding(findings, "storeys-left-out").values["storeys"] == ["Ground"]


@pytest.mark.parametrize("people", [60, 450])
def test_a_building_takes_as_long_from_its_model_as_from_its_plans(tmp_path, people):
    medians = []
    for files in (college.plans(tmp_path), [college.model().save(tmp_path / "college.ifc")]):
        text = draft_study(*files, study_path=tmp_path / "study.toml").text
        study = study_of(tmp_path, f'{text}[[groups]]\nname = "all"\ncount = {people}\n[simulation]\nruns = 60')
        medians.append(evacapp.assess(study).outcomes[0].time.p50)
    assert medians[1] == pytest.approx(medians[0], rel=0.05)


@pytest.mark.parametrize(("depth", "width"), [(1.5, 1.2), (0.8, 0.8)])
def test_a_stair_through_several_storeys_is_as_narrow_as_its_floor_landings(tmp_path, depth, width):
    def dog_leg(model, key="stair"):
        return model.stair(key, (4, 7.4), 0, rise=HEIGHT, risers=20, turn=-1)

    model = two_storeys(stair=dog_leg, roof=False)
    model.wall("before the flights", (3.9 - depth, 6), (3.9 - depth, 8))
    well = dog_leg(model, "upper stair")
    model.storey("Second", 2 * HEIGHT)
    model.slab("top floor", (-0.2, -0.2, 12.2, 8.2), holes=[well])
    walls(model, "second")
    model.space("top", (0, 0, 12, 8))
    [stair] = drafted(model, tmp_path).modelled_stairs
    assert (len(stair.landings), stair.width) == (3, width)
