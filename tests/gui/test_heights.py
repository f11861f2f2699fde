"""Stairs, slopes and platforms in the window."""

import tomllib

import numpy as np
import pytest
import shapely
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from evacapp.study.editing.edits import rename
from evacapp.study.editing.places import move, remove_floor
from tests.gui.conftest import LEFT

FLOORS = """
floors = [
    { name = "ground", height = 3.5, walkable = "POLYGON ((0 0, 20 0, 20 12, 0 12, 0 0))" },
    { name = "first", height = 3.5, walkable = "POLYGON ((0 0, 20 0, 20 12, 0 12, 0 0))" },
    { name = "second", walkable = "POLYGON ((0 0, 20 0, 20 12, 0 12, 0 0))" },
]
exits = [{ name = "out", floor = "ground", line = [[0, 2], [0, 4]] }]
groups = [{ name = "people", floor = "second", count = 1 }]
simulation = { runs = 1 }
"""
STAIR = """
[[stairs]]
name = "main"
width = 1.2
floors = ["ground", "first", "second"]
shape = "dog-leg"
start = [10, 4]
direction = 0
"""


def open_text(user, text):
    (path := user.folder / "heights.toml").write_text(text)
    user.open(path)


def shown_keys(user):
    QApplication.processEvents()
    return {key for key, field in user.window.properties.fields.items() if not field.isHidden()}


def tick(user, key, name):
    (menu := user.window.properties.fields[key].menu).aboutToShow.emit()
    next(action for action in menu.actions() if action.text() == name).trigger()
    user.settle()


def test_a_stair_is_drawn_picked_by_its_footprint_moved_and_changed(user):
    open_text(user, FLOORS)
    editor, document = user.window.editor, user.document
    user.draw("T")
    user.choose(editor.drafter.bar.editors["shape"], "Open well")
    user.drag((10.6, 1.8), (7, 6.35))
    user.bot.keyClick(editor.drafter.stairs.popup, Qt.Key.Key_Return)
    user.wait(lambda: document.get(("stairs",)))
    user.settle()
    stair = document.get(("stairs", 0))
    assert (stair["shape"], stair["direction"], stair["floors"]) == ("open-well", 90, ["ground", "first", "second"])
    assert stair["start"] == pytest.approx([10, 3], abs=0.06)
    assert document.error is None
    user.click(user.window.properties.form.more["Shape"])
    assert {"start", "turn", "well", "widths", "discharge"} <= shown_keys(user)
    assert not {"path", "flights", "landing_length", "exit_drop"} & shown_keys(user)
    document.select(())
    user.bot.mouseClick(editor.canvas, LEFT, pos=user.at((10, 4.5)))
    assert document.selection == ("stairs", 0)
    user.drag((10, 4.5), (13, 5.5))
    user.settle()
    assert document.get(("stairs", 0, "start")) == pytest.approx([13, 4], abs=0.11)
    tick(user, "widths", "first")
    tick(user, "floors", "second")
    assert document.get(("stairs", 0, "widths")) == {"first": 1.2}
    assert [landing.floor for landing in document.preview.building.stairs[0].landings] == ["ground", "first"]


def test_a_stair_that_does_not_fit_can_still_be_dragged_into_place(user):
    open_text(user, FLOORS + STAIR.replace("[10, 4]", "[-1, 8]"))
    assert user.document.error.code == "stair-misses-floor"
    user.bot.mouseClick(user.window.editor.canvas, LEFT, pos=user.at((0.5, 8)))
    user.drag((0.5, 8), (8.5, 6))
    user.settle()
    assert user.document.error is None


def test_a_platform_and_its_steps_are_drawn_and_the_steps_move_whole(user):
    open_text(user, FLOORS + STAIR)
    user.draw("H", (0, 8), (8, 12), end=True)
    user.draw("A", (2, 7), (4, 8), end=True)
    assert user.document.get(("slopes",)) is None
    user.bot.mouseClick(user.window.editor.canvas, LEFT, pos=user.at((3.4, 8.2)))
    user.settle()
    floor = user.document.preview.building.floors[0]
    assert floor.slopes[0].uphill == pytest.approx((0, 1), abs=0.03)
    assert [tier.height for tier in floor.tiers] == [0.6]
    user.drag((2.5, 7.5), (4.5, 7.5))
    slope = user.document.get(("slopes", 0))
    assert slope["top"] == pytest.approx([5, 8], abs=0.11)
    assert shapely.from_wkt(slope["area"]).bounds == pytest.approx((4, 7, 6, 8), abs=0.11)


def test_playback_follows_a_person_down_the_stair_without_a_gap_or_a_jump(user):
    open_text(user, FLOORS + STAIR)
    user.run()
    user.window.results.pages.setCurrentWidget(playback := user.window.results.playback)
    user.settle()
    times, seen = np.arange(0, playback.trajectories.frames[-1].time - 0.3, 0.125), []
    for floor in ("second", "first", "ground"):
        user.choose(playback.floors, floor)
        track = {}
        for number, time in enumerate(times):
            playback.seek(time)
            shown = playback.canvas.content
            track.update(zip([number], shown.throng.xyz[shown.shows(shown.throng), :2], strict=False))
        assert np.diff(list(track)).max() == 1
        assert np.hypot(*np.diff(list(track.values()), axis=0).T).max() < 0.6
        assert max(x for x, _ in track.values()) > 10 + 3.5 / 2 * 0.279 / 0.178, "the half landing"
        seen += track
    assert set(seen) == set(range(len(times)))
    user.choose(playback.maps, "People passing")
    with user.bot.waitSignal(playback.pointed) as told:
        playback.canvas.pointed.emit((0.1, 11.9))
    assert "People passing" not in told.args[0]
    user.choose(playback.maps, "Distance to an exit")
    with user.bot.waitSignal(playback.pointed) as told:
        playback.canvas.pointed.emit((11, 4))
    assert float(told.args[0].split()[4]) == pytest.approx(10 + 1.2, abs=0.8), "to the foot, and a metre of the flight"
    pages = user.window.results.pages
    pages.setCurrentIndex(next(n for n in range(pages.count()) if pages.tabText(n) == "Section"))
    user.wait(lambda: not user.window.results.section.picture.isNull())


def test_renaming_and_removing_a_floor_are_followed_by_stairs_and_platforms():
    more = 'discharge = "second"\nwidths = { second = 0.9 }\n[[platforms]]\nname = "stage"\nfloor = "second"\n'
    data = tomllib.loads(FLOORS + STAIR + more)
    data["floors"][2]["name"], [stair] = "roof", data["stairs"]
    rename(data, "floors", "second", "roof")
    assert (stair["floors"][2], stair["discharge"], data["platforms"][0]["floor"]) == ("roof",) * 3
    assert stair["widths"] == {"roof": 0.9}
    remove_floor(data, 2)
    assert (stair["floors"], stair["widths"]) == (["ground", "first"], {"first": 0.9})
    assert "discharge" not in stair
    assert "platforms" not in data
    data["floors"][1] |= {"name": "office", "repeat": 3}
    stair["discharge"] = "first 2"
    rename(data, "floors", "first", "office")
    assert stair["discharge"] == "office 2"


def test_moving_a_path_keeps_its_heights_and_takes_its_doors_along():
    stair = {"path": [[0, 0, 0], [5, 0, 3, 1.5]], "landings": [{"floor": "a", "line": [[0, -1], [0, 1]]}]}
    move(stair, np.array([1, 2]))
    assert stair == {"path": [[1, 2, 0], [6, 2, 3, 1.5]], "landings": [{"floor": "a", "line": [[1, 1], [1, 3]]}]}
