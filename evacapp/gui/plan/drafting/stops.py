"""Painting the stops of an itinerary."""

from collections.abc import Sequence

import numpy as np
import shapely

from evacapp.building import Floor
from evacapp.gui.plan.painter import PlanPainter
from evacapp.gui.theme import colour
from evacapp.study.editing.edits import Data, is_floor_or_copy, value_at
from evacapp.study.editing.places import as_list
from evacapp.study.editing.rooms import is_room_named
from evacapp.study.glossary import Address
from evacapp.text.message import tr


def paint_stops(painter: PlanPainter, data: Data, selection: Address, floor: Floor) -> None:
    """Number the selected group's stops on a floor, and tint the rooms among them."""
    group = value_at(data, selection[: selection.index("groups") + 2]) if "groups" in selection else None
    if not isinstance(group, dict):
        return
    for number, stop in enumerate(group.get("itinerary", ()), 1):
        floors = as_list(stop.get("floor") or group.get("floor"))
        if floors and not any(is_floor_or_copy(data, floor.name, name) for name in floors):
            continue
        rooms = [room for room in floor.rooms if is_room_named(stop.get("room"), room.name)]
        for room in rooms:
            painter.fill(room.area, colour("drawn", 0.08))
        for point in [room.anchor for room in rooms] or _point_of(stop):
            painter.lines(shapely.Point(point).buffer(8 / painter.view.scale), colour("drawn"), 1.5)
            above = point[0], point[1] + 18 / painter.view.scale
            painter.text(above, tr("stop {number}", number=number), colour("drawn"))


def _point_of(stop: Data) -> list[Sequence[float]]:
    point = as_list(stop.get("point"))
    is_point = len(point) == 2 and all(isinstance(each, int | float) and np.isfinite(each) for each in point)
    return [point] if is_point else []
