"""What the building's geometry alone shows: ways out that are off the ground, and storeys and stairs that miss."""

import itertools
from collections.abc import Iterator

import numpy as np
import shapely
from scipy.spatial import KDTree

from evacapp.building import Building, Floor, Stair
from evacapp.building.heights import NEAR_GROUND, door_elevation, elevation_near
from evacapp.building.places import TruePlaces
from evacapp.building.stairs.assumed import flights_between
from evacapp.building.stairs.stairway import Stairway
from evacapp.findings import Finding, Place
from evacapp.importers.recognition.layers.names import names_basement, names_ground_floor
from evacapp.text.advice import advised
from evacapp.text.message import tr
from evacapp.text.wording import listed

_LEAST_OVERLAP = 0.3
"""The share of the smaller of two storeys that lies over or under the other, in any real building."""
_HIGHEST_FLIGHT = 3.7
"""The most (m) that a flight rises between landings: the IBC's 12 ft, from memory."""
_HIGHEST_STOREY = 6.0
_CLASHING = 1.5
"""Stairs that lie over each other by less than this (m) cannot both be walked."""
_BESIDE = 1.0
"""A stair passes a floor if it comes this near (m) in plan."""


def storey_findings(places: TruePlaces) -> Iterator[Finding]:
    """Warn of whatever makes the way to the ground shorter than it can be, or joins the storeys wrongly."""
    building = places.building
    for floor in building.floors:
        yield from _exits_off_ground(floor)
    for stair in building.stairs:
        if len(stair.landings) == 1 and stair.exit_width is None:
            yield _stopped_clock(building, stair)
    for way in places.stairways:
        yield from _stair_exit_off_ground(way)
        yield from _ground_in_doubt(building, way)
        yield from _floors_passed(building, way)
        if way.is_assumed:
            yield from _implausible_storeys(building, way)
        else:
            yield from _high_flights(way)
    for one, other in itertools.combinations([way for way in places.stairways if not way.is_assumed], 2):
        yield from _clash(one, other)
    if building.stairs:
        yield from _storeys_apart(building)


def _off_ground(elevation: float) -> str:
    if elevation > 0:
        return tr("{height:.1f m} above ground level", height=elevation)
    return tr("{height:.1f m} below ground level", height=-elevation)


def _exits_off_ground(floor: Floor) -> Iterator[Finding]:
    far = [(door, z) for door in floor.exits if abs(z := door_elevation(floor, door)) > NEAR_GROUND]
    if not far:
        return
    (first, elevation), names = far[0], listed([door.name for door, _ in far], most=30)
    place, height = Place(floor.name, *first.line.centroid.coords[0]), _off_ground(elevation)
    if any(door.guessed for door, _ in far):
        message = advised(
            tr(
                'Floor "{floor}" is {height}, yet has doors that count as exits: {names}.',
                floor=floor.name,
                height=height,
                names=names,
            ),
            tr("Reject any that open onto a balcony or a roof."),
        )
        yield Finding("exit-upstairs", "warning", message, place)
    else:
        message = advised(
            tr(
                'On floor "{floor}", the time ends at {names}, {height}, and the way from there to the ground is not '
                "counted.",
                floor=floor.name,
                names=names,
                height=height,
            ),
            tr("Unless the site is at that height there, add the stair. Ground level is elevation 0."),
        )
        yield Finding("exit-off-ground", "warning", message, place, {"elevation": elevation})


def _stopped_clock(building: Building, stair: Stair) -> Finding:
    floor = building.floor(stair.landings[0].floor)
    elevation, place = door_elevation(floor, stair.landings[0].door), Place(floor.name)
    nearer = [other for other in building.floors if abs(other.elevation) < abs(floor.elevation)]
    if nearer:
        message = advised(
            tr(
                'Stair "{stair}" has a landing on "{floor}" and none on "{other}", so the time ends at its door, '
                "{height}.",
                stair=stair.name,
                floor=floor.name,
                other=min(nearer, key=lambda other: abs(other.elevation - elevation)).name,
                height=_off_ground(elevation),
            ),
            tr("Add its other landings, or state exit_width."),
        )
        return Finding("stair-as-exit", "warning", message, place, unconfirmed=True)
    if abs(elevation) > NEAR_GROUND:
        message = advised(
            tr(
                'Stair "{stair}" serves one floor and counts as its exit. The time ends at its door, {height}, with '
                "no walk to the ground and no queue from other floors.",
                stair=stair.name,
                height=_off_ground(elevation),
            ),
            tr("State exit_width to count that walk."),
        )
        return Finding("stair-as-exit", "warning", message, place)
    message = tr(
        'Stair "{stair}" serves one floor and counts as its exit. The time ends at the stair, with no '
        "descent and no queue from other floors.",
        stair=stair.name,
    )
    return Finding("stair-as-exit", "info", message, place)


def _stair_exit_off_ground(way: Stairway) -> Iterator[Finding]:
    if way.exit and abs(way.exit.elevation) > NEAR_GROUND:
        message = advised(
            tr(
                'The exit of stair "{stair}" is {height}, and the way from there to the ground is not counted.',
                stair=way.stair.name,
                height=_off_ground(way.exit.elevation),
            ),
            tr(
                "Unless the site is at that height there, check its discharge or exit_drop. Ground level is elevation "
                "0."
            ),
        )
        yield Finding("exit-off-ground", "warning", message, values={"elevation": way.exit.elevation})


def _ground_in_doubt(building: Building, way: Stairway) -> Iterator[Finding]:
    """An exit is at elevation 0 by default, which is wrong if the floors have the site's heights, or none."""
    if way.exit is None or way.stair.discharge or way.stair.exit_drop:
        return
    misplaced = [
        floor
        for floor in building.floors
        if (names_ground_floor(floor.name) and abs(floor.elevation) > NEAR_GROUND)
        or (names_basement(floor.name) and floor.elevation >= 0)
    ]
    lowest = min(building.floors, key=lambda floor: floor.elevation)
    if misplaced:
        message = advised(
            tr(
                'The exit of stair "{stair}" is taken to be at elevation 0, but floor "{floor}" is at '
                "{elevation:g m}, so people may descend where they would climb.",
                stair=way.stair.name,
                floor=misplaced[0].name,
                elevation=misplaced[0].elevation,
            ),
            tr("Give the floors their elevations from ground level, or state discharge."),
        )
        yield Finding("ground-in-doubt", "warning", message, Place(misplaced[0].name), unconfirmed=True)
    elif lowest.elevation > _HIGHEST_STOREY:
        message = advised(
            tr(
                'Stair "{stair}" is taken to go down {elevation:g m} from the lowest floor, "{floor}", to an exit at '
                "elevation 0.",
                stair=way.stair.name,
                floor=lowest.name,
                elevation=lowest.elevation,
            ),
            tr("If that is right, say so with exit_drop. If not, give the floors their elevations from ground level."),
        )
        yield Finding("ground-in-doubt", "warning", message, Place(lowest.name), unconfirmed=True)


def _high_flights(way: Stairway) -> Iterator[Finding]:
    rise = max(part.top - part.bottom for part in way.parts)
    if way.stair.kind == "steps" and not way.stair.belt and rise > _HIGHEST_FLIGHT:
        message = advised(
            tr(
                'Stair "{stair}" has a flight that rises {rise:.1f m}, so it probably has more landings than are '
                "counted.",
                stair=way.stair.name,
                rise=rise,
            ),
            tr("State flights, or give its path."),
        )
        yield Finding("flights-too-few", "warning", message)


def _clash(one: Stairway, other: Stairway) -> Iterator[Finding]:
    """Two stairs clash if the middle of a flight of one lies on the other, with no headroom between them."""
    lines, widest = (
        [shapely.LineString(way.path[:, :2]) for way in (one, other)],
        max(*one.path[:, 3], *other.path[:, 3]),
    )
    for first, second in ((one, other), (other, one)) if lines[0].dwithin(lines[1], widest) else ():
        mine, theirs = (_along_middle(way) for way in (first, second))
        mine = mine[np.gradient(mine[:, 2]) > 0.01]
        near = KDTree(theirs[:, :3]).query_ball_point(mine[:, :3], widest + _CLASHING)
        for point, found in zip(mine, near, strict=True):
            apart, widths = theirs[found] - point, theirs[found, 3]
            if ((np.hypot(*apart[:, :2].T) < widths / 2 + 0.3 * point[3]) & (np.abs(apart[:, 2]) < _CLASHING)).any():
                message = advised(
                    tr(
                        'Stairs "{one}" and "{other}" pass through each other at elevation {z:.1f m}, and their width '
                        "there counts twice.",
                        one=one.stair.name,
                        other=other.stair.name,
                        z=point[2],
                    ),
                    tr("Move one of them from ({x:.1f (m)}, {y:.1f (m)}).", x=point[0], y=point[1]),
                )
                yield Finding("stairs-clash", "warning", message, unconfirmed=True)
                return


def _along_middle(way: Stairway) -> np.ndarray:
    """Rows of x, y, elevation and width, about every 0.2 m along a stair. Its ends may touch another, and are left."""
    margin = min(float(way.path[:, 3].max()) / 2, way.length / 3)
    along = np.linspace(margin, way.length - margin, int(way.length / 0.2) + 2)
    return np.column_stack([np.interp(along, way.along, column) for column in way.path.T])


def _floors_passed(building: Building, way: Stairway) -> Iterator[Finding]:
    """A floor at the height of the stair's own exit is left out: a stair often passes that by on purpose."""
    passed = []
    for floor in building.floors:
        near = shapely.Point(way.path[np.abs(way.path[:, 2] - floor.elevation).argmin(), :2])
        z = elevation_near(floor, near)
        is_between = way.stops[0].elevation < z < way.stops[-1].elevation
        if is_between and all(abs(stop.elevation - z) > NEAR_GROUND for stop in way.stops):
            passed += [floor.name] * floor.walkable.convex_hull.dwithin(near, way.stair.width + _BESIDE)
    if passed:
        message = advised(
            tr(
                'Stair "{stair}" passes {floors} with no landing, so nobody joins it there.',
                stair=way.stair.name,
                floors=listed(passed, most=6),
            ),
            tr("If it has a door there, add that."),
        )
        yield Finding("stair-passes-floor", "warning", message, Place(passed[0]), {"floors": passed})


def _implausible_storeys(building: Building, way: Stairway) -> Iterator[Finding]:
    """Of a stair whose shape is assumed: the first storey that its stated flights cannot span, in plan or in height."""
    found: dict[str, Finding] = {}
    for (low, lower), (high, upper) in itertools.pairwise((s, s.landing) for s in way.stops if s.landing):
        apart, rise = lower.door.line.distance(upper.door.line), high.elevation - low.elevation
        values = {"stair": way.stair.name, "lower": lower.floor, "upper": upper.floor}
        place = Place(upper.floor, *upper.door.line.centroid.coords[0])
        if apart > high.along - low.along + _BESIDE:
            message = advised(
                tr(
                    'The landings of stair "{stair}" on "{lower}" and "{upper}" are {apart:.0f m} apart in plan, but '
                    "the walk between them counts as {walk:.0f m}.",
                    apart=apart,
                    walk=high.along - low.along,
                    **values,
                ),
                tr("Lay the floors over one another with shift, or give the stair its path."),
            )
            found.setdefault("apart", Finding("landings-apart", "warning", message, place, unconfirmed=True))
        flights = flights_between(building, way.stair, low.elevation, high.elevation, to_exit=False)
        if (
            way.stair.kind == "steps"
            and rise / flights > _HIGHEST_FLIGHT
            and way.stair.landing_length
            and not way.stair.belt
        ):
            message = advised(
                tr(
                    'Stair "{stair}" rises {rise:.1f m} from "{lower}" to "{upper}" in {flights} flights, so it '
                    "probably has more landings than are counted.",
                    rise=rise,
                    flights=flights,
                    **values,
                ),
                tr("State flights."),
            )
            found.setdefault("high", Finding("flights-too-few", "warning", message, place))
    yield from found.values()


def _storeys_apart(building: Building) -> Iterator[Finding]:
    """A storey is compared with all that are lower, so that wings and towers on a podium pass."""
    floors = sorted(building.floors, key=lambda floor: floor.elevation)
    hulls = [floor.walkable.convex_hull for floor in floors]
    true_stairs = [{at.floor for at in stair.landings} for stair in building.stairs if stair.path]
    for floor, hull in zip(floors, hulls, strict=True):
        lower = [n for n, other in enumerate(floors) if other.elevation < floor.elevation - NEAR_GROUND]
        joined = any({floor.name, floors[n].name} <= names for names in true_stairs for n in lower)
        shares = [(hull & hulls[n]).area / min(hull.area, hulls[n].area) for n in lower[::-1][:8]]
        if lower and not joined and max(shares) < _LEAST_OVERLAP:
            message = advised(
                tr(
                    'Floor "{floor}" does not lie over "{lower}": they share {share:.0f} % of the smaller one\'s '
                    "outline.",
                    floor=floor.name,
                    lower=floors[lower[-1]].name,
                    share=100 * shares[0],
                ),
                tr("If their drawings have different origins, state shift for one of them."),
            )
            yield Finding("storey-apart", "warning", message, Place(floor.name))
