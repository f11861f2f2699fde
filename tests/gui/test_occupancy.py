"""The occupancy table. Each floor has rooms a, b and c of 20, 30 and 50 m² side by side, and a hall of 20 m²."""

import copy
import random
from collections import Counter
from dataclasses import replace
from pathlib import Path

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication
from shapely import box

import evacapp
from evacapp.building import Building
from evacapp.findings import InputError
from evacapp.gui.occupancy.cells import AREA, HEADINGS, LOAD, PEOPLE, PROFILE, ROOM, USE, plain_in, profiles_of
from evacapp.gui.occupancy.edits import edit_rows
from evacapp.gui.occupancy.pasting import Paste
from evacapp.gui.occupancy.regrouping import RowEdit
from evacapp.gui.occupancy.sheets import sheet_cells, sheet_text
from evacapp.gui.occupancy.suggestions import like_rooms, suggested_size
from evacapp.gui.things import Thing
from evacapp.report.sections.inputs import occupancy
from evacapp.report.sections.inputs.occupancy import occupants_table
from evacapp.scenario.case import make_cases
from evacapp.scenario.input_cache import InputCache
from evacapp.scenario.occupancy.schedule import OccupancyRow, schedule_of, totals_of
from evacapp.scenario.occupancy.survey import survey_of
from evacapp.study.editing.edits import rewritten
from evacapp.study.editing.scenarios import as_in
from evacapp.study.io.study_file import make_study

SHAPES = {"a": box(0, 0, 4, 5), "b": box(4, 0, 10, 5), "c": box(10, 0, 20, 5), "hall": box(0, 5, 20, 6)}
ABC = ["a", "b", "c"]


def data_of(*groups, shapes=SHAPES, **tables):
    rooms = [{"name": name, "area": shape.wkt} for name, shape in shapes.items()]
    floor = {"walkable": box(0, 0, 20, 6).wkt, "rooms": rooms}
    landings = [{"floor": name, "line": [[20, 5], [20, 6]]} for name in ("ground", "upper")]
    return {
        "floors": [{"name": "ground", **floor}, {"name": "upper", "repeat": 2, **floor}],
        "exits": [{"name": "out", "floor": "ground", "line": [[0, 5], [0, 6]]}],
        "stairs": [{"name": "stair", "width": 1, "landings": landings}],
        "groups": [{"name": f"g{n}", **group} for n, group in enumerate(groups, 1)],
    } | tables


def study_of(data, folder=Path()):
    return make_study(data, path=folder / "study.toml")


def surveyed(shapes=SHAPES):
    return survey_of(InputCache().building(study_of(data_of(shapes=shapes)))[0])


@pytest.fixture(scope="module")
def survey():
    return surveyed()


def people(data, survey, floor="ground"):
    counts = Counter()
    for row in schedule_of(data, survey):
        counts[row.room] += row.people if row.floor == floor else 0
    return [counts[room] for room in ABC]


def edit(data, survey, rooms, size=None, profile=None, floors=("ground",)):
    rows = [row for row in schedule_of(data, survey) if row.room in rooms and row.floor in floors]
    return edit_rows(data, copy.deepcopy(data), survey, [RowEdit(row, size, profile) for row in rows], is_base=True)


@pytest.mark.parametrize(
    ("group", "by_floor"),
    [
        ({"floor": "ground", "room": ABC, "load_factor": "ibc-office"}, [8, 0, 0]),  # 100 / 13.9 = 7.2
        ({"floor": "ground", "room": ABC, "load_factor": "ibc-office", "each_room": True}, [2 + 3 + 4, 0, 0]),
        ({"floor": "upper", "room": ["a", "b"], "count": 7}, [0, 7, 7]),
        ({"room": "a", "count": 9}, [3, 3, 3]),
        ({"room": "*a*", "count": 4, "each_room": True}, [8, 8, 8]),
        ({"floor": "upper 2", "density": 0.1}, [0, 0, 12]),
        ({"floor": "ground", "room": "c", "area": box(8, 0, 12, 5).wkt, "load_factor": 2}, [5, 0, 0]),
        ({"floor": "ground", "positions": [[1, 1], [2, 2]]}, [2, 0, 0]),
        ({"floor": "ground", "room": ABC, "count": {"distribution": "uniform", "min": 5, "max": 20}}, [20, 0, 0]),
    ],
)
def test_the_totals_are_those_of_the_population(survey, group, by_floor):
    data = data_of(group)
    assert [total.people for total in totals_of(schedule_of(data, survey), survey).values()] == by_floor
    assert len(make_cases(study_of(data))[0].population) == sum(by_floor)


def test_each_room_has_its_own_count_in_a_run_and_one_row_in_the_report(tmp_path):
    (tmp_path / "few.csv").write_text("x,y,floor\n1,5.5,ground\n2,5.5,upper 1\n")
    data = data_of({"floor": "ground", "room": ["a", "c"], "count": 6, "each_room": True}, {"file": "few.csv"})
    study = study_of(data | {"simulation": {"runs": 1}, "checks": {"hand_calculation": False}}, tmp_path)
    [case] = make_cases(study)
    crowd = case.population.sample(1, 0)
    x = case.grid.xy[crowd.cell[crowd.group == 0], 0]
    assert ((x < 4).sum(), (x > 10).sum()) == (6, 6)
    result = evacapp.assess(study)
    assert occupants_table(result.outcomes[0], "").rows[0][:3] == (
        "g1",
        "ground: a, c, each room by itself; 6 in each",
        "12",
    )
    floors, rooms = occupancy.tables(result, result.outcomes[0])
    assert [row[-1] for row in floors.rows] == ["13", "1", "0", "14"]
    assert rooms.rows[0] == ("ground", "a", "g1", "20.0", "–", "6")


def test_a_room_that_cannot_hold_its_count_is_named():
    with pytest.raises(InputError, match='in room "a" of floor "ground"'):
        make_cases(study_of(data_of({"floor": "ground", "room": ["a", "c"], "count": 200, "each_room": True})))


def test_a_zone_in_a_room_is_neither_empty_nor_counted_twice():
    own = surveyed(SHAPES | {"desk": box(11, 1, 13, 3)})
    total = totals_of(schedule_of(data_of({"floor": "ground", "room": "c", "count": 5}), own), own)["ground"]
    assert (total.area, total.empty_area, total.empty_rooms) == (pytest.approx(120), pytest.approx(70), 3)


def test_a_group_with_a_mistake_is_a_row_of_unknown_people(survey):
    data = data_of({"room": "nowhere", "count": 3}, {"count": "many"}, {"floor": "attic", "count": 1})
    assert [row.name for row in schedule_of(data, survey) if row.people is None and row.fault] == ["g1", "g2", "g3"]


def test_rooms_that_are_alike_make_one_group_and_join_it_again(survey):
    data = data_of()
    edit(data, survey, "ab", {"count": 9}, floors=("upper 1", "upper 2"))
    one = [{"name": "Occupants (1)", "floor": "upper", "room": ["a", "b"], "each_room": True, "count": 9}]
    assert data["groups"] == one
    edit(data, survey, "a", {"count": 4}, floors=("upper 2",))
    assert (people(data, survey, "upper 1"), people(data, survey, "upper 2")) == ([9, 9, 0], [4, 9, 0])
    edit(data, survey, "a", {"load_factor": "ibc-office"}, floors=("upper 2",))
    assert data["groups"][-1]["name"] == "Office (1)"
    edit(data, survey, "a", {"count": 9}, floors=("upper 2",))
    assert data["groups"] == one


def test_a_room_that_is_split_off_keeps_its_keys_and_the_others_their_people(survey):
    keys = {"floor": "ground", "alarm": 20, "exit": "out"}
    data = data_of({"room": ABC, "count": 10, **keys})
    edit(data, survey, "b", {"count": 7})
    assert data["groups"] == [
        {"name": "g1", "room": ["a", "c"], "count": 2 + 5, **keys},
        {"name": "g1 (1)", "room": "b", "each_room": True, "count": 7, **keys},
    ]


def test_seats_count_their_people_and_limit_them():
    data = data_of({"floor": "ground", "room": ABC, "seats": True})
    data["floors"][0]["seat_rows"] = [[[1, 2], [3, 2]], [[12, 2], [15, 2]]]  # at 0.5 m each
    ground, *others = InputCache().building(study_of(data))[0].floors
    rooms = tuple(replace(room, area=SHAPES[room.name]) for room in ground.rooms)  # with their seats, as when imported
    own = survey_of(Building((replace(ground, rooms=rooms), *others)))
    assert people(data, own) == [4, 0, 6]
    with pytest.raises(InputError, match="has 6 seats"):
        edit(data, own, "c", {"count": 7})
    edit(data, own, "c", {"count": 5})
    assert people(data, own) == [4, 0, 5]
    assert [group["seats"] for group in data["groups"]] == [True, True]


def test_any_edit_leaves_the_other_rooms_and_the_scenarios_as_they_were(survey):
    chance = random.Random(1)
    sizes = [{"count": 11}, {"count": 2}, {"load_factor": "ibc-office"}, {"load_factor": 7}, {"density": 0.13}]
    for _ in range(25):
        place = chance.choice([{"room": "*"}, {"room": ABC, "floor": ["ground", "upper"]}])
        data = data_of(
            place | chance.choice(sizes), scenarios=[{"name": "late", "groups": [{"name": "g1", "alarm": 9}]}]
        )
        for _ in range(4):
            rows = schedule_of(data, survey)
            chosen = chance.sample([row for row in rows if row.name], 2)
            change = chance.choice([{"size": {"count": 3}}, {"size": {}}, {"profile": "elderly"}])
            edit_rows(data, copy.deepcopy(data), survey, [RowEdit(row, **change) for row in chosen], is_base=True)
            asked = {row.spot: change["size"].get("count", 0) for row in chosen if "size" in change}
            for view in (data, as_in(data, "late")):
                assert {row.spot: row.people for row in schedule_of(view, survey)} == {
                    row.spot: row.people for row in rows
                } | asked
            assert {group["alarm"] for group in as_in(data, "late")["groups"]} == {9}
        study_of(data)


def test_a_scenario_keeps_its_own_rooms_and_follows_the_study_in_the_others(survey):
    own = [{"name": "g1", "room": ["a", "b"]}, {"name": "full", "floor": "ground", "room": "c", "count": 40}]
    group = {"floor": "ground", "room": ABC, "count": 5, "each_room": True}
    data = data_of(group, scenarios=[{"name": "party", "groups": own}])
    [note] = edit(data, survey, "ac", {"count": 8})
    assert (people(data, survey), people(as_in(data, "party"), survey)) == ([8, 5, 8], [8, 5, 40])
    assert "party" in note
    assert "c on ground" in note


@pytest.mark.parametrize(
    ("keys", "rooms", "size", "words"),
    [
        ({"name": "staff"}, "a", {"count": 1}, "cannot be split"),
        ({"name": "staff"}, "ab", {}, "would be gone"),
        ({"count": {"distribution": "uniform", "min": 1, "max": 9}}, "a", {"count": 1}, "drawn in each run"),
        ({}, "a", {"count": 126}, "holds at most 125"),  # 20 m² at one to each 0.4 m square
    ],
)
def test_an_edit_that_would_change_something_else_is_refused(survey, keys, rooms, size, words):
    patients = {"floor": "ground", "room": "c", "count": 1, "assisted_by": "staff"}
    with pytest.raises(InputError, match=words):
        edit(data_of({"floor": "ground", "room": ["a", "b"], "count": 4} | keys, patients), survey, rooms, size)


def test_a_question_keeps_its_group_and_the_user_is_told(survey):
    sweep = {"ask": "sweep", "key": "groups.g1.count", "values": [1]}
    data = data_of({"floor": "ground", "room": ABC, "count": 10}, questions=[sweep])
    assert '"g1 (1)"' in " ".join(edit(data, survey, "c", {"count": 1}))
    assert data["groups"][0]["name"] == "g1"


def pasted(survey, text, chosen=(0,), column=PEOPLE, *, floor="ground", groups=()):
    rows = schedule_of(data_of(*groups), survey)
    seen = [row for row in rows if floor in (None, row.floor)]
    found = Paste(rows, seen, chosen, column, survey, profiles_of({}), "ibc").read(text)
    values = {each.row.room: each.profile or next(iter(each.size.values())) for each in found.edits}
    return values, " ".join(found.faults), " ".join(found.notes)


@pytest.mark.parametrize(
    ("text", "where", "wanted"),
    [
        ("7\r\n", {"chosen": (0, 2)}, {"a": 7, "c": 7}),
        ("1\r\n\r\n1\xa0200\r\n", {}, {"a": 1, "c": 1200}),
        ("2,5\n1.200,5", {"chosen": (1, 3), "column": LOAD}, {"b": 2.5, "hall": 1200.5}),
        ('"C"\t4\r\nA\t3\r\nTotal\t7\r\n', {}, {"c": 4, "a": 3}),
        ("upper 2\tb\t30,0\t6", {"floor": None}, {"b": 6}),
        ("Schedule\n\nNo. of people\tNotes\tRoom name\n5\tx\tb\n5\t\tSubtotal", {}, {"b": 5}),
        ("Room\tUse\tOccupants\nc\toffice\t4\nb\tOffice\t9", {}, {"c": "ibc-office", "b": 9}),  # 50 / 13.9 = 3.6
        ("Children", {"column": PROFILE}, {"a": "children"}),
    ],
)
def test_what_is_pasted_goes_to_its_rooms(survey, text, where, wanted):
    assert pasted(survey, text, **where)[:2] == (wanted, "")


@pytest.mark.parametrize(
    ("text", "where", "rest", "words"),
    [
        ("1,200", {}, {}, "could be 1200 or 1.2"),
        ("2\n2.5\n-1\nmany", {}, {"a": 2}, "Line 4"),
        ("2\n3\n5", {}, {"a": 2, "b": 3}, "may be a total"),
        ("1\n1\n1\n1\n1", {}, {}, "5 lines, for 4 rows"),
        ("a\t1\nattic\t2", {}, {"a": 1}, 'no room "attic"'),
        ("a\t1\na\t2", {}, {}, "also on line 2"),
        ("a\t1", {"floor": None}, {}, "Copy its floor too"),
        ("upper 1\ta\t1", {}, {}, "hidden by the filter"),
        ("a\t3\t4", {}, {}, "not clear"),
        ("a\t20", {}, {}, "Nothing would go"),
        ("20", {"column": AREA}, {}, "Nothing would go"),
        ("Room\tPupils\tStaff\na\t20\t2", {}, {}, "mean the same"),
        ("", {}, {}, "no text"),
    ],
)
def test_what_cannot_be_pasted_is_named(survey, text, where, rest, words):
    values, faults, _ = pasted(survey, text, **where)
    assert values == rest
    assert words in faults


def test_a_column_of_room_numbers_is_not_taken_for_people(survey):
    rows = [OccupancyRow("ground", name, 40) for name in ("101", "102")]
    found = Paste(rows, rows, (0,), PEOPLE, survey, profiles_of({}), "ibc").read("101\n102\n")
    assert not found.edits
    assert "own numbers" in found.faults[0]


def test_the_table_pasted_onto_itself_changes_nothing(survey):
    groups = {"room": ABC, "density": 0.3, "speed": 1}, {"room": "a", "load_factor": "adb-shop"}, {"count": 3}
    lines = [[plain_in(row, n, ",") for n in HEADINGS] for row in schedule_of(data_of(*groups), survey)]
    for text in (sheet_text(lines), sheet_text([HEADINGS.values(), *lines[::-1]])):
        assert pasted(survey, text, floor=None, groups=groups) == ({}, "", "")


def test_a_name_is_copied_as_text_and_pasted_as_it_was():
    lines = [["=1+1", 'the "blue"\troom'], ["-1.02", "@home"]]
    assert sheet_text(lines) == '\'=1+1\t"the ""blue""\troom"\n\'-1.02\t\'@home\n'
    assert sheet_cells(sheet_text(lines)) == lines


def test_names_suggest_uses_and_shapes_tell_unnamed_rooms_apart():
    own = surveyed(
        dict(zip(("Office 1", "room 1", "room 2", "room 3"), SHAPES.values(), strict=True))
        | {"room 4": box(4, 0, 9, 5)}
    )
    rows = schedule_of(data_of(), own)[:2]
    assert [suggested_size(row, own, "adb") for row in rows] == [{"load_factor": "adb-office"}, {}]
    assert like_rooms([("ground", "room 4")], own) == {(floor, f"room {n}") for floor in own.floors for n in (1, 4)}


def test_rooms_are_picked_peopled_and_pasted_in_the_window(user):
    shapes = dict(zip(("Office 1", "room 1", "room 2", "hall"), SHAPES.values(), strict=True))
    data = data_of(
        {"floor": "ground", "room": "hall", "count": 1}, shapes=shapes, scenarios=[{"name": "base"}, {"name": "full"}]
    )
    (path := user.folder / "study.toml").write_text(rewritten("", data))
    user.open(path)
    document, panel, bot = user.document, user.window.occupancy, user.bot
    view, canvas = panel.view, panel.plan.canvas
    user.window.tabs.setCurrentWidget(panel)
    user.activate()

    def at(*point):
        return QPoint(*canvas.view.to_screen(point).round().astype(int).tolist())

    def column(number):
        return [view.table.index(line, number).data() for line in range(4)]

    user.click(panel.accept)
    bot.mouseClick(canvas, Qt.MouseButton.LeftButton, pos=at(7, 2))
    assert document.things == (Thing("room", "ground", "room 1"),)
    user.click(panel.alike)
    bot.keyClick(view, "1")
    bot.keyClicks(editor := QApplication.focusWidget(), "2")
    document.previewed.emit()
    bot.keyClick(editor, Qt.Key.Key_Return)
    user.wait(lambda: column(PEOPLE) == ["2", "12", "0", "1"])
    user.choose(panel.values.lists[PROFILE], "Adults")
    user.settle()
    assert len(document.preview.people[0]) == 3 * (2 + 12) + 1
    assert "43 people in the building" in panel.summary.text()
    assert (column(USE)[0], column(PROFILE)[1]) == ("Office: 13.9 m² a person, gross (IBC)", "Adults")

    document.edit_scenario("full")
    panel.filters.floors.choose("ground")
    view.horizontalHeader().setSortIndicator(AREA, Qt.SortOrder.DescendingOrder)
    bot.mousePress(canvas, Qt.MouseButton.LeftButton, pos=at(3.5, -0.5))
    bot.mouseMove(canvas, at(12, 3))
    bot.mouseRelease(canvas, Qt.MouseButton.LeftButton, pos=at(20.5, 5.2))
    assert [row.room for row in view.chosen] == ["room 2", "room 1"]
    QApplication.clipboard().setText("40\r\n20\r\n")
    bot.keySequence(view, "Ctrl+V")
    assert list(zip(column(ROOM), column(PEOPLE), strict=True))[:2] == [("room 2", "40"), ("room 1", "20")]
    assert view.table.index(0, PEOPLE).data(Qt.ItemDataRole.FontRole).bold()
    assert sum(row.people for row in schedule_of(document.stored, surveyed(shapes))) == 43
    document.history.undo()
    assert column(PEOPLE)[:2] == ["0", "12"]

    user.click_in(view, view.visualRect(view.table.index(0, USE)))
    bot.keyClick(view, Qt.Key.Key_Return)
    bot.keyClick(QApplication.focusWidget(), Qt.Key.Key_Down)
    user.wait(lambda: column(PEOPLE)[0] == "77")  # 50 m² of assembly, at 0.65
    panel.commands.add_people()
    assert [(row.room, row.people) for row in view.chosen] == [("room 2", 1)]
    panel.select_all()
    panel.cut()
    assert column(PEOPLE) == ["0"] * 4
    assert "ground\troom 1\t30\t\t\t12\tAdults" in QApplication.clipboard().text()
    bot.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=view.visualRect(view.table.index(2, USE)).topLeft())
    user.answer(path := user.folder / "rooms.csv")
    panel.commands.export()
    assert 'ground,Office 1,20.0,"Office: 13.9 m² a person, gross (IBC)",13.9,2,' in path.read_text("utf-8")
