"""The reader of two-dimensional CAD drawings: DXF, and DWG through a converter."""

import statistics
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import get_args

import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.building import Building, Floor
from evacapp.findings import ErrorCollector, Finding, Place
from evacapp.importers.drawing import Array, Drawing, DrawingText
from evacapp.importers.dxf import read_drawing, referenced_files
from evacapp.importers.hints import Hints, LayerPatterns
from evacapp.importers.reader import BuildingReader, ImportedBuilding, LayerSummary, StoreySource
from evacapp.importers.recognition.alignment import lay_over
from evacapp.importers.recognition.findings.layers import left_out_findings
from evacapp.importers.recognition.findings.places import finding_at
from evacapp.importers.recognition.floor import assemble_floor, import_floor
from evacapp.importers.recognition.layers.names import Role
from evacapp.importers.recognition.layers.summary import list_layers
from evacapp.importers.recognition.levels import plan_level
from evacapp.importers.recognition.overlying import courtyard_findings, upstairs_door_findings, upstairs_doors
from evacapp.importers.recognition.rooms.labels import unique_names
from evacapp.importers.recognition.sheet import Sheet, recognise_sheet
from evacapp.importers.recognition.stacking import (
    StoreyClues,
    ground_floor,
    level_findings,
    stacking_findings,
    storey_order,
    written_heights,
)
from evacapp.importers.recognition.stairs.drawn import DrawnStair, drawn_stairs, moved_points
from evacapp.importers.recognition.stairs.joining import StairFloor, join_stairs
from evacapp.importers.recognition.storeys import (
    FARTHEST_WING,
    StoreyPlan,
    find_plans,
    group_storeys,
    in_reading_order,
    storey_regions,
)
from evacapp.importers.recognition.titles import SEVERAL, VIEW, title_count, title_level, titles_of
from evacapp.importers.shapes import middle, union_of
from evacapp.runtime.garbage import seldom_collecting
from evacapp.text.advice import advised
from evacapp.text.message import tr
from evacapp.text.wording import listed, look_at

# Furniture is left to be recognised again, so that the finding which says that it is no obstacle stays.
_STATED_ROLES = [role for role in get_args(Role) if role not in ("furniture", "rooms", "ignore")]
_TITLE_HEIGHT = 1.3
"""A title is at least so many times as high as a sheet's usual text."""


@dataclass(frozen=True, eq=False)
class _DrawnStorey:
    """A plan as its sheet has it, in metres: its `walls` as segments, and the stairs on it or near it."""

    source: StoreySource
    sheet: Sheet
    walls: Array
    stairs: list[DrawnStair]
    clues: StoreyClues


class CadReader(BuildingReader):
    """Recognises floors in a drawing's lines. A storey is picked out by its region.

    Stairs and heights are only proposed, when a drawing is discovered. After that the study states them.
    """

    suffixes = (".dxf", ".dwg")

    def discover(self, path: Path) -> ImportedBuilding:
        return self.discover_all([path])

    def discover_all(self, paths: Sequence[Path]) -> ImportedBuilding:
        sheets = [_storeys_in(path, is_alone=len(paths) == 1) for path in paths]
        storeys = [storey for own, _ in sheets for storey in own]
        if len(paths) > 1:
            storeys = [storeys[n] for n in storey_order([storey.clues for storey in storeys], is_given=True)]
        names = unique_names([storey.source.name or None for storey in storeys], "plan")
        sources, findings = _laid_over_each_other(storeys, names)
        if len(storeys) == 1:
            floor, own = assemble_floor(storeys[0].sheet, name=names[0])
            imported = ImportedBuilding(Building((floor,)), tuple(sources), tuple(own))
        else:
            imported = self.read(sources)
        if len(paths) > 1:
            findings += stacking_findings(imported.building.floors, [source.repeat for source in sources])
        findings += [finding for _, found in sheets for finding in found]
        findings += courtyard_findings(imported.building.floors, imported.findings)
        stacked = _with_stairs(imported, findings, storeys)
        if not (doors := upstairs_doors(stacked.building.floors)):
            return stacked
        shut = [replace(source, hints=replace(source.hints, reject=doors.get(source.name, ()))) for source in sources]
        again = self.read(shut)  # With its exits shut, a floor no longer shows that it may be a separate building.
        findings += [
            each for each in imported.findings if each.code == "storeys-separate" and each not in again.findings
        ]
        return _with_stairs(again, [*findings, *upstairs_door_findings(doors)], storeys)

    @seldom_collecting()
    def read(self, sources: Sequence[StoreySource]) -> ImportedBuilding:
        floors, findings = [], []
        with ErrorCollector() as errors:
            for source in sources:
                with errors.attempt():
                    floor, found = import_floor(source.path, source.hints, name=source.name)
                    floors.append(floor)
                    findings += found
        if len({source.path for source in sources}) == 1 and any(any(source.hints.shift) for source in sources):
            findings += stacking_findings(floors, [source.repeat for source in sources])
        return ImportedBuilding(Building(tuple(floors)), tuple(sources), tuple(findings))

    def drawn_stairs(self, path: Path, hints: Hints) -> list[DrawnStair]:
        return _stairs_in(read_drawing(path), hints)

    def layers(self, path: Path, hints: Hints) -> list[LayerSummary]:
        return list_layers(path, hints)

    def referenced_files(self, path: Path) -> tuple[str, ...]:
        return referenced_files(path)


@lru_cache(maxsize=32)
def _stairs_in(drawing: Drawing, hints: Hints) -> list[DrawnStair]:
    sheet = recognise_sheet(drawing, hints, floor="")
    return drawn_stairs(sheet.read.flights, sheet.read.drawing, sheet.read.roles, sheet.barriers.walls)


def _storeys_in(path: Path, *, is_alone: bool) -> tuple[list[_DrawnStorey], list[Finding]]:
    """The storeys that a file shows, from the lowest up, and what else there is to say of its plans.

    A file's only storey is named for the file, or is "ground" if the file `is_alone`. Others are named by their titles.
    """
    name = "ground" if is_alone else path.stem
    sheet = recognise_sheet(read_drawing(path), Hints(), floor=name)
    plans, others = find_plans(sheet)
    storeys, read, walls = in_reading_order(group_storeys(plans)), sheet.read, sheet.barriers.walls
    scale, stairs = read.scale, drawn_stairs(read.flights, read.drawing, read.roles, walls)
    hints = Hints(units=scale.unit, scale=None if scale.unit else scale.metres, layers=_layer_roles(sheet))
    clues = [_clues(storey, sheet) for storey in storeys]
    findings = [*_plan_findings(storeys, others), *_unread_titles(storeys, read.drawing.texts)]
    if len(storeys) == 1:
        within = walls.ends[walls.tree.query(union_of([plan.extent for plan in plans]).buffer(1), "covers")]
        title = clues[0].title if is_alone or title_level(name) is None else name
        only = _DrawnStorey(StoreySource(name, path, hints), sheet, within, stairs, replace(clues[0], title=title))
        return [only], findings
    regions, found = storey_regions(storeys), []
    for index in storey_order(clues, is_given=False):
        source = StoreySource(clues[index].title or "", path, replace(hints, region=_rounded_region(regions[index])))
        within = walls.ends[walls.tree.query(regions[index], "covers")]
        found.append(_DrawnStorey(source, sheet, within, stairs, clues[index]))
    return found, [*findings, *left_out_findings(plans, others)]


def _clues(storey: list[StoreyPlan], sheet: Sheet) -> StoreyClues:
    extent = union_of([plan.extent for plan in storey])
    title = next((plan.title for plan in storey if plan.title), None)
    flights = [flight for flight in sheet.read.flights if extent.intersects(flight.footprint)]
    treads = shapely.union_all([flight.footprint for flight in flights])
    return StoreyClues(
        title=title.words if title else None,
        written=plan_level(extent, title, sheet.read.drawing.texts, treads),
        has_exits=any(plan.exits for plan in storey),
        is_cut=any(flight.is_cut for flight in flights),
    )


def _plan_findings(storeys: list[list[StoreyPlan]], others: list[StoreyPlan]) -> Iterator[Finding]:
    """Name the plans of roofs that are left out, and the buildings that stand far from the rest of their storey."""
    for plan in others:
        if plan.is_roof and plan.title:
            message = advised(
                tr('"{title}" is taken for a roof that nobody is on, and is left out.', title=plan.title.words),
                tr("If people use it, give it a floor with a region."),
            )
            yield Finding("roof-plan-ignored", "warning", message, unconfirmed=True)
    far = [plan for main, *rest in storeys for plan in rest if not plan.extent.dwithin(main.extent, FARTHEST_WING)]
    if points := [middle(plan.extent) for plan in far]:
        message = advised(
            tr("Part of the drawing is taken for a separate building on the same level."),
            look_at(points),
            tr(
                "If it is another storey, give it a floor with a region; if it is a detail, leave it out of the region."
            ),
        )
        yield finding_at("plans-apart", "warning", message, points, unconfirmed=True)


def _unread_titles(storeys: list[list[StoreyPlan]], texts: Sequence[DrawingText]) -> Iterator[Finding]:
    """Name each large text beside an untitled plan that may count its storeys, in words that are not known."""
    extents = [storey[0].extent for storey in storeys if not any(plan.title for plan in storey)]
    usual = statistics.median([text.height for text in texts] or [0])
    large = [text for text in texts if text.height > _TITLE_HEIGHT * usual and not VIEW.search(text.words)]
    for title in filter(None, titles_of(extents, large, SEVERAL)):
        message = advised(
            tr('The title "{title}" may stand for several storeys, but is taken for one.', title=title.words),
            tr("If so, state its repeat."),
        )
        yield Finding("storeys-doubtful", "warning", message, unconfirmed=True)


def _with_stairs(imported: ImportedBuilding, found: list[Finding], storeys: list[_DrawnStorey]) -> ImportedBuilding:
    """The floors at their elevations, and the stairs that join them. What was `found` joins their findings."""
    imported = replace(imported, findings=(*imported.findings, *found))
    floors, sources, clues = imported.building.floors, imported.sources, [storey.clues for storey in storeys]
    written = [*written_heights(clues), None]
    adrift = {each.place.floor for each in imported.findings if each.code == "alignment-doubtful" and each.place}
    drawn = [
        StairFloor(
            floor,
            _on_floor(floor, [s.moved(source.hints.turn, source.hints.shift) for s in storey.stairs]),
            source.repeat,
            height,
            is_aligned=floor.name not in adrift,
        )
        for storey, source, floor, height in zip(storeys, sources, floors, written, strict=True)
    ]
    raised, heights, stairs = join_stairs(drawn, ground=ground_floor(floors, clues))
    findings = list(level_findings([floor.name for floor in floors], clues))
    if None in written[:-1] and any(len(stair.floors) > 1 for stair in stairs):
        message = advised(
            tr(
                "The storeys' elevations are guessed from the number of risers: {elevations}.",
                elevations=listed([tr("{z:g m}", z=floor.elevation) for floor in raised], quoted=False, most=12),
            ),
            tr("Correct each height."),
        )
        findings.append(Finding("height-guessed", "warning", message, unconfirmed=True))
    return ImportedBuilding(
        Building(tuple(raised)),
        tuple(
            replace(source, height=height if source.repeat > 1 else stated)
            for source, height, stated in zip(sources, heights, written, strict=True)
        ),
        (*imported.findings, *findings, *_repeat_findings(sources, clues)),
        proposed_stairs=tuple(stairs),
    )


def _repeat_findings(sources: Sequence[StoreySource], clues: list[StoreyClues]) -> Iterator[Finding]:
    """Name each plan that is repeated, and each typical one whose floor is neither repeated nor named for it."""
    for source, title in zip(sources, (each.title for each in clues), strict=True):
        if source.repeat > 1:
            message = advised(
                tr(
                    '"{floor}" is taken to stand for {count} storeys, by its title.',
                    floor=source.name,
                    count=source.repeat,
                ),
                tr("Check its repeat."),
            )
            yield Finding("floor-repeated", "warning", message, Place(source.name), unconfirmed=True)
        elif title and title_count(title) != 1 and title_count(source.name) == 1:
            message = advised(
                tr(
                    'The title "{title}" stands for several storeys, but "{floor}" is only one.',
                    title=title,
                    floor=source.name,
                ),
                tr("State its repeat, and the stairs between them."),
            )
            yield Finding("storeys-doubtful", "warning", message, Place(source.name), unconfirmed=True)


def _laid_over_each_other(storeys: list[_DrawnStorey], names: list[str]) -> tuple[list[StoreySource], list[Finding]]:
    """The first storey stays as it is drawn, and each of the others is moved onto the one before."""
    repeat = storeys[0].clues.repeat if len(storeys) > 1 else 1
    sources, findings, below = [replace(storeys[0].source, name=names[0], repeat=repeat)], [], storeys[0].walls
    for storey, name in zip(storeys[1:], names[1:], strict=True):
        placed = lay_over(storey.walls, below)
        if not placed.is_sure:
            message = advised(
                tr(
                    'The walls of "{floor}" do not show clearly where it lies over "{lower}".',
                    floor=name,
                    lower=sources[-1].name,
                ),
                tr("Check its shift and turn."),
            )
            findings.append(Finding("alignment-doubtful", "warning", message, Place(name), unconfirmed=True))
        hints = replace(storey.source.hints, turn=placed.turn, shift=placed.shift)
        sources.append(StoreySource(name, storey.source.path, hints, storey.clues.repeat))
        below = moved_points(storey.walls, placed.turn, placed.shift)
    if len(storeys) > 1:
        message = advised(
            tr(
                "{count} plans are taken for storeys, and laid over one another by their walls. From the lowest up, "
                "they are {names}.",
                count=len(storeys),
                names=listed(names, most=12),
            ),
            tr("Check that order."),
        )
        findings.append(Finding("storeys-found", "warning", message, values={"count": len(storeys)}))
    return sources, findings


def _on_floor(floor: Floor, stairs: list[DrawnStair]) -> list[DrawnStair]:
    """Those within its walls, and the plain ones that stand against them. Sections have none of either."""
    built = floor.outline.buffer(0.3)

    def is_outside_stair(stair: DrawnStair) -> bool:
        is_named = any(flight.role == "stairs" for flight in stair.flights)
        climbs_on = any(stair.arrows) and (len(stair.flights) > 1 or stair.flights[0].is_cut)
        return not stair.is_steps and (is_named or climbs_on) and built.dwithin(stair.footprint, 3 if climbs_on else 1)

    return [s for s in stairs if (s.footprint & built).area > s.footprint.area / 2 or is_outside_stair(s)]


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
