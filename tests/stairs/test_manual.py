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


def test_the_hand_method_climbs_a_slope_that_covers_the_seats_too(tmp_path):
    text = (
        EXAMPLES[1][2]
        .replace("0 2, 1.2 2, 1.2 9.2, 0 9.2", "0 2, 7.2 2, 7.2 9.2, 0 9.2")
        .replace("[0.6, 9.2]", "[3.6, 9.2]")
    )
    (tmp_path / "study.toml").write_text(text, "utf-8")
    hydraulic = evacapp.assess(evacapp.load(tmp_path / "study.toml"), runs=1).outcomes[0].calculations[0]
    assert hydraulic.time == pytest.approx(int(EXAMPLES[1][1]), rel=0.06)
