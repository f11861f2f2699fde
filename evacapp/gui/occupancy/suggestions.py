"""What the rooms themselves tell: the people that they may have, and which are alike. Nothing here imports Qt."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np
import shapely

from evacapp.building import Room
from evacapp.gui.occupancy.cells import preset_of
from evacapp.gui.titles import load_title
from evacapp.importers import use_named
from evacapp.scenario.occupancy.schedule import OccupancyRow, Spot
from evacapp.scenario.occupancy.survey import RoomSurvey
from evacapp.study.editing.edits import Data
from evacapp.study.editing.offered_groups import USUAL_CODE, offered_size
from evacapp.text.message import tr, tr_plural

_LIKE_AREA, _LIKE_LENGTH, _LIKE_FULLNESS = 1.6, 1.75, 0.15
"""Like rooms differ by at most these factors in area and in length over width, and by this share of their rectangle."""
_UNNAMED = "room"
"""What the readers call a space that has no name, before its number."""

_use_named = lru_cache(maxsize=10_000)(use_named)


def suggested_size(row: OccupancyRow, survey: RoomSurvey, code: str) -> Data:
    """For an empty room, the keys that the model's occupancy, its seats or its name suggest. There may be none."""
    if row.name or not row.room or row.visitors:
        return {}
    floor = survey.floors[row.floor]
    room = floor.rooms[row.room]
    return offered_size(replace(room, use=_use(room)), floor.extent([row.room]).seats, code)


def _use(room: Room) -> str:
    return room.use or _use_named(room.name)


def suggestion_title(size: Data) -> str:
    """A suggestion in words."""
    if "count" in size:
        return tr_plural("{count:,} person, as in the model", "{count:,} people, as in the model", size["count"])
    return load_title(size["load_factor"]) if "load_factor" in size else tr("One person in each seat")


def code_in_use(rows: Iterable[OccupancyRow]) -> str:
    """The code whose load factors most rows have."""
    codes = Counter(preset.partition("-")[0] for row in rows if (preset := preset_of(row)))
    return max(codes, key=codes.__getitem__, default=USUAL_CODE)


def like_rooms(chosen: Sequence[Spot], survey: RoomSurvey) -> set[Spot]:
    """The rooms that are like any of some: by their use or name, or if they have none, by their size and shape."""
    rooms = {(name, room.name): room for name, floor in survey.floors.items() for room in floor.rooms.values()}
    kinds = {spot: _use(room) or _stem(room.name) for spot, room in rooms.items()}
    wanted = {kinds[spot] for spot in chosen}
    found = {spot for spot, kind in kinds.items() if kind in wanted - {"", _UNNAMED}}
    unnamed = [spot for spot, kind in kinds.items() if kind in ("", _UNNAMED)]
    if models := [n for n, spot in enumerate(unnamed) if spot in set(chosen)]:
        shapes = _shapes(np.array([rooms[spot].area for spot in unnamed], object))
        limits = np.log(_LIKE_AREA), np.log(_LIKE_LENGTH), _LIKE_FULLNESS
        is_like = (np.abs(shapes[:, None] - shapes[models]) <= limits).all(axis=2).any(axis=1)
        found |= {spot for spot, holds in zip(unnamed, is_like, strict=True) if holds}
    return found


def _stem(name: str) -> str:
    """A name without the numbers, Roman numerals and single letters that tell rooms of one kind apart."""
    words = re.findall(r"[^\W\d_]{2,}", name.casefold().replace(".", ""))
    return " ".join(word for word in words if word.strip("ivx"))


def _shapes(areas: np.ndarray) -> np.ndarray:
    """For each, the logarithms of its area and of its length over its width, and its share of its rectangle."""
    boxes = shapely.oriented_envelope(areas)
    size, half = shapely.area(boxes), shapely.length(boxes) / 4
    spread = np.sqrt(np.maximum(half**2 - size, 0))
    own = shapely.area(areas)
    return np.column_stack([np.log(own), np.log((half + spread) / (half - spread)), own / size])
