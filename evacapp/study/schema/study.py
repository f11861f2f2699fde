"""The study file's tables. `docs/study-file.md` is their manual."""

from collections import Counter
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PrivateAttr, model_validator

from evacapp.findings import Finding
from evacapp.runtime.files import locate
from evacapp.study.schema.analyses import Checks, Losses, Measure, Question
from evacapp.study.schema.behaviour.lifts import LiftTable
from evacapp.study.schema.criteria import RULES, Criteria
from evacapp.study.schema.fields import Name, Names, Positive, StudyTable
from evacapp.study.schema.fire import FireTable
from evacapp.study.schema.floors import FloorTable
from evacapp.study.schema.mchs.fire_risk import FireRiskTable
from evacapp.study.schema.passages import (
    AbsorberTable,
    DoorTable,
    ExitTable,
    PlatformTable,
    RefugeTable,
    SlopeTable,
    StairTable,
)
from evacapp.study.schema.people import Group, Profile, Timeline
from evacapp.study.schema.report import ReportTable, ReviewTable
from evacapp.study.schema.simulation import USUAL_SCATTER, Simulation
from evacapp.text.message import tr

FORMAT = 1
BUILDING_LISTS = ("floors", "exits", "doors", "refuges", "stairs", "slopes", "platforms", "absorbers", "lifts")
NAMED_LISTS = (*BUILDING_LISTS, "groups", "profiles", "measures")
SINGLE_TABLES = ("timeline", "fire", "criteria", "fire_risk", "checks", "simulation")
LOSS_KEYS = {"closed_exits": "exits", "closed_doors": "doors", "closed_stairs": "stairs", "closed_lifts": "lifts"}
"""A scenario's lists of what is lost, each with the list that it is about."""

Patches = tuple[dict[str, Any], ...]


class Reference(StudyTable):
    """A time from elsewhere, such as a paper or a drill, that is printed beside the results."""

    label: Name
    time: Positive


class Omission(StudyTable):
    """What a scenario leaves out of the study: a table, an entry of a list, or some keys of either."""

    table: Name
    name: Name | None = None
    floor: Name | None = None
    keys: Names = ()


class Scenario(StudyTable):
    """A patch on the study. Entries of its lists change the study's entries of the same name, or are added."""

    name: Name
    description: str = ""
    closed_exits: Names = ()
    closed_doors: Names = ()
    closed_stairs: Names = ()
    closed_lifts: Names = ()
    references: tuple[Reference, ...] = ()
    without: tuple[Omission, ...] = ()
    floors: Patches = ()
    exits: Patches = ()
    doors: Patches = ()
    refuges: Patches = ()
    stairs: Patches = ()
    lifts: Patches = ()
    slopes: Patches = ()
    platforms: Patches = ()
    absorbers: Patches = ()
    groups: Patches = ()
    profiles: Patches = ()
    measures: Patches = ()
    timeline: dict[str, Any] = Field(default_factory=dict)
    fire: dict[str, Any] = Field(default_factory=dict)
    criteria: dict[str, Any] = Field(default_factory=dict)
    fire_risk: dict[str, Any] = Field(default_factory=dict)
    checks: dict[str, Any] = Field(default_factory=dict)
    simulation: dict[str, Any] = Field(default_factory=dict)


class Study(StudyTable):
    """Everything that an assessment depends on, apart from the drawings that it names."""

    format: Literal[1] = 1
    title: str = ""
    description: str = ""
    floors: Annotated[tuple[FloorTable, ...], Field(min_length=1)]
    exits: tuple[ExitTable, ...] = ()
    doors: tuple[DoorTable, ...] = ()
    refuges: tuple[RefugeTable, ...] = ()
    stairs: tuple[StairTable, ...] = ()
    lifts: tuple[LiftTable, ...] = ()
    slopes: tuple[SlopeTable, ...] = ()
    platforms: tuple[PlatformTable, ...] = ()
    absorbers: tuple[AbsorberTable, ...] = ()
    groups: tuple[Group, ...] = ()
    profiles: tuple[Profile, ...] = ()
    timeline: Timeline = Timeline()
    fire: FireTable | None = None
    scenarios: tuple[Scenario, ...] = ()
    losses: Losses = Losses()
    criteria: Criteria | None = None
    fire_risk: FireRiskTable | None = None
    checks: Checks = Checks()
    measures: tuple[Measure, ...] = ()
    questions: tuple[Question, ...] = ()
    simulation: Simulation = Simulation()
    report: ReportTable = ReportTable()
    review: ReviewTable = ReviewTable()

    _path: Path = PrivateAttr(default=Path("study.toml"))
    _draft_findings: tuple[Finding, ...] = PrivateAttr(default=())

    @model_validator(mode="after")
    def _names_are_unique(self) -> Self:
        for key in (*NAMED_LISTS, "scenarios"):
            names = Counter((table.name, getattr(table, "floor", None)) for table in getattr(self, key))
            if key == "groups":
                names = Counter((group.name, None) for group in self.groups)
            for (name, _), count in names.items():
                if count > 1:
                    raise ValueError(
                        tr(
                            '{count} of the [[{key}]] are named "{name}"; give each its own name',
                            count=count,
                            key=key,
                            name=name,
                        )
                    )
        return self

    @model_validator(mode="after")
    def _criteria_set_a_limit(self) -> Self:
        if self.criteria and not (self.scenarios or self.fire or self.criteria.has_limit):
            raise ValueError(tr('[criteria] lacks "time_limit", the ASET in seconds; add it'))
        return self

    @property
    def files(self) -> dict[str, Path]:
        """The files that the study names, by their names in it."""
        names = [table.drawing for table in self.floors] + [group.file for group in self.groups]
        names += [self.fire.file, self.fire.cfast_devices] if self.fire else []
        for scenario in self.scenarios:
            patches = (*scenario.floors, *scenario.groups, scenario.fire)
            keys = ("drawing", "file", "fds", "table", "cfast", "cfast_devices")
            names += [patch.get(key) for patch in patches for key in keys]
        return {name: self.beside(name) for name in names if name and isinstance(name, str)}

    def beside(self, name: str) -> Path:
        """Where a file that the study names is."""
        return locate(self.path.parent, name)

    @property
    def path(self) -> Path:
        """The file that the study came from. Its drawings are looked for beside it."""
        return self._path

    def located(self, path: Path) -> Self:
        """A copy that counts as read from `path`, and looks for its files beside that."""
        study = self.model_copy()
        study._path = path
        return study

    @property
    def draft_findings(self) -> tuple[Finding, ...]:
        """What was guessed in making the study: from a drawing with no draft to read, or of a number with no unit."""
        return self._draft_findings

    def drafted(self, findings: tuple[Finding, ...]) -> Self:
        """A copy that has these `draft_findings`."""
        study = self.model_copy()
        study._draft_findings = findings
        return study

    @property
    def rule(self) -> Criteria | None:
        """What the evacuation is held to. A fire sets limits even where no criteria are stated."""
        return self.criteria or (Criteria() if self.fire else None)

    @property
    def risk_inputs(self) -> FireRiskTable | None:
        """The `[fire_risk]` table, if the rule is the one that uses it."""
        return self.fire_risk if self.criteria and self.criteria.is_by_risk else None

    @property
    def flow_scatter(self) -> float:
        """σ of the logarithm of each run's flow factor. By default it is 0 under a rule with its own safety factor."""
        if self.simulation.flow_scatter is not None:
            return self.simulation.flow_scatter
        return 0.0 if self.criteria and "safety_factor" in RULES.get(self.criteria.rule or "", {}) else USUAL_SCATTER

    @property
    def cases(self) -> tuple[Scenario, ...]:
        """The scenarios to run: those given, or one called "base"."""
        return self.scenarios or (Scenario(name="base"),)
