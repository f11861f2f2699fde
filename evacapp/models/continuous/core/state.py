"""The arrays that the continuous kernels work on. Points are in metres along the axes of their level's lattice."""

from typing import NamedTuple

import numpy as np

CORE = 0.11
"""Nobody's centre comes nearer a wall than this (m), and no part of a step is as long, so no wall can be jumped."""
SIGHT = 1.2
"""The distance (m) within which the people ahead set somebody's pace."""
NEAR = 0.65
"""A square lists the segments, and knows the walls, within this distance (m) of it."""
PIXELS = 4
"""Along the side of a square."""
DENSITY_UNIT = 32

WALKING, WAITING, GONE = range(3)
WALL = -1
# `Meter.kind`
GATE, EXIT, LANDING, ABSORBER = range(4)

SQUARE = np.dtype(
    [("cell", "i4"), ("block", "i4"), ("first", "u4"), ("close", "u4"), ("last", "u4")],  # of `Terrain.listed`
    align=True,
)
PIXEL = np.dtype([("cell", "i4"), ("clear", "f4"), ("nx", "f4"), ("ny", "f4")], align=True)
STRIPS = np.dtype([(name, "u2", 16) for name in ("begun_x", "unended_x", "begun_y", "unended_y")])
SEGMENT = np.dtype([("x", "f8"), ("y", "f8"), ("ux", "f8"), ("uy", "f8"), ("length", "f8"), ("flow_limit", "i8")])
LEVEL = np.dtype([("first", "i8"), ("rows", "i8"), ("first_bin", "i8"), ("bin_rows", "i8")])
CELL = np.dtype(
    [
        ("x", "f8"),
        ("y", "f8"),
        ("link", "i4", 4),
        ("threshold", "i4", 4),  # the segment that a link leaves the level by, or −1
        ("level", "i4"),
        ("speed_factor", "f4"),
        ("climbing", "f4"),  # the speed up its steps, over that down them
        ("uphill", "f4", 2),  # the unit direction up them; 0 if they are climbed every way
        ("openness", "f4"),  # the share of the ground around that is floor
        ("in_lane", "?"),
        ("on_ramp", "?"),
        ("in_gate", "?"),  # in or just before a fare gate or the like, which people file through unhindered
    ],
    align=True,
)
FLOW_LIMIT = np.dtype(
    [
        ("level", "i4"),
        ("emitters", "i4", 2),
        ("kind", "i1"),
        ("one_way", "i1"),
    ],
    align=True,
)
PERSON = np.dtype(
    [
        *((name, "f8") for name in ("x", "y", "vx", "vy")),
        *((name, "f8") for name in ("ex", "ey")),  # the wished direction
        *((name, "f4") for name in ("gx", "gy")),  # the same without its noise
        *((name, "f8") for name in ("px", "py")),  # the others' push in this step; then `continuum`'s step
        *((name, "f8") for name in ("ahead", "alike")),  # how crowded it is in front: by anybody, and by a queue
        *((name, "f8") for name in ("speed", "radius", "size", "start", "resumes", "came")),
        *((name, "f8") for name in ("stalled", "squeezing")),  # for how long, and until when
        *((name, "f4") for name in ("clear", "nx", "ny")),  # how far the nearest wall is, and the way from it
        *((name, "i4") for name in ("cell", "goal")),
        *((name, "u4") for name in ("level", "way", "kind", "bin", "binned_at")),  # unsigned, which is a quicker index
        ("steps", "f4", 3),  # their speed down and up steps and on ramps, over the usual
        *((name, "f8") for name in ("due", "rank", "to_go")),
        ("bulk", "f4"),  # how many people they count as in a crowd
        ("haze", "f4"),  # the share of their speed that the smoke leaves them
        ("carried", "f4"),  # the velocity (m/s) of the belt that they are on
        ("headroom", "f4"),  # how far (m) they can ride before they meet the person ahead
        ("crowded", "u1"),
        ("state", "u1"),
        ("evacuates", "?"),  # if not, the map of when each cell is clear leaves them out
    ],
    align=True,
)
BINNED = np.dtype(
    [("x", "f8"), ("y", "f8"), ("clear", "f4"), ("level", "u4"), ("person", "u4"), ("walks", "?")], align=True
)
PAIR = np.dtype([("one", "u4"), ("other", "u4"), ("hidden", "?")], align=True)
DOUBT = np.dtype([(name, "u4") for name in ("pair", "first", "last", "bits")])
PROGRESS = np.dtype([(name, "i8") for name in ("step", "inside", "walking", "listed", "logged")])


class Terrain(NamedTuple):
    """What all runs share. A square far from any segment has one cell; the others have a block of pixels."""

    levels: np.ndarray
    squares: np.ndarray
    pixels: np.ndarray
    segments: np.ndarray
    listed: np.ndarray  # for each square the close segments, and then the other near ones
    strips: np.ndarray  # which of those lie where: see `sight_lines`
    cells: np.ndarray
    flow_limits: np.ndarray
    emitters: np.ndarray
    next_goal: np.ndarray
    arrived: np.ndarray  # [goal, cell]
    shut: np.ndarray  # by flow limit, in the present epoch
    to_go: np.ndarray  # metres, by goal and cell, in the present epoch
    belts: np.ndarray  # by cell, in the present epoch
    law: np.ndarray  # the share of the free speed, by density
    time_step: float
    cutoff: float
    bins: int
    engineered: bool  # false in a published form


class ContinuousState(NamedTuple):
    """What one run changes."""

    progress: np.ndarray
    key: int
    people: np.ndarray
    inside: np.ndarray  # the people who have not left
    heads: np.ndarray  # by cell
    binned: np.ndarray  # the same people, in the order of their bins
    first_in_bin: np.ndarray  # by bin, where its people begin in `binned`
    pairs: np.ndarray  # room for a batch of neighbours
    doubts: np.ndarray  # and for those of them that a wall may part
    knocked: np.ndarray  # by flow limit and direction, when somebody last wanted to pass
    out: np.ndarray
    exit: np.ndarray
    log: np.ndarray
    tally: np.ndarray
    haze: np.ndarray  # by cell
    limits: np.ndarray
    passers: np.ndarray
    gaps: np.ndarray
    vacancies: np.ndarray
