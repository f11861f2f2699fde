"""A design option is made and compared, with clicks and keys."""

import shutil
from pathlib import Path

import pytest
from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtWidgets import QApplication

from tests.gui.conftest import LEFT

HALL = Path(__file__).parents[2] / "floorplans" / "small-hall"
FLOORS = """
floors = [
    { name = "ground", walkable = "POLYGON ((0 0, 12 0, 12 6, 0 6, 0 0))" },
    { name = "first", walkable = "POLYGON ((0 0, 12 0, 12 6, 0 6, 0 0))" },
]
exits = [{ name = "out", floor = "ground", line = [[12, 2], [12, 4]] }]
"""


class ActionCounter(QObject):
    """Counts the clicks that the window gets, and the values that are entered with Enter."""

    def __init__(self):
        super().__init__()
        self.count, self._is_down = 0, False

    def eventFilter(self, _, event):
        """An event passes through several widgets, so a press counts once until its release."""
        is_enter = event.type() == QEvent.Type.KeyPress and event.key() == Qt.Key.Key_Return
        if is_enter or event.type() == QEvent.Type.MouseButtonPress:
            self.count, self._is_down = self.count + (not self._is_down), True
        elif event.type() in (QEvent.Type.MouseButtonRelease, QEvent.Type.KeyRelease):
            self._is_down = False
        return False


def click(user, *point):
    user.bot.mouseClick(user.window.editor.canvas, LEFT, pos=user.at(point))


def exits(building):
    return {way.name: way for way in building.floors[0].exits}


def test_an_exit_is_widened_in_a_scenario_and_compared_in_at_most_ten_actions(user):
    study = shutil.copytree(HALL, user.folder / "hall") / "study.toml"
    study.write_text(study.read_text().replace("runs = 1000", "runs = 2").replace(', "sigma-paper"]', "]"))
    user.open(study)
    user.activate()
    window, document, counter = user.window, user.document, ActionCounter()
    drawn = exits(document.preview.building)
    QApplication.instance().installEventFilter(counter)
    user.click(window.chooser.adding)
    click(user, *drawn["rear"].line.centroid.coords[0])
    for key in (*"1.9", Qt.Key.Key_Return):
        user.bot.keyClick(QApplication.focusWidget(), key)
    user.click(window.strip.compare)
    QApplication.instance().removeEventFilter(counter)
    assert counter.count == 4 <= 10
    user.wait(lambda: document.assessment)
    option, base = window.results.outcome, window.results.against.value
    assert (option.name, base.name) == ("option 1", "free routes")  # The first scenario has changes of its own.
    assert window.results.against.isVisible()
    widths = {name: way.width for name, way in drawn.items()}
    for outcome, expected in ((base, widths), (option, widths | {"rear": 1.9})):
        assert {name: way.width for name, way in exits(outcome.building).items()} == expected
        flows = {use.name: use.capacity for use in outcome.passages}
        assert flows["rear"] == pytest.approx(1.3 * (expected["rear"] - 0.3))  # SFPE, with 0.15 m at each side.


def test_delete_takes_nothing_that_is_out_of_sight(user):
    (study := user.folder / "floors.toml").write_text(FLOORS)
    user.open(study)
    user.activate()
    click(user, 6, 3)
    user.keys("Del")
    click(user, 12, 3)
    user.window.editor.shown.choice.setCurrentText("first")
    user.keys("Del")
    assert (user.document.text, user.window.editor.shown.name) == (FLOORS, "ground")
    user.keys("Del")
    assert "exits" not in user.document.data
    user.select("floors", 1)
    user.keys("Del")
    assert len(user.document.data["floors"]) == 1
