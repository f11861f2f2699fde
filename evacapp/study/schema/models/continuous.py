"""The `[simulation.continuum]` and `[simulation.social_force]` tables."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from evacapp.study.schema.fields import Area, Name, Names, Number, Positive, StudyTable
from evacapp.text.message import tr

Weight = Annotated[Number, Field(ge=0, le=1e4)]
Share = Annotated[Number, Field(ge=0, le=1)]
Law = Literal["sfpe", "weidmann", "kholshchevnikov"]


class Weights(StudyTable):
    """What one group minimises, in place of the table's own `alpha`, `beta` and `gamma`.

    `avoid` weighs other groups' density as discomfort, by their names; `threat` does so from about 2 m away.
    """

    name: Name
    alpha: Weight | None = None
    beta: Weight | None = None
    gamma: Weight | None = None
    avoid: dict[Name, Weight] = Field(default_factory=dict)
    threat: dict[Name, Weight] = Field(default_factory=dict)


class Discomfort(StudyTable):
    """An area that the `groups`, or else everybody, would rather keep out of."""

    name: Name
    floor: Name | None = None
    area: Area
    value: Weight = 5.0
    groups: Names = ()


class ContinuumTable(StudyTable):
    """The parameters of the continuum model.

    `alpha`, `beta` and `gamma` weigh distance, time and discomfort. `law` is by default that of the flow setting.

    `published` drops the speed law and the capacities, and solves the fields at every step. `exponent` is the splat's
    λ, and `sparse` and `dense` are ρ_min and ρ_max in its terms.
    """

    published: bool = False
    law: Law | None = None
    alpha: Weight = 1.0
    beta: Weight = 1.0
    gamma: Weight = 1.0
    wall_discomfort: Weight = 0.3
    predictive_discomfort: Weight = 0.2
    exponent: Annotated[Number, Field(ge=0.5, le=8)] = 2.0
    sparse: Positive = 0.25
    dense: Positive = 0.8
    least_distance: Annotated[Number, Field(ge=0.1, le=1)] = 0.45
    turning_rate: Annotated[Number, Field(ge=90, le=3600)] = 540.0
    time_step: Annotated[Number, Field(ge=0.01, le=0.2)] = 0.1
    groups: tuple[Weights, ...] = ()
    discomfort: tuple[Discomfort, ...] = ()

    @model_validator(mode="after")
    def _can_be_walked(self) -> Self:
        if not 0.5**self.exponent <= self.sparse < self.dense:
            least = 0.5**self.exponent
            raise ValueError(
                tr("sparse must be at least {least:.3g}, or people block themselves, and less than dense", least=least)
            )
        if not all(any(self.weights(name)) for name in ("", *(group.name for group in self.groups))):
            raise ValueError(tr("alpha, beta and gamma cannot all be 0"))
        return self

    def weights(self, group: str) -> tuple[float, ...]:
        """The `alpha`, `beta` and `gamma` that hold for a group."""
        own = next((entry for entry in self.groups if entry.name == group), None)
        stated = [(getattr(own, key, None), getattr(self, key)) for key in ("alpha", "beta", "gamma")]
        return tuple(general if value is None else value for value, general in stated)


_HELBING = {"stiffness": 1.2e5, "friction": 2.4e5, "strength": 2000, "wall_strength": 2000, "time_step": 0.005}
PRESETS: dict[str, dict[str, Any]] = {
    "engineering": {},
    "ji-2015": _HELBING | {"radius": (0.25, 0.35), "anisotropy": 1, "cutoff": 2, "guidance": 0.5, "noise": 0.0},
    "vackova-2021": _HELBING | {"stiffness": 0, "friction": 0, "anisotropy": 0.5, "radius_per_speed": 0.1, "cutoff": 2},
}
"""Vacková's potential of 160 N·m over 0.08 m is a force of 2,000 N. Her lecture leaves λ and the radius open."""


class SocialForceTable(StudyTable):
    """The parameters of the social-force model.

    A `preset` fills in the keys that are not stated. Any but "engineering" has no speed law and no capacities.

    People push each other with `strength` (N) × exp(overlap / `reach`), and when they touch with `stiffness` (N/m) and
    `friction` (kg/(m·s)). `anisotropy` is the weight of someone behind. `guidance` is the share by which the wished
    direction turns to the least dense side, where there are over `guidance_density` people/m². `noise` is in radians.
    """

    preset: Literal["engineering", "ji-2015", "vackova-2021"] = "engineering"
    law: Law | None = None
    mass: Annotated[Number, Field(ge=10, le=300)] = 80.0
    relaxation: Annotated[Number, Field(ge=0.1, le=5)] = 0.5
    radius: tuple[Annotated[Number, Field(ge=0.12, le=0.5)], Annotated[Number, Field(ge=0.12, le=0.5)]] = (0.19, 0.21)
    radius_per_speed: Annotated[Number, Field(ge=0, le=0.5)] = 0.0
    strength: Annotated[Number, Field(ge=0, le=1e5)] = 200.0
    wall_strength: Annotated[Number, Field(ge=0, le=1e5)] = 200.0
    reach: Annotated[Number, Field(ge=0.02, le=1)] = 0.08
    stiffness: Annotated[Number, Field(ge=0, le=1e6)] = 3000.0
    friction: Annotated[Number, Field(ge=0, le=1e6)] = 0.0
    anisotropy: Share = 0.3
    cutoff: Annotated[Number, Field(ge=1.2, le=5)] = 1.2
    guidance: Share = 0.0
    guidance_density: Positive = 1.5
    noise: Share = 0.1
    top_speed: Annotated[Number, Field(ge=0.5, le=10)] = 3.0
    time_step: Annotated[Number, Field(ge=0.001, le=0.1)] = 0.05

    @model_validator(mode="before")
    @classmethod
    def _from_preset(cls, given: Any) -> Any:
        if isinstance(given, dict) and isinstance(given.get("preset"), str):
            return PRESETS.get(given["preset"], {}) | given
        return given

    @model_validator(mode="after")
    def _is_stable(self) -> Self:
        longest = 0.5 * (self.mass / max(self.stiffness + self.strength / self.reach, 1)) ** 0.5
        if self.time_step > longest:
            raise ValueError(
                tr("with forces as stiff as these, time_step must be at most {longest:.2g s}", longest=longest)
            )
        return self
