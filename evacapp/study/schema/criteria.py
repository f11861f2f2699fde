"""The `[criteria]` table: what the evacuation is held to."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import Field, ModelWrapValidatorHandler, model_validator

from evacapp.study.schema.fields import Name, Names, Number, Positive, Seconds, StudyTable
from evacapp.text.citation import cite
from evacapp.text.message import joined, tr, tr_noop

RULES: dict[str, dict[str, Any]] = {
    "imo": {
        "percentile": 95,
        "safety_factor": 1.25,
        "source": tr_noop("IMO MSC.1/Circ.1533: the 95th percentile of at least 500 runs, times 1.25"),
    },
    "rimea": {"percentile": 95, "source": tr_noop("RiMEA: the 95 % value")},
    "mchs-382": {
        "safety_factor": 1.25,
        "queue_limit": 360,
        "source": tr_noop("MChS order 382, now lapsed: within 0.8 of the blocking time, and no jam over 6 min"),
    },
    "mchs-1140": {
        "percentile": 99.9,
        "safety_factor": 1.0,  # The order's own is in the ASET, which is 0.8 of a blocking time.
        "source": tr_noop(
            "MChS order 1140 (2022), known at second hand, and law 123-FZ, article 79: an individual fire risk of at "
            "most 10⁻⁶ a year"
        ),
    },
    "nfpa130": {
        "time_limit": 360,
        "source": tr_noop("NFPA 130: platforms clear in 4 min, and everybody safe in 6"),
    },
}
"""Acceptance rules. Each fills in keys that the study does not state."""
DOSE_NAMES = {"toxic_dose": tr("toxic dose"), "heat_dose": tr("heat dose"), "fic": tr("irritant concentration")}
DOSES = tuple(DOSE_NAMES)
"""The keys that limit what a person takes along their route."""
USUAL_DOSE = 0.3
PLATFORM_LIMIT = 240.0
"""The seconds in which NFPA 130 wants a platform clear."""
JAM_LIMIT = 360.0
"""The seconds that MChS order 1140 lets a jam last."""
_LEAST_RUNS = {"imo": 500, "rimea": 10, "mchs-1140": 1000}
_RULE_SENTENCES = {
    (False, False): tr_noop(
        "The RSET must be within the ASET in {percentile:g} % of evacuations, with {confidence:g} % confidence."
    ),
    (False, True): tr_noop(
        "The RSET must be within the ASET with {margin:g s} to spare "
        "in {percentile:g} % of evacuations, with {confidence:g} % confidence."
    ),
    (True, False): tr_noop(
        "The RSET, times {factor:g}, must be within the ASET "
        "in {percentile:g} % of evacuations, with {confidence:g} % confidence."
    ),
    (True, True): tr_noop(
        "The RSET, times {factor:g}, must be within the ASET with {margin:g s} to spare "
        "in {percentile:g} % of evacuations, with {confidence:g} % confidence."
    ),
}
"""By whether there is a safety factor, and a margin."""


class LocalLimit(StudyTable):
    """The time by which a `room`, a `floor` or a `stair` must be clear. A room may say which floor it is on."""

    room: Name | None = None
    floor: Name | None = None
    stair: Name | None = None
    time_limit: Positive

    @model_validator(mode="after")
    def _has_one_place(self) -> Self:
        if (self.stair is None) == (self.room is None and self.floor is None):
            raise ValueError(tr("needs a room, a floor or a stair, and a stair stands alone"))
        return self


class Criteria(StudyTable):
    """The acceptance criterion: RSET × `safety_factor` + `margin` (s) must be within the ASET.

    The ASET is set by `time_limit`, `limits` and any fire. `queue_limit` is the longest that anybody may be held up, in
    seconds. `source` says where the limits come from.
    """

    rule: Literal["imo", "rimea", "mchs-382", "mchs-1140", "nfpa130"] | None = None
    time_limit: Positive | None = None
    limits: tuple[LocalLimit, ...] = ()
    platform_floors: Names = ()
    queue_limit: Positive | None = None
    source: str = ""
    percentile: Annotated[Number, Field(ge=50, lt=100)] = 95
    confidence: Annotated[Number, Field(ge=50, lt=100)] = 95
    safety_factor: Annotated[Number, Field(ge=1, le=100)] = 1.0
    margin: Seconds = 0.0
    toxic_dose: Annotated[Positive, Field(le=1)] | None = None
    heat_dose: Annotated[Positive, Field(le=1)] | None = None
    fic: Annotated[Positive, Field(le=1)] | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_rule(cls, given: Any) -> Any:
        if isinstance(given, dict) and isinstance(given.get("rule"), str):
            return {key: value for key, value in RULES.get(given["rule"], {}).items() if key != "source"} | given
        return given

    @model_validator(mode="wrap")
    @classmethod
    def _keeps_what_was_stated(cls, given: Any, validate: ModelWrapValidatorHandler[Self]) -> Self:
        """What a rule fills in counts as unset, so that it goes with the rule when a scenario has another."""
        criteria = validate(given)
        if isinstance(given, dict):
            criteria.model_fields_set.intersection_update(given)
        return criteria

    @model_validator(mode="after")
    def _names_its_platforms(self) -> Self:
        if self.rule == "nfpa130" and not self.platforms:
            raise ValueError(tr('the rule "nfpa130" needs platform_floors = ["…"], the floors that are platforms'))
        if self.rule != "nfpa130" and self.platform_floors:
            raise ValueError(tr('platform_floors needs rule = "nfpa130"; or give the floors their limits'))
        return self

    @property
    def platforms(self) -> tuple[str, ...]:
        """The floors that NFPA 130 takes as platforms: those that are named as such, or else those with a limit."""
        limited = tuple(limit.floor for limit in self.limits if limit.floor and not limit.room)
        return (self.platform_floors or limited) if self.rule == "nfpa130" else ()

    @property
    def local_limits(self) -> tuple[LocalLimit, ...]:
        """The stated `limits`, and those of the rule."""
        ruled = (LocalLimit(floor=floor, time_limit=PLATFORM_LIMIT) for floor in self.platforms)
        return tuple(dict.fromkeys((*self.limits, *ruled)))

    @property
    def level(self) -> tuple[float, float]:
        """The percentile and the confidence, both in per cent."""
        return self.percentile, self.confidence

    @property
    def is_by_risk(self) -> bool:
        """Whether the verdict follows the individual fire risk, whose control points set their own limits."""
        return self.rule == "mchs-1140"

    @property
    def has_limit(self) -> bool:
        """Whether it states any time limit, for the building or for a part."""
        return bool(self.time_limit or self.limits or self.is_by_risk)

    @property
    def dose_limits(self) -> dict[str, float]:
        """The limit of each of `DOSES` that has one."""
        return {key: limit for key in DOSES if (limit := getattr(self, key))}

    @property
    def least_runs(self) -> int:
        """The fewest runs on which the rule lets a criterion be met."""
        return _LEAST_RUNS.get(self.rule or "", 0)

    @property
    def jam_limit(self) -> float | None:
        """The longest (s) that a jam may last. Only the MChS rules limit it, order 382 by `queue_limit`."""
        return self.queue_limit if self.rule == "mchs-382" else JAM_LIMIT if self.is_by_risk else None

    @property
    def weakened(self) -> list[tuple[str, float, float]]:
        """Each key that is stated more leniently than its rule has it: its name, its value and the rule's."""
        rule = RULES.get(self.rule or "", {})
        stricter = {"percentile": 1, "safety_factor": 1, "queue_limit": -1, "time_limit": -1}
        values = ((key, getattr(self, key) or math.inf, rule[key]) for key in stricter if key in rule)
        return [(key, own, ruled) for key, own, ruled in values if stricter[key] * (own - ruled) < 0]

    @property
    def origin(self) -> str:
        """Where the limits and the rule come from, in words."""
        rule = cite(self.rule, tr(RULES[self.rule]["source"])) if self.rule else ""
        return joined((self.source, tr("a weakened form of {rule}", rule=rule) if self.weakened else rule), "; ")

    @property
    def usable_time(self) -> float | None:
        """The longest RSET (s) that is within `time_limit` once the safety factor and margin are applied."""
        return None if self.time_limit is None else (self.time_limit - self.margin) / self.safety_factor

    def describe(self) -> str:
        """The rule as a sentence."""
        rule = tr(
            _RULE_SENTENCES[self.safety_factor != 1, bool(self.margin)],
            factor=self.safety_factor,
            margin=self.margin,
            percentile=self.percentile,
            confidence=self.confidence,
        )
        if self.is_by_risk:
            risk = tr(
                "The individual fire risk must be at most 10⁻⁶ a year. It follows from the times at the control "
                "points, where the ASET is 0.8 of the blocking time."
            )
            rule = joined([risk, rule if self.time_limit or self.limits else ""])
        queue = tr("Nobody may queue for over {limit:g s}.", limit=self.queue_limit) if self.queue_limit else ""
        limits = [tr("{dose} {limit:g}", dose=DOSE_NAMES[key], limit=limit) for key, limit in self.dose_limits.items()]
        doses = tr("In as many, everybody must keep within these limits: {limits}.", limits=joined(limits, ", "))
        return joined([rule, queue, doses if limits else ""])
