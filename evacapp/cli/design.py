"""`evacapp design`."""

import re
from typing import Any

from evacapp.cli.terminal import print_heading, print_table
from evacapp.findings import InputError
from evacapp.report.sections.design import probes_table
from evacapp.report.sections.outcomes.result_tables import bottlenecks_table
from evacapp.results.assessment import Assessment
from evacapp.study.io.study_file import make_study
from evacapp.study.schema.study import Study
from evacapp.text.message import tr


def with_questions(
    study: Study, *, most_people: bool, widths: list[str], sweeps: list[str], scenario: str | None
) -> Study:
    """The study with the command's design questions in place of its own, if any are given."""
    asked: list[dict[str, Any]] = [{"ask": "most-people"}] * most_people
    asked += [{"ask": "least-width", "exit": name} for name in widths]
    for sweep in sweeps:
        key, _, listed = sweep.rpartition("=")
        if re.search(r",0\d\d(,|$)", listed):
            message = tr(
                '--sweep is "{sweep}". Commas part its values, so write them with no thousands mark, as 1000.',
                sweep=sweep,
            )
            raise InputError("option-invalid", message)
        try:
            asked.append({"ask": "sweep", "key": key, "values": [float(value) for value in listed.split(",")]})
        except ValueError as error:
            message = tr('--sweep is "{sweep}". Write it as groups.audience.count=100,200,300', sweep=sweep)
            raise InputError("option-invalid", message) from error
    questions = [question | {"scenario": scenario} for question in asked]
    return (
        make_study(study.model_dump(exclude_unset=True) | {"questions": questions}, path=study.path) if asked else study
    )


def print_design(assessment: Assessment) -> None:
    """Print each outcome's bottlenecks, and the trials behind each answer."""
    for outcome in assessment.outcomes:
        if (table := bottlenecks_table(outcome)).rows:
            print_heading(tr('The bottlenecks of "{name}" ({model})', name=outcome.name, model=outcome.model))
            print_table(table.header, table.rows, left=2)
    for answer in assessment.answers:
        print_heading(answer.title)
        print_table((table := probes_table(answer)).header, table.rows, left=0)
