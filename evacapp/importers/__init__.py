"""From a drawing to the floors of a building."""

from evacapp.importers.floor import import_floor
from evacapp.importers.hints import Hints
from evacapp.importers.layer_names import Role
from evacapp.importers.layers import LayerSummary, list_layers

__all__ = ["Hints", "LayerSummary", "Role", "import_floor", "list_layers"]
