"""What the engineer says about a drawing, to correct or complete what is guessed."""

from dataclasses import dataclass

from shapely.geometry.base import BaseGeometry

from evacapp.building import Xy
from evacapp.importers.drawing import Unit
from evacapp.importers.recognition.layers.names import Role

GAP_TOLERANCE = 0.15
DOOR_DEDUCTION = 0.05
LayerPatterns = tuple[tuple[Role, str], ...]


@dataclass(frozen=True)
class KnownElement:
    """A door, room or stair of a model, as it was when a study was drafted.

    `id` is its GlobalId, if it has one. `size` is a width (m) or a room's area (m²), and `people` a stated occupancy.
    """

    name: str
    id: str
    at: Xy
    size: float = 0.0
    people: int | None = None


@dataclass(frozen=True)
class Hints:
    """The study's settings for reading one floor from a drawing.

    Lengths are in metres. `region` is in the drawing's coordinates; every other place is in the study's, which are the
    drawing's after `turn` (degrees, anticlockwise about the origin) and then `shift`.

    `outside` and `voids` hold points and polygons. `door_deduction` is taken from a swing door's span for each leaf.
    `scale` is the metres that a unit of the drawing stands for, and overrides `units`. A floor of a model is the one in
    `storey`, a GlobalId or a name, that lies about `level` above it.
    """

    units: Unit | None = None
    layers: LayerPatterns = ()
    region: BaseGeometry | None = None
    turn: float = 0.0
    shift: Xy = (0.0, 0.0)
    walls: tuple[tuple[Xy, ...], ...] = ()
    doorways: tuple[tuple[Xy, Xy], ...] = ()
    obstacles: tuple[BaseGeometry, ...] = ()
    outside: tuple[BaseGeometry, ...] = ()
    voids: tuple[BaseGeometry, ...] = ()
    inside: tuple[Xy, ...] = ()
    accept: tuple[Xy, ...] = ()
    reject: tuple[Xy, ...] = ()
    gap_tolerance: float = GAP_TOLERANCE
    door_deduction: float = DOOR_DEDUCTION
    scale: float | None = None
    storey: str | None = None
    level: float | None = None
    elements: tuple[KnownElement, ...] = ()
