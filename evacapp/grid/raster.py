"""From a layout to its grid: each level's cells, the sinks beyond its exits, and the seams to its stairs."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import shapely
from shapely import LineString

from evacapp.building.openings import axes
from evacapp.findings import InputError, Place
from evacapp.grid.cells import STEPS, Grid
from evacapp.grid.frame import Frame, frame_for, main_direction, segments
from evacapp.grid.layout import ENDINGS, FlowLimit, Layout, Level
from evacapp.grid.level_cells import Patch, cut_patch
from evacapp.grid.subcells import CELL
from evacapp.runtime.recent import Recent
from evacapp.text.message import tr

MOST_CELLS = 4_000_000
"""640,000 m² of floor."""
MOST_SQUARES = 40_000_000
"""The levels' bounding rectangles together: a square of 2.5 km."""

_patches: Recent[Patch] = Recent(400_000, lambda patch: len(patch.dots))
"""The levels that were last cut, each with the links that its lines cross. An edit or a design changes few of them."""


def frames_for(
    layout: Layout, *, angle: float | None, shift: tuple[float, float], like: dict[str, Frame]
) -> tuple[Frame, ...]:
    """A frame for each level. `angle` (degrees) and `shift` (m) apply to floors; a stair lies along its own.

    A floor that is named in `like` gets a frame on the same lattice as that one.
    """

    def frame(level: Level) -> Frame:
        if level.is_stair:
            return frame_for(level.walkable, angle=0)
        if other := like.get(level.name):
            offset = other.to_lattice(np.array(frame_for(level.walkable, angle=other.angle).origin))
            return frame_for(level.walkable, angle=other.angle, shift=tuple(-CELL * (offset.round(5) % 1)))
        turn = main_direction(level.walkable) if angle is None else math.radians(angle)
        return frame_for(level.walkable, angle=turn, shift=shift)

    frames = tuple(frame(level) for level in layout.levels)
    area = sum(level.walkable.area for level in layout.levels)
    if area > MOST_CELLS * CELL**2 or sum(math.prod(frame.shape) for frame in frames) > MOST_SQUARES:
        span = max(max(frame.shape) for frame in frames) * CELL
        raise InputError(
            "plan-too-large",
            tr(
                "the plan has {area:,.0f m²} of floor and is {span:,.0f m} across; the limits are "
                "{most_cells:,.0f m²} and {most_squares:,.0f m}. Check the units: the study's coordinates are in "
                "metres.",
                area=area,
                span=span,
                most_cells=MOST_CELLS * CELL**2,
                most_squares=MOST_SQUARES**0.5 * CELL,
            ),
        )
    return frames


@dataclass(frozen=True)
class _Brink:
    """The free directions in which cells face a threshold: cell, direction, distance (cells) and share along it."""

    cell: np.ndarray
    direction: np.ndarray
    side: np.ndarray
    distance: np.ndarray
    slant: np.ndarray
    along: np.ndarray


class _Wiring:
    """The grid's arrays while sinks and seams are added to them."""

    def __init__(self, layout: Layout, patches: list[Patch]) -> None:
        self.layout, self.patches = layout, patches
        self.first = np.cumsum([0, *(len(patch.dots) for patch in patches)])
        self.link = np.concatenate(
            [np.where(p.link < 0, -1, p.link + first) for p, first in zip(patches, self.first, strict=False)]
        )
        self.seams: list[tuple[int, int, int, int, float]] = []
        self.sinks: dict[tuple[int, int, int, int, bool], int] = {}
        self.sink_links: list[tuple[int, int, int]] = []
        self.past: list[float] = []
        self.crossed: list[np.ndarray] = [np.empty((0, 3), int)]
        self._gates = np.array(layout.of_kind("door", "constriction"), int)
        self._gate_lines = shapely.STRtree([layout.flow_limits[number].line for number in self._gates])

    def brink(self, flow_limit: FlowLimit, level: int, line: LineString) -> _Brink:
        patch = self.patches[level]
        cells, sides = patch.beside(line)
        start, end = patch.frame.to_lattice(segments(line).reshape(2, 2))
        run = (end - start) / np.hypot(*(end - start))
        outward = -sides[:, None] * np.array([-run[1], run[0]])
        slants = outward @ STEPS.T
        which, direction = np.nonzero((slants > 0.3) & (self.link[cells + self.first[level]] < 0))
        if not len(which):
            place = Place(self.layout.levels[flow_limit.level].name, *flow_limit.line.centroid.coords[0])
            raise InputError(
                "exit-blocked",
                tr(
                    'nobody can reach "{name}" at {place}: less than {narrowest:g m} of it is clear of walls and '
                    "obstacles. Move or widen it.",
                    narrowest=0.45,
                    name=flow_limit.name,
                    place=place,
                ),
                place,
            )
        offsets = patch.square[cells[which]] + 0.5 - start
        return _Brink(
            cells[which] + self.first[level],
            direction,
            sides[which],
            -np.einsum("ij,ij->i", offsets, outward[which]),
            slants[which, direction],
            (offsets + STEPS[direction] / 2) @ run / np.hypot(*(end - start)),
        )

    def gates_before(self, flow_limit: FlowLimit, brink: _Brink) -> np.ndarray:
        """Rows of (link, flow limit, sign) for the inner flow limits between a threshold and its last cells."""
        near = self._gates[self._gate_lines.query(flow_limit.line, "dwithin", CELL)]
        first, along, left = axes(flow_limit.line)
        starts = self.patches[flow_limit.level].xy[brink.cell - self.first[flow_limit.level]]
        feet = first + np.outer(np.clip((starts - first) @ along, 0.05, flow_limit.line.length - 0.05), along)
        ways = shapely.linestrings(np.stack([starts, feet - 0.01 * np.outer(brink.side, left)], axis=1))
        rows = [np.empty((0, 3), int)]
        for number in sorted(near):
            if (gate := self.layout.flow_limits[number]).level == flow_limit.level:
                (at, _, leftwards), met = axes(gate.line), shapely.intersects(gate.line, ways)
                signs = np.where((starts - at) @ leftwards < 0, 1, -1)
                rows.append(np.stack(np.broadcast_arrays(4 * brink.cell + brink.direction, number, signs), axis=1)[met])
        return np.concatenate(rows)

    def add_sinks(self, number: int, flow_limit: FlowLimit) -> None:
        brink, patch = self.brink(flow_limit, flow_limit.level, flow_limit.line), self.patches[flow_limit.level]
        self.crossed.append(self.gates_before(flow_limit, brink))
        for n, (cell, k) in enumerate(zip(brink.cell, brink.direction, strict=True)):
            local = cell - self.first[flow_limit.level]
            column, row = patch.square[local] + STEPS[k]
            key = (number, int(column), int(row), int(brink.side[n]), bool(patch.annex[local]))
            if key not in self.sinks:
                self.sinks[key] = len(self.link) + len(self.sinks)
                self.past.append(brink.slant[n] - brink.distance[n])
            self.link[cell, k] = self.sinks[key]
            self.sink_links.append((self.sinks[key], k ^ 1, cell))
        self.crossed.append(np.stack(np.broadcast_arrays(4 * brink.cell + brink.direction, number, 1), axis=1))

    def add_seam(self, number: int, flow_limit: FlowLimit) -> None:
        """Pair the cells on the two sides of a landing, in their order along it."""
        from scipy.optimize import linear_sum_assignment  # It is slow to load, and only stairs need it.

        assert flow_limit.twin is not None
        floor, stair = (
            self.brink(flow_limit, flow_limit.level, flow_limit.line),
            self.brink(flow_limit, *flow_limit.twin),
        )
        misfit = (floor.along[:, None] - stair.along) ** 2 + 0.2 * (1 - floor.slant[:, None])
        gates = self.gates_before(flow_limit, floor)
        for a, b in zip(*linear_sum_assignment(misfit), strict=True):
            near, far = (int(floor.cell[a]), int(floor.direction[a])), (int(stair.cell[b]), int(stair.direction[b]))
            self.link[near], self.link[far] = far[0], near[0]
            self.seams.append((*near, *far, max(floor.distance[a] + stair.distance[b], 0.5)))
            for link, gate, sign in gates[gates[:, 0] == 4 * near[0] + near[1]]:
                self.crossed.append(np.array([(link, gate, sign), (4 * far[0] + far[1], gate, -sign)]))
            self.crossed.append(np.array([(4 * near[0] + near[1], number, 1), (4 * far[0] + far[1], number, -1)]))

    def add_crossings(self, number: int, flow_limit: FlowLimit) -> None:
        cells, directions, signs = self.patches[flow_limit.level].crossing(flow_limit.line).T
        cells, numbers = cells + self.first[flow_limit.level], np.full(len(cells), number)
        self.crossed.append(np.array([4 * cells + directions, numbers, signs]).T)
        self.crossed.append(np.array([4 * self.link[cells, directions] + directions + 1, numbers, -signs]).T)


def rasterise(layout: Layout, frames: tuple[Frame, ...]) -> Grid:
    """Cut a layout into cells, and link them across doors, exits and landings."""
    inputs = [
        (
            replace(level, name=""),
            frame,
            tuple(line for _, line in layout.thresholds(n)),
            tuple(each.line for each in layout.flow_limits if each.level == n),
        )
        for n, (level, frame) in enumerate(zip(layout.levels, frames, strict=True))
    ]
    cut = {own: _patches.get(own, partial(cut_patch, *own[:3])) for own in dict.fromkeys(inputs)}
    patches = [cut[own] for own in inputs]
    wiring = _Wiring(layout, patches)
    for number, flow_limit in enumerate(layout.flow_limits):
        if flow_limit.kind in ENDINGS:
            wiring.add_sinks(number, flow_limit)
        elif flow_limit.twin is not None:
            wiring.add_seam(number, flow_limit)
        else:
            wiring.add_crossings(number, flow_limit)
    return _gather(wiring, frames)


def _gather(wiring: _Wiring, frames: tuple[Frame, ...]) -> Grid:
    patches, standing, sinks = wiring.patches, len(wiring.link), len(wiring.sinks)
    keys = np.array([key[:3] for key in wiring.sinks], int).reshape(-1, 3)
    sink_level = np.array([wiring.layout.flow_limits[n].level for n in keys[:, 0]], int)
    sink_xy = [frames[level].to_plan(square + 0.5) for level, square in zip(sink_level, keys[:, 1:], strict=True)]

    def joined(name: str, for_sinks: object) -> np.ndarray:
        own = [getattr(patch, name) for patch in patches]
        return np.concatenate([*own, np.broadcast_to(np.asarray(for_sinks, own[0].dtype), (sinks, *own[0].shape[1:]))])

    link = np.concatenate([wiring.link, np.full((sinks, 4), -1)]).astype(np.int32)
    for sink, k, cell in wiring.sink_links:
        link[sink, k] = cell
    back = np.tile(np.arange(4, dtype=np.uint8) ^ 1, (len(link), 1))
    seam, length = np.zeros(link.shape, bool), np.ones(link.shape)
    for a, onward, b, homeward, cells in wiring.seams:
        back[a, onward], back[b, homeward] = homeward, onward
        seam[[a, b], [onward, homeward]], length[[a, b], [onward, homeward]] = True, cells
    crossed = np.concatenate(wiring.crossed)
    return Grid(
        layout=wiring.layout,
        frames=frames,
        level=np.concatenate([np.repeat(np.arange(len(patches)), np.diff(wiring.first)), sink_level]),
        square=joined("square", keys[:, 1:]),
        xy=joined("xy", np.reshape(sink_xy, (-1, 2))),
        area=joined("area", CELL**2),
        speed_factor=joined("speed_factor", 1.0),
        annex=joined("annex", False),
        sink=np.concatenate([np.full(standing, -1), keys[:, 0]]).astype(np.int32),
        past=np.concatenate([np.zeros(standing), wiring.past]),
        link=link,
        back=back,
        seam=seam,
        length=length,
        crossed=crossed[np.argsort(crossed[:, 0], kind="stable")],
    )
