"""The study file's tables. `docs/study-file.md` is their manual."""

from collections import Counter
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PrivateAttr, model_validator

from evacapp.study.criteria import Criteria
from evacapp.study.distributions import LATEST, Delay, Speed, constant
from evacapp.study.fields import Area, Line, Name, Number, Point, Positive, Table, Whole
from evacapp.study.floors import FloorTable
from evacapp.study.passages import AbsorberTable, DoorTable, ExitTable, RefugeTable, SlopeTable, StairTable
from evacapp.study.report import ReportTable
from evacapp.study.settings import Simulation

FORMAT = 1
MOST_PEOPLE = 500_000
BUILDING_LISTS = ("floors", "exits", "doors", "refuges", "stairs", "slopes", "absorbers")
NAMED_LISTS = (*BUILDING_LISTS, "groups")

Names = Annotated[tuple[Name, ...], BeforeValidator(lambda given: (given,) if isinstance(given, str) else given)]
Patches = tuple[dict[str, Any], ...]
Moment = Annotated[Number, Field(ge=0, le=LATEST)]


class Group(Table):
    """People who share a place, a speed, a start time and a route. With `floor`, the group is on each floor named."""

    name: Name
    count: Annotated[Whole, Field(ge=0, le=MOST_PEOPLE)] | None = None
    density: Annotated[Positive, Field(le=100)] | None = None
    load_factor: Annotated[Number, Field(ge=0.01)] | None = None
    floor: Names = ()
    area: Area | None = None
    room: Names = ()
    seats: bool = False
    positions: tuple[Point, ...] = ()
    speed: Speed = constant(1.19)
    detection: Moment | None = None
    alarm: Moment | None = None
    pre_evacuation: Delay | None = None
    exit: Names = ()
    via: Annotated[tuple[Point | Line, ...], Field(max_length=20)] = ()
    source: str = ""

    @model_validator(mode="after")
    def _is_counted_once(self) -> Self:
        sizes = [key for key in ("count", "density", "load_factor") if getattr(self, key) is not None]
        if len(sizes) > 1:
            raise ValueError(f"has both {sizes[0]} and {sizes[1]}; keep one")
        if not sizes and not self.seats and not self.positions:
            raise ValueError("needs a count, a density (people/m²) or a load_factor (m² a person)")
        if self.positions and (self.area or self.room or self.seats):
            raise ValueError("positions cannot be combined with area, room or seats")
        if (self.positions or self.seats) and sizes not in ([], ["count"]):
            raise ValueError(f"people on seats or at positions are counted, so {sizes[0]} does not apply")
        if self.positions and self.count not in (None, len(self.positions)):
            raise ValueError(f"count is {self.count}, but there are {len(self.positions)} positions")
        return self


class Timeline(Table):
    """Seconds from ignition to detection, and from detection to the alarm, for groups that state none."""

    detection: Moment | None = None
    alarm: Moment | None = None


class Reference(Table):
    """A time from elsewhere, such as a paper or a drill, that is printed beside the results."""

    label: Name
    time: Positive


class Scenario(Table):
    """A patch on the study. Entries of its lists change the study's entries of the same name, or are added."""

    name: Name
    description: str = ""
    closed_exits: Names = ()
    closed_doors: Names = ()
    closed_stairs: Names = ()
    references: tuple[Reference, ...] = ()
    floors: Patches = ()
    exits: Patches = ()
    doors: Patches = ()
    refuges: Patches = ()
    stairs: Patches = ()
    slopes: Patches = ()
    absorbers: Patches = ()
    groups: Patches = ()
    timeline: dict[str, Any] = Field(default_factory=dict)
    criteria: dict[str, Any] = Field(default_factory=dict)
    simulation: dict[str, Any] = Field(default_factory=dict)


class Study(Table):
    """Everything that an assessment depends on, apart from the drawings that it names."""

    format: Literal[1] = 1
    title: str = ""
    description: str = ""
    floors: Annotated[tuple[FloorTable, ...], Field(min_length=1)]
    exits: tuple[ExitTable, ...] = ()
    doors: tuple[DoorTable, ...] = ()
    refuges: tuple[RefugeTable, ...] = ()
    stairs: tuple[StairTable, ...] = ()
    slopes: tuple[SlopeTable, ...] = ()
    absorbers: tuple[AbsorberTable, ...] = ()
    groups: tuple[Group, ...] = ()
    timeline: Timeline = Timeline()
    scenarios: tuple[Scenario, ...] = ()
    criteria: Criteria | None = None
    simulation: Simulation = Simulation()
    report: ReportTable = ReportTable()

    _path: Path = PrivateAttr(default=Path("study.toml"))

    @model_validator(mode="after")
    def _names_are_unique(self) -> Self:
        for key in (*NAMED_LISTS, "scenarios"):
            names = Counter((table.name, getattr(table, "floor", None)) for table in getattr(self, key))
            if key == "groups":
                names = Counter((group.name, None) for group in self.groups)
            for (name, _), count in names.items():
                if count > 1:
                    raise ValueError(f'{count} of the [[{key}]] are named "{name}"; give each its own name')
        return self

    @model_validator(mode="after")
    def _criteria_set_a_limit(self) -> Self:
        if self.criteria and not self.scenarios and not (self.criteria.time_limit or self.criteria.limits):
            raise ValueError('[criteria] lacks "time_limit", the time allowed in seconds; add it')
        return self

    @property
    def files(self) -> dict[str, Path]:
        """The files that the study names, by their names in it."""
        names = [table.drawing for table in self.floors]
        names += [patch.get("drawing") for scenario in self.scenarios for patch in scenario.floors]
        return {name: self.beside(name) for name in names if name}

    def beside(self, name: str) -> Path:
        """Where a file that the study names is. Backslashes part folders on every system."""
        return self.path.parent / name.replace("\\", "/")

    @property
    def path(self) -> Path:
        """The file that the study came from. Its drawings are looked for beside it."""
        return self._path

    def located(self, path: Path) -> Self:
        study = self.model_copy()
        study._path = path
        return study

    @property
    def cases(self) -> tuple[Scenario, ...]:
        """The scenarios to run: those given, or one called "base"."""
        return self.scenarios or (Scenario(name="base"),)
