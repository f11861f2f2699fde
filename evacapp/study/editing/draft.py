"""A first study for a drawing, with what was guessed written out so that it can be corrected."""

import itertools
import math
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely
import tomlkit
from shapely.geometry.base import BaseGeometry

from evacapp.building import Door, Floor, Stair
from evacapp.building.stairs.parts import parts_of
from evacapp.findings import Finding, Place
from evacapp.importers import ImportedBuilding, StoreySource, reader_for
from evacapp.importers.drawing import METRES, Unit
from evacapp.importers.recognition.findings.reach import reach_findings
from evacapp.importers.segments import segments_of
from evacapp.importers.shapes import long_axis, polygons
from evacapp.study.assembly.anchors import anchors_of
from evacapp.study.editing.drafted_stairs import DraftedStair, draft_stairs, stair_findings
from evacapp.study.editing.edits import relative
from evacapp.study.editing.offered_groups import offered_groups, rooms_in_no_group
from evacapp.study.schema.floors import FloorTable
from evacapp.text.message import joined, tr
from evacapp.text.wording import listed, point_text

_DISCOVERED = ("units", "turn", "shift", "storey", "level")
_STAIR = """\
# [[stairs]]
# name = "stair A"
# width = 1.2
# landings = [
#     {{ floor = {0}, line = [[0.0, 0.0], [1.2, 0.0]] }},
#     {{ floor = {1}, line = [[0.0, 0.0], [1.2, 0.0]] }},
# ]
"""  # not translated
_SHAPED_STAIR = """\
# [[stairs]]
# name = "stair B"
# width = 1.2
# floors = [{0}]
# shape = "dog-leg"
# start = [0.0, 0.0]
# direction = 90
"""  # not translated
_EXAMPLES = """\
# [[exits]]
# name = "side door"{floor}
# line = [[0.0, 0.0], [1.2, 0.0]]

# [[groups]]
# name = "occupants"{floor}
# count = {count}{seats}
# pre_evacuation = {{ distribution = "uniform", min = 30, max = 90 }}

# [criteria]
# time_limit = 300
"""  # not translated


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
            "floors": [_floor_json(floor, table) for floor, table in zip(self.floors, self.tables, strict=True)],
            "stairs": [
                *(stair.as_json() for stair in self.stairs),
                *map(_stair_json, self.modelled_stairs),
                *(_stair_json(stair) | {"joined": False} for stair in self.unjoined_stairs),
            ],
            "findings": [finding.as_json() for finding in self.findings],
        }


def _floor_json(floor: Floor, table: FloorTable) -> dict[str, Any]:
    return {
        "name": floor.name,
        "elevation": floor.elevation,
        "shift": list(table.shift),
        "turn": table.turn,
        "size": _size(floor.outline),
        "walkable_area": round(floor.walkable.area, 2),
        "rooms": [
            {"name": room.name, "area": round(room.area.area, 2), "anchor": [round(at, 3) for at in room.anchor]}
            | {key: value for key in ("use", "occupancy") if (value := getattr(room, key))}
            for room in floor.rooms
        ],
        "doors": [_door_json(door) for door in floor.doors],
        "exits": [_door_json(door) for door in floor.exits],
        "openings": [_door_json(door) for door in floor.openings],
        "seats": len(floor.seats),
    }


def _stair_json(stair: Stair) -> dict[str, Any]:
    flight = next((part for part in parts_of(np.array(stair.path)) if part.is_flight), None) if stair.path else None
    point = flight.line.interpolate(0.5, normalized=True) if flight else stair.landings[0].door.line.centroid
    return {
        "name": stair.name,
        "floors": [landing.floor for landing in stair.landings],
        "point": [round(point.x, 3), round(point.y, 3)],
        "width": stair.width,
        "joined": True,
        "kind": stair.kind,
        "riser": stair.riser,
        "tread": stair.tread,
    }


def _size(outline: BaseGeometry) -> list[float]:
    """Width and height along the drawing's axes, or along the building's own where it is plainly turned."""
    left, bottom, right, top = outline.bounds
    ends, depth = long_axis(outline)
    run, rise = abs(ends[1] - ends[0])
    length = shapely.LineString(ends).length
    walls = np.abs(np.diff(segments_of(shapely.get_rings(polygons(outline))).ends, axis=1)[:, 0])
    square = walls[walls.min(axis=1) < 0.02 * walls.max(axis=1)].sum() / walls.sum()
    if square > 0.15 or length * depth > 0.97 * (right - left) * (top - bottom):
        return [round(right - left, 2), round(top - bottom, 2)]
    return [round(side, 2) for side in ((length, depth) if run >= rise else (depth, length))]


def _door_json(door: Door) -> dict[str, Any]:
    line = shapely.get_coordinates(door.line).round(3).tolist()
    return {"name": door.name, "width": door.width, "line": line, "guessed": door.guessed}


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
    text = _text(plan, tables, floors, stated, needs_stairs=needs_stairs)
    return Draft(text, tables, floors, tuple(findings), tables[0].units or "m", tuple(stairs))


def _draft_of_model(plan: Path, imported: ImportedBuilding, unit: float, tables: tuple[FloorTable, ...]) -> Draft:
    """A model's reader has followed its stairs, and said what is cut off."""
    floors, stairs = imported.building.floors, imported.building.stairs
    no_exit = [] if any(stair.exit_width for stair in stairs) else _exit_findings(floors)
    text = _text(plan, tables, floors, [], needs_stairs=len(floors) > 1 and not stairs)
    if groups := offered_groups(floors):
        advice = tr("From the occupancies and uses of the model's spaces. Check each, and uncomment it.")
        if empty := rooms_in_no_group(floors, groups):
            advice = joined([advice, tr("These rooms are in none: {names}.", names=listed(empty, most=200))])
        text += "\n".join(["", _comment(advice), *(line for group in groups for line in _group_text(group))])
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


def _group_text(keys: dict[str, Any]) -> list[str]:
    return ["# [[groups]]", *(f"# {key} = {_toml(value)}" for key, value in keys.items()), ""]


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
        message = tr(
            "No exit was found in the drawing. Accept one of the openings, or add an [[exits]] table with the line of "
            "each exit."
        )
    else:
        message = tr("No exit was found in the drawing. Add an [[exits]] table with the line of each exit.")
    return [Finding("no-exit", "warning", message, Place(floors[0].name))]


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{key} = {_toml(each)}' for key, each in value.items())} }}"
    return tomlkit.item(value).as_string()


def _comment(text: str) -> str:
    return f"# {' '.join(text.split())}"


def _text(
    plan: Path,
    tables: tuple[FloorTable, ...],
    floors: tuple[Floor, ...],
    stairs: list[dict[str, Any]],
    *,
    needs_stairs: bool,
) -> str:
    title = " ".join("".join(letter if letter.isprintable() else " " for letter in plan.stem).split())
    title = title or tr("Study")
    lines = [
        _comment(tr("Drafted from the drawing. Lengths are in metres and times in seconds.")),
        "format = 1",
        f"title = {_toml(title)}",
    ]
    for table, floor in zip(tables, floors, strict=True):
        lines += ["", *_floor_text(table, floor)]
    for keys in stairs:
        lines += ["", *_stair_text(keys)]
    lines.append("")
    if needs_stairs:
        advice = tr("A stair has a landing on each floor that it serves: the line across which people step onto it.")
        lines += [_comment(advice), _STAIR.format(*(_toml(floor.name) for floor in floors))]
        advice = tr("Or it has a shape, which climbs from the middle of its lowest riser in a direction, in degrees.")
        lines += [_comment(advice), _SHAPED_STAIR.format(", ".join(_toml(floor.name) for floor in floors))]
    seats = len(floors[0].seats)
    examples = _EXAMPLES.format(
        floor=f"\n# floor = {_toml(floors[0].name)}" * (len(floors) > 1),
        count=seats or max(1, round(floors[0].walkable.area / 10)),
        seats="\n# seats = true" * bool(seats),
    )
    advice = tr("An exit that the drawing does not show. The length of its line is its clear width.")
    return "\n".join([*lines, _comment(advice), examples])


def _stair_text(keys: dict[str, Any]) -> list[str]:
    lines = ["[[stairs]]"]
    for key, value in keys.items():
        if key in ("path", "landings"):
            lines += [f"{key} = [", *(f"    {_toml(entry)}," for entry in value), "]"]
        else:
            advice = f"  {_comment(tr('remove this line once you have checked the stair'))}" * (key == "guessed")
            lines.append(f"{key} = {_toml(value)}{advice}")
    return lines


def _floor_text(table: FloorTable, floor: Floor) -> list[str]:
    stated = table.model_dump(mode="json", exclude_defaults=True)
    elements = stated.pop("elements", ())
    lines = ["[[floors]]", *(f"{key} = {_toml(value)}" for key, value in stated.items() if key != "layers")]
    if roles := [f"{role} = {_toml(list(names))}" for role, names in table.layers if names]:
        lines.append(f"layers = {{ {', '.join(roles)} }}")
    advice = tr("true once you have checked the preview and the findings")
    lines.append(f"confirmed = false  {_comment(advice)}")  # not translated
    choices = (
        (
            "reject",
            tr("These doors are taken for exits. Uncomment any that is not one."),
            [door for door in floor.exits if door.guessed],
        ),
        ("accept", tr("These openings are kept shut. Uncomment any that is an exit."), floor.openings),
    )
    for key, advice, doors in choices:
        if doors:
            lines += [_comment(advice), f"{key} = ["]
            for door in doors:
                label = tr("{name}, {width:.2f m}", name=door.name, width=door.width)
                lines.append(f"    # {point_text(door.line.centroid.coords[0])},  {_comment(label)}")
            lines.append("]")
    if elements:
        lines.append(_comment(tr("These keep the names when the model is revised, and show what has changed.")))
        lines += ["elements = [", *(f"    {_toml(each)}," for each in elements), "]"]
    elif anchors := anchors_of(floor, turn=table.turn, shift=table.shift):
        lines.append(_comment(tr("These keep the numbered names in their places when the drawing is revised.")))
        lines.append(
            f"anchors = {{ {', '.join(f'{_toml(name)} = {point_text(at)}' for name, at in anchors.items())} }}"
        )
    return lines
