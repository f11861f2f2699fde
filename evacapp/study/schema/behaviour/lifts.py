"""The study's tables for evacuation lifts."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from evacapp.study.schema.fields import Line, Name, Names, Number, StudyTable, Whole
from evacapp.text.message import tr

Allowance = Annotated[Number, Field(ge=0, le=2)]


class LiftLandingTable(StudyTable):
    """The doors of a bank of lifts on a floor, or on each copy of a repeated one."""

    floor: Name
    line: Line


class LiftTable(StudyTable):
    """A bank of alike cars that share their calls. The defaults are those of Klote's example, in NIST TN 1722."""

    name: Name
    cars: Annotated[Whole, Field(ge=1, le=100)] = 1
    capacity: Annotated[Whole, Field(ge=1, le=200)]
    speed: Annotated[Number, Field(ge=0.05, le=21)]
    acceleration: Annotated[Number, Field(ge=0.05, le=3)] = 1.2
    door_time: Annotated[Number, Field(ge=0, le=120)] = 5.3
    discharge: Name
    landings: Annotated[tuple[LiftLandingTable, ...], Field(min_length=1)]
    priority: Names = ()
    recall: Annotated[Number, Field(ge=0, le=86400)] | None = None
    levelling: Annotated[Number, Field(ge=0, le=30)] = 0.5
    transfer_inefficiency: Allowance = 0.1
    trip_inefficiency: Allowance = 0.1
    wheelchair_places: Annotated[Whole, Field(ge=1, le=20)] = 5
    door_width: Annotated[Number, Field(ge=0.5, le=10)] | None = None
    depth: Annotated[Number, Field(ge=0.5, le=10)] | None = None

    @model_validator(mode="after")
    def _discharge_is_not_served_first(self) -> Self:
        if self.discharge in self.priority:
            raise ValueError(tr("priority names the discharge floor, from which nobody is fetched; remove it"))
        return self
