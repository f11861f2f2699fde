"""The seat rows and named zones that a study adds to a floor."""

from dataclasses import replace

import numpy as np
import shapely

from evacapp.building import Floor, Room, Xy
from evacapp.building.openings import axes
from evacapp.findings import InputError, Place
from evacapp.importers.recognition.seats.chairs import Chair
from evacapp.importers.recognition.seats.rows import arrange_seating, find_rows
from evacapp.importers.segments import segments_of
from evacapp.importers.shapes import middle, polygons, union_of
from evacapp.text.message import tr

SEAT_WIDTH, SEAT_DEPTH = 0.5, 0.45
_LONGEST_ROW = 100.0


def with_seat_rows(floor: Floor, lines: tuple[tuple[Xy, Xy], ...]) -> Floor:
    """The floor with a row of seats along each line (m)."""
    chairs = [chair for line in lines for chair in _chairs(floor, shapely.LineString(line))]
    if not chairs:
        return floor
    walls = segments_of(shapely.get_rings(polygons(floor.walkable)))
    seating = arrange_seating(chairs, find_rows(chairs, walls), floor.walkable)
    drawn = [*shapely.get_parts(floor.linework.get("seats")), *(chair.footprint.exterior for chair in chairs)]
    return replace(
        floor,
        walkable=floor.walkable - union_of(seating.bands) if seating.bands else floor.walkable,
        seats=(*floor.seats, *seating.seats),
        lanes=(*floor.lanes, *seating.lanes),
        linework={**floor.linework, "seats": shapely.multilinestrings(drawn)},
    )


def _chairs(floor: Floor, line: shapely.LineString) -> list[Chair]:
    first, along, _ = axes(line)
    count = max(int(min(line.length, _LONGEST_ROW) / SEAT_WIDTH + 1e-6), 1)
    centres = first + np.outer(line.length / 2 + SEAT_WIDTH * (np.arange(count) - (count - 1) / 2), along)
    if line.length > _LONGEST_ROW or not shapely.contains_xy(floor.walkable, *centres.T).all():
        place = Place(floor.name, *line.centroid.coords[0])
        raise InputError(
            "seats-off-plan",
            tr("the seat row at {place} runs into a wall or off the floor. Move it.", place=place),
            place,
        )
    seats = shapely.linestrings(centres[:, None] + np.outer((-0.49, 0.49), along * SEAT_WIDTH))
    return list(map(Chair, shapely.buffer(seats, SEAT_DEPTH / 2, cap_style="flat"), centres))


def with_rooms(floor: Floor, areas: dict[str, shapely.Geometry]) -> Floor:
    """The floor with named zones added. One with the name of a drawing's room takes its place, and keeps its use."""
    rooms = [room for room in floor.rooms if room.name not in areas]
    for name, area in areas.items():
        if (own := union_of(polygons(area & floor.walkable))).area < 0.1:
            raise InputError(
                "room-off-plan", tr('the zone "{name}" covers no floor. Check its area.', name=name), Place(floor.name)
            )
        anchor = middle(max(polygons(own), key=lambda part: part.area))
        drawn = next((room for room in floor.rooms if room.name == name), None)
        rooms.append(replace(drawn, area=own, anchor=anchor) if drawn else Room(name, own, anchor))
    return replace(floor, rooms=tuple(rooms))
