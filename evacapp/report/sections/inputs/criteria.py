"""The acceptance criteria and the fire, and the settings of the simulation."""

from collections.abc import Iterator

from evacapp.report.document.blocks import Block, Heading, Table
from evacapp.report.sections.inputs import fire
from evacapp.report.wording import quoted_names
from evacapp.results.assessment import Assessment
from evacapp.study.schema.criteria import Criteria
from evacapp.study.schema.people import USUAL_FOOTPRINT
from evacapp.text.message import joined, tr

_FLOWS = {
    "design": tr("design: the SFPE Handbook's, on effective widths"),
    "theatre": tr("theatre: {flow:g people/(m·s)} of effective width, after Imanishi and Sano 2019", flow=0.96),
    "measured": tr("measured: fitted to laboratory experiments"),
}


def criteria(assessment: Assessment) -> Iterator[Block]:
    """The chapter of what the results are judged by, and of any fire."""
    fires = list(fire.limits(assessment))
    yield Heading(tr("Acceptance criteria and fire") if fires else tr("Acceptance criteria"))
    models = joined(dict.fromkeys(outcome.model_title for outcome in assessment.outcomes), "; ")
    rows = [
        *_criteria(assessment),
        (tr("Movement model"), models),
        (tr("Flows"), _flows(assessment)),
    ]
    yield Table(tr("Criteria and basis of the calculation"), (), rows)
    yield from fires


def settings(assessment: Assessment) -> Iterator[Block]:
    """The appendix of the simulation's settings, each model's parameters, and the fire's data as they were read."""
    yield Heading(tr("Settings and model parameters"))
    yield Table(tr("Settings of the simulation"), (), list(_settings(assessment)))
    yield from fire.data_read(assessment)


def _flows(assessment: Assessment) -> str:
    names: dict[str, dict[str, None]] = {}
    for outcome in assessment.outcomes:
        names.setdefault(assessment.study_of(outcome).simulation.flow, {})[outcome.name] = None
    if len(names) == 1:
        return _FLOWS[next(iter(names))]
    lines = (tr("{name}: {value}", name=quoted_names(own), value=_FLOWS[flow]) for flow, own in names.items())
    return joined(lines, "\n")


def _criteria(assessment: Assessment) -> Iterator[tuple[str, str]]:
    """The study's criteria, and then whatever a scenario has in their place."""
    yield from (usual := list(_rows(assessment.study.criteria)))
    others: dict[tuple[tuple[str, str], ...], dict[str, None]] = {}
    for outcome in assessment.outcomes:
        own = list(_rows(assessment.study_of(outcome).criteria))
        dropped = [(name, tr("none")) for name, _ in usual if name not in dict(own)]
        if differing := (*(row for row in own if row not in usual), *dropped):
            others.setdefault(differing, {})[outcome.name] = None
    for rows, names in others.items():
        lines = (tr("{name}: {value}", name=name, value=value) for name, value in rows)
        yield tr("Instead, in {scenarios}", scenarios=quoted_names(names)), joined(lines, "\n")


def _rows(criteria: Criteria | None) -> Iterator[tuple[str, str]]:
    if criteria is None:
        yield tr("ASET"), tr("not stated for the study as a whole")
        return
    if criteria.time_limit:
        yield tr("ASET"), tr("{time:g s} from ignition", time=criteria.time_limit)
    for limit in criteria.local_limits:
        where = ", ".join(filter(None, (limit.floor, limit.room, limit.stair)))
        yield tr("ASET: {place}", place=where), tr("{time:g s} from ignition", time=limit.time_limit)
    yield tr("Rule"), criteria.describe()
    yield tr("Source"), criteria.origin or tr("not stated")


def _settings(assessment: Assessment) -> Iterator[tuple[str, str]]:
    study = assessment.study
    runs, seed = study.simulation.runs, study.simulation.seed
    if runs == "auto":
        yield tr("Runs"), tr("as many as the verdict needs; seed {seed}", seed=seed)
    else:
        yield tr("Runs"), tr("{runs:,}; seed {seed}", runs=runs, seed=seed)
    if any(outcome.flow_scatter for outcome in assessment.outcomes) and study.flow_scatter:
        yield (
            tr("Flow scatter"),
            tr("σ = {scatter:g}, of the logarithm of each run's factor", scatter=study.flow_scatter),
        )
    elif any(outcome.flow_scatter for outcome in assessment.outcomes):
        yield tr("Flow scatter"), tr("none, unless a scenario changes it")
    else:
        yield tr("Flow scatter"), tr("none")
    size = tr(
        "a footprint of {area:g m²}, and passes any open gap, unless the table of people says otherwise",
        area=USUAL_FOOTPRINT,
    )
    yield tr("Size of a person"), size
    for outcome in (next(o for o in assessment.outcomes if o.model == name) for name in assessment.models):
        lines = [tr("{name}: {value}", name=name, value=value) for name, value in outcome.parameters.items()]
        yield outcome.model_title, joined(lines, "\n")
