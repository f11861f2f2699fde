"""Lines are judged by their shapes, whatever their layers are called."""

import pytest

from evacapp.findings import InputError
from evacapp.study.editing.draft import draft_study
from tests.importers.drawings import (
    AIA,
    DOOR_WIDTHS,
    EXIT_WIDTHS,
    Style,
    draw_door,
    draw_office,
    draw_walls,
    imported,
    new_sheet,
    office,
    on,
    rectangle,
    save,
    walks,
    widths,
)


@pytest.mark.parametrize(
    ("walls", "doors"),
    [("Section", "Projection"), ("MUR FACADE", "Vue"), ("Beams", "A-DOOR"), ("A-WALL", "Detl"), ("Furniture", "Doors")],
)
def test_a_name_is_no_veto_and_the_draft_gives_the_same_floor(tmp_path, walls, doors):
    plan = office(tmp_path / "plan.dxf", Style(layers=AIA | {"walls": walls, "doors": doors}))
    draft = draft_study(plan, study_path=plan)
    again = imported(plan, **draft.tables[0].model_dump(include={"units", "layers"}))[0]
    for floor in (*draft.floors, again):
        assert (widths(floor.exits), widths(floor.doors)) == (pytest.approx(EXIT_WIDTHS), pytest.approx(DOOR_WIDTHS))
    assert again.walkable.area == pytest.approx(draft.floors[0].walkable.area)


def test_a_partition_on_an_unknown_layer_stays_when_the_walls_are_stated(read, space):
    for x in (5, 5.1):
        space.add_line((x, 8), (x, 11.9), **on("PROPOSED"))
    assert not walks(read(space, layers={"walls": "A-WALL"})[0], (3, 9), (7, 9))


def test_a_refusal_names_the_layers_that_were_set_aside(read):
    space = new_sheet()
    rectangle(space, (0, 0, 20, 12), "Roof")
    with pytest.raises(InputError, match='not taken for walls: "Roof"'):
        read(space)


def test_a_lone_line_through_the_walls_is_dropped_and_one_between_them_is_kept(read, space):
    space.add_line((-2, 1), (17, 14), **on("A-WALL"))
    space.add_line((18, 6.5), (18, 11.9), **on("A-WALL"))
    floor, findings = read(space)
    assert walks(floor, (8, 10), (15, 10))
    assert not walks(floor, (17, 9), (19, 9))
    assert findings["lines-dropped"].values["points"] == [[7.5, 7.5]]


@pytest.mark.parametrize("is_court", [True, False])
def test_the_markings_of_a_court_are_no_walls_and_a_round_wall_is(read, is_court):
    space, door = new_sheet(), ((2, 0), (3, 0), -1, 1)
    draw_walls(space, Style(), [((0, 0), (30, 0)), ((30, 0), (30, 20)), ((30, 20), (0, 20)), ((0, 20), (0, 0))], [door])
    draw_door(space, door)
    if is_court:
        rectangle(space, (3, 3, 27, 17), "A-WALL")
        space.add_line((15, 3), (15, 17), **on("A-WALL"))
    for x, radius in ((6, 3), (15, 1.8), (24, 3)) if is_court else ((15, 6), (15, 6.2)):
        space.add_circle((x, 10), radius, **on("A-WALL"))
    floor, findings = read(space)
    assert walks(floor, (1, 10), (29, 10)) == is_court == ("lines-dropped" in findings)


@pytest.mark.parametrize("layer", ["A-WALL", "0"])
@pytest.mark.parametrize("mark", [[[(2, 8), (6, 11)], [(2, 11), (6, 8)]], [[(2, 8), (2.7, 10.3), (6, 11)]]])
def test_a_crossed_or_kinked_outline_is_a_void(tmp_path, space, layer, mark):
    rectangle(space, (2, 8, 6, 11), "0")
    for line in mark:
        space.add_lwpolyline(line, **on(layer))
    plan = save(space, tmp_path / "plan.dxf")
    (floor, findings), (whole, others) = imported(plan), imported(plan, inside=[[4, 9]])
    assert whole.walkable.area - floor.walkable.area == pytest.approx(12, abs=0.1)
    assert "voids-marked" in findings.keys() - others.keys()


def test_a_cross_over_a_room_with_a_door_is_no_void(read, space):
    space.add_line((0.1, 0.1), (5.9, 3.9))
    space.add_line((0.1, 3.9), (5.9, 0.1))
    assert walks(read(space)[0], (1, 2), (5, 2))


def test_tiles_on_the_wall_layer_are_no_walls(read, space):
    for step in range(1, 39):
        space.add_line((0.03 + step / 2, 6.5), (0.03 + step / 2, 11.9), **on("A-WALL"))
    for step in range(11):
        space.add_line((0.1, 6.75 + step / 2), (19.9, 6.75 + step / 2), **on("A-WALL"))
    floor, findings = read(space)
    assert walks(floor, (9.9, 5), (9.9, 9), (1, 11), (19, 7))
    assert not walks(floor, (3, 5), (3, 9))
    assert findings["lines-dropped"].values["count"] == 49


def test_a_wall_that_lies_where_the_next_tread_would_stays_a_wall(read, space):
    for tread in range(1, 9):
        space.add_line((5 + 0.3 * tread, 8), (5 + 0.3 * tread, 9.5), **on("0"))
    space.add_line((5, 8), (5, 9.5), **on("A-WALL"))
    assert not walks(read(space)[0], (4, 8.7), (6, 8.7))


@pytest.mark.parametrize("layer", ["A-DOOR", "0"])
def test_an_outline_across_the_doors_does_not_shut_them(read, layer):
    space = new_sheet()
    draw_office(space, Style(layers=AIA | {"doors": layer}))
    rectangle(space, (-0.1, -0.1, 20.1, 12.1), "A-WALL")
    assert widths(read(space)[0].exits) == pytest.approx(EXIT_WIDTHS)


@pytest.mark.parametrize("has_columns", [True, False])
def test_a_hall_with_wide_gates_is_indoors_and_a_yard_is_not(read, has_columns):
    space = new_sheet()
    corners = [(25, 0), (0, 0), (0, 40), (60, 40), (60, 0), (34, 0)]
    draw_walls(space, Style(), [corners[side : side + 2] for side in range(5)], [])
    rectangle(space, (0, 40, 60, 50), "A-WALL")
    for x, y in [(x, y) for x in (15, 30, 45) for y in (14, 27)] if has_columns else ():
        rectangle(space, (x, y, x + 0.5, y + 0.5), "A-WALL")
    assert walks(read(space, units="mm")[0], (20, 20)) == has_columns
