"""Running: the study, the verification, and a report that is reproduced."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, QSettings, Signal
from PySide6.QtWidgets import QInputDialog, QWidget

from evacapp.findings import Finding, Place
from evacapp.gui.backend import jobs
from evacapp.gui.open_study import OpenStudy
from evacapp.gui.results.panel import ResultsPanel
from evacapp.gui.shell.file_actions import commit_typing
from evacapp.gui.shell.problems import problem_text
from evacapp.gui.widgets import file_to_open, file_to_write, refuse, tell
from evacapp.gui.worker import Request, Worker
from evacapp.results.assessment import Assessment
from evacapp.text.message import tr, translated


class RunActions(QObject):
    """The commands of the Run menu. `failed` carries the place of an error, and `said` text for the status bar."""

    started = Signal()
    finished = Signal()
    failed = Signal(object)
    said = Signal(str)

    def __init__(self, window: QWidget, document: OpenStudy, results: ResultsPanel, settings: QSettings) -> None:
        super().__init__(window)
        self._window, self._document, self._results, self._settings = window, document, results, settings
        self.worker = Worker(self)

    def choose_cluster(self) -> None:
        words = tr("The address of a Dask scheduler, as tcp://HOST:PORT.\nLeave it empty to run on this computer.")
        address, given = QInputDialog.getText(
            self._window, "Use a cluster", words, text=str(self._settings.value("cluster", ""))
        )
        if given:
            self._settings.setValue("cluster", address.strip())

    def compare(self, scenario: str) -> None:
        """Show a scenario's results against the first one's, after a run if there are none that are current."""
        commit_typing()
        document = self._document
        if document.assessment and document.is_current and not document.is_stale and not self.worker.busy:
            self.started.emit()
            self._results.compare(scenario)
        else:
            self.run(then=partial(self._results.compare, scenario))

    def run(self, then: Callable[[], None] | None = None) -> None:
        """Assess the study, in place of anything that is running."""

        def done(assessment: Assessment) -> None:
            self._document.set_assessment(assessment)
            self.finished.emit()
            if then:
                then()

        def failed(finding: Finding) -> None:
            self._results.refresh()
            self.failed.emit(finding.place or Place())
            refuse(
                self._window,
                Finding(finding.code, "error", problem_text(finding, self._document), values=finding.values),
            )

        commit_typing()
        self.said.emit("")
        self.worker.cancel()
        self._results.running.show_news(tr("Preparing…"))
        self._results.setCurrentWidget(self._results.running)
        self.started.emit()
        arguments = self._document.text, self._document.path, self._settings.value("cluster") or None
        self.worker.ask(Request(jobs.assess, arguments, done, failed, self._results.running.show_news))

    def cancel(self) -> None:
        if self.worker.busy:
            self.said.emit(tr("Cancelled."))
        self.worker.cancel()
        self._results.refresh()

    def verify(self) -> None:
        if path := file_to_write(
            self._window,
            tr("Where to write the verification record"),
            self._document.path.with_name("verification.pdf"),
        ):
            self._start(jobs.verify, path, False)

    def reproduce(self) -> None:
        if path := file_to_open(
            self._window, tr("A report of evacapp's"), self._document.path.parent, tr("Reports (*.pdf)")
        ):
            self._start(jobs.reproduce, path)

    def _start(self, job: Callable[..., str], *arguments: object) -> None:
        """Start a job whose result is a message for the user."""
        self.said.emit(tr("Working; Run › Cancel stops it."))
        self.worker.ask(Request(job, arguments, partial(tell, self._window), partial(refuse, self._window), self._say))

    def _say(self, news: object) -> None:
        if isinstance(news, str):
            self.said.emit(translated(news))
