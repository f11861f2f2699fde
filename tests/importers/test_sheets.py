"""A sheet is split into storeys, wings, copies and what is no plan. The office has 20.2 by 12.2 m."""

import pytest
from ezdxf.math import Matrix44

from evacapp.study.editing.draft import draft_study
from tests.importers.drawings import (
    DOORS,
    EXIT_WIDTHS,
    Style,
    draw_door,
    draw_office,
    draw_walls,
    on,
    rectangle,
    save,
    widths,
)


def add_office(space, x, y, doors=DOORS):
    before = len(space)
    draw_office(space, Style(), doors)
    for entity in list(space)[before:]:
        entity.transform(Matrix44.translate(x, y, 0))


def drafted(space, tmp_path):
    plan = save(space, tmp_path / "plan.dxf")
    draft = draft_study(plan, study_path=plan)
    return draft.floors, {finding.code for finding in draft.findings}


@pytest.mark.parametrize("gap", [3, 5])
def test_storeys_close_together_do_not_fuse(tmp_path, space, gap):
    add_office(space, 0, 12.2 + gap, DOORS[2:])
    floors, _ = drafted(space, tmp_path)
    assert [floor.outline.area for floor in floors] == pytest.approx([20.2 * 12.2] * 2, rel=0.01)


def test_a_rule_under_the_title_makes_no_room(read, space):
    space.add_line((0, -3), (20, -3), **on("A-WALL"))
    assert read(space)[0].outline.area == pytest.approx(20.2 * 12.2, rel=0.01)


def test_a_frame_with_a_title_block_is_no_wall_even_on_the_wall_layer(read, space):
    for bounds in ((-5, -9, 60, 16), (-6.5, -9.5, 60.5, 16.5), *((50, y, 60, y + 1) for y in (-9, -8, -7))):
        rectangle(space, bounds, "A-WALL")
    floor, findings = read(space)
    assert widths(floor.exits) == pytest.approx(EXIT_WIDTHS)
    assert "border-ignored" in findings


def test_an_elevation_with_a_door_is_no_storey(tmp_path, space):
    rectangle(space, (30, 0, 50, 7), "A-WALL")
    rectangle(space, (38, 0, 39, 2.1), "A-DOOR")
    space.add_line((30, 3), (38, 3), **on("A-WALL"))
    space.add_line((39, 3), (50, 3), **on("A-WALL"))
    space.add_line((38, 3), (39, 3), **on("A-DOOR"))
    floors, codes = drafted(space, tmp_path)
    assert len(floors) == 1
    assert "islands-ignored" in codes


@pytest.mark.parametrize(
    ("title", "layer", "storeys"),
    [("Lighting layout", None, 1), (None, "E-17", 1), ("First floor", "E-17", 2), (None, None, 2)],
)
def test_a_copy_for_the_services_is_no_storey(tmp_path, space, title, layer, storeys):
    add_office(space, 30, 0)
    if title:
        space.add_text(title, height=0.5).set_placement((36, -2))
    for x in range(32, 48) if layer else ():
        space.add_circle((x, 9), 0.15, **on(layer))
    floors, codes = drafted(space, tmp_path)
    assert (len(floors), "copy-ignored" in codes) == (storeys, storeys == 1)
    assert floors[0].outline.bounds[0] == pytest.approx(-0.1, abs=0.02)


def test_a_detached_wing_belongs_to_the_storey(tmp_path, space):
    corners, door = [(24, 0), (34, 0), (34, 9), (24, 9), (24, 0)], ((28, 0), (29, 0), -1, 1)
    draw_walls(space, Style(), [corners[side : side + 2] for side in range(4)], [door])
    draw_door(space, door)
    [floor], _ = drafted(space, tmp_path)
    assert floor.outline.area == pytest.approx(20.2 * 12.2 + 10.2 * 9.2, rel=0.01)
    assert len(floor.exits) == 3


@pytest.mark.parametrize(("title", "storeys"), [("First floor", 2), ("North side", 1)])
def test_an_open_storey_without_doors_is_known_by_its_title(tmp_path, space, title, storeys):
    rectangle(space, (30, 0, 50, 12), "A-WALL")
    for words, x in (("Ground floor", 6), (title, 36)):
        space.add_text(words, height=0.5).set_placement((x, -2))
    assert len(drafted(space, tmp_path)[0]) == storeys


def test_a_pair_of_lines_between_two_views_is_no_partition(read, space):
    rectangle(space, (-10, 17, 30, 24), "A-WALL")
    for x in (5, 5.1):
        space.add_line((x, 12.1), (x, 15), **on("0"))
    assert "layers-guessed" not in read(space)[1]
