"""Building a study to see what an edit would do, before it is made. Nothing here imports Qt."""

from functools import lru_cache
from pathlib import Path

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.building import Building
from evacapp.findings import InputError
from evacapp.importers.shapes import polygons
from evacapp.study.assembly.building import assemble
from evacapp.study.editing.edits import Data
from evacapp.study.io.study_file import make_study
from evacapp.study.schema.study import BUILDING_LISTS, Study
from evacapp.text.message import tr
from evacapp.text.wording import listed

_HALF_A_CHINK = 0.17
NOOK = 6.0
"""Less floor than this (m²) is a corner or a cupboard."""


def built(data: Data, path: Path) -> tuple[Study, Building]:
    """The study of some data's building alone, and that building. Its people need not be valid."""
    study = make_study({key: data[key] for key in BUILDING_LISTS if key in data}, path=path)
    return study, assemble(study)[0]


def built_so_far(data: Data, path: Path) -> tuple[Study, Building]:
    """The same for the study before an edit, whose faults are not that edit's."""
    try:
        return built(data, path)
    except InputError as error:
        message = tr("First mend this, so that the building can be built: {fault}", fault=error.findings[0].message)
        raise InputError(error.finding.code, message, error.finding.place) from error


@lru_cache(maxsize=64)
def open_parts(walkable: BaseGeometry) -> np.ndarray:
    """The parts of a floor between which nobody can walk, each shrunk from its walls."""
    return polygons(walkable.buffer(-_HALF_A_CHINK, join_style="mitre"))


def parts_at(parts: np.ndarray, line: BaseGeometry) -> np.ndarray:
    """Which of some `open_parts` a door's line opens onto."""
    return np.asarray(shapely.dwithin(parts, line, _HALF_A_CHINK + 0.04))


def without_a_way_out(building: Building) -> list[str]:
    """The floors of which more than a nook is joined to no exit, by doors and stairs."""
    parts = {floor.name: open_parts(floor.walkable) for floor in building.floors}

    def at(floor: str, line: BaseGeometry) -> set[tuple[str, int]]:
        return {(floor, int(number)) for number in np.flatnonzero(parts_at(parts[floor], line))}

    reached = {part for floor in building.floors for door in floor.exits for part in at(floor.name, door.line)}
    joins = [{part for each in stair.landings for part in at(each.floor, each.door.line)} for stair in building.stairs]
    for stair, joined in zip(building.stairs, joins, strict=True):
        reached |= joined if stair.exit_width or len(stair.landings) == 1 else set()
    for _ in joins:
        reached = reached.union(*(joined for joined in joins if joined & reached))
    return [
        name
        for name, own in parts.items()
        if any(part.area > NOOK and (name, number) not in reached for number, part in enumerate(own))
    ]


def way_out_doubts(building: Building, floors: list[str]) -> list[str]:
    """A sentence that names those of some floors that lack a way out, if any does."""
    lacking = [name for name in without_a_way_out(building) if name in floors]
    return [tr("All or part of {floors} has no way to an exit yet.", floors=listed(lacking))] if lacking else []
