"""The window and the simulation take a room's name with `*` for the same rooms."""

import pytest

from evacapp.scenario.zones import rooms_named
from evacapp.study.editing.rooms import is_room_named

ROOMS = {"Store? 1", "Stores 1", "Hall [a] 1", "Hall a 1"}


@pytest.mark.parametrize(("name", "meant"), [("store? *", {"Store? 1"}), ("Hall [a]*", {"Hall [a] 1"}), ("*1", ROOMS)])
def test_only_a_star_is_a_wildcard(name, meant):
    assert rooms_named([name], ROOMS, user="a group") == {room for room in ROOMS if is_room_named(name, room)} == meant
