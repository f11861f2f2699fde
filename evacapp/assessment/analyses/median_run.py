"""What is read from one replay of the median run: its snapshots, its peak densities and its head counts."""

from dataclasses import dataclass

import numpy as np

from evacapp.ensemble.replay import Moment
from evacapp.ensemble.simulator import Simulator
from evacapp.results.crowding.density import PeakDensity, neighbourhoods
from evacapp.results.crowding.head_counts import Census, HeadCounts
from evacapp.results.crowding.watch import WatchedRun
from evacapp.results.statistics import percentile


@dataclass(frozen=True, eq=False)
class MedianRun:
    """`moments` are at the start, and after a quarter, a half and three quarters of its time.

    `maps` are by cell, without the sinks. A model in its paper's form has none.
    """

    moments: tuple[Moment, ...]
    maps: dict[str, np.ndarray]
    head_counts: HeadCounts


def median_run(simulator: Simulator, rows: dict[str, np.ndarray]) -> MedianRun:
    """Replay the median run of an ensemble that has these `rows`."""
    case, number = simulator.case, int(np.argmax(rows["time"] == percentile(rows["time"], 50)))
    out = rows["curve"][number]
    step = max(round(float(out[np.isfinite(out)].max(initial=4.0)) / 4), 1)
    run, peak = WatchedRun(simulator, number), None if simulator.model.published else PeakDensity(neighbourhoods(case))
    moments, census = [], Census(run)
    for second, seen in run.seconds(float(rows["reached"][number])):
        if second % step == 0 and second <= 3 * step:
            moments.append(run.moment(second, seen))
        if peak:
            peak.see(seen.cell)
        census.see(seen)
    return MedianRun(tuple(moments), peak.maps() if peak else {}, census.head_counts(number))
