"""Draw the manual's pictures from the examples and the verification record: python -m docs.pictures"""

import tempfile
from pathlib import Path

from matplotlib.figure import Figure
from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication

from evacapp.assessment.record import shipped
from evacapp.gui.window import Window
from evacapp.report.figures import INKS
from evacapp.report.sections.verification import charts_of
from evacapp.study.examples import copy_example

FOLDER = Path(__file__).with_name("pictures")


def charts(name: str, suite: str, titles: tuple[str, ...] = ("",)) -> None:
    entries = [entry for entry in shipped().entries if entry.suite.startswith(suite) and entry.title.startswith(titles)]
    drawn = [chart for entry in entries for chart in charts_of(entry)]
    figure = Figure((10, 2.7 * ((len(drawn) + 1) // 2)), layout="constrained")
    for place, chart in enumerate(drawn, 1):
        axes = figure.add_subplot((len(drawn) + 1) // 2, 2, place, xlabel=chart.x_label, ylabel=chart.y_label)
        axes.set_title(chart.title.replace(" = (1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, 1)", ""), fontsize=10)
        for series in chart.series:
            axes.plot(
                series.x, series.y, "." if series.style == "points" else "-", color=INKS[series.ink], label=series.label
            )
        if len(chart.series) > 1:
            axes.legend(fontsize=8)
    figure.savefig(FOLDER / f"{name}.png", dpi=80)


def window(folder: Path) -> None:
    def settle() -> None:
        while True:
            QTimer.singleShot(400, (loop := QEventLoop()).quit)
            loop.exec()
            if shown.document.is_current and not any(worker.busy for worker in shown.workers):
                return

    def take(name: str) -> None:
        settle()
        shown.grab().save(str(FOLDER / f"{name}.png"))

    study, shown = copy_example("school", folder), Window(folder)
    shown.showNormal()
    shown.resize(1366, 740)
    shown.filing.open(study.with_name("ground.dxf"))
    take("import")
    shown.document.history.setClean()
    shown.filing.open(study)
    settle()
    shown.document.select(("groups", 0))
    take("people")
    shown.document.set(("simulation", "runs"), 300)
    shown.run()
    settle()
    shown.results.outcomes.selectRow(1)
    take("results")
    shown.results.pages.setCurrentWidget(playback := shown.results.playback)
    playback.maps.setCurrentText("Time held up")
    settle()
    playback.seek(175)
    take("playback")
    shown.document.history.setClean()
    shown.close()


if __name__ == "__main__":
    charts("phenomena", "Phenomena")
    charts("diagrams", "Experiments, measured")
    application = QApplication([])
    with tempfile.TemporaryDirectory() as temporary:
        window(Path(temporary))
