"""Parties, people who follow others, and people who avoid smoke."""

import numpy as np
import pytest
from shapely import box, union_all

import evacapp
from evacapp.ensemble.simulator import Simulator
from evacapp.findings import InputError
from evacapp.models.catalogue import prepare
from evacapp.report.compose import compose
from evacapp.scenario.case import make_cases
from tests.studies import case_of, codes, engineering_models, study_from, study_of

HALL = box(0, 0, 20, 8)
ENDS = {"west": [[0, 3], [0, 5]], "east": [[20, 3], [20, 5]]}
SPREAD = {"distribution": "uniform", "min": 0.6, "max": 1.5}


def simulator_of(study, model="sigma"):
    case = make_cases(study)[0]
    return Simulator(case, prepare(model, case))


def finished(study, model="sigma", number=0):
    return simulator_of(study, model).finish(number)


def parties_of(crowd):
    return [np.flatnonzero(crowd.party == number) for number in np.unique(crowd.party[crowd.party >= 0])]


def smoky(tmp_path, data, smoke, **fire):
    """A study in which some rooms or stairs have a steady extinction."""
    rows = [f"{room},{time},{value}\n" for room, value in smoke.items() for time in (0, 999)]
    (tmp_path / "fire.csv").write_text("room,time,extinction\n" + "".join(rows))
    return study_from(data | {"fire": {"table": "fire.csv", **fire}}).located(tmp_path / "study.toml")


def floor_of(walkable, rooms, exits, group, **tables):
    rooms = [{"name": name, "area": area} for name, area in rooms.items()]
    return {
        "floors": [{"name": "ground", "walkable": walkable, "rooms": rooms}],
        "exits": [{"name": name, "line": line} for name, line in exits.items()],
        "groups": [{"name": "all", "avoid_smoke": 1, **group}],
        **tables,
    }


def two_stairs(group, **tables):
    stairs = [
        {"name": name, "width": 1.2, "landings": [{"floor": f, "line": [[x, 8], [x + 1.2, 8]]} for f in "gu"]}
        for name, x in (("near", 3), ("far", 16))
    ]
    return {
        "floors": [{"name": name, "walkable": HALL, "height": 3} for name in "gu"],
        "exits": [{"name": "street", "floor": "g", "line": ENDS["west"]}],
        "groups": [{"name": "all", "floor": "u", **group}],
        "stairs": stairs,
        **tables,
    }


def users(study, name, model="sigma"):
    """How many people pass the doors or landings whose names begin alike, and the run."""
    simulator = simulator_of(study, model)
    run, flow_limits = simulator.finish(0), simulator.case.grid.layout.flow_limits
    assert np.isfinite(run.record.out).all()
    numbers = [n for n, each in enumerate(flow_limits) if name in (each.name, each.owner)]
    return len(set(run.record.crossings["person"][np.isin(run.record.crossings["flow_limit"], numbers)])), run


@pytest.mark.parametrize("count", [120, 900], ids=["sparse", "packed"])
def test_a_party_is_placed_together_and_shares_the_latest_start_and_the_slowest_speed(count):
    group = {"count": count, "speed": SPREAD, "pre_evacuation": {"distribution": "uniform", "min": 0, "max": 60}}
    alone = case_of(HALL, ENDS, [group]).population.sample(1, 0)
    case = case_of(HALL, ENDS, [group | {"party_size": {"1": 0.2, "2": 0.3, "4": 0.5}}])
    crowd = case.population.sample(1, 0)
    assert len(set(crowd.cell)) == count
    sizes = np.bincount([len(each) for each in parties_of(crowd)])
    assert (sizes[2], sizes[4]) == pytest.approx((0.3 * count / 2, 0.5 * count / 4), abs=1.5)
    assert np.median([np.ptp(case.grid.xy[crowd.cell[each]], axis=0).max() for each in parties_of(crowd)]) < 1
    for each in parties_of(crowd):
        assert set(crowd.speed[each]) == {alone.speed[each].min()}
        assert set(crowd.start[each]) == {alone.start[each].max()}


@pytest.mark.parametrize("route", [{}, {"choice": "quickest"}, {"exit_shares": {"east": 0.25}}, {"follow_others": 1}])
@pytest.mark.parametrize(
    "model", ["sigma", *(pytest.param(m, marks=pytest.mark.slow) for m in ("continuum", "social-force"))]
)
def test_a_party_takes_one_exit(route, model):
    """The crowd straddles the line between two exits' grounds, and the west exit is narrow."""
    crowd = {"count": 80, "area": box(6, 0, 11, 8), "party_size": 4, **route}
    run = finished(study_of(HALL, ENDS | {"west": [[0, 3], [0, 3.8]]}, [crowd]), model)
    assert np.isfinite(run.record.out).all()
    assert all(len(set(run.record.exit[each])) == 1 for each in parties_of(run.crowd))
    assert (run.figures["parties"], run.figures["parties_split"]) == (20, 0)
    assert run.figures["party_gap"] == max(np.ptp(run.record.out[each]) for each in parties_of(run.crowd))


def test_parties_keep_to_exit_shares():
    crowd = {"count": 80, "party_size": 4, "exit_shares": {"east": 0.25, "west": 0.75}}
    assert np.bincount(finished(study_of(HALL, ENDS, [crowd])).record.exit).tolist() == [60, 20]


def test_a_party_goes_the_way_of_a_member_who_cannot_use_steps():
    crowd = {"positions": [[5, 3], [5, 4], [5, 5]], "profile": {"walker": 2, "rider": 1}}
    tables = {
        "profiles": [{"name": "walker"}, {"name": "rider", "stairs": False}],
        "slopes": [{"name": "steps", "area": box(1, 0, 3, 8), "kind": "steps"}],
    }
    taken = [finished(study_of(HALL, ENDS, [crowd | own], **tables)).record.exit for own in ({}, {"party_size": 3})]
    assert [sorted(each) for each in taken] == [[0, 0, 1], [1, 1, 1]]


@engineering_models
def test_those_ahead_slow_down_for_those_behind(model):
    """8 m apart at 1 m/s. The last walks 19 m in 19 s, and the first is then 2 to 3 m ahead."""
    pair = {"positions": [[1, 4], [9, 4]], "speed": 1, "party_size": 2}
    run = finished(study_of(HALL, {"east": ENDS["east"]}, [pair]), model)
    assert run.record.out.max() == pytest.approx(19, abs=1)
    assert 1 < run.figures["party_gap"] < 4


def test_parties_cost_a_stair_no_flow():
    times = [
        finished(study_from(two_stairs({"count": 150, **own}))).record.out.max() for own in ({}, {"party_size": 5})
    ]
    assert times[1] == pytest.approx(times[0], rel=0.1)


@engineering_models
def test_a_party_passes_a_crowded_door_together_and_costs_it_no_flow(model):
    """The door passes 0.91 people a second, so four need 3.3 s, and 11 s with seven strangers between them."""
    door, crowd = {"door": [[3.5, 0], [4.5, 0]]}, {"count": 100, "speed": 1.2}
    alone, bound = (finished(study_of(box(0, 0, 8, 8), door, [crowd | own]), model) for own in ({}, {"party_size": 4}))
    assert bound.record.out.max() == pytest.approx(alone.record.out.max(), rel=0.02)
    assert 3 < np.median([np.ptp(bound.record.out[each]) for each in parties_of(bound.crowd)]) < 11


def test_parties_do_not_jump_the_queue():
    """Half of a queue of 130 s are in parties. They are out no sooner or later than the rest, within a tenth of it."""
    crowd = {"count": 120, "speed": 1.2, "party_size": {"1": 1, "4": 1}}
    simulator = simulator_of(study_of(box(0, 0, 10, 10), {"door": [[4.5, 0], [5.5, 0]]}, [crowd]))
    runs = [simulator.finish(number) for number in range(6)]
    out, party = np.array([run.record.out for run in runs]), np.array([run.crowd.party for run in runs])
    assert out[party >= 0].mean() == pytest.approx(out[party < 0].mean(), abs=13)


@engineering_models
def test_a_stranger_lets_a_member_by_who_is_never_quicker_than_their_own_speed(model):
    """In single file, the last has 15 m to go at 1 m/s. Kept behind the stranger they would need 7 / 0.2 = 35 s."""
    groups = [
        {"positions": [[1, 0.3], [10, 0.3]], "speed": 1, "party_size": 2},
        {"positions": [[9, 0.3]], "speed": 0.2},
    ]
    run = finished(study_of(box(0, 0, 16, 0.6), {"end": [[16, 0], [16, 0.6]]}, groups), model)
    assert 14.6 < run.record.out[0] < 25


def test_changing_places_takes_nobody_round_a_flow_limit():
    """Everybody is counted on to the stair and off it, once each."""
    simulator = simulator_of(study_from(two_stairs({"count": 100, "party_size": {"1": 1, "4": 2}})))
    crossings = simulator.finish(0).record.crossings
    landings = crossings[np.isin(crossings["flow_limit"], simulator.case.grid.layout.of_kind("landing"))]
    assert np.bincount(landings["person"]).tolist() == [2] * 100


def test_the_hand_calculation_takes_the_slowest_of_a_party():
    """The least of four speeds from 0.6 to 1.5 m/s is 0.6 + 0.9 / 5 on average."""
    [cohort] = case_of(HALL, ENDS, [{"count": 8, "speed": SPREAD, "party_size": 4}]).population.cohorts
    assert cohort.parties.pace(cohort.speeds, 8) == pytest.approx(0.78, abs=0.005)


@pytest.mark.parametrize(
    ("wall", "follower", "follows"),
    [
        (None, {}, True),
        (box(6, 3.9, 14, 4.1), {}, False),
        (None, {"positions": [[3, 3]]}, False),
        (None, {"profile": "rider"}, False),
    ],
    ids=["in sight", "behind a wall", "near their own exit", "cannot use its steps"],
)
def test_whom_a_follower_follows(wall, follower, follows):
    groups = [
        {"positions": [[8, 3]], "follow_others": 1} | follower,
        {"positions": [[7, 5], [8, 5]], "exit": "east"},
    ]
    tables = {
        "profiles": [{"name": "rider", "stairs": False}],
        "slopes": [{"name": "steps", "area": box(17, 0, 19, 8), "kind": "steps"}],
    }
    run = finished(study_of(HALL - wall if wall else HALL, ENDS, groups, **tables))
    assert (run.record.exit[0], run.figures["followed"]) == (follows, follows)


def test_a_crowd_of_followers_settles():
    """Nobody changes more than twice, so none walks over three lengths of the hall."""
    run = finished(study_of(HALL, ENDS, [{"count": 60, "follow_others": 1, "choice": "quickest"}]))
    assert run.record.out.max() < 3 * 20 / 1.19


def test_those_who_are_engaged_are_left_alone():
    groups = [{"positions": [[8, 3], [12, 3]], "party_size": 2, "follow_others": 1, "speed": 1}]
    _, controlled = simulator_of(study_of(HALL, ENDS, groups)).start(0)
    controlled.movement.engaged[:] = True
    controlled.advance(60)
    assert controlled.movement.record().exit.tolist() == [0, 1]


LOBBY = union_all([box(0, 0, 20, 4), box(20, 1.5, 20.2, 2.5), box(20.2, 0, 30, 4)])
WAYS_OUT = {"west": [[0, 1], [0, 3]], "east": [[30, 1], [30, 3]]}


@pytest.mark.parametrize("slows", [True, False])
def test_smoke_behind_a_door_is_found_at_the_door(tmp_path, slows):
    """From x = 16 m, they walk to within 2 m of the door at 20 m, and then 18 to 20 m back."""
    door = [{"name": "door", "line": [[20.1, 1.5], [20.1, 2.5]]}]
    data = floor_of(LOBBY, {"lobby": box(20.2, 0, 30, 4)}, WAYS_OUT, {"positions": [[16, 2]], "speed": 1}, doors=door)
    run = finished(smoky(tmp_path, data, {"lobby": 2}, slows=slows))
    assert (run.record.exit[0], run.figures["turned_back"], run.figures["no_usable_way"]) == (0, 1, 0)
    assert 19.5 <= run.record.out[0] <= 24


def test_smoke_round_a_corner_is_not_seen_from_afar(tmp_path):
    """They turn only near the corner, 8 m on, so they walk at least 7 + 7 + 22 m."""
    floor = union_all([box(0, 0, 32, 2), box(30, 0, 32, 10)])
    exits = {"west": [[0, 0], [0, 2]], "north": [[30, 10], [32, 10]]}
    data = floor_of(floor, {"leg": box(30, 4, 32, 10)}, exits, {"positions": [[22, 1]], "speed": 1})
    run = finished(smoky(tmp_path, data, {"leg": 3}))
    assert run.record.exit[0] == 0
    assert 34 <= run.record.out[0] <= 44


@pytest.mark.parametrize(("west", "east", "taken"), [(2, 5, 0), (5, 2, 1)])
def test_with_no_usable_way_the_least_bad_is_taken(tmp_path, west, east, taken):
    rooms = {"a": box(0, 0, 8, 4), "b": box(22, 0, 30, 4)}
    data = floor_of(box(0, 0, 30, 4), rooms, WAYS_OUT, {"positions": [[14, 2]], "speed": 1})
    run = finished(smoky(tmp_path, data, {"a": west, "b": east}, slows=False))
    assert (run.record.exit[0], run.figures["no_usable_way"]) == (taken, 1)
    assert run.record.out[0] < 18


@engineering_models
def test_a_smoky_stair_is_given_up_for_another_to_the_same_exit(tmp_path, model):
    group = {"count": 10, "area": box(0, 0, 6, 4), "avoid_smoke": 0.5}
    far, run = users(smoky(tmp_path, two_stairs(group), {"near": 2}), "far", model)
    assert far == run.figures["turned_back"] == 5


def test_queues_and_others_send_nobody_back_into_smoke(tmp_path):
    """The far stair has a queue of two minutes, and the near one is empty."""
    group = {"count": 120, "avoid_smoke": 1, "choice": "quickest", "party_size": {"1": 1, "3": 1}}
    assert users(smoky(tmp_path, two_stairs(group), {"near": 2}), "far")[0] == 120


def test_an_inner_door_into_smoke_is_given_up_for_another(tmp_path):
    floor = union_all([box(0, 0, 20, 6), box(2, 6, 3, 6.2), box(17, 6, 18, 6.2), box(0, 6.2, 20, 9)])
    doors = [{"name": "near", "line": [[2, 6.1], [3, 6.1]]}, {"name": "far", "line": [[17, 6.1], [18, 6.1]]}]
    group = {"count": 6, "area": box(0, 0, 5, 3)}
    data = floor_of(floor, {"end": box(0, 6.2, 7, 9)}, {"out": [[9, 9], [11, 9]]}, group, doors=doors)
    assert users(smoky(tmp_path, data, {"end": 2}), "far")[0] == 6


@pytest.mark.parametrize(
    "group",
    [
        {"avoid_smoke": 1},
        {"turn_back_visibility": 5},
        {"follow_others": 1, "exit": "east"},
        {"follow_others": 1, "via": [[5, 5]]},
        {"party_size": 2, "count": 1},
    ],
)
def test_a_key_without_effect_is_named(group):
    assert "conduct-unused" in [each.code for each in case_of(HALL, ENDS, [{"count": 4} | group]).findings]


def test_a_fire_without_smoke_is_named(tmp_path):
    (tmp_path / "fire.csv").write_text("room,time,temperature\nground,0,20\nground,99,30\n")
    study = study_from(floor_of(HALL, {}, ENDS, {"count": 2}, fire={"table": "fire.csv"})).located(tmp_path / "s.toml")
    assert "conduct-unused" in codes(evacapp.assess(study, runs=1))


@pytest.mark.parametrize("size", [0, 2.5, 101, True, "all", {"two": 1}, {"2": 0}, [2, 3]])
def test_a_bad_party_size_is_refused(size):
    with pytest.raises(InputError, match="party_size"):
        study_of(HALL, ENDS, [{"count": 4, "party_size": size}])


def test_the_published_model_refuses():
    with pytest.raises(InputError, match="party_size"):
        evacapp.assess(study_of(HALL, ENDS, [{"count": 4, "party_size": 2}]), runs=1, model="sigma-paper")


def test_the_results_are_in_the_summary_and_the_report(tmp_path):
    group = {"count": 12, "area": box(12, 0, 14, 8), "party_size": 3, "follow_others": 0.5}
    study = smoky(tmp_path, floor_of(HALL, {"end": box(15, 0, 20, 8)}, ENDS, group), {"end": 3})
    result = evacapp.assess(study, runs=2)
    found = result.outcomes[0].summary()["conduct"]
    assert (found["parties"]["mean"], found["turned_back"]["mean"] + found["followed"]["mean"] >= 12) == (4, True)
    text = repr(compose(result).body)
    assert all(words in text for words in ("in parties of 3", "50 % follow others", "People who turned from smoke"))
    assert "Nobody turns back" not in text


def test_a_run_does_not_depend_on_how_its_time_is_cut_up(tmp_path):
    group = {"count": 40, "party_size": {"1": 1, "3": 1}, "avoid_smoke": 0.5, "follow_others": 0.5}
    simulator = simulator_of(smoky(tmp_path, floor_of(HALL, {"end": box(15, 0, 20, 8)}, ENDS, group), {"end": 3}))
    _, controlled = simulator.start(0)
    for time in np.arange(0.3, 200, 0.7):
        controlled.advance(time)
    assert np.array_equal(controlled.movement.record().out, simulator.finish(0).record.out)
