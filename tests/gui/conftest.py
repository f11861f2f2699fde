"""A user who works the window with clicks and keys."""

import multiprocessing
import sys
from types import SimpleNamespace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit, QMessageBox

from evacapp.gui import worker
from evacapp.gui.shell import file_actions
from evacapp.gui.shell.window import MainWindow

LEFT = Qt.MouseButton.LeftButton
PATIENCE = 240_000


class User:
    def __init__(self, qtbot, folder):
        self.bot, self.folder, self.windows = qtbot, folder, []
        self.launch()

    def launch(self):
        self.window = MainWindow(self.folder / "home")
        self.windows.append(self.window)
        self.window.showNormal()
        self.window.resize(1366, 768)
        self.document = self.window.document
        self.activate()

    def activate(self):
        self.window.activateWindow()
        self.bot.waitUntil(self.window.isActiveWindow)

    def wait(self, holds):
        self.bot.waitUntil(lambda: bool(holds()), timeout=PATIENCE)

    def settle(self):
        self.wait(lambda: self.document.is_current and not any(each.busy for each in self.window.workers))
        self.bot.wait(20)

    def keys(self, sequence):
        self.activate()
        self.bot.keySequence(self.window, sequence)

    def click(self, widget):
        self.bot.mouseClick(widget, LEFT)

    def click_in(self, view, rectangle):
        self.bot.mouseClick(view.viewport(), LEFT, pos=rectangle.center())

    def select(self, *address):
        tree, item = self.window.outline.tree, self.window.outline.item_at(address)
        self.window.docks["study"].raise_()
        tree.scrollToItem(item)
        self.click_in(tree, tree.visualItemRect(item))

    def pick(self, menu, title):
        [action] = [action for action in menu.actions() if action.text() == title]
        self.bot.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())

    def choose(self, box, title):
        self.bot.keyClick(box, Qt.Key.Key_Home)
        for _ in range(box.findText(title)):
            self.bot.keyClick(box, Qt.Key.Key_Down)
        assert box.currentText() == title

    def type(self, key, text):
        box = self.window.properties.fields[key].findChild(QLineEdit)
        box.selectAll()
        self.bot.keyClicks(box, text)
        self.bot.keyClick(box, Qt.Key.Key_Return)

    def at(self, point):
        return QPoint(*self.window.editor.canvas.view.to_screen(point).round().astype(int).tolist())

    def draw(self, shortcut, *points, end=False):
        canvas = self.window.editor.canvas
        canvas.setFocus()
        self.keys(shortcut)
        for point in points:
            self.bot.mouseClick(canvas, LEFT, pos=self.at(point))
        if end:
            self.bot.keyClick(canvas, Qt.Key.Key_Return)
        self.settle()

    def draw_stair(self, *points):
        """Draw a footprint or a door line, and accept what is offered."""
        self.draw("T", *points)
        popup = self.window.editor.drafter.stairs.popup
        assert popup.adding.isEnabled(), popup.words.text()
        self.bot.keyClick(popup, Qt.Key.Key_Return)
        self.settle()

    def drag(self, start, end):
        canvas, path = self.window.editor.canvas, [self.at(point) for point in np.linspace(start, end, 4)]
        self.bot.mousePress(canvas, LEFT, pos=path[0])
        for point in path[1:]:
            self.bot.mouseMove(canvas, point)
        self.bot.mouseRelease(canvas, LEFT, pos=path[-1])

    def answer(self, reply):
        """Answer the next dialog: with a path, or with a button."""

        def respond():
            dialog = QApplication.activeModalWidget()
            if isinstance(dialog, QFileDialog):
                dialog.findChild(QLineEdit, "fileNameEdit").setText(str(reply))
                dialog.accept()
            elif isinstance(dialog, QMessageBox):
                self.click(dialog.button(reply))
            else:
                QTimer.singleShot(20, respond)

        QTimer.singleShot(20, respond)

    def told(self):
        """Read the next message, and close it."""
        self.wait(lambda: isinstance(QApplication.activeModalWidget(), QMessageBox))
        box = QApplication.activeModalWidget()
        text = box.text()
        box.close()
        return text

    def open(self, path):
        self.answer(path)
        before = self.document.preview
        self.keys("Ctrl+O")
        self.wait(lambda: self.document.preview is not before)
        self.settle()

    def run(self):
        before = self.document.assessment
        self.keys("F5")
        self.wait(lambda: self.document.assessment is not before or QApplication.activeModalWidget())
        assert not QApplication.activeModalWidget(), self.told()
        self.settle()
        return self.document.assessment.outcomes[0]

    @property
    def problems(self):
        return [self.window.problems.item(row).text() for row in range(self.window.problems.count())]


def fork_workers(monkeypatch):
    """A worker that starts afresh spends seconds on imports, and each window has several."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["tests.gui.warm"])
    monkeypatch.setattr(worker, "multiprocessing", SimpleNamespace(get_context=lambda _: context))


@pytest.fixture
def user(qtbot, tmp_path, monkeypatch, request):
    if sys.platform == "linux" and not request.node.get_closest_marker("spawned"):
        fork_workers(monkeypatch)
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    monkeypatch.setattr(file_actions, "documents_folder", lambda: tmp_path)
    someone = User(qtbot, tmp_path)
    yield someone
    for window in someone.windows:
        window.document.history.setClean()
        window.close()
        window.deleteLater()
