"""`evacapp verify`, and the record that comes with the program."""

import json

import pytest
from pypdf import PdfReader

from evacapp.assessment.record import shipped
from evacapp.assessment.running import Work
from evacapp.runtime.version import VERSION
from evacapp.verification import running
from evacapp.verification.bench import Test as Case
from tests.cli.running import run


def statuses(entries):
    return {(e["title"], model): result["status"] for e in entries for model, result in e["results"].items()}


def test_every_model_passes_the_quick_cases_as_the_record_says(tmp_path):
    assert run("verify", "--quick", "-o", tmp_path).status == 0
    found = statuses(json.loads((tmp_path / "verification.json").read_text("utf-8"))["entries"])
    assert "fail" not in found.values()
    assert len(found) > 100
    assert found.items() <= statuses(shipped().as_json()["entries"]).items()
    assert "Passed" in PdfReader(tmp_path / "verification.pdf").pages[0].extract_text()


@pytest.mark.parametrize(("model", "status"), [("sigma", 3), ("continuum", 0)])
def test_only_a_failure_of_sigma_sets_the_exit_status(tmp_path, monkeypatch, model, status):
    monkeypatch.setattr(running, "TESTS", [Case(lambda bench: iter([bench.near("one is two", 2, 1, 0.05)]), "suite")])
    result = run("verify", "--model", model, "-o", tmp_path)
    assert (result.status, "FAIL" in result.out) == (status, True)


def test_the_record_is_of_this_version_and_meets_its_targets():
    assert (shipped().version, shipped().failures) == (VERSION, [])
    assert shipped().accuracy("sigma").size <= 0.15


@pytest.mark.slow
def test_sigma_passes_every_case_as_the_record_says():
    record = running.verify(Work(), models=["sigma"])
    assert not record.failures
    assert record.accuracy("sigma").size == pytest.approx(shipped().accuracy("sigma").size, abs=0.005)
