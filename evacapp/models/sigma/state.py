"""The arrays that the kernel works on.

Who stands where is kept three times over as bits, each shaped for one question. A *site* is a place on the lattice.
- `around` has a byte for each site, whose five low bits tell of the sites two to the left up to two to the right.
  Sites above one another are adjacent, so one 8-byte load gives a cell's whole 5 × 5 block.
- `columns` and `rows` have a bit for each site, in the two orders, so that one load gives both sight rays of an axis.
"""

from typing import NamedTuple

import numpy as np

TICK = 1 / 32
WHEEL = 1024
"""The ticks in the time wheel. Nobody is put off for longer than one turn of it."""
SIGHT = 10
GAIN_UNIT = 4096
"""Gains are stored in these parts of a cell."""
PULL_UNIT, LEVEL = 100, 128
"""A pull is `LEVEL` plus the slope of the stream in these parts of 1."""
DENSITY_UNIT = 32
"""The speed law is tabulated at these parts of one person/m²."""
CENTRE = 1 << 18
"""A cell's own bit in its block. The bit of offset (dx, dy) is 8 (dy + 2) + dx + 2."""

# `Route.marks`, above one bit for each direction in which the field falls most.
ARRIVED, UPHILL, CARRIED = 16, 32, 64
# A person's state. A *resting* person may be woken or changed places with; a *restless* one then moves for certain.
WALKING, RESTING, RESTLESS, WAITING, GONE = range(5)
# `Cell.kind`
FLOOR, EXIT, ABSORBER = range(3)

CELL = np.dtype(
    [
        ("in_view", "i8"),  # the cells of its block that no wall hides, as bit 8 (dx + 2) + dy + 2; none on a stair
        ("link", "u4", 4),  # where there is none, the last cell, which is nowhere
        ("site", "u4"),
        ("pitch", "u4"),  # sites from one column to the next
        ("row_bit", "u4"),
        ("speed_factor", "f4"),
        ("climbing", "f4"),  # the speed up its steps, over that down them
        ("look", "u1", 4),  # the cells of each ray that can hold people
        ("sight", "u1", 4),  # r*, the cells before a wall
        ("back", "u1", 4),
        ("gated", "u1"),  # a bit for each direction that crosses a flow limit
        ("doors", "u1"),  # and for each that goes through a door, a flight or an opening with jambs
        ("kind", "u1"),
        ("on_ramp", "?"),
    ],
    align=True,
)
ROUTE = np.dtype(  # one for each goal and cell
    [
        ("ahead", "i8"),  # the half of the block that is nearer the goal
        ("gain", "i2", 4),
        ("pull", "u1", 4),  # an index into `SigmaTables.pulls`; 0 where the step is barred
        ("site", "u4"),
        ("distance", "f4"),  # metres to the goal
        ("density", "u2"),  # of one person ahead, in sixteenths of a density unit
        ("spare", "u1"),  # how many may stand ahead before the cell counts as taken
        ("marks", "u1"),
    ],
    align=True,
)
PERSON = np.dtype(
    [
        ("clock", "f8"),  # when the distance walked so far is paid for
        ("came", "f8"),  # when the present cell was entered
        ("start", "f8"),
        ("due", "f8"),  # when they would have got here, but for the waiting that they remember
        ("rank", "f4"),  # their place in a queue, in seconds
        ("bulk", "f4"),  # how many people they count as in a queue
        ("stride", "f4"),  # seconds for a cell at free speed
        ("pace", "f4"),  # the same, here and now
        ("ride", "f4"),  # the same, by the belt that carries them; else 0
        ("overdue", "f4"),  # the ticks from their place on the time wheel to their turn, if that lies beyond it
        ("steps", "f4", 3),  # their speed down and up steps and on ramps, over the usual
        ("cell", "u4"),
        ("goal", "u2"),
        ("state", "u1"),
        ("law", "u1"),  # as `Crowd.law`
        ("evacuates", "?"),  # if not, the map of when each cell is clear leaves them out
    ],
    align=True,
)
PROGRESS = np.dtype([("step", "i8"), ("inside", "i8"), ("draws", "i8"), ("moves", "i8"), ("logged", "i8")], align=True)


class SigmaTables(NamedTuple):
    """What all runs share."""

    cells: np.ndarray
    routes: np.ndarray  # [goal, cell], for the present epoch
    belts: np.ndarray  # by cell, for the present epoch
    cell_at: np.ndarray  # by site
    next_goal: np.ndarray
    approaches: np.ndarray  # by flow limit, its range of `listed`: the links that cross it, or an absorber's emitter
    first_gate: np.ndarray  # by link, its range of `gates`
    gates: np.ndarray  # 2 × flow limit + 1 if forward
    listed: np.ndarray
    sink_flow_limit: np.ndarray
    past: np.ndarray
    pulls: np.ndarray  # exp(kS ΔS)
    crowding: np.ndarray  # exp(−kP D), by a ray's bits under a leading 1 that marks its length
    wall_ahead: np.ndarray  # exp(−kW (1 − r*/r)), by r*
    mirror: np.ndarray  # a ray's bits in the other order
    slowing: np.ndarray  # pace over stride, by law, ground and density
    first_merge: int  # flow limits from this number on only mark where a corridor meets a side door


class SigmaState(NamedTuple):
    """What one run changes."""

    progress: np.ndarray
    key: int
    mixed: bool  # whether people differ in their goals, start times or sizes
    bulky: bool  # whether anybody takes more floor than usual
    people: np.ndarray
    who: np.ndarray  # by cell; stale where the cell is empty
    wanted: np.ndarray  # by site: a bit for each side from which someone waits for it
    waiters: np.ndarray  # room to list those who wait round one cell
    around: np.ndarray
    idle: np.ndarray  # like `around`, for those who may not have started; stale where the cell is empty
    large: np.ndarray  # the same, for those who do not count as one person in a queue
    ranks: np.ndarray  # by site; infinite where nobody is on the way
    columns: np.ndarray
    rows: np.ndarray
    later: np.ndarray  # with `earlier`, a ring of people for each tick of the wheel
    earlier: np.ndarray
    out: np.ndarray
    exit: np.ndarray
    log: np.ndarray
    tally: np.ndarray
    speed_factor: np.ndarray  # by cell, with the smoke
    limits: np.ndarray
    passers: np.ndarray
    gaps: np.ndarray
    vacancies: np.ndarray
