"""What the cover and the conclusions say of towers, wards and stations, and of the first release's results."""

import shutil
from types import SimpleNamespace

import docx
import pytest
from shapely import box

import evacapp
from evacapp.assessment.sources.confirmations import quoted_in_results
from evacapp.findings import Finding
from evacapp.report.compose import compose
from evacapp.report.document.blocks import Banner, Items, Text
from evacapp.report.sections.basis.method import in_detail, method
from evacapp.report.sections.inputs.criteria import criteria
from evacapp.report.sections.inputs.fire import limits
from evacapp.report.sections.verdicts.conclusions import conclusions
from evacapp.report.sections.verdicts.verdict import overall_banner
from evacapp.report.wording import verdict_heading
from tests.cli.running import run
from tests.errands.buildings import assessed, corridor, tower, ward
from tests.formats.test_released import FOLDER as RELEASED
from tests.stations.test_stations import station

LIMIT = {"criteria": {"time_limit": 900}}


def words(blocks):
    texts = (
        [block.text] if isinstance(block, Text) else block.items for block in blocks if type(block) in (Text, Items)
    )
    return " ".join(text for each in texts for text in each)


def test_what_nfpa_130_finds_against_a_station_is_on_the_cover_and_in_the_conclusions():
    """A stair of 1 m passes 55.5 people a minute and escalators count for no more, so 500 people take 4.5 min."""
    data = station()
    data["floors"][0]["walkable"] = box(-65, 0, 40, 12)
    data["stairs"] = data["stairs"][:2] + data["stairs"][4:]
    data["stairs"][0] |= {"width": 1.0}
    data["stairs"][3] |= {"kind": "escalator", "running": "up"}
    data["groups"][0]["count"] = 500
    result = assessed(data)
    [cover] = (block for block in compose(result).cover if isinstance(block, Banner) and "NFPA" in str(block.lines))
    for text in (" ".join(cover.lines), words(conclusions(result))):
        assert "NFPA 130's own calculation is not met for “platform”" in text
        assert "is longer than NFPA 130 allows" in text
        assert "Escalators give more of the capacity" in text


def test_a_station_that_passes_is_not_qualified():
    data = station()
    data["groups"][0]["count"] = 20
    assert "NFPA" not in " ".join(overall_banner(assessed(data)).lines)


def test_a_verdict_is_not_green_where_nfpa_130s_own_calculation_fails():
    failed = Finding("nfpa130-exceeded", "warning", "It takes too long.")
    outcomes = (SimpleNamespace(verdict="met", screening=(), findings=found) for found in ([], [failed]))
    assert [verdict_heading(SimpleNamespace(comparisons=()), each)[1] for each in outcomes] == ["good", "doubt"]


def test_the_conclusions_say_whether_a_lift_is_lost():
    data = tower([{"count": 2, "profile": "wheelchair"}], cars=2) | LIMIT
    name = data["lifts"][0]["name"]
    text = words(conclusions(assessed(data)))
    assert ("People leave by lift" in text, "No scenario loses a lift." in text) == (True, True)
    data["scenarios"] = [{"name": "all"}, {"name": "one car", "lifts": [{"name": name, "cars": 1}]}]
    assert "loses a lift is “one car”" in words(conclusions(assessed(data)))
    data["scenarios"].append({"name": "none", "closed_lifts": [name]})
    text = words(conclusions(assessed(data)))
    assert f"“none”, in which some or all of the cars of “{name}” are out. Verdict: not met" in text


def test_the_conclusions_give_the_staff_that_they_rest_on():
    scenarios = [{"name": "day", "groups": [{"name": "nurses", "count": 2}]}, {"name": "night"}]
    assert "“nurses”, whose number is 1 to 2" in words(conclusions(assessed(ward(scenarios=scenarios, **LIMIT))))


@pytest.mark.parametrize("count", [2, 3])
def test_a_lost_exit_is_not_blamed_for_other_changes(count):
    lost = {"name": "lost", "closed_exits": ["west"], "groups": [{"name": "all", "count": count}]}
    data = corridor([{"name": "all", "count": 2}], scenarios=[{"name": "base"}, lost], **LIMIT)
    data["exits"].append({"name": "west", "line": [[0, 1], [0, 3]]})
    assert ("also differ" in words(conclusions(assessed(data)))) == (count != 2)


@pytest.mark.parametrize(("closed", "is_quicker"), [("narrow", True), ("wide", False)])
def test_a_loss_that_shortens_the_time_is_explained(closed, is_quicker):
    """60 people pass 0.8 m in 92 s and 3 m in 17 s, at 1.3 people/(m·s). All stand nearer to the narrow one."""
    data = {
        "floors": [{"name": "hall", "walkable": box(0, 0, 16, 6)}],
        "exits": [{"name": "narrow", "line": [[0, 2], [0, 2.8]]}, {"name": "wide", "line": [[16, 1], [16, 4]]}],
        "groups": [{"name": "all", "count": 60, "area": box(0, 0, 6, 6)}],
        "scenarios": [{"name": "base"}, {"name": "lost", "closed_exits": [closed]}],
    }
    assert ("no reason to close one" in words(conclusions(assessed(data | LIMIT)))) == is_quicker


def test_old_results_are_not_credited_with_what_came_later():
    """Their fire has visibility and temperature alone, and that release had no sizes, irritants or heat dose."""
    old = evacapp.load_results(RELEASED)
    [fire] = limits(old)
    assert dict(fire.rows)["Not checked in some or all places, for lack of data"] == "radiant heat, toxic dose"
    values = quoted_in_results(old)
    assert not {"tenability-fic", "heat-dose"} & {value.name for value in values}
    assert not any("footprint" in value.value for value in values)
    for chapter in (method, in_detail):
        assert "had no width or footprint" in words(chapter(old))
        assert "had no width" not in words(chapter(assessed(corridor([{"name": "all", "count": 1}]))))


def test_old_tables_are_not_left_among_the_new(tmp_path):
    out = shutil.copytree(RELEASED, tmp_path / "out")
    (out / "tables").mkdir()
    for name in ("table-01-Results.csv", "mine.csv"):
        (out / "tables" / name).write_text("old")
    assert run("report", out).status == 0
    assert len(list(out.glob("tables/table-01-*"))) == 1
    assert (out / "set-aside/1/tables/table-01-Results.csv").read_text() == (out / "tables/mine.csv").read_text()


def test_a_word_file_that_is_left_behind_by_a_new_pdf_is_named(tmp_path):
    assert "not written again" not in run("report", RELEASED, "-o", tmp_path, "--docx").out
    [opening] = (each for each in docx.Document(tmp_path / "report.docx").paragraphs if "drafted these" in each.text)
    assert opening.paragraph_format.keep_with_next
    assert "not written again" in " ".join(run("report", RELEASED, "-o", tmp_path, "--units", "us").out.split())


def test_a_scenarios_own_flows_are_among_the_criteria():
    data = station() | {"scenarios": [{"name": "usual"}, {"name": "slow", "simulation": {"flow": "theatre"}}]}
    data["groups"][0]["count"] = 20
    _, table, *_ = criteria(assessed(data))
    assert [line.split(":")[:2] for line in dict(table.rows)["Flows"].splitlines()] == [
        ["“usual”", " design"],
        ["“slow”", " theatre"],
    ]
