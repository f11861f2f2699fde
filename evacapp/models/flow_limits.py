"""Holding doors, stairs and constrictions to their capacity during a run, for every engineering model.

A flow limit lets one person through in each headway, which is 1 / capacity. Whoever has taken a turn at one holds its
*ticket*, so that being jostled back and forth across it costs no second turn. Where two flows merge, each keeps count
of its *lead*: how many people it is ahead of its share. A stair with a stated storage density is cut into *sections*,
each of which lets nobody in while it is full.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy.special import gammaincinv

from evacapp.grid.layout import OFF_STAIR, UNCHANGED, Layout
from evacapp.models.interface import RunFlows
from evacapp.runtime.kernel import inlined
from evacapp.runtime.random_streams import random_bits
from evacapp.scenario.population.crowd import Crowd

TICKETS = 8
"""How many of the flow limits last passed a person holds tickets for."""
_MAXIMUM_LEAD = 2.0
GAP_SHAPE = 8
"""Random gaps are gamma-distributed with this shape, a coefficient of variation of 0.35.

Measured gaps vary more, but short and long ones alternate, so sums of ten vary like independent gaps of this size.
"""
_GAPS = gammaincinv(GAP_SHAPE, (np.arange(256) + 0.5) / 256)
_GAP_STREAM = 0x6A09E667F3BCC908

LIMIT = np.dtype(
    [
        ("headway", "f8", 2),  # seconds between people, backward and forward
        ("free_at", "f8"),  # when it next lets somebody through
        ("interlude", "f8", 2),  # from when and until when an escalator or walkway has the other headways
        ("other_headway", "f8", 2),
        ("share", "f8"),
        ("lead", "f8"),
        ("rival", "i4"),  # the other flow's limit at a merge, or −1
        ("section", "i4", 2),  # the section that is entered, backward and forward; or `OFF_STAIR` or `UNCHANGED`
        ("merging", "u1"),  # 1 if it is the forward direction that enters its merge
        ("logged", "?"),
    ],
    align=True,
)
PASSER = np.dtype(
    [
        ("tickets", "i4", TICKETS),
        ("headway", "f4"),  # their own factor on every headway
        ("section", "i4"),
        ("next_ticket", "u1"),
    ],
    align=True,
)


class LimitedState(Protocol):
    """What these functions need of a model's state.

    `passers` has a `PASSER` for each person. `gaps` are the factors on a headway that a turn draws from, and their
    number is a power of two. `vacancies` is how many more people each section of a stair has room for.
    """

    @property
    def key(self) -> int: ...
    @property
    def limits(self) -> np.ndarray: ...
    @property
    def passers(self) -> np.ndarray: ...
    @property
    def gaps(self) -> np.ndarray: ...
    @property
    def vacancies(self) -> np.ndarray: ...
    @property
    def log(self) -> np.ndarray: ...
    @property
    def progress(self) -> np.ndarray: ...


@dataclass(frozen=True, eq=False)
class FlowLimitTable:
    """A building's flow limits, and the people that each section of a stair holds, ready to be copied for each run."""

    table: np.ndarray
    storage: np.ndarray

    @classmethod
    def of(cls, layout: Layout, *, enforced: bool = True) -> "FlowLimitTable":
        """Limits that are not `enforced`, as in a published model, hold nobody up and only log who crosses them."""
        table = np.zeros(len(layout.flow_limits), LIMIT)
        table["rival"], table["section"], table["merging"] = -1, UNCHANGED, 1
        for row, each in zip(table, layout.flow_limits, strict=True):
            row["share"], row["logged"] = each.share, each.is_logged
            if enforced:
                row["headway"] = 1 / (each.capacity * each.backward), 1 / each.capacity
                row["rival"], row["section"] = each.rival, each.sections
                if other := each.interlude:
                    row["interlude"] = other.start, other.end
                    row["other_headway"] = 1 / (other.capacity * other.backward), 1 / other.capacity
        return cls(table, np.array(layout.storage, np.int32))

    def for_run(self, crowd: Crowd, flows: RunFlows) -> dict[str, np.ndarray]:
        """The fields of a `LimitedState` for a new run."""
        limits, passers = self.table.copy(), np.zeros(len(crowd), PASSER)
        limits["headway"] /= flows.factor
        limits["other_headway"] /= flows.factor
        passers["tickets"], passers["headway"], passers["section"] = -1, crowd.headway, OFF_STAIR
        gaps = _GAPS / _GAPS.mean() if flows.random_gaps else np.ones(1)
        return {"limits": limits, "passers": passers, "gaps": gaps, "vacancies": self.storage.copy()}


@inlined
def headway_at(state: LimitedState, number: int, forward: int, now: float) -> float:
    """The seconds between people at a flow limit, at a time."""
    limit = state.limits[number]
    return float(
        limit.other_headway[forward] if limit.interlude[0] <= now < limit.interlude[1] else limit.headway[forward]
    )


@inlined
def take_turn(state: LimitedState, person: int, number: int, forward: int, now: float, grace: float) -> float:
    """Use up the next turn at a flow limit, and return the time (s) from which it may be crossed.

    A turn that is taken less than `grace` seconds late does not put off the turns after it. A person's gap is the
    same at every limit, so that the two faces of one doorway do not hold each other up.
    """
    limit = state.limits[number]
    gap = state.gaps[random_bits(state.key ^ _GAP_STREAM, person) & (len(state.gaps) - 1)]
    turn = limit.free_at if now - limit.free_at < grace else now
    limit.free_at = turn + headway_at(state, number, forward, now) * gap * state.passers[person].headway
    return float(max(turn, now))


@inlined
def is_full_beyond(state: LimitedState, person: int, number: int) -> bool:
    """Whether crossing a flow limit forward would take somebody into a section of a stair that has no room."""
    section = state.limits[number].section[1]
    return bool(section >= 0 and section != state.passers[person].section and state.vacancies[section] <= 0)


@inlined
def is_ahead_of_share(state: LimitedState, number: int) -> bool:
    """Whether this side of a merge must give way if somebody is ready on the other."""
    limit = state.limits[number]
    return bool(limit.rival >= 0 and limit.lead > 0.5)


@inlined
def note_crossing(state: LimitedState, person: int, number: int, forward: bool, now: float) -> None:
    """Log that somebody has crossed a flow limit, and count them in its merge and in the stair beyond it."""
    limit, progress = state.limits[number], state.progress[0]
    if limit.logged and progress.logged < len(state.log):
        entry = state.log[progress.logged]
        entry.time, entry.person, entry.flow_limit, entry.forward = now, person, number, forward
        progress.logged += 1
    _change_section(state, person, limit.section[1] if forward else limit.section[0])
    if limit.rival >= 0 and forward == limit.merging:
        limit.lead = min(limit.lead + 1 - limit.share, _MAXIMUM_LEAD)
        state.limits[limit.rival].lead = -limit.lead


@inlined
def _change_section(state: LimitedState, person: int, section: int) -> None:
    if section == UNCHANGED:
        return
    before, state.passers[person].section = state.passers[person].section, section
    if before >= 0:
        state.vacancies[before] += 1
    if section >= 0:
        state.vacancies[section] -= 1


@inlined
def holds_ticket(state: LimitedState, person: int, number: int) -> bool:
    """Whether somebody has lately taken a turn at a flow limit."""
    held = False
    for ticket in range(TICKETS):
        held |= state.passers[person].tickets[ticket] == np.int32(number)
    return held


@inlined
def give_ticket(state: LimitedState, person: int, number: int) -> None:
    """Give somebody a flow limit's ticket, in place of their oldest."""
    passer = state.passers[person]
    passer.tickets[passer.next_ticket] = number
    keep_oldest_ticket(state, person)


@inlined
def keep_oldest_ticket(state: LimitedState, person: int) -> None:
    """Make somebody's oldest ticket their newest."""
    passer = state.passers[person]
    passer.next_ticket = (passer.next_ticket + 1) % TICKETS


@inlined
def forget_tickets(state: LimitedState, person: int) -> None:
    """From now on somebody takes a new turn at every flow limit, as when they turn back at a waypoint."""
    for ticket in range(TICKETS):
        state.passers[person].tickets[ticket] = -1
