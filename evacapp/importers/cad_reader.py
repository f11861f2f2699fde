"""The reader of two-dimensional CAD drawings: DXF, and DWG through a converter."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import get_args

import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.building import Building
from evacapp.findings import ErrorCollector, Finding
from evacapp.importers.dxf import read_drawing, referenced_files
from evacapp.importers.hints import Hints, LayerPatterns
from evacapp.importers.reader import BuildingReader, ImportedBuilding, LayerSummary, StoreySource
from evacapp.importers.recognition.floor import assemble_floor, import_floor
from evacapp.importers.recognition.layers.names import Role
from evacapp.importers.recognition.layers.summary import list_layers
from evacapp.importers.recognition.sheet import Sheet, recognise_sheet
from evacapp.importers.recognition.storeys import find_plans, group_storeys, name_storeys, storey_regions
from evacapp.text.message import tr_plural

# Furniture is left to be recognised again, so that the finding which says that it is no obstacle stays.
_STATED_ROLES = [role for role in get_args(Role) if role not in ("furniture", "rooms", "ignore")]


class CadReader(BuildingReader):
    """Recognises floors in a drawing's lines. A storey is picked out by its region; no heights or stairs are read."""

    suffixes = (".dxf", ".dwg")

    def discover(self, path: Path) -> ImportedBuilding:
        sheet = recognise_sheet(read_drawing(path), Hints(), floor="ground")
        storeys = group_storeys(find_plans(sheet)[0])
        scale = sheet.read.scale
        hints = Hints(units=scale.unit, scale=None if scale.unit else scale.metres, layers=_layer_roles(sheet))
        if len(storeys) == 1:
            floor, findings = assemble_floor(sheet, name="ground")
            return ImportedBuilding(Building((floor,)), (StoreySource(floor.name, path, hints),), tuple(findings))
        regions = storey_regions(storeys)
        imported = self.read(
            [
                StoreySource(name, path, replace(hints, region=_rounded_region(regions[index])))
                for index, name in name_storeys(storeys, sheet.read.drawing.texts)
            ]
        )
        message = tr_plural(
            "The drawing shows {count} plan, which is taken for a storey.",
            "The drawing shows {count} plans, which are taken for storeys. "
            "Check that they are listed from the lowest up, and join them with [[stairs]].",
            len(storeys),
        )
        found = Finding("storeys-found", "warning", message, values={"count": len(storeys)})
        return replace(imported, findings=(*imported.findings, found))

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
