"""The examples that have storeys: their heights, their edges, and their times against the hydraulic method."""

import functools
import tomllib
from pathlib import Path

import numpy as np
import pytest
import shapely

from evacapp.building.heights import HEADROOM, door_elevation, elevations_on, seat_elevations
from evacapp.handcalc.network import Leg, Route, RoutePassage
from evacapp.handcalc.routes import routes_of
from evacapp.handcalc.sfpe import hydraulic
from evacapp.scenario.case import make_cases
from evacapp.study.io.study_file import make_study
from tests.studies import records, total_times


@functools.cache
def cases(name):
    """An example as the hydraulic method sees it: able adults who all start at once, at the handbook's flows."""
    path = Path(__file__).parents[2] / "floorplans" / name / "study.toml"
    data = tomllib.loads(path.read_text("utf-8"))
    del data["timeline"]
    for group in data["groups"]:
        group.pop("pre_evacuation", None)
        group["profile"] = "wheelchair" if group["profile"] == "wheelchair" else "adults"
    data["simulation"]["flow_scatter"] = 0
    data["scenarios"] = data["scenarios"][:2]
    return make_cases(make_study(data, path=path))


@pytest.mark.parametrize("scenario", [0, 1])
@pytest.mark.parametrize("name", ["office", "philharmonic"])
def test_queues_take_within_a_tenth_of_the_hydraulic_method(name, scenario):
    case = cases(name)[scenario]
    assert total_times(case, runs=3).mean() == pytest.approx(hydraulic(routes_of(case)).time, rel=0.1)


def test_the_tower_with_one_stair_takes_what_its_flights_pass():
    # 19 × 62 people on 0.9 m of effective width at k / 1.064, and the storey below the last merge at k / 2.
    k = 0.863 * (280 / 175) ** 0.5
    by_hand = 19 * 62 / (0.9 * k / 1.064) + (4.2 * np.hypot(1, 280 / 175) + 5) / (k / 2)
    assert total_times(cases("office")[1]).mean() == pytest.approx(by_hand, rel=0.03)


@pytest.mark.parametrize(
    ("rivals", "start", "expected"),
    [
        (80, 0, 100 + 60),  # For 100 s each stream has 0.8 a second. The aisle's last 60 then pass at 1 a second.
        (80, 500, 500 + 80 / 1.6),  # They never meet.
        (200, 0, 340 / 1.6),  # The others outlast the aisle, so the door never rests.
    ],
)
def test_an_aisle_is_held_back_while_it_shares_a_door(rivals, start, expected):
    aisle, door = RoutePassage("aisle", 1.4, 1.0), RoutePassage("door", 1.5, 1.6)
    routes = [
        Route(140, (Leg(aisle, 0, 2), Leg(door, 0, 2)), 50),
        Route(rivals, (Leg(door, 0, 2),), 50, first=start, last=start),
    ]
    assert hydraulic(routes).time == pytest.approx(expected)


@pytest.mark.parametrize("name", ["office", "school", "philharmonic"])
def test_stairs_lie_on_the_drawn_treads(name):
    case = cases(name)[0]
    for way in case.grid.layout.places.stairways:
        assert not way.is_assumed
        flights = shapely.union_all([part.footprint for part in way.parts if part.is_flight])
        for landing in way.stair.landings:
            drawn = shapely.get_parts(case.building.floor(landing.floor).linework["stairs"])
            near = shapely.union_all(drawn[shapely.intersects(drawn, flights.buffer(-0.05))])
            assert near.length >= 7 * way.stair.width
            assert flights.buffer(0.01).covers(near)


def test_the_halls_seats_are_at_the_levels_on_its_drawings():
    building = cases("philharmonic")[0].building
    rakes = {"ground": [(15.3, 20, 0, 0.12)], "balcony": [(7.5, 8, 8.4, 0.35), (16.5, 3, 5.6, 0.35)]}
    for name, count in (("ground", 800), ("balcony", 400)):
        floor = building.floor(name)
        y = np.array([seat.stand[1] for seat in floor.seats])
        drawn = np.full(count, np.nan)
        for back, rows, top, rise in rakes[name]:
            row = (y - back) // 0.9
            drawn = np.where((row >= 0) & (row < rows), top - (row + 1) * rise, drawn)
        assert seat_elevations(floor) == pytest.approx(drawn, abs=0.11)
    ground = building.floor("ground")
    assert [door_elevation(ground, door) for door in ground.exits] == pytest.approx([0] * 8, abs=0.01)


def test_the_balcony_clears_the_floors_beneath_it():
    building = cases("philharmonic")[0].building
    balcony = building.floor("balcony")
    xy = np.array([seat.stand for seat in balcony.seats])
    for floor in map(building.floor, ("ground", "upper foyer")):
        over = shapely.contains_xy(floor.walkable, *xy.T)
        assert (seat_elevations(balcony)[over] - elevations_on(floor, xy[over])).min() > HEADROOM


def test_no_step_leads_over_the_edge_of_the_stage_or_the_balcony():
    grid = cases("philharmonic")[0].grid
    cell, way = np.nonzero((grid.link >= 0) & (grid.sink < 0)[:, None] & (grid.sink < 0)[grid.link])
    assert np.abs(grid.xyz[cell, 2] - grid.xyz[grid.link[cell, way], 2]).max() < 0.45
    assert grid.xyz[grid.cells_on(3), 1].max() < 19.2


@pytest.mark.parametrize("scenario", [0, 1])
def test_each_part_of_the_hall_leaves_by_its_own_way(scenario):
    case = cases("philharmonic")[scenario]
    record = records(case)[0]

    def passing(*names):
        numbers = [n for n, limit in enumerate(case.grid.layout.flow_limits) if limit.name in names]
        return np.isin(np.append(record.crossings["flow_limit"], record.exit), numbers).sum()

    assert np.isfinite(record.out).all()
    assert passing("stage west", "stage east") == 90
    assert passing("west stair at balcony", "east stair at balcony") == 3 * 40 + 32
    assert passing("west vomitory at balcony", "east vomitory at balcony") == 3 * 40 + 4 * 32
    assert (passing("main west", "main east") > 400 + 248) == (scenario == 0)


@pytest.mark.parametrize(("name", "expected"), [("office", 0), ("philharmonic", 3)])
def test_the_only_warnings_are_of_aisles_gentler_than_the_handbooks_stairs(name, expected):
    warnings = [finding.message for finding in cases(name)[0].findings if finding.severity == "warning"]
    assert len(warnings) == expected
    assert all("aisles" in message and "outside SFPE's data" in message for message in warnings)
