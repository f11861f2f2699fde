"""Flows by a click, densities, people by floor, and comparing two scenarios."""

import csv

import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtGui import QGuiApplication

from evacapp.gui.things import Thing
from tests.gui.conftest import LEFT

STUDY = """\
[[floors]]
name = "ground"
walkable = "POLYGON ((0 0, 8 0, 8 6, 0 6, 0 0))"
[[floors]]
name = "first"
elevation = 3
walkable = "POLYGON ((0 0, 8 0, 8 6, 0 6, 0 0))"
[[exits]]
name = "=front <b>"
floor = "ground"
line = [[4.0, 0.0], [5.0, 0.0]]
[[stairs]]
name = "west"
width = 1.2
landings = [{ floor = "ground", line = [[0, 2], [0, 3]] }, { floor = "first", line = [[0, 2], [0, 3]] }]
[[groups]]
name = "people"
floor = "first"
count = 20
[[scenarios]]
name = "few"
[[scenarios]]
name = "many"
groups = [{ name = "people", count = 40 }]
[simulation]
runs = 2
flow_scatter = 0
[criteria]
time_limit = 400
limits = [{ floor = "first", time_limit = 5 }]
"""


def test_flows_densities_and_head_counts_follow_the_scenario_that_is_compared(user, tmp_path):
    (path := tmp_path / "study.toml").write_text(STUDY)
    user.open(path)
    user.run()
    results, (few, many) = user.window.results, user.document.assessment.outcomes
    playback, flows = results.playback, results.flows
    assert "on “first”, at a place whose ASET is 5.0 s" in results.verdict.words.text()
    user.click(results.compare_button)
    assert (results.outcome, results.against.value, results.against.count()) == (few, many, 1)
    results.compare("many")
    assert (results.outcome, results.against.value) == (many, few)
    user.click(results.head_counts.copy)
    header, first, *_ = (line.split("\t") for line in QGuiApplication.clipboard().text().splitlines())
    assert dict(zip(header[1:], first[1:], strict=True)) == {
        "Still to leave": "40",
        "Floor: ground": "0",
        "Floor: first": "40",
        "Stair: west": "0",
    }

    user.click(results.beside)
    user.settle()
    assert playback.stages.beside.outcome is few
    assert playback.canvas.height() > 400
    user.bot.mouseClick(playback.canvas, LEFT, pos=QPoint(*map(round, playback.canvas.view.to_screen((4.5, 0)))))
    user.settle()
    assert flows.words.text().startswith("40 people")
    assert flows.flow.height() > 120
    user.answer(saved := tmp_path / "flow.csv")
    user.click(flows.data.save)
    last = [*csv.reader(saved.read_text().splitlines())][-1]
    assert (int(last[2]), float(last[3])) == (40, pytest.approx(1.3 * (1.0 - 0.3)))
    user.bot.mouseClick(
        other := playback.stages.beside.canvas, LEFT, pos=QPoint(*map(round, other.view.to_screen((4.5, 0))))
    )
    user.settle()
    assert flows.words.text().startswith("20 people")
    user.click(flows.away)
    user.settle()
    assert playback.canvas.height() > 400

    playback.stages.main.thing_picked.emit(Thing("stair", "first", "west"))
    user.settle()
    assert (flows.gauge.title, len(flows.gauge.times)) == ("west below first", 40)
    user.choose(results.scenarios, "few")
    user.settle()
    assert (flows.gauge.title, len(flows.gauge.times)) == ("west below first", 20)
    playback.seek(12)
    assert flows.count.time_cursor.value() == 12

    playback.floors.choose("first")
    playback.maps.choose("density_now")
    playback.seek(0)
    user.settle()
    assert np.nanmean(np.nan_to_num(playback.stages.main.content.heatmap.values[3:-3, 3:-3])) == pytest.approx(
        20 / 48, rel=0.1
    )
    playback.seek(1000)
    assert np.isnan(playback.stages.main.content.heatmap.values).all()
    playback.maps.choose("service")
    assert playback.stages.main.content.heatmap.legend.names[4] == "E: up to 2.17 (stairs 2.70)"
