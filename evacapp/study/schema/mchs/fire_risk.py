"""The `[fire_risk]` table: what MChS order 1140 needs beside the evacuation."""

from collections import Counter
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from evacapp.study.schema.fields import Name, Point, Positive, StudyTable
from evacapp.text.message import tr


class BuildingUse(NamedTuple):
    """The `frequency` of fires a year, and the `start` time (s) of table П4.1. Both are known at second hand."""

    title: str
    frequency: float
    start: float


USES = {
    "school": BuildingUse(tr("school"), 0.0116, 180),
    "shop": BuildingUse(tr("shop"), 0.0203, 180),
    "restaurant": BuildingUse(tr("restaurant"), 0.0388, 180),
    "hotel": BuildingUse(tr("hotel"), 0.0281, 360),
    "theatre": BuildingUse(tr("theatre"), 0.0069, 180),
    "hospital": BuildingUse(tr("hospital"), 0.013, 360),
    "flats": BuildingUse(tr("block of flats"), 0.026, 360),
    "other": BuildingUse(tr("a use with no statistics"), 0.04, 180),
}


class ControlPointTable(StudyTable):
    """A `door`, or a `point` of a floor, at which the evacuation is compared with the blocking time (s)."""

    name: Name
    floor: Name | None = None
    door: Name | None = None
    point: Point | None = None
    blocking_time: Positive | None = None

    @model_validator(mode="after")
    def _has_one_place(self) -> Self:
        if (self.door is None) == (self.point is None):
            raise ValueError(tr("needs either a door or a point"))
        return self


class FireRiskTable(StudyTable):
    """How often the building burns, how long people are in it, which of its systems comply, and its control points.

    Whatever is not stated is taken against the building.
    """

    use: Literal["school", "shop", "restaurant", "hotel", "theatre", "hospital", "flats", "other"] = "other"
    frequency: Annotated[Positive, Field(le=1)] | None = None
    hours: Annotated[Positive, Field(le=24)] = 24
    sprinklers: bool = False
    fire_alarm: bool = False
    warning_system: bool = False
    smoke_control: bool = False
    fire_room: Name | None = None
    fire_floor: Name | None = None
    doors_shut_in: Name | None = None
    control_points: tuple[ControlPointTable, ...] = ()
    source: str = ""

    @model_validator(mode="after")
    def _keys_go_together(self) -> Self:
        if self.fire_floor and not self.fire_room:
            raise ValueError(tr("fire_floor says which floor fire_room is on; state that room, or remove it"))
        if twice := [name for name, count in Counter(each.name for each in self.control_points).items() if count > 1]:
            raise ValueError(tr('has two control points named "{name}"; give each its own name', name=twice[0]))
        return self
