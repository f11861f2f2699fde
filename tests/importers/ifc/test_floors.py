"""Levels, what stands in the way, and rooms. Each area is worked out from the model's measures."""

import pytest
import shapely

import evacapp
from evacapp.building.heights import seat_elevations
from evacapp.study.editing.offered_groups import offered_groups
from floorplans.model import Model
from tests.importers.ifc.models import (
    HEIGHT,
    built,
    codes,
    drafted,
    finding,
    floor_table,
    hall,
    study_of,
    two_storeys,
    unfilled,
    walls,
)

BARE = 96 + 1.2 * 0.1
"""The hall, and half of its doorway."""


@pytest.mark.parametrize(
    ("add", "taken"),
    [
        (lambda model: None, 0),
        (lambda model: model.column("c", (3, 3), size=1.0), 1),
        (lambda model: model.box("plinth", "IfcSlab", (2, 2, 4, 4), height=0.2), 0),
        (lambda model: model.box("bulkhead", "IfcSlab", (2, 2, 4, 4), base=1.5, height=0.2), 4),
        (lambda model: model.box("bulkhead", "IfcSlab", (2, 2, 4, 4), base=2.0, height=0.2), 0),
        (lambda model: model.box("counter", "IfcBuildingElementProxy", (2, 2, 5, 3)), 3),
        (lambda model: model.furniture("desk", (2, 2, 4, 3)), 0),
    ],
)
def test_what_takes_floor(tmp_path, add, taken):
    add(model := hall())
    [floor] = drafted(model, tmp_path).floors
    assert floor.walkable.area == pytest.approx(BARE - taken, abs=0.05)


def test_furniture_is_an_obstacle_if_asked(tmp_path):
    (model := hall()).furniture("desk", (2, 2, 4, 3))
    assert "furniture-ignored" in codes(drafted(model, tmp_path).findings)
    building, _ = built(tmp_path, floor_table('layers = { obstacles = "IfcFurnishingElement" }'))
    assert building.floors[0].walkable.area == pytest.approx(BARE - 2, abs=0.05)


def test_a_pattern_that_fits_nothing_is_named(tmp_path):
    drafted(hall(), tmp_path)
    assert (
        "Dsk*" in finding(built(tmp_path, floor_table('layers = { obstacles = "Dsk*" }'))[1], "layer-unknown").message
    )


@pytest.mark.parametrize("kind", ["railing", "curtain_wall", "wall"])
def test_what_runs_across_a_room_cuts_it_off(tmp_path, kind):
    getattr(model := hall(), kind)("across", (0, 5), (12, 5))
    assert finding(drafted(model, tmp_path).findings, "sealed-space").values["area"] == pytest.approx(35.5, abs=1)


def test_an_opening_is_a_way_through_unless_glazing_stands_in_it(tmp_path):
    model = hall()
    model.wall("across", (0, 5), (12, 5))
    unfilled(model.door("gap", "across", (6, 5), width=2.0))
    assert "sealed-space" not in codes(drafted(model, tmp_path).findings)
    model.curtain_wall("screen", (5, 5), (7, 5))
    assert "sealed-space" in codes(drafted(model, tmp_path).findings)


def test_a_hall_with_a_gap_in_its_wall_is_still_indoors(tmp_path):
    model = hall()
    model.ifc.entities["ground/west"].Representation.Representations[0].Items[0].Depth = 0.1
    model.wall("short", (-0.1, 8), (-0.1, 1))
    model.wall("across", (8, 0), (8, 8))
    model.door("inner", "across", (8, 4))
    draft = drafted(model, tmp_path)
    assert (len(draft.floors[0].exits), len(draft.floors[0].doors)) == (1, 1)
    assert "walls-open" in codes(draft.findings)


def test_split_levels_are_floors_joined_by_their_steps(tmp_path):
    model = hall()
    model.slab("raised", (8, 0, 12, 8), top=0.68, thickness=0.68)
    model.door("back", "ground/east", (12, 4), sill=0.68)
    model.stair("steps", (8 - 3 * 0.28, 4), 0, rise=0.68, risers=4, width=2.0)
    draft = drafted(model, tmp_path)
    assert [(floor.elevation, len(floor.exits)) for floor in draft.floors] == [(0, 1), (0.68, 1)]
    assert [floor.walkable.area for floor in draft.floors] == pytest.approx([64 - 1.68, 32], abs=0.3)
    building, _ = built(tmp_path, draft.text)
    assert [(stair.width, len(stair.landings)) for stair in building.stairs] == [(2.0, 2)]


def test_a_lift_shaft_is_no_floor_even_in_its_pit(tmp_path):
    model = two_storeys(
        stair=lambda made: made.stair("s", (2, 7.4), 0, rise=HEIGHT, risers=20) | shapely.box(9, 2, 11, 4)
    )
    for storey in ("Ground", "First"):
        model.storey(storey, 0)
        walls(model, f"{storey} lift", (9, 2, 11, 4))
        model.door(f"{storey} lift door", f"{storey} lift/west", (9, 3))
    draft = drafted(model, tmp_path)
    assert not any(floor.doors or floor.walkable.intersects(shapely.Point(10, 3)) for floor in draft.floors)
    assert "sealed-space" not in codes(draft.findings)


def test_spaces_name_rooms_and_offer_groups(tmp_path):
    model = hall()
    stated = {"Pset_SpaceOccupancyRequirements": {"OccupancyNumber": 30}}
    model.space("a", (0, 0, 4, 8), name="1", long_name="Classroom", properties=stated)
    model.space("b", (4, 0, 10, 8), name="2", long_name="Großraumbüro")
    model.space("all", (0, 0, 12, 8), name="gross area")
    floors = drafted(model, tmp_path).floors
    assert {room.name: round(room.area.area) for room in floors[0].rooms} == {
        "Classroom 1": 32,
        "Großraumbüro 2": 48,
        "room 1": 16,
    }
    assert [(group.get("count"), group.get("load_factor")) for group in offered_groups(floors)] == [
        (30, None),
        (None, "ibc-office"),
    ]


def test_a_room_that_has_lost_much_of_its_space_is_named(tmp_path):
    model = hall()
    model.space("a", (0, 0, 12, 8), name="Hall")
    model.box("low roof", "IfcSlab", (0, 4, 12, 8), base=1.0, height=0.2)
    assert "48 of 96" in finding(drafted(model, tmp_path).findings, "rooms-reduced").message


def lecture_theatre(*, top_door):
    """Eight tiers 1 m deep and 0.3 m high, each with ten seats, between a flat front and a gallery at 2.7 m."""
    model = Model()
    model.storey("Ground", 0)
    model.slab("floor", (-0.2, -0.2, 9.2, 14.2))
    walls(model, "ground", (0, 0, 9, 14), height=6)
    model.roof("roof", (-0.2, -0.2, 9.2, 14.2), top=6.2)
    model.door("front", "ground/south", (1, 0), width=1.2)
    model.space("theatre", (0, 0, 9, 14), name="Theatre", height=6)
    for n in range(8):
        model.box(f"tier {n}", "IfcSlab", (0, 4 + n, 9, 5 + n), height=0.3 * (n + 1))
        for seat in range(10):
            model.seat(f"seat {n} {seat}", (2.25 + 0.5 * seat, 4.74 + n), 270, base=0.3 * (n + 1))
    model.box("gallery", "IfcSlab", (0, 12, 9, 14), height=2.7)
    if top_door:
        model.door("rear", "ground/north", (4, 14), sill=2.7)
    return model


@pytest.mark.parametrize("top_door", [False, True])
def test_tiers_are_a_rake_with_all_its_seats(tmp_path, top_door):
    draft = drafted(lecture_theatre(top_door=top_door), tmp_path)
    assert not codes(draft.findings) & {"sealed-space", "storey-sealed", "rooms-reduced"}
    study = study_of(tmp_path, draft.text + '[[groups]]\nname = "a"\nseats = true\n[simulation]\nruns = 5')
    outcome = evacapp.assess(study).outcomes[0]
    heights = [z for floor in outcome.building.floors for z in seat_elevations(floor)]
    assert len(heights) == 80
    assert max(heights) == pytest.approx(2.4, abs=0.6)  # An even slope stands in for the tiers.
    assert outcome.time.mean == pytest.approx(80 / (1.3 * (1.15 - 0.3)), rel=0.3)  # The door governs.


def test_a_gallery_is_left_down_its_rake(tmp_path):
    draft = drafted(lecture_theatre(top_door=True), tmp_path)
    group = f'[[groups]]\nname = "a"\nfloor = "{draft.floors[1].name}"\npositions = [[1, 13]]\nspeed = 1.0\n'
    assert (
        13
        < evacapp.assess(study_of(tmp_path, draft.text + group + "[simulation]\nruns = 3")).outcomes[0].time.mean
        < 22
    )


def test_a_storey_that_nothing_leads_to_is_named(tmp_path):
    draft = drafted(two_storeys(stair=lambda made: None), tmp_path)
    assert finding(draft.findings, "storeys-bare").values["storeys"] == ["First"]
    assert "storeys-bare" not in codes(drafted(hall(), tmp_path).findings)


def test_a_hall_with_a_whole_wall_missing_is_not_lost_in_silence(tmp_path):
    model = two_storeys()
    model.ifc.entities["ground/east"].Representation.Representations[0].Items[0].Depth = 0.1
    draft = drafted(model, tmp_path)
    assert (len(draft.floors), len(draft.floors[0].exits)) == (2, 1)
    assert "walls-open" in codes(draft.findings)
    for side in ("west", "north"):
        model.ifc.entities[f"ground/{side}"].Representation.Representations[0].Items[0].Depth = 0.1
    assert "roofed-outside" in codes(drafted(model, tmp_path).findings)


def test_a_sealed_plant_room_on_the_roof_is_named_and_the_rest_runs(tmp_path):
    model = two_storeys()
    model.storey("Plant", 2 * HEIGHT)
    walls(model, "plant", (0, 0, 2, 1.6))
    model.space("plant room", (0, 0, 2, 1.6))
    outcome = evacapp.assess(evacapp.load(model.save(tmp_path / "a.ifc"), people=5), runs=2).outcomes[0]
    assert finding(outcome.findings, "sealed-space").place.floor == "Plant"
    assert outcome.screening


def test_seats_stay_seats_when_furniture_is_an_obstacle(tmp_path):
    drafted(lecture_theatre(top_door=False), tmp_path)
    for pattern, seats in (("IfcFurnishingElement", 80), ("Fixed seat", 0)):
        building, _ = built(tmp_path, floor_table(f'layers = {{ obstacles = "{pattern}" }}'))
        assert len(building.floors[0].seats) == seats
