"""What must be said beside a verdict that is given under an acceptance rule."""

from collections.abc import Iterator

from evacapp.assessment.runner import Ensemble
from evacapp.findings import Finding
from evacapp.results.statistics import percentile
from evacapp.study.schema.criteria import Criteria
from evacapp.study.terms import term
from evacapp.text.advice import advised
from evacapp.text.message import tr

_NOT_TESTED = {
    "imo": tr(
        "Not tested of the IMO's rule: the time to embark and launch, congestion over {density:g people/m²}, and "
        "whether the people, response times and day and night cases are the Circular's.",
        density=4,
    ),
    "rimea": tr(
        "Not tested of RiMEA's rule: whether congestion is significant, and whether the people and their start times "
        "are the guideline's."
    ),
    "mchs-382": tr(
        "Not tested of the rule of MChS order 382: the individual fire risk, and whether the start times, speeds and "
        "blocking time are the order's."
    ),
    "mchs-1140": tr(
        "MChS order 1140 is known only at second hand, and its formula for the probability of evacuation is disputed. "
        "People move by this program's model, with the order's speed laws. Not tested: whether the systems comply, the "
        "choice of scenarios and control points, the heights of ways, and the widths of corridors and aisles."
    ),
    "nfpa130": tr(
        "Not tested of NFPA 130's rule: the occupant load, the minimum widths, and whether each exit is a point of "
        "safety. The simulation counts from ignition, and loses an escalator only where a scenario closes it."
    ),
}


def rule_findings(criteria: Criteria | None) -> Iterator[Finding]:
    """A warning for each key that is stated more leniently than the rule has it."""
    if criteria is None:
        return
    for key, own, ruled in criteria.weakened:
        message = advised(
            tr(
                "The acceptance rule is weakened: the {setting} is {own:g}, where the rule has {ruled:g}. The verdict "
                "is therefore not the rule's.",
                own=own,
                ruled=ruled,
                setting=term(key),
            ),
            tr('To keep to the rule "{rule}", remove {key} from [criteria].', rule=criteria.rule, key=key),
        )
        yield Finding("rule-weakened", "warning", message, values={"key": key, "stated": own, "rule": ruled})


def rule_notes(ensemble: Ensemble) -> tuple[str, ...]:
    """Sentences on how the rule was weakened, what it found of jams, and what of it is not tested."""
    criteria = ensemble.simulator.case.study.rule
    if criteria is None or criteria.rule is None:
        return ()
    weakened = (finding.statement for finding in rule_findings(criteria))
    return *weakened, *_jams(ensemble, criteria), _NOT_TESTED[criteria.rule]


def _jams(ensemble: Ensemble, criteria: Criteria) -> Iterator[str]:
    if criteria.jam_limit is None or criteria.is_by_risk:
        return
    name, by_order = ensemble.simulator.case.scenario.name, ensemble.reducer.jam_by_order
    life = percentile(ensemble.tally.rows["longest_jam"], criteria.percentile)
    yield tr(
        'In scenario "{name}" the longest simulated jam lasts {life:.0f s}, of {jam_limit:g s} allowed.',
        name=name,
        life=life,
        jam_limit=criteria.jam_limit,
    )
    if by_order is None:
        yield tr(
            'The order\'s formula for a jam is not tested in scenario "{name}": not every way is open at ignition.',
            name=name,
        )
    elif by_order[0]:
        yield (
            tr(
                'By the order\'s formula, in which all set off together, the jam before "{passage}" lasts '
                '{life:.0f s} in scenario "{name}".',
                passage=by_order[1],
                life=by_order[0],
                name=name,
            )
        )
