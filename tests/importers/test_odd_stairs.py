"""Stairs that wind, that are drawn in part, or that do not fit their floors."""

import numpy as np
import pytest
import shapely
from shapely import affinity

import evacapp
from evacapp.building import Door, Floor
from evacapp.importers.recognition.alignment import lay_over
from evacapp.importers.recognition.stairs.joining import RecognisedStair
from evacapp.importers.segments import segments_of
from evacapp.scenario.case import prepare_site
from evacapp.study.editing.drafted_stairs import draft_stairs
from evacapp.study.schema.floors import FloorTable
from evacapp.study.schema.passages import StairTable
from evacapp.study.schema.study import Study
from tests.importers.drawings import draw_door, on, rectangle, save
from tests.importers.test_stairs import GOING, drafted, flight, storey
from tests.studies import codes


def stairs_among(lines, tmp_path, layer):
    space = storey(0, stair=False)
    for ends in lines:
        space.add_line(*ends, **on(layer))
    return [stair.recognised for stair in drafted(save(space, tmp_path / "plan.dxf")).stairs]


def test_balanced_winders_on_the_wall_layer_are_a_stair(tmp_path):
    """Nine risers turn a quarter by even steps, from the inner string to the two sides of a square corner."""
    inner = shapely.LineString([(4, 9), (4.6, 9), (4.6, 8.4)])
    outer = shapely.LineString([(4, 10), (5.6, 10), (5.6, 8.4)])
    lines = [[side.interpolate(n / 8, normalized=True).coords[0] for side in (inner, outer)] for n in range(9)]
    [stair] = stairs_among(lines, tmp_path, "A-WALL")
    assert stair.width == pytest.approx(1.1, abs=0.11)


def test_a_break_line_does_not_spoil_a_spiral(tmp_path):
    tread = shapely.LineString([(4.15, 9), (5.15, 9)])
    lines = [affinity.rotate(tread, angle, origin=(4, 9)) for angle in range(0, 300, 20)]
    lines.append(affinity.rotate(affinity.rotate(tread, 10), 130, origin=(4, 9)))
    [stair] = stairs_among([line.coords for line in lines], tmp_path, "A-WALL")
    assert stair.width == 1.0


def test_treads_that_columns_cut_short_are_one_flight(tmp_path):
    lines = [((3 + n * GOING, 8), (3 + n * GOING, 10.2 if 3 <= n < 6 else 9.9)) for n in range(9)]
    [stair] = stairs_among(lines, tmp_path, "A-FLOR-STRS")
    assert (stair.width, stair.footprint.area) == pytest.approx((1.9, 1.9 * 8 * GOING), rel=0.01)


def test_a_flight_that_ends_on_another_is_of_the_same_stair(tmp_path):
    lines = [((3 + n * GOING, 10), (3 + n * GOING, 11)) for n in range(11)]
    lines += [((3, 10 - n * GOING), (4, 10 - n * GOING)) for n in range(8)]
    assert len(stairs_among(lines, tmp_path, "A-FLOR-STRS")) == 1


@pytest.mark.parametrize("lacking", [0, 1, 2])
def test_a_stair_that_one_plan_lacks_is_carried_to_it_and_named(tmp_path, lacking):
    draft = drafted(*(save(storey(n, stair=n != lacking), tmp_path / f"level-{n}.dxf") for n in range(3)))
    [stair] = draft.stairs
    assert len(stair.built.landings) == 3
    assert [each.place.floor for each in draft.findings if each.code == "stair-assumed"] == [f"level-{lacking}"]


def test_a_stair_is_carried_down_until_it_reaches_an_exit(tmp_path):
    draft = drafted(*(save(storey(n, stair=n > 1), tmp_path / f"level-{n}.dxf") for n in range(4)))
    assert len(draft.stairs[0].built.landings) == 4
    assert "no-stair" not in codes(draft)


def test_a_landing_with_no_room_before_it_gives_way_to_the_next():
    """The stair stands 0.3 m from the east wall, where nobody could step onto it."""
    exits = (Door("exit", shapely.LineString([(0, 1), (0, 2)]), 1),)
    room = shapely.box(0, 0, 10, 6)
    floors = [Floor("low", room, exits=exits), Floor("high", room, elevation=3)]
    east, west = ((9.7, 2), (9.7, 3)), ((5, 2), (5, 3))
    edges = {"low": [east, west], "high": [west, east]}
    stair = RecognisedStair("stair", ("low", "high"), (7, 2.5), 1, shapely.box(5, 2, 9.7, 3), edges)
    [found] = draft_stairs([stair], floors, [FloorTable(name=floor.name, walkable=room.wkt) for floor in floors])
    assert [landing.door.line.centroid.x for landing in found.built.landings] == pytest.approx([5, 5])


def test_storeys_that_share_few_corners_are_laid_flush():
    """The upper one is 4 m shorter, and shares the west end and the wall at x = 5."""
    below = segments_of(np.array([shapely.box(0, 0, 20, 10).exterior, shapely.LineString([(5, 1), (5, 9)])])).ends
    walls = segments_of(np.array([shapely.box(0, 0, 16, 10).exterior, shapely.LineString([(5, 2), (5, 7)])])).ends
    placed = lay_over(walls + 100, below)
    assert (placed.shift, placed.is_sure) == ((-100, -100), False)


def test_an_outline_with_seats_on_it_is_a_stage(tmp_path):
    rectangle(space := storey(0, stair=False), (3, 8, 9, 11), "A-FLOR-STRS")
    for x in (4, 5, 6):
        rectangle(space, (x, 9, x + 0.5, 9.5), "Seats")
    assert not drafted(save(space, tmp_path / "plan.dxf")).stairs


def test_a_landing_that_a_wall_stands_just_behind_does_not_get_the_study_refused():
    """A partition meets the middle of the east edge, so the 0.04 m of floor behind that edge stays, with its wall."""
    room = shapely.box(0, 0, 12, 6) - shapely.box(8, 2.49, 10, 2.51)
    floors = [Floor("low", room), Floor("high", room, elevation=3)]
    east, west = ((8.04, 1.8), (8.04, 3.2)), ((5, 1.8), (5, 3.2))
    edges = {"low": [west], "high": [east, west]}
    stair = RecognisedStair("stair", ("low", "high"), (7, 2.5), 1.4, shapely.box(5, 1.8, 8, 3.2), edges)
    tables = [FloorTable(name=floor.name, walkable=room.wkt, elevation=floor.elevation) for floor in floors]
    [found] = draft_stairs([stair], floors, tables)
    site = prepare_site(Study(floors=tuple(tables), stairs=(StairTable.model_validate(found.keys),)))
    assert len(site.building.stairs[0].landings) == 2


def test_an_outside_stair_ends_in_an_exit_on_the_ground(tmp_path):
    """Twenty risers climb 3.5 m along the north wall, to a railed landing before a door of the upper hall."""
    plans = []
    for number in (0, 1):
        space = storey(number, stair=False)
        flight(space, 12.15, "A-FLOR-STRS", risers=20, x=4)
        if number:
            space.add_lwpolyline([(3.9, 12.1), (3.9, 13.4), (12.5, 13.4), (12.5, 12.1)], **on("A-WALL"))
            draw_door(space, ((11, 12), (12, 12), -1, 1))
        plans.append(save(space, tmp_path / f"level-{number}.dxf"))
    draft = drafted(*plans)
    [stair] = draft.stairs
    assert (stair.keys["exit_width"], stair.keys["discharge"], stair.as_json()["joined"]) == (1.2, "level-0", True)
    assert not {"no-stair", "stairs-unjoined"} & set(codes(draft))
    (tmp_path / "study.toml").write_text(draft.text + '[[groups]]\nname = "a"\nfloor = "level-1"\ncount = 5\n')
    assert evacapp.assess(evacapp.load(tmp_path / "study.toml"), runs=1).outcomes[0].unfinished_runs == 0


def site_with(path, **keys):
    floors = [{"name": name, "walkable": shapely.box(0, 0, 10, 2.75).wkt, "height": 2.04} for name in "ab"]
    stair = {"name": "s", "width": 1.2, "floors": ["a", "b"], "path": path, **keys}
    return prepare_site(Study.model_validate({"floors": floors, "stairs": [stair]}))


DOG_LEG = [[6, 0.7, 0], [7.4, 0.7, 1.02], [8, 0.7, 1.02], [8, 2.05, 1.02], [7.4, 2.05, 1.02], [6, 2.05, 2.04]]


def test_short_flights_are_not_steeper_than_their_steps():
    """Six risers have five treads."""
    site = site_with(DOG_LEG, riser=0.17, tread=0.28)
    assert (site.building.stairs[0].tread, "stair-steeper" in codes(site)) == (0.28, False)


def test_the_nook_behind_a_stair_is_no_floor():
    """Chinks of 0.1 m run along the stair's sides to the 1.4 m behind it."""
    assert not any(floor.walkable.intersects(shapely.Point(9.5, 1.4)) for floor in site_with(DOG_LEG).building.floors)
