"""The report of a study whose floors and stairs come from an IFC model."""

import hashlib

from pypdf import PdfReader

from evacapp.study.io.examples import copy_example
from tests.cli.running import run


def test_a_report_names_and_carries_its_model_and_is_reproduced_without_it(tmp_path):
    study = copy_example("college", tmp_path)
    study.write_text(study.read_text("utf-8").replace('units = "us"', "attach_drawings = true"), "utf-8")
    run("assess", study, "--runs", "1", "-o", tmp_path / "out")
    model, report = tmp_path / "college.ifczip", PdfReader(tmp_path / "out/report.pdf")
    text = " ".join(" ".join(page.extract_text() for page in report.pages).split())
    assert f"SHA-256 of college.ifczip {hashlib.sha256(model.read_bytes()).hexdigest()}" in text
    assert all(f"stair {number} as drawn Ground, First, Second 1.40 170 / 280" in text for number in (1, 2))
    assert report.attachments["drawing-1-college.ifczip"] == [model.read_bytes()]
    model.unlink()
    assert run("reproduce", tmp_path / "out/report.pdf").status == 0
