"""What is kept between storeys, scenarios and edits gives exactly what a build from nothing gives."""

import copy
import dataclasses
import sys
import threading

import numpy as np
import pytest
import shapely
import tomlkit
from shapely import box

from evacapp.grid.distance_fields import distances, leads_to
from evacapp.gui.backend import preview, reuse
from evacapp.gui.backend.worker_process import Channel
from evacapp.runtime.recent import Recent
from evacapp.scenario import case, input_cache
from evacapp.study.editing.edits import put
from evacapp.study.io.study_file import parse_study

PLAN = box(0, 0, 12, 8).wkt
WALL = [[[6, 0], [6, 3]], [[6, 4.2], [6, 8]]]
ROOMS = [{"name": "west", "area": box(0, 0, 6, 8).wkt}, {"name": "east", "area": box(6, 0, 12, 8).wkt}]
STUDY = {
    "format": 1,
    "floors": [
        {"name": "ground", "walkable": PLAN, "height": 3, "walls": WALL, "rooms": ROOMS},
        {"name": "level", "walkable": PLAN, "height": 3, "repeat": 2, "walls": WALL, "rooms": ROOMS},
    ],
    "exits": [
        {"name": "main", "floor": "ground", "line": [[12, 3], [12, 4.2]]},
        {"name": "side", "floor": "ground", "line": [[0, 6], [0, 7]]},
    ],
    "doors": [{"name": "inner", "floor": "level", "line": [[6, 3], [6, 4.2]]}],
    "stairs": [
        {
            "name": "stair",
            "shape": "dog-leg",
            "start": [1.2, 3],
            "direction": 90,
            "turn": "right",
            "width": 1.1,
            "floors": ["ground", "level"],
        }
    ],
    "lifts": [
        {
            "name": "lift",
            "capacity": 8,
            "speed": 1,
            "discharge": "ground",
            "landings": [{"floor": each, "line": [[8, 8], [9.2, 8]]} for each in ("ground", "level")],
        }
    ],
    "groups": [
        {"name": "staff", "floor": "level", "room": "east", "count": 30, "lift_share": 0.2},
        {"name": "guests", "floor": "ground", "positions": [[8, 2], [9, 2]]},
        {"name": "listed", "floor": "ground", "file": "people.csv"},
    ],
    "fire": {"table": "fire.csv"},
    "scenarios": [
        {"name": "plain"},
        {"name": "main lost", "closed_exits": ["main"], "lifts": [{"name": "lift", "cars": 2}]},
        {"name": "longer", "floors": [{"name": "ground", "walkable": box(0, -1, 12, 8).wkt}]},
    ],
}
FIRE = "room,floor,time,visibility\neast,ground,0,30\neast,ground,{},2\n"
STEPS = {"name": "steps", "kind": "steps", "floor": "ground", "area": box(10, 0, 11, 8).wkt, "top": [11, 4]}
OFF_THE_PLAN = [[40, 2], [40, 3.4]]
EDITS = [
    (("floors", 0, "walkable"), box(0, -0.13, 12, 8).wkt),
    (("scenarios",), STUDY["scenarios"][:2]),
    (("criteria",), {"time_limit": 200}),
    (("timeline",), {"alarm": 20}),
    (("groups", 0, "count"), 45),
    (("groups", 0, "profile"), "wheelchair"),
    (("groups", 0, "profile"), None),
    (("groups", 1, "positions"), [[8, 2], [3, 1]]),
    ("people.csv", "x,y\n4,1\n8,6\n"),
    ("fire.csv", FIRE.format(90)),
    (("fire", "visibility"), 5),
    (("scenarios", 1, "closed_exits"), ["side"]),
    (("scenarios",), None),
    (("groups", 1, "exit"), "side"),
    (("floors", 1, "confirmed"), True),
    (("floors", 1, "obstacles"), [box(7, 2.5, 7.5, 4).wkt]),
    (("floors", 0, "obstacles"), [box(11, 5, 11.4, 7.4).wkt]),
    (("floors", 0, "rooms"), [ROOMS[0], {"name": "east", "area": box(7, 0, 12, 8).wkt}]),
    (("floors", 0, "height"), 3.3),
    (("floors", 1, "repeat"), 3),
    (("floors", 0, "seat_rows"), [[[7.5, 0.6], [9.5, 0.6]]]),
    (("exits", 0, "width"), 0.9),
    (("exits", 0, "line"), [[12, 2], [12, 3.4]]),
    (("exits", 0, "line"), OFF_THE_PLAN),
    (("exits", 0, "line"), [[12, 3], [12, 4.2]]),
    (("exits", 0, "closes_at"), 60),
    (("doors", 0, "max_flow"), 3.0),
    (("doors", 0, "max_flow"), 0.4),
    (("doors", 0, "towards"), [5, 3.6]),
    (("doors", 0, "name"), "renamed"),
    (("stairs", 0, "width"), 1.2),
    (("stairs", 0, "start"), [1.4, 3]),
    (("stairs", 0, "guessed"), True),
    (("slopes",), [STEPS]),
    (("slopes", 0), STEPS | {"riser": 0.1, "tread": 0.3}),
    (("lifts", 0, "capacity"), 4),
    (("lifts", 0, "door_width"), 0.7),
    (("simulation",), {"grid_shift": [0.1, 0.2]}),
    (("simulation", "grid_angle"), 10),
    (("simulation", "flow"), "measured"),
]
"""Each is a key and its value, or a file and its text."""
KEEPERS = ("evacapp.building", "evacapp.grid", "evacapp.study.assembly", "evacapp.scenario", "evacapp.gui.backend")


def plain(value):
    """Anything that a build gives, as lists that compare exactly."""
    if isinstance(value, np.ndarray):
        return [value.shape, value.tobytes()]
    if isinstance(value, shapely.Geometry):
        return value.wkb
    if dataclasses.is_dataclass(value):
        return {each.name: plain(getattr(value, each.name)) for each in dataclasses.fields(value) if each.repr}
    if isinstance(value, dict):
        return plain(list(value.items()))
    return [plain(each) for each in value] if isinstance(value, list | tuple) else value


@pytest.fixture
def path(tmp_path):
    (tmp_path / "fire.csv").write_text(FIRE.format(300))
    (tmp_path / "people.csv").write_text("x,y\n4,1\n")
    return tmp_path / "study.toml"


def built(data, path, monkeypatch):
    """The preview, and the cases that were built for it."""
    cases, populate = [], case._populate
    with monkeypatch.context() as patch:
        patch.setattr(case, "_populate", lambda *given: cases.append(populate(*given)) or cases[-1])
        return preview.build_preview(Channel(id, threading.Event()), tomlkit.dumps(data), path, None), cases


def contents(seen, cases):
    parts = (
        (c.building, c.grid, c.site.zones, c.routes.goals, c.findings, c.hazard, c.errands.lifts, c.floor_field(0, 0))
        for c in cases
    )
    return plain([seen, *parts, *(each.population.sample(1, 0) for each in cases)])


def keep_nothing(patch):
    for module in [module for name, module in sys.modules.items() if name.startswith(KEEPERS)]:
        for name, value in list(vars(module).items()):
            if hasattr(value, "cache_parameters") and value.cache_parameters()["maxsize"]:
                patch.setattr(module, name, value.__wrapped__)
    patch.setattr(Recent, "get", lambda _, key, make: make())
    patch.setattr(input_cache, "_LIFT_SERVICE", set())
    patch.setattr(preview, "kept_inputs", lambda *_: input_cache.InputCache())
    patch.setattr(preview, "Rebuilder", lambda study, inputs: case.CaseBuilder(study, input_cache=inputs))


def test_each_of_a_series_of_edits_gives_what_a_fresh_build_gives(path, monkeypatch):
    data = copy.deepcopy(STUDY)
    built(data, path, monkeypatch)
    for where, value in EDITS:
        if isinstance(where, str):
            path.with_name(where).write_text(value)
        else:
            put(data, where, copy.deepcopy(value))
        seen, cases = built(data, path, monkeypatch)
        kept = contents(seen, cases)
        with monkeypatch.context() as patch:
            keep_nothing(patch)
            is_same = kept == contents(*built(data, path, monkeypatch))
        assert is_same, where
        errors = [each.message for each in seen.findings if each.severity == "error"]
        assert bool(errors) == (value is OFF_THE_PLAN), (where, errors)


def test_only_what_an_edit_touches_is_made_again(path, monkeypatch):
    first = built(STUDY, path, monkeypatch)[1]
    assert first[1].grid is first[0].grid is not first[2].grid
    later = built(STUDY | {"timeline": {"alarm": 5}}, path, monkeypatch)[1]
    assert all(now.grid is was.grid for now, was in zip(later, first, strict=True))
    assert later[0].floor_field(0, 0) is first[0].floor_field(0, 0)
    built(STUDY | {"scenarios": []}, path, monkeypatch)
    assert len(reuse._sites) == 1


def test_reach_is_where_the_distance_is_finite(path):
    grid = case.prepare_site(parse_study(tomlkit.dumps(STUDY), path=path)).grid
    passable = grid.passable() & (np.random.default_rng(1).random(grid.link.shape) < 0.7)
    goals = np.flatnonzero(grid.sink >= 0)
    reached = leads_to(grid, passable, goals)
    assert len(goals) < reached.sum() < len(grid)
    assert np.array_equal(reached, np.isfinite(distances(grid, passable, goals, np.zeros(len(goals)))))


def test_the_values_that_were_asked_for_longest_ago_give_way():
    recent, made = Recent(5, len), []
    for word in ("ab", "cd", "ab", "ef", "ab", "cd", "too long", "ab", "too long"):
        assert recent.get(word, lambda word=word: made.append(word) or word) == word
    assert made == ["ab", "cd", "ef", "cd", "too long", "too long"]
