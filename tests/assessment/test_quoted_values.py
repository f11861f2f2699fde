"""Which values a study takes at second hand or from memory, and how a confirmation holds or lapses."""

import pytest

import evacapp
from evacapp.assessment.sources.confirmations import quoted_in_cases, quoted_in_results, source_findings, standings
from evacapp.scenario.case import CaseBuilder
from evacapp.study.schema.sources import ConfirmationTable
from evacapp.text.languages import language_named, showing
from evacapp.text.units import measuring
from tests.cli.running import run, study_file
from tests.keys.bases import EAST, FDS, HALL, SLOPED, STOREYS, TABLE, merged, write_files
from tests.studies import study_from

EVERY_STUDY = {"free-speed", "level-flow", "speed-law", "service-levels"}
BY_TABLE = {
    f"tenability-{key}" for key in ("visibility", "visibility-factor", "temperature", "radiation", "fed", "fic")
}
BY_TABLE |= {"heat-dose"}
OFFICE_TIME = {"preset": "pd7974-familiar-m1"}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    write_files(made := tmp_path_factory.mktemp("quoted"))
    (made / "heat.csv").write_text("room,time,temperature\nground,0,20\nground,600,50\n")
    return made


@pytest.fixture(scope="module")
def quoted(folder):
    def values(data):
        builder = CaseBuilder(study := study_from(data).located(folder / "study.toml"))
        found = quoted_in_cases([builder.case(each) for each in study.cases], builder.input_cache.texts)
        return {value.name: value for value in found}

    return values


@pytest.mark.parametrize(
    ("data", "more", "fewer"),
    [
        (HALL, set(), set()),
        (merged(HALL, groups={"speed": 1.0}), set(), {"free-speed"}),
        (merged(HALL, groups={"profile": "adults"}), set(), {"free-speed"}),
        (merged(HALL, groups={"profile": "children"}), {"profile-children"}, {"free-speed"}),
        (merged(HALL, groups={"file": "few.csv", "room": [], "count": None}), set(), set()),
        (merged(HALL, groups={"count": None, "load_factor": "adb-dining"}), {"load-adb-dining"}, set()),
        (merged(HALL, timeline={"pre_evacuation": OFFICE_TIME}), {"time-pd7974-familiar-m1"}, set()),
        (merged(HALL, timeline={"pre_evacuation": OFFICE_TIME}, groups={"pre_evacuation": 20}), set(), set()),
        (merged(HALL, timeline={"pre_evacuation": OFFICE_TIME | {"p1": 10, "p99": 50}}), set(), set()),
        (HALL | {"scenarios": [{"name": "a"}, {"name": "b", "timeline": {"alarm": "cvm2-familiar"}}]},
         {"time-cvm2-familiar"}, set()),
        (merged(HALL, simulation={"flow": "measured"}), {"weidmann-law"}, {"level-flow", "speed-law"}),
        (merged(HALL, checks={"hand_calculation": True}), {"mchs-method"}, set()),
        (merged(HALL, criteria={"rule": "mchs-382"}), {"rule-mchs-382", "mchs-method"}, set()),
        (merged(HALL, checks={"code": "ibc"}), {"code-ibc"}, set()),
        (merged(HALL, exits={"self_closing": True}), {"self-closing-flow"}, set()),
        (merged(HALL, exits={"kind": "turnstile"}), {"turnstile-flow"}, set()),
        (merged(HALL, exits={"kind": "turnstile", "max_flow": 0.3}), set(), set()),
        (merged(HALL, exits={"kind": "revolving"}), {"revolving-flow", "counted-people"}, set()),
        (STOREYS, {"stair-speed"}, set()),
        (merged(SLOPED, slopes={"kind": "ramp"}), set(), set()),
        (merged(SLOPED, slopes={"kind": "steps"}), {"stair-speed"}, set()),
        (TABLE, BY_TABLE, set()),
        (merged(TABLE, fire={"temperature": 60}), BY_TABLE - {"tenability-temperature"}, set()),
        (merged(TABLE, fire={"dose_method": "iso-13571"}), BY_TABLE | {"toxic-dose", "irritants"}, set()),
        (merged(TABLE, fire={"table": "heat.csv"}), {"tenability-temperature", "heat-dose"}, set()),
        (FDS, {"tenability-visibility", "tenability-visibility-factor", "tenability-height"}, set()),
    ],
)  # fmt: skip
def test_the_values_that_a_study_uses_are_listed_and_no_others(quoted, data, more, fewer):
    assert set(quoted(data)) == (EVERY_STUDY | more) - fewer


def test_the_heat_dose_has_no_formula_for_radiation_that_the_data_lack(quoted):
    assert "radiant" in quoted(TABLE)["heat-dose"].value
    assert "radiant" not in quoted(merged(TABLE, fire={"table": "heat.csv"}))["heat-dose"].value


def test_the_limits_of_order_1140_are_not_credited_to_another_standard(quoted):
    assert BY_TABLE & set(quoted(merged(TABLE, fire={"rule": "mchs-1140"}))) == {
        "tenability-fed",
        "tenability-fic",
        "heat-dose",
    }


def test_a_preset_names_the_row_of_its_table(quoted):
    """A time or an area alone could not be looked up."""
    keys = {"count": None, "load_factor": "adb-dining", "pre_evacuation": "cvm2-unfamiliar-voice"}
    values = quoted(merged(HALL, groups=keys))
    assert "table D1: Dining, tables and chairs" in values["load-adb-dining"].origin
    assert "table 3.4.1.1: Awake and unfamiliar, voice alarm" in values["time-cvm2-unfamiliar-voice"].origin


def test_an_item_is_the_same_in_any_language_and_units_and_in_stored_results(quoted, folder):
    """Otherwise what was confirmed before a run would be unconfirmed in its report."""
    data = merged(TABLE, fire={"temperature": 60}, groups={"pre_evacuation": OFFICE_TIME}, checks={"code": "adb"})
    items = [value.item for value in quoted(data).values()]
    with showing(language_named("ru")), measuring("us"):
        assert [value.item for value in quoted(data).values()] == items
    evacapp.save_results(evacapp.assess(study_from(data).located(folder / "study.toml")), folder / "results")
    assert [value.item for value in quoted_in_results(evacapp.load_results(folder / "results"))] == items


def test_a_confirmation_lapses_with_its_value_but_not_with_the_building(quoted):
    def standing(data):
        study, values = study_from(merged(data, report={"confirmations": [given]})), list(quoted(data).values())
        found = standings(values, [ConfirmationTable(**given)])
        warnings = [finding.message for finding in source_findings(study, values)]
        return next(each.describe() for each in found if each.quoted.name == "heat-dose"), warnings

    given = {"item": quoted(TABLE)["heat-dose"].item, "by": "the author", "edition": "2012"}
    wider = merged(TABLE, exits={"line": [EAST[0], [12, 5]]})
    assert standing(wider) == ("Confirmed by the author against edition 2012", [])
    words, [warning] = standing(merged(TABLE, fire={"clothing": "light"}))
    assert words == "Unconfirmed: the author confirmed another value"
    assert "has lapsed" in warning


def confirming(item, by="the author"):
    return "[simulation]", f'[[report.confirmations]]\nitem = "{item}"\nby = "{by}"\nedition = "5th"\n[simulation]'


def test_check_lists_an_item_that_then_confirms_its_value(tmp_path):
    out = run("check", study_file(tmp_path)).out
    item = next(word for word in out.split() if word.startswith("level-flow@"))
    after = run("check", study_file(tmp_path, *confirming(item))).out
    assert "Confirmed by the author against edition 5th" in after
    assert after.count("Unconfirmed") == out.count("Unconfirmed") - 1


@pytest.mark.parametrize(("item", "told"), [("level-flow", "lacks the checksum"), ("stair-speed@1", "no such value")])
def test_a_confirmation_that_confirms_nothing_is_warned_of(tmp_path, item, told):
    result = run("check", study_file(tmp_path, *confirming(item)))
    assert told in " ".join((result.out + result.err).split())
    assert "Confirmed by" not in result.out


def test_a_confirmation_by_nobody_is_refused(tmp_path):
    result = run("check", study_file(tmp_path, *confirming("level-flow", by=" ")))
    assert result.status == 2
    assert "study.toml" in result.err
    assert "blank" in result.err
