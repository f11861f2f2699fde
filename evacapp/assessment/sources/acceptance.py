"""The quoted values that a study is judged by: its rule, its code, its tenability limits and its formulas of dose."""

from collections.abc import Collection, Iterator, Sequence

from evacapp.assessment.codes.floor_exits import ONE_DIRECTION
from evacapp.assessment.codes.rules import CODES, STAIR_WIDTH
from evacapp.assessment.sources.order_1140 import order_values
from evacapp.assessment.sources.quoted import QuotedValue
from evacapp.findings import Finding
from evacapp.fire.dose_rates import CONVECTION, IRRITANTS, LEAST_OXYGEN, PAINFUL_FLUX
from evacapp.fire.mchs_limits import MCHS_LIMITS
from evacapp.fire.tenability import CAUSES, LIMIT_KEYS
from evacapp.study.schema.criteria import RULES
from evacapp.study.schema.fire import FireTable
from evacapp.study.schema.study import Study
from evacapp.text.citation import cite
from evacapp.text.message import figure, joined, tr

_RULES_FROM_MEMORY = {"rimea", "nfpa130"}


def acceptance_values(study: Study, findings: Sequence[Finding]) -> Iterator[QuotedValue]:
    """The values of a study as one scenario has it. That scenario's `findings` tell what its fire's data give."""
    if study.criteria and (rule := study.criteria.rule):
        figures = {key: value for key, value in RULES[rule].items() if key != "source"}
        value, from_memory = tr(RULES[rule]["source"]), rule in _RULES_FROM_MEMORY
        figures["runs"] = study.criteria.least_runs
        yield QuotedValue(f"rule-{rule}", tr("Acceptance rule"), value, cite(rule), from_memory, figures=figures)
    yield from order_values(study)
    if study.checks.code:
        yield _code(study.checks.code)
    if study.fire:
        read = next((finding.values for finding in findings if finding.code == "fire-read"), {})
        checked = {LIMIT_KEYS[cause] for cause in read.get("checked", CAUSES) if cause in LIMIT_KEYS}
        yield from _limits(study.fire, checked.difference(MCHS_LIMITS if study.fire.rule else ()))
        yield from _doses(study.fire, checked)


def _code(name: str) -> QuotedValue:
    code = CODES[name]
    value = tr(
        "a further exit over {counts:join: / } people; doors of at least {door:.3f m}, with {each:.4f m} a person; "
        "stairs of at least {stair:.3f m}; room for {rest:g} % without the largest exit",
        counts=code.more_exits,
        door=code.least_door,
        each=code.level_width,
        stair=code.least_stair(100),
        rest=100 * code.rest,
    )
    if name == "adb":
        more = tr("tables 2.3, 3.1 and 3.2; {distance:g m} to a choice of two exits", distance=ONE_DIRECTION)
    else:
        more = tr("{each:g m} of stair width a person; exits half the diagonal apart", each=STAIR_WIDTH)
    value = joined([value, more], "; ")
    widths = [width / 100 for width in range(70, 200, 5)]
    capacities = [(code.door_capacity(width), code.stair_capacity(width, 3)) for width in widths]
    return QuotedValue(f"code-{name}", tr("Exit checks"), value, cite(name), name != "adb", figures=capacities)


def _limits(fire: FireTable, checked: Collection[str]) -> Iterator[QuotedValue]:
    """A limit that the study states is the engineer's own, and one that its rule sets is the rule's."""
    customary = tr("customary in design")
    limits = {
        "visibility": (tr("Minimum visibility"), figure(fire.visibility, "g m"), cite("cvm2")),
        "temperature": (tr("Maximum temperature"), figure(fire.temperature, "g °C"), customary),
        "radiation": (tr("Maximum radiant flux"), figure(fire.radiation, "g kW/m²"), cite("iso-13571")),
        "fed": (tr("Maximum toxic dose (FED)"), figure(fire.fed), customary),
        "fic": (tr("Maximum irritants (FIC)"), figure(fire.fic), customary),
        "visibility_factor": (tr("Visibility factor"), figure(fire.visibility_factor), customary),
        "height": (tr("Head height"), figure(fire.height, "g m"), cite("cvm2")),
    }
    used = {key for key in checked if key not in fire.dose_replaces}
    used |= {"visibility_factor"} if "visibility" in checked else set()
    used |= set() if fire.table else {"height"}
    used = used.difference(fire.model_fields_set, MCHS_LIMITS if fire.rule else ())
    for key, limit in limits.items():
        if key in used:
            yield QuotedValue(f"tenability-{key.replace('_', '-')}", *limit)


def _doses(fire: FireTable, checked: Collection[str]) -> Iterator[QuotedValue]:
    """Purser's formulas are not among them, since they were taken from the FDS+Evac guide itself."""
    standard = cite("iso-13571")
    if fire.dose_method == "iso-13571" and "fed" in checked:
        value = tr(
            "CO v / 35,000 + (HCN v)^2.36 / 1,200,000 a minute, with v = exp(CO₂ / 5), above {oxygen:g} % of O₂",
            oxygen=LEAST_OXYGEN,
        )
        yield QuotedValue("toxic-dose", tr("Toxic dose"), value, standard, from_memory=True)
    if fire.dose_method == "iso-13571" and "fic" in checked:
        value = tr(
            "{limits:join: / } ppm of HCl, HBr, HF, SO₂, NO₂, acrolein and formaldehyde",
            limits=[limit for *_, limit in IRRITANTS.values()],
        )
        yield QuotedValue("irritants", tr("Incapacitating irritants"), value, standard, from_memory=True)
    factor, power = CONVECTION[fire.clothing]
    parts = {
        "temperature": tr(
            "{factor:,.0f} / T^{power:g} minutes in air at T degrees Celsius", factor=factor, power=power
        ),
        "radiation": tr("4.2 / q^1.9 minutes under a radiant flux q, from {flux:g kW/m²}", flux=PAINFUL_FLUX),
    }
    if value := joined((words for key, words in parts.items() if key in checked), "; "):
        yield QuotedValue("heat-dose", tr("Heat dose"), value, standard)
