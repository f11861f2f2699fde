"""The study's tables for the ways through and out of the building."""

import itertools
import math
from collections.abc import Iterable
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from evacapp.building.elements import DoorKind
from evacapp.building.stairs.shapes import ShapeName
from evacapp.study.schema.fields import (
    Area,
    Coordinate,
    Line,
    Name,
    Names,
    Number,
    Point,
    Positive,
    Seconds,
    StudyTable,
    Whole,
)
from evacapp.text.message import tr

Width = Annotated[Number, Field(ge=0.35, le=100)]
Flow = Annotated[Number, Field(ge=0.02, le=200)]
Step = Annotated[Number, Field(ge=0.01, le=30)]
StairWidth = Annotated[Number, Field(ge=0.6, le=30)]
AMENDABLE = ("width", "riser", "tread", "protected", "floor_share", "max_flow", "storage_density")
"""The keys of a `[[stairs]]` table that can be stated for a stair of a model."""
BELT_KEYS = ("speed", "running", "walking", "stops_at", "restarts_at", "restart_direction")
"""The keys that only an escalator or a walkway has."""
GRADIENTS = {"steps": (0.178, 0.279), "ramp": (1.0, 12.0), "escalator": (0.21, 0.21 * 3**0.5), "walkway": (1.0, 12.0)}
Height = Annotated[Number, Field(ge=-50, le=50)]


def only_amends(keys: Iterable[str]) -> bool:
    """Whether a `[[stairs]]` table with these keys gives no place, and so can only change a stair of a model."""
    return set(keys) <= {"name", *AMENDABLE}


def _is_path(path: tuple[tuple[float, ...], ...]) -> tuple[tuple[float, ...], ...]:
    if any(len(point) not in (3, 4) for point in path):
        raise ValueError(tr("each point is [x, y, elevation], or [x, y, elevation, width]"))
    if any(not 0.6 <= width <= 30 for point in path for width in point[3:]):
        raise ValueError(tr("a width is in metres, between 0.6 and 30"))
    if any(math.dist(one[:2], other[:2]) < 0.01 for one, other in itertools.pairwise(path)):
        raise ValueError(tr("two points in a row are at the same place in plan"))
    if any(other[2] < one[2] for one, other in itertools.pairwise(path)):
        raise ValueError(tr("must run from the foot up, and never fall; state a way over a crest as two stairs"))
    return path


StairPath = Annotated[
    tuple[tuple[Coordinate, ...], ...], Field(min_length=2, max_length=5000), AfterValidator(_is_path)
]


class PassageTable(StudyTable):
    """What doors, exits and landings share. `width` is the clear width, where it is less than the line."""

    floor: Name | None = None
    line: Line | None = None
    width: Width | None = None
    self_closing: bool | None = None
    opens_at: Seconds | None = None
    closes_at: Seconds | None = None
    max_flow: Flow | None = None

    @model_validator(mode="after")
    def _opens_before_it_closes(self) -> Self:
        if self.opens_at is not None and self.closes_at is not None and self.opens_at >= self.closes_at:
            raise ValueError(tr("opens_at must be earlier than closes_at"))
        return self


class ExitTable(PassageTable):
    """A new exit along `line`; with no line, changes to the drawing's exit of this name."""

    name: Name
    leaves: Annotated[Whole, Field(ge=1, le=100)] | None = None
    kind: DoorKind | None = None
    former_line: Line | None = None
    shut: bool = False

    @model_validator(mode="after")
    def _has_a_line_to_alter(self) -> Self:
        if self.line is None and (self.former_line or self.shut):
            raise ValueError(tr("former_line and shut need line = [[x, y], [x, y]]"))
        return self


class DoorTable(ExitTable):
    """A door within a floor. `towards`, a point on one side of it, lets people pass to that side only."""

    towards: Point | None = None


class RefugeTable(ExitTable):
    """A place of safety that ends the journey of the groups sent to it. `line` is its door."""

    capacity: Annotated[Whole, Field(ge=1)] | None = None


class LandingTable(PassageTable):
    """Where a stair meets a floor: a `line`, or the name of a `door` of the drawing."""

    floor: Name
    door: Name | None = None

    @model_validator(mode="after")
    def _has_one_place(self) -> Self:
        if (self.line is None) == (self.door is None):
            raise ValueError(tr('needs either line = [[x, y], [x, y]] or door = "…", and not both'))
        return self


class GradientTable(StudyTable):
    """What stairs and slopes share: their kind and gradient.

    Steps are 178 by 279 mm unless stated. A ramp rises by `riser` over `tread`, 1 in 12 unless stated.
    """

    name: Name
    kind: str = "steps"
    riser: Step | None = None
    tread: Step | None = None

    @model_validator(mode="after")
    def _can_be_walked(self) -> Self:
        if (self.riser is None) != (self.tread is None):
            raise ValueError(tr("needs both riser and tread, in metres, or neither"))
        riser, tread = self.gradient
        if self.ground == "steps" and (riser > 0.3 or tread < 0.15):
            raise ValueError(tr("a riser over 0.3 m or a tread under 0.15 m is no stair; both are in metres"))
        if self.kind == "ramp" and riser / tread > 1 / 6 + 1e-9:
            raise ValueError(tr("a ramp steeper than 1 in 6 is not supported; riser / tread is its gradient"))
        if self.kind == "walkway" and riser / tread > math.tan(math.radians(12.01)):
            raise ValueError(tr("a moving walkway is no steeper than 12°; riser / tread is its gradient"))
        return self

    @property
    def ground(self) -> Literal["steps", "ramp"]:
        """What it is to walk on while nothing moves."""
        return "steps" if self.kind in ("steps", "escalator") else "ramp"

    @property
    def gradient(self) -> tuple[float, float]:
        """The riser and the tread (m)."""
        if self.riser is None or self.tread is None:
            return GRADIENTS[self.kind]
        return self.riser, self.tread


class SlopeTable(GradientTable):
    """A ramp or stepped aisle that covers `area` of one floor, and rises towards `top`."""

    kind: Literal["steps", "ramp"] = "steps"
    floor: Name | None = None
    area: Area
    top: Point | None = None
    base: Height | None = None

    @model_validator(mode="after")
    def _has_a_direction(self) -> Self:
        if self.base is not None and self.top is None:
            raise ValueError(tr("base needs top, a point at the upper end of the slope"))
        return self


class PlatformTable(StudyTable):
    """A raised or sunken part of a floor, such as a stage. Nobody crosses its edge but by a slope."""

    name: Name
    floor: Name | None = None
    area: Area
    height: Height


class StairTable(GradientTable):
    """A stair, ramp, escalator or moving walkway. Its place in the plan is a `shape` or a `path`, or else is assumed.

    With neither those nor landings, it changes the model's stair of its name.
    """

    kind: Literal["steps", "ramp", "escalator", "walkway"] = "steps"
    width: StairWidth = 0.0
    floors: Names = ()
    landings: tuple[LandingTable, ...] = ()
    shape: ShapeName | None = None
    start: Point | None = None
    direction: Annotated[Number, Field(ge=-360, le=360)] | None = None
    turn: Literal["left", "right"] | None = None
    well: Annotated[Number, Field(ge=0, le=30)] | None = None
    widths: dict[Name, StairWidth] = Field(default_factory=dict)
    path: StairPath | None = None
    path_levels: tuple[Coordinate, ...] = ()
    open_landings: bool = False
    area: Area | None = None
    flights: Annotated[Whole, Field(ge=1, le=20)] = 2
    landing_length: Annotated[Number, Field(ge=0, le=100)] | None = None
    guessed: bool = False
    protected: bool = False
    floor_share: Annotated[Number, Field(ge=0.05, le=0.95)] = 0.5
    exit_width: Width | None = None
    discharge: Name | None = None
    exit_drop: Annotated[Positive, Field(le=1000)] | None = None
    max_flow: Flow | None = None
    storage_density: Annotated[Number, Field(ge=0.5, le=4)] | None = None
    speed: Annotated[Number, Field(ge=0.1, le=1.5)] | None = None
    running: Literal["up", "down", "stopped"] | None = None
    walking: bool = False
    stops_at: Seconds | None = None
    restarts_at: Positive | None = None
    restart_direction: Literal["up", "down"] | None = None

    @property
    def has_belt(self) -> bool:
        """Whether it is an escalator or a moving walkway."""
        return self.kind in ("escalator", "walkway")

    @property
    def flight_count(self) -> int:
        """The flights in a storey."""
        return 1 if self.has_belt else self.flights

    @property
    def is_amendment(self) -> bool:
        """Whether it says nothing of a stair's place, and so can only change one that a model has."""
        return only_amends(self.model_fields_set)

    @model_validator(mode="after")
    def _has_a_width(self) -> Self:
        if not (self.width or self.is_amendment):
            raise ValueError(tr('lacks "width", its clear width in metres; add it'))
        return self

    @model_validator(mode="after")
    def _belt_uses_its_keys(self) -> Self:
        for key in BELT_KEYS:
            if not self.has_belt and getattr(self, key) is not None and getattr(self, key) is not False:
                raise ValueError(tr('{key} needs kind = "escalator" or "walkway"', key=key))
        if not self.has_belt:
            return self
        if self.shape not in (None, "straight") or ("flights" in self.model_fields_set and self.flights > 1):
            raise ValueError(tr("an escalator or walkway is one straight flight; state one for each flight"))
        for key in ("exit_width", "storage_density", "open_landings"):
            if getattr(self, key):
                raise ValueError(tr("an escalator or walkway has no {key}; remove it", key=key))
        return self

    @model_validator(mode="after")
    def _stops_before_it_restarts(self) -> Self:
        runs = self.running in ("up", "down")
        if self.stops_at is not None and not runs:
            raise ValueError(tr('stops_at needs running = "up" or "down"'))
        if self.restarts_at is None:
            if self.restart_direction:
                raise ValueError(tr("restart_direction needs restarts_at, the time in seconds"))
        elif runs and (self.stops_at is None or self.stops_at >= self.restarts_at):
            raise ValueError(tr("restarts_at needs an earlier stops_at"))
        elif not (runs or self.restart_direction):
            raise ValueError(tr('it is stopped at first, so restarts_at needs restart_direction, "up" or "down"'))
        return self

    @model_validator(mode="after")
    def _drops_to_an_exit(self) -> Self:
        if self.exit_drop is not None and self.exit_width is None:
            raise ValueError(tr("exit_drop needs exit_width, the clear width of the exit at the foot of the stair"))
        if self.exit_drop is not None and self.discharge is not None:
            raise ValueError(tr("discharge and exit_drop both say where its exit is; keep one"))
        return self

    @model_validator(mode="after")
    def _has_one_place(self) -> Self:
        if self.shape and self.path:
            raise ValueError(tr("needs either a shape or a path, and not both"))
        if self.shape and (self.start is None or self.direction is None):
            raise ValueError(
                tr("a shape needs start, the middle of its lowest riser, and direction, the way up from it in degrees")
            )
        for key in ("start", "direction", "turn", "well", "widths"):
            if not self.shape and getattr(self, key) not in (None, {}):
                raise ValueError(tr('{key} needs a shape, such as shape = "dog-leg"', key=key))
        if self.path_levels and not self.path:
            raise ValueError(tr("path_levels needs a path"))
        if self.open_landings and (self.protected or not (self.shape or self.path)):
            raise ValueError(tr("open_landings needs a shape or a path, and a stair that is not protected"))
        if self.floors and not (self.shape or self.path):
            raise ValueError(tr("floors needs a shape or a path; with neither, give the line of each of its landings"))
        if not (self.floors or self.landings or self.is_amendment):
            raise ValueError(tr("needs its landings, or a shape or a path and the floors that it serves"))
        return self

    @model_validator(mode="after")
    def _shape_uses_its_keys(self) -> Self:
        is_in_line = self.shape in ("straight", "scissor")
        if self.shape == "dog-leg" and self.flights % 2:
            raise ValueError(tr("a dog-leg has an even number of flights in a storey; give any other as a path"))
        if (
            self.flights != 2
            and not self.has_belt
            and (self.path or (self.shape and not is_in_line and self.shape != "dog-leg"))
        ):
            raise ValueError(tr("its shape or path sets the number of flights; remove flights"))
        if self.landing_length is not None and (self.path or self.shape) and not is_in_line:
            raise ValueError(tr("its shape or path sets the length of its landings; remove landing_length"))
        return self


class AbsorberTable(StudyTable):
    """Whoever crosses one of `lines` comes out at a random place in `emitter`, as in SIgMA.CA's periodic tests."""

    name: Name
    floor: Name | None = None
    lines: Annotated[tuple[Line, ...], Field(min_length=1)]
    emitter: Area
