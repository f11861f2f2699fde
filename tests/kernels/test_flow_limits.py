"""The flow limits against a slow twin."""

from collections import deque, namedtuple

import numba
import numpy as np
import pytest
from shapely import LineString

from evacapp.grid.layout import OFF_STAIR, UNCHANGED, FlowLimit, Interlude, Layout
from evacapp.models import flow_limits
from evacapp.models.interface import CROSSING, STEADY, RunFlows

pytestmark = pytest.mark.bounds
State = namedtuple("State", "key progress log limits passers gaps vacancies")
LINE = LineString([(0, 0), (1, 0)])
FLOW_LIMITS = (
    FlowLimit("floor", "door", 0, LINE, 1, 0.9, rival=1, share=0.3, sections=(OFF_STAIR, 0)),
    FlowLimit("flight", "stair", 0, LINE, 1, 1.2, backward=0.75, rival=0, share=0.7, sections=(1, 0)),
    *(FlowLimit("", "constriction", 0, LINE, 1, 0.4 + 0.2 * n) for n in range(9)),
    FlowLimit("", "stair", 0, LINE, 1, 1.7, interlude=Interlude(100, 200, 0.7, 0.75)),
)
STORAGE = (16, 2)


class People:
    """As much of a crowd as the flow limits read."""

    def __init__(self, headway):
        self.headway = np.array(headway)

    def __len__(self):
        return len(self.headway)


def new_state(people, flows, key=5):
    fields = flow_limits.FlowLimitTable.of(Layout((), FLOW_LIMITS, None, STORAGE)).for_run(people, flows)
    return State(key, np.zeros(1, [("logged", "i8")]), np.zeros(3000, CROSSING), **fields)


def twin(requests, factor, needs, grace):
    """For each request (time, person, limit, forward): when it may cross, whether the section beyond was full, and
    whether its side must then give way. Each person `needs` some multiple of a limit's headway."""
    free_at, lead, tickets, section_of, answers = [0.0] * len(FLOW_LIMITS), 0.0, {}, {}, []
    for now, person, number, forward in requests:
        held, due, limit = tickets.setdefault(person, deque(maxlen=8)), now, FLOW_LIMITS[number]
        if number not in held:
            flows = limit.interlude if limit.interlude and 100 <= now < 200 else limit
            headway = needs[person] / (factor * flows.capacity * (1 if forward else flows.backward))
            due = max(now, free_at[number])
            free_at[number] = headway + (free_at[number] if now < free_at[number] + grace else now)
            held.append(number)
        beyond = limit.sections[1]
        is_full = beyond >= 0 and section_of.get(person) != beyond
        is_full = is_full and list(section_of.values()).count(beyond) >= STORAGE[beyond]
        if limit.sections[forward] != UNCHANGED:
            section_of[person] = limit.sections[forward]
        if forward and number == 0:
            lead = min(lead + 0.7, 2)
        elif forward and number == 1:
            lead = max(lead - 0.3, -2)
        gives_way = {0: lead > 0.5 + 1e-9, 1: -lead > 0.5 + 1e-9}.get(number, False)
        answers.append((due, is_full, gives_way, abs(abs(lead) - 0.5)))
    return answers


@numba.njit
def ask(state, now, person, number, forward, grace):
    due, is_full = now, flow_limits.is_full_beyond(state, person, number)
    if not flow_limits.holds_ticket(state, person, number):
        due = flow_limits.take_turn(state, person, number, int(forward), now, grace)
        flow_limits.give_ticket(state, person, number)
    flow_limits.note_crossing(state, person, number, forward, due)
    return due, is_full, flow_limits.is_ahead_of_share(state, number)


def gaps_drawn(count, key=5):
    """The gap that each of some people leaves behind them in one queue, over the headway."""
    state = new_state(People([1.0] * (count + 1)), RunFlows(random_gaps=True), key)
    return np.diff([ask(state, 0.0, person, 2, True, 0.0)[0] for person in range(count + 1)]) * FLOW_LIMITS[2].capacity


@pytest.mark.parametrize("grace", [0.0, 0.6])
@pytest.mark.parametrize("flows", [STEADY, RunFlows(0.8), RunFlows(1.1, random_gaps=True)])
def test_turns_tickets_sections_and_merges_are_as_in_the_twin(grace, flows):
    random, count = np.random.default_rng(1), 3000
    columns = random.exponential(0.1, count).cumsum(), *random.integers((20, 12), size=(count, 2)).T
    requests = list(zip(*(column.tolist() for column in (*columns, random.random(count) < 0.8)), strict=True))
    people = People([1.0] * 16 + [1.25, 1.5, 2.0, 2.5])
    state = new_state(people, flows)
    expected = twin(requests, flows.factor, people.headway * (gaps_drawn(20) if flows.random_gaps else 1), grace)
    assert sum(is_full for _, is_full, _, _ in expected) > 10
    for request, (due, is_full, gives_way, doubt) in zip(requests, expected, strict=True):
        ours = ask(state, *request, grace)
        assert ours[:2] == (pytest.approx(due), is_full)
        assert ours[2] == gives_way or doubt < 1e-6
    logged = state.log[: state.progress["logged"][0]]
    assert logged[["person", "flow_limit", "forward"]].tolist() == [each[1:] for each in requests if each[2] < 2]


def test_random_gaps_keep_the_capacity_and_are_drawn_anew_for_each_person_and_run():
    """A gamma distribution of shape 8 has a coefficient of variation of 1 / √8. Each bound is 3.5 standard errors."""
    gaps, in_another_run = gaps_drawn(5000), gaps_drawn(5000, key=6)
    assert gaps.mean() == pytest.approx(1, abs=0.0175)
    assert gaps.std() == pytest.approx(8**-0.5, abs=0.015)
    for others in (np.roll(gaps, 1), in_another_run):
        assert abs(np.corrcoef(gaps, others)[0, 1]) < 0.05
