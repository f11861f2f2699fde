"""`evacapp design`."""

import re
from typing import Any

from evacapp.cli.terminal import print_heading, print_table
from evacapp.findings import InputError
from evacapp.report.document.translation import in_current_language
from evacapp.report.sections.design import probes_table
from evacapp.report.sections.outcomes.result_tables import bottlenecks_table
from evacapp.results.assessment import Assessment
from evacapp.study.io.quantities import swept_unit
from evacapp.study.io.study_file import make_study
from evacapp.study.schema.study import Study
from evacapp.text.message import tr, translated
from evacapp.text.quantities import QuantityError, is_quantity, read_quantity
from evacapp.text.units import measuring


def _refuse_decimal_commas(sweep: str, listed: str) -> None:
    """1,2,1,5 may be meant for 1.2 and 1.5. Small whole numbers that are out of order are taken for that."""
    if re.fullmatch(r"\d, ?\d\d?(, ?\d\d?)+", listed):
        values = [int(value) for value in listed.split(",")]
        if values not in (sorted(set(values)), sorted(set(values), reverse=True)):
            message = tr(
                '--sweep is "{sweep}". Commas part its values, so write them in order and with a decimal point, as '
                "1.2,1.5",
                sweep=sweep,
            )
            raise InputError("option-invalid", message)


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
        _refuse_decimal_commas(sweep, listed)
        try:
            asked.append({"ask": "sweep", "key": key, "values": [_swept(key, value) for value in listed.split(",")]})
        except QuantityError as error:
            message = tr("{place}: {problem}", place="--sweep", problem=error.args[0])
            raise InputError("option-invalid", message) from error
        except ValueError as error:
            message = tr('--sweep is "{sweep}". Write it as groups.audience.count=100,200,300', sweep=sweep)
            raise InputError("option-invalid", message) from error
    questions = [question | {"scenario": scenario} for question in asked]
    data = study.model_dump(exclude_unset=True) | {"questions": questions}
    return make_study(data, path=study.path).drafted(study.draft_findings) if asked else study


def print_design(assessment: Assessment) -> None:
    """Print each outcome's bottlenecks, and the trials behind each answer."""
    with measuring(assessment.study.report.units):
        _print_design(assessment)


def _print_design(assessment: Assessment) -> None:
    for outcome in assessment.outcomes:
        if (table := in_current_language(bottlenecks_table(outcome))).rows:
            print_heading(tr('The bottlenecks of "{name}" ({model})', name=outcome.name, model=outcome.model))
            print_table(table.header, table.rows, left=2)
    for answer in assessment.answers:
        print_heading(translated(answer.title))
        table = in_current_language(probes_table(answer, screening=bool(assessment.screening)))
        print_table(table.header, table.rows, left=0)


def _swept(key: str, value: str) -> float:
    unit = swept_unit(key).unit
    return float(read_quantity(value, unit) if unit and is_quantity(value) else value)
