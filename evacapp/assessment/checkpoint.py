"""Keeping the runs that are done, so that an assessment which is interrupted goes on from them."""

import time
from contextlib import suppress
from pathlib import Path

from evacapp.ensemble.tally import Tally
from evacapp.findings import InputError
from evacapp.results.storage import pack, read_packed
from evacapp.results.working_files import SavedRuns
from evacapp.runtime.files import write_bytes

UNFINISHED = "unfinished.evac"
_EVERY = 3.0


class Checkpoint:
    """The runs that are done, saved in an output folder every few seconds.

    Tallies by a key that stands for everything they depend on. A file that cannot be used only costs its runs.
    """

    def __init__(self, folder: Path) -> None:
        self._path, self._due = folder / UNFINISHED, time.monotonic() + _EVERY
        self._earlier: dict[str, Tally] = {}
        self._tallies: dict[str, Tally] = {}
        with suppress(InputError):
            self._earlier = read_packed(self._path, SavedRuns).tallies

    def get(self, key: str) -> Tally | None:
        return self._earlier.get(key)

    def put(self, key: str, tally: Tally) -> None:
        self._tallies[key] = tally
        if time.monotonic() > self._due:
            self.save()

    def save(self) -> None:
        """Saving takes no more than a hundredth of the time."""
        began = time.monotonic()
        if self._tallies:
            with suppress(InputError):
                write_bytes(self._path, pack(SavedRuns(self._earlier | self._tallies)))
        self._due = time.monotonic() + max(_EVERY, 100 * (time.monotonic() - began))

    def clear(self) -> None:
        with suppress(OSError):
            self._path.unlink()
