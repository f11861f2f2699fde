"""Writing the results out: the report, tables, pictures, trajectories, an animation and a video."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from PySide6.QtCore import QCoreApplication, QEventLoop, QObject, Qt, QUrl, Signal
from PySide6.QtGui import QDesktopServices, QImage, QPixmap
from PySide6.QtWidgets import QMessageBox, QProgressDialog, QWidget

from evacapp.assessment.warnings.files import outside_findings
from evacapp.ensemble.simulator import Cancelled
from evacapp.findings import Finding, InputError
from evacapp.gui.backend import jobs
from evacapp.gui.open_study import OpenStudy
from evacapp.gui.results.playback import Playback
from evacapp.gui.results.playing.video import FRAMES_A_SECOND, VideoWriter
from evacapp.gui.shell.file_actions import commit_typing
from evacapp.gui.widgets import file_to_write, folder_to_use, message, refuse, tell
from evacapp.gui.worker import Request, Worker
from evacapp.report.options import retold
from evacapp.results.assessment import Assessment
from evacapp.runtime.files import replacing
from evacapp.study.io.study_file import parse_study
from evacapp.text.message import joined, tr

_GIF_FRAMES, _GIF_MILLISECONDS, _GIF_SIZE, _VIDEO_SIZE = 100, 100, (900, 500), (1280, 720)


class ExportActions(QObject):
    """The commands that export results. `said` carries text for the status bar."""

    said = Signal(str)

    def __init__(self, window: QWidget, document: OpenStudy, worker: Worker, playback: Playback) -> None:
        super().__init__(window)
        self._window, self._document, self._worker, self._playback = window, document, worker, playback

    def _results(self) -> Assessment | None:
        """The results with the study's present title and report table, unless they are of an earlier study."""
        commit_typing()
        document = self._document
        if document.assessment is None or document.is_stale:
            if document.assessment is None:
                tell(self._window, tr("There are no results yet. Run it first (F5)."))
            else:
                tell(self._window, tr("The study has changed since its results. Run it first (F5)."))
            return None
        try:
            now = parse_study(document.text, path=document.path)
        except InputError as error:
            refuse(self._window, error.finding)
            return None
        return retold(document.assessment, now)

    def _write(self, job: Callable[..., list[Finding]], *arguments: Any) -> None:
        """Have the worker write a file, whose path is the last argument, and offer to open it."""
        path: Path = arguments[-1]
        self.said.emit(tr("Writing {name}…", name=path.name))
        self._worker.ask(Request(job, arguments, partial(self._tell_written, path), partial(refuse, self._window)))

    def _tell_written(self, path: Path, findings: list[Finding]) -> None:
        self.said.emit(tr("Wrote {path}.", path=path))
        box = message(self._window, joined([tr("Wrote {path}.", path=path), *(each.message for each in findings)]))
        opening = box.addButton(tr("Open it"), QMessageBox.ButtonRole.AcceptRole)
        opening.clicked.connect(lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(str(path))))
        box.addButton(QMessageBox.StandardButton.Close)
        box.open()

    def _ask(self, title: str, suffix: str) -> Path | None:
        return file_to_write(self._window, title, self._document.path.with_name(self._document.path.stem + suffix))

    def report(self) -> None:
        self._report(".pdf")

    def word_report(self) -> None:
        self._report(".docx")

    def _report(self, suffix: str) -> None:
        assessment = self._results()
        if assessment and self._may_pass_on(assessment) and (path := self._ask(tr("Export the report"), suffix)):
            self._write(jobs.export_report, assessment, path)

    def _may_pass_on(self, assessment: Assessment) -> bool:
        """Name the files from outside the study's folder that would go into the report, and ask."""
        if not (outside := outside_findings(assessment.study, assessment.files)):
            return True
        text = joined([*(finding.message for finding in outside), tr("Write the report?")], "\n\n")
        box, choices = message(self._window, text, QMessageBox.Icon.Question), QMessageBox.StandardButton
        box.setStandardButtons(choices.Yes | choices.Cancel)
        box.setDefaultButton(choices.Cancel)
        return box.exec() == choices.Yes

    def tables(self) -> None:
        start = str(self._document.path.parent)
        if (assessment := self._results()) and (
            folder := folder_to_use(self._window, tr("A folder for the tables"), start)
        ):
            self._write(jobs.export_tables, assessment, folder)

    def picture(self, view: QWidget) -> None:
        """Export a picture of a widget. One of playback has its titles and clock, and none of its controls."""
        playback, is_stale = self._playback, self._document.is_stale
        image = QPixmap.fromImage(playback.picture(is_stale=is_stale)) if playback.isVisible() else view.grab()
        if path := self._ask(tr("Export a picture"), ".png"):
            try:
                with replacing(path) as draft:
                    if not image.save(str(draft), "PNG"):
                        raise OSError(tr("the picture could not be saved"))
                self.said.emit(tr("Wrote {path}.", path=path))
            except InputError as error:
                refuse(self._window, error.finding)

    def _has_run(self) -> bool:
        playback = self._playback
        if not playback.isVisible() or playback.request is None:
            tell(self._window, tr("Choose a run first, in Results under “Maps and playback”."))
        elif any(stage.request and not stage.trajectories for stage in playback.stages.shown):
            tell(self._window, tr("The run is still being replayed. Try again when it is shown."))
        else:
            return True
        return False

    def _can_film(self) -> bool:
        scene = self._playback.stages.main.scene
        if scene and scene.isVisible() and not scene.is_available:
            tell(self._window, tr("The 3D view does not work here. Choose “Plan”, and export that."))
            return False
        return self._has_run()

    def trajectories(self) -> None:
        if self._has_run() and (path := self._ask(tr("Export the run's trajectories for PedPy"), "-trajectories.txt")):
            self._write(jobs.export_trajectories, self._playback.request, path)

    def animation(self) -> None:
        """Export the run that is being played, as it is shown, as a GIF."""
        if self._can_film() and (path := self._ask(tr("Export an animation"), ".gif")):
            times = np.linspace(0, self._playback.transport.end, _GIF_FRAMES)
            with suppress(Cancelled), self._filming(times, _GIF_SIZE) as images:
                self._write(jobs.export_animation, [_pixels(image) for image in images], _GIF_MILLISECONDS, path)

    def video(self) -> None:
        """Export the run that is being played, as it is shown and at the speed of play, as an MP4."""
        if not self._can_film():
            return
        try:
            writer, transport = VideoWriter(), self._playback.transport
            if path := self._ask(tr("Export a video"), ".mp4"):
                stride = transport.speeds.value / FRAMES_A_SECOND
                times = np.append(np.arange(0, transport.end, stride), transport.end)
                with suppress(Cancelled), self._filming(times, _VIDEO_SIZE) as images:
                    writer.write(images, path)
                    self._tell_written(path, [])
        except InputError as error:
            refuse(self._window, error.finding)

    @contextmanager
    def _filming(self, times: np.ndarray, size: tuple[int, int]) -> Iterator[Iterator[QImage]]:
        """Pictures of playback at some times (s), under a progress bar. They raise `Cancelled` if they are given up.

        Two scenarios get half as much width again. Afterwards playback is back at the time that it showed.
        """
        playback, before, request = self._playback, self._playback.time, self._playback.request
        size = size[0] * (len(playback.stages.shown) + 1) // 2, size[1]
        bar = QProgressDialog(tr("Drawing the frames…"), tr("Cancel"), 0, len(times), self._window, minimumDuration=0)
        bar.setWindowModality(Qt.WindowModality.WindowModal)
        bar.show()

        def images() -> Iterator[QImage]:
            for number, moment in enumerate(times):
                bar.setValue(number)
                playback.seek(moment)
                while playback.is_waiting and not bar.wasCanceled():
                    QCoreApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
                if bar.wasCanceled() or playback.request is not request:  # New results may come meanwhile.
                    self.said.emit(tr("The export was stopped, and nothing was written."))
                    raise Cancelled
                yield playback.picture(size, is_stale=self._document.is_stale)

        playback.transport.pause()
        try:
            yield images()
        finally:
            bar.hide()
            bar.deleteLater()
            playback.seek(before)


def _pixels(image: QImage) -> np.ndarray:
    """An image by [row, column, RGB]."""
    image = image.convertToFormat(QImage.Format.Format_RGBA8888)
    return np.array(image.constBits()).reshape(image.height(), image.width(), 4)[..., :3]
