"""The study's tables for what is to be found out beyond the evacuation time."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from evacapp.study.schema.fields import Area, Line, Name, Names, Number, Positive, StudyTable, Whole
from evacapp.text.message import tr


class Measure(StudyTable):
    """The flow across a `line`, or the density in an `area` or on a whole `stair`. It changes nothing in a run."""

    name: Name
    floor: Name | None = None
    line: Line | None = None
    area: Area | None = None
    stair: Name | None = None

    @model_validator(mode="after")
    def _has_one_place(self) -> Self:
        if sum(place is not None for place in (self.line, self.area, self.stair)) != 1:
            raise ValueError(tr("needs a line, an area or a stair, and only one of them"))
        return self


class Losses(StudyTable):
    """Further scenarios, in which the first scenario loses each exit or stair in turn, or a car of each bank.

    One fire blocks all the exits and stairs of a list in `together`, and any exits `within` so many metres.
    """

    exits: bool = False
    stairs: bool = False
    lifts: bool = False
    within: Annotated[Number, Field(ge=0, le=200)] = 3.0
    together: tuple[Names, ...] = ()

    @property
    def loses_anything(self) -> bool:
        return bool(self.exits or self.stairs or self.lifts or self.together)


class Checks(StudyTable):
    """The `[checks]` table: what is checked beside the simulation.

    `code` sets the number and capacity of the exits. `grid_shifts` repeats the first scenario on shifted grids.
    """

    code: Literal["ibc", "nfpa", "adb"] | None = None
    travel_limit: Positive | None = None
    hand_calculation: bool = True
    person_area: Annotated[Number, Field(ge=0.03, le=1)] = 0.1
    grid_shifts: Annotated[Whole, Field(ge=0, le=16)] = 0


class Question(StudyTable):
    """A design question about a `scenario`, or else about all of them. `key` is a path: groups.audience.count."""

    ask: Literal["most-people", "least-width", "least-staff", "sweep"]
    scenario: Name | None = None
    exit: Name | None = None
    group: Name | None = None
    key: Name | None = None
    values: Annotated[tuple[Number, ...], Field(max_length=100)] = ()

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if (self.ask == "least-width") != (self.exit is not None):
            raise ValueError(tr('exit = "…" goes with ask = "least-width", which needs it'))
        if (self.ask == "least-staff") != (self.group is not None):
            raise ValueError(tr('group = "…" goes with ask = "least-staff", which needs it'))
        if not (self.ask == "sweep") == (self.key is not None) == bool(self.values):
            raise ValueError(tr('key = "…" and values = […] go with ask = "sweep", which needs both'))
        return self
