"""Helpers who go along with their patients, and the breaks in their paths.

A helper is timed over the last metres to a patient, and does not walk them. Nothing may be drawn or measured there.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from evacapp.ensemble.replay import Moment
from evacapp.scenario.case import Case


@dataclass(frozen=True, eq=False)
class EscortedMoment(Moment):
    """`patient` is the number of the person whom each goes along with, or −1."""

    patient: np.ndarray


def escorted(moments: Iterable[Moment], case: Case) -> Iterator[Moment]:
    """A run's moments, which say who goes along with whom if its case has helpers."""
    helpers = [team.helpers for team in case.errands.teams]
    clients = [group for team in case.errands.teams for group in team.clients]
    for moment in moments:
        if not helpers:
            yield moment
            continue
        places = np.column_stack([moment.level, moment.xy])
        at = {tuple(places[row]): moment.person[row] for row in np.flatnonzero(np.isin(moment.group, clients))}
        patient = np.full(len(places), -1, np.int32)
        for row in np.flatnonzero(np.isin(moment.group, helpers)):
            patient[row] = at.get(tuple(places[row]), -1)
        yield EscortedMoment(moment.time, moment.person, moment.group, moment.level, moment.xy, patient)


def patients_of(moment: Moment) -> np.ndarray:
    """For each person of a moment, the number of the person whom they go along with, or −1."""
    return moment.patient if isinstance(moment, EscortedMoment) else np.full(len(moment.person), -1, np.int32)


def jumped(before: Moment, after: Moment) -> np.ndarray:
    """The numbers of the helpers who joined or left a patient between one moment and the next."""
    if not isinstance(after, EscortedMoment):
        return np.empty(0, int)
    both, first, second = np.intersect1d(before.person, after.person, assume_unique=True, return_indices=True)
    return np.asarray(both[patients_of(before)[first] != patients_of(after)[second]])
