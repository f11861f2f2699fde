"""From a drawing or model to a building. Other packages read files through `reader_for` alone."""

from evacapp.importers.formats import MODEL_SUFFIXES, drawing_patterns, drawing_suffixes, is_drawing, reader_for
from evacapp.importers.hints import Hints
from evacapp.importers.ifc.words import use_named
from evacapp.importers.reader import BuildingReader, ImportedBuilding, LayerSummary, StoreySource
from evacapp.importers.recognition.layers.names import Role

__all__ = [  # not translated
    "MODEL_SUFFIXES",
    "BuildingReader",
    "Hints",
    "ImportedBuilding",
    "LayerSummary",
    "Role",
    "StoreySource",
    "drawing_patterns",
    "drawing_suffixes",
    "is_drawing",
    "reader_for",
    "use_named",
]
