"""Which doors are found, which of them lead out, and what is said of floor that has no way out."""

import math

import numpy as np
import pytest

from evacapp.study.editing.draft import draft_study
from tests.importers.drawings import (
    DOORS,
    EXIT_WIDTHS,
    WINDOWS,
    Style,
    draw_door,
    draw_office,
    draw_outlines,
    draw_walls,
    masonry,
    new_sheet,
    on,
    rectangle,
    save,
    walks,
    widths,
)

OFFICE_C = 6.8 * 3.8


def drafted(sheet, folder, code):
    findings = draft_study(save(sheet, folder / "plan.dxf"), study_path=folder / "study.toml").findings
    return [finding for finding in findings if finding.code == code]


def with_gap(gap, layer="A-DOOR"):
    """The office with no windows and no names, and one more gap in its walls."""
    sheet = new_sheet()
    draw_walls(sheet, Style(), gaps=(*DOORS, gap))
    for door in DOORS:
        draw_door(sheet, door, layer=layer)
    return sheet


def test_floor_with_no_way_out_is_named_on_every_storey(tmp_path):
    sheet = new_sheet()
    for title, doors in (("First floor", DOORS[2:-1]), ("Ground floor", DOORS[:-1])):
        for entity in sheet:
            entity.translate(-40, 0, 0)
        draw_office(sheet, Style(), doors=doors)
        sheet.add_text(title, height=0.6).set_placement((5, -3))
    areas = {finding.place.floor: finding.values["area"] for finding in drafted(sheet, tmp_path, "sealed-space")}
    assert areas == pytest.approx({"Ground floor": OFFICE_C, "First floor": OFFICE_C}, abs=0.2)


def test_with_no_exit_what_is_cut_off_from_the_stair_is_named(tmp_path):
    sheet = new_sheet()
    draw_office(sheet, Style(), doors=DOORS[2:-1])
    for x in np.arange(15, 18, 0.28):
        sheet.add_line((x, 1), (x, 2.2), **on("A-STRS"))
    [sealed] = drafted(sheet, tmp_path, "sealed-space")
    assert sealed.values["area"] == pytest.approx(19.8 * (5.4 + 2.2) + (5.8 + 6.8) * 3.8, abs=1.5)


def test_an_arc_at_a_wall_that_made_no_door_is_named(read, space):
    space.add_arc((4, 6.5), 0.9, 0, 90, **on("pen 3"))
    space.add_arc((12, 9), 0.9, 0, 90, **on("pen 3"))
    assert read(space)[1]["arcs-unused"].values["points"] == [[4, 6.5]]


@pytest.mark.parametrize("layer", ["A-DOOR", "pen 3", "A-WALL"])
@pytest.mark.parametrize("curve", ["flat arc", "spline", "three facets", "short of the leaf"])
def test_a_swing_that_is_drawn_by_eye_makes_an_exit(read, curve, layer):
    """The gap is 1 m wide, and its hinge is at (15, 12.1)."""
    sheet = with_gap(((15, 12), (16, 12)))
    sheet.add_line((15, 12.1), (15, 13.0 if curve == "short of the leaf" else 13.1), **on(layer))
    if curve == "spline":
        sheet.add_open_spline([(16, 12.1), (16.05, 12.9), (15.5, 13.2), (15, 13.1)], **on(layer))
    elif curve == "three facets":
        sheet.add_lwpolyline([(16, 12.1), (15.87, 12.6), (15.5, 12.97), (15, 13.1)], **on(layer))
    else:
        tip = (15.12, 13.1) if curve == "short of the leaf" else (15, 13.1)
        sheet.add_lwpolyline([(16, 12.1, math.tan(math.radians(60 / 4))), (*tip, 0)], format="xyb", **on(layer))
    floor, findings = read(sheet)
    assert widths(floor.exits) == pytest.approx([0.95, 0.95, 1.5], abs=0.02)
    assert "arcs-unused" not in findings


def test_a_line_across_a_door_does_not_shut_it_where_its_layer_holds_the_other_doors(read):
    sheet = with_gap(door := ((15, 12), (16, 12), 1, 1), layer="pen 3")
    draw_door(sheet, door, layer="pen 3")
    sheet.add_line((13, 12.1), (18, 12.1), **on("A-WALL"))
    assert widths(read(sheet)[0].exits) == pytest.approx([0.95, 0.95, 1.5])


def with_apron(side, outline=((14, 12.1), (14, 14.1), (18, 14.1), (18, 12.1))):
    """The office with a north door that opens out (1) or in (-1), and a lone line round what is before it."""
    sheet = with_gap(door := ((15, 12), (16, 12), side, 1))
    draw_door(sheet, door)
    sheet.add_lwpolyline(outline, **on("A-WALL"))
    return sheet


@pytest.mark.parametrize("layer", ["A-WALL", "A-STRS"])
@pytest.mark.parametrize("treads", [2, 5])
def test_a_door_onto_a_porch_with_steps_is_an_exit(read, layer, treads):
    sheet = with_apron(-1)
    for tread in range(1, treads + 1):
        out = 0.3 * tread
        sheet.add_lwpolyline(
            [(14 - out, 12.1), (14 - out, 14.1 + out), (18 + out, 14.1 + out), (18 + out, 12.1)], **on(layer)
        )
    floor, _ = read(sheet)
    assert widths(floor.exits) == pytest.approx([0.95, 0.95, 1.5])
    assert not walks(floor, (17, 13))


def test_steps_between_side_walls_lead_out(read):
    sheet = with_gap(door := ((15, 12), (16, 12), -1, 1))
    draw_door(sheet, door)
    for x in (14.3, 16.5):
        rectangle(sheet, (x, 12.1, x + 0.2, 18), "A-WALL")
    for y in (16.8, 17.1, 17.4, 17.7, 18):
        sheet.add_line((14.5, y), (16.5, y), **on("A-WALL"))
    floor, _ = read(sheet)
    assert len(floor.exits) == 3


@pytest.mark.parametrize(("side", "exits", "offered"), [(1, 3, []), (-1, 2, [0.95])])
def test_a_doorstep_leads_out_and_what_may_be_a_balcony_is_only_offered(read, side, exits, offered):
    floor, findings = read(with_apron(side))
    assert (len(floor.exits), widths(floor.openings)) == (exits, offered)
    assert not walks(floor, (17, 13))
    assert ("porch-guessed" if exits == 3 else "outdoors-guessed") in findings


def test_a_terrace_is_no_way_out_even_if_the_door_swings_onto_it(read):
    floor, _ = read(with_apron(1, ((10, 12.1), (10, 17), (19, 17), (19, 12.1))))
    assert (widths(floor.exits), widths(floor.openings)) == (EXIT_WIDTHS, [0.95])


def test_a_balcony_on_a_storey_with_no_exit_is_no_doorstep(read):
    sheet = new_sheet()
    draw_office(sheet, Style(), doors=[*DOORS[2:], ((12, 12), (13, 12), 1, 1)])
    sheet.add_lwpolyline([(11, 12.1), (11, 13.6), (14, 13.6), (14, 12.1)], **on("A-WALL"))
    assert not read(sheet)[0].exits


def test_a_room_that_juts_out_within_walls_is_floor(read):
    sheet = with_gap(door := ((15, 12), (16, 12), 1, 1))
    draw_door(sheet, door)
    draw_walls(sheet, Style(), [((14, 12), (14, 14)), ((14, 14), (18, 14)), ((18, 14), (18, 12))], [])
    floor, _ = read(sheet)
    assert (widths(floor.exits), walks(floor, (17, 13))) == (EXIT_WIDTHS, True)


@pytest.mark.parametrize(("behind", "exits"), [((11.7,), 3), ((11.7, 11.6), 2)])
def test_a_lone_line_behind_a_door_does_not_shut_it_and_a_wall_does(read, behind, exits):
    sheet = with_gap(door := ((15, 12), (16, 12), 1, 1))
    draw_door(sheet, door)
    for y in behind:
        sheet.add_line((0.1, y), (19.9, y), **on("A-WALL"))
    assert len(read(sheet)[0].exits) == exits


@pytest.mark.parametrize(("accept", "exits"), [([], EXIT_WIDTHS), ([(17, 5.2)], [*EXIT_WIDTHS, 2.2])])
def test_a_mark_indoors_is_an_exit_only_if_it_is_accepted(read, space, accept, exits):
    space.add_line((17, 4.1), (17, 6.3), **on("EXIT"))
    floor, findings = read(space, accept=accept)
    assert widths(floor.exits) == pytest.approx(exits)
    assert ("exit-marks-indoors" in findings, "exit-indoors" in findings) == (not accept, bool(accept))
    assert accept or walks(floor, (15, 5.2), (19, 5.2))


def with_windows_and_a_sliding_door():
    """All are on one layer of openings. The sliding door is 2 m wide, and a bare gap in a small office is 0.8 m."""
    sheet = new_sheet()
    draw_walls(sheet, Style(), gaps=(*DOORS, *WINDOWS, ((12, 12), (14, 12)), ((0, 1), (0, 1.8))))
    for door in DOORS:
        draw_door(sheet, door)
    for (left, y), (right, _) in WINDOWS:
        rectangle(sheet, (left, y - 0.03, right, y + 0.03), "A-OPENING")
    rectangle(sheet, (12, 11.95, 13.05, 11.99), "A-OPENING")
    rectangle(sheet, (12.95, 12.01, 14, 12.05), "A-OPENING")
    return sheet


def test_a_sliding_door_is_offered_first_and_windows_not_at_all(read):
    floor, findings = read(with_windows_and_a_sliding_door())
    assert [door.width for door in floor.openings] == pytest.approx([2, 0.8], abs=0.03)
    assert findings["windows-guessed"].values["count"] == len(WINDOWS)


def test_what_is_taken_for_a_window_can_still_be_accepted(read):
    floor, _ = read(with_windows_and_a_sliding_door(), accept=[(2.9, 12)])
    assert widths(floor.exits) == pytest.approx([*EXIT_WIDTHS, 1.8])


def test_the_sash_of_a_window_on_a_door_layer_is_no_leaf(read):
    sheet, ring = new_sheet(), [((0, 0), (12, 0)), ((12, 0), (12, 8)), ((12, 8), (0, 8)), ((0, 8), (0, 0))]
    draw_outlines(sheet, masonry(ring, [door := ((5, 0), (6.2, 0), 1, 1), ((4, 8), (5.6, 8))], 0.8))
    draw_door(sheet, door, thickness=0.8)
    for left, right in ((4.09, 4.75), (4.85, 5.51)):
        sheet.add_line((left, 8.3), (right, 8.3), **on("A-DOOR"))
    floor, findings = read(sheet)
    assert (widths(floor.exits), floor.doors, "swings-unused" in findings) == ([1.15], (), False)


@pytest.mark.parametrize(
    ("layer", "label", "is_floor"),
    [
        ("A-GLAZ", "", False),
        ("A-FLOR-HRAL", "", False),
        ("A-WALL", "Atrium", False),
        ("A-WALL", "", True),
        ("A-GLAZ", "Meeting", True),
    ],
)
def test_a_space_with_no_door_within_glass_or_railings_is_a_void(read, space, layer, label, is_floor):
    for bounds in ((13, 7.5, 18, 11), (13.1, 7.6, 17.9, 10.9)):
        rectangle(space, bounds, layer)
    space.add_text(label, height=0.25).set_placement((15, 9))
    floor, findings = read(space)
    assert (walks(floor, (15.5, 9)), "void-guessed" in findings) == (is_floor, not is_floor)


def test_the_door_to_a_yard_that_is_left_out_is_named(read):
    sheet = with_apron(-1, ((10, 12.1), (10, 17), (19, 17), (19, 12.1)))
    sheet.add_text("Yard", height=0.25).set_placement((13, 15))
    assert read(sheet)[1]["doors-to-yards"].values["points"] == [[15.5, 11.9]]


def test_the_label_of_a_void_that_has_no_outline_is_named(read, space):
    space.add_text("Void", height=0.2).set_placement((16, 9))
    assert read(space)[1]["void-possible"].values["count"] == 1


@pytest.mark.parametrize(("gap", "areas"), [(1.0, [5.8 * 3.8, 6.8 * 3.8]), (2.6, [12.6 * 3.8 + 0.2 * 2.6])])
def test_rooms_with_no_names_are_parted_at_a_bare_doorway_and_not_at_a_wide_opening(read, gap, areas):
    floor, _ = read(with_gap(((6, 1), (6, 1 + gap))))
    corridor = 19.8 * 2.2 + 0.2 * sum(math.dist(*door[:2]) for door in DOORS)
    expected = sorted([*areas, OFFICE_C, corridor, 19.8 * 5.4])
    assert sorted(room.area.area for room in floor.rooms) == pytest.approx(expected, abs=0.7)
    assert walks(floor, (5, 1.5), (7, 1.5))


@pytest.mark.parametrize("layer", ["A-WALL", "A-GLAZ"])
def test_two_steps_between_side_walls_lead_out(read, layer):
    sheet = with_gap(door := ((15, 12), (16, 12), -1, 1))
    draw_door(sheet, door)
    for x in (14.3, 16.5):
        rectangle(sheet, (x, 12.1, x + 0.2, 14.4), "A-WALL")
    for y in (13.8, 14.1, 14.4):
        sheet.add_line((14.5, y), (16.5, y), **on(layer))
    assert len(read(sheet)[0].exits) == 3


def test_the_sills_of_a_window_in_a_thick_wall_are_no_steps(read):
    sheet = with_gap(door := ((15, 12), (16, 12), 1, 1))
    draw_door(sheet, door)
    bay = [((13.5, 12.4), (13.5, 15)), ((13.5, 15), (18, 15)), ((18, 15), (18, 12.4))]
    draw_outlines(sheet, masonry(bay, [((14.5, 15), (17, 15))], 0.6))
    for y in (14.7, 15, 15.3):
        sheet.add_line((14.5, y), (17, y), **on("A-WALL"))
    floor, _ = read(sheet)
    assert (widths(floor.exits), walks(floor, (17, 13))) == (EXIT_WIDTHS, True)


@pytest.mark.parametrize("layer", ["A-WALL", "A-STRS"])
def test_a_room_behind_outside_steps_is_no_porch(read, layer):
    sheet = with_gap(DOORS[0])
    for y in (-0.2, -0.5, -0.8, -1.1):
        sheet.add_lwpolyline([(1 + y, -0.1), (1 + y, y), (4 - y, y), (4 - y, -0.1)], **on(layer))
    floor, _ = read(sheet)
    assert (widths(floor.exits), walks(floor, (3, 2))) == (EXIT_WIDTHS, True)


def test_what_may_be_a_porch_with_one_step_is_named_and_can_be_made_one(read):
    def sheet():
        porch = with_apron(-1)
        porch.add_lwpolyline([(13.7, 12.1), (13.7, 14.4), (18.3, 14.4), (18.3, 12.1)], **on("A-WALL"))
        return porch

    [point] = read(sheet())[1]["porch-possible"].values["points"]
    assert len(read(sheet(), outside=[point], accept=[(15.5, 12)])[0].exits) == 3


@pytest.mark.parametrize(("label", "exits"), [("Yard", 2), ("", 3)])
def test_a_yard_whose_walls_run_off_the_drawing_is_no_way_out(read, label, exits):
    sheet = with_gap(door := ((10, 12), (11, 12), 1, 1))
    draw_door(sheet, door)
    for x in (-0.1, 19.9):
        rectangle(sheet, (x, 12.1, x + 0.2, 20), "A-WALL")
    sheet.add_text(label, height=0.25).set_placement((6, 16))
    floor, _ = read(sheet)
    assert (len(floor.exits), len(floor.openings)) == (exits, 3 - exits)


def test_a_yard_that_lies_open_between_two_wings_is_a_way_out(read):
    sheet = with_gap(door := ((10, 12), (11, 12), 1, 1))
    draw_door(sheet, door)
    for x in (0, 16):
        draw_walls(sheet, Style(), [((x, 12), (x, 20)), ((x, 20), (x + 4, 20)), ((x + 4, 20), (x + 4, 12))], [])
    sheet.add_text("Yard", height=0.25).set_placement((6, 16))
    assert len(read(sheet)[0].exits) == 3
