"""The `[fire]` table: where the conditions come from, and what people can bear."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, ModelWrapValidatorHandler, model_validator

from evacapp.fire.dose_rates import Clothing, DoseMethod
from evacapp.fire.mchs_limits import MCHS_LIMITS
from evacapp.fire.tenability import TenabilityLimits
from evacapp.study.schema.fields import Name, Names, Number, Point, Positive, StudyTable
from evacapp.text.message import tr
from evacapp.text.wording import name_key


class CompartmentTable(StudyTable):
    """What the CFAST compartment `name` stands for: `rooms`, which may name floors and stairs too.

    `elevation` (m) is the study's level of its floor, and `targets` give the radiant flux in it. One that is
    `unoccupied` stands for nothing, since nobody can be in it.
    """

    name: Name
    rooms: Names = ()
    floor: Name | None = None
    elevation: Number | None = None
    targets: Names = ()
    unoccupied: bool = False

    @model_validator(mode="after")
    def _is_one_or_the_other(self) -> Self:
        if self.unoccupied and (self.rooms or self.floor or self.elevation is not None):
            raise ValueError(tr("is unoccupied, and so has no rooms, floor or elevation; remove one or the other"))
        return self


class FireTable(StudyTable):
    """The `[fire]` table: `fds` is a run's .smv file, `table` a CSV of conditions by room, and `cfast` a zone model's.

    The run is turned by `angle` (degrees, anticlockwise) about its origin, which is then put at `offset` on the plan.
    `elevation` is the run's z of the study's level 0, and conditions are read `height` above each floor. `ignition` is
    the time (s) on the data's clock at which the fire starts. `fds_visibility_factor` and `mass_extinction` (m²/kg) are
    the constants that the run used, where its files do not say. `dose_replaces` names the limits on each place that
    give way to the limits on dose in `[criteria]`, and `clean_air` the places outside the data that give no dose.
    """

    fds: Name | None = None
    table: Name | None = None
    offset: Point = (0.0, 0.0)
    angle: Annotated[Number, Field(ge=-360, le=360)] = 0.0
    elevation: Number = 0.0
    height: Annotated[Positive, Field(le=3)] = 2.0
    visibility: Annotated[Positive, Field(lt=30)] = TenabilityLimits.visibility
    visibility_factor: Annotated[Number, Field(ge=1, le=10)] = TenabilityLimits.visibility_factor
    temperature: Annotated[Positive, Field(le=250)] = TenabilityLimits.temperature
    radiation: Positive = TenabilityLimits.radiation
    fed: Positive = TenabilityLimits.fed
    slows: bool = True
    source: str = ""
    fic: Positive = TenabilityLimits.fic
    ignition: Annotated[Number, Field(ge=-86400, le=86400)] | None = None
    interpolate: bool = False
    fds_visibility_factor: Annotated[Positive, Field(le=30)] | None = None
    mass_extinction: Annotated[Number, Field(ge=100, le=100000)] | None = None
    intensity_ratio: Annotated[Number, Field(ge=1, le=4)] | None = None
    cfast: Name | None = None
    cfast_devices: Name | None = None
    compartments: tuple[CompartmentTable, ...] = ()
    dose_method: DoseMethod = "purser"
    clothing: Clothing = "full"
    dose_replaces: tuple[Literal["visibility", "temperature", "radiation", "fed", "fic"], ...] = ()
    clean_air: Names = ()
    rule: Literal["mchs-1140"] | None = None
    small_rooms: Names = ()

    @classmethod
    def _from_rule(cls, given: dict[str, Any]) -> dict[str, Any]:
        return MCHS_LIMITS | given if given.get("rule") else given

    @model_validator(mode="wrap")
    @classmethod
    def _takes_its_rules_limits(cls, given: Any, validate: ModelWrapValidatorHandler[Self]) -> Self:
        """What `rule` fills in counts as unset."""
        if not isinstance(given, dict):
            return validate(given)
        fire = validate(cls._from_rule(given))
        fire.model_fields_set.intersection_update(given)
        return fire

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if [self.fds, self.table, self.cfast].count(None) != 2:
            raise ValueError(
                tr('needs either fds = "run.smv" or table = "conditions.csv" or cfast = "run_compartments.csv"')
            )
        if self.small_rooms and not self.rule:
            raise ValueError(tr('small_rooms is a provision of MChS order 1140; add rule = "mchs-1140", or remove it'))
        names = [name_key(table.name) for table in self.compartments]
        if twice := [table.name for table in self.compartments if names.count(name_key(table.name)) > 1]:
            raise ValueError(tr('has two compartments named "{name}"; list all its rooms in one', name=twice[0]))
        return self

    @property
    def file(self) -> str:
        """The name of the file that the conditions come from."""
        return self.fds or self.table or self.cfast or ""

    @property
    def limits(self) -> TenabilityLimits:
        """The tenability limits that it states."""
        return TenabilityLimits(
            self.visibility,
            self.visibility_factor,
            self.temperature,
            self.radiation,
            self.fed,
            self.fic,
            self.dose_method,
        )
