"""The order, heights and number of storeys, from titles and written levels."""

import pytest
from ezdxf.math import Matrix44

import evacapp
from evacapp.importers.recognition.levels import written_level
from evacapp.importers.recognition.titles import TOP, title_count, title_level, title_levels
from tests.importers.drawings import Style, draw_door, draw_office, draw_walls, new_sheet, on, rectangle, save
from tests.importers.test_stairs import DOORS, LANES, drafted, flight, storey
from tests.studies import codes


def add_plan(space, at, *, is_ground=False, title=None, level=None, stair=True):
    """The office with a dog-leg of 20 risers, its title 2 m under it, and a level written in its hall."""
    before = len(space)
    draw_office(space, Style(), DOORS if is_ground else DOORS[2:])
    for y in LANES if stair else ():
        flight(space, y, "A-FLOR-STRS")
    for words, place, height in ((title, (6, -2.5), 0.5), (level, (4, 8), 0.2)):
        if words:
            space.add_text(words, height=height).set_placement(place)
    for entity in list(space)[before:]:
        entity.transform(Matrix44.translate(*at, 0))


def sheet(tmp_path, *plans, step=(30, 0)):
    space = new_sheet()
    for number, plan in enumerate(plans):
        add_plan(space, (number * step[0], number * step[1]), **plan)
    return save(space, tmp_path / "sheet.dxf")


def elevations(draft):
    return {floor.name: floor.elevation for floor in draft.floors}


@pytest.mark.parametrize(
    ("title", "level", "count"),
    [
        ("Typical floor 2-5", 2, 4), ("Second to fifth floors", 2, 4), ("План 2-9 этажей", 2, 8), ("2.-4. OG", 2, 3),
        ("二~五层平面图", 2, 4), ("Floors 2, 3 & 4", 2, 3), ("Floors 2, 4, 6", 2, None), ("Typical floor", None, None),
        ("1st floor - 20 rooms", 1, 1), ("Level 2 - Block 3", 2, 1), ("A-101 Ground floor 1:100", 0, 1),
        ("2. UG", -2, 1), ("地下二层", -2, 1), ("十二层平面图", 12, 1), ("Level -1", -1, 1), ("job-52-level-3", 3, 1),
        ("Lower ground floor", -0.5, 1), ("Mezzanine", 0.5, 1), ("Attic", TOP, 1), ("Roof plan", TOP + 1, 1),
        ("План на отм. +3.600", None, 1), ("PIANO TIPO (1°-4°)", 1, 4), ("PAVIMENTO TIPO (4x)", None, 4),
        ("PIANO TERRA", 0, 1), ("Piano interrato", -1, 1), ("BEGANE GROND", 0, 1), ("1e VERDIEPING", 1, 1),
        ("PLANTA BAIXA - MEZANINO", 0.5, 1), ("PLANTA ALTA", 1, 1), ("Obergeschoss", 1, 1),
        ("Level 2 (12 x 30 m)", 2, 1),
    ],
)  # fmt: skip
def test_what_a_title_says(title, level, count):
    assert (title_level(title), title_count(title)) == (level, count)


def test_a_mezzanine_is_over_the_entrance_storey_however_that_is_numbered():
    assert title_levels(["Ground floor", "First floor", "Mezzanine"]) == [0, 1, 0.5]
    assert title_levels(["Level 1", "Level 2", "Mezzanine"]) == [1, 2, 1.5]


@pytest.mark.parametrize(
    ("words", "level"),
    [
        ("FFL +3.60", 3.6), ("+3,600", 3.6), ("OKFF -2,75", -2.75), ("±0.00", 0), ("0.000", 0), ("+3600", 3.6),
        ("FFL 103.60", 103.6), ("EL. 12'-6\"", 3.81), ("отм. -3,300", -3.3),
        ("3.600", None), ("+2.5%", None), ("+12.5 m2", None), ("Level 2", None), ("HOTEL 12.50", None),
    ],
)  # fmt: skip
def test_what_is_a_written_level(words, level):
    assert written_level(words) == level


def test_written_levels_give_the_order_and_the_elevations(tmp_path):
    plans = {"level": "FFL 106.80"}, {"level": "FFL 100.00", "is_ground": True}, {"level": "FFL 103.60"}
    draft = drafted(sheet(tmp_path, *plans))
    assert [floor.elevation for floor in draft.floors] == [0, 3.6, 6.8]
    assert [table.shift[0] for table in draft.tables] == [0, -30, 30]
    assert draft.stairs[0].built.path[-1][2] == 6.8
    assert {"levels-read", "height-guessed"} & set(codes(draft)) == {"levels-read"}


def test_written_levels_put_files_in_order(tmp_path):
    plans = []
    for number, words in ((1, "+3,200"), (0, "±0,000")):
        (space := storey(number)).add_text(words, height=0.2).set_placement((4, 8))
        plans.append(save(space, tmp_path / f"{'ab'[number]}.dxf"))
    assert elevations(drafted(*plans)) == {"a": 0, "b": 3.2}


def test_a_ceiling_height_on_every_plan_is_no_level(tmp_path):
    draft = drafted(sheet(tmp_path, {"level": "+2.70", "is_ground": True}, {"level": "+2.70"}))
    assert list(elevations(draft).values()) == [0, 3.5]
    assert {"levels-doubtful", "height-guessed"} <= set(codes(draft))


def test_a_typical_floor_is_repeated_and_its_stair_climbs_through_every_copy(tmp_path):
    plan = sheet(
        tmp_path,
        {"title": "Ground floor", "level": "±0.00", "is_ground": True},
        {"title": "Typical floor 1-3", "level": "+4.00"},
        {"title": "Fourth floor", "level": "+13.00"},
    )
    draft = drafted(plan)
    assert [(table.repeat, table.height) for table in draft.tables] == [(1, 4), (3, 3), (1, None)]
    assert {"floor-repeated", "storeys-doubtful", "no-stair"} & set(codes(draft)) == {"floor-repeated"}
    outcome = evacapp.assess(evacapp.load(plan, people=50), runs=1).outcomes[0]
    assert [floor.elevation for floor in outcome.building.floors] == [0, 4, 7, 10, 13]
    assert (len(outcome.building.stairs[0].landings), outcome.unfinished_runs) == (5, 0)


def test_a_range_in_unknown_words_is_named(tmp_path):
    draft = drafted(sheet(tmp_path, {"title": "Pohjakerros", "is_ground": True}, {"title": "Kerrokset 2-5"}))
    [finding] = [finding for finding in draft.findings if finding.code == "storeys-doubtful"]
    assert "Kerrokset 2-5" in finding.message


def test_a_lone_typical_floor_is_named(tmp_path):
    draft = drafted(sheet(tmp_path, {"title": "Typical floor 2-5"}))
    [finding] = [finding for finding in draft.findings if finding.code == "storeys-doubtful"]
    assert (draft.tables[0].repeat, "Typical floor 2-5" in finding.message) == (1, True)


def test_titles_in_a_column_belong_to_the_plans_over_them(tmp_path):
    """Each is 2.2 m from its own plan and 1.6 m from the next."""
    plans = {"title": "Second floor"}, {"title": "First floor"}, {"title": "Ground floor", "is_ground": True}
    draft = drafted(sheet(tmp_path, *plans[::-1], step=(0, -16)))
    assert elevations(draft) == {"Ground floor": 0, "First floor": 3.5, "Second floor": 7}
    assert len(draft.floors[0].exits) == 2


def test_an_annex_does_not_take_the_title_of_the_plan_over_it(tmp_path):
    add_plan(space := new_sheet(), (0, 0), title="Ground floor", is_ground=True)
    add_plan(space, (0, 24), title="First floor")
    corners, door = [(4, 15), (12, 15), (12, 20.5), (4, 20.5), (4, 15)], ((6, 15), (7, 15), -1, 1)
    draw_walls(space, Style(), [corners[side : side + 2] for side in range(4)], [door])
    draw_door(space, door)
    draft = drafted(save(space, tmp_path / "sheet.dxf"))
    assert {floor.name: len(floor.exits) for floor in draft.floors} == {"Ground floor": 3, "First floor": 0}


def test_untitled_plans_that_end_with_the_exits_run_downwards(tmp_path):
    assert list(elevations(drafted(sheet(tmp_path, {}, {}, {"is_ground": True}))).values()) == [0, 3.5, 7]


def test_a_roof_plan_is_left_out_by_name(tmp_path):
    draft = drafted(sheet(tmp_path, {"title": "Ground floor", "is_ground": True}, {"title": "Roof plan"}))
    assert (len(draft.floors), "roof-plan-ignored" in codes(draft)) == (1, True)


def test_a_section_as_large_as_the_plan_is_no_storey(tmp_path):
    add_plan(space := new_sheet(), (0, 0), title="Ground floor", is_ground=True)
    for y in range(0, 12, 3):
        rectangle(space, (30, y, 50, y + 3), "A-WALL")
    space.add_text("Section A-A", height=0.5).set_placement((36, -2.5))
    assert len(drafted(save(space, tmp_path / "sheet.dxf")).floors) == 1


def test_two_like_buildings_are_not_stacked_in_silence(tmp_path):
    plan = sheet(tmp_path, {"is_ground": True}, {"is_ground": True}, step=(50, 0))
    assert "storeys-separate" in codes(drafted(plan))
    assert "storeys-separate" in codes(evacapp.assess(evacapp.load(plan, people=10), runs=1).outcomes[0])


def test_a_far_building_with_an_exit_and_no_stair_is_on_the_same_level(tmp_path):
    add_plan(space := new_sheet(), (0, 0), is_ground=True, stair=False)
    corners, door = [(44, 0), (58, 0), (58, 9), (44, 9), (44, 0)], ((48, 0), (49, 0), -1, 1)
    draw_walls(space, Style(), [corners[side : side + 2] for side in range(4)], [door])
    draw_door(space, door)
    draft = drafted(save(space, tmp_path / "sheet.dxf"))
    assert ([len(floor.exits) for floor in draft.floors], "plans-apart" in codes(draft)) == ([3], True)


def test_a_stair_passes_a_mezzanine_that_it_stands_clear_of(tmp_path):
    space = new_sheet()
    add_plan(space, (0, 0), title="Ground floor", level="±0.00", is_ground=True)
    add_plan(space, (30, 0), title="First floor", level="+5.00")
    walls = [((60, 0), (80, 0)), ((80, 0), (80, 6.4)), ((80, 6.4), (60, 6.4)), ((60, 6.4), (60, 0)), ((60, 4), (80, 4))]
    door = ((62, 4), (62.9, 4), -1, 1)
    draw_walls(space, Style(), [*walls, ((66, 0), (66, 4)), ((73, 0), (73, 4))], [door])
    draw_door(space, door)
    space.add_text("Mezzanine +2.50", height=0.5, **on("0")).set_placement((66, -2.5))
    draft = drafted(save(space, tmp_path / "sheet.dxf"))
    assert elevations(draft) == {"Ground floor": 0, "Mezzanine +2.50": 2.5, "First floor": 5}
    assert [landing.floor for landing in draft.stairs[0].built.landings] == ["Ground floor", "First floor"]
    assert [finding.place.floor for finding in draft.findings if finding.code == "no-stair"] == ["Mezzanine +2.50"]
