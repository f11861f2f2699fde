"""Habits of other offices and countries: dashed crosses, doors with chords, hatched walls, terraces and roofs."""

import itertools

import numpy as np
import pytest
import shapely

import evacapp
from evacapp.importers.recognition.layers.names import names_outdoors, names_void, role_by_name
from tests.importers.drawings import (
    AIA,
    DOOR_WIDTHS,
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
    on,
    rectangle,
    save,
    walks,
    widths,
)
from tests.importers.test_stairs import drafted, storey
from tests.studies import codes


def cross(space, bounds, layer, **more):
    left, bottom, right, top = bounds
    space.add_line((left, bottom), (right, top), **on(layer, **more))
    space.add_line((left, top), (right, bottom), **on(layer, **more))


@pytest.mark.parametrize(("edge", "is_floor"), [("BYLAYER", False), ("DASHED", True)])
def test_a_dashed_cross_is_a_void_unless_its_outline_is_overhead_too(space, read, edge, is_floor):
    space.add_lwpolyline([(2, 7.5), (7, 7.5), (7, 11), (2, 11)], close=True, **on("X1", linetype=edge))
    cross(space, (2, 7.5, 7, 11), "X2", linetype="DASHED")
    assert walks(read(space)[0], (4.5, 8)) == is_floor


def test_a_void_point_in_a_crossed_shaft_is_not_idle(space, read):
    rectangle(space, (2, 8, 4, 10), "A-WALL")
    cross(space, (2, 8, 4, 10), "A-WALL")
    assert "hint-unused" not in read(space, voids=[(3, 8.5)])[1]


@pytest.mark.parametrize("layer", ["CARPINTERIA", "X1"])
def test_a_leaf_with_a_chord_is_a_door_on_any_layer(read, layer):
    draw_office(space := new_sheet(), Style(doors="triangle", layers=AIA | {"doors": layer}))
    floor, _ = read(space)
    assert (widths(floor.exits), widths(floor.doors)) == (pytest.approx(EXIT_WIDTHS), pytest.approx(DOOR_WIDTHS))


def test_a_bare_leaf_hangs_in_a_corner(read):
    draw_office(
        space := new_sheet(), Style(doors="slanted leaf"), [*DOORS[:3], ((0.2, 4), (1.1, 4), -1, 1), *DOORS[4:]]
    )
    assert widths(read(space)[0].doors) == pytest.approx(DOOR_WIDTHS)


def test_the_outlines_of_hatched_walls_are_the_walls(read):
    draw_office(space := new_sheet(), Style(walls="hatch", layers=AIA | {"walls": "X1"}))
    draw_outlines(space, masonry(WALLS, (*DOORS, *WINDOWS)), "X2")
    space.add_hatch(**on("X1")).paths.add_polyline_path([(0.1, 9), (3, 9), (3, 11.9), (0.1, 11.9)])
    floor, found = read(space)
    assert walks(floor, (1, 8), (1, 10))
    assert ("X2" in found["layers-guessed"].message, "layers-unknown" in found) == (True, False)


def test_a_dashed_canopy_among_the_walls_does_not_shut_an_exit(read):
    draw_office(space := new_sheet(), Style(layers=dict.fromkeys(AIA, "0")))
    space.add_lwpolyline([(20.1, 2), (25, 2), (25, 9), (20.1, 9)], close=True, **on("0", linetype="DASHED"))
    assert widths(read(space)[0].exits) == pytest.approx(EXIT_WIDTHS)


def test_rows_of_seats_on_the_layer_of_the_walls_are_seats(read):
    draw_office(space := new_sheet(), Style(layers=dict.fromkeys(AIA, "0")))
    for x, y in itertools.product(np.arange(2, 6, 0.5), (8, 8.9, 9.8)):
        rectangle(space, (x, y, x + 0.45, y + 0.45), "0")
    assert len(read(space)[0].seats) == 8 * 3


def test_a_door_to_a_railed_terrace_is_only_offered(space, read):
    space.add_lwpolyline([(20.1, 3), (23, 3), (23, 8), (20.1, 8)], **on("GARDE-CORPS"))
    space.add_text("Terrasse", height=0.25).set_placement((21, 7))
    floor, _ = read(space)
    assert (widths(floor.exits), widths(floor.openings)) == ([1.5], [0.95])


def test_a_doorless_double_height_is_a_void_though_it_is_the_largest_space(read):
    draw_office(space := new_sheet(), Style(), [*DOORS[:2], *DOORS[3:]])
    space.query('TEXT[text=="Hall"]')[0].dxf.text = "DOBLE ALTURA"
    assert not walks(read(space)[0], (10, 9))


def test_italian_portuguese_and_dutch_words():
    assert [role_by_name(name) for name in ("MURATURE", "21_buitenwanden", "RETINI")] == ["walls", "walls", "ignore"]
    assert names_outdoors("Cortile")
    assert names_void("VAZIO")


@pytest.mark.parametrize(("label", "is_name"), [("Classroom 1.03", True), ("Height 2.70", False), ("24.50", False)])
def test_a_room_number_with_a_point_is_no_measure(space, read, label, is_name):
    space.query('TEXT[text=="Hall"]')[0].dxf.text = label
    assert (label in [room.name for room in read(space)[0].rooms]) == is_name


def test_a_door_onto_the_roof_of_a_lower_storey_is_no_exit(tmp_path):
    """The ground floor has a wing to the east, under the upper corridor's door."""
    lower, upper = storey(0), storey(1)
    draw_walls(lower, Style(), [((20, 0), (26, 0)), ((26, 0), (26, 12)), ((26, 12), (20, 12))], [])
    draw_door(upper, DOORS[1])
    draft = drafted(save(lower, tmp_path / "level-0.dxf"), save(upper, tmp_path / "level-1.dxf"))
    assert (draft.floors[1].exits, "doors-to-roofs" in codes(draft)) == ((), True)
    (tmp_path / "study.toml").write_text(draft.text)
    assert evacapp.load(tmp_path / "study.toml").floors[1].reject == (pytest.approx((20.1, 5.2), abs=0.15),)


def test_a_room_under_a_doorless_space_of_its_shape_may_be_a_courtyard(tmp_path):
    ring, door = list(shapely.box(3, 3, 9, 9).exterior.coords), ((5, 3), (6, 3), 1, 1)
    outer, entrance = [WALLS[side] for side in range(4)], DOORS[1]
    plans = []
    for number, doors in enumerate(([door, entrance], [((14, 2), (14, 3), 1, 1)])):
        walls = [*outer, *(ring[side : side + 2] for side in range(4)), *[((14, 0), (14, 12))] * number]
        draw_walls(space := new_sheet(), Style(), walls, doors)
        for each in doors:
            draw_door(space, each)
        plans.append(save(space, tmp_path / f"level-{number}.dxf"))
    [finding] = [finding for finding in drafted(*plans).findings if finding.code == "yard-possible"]
    assert (finding.place.floor, finding.place.x, finding.place.y) == ("level-0", pytest.approx(6), pytest.approx(6))
