"""A design answer never asks for more than a design that meets the criterion as it stands."""

from pathlib import Path

import pytest
from shapely import box

import evacapp
from evacapp.assessment.design import search
from evacapp.study.io.study_file import make_study


@pytest.mark.parametrize(
    ("question", "stated"), [({"ask": "most-people"}, 10), ({"ask": "least-width", "exit": "door"}, 1.0)]
)
@pytest.mark.parametrize(("aset", "is_met"), [(100, True), (2, False)])
def test_a_search_that_finds_nothing_falls_back_on_what_is_stated(monkeypatch, question, stated, aset, is_met):
    """Ten people pass a door of 1 m in 11 s."""
    monkeypatch.setattr(search, "first_met", lambda values, *_: len(values))
    data = {
        "floors": [{"name": "room", "walkable": box(0, 0, 6, 4).wkt}],
        "exits": [{"name": "door", "line": [[0, 1], [0, 2]]}],
        "groups": [{"name": "all", "count": 10}],
        "criteria": {"time_limit": aset},
        "questions": [question],
    }
    [answer] = evacapp.assess(make_study(data, path=Path("room.toml")), runs=60).answers
    assert answer.value == (stated if is_met else None)
