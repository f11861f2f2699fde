"""One outcome against another, as blocks of the report. Nothing here imports Qt."""

from evacapp.report.document.blocks import Block, Figures, Heading, Table, Text
from evacapp.report.figures import charts
from evacapp.report.sections import comparisons
from evacapp.report.sections.outcomes import crowding
from evacapp.report.wording import outcome_name
from evacapp.results.assessment import Assessment, Outcome
from evacapp.study.editing.scenario_changes import is_as_the_study
from evacapp.text.message import tr


def usual_rival(assessment: Assessment, outcome: Outcome) -> Outcome | None:
    """Another scenario under an outcome's model, or else another model: the first with no changes, or the first."""
    others = [each for each in assessment.outcomes if each is not outcome]
    return max(
        others,
        key=lambda each: (
            each.model == outcome.model,
            is_as_the_study(each.scenario.model_dump(exclude_defaults=True)),
        ),
        default=None,
    )


def comparison_blocks(assessment: Assessment, outcome: Outcome, rival: Outcome | None) -> list[Block]:
    """An outcome against its rival, and then whatever more the report compares."""
    rest = list(comparisons.comparisons(assessment))[1:]
    if rival is None:
        return rest or [Text(tr("Add a scenario or a model to compare."))]
    pair = rival, outcome
    names = [outcome_name(assessment, each) for each in pair]
    figures = [charts.cumulative(pair, names, tr("Evacuation time"))]
    if inside := [each.head_counts.inside for each in pair if each.head_counts]:
        figures.append(crowding.counts_chart(tr("People still to leave, median runs"), names, inside))
    if len(assessment.outcomes) == 2:
        rest = [block for block in rest if not isinstance(block, Table | Figures)]
    return [
        comparisons.paired_table(rival, [outcome]),
        Figures(figures, ""),
        *[Heading(tr("All comparisons"))] * bool(rest),
        *rest,
    ]
