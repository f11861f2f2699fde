"""Slopes with a direction, platforms, and fire at the true height of people's heads."""

import math

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from shapely import box

import evacapp
from evacapp.ensemble.replay import replay
from evacapp.ensemble.simulator import Simulator
from evacapp.findings import InputError
from evacapp.models.catalogue import prepare
from tests.faults.cases import loaded, warning
from tests.fire.runs import Slice, smoke, write_run
from tests.stairs.buildings import K, capacity, case, point
from tests.studies import SHARED, case_of, codes, engineering_models, records, steady_flow, study_from, study_of, turned

ROOM, AISLE = box(0, 0, 10, 10) | box(10, 4, 24, 5.2), box(12, 4, 22, 5.2)
ALONG_SLOPE = 10 * math.hypot(1, 0.178 / 0.279)


def aisle(group, top, angle=0.0):
    slope = {"name": "aisle", "area": turned(AISLE, angle)} | ({"top": point(*top, angle)} if top else {})
    return study_of(
        turned(ROOM, angle), {"rear": [point(24, 4, angle), point(24, 5.2, angle)]}, [group], slopes=[slope]
    )


ends = pytest.mark.parametrize(("top", "up"), [((22, 4.6), True), ((12, 4.6), False), (None, True), ((21, 4), True)])


@ends
@engineering_models
def test_an_aisle_is_climbed_towards_its_top_and_both_ways_without_one(top, up, model):
    made = case(aisle({"positions": [point(10.2, 4.6, 110)], "speed": 1.0}, top, 110))
    by_hand = 3.8 + ALONG_SLOPE / (K / 1.4 * (0.75 if up else 1))
    assert records(made, model=model)[0].out[0] == pytest.approx(by_hand, rel=0.05)
    assert ("slope-direction" in codes(made)) == (top is None)


@ends
def test_an_aisle_passes_fewer_people_upwards(top, up):
    outcome = evacapp.assess(aisle({"count": 150, "area": box(0, 0, 10, 10)}, top), runs=2).outcomes[0]
    by_hand = 150 / capacity("straight", up=up)
    assert by_hand < outcome.time.mean < by_hand + 35
    assert max(segment.time for segment in outcome.calculations[0].segments) == pytest.approx(by_hand, rel=0.02)


def test_an_exit_at_the_top_of_steps_passes_the_upward_flow():
    slopes = [{"name": "steps", "area": box(0, 0, 3, 10), "top": [0, 5]}]
    for line in ([[0, 4], [0, 5.2]], [[0, 5.2], [0, 4]]):
        made = case_of(box(0, 0, 12, 10), {"out": line}, [{"count": 100}], slopes=slopes)
        assert steady_flow(records(made)[0].out) == pytest.approx(capacity("straight", up=True), rel=0.05)


def test_a_top_in_the_middle_of_a_slope_is_refused():
    with pytest.raises(InputError, match="does not show which end"):
        case(aisle({"count": 1}, (17, 4.6)))


def test_travel_distance_is_along_the_slope():
    level, raked = (
        evacapp.assess(study, runs=1).travel[0].metres
        for study in (study_of(ROOM, {"rear": [[24, 4], [24, 5.2]]}, [{"count": 1}]), aisle({"count": 1}, (22, 4.6)))
    )
    assert raked - level == pytest.approx(ALONG_SLOPE - 10, abs=0.15)


def test_the_fault_case_warns_of_its_aisle():
    assert '"aisle" has no upper end' in warning(case(loaded("stepped-aisle-uphill")), "slope-direction")


@settings(max_examples=9, deadline=None, derandomize=True)
@given(
    angle=st.floats(0, 360),
    steps_at=st.floats(0.5, 8),
    model=st.sampled_from(["sigma", "continuum", "social-force"]),
)
def test_nobody_crosses_the_edge_of_a_balcony_or_the_side_of_its_steps(angle, steps_at, model):
    """A balcony 1.8 m up along the north side of a room, with steps that stand out into the room."""
    steps = {"name": "steps", "riser": 0.18, "tread": 0.3, "top": point(steps_at + 0.6, 7, angle)}
    made = case_of(
        turned(box(0, 0, 10, 10), angle),
        {"out": [point(10, 5, angle), point(10, 6.5, angle)]},
        [{"count": 25, "area": turned(box(0, 7.2, 10, 10), angle)}],
        slopes=[steps | {"area": turned(box(steps_at, 4, steps_at + 1.2, 7), angle)}],
        platforms=[{"name": "balcony", "area": turned(box(0, 7, 10, 10), angle), "height": 1.8}],
    )
    heights = np.full(25, 1.8)
    for moment in replay(Simulator(made, prepare(model, made)), 0, step=0.125, until=200):
        now = made.grid.layout.places.of(moment.level, moment.xy)[:, 2]
        assert np.abs(now - heights[moment.person]).max(initial=0) < 0.65
        heights[moment.person] = now
    assert not len(moment.person)
    assert np.allclose(heights, 0)
    assert not codes(made)


def _fire_on_a_dais(folder, *slices):
    """The east end of the room is 0.75 m up, so heads there are at z = 2.75 m."""
    slopes = [{"name": "steps", "riser": 0.18, "tread": 0.3, "area": box(3, 0, 4.25, 4), "top": [4.25, 2]}]
    exits, people = {"door": [[0, 1], [0, 2.2]]}, [{"positions": [[7, 2]]}]
    made = case_of(box(0, 0, 8, 4), exits, people, slopes=slopes, fire=write_run(folder, *slices))
    low, middle, high = (made.grid.cells_near(0, at, reach=0.3)[0] for at in ((1, 2), (3.8, 2), (7, 2)))
    return made.hazard.untenable[[low, middle, high]].tolist(), made.hazard.known[[low, middle, high]].tolist()


def _at(z):
    return 0, 8, 0, 4, round(4 * z), round(4 * z)


CLEAR = "SOOT EXTINCTION COEFFICIENT", 0.0


def test_smoke_is_read_at_the_heads_of_the_back_row(tmp_path):
    untenable, _ = _fire_on_a_dais(tmp_path, Slice(*CLEAR), smoke(extent=_at(2.75)))
    assert untenable == [np.inf, pytest.approx(101, abs=1), pytest.approx(101, abs=1)]


def test_clear_air_below_the_heads_proves_nothing_but_smoke_there_counts(tmp_path):
    assert _fire_on_a_dais(tmp_path, Slice(*CLEAR))[1] == [300, 0, 0]
    assert _fire_on_a_dais(tmp_path, smoke())[0] == pytest.approx([101] * 3, abs=1)


@pytest.mark.parametrize("has_path", [True, False])
def test_smoke_is_read_inside_a_stair(tmp_path, has_path):
    """A layer of smoke above z = 1.5 m reaches the heads of those who stand higher than −0.5 m."""
    floors = [
        {"name": "cellar", "elevation": -1.8, "walkable": box(0, 0, 2, 4)},
        {"name": "ground", "elevation": 0, "walkable": box(6, 0, 8, 4)},
    ]
    landings = [{"floor": name, "line": [[x, 1.4], [x, 2.6]]} for name, x in (("cellar", 2), ("ground", 6))]
    stair = {"name": "stair", "width": 1.2, "landings": landings} | (
        {"path": [[2, 2, -1.8], [6, 2, 0]]} if has_path else {}
    )
    layer = Slice(CLEAR[0], (np.arange(13) > 6)[:, None, None] * 1.0, extent=(0, 8, 0, 4, 0, 12))
    data = {
        "floors": floors,
        "stairs": [stair],
        "exits": [{"name": "out", "floor": "ground", "line": [[8, 1], [8, 3]]}],
        "groups": [{"name": "g", "floor": "cellar", "count": 2}],
        "fire": write_run(tmp_path, layer),
    }
    made = case(study_from(data))
    cells = made.grid.cells_on(2)
    z, untenable = made.grid.xyz[cells, 2], made.hazard.untenable[cells]
    assert set(untenable[z > -0.25]) == {0}
    assert set(untenable[z < -0.55]) == {np.inf}
    assert set(made.hazard.known[cells]) == {300 if has_path else 0}
    assert ("fire-stair-assumed" in codes(made)) != has_path
    assert shapely.contains_xy(box(2, 1.4, 6, 2.6), *made.grid.xyz[cells, :2].T).all()


@pytest.mark.skipif(not (SHARED / "faults").is_dir(), reason="the FDS run is not at hand")
def test_a_real_run_over_tiers():
    study = evacapp.load(SHARED / "faults/fire/rake/study.toml")
    assert '"tiers" has no upper end' in warning(case(study), "fire-height-unknown")
    raked = study.model_copy(update={"slopes": (study.slopes[0].model_copy(update={"top": (6.0, 2.0)}),)})
    assert evacapp.assess(raked, runs=10).verdict == "not met"


def test_low_steps_that_can_be_walked_round_are_named():
    slopes = [{"name": "steps", "area": box(5, 0.4, 5.6, 2), "top": [5.6, 1.2]}]
    made = case_of(box(0, 0, 12, 2.4), {"out": [[12, 0], [12, 2.4]]}, [{"count": 3}], slopes=slopes)
    assert "walk round" in warning(made, "slope-misfit")


def test_a_wheelchair_leaves_a_ramp_by_its_foot():
    """From a dais, 4.8 m down a ramp, and back along its side to a door."""
    made = case_of(
        box(0, 0, 12, 6),
        {"out": [[4.2, 6], [5.4, 6]]},
        [{"positions": [[3.5, 0.8]], "profile": "wheelchair"}],
        slopes=[{"name": "ramp", "kind": "ramp", "area": box(4, 0, 8.8, 1.5), "top": [4, 0.75]}],
        platforms=[{"name": "dais", "area": box(0, 0, 4, 6), "height": 0.4}],
    )
    by_the_kerb, by_the_foot = 4.4 + math.hypot(2.4, 4.5), 5.3 + 0.7 + math.hypot(3.4, 4.5)
    assert by_the_kerb / 0.8 < records(made)[0].out[0] < by_the_foot / 0.8


def test_the_narrowest_steps_pass_the_least_flow_upwards():
    slopes = [{"name": "steps", "area": box(10, 4, 13, 4.6), "top": [13, 4.3]}]
    floor = box(0, 0, 10, 10) | box(10, 4, 13, 4.6) | box(13, 2, 16, 7)
    made = case_of(floor, {"out": [[16, 2], [16, 7]]}, [{"count": 40, "area": box(0, 0, 10, 10)}], slopes=slopes)
    assert steady_flow(records(made)[0].out) == pytest.approx(0.75 * 0.4, rel=0.05)


def test_steps_that_stop_short_of_a_platform_are_refused():
    slopes = [{"name": "steps", "area": box(4.1, 0, 5.5, 1.2), "top": [4.1, 0.6]}]
    with pytest.raises(InputError, match=r'"steps" stops 0\.10 m short of platform "stage"'):
        case_of(
            ROOM,
            {},
            [{"count": 1}],
            slopes=slopes,
            platforms=[{"name": "stage", "area": box(0, 0, 4, 10), "height": 0.9}],
        )
