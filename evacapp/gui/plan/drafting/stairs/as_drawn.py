"""The stairs that a drawing shows and the study does not state yet. Nothing here imports Qt."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from evacapp.building import Floor
from evacapp.gui.backend.worker_process import Channel
from evacapp.gui.plan.drafting.stairs.layouts import NARROWEST_STAIR, StairWish
from evacapp.gui.plan.drafting.trials import built
from evacapp.importers import reader_for
from evacapp.importers.recognition.stairs.drawn import DrawnStair
from evacapp.importers.recognition.stairs.joining import StairFloor, join_stairs
from evacapp.study.assembly.edited_floors import copy_names
from evacapp.study.editing.drafted_stairs import draft_stairs
from evacapp.study.editing.edits import Data
from evacapp.study.schema.floors import FloorTable


def unjoined_stairs(_: Channel | None, data: Data, path: Path) -> dict[str, list[DrawnStair]]:
    """By floor, the stairs of its drawing that are still level floor, or stand outside it and are not stated."""
    study, building = built(data, path)
    stated = [shapely.LineString(np.array(stair.path)[:, :2]) for stair in building.stairs if stair.path]
    found: dict[str, list[DrawnStair]] = {}
    for table in (table for table in study.floors if table.drawing):
        file = study.beside(table.drawing or "")
        drawn = [stair for stair in reader_for(file).drawn_stairs(file, table.hints()) if not stair.is_steps]
        for floor in map(building.floor, copy_names(table)):
            found[floor.name] = [stair for stair in drawn if _is_unjoined(stair.footprint, floor, stated)]
    return found


def _is_unjoined(footprint: shapely.Geometry, floor: Floor, stated: list[shapely.LineString]) -> bool:
    if footprint.intersects(floor.outline.buffer(-0.3)):
        return bool((footprint & floor.walkable).area > footprint.area / 2)
    return footprint.dwithin(floor.outline, 3) and not shapely.intersects(footprint, stated).any()


def wish_for(stair: DrawnStair, drawn: dict[str, list[DrawnStair]]) -> StairWish:
    """A wish for a drawn stair, with what the other floors' plans show of it. The lowest often shows it cut off."""
    hull, drawn_on = stair.footprint.convex_hull, {}
    for floor, own in drawn.items():
        for other in own:
            if (hull & other.footprint.convex_hull).area > min(hull.area, other.footprint.convex_hull.area) / 2:
                drawn_on[floor] = other
    fullest = max([stair, *drawn_on.values()], key=lambda each: (bool(each.flights), round(each.footprint.area, 1)))
    width = max(round(min(each.width for each in (stair, *drawn_on.values())), 2), NARROWEST_STAIR)
    return StairWish("", fullest.footprint.minimum_rotated_rectangle, (), width, drawn=fullest, drawn_on=drawn_on)


def keys_as_drawn(wish: StairWish, floors: Sequence[Floor], names: list[str]) -> Iterator[Data]:
    """The table that a draft would give a drawn stair through some floors, if one fits.

    `names` are those of the floors in a table.
    """
    assert wish.drawn is not None
    shown = [wish.drawn_on.get(floor.name, wish.drawn) for floor in floors]
    drawn = [replace(each, words=(*each.words, ("stair", each.point))) for each in shown]  # The click says it is one.
    rises = [*np.diff([floor.elevation for floor in floors]).tolist(), None]
    plans = [StairFloor(floor, [own], height=rise) for floor, own, rise in zip(floors, drawn, rises, strict=True)]
    tables = [FloorTable(name=floor.name, drawing="") for floor in floors]
    for found in draft_stairs(join_stairs(plans, ground=0)[2], floors, tables):
        if found.keys:
            keys = {key: value for key, value in found.keys.items() if key != "guessed"} | {"name": wish.name}
            if keys.get("floors") == [floor.name for floor in floors]:
                keys["floors"] = names
            if wish.is_width_fixed:
                keys |= {key: wish.width for key in ("width", "exit_width") if key in keys}
                keys |= {"path": [point[:3] for point in keys["path"]]} if "path" in keys else {}
            yield keys
