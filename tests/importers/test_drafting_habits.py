"""Habits of real drawings, each added to the generated office, so that they are tested without those drawings."""

import pytest
from ezdxf.xclip import XClip

from evacapp.importers import Hints, reader_for
from evacapp.study.editing.draft import draft_study
from tests.importers.drawings import (
    DOORS,
    WALLS,
    Style,
    draw_door,
    draw_office,
    draw_outlines,
    draw_walls,
    imported,
    masonry,
    new_sheet,
    on,
    rectangle,
    save,
    walks,
    widths,
)


def test_only_what_a_clipping_boundary_shows_of_a_block_is_wall(read, space):
    space.doc.blocks.new("screen").add_line((2, 9), (18, 9))
    XClip(space.add_blockref("screen", (0, 0), **on("A-WALL"))).set_block_clipping_path([(0, 8), (8, 10)])
    floor, _ = read(space)
    assert not walks(floor, (5, 8), (5, 10))
    assert walks(floor, (12, 8), (12, 10))


def test_an_old_polyline_is_a_wall_of_its_width(read, space):
    space.add_polyline2d([(2, 9), (8, 9)], **on("A-WALL", default_start_width=0.4, default_end_width=0.4))
    floor, _ = read(space)
    assert (walks(floor, (5, 9.15)), walks(floor, (5, 9.25))) == (False, True)


def test_an_object_that_is_not_read_on_a_wall_layer_is_named(tmp_path, space):
    path = save(space, tmp_path / "plan.dxf")
    space.add_helix(500, 100, 2, **on("A-WALL"))
    space.doc.saveas(path)
    values = imported(path)[1]["entities-unread"].values
    assert values == {"kinds": {"HELIX": 1}, "layers": ["A-WALL"], "unread": True}


def test_the_swing_of_a_door_ajar_that_is_drawn_by_eye(read):
    """The leaf is 0.9 m long and stands 25° open. Its short arc is not centred on the hinge."""
    space = new_sheet()
    draw_office(space, Style(), doors=DOORS[:-1])
    space.add_line((15, 4.1), (15.816, 4.48), **on("A-DOOR"))
    space.add_lwpolyline([(15.9, 4.1, 0.05), (15.816, 4.48, 0)], format="xyb", **on("A-DOOR"))
    floor, _ = read(space)
    assert walks(floor, (15.45, 3), (15.45, 5))
    assert widths(floor.doors) == pytest.approx([0.85, 0.85, 0.85, 1.7], abs=0.02)


def test_a_door_leads_through_a_thick_wall_that_has_no_gap(read):
    space = new_sheet()
    draw_outlines(space, masonry(WALLS[:4], [], 0.7))
    draw_door(space, DOORS[1], thickness=0.7)
    floor, _ = read(space)
    assert widths(floor.exits) == [0.95]
    assert walks(floor, (18, 5.2), (20.3, 5.2))


def test_a_swing_on_no_wall_and_a_door_in_a_free_screen_are_named(read, space):
    draw_door(space, ((15, 9), (15.9, 9), 1, 1))
    draw_walls(space, Style(), [((2, 9), (7, 9))], [door := ((4, 9), (4.9, 9), 1, 1)])
    draw_door(space, door)
    _, findings = read(space)
    assert findings["swings-unused"].values["points"] == [[15, 9.1]]
    assert findings["doors-bypassed"].values["points"] == [[4.45, 9.1]]


def test_a_mark_makes_an_exit_in_an_unbroken_wall_and_a_text_names_it(read, space):
    rectangle(space, (5, 12.2, 6.2, 13), "EXITS")
    space.add_text("North", height=0.2, **on("EXITS")).set_placement((5.2, 13.2))
    floor, _ = read(space)
    assert {door.name: door.width for door in floor.exits}["North"] == pytest.approx(1.2)


def test_a_name_on_two_lines_is_one_name(read, space):
    space.add_text("Great", height=0.4, **on("A-AREA-IDEN")).set_placement((4, 10))
    space.add_text("Hall", height=0.4, **on("A-AREA-IDEN")).set_placement((4, 9.4))
    assert "Great Hall" in [room.name for room in read(space)[0].rooms]


def test_a_seat_whose_back_is_drawn_apart_is_one_seat(read, space):
    for x in (3, 3.6, 4.2, 4.8, 5.4):
        rectangle(space, (x, 9, x + 0.5, 9.4), "SEATS")
        rectangle(space, (x, 9.43, x + 0.5, 9.5), "SEATS")
    floor, _ = read(space)
    assert len(floor.seats) == 5
    assert not walks(floor, (4.45, 9.47))
    assert all(seat.stand[1] < 9 for seat in floor.seats)


def test_the_border_of_the_sheet_is_no_wall_where_all_is_on_one_layer(read):
    space = new_sheet()
    draw_office(space, Style(layers=dict.fromkeys(("walls", "doors", "windows", "names"), "0")))
    rectangle(space, (-10, -8, 32, 21.7), "0")
    floor, findings = read(space)
    assert (len(floor.exits), walks(floor, (25, 5))) == (2, False)
    assert "border-ignored" in findings


def test_storeys_with_no_titles_are_taken_from_left_to_right(tmp_path, space):
    for entity in space:
        entity.translate(40, 0, 0)
    draw_office(space, Style())
    draft = draft_study(plan := save(space, tmp_path / "plan.dxf"), study_path=plan)
    assert [(table.name, table.shift) for table in draft.tables] == [("plan 1", (0, 0)), ("plan 2", (-40, 0))]
    assert imported(plan)[1]["several-plans"].values["count"] == 2


def test_a_stated_unit_layer_or_point_that_does_not_fit_is_named(read, space):
    _, findings = read(space, units="cm", layers={"walls": ["A-WALL", "A-WAL"]}, inside=[[900, 900]])
    assert 'other reading is units = "mm"' in findings["units-doubtful"].message
    assert 'Did you mean "A-WALL"?' in findings["layer-unmatched"].message
    assert findings["hint-unused"].values["key"] == "inside"


def test_the_layers_are_listed_with_their_roles(tmp_path, space):
    plan = save(space, tmp_path / "plan.dxf")
    layers = reader_for(plan).layers(plan, Hints(layers=(("obstacles", "A-GLAZ"),)))
    assert {each.name: each.role for each in layers} == {"A-DOOR": "doors", "A-GLAZ": "obstacles", "A-WALL": "walls"}
