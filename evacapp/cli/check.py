"""`evacapp check`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from evacapp.api import load
from evacapp.assessment.people.errand_words import planned_lines
from evacapp.assessment.pipeline import checked_cases, study_warnings
from evacapp.assessment.sources.confirmations import ValueStanding, quoted_in_cases, source_findings, standings
from evacapp.assessment.warnings.files import file_findings
from evacapp.cli.progress import announcing
from evacapp.cli.section import print_section
from evacapp.cli.terminal import print_findings, print_table, say
from evacapp.grid.audit import passages
from evacapp.grid.subcells import CELL
from evacapp.report.document.blocks import Table
from evacapp.report.document.translation import in_current_language
from evacapp.report.report_files import check_template, template_of
from evacapp.report.settings import require_reportable
from evacapp.scenario.case import Case, CaseBuilder
from evacapp.scenario.text_grid_export import write_text_grid
from evacapp.study.schema.study import Study
from evacapp.text.message import figure, joined, tr, tr_plural
from evacapp.text.units import measuring, with_unit

_WIDEST_LISTED = 1.5
"""A narrowing that is wider than this (m) is listed only on request: a hall with seats has hundreds."""
_KINDS = {
    "exit": tr("exit"),
    "refuge": tr("refuge"),
    "absorber": tr("absorber"),
    "landing": tr("landing"),
    "door": tr("door"),
    "stair": tr("stair"),
    "constriction": tr("constriction"),
}


def check_study(path: Path, *, people: int | None, every_passage: bool, text_grid: Path | None) -> None:
    """Validate and rasterise a study, and print its floors, passages, section, lifts, teams and findings."""
    with announcing():
        study = load(path, people=people)
    with measuring(study.report.units):
        _check(study, path, every_passage, text_grid)


def _check(study: Study, path: Path, every_passage: bool, text_grid: Path | None) -> None:
    with announcing():
        print_findings(of_files := file_findings(study))
        require_reportable(study)
        check_template(template_of(study))
        cases = checked_cases(builder := CaseBuilder(study))
        _print_floors(cases[0])
        _print_passages(cases[0], every_passage)
        print_section(cases[0])
    for line in (line for case in cases for line in planned_lines(case)):
        say(line)
    quoted = quoted_in_cases(cases, builder.input_cache.texts)
    _print_quoted(standings(quoted, study.report.confirmations))
    of_cases = {(f.code, f.message): f for case in cases for f in case.findings}
    findings = [*of_cases.values(), *study_warnings(study, cases), *source_findings(study, quoted)]
    print_findings(findings)
    if text_grid is not None:
        write_text_grid(cases[0], text_grid)
        say(tr("Wrote {path}.", path=text_grid))
    scenarios = [
        tr_plural(
            '"{name}" with {count:,} person',
            '"{name}" with {count:,} people',
            len(case.population),
            name=case.scenario.name,
        )
        for case in cases
    ]
    warnings = sum(finding.severity == "warning" for finding in (*of_files, *findings))
    total = tr_plural("{count} warning.", "{count} warnings.", warnings) if warnings else tr("No warnings.")
    say(joined([tr("{path} can be assessed: {scenarios}.", path=path, scenarios=scenarios), total]))


def _print_converted(header: Sequence[str], rows: Sequence[Sequence[Any]], left: int = 1) -> None:
    table = in_current_language(Table("", header, rows))
    print_table(table.header, table.rows, left=left)


def _print_quoted(quoted: list[ValueStanding]) -> None:
    """The values that are known at second hand or from memory, by the items that confirm them."""
    rows = []
    for each in quoted:  # With more columns a narrow terminal would fold the item, which has to be copied.
        value = joined([each.quoted.title, each.quoted.value], " – ")
        rows.append((each.quoted.item, joined([value, joined([each.quoted.origin, each.describe()], " – ")], "\n")))
    _print_converted((tr("item"), tr("value")), rows, left=2)
    say(tr("To confirm a value against your edition, add [[report.confirmations]] with its item, by and edition."))
    say("")


def _print_floors(case: Case) -> None:
    rows = []
    for level, floor in enumerate(case.building.floors):
        cells = case.grid.cells_on(level)
        areas = (
            figure(floor.walkable.area, ",.1f"),
            figure(case.grid.area[cells].sum(), ",.1f"),
            figure(len(cells), ","),
        )
        rows.append((floor.name, *areas, *map(len, (floor.rooms, floor.doors, floor.exits, floor.seats))))
    sizes = with_unit(tr("plan"), "m²"), with_unit(tr("grid"), "m²")
    header = tr("floor"), *sizes, tr("cells"), tr("rooms"), tr("doors"), tr("exits"), tr("seats")
    _print_converted(header, rows)
    say("")


def _print_passages(case: Case, everything: bool) -> None:
    """The ways out, and whatever is over a cell wider or narrower on the grid than in the plan."""
    capacities = dict(zip(map(id, case.grid.layout.flow_limits), case.routes.capacities.tolist(), strict=True))
    rows = [
        (
            flow_limit.name or "–",
            _KINDS[flow_limit.kind],
            tr("on the stair") if each.place.x is None else each.place,
            figure(flow_limit.width, ".2f"),
            figure(each.grid_width, ".2f"),
            figure(flow, ".2f"),
        )
        for each in passages(case.grid)
        for flow_limit, flow in [(each.flow_limit, capacities[id(each.flow_limit)])]
        for is_open_floor in [flow_limit.kind == "constriction" and flow_limit.width > _WIDEST_LISTED]
        for differs in [abs(each.grid_width - flow_limit.width) > 1.5 * CELL]
        if everything or flow_limit.kind in ("exit", "refuge") or (differs and not is_open_floor)
    ]
    widths = with_unit(tr("plan"), "m", fine=True), with_unit(tr("grid"), "m", fine=True)
    _print_converted((tr("passage"), tr("kind"), tr("at"), *widths, tr("people/s")), rows, left=3)
    say(tr("A passage's flow follows its width in the plan, not on the grid."))
    say("")
