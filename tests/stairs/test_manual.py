"""The manual's worked examples, against the hand calculation that stands above each."""

import re
from pathlib import Path

import pytest

import evacapp

PAGE = (Path(__file__).parents[2] / "docs/stairs.md").read_text("utf-8")
EXAMPLES = re.findall(
    r"### ([^\n]+).*?\*\*(\d+) s\*\*.*?```toml(.*?)```", PAGE.partition("## Worked examples")[2], re.S
)


def test_all_four_are_found():
    assert [title for title, _, _ in EXAMPLES] == ["A basement", "Raked seating", "Refuges", "Phasing"]


@pytest.mark.parametrize(("title", "seconds", "text"), EXAMPLES, ids=[title for title, _, _ in EXAMPLES])
def test_a_worked_example_gives_its_time(tmp_path, title, seconds, text):
    (tmp_path / "study.toml").write_text(text, "utf-8")
    outcome = evacapp.assess(evacapp.load(tmp_path / "study.toml"), runs=5).outcomes[0]
    assert outcome.time.mean == pytest.approx(int(seconds), rel=0.06)
    warnings = {finding.code for finding in outcome.findings if finding.severity == "warning"}
    assert warnings <= {"steps-untabulated"}
