"""What a report carries so that it can be run again, and whether the figures then agree."""

from dataclasses import dataclass

import numpy as np

from evacapp.assessment.assessing import assess_workshop
from evacapp.assessment.results import Assessment, Outcome
from evacapp.assessment.running import Work
from evacapp.assessment.statistics import known
from evacapp.assessment.verdict import Verdict
from evacapp.models.case import Workshop
from evacapp.models.stock import Stock
from evacapp.study.schema import Study

PARCEL = "reproduce.evac"
_CHANCE = 4.0
"""Means that differ by no more than this many standard errors differ by chance alone."""


@dataclass(frozen=True, eq=False)
class Claim:
    scenario: str
    model: str
    times: np.ndarray
    verdict: Verdict | None

    @property
    def mean(self) -> float | None:
        return known(self.times.mean())

    def is_repeated_by(self, outcome: Outcome) -> bool:
        return np.array_equal(self.times, outcome.times) and self.verdict == outcome.verdict

    def agrees_with(self, outcome: Outcome) -> bool:
        """Another version or processor may draw other runs. Those agree if only chance parts them."""
        if self.is_repeated_by(outcome):
            return True
        if self.verdict != outcome.verdict or self.mean is None or outcome.time.mean is None:
            return False
        error = np.sqrt(self.times.var() / len(self.times) + outcome.times.var() / outcome.runs)
        return bool(abs(self.mean - outcome.time.mean) <= _CHANCE * error)


@dataclass(frozen=True, eq=False)
class Parcel:
    study: Study
    stock: Stock
    files: dict[str, str]
    version: str
    claims: tuple[Claim, ...]
    answers: tuple[float | None, ...]


def parcel_of(assessment: Assessment) -> Parcel:
    claims = tuple(Claim(each.name, each.model, each.times, each.verdict) for each in assessment.outcomes)
    answers = tuple(answer.value for answer in assessment.answers)
    return Parcel(assessment.study, assessment.stock.bare(), assessment.files, assessment.version, claims, answers)


def rerun(parcel: Parcel, work: Work) -> tuple[Assessment, bool]:
    """The new assessment, and whether it agrees with the report."""
    again = assess_workshop(Workshop(parcel.study, stock=parcel.stock), work, files=parcel.files)
    alike = [(claim.scenario, claim.model) for claim in parcel.claims] == [(o.name, o.model) for o in again.outcomes]
    answered = parcel.answers == tuple(answer.value for answer in again.answers)
    return again, alike and answered and all(map(Claim.agrees_with, parcel.claims, again.outcomes))
