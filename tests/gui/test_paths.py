"""From the start page to a final report, with every click and entry counted."""

import shutil
from pathlib import Path

import pytest
from pypdf import PdfReader
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QDialogButtonBox, QFileDialog

from evacapp.gui.occupancy.cells import PROFILE, ROOM
from evacapp.gui.review.agenda import NO_PEOPLE

FLOORPLANS = Path(__file__).parents[2] / "floorplans"
LEFT = Qt.MouseButton.LeftButton
TIMES = {"detection": "30", "pre_evacuation": "60", "time_limit": "900"}


class Counted:
    """A user whose actions are counted. A value with its Enter is one; a file dialog and a drop-down are two."""

    def __init__(self, user):
        self.user, self.window, self.document, self.count = user, user.window, user.document, 0

    def click(self, widget, at=None):
        assert widget.isVisible()
        assert widget.isEnabled()
        self.user.bot.mouseClick(widget, LEFT, pos=at or widget.rect().center())
        self.count += 1

    def enter(self, text):
        """Type into whatever has the focus."""
        for key in (*text, Qt.Key.Key_Return):
            self.user.bot.keyClick(self.window.focusWidget(), key)
        self.user.bot.wait(1)
        self.count += 1

    def choose(self, box, title):
        self.click(box)
        self.user.bot.wait(QApplication.doubleClickInterval() + 50)  # The list ignores a release that comes sooner.
        self.click(box.view().viewport(), box.view().visualRect(box.model().index(box.findText(title), 0)).center())
        assert box.currentText() == title

    def name_file(self, button, name):
        self.user.answer(name)
        self.click(button)
        self.count += 1

    def open(self, *paths):
        """Several drawings take a click on OK for their order."""

        def accept_order():
            dialog = QApplication.activeModalWidget()
            if dialog is None or isinstance(dialog, QFileDialog):
                QTimer.singleShot(20, accept_order)
            else:
                self.click(dialog.findChild(QDialogButtonBox).button(QDialogButtonBox.StandardButton.Ok))

        if paths[1:]:
            accept_order()
        copies = [shutil.copy(path, self.user.folder) for path in paths]
        self.name_file(self.window.start.opening, " ".join(f'"{copy}"' for copy in copies))
        self.user.wait(lambda: self.document.preview.building)
        self.user.activate()
        self.user.settle()

    def review(self):
        """The examples are read rightly, so each guess stands. The last answer leads to the occupancy table."""
        review = self.window.review
        while (question := review.current).key != NO_PEOPLE:
            assert self.count < 60, question.title
            if question.waits:
                self.user.settle()
                assert not review.current.waits
            elif question.time:
                self.enter(TIMES[question.time[-1]])
            else:
                self.click(review.card.buttons[0])
        self.click(review.card.buttons[0])

    def click_room(self, name):
        view = self.window.occupancy.view
        view.scrollTo(cell := view.table.index([row.room for row in view.table.seen].index(name), ROOM))
        self.click(view.viewport(), view.visualRect(cell).center())

    def report(self):
        """Run and write the report, and give its summary. Few runs and no hand calculations are set, uncounted."""
        quick = {"simulation": {"runs": 2}, "checks": {"hand_calculation": False}}
        self.document.edit_base("be quick", lambda data: data.update(quick))
        self.user.settle()
        assert self.window.review.standing.text() == "Ready for a final result"
        self.click(self.window.steps.buttons["run"])
        self.user.wait(lambda: self.document.assessment or QApplication.activeModalWidget())
        assert not QApplication.activeModalWidget(), self.user.told()
        self.name_file(self.window.steps.buttons["report"], path := self.user.folder / "report.pdf")
        assert self.user.told().startswith("Wrote")
        assert self.document.assessment.screening == ()
        summary = " ".join(PdfReader(path).pages[1].extract_text().split())
        assert "screening" not in summary.lower()
        return summary


@pytest.fixture
def engineer(user):
    return Counted(user)


def test_a_school_with_a_stair_lost_is_reported_in_sixty_actions(engineer):
    window, table = engineer.window, engineer.window.occupancy
    engineer.open(*(FLOORPLANS / "school" / name for name in ("ground.dxf", "first.dxf")))
    engineer.review()
    engineer.click_room("Class 1")
    engineer.click(table.alike)
    engineer.enter("12")
    engineer.choose(table.values.lists[PROFILE], "Children")
    engineer.user.settle()

    engineer.click(window.tabs.tabBar(), window.tabs.tabBar().tabRect(0).center())
    stair = engineer.document.preview.building.stairs[0]
    middle = [(foot + head) / 2 for foot, head in zip(stair.path[0][:2], stair.path[1][:2], strict=True)]
    engineer.click(window.editor.canvas, engineer.user.at(middle))
    engineer.click(window.card.lose)
    summary = engineer.report()

    base, lost = engineer.document.assessment.outcomes
    assert engineer.count <= 60
    assert base.people == lost.people == 17 * 12
    assert {group["profile"] for group in engineer.document.stored["groups"]} == {"children"}
    assert engineer.document.stored["scenarios"][1]["closed_stairs"] == [stair.name]
    assert lost.time.mean > base.time.mean > 30 + 60
    assert lost.name in summary
    assert "The number of occupants is 204." in summary


def test_a_model_is_reported_in_thirty_actions(engineer):
    table = engineer.window.occupancy
    engineer.open(FLOORPLANS / "college" / "college.ifczip")
    engineer.review()
    engineer.click_room("Classroom 003")
    engineer.click(table.alike)
    engineer.enter("5")
    summary = engineer.report()

    assert engineer.count <= 30
    assert engineer.document.assessment.outcomes[0].people == (3 + 5 + 5) * 5
    assert "The number of occupants is 65." in summary

    engineer.window.tabs.setCurrentWidget(table)
    engineer.click(table.accept)
    assert "Corridor 000" in table.notice.text.text()
