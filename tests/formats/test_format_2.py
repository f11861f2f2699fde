"""Studies with the results of format 2, the summaries and the reports that were written of them."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from pypdf import PdfReader

import evacapp
from evacapp.assessment.pipeline import inputs_hash
from evacapp.report.attachments import read_bundle
from tests.cli.running import run
from tests.formats.test_released import contains

PEOPLE = {"building": 12 + 2 + 2, "fire-risk": 10}


@pytest.fixture(params=PEOPLE)
def folder(request):
    return Path(__file__).with_name("2") / request.param


def summary_in(folder):
    return json.loads((folder / "summary.json").read_text("utf-8"))


def test_the_study_opens_and_runs(folder):
    outcomes = evacapp.assess(evacapp.load(folder / "study.toml"), runs=1).outcomes
    assert {each.people for each in outcomes} == {PEOPLE[folder.name]}


def test_the_results_open_whole_and_are_reported(folder, tmp_path):
    stored = evacapp.load_results(shutil.copy(folder / "results.evac", tmp_path))
    assert contains(stored.summary(), summary_in(folder))
    assert stored.study.model_dump() == evacapp.load(folder / "study.toml").model_dump()
    assert inputs_hash(stored.study, stored.files) == stored.inputs
    evacapp.write_report(stored, tmp_path / "report.pdf")
    assert stored.study.title[:12] in PdfReader(tmp_path / "report.pdf").pages[0].extract_text()


def test_the_report_opens_whole_and_reproduces_alone(folder, tmp_path):
    path = Path(shutil.copy(folder / "report.pdf", tmp_path))
    assert json.loads(PdfReader(path).attachments["summary.json"][0]) == summary_in(folder)
    for claim, outcome in zip(read_bundle(path).claims, evacapp.load_results(folder).outcomes, strict=True):
        assert np.array_equal(claim.times, outcome.times)
    assert run("reproduce", path).status == 0
