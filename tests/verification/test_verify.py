"""`evacapp verify`, and the record that comes with the program."""

from dataclasses import replace

import pytest
from pypdf import PdfReader

from docs.record import PAGES, filled
from evacapp.assessment.runner import RunOptions
from evacapp.results.verification_record import SUITES, read_record, shipped
from evacapp.runtime.version import VERSION
from evacapp.text.languages import showing
from evacapp.text.message import Message, joined
from evacapp.verification import phenomena, runner
from evacapp.verification.harness import VerificationTest as Case
from evacapp.verification.limits import measured_rate
from tests.cli.running import run
from tests.text.pseudo import english_in, pseudo_language
from tests.verification.faulty import set_pace

RENEW = "If the change is meant, renew the record with python -m docs.record"


def test_every_model_gives_the_records_figures_in_the_quick_cases(tmp_path):
    assert run("verify", "--quick", "-o", tmp_path).status == 0
    fresh = read_record(tmp_path / "verification.json")
    assert sum(len(entry.results) for entry in fresh.entries) > 100
    assert not [entry.title for model in fresh.models for entry in fresh.having(model, "fail")]
    assert shipped().differences(fresh) == [], RENEW
    assert "Passed" in PdfReader(tmp_path / "verification.pdf").pages[0].extract_text()


def test_a_figure_that_drifts_within_its_limits_differs_from_the_record():
    entry = next(entry for entry in shipped().entries if entry.id == "door-flow")
    result = entry.results["sigma"]
    drifted = replace(entry, results={"sigma": replace(result, figures=[1.02 * result.figures[0]])})
    assert shipped().differences(replace(shipped(), entries=(entry,))) == []
    assert len(shipped().differences(replace(shipped(), entries=(drifted,)))) == 1


def test_each_entry_has_an_id_of_its_own():
    ids = [(entry.suite_id, entry.id) for entry in shipped().entries]
    assert all(suite_id in SUITES and case_id for suite_id, case_id in ids)
    assert len(set(ids)) == len(ids)


def test_the_programs_record_can_be_shown_in_any_language_and_a_users_is_english(tmp_path, monkeypatch):
    monkeypatch.setattr(runner, "TESTS", [Case(phenomena.weights, "weights", "phenomena", ("continuum",))])
    with showing(pseudo_language()):
        record = runner.verify(RunOptions())
        (tmp_path / "own.json").write_text(record.as_translatable_text(), "utf-8")
        (tmp_path / "users.json").write_text(record.as_text(), "utf-8")
    [own], [users] = (read_record(tmp_path / name).entries for name in ("own.json", "users.json"))
    assert own == users
    assert users.expected == "shortest, quickest, most pleasant, any"
    result = own.results["continuum"]
    assert all(isinstance(label, Message) for label in result.curves)
    with showing(pseudo_language()):
        assert not english_in(joined([own.suite, own.title, own.expected, own.tolerance, result.obtained]))


def still_passed(monkeypatch, pace, *, quick):
    """What `sigma` passes when its clock is wrong. The doses, of somebody who stays put, are left out."""
    set_pace(monkeypatch, "sigma", pace)
    record = runner.verify(RunOptions(), models=["sigma"], quick=quick)
    return [entry.id for entry in record.having("sigma", "pass") if not entry.id.startswith("dose-")]


@pytest.mark.parametrize("quick", [True, pytest.param(False, marks=pytest.mark.slow)])
@pytest.mark.parametrize("pace", [pytest.param(0, marks=pytest.mark.slow), 20], ids=["jammed", "teleporting"])
def test_a_model_that_jams_or_teleports_passes_nothing(monkeypatch, pace, quick):
    assert still_passed(monkeypatch, pace, quick=quick) == []


@pytest.mark.parametrize(("model", "status"), [("sigma", 3), ("continuum", 0)])
def test_only_a_failure_of_sigma_sets_the_exit_status(tmp_path, monkeypatch, model, status):
    monkeypatch.setattr(
        runner,
        "TESTS",
        [Case(lambda harness: iter([harness.judge_time("wrong", "one is two", 2, 1, 0.05)]), "a case", "standards")],
    )
    result = run("verify", "--model", model, "-o", tmp_path)
    assert (result.status, "FAIL" in result.out) == (status, True)


def test_a_miss_is_shown_as_one_and_bounds_are_counted_apart(tmp_path, monkeypatch):
    def cases(harness):
        yield harness.judge_time("test", "a test", 1, 1, 0.05)
        yield from (harness.judge_time(f"bound-{n}", "a bound", 1, 1, 0.5, kind="bound") for n in (1, 2))
        yield harness.judge("comparison", "drill", "a drill", "1.0", "", "1.1", measured_rate(1.1, 1.0))

    monkeypatch.setattr(runner, "TESTS", [Case(cases, "a case", "standards")])
    result = run("verify", "--model", "sigma", "-o", tmp_path)
    pages = " ".join(" ".join(page.extract_text().split()) for page in PdfReader(tmp_path / "verification.pdf").pages)
    for text in (" ".join(result.out.split()), pages):
        assert "MISS, too fast: 1.1" in text
        assert " 1 of 1 2 of 2 0 of 1" in text
    assert "Passed, with misses" in pages


def test_the_record_is_of_this_version_and_meets_its_targets():
    assert (shipped().version, shipped().failures, shipped().quick) == (VERSION, [], False)
    assert shipped().accuracy("sigma").size <= 0.15


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_manual_gives_the_records_figures(page):
    text = page.read_text("utf-8")
    assert "<!-- record: " in text
    assert filled(text, shipped()) == text, "Run python -m docs.record --no-run"


@pytest.mark.slow
def test_sigma_gives_the_records_figures_in_every_case():
    assert shipped().differences(runner.verify(RunOptions(), models=["sigma"])) == [], RENEW
