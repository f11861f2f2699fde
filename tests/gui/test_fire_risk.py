"""MChS order 1140 in the window."""

import pytest

STUDY = """
floors = [{ name = "ground", walkable = "POLYGON ((0 0, 8 0, 8 4, 0 4, 0 0))" }]
exits = [{ name = "out", line = [[0, 1], [0, 3]] }]
groups = [{ name = "people", count = 5, profile = "M0-3" }]
criteria = { rule = "mchs-1140" }
simulation = { runs = 3 }
[fire_risk]
control_points = [{ name = "way out", door = "out", blocking_time = 300 }]
"""


@pytest.mark.slow
def test_the_results_give_the_risk(user, tmp_path):
    """With no system that complies, R = 0.04 × (1 − 0.999)."""
    (path := tmp_path / "study.toml").write_text(STUDY)
    user.open(path)
    user.select("fire_risk")
    user.select("fire_risk", "control_points", 0)
    user.run()
    pages = user.window.results.pages
    pages.setCurrentIndex(number := next(n for n in range(pages.count()) if pages.tabText(n) == "Fire risk"))
    assert pages.isTabVisible(number)
    assert "4.00·10⁻⁵" in user.window.results.verdict.words.text()
