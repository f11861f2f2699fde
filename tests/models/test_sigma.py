"""The engineering SIgMA.CA, against hand calculations by the SFPE Handbook's figures."""

import numpy as np
import pytest
import shapely

import evacapp
from evacapp.models.catalogue import prepare
from evacapp.models.sigma.merges import side_merges
from evacapp.scenario.case import make_cases
from evacapp.study.io.examples import copy_example
from tests.studies import case_of, on_grid, records, steady_flow, study_from, total_times

ANGLES = (0, 7, 13, 22.5, 27, 38, 45)


def door_room(width, *, people=200, angle=0, shift=(0, 0), **group):
    line = [[5 - width / 2, 10], [5 + width / 2, 10]]
    return case_of(
        shapely.box(0, 0, 10, 10), {"door": line}, [{"count": people, **group}], simulation=on_grid(angle, shift)
    )


def mean_flow(case, runs=5):
    return np.mean([steady_flow(record.out) for record in records(case, runs=runs)])


@pytest.mark.parametrize("angle", ANGLES)
def test_one_person_walks_40_m_in_30_s_at_any_angle(angle):
    walker = {"positions": [[1, 1]], "speed": 1.33}
    case = case_of(shapely.box(0, 0, 41, 2), {"end": [[41, 0], [41, 2]]}, [walker], simulation=on_grid(angle))
    assert total_times(case, runs=30) == pytest.approx(40 / 1.33, rel=0.05)


@pytest.mark.parametrize("width", [0.8, 0.9, 1.0, 1.15, 1.3, 1.7, 2.1, 2.55, 3.0])
@pytest.mark.parametrize(
    ("angle", "shift"), [(0, (0, 0)), (0, (0.17, 0.3)), (13, (0.1, 0)), (27, (0, 0.2)), (45, (0, 0))]
)
def test_a_crowded_door_passes_its_capacity(width, angle, shift):
    flow = mean_flow(door_room(width, people=300, angle=angle, shift=shift))
    assert 0.9 <= flow / (1.3 * (width - 0.3)) <= 1.03


@pytest.mark.parametrize("width", [0.8, 1.2, 2.0, 3.0])
@pytest.mark.parametrize("angle", [0, 20, 45])
def test_a_gap_in_a_wall_passes_what_a_door_would(width, angle):
    wall = shapely.box(10, 0, 10.2, 10) - shapely.box(9, 5 - width / 2, 11, 5 + width / 2)
    crowd = {"count": 300, "area": shapely.box(0, 0, 10, 10)}
    case = case_of(shapely.box(0, 0, 16, 10) - wall, {"end": [[16, 0], [16, 10]]}, [crowd], simulation=on_grid(angle))
    assert 0.9 <= mean_flow(case) / (1.3 * (width - 0.3)) <= 1.03


def test_a_room_that_is_packed_full_does_not_jam():
    assert total_times(door_room(1.2, people=610), runs=5) == pytest.approx(609 / (1.3 * 0.9), rel=0.02)


def test_people_keep_their_own_speeds_and_start_times():
    groups = [
        {"positions": [[1, 1]], "speed": 0.5, "pre_evacuation": 10},
        {"positions": [[1, 9]], "speed": 2.0, "pre_evacuation": 70},
    ]
    [record] = records(case_of(shapely.box(0, 0, 21, 10), {"end": [[21, 0], [21, 10]]}, groups))
    assert record.out == pytest.approx([10 + 40, 70 + 10], abs=1)


def test_time_is_scaled_by_the_density_where_a_person_is():
    """A crowd in one room does not slow somebody who is alone in another."""
    floor = shapely.union(shapely.box(0, 0, 10, 10), shapely.box(11, 0, 13, 31))
    groups = [{"count": 400, "area": shapely.box(0, 0, 10, 10)}, {"positions": [[12, 1]], "speed": 1}]
    [record] = records(case_of(floor, {"a": [[4, 0], [5, 0]], "b": [[11, 31], [13, 31]]}, groups))
    assert record.out[-1] == pytest.approx(30, rel=0.03)


@pytest.mark.parametrize("width", [0.45, 0.8, 1.6])
def test_two_crowds_pass_each_other_in_a_passage(width):
    floor = shapely.union_all([shapely.box(0, 0, 6, 6), shapely.box(6, 2, 12, 2 + width), shapely.box(12, 0, 18, 6)])
    groups = [
        {"count": 40, "area": shapely.box(0, 0, 6, 6), "exit": "east"},
        {"count": 40, "area": shapely.box(12, 0, 18, 6), "exit": "west"},
    ]
    case = case_of(floor, {"west": [[0, 2], [0, 4]], "east": [[18, 2], [18, 4]]}, groups, simulation=on_grid(17))
    times = total_times(case, runs=20)
    assert np.isfinite(times).all()
    assert times.min() >= 79 / max(1.3 * (width - 0.3), 0.4)


def test_somebody_who_has_not_started_blocks_no_lane():
    groups = [{"positions": [[5, 0.25]], "pre_evacuation": 500}, {"positions": [[1, 0.25]]}]
    [record] = records(case_of(shapely.box(0, 0, 10, 0.5), {"end": [[10, 0], [10, 0.5]]}, groups))
    assert record.out[1] < 20 < 500 < record.out[0]


def test_a_run_does_not_depend_on_how_its_time_is_cut_up():
    case = door_room(1.0, people=80, speed={"distribution": "uniform", "min": 0.8, "max": 1.6})
    model, crowd = prepare("sigma", case), case.population.sample(1, 0)
    whole, pieces = model.start(crowd, 7), model.start(crowd, 7)
    whole.advance(1000)
    for until in np.arange(0.37, 200, 0.37):
        pieces.advance(until)
    assert np.array_equal(whole.record().out, pieces.record().out)


def test_the_maps_account_for_everybodys_time():
    [record] = records(door_room(1.0, people=60))
    assert record.cells[:, 0].sum() == pytest.approx(record.out.sum(), rel=0.02)
    assert record.cells[:, 4].max() == pytest.approx(record.out.max(), abs=1)


def winding(width, angle):
    way = shapely.LineString([(12, 6), (20, 6), (20, 16), (28, 16)]).buffer(
        width / 2, cap_style="flat", join_style="mitre"
    )
    end, room = {"end": [[28, 16 - width / 2], [28, 16 + width / 2]]}, shapely.box(0, 0, 12, 12)
    return case_of(room | way, end, [{"count": 400, "area": room}], simulation=on_grid(angle))


@pytest.mark.parametrize("width", [1.2, 2, 3])
@pytest.mark.parametrize("angle", ANGLES)
def test_a_corridor_with_two_bends_passes_its_capacity(width, angle):
    assert 0.85 <= mean_flow(winding(width, angle)) / (1.3 * (width - 0.4)) <= 1.03


def test_one_person_takes_bends_at_their_speed_between_the_shortest_way_and_the_centre_line():
    study = winding(3, 20).study.model_dump(exclude_unset=True) | {
        "groups": [{"name": "a", "positions": [[6, 7.5]], "speed": 1}]
    }
    [case] = make_cases(study_from(study))
    model, places = prepare("sigma", case), np.zeros((20, 12, 2))
    for key, own in enumerate(places):
        run = model.start(case.population.sample(1, key), key)
        for n in range(len(own)):
            run.advance(2 + 2 * n)
            own[n] = run.snapshot().xy[0]
    assert shapely.LineString(places.mean(axis=0)).length == pytest.approx(22, rel=0.03)
    assert 12.5 + np.hypot(3, 7) + 6.5 < total_times(case, runs=10).mean() < np.hypot(6, 1.5) + 8 + 10 + 8


@pytest.mark.parametrize("side", [0.4, 0.8, 2])
def test_the_flows_round_a_column_do_not_wait_for_each_other(side):
    """The 1.2 m exit governs: 59 / (1.3 × 0.9) = 50 s."""
    room = shapely.box(0, 0, 8, 6) - shapely.box(5.2 - side, 1.2, 5.2, 1.2 + side)
    case = case_of(room, {"east": [[8, 2], [8, 3.2]]}, [{"count": 60}], simulation=on_grid(0))
    assert total_times(case, runs=8) == pytest.approx(59 / 1.17, rel=0.05)


@pytest.mark.parametrize("angle", [0, 13, 45])
@pytest.mark.parametrize("as_exits", [False, True])
def test_a_gap_beside_a_door_adds_its_capacity(angle, as_exits):
    room, openings = shapely.box(0, 0, 12, 12), [shapely.box(12, 5, 12.2, 7), shapely.box(12, 3, 12.2, 3.7)]
    floor, exits = shapely.union_all([room, *openings, shapely.box(12.2, 0, 17, 12)]), {"end": [[17, 0], [17, 12]]}
    if as_exits:
        floor, exits = room, {"door": [[12, 5], [12, 7]], "gap": [[12, 3], [12, 3.7]]}
    time = total_times(case_of(floor, exits, [{"count": 400, "area": room}], simulation=on_grid(angle)), runs=5).mean()
    assert 0.85 <= 400 / (time - 4 * (not as_exits)) / (1.3 * (1.7 + 0.4)) <= 1.01


def side_share(angle):
    """Of those who pass in the middle of the queue, the share from a 1 m side door into a corridor of 2 m."""
    back, side = shapely.box(-12, -5, 0, 7), shapely.box(2, 2.2, 14, 12)
    floor = shapely.union_all([back, side, shapely.box(0, 0, 16, 2), shapely.box(7.5, 2, 8.5, 2.2)])
    groups = [{"count": 300, "area": back}, {"count": 200, "area": side}]
    case = case_of(floor, {"end": [[16, 0.4], [16, 1.6]]}, groups, simulation=on_grid(angle))
    return np.mean([np.mean(np.argsort(record.out)[60:260] >= 300) for record in records(case, runs=5)])


@pytest.mark.parametrize("angle", ANGLES)
def test_a_side_door_is_not_starved_at_a_merge(angle):
    """By effective widths its share is 0.7 / (0.7 + 1.6)."""
    assert 0.8 * 0.7 / 2.3 <= side_share(angle) <= 0.55


def test_no_gap_among_seat_rows_is_taken_for_a_side_door(tmp_path):
    """Such merges would wait for one another. The hall's 1.4 m door passes its 154 people in 154 / 1.43 = 108 s.

    With free routes most take the nearest aisle, which alone would need 154 / 1.04 = 148 s.
    """
    assigned, free = make_cases(evacapp.load(copy_example("chamber-hall", tmp_path)))
    assert side_merges(assigned) == side_merges(free) == []
    assert total_times(assigned, runs=5) == pytest.approx(108, rel=0.1)
    assert 108 < total_times(free, runs=5).mean() < (108 + 148) / 2


def test_a_queue_behind_a_wall_is_no_rival_at_a_merge():
    """A stair's lobby is entered from a corridor too. Its 0.86 m exit passes 200 people in 200 / 0.73 = 274 s."""
    corridor, above = shapely.box(30, 70.26, 52.85, 71.94), shapely.box(44, 76, 52.85, 84)
    lobby = [(50.07, 72.06, 52.85, 74.8), (51.04, 71.94, 51.96, 72.06), (52.85, 72.85, 53.15, 73.75)]
    floor = shapely.union_all([corridor, above, shapely.box(50.2, 74.8, 51.4, 76), *(shapely.box(*b) for b in lobby)])
    groups = [{"count": 70, "area": corridor}, {"count": 130, "area": above}]
    case = case_of(floor, {"out": [[53.15, 72.87], [53.15, 73.73]]}, groups)
    assert total_times(case, runs=10) == pytest.approx(274, rel=0.12)
