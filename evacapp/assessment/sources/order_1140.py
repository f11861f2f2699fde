"""The quoted values of MChS order 1140: the speed laws, the risk's formulas and factors, and the limits on a fire."""

from collections.abc import Iterator

from evacapp.assessment.mchs.doubts import LEAST_WIDTH
from evacapp.assessment.sources.quoted import QuotedValue
from evacapp.fire.mchs_limits import LEAST_OXYGEN, MCHS_LIMITS, POISONS
from evacapp.handcalc.fire_risk import BEST_PROBABILITY, DOORS_OPEN, OTHER_SYSTEMS, SPRINKLERS, USABLE_SHARE
from evacapp.scenario.fire_room import FIRST_SECONDS, SECONDS_BY_AREA
from evacapp.study.schema.criteria import JAM_LIMIT, RULES
from evacapp.study.schema.fire import FireTable
from evacapp.study.schema.mchs.fire_risk import USES, FireRiskTable
from evacapp.study.schema.mchs.mobility import MOBILITY_GROUPS, SOURCE
from evacapp.study.schema.study import Study
from evacapp.text.citation import cite
from evacapp.text.message import figure, tr

_ORDER = cite("mchs-1140")


def speed_laws(profile: str) -> Iterator[QuotedValue]:
    """The laws of a profile, if it is a mobility group."""
    if group := MOBILITY_GROUPS.get(profile):
        free, a, threshold = zip(*group.laws.values(), strict=True)
        ways = tr("level, doorway, stair down, stair up") if group.stairs else tr("level, ramp down, ramp up")
        value = tr(
            "{ways}: V₀ = {free:g m/min}; a = {a:g}; D₀ = {threshold:g people/m²}",
            ways=ways,
            free=free,
            a=a,
            threshold=threshold,
        )
        yield QuotedValue(f"speed-laws-{profile}", tr("Speed laws"), value, SOURCE, users=(profile,))


def order_values(study: Study) -> Iterator[QuotedValue]:
    """The values of a study as one scenario has it."""
    if study.risk_inputs:
        yield from _formulas()
        yield from _factors(study.risk_inputs)
    if study.fire and study.fire.rule:
        yield from _fire_limits(study.fire)


def _formulas() -> Iterator[QuotedValue]:
    value = tr("Qп (1 − Kап) Pпр (1 − Pэ) (1 − Kпз), with Kпз = 1 − (1 − Kобн Kсоуэ) (1 − Kобн Kпдз)")
    yield QuotedValue("risk-formula", tr("Individual fire risk"), value, _ORDER)
    value = tr(
        "{best:g} if tнэ + tр ≤ {share:g} tбл; 0 if tр ≥ {share:g} tбл or tск is over {jam:g s}; and otherwise "
        "{best:g} ({share:g} tбл − tр) / tнэ. The sources disagree on it",
        best=BEST_PROBABILITY,
        share=USABLE_SHARE,
        jam=JAM_LIMIT,
    )
    yield QuotedValue("evacuation-probability", tr("Probability of evacuation"), value, _ORDER)
    value = tr("the {share:g} quantile of the runs", share=RULES["mchs-1140"]["percentile"] / 100)
    yield QuotedValue("movement-quantile", tr("Time of movement, tр"), value, _ORDER)
    value = tr("compared at each control point; a jam is a queue that covers over half of its floor")
    yield QuotedValue("control-points", tr("Times of the order"), value, _ORDER, from_memory=True)
    yield QuotedValue("way-width", tr("Minimum width of a way"), figure(LEAST_WIDTH, "g m"), _ORDER)


def _factors(table: FireRiskTable) -> Iterator[QuotedValue]:
    if not table.frequency:
        use = USES[table.use]
        yield QuotedValue(
            f"frequency-{table.use}", tr("Fires a year, Qп"), figure(use.frequency), _ORDER, users=(use.title,)
        )
    if table.sprinklers or table.fire_alarm:
        value = tr("Kап = {sprinklers:g}; Kобн, Kсоуэ and Kпдз = {other:g}", sprinklers=SPRINKLERS, other=OTHER_SYSTEMS)
        yield QuotedValue("risk-systems", tr("Systems that comply"), value, _ORDER)
    if table.doors_shut_in:
        value = tr("{open:g} open and {shut:g} shut", open=DOORS_OPEN, shut=1 - DOORS_OPEN)
        yield QuotedValue("fire-doors", tr("Weights of fire doors"), value, _ORDER)
    if table.fire_room:
        value = tr(
            "{first:g} + {each:g} F seconds, in a room of F square metres", first=FIRST_SECONDS, each=SECONDS_BY_AREA
        )
        yield QuotedValue("fire-room-start", tr("Pre-movement time in the room of the fire"), value, _ORDER)


def _fire_limits(fire: FireTable) -> Iterator[QuotedValue]:
    """A limit that the study has changed is the engineer's own."""
    limits = {
        "height": (tr("Height at which the fire is read"), "g m", False),
        "visibility": (tr("Minimum visibility"), "g m", False),
        "visibility_factor": (tr("Visibility factor"), "g", True),
        "temperature": (tr("Maximum temperature"), "g °C", False),
        "radiation": (tr("Maximum radiant flux"), "g kW/m²", True),
    }
    for key, (quantity, form, from_memory) in limits.items():
        if getattr(fire, key) == MCHS_LIMITS[key]:
            yield QuotedValue(f"blocking-{key}", quantity, figure(MCHS_LIMITS[key], form), _ORDER, from_memory)
    if fire.small_rooms:
        value = tr("its longer side, if that is under {length:g m}", length=MCHS_LIMITS["visibility"])
        yield QuotedValue("blocking-small-room", tr("Minimum visibility in a small room"), value, _ORDER, True)
    yield QuotedValue("blocking-gases", tr("Limits on gases"), gas_limits(), _ORDER)


def gas_limits() -> str:
    """The order's limits on gases, in words."""
    return tr(
        "a minimum of {o2:g} for O₂, and maxima of {co2:g} for CO₂, {co:g} for CO and {hcl:.6f} for HCl, in kilograms "
        "a cubic metre",
        o2=LEAST_OXYGEN,
        **{gas: limit for gas, (_, limit, _) in POISONS.items()},
    )
