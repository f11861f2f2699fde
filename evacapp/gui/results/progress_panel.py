"""What the results show while a run is under way."""

from PySide6.QtWidgets import QProgressBar, QPushButton, QWidget

from evacapp.assessment.runner import Progress
from evacapp.gui.results.charts import ChartView
from evacapp.gui.widgets import label, stack
from evacapp.report.document.figures import Chart
from evacapp.report.figures import charts
from evacapp.text.message import tr, tr_noop, translated
from evacapp.text.wording import duration


class ProgressPanel(QWidget):
    """A histogram that grows as the runs arrive."""

    def __init__(self) -> None:
        super().__init__()
        self.words, self.bar, self.chart, self.cancel = (
            label(bold=True, wrap=True),
            QProgressBar(),
            ChartView(),
            QPushButton(tr("Cancel")),
        )
        self.setLayout(stack(self.words, stack(self.bar, self.cancel, across=True), self.chart, margin=12, grow=2))

    def show_news(self, news: Progress | str) -> None:
        if isinstance(news, str):
            self.words.setText(translated(news))
            self.bar.setRange(0, 0)
            self.chart.show_chart(Chart("", charts.TIME_AXIS, tr("Runs"), []))
            return
        if news.remaining and news.remaining > 2:
            template = tr_noop("{part} of {parts}: {scenario} ({model}), {done:,} of {runs:,} runs; about {left} to go")
        else:
            template = tr_noop("{part} of {parts}: {scenario} ({model}), {done:,} of {runs:,} runs")
        counts = {"part": news.part + 1, "parts": news.parts, "done": len(news.times), "runs": news.runs}
        left = duration(news.remaining or 0)
        self.words.setText(tr(template, scenario=news.scenario, model=news.model, left=left, **counts))
        self.bar.setRange(0, 1000)
        self.bar.setValue(int(1000 * (news.part + len(news.times) / news.runs) / news.parts))
        if len(news.times):
            self.chart.show_chart(charts.histogram(news.times))
