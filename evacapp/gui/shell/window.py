"""The main window, which ties the workspace to the commands and to the files."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QEvent, QEventLoop, QSettings, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import (
    QApplication,
    QMenu,
    QProgressBar,
    QToolBar,
)

from evacapp.gui.backend import jobs
from evacapp.gui.folders import SETTINGS_FILE
from evacapp.gui.icons import icon
from evacapp.gui.options.bar import ScenarioChooser
from evacapp.gui.plan.drafting.bars import tool_palette
from evacapp.gui.plan.drafting.storeys.dialog import CopyFloorDialog
from evacapp.gui.plan.drafting.tools import SELECT
from evacapp.gui.plan.picking.commands import COMMANDS
from evacapp.gui.shell.confirmations import confirm_values
from evacapp.gui.shell.export_actions import ExportActions
from evacapp.gui.shell.file_actions import FileActions
from evacapp.gui.shell.garbage import GarbageCollector
from evacapp.gui.shell.help_texts import ABOUT, GUIDE
from evacapp.gui.shell.menus import Commands, Menus
from evacapp.gui.shell.problems import Steps
from evacapp.gui.shell.recovery import Recovery
from evacapp.gui.shell.run_actions import RunActions
from evacapp.gui.shell.workspace import Workspace
from evacapp.gui.theme import apply_theme
from evacapp.gui.widgets import configure, file_to_open, label, tell
from evacapp.gui.worker import Worker
from evacapp.study.editing.edits import append, put, relative
from evacapp.study.io.examples import example_titles
from evacapp.text.languages import language_named, showing
from evacapp.text.message import tr


class MainWindow(Workspace):
    """The main window. `home` is the folder of its settings and of its copies of unsaved work."""

    def __init__(self, home: Path) -> None:
        super().__init__()
        configure(self, acceptDrops=True, windowIcon=icon("app"))
        self._garbage = GarbageCollector(self)
        self.settings = QSettings(str(home / SETTINGS_FILE), QSettings.Format.IniFormat)
        self.recovery, self.chooser = Recovery(self.document, home), ScenarioChooser(self.document)
        self.files = FileActions(self, self.document, self.file_worker, self.settings)
        self.exports = ExportActions(self, self.document, self.file_worker, self.results.playback)
        self.runs = RunActions(self, self.document, self.results, self.settings)
        self.editor.drafter.memory.keep_in(self.settings)
        self._layout = self._kept("layout")
        self._add_bars()
        self._add_menus(self._commands())
        self._connect()
        self.set_theme(str(self.settings.value("theme", "system")))
        if not self.restoreGeometry(self._kept("geometry")):
            self.resize(1200, 680)
            self.setWindowState(Qt.WindowState.WindowMaximized)
        self._show_start()
        self.document.worker.start()

    def _kept(self, name: str) -> QByteArray:
        value = self.settings.value(name)
        return value if isinstance(value, QByteArray) else QByteArray()

    def _add_bars(self) -> None:
        self.main_bar = configure(QToolBar(tr("Toolbar")), objectName="main", movable=False, iconSize=QSize(20, 20))
        self.addToolBar(self.main_bar)
        self._pointer, self._busy = (
            label(),
            configure(QProgressBar(), maximum=0, maximumWidth=90, maximumHeight=12, visible=False),
        )
        self.statusBar().addPermanentWidget(self._pointer)
        self.statusBar().addPermanentWidget(self._busy)
        self.statusBar().addPermanentWidget(self.review.standing)

    def _commands(self) -> Commands:
        files, exports, runs = self.files, self.exports, self.runs
        return {
            "new": files.new,
            "open": files.choose,
            "open-file": files.open,
            "save": files.save,
            "save-as": partial(files.save, ask=True),
            "reload": self.document.refresh_preview,
            "confirm": partial(confirm_values, self, self.document),
            "report": exports.report,
            "word-report": exports.word_report,
            "tables": exports.tables,
            "picture": lambda: exports.picture(self.view),
            "video": exports.video,
            "animation": exports.animation,
            "trajectories": exports.trajectories,
            "close": self.close_study,
            "quit": self.close,
            **{name: partial(self.selection.run, name) for name in COMMANDS},
            "fit": self.fit,
            "sheet": partial(self.editor.fit, sheet=True),
            "zoom-in": partial(self.zoom, 1.4),
            "zoom-out": partial(self.zoom, 1 / 1.4),
            "theme": self.set_theme,
            "language": self._choose_language,
            "units": self.set_units,
            "tool": self.use_tool,
            "trace": self.trace,
            "copy-floor": self.copy_floor,
            "check-drawing": self.show_review,
            "show-drawing": partial(self.show_dock, "drawing"),
            "show-study": partial(self.show_dock, "study"),
            "add-people": partial(self.tabs.setCurrentWidget, self.occupancy),
            "model-groups": self.drawing.model.add_groups,
            "start-times": partial(self.go_to, ("timeline",), "detection"),
            "time-allowed": partial(self.go_to, ("criteria",), "time_limit"),
            "run": runs.run,
            "cancel": runs.cancel,
            "ask": self.ask,
            "cluster": runs.choose_cluster,
            "verify": runs.verify,
            "reproduce": runs.reproduce,
            "guide": partial(tell, self, GUIDE),
            "about": partial(tell, self, ABOUT),
        }

    def _add_menus(self, commands: Commands) -> None:
        panels = [dock.toggleViewAction() for dock in self.docks.values()]
        self.menus = Menus(
            self.menuBar(), commands, history=self.document.history, panels=panels, recent=lambda: self.files.recent
        )
        self.outline.edit_actions = [self.menus.actions[name] for name in COMMANDS if name != "select_all"]
        self.things_menu = QMenu(self)
        self.things_menu.addActions([self.menus.actions[name] for name in COMMANDS])
        self.steps = Steps(self.document, commands)
        self.review.wants_command.connect(lambda name: commands[name]())
        self.main_bar.addActions([self.menus.actions[name] for name in ("open", "save", "undo", "redo")])
        self.main_bar.addSeparator()
        self.main_bar.addWidget(self.steps)
        self.main_bar.addWidget(self.chooser)
        self.plan_page.insertWidget(0, tool_palette(self.menus.actions, [self.menus.actions["copy-floor"]]))

    def _connect(self) -> None:
        say = self.statusBar().showMessage
        for signal, slot in (
            (self.start.opening.clicked, lambda: self.files.choose()),
            (self.start.blank.clicked, lambda: self.files.new()),
            (self.start.cancel.clicked, self.files.stop_reading),
            (self.files.reading, self._show_reading),
            (self.files.opened, self._show_study),
            (self.document.units_changed, self._show_units),
            (self.files.saved, self._show_title),
            (self.document.history.cleanChanged, self._show_title),
            (self.strip.compared, self.runs.compare),
            (self.editor.drafter.tool_changed, self.menus.mark_tool),
            (self.exports.said, say),
            (self.runs.said, say),
            (self.runs.started, lambda: self.tabs.setCurrentWidget(self.results)),
            (self.runs.finished, self.files.keep_results),
            (self.runs.failed, self.show_place),
            (self.editor.pointed, self._pointer.setText),
            (self.results.playback.pointed, self._pointer.setText),
            (self.editor.picker.menu_wanted, self.things_menu.popup),
            (self.results.running.cancel.clicked, self.runs.cancel),
            *((worker.busy_changed, self._show_busy) for worker in self.workers),
        ):
            signal.connect(slot)

    @property
    def workers(self) -> tuple[Worker, ...]:
        return self.document.worker, self.runs.worker, self.file_worker

    def set_theme(self, name: str) -> None:
        apply_theme(name)
        self.settings.setValue("theme", name)
        self.menus.mark_theme(name)

    def _choose_language(self, code: str) -> None:
        self.settings.setValue("language", code)
        with showing(language_named(code)):
            tell(self, tr("The window will be in this language when evacapp next starts."))

    def set_units(self, system: str) -> None:
        """Show the study and its report in "si" or "us" units."""
        value = None if system == "si" else system
        if system != self.document.units:
            self.document.edit_base(tr("change the units"), lambda data: put(data, ("report", "units"), value))

    def _show_units(self) -> None:
        self.menus.mark_units(self.document.units)
        self._pointer.clear()
        QApplication.sendEvent(self, QEvent(QEvent.Type.LanguageChange))

    def _show_start(self) -> None:
        start, files = self.start, self.files
        start.examples.offer(
            [
                (
                    title,
                    tr("Copy “{name}” into your documents, and open it", name=name),
                    partial(files.open_example, name),
                )
                for name, title in example_titles().items()
            ]
        )
        start.recent.offer(
            [
                (
                    path.name if path.stem != "study" else f"{path.parent.name}/{path.name}",
                    str(path),
                    partial(files.open, path),
                )
                for path in files.recent
            ]
        )
        start.unsaved.offer([(str(each.path), "", partial(files.recover, each)) for each in self.recovery.found()])
        start.recovery.setVisible(bool(start.unsaved.count()))
        self.pages.setCurrentWidget(start)
        for part in (*self.docks.values(), self.main_bar):
            part.hide()
        self._enable()
        self._show_title()

    def _show_study(self, from_drawing: bool) -> None:
        self.runs.cancel()
        if self.pages.currentWidget() is self.start:
            self.pages.setCurrentIndex(1)
            for part in (*self.docks.values(), self.main_bar):
                part.show()
            if not self.restoreState(self._layout):
                self.resizeDocks([self.docks["study"], self.docks["properties"]], [290, 300], Qt.Orientation.Horizontal)
                self.resizeDocks([self.docks["problems"]], [115], Qt.Orientation.Vertical)
        self.show_dock("review" if from_drawing else "study")
        self.use_tool(SELECT)
        self._enable()
        self._show_title()
        self.runs.worker.start()

    def _show_title(self) -> None:
        self.setWindowTitle(f"{self.document.path.name}[*] – evacapp" if self.document.text else "evacapp[*]")
        self.setWindowModified(self.document.is_modified)

    def _show_reading(self, path: Path | None) -> None:
        self.start.show_busy(path)
        self.statusBar().showMessage(tr("Reading {name}…", name=path.name) if path else "")

    def _show_busy(self) -> None:
        self._busy.setVisible(any(worker.busy for worker in self.workers))
        self._enable()

    def _enable(self) -> None:
        self.menus.enable(has_study=bool(self.document.text), is_running=self.runs.worker.busy)

    def ask(self, question: str) -> None:
        """Add a design question to the study."""
        self.document.edit(tr("ask a question"), lambda data: append(data, ("questions",), {"ask": question}))
        self.go_to(
            self.document.selection,
            {"least-width": "exit", "least-staff": "group", "sweep": "key"}.get(question, "scenario"),
        )
        self.statusBar().showMessage(
            tr("Complete the question and run (F5). The answer is under “Checks and answers”, and in the report.")
        )

    def copy_floor(self) -> None:
        """Ask what to copy of the floor that the plan shows."""
        if self.editor.shown.table:
            self.use_tool(SELECT)
            dialog = CopyFloorDialog(self.document, self.editor.shown, self)
            dialog.copied.connect(self.statusBar().showMessage)
            dialog.open()

    def trace(self) -> None:
        """Ask for a picture, and lay it under the floor to be traced."""
        folder, table = self.document.path.parent, self.editor.shown.table
        if table and (
            path := file_to_open(self, tr("A picture of the plan"), folder, tr("Pictures (*.png *.jpg *.jpeg)"))
        ):
            image = {"file": relative(path, folder), "width": 30}
            self.document.edit(tr("trace over a picture"), lambda data: put(data, (*table, "image"), image))
            self.go_to((*table, "image"), "width")
            self.statusBar().showMessage(
                tr("Set the width that the picture stands for, and check it with the ruler (M).")
            )

    def close_study(self) -> None:
        if self.files.may_discard():
            self._keep_layout()
            self.runs.cancel()
            self.document.begin("", Path("study.toml"), on_disk=True)
            self._show_start()

    def _keep_layout(self) -> None:
        if self.pages.currentWidget() is not self.start:
            self.tabs.setCurrentIndex(0)
            self._layout = self.saveState()
            self.settings.setValue("layout", self._layout)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(any(url.isLocalFile() for url in event.mimeData().urls()))

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        QTimer.singleShot(0, self, lambda: self.files.open(*paths))  # A dialog would hold up the program that drags.

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.may_discard():
            event.ignore()
            return
        waiting = QEventLoop()
        self.file_worker.busy_changed.connect(waiting.quit)
        while self.file_worker.is_doing(
            jobs.save_results, jobs.export_report, jobs.export_tables, jobs.export_animation
        ):
            waiting.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
        self._keep_layout()
        self.settings.setValue("geometry", self.saveGeometry())
        self.settings.sync()
        self.recovery.close()
        for worker in self.workers:
            worker.close()
        self._garbage.close()
