"""Playback: everybody is shown, smoothly; following; two scenarios side by side; pictures and video."""

import sys
from dataclasses import replace

import numpy as np
import pytest
import shapely
from PIL import Image
from PySide6.QtCore import QPoint, QTimer
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication, QProgressDialog

from evacapp.ensemble.simulator import Cancelled, Simulator
from evacapp.findings import InputError
from evacapp.gui.backend.replaying.recording import record_run
from evacapp.gui.plan.floor_stairs import floor_stairs, seen_on
from evacapp.gui.results.playing.cabins import cabins_of
from evacapp.gui.results.playing.interpolation import car_elevation, last_one_out, throng_at, trail_of
from evacapp.gui.results.playing.timeline import spells, timeline_of
from evacapp.gui.results.playing.video import VideoWriter, is_whole
from evacapp.gui.things import Thing
from evacapp.models.catalogue import prepare
from evacapp.report.figures.plans import plan_of
from evacapp.scenario.case import make_cases
from evacapp.study.io.study_file import parse_study
from tests.gui.conftest import LEFT
from tests.gui.test_heights import open_text

PLATE = "POLYGON ((0 0, 20 0, 20 12, 0 12, 0 0))"
TOWER = f"""
floors = [
    {{ name = "ground", height = 3.5, walkable = "{PLATE}" }},
    {{ name = "level", height = 3.5, repeat = 2, walkable = "{PLATE}" }},
]
exits = [{{ name = "out", floor = "ground", line = [[0, 2], [0, 4]] }}]
groups = [
    {{ name = "walkers", floor = "level 2", count = 60 }},
    {{ name = "riders", floor = "level 2", count = 7, lift_share = 1 }},
]
simulation = {{ runs = 2 }}
[[stairs]]
name = "shaped"
width = 1.2
floors = ["ground", "level"]
shape = "dog-leg"
start = [10, 4]
direction = 0
[[stairs]]
name = "assumed"
width = 1.0
exit_width = 0.8
landings = [{{ floor = "level", line = [[20, 5], [20, 6]] }}]
[[lifts]]
name = "lift"
cars = 2
capacity = 4
speed = 1
acceleration = 1
discharge = "ground"
landings = [{{ floor = "ground", line = [[3, 12], [6, 12]] }}, {{ floor = "level", line = [[3, 12], [6, 12]] }}]
"""
CORRIDOR = """
floors = [{ name = "ground", walkable = "POLYGON ((0 0, 20 0, 20 2, 0 2, 0 0))" }]
doors = [{ name = "middle", floor = "ground", line = [[10, 0], [10, 2]] }]
exits = [
    { name = "east", floor = "ground", line = [[20, 0], [20, 2]] },
    { name = "west", floor = "ground", line = [[0, 0], [0, 2]] },
]
groups = [{ name = "walker", positions = [[5, 1]], speed = 1, pre_evacuation = 3 }]
timeline = { detection = 2, alarm = 0 }
scenarios = [{ name = "west lost", closed_exits = ["west"] }, { name = "all open" }]
simulation = { runs = 1, flow_scatter = 0 }
"""


def played(text, folder, model="sigma", seconds=400):
    case = make_cases(parse_study(text, path=folder / "study.toml"))[0]
    simulator = Simulator(case, prepare(model, case))
    run = record_run(simulator, 0, seconds)
    return simulator, run, cabins_of(case.building, [car.lift for car in run.cars])


@pytest.fixture(scope="module")
def tower(tmp_path_factory):
    return played(TOWER, tmp_path_factory.mktemp("tower"))


def test_the_number_shown_is_the_number_inside_and_each_is_on_some_plan_or_in_a_car(tower):
    simulator, run, cabins = tower
    building, out = simulator.case.building, simulator.finish(0).record.out
    stairs, levels = [floor_stairs(building, plan_of(building, level)) for level in range(3)], set()
    for time in np.arange(0, run.end + 1, 0.37):
        throng = throng_at(run, time, cabins)
        assert throng.person.tolist() == np.flatnonzero(out > time).tolist()
        assert np.any([seen_on(n, own, throng.level, throng.xy) for n, own in enumerate(stairs)], axis=0).all()
        levels |= set(throng.level.tolist())
    assert {3, 4} <= levels, "both stairs were used"


def test_riders_go_down_in_their_car(tower):
    _, run, cabins = tower
    trail = trail_of(run, 66, cabins)
    times, car = trail.times[trail.car >= 0], int(trail.car.max())
    heights = np.array([car_elevation(run.cars[car], time) for time in times])
    assert (heights[0], heights[-1]) == (7, 0)
    moving = np.count_nonzero((heights > 0) & (heights < 7)) * run.step
    assert moving == pytest.approx(7 / 1 + 1 / 1 + 0.5, abs=0.3), "at speed, speeding up, and levelling"
    throng = throng_at(run, times[np.argmax(heights < 4)], cabins)
    riders = throng.xyz[throng.car == car]
    assert riders[:, 2] == pytest.approx(heights[np.argmax(heights < 4)])
    assert len(np.unique(riders, axis=0)) == len(riders) <= 4
    assert (riders[:, 1] > 12).all(), "behind the doors"
    told = [each.words for each in timeline_of(run, trail, ["ground", "level 1", "level 2"])]
    assert told[-3:] == ["Boarded lift on level 2", "Left lift on ground", "Got out by out"]


def test_nobody_jumps_between_floor_and_stair(tower):
    _, run, cabins = tower
    for person in range(0, 60, 6):
        trail = trail_of(run, person, cabins)
        assert np.linalg.norm(np.diff(trail.xyz, axis=0), axis=1).max() < 0.6
        assert (trail.xyz[0, 2], trail.xyz[-1, 2]) == pytest.approx((7, 0), abs=0.3)


@pytest.mark.parametrize("model", ["sigma", pytest.param("continuum", marks=pytest.mark.slow)])
def test_a_walker_keeps_an_even_pace_faces_the_way_and_has_a_timeline(tmp_path, model):
    _, run, _ = played(CORRIDOR, tmp_path, model)
    throngs = [throng_at(run, time, []) for time in np.arange(8, 17, 0.1)]
    assert np.diff([each.xyz[0, 0] for each in throngs]) == pytest.approx(0.1, abs=0.025)
    assert [each.speed[0] for each in throngs] == pytest.approx([1] * 90, abs=0.2)
    assert np.cos([each.heading[0] for each in (throng_at(run, 0, []), *throngs)]).min() > 0.9
    timeline = timeline_of(run, trail_of(run, last_one_out(run), []), ["ground"])
    assert [each.words for each in timeline] == ["Was warned", "Set off", "Passed middle", "Got out by east"]
    assert [each.time for each in timeline] == pytest.approx([2, 2 + 3, 5 + 5, 5 + 15], abs=0.6)


def test_paths_go_round_the_ends_of_thin_walls(tmp_path):
    ground = shapely.box(0, 0, 8, 6) - shapely.box(2.5, 0, 2.6, 4.7) - shapely.box(5.3, 1.3, 5.4, 6)
    text = f"""
    floors = [{{ name = "ground", walkable = "{ground.wkt}" }}]
    exits = [{{ name = "out", floor = "ground", line = [[8, 4.5], [8, 5.3]] }}]
    groups = [{{ name = "all", count = 60, speed = 1.5 }}]
    """
    _, run, _ = played(text, tmp_path)
    trails = [trail_of(run, person, []) for person in range(60)]
    assert all(ground.buffer(1e-3).covers(shapely.LineString(each.xyz[:, :2])) for each in trails if len(each.xyz) > 1)
    told = [each.words for each in timeline_of(run, trails[last_one_out(run)], ["ground"])]
    assert any(words.startswith("Queued for") for words in told), "60 people take about a minute to pass 0.8 m"


def test_a_person_who_cannot_get_out_is_shown_to_the_end(tmp_path):
    text = CORRIDOR.replace("line = [[10, 0], [10, 2]] }", "line = [[10, 0], [10, 2]], closes_at = 6 }")
    _, run, _ = played(text, tmp_path, seconds=30)
    assert throng_at(run, 99, []).person.tolist() == [last_one_out(run)]
    assert timeline_of(run, trail_of(run, 0, []), ["ground"])[-1].words == "Had not got out when the run ended"


def test_a_short_surge_does_not_end_a_queue():
    times = np.arange(20.0)
    holds = np.isin(times, [2, 3, 5, 6, 12])
    assert spells(times, holds, 1, 2) == [(2, 7), (12, 13)]
    assert spells(times, holds, 1) == [(2, 4), (5, 7), (12, 13)]


def test_smoke_is_banded_by_visibility_at_its_time(tmp_path):
    (tmp_path / "fire.csv").write_text("room,time,visibility\nground,0,100\nground,6,7\nground,12,3\nground,99,3\n")
    _, run, _ = played(CORRIDOR + 'fire = { table = "fire.csv", interpolate = true }', tmp_path)
    bands = [set(run.smoke.bands[int(time / run.smoke.interval)].tolist()) for time in (5, 15)]
    assert bands == [{2}, {3}], "under 10 m, and under 5 m"


def click_at(user, canvas, point):
    user.bot.mouseClick(canvas, LEFT, pos=QPoint(*canvas.view.to_screen(point).round().astype(int).tolist()))


def in_playback(user):
    open_text(user, CORRIDOR)
    user.run()
    user.window.results.outcomes.selectRow(0)
    user.window.results.pages.setCurrentWidget(playback := user.window.results.playback)
    user.settle()
    return playback


def test_two_scenarios_are_played_side_by_side_and_somebody_is_followed(user, tmp_path):
    playback = in_playback(user)
    main, beside = playback.stages.main, playback.stages.beside
    with user.bot.waitSignal(playback.thing_picked) as picked:
        click_at(user, main.canvas, (10, 0.5))
    assert picked.args == [Thing("door", "ground", "middle")]
    user.choose(playback.choices.beside, "all open")
    user.choose(playback.maps, "Last occupied, mean")
    user.settle()
    playback.seek(14)
    assert (main.title.text(), beside.title.text()) == ("west lost: 1 inside", "all open: 0 inside")
    assert main.content.heatmap.legend.names == beside.content.heatmap.legend.names
    beside.canvas.zoom(1.2)
    assert main.canvas.view.scale == beside.canvas.view.scale

    playback.seek(0)
    click_at(user, beside.canvas, (5, 1))
    table = playback.timeline.table
    assert playback.timeline.title.text() == "all open: Person 1, walker"
    assert table.item(table.rowCount() - 1, 1).text() == "Got out by west"
    user.click(playback.last_out)
    user.click_in(table, table.visualItemRect(table.item(2, 1)))
    assert main.content.throng.xyz[0, 0] == pytest.approx(10, abs=0.5), "at the door"
    with user.bot.waitSignal(playback.thing_picked):
        click_at(user, main.canvas, (10, main.content.throng.xyz[0, 1]))

    playback.choices.solid.click()
    user.answer(tmp_path / "both.png")
    user.window.menus.actions["picture"].trigger()
    assert Image.open(tmp_path / "both.png").width >= 2 * main.view.width()
    user.window.results.outcomes.selectRow(1)
    user.settle()
    assert (main.name, beside.name, playback.timeline.isVisible()) == ("all open", "west lost", False)
    assert not main.remarks
    user.document.set_assessment(
        replace(
            user.document.assessment,
            outcomes=tuple(map(replace, user.document.assessment.outcomes)),
            stored=True,
            stamp="earlier",
        )
    )
    user.settle()
    assert {main.name, beside.name} == {"all open", "west lost"}
    assert beside.outcome in user.document.assessment.outcomes
    playback.show_beside(None)
    assert not beside.isVisible()
    assert main.title.isVisible()
    assert main.title.text().endswith("this replay may differ")
    assert playback.picture(is_stale=True) != playback.picture(is_stale=False)


@pytest.fixture
def writer(qapp):
    try:
        return VideoWriter()
    except InputError as error:
        pytest.skip(str(error.finding.message))


def test_a_video_is_whole_or_is_not_written(writer, tmp_path):
    def images(stops):
        for shade in range(10):
            (image := QImage(64, 48, QImage.Format.Format_RGB32)).fill(shade * 20)
            yield image
        if stops:
            raise Cancelled

    writer.write(images(stops=False), path := tmp_path / "run.mp4")
    data = path.read_bytes()
    assert int.from_bytes(data[data.index(b"stsz") + 12 :][:4]) == 10, "the number of frames in the index"
    with pytest.raises(Cancelled):
        writer.write(images(stops=True), path)
    assert ([*tmp_path.iterdir()], path.read_bytes()) == ([path], data)
    with pytest.raises(InputError, match="cannot be written"):
        writer.write(images(stops=False), path / "below.mp4")
    path.write_bytes(data[:-20])
    assert not is_whole(path)


def test_without_qt_multimedia_a_video_is_refused_in_words(monkeypatch):
    monkeypatch.setitem(sys.modules, "PySide6.QtMultimedia", None)
    with pytest.raises(InputError, match="PySide6-Addons"):
        VideoWriter()


@pytest.mark.slow
def test_a_video_is_exported_from_the_window_or_cancelled(user, writer, tmp_path):
    playback, export = in_playback(user), user.window.menus.actions["video"].trigger
    playback.seek(7)
    user.answer(tmp_path / "run.mp4")
    export()
    assert user.told().startswith("Wrote")
    assert (is_whole(tmp_path / "run.mp4"), playback.time) == (True, 7)

    def cancel(time):
        if time > 10 and isinstance(bar := QApplication.activeModalWidget(), QProgressDialog):
            QTimer.singleShot(0, bar.cancel)

    playback.time_changed.connect(cancel)
    user.answer(tmp_path / "other.mp4")
    export()
    assert [path.name for path in tmp_path.glob("*.mp4")] == ["run.mp4"]
