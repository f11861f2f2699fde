"""Opening and saving: studies, drawings, examples, and the results that are kept beside a study."""

import itertools
import tomllib
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QObject, QSettings, Signal
from PySide6.QtWidgets import QApplication, QMessageBox, QWidget

from evacapp.findings import Finding, InputError
from evacapp.gui.backend import jobs
from evacapp.gui.backend.preview import draft_text
from evacapp.gui.folders import documents_folder
from evacapp.gui.open_study import OpenStudy
from evacapp.gui.shell.recovery import Unsaved
from evacapp.gui.shell.storey_order import ask_order
from evacapp.gui.widgets import file_to_write, files_to_open, message, refuse, tell
from evacapp.gui.worker import Request, Worker
from evacapp.importers import drawing_patterns, is_drawing
from evacapp.runtime.files import code_page_findings, read_text
from evacapp.study.editing.edits import is_shaped_like_a_study, rewritten
from evacapp.study.io.any_file import TEXT_GRIDS
from evacapp.study.io.examples import copy_example
from evacapp.study.io.study_file import in_lower_case, parse_study
from evacapp.text.message import tr, translated

_BLANK_FLOOR = {"name": "ground", "walkable": "POLYGON ((0 0, 20 0, 20 12, 0 12, 0 0))"}
_KINDS = tr("Drawings, models, studies and text grids ({patterns} *.toml *.txt *.grid)", patterns=drawing_patterns())
_MOST_RECENT = 10


def _unused_path(path: Path) -> Path:
    names = (path.with_stem(f"{path.stem}-{number}") if number > 1 else path for number in itertools.count(1))
    return next(name for name in names if not name.exists())


def commit_typing() -> None:
    """Take what is half typed in a box, as if the user had left the box."""
    if focused := QApplication.focusWidget():
        focused.clearFocus()


class FileActions(QObject):
    """The commands that open and save.

    `reading` carries the file that is being read, or `None`. `opened` tells whether it was a drawing.
    """

    reading = Signal(object)
    opened = Signal(bool)
    saved = Signal()

    def __init__(self, window: QWidget, document: OpenStudy, worker: Worker, settings: QSettings) -> None:
        super().__init__(window)
        self._window, self._document, self._worker, self._settings = window, document, worker, settings

    @property
    def recent(self) -> list[Path]:
        known = self._settings.value("recent") or []
        return [Path(name) for name in ([known] if isinstance(known, str) else known) if Path(name).is_file()]

    def _remember(self, path: Path) -> None:
        self._settings.setValue("recent", [str(each) for each in dict.fromkeys([path, *self.recent])][:_MOST_RECENT])

    def may_discard(self) -> bool:
        """Offer to save any changes, and return whether the study may be closed."""
        commit_typing()
        if not self._document.is_modified:
            return True
        box, choices = (
            message(
                self._window,
                tr("Save the changes to {name}?", name=self._document.path.name),
                QMessageBox.Icon.Question,
            ),
            QMessageBox.StandardButton,
        )
        box.setStandardButtons(choices.Save | choices.Discard | choices.Cancel)
        answer = box.exec()
        return self.save() if answer == choices.Save else answer == choices.Discard

    def new(self) -> None:
        if self.may_discard():
            text = rewritten("", {"format": 1, "title": tr("New study"), "floors": [_BLANK_FLOOR]})
            self._begin(text, _unused_path(documents_folder() / "study.toml"), on_disk=False)

    def choose(self) -> None:
        """Ask for a file or for several drawings, and open them."""
        if paths := files_to_open(
            self._window, tr("Open"), self.recent[0].parent if self.recent else documents_folder(), translated(_KINDS)
        ):
            self.open(*paths)

    def open(self, path: Path, *more: Path) -> None:
        """Open a file, or several drawings as the storeys of one building."""
        if (paths := list(dict.fromkeys(each.absolute() for each in (path, *more))))[1:]:
            self._open_storeys(paths)
            return
        if not self.may_discard():
            return
        path = path.absolute()
        if path.suffix.lower() == ".evac":  # Results open with their study.
            path = path.with_suffix(".toml")
        if is_drawing(path) or path.suffix.lower() in TEXT_GRIDS:
            self._import(path)
            return
        try:
            text = read_text(path)
            with suppress(ValueError, RecursionError):
                data = in_lower_case(tomllib.loads(text))
                if is_shaped_like_a_study(data):  # Any other mistake can be mended in the window.
                    self._remember(path)
                    self._begin(rewritten(text, data), path, on_disk=True)
                    for guess in code_page_findings(path, path.name):  # Saving makes the guess final.
                        tell(self._window, guess.message, QMessageBox.Icon.Warning)
                    return
            parse_study(text, path=path)
        except InputError as error:
            refuse(self._window, error.finding)

    def _open_storeys(self, paths: list[Path]) -> None:
        if others := [path.name for path in paths if not is_drawing(path)]:
            words = tr("Only drawings can be opened together, and {name} is not one. Open it alone.", name=others[0])
            tell(self._window, words, QMessageBox.Icon.Warning)
        elif (ordered := ask_order(self._window, paths)) and self.may_discard():
            self._import(*ordered)

    def _import(self, source: Path, *more: Path) -> None:
        def drafted(text: str) -> None:
            self.reading.emit(None)
            if not more:  # One storey would come back without the others.
                self._remember(source)
            self._begin(text, path, on_disk=False)

        def failed(finding: Finding) -> None:
            self.reading.emit(None)
            refuse(self._window, finding)

        path = _unused_path(source.with_suffix(".toml"))
        self.reading.emit(source)
        self._document.worker.ask(Request(draft_text, (source, path, *more), drafted, failed))

    def stop_reading(self) -> None:
        self._document.worker.cancel()
        self.reading.emit(None)

    def open_example(self, name: str) -> None:
        """Copy an example among the user's documents, and open it. A copy that they have changed is left alone."""
        folder = documents_folder() / "evacapp" / name
        try:
            try:
                self.open(copy_example(name, folder))
            except InputError:
                self.open(copy_example(name, _unused_path(folder)))
        except InputError as error:
            refuse(self._window, error.finding)

    def recover(self, unsaved: Unsaved) -> None:
        self._begin(unsaved.text, unsaved.path, on_disk=False)
        with suppress(OSError):
            unsaved.copy.unlink()

    def _begin(self, text: str, path: Path, *, on_disk: bool) -> None:
        def fetched(assessment: jobs.Assessment) -> None:
            if self._document.path == path and self._document.assessment is None:
                self._document.set_assessment(assessment)

        self._document.begin(text, path, on_disk=on_disk)
        self.opened.emit(not on_disk and "drawing" in text)
        if on_disk and (kept := path.with_suffix(".evac")).is_file():
            self._worker.ask(
                Request(jobs.load_results, (kept,), fetched, lambda finding: refuse(self._window, finding))
            )

    def save(self, *, ask: bool = False) -> bool:
        commit_typing()
        document = self._document
        path = (
            file_to_write(self._window, tr("Save the study"), document.path)
            if ask or not document.on_disk
            else document.path
        )
        if path is None:
            return False
        try:
            document.save(path)
        except InputError as error:
            refuse(self._window, error.finding)
            return False
        self._remember(path)
        self.keep_results()
        self.saved.emit()
        return True

    def keep_results(self) -> None:
        """Store the results beside the study, if it has been saved."""
        if (document := self._document).on_disk and document.assessment is not None:
            arguments = document.assessment, document.path.with_suffix(".evac")
            self._worker.ask(
                Request(jobs.save_results, arguments, lambda _: None, lambda finding: refuse(self._window, finding))
            )
