"""Which doors of a model are exits."""

import pytest

from floorplans.model import Model
from tests.importers.ifc.models import (
    HEIGHT,
    built,
    codes,
    drafted,
    floor_table,
    hall,
    middles,
    two_storeys,
    unfilled,
    walls,
)


@pytest.mark.parametrize(
    "door",
    [
        {"operation": "ROLLINGUP"},
        {"operation": "DOUBLE_DOOR_SLIDING"},
        {"operation": "REVOLVING"},
        {"operation": "NOTDEFINED", "name": "Sektionaltor"},
        {"operation": "NOTDEFINED", "width": 3.0},
        {"operation": "SINGLE_SWING_LEFT", "width": 2.4},
        {"height": 1.6},
    ],
)
def test_a_door_that_is_no_swing_door_of_full_height_is_only_offered(tmp_path, door):
    (model := hall()).door("other", "ground/east", (12, 4), **{"width": 2.0} | door)
    [floor] = drafted(model, tmp_path).floors
    assert (middles(floor.exits), middles(floor.openings)) == ([(6, -0.1)], [(12, 4)])
    building, _ = built(tmp_path, floor_table("accept = [[12, 4]]\nreject = [[6, 0]]"))
    assert middles(building.floors[0].exits) == [(12.1, 4)]


def test_half_of_a_revolving_door_counts_if_there_is_no_other(tmp_path):
    (model := hall(exit_at=None)).door("drum", "ground/east", (12, 4), width=2.0, operation="REVOLVING")
    draft = drafted(model, tmp_path)
    assert [door.width for door in draft.floors[0].exits] == [0.95]
    assert "exit-revolving" in codes(draft.findings)


@pytest.mark.parametrize(
    ("door", "width"),
    [({}, 1.15), ({"leaves": 2}, 1.1), ({"properties": {"Door": {"Clear Width": 0.98}}}, 0.98)],
)
def test_clear_width(tmp_path, door, width):
    (model := hall(exit_at=None)).door("door", "ground/east", (12, 4), width=1.2, **door)
    assert [each.width for each in drafted(model, tmp_path).floors[0].exits] == [width]


@pytest.mark.parametrize(("swing", "is_inward"), [(1, True), (-1, False)])
def test_an_exit_that_opens_inwards_is_named(tmp_path, swing, is_inward):
    (model := hall(exit_at=None)).door("door", "ground/east", (12, 4), swing=swing)
    assert ("exit-opens-inwards" in codes(drafted(model, tmp_path).findings)) == is_inward


def test_labels_do_not_make_or_unmake_an_exit(tmp_path):
    model = hall(exit_at=None)
    model.door("outer", "ground/east", (12, 4), properties={"Pset_DoorCommon": {"IsExternal": False}})
    model.wall("across", (4, 0), (4, 8))
    model.door("inner", "across", (4, 4), properties={"Pset_DoorCommon": {"IsExternal": True}})
    [floor] = drafted(model, tmp_path).floors
    assert (middles(floor.exits), middles(floor.doors)) == ([(12.1, 4)], [(4, 4)])


def test_a_door_runs_through_a_lining_that_has_no_opening(tmp_path):
    (model := hall()).wall("lining", (0, 0.2), (12, 0.2), thickness=0.4)
    draft = drafted(model, tmp_path)
    assert middles(draft.floors[0].exits) == [(6, 0.1)]
    assert codes(draft.findings) & {"sealed-space", "storey-sealed", "door-walled-up"} == {"door-walled-up"}


def test_a_narrower_opening_in_another_leaf_governs(tmp_path):
    (model := hall()).wall("leaf", (0, 0.05), (12, 0.05), thickness=0.1)
    unfilled(model.door("gap", "leaf", (6, 0), width=0.8))
    assert [door.width for door in drafted(model, tmp_path).floors[0].exits] == [0.75]


def test_a_door_that_stands_in_no_wall_is_named(tmp_path):
    model = hall()
    model.wall("across", (4, 0), (4, 8), name="Partition")
    model.door("inner", "across", (4, 4))
    assert "door-bypassed" not in codes(drafted(model, tmp_path).findings)
    assert "door-bypassed" in codes(built(tmp_path, floor_table('layers = { ignore = "Partition" }'))[1])


@pytest.mark.parametrize("depth", [0.1, 4.0])
def test_a_door_that_railings_shut_in_is_only_offered(tmp_path, depth):
    (model := hall()).door("back", "ground/east", (12, 4))
    corners = [(12.2, 2), (12.2 + depth, 2), (12.2 + depth, 6), (12.2, 6)]
    for n in range(3):
        model.railing(f"rail {n}", *corners[n : n + 2])
    assert middles(drafted(model, tmp_path).floors[0].exits) == [(6, -0.1)]


@pytest.mark.parametrize(("steps", "exits", "outlets"), [(0.9, 0, [0.9]), (2.0, 1, [])])
def test_outside_steps_count_if_they_are_narrower_than_their_door(tmp_path, steps, exits, outlets):
    model = hall(exit_width=1.8)
    model.slab("landing", (4.5, -2.2, 7.5, -0.2))
    model.stair("steps", (6, -2.2 - 6 * 0.28), 90, rise=1.19, risers=7, width=steps, base=-1.19)
    building, findings = built(tmp_path, drafted(model, tmp_path).text)
    assert (len(building.floors[0].exits), [stair.exit_width for stair in building.stairs]) == (exits, outlets)
    assert "stairs-unjoined" not in codes(findings)


def with_balcony(model, wall):
    model.door("french", wall, (12, 4))
    model.slab("balcony", (12.2, 3, 14.2, 5))
    for n, line in enumerate([((12.2, 3), (14.2, 3)), ((14.2, 3), (14.2, 5))]):
        model.railing(f"rail {n}", *line)
    return model


def test_a_railed_balcony_is_no_way_out_even_on_the_ground_floor(tmp_path):
    model = with_balcony(hall(), "ground/east")
    assert len(drafted(model, tmp_path).floors[0].exits) == 2
    model.railing("last rail", (14.2, 5), (12.2, 5))
    assert middles(drafted(model, tmp_path).floors[0].exits) == [(6, -0.1)]


def test_a_door_upstairs_is_a_way_out_only_by_an_outside_stair(tmp_path):
    model = with_balcony(two_storeys(), "first/east")
    draft = drafted(model, tmp_path)
    assert (draft.floors[1].exits, middles(draft.floors[1].openings)) == ((), [(12, 4)])
    model.storey("Ground", 0)
    model.stair("escape", (13.2, 5 + 19 * 0.28), 270, rise=HEIGHT, risers=20, width=1.0)
    building, _ = built(tmp_path, drafted(model, tmp_path).text)
    [outside] = [stair for stair in building.stairs if stair.exit_width]
    assert (outside.exit_width, outside.exit_drop) == pytest.approx((1.0, HEIGHT))
    assert ([each.floor for each in outside.landings], building.floors[1].exits) == (["First"], ())
    assert middles(building.floors[1].doors) == [(12.1, 4)]


def test_a_walled_yard_is_no_way_out(tmp_path):
    model = hall()
    model.door("back", "ground/east", (12, 4))
    model.slab("paving", (12.2, 0, 20, 8))
    for n, line in enumerate([((12.2, 0), (20, 0)), ((20, 0), (20, 8)), ((20, 8), (12.2, 8))]):
        model.wall(f"yard {n}", *line)
    [floor] = drafted(model, tmp_path).floors
    assert (middles(floor.exits), middles(floor.openings)) == ([(6, -0.1)], [(12, 4)])
    assert floor.walkable.area == pytest.approx(96, abs=0.2)


@pytest.mark.parametrize(("terrain", "is_exit"), [(None, True), (-HEIGHT, True), (0.0, False)])
def test_a_basement_door_is_an_exit_unless_it_is_buried(tmp_path, terrain, is_exit):
    model = hall()
    model.storey("Basement", -HEIGHT)
    model.slab("cellar floor", (-0.2, -0.2, 12.2, 8.2))
    walls(model, "cellar")
    model.door("garden", "cellar/north", (6, 8))
    if terrain is not None:
        model.box(
            "site", "IfcGeographicElement", (-9, 8.2, 20, 30), base=terrain + HEIGHT - 1, PredefinedType="TERRAIN"
        )
    draft = drafted(model, tmp_path)
    assert [len(floor.exits) for floor in draft.floors] == [int(is_exit), 1]
    assert ("exit-below-ground" in codes(draft.findings)) == is_exit


def test_a_model_with_no_outer_door_says_so(tmp_path):
    model = Model()
    model.storey("Ground", 0)
    model.slab("floor", (0, 0, 12, 8))
    walls(model, "ground")
    model.space("room", (0, 0, 12, 8))
    assert {"no-exit", "storey-sealed"} <= codes(drafted(model, tmp_path).findings)


def two_rooms(folder):
    """The hall, with 31.2 m² parted off at its west end behind a door."""
    model = hall()
    model.wall("across", (4, 0), (4, 8))
    model.door("inner", "across", (4, 4))
    drafted(model, folder)


def test_a_rejected_inner_door_is_shut(tmp_path):
    two_rooms(tmp_path)
    building, findings = built(tmp_path, floor_table("reject = [[4, 4]]"))
    assert (building.floors[0].doors, len(building.floors[0].walkable.geoms)) == ((), 2)
    assert "hint-unused" not in codes(findings)
    assert "hint-unused" in codes(built(tmp_path, floor_table("reject = [[9, 6]]"))[1])


@pytest.mark.parametrize(
    ("keys", "area", "exits"),
    [
        ("", 94.7, 1),
        ("voids = [[2, 4]]", 63.3, 1),
        ("outside = [[2, 4]]", 63.4, 2),
        ("doorways = [[[4, 6], [4, 8]]]", 95.1, 1),
        ('obstacles = "POLYGON ((8 4, 10 4, 10 6, 8 6, 8 4))"', 90.7, 1),
    ],
)
def test_corrections_take_effect(tmp_path, keys, area, exits):
    two_rooms(tmp_path)
    [floor] = built(tmp_path, floor_table(keys))[0].floors
    assert (floor.walkable.area, len(floor.exits)) == (pytest.approx(area, abs=0.1), exits)
