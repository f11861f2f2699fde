"""Sharing runs out among the workers of a Dask cluster."""

import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from typing import Any

from evacapp.ensemble.simulator import Cancelled
from evacapp.ensemble.tally import Tally
from evacapp.findings import InputError
from evacapp.text.message import tr

Task = Callable[[bytes, int, int], Tally]
"""A module's own function that does a range of runs on a worker, given an order."""

PATIENCE = 30.0
"""The seconds to wait for a cluster that has no worker."""
_BATCH_SECONDS = 1.0
_LARGEST_BATCH = 500


@contextmanager
def connected(address: str | None) -> Iterator[Any]:
    """A client of the scheduler at an address; `None` for no address."""
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError as error:
        message = tr('--cluster needs Dask. In the folder of the source, run: pip install ".[cluster]"')
        raise InputError("cluster-missing", message) from error
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        message = tr(
            "no Dask scheduler answers at {address} ({error}). Start one, and give its address as tcp://HOST:PORT.",
            address=address,
            error=error,
        )
        raise InputError("cluster-unreachable", message) from error
    with client:
        yield client


def remote_batches(
    client: Any, task: Task, order: bytes, runs: range, *, cancel: threading.Event | None = None
) -> Generator[Tally]:
    """The tallies of some runs, in order. Dask does again whatever a lost worker had, the order included."""
    held, size, pending = client.submit(bytes, order), 1, deque[Any]()
    looked = staffed = -PATIENCE
    try:
        while runs or pending:
            if (now := time.monotonic()) > looked + 1:
                threads = sum(client.nthreads().values())
                looked, staffed = now, now if threads or looked < 0 else staffed
            if now > staffed + PATIENCE:
                raise InputError(
                    "cluster-idle", tr("the cluster has no workers. Start some, and assess again to go on.")
                )
            while runs and len(pending) < 2 * max(threads, 1):
                batch = runs[: min(size, max(len(runs) // (2 * max(threads, 1)), 1))]
                pending.append(client.submit(_timed, task, held, batch.start, batch.stop, pure=False))
                runs = runs[len(batch) :]
            if cancel is not None and cancel.is_set():
                raise Cancelled
            try:
                tally, seconds = pending[0].result(timeout=0.2)
            except TimeoutError:
                continue
            pending.popleft()
            size = min(max(int(_BATCH_SECONDS * len(tally) / seconds), 1), _LARGEST_BATCH)
            yield tally
    except _lost() as error:
        raise InputError(
            "cluster-lost", tr("the cluster failed ({error}). Assess again to go on.", error=error)
        ) from error


def _lost() -> tuple[type[BaseException], ...]:
    from concurrent.futures import CancelledError

    from distributed import KilledWorker

    return OSError, CancelledError, KilledWorker


def _timed(task: Task, order: bytes, first: int, end: int) -> tuple[Tally, float]:
    began = time.perf_counter()
    return task(order, first, end), time.perf_counter() - began + 1e-6
