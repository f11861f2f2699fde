"""Assessing a study: every scenario under every model, and then whatever else it asks."""

import hashlib
import itertools
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import datetime
from functools import partial

import numpy as np

from evacapp.assessment.analyses.measurements import instruments
from evacapp.assessment.analyses.travel_distance import travel_distances
from evacapp.assessment.codes.checks import code_check
from evacapp.assessment.codes.findings import code_findings
from evacapp.assessment.codes.floor_exits import floor_exits
from evacapp.assessment.design.search import DesignSearch
from evacapp.assessment.design.trials import Runs
from evacapp.assessment.mchs.fire_doors import check_fire_doors, with_doors_shut
from evacapp.assessment.outcomes import outcome_of
from evacapp.assessment.reduction import Reduction
from evacapp.assessment.runner import Runner, RunOptions
from evacapp.assessment.warnings.files import file_findings, file_names, reference_names
from evacapp.assessment.warnings.runs import model_differences
from evacapp.assessment.warnings.scenarios import identical_scenarios, refuse_repeated_names, scenario_warnings
from evacapp.assessment.warnings.unused_inputs import unused_inputs
from evacapp.findings import ErrorCollector, Finding, InputError
from evacapp.fire.fds.slices import data_hash
from evacapp.grid.subcells import CELL
from evacapp.results.analyses import CodeCheck
from evacapp.results.assessment import Assessment, Outcome
from evacapp.results.statistics import finite_or_none
from evacapp.runtime.stamp import results_stamp
from evacapp.runtime.version import VERSION
from evacapp.scenario.case import Case, CaseBuilder
from evacapp.study.editing.edits import FILE_KEYS, tables_in
from evacapp.study.io.study_file import changed, errors_naming
from evacapp.study.schema.study import Study
from evacapp.text.message import tr

SHIFTED_RUNS = 100


def assess_study(study: Study, work: RunOptions) -> Assessment:
    """Run every scenario under every model, and answer the study's questions and checks."""
    return assess_cases(CaseBuilder(study), work)


def checked_cases(case_builder: CaseBuilder) -> list[Case]:
    """The cases, once everything that could be refused has been looked at."""
    study, cases = case_builder.study, case_builder.cases()
    with errors_naming(study.path), ErrorCollector() as errors:
        with errors.attempt():
            refuse_repeated_names(study)
            check_fire_doors(cases[: len(study.cases)])
        for case, check in itertools.product(cases, (_require_limit, Reduction, instruments)):
            with errors.attempt():
                check(case)
        for question in study.questions:
            with errors.attempt():
                DesignSearch(Runner(case_builder, RunOptions(), ""), question, cases).check()
    return cases


def _require_limit(case: Case) -> None:
    if case.study.criteria and not (case.study.fire or case.study.criteria.has_limit):
        message = tr(
            '[criteria] lacks "time_limit" in scenario "{scenario}". Add it, in seconds.', scenario=case.scenario.name
        )
        raise InputError("study-invalid", message)


def study_warnings(study: Study, cases: list[Case]) -> list[Finding]:
    """What can be said of a study as a whole before any run."""
    return [*unused_inputs(study, cases), *scenario_warnings(study, cases)]


def assess_cases(
    case_builder: CaseBuilder, work: RunOptions, *, cases: list[Case] | None = None, files: dict[str, str] | None = None
) -> Assessment:
    """Assess the study of a case builder.

    `cases` are its checked ones. `files` are the hashes of the study's files, where those are not at hand.
    """
    study, cases = case_builder.study, cases or checked_cases(case_builder)
    files, findings = (file_hashes(study), file_findings(study)) if files is None else (files, [])
    parts = [(case, name) for case in cases for name in case.study.simulation.model]
    count = len(parts) + len(study.questions) + bool(study.checks.grid_shifts)
    runner = Runner(case_builder, work, inputs_hash(study, files), (0, count))
    try:
        layout = runner.chores.add(lambda: (travel_distances(cases[0]), floor_exits(cases[0])))
        moved = [
            runner.chores.add(partial(_shifted, case_builder, cases[0], n + 1)) for n in range(study.checks.grid_shifts)
        ]
        coming, baselines = _outcomes(runner, parts, cases[: len(study.cases)])
        checking = runner.chores.add(lambda: _code_checks(study, cases, [outcome() for outcome in coming]))
        searches = [
            DesignSearch(runner.at(n), question, cases, baselines)
            for n, question in enumerate(study.questions, len(parts))
        ]
        answers = tuple(search.answer() for search in searches)
        shifted = _on_shifted_grids(runner.at(count - 1), moved, coming[0]())
        outcomes = tuple(outcome() for outcome in coming)
    except BaseException:
        if work.store:
            work.store.save()
        raise
    (travel, exits), checks = layout(), checking()
    findings += [finding for outcome in outcomes for finding in outcome.findings]
    findings += [*study_warnings(study, cases), *identical_scenarios(study, outcomes)]
    findings += [finding for search in searches for finding in search.findings]
    findings += [*model_differences(outcomes), *(finding for check in checks for finding in code_findings(check))]
    created = datetime.now().astimezone().isoformat(timespec="seconds")
    origin = study, outcomes, without_repeats(findings), files, runner.inputs, VERSION, created
    input_cache, stamp = case_builder.input_cache, results_stamp()
    return Assessment(*origin, input_cache, travel, exits, answers, shifted, stamp=stamp, code_checks=checks)


def _outcomes(
    runner: Runner, parts: Sequence[tuple[Case, str]], stated: Sequence[Case]
) -> tuple[list[Callable[[], Outcome]], dict[str, Runs]]:
    """The outcome of each case and model, as a chore; and for questions, each scenario's runs by its first model."""
    outcomes, baselines = list[Callable[[], Outcome]](), dict[str, Runs]()
    for number, (case, name) in enumerate(parts):
        ensemble = runner.at(number).run(case, name)
        earlier = [outcome() for outcome in outcomes]  # Ensembles are large, and must not pile up.
        if runner.case_builder.study.questions and case.scenario.name not in baselines:
            baselines[case.scenario.name] = Runs.of(ensemble, name)
        ensemble = with_doors_shut(ensemble, name, earlier if case in stated else ())
        outcomes.append(runner.chores.add(partial(outcome_of, name, ensemble, runner.steady_time(ensemble))))
    return outcomes, baselines


def _code_checks(study: Study, cases: list[Case], outcomes: list[Outcome]) -> tuple[CodeCheck, ...]:
    """One for each stated scenario that asks for any. The cases after those are the ones in which something is lost."""
    checks = []
    for case in cases[: len(study.cases)]:
        if case.study.checks.code or case.study.checks.travel_limit:
            uses = (use for outcome in outcomes if outcome.name == case.scenario.name for use in outcome.passages)
            doors = [(use.name, use.width) for use in uses if use.kind == "door" and use.people]
            checks.append(code_check(case, doors, with_losses=len(cases) > len(study.cases)))
    return tuple(checks)


def _shifted(case_builder: CaseBuilder, case: Case, number: int) -> Case:
    """A case on one of the grids, from 1, that are shifted evenly over a cell."""
    shift = np.add(case.study.simulation.grid_shift, CELL * (number * np.array([0.7549, 0.5698]) % 1))
    return case_builder.case(case.scenario, changed(case.study, "simulation", grid_shift=shift.round(4).tolist()))


def _on_shifted_grids(runner: Runner, moved: list[Callable[[], Case]], outcome: Outcome) -> tuple[float | None, ...]:
    """The mean time of an outcome on the study's own grid, and of its case on each of the others."""
    runs = min(outcome.runs, SHIFTED_RUNS)
    means = [outcome.times[:runs].mean()] * bool(moved)
    for number, case in enumerate(moved, 1):
        ensemble = runner.run(case(), outcome.model, runs=runs, title=tr("shifted grid {number}", number=number))
        means.append(ensemble.tally.rows["time"].mean())
    return tuple(map(finite_or_none, means))


def file_hashes(study: Study) -> dict[str, str]:
    """The SHA-256 of each file that the study names, and of its drawings' external references."""
    hashes = {}
    references = {name: study.beside(name) for name in reference_names(study, file_names(study, "drawing"))}
    for name, path in (study.files | references).items():
        if path.is_file():
            with path.open("rb") as file:
                hashes[name] = hashlib.file_digest(file, "sha256").hexdigest()
        if path.suffix.lower() == ".smv":
            with suppress(InputError):  # It is refused when the case is built.
                hashes[tr("the fire data that {name} lists", name=name)] = data_hash(path)
    return hashes


def inputs_hash(study: Study, files: dict[str, str]) -> str:
    """Equal for two assessments only if all that their results depend on is: a file counts by what it holds."""
    data = study.model_dump(mode="json", exclude_defaults=True, exclude={"report", "review", "title", "description"})
    # Format 1 had no scatter and no key for it. Its hashes stay true if 0 is the value that is left out.
    simulation = data.setdefault("simulation", {})
    if simulation.setdefault("flow_scatter", None) == 0:
        del simulation["flow_scatter"]
    if not simulation:
        del data["simulation"]
    for _, table in tables_in(data):
        table.pop("image", None)
        table.update({key: files.get(table[key], table[key]) for key in FILE_KEYS if isinstance(table.get(key), str)})
    return hashlib.sha256(repr((data, sorted(files.values()))).encode()).hexdigest()


def without_repeats(findings: list[Finding]) -> tuple[Finding, ...]:
    """Each finding once, with the warnings before the notes."""
    unique = {(finding.code, finding.message): finding for finding in findings}
    return tuple(sorted(unique.values(), key=lambda finding: finding.severity == "info"))
