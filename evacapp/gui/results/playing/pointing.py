"""What a click on a floor's plan means in playback. Nothing here imports Qt."""

from collections.abc import Sequence

import numpy as np
import shapely

from evacapp.building import Door
from evacapp.gui.plan.floor_stairs import FloorStair
from evacapp.gui.things import Thing, ThingKind
from evacapp.report.document.figures import PlanFigure


def passage_at(plan: PlanFigure, stairs: Sequence[FloorStair], at: np.ndarray, reach: float) -> Thing | None:
    """The nearest door of any kind within `reach` (m) of a point, or else the stair under it."""
    floor, point = plan.floor, shapely.Point(at)
    doors: dict[ThingKind, Sequence[Door]] = {
        "exit": floor.exits,
        "refuge": floor.refuges,
        "stair": plan.landings,
        "lift": plan.lifts,
        "door": floor.doors,
        "opening": floor.openings,
    }
    near = [(door.line.distance(point), kind, door.name) for kind, own in doors.items() for door in own]
    near += [(reach, "stair", stair.shown.name) for stair in stairs if stair.shown.footprint.intersects(point)]
    things = (Thing(kind, floor.name, name) for distance, kind, name in sorted(near) if distance <= reach)
    return next(things, None)
