"""Inputs that another input hides, or that fall between the cells."""

import pytest
from shapely import box

import evacapp
from evacapp.findings import InputError
from evacapp.study.terms import term
from tests.faults.cases import warning
from tests.keys.bases import DIVIDED, EAST, GAP, HALL, STOREYS, TOWER, TWO_EXITS, WEST, merged
from tests.studies import study_from


@pytest.fixture
def assess(tmp_path):
    def assessed(data, **files):
        for name, text in files.items():
            (tmp_path / f"{name}.csv").write_text(text)
        return evacapp.assess(study_from(data).located(tmp_path / "study.toml"))

    return assessed


def test_a_place_that_is_stated_twice_is_named(assess):
    places = [{"room": "bar", "alarm": 300}, {"room": "bar", "alarm": 10}]
    assert "place 1" in warning(assess(merged(HALL, timeline={"places": places})), "input-unused")


def test_a_floor_of_a_place_that_lacks_its_room_is_named(assess):
    floors = [STOREYS["floors"][0], STOREYS["floors"][1] | {"rooms": []}]
    places = [{"room": "bar", "floor": ["ground", "first"], "alarm": 60}]
    data = merged(STOREYS, floors=floors, timeline={"places": places}, groups=[{"name": "all", "count": 20}])
    assert 'floor "first"' in warning(assess(data), "input-unused")


@pytest.mark.parametrize("left", [5.81, 5.85, 6.0, 6.1, 6.25])
@pytest.mark.parametrize("by", ["fire", "limit"])
def test_nobody_steps_over_a_shallow_room(assess, left, by):
    """Everybody crosses it after the alarm at 50 s, and it allows 20 s."""
    rooms = [*HALL["floors"][0]["rooms"], {"name": "lobby door", "area": box(left, 0, left + 0.3, 6)}]
    data = merged(HALL, floors={"rooms": rooms}, timeline={"alarm": 50})
    if by == "fire":
        data = merged(data, fire={"table": "fire.csv"})
    else:
        data = merged(data, criteria={"limits": [{"room": "lobby door", "time_limit": 20}]})
    result = assess(data, fire="room,time,temperature\nlobby door,0,20\nlobby door,20,60\nlobby door,900,300\n")
    assert result.outcomes[0].rows["shortfall"].min() > 30


def test_a_fire_table_names_a_repeated_floor(assess):
    rows = "".join(f"{place},0,20\n{place},20,60\n" for place in ("upper,", "bar,upper"))
    result = assess(
        merged(TOWER, fire={"table": "fire.csv"}, timeline={"alarm": 50}), fire=f"room,floor,time,temperature\n{rows}"
    )
    assert result.outcomes[0].rows["shortfall"].min() > 30


@pytest.mark.parametrize(
    ("key", "value", "column", "cell"),
    [
        ("speed", 0.3, "speed", 1.2),
        ("speed", 0.3, "profile", "men"),
        ("profile", "wheelchair", "profile", "men"),
        ("exit", "east", "exit", "west"),
    ],
)
def test_what_a_file_of_people_overrides_is_named(assess, key, value, column, cell):
    group = {"name": "guests", "file": "people.csv"}
    everybody = assess(merged(TWO_EXITS, groups=[group | {key: value}]), people=f"x,y,{column}\n2,2,{cell}\n")
    assert f'{key} of group "guests"' in warning(everybody, "input-unused")
    scenarios = [{"name": "usual"}, {"name": "worse", "groups": [{"name": "guests", key: value}]}]
    some = assess(merged(TWO_EXITS, groups=[group], scenarios=scenarios), people=f"x,y,{column}\n2,2,{cell}\n3,3,\n")
    assert f'changes the {term(key)} of "guests"' in warning(some, "change-masked")
    assert not warning(some, "input-unused")


@pytest.mark.parametrize(("patch", "warned"), [({}, True), ({"exit_shares": {}}, False)])
def test_shares_that_hide_a_scenarios_exit_are_named(assess, patch, warned):
    scenarios = [{"name": "east only", "groups": [{"name": "guests", "exit": "east", **patch}]}]
    result = assess(merged(TWO_EXITS, groups={"exit_shares": {"west": 0.5}}, scenarios=scenarios))
    assert bool(warning(result, "change-masked")) == warned


def test_stairs_that_are_lost_together_are_lost(assess):
    result = assess(merged(STOREYS, losses={"exits": True, "together": [["stair"]]}))
    assert "stair lost" in [outcome.name for outcome in result.outcomes]


@pytest.mark.parametrize(("most", "warned"), [(150, True), (300, False)])
def test_a_max_that_cuts_off_much_of_a_distribution_is_named(assess, most, warned):
    """With p1 120 s and p99 300 s, the median is 190 s and σ is 0.197, so 150 s is at z = −1.19."""
    waits = {"preset": "pd7974-unfamiliar-b3-m2", "max": most}
    text = warning(assess(merged(HALL, groups={"pre_evacuation": waits})), "distribution-truncated")
    assert ("88 %" in text) == warned == bool(text)


@pytest.mark.parametrize(("name", "warned"), [("East", True), ("easst", True), ("north", False)])
def test_a_misspelt_name_that_adds_an_exit_is_named(assess, name, warned):
    result = assess(merged(HALL, scenarios=[{"name": "moved", "exits": [{"name": name, "line": WEST}]}]))
    assert bool(warning(result, "scenario-adds-entry")) == warned


def test_an_exit_that_is_copied_to_the_floor_above_is_named(assess):
    exits = [*STOREYS["exits"], {"name": "copy", "floor": "first", "line": EAST[::-1]}]
    assert '"first"' in warning(assess(merged(STOREYS, exits=exits)), "exit-repeated")


def test_an_exit_in_an_inner_doorway_is_named(assess):
    result = assess(merged(DIVIDED, doors=[], exits=[*HALL["exits"], {"name": "inner", "line": GAP}]))
    assert '"inner"' in warning(result, "exit-indoors")
    assert '"east"' not in warning(result, "exit-indoors")


def test_a_door_over_an_exit_narrows_it(assess):
    """40 / (1.3 × 0.5) = 62 s, after a walk of 8 m."""
    result = assess(merged(HALL, doors=[{"name": "leaf", "line": EAST, "width": 0.8}]))
    assert result.outcomes[0].time.mean == pytest.approx(62 + 8 / 1.19, abs=3)
    assert warning(result, "door-replaced")


def test_a_blocked_exit_is_not_said_to_be_off_the_plan(assess):
    with pytest.raises(InputError, match=r"only 0\.90 m of its 2\.00 m"):
        assess(merged(HALL, floors={"obstacles": [box(11, 2.9, 12, 4)]}))
