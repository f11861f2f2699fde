"""The lines of a drawing that still stand, once the study has moved or removed some of its walls and doors."""

from dataclasses import replace

import shapely

from evacapp.gui.backend.preview import PreviewLayer
from evacapp.importers.segments import segments_of
from evacapp.study.assembly.alterations.linework import lines_outside, swing_of
from evacapp.study.editing.edits import Data
from evacapp.study.editing.places import as_list, shape_from
from evacapp.study.editing.things.lookup import floor_place, is_on

_WALL = 0.45
"""How far (m) from a door's line the faces of its wall may be drawn."""


def standing_lines(layers: list[PreviewLayer], data: Data, floor: str) -> list[PreviewLayer]:
    """A floor's layers without the walls that are gone or cut through, and the leaves of doors that were changed."""
    table = {} if (place := floor_place(data, floor)) is None else data["floors"][place]
    doors = [door for key in ("exits", "doors", "refuges") for door in data.get(key, ()) if is_on(data, door, floor)]
    moved = [door for door in doors if "former_line" in door and door["former_line"] != door.get("line")]
    former = _shapes([*as_list(table.get("walled_up")), *(door["former_line"] for door in moved)])
    walls = [each.buffer(0.01) for each in _shapes([*as_list(table.get("cleared")), *as_list(table.get("filled"))])]
    walls += [line.buffer(_WALL, cap_style="flat") for line in _shapes([door.get("line") for door in moved])]
    if not walls and not former:
        return layers
    gone, leaves = shapely.union_all([shapely.Polygon(), *walls]), shapely.union_all([*walls, *map(swing_of, former)])

    def standing(layer: PreviewLayer) -> PreviewLayer:
        if layer.role not in ("walls", "glazing", "openings", "doors", "exits") or not len(layer.lines):
            return layer
        lines = shapely.linestrings(layer.lines.reshape(-1, 2, 2))
        left = lines_outside(lines, leaves if layer.role in ("doors", "exits") else gone)
        return replace(layer, lines=segments_of(left).ends.reshape(-1, 4))

    return list(map(standing, layers))


def _shapes(values: list[object]) -> list[shapely.Geometry]:
    return [shape for shape in map(shape_from, values) if shape is not None and shape.length]
