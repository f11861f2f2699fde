"""Exported trajectories are true and continuous, and keep to the ground that people can walk on."""

import itertools

import numpy as np
import pytest
import shapely
from shapely import box

from evacapp.ensemble.replay import Moment
from evacapp.ensemble.simulator import Simulator
from evacapp.models.catalogue import prepare
from evacapp.results.exports import FRAME_RATE, write_trajectories
from evacapp.results.trajectories.smoothing import smoothed
from tests.stairs.buildings import RISE, RISER, SHAPES, TREAD, case, hall
from tests.studies import case_of, every_model, study_from

SPEED = 1.19
FASTEST = {"sigma": 2.0, "sigma-paper": 2.2, "continuum": 1.3 * SPEED, "social-force": 1.3 * SPEED}
"""Unsmoothed, a diagonal hop in a frame is 2.3 m/s. Cell models sidestep in next to no time, which is no jump."""


def exported(made, model, folder):
    """The rows of a file, by person and then by frame, and the change in each column to each person's next row."""
    write_trajectories(Simulator(made, prepare(model, made)), 0, folder / "run.txt", until=300)
    rows = np.loadtxt(folder / "run.txt")
    rows = rows[np.lexsort((rows[:, 1], rows[:, 0]))]
    steps = np.diff(rows, axis=0)
    return rows, steps[steps[:, 0] == 0]


def assert_continuous(steps, model):
    assert (steps[:, 1] == 1).all()
    speeds = np.hypot(steps[:, 2], steps[:, 3]) * FRAME_RATE
    assert speeds.max() < FASTEST[model]
    assert model == "sigma-paper" or np.percentile(speeds, 95) == pytest.approx(SPEED, rel=0.12)
    assert np.abs(steps[:, 4]).max() * FRAME_RATE < FASTEST[model] * RISER / TREAD


def shapeless():
    line, floor = [[10, 2], [10, 3.2]], box(0, 0, 10, 6)
    names = ["ground", "first", "second"]
    return study_from(
        {
            "floors": [{"name": name, "walkable": floor, "elevation": RISE * n} for n, name in enumerate(names)],
            "stairs": [{"name": "s", "width": 1.2, "landings": [{"floor": name, "line": line} for name in names]}],
            "exits": [{"name": "e", "floor": "ground", "line": [[0, 2], [0, 3.2]]}],
            "groups": [{"name": name, "count": 4, "floor": name} for name in names[1:]],
        }
    )


@every_model
def test_a_stair_with_no_shape_is_walked_without_a_jump(model, tmp_path):
    rows, steps = exported(case(shapeless()), model, tmp_path)
    assert_continuous(steps, model)
    assert (len(set(rows[:, 0])), rows[:, 4].min(), rows[:, 4].max()) == (8, 0, 2 * RISE)
    assert rows[rows[:, 5] == 3, 2].min() == pytest.approx(10, abs=0.25)


@pytest.mark.parametrize("model", ["sigma", "social-force"])
@pytest.mark.parametrize("shape", SHAPES)
def test_people_keep_to_each_shape_of_stair_at_its_height(shape, model, tmp_path):
    made = case(hall(shape, {"count": 8}, storeys=2, angle=20.0, up=shape in SHAPES[::2]))
    rows, steps = exported(made, model, tmp_path)
    assert_continuous(steps, model)
    for level, floor in enumerate(made.building.floors):
        on_floor = rows[rows[:, 5] == level]
        assert shapely.dwithin(floor.walkable, shapely.points(on_floor[:, 2:4]), 0.002).all()
        assert (on_floor[:, 4] == floor.elevation).all()
    on_stair = rows[rows[:, 5] == 3]
    held = [
        shapely.dwithin(part.footprint, shapely.points(on_stair[:, 2:4]), 0.05)
        & (np.abs(on_stair[:, 4] - (part.top + part.bottom) / 2) < (part.top - part.bottom) / 2 + 0.3)
        for part in made.grid.layout.places.stairways[0].parts
    ]
    assert np.ptp(on_stair[:, 4]) == pytest.approx(2 * RISE, abs=0.2)
    assert np.any(held, axis=0).all()


@every_model
def test_a_path_goes_round_the_end_of_a_thin_wall(model, tmp_path):
    floor = box(0, 0, 8, 4.1) - box(0, 2, 6, 2.1)
    made = case_of(floor, {"out": [[0, 2.5], [0, 3.7]]}, [{"count": 10, "area": box(0, 0, 4, 2)}])
    rows, _ = exported(made, model, tmp_path)
    for person in range(1, 11):
        assert floor.buffer(0.002).covers(shapely.LineString(rows[rows[:, 0] == person, 2:4]))


def test_the_height_on_a_ramp_is_that_of_the_place(tmp_path):
    ramp = {"name": "rake", "kind": "ramp", "area": box(2, 0, 12, 3), "top": [12, 1.5], "riser": 0.1, "tread": 1.0}
    made = case_of(
        box(0, 0, 12, 3), {"out": [[0, 1], [0, 2]]}, [{"count": 5, "area": box(10, 0, 12, 3)}], slopes=[ramp]
    )
    rows, _ = exported(made, "sigma", tmp_path)
    assert rows[:, 4] == pytest.approx(np.maximum(rows[:, 2] - 2, 0) / 10, abs=0.006)


def test_smoothing_adds_no_lag_and_reads_only_a_window_ahead():
    layout = case_of(box(0, 0, 400, 4), {"out": [[400, 1], [400, 3]]}, [{"count": 1}]).grid.layout
    frames, one = itertools.count(), np.zeros(1, int)
    hops = (Moment(n / 4, one, one, one, np.array([[0.4 * round(n * 0.27 / 0.4) + 1, 2]])) for n in frames)
    places = [moment.xy[0, 0] for moment in itertools.islice(smoothed(hops, layout), 900)]
    errors = places[10:] - (1 + 0.27 * np.arange(10, 900))
    assert abs(errors.mean()) < 0.01
    assert np.abs(errors).max() < 0.1  # Cells alone are up to 0.2 m out.
    assert next(frames) < 1400
