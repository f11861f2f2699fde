"""A first study for a drawing, with what was guessed written out so that it can be corrected."""

import itertools
import math
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.building import Floor, Stair
from evacapp.findings import Finding, Place
from evacapp.importers import ImportedBuilding, StoreySource, reader_for
from evacapp.importers.drawing import METRES, Unit
from evacapp.importers.recognition.findings.reach import reach_findings
from evacapp.runtime.garbage import seldom_collecting
from evacapp.study.editing.draft_json import floor_json, stair_json
from evacapp.study.editing.draft_text import offered_groups_text, study_text
from evacapp.study.editing.drafted_stairs import DraftedStair, draft_stairs, stair_findings
from evacapp.study.editing.edits import relative
from evacapp.study.schema.floors import FloorTable
from evacapp.text.advice import advised
from evacapp.text.message import tr

_DISCOVERED = ("units", "turn", "shift", "storey", "level", "reject")


@dataclass(frozen=True)
class Draft:
    """A drafted study: `text` is its file, and `floors` are what its `tables` give."""

    text: str
    tables: tuple[FloorTable, ...]
    floors: tuple[Floor, ...]
    findings: tuple[Finding, ...]
    units: Unit
    stairs: tuple[DraftedStair, ...] = ()
    modelled_stairs: tuple[Stair, ...] = ()
    """Those of a model, which the study reads from it and does not state."""
    unjoined_stairs: tuple[Stair, ...] = ()

    @property
    def built_stairs(self) -> list[Stair]:
        return [*(stair.built for stair in self.stairs if stair.built), *self.modelled_stairs]

    def as_json(self) -> dict[str, Any]:
        """What `evacapp import --json` prints. Lengths are in metres."""
        return {
            "units": self.units,
            "scale": self.tables[0].hints().scale or METRES[self.units],
            "floors": [floor_json(floor, table) for floor, table in zip(self.floors, self.tables, strict=True)],
            "stairs": [
                *(stair.as_json() for stair in self.stairs),
                *map(stair_json, self.modelled_stairs),
                *(stair_json(stair) | {"joined": False} for stair in self.unjoined_stairs),
            ],
            "findings": [finding.as_json() for finding in self.findings],
        }


@seldom_collecting()
def draft_study(plan: Path, *more: Path, study_path: Path) -> Draft:
    """Draft a study with a floor for each storey that some drawings show, and its stairs. Nothing is written."""
    imported = reader_for(plan).discover_all([plan, *more])
    floors, tables = imported.building.floors, tuple(_floor_table(each, study_path) for each in imported.sources)
    if imported.unit is not None:
        return _draft_of_model(plan, imported, imported.unit, tables)
    stairs = draft_stairs(imported.proposed_stairs, floors, tables)
    stated = [stair.keys for stair in stairs if stair.keys]
    if len(floors) > 1 and (stated or any(table.height for table in tables)):
        tables = _with_heights(tables, floors)
    kept = tuple(each for each in imported.findings if each.code != "stairs-drawn" or not _tells_of(each, stairs))
    has_stairs = len(floors) > 1 or bool(stated)
    findings = [
        *(found for floor in floors for found in reach_findings(floor, stairs_lead_on=has_stairs)),
        *_once_each(kept),
        *stair_findings(stairs, floors),
        *([] if stated and not floors[1:] else _exit_findings(floors)),
    ]
    needs_stairs = len(floors) > 1 and not imported.building.stairs and not stated
    text = study_text(plan, tables, floors, stated, needs_stairs=needs_stairs)
    return Draft(text, tables, floors, tuple(findings), tables[0].units or "m", tuple(stairs))


def _draft_of_model(plan: Path, imported: ImportedBuilding, unit: float, tables: tuple[FloorTable, ...]) -> Draft:
    """A model's reader has followed its stairs, and said what is cut off."""
    floors, stairs = imported.building.floors, imported.building.stairs
    no_exit = [] if any(stair.exit_width for stair in stairs) else _exit_findings(floors)
    text = study_text(plan, tables, floors, [], needs_stairs=len(floors) > 1 and not stairs) + offered_groups_text(
        floors
    )
    units = min(METRES, key=lambda name: abs(math.log(METRES[name] / unit)))
    return Draft(
        text,
        tables,
        floors,
        (*no_exit, *imported.findings),
        units,
        modelled_stairs=stairs,
        unjoined_stairs=imported.unjoined_stairs,
    )


def _with_heights(tables: tuple[FloorTable, ...], floors: tuple[Floor, ...]) -> tuple[FloorTable, ...]:
    """The lowest floor states its elevation, and each but the highest its height, so that one is easily corrected."""
    keys: list[dict[str, float]] = [
        {"height": table.height or round(b.elevation - a.elevation, 2)}
        for table, (a, b) in zip(tables, itertools.pairwise(floors), strict=False)
    ]
    keys[0] |= {"elevation": floors[0].elevation} if floors[0].elevation else {}
    return tuple(table.model_copy(update=own) for table, own in zip(tables, [*keys, {}], strict=True))


def _tells_of(finding: Finding, stairs: list[DraftedStair]) -> bool:
    """Whether all the treads that a finding points to belong to recognised stairs, which have their own."""
    floor = (finding.place or Place()).floor
    known = shapely.union_all([s.recognised.footprint.convex_hull for s in stairs if floor in s.recognised.floors])
    return bool(shapely.dwithin(known, shapely.points(finding.values["points"]), 1.5).all())


def _floor_table(source: StoreySource, study_path: Path) -> FloorTable:
    """The table that states what a reader found out about a storey."""
    hints = source.hints
    keys: dict[str, Any] = {key: getattr(hints, key) for key in _DISCOVERED}
    keys |= {"repeat": source.repeat} if source.repeat > 1 else {}
    keys |= {"height": source.height} if source.height else {}
    keys["scale"] = {"drawn": 1, "length": hints.scale} if hints.scale else None
    keys["region"] = None if hints.region is None else _written_region(hints.region)
    keys["layers"] = {role: [name for own, name in hints.layers if own == role] for role, _ in hints.layers}
    keys["elements"] = [vars(each) for each in hints.elements]
    return FloorTable(name=source.name, drawing=relative(source.path, study_path.parent), **keys)


def _written_region(region: BaseGeometry) -> Any:
    if region.equals(region.envelope):
        return region.bounds[:2], region.bounds[2:]
    return shapely.to_wkt(region, rounding_precision=2)


def _once_each(findings: tuple[Finding, ...]) -> list[Finding]:
    """What is said alike of several floors is said once, of none in particular."""
    alike: dict[str, list[Finding]] = {}
    for finding in findings:
        alike.setdefault(finding.message, []).append(finding)
    return [first if not others else replace(first, place=None) for first, *others in alike.values()]


def _exit_findings(floors: tuple[Floor, ...]) -> list[Finding]:
    if any(floor.exits for floor in floors):
        return []
    if any(floor.openings for floor in floors):
        message = advised(
            tr("No exit was found in the drawing."),
            tr("Accept one of the openings, or add an [[exits]] table with the line of each exit."),
        )
    else:
        message = advised(
            tr("No exit was found in the drawing."), tr("Add an [[exits]] table with the line of each exit.")
        )
    return [Finding("no-exit", "warning", message, Place(floors[0].name))]
