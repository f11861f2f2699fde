"""The appendix of each outcome's statistics, tables and maps. What an earlier outcome has shown is not repeated."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace

from evacapp.report.document.blocks import Block, Figures, Heading, Table, Text
from evacapp.report.figures import charts
from evacapp.report.figures.plans import base_outcome
from evacapp.report.sections.behaviour.conduct import conduct_tables
from evacapp.report.sections.behaviour.dose import doses
from evacapp.report.sections.inputs import building, fire
from evacapp.report.sections.outcomes import crowding, maps, result_tables, results
from evacapp.report.sections.verdicts.verdict import worst_first
from evacapp.report.wording import outcome_name, quoted_names
from evacapp.results.assessment import Assessment, Outcome
from evacapp.text.message import tr


def details(assessment: Assessment) -> Iterator[Block]:
    """A section for each outcome. Of many, only those of the main text have maps. The worst has snapshots too."""
    featured, worst = results.featured(assessment), worst_first(assessment)[0]
    burning, are_few = results.worst_fire(assessment), len(assessment.outcomes) <= results.MOST_SECTIONS
    drawn: set[Hashable] = set()
    sections = [each.figures for each in building.section(assessment, base_outcome(assessment))]
    tables: list[tuple[Table, str]] = []
    yield Heading(tr("The results in detail"))
    if "service" in worst.maps.values:
        yield crowding.service_table()
    for outcome in assessment.outcomes:
        name = outcome_name(assessment, outcome)
        if len(assessment.outcomes) > 1:
            yield Heading(name, 2)
        if outcome not in featured:
            yield from results.in_brief(assessment, outcome)
            yield from maps.chief_maps(outcome, name, with_density=False)
        if outcome is not burning and outcome not in assessment.comparisons:
            yield from fire.conditions(assessment, outcome)
        in_full = are_few or outcome in featured
        yield from _unrepeated(_statistics(outcome, name, in_full=in_full), name, tables)
        if in_full:
            yield from maps.further_maps(outcome, name, drawn, is_worst=outcome is worst)
        if outcome is worst:
            yield from (each for each in building.section(assessment, outcome) if each.figures not in sections)
            yield from (*maps.snapshots(outcome, name), *crowding.people_by_place(outcome))


def _statistics(outcome: Outcome, name: str, *, in_full: bool) -> Iterator[Block]:
    yield from (result_tables.times_table(outcome), *conduct_tables(outcome))
    if in_full and outcome.unfinished_runs < outcome.runs:
        caption = tr(
            "How the result of “{name}” settles as runs are added, and the share of runs that have ended.", name=name
        )
        if drivers := charts.drivers(outcome):
            caption = tr(
                "How the result of “{name}” settles as runs are added, and each input's share of its variance. An "
                "input that is the same in every run has no share, however much it adds to the time.",
                name=name,
            )
        yield Figures(
            [charts.convergence(outcome), drivers[0] if drivers else charts.cumulative([outcome])], caption, 2
        )
    yield result_tables.bottlenecks_table(outcome)
    yield from (result_tables.clearing_table(outcome), result_tables.all_clearings(outcome))
    yield result_tables.directions_table(outcome)
    yield from result_tables.measurements(outcome) if in_full else result_tables.measurement_tables(outcome)
    yield from doses(outcome)


def _unrepeated(blocks: Iterable[Block], name: str, earlier: list[tuple[Table, str]]) -> Iterator[Block]:
    """A table that is among the `earlier` ones, which have their outcomes' names, comes only as CSV."""
    repeated: dict[str, list[str]] = {}
    for block in blocks:
        if not (isinstance(block, Table) and block.rows and block.printed):
            yield block
        elif first := next((whose for table, whose in earlier if table == block), ""):
            repeated.setdefault(first, []).append(block.title)
            yield replace(block, printed=False)
        else:
            earlier.append((block, name))
            yield block
    for first, titles in repeated.items():
        yield Text(tr("The same as in “{name}”: {tables}.", name=first, tables=quoted_names(titles)))
