"""The flow through a door, exit, stair or lift in the run that is being played, under the playback's view."""

from pathlib import Path

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QSizePolicy, QSplitter, QWidget

from evacapp.findings import Finding
from evacapp.gui.backend.jobs import ReplayRequest
from evacapp.gui.results.charts import TimeChartView
from evacapp.gui.results.flows import readings
from evacapp.gui.results.flows.data_buttons import DataButtons
from evacapp.gui.results.flows.job import read_gauges
from evacapp.gui.results.playback import Playback
from evacapp.gui.things import Thing
from evacapp.gui.widgets import Choice, button, label, panel, refuse, stack, tip
from evacapp.gui.worker import Request, Worker
from evacapp.results.crowding.crossings import Gauge
from evacapp.runtime.files import file_name
from evacapp.text.message import tr, translated

_WINDOWS = {seconds: tr("Over {window:g s}", window=seconds) for seconds in (5, 10, 30, 60)}
_HEIGHT = 190
"""Pixels, until the bar above it is dragged."""


class FlowPanel(QWidget):
    """A row from which to choose a place, and once one is chosen or clicked its charts. `gauge` is what they show."""

    def __init__(self, playback: Playback, worker: Worker) -> None:
        super().__init__()
        self._playback, self._worker, self._floors = playback, worker, list[str]()
        self._thing: Thing | None = None
        self._request: ReplayRequest | None = None
        self._gauges: list[Gauge] | None = None
        self._own: list[Gauge] = []
        self.places = Choice(
            tr("The door, exit, stair or lift whose flow is shown. You can also click it in the view.")
        )
        self.parts = Choice(tr("Where on the stair or the lift people are counted"), fits=True)
        self.windows = Choice(tr("The time over which the flow is averaged"), _WINDOWS, fits=True)
        self.words, self.data = label(), DataButtons(self._rows, self._file)
        self.away = button("more", tr("Put the charts away"), lambda: self.show_thing(None))
        self.flow, self.count = TimeChartView(), TimeChartView()
        self._charts = panel(stack(self.flow, self.count, across=True))
        self.places.setMinimumContentsLength(22)
        self.words.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.windows.choose(10)
        row = stack(
            label(tr("Flow")),
            self.places,
            self.parts,
            self.words,
            self.windows,
            self.data,
            self.away,
            across=True,
            grow=3,
        )
        self.setLayout(stack(row, self._charts, grow=1))
        self.places.activated.connect(lambda: self.show_thing(self.places.value))
        for choice in (self.parts, self.windows):
            choice.activated.connect(self._draw)
        for view in (self.flow, self.count):
            view.time_chosen.connect(playback.seek)
        playback.thing_picked.connect(self.show_thing)
        playback.time_changed.connect(self._follow)
        playback.add_below(self)
        self._draw()

    @property
    def gauge(self) -> Gauge | None:
        return self._own[self.parts.currentIndex()] if self._own else None

    def refresh(self) -> None:
        """Take up the run that the playback now shows, and keep the chosen place if its building has that."""
        self._offer_places()
        self.show_thing(self._thing if self.places.value else None)

    def show_thing(self, thing: Thing | None) -> None:
        """Show the flow through a thing, or with None put the charts away. A thing that has no flow changes nothing."""
        self._offer_places()
        place = thing and readings.place_of(thing)
        self.places.choose(place)
        if self.places.value != place:
            return
        if thing != self._thing:
            self.parts.offer(())
        self._thing, request = thing, self._playback.counted.request
        if request is not self._request:
            self._request, self._gauges = None, None
            if thing and request:
                self._ask(request)
        self._offer_parts()

    def _offer_places(self) -> None:
        if outcome := self._playback.counted.outcome:
            self._floors = [floor.name for floor in outcome.building.floors]
            self.places.offer(dict([(None, tr("Choose a place…")), *readings.places(outcome.building).items()]))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self._own:
            self._draw()

    def _ask(self, request: ReplayRequest) -> None:
        def arrived(gauges: list[Gauge]) -> None:
            if request is self._request:
                self._gauges = gauges
                self._offer_parts()

        def failed(finding: Finding) -> None:
            if request is self._request:
                self._request = None
                self.show_thing(None)
                refuse(self, finding)

        self._request = request
        self._worker.ask(Request(read_gauges, (request,), arrived, failed))

    def _offer_parts(self) -> None:
        """The part that was chosen stays so from one run to the next."""
        self._own = readings.gauges_of(self._thing, self._gauges or (), self._floors) if self._thing else []
        if self._thing and self._own:
            before = self.parts.currentText()
            self.parts.offer(dict(enumerate(gauge.title for gauge in self._own)))
            if self.parts.currentText() != before or not before:
                self.parts.choose(readings.first_shown(self._thing, self._own))
        self._draw()

    def _follow(self, time: float) -> None:
        if self._thing and self._playback.counted.request is not self._request:
            self.refresh()
        for view in (self.flow, self.count):
            view.show_time(time)

    def _draw(self) -> None:
        gauge = self.gauge
        self.words.setText(words := translated(self._words()))
        self.words.setToolTip(tip(words))
        self.parts.setVisible(len(self._own) > 1)
        for part in (self.windows, self.data, self.away):
            part.setVisible(gauge is not None)
        self.flow.clear()
        self.count.clear()
        if gauge and self._request:
            run = tr(
                "run {number:,} of “{scenario}”", number=self._request.run + 1, scenario=self._playback.counted.name
            )
            charts = readings.flow_charts(gauge, self.windows.value, self._request.seconds, run)
            for view, chart in zip((self.flow, self.count), charts, strict=True):
                view.show_chart(chart)
                view.show_time(self._playback.time)
        is_awaited = (
            self._thing is not None
            and self._request is not None
            and self._gauges is None
            and not self._charts.isHidden()
        )
        self._open(gauge is not None or is_awaited)

    def _open(self, is_open: bool) -> None:
        """Without its charts it is one row high."""
        was_open = not self._charts.isHidden()
        self._charts.setVisible(is_open)
        self.setMaximumHeight(16 * _HEIGHT if is_open else self.places.sizeHint().height())
        if is_open != was_open and isinstance(splitter := self.parentWidget(), QSplitter):
            height = min(_HEIGHT, self.maximumHeight())
            splitter.setSizes([max(splitter.height() - height - splitter.handleWidth(), 1), height])

    def _words(self) -> str:
        if self._thing is None:
            return tr("Or click a door, an exit, a stair or a lift in the view.")
        if self.gauge:
            return readings.flow_words(self.gauge, self.windows.value)
        if self._thing.kind == "opening":
            return tr("This opening is kept shut, so nobody passes. Make it an exit if it is one.")
        if self._gauges is None:
            return tr("Counting…") if self._request else tr("There is no run to count in.")
        if self._thing.kind == "lift":
            return tr("Nobody takes this lift in this scenario.")
        return tr("The model does not count people here.")

    def _rows(self) -> readings.Rows:
        assert self.gauge is not None
        assert self._request is not None
        return readings.flow_rows(self.gauge, self.windows.value, self._request.seconds)

    def _file(self) -> Path:
        assert self.gauge is not None
        assert self._request is not None
        names = (self._playback.counted.name, self.gauge.title, str(self._request.run + 1))
        return self._request.study.path.with_name("-".join(["flow", *map(file_name, names)]) + ".csv")
