"""What a worker process finds out about the run that is being played. Nothing here imports Qt."""

from evacapp.gui.backend.jobs import ReplayRequest, simulator_of
from evacapp.gui.backend.worker_process import Channel
from evacapp.results.crowding.crossings import Gauge, gauges
from evacapp.results.crowding.density import Neighbourhoods, neighbourhoods


def read_gauges(channel: Channel, request: ReplayRequest) -> list[Gauge]:
    """The passes at every door, exit, flight and lift in one run."""
    return gauges(simulator_of(request), request.run, until=request.seconds, cancel=channel.cancel)


def read_neighbourhoods(_: Channel, request: ReplayRequest) -> Neighbourhoods:
    """The squares over which densities are averaged, in the scenario of a run."""
    return neighbourhoods(simulator_of(request).case)
