"""Entrances as architects draw them: behind steps, in screens and over thresholds. None may be missed in silence."""

import pytest

from tests.importers.drawings import (
    AIA,
    DOORS,
    EXIT_WIDTHS,
    Style,
    draw_door,
    draw_office,
    draw_walls,
    new_sheet,
    on,
    rectangle,
    walks,
    widths,
)
from tests.importers.test_ways_out import drafted, with_gap

WITH_NORTH_DOOR = [0.95, 0.95, 1.5]


def with_north_door(side=1, walls="lines"):
    """The office with a door from x = 12 to 13 in its north wall, which opens out (1) or in (-1)."""
    sheet = new_sheet()
    draw_office(sheet, Style(walls=walls), doors=[*DOORS, ((12, 12), (13, 12), side, 1)])
    return sheet


def draw_round(sheet, out, layer, wall=12.1):
    """Three sides of a landing 2 m wide and 1.5 m deep, or of a step that is `out` (m) beyond it."""
    corners = [(11.5 - out, wall), (11.5 - out, 13.6 + out), (13.5 + out, 13.6 + out), (13.5 + out, wall)]
    sheet.add_lwpolyline(corners, **on(layer))


@pytest.mark.parametrize(
    ("walls", "layer", "side"), [("single", "A-WALL", -1), ("lines", "A-GLAZ", -1), ("lines", "A-WALL", 1)]
)
def test_a_landing_with_one_step_round_it_leads_out(read, walls, layer, side):
    sheet = with_north_door(side, walls)
    for out in (0, 0.3):
        draw_round(sheet, out, layer, 12 if walls == "single" else 12.1)
    floor, findings = read(sheet)
    assert widths(floor.exits) == pytest.approx(WITH_NORTH_DOOR)
    assert ("porch-guessed" in findings, walks(floor, (12.5, 13.3))) == (True, False)


def test_a_landing_with_one_step_in_front_leads_out(read):
    sheet = with_north_door(-1)
    draw_round(sheet, 0, "A-WALL")
    rectangle(sheet, (11.5, 13.6, 13.5, 13.9), "A-WALL")
    assert widths(read(sheet)[0].exits) == pytest.approx(WITH_NORTH_DOOR)


def test_steps_on_a_layer_of_openings_lead_out(read):
    sheet = with_north_door(-1)
    for out in (0, 0.3, 0.6):
        draw_round(sheet, out, "A-OPENING")
    assert widths(read(sheet)[0].exits) == pytest.approx(WITH_NORTH_DOOR)


@pytest.mark.parametrize(("reject", "named"), [([], [[12.5, 11.9]]), ([(12.5, 12)], None)])
def test_the_door_to_what_may_be_a_porch_or_a_closet_is_named_until_it_is_settled(read, reject, named):
    sheet = with_north_door(-1)
    for out in (0, 0.3):
        draw_round(sheet, out, "A-WALL")
    floor, findings = read(sheet, reject=reject)
    assert widths(floor.exits) == EXIT_WIDTHS
    assert (findings["exits-possible"].values["points"] if "exits-possible" in findings else None) == named


def test_the_door_to_a_forecourt_within_a_kerb_is_named(read):
    sheet = with_north_door(-1)
    for out in (0, 0.08):
        corners = [(6 - out, 12.1), (6 - out, 19 + out), (14.5 + out, 19 + out), (14.5 + out, 12.1)]
        sheet.add_lwpolyline(corners, **on("A-WALL"))
    assert read(sheet)[1]["exits-possible"].values["points"] == [[12.5, 11.9]]


def test_a_plain_office_raises_no_doubt_about_its_exits(read, space):
    assert not {"exits-possible", "outer-doors-shut"} & set(read(space)[1])


@pytest.mark.parametrize("sign", ["label", "steps", "symbol"])
def test_a_sign_of_a_way_out_at_an_unbroken_wall_is_named(read, space, sign):
    if sign == "label":
        space.add_text("Entrance", height=0.25).set_placement((11.8, 13))
    elif sign == "steps":
        for y in (13.3, 13.6, 13.9, 14.2, 14.5):
            space.add_line((11.5, y), (13.5, y), **on("A-STRS"))
    else:
        space.add_lwpolyline([(11.5, 12.1), (12, 12.9), (12.5, 12.1), (13, 12.9), (13.5, 12.1)], **on("A-DOOR"))
    [point] = read(space)[1]["outer-doors-shut"].values["points"]
    assert point == pytest.approx([12.5, 12.2], abs=0.35)


@pytest.mark.parametrize(("screen", "exits"), [(True, WITH_NORTH_DOOR), (False, EXIT_WIDTHS)])
def test_a_door_in_a_screen_on_an_unknown_layer_is_an_exit(read, screen, exits):
    sheet = with_gap(((10, 12), (15, 12)))
    draw_door(sheet, ((12, 12), (13, 12), 1, 1), thickness=0)
    for left in (10, 11, 13, 14) if screen else ():
        rectangle(sheet, (left + 0.02, 11.98, left + 0.98, 12.02), "pen 7")
    assert widths(read(sheet)[0].exits) == pytest.approx(exits)


def test_a_door_in_a_screen_with_a_stair_before_it_is_only_offered(read):
    sheet = with_gap(((10, 12), (15, 12)))
    draw_door(sheet, ((12, 12), (13, 12), 1, 1), thickness=0)
    for left in (10, 11, 13, 14):
        rectangle(sheet, (left + 0.02, 11.98, left + 0.98, 12.02), "pen 7")
    for tread in range(12):
        sheet.add_line((12, 13.4 + 0.28 * tread), (13.2, 13.4 + 0.28 * tread), **on("A-STRS"))
    floor, _ = read(sheet)
    assert (widths(floor.exits), widths(floor.openings)) == (EXIT_WIDTHS, [0.95])


@pytest.mark.parametrize("layer", ["Projection", "Thin"])
def test_thresholds_do_not_make_windows_of_doors_on_the_layer_of_the_windows(read, layer):
    sheet = new_sheet()
    draw_office(sheet, Style(layers=AIA | {"doors": "Projection", "windows": "Projection"}))
    for door in DOORS:
        sheet.add_line(*door[:2], **on(layer))
    floor, _ = read(sheet)
    assert (widths(floor.exits), len(floor.doors)) == (pytest.approx(EXIT_WIDTHS), 4)


def test_steps_in_an_opening_are_no_sills(read):
    sheet = new_sheet()
    draw_walls(sheet, Style(), gaps=(*DOORS, ((11, 12), (13, 12))))
    for door in DOORS:
        draw_door(sheet, door)
    for y in (11.7, 12, 12.3):
        sheet.add_line((10.75, y), (13.25, y), **on("pen 7"))
    for x in range(1, 9):
        rectangle(sheet, (2 * x, 8, 2 * x + 1.5, 9.5), "pen 7")
    assert widths(read(sheet)[0].openings) == pytest.approx([2], abs=0.03)


def test_a_door_to_the_open_air_upstairs_is_shut_and_named(tmp_path):
    sheet = new_sheet()
    for title, doors in (("First floor", [*DOORS[2:], ((12, 12), (13, 12), 1, 1)]), ("Ground floor", DOORS)):
        for entity in sheet:
            entity.translate(40, 0, 0)
        draw_office(sheet, Style(), doors=doors)
        sheet.add_text(title, height=0.6).set_placement((5, -3))
    [upstairs] = drafted(sheet, tmp_path, "doors-to-roofs")
    assert (upstairs.place.floor, upstairs.values["points"]) == ("First floor", [[12.5, 12.1]])


@pytest.mark.parametrize(
    "corners",
    [[(-1.1, -1.1), (21.1, -1.1), (21.1, 13.1), (-1.1, 13.1)], [(-9, -6), (31, -8), (35, 19), (4, 24), (-7, 16)]],
    ids=["apron", "site"],
)
def test_a_lone_line_round_the_building_is_no_wall(read, space, corners):
    space.add_lwpolyline(corners, close=True, **on("A-WALL"))
    floor, findings = read(space)
    assert (widths(floor.exits), walks(floor, (10, -0.6))) == (pytest.approx(EXIT_WIDTHS), False)
    assert "lines-dropped" in findings


def test_a_lone_line_round_a_core_with_no_windows_is_its_front(read):
    sheet = with_gap(DOORS[0])
    sheet.add_lwpolyline([(-9, -6), (31, -8), (35, 19), (4, 24), (-7, 16)], close=True, **on("A-WALL"))
    floor, _ = read(sheet)
    assert (floor.exits, walks(floor, (10, -3))) == ((), True)


@pytest.mark.parametrize(("arrows", "offered"), [(True, [1.8]), (False, [])])
def test_leaves_with_arrows_on_a_layer_of_windows_are_a_sliding_door(read, arrows, offered):
    sheet = with_gap(((11.6, 12), (13.4, 12)))
    for hand in (-1, 1):
        rectangle(sheet, (12.5, 11.98, 12.5 + 0.9 * hand, 12.02), "A-GLAZ")
        if arrows:
            points = [(12.5 + hand * x, y) for x, y in ((0.2, 12.35), (0.7, 12.35), (0.58, 12.41))]
            sheet.add_lwpolyline(points, **on("A-GLAZ"))
    floor, _ = read(sheet)
    assert (widths(floor.exits), widths(floor.openings)) == (EXIT_WIDTHS, pytest.approx(offered))


def test_the_rule_under_a_title_shuts_no_pocket_before_a_door(read):
    sheet = with_north_door()
    sheet.add_line((8, 13.8), (17, 13.8), **on("A-WALL"))
    floor, _ = read(sheet)
    assert (widths(floor.exits), floor.openings) == (pytest.approx(WITH_NORTH_DOOR), ())


def test_accepting_the_door_to_what_may_be_open_air_makes_an_exit_of_it(read):
    sheet = with_north_door(-1)
    for out in (0, 0.3):
        draw_round(sheet, out, "A-WALL")
    floor, findings = read(sheet, accept=[(12.5, 12)])
    assert (widths(floor.exits), walks(floor, (12.5, 13))) == (pytest.approx(WITH_NORTH_DOOR), False)
    assert {"outdoors-guessed", "exits-possible", "porch-possible"} & set(findings) == {"outdoors-guessed"}


def test_an_exit_area_in_a_recess_that_made_no_exit_is_named_at_its_mouth(read):
    sheet = with_gap(DOORS[0])
    for x in (0, 14):
        draw_walls(sheet, Style(), [((x, 12), (x, 20)), ((x, 20), (x + 6, 20)), ((x + 6, 20), (x + 6, 12))], [])
    rectangle(sheet, (7.5, 15, 12.5, 20.1), "EXIT")
    assert read(sheet)[1]["outer-doors-shut"].values["points"] == [pytest.approx([10, 19.85], abs=0.02)]
