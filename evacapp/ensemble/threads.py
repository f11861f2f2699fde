"""Sharing runs out among the cores."""

import os
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor, wait

from evacapp.ensemble.chores import Chores
from evacapp.ensemble.simulator import Cancelled, FinishedRun, Simulator
from evacapp.ensemble.tally import Tally

Reducer = Callable[[Iterable[FinishedRun], int], Tally]
"""Turns so many runs, as they end, into their tally."""

_BATCH_SECONDS = 0.2
_LARGEST_BATCH = 250
_AHEAD_OF_A_CHORE = 6
"""The batches that each thread is given to go on with while the caller is busy."""


def usable_cores() -> int:
    """How many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_batch(simulator: Simulator, reducer: Reducer, runs: range, cancel: threading.Event | None = None) -> Tally:
    """Make some runs one after another, and return their tally."""
    return reducer((simulator.finish(number, cancel) for number in runs), len(runs))


def batches(
    simulator: Simulator,
    reducer: Reducer,
    runs: range,
    *,
    jobs: int,
    cancel: threading.Event | None = None,
    chores: Chores | None = None,
) -> Generator[Tally]:
    """The tallies of some runs, in order, a fraction of a second's work at a time.

    With several threads, the caller's does `chores` meanwhile. It waits for the first tally, which sizes the batches.
    """
    stop, size, is_under_way = threading.Event(), 1, False

    def work(batch: range) -> Tally:
        nonlocal size
        began = time.perf_counter()
        tally = run_batch(simulator, reducer, batch, stop)
        size = min(max(int(_BATCH_SECONDS * len(batch) / (time.perf_counter() - began + 1e-6)), 1), _LARGEST_BATCH)
        return tally

    pending: deque[Future[Tally]] = deque()
    with ThreadPoolExecutor(jobs) as pool:
        try:
            while runs or pending:
                has_chore = jobs > 1 and is_under_way and bool(chores)
                while runs and len(pending) < (_AHEAD_OF_A_CHORE if has_chore else 2) * jobs:
                    taken = min(size, max(len(runs) // (2 * jobs), 1))
                    pending.append(pool.submit(work, runs[:taken]))
                    runs = runs[taken:]
                if cancel is not None and cancel.is_set():
                    raise Cancelled
                if chores and has_chore and not pending[0].done():
                    chores.do_next()
                elif wait([pending[0]], timeout=0.1).done:
                    is_under_way = True
                    yield pending.popleft().result()
        finally:
            stop.set()
