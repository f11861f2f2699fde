"""What is guessed about a drawing, and how the study overrides it."""

import json
import math

import pytest
import shapely
from ezdxf import xref
from PIL import Image

import evacapp
from evacapp.findings import InputError
from evacapp.study.editing.draft import draft_study
from tests.cli.running import run
from tests.importers.drawings import (
    AIA,
    DOORS,
    EXIT_WIDTHS,
    WALLS,
    WINDOWS,
    Style,
    draw_door,
    draw_office,
    draw_outlines,
    draw_walls,
    masonry,
    new_sheet,
    office,
    on,
    rectangle,
    save,
    walks,
    widths,
)


def with_gap(gap):
    sheet = new_sheet()
    draw_walls(sheet, Style(), gaps=(*DOORS, gap))
    for door in DOORS:
        draw_door(sheet, door)
    return sheet


def test_a_bare_opening_and_a_sliding_door_are_only_offered(read):
    bare, sliding = with_gap(((15, 12), (17, 12))), with_gap(((15, 12), (17, 12)))
    rectangle(sliding, (15, 11.96, 17, 12), "A-DOOR")
    for sheet in (bare, sliding):
        floor, findings = read(sheet)
        assert (len(floor.exits), widths(floor.openings)) == (2, [pytest.approx(2, abs=0.03)])
        assert "openings-offered" in findings
    assert len(read(with_gap(((15, 12), (17, 12))), accept=[(16, 12)])[0].exits) == 3


def test_a_drafting_gap_is_closed_up_to_the_tolerance(read):
    floor, findings = read(with_gap(((6, 2), (6, 2.1))))
    assert not walks(floor, (5, 2.05), (7, 2.05))
    assert findings["gaps-closed"].values["tolerance"] == 0.15
    assert walks(read(with_gap(((6, 2), (6, 2.1))), gap_tolerance=0.05)[0], (5, 2.05), (7, 2.05))


def test_named_rooms_are_parted_at_a_bare_doorway(read):
    sheet = with_gap(((6, 1), (6, 2)))
    for name, at in {"Left": (3, 2), "Right": (9, 2)}.items():
        sheet.add_text(name, height=0.25).set_placement(at)
    areas = {room.name: room.area.area for room in read(sheet)[0].rooms}
    assert (areas["Left"], areas["Right"]) == pytest.approx((5.8 * 3.8, 6.8 * 3.8), abs=0.3)


def test_an_exit_is_rejected_and_the_deduction_is_changed(read, space):
    assert widths(read(space, reject=[(20, 5.2)], door_deduction=0.1)[0].exits) == pytest.approx([1.4])


def test_a_choice_that_points_at_nothing_is_refused(read, space):
    with pytest.raises(InputError, match="no door, exit or opening within"):
        read(space, reject=[(10, 10)])


@pytest.mark.parametrize(("label", "exits"), [("Balcony", 2), ("Porch", 3)])
def test_a_balcony_is_no_way_out_and_a_porch_is(read, label, exits):
    sheet = with_gap(door := ((15, 12), (16, 12), 1, 1))
    draw_door(sheet, door)
    sheet.add_lwpolyline([(14, 12), (14, 14.5), (18, 14.5), (18, 12)], **on("A-WALL"))
    sheet.add_text(label, height=0.25).set_placement((16, 13.5))
    floor, _ = read(sheet)
    assert len(floor.exits) == exits
    assert not walks(floor, (17, 14))


def test_a_door_where_the_drawing_breaks_off_is_only_offered(read, space):
    for y in (4.1, 4.3, 6.1, 6.3):
        space.add_line((20.1, y), (23, y), **on("A-WALL"))
    floor, _ = read(space)
    assert (widths(floor.exits), widths(floor.openings)) == ([1.5], [0.95])


def test_a_shaft_is_left_out_and_a_point_marks_a_void(read, space):
    draw_outlines(
        space, masonry([((16, 8), (19, 8)), ((19, 8), (19, 11)), ((19, 11), (16, 11)), ((16, 11), (16, 8))], [])
    )
    space.add_text("Lift", height=0.25).set_placement((17, 9.5))
    floor, findings = read(space, voids=[(3, 2)])
    assert not walks(floor, (17.5, 9.5))
    assert not walks(floor, (3, 2))
    assert "Lift" in findings["void-guessed"].message


def test_the_inside_of_a_thick_wall_is_no_floor(read):
    sheet, ring = new_sheet(), [((0, 0), (12, 0)), ((12, 0), (12, 8)), ((12, 8), (0, 8)), ((0, 8), (0, 0))]
    draw_outlines(sheet, masonry(ring, [door := ((5, 0), (6.2, 0), 1, 1)], 0.9))
    draw_door(sheet, door, thickness=0.9)
    floor, _ = read(sheet)
    assert floor.walkable.area == pytest.approx(11.1 * 7.1, abs=1.3)
    assert len(floor.exits) == 1


def test_furniture_is_an_obstacle_by_its_layer(read, space):
    rectangle(space, (3, 8, 6, 10), "A-FURN")
    floor, findings = read(space)
    assert walks(floor, (4, 9))
    assert "furniture-ignored" in findings
    assert not walks(read(save_again(space), layers={"obstacles": ["A-FURN"]})[0], (4, 9))


def save_again(sheet):
    """Saving scales a sheet to millimetres, so it is scaled back."""
    for entity in sheet:
        entity.scale_uniform(0.001)
    return sheet


@pytest.mark.parametrize("form", ["blocks", "array", "lines"])
def test_seats_give_rows_with_lanes_that_stay_open(tmp_path, space, form):
    block = space.doc.blocks.new("B1")
    rectangle(block, (0, 0, 0.5, 0.5), "0")
    block.add_line((0, 0.08), (0.5, 0.08))
    if form == "array":
        space.add_blockref("B1", (2, 7.5), **on("A-FURN-SEAT")).grid((4, 10), (0.8, 0.55))
    for row in range(4 * (form != "array")):
        for seat in range(10):
            space.add_blockref("B1", (2 + 0.55 * seat, 7.5 + 0.8 * row), **on("A-FURN-SEAT"))
    path = save(space, tmp_path / "seats.dxf", Style(blocks=form != "lines", turn=20))
    outcome = evacapp.assess(evacapp.load(path, people=40), runs=20).outcomes[0]
    [floor] = outcome.building.floors
    assert (len(floor.seats), len(floor.lanes), outcome.unfinished_runs) == (40, 4, 0)
    assert min(lane.gap for lane in floor.lanes) == pytest.approx(0.3, abs=0.01)


def test_nested_mirrored_and_scaled_blocks_keep_their_place_and_layer(read, space):
    space.doc.blocks.new("inner").add_lwpolyline([(1, 0), (2, 0), (2, 1), (1, 1)], close=True)
    space.doc.blocks.new("outer").add_blockref("inner", (0, 0), {"xscale": -1})
    space.add_blockref("outer", (10, 9), **on("A-COLS", xscale=0.5, yscale=0.5, rotation=90))
    floor, _ = read(space)
    assert not walks(floor, (9.75, 8.25))
    assert walks(floor, (9.75, 9.75), (10.25, 8.25))


def test_a_flipped_extrusion_is_followed(read, space):
    space.add_circle((-4, 9), 0.3, **on("A-COLS", extrusion=(0, 0, -1)))
    assert not walks(read(space)[0], (4, 9))


def test_a_hidden_layer_is_left_out_and_said_so(read, space):
    space.doc.layers.add("A-WALL-NEW").off()
    space.add_line((12, 6.4), (12, 12), **on("A-WALL-NEW"))
    floor, findings = read(space)
    assert walks(floor, (11, 9), (13, 9))
    assert findings["layers-hidden"].unconfirmed


def test_a_missing_reference_keeps_a_confirmed_drawing_screening(tmp_path, space):
    xref.attach(space.doc, block_name="CORE", filename="core.dwg")
    save(space, tmp_path / "plan.dxf")
    (tmp_path / "study.toml").write_text(
        '[[floors]]\nname = "g"\ndrawing = "plan.dxf"\nconfirmed = true\n[timeline]\ndetection = 0\n'
        '[[groups]]\nname = "a"\ncount = 5\npre_evacuation = 0\n'
    )
    assessment = evacapp.assess(evacapp.load(tmp_path / "study.toml"), runs=1)
    assert assessment.screening
    assert any("CORE" in finding.message for finding in assessment.findings)


def test_storeys_on_one_sheet_become_floors_in_their_order(tmp_path):
    sheet = new_sheet()
    for title in ("First floor", "Ground floor"):
        for entity in sheet:
            entity.translate(-40, 0, 0)
        draw_office(sheet, Style())
        sheet.add_text(title, height=0.6).set_placement((5, -3))
    draft = draft_study(save(sheet, tmp_path / "plan.dxf"), study_path=tmp_path / "study.toml")
    assert [floor.name for floor in draft.floors] == ["Ground floor", "First floor"]
    assert [floor.walkable.area for floor in draft.floors] == pytest.approx([225, 225], abs=2)


def test_a_room_with_no_way_out_is_warned_of(tmp_path):
    sheet = new_sheet()
    draw_office(sheet, Style(), doors=DOORS[:-1])
    findings = draft_study(save(sheet, tmp_path / "plan.dxf"), study_path=tmp_path / "s.toml").findings
    [sealed] = [finding for finding in findings if finding.code == "sealed-space"]
    assert math.dist((sealed.place.x, sealed.place.y), (16.5, 2)) < 1


def test_import_writes_a_study_that_can_be_assessed_and_a_picture(tmp_path):
    plan, study = office(tmp_path / "office.dxf"), tmp_path / "studies" / "office.toml"
    result = run("import", plan, "-o", study, "--json")
    [floor] = json.loads(result.out)["floors"]
    assert floor["size"] == pytest.approx([20.2, 12.2], abs=0.02)
    assert [len(floor[key]) for key in ("rooms", "doors", "exits")] == [5, 4, 2]
    assert Image.open(study.with_suffix(".png")).width > 1000
    study.write_text(study.read_text() + '[[groups]]\nname = "a"\ncount = 30\nroom = "Hall"\n')
    assert run("assess", study, "--runs", 5, "--no-report", "-o", tmp_path).status == 0
    assert run("import", plan, "-o", study).status == 2


def test_a_window_is_wall(read, space):
    floor, _ = read(space)
    assert not any(floor.walkable.intersects(shapely.LineString(window)) for window in WINDOWS)
    assert not floor.openings
    assert floor.outline.area == pytest.approx(shapely.MultiLineString(WALLS).envelope.buffer(0.1).area, rel=0.01)


@pytest.mark.parametrize("swings", ["A-GLAZ", "A-DOOR", "0"])
@pytest.mark.parametrize("panes", ["A-GLAZ", "A-WALL"])
def test_a_casement_window_is_no_exit(read, swings, panes):
    sheet = new_sheet()
    draw_office(sheet, Style(layers=AIA | {"windows": panes}))
    for start, end in WINDOWS:
        draw_door(sheet, (start, end, -1 if start[1] else 1, 2), layer=swings)
    floor, _ = read(sheet)
    assert widths(floor.exits) == pytest.approx(EXIT_WIDTHS)
    assert not any(floor.walkable.intersects(shapely.LineString(window)) for window in WINDOWS)


def test_a_glazed_door_can_be_accepted(read, space):
    draw_door(space, (*WINDOWS[0], 1, 2))
    assert widths(read(space, accept=[(2.9, 0)])[0].exits) == pytest.approx([*EXIT_WIDTHS, 1.7])


def test_the_arrows_of_an_escape_route_are_no_exits(read, space):
    for arrow in ([(3, 5.2), (1.5, 5.2)], [(12, 9), (13, 9)], [(5, 4.5), (7, 4.5)], [(10, 9), (10, 5.2), (17, 5.2)]):
        space.add_lwpolyline(arrow, **on("A-EGRESS"))
    floor, findings = read(space)
    assert widths(floor.exits) == pytest.approx(EXIT_WIDTHS)
    assert walks(floor, (6, 4.2), (6, 6))
    assert "exit-marks-unused" in findings


def test_a_line_in_a_wide_opening_is_an_exit_of_its_own_width(read):
    sheet = with_gap(((14, 12), (17, 12)))
    sheet.add_line((14.9, 12), (16.1, 12), **on("EXIT"))
    assert widths(read(sheet)[0].exits) == pytest.approx([0.95, 1.2, 1.5])


@pytest.mark.parametrize(("layer", "label"), [("Balcony", "1.05"), ("A-FLOR", "Балкон")])
def test_a_balcony_without_walls_is_no_way_out(read, space, layer, label):
    rectangle(space, (20.1, 3.5, 21.6, 7), layer)
    space.add_text(label, height=0.2).set_placement((20.3, 6.2))
    assert widths(read(space)[0].exits) == [1.5]


@pytest.mark.parametrize(("lines", "is_wall"), [((5, 5.1), True), ((5,), False), ((4.7, 5, 5.3, 5.6), False)])
def test_a_pair_of_lines_from_a_wall_is_a_partition_and_treads_are_not(read, space, lines, is_wall):
    for x in lines:
        space.add_line((x, 8), (x, 11.9), **on("PROPOSED"))
    floor, findings = read(space)
    assert walks(floor, (3, 9), (7, 9)) != is_wall
    if len(lines) == 4:
        assert findings["stairs-drawn"].values["points"] == [[5.15, 9.95]]
    else:
        assert "PROPOSED" in findings["layers-guessed" if is_wall else "layers-unknown"].message


def test_a_wall_layer_that_is_passed_over_is_named(read, space):
    space.add_line((5, 8), (5, 11.9), **on("Walls above"))
    assert read(space)[1]["layers-doubtful"].values["layers"] == ["Walls above"]


def test_a_space_that_windows_look_onto_may_be_a_yard(read, space):
    space.add_lwpolyline([(9, -6), (-6, -6), (-6, 18), (26, 18), (26, -6), (10, -6)], **on("A-WALL"))
    draw_door(space, ((9, -6), (10, -6), -1, 1), thickness=0)
    [point] = read(space)[1]["yard-possible"].values["points"]
    floor, findings = read(save_again(space), outside=[point])
    assert floor.walkable.area < 20 * 12
    assert "yard-possible" not in findings


@pytest.mark.parametrize("leaves", [1, 2])
def test_a_bank_of_doors_needs_no_posts(read, leaves):
    sheet, span = with_gap(((12, 12), (12 + 2.7 * leaves, 12))), 0.9 * leaves
    for n in range(3):
        draw_door(sheet, ((12 + n * span, 12), (12 + (n + 1) * span, 12), 1, leaves))
    assert widths(read(sheet)[0].exits) == pytest.approx(sorted([*EXIT_WIDTHS, *[0.85 * leaves] * 3]), abs=0.01)


def test_a_gate_for_vehicles_is_only_offered(read):
    sheet = with_gap(gate := ((13, 12), (18, 12), 1, 2))
    draw_door(sheet, gate)
    assert widths(read(sheet)[0].openings) == pytest.approx([4.9])


@pytest.mark.parametrize(("layer", "panes"), [("A-GLAZ", [12]), ("A-DOOR", [11.9, 12, 12.1])])
def test_a_casement_of_one_leaf_is_no_exit(read, layer, panes):
    sheet = with_gap(window := ((15, 12), (16, 12), -1, 1))
    draw_door(sheet, window, layer=layer)
    for y in panes:
        sheet.add_line((15, y), (16, y), **on("A-GLAZ"))
    assert widths(read(sheet)[0].exits) == pytest.approx(EXIT_WIDTHS)


def test_the_handrails_of_a_ramp_outside_are_no_partitions(read, space):
    for y in (4.3, 4.4, 6, 6.1):
        space.add_line((20.1, y), (25, y), **on("0"))
    assert widths(read(space)[0].exits) == pytest.approx(EXIT_WIDTHS)


def test_a_revolving_door_is_only_offered(read):
    sheet = with_gap(((14, 12), (16.4, 12)))
    for tip in ((16.4, 12), (15.2, 13.2), (14, 12), (15.2, 10.8)):
        draw_door(sheet, ((15.2, 12), tip, 1, 1), thickness=0)
    assert widths(read(sheet)[0].exits) == pytest.approx(EXIT_WIDTHS)
