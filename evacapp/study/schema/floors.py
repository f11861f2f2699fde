"""A `[[floors]]` table, and the floor that it describes."""

from collections import Counter
from typing import Annotated, Any, Self, get_args

import shapely
from pydantic import AfterValidator, BeforeValidator, Field, model_validator
from shapely.geometry.base import BaseGeometry

from evacapp.importers import MODEL_SUFFIXES, Hints, Role
from evacapp.importers.drawing import Unit
from evacapp.importers.hints import DOOR_DEDUCTION, GAP_TOLERANCE, KnownElement
from evacapp.study.schema.fields import (
    Area,
    Line,
    Name,
    Names,
    Number,
    Point,
    Polyline,
    Positive,
    StudyTable,
    Whole,
    area,
)
from evacapp.text.message import tr

ABOUT_A_MODEL = ("storey", "level", "elements", "removed_stairs")
ABOUT_A_DRAWING = (
    "checksum",
    "units",
    "scale",
    "layers",
    "region",
    "turn",
    "shift",
    "outside",
    "inside",
    "accept",
    "reject",
    "anchors",
    "cleared",
    "filled",
    "door_names",
    "room_names",
    "removed_rooms",
    "gap_tolerance",
    "door_deduction",
    *ABOUT_A_MODEL,
)


def _as_list(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


def _has_area(region: Any) -> Any:
    if not isinstance(region, str) and not _region(region).area:
        raise ValueError(tr("its two points must be opposite corners of a rectangle"))
    return region


Patterns = Annotated[tuple[Name, ...], BeforeValidator(_as_list)]
Areas = Annotated[tuple[Area, ...], BeforeValidator(_as_list)]
Places = Annotated[tuple[Point | Area, ...], BeforeValidator(_as_list)]
Region = Annotated[tuple[Point, Point] | Area, AfterValidator(_has_area)]


class LayersTable(StudyTable):
    """Layer names by role. Case does not matter; `*` stands for any letters and `?` for one."""

    walls: Patterns = ()
    glazing: Patterns = ()
    doors: Patterns = ()
    openings: Patterns = ()
    exits: Patterns = ()
    seats: Patterns = ()
    stairs: Patterns = ()
    obstacles: Patterns = ()
    furniture: Patterns = ()
    rooms: Patterns = ()
    ignore: Patterns = ()


class RoomTable(StudyTable):
    """A named zone that the study adds to a floor."""

    name: Name
    area: Area


class ImageTable(StudyTable):
    """A picture to trace over: its whole `width` (m), and the `offset` (m) of its lower left corner."""

    file: Name
    width: Positive
    offset: Point = (0.0, 0.0)


class ScaleTable(StudyTable):
    """One known length: as it is `drawn`, in the drawing's own unit, and its true `length` (m)."""

    drawn: Positive
    length: Positive


class ElementTable(StudyTable):
    """A door, room or stair of a model as it was drafted, which ties its `name` to its GlobalId."""

    name: Name
    id: Annotated[str, Field(max_length=64)] = ""
    at: Point
    size: Annotated[Number, Field(ge=0)] = 0.0
    people: Whole | None = None


class FloorTable(StudyTable):
    """One storey, from a `drawing` or typed as `walkable`, with the engineer's corrections. Lengths are in metres."""

    name: Name
    drawing: str | None = None
    storey: Name | None = None
    level: Number | None = None
    walkable: Area | None = None
    units: Unit | None = None
    scale: ScaleTable | None = None
    confirmed: bool = False
    checksum: Annotated[str, Field(max_length=64)] = ""
    layers: LayersTable = LayersTable()
    region: Region | None = None
    turn: Number = 0.0
    shift: Point = (0.0, 0.0)
    walls: tuple[Polyline, ...] = ()
    doorways: tuple[Line, ...] = ()
    obstacles: Areas = ()
    seat_rows: Annotated[tuple[Line, ...], Field(max_length=2000)] = ()
    rooms: tuple[RoomTable, ...] = ()
    outside: Places = ()
    voids: Places = ()
    inside: tuple[Point, ...] = ()
    accept: tuple[Point, ...] = ()
    reject: tuple[Point, ...] = ()
    anchors: dict[Name, Point] = Field(default_factory=dict)
    elements: tuple[ElementTable, ...] = ()
    cleared: Areas = ()
    filled: Areas = ()
    walled_up: tuple[Line, ...] = ()
    door_names: dict[Name, Name] = Field(default_factory=dict)
    room_names: dict[Name, Name] = Field(default_factory=dict)
    removed_rooms: Names = ()
    removed_stairs: Names = ()
    gap_tolerance: Annotated[Number, Field(ge=0.02, le=0.4)] = GAP_TOLERANCE
    door_deduction: Annotated[Number, Field(ge=0, le=0.25)] = DOOR_DEDUCTION
    elevation: Number | None = None
    height: Number | None = None
    repeat: Whole = 1
    image: ImageTable | None = None

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.drawing is None) == (self.walkable is None):
            raise ValueError(tr('needs either drawing = "plan.dxf" or walkable = "POLYGON (…)", and not both'))
        if self.walkable is not None:
            for key, field in type(self).model_fields.items():
                if key in ABOUT_A_DRAWING and getattr(self, key) not in (
                    field.get_default(call_default_factory=True),
                    "m",
                ):
                    raise ValueError(tr("{key} is about a drawing, and this floor has none; remove it", key=key))
            if not all(isinstance(void, str) for void in self.voids):
                raise ValueError(tr('with no drawing, each of voids must be a "POLYGON (…)"'))
        stated = [key for key in ABOUT_A_MODEL if getattr(self, key) not in (None, ())]
        if stated and not str(self.drawing).lower().endswith(MODEL_SUFFIXES):
            raise ValueError(tr("{key} is about an IFC model, and this floor has none; remove it", key=stated[0]))
        if twice := [name for name, count in Counter(each.name for each in self.elements).items() if count > 1]:
            raise ValueError(tr('two of its elements are named "{name}"; give each its own name', name=twice[0]))
        return self

    def hints(self) -> Hints:
        """Its settings for the reader of its drawing."""
        return Hints(
            units=self.units,
            scale=self.scale.length / self.scale.drawn if self.scale else None,
            layers=tuple((role, pattern) for role in get_args(Role) for pattern in getattr(self.layers, role)),
            region=None if self.region is None else _region(self.region),
            turn=self.turn,
            shift=self.shift,
            walls=self.walls,
            doorways=self.doorways,
            obstacles=tuple(map(area, self.obstacles)),
            outside=tuple(map(place_shape, self.outside)),
            voids=tuple(map(place_shape, self.voids)),
            inside=self.inside,
            accept=self.accept,
            reject=self.reject,
            gap_tolerance=self.gap_tolerance,
            door_deduction=self.door_deduction,
            storey=self.storey,
            level=self.level,
            elements=tuple(KnownElement(**dict(each)) for each in self.elements),
        )


def _region(region: Any) -> BaseGeometry:
    return area(region) if isinstance(region, str) else shapely.MultiPoint(region).envelope


def place_shape(place: Any) -> BaseGeometry:
    """The shape of a place that is given as a point or as a polygon's text."""
    return area(place) if isinstance(place, str) else shapely.Point(place)
