"""The window, driven as a user drives it."""

import shutil
import tomllib

import ezdxf
import pytest
from PIL import Image
from pypdf import PdfReader
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QLabel, QMessageBox

import evacapp
from evacapp.study.glossary import keys_of
from evacapp.study.io.examples import copy_example
from evacapp.study.labels import offered_keys
from evacapp.study.schema.study import Study
from tests.cli.running import study_file

BUTTON = QMessageBox.StandardButton


@pytest.fixture
def drawing(tmp_path):
    copy_example("school", tmp_path / "source")
    return shutil.copy(tmp_path / "source" / "ground.dxf", tmp_path / "план A&B.dxf")


def a_room(user, people="60"):
    """The blank floor of 20 × 12 m, with a 1.2 m exit and a crowd."""
    user.click(user.window.start.blank)
    user.settle()
    user.draw("E", (20, 5), (20, 6.2))
    user.document.set(("groups",), [{"name": "group 1", "count": int(people)}])
    user.select("simulation")
    user.type("runs", "60")
    user.settle()


@pytest.mark.spawned
def test_from_a_drawing_to_a_report(user, drawing, tmp_path):
    window = user.window
    user.open(drawing)
    assert user.problems[0].startswith("Nobody is in the building")
    assert window.drawing.units.currentText() == "mm"
    window.docks["drawing"].raise_()
    user.bot.mouseClick(window.drawing.confirmed, Qt.MouseButton.LeftButton, pos=QPointF(8, 8).toPoint())
    user.draw("F", (6, 13))
    assert user.document.get(("groups", 0, "room")) == "Class 1"
    user.type("count", "30")
    user.click(window.main_bar.widgetForAction(window.menus.actions["undo"]))
    assert user.document.get(("groups", 0, "count")) != 30
    user.click(window.main_bar.widgetForAction(window.menus.actions["redo"]))
    user.click(window.steps.buttons["start-times"])
    user.type("detection", "60")
    user.choose(window.properties.fields["pre_evacuation"].form, "Awake and familiar: 60 s (C/VM2)")
    user.click(window.steps.buttons["time-allowed"])
    user.type("time_limit", "200")

    outcome = user.run()
    assert (outcome.people, outcome.verdict, outcome.screening) == (30, "met", ())
    assert outcome.time.mean == pytest.approx(60 + 60 + 29 / (1.3 * 0.65) + 8, abs=5)
    assert window.results.verdict.title.text() == "Criterion met"

    user.answer(tmp_path / "out.pdf")
    user.click(window.steps.buttons["report"])
    assert user.told().startswith("Wrote")
    assert "Criterion met" in PdfReader(tmp_path / "out.pdf").pages[0].extract_text()

    user.answer(tmp_path / "source" / "mine.toml")
    user.keys("Ctrl+S")
    user.settle()
    assert not window.isWindowModified()
    assert evacapp.assess(evacapp.load(tmp_path / "source" / "mine.toml")).outcomes[0].time == outcome.time

    window.close()
    user.launch()
    recent = user.window.start.recent
    user.click_in(recent, recent.visualItemRect(recent.item(0)))
    user.settle()
    assert user.document.assessment.outcomes[0].time == outcome.time
    assert user.window.results.stale.isHidden()
    user.select("groups", 0)
    user.type("count", "31")
    user.settle()
    assert not user.window.results.stale.isHidden()
    user.click(user.window.steps.buttons["report"])
    assert "has changed" in user.told()


def test_a_plan_is_drawn_from_nothing_and_its_things_are_moved_and_deleted(user):
    a_room(user)
    user.draw("W", (10, 0), (10, 12), end=True)
    assert "no way out" in user.problems[0]
    user.click_in(user.window.problems, user.window.problems.visualItemRect(user.window.problems.item(0)))
    assert user.window.editor.canvas.view.centre[0] < 10
    user.keys("Ctrl+0")
    user.draw("O", (10, 5), (10, 6))
    user.draw("B", (14, 1), (16, 2), end=True)
    for y in (8, 9, 10):
        user.draw("R", (2, y), (7, y))
    user.draw("Z", (11, 8), (15, 11), end=True)
    user.draw("C", (12, 0), (12, 12))
    floor = user.document.preview.building.floors[0]
    assert (len(floor.seats), [room.name for room in floor.rooms], user.document.error) == (30, ["zone 1"], None)

    user.draw("V", (15, 1.5))
    user.drag((15, 1.5), (17, 2.5))
    assert "16 2" in user.document.get(("floors", 0, "obstacles", 0))
    user.keys("Del")
    assert user.document.get(("floors", 0, "obstacles")) is None
    user.keys("Ctrl+Z")
    assert len(user.document.get(("floors", 0, "obstacles"))) == 1
    user.draw("V", (20, 5.6))
    user.drag((20, 6.2), (20, 7))
    assert user.document.get(("exits", 0, "line")) == [[20, 5], [20, 7]]
    [line] = user.run().measurements
    assert 15 < line.figures["People, to its right"] < 45


def test_a_layers_role_and_the_doors_are_corrected(user, drawing):
    panel = user.window.drawing
    user.open(drawing)

    def floor():
        user.settle()
        return user.document.preview.building.floors[0]

    def click(table, row, column):
        user.click_in(table, table.visualItemRect(table.item(row, column)))

    click(panel.doors, 0, 1)
    user.pick(panel.menu, "It is shut")
    assert len(floor().exits) == 2
    click(panel.doors, 0, 2)
    user.bot.keyClick(panel.doors, "1")
    user.bot.keyClicks(panel.doors.focusWidget(), ",25")
    user.bot.keyClick(panel.doors.focusWidget(), Qt.Key.Key_Return)
    user.bot.wait(50)
    assert 1.25 in [door.width for door in floor().exits]
    area = floor().walkable.area
    user.keys("Ctrl+0")
    user.draw("X", (6, 13))
    assert floor().walkable.area < area - 40
    panel.pages.setCurrentIndex(1)
    row = next(n for n, layer in enumerate(user.window.editor.shown.layers) if layer.role == "doors")
    click(panel.layers, row, 1)
    user.pick(panel.menu, "ignore")
    user.settle()
    assert user.window.editor.shown.layers[row].role == "ignore"


def test_a_revised_drawing_is_reloaded_with_the_edits_kept(user, drawing):
    user.open(drawing)
    user.draw("F", (6, 13))
    area, revised = user.document.preview.building.floors[0].walkable.area, ezdxf.readfile(drawing)
    column = [(20000, 12000), (21000, 12000), (21000, 13000), (20000, 13000)]
    revised.modelspace().add_lwpolyline(column, close=True, dxfattribs={"layer": "A-WALL"})
    revised.save()
    user.wait(lambda: user.document.preview.building.floors[0].walkable.area < area - 0.9)
    user.settle()
    assert (user.document.get(("groups", 0, "room")), user.document.error) == ("Class 1", None)


def test_a_run_shows_its_progress_and_is_cancelled(user):
    a_room(user, "600")
    user.type("runs", "1000000")
    user.keys("F5")
    running = user.window.results.running
    user.wait(lambda: running.chart.chart.series)
    user.click(running.cancel)
    user.settle()
    assert user.document.assessment is None
    user.window.tabs.setCurrentIndex(0)
    user.type("runs", "3")
    assert user.run().runs == 3


def test_a_run_is_played_and_exported(user, tmp_path):
    a_room(user)
    user.type("model", "continuum")
    user.type("runs", "3")
    outcome, results = user.run(), user.window.results
    for page in range(results.pages.count()):
        results.pages.setCurrentIndex(page)
    results.pages.setCurrentWidget(playback := results.playback)
    choices, transport = playback.choices, playback.transport
    assert (choices.runs.currentText(), choices.colouring.currentText()) == ("Median run", "By group")
    user.choose(choices.runs, "Slowest run")
    user.settle()
    assert playback.trajectories.frames[-1].time == pytest.approx(outcome.time.max, abs=0.3)
    user.click(transport.step)
    assert playback.time == playback.trajectories.step
    user.click(transport.play)
    user.wait(lambda: playback.time > 3)
    user.click(transport.play)
    user.click(transport.reset)
    assert playback.time == 0
    user.choose(playback.maps, "Field: Potential")
    user.settle()
    with user.bot.waitSignal(playback.pointed) as told:
        user.bot.mouseMove(playback.canvas, playback.canvas.rect().center())
    assert told.args[0].startswith("Potential: ")
    for name, path in (
        ("animation", tmp_path / "run.gif"),
        ("trajectories", tmp_path / "run.txt"),
        ("tables", tmp_path),
    ):
        user.answer(path)
        user.window.menus.actions[name].trigger()
        assert user.told().startswith("Wrote")
    user.answer(tmp_path / "view.png")
    user.window.menus.actions["picture"].trigger()
    assert Image.open(tmp_path / "run.gif").n_frames > 50
    assert Image.open(tmp_path / "view.png").width == playback.canvas.width()
    assert len((tmp_path / "runs.csv").read_text().splitlines()) == 4


def test_saving_keeps_the_comments_and_a_rename_is_followed(user, tmp_path):
    examples = user.window.start.examples
    user.click_in(examples, examples.visualItemRect(examples.findItems("Two-storey", Qt.MatchFlag.MatchContains)[0]))
    user.settle()
    before = user.document.path.read_text("utf-8")
    user.select("stairs", 0)
    user.type("name", "<b>A&B</b>")
    user.keys("Ctrl+S")
    assert user.document.path.read_text("utf-8") == before.replace("west stair", "<b>A&B</b>")
    assert all(label.textFormat() == Qt.TextFormat.PlainText for label in user.window.properties.findChildren(QLabel))


def test_unsaved_work_is_asked_about_and_survives_a_crash(user):
    a_room(user)
    user.answer(BUTTON.Cancel)
    assert not user.window.close()
    user.wait(lambda: any("runs = 60" in path.read_text() for path in (user.folder / "home").glob("*.json")))
    first = user.window
    user.launch()
    assert user.window.start.recovery.isHidden(), "the first window is still alive"
    first.recovery.lock.unlock()
    user.launch()
    unsaved = user.window.start.unsaved
    user.click_in(unsaved, unsaved.visualItemRect(unsaved.item(0)))
    assert tomllib.loads(user.document.text)["groups"][0]["count"] == 60


@pytest.mark.parametrize(("name", "words"), [("a.dxf", "DXF"), ("a.toml", "not valid TOML")])
def test_a_dropped_file_that_is_no_good_gets_a_plain_dialog(user, tmp_path, name, words):
    (tmp_path / name).write_text("<b>no good")
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(tmp_path / name)])
    user.window.dropEvent(
        QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier(0))
    )
    assert words in user.told()


def test_every_key_of_the_study_file_has_an_editor(user):
    def tables(table, address):
        yield table, address
        for name, key in offered_keys(table).items():
            if key.table:
                yield from tables(key.table, (*address, name, *[0] * key.is_list))

    user.document.begin('[[floors]]\nname = "a"\n', user.folder / "a.toml", on_disk=True)
    for table, address in tables(Study, ()):
        user.document.select(address)
        form = user.window.properties
        assert set(form.fields) >= {name for name, key in keys_of(table).items() if not key.table} - {"format"}
        for key, field in form.fields.items():
            form.form.reveal(key)
            assert field.isVisibleTo(form)


def add(user, title):
    (menu := user.window.outline.adding.menu()).popup(user.window.pos())
    user.pick(menu, title)
    user.settle()


def test_a_storey_a_stair_a_scenario_and_a_question_are_added(user):
    a_room(user)
    user.draw_stair((0, 2), (0, 3.2))
    add(user, "Floor")
    assert user.window.editor.floors.currentText() == "floor 1"
    user.select("stairs", 0)
    user.choose(user.window.editor.floors, "floor 1")
    user.draw("T", (0, 2), (0, 3.2))
    assert [landing["floor"] for landing in user.document.get(("stairs", 0, "landings"))] == ["ground", "floor 1"]
    add(user, "Scenario")
    user.select("groups", 0)
    user.type("count", "120")
    user.window.menus.actions["sweep"].trigger()
    user.type("key", "timeline.alarm")
    user.type("values", "0; 10,5")
    user.run()
    assessment = user.document.assessment
    assert [(each.name, each.people) for each in assessment.outcomes] == [("base", 60), ("option 1", 120)]
    early, late = assessment.answers[0].probes
    assert late.time - early.time == pytest.approx(10.5, abs=1)


def test_a_picture_is_traced_at_its_scale_and_measured(user, tmp_path):
    Image.new("RGB", (200, 100), "red").save(tmp_path / "scan.png")
    user.click(user.window.start.blank)
    user.settle()
    user.answer(tmp_path / "scan.png")
    user.window.menus.actions["trace"].trigger()
    user.type("width", "10")
    user.settle()
    shown = user.window.editor.canvas.grab().toImage()
    assert [shown.pixelColor(user.at(point)).green() < 200 for point in ((9, 4), (11, 4), (9, 6))] == [
        True,
        False,
        False,
    ]
    user.draw("M", (0, 0), (3, 4))
    assert user.window.statusBar().currentMessage() == "The distance is 5.000 m."


def test_a_region_picks_one_storey_of_a_sheet(user, drawing):
    user.open(drawing)
    area = user.document.preview.building.floors[0].walkable.area
    user.draw("G")
    for point in ((-3, -3), (51, 20)):
        user.bot.mouseClick(user.window.editor.canvas, Qt.MouseButton.LeftButton, pos=user.at(point))
    user.settle()
    assert user.document.get(("floors", 0, "region")).startswith("POLYGON")
    assert user.document.preview.building.floors[0].walkable.area == pytest.approx(area)


def test_each_group_has_its_own_potential(user, tmp_path):
    """The pointer is 5 m from the west exit and 15 m from the east one."""
    exits = "".join(f'[[exits]]\nname = "{n}"\nline = [[{x}, 1], [{x}, 3]]\n' for n, x in (("west", 0), ("east", 20)))
    groups = "".join(f'[[groups]]\nname = "{n}"\ncount = 1\nexit = "{n}"\n' for n in ("west", "east"))
    floor = '[[floors]]\nname = "hall"\nwalkable = "POLYGON ((0 0, 20 0, 20 4, 0 4, 0 0))"\n'
    (study := tmp_path / "two.toml").write_text(f'{floor}{exits}{groups}[simulation]\nmodel = "continuum"\nruns = 2\n')
    user.open(study)
    user.run()
    user.window.results.pages.setCurrentWidget(playback := user.window.results.playback)
    user.settle()
    user.choose(playback.maps, "Field: Potential")
    potentials = []
    for group in ("west", "east"):
        user.choose(playback.choices.groups, group)
        user.settle()
        with user.bot.waitSignal(playback.pointed) as told:
            playback.canvas.pointed.emit((5, 2))
        potentials.append(float(told.args[0].split()[1]))
    assert potentials[1] / potentials[0] == pytest.approx(3, rel=0.2)


def test_results_open_at_the_worst_scenario_and_caveats_stay_on_every_page(user, tmp_path):
    """At 0.91 people/s, 50 people take a minute and 200 take over the 120 s allowed."""
    more = '[[scenarios]]\nname = "few"\n[[scenarios]]\nname = "many"\ngroups = [{ name = "people", count = 200 }]\n'
    refuge = '[[refuges]]\nname = "lobby"\nline = [[0, 3], [0, 4]]\ncapacity = 5\n'
    waiting = '[[groups]]\nname = "waiting"\ncount = 2\nexit = "lobby"\n'
    user.open(
        study_file(
            tmp_path, "[criteria]", f"{refuge}{waiting}{more}[criteria]", "count = 50", 'count = 50\nexit = "door"'
        )
    )
    user.run()
    results = user.window.results
    assert results.verdict.title.text().startswith("many: Criterion not met")
    for page in range(results.pages.count()):
        results.pages.setCurrentIndex(page)
        assert results.caveats.isVisible()
        assert "2 people remain inside" in results.caveats.words.text()
