"""A dose that the fire's data show to be too low is never met, and what a verdict rests on stands beside it."""

import csv
import json

import pytest
from shapely import box

import evacapp
from evacapp.findings import InputError
from evacapp.report.sections.design import probes_table
from evacapp.report.sections.verdicts.summary import summary
from evacapp.scenario.case import make_cases
from tests.assessment.test_doses import AIR, FEW, FRESH, WALKER, corridor, message_of, simulator_of
from tests.fire.runs import Slice, room_study, write_run
from tests.fire.zone_runs import compartments, devices
from tests.studies import codes, study_of

TOXIC, HEAT = FEW | {"toxic_dose": 0.3}, FEW | {"heat_dose": 0.3}
WAITER = {"positions": [[10.2, 1]], "speed": 1, "pre_evacuation": 60}
"""In the room "middle" for 60.6 s, and out at 70 s."""
FIRE = {"HGT": 1, "ULT": 50, "ULCO": 0.2, "ULCO2": 2, "ULO2": 18}
GASES = [Slice(f"{gas} VOLUME FRACTION", share) for gas, share in (("CARBON DIOXIDE", 1e-3), ("OXYGEN", 0.208))]


def zoned(tmp_path, rooms, criteria, targets=None, **fire):
    (tmp_path / "run_compartments.csv").write_text(compartments(rooms))
    if targets:
        (tmp_path / "run_devices.csv").write_text(devices(targets))
        fire["cfast_devices"] = "run_devices.csv"
    fire |= {"table": None, "cfast": "run_compartments.csv"}
    return corridor(tmp_path, {}, [WAITER], fire=fire, criteria=criteria)


def figures(study):
    return simulator_of(study).finish(0).figures


def said(result):
    return " ".join(result.qualifications)


def test_a_compartments_floor_is_never_above_its_people(tmp_path):
    """70 s of that air, at 0.0374 in 20 s."""
    study = zoned(tmp_path, {"ground": FIRE}, TOXIC, compartments=[{"name": "ground", "elevation": 1.5}])
    assert figures(study)["toxic_dose"] == pytest.approx(0.131, rel=0.02)
    assert "cfast-elevation" in codes(make_cases(study)[0])
    with pytest.raises(InputError, match="above the heads"):
        make_cases(zoned(tmp_path, {"ground": FIRE}, TOXIC, compartments=[{"name": "ground", "elevation": 3}]))


@pytest.mark.parametrize("sign", [{"visibility": 5}, {"co2": 1}])
def test_a_fire_with_a_co_of_0_is_refused_and_a_place_with_it_is_unknown(tmp_path, sign):
    fire = {"dose_replaces": ["visibility"]}
    with pytest.raises(InputError, match="0 throughout"):
        make_cases(corridor(tmp_path, {"ground": FRESH | sign}, criteria=TOXIC, fire=fire))
    result = evacapp.assess(corridor(tmp_path, {"ground": AIR, "middle": FRESH | sign}, criteria=TOXIC, fire=fire))
    assert result.verdict == "inconclusive"
    assert '"middle" on floor "ground". The fire\'s data have smoke or CO₂' in message_of(result, "dose-unknown")


def test_clear_air_needs_no_co_and_an_outcomes_summary_is_json(tmp_path):
    result = evacapp.assess(corridor(tmp_path, {"ground": FRESH | {"visibility": 30}}, criteria=TOXIC))
    assert json.loads(json.dumps(result.outcomes[0].summary()))["verdict"] == "met"


def test_gases_that_stay_overhead_are_not_said_to_be_lacking(tmp_path):
    result = evacapp.assess(zoned(tmp_path, {"ground": FIRE | {"HGT": 2.3, "ULOD": 1}}, TOXIC))
    assert (result.verdict, result.outcomes[0].doses[0].design) == ("met", 0)
    assert "leaves out HCN" in said(result)


@pytest.mark.parametrize(("layer", "dose", "verdict"), [(300, 8.67, "not met"), (190, 0, "met")])
def test_a_hot_layer_with_no_target_radiates(tmp_path, layer, dose, verdict):
    """At 573 K it sends 6.12 kW/m², and 6.12^1.9 / 4.2 is 7.44 a minute, for 70 s."""
    rooms = {"ground": {"HGT": 2.1, "ULT": layer}}
    result = evacapp.assess(zoned(tmp_path, rooms, HEAT, dose_replaces=["radiation"]))
    assert (result.verdict, result.outcomes[0].doses[-1].design) == (verdict, pytest.approx(dose, rel=0.02, abs=1e-3))
    assert ("black body" in said(result)) == bool(dose)
    assert evacapp.assess(zoned(tmp_path, rooms, FEW)).verdict == verdict


@pytest.mark.parametrize(("air", "unknown"), [({}, 1), ({"radiation": 2}, 0), ({"temperature": 190}, 0)])
def test_very_hot_air_needs_a_flux(tmp_path, air, unknown):
    air = {"ground": {"temperature": 20}, "middle": {"temperature": 210} | air}
    assert figures(corridor(tmp_path, air, criteria=HEAT))["heat_dose_unknown"] == unknown


@pytest.mark.parametrize(("first", "last", "dose"), [(0.9, 0.9, 0.9 + 0.129), (0, 9, 0.7), (0, 0.1, 0.131)])
def test_the_datas_own_fed_counts_where_it_rises_faster(tmp_path, first, last, dose):
    """The gases give 0.00187 a second. A FED that reaches 9 in 900 s gives 0.7 in 70 s."""
    study = corridor(tmp_path, {}, [WAITER], criteria=TOXIC)
    rows = f"room,time,co,co2,o2,fed\nground,0,2000,2,18,{first}\nground,900,2000,2,18,{last}"
    (tmp_path / "air.csv").write_text(rows)
    assert figures(study)["toxic_dose"] == pytest.approx(dose, rel=0.02)


def test_other_air_never_stands_in_for_the_fire_room(tmp_path):
    rooms = {"Comp 1": FIRE, "ground": {"HGT": 3}, "Loft": {"HGT": 3}}
    with pytest.raises(InputError, match='"Comp 1" has more heat'):
        make_cases(zoned(tmp_path, rooms, TOXIC))
    with pytest.raises(InputError, match="the air of clean_air"):
        make_cases(zoned(tmp_path, {"Comp 1": FIRE, "middle": {"HGT": 3}}, TOXIC, clean_air=["ground"]))
    tables = [{"name": "ground", "rooms": ["ground", "middle"]}]
    with pytest.raises(InputError, match="that room's own name"):
        make_cases(zoned(tmp_path, {"middle": FIRE, "ground": {"HGT": 3}}, TOXIC, compartments=tables))
    result = evacapp.assess(zoned(tmp_path, rooms, TOXIC, compartments=[{"name": "Comp 1", "unoccupied": True}]))
    assert result.verdict == "met"
    assert 'are not read: "Loft".' in said(result)


@pytest.mark.parametrize(
    ("flux", "tables", "unknown"),
    [
        (5, [], 1),
        (2, [], 0),
        (lambda t: t / 40, [], 0),
        (5, [{"name": "Loft", "unoccupied": True, "targets": "up"}], 0),
    ],
)
def test_a_strong_flux_on_a_target_that_is_not_placed_could_be_anywhere(tmp_path, flux, tables, unknown):
    """The third reaches 2.5 kW/m² at 100 s, when the person is out."""
    study = zoned(tmp_path, {"ground": FIRE, "Loft": FIRE}, HEAT, {"up": flux}, compartments=tables)
    assert figures(study)["heat_dose_unknown"] == unknown


@pytest.mark.parametrize(
    ("piece", "unknown"),
    [
        (Slice("HYDROGEN CYANIDE VOLUME FRACTION", 3e-4, extent=(0, 8, 0, 4, 6, 6)), (1, 0)),
        (Slice("HYDROGEN CYANIDE VOLUME FRACTION", 0, extent=(0, 8, 0, 4, 6, 6)), (0, 0)),
        (Slice("HCN VOLUME FRACTION", 3e-4), (1, 0)),
        (Slice("RADIATIVE HEAT FLUX GAS", 20), (0, 1)),
        (Slice("RADIATIVE HEAT FLUX GAS", 1), (0, 0)),
        (Slice("INTEGRATED INTENSITY", 40, extent=(0, 8, 0, 4, 4, 4)), (0, 1)),
        (Slice("INTEGRATED INTENSITY", 3.9), (0, 1)),
        (Slice("INTEGRATED INTENSITY", 3.6), (0, 0)),
    ],
)
def test_slices_that_are_not_read_or_could_mean_more(tmp_path, piece, unknown):
    """Facing a flame, an intensity of 3.76 kW/m² is a flux of 0.42 + 3.76 − 1.68 = 2.5."""
    fire = write_run(tmp_path, piece, Slice("TEMPERATURE", 30), Slice("CARBON MONOXIDE VOLUME FRACTION", 1e-4), *GASES)
    taken = figures(room_study(fire))
    assert (taken["toxic_dose_unknown"], taken["heat_dose_unknown"]) == unknown


@pytest.mark.parametrize(("east", "unknown"), [(4, 1), (8, 0)])
def test_an_unread_flux_matters_only_where_none_is_read(tmp_path, east, unknown):
    """The person is at x = 6.2 m."""
    slices = [Slice("INTEGRATED INTENSITY", 1.7, extent=(0, east, 0, 4, 8, 8)), Slice("RADIATIVE HEAT FLUX GAS", 20)]
    assert figures(room_study(write_run(tmp_path, Slice("TEMPERATURE", 30), *slices)))["heat_dose_unknown"] == unknown


def test_an_intensity_ratio_that_could_decide_must_be_stated(tmp_path):
    fire = write_run(tmp_path, Slice("INTEGRATED INTENSITY", 9), Slice("TEMPERATURE", 30))
    assert evacapp.assess(room_study(fire, criteria=HEAT), runs=2).verdict == "inconclusive"
    assert evacapp.assess(room_study(fire | {"intensity_ratio": 4}, criteria=HEAT), runs=2).verdict == "met"
    assert "direction of the radiation is not stated" in said(evacapp.assess(room_study(fire, criteria=FEW), runs=2))


@pytest.mark.parametrize(("oxygen", "verdicts"), [(12, ["inconclusive", "not met"]), (14, ["met", "met"])])
def test_iso_13571_does_not_hold_without_oxygen(tmp_path, oxygen, verdicts):
    air, iso = {"ground": {"co": 50, "co2": 4, "o2": oxygen}}, {"dose_method": "iso-13571"}
    ways = ((iso | {"dose_replaces": ["fed"]}, TOXIC), (iso, FEW))
    results = [evacapp.assess(corridor(tmp_path, air, fire=fire, criteria=criteria)) for fire, criteria in ways]
    assert [result.verdict for result in results] == verdicts
    assert ("fire-low-oxygen" in codes(results[1])) == (oxygen < 13)


def test_by_dose_alone_the_doses_are_shown_and_no_margin(tmp_path):
    """A walk of 20 s is 0.0374, and one of 40 s twice that."""
    groups, questions = [WALKER | {"name": "all"}], [{"ask": "sweep", "key": "groups.all.speed", "values": [1, 0.5]}]
    result = evacapp.assess(
        corridor(
            tmp_path, {"ground": AIR}, groups, criteria=TOXIC, questions=questions, fire={"dose_replaces": ["fed"]}
        )
    )
    evacapp.save_results(result, tmp_path / "out")
    [answer] = evacapp.load_results(tmp_path / "out").answers
    doses = {probe.value: probe.doses["toxic_dose"] for probe in answer.probes}
    assert doses == pytest.approx({1: 0.0374, 0.5: 0.0748}, rel=0.04)
    assert "Toxic dose (FED)" in probes_table(answer).header
    assert {row["margin"] for row in csv.DictReader((tmp_path / "out" / "runs.csv").read_text().splitlines())} == {""}
    assert "'Toxic dose (FED)', '0.3', '0.03" in repr(list(summary(result)))


def two_ways(tmp_path, air):
    """The nearer exit is beyond the room "west"."""
    rows = "".join(f"{room},{time},{value}\n" for room, value in air.items() for time in (0, 900))
    (tmp_path / "air.csv").write_text("room,time,extinction\n" + rows)
    rooms = [
        {"name": name, "area": box(a, 0, b, 2)} for name, a, b in (("west", 0, 6), ("mid", 6, 12), ("east", 12, 24))
    ]
    return study_of(
        None,
        {"west": [[0, 0], [0, 2]], "east": [[24, 0], [24, 2]]},
        [WALKER | {"positions": [[8, 1]], "avoid_smoke": 1}],
        floors=[{"name": "ground", "walkable": box(0, 0, 24, 2), "rooms": rooms}],
        fire={"table": "air.csv"},
        criteria=FEW | {"time_limit": 99},
    ).located(tmp_path / "study.toml")


@pytest.mark.parametrize("east", [{}, {"east": 0}])
def test_turning_from_smoke_stands_beside_the_verdict(tmp_path, east):
    result = evacapp.assess(two_ways(tmp_path, {"west": 3, "mid": 0} | east), runs=2)
    assert result.verdict == "met"
    assert "rests on 1 person turning from smoke" in said(result)
    assert ('in "east" where' in said(result)) == (not east)


def test_thin_smoke_turns_nobody_and_is_not_said_to_be_lacking(tmp_path):
    result = evacapp.assess(two_ways(tmp_path, {"ground": 0.03}), runs=2)
    assert "too thin" in message_of(result, "conduct-unused")
    assert not result.qualifications
