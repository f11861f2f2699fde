"""The rooms and the fixed seats of a level."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.building import Room
from evacapp.importers.ifc.levels import STEP, ModelSpace
from evacapp.importers.ifc.plans.indoors import LevelPlan
from evacapp.importers.ifc.shadows import plan_hull
from evacapp.importers.ifc.source.model import Solid
from evacapp.importers.ifc.source.properties import number_among, properties_of
from evacapp.importers.ifc.structure import ModelStructure
from evacapp.importers.ifc.words import OCCUPANCIES, use_named
from evacapp.importers.recognition.seats.chairs import SEAT_SIZES, Chair
from evacapp.importers.recognition.seats.rows import Seating, arrange_seating, auditorium_rows, find_rows
from evacapp.importers.segments import lengths, segments_of
from evacapp.importers.shapes import holds_disc, long_axis, middle, offset_shape, polygons, union_of

_HIGHEST_RAKE = 12.0
_SMALLEST_ROOM = 0.8
_SMALLEST_UNNAMED = 1.5


def find_rooms(plan: LevelPlan, walkable: BaseGeometry) -> list[tuple[Room, ModelSpace | None]]:
    """A room for each space that has floor, and one with no name for each other part between the walls.

    A space that takes in others, such as a gross area, is no room.
    """
    faces = shapely.intersection(plan.indoors, _near(walkable, plan.indoors))
    parts, spaces = polygons(faces), plan.level.spaces
    tree, areas = shapely.STRtree(parts), np.array([space.area for space in spaces], dtype=object)
    outer, inner = shapely.STRtree(shapely.point_on_surface(areas)).query(areas, "contains")
    is_smaller = shapely.area(areas[inner]) < shapely.area(areas[outer]) * 0.999
    rooms: list[tuple[Room, ModelSpace | None]] = []
    for n, space in enumerate(spaces):
        within = areas[inner[(outer == n) & (inner != n) & (is_smaller | (inner < n))]]
        within = within[shapely.area(within) <= space.area.area * 1.001]
        own = space.area - union_of(within) if len(within) else space.area
        if own.area > 0.4 * space.area.area:
            area = union_of(polygons(shapely.intersection(parts[tree.query(own, "intersects")], own)))
            if area.area > _SMALLEST_ROOM and holds_disc(area, 0.4):
                rooms.append((_room(space, area, plan), space))
    named = np.array([room.area for room, _ in rooms], dtype=object)
    taken = shapely.STRtree(named)
    for part in parts[shapely.area(parts) > _SMALLEST_UNNAMED]:
        rest = part - union_of(named[taken.query(part, "intersects")])
        if rest.area > _SMALLEST_UNNAMED:
            rest = offset_shape(offset_shape(rest, -0.3), 0.3) & rest if rest.area < part.area - 0.01 else rest
            rooms += [(Room("", each, middle(each)), None) for each in polygons(rest) if each.area > _SMALLEST_UNNAMED]
    return rooms


def _near(walkable: BaseGeometry, faces: np.ndarray) -> list[BaseGeometry]:
    return [
        shapely.make_valid(shapely.clip_by_rect(walkable, *bounds), method="structure")
        for bounds in shapely.bounds(faces) + np.array([-0.1, -0.1, 0.1, 0.1])
    ]


def _room(space: ModelSpace, area: BaseGeometry, plan: LevelPlan) -> Room:
    """A space that lies over two levels has its people on the one that holds most of it."""
    values = properties_of(space.solid.element, (*OCCUPANCIES, "occupancytype"))
    is_mostly_here = area.area > 0.5 * space.area.area or abs(space.solid.bottom - plan.level.z) <= STEP
    people = number_among(values, OCCUPANCIES) if is_mostly_here else None
    use = use_named(str(values.get("occupancytype", ""))) or use_named(space.label)
    return Room(space.label, area, middle(area), use, max(round(people), 1) if people else None)


def find_seating(structure: ModelStructure, plan: LevelPlan, floor: BaseGeometry) -> Seating:
    """Chairs that stand as an auditorium's seats do, or all that the study states to be seats.

    The last rows of a rake may stand on the floor at its top, and are seats for the rows before them.
    """
    z, shown = plan.level.z, [rake for level in structure.levels for rake in level.rakes if rake.top == plan.level.z]
    chairs, is_own = [], []
    shapely.prepare(floor)
    for solid in structure.stacks["seat"].between(z - _HIGHEST_RAKE, z + _HIGHEST_RAKE):
        at = shapely.Point(solid.box[:, :2].mean(axis=0))
        is_here = abs(solid.bottom - z) < STEP + 0.05 or any(rake.holds(at, solid.bottom) for rake in plan.level.rakes)
        is_here = is_here and floor.contains(at)
        if (is_here or any(rake.holds(at, solid.bottom) for rake in shown)) and (chair := _chair(solid)):
            chairs.append(chair)
            is_own.append(is_here)
    if not any(is_own):
        return Seating([], [], [], 0, [])
    walls, fixed = segments_of(shapely.get_rings(polygons(plan.walls))), list(range(len(chairs)))
    if not any(role == "seats" for role, _ in structure.site.layers):
        fixed = [seat for row in auditorium_rows(find_rows(chairs, walls)) for seat in row.chairs]
    chairs = [chairs[seat] for seat in fixed if is_own[seat]]
    return arrange_seating(chairs, find_rows(chairs, walls), floor)


def _chair(solid: Solid) -> Chair | None:
    """Its highest part is its back."""
    points = solid.triangles.reshape(-1, 3)
    hull = plan_hull(solid.triangles)
    ends, depth = long_axis(hull)
    back = points[points[:, 2] > solid.top - 0.1, :2]
    is_seat = depth >= SEAT_SIZES[0] and lengths(ends) <= SEAT_SIZES[1]
    return Chair(hull, shapely.get_coordinates(shapely.linestrings(back).convex_hull.centroid)[0]) if is_seat else None
