"""The shapes of the spaces that have no way out, so that they can be shown and left out. Nothing here imports Qt."""

from dataclasses import replace

import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.building import Floor
from evacapp.findings import Finding
from evacapp.grid.audit import Pocket
from evacapp.grid.subcells import CELL
from evacapp.importers.shapes import polygons
from evacapp.scenario.case import Site

_MOSTLY = 0.9
_OF_A_ROOM = 0.3
"""A room is cut off if this share of it is."""


def with_outline(pocket: Pocket, site: Site) -> Finding:
    """A pocket's finding, with its `outline`, the `rooms` in it and its `share` of the floor among the values."""
    floor = site.building.floors[site.grid.level[pocket.cells[0]]]
    outline = _outline(floor, shapely.multipoints(site.grid.xy[pocket.cells]))
    rooms = [
        room.name
        for room in floor.rooms
        if room.area.intersects(outline) and (room.area & outline).area > _OF_A_ROOM * room.area.area
    ]
    values = {"outline": outline, "rooms": rooms, "share": outline.area / floor.walkable.area}
    return replace(pocket.finding, values={**pocket.finding.values, **values})


def _outline(floor: Floor, middles: BaseGeometry) -> BaseGeometry:
    """The floor that has cells with these middles. Of a piece that goes on through a slit, only the near part."""
    near = shapely.union_all(shapely.buffer(shapely.get_parts(middles), CELL, quad_segs=2))
    pieces = polygons(floor.walkable)
    pieces = pieces[shapely.intersects(pieces, middles)]
    parts = polygons(
        shapely.union_all([piece if (piece & near).area > _MOSTLY * piece.area else piece & near for piece in pieces])
    )
    return shapely.union_all(parts[shapely.intersects(parts, middles)])
