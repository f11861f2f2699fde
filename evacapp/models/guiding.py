"""What changes during a run for every model alike: the smoke, and people's minds."""

import math
from bisect import bisect_right

from evacapp.models.case import Case
from evacapp.models.choosing import Choices, choices_of, reconsidered
from evacapp.models.hazard import INTERVAL
from evacapp.models.interface import Crowd, Record, Run, Snapshot

LOOKS_EVERY = 2
"""People who seek the quickest exit look again after this many of the smoke's intervals."""


class Guide:
    """Prepared once for a case. `guided` leaves a run as it is where there is nothing to change."""

    def __init__(self, case: Case) -> None:
        self.starts, self.smoke = case.routes.starts, case.hazard if case.hazard and len(case.hazard.smoky) else None
        choosy = any(cohort.options for cohort in case.population.cohorts)
        self.choices: list[Choices] = [choices_of(case, epoch) for epoch in range(len(self.starts)) if choosy]

    def guided(self, run: Run, crowd: Crowd) -> Run:
        return GuidedRun(self, run, crowd) if self.choices or self.smoke else run


class GuidedRun:
    def __init__(self, guide: Guide, run: Run, crowd: Crowd) -> None:
        self.run, self._guide, self._crowd, self._beat, self._frame = run, guide, crowd, 0, -1
        self.redirect, self.slow = run.redirect, run.slow

    @property
    def inside(self) -> int:
        return self.run.inside

    def advance(self, until: float) -> None:
        while self.run.inside and self._beat * INTERVAL < until:
            if self._beat:
                self.run.advance(self._beat * INTERVAL)
            self._update(self._beat * INTERVAL)
            self._beat += 1
        self.run.advance(until)

    def _update(self, now: float) -> None:
        guide, smoke = self._guide, self._guide.smoke
        if smoke and (frame := min(math.floor(now / smoke.interval), len(smoke.slowing) - 1)) != self._frame:
            self._frame = frame
            self.run.slow(smoke.smoky, smoke.slowing[frame])
        if guide.choices and self._beat % LOOKS_EVERY == 0:
            seen = self.run.snapshot()
            goal = reconsidered(guide.choices[bisect_right(guide.starts, now) - 1], self._crowd, seen, now)
            self.run.redirect(seen.person[goal != seen.goal], goal[goal != seen.goal])

    def snapshot(self) -> Snapshot:
        return self.run.snapshot()

    def record(self) -> Record:
        return self.run.record()
