"""The reader of two-dimensional CAD drawings: DXF, and DWG through a converter."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import get_args

import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.building import Building, Floor
from evacapp.findings import ErrorCollector, Finding, Place
from evacapp.importers.drawing import Array
from evacapp.importers.dxf import read_drawing, referenced_files
from evacapp.importers.hints import Hints, LayerPatterns
from evacapp.importers.reader import BuildingReader, ImportedBuilding, LayerSummary, StoreySource
from evacapp.importers.recognition.alignment import lay_over
from evacapp.importers.recognition.findings.layers import left_out_findings
from evacapp.importers.recognition.floor import assemble_floor, import_floor
from evacapp.importers.recognition.layers.names import Role, names_basement, names_ground_floor
from evacapp.importers.recognition.layers.summary import list_layers
from evacapp.importers.recognition.rooms.labels import unique_names
from evacapp.importers.recognition.sheet import Sheet, recognise_sheet
from evacapp.importers.recognition.stairs.drawn import DrawnStair, drawn_stairs, moved_points
from evacapp.importers.recognition.stairs.joining import join_stairs
from evacapp.importers.recognition.storeys import find_plans, group_storeys, name_storeys, storey_regions
from evacapp.importers.recognition.titles import title_level
from evacapp.importers.shapes import union_of
from evacapp.text.message import tr
from evacapp.text.wording import listed

_SEVERAL = re.compile(
    r"typical|типов|regelgescho|étage courant|planta tipo|标准层|\d\w* *(to|bis|–) *\d", re.I
)  # not translated
# Furniture is left to be recognised again, so that the finding which says that it is no obstacle stays.
_STATED_ROLES = [role for role in get_args(Role) if role not in ("furniture", "rooms", "ignore")]


@dataclass(frozen=True, eq=False)
class _DrawnStorey:
    """A plan as its sheet has it, in metres: its `walls` as segments, and the stairs on it or near it."""

    source: StoreySource
    sheet: Sheet
    walls: Array
    stairs: list[DrawnStair]


class CadReader(BuildingReader):
    """Recognises floors in a drawing's lines. A storey is picked out by its region.

    Stairs and heights are only proposed, when a drawing is discovered. After that the study states them.
    """

    suffixes = (".dxf", ".dwg")

    def discover(self, path: Path) -> ImportedBuilding:
        return self.discover_all([path])

    def discover_all(self, paths: Sequence[Path]) -> ImportedBuilding:
        sheets = [_storeys_in(path, name=path.stem if paths[1:] else "ground") for path in paths]
        storeys = [storey for own, _ in sheets for storey in own]
        left_out = [finding for _, found in sheets for finding in found]
        names = unique_names([storey.source.name for storey in storeys], "plan")
        sources, findings = _laid_over_each_other(storeys, names)
        if len(storeys) == 1:
            floor, own = assemble_floor(storeys[0].sheet, name=names[0])
            imported = ImportedBuilding(Building((floor,)), tuple(sources), tuple(own))
        else:
            imported = self.read(sources)
        drawn = [
            _on_floor(floor, [stair.moved(source.hints.turn, source.hints.shift) for stair in storey.stairs])
            for storey, source, floor in zip(storeys, sources, imported.building.floors, strict=True)
        ]
        findings += _doubtful_storeys(names)
        floors, stairs = join_stairs(imported.building.floors, drawn, ground=_ground(imported.building.floors))
        return replace(
            imported,
            building=Building(tuple(floors)),
            findings=(*imported.findings, *findings, *left_out),
            proposed_stairs=tuple(stairs),
        )

    def read(self, sources: Sequence[StoreySource]) -> ImportedBuilding:
        floors, findings = [], []
        with ErrorCollector() as errors:
            for source in sources:
                with errors.attempt():
                    floor, found = import_floor(source.path, source.hints, name=source.name)
                    floors.append(floor)
                    findings += found
        return ImportedBuilding(Building(tuple(floors)), tuple(sources), tuple(findings))

    def layers(self, path: Path, hints: Hints) -> list[LayerSummary]:
        return list_layers(path, hints)

    def referenced_files(self, path: Path) -> tuple[str, ...]:
        return referenced_files(path)


def _storeys_in(path: Path, *, name: str) -> tuple[list[_DrawnStorey], list[Finding]]:
    """The storeys that a file shows, from the lowest up, and what lies outside them. `name` is for an only one."""
    sheet = recognise_sheet(read_drawing(path), Hints(), floor=name)
    plans, others = find_plans(sheet)
    storeys, read, walls = group_storeys(plans), sheet.read, sheet.barriers.walls
    scale, stairs = read.scale, drawn_stairs(read.flights, read.drawing, read.roles, walls)
    hints = Hints(units=scale.unit, scale=None if scale.unit else scale.metres, layers=_layer_roles(sheet))
    regions, found = (
        storey_regions(storeys) if storeys[1:] else [union_of([plan.extent for plan in storeys[0]]).buffer(1)],
        [],
    )
    for index, title in name_storeys(storeys, read.drawing.texts) if storeys[1:] else [(0, name)]:
        own = replace(hints, region=_rounded_region(regions[index])) if storeys[1:] else hints
        within = walls.ends[walls.tree.query(regions[index], "covers")]
        found.append(_DrawnStorey(StoreySource(title, path, own), sheet, within, stairs))
    return found, list(left_out_findings(plans, others)) if storeys[1:] else []


def _laid_over_each_other(storeys: list[_DrawnStorey], names: list[str]) -> tuple[list[StoreySource], list[Finding]]:
    """The first storey stays as it is drawn, and each of the others is moved onto the one before."""
    sources, findings, below = [replace(storeys[0].source, name=names[0])], [], storeys[0].walls
    for storey, name in zip(storeys[1:], names[1:], strict=True):
        placed = lay_over(storey.walls, below)
        if not placed.is_sure:
            message = tr(
                'The walls of "{floor}" do not show clearly where it lies over "{lower}". Check its shift and turn.',
                floor=name,
                lower=sources[-1].name,
            )
            findings.append(Finding("alignment-doubtful", "warning", message, Place(name), unconfirmed=True))
        hints = replace(storey.source.hints, turn=placed.turn, shift=placed.shift)
        sources.append(StoreySource(name, storey.source.path, hints))
        below = moved_points(storey.walls, placed.turn, placed.shift)
    if len(storeys) > 1:
        message = tr(
            "{count} plans are taken for storeys, and laid over one another by their walls. Check that they are listed "
            "from the lowest up: {names}.",
            count=len(storeys),
            names=listed(names, most=12),
        )
        findings.append(Finding("storeys-found", "warning", message, values={"count": len(storeys)}))
    return sources, findings


def _doubtful_storeys(names: list[str]) -> list[Finding]:
    """Warn of titles that do not count up by one, or of one that stands for several storeys."""
    levels = [(name, level) for name in names if (level := title_level(name)) is not None]
    doubted = [name for name in names if _SEVERAL.search(name)]
    for (lower, low), (upper, high) in itertools.pairwise(levels):
        if high - low != 1 and not (low < 0 and high in (low, 1)):
            doubted += [lower, upper]
    if not doubted:
        return []
    message = tr(
        "The titles {names} do not name one storey after another. Storeys may be missing, out of order, or of another "
        "building or design. Reorder or remove [[floors]], and state repeat for a typical one.",
        names=listed(list(dict.fromkeys(doubted)), most=8),
    )
    return [Finding("storeys-doubtful", "warning", message, Place(doubted[0]), unconfirmed=True)]


def _on_floor(floor: Floor, stairs: list[DrawnStair]) -> list[DrawnStair]:
    """Those within its walls, and those on a layer for stairs that stand against them. Sections have none of either."""
    built = floor.outline.buffer(0.3)
    return [
        stair
        for stair in stairs
        if (stair.footprint & built).area > stair.footprint.area / 2
        or (
            not stair.is_steps
            and any(flight.role == "stairs" for flight in stair.flights)
            and built.dwithin(stair.footprint, 1.0)
        )
    ]


def _ground(floors: Sequence[Floor]) -> int:
    """The number of the floor that is named for the ground, or else of the lowest with the most width of exits."""
    ranks = [
        (names_ground_floor(floor.name), not names_basement(floor.name), round(sum(way.width for way in floor.exits)))
        for floor in floors
    ]
    return ranks.index(max(ranks))


def _layer_roles(sheet: Sheet) -> LayerPatterns:
    """The recognised roles of the layers that hold lines, as a study would state them."""
    drawn = set(sheet.read.drawing.strokes.layer.tolist())
    layers = [layer for index, layer in enumerate(sheet.read.layers) if index in drawn and 0 < len(layer.name) <= 200]
    layers.sort(key=lambda layer: layer.name)
    return tuple((role, layer.name) for role in _STATED_ROLES for layer in layers if layer.role == role)


def _rounded_region(region: BaseGeometry) -> BaseGeometry:
    """A region to the centimetre, as a study holds it. One that is nearly a rectangle becomes one."""
    if region.area > 0.999 * region.envelope.area:
        return shapely.box(*(round(edge, 2) for edge in region.bounds)).envelope
    return shapely.from_wkt(shapely.to_wkt(shapely.set_precision(region, 0.01), rounding_precision=2))
