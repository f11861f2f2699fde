"""Reading CFAST's spreadsheets, and matching their compartments to a study."""

import numpy as np
import pytest
from shapely import box

import evacapp
from evacapp.findings import InputError
from evacapp.fire.cfast import read_compartments
from evacapp.report.sections.inputs.fire import conditions
from evacapp.scenario.case import make_cases
from tests.fire.zone_runs import compartments, devices
from tests.keys.bases import HALL, STOREYS, merged
from tests.studies import codes, study_from

SMOKY = {"HGT": 1.5, "ULOD": 0.1, "ULCO": 0.05, "ULT": 80}
CLEAR = {"HGT": 3}


def at(text, height):
    [room], _ = read_compartments(text, name="run.csv")
    return {name: float(series.values[-1, 0]) for name, series in room.at(height).items()}


def study(tmp_path, rooms, base=HALL, targets=None, criteria=None, **fire):
    (tmp_path / "run_compartments.csv").write_text(compartments(rooms))
    if targets:
        (tmp_path / "run_devices.csv").write_text(devices(targets))
        fire = {"cfast_devices": "run_devices.csv"} | fire
    data = base | {"fire": {"cfast": "run_compartments.csv", **fire}, "criteria": criteria or {}}
    return study_from(data).located(tmp_path / "study.toml")


def aset(case, name):
    return case.hazard.untenable[next(zone.cells for zone in case.site.zones if zone.name == name)]


def values_of(result, code):
    return next(each.values for each in result.findings if each.code == code)


def test_a_head_reads_the_layer_that_it_is_in():
    upper, lower = (at(compartments({"bar": SMOKY}), height) for height in (1.8, 1.4))
    assert (upper["extinction"], 3 / upper["extinction"], upper["co"]) == pytest.approx((0.230, 13.0, 500), rel=3e-3)
    assert (lower["extinction"], lower["co"], lower["temperature"], lower["o2"]) == (0, 0, 20, 20.5)


def test_validation_mode_is_read_by_its_units():
    read = at(compartments({"bar": {"HGT": 1.5, "ULOD": 100, "ULCO": 5e-4, "ULCO2": 0.02}}, validation=True), 1.8)
    assert [read[name] for name in ("extinction", "co", "co2", "o2")] == pytest.approx([0.87, 500, 2, 20.5])


def test_a_shaft_has_one_layer_and_a_gas_with_no_yield_is_not_given():
    read = at(compartments({"shaft": {"ULCO": 0.05}}), 0.5)
    assert read["co"] == pytest.approx(500)
    assert not read.keys() & {"hcn", "hcl", "extinction"}


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.replace(",", ";").replace(".", ","),
        lambda text: "A title\n\n" + text.replace(",", "\t") + "\n\n",
        lambda text: text.replace("0.50000E-01,", "0.50000-001,"),
        lambda text: text + text.splitlines()[-1],
    ],
)
def test_other_forms_of_the_file_give_the_same(saved):
    text = compartments({"bar": SMOKY})
    assert at(saved(text), 1.8) == pytest.approx(at(text, 1.8))


@pytest.mark.parametrize(
    ("spoilt", "words"),
    [
        (lambda text: text[:-60], "line 65: it has"),
        (lambda text: text.replace("mol %", "ppm"), 'line 4: ULO2_1 is in "ppm"'),
        (lambda text: text.replace("0.80000E+02", "NaN", 1), 'line 5: ULT_1 is "NaN"'),
        (lambda text: text.replace("0.80000E+02", "0.8E+05", 1), "must lie between"),
        (lambda text: text.replace("HGT_1", "X"), "lacks the column HGT_1"),
        (lambda text: text + text.splitlines()[5], "line 66: its time is no later"),
        (lambda text: "\n".join(text.splitlines()[:4]), "four rows of header"),
        (lambda text: "\n".join(text.splitlines()[:1] + text.splitlines()[4:]), "_zone.csv"),
        (lambda text: devices({"a": 1}), "_compartments.csv"),
    ],
)
def test_a_spoilt_file_is_refused_with_its_line(spoilt, words):
    with pytest.raises(InputError, match=words):
        at(spoilt(compartments({"bar": SMOKY})), 1.8)


def test_compartments_are_matched_by_name_or_by_table_and_the_rest_are_named(tmp_path):
    """The bar's layer comes down past 2 m at 102.5 s, between the rows at 100 and 105 s."""
    rooms = {"BAR": SMOKY | {"HGT": lambda t: 3.025 - t / 100}, "Comp 2": CLEAR, "Loft": SMOKY}
    result = evacapp.assess(study(tmp_path, rooms))
    assert values_of(result, "cfast-unmatched")["compartments"] == ["Comp 2", "Loft"]
    assert values_of(result, "cfast-room-unmatched")["rooms"] == ["ground", "lobby"]
    assert result.verdict == "inconclusive"
    mapped = study(tmp_path, rooms, compartments=[{"name": "comp 2", "rooms": "ground"}])
    case = make_cases(mapped)[0]
    assert (aset(case, "bar") == 100).all()
    assert np.isinf(aset(case, "lobby")).all()
    assert evacapp.assess(mapped, runs=59).verdict == "met"


def test_on_a_stair_heads_rise_into_the_layer(tmp_path):
    times = aset(make_cases(study(tmp_path, {"stair": SMOKY | {"HGT": 3.5}}, STOREYS))[0], "stair")
    assert (times == 0).any()
    assert np.isinf(times).any()


def test_flux_is_that_of_the_worst_target_of_a_compartment(tmp_path):
    targets = {"up": lambda t: t / 40, "side": 1, "far": 50}
    tables = [{"name": "ground", "targets": ["up", "side"]}]
    case = make_cases(study(tmp_path, {"ground": CLEAR}, targets=targets, compartments=tables))[0]
    assert (aset(case, "bar") == 100).all()
    assert values_of(case, "cfast-target-unused")["targets"] == ["far"]


def test_a_hot_layer_overhead_with_no_target_is_warned_of(tmp_path):
    assert "cfast-hot-layer" in codes(make_cases(study(tmp_path, {"ground": CLEAR | {"ULT": 250}}))[0])


@pytest.mark.parametrize(
    ("height", "table", "doubted"), [(2.7, {}, False), (7, {}, True), (7, {"elevation": 0}, False)]
)
def test_a_tall_compartment_upstairs_may_hold_a_balcony(tmp_path, height, table, doubted):
    case = make_cases(study(tmp_path, {"first": {"HGT": height}}, STOREYS, compartments=[{"name": "first", **table}]))[
        0
    ]
    assert any(each.code == "cfast-balcony" and each.unconfirmed for each in case.findings) == doubted


_TWINS = merged(STOREYS) | {
    "floors": [floor | {"rooms": [{"name": "bar", "area": box(0, 0, 4, 6)}]} for floor in STOREYS["floors"]]
}


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"compartments": [{"name": "baar"}]}, 'no compartment "baar". Did you mean "bar"'),
        ({"compartments": [{"name": "bar", "rooms": "loby"}]}, 'Did you mean "lobby"'),
        ({"compartments": [{"name": "bar"}, {"name": "hall", "rooms": "bar"}]}, "to both"),
        ({"compartments": [{"name": "bar", "targets": "up"}]}, "cfast_devices"),
        ({"cfast_devices": "other_devices.csv"}, "not of the same run"),
        ({"base": _TWINS}, "State its floor"),
        ({"ignition": 300}, "ends at 300 s"),
        ({"criteria": {"toxic_dose": 0.3}}, "give no CO"),
    ],
)
def test_what_cannot_be_matched_is_refused(tmp_path, options, words):
    with pytest.raises(InputError, match=words):
        make_cases(study(tmp_path, {"bar": CLEAR, "hall": CLEAR}, **options))


def test_each_condition_of_a_zone_model_is_charted(tmp_path):
    """A shaft has one layer, which passes 60 °C at 100 s. Its flux would take until 200 s."""
    layer = {"ULT": lambda t: 20 + 0.4 * t, "ULOD": lambda t: t / 2000, "ULCO": lambda t: t / 10000}
    tables = [{"name": "ground", "targets": ["up"]}]
    stated = study(tmp_path, {"ground": layer}, targets={"up": lambda t: t / 80}, compartments=tables)
    assessment = evacapp.assess(stated, runs=2)
    charts = next(conditions(assessment, assessment.outcomes[0])).figures
    titles = [
        "Visibility, m",
        "Temperature, °C",
        "Radiant heat flux, kW/m²",
        "Carbon monoxide, ppm",
        "Toxic dose (FED)",
    ]
    assert [chart.y_label for chart in charts] == titles
    at_aset = [np.interp(100, chart.series[0].x, chart.series[0].y) for chart in charts[1:4]]
    assert at_aset == pytest.approx([60, 1.25, 100], rel=0.01)
    assert "ASET 100 s" in [mark.label for mark in charts[0].marks]
