"""A building by lot: rooms on both sides of a corridor, perhaps with a branch, a hall or open floor. In metres."""

import itertools
from dataclasses import dataclass, field
from random import Random

import numpy as np
import shapely

from benchmarks.drawings.stairs import Stair, stair_by_lot

Point = tuple[float, float]


@dataclass(frozen=True)
class Opening:
    """A hole in a wall: a door, double, sliding, bare or window. `facing` is the way out of its room, in degrees."""

    kind: str
    middle: Point
    facing: float
    width: float
    outwards: bool = False
    is_exit: bool = False
    porch: str = ""


@dataclass(frozen=True)
class Space:
    """A room to the centre lines of its walls. One that is not `walled` lies open to its neighbours."""

    use: str
    area: shapely.Polygon
    walled: bool = True


@dataclass
class Storey:
    """Each stair has the far corner of its room on the left, and says whether the room is south of the corridor."""

    spaces: list[Space] = field(default_factory=list)
    openings: list[Opening] = field(default_factory=list)
    stairs: list[tuple[Stair, Point, bool]] = field(default_factory=list)

    @property
    def outline(self) -> shapely.Geometry:
        """To the centre line of the outer walls."""
        return shapely.union_all([space.area for space in self.spaces], grid_size=0.001).simplify(0.001)


@dataclass(frozen=True)
class Building:
    """`outer` and `inner` are the thicknesses of its walls, and `axes` the x of its cross walls."""

    storeys: list[Storey]
    outer: float
    inner: float
    axes: list[float]


@dataclass(frozen=True)
class _Bay:
    use: str
    left: float
    right: float
    near: float
    far: float
    stair: Stair | None

    @property
    def middle(self) -> float:
        return (self.left + self.right) / 2

    @property
    def outwards(self) -> float:
        return 90 if self.far > 0 else 270

    @property
    def area(self) -> shapely.Polygon:
        return shapely.box(self.left, self.near, self.right, self.far)


def building_by_lot(lot: Random) -> Building:
    """One to four storeys, with one or two stairs through them all."""
    count = lot.choices([1, 2, 3, 4], [20, 40, 26, 14])[0]
    outer, inner = lot.choice([0.24, 0.3, 0.38, 0.5]), lot.choice([0.1, 0.12, 0.15, 0.2])
    half = lot.choice([0.9, 1.0, 1.2, 1.4])
    shapes = lot.choices(["dog-leg", "straight", "L", "open-well", "spiral"], [42, 18, 14, 16, 10], k=2)
    stairs = [stair_by_lot(lot, shape) for shape in shapes[: lot.choice([1, 2, 2]) * (count > 1)]]
    north = [*stairs[:1], "room", *["lift"] * (count > 1 and lot.random() < 0.6), "room"]
    north += ["branch", "room"] if lot.random() < 0.25 else ["room"] * lot.choice([0, 1])
    south = [*["room"] * lot.choice([1, 2]), "lobby", "room", *stairs[1:]]
    rows = [_bays(lot, north, half, 1, outer), _bays(lot, south, half, -1, outer)]
    length = max(row[-1].right for row in rows)
    for row in rows:
        _stretch(row, length)
    bays, open_plan = rows[0] + rows[1], lot.random() < 0.2
    hall = shapely.box(length, -7, length + lot.choice([12, 16]), 5) if lot.random() < 0.3 else None
    atrium, leaf = lot.random() < 0.4, lot.choice([0.8, 0.9, 0.9, 1.0])
    storeys = []
    for level in range(count):
        storey = Storey([Space("corridor", shapely.box(0, -half, length, half), walled=False)])
        for bay in bays:
            _add_bay(lot, storey, bay, level, leaf, outer, open_plan=open_plan, atrium=atrium)
        if hall is not None and level < 2:
            storey.spaces.append(Space("void" if level else "hall", hall))
        if level == 0:
            _add_exits(lot, storey, bays, length, hall)
        _add_windows(storey, lot.choice([1.2, 1.5, 1.8]) if level == 0 else storeys[0].openings[-1].width)
        storeys.append(storey)
    return Building(storeys, outer, inner, [0, *(bay.right for bay in rows[1])])


def _bays(lot: Random, uses: list, half: float, side: int, wall: float) -> list[_Bay]:
    bays, left, usual = [], 0.0, lot.choice([4.5, 5.0, 5.5, 6.0])
    for use in uses:
        stair, depth = use if isinstance(use, Stair) else None, usual
        if stair:
            use, width = "stair", stair.size[0] + sum(stair.margins) + wall
            depth = max(depth, stair.size[1] + 2.2)
        else:
            width = {"lift": 2.2, "branch": 2.0, "lobby": 5.4}.get(use) or lot.choice([3.3, 3.6, 4.2, 5.4, 6.0])
        right = round(left + width, 2)
        bays.append(_Bay(use, left, right, side * half, round(side * (half + depth), 2), stair))
        left = right
    return bays


def _stretch(row: list[_Bay], length: float) -> None:
    """Widen the last room, so that both sides of the corridor end together."""
    last, extra = max(index for index, bay in enumerate(row) if bay.use == "room"), length - row[-1].right
    for index, bay in enumerate(row[last:], last):
        left = round(bay.left + extra * (index > last), 2)
        row[index] = _Bay(bay.use, left, round(bay.right + extra, 2), bay.near, bay.far, bay.stair)


def _add_bay(
    lot: Random, storey: Storey, bay: _Bay, level: int, leaf: float, wall: float, *, open_plan: bool, atrium: bool
) -> None:
    spaces, openings, inwards = storey.spaces, storey.openings, bay.outwards + 180
    if bay.use == "lift":
        spaces.append(Space("lift", shapely.box(bay.left, bay.near, bay.right, bay.near + 2.2)))
        spaces.append(Space("store", shapely.box(bay.left, bay.near + 2.2, bay.right, bay.far)))
        openings.append(Opening("sliding", (bay.middle, bay.near), inwards, 0.9))
        openings.append(Opening("door", (bay.right, bay.near + 3.2), 0, 0.8, outwards=True))
    elif bay.use == "branch":
        spaces.append(Space("corridor", shapely.box(bay.left, bay.near, bay.right, bay.far + 7.2), walled=False))
        for y in (bay.far, bay.far + 3.6):
            for x, depth, facing in ((bay.left, -3.3, 0), (bay.right, 3.3, 180)):
                spaces.append(Space("room", shapely.box(x, y, x + depth, y + 3.6)))
                openings.append(Opening("door", (x, y + 1), facing, leaf))
    elif bay.stair:
        walled = not open_plan and bay.stair.shape != "spiral" and int(bay.right * 100) % 4 > 0
        spaces.append(Space("stair", bay.area, walled))
        south = bay.far < 0
        corner = (bay.right - wall / 2, bay.far + wall / 2) if south else (bay.left + wall / 2, bay.far - wall / 2)
        storey.stairs.append((bay.stair, corner, south))
        if walled:
            kind, width = ("double", 1.5) if bay.stair.width > 1.3 else ("door", 1.0)
            openings.append(Opening(kind, (bay.middle, bay.near), inwards, width))
    elif bay.use == "lobby" and (level == 0 or atrium):
        spaces.append(Space("void" if level else "lobby", bay.area, walled=False))
    elif open_plan and bay.far < 0:
        spaces.append(Space("room", bay.area, walled=False))
    else:
        spaces.append(Space("room", bay.area))
        x = lot.choice([bay.left + 1.0, bay.right - 1.0])
        openings.append(Opening("bare" if lot.random() < 0.08 else "door", (x, bay.near), inwards, leaf))


def _add_exits(lot: Random, storey: Storey, bays: list[_Bay], length: float, hall: shapely.Polygon | None) -> None:
    def way_out(kind: str, middle: Point, facing: float) -> None:
        width = lot.choice([0.9, 1.0, 1.1]) if kind == "door" else lot.choice([1.5, 1.6, 1.8])
        porch = lot.choice(["", "", "steps", "cheeks", "three sides"])
        storey.openings.append(Opening(kind, middle, facing, width, lot.random() < 0.75, True, porch))

    lobby = next(bay for bay in bays if bay.use == "lobby")
    kind, y = lot.choice(["double", "double", "double", "sliding"]), lobby.far
    if lot.random() < 0.45:
        beyond = y + lot.choice([-2.4, 2.4])
        storey.spaces.append(Space("draught lobby", shapely.box(lobby.middle - 1.9, y, lobby.middle + 1.9, beyond)))
        storey.openings.append(Opening(kind, (lobby.middle, max(y, beyond)), 270, 1.6, outwards=True))
        y = min(y, beyond)
    way_out(kind, (lobby.middle, y), 270)
    if bays[0].stair and lot.random() < 0.5:
        way_out("door", (0, bays[0].near + 1.15), 180)
    elif lot.random() < 0.8:
        way_out(lot.choice(["door", "double"] if bays[0].near > 1.1 else ["door"]), (0, 0), 180)
    if hall is not None:
        storey.openings.append(Opening("double", (length, 0), 180, 1.5, outwards=True))
        way_out("double", (hall.bounds[2], 2.5), 0)
    elif lot.random() < 0.6:
        way_out("door", (length, 0), 0)
    for bay in bays:
        if bay.use == "branch":
            way_out("door", (bay.middle, bay.far + 7.2), 90)


def _add_windows(storey: Storey, width: float) -> None:
    """Evenly along each room's outer walls, clear of the doors."""
    outline = storey.outline
    doors = shapely.MultiPoint([opening.middle for opening in storey.openings])
    for space in storey.spaces:
        if space.use in ("lift", "store", "corridor", "draught lobby"):
            continue
        corners = np.array(shapely.geometry.polygon.orient(space.area).exterior.coords)
        for start, end in itertools.pairwise(corners):
            (run, rise), length = end - start, np.linalg.norm(end - start)
            count = int(length / (width + 1.2))
            for index in range(count):
                middle = start + (end - start) * (index + 0.5) / count
                reach = (end - start) / length * (width / 2 + 0.4)
                in_outer_wall = outline.boundary.buffer(0.01).covers(
                    shapely.LineString([middle - reach, middle + reach])
                )
                if in_outer_wall and not shapely.dwithin(doors, shapely.Point(middle), width / 2 + 1.3):
                    storey.openings.append(Opening("window", tuple(middle), np.degrees(np.arctan2(-run, rise)), width))


def annex_by_lot(lot: Random, beside: Storey) -> Storey:
    """A detached wing of two rooms, a few metres north of a storey."""
    left, _, _, top = beside.outline.bounds
    x, y = left + lot.uniform(0, 5), top + lot.uniform(5, 8)
    annex = Storey([Space("room", shapely.box(x + at, y, x + at + 5, y + 5.5)) for at in (0, 5)])
    annex.openings += [Opening("door", (x + 1.5, y), 270, 1.0, True, True), Opening("door", (x + 5, y + 1.2), 0, 0.9)]
    _add_windows(annex, 1.5)
    return annex
