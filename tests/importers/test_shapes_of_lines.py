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
