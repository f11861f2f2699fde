"""Doses and CFAST's compartments in the window."""

import pytest

from evacapp.gui.results.charts import ChartView
from tests.fire.zone_runs import compartments

STUDY = """
floors = [{ name = "ground", walkable = "POLYGON ((0 0, 8 0, 8 4, 0 4, 0 0))" }]
exits = [{ name = "out", line = [[0, 1], [0, 3]] }]
groups = [{ name = "people", count = 5 }]
criteria = { toxic_dose = 0.3 }
simulation = { runs = 3 }
[fire]
cfast = "run_compartments.csv"
[[fire.compartments]]
name = "Hall"
rooms = "ground"
"""


@pytest.mark.slow
def test_the_results_have_a_page_of_doses(user, tmp_path):
    (tmp_path / "run_compartments.csv").write_text(compartments({"Hall": {"ULCO": 0.2}}))
    (path := tmp_path / "study.toml").write_text(STUDY)
    user.open(path)
    user.select("fire")
    user.select("fire", "compartments", 0)
    user.run()
    pages = user.window.results.pages
    pages.setCurrentIndex(number := next(n for n in range(pages.count()) if pages.tabText(n) == "Doses"))
    assert pages.isTabVisible(number)
    assert len(pages.currentWidget().findChildren(ChartView)) == 4
