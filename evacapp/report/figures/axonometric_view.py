"""A building seen obliquely from above, with its floors drawn apart so that each shows."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from evacapp.building import Building, Door, Floor, Lift
from evacapp.building.heights import above_foot, door_elevation, elevations_on
from evacapp.building.stairs.stairway import Stairway
from evacapp.grid.frame import segments
from evacapp.report.document.figures import Axonometric, ViewLabel, ViewShape
from evacapp.report.figures.plans import distinct_floors, floors_name
from evacapp.report.figures.stair_plans import places_of
from evacapp.report.wording import from_to, number
from evacapp.text.message import tr

_TURN, _TILT = math.radians(22), math.radians(30)
_WALL, _DOOR = 0.9, 1.5
"""Walls are cut off at this height (m), and exits are drawn this high."""
_LEAST_STACK, _MOST_OPEN = 4, 6
"""So many alike floors in a row are stacked closely, and no more than so many floors are drawn clear of the next."""
_Layer = tuple[float, ViewShape]
"""A shape, after the height (m) by which it is put in order for painting."""


@dataclass(frozen=True, eq=False)
class _Projection:
    """`across` is the unit direction in plan that runs most nearly across the page. `raised` (m) is by floor's name."""

    across: np.ndarray
    raised: dict[str, float]

    def points(self, xy: np.ndarray, z: np.ndarray | float) -> np.ndarray:
        """Where points lie on the page, in metres."""
        plan = (xy @ (1, 1j)) / complex(*self.across) * np.exp(1j * _TURN)
        return np.stack([plan.real, plan.imag * math.sin(_TILT) + z * math.cos(_TILT)], axis=-1)

    def level(self, shape: shapely.Geometry, z: float) -> shapely.Geometry:
        return shapely.transform(shape, lambda xy: self.points(xy, z))

    def door(self, floor: Floor, door: Door, height: float) -> shapely.Geometry:
        """The upright face of a door, `height` (m) high."""
        ends, sill = shapely.get_coordinates(door.line), door_elevation(floor, door) + self.raised[floor.name]
        return shapely.multipoints([*self.points(ends, sill), *self.points(ends, sill + height)]).convex_hull


def axonometric_of(building: Building, across: np.ndarray) -> Axonometric:
    """The view of a building, with a unit direction in plan running nearly `across` the page."""
    stacks, view = _stacks(building), _Projection(across, {})
    _draw_apart(building, stacks, view)
    ways, layers = places_of(building).stairways, list[_Layer]()
    labels, plates = list[ViewLabel](), list[tuple[float, shapely.Geometry]]()
    for stack in stacks:
        floors = [building.floors[level] for level in stack]
        for floor in floors:
            height = floor.elevation + view.raised[floor.name]
            plates.append((height, _hull(floor, view, height)))
            shapes = (
                [*_floor(floor, view)] if floor is floors[-1] else [ViewShape("storey", _shell(floor, view, height))]
            )
            shapes += [ViewShape("stair", face) for _, face in _stair_doors(building, floor, view)]
            shapes += [ViewShape("exit", view.door(floor, door, _DOOR)) for door in floor.exits]
            layers += [(height, shape) for shape in shapes]
        middle = floors[len(floors) // 2]
        corners = shapely.get_coordinates(_hull(middle, view, middle.elevation + view.raised[middle.name]))
        levels = from_to(*(number(round(floor.elevation, 3) + 0.0, 2, unit="m") for floor in (floors[0], floors[-1])))
        labels.append(ViewLabel("floor", floors_name(building, stack), shapely.Point(min(corners.tolist())), levels))
    for floor in building.floors:
        labels += [ViewLabel("exit", door.name, view.door(floor, door, _DOOR)) for door in floor.exits]
    for way in ways:
        layers += (parts := list(_stair(building, way, view)))
        outlet = tr("exit of {stair}", stair=way.stair.name)
        labels += [ViewLabel("exit", outlet, shape.shape) for _, shape in parts if shape.role == "exit"]
        labels.append(ViewLabel("stair", way.stair.name, _most_visible(parts, plates)))
    for floor in building.floors:
        labels += [ViewLabel("stair", name, face) for name, face in _stair_doors(building, floor, view)]
    for lift in building.lifts:
        layers += (shaft := list(_shaft(building, lift, view)))
        labels += [ViewLabel("lift", lift.name, shape.shape) for _, shape in shaft[-1:]]
    return Axonometric([shape for _, shape in sorted(layers, key=lambda layer: layer[0])], labels)


def _most_visible(parts: Sequence[_Layer], plates: Sequence[tuple[float, shapely.Geometry]]) -> shapely.Geometry:
    """A spot on the largest piece of a stair that no floor hides. `plates` are the floors' heights and hulls."""
    pieces = [(height, part.shape) for height, part in parts if part.role == "stair"]
    seen = [
        shape - shapely.union_all([shapely.Polygon(), *(hull for z, hull in plates if z > height)])
        for height, shape in pieces
    ]
    best = seen[int(shapely.area(seen).argmax())]
    return (pieces[-1][1] if best.is_empty else best).point_on_surface().buffer(0.3, quad_segs=1)


def _stacks(building: Building) -> list[list[int]]:
    """The floors' numbers from the lowest up, in runs of which only the top one shows in full."""
    kind = {level: storeys.levels[0] for storeys in distinct_floors(building) for level in storeys.levels}
    order = sorted(kind, key=lambda level: building.floors[level].elevation)
    runs = (list(run) for _, run in itertools.groupby(order, kind.get))
    stacks = [each for run in runs for each in ([run] if len(run) >= _LEAST_STACK else [[level] for level in run])]
    while len(stacks) > _MOST_OPEN:  # The highest that has no exit goes under the next.
        shut = [n for n, stack in enumerate(stacks[:-1]) if not building.floors[stack[-1]].exits]
        lower = shut[-1] if shut else len(stacks) - 2
        stacks[lower : lower + 2] = [stacks[lower] + stacks[lower + 1]]
    return stacks


def _hull(floor: Floor, view: _Projection, z: float) -> shapely.Geometry:
    return view.level(floor.walkable.convex_hull, z)


def _shell(floor: Floor, view: _Projection, z: float) -> shapely.Geometry:
    """A floor without its inner walls."""
    rings = shapely.get_exterior_ring(shapely.get_parts(floor.walkable.simplify(0.1).buffer(0.4, join_style="mitre")))
    return view.level(shapely.union_all(shapely.polygons(rings)).buffer(-0.4, join_style="mitre"), z)


def _draw_apart(building: Building, stacks: Sequence[Sequence[int]], view: _Projection) -> None:
    """Raise each stack until it hides nothing of those below, and keep a tall one to about the plan's width."""
    below, raised = list[np.ndarray](), 0.0
    for stack in stacks:
        floors = [building.floors[level] for level in stack]
        first, top = _corners(floors[0], view), floors[-1]
        width = float(np.ptp(first[:, 0]))
        raised = max([raised, *((_overlap(each, first) + 0.035 * width) / math.cos(_TILT) + _WALL for each in below)])
        squeeze = 1 - min(0.7 * width / max(top.elevation - floors[0].elevation, 1e-6), 1)
        for floor in floors:
            view.raised[floor.name] = raised - squeeze * (floor.elevation - floors[0].elevation)
        raised = view.raised[top.name]
        below.append(_corners(top, view) + np.array([0, raised * math.cos(_TILT)]))


def _corners(floor: Floor, view: _Projection) -> np.ndarray:
    xy = shapely.get_coordinates(floor.walkable.simplify(0.2))
    return view.points(xy, elevations_on(floor, xy))


def _overlap(lower: np.ndarray, upper: np.ndarray) -> float:
    """How far (m) one set of points must go up the page for its hull to clear another's."""
    hulls = [shapely.get_coordinates(shapely.multipoints(points).convex_hull) for points in (lower, upper)]
    gaps = shapely.multipoints((hulls[0][:, None] - hulls[1]).reshape(-1, 2)).convex_hull
    _, low, _, high = gaps.bounds
    upright = shapely.get_coordinates(gaps & shapely.LineString([(0, low - 1), (0, high + 1)]))
    return float(upright[:, 1].max(initial=-np.inf))


def _floor(floor: Floor, view: _Projection) -> Iterator[ViewShape]:
    """Its level part, then its platforms and slopes from the lowest up, and then its walls."""
    raised = view.raised[floor.name]
    z, uneven = floor.elevation + raised, [slope for slope in floor.slopes if slope.uphill]
    areas = [tier.area for tier in floor.tiers] + [slope.area for slope in uneven]
    others = shapely.union_all([shapely.Polygon(), *areas])
    yield ViewShape("floor", view.level(floor.walkable - others, z))
    for tier in sorted(floor.tiers, key=lambda tier: tier.height):
        yield ViewShape("slope", view.level(tier.area, z + tier.height))
    for slope in uneven:
        xy = shapely.get_coordinates(slope.area)
        sloping = view.points(xy, z + slope.base + above_foot(slope, xy))
        yield ViewShape("slope", shapely.set_coordinates(shapely.transform(slope.area, np.copy), sloping))
    rings = shapely.get_rings(shapely.get_parts(floor.walkable.simplify(0.03)))
    if floor.seats:  # The rows of seats are no walls.
        seats = shapely.multipoints([seat.at for seat in floor.seats]).buffer(0.7, quad_segs=1)
        rings = shapely.get_parts(shapely.difference(rings, seats))
    edges = segments(shapely.multilinestrings(rings[~shapely.is_empty(rings)])).reshape(-1, 2, 2)
    beside = (edges[:, 1] - edges[:, 0])[:, ::-1] * (-1, 1)
    beside = 0.1 * beside / np.maximum(np.hypot(*beside.T), 1e-9)[:, None]
    inward = np.where(shapely.contains_xy(floor.walkable, *(edges.mean(axis=1) + beside).T)[:, None], beside, -beside)
    feet = elevations_on(floor, (0.98 * edges + 0.02 * edges[:, ::-1] + inward[:, None]).reshape(-1, 2)) + raised
    foot, top = (view.points(edges, feet.reshape(-1, 2) + up) for up in (0, _WALL))
    faces = shapely.polygons(np.concatenate([foot, top[:, ::-1]], axis=1))
    yield ViewShape("wall", shapely.union_all(faces[shapely.area(faces) > 1e-4]))
    yield ViewShape("edge", shapely.multilinestrings(top))


def _stair_doors(building: Building, floor: Floor, view: _Projection) -> Iterator[tuple[str, shapely.Geometry]]:
    """The names and faces of a floor's doors to stairs that are not walked."""
    walked = {way.stair.name for way in places_of(building).stairways}
    for stair in (stair for stair in building.stairs if stair.name not in walked):
        yield from ((stair.name, view.door(floor, at.door, _DOOR)) for at in stair.landings if at.floor == floor.name)


def _stair(building: Building, way: Stairway, view: _Projection) -> Iterator[_Layer]:
    """Its flights and landings, stretched to meet each floor where that is drawn, each with its height there."""
    floors = sorted((floor.elevation, view.raised[floor.name]) for floor in building.floors)
    stops = [stop.elevation for stop in way.stops]
    raised = [
        view.raised[stop.landing.floor] if stop.landing else float(np.interp(stop.elevation, *np.transpose(floors)))
        for stop in way.stops
    ]
    for part in way.parts:
        bottom, top = (z + float(np.interp(z, stops, raised)) for z in (part.bottom, part.top))
        if not part.is_flight:
            yield bottom + 0.01, ViewShape("stair", view.level(part.footprint, bottom))
            continue
        steps = np.array([line.coords for line in part.risers(max(way.stair.riser, (part.top - part.bottom) / 12))])
        steps = view.points(steps, np.linspace(bottom, top, len(steps))[:, None])
        treads = shapely.convex_hull(shapely.multipoints(np.concatenate([steps[:-1], steps[1:]], axis=1)))
        yield bottom + 0.02, ViewShape("stair", shapely.union_all(shapely.buffer(treads, 0.005, quad_segs=1)))
        if way.stair.kind == "steps":
            yield bottom + 0.02, ViewShape("tread", shapely.multilinestrings(steps))
    if stop := way.exit:
        ends = way.true_places(shapely.get_coordinates(way.threshold(stop)))[:, :2]
        sill = stop.elevation + raised[way.stops.index(stop)]
        face = shapely.multipoints([*view.points(ends, sill), *view.points(ends, sill + _DOOR)]).convex_hull
        yield sill + _DOOR, ViewShape("exit", face)


def _shaft(building: Building, lift: Lift, view: _Projection) -> Iterator[_Layer]:
    """The face that its doors are in, from each landing to the next."""
    floors = [building.floor(at.floor) for at in lift.landings]
    doors = [view.door(floor, at.door, _WALL) for floor, at in zip(floors, lift.landings, strict=True)]
    for floor, door, above in zip(floors, doors, [*doors[1:], doors[-1]], strict=True):
        face = shapely.geometrycollections([door, above]).convex_hull
        yield floor.elevation + view.raised[floor.name] + 0.03, ViewShape("lift", face)
