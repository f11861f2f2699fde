"""The menus and their shortcuts. They are given commands by name, and know nothing of the window."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path

from PySide6.QtGui import QAction, QActionGroup, QKeySequence, QUndoStack
from PySide6.QtWidgets import QMenu, QMenuBar

from evacapp.gui.icons import icon
from evacapp.gui.plan.drafting.tools import GROUPS, SELECT, Tool
from evacapp.gui.widgets import caption, tip
from evacapp.text.languages import available_languages, current_language, language_title
from evacapp.text.message import tr, translated

Commands = Mapping[str, Callable[..., object]]
"""What each command does. "theme", "language", "units", "tool", "ask" and "open-file" take one argument."""
_WITHOUT_A_STUDY = {
    "new",
    "open",
    "quit",
    "system",
    "light",
    "dark",
    "guide",
    "about",
    "verify",
    "reproduce",
    "cluster",
}


class Menus:
    """Fills a menu bar. `actions` holds the actions by name, and `tools` those of the drawing tools.

    `panels` are the actions that show and hide the panels, and `recent` gives the files that were last opened.
    """

    def __init__(
        self,
        bar: QMenuBar,
        commands: Commands,
        *,
        history: QUndoStack,
        panels: Iterable[QAction],
        recent: Callable[[], Iterable[Path]],
    ) -> None:
        self._commands = commands
        self.actions: dict[str, QAction] = {}
        self.tools = QActionGroup(bar)
        self._fill_file(bar.addMenu(tr("&File")), recent)
        self._fill_edit(bar.addMenu(tr("&Edit")), history)
        self._fill_view(bar.addMenu(tr("&View")), panels)
        self._fill_draw(bar.addMenu(tr("&Draw")))
        self._fill_run(bar.addMenu(tr("&Run")))
        self._fill_help(bar.addMenu(tr("&Help")))

    def enable(self, *, has_study: bool, is_running: bool) -> None:
        """Enable the actions that can be used now. Undo and redo follow the history by themselves."""
        for name, action in self.actions.items():
            if name not in ("undo", "redo"):
                action.setEnabled(has_study or name in _WITHOUT_A_STUDY)
        self.actions["cancel"].setEnabled(is_running)

    def mark_theme(self, name: str) -> None:
        """Tick the theme that is in use."""
        self.actions.get(name, self.actions["system"]).setChecked(True)

    def mark_units(self, system: str) -> None:
        """Tick the system of units that is in use."""
        self.actions[system].setChecked(True)

    def mark_tool(self, tool: Tool) -> None:
        """Tick the drawing tool that is in use."""
        self.actions.get(tool.name, self.actions[SELECT.name]).setChecked(True)

    def _add(
        self,
        menu: QMenu,
        name: str,
        title: str,
        keys: str = "",
        picture: str = "",
        command: Callable[[], object] | None = None,
    ) -> QAction:
        action = self.actions[name] = menu.addAction(translated(title))
        run = command or self._commands[name]
        action.triggered.connect(lambda: run())
        action.setShortcut(QKeySequence(keys))
        if keys:
            action.setToolTip(tr("{action} ({keys})", action=action.iconText(), keys=keys))
        if picture:
            action.setIcon(icon(picture))
        return action

    def _fill_file(self, menu: QMenu, recent: Callable[[], Iterable[Path]]) -> None:
        def offer_recent() -> None:
            files.clear()
            for path in recent():
                files.addAction(caption(str(path)), partial(self._commands["open-file"], path))

        add = partial(self._add, menu)
        add("new", tr("&New"), "Ctrl+N", "new")
        add("open", tr("&Open…"), "Ctrl+O", "open")
        files = menu.addMenu(tr("Open &recent"))
        files.aboutToShow.connect(offer_recent)
        add("save", tr("&Save"), "Ctrl+S", "save")
        add("save-as", tr("Save &as…"), "Ctrl+Shift+S")
        add("reload", tr("Re&load the drawings"), "Ctrl+R")
        menu.addSeparator()
        add("confirm", tr("Con&firm the quoted values…"))
        add("report", tr("Export the re&port…"), "Ctrl+P", "report")
        add("word-report", tr("Export the report for &Word…"), "Ctrl+Shift+P")
        add("tables", tr("Export the &tables as CSV…"))
        add("picture", tr("Export a p&icture of this view…"))
        add("video", tr("Export a &video…"))
        add("animation", tr("Export an ani&mation as a GIF…"))
        add("trajectories", tr("Export tra&jectories…"))
        menu.addSeparator()
        add("close", tr("&Close"), "Ctrl+W")
        add("quit", tr("&Quit"), "Ctrl+Q")

    def _fill_edit(self, menu: QMenu, history: QUndoStack) -> None:
        undo, redo = history.createUndoAction(menu, tr("&Undo")), history.createRedoAction(menu, tr("&Redo"))
        undo.setShortcuts(QKeySequence.StandardKey.Undo)
        redo_keys = [*QKeySequence.keyBindings(QKeySequence.StandardKey.Redo), QKeySequence("Ctrl+Y")]
        redo.setShortcuts(list(dict.fromkeys(redo_keys)))
        for name, action in (("undo", undo), ("redo", redo)):
            self.actions[name] = action
            action.setIcon(icon(name))
            menu.addAction(action)
        menu.addSeparator()
        self._add(menu, "cut", tr("Cu&t"), "Ctrl+X")
        self._add(menu, "copy", tr("&Copy"), "Ctrl+C")
        self._add(menu, "paste", tr("&Paste"), "Ctrl+V")
        self._add(menu, "duplicate", tr("Dup&licate"), "Ctrl+D")
        self._add(menu, "delete", tr("&Delete"), "Del", "delete")  # not translated: the key
        self._add(menu, "select_all", tr("Select &all"), "Ctrl+A")
        menu.addSeparator()
        self._add(menu, "model-groups", tr("Add &groups from the model's spaces"))

    def _fill_view(self, menu: QMenu, panels: Iterable[QAction]) -> None:
        add, themes = partial(self._add, menu), QActionGroup(menu)
        add("fit", tr("&Fit into view"), "Ctrl+0", "fit")
        add("sheet", tr("Fit the whole &sheet"), "Ctrl+9")
        add("zoom-in", tr("Zoom &in"), "Ctrl++")
        add("zoom-out", tr("Zoom &out"), "Ctrl+-")
        menu.addSection(tr("Panels"))
        menu.addActions(list(panels))
        menu.addSection(tr("Units"))
        systems = QActionGroup(menu)
        for name, title in (("si", tr("SI (metres)")), ("us", tr("US (feet and inches)"))):
            systems.addAction(add(name, title, command=partial(self._commands["units"], name))).setCheckable(True)
        self.mark_units("si")
        menu.addSection(tr("Theme"))
        for name, title in (("system", tr("System")), ("light", tr("Light")), ("dark", tr("Dark"))):
            themes.addAction(add(name, title, command=partial(self._commands["theme"], name))).setCheckable(True)
        menu.addSeparator()
        offered, languages = menu.addMenu(tr("&Language")), QActionGroup(menu)
        for code in available_languages():
            action = offered.addAction(language_title(code), partial(self._commands["language"], code))
            languages.addAction(action).setCheckable(True)
            action.setChecked(code == current_language().code)

    def _fill_draw(self, menu: QMenu) -> None:
        for tools in GROUPS.values():
            for tool in tools:
                use = partial(self._commands["tool"], tool)
                action = self.tools.addAction(self._add(menu, tool.name, tool.title, tool.shortcut, tool.name, use))
                action.setCheckable(True)
                about = tr("{tool} ({keys}). {hint}", tool=tool.title, keys=tool.shortcut, hint=tool.hint)
                action.setToolTip(tip(about))
            menu.addSeparator()
        self._add(menu, "copy-floor", tr("Copy this floor…"), "Ctrl+Shift+D", "copy-floor")
        self._add(menu, "trace", tr("Trace over a picture…"))

    def _fill_run(self, menu: QMenu) -> None:
        add = partial(self._add, menu)
        add("run", tr("&Run"), "F5", "play")
        add("cancel", tr("&Cancel"), "Shift+F5", "stop")
        menu.addSeparator()
        for question, title in (
            ("most-people", tr("Ask for the &maximum number of people")),
            ("least-width", tr("Ask for the minimum &width of an exit")),
            ("least-staff", tr("Ask for the minimum s&taff")),
            ("sweep", tr("Ask for a &sweep")),
        ):
            add(question, title, command=partial(self._commands["ask"], question))
        add("cluster", tr("Use a c&luster…"))
        menu.addSeparator()
        add("verify", tr("&Verify the program…"))
        add("reproduce", tr("Re&produce a report…"))

    def _fill_help(self, menu: QMenu) -> None:
        self._add(menu, "guide", tr("&Getting started"), "F1")
        self._add(menu, "about", tr("&About"))
