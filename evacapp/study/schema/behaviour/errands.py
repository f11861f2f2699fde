"""A group's keys for all that is not a plain walk out: lifts, being helped, stops on the way, and arriving late."""

from dataclasses import dataclass
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from evacapp.study.schema.distributions import Delay
from evacapp.study.schema.fields import Name, Names, Number, Point, StudyTable, Whole
from evacapp.text.citation import cite
from evacapp.text.message import tr


@dataclass(frozen=True)
class Device:
    """What somebody is moved in. Sizes are in metres, and speeds in m/s; `down` is None if it cannot take stairs.

    `preparation` (s) is None where no trials give one.
    """

    title: str
    length: float
    width: float
    helpers: int
    helpers_on_stairs: int
    preparation: float | None
    speed: float
    down: float | None
    source: str


_TRIALS = cite("hunt", tr("Hunt, Galea and Lawrence (2015), trained staff"))
_DRILLS = tr("speed from hospital drills that {author} reports; a usual size and staff", author=cite("lovreglio"))
DEVICES = {
    "bed": Device(tr("bed"), 2.15, 1.0, 2, 2, None, 0.7, None, _DRILLS),
    "wheelchair": Device(tr("wheelchair"), 1.22, 0.76, 1, 1, None, 1.1, None, _DRILLS),
    "evacuation-chair": Device(tr("evacuation chair"), 0.77, 0.52, 2, 2, 32.7, 1.46, 0.83, _TRIALS),
    "carry-chair": Device(tr("carry chair"), 0.61, 0.48, 1, 4, 41.5, 1.5, 0.58, _TRIALS),
    "stretcher": Device(tr("stretcher"), 2.0, 0.43, 4, 4, 77.7, 1.04, 0.53, _TRIALS),
    "drag-sheet": Device(tr("drag sheet"), 2.0, 0.75, 2, 2, 65.2, 0.89, 0.67, _TRIALS),
}
DeviceName = Annotated[
    Literal["bed", "wheelchair", "evacuation-chair", "carry-chair", "stretcher", "drag-sheet"],
    BeforeValidator(lambda given: given.replace(" ", "-").replace("_", "-") if isinstance(given, str) else given),
]


class StopTable(StudyTable):
    """A stop of an itinerary: a `point`, or each of some rooms in turn."""

    floor: Name | None = None
    point: Point | None = None
    room: Names = ()
    wait: Delay | None = None
    at_once: Annotated[Whole, Field(ge=1, le=10_000)] | None = None
    until_clear: bool = False

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if (self.point is None) != bool(self.room):
            raise ValueError(tr('needs either point = [x, y] or room = "…", and not both'))
        if self.at_once and self.wait is None:
            raise ValueError(tr("at_once needs wait, the seconds for which each person is served"))
        return self


class ErrandKeys(StudyTable):
    """Those keys of a group."""

    lift_share: Annotated[Number, Field(ge=0, le=1)] | None = None
    lift_wait: Delay | None = None
    assisted_by: Name | None = None
    device: DeviceName | None = None
    helpers: Annotated[Whole, Field(ge=1, le=12)] | None = None
    preparation: Delay | None = None
    handover: Delay | None = None
    priority: Annotated[Whole, Field(ge=1, le=1000)] | None = None
    fetches: Literal["nearest", "farthest", "listed"] | None = None
    itinerary: Annotated[tuple[StopTable, ...], Field(max_length=200)] = ()
    arrives: Delay | None = None
    arrival_flow: Annotated[Number, Field(ge=0.001, le=500)] | None = None
    evacuates: bool = True

    @property
    def needs_help(self) -> bool:
        """Whether its people stay where they are until somebody fetches them."""
        return bool(self.assisted_by or self.device or self.helpers)

    def helpers_needed(self, *, on_stairs: bool) -> int:
        """How many it takes to move one of its people."""
        if self.helpers or not self.device:
            return self.helpers or 1
        return DEVICES[self.device].helpers_on_stairs if on_stairs else DEVICES[self.device].helpers

    @model_validator(mode="after")
    def _errands_go_together(self) -> Self:
        for key in ("preparation", "handover", "priority"):
            if getattr(self, key) is not None and not self.needs_help:
                raise ValueError(tr('{key} is for people who are helped; add assisted_by = "…"', key=key))
        if self.needs_help and (self.itinerary or self.arrives or not self.evacuates):
            raise ValueError(tr("people who are helped can have no itinerary, arrives or evacuates = false"))
        if self.arrival_flow and self.arrives is None:
            raise ValueError(tr("arrival_flow needs arrives, the time from which they come in"))
        return self
