"""`evacapp assess`."""

from functools import partial
from pathlib import Path

from rich.text import Text

from evacapp.assessment.checkpoint import Checkpoint
from evacapp.assessment.people.errand_words import result_lines
from evacapp.assessment.pipeline import assess_cases, checked_cases
from evacapp.assessment.runner import RunOptions
from evacapp.assessment.warnings.files import FILE_CODES, file_findings
from evacapp.cli.progress import progress_bar
from evacapp.cli.terminal import out, print_findings, print_heading, print_table, say, seconds, toned
from evacapp.ensemble.cluster import connected
from evacapp.ensemble.simulator import Simulator
from evacapp.models.catalogue import prepare
from evacapp.report.output_folder import require_output_folder, write_folder
from evacapp.report.report_files import check_template, template_of
from evacapp.report.sections.behaviour.dose import dose_words
from evacapp.report.sections.verdicts.margins import margin_text, margins_table, other_criteria_table
from evacapp.report.sections.verdicts.risk_summary import risk_summary
from evacapp.report.sections.verdicts.verdict import beside_verdict, governing_words
from evacapp.report.settings import require_reportable
from evacapp.report.wording import UNKNOWN, outcome_name, verdict_heading, verdict_tone, verdict_word
from evacapp.report.words.flow_wording import steady_words
from evacapp.results.assessment import Assessment, Outcome
from evacapp.results.exports import write_trajectories
from evacapp.results.judgement import Verdict
from evacapp.runtime.compiling.ahead import compile_ahead
from evacapp.runtime.files import file_name
from evacapp.scenario.case import Case, CaseBuilder
from evacapp.study.schema.study import Study
from evacapp.text.message import figure, joined, tr
from evacapp.text.units import measuring


def assess_and_write(
    study: Study,
    folder: Path,
    *,
    jobs: int | None,
    cluster: str | None,
    report: bool,
    trajectories: bool,
    docx: bool = False,
) -> Assessment:
    """Assess a study, print its results, and write them into a folder. An interrupted assessment is resumed."""
    if jobs != 1:
        compile_ahead(study.simulation.model)
    print_findings(file_findings(study))
    with progress_bar() as show, connected(cluster) as client:
        require_reportable(study)
        check_template(template_of(study) if docx else None)
        case_builder = CaseBuilder(study)
        cases = checked_cases(case_builder)
        require_output_folder(study, folder, report=report, docx=docx)
        checkpoint = Checkpoint(folder)
        assessment = assess_cases(case_builder, RunOptions(jobs, show, None, client, checkpoint), cases=cases)
    with measuring(study.report.units):
        print_assessment(assessment)
    write_runs = partial(_write_trajectories, assessment, cases) if trajectories else None
    try:
        print_findings(write_folder(assessment, folder, report=report, docx=docx, trajectories=write_runs))
    except BaseException:
        checkpoint.save()
        raise
    checkpoint.clear()
    written = ["summary.json", "runs.csv", *["trajectories"] * trajectories, *["tables"] * (report or docx)]
    written += [*["report.pdf"] * report, *["report.docx"] * docx]
    say(tr("Wrote {files} and {last} in {folder}.", files=written[:-1], last=written[-1], folder=folder))
    return assessment


def print_assessment(assessment: Assessment) -> None:
    """Print the results and the findings, except those about the study's files, which are printed before it runs."""
    print_findings([each for each in assessment.findings if each.code not in FILE_CODES], everything=False)
    print_heading(tr("Evacuation time, in seconds from ignition"))
    header = (
        tr("scenario"),
        tr("model"),
        tr("people"),
        tr("runs"),
        tr("mean"),
        tr("p95") if all(each.percentile == 95 for each in assessment.outcomes) else tr("percentile"),
        tr("bounds"),
        tr("margin"),
        tr("verdict"),
    )
    print_table(header, map(_row, assessment.outcomes), left=2)
    say("")
    for outcome in assessment.outcomes:
        for line in result_lines(outcome_name(assessment, outcome), outcome.errands):
            say(line)
    if steady := steady_words(assessment, assessment.outcomes):
        say(steady)
    for outcome in assessment.outcomes:
        if doses := dose_words(outcome):
            say(tr('"{scenario}" ({model}). {reason}', scenario=outcome.name, model=outcome.model, reason=doses))
        if outcome.verdict not in (None, "met"):
            say(
                tr(
                    '"{scenario}" ({model}). {reason}',
                    scenario=outcome.name,
                    model=outcome.model,
                    reason=outcome.judgement.reason,
                ),
                label=str(outcome.verdict),
            )
    for sentence in assessment.notes():
        say(sentence)
    for scenario in assessment.study.scenarios:
        if scenario.references:
            times = joined(
                (tr("{label} {time:g s}", label=each.label, time=each.time) for each in scenario.references), "; "
            )
            say(tr('For comparison with "{name}": {times}.', name=scenario.name, times=times))
    for answer in assessment.answers:
        say(tr("{title}. {words}", title=answer.title, words=answer.words))
    _print_verdict(assessment)


def _print_verdict(assessment: Assessment) -> None:
    """The margins that the verdict rests on, the verdict, and all that stands beside it."""
    main = assessment.main
    if assessment.verdict:
        others = other_criteria_table(main, main.outcomes), risk_summary(main, main.outcomes)
        for table in (margins_table(main, main.outcomes, ""), *others):
            if table.rows:
                say("")
                print_table(table.header, table.rows, left=2)
                say(table.note)
    say("")
    out.print(toned(*verdict_heading(assessment)))
    for sentence in (governing_words(assessment), *beside_verdict(assessment)):
        say(sentence)
    if assessment.verdict == "met" and not assessment.passes_by_every_model:
        say(tr("The exit status counts the comparison models too."))
    for reason in dict.fromkeys(reason for outcome in assessment.outcomes for reason in outcome.screening):
        say(reason, label="screening")


def verdict_text(verdict: Verdict | None, *, screening: bool) -> Text:
    """A verdict as a coloured word, or a dash for none."""
    word = verdict_word(verdict, screening=screening) if verdict else UNKNOWN
    return toned(word, verdict_tone(verdict, screening=screening))


def _row(outcome: Outcome) -> tuple[object, ...]:
    return (
        outcome.name,
        outcome.model,
        figure(outcome.people, ","),
        figure(outcome.runs, ","),
        seconds(outcome.time.mean),
        seconds(outcome.design_time),
        tr("{lower} to {upper}", lower=seconds(outcome.bounds[0]), upper=seconds(outcome.bounds[1])),
        margin_text(outcome, unit=""),
        verdict_text(outcome.verdict, screening=bool(outcome.screening)),
    )


def _write_trajectories(assessment: Assessment, cases: list[Case], folder: Path) -> None:
    for outcome in assessment.outcomes:
        number = next(n for n, case in enumerate(cases) if case.scenario.name == outcome.name)
        simulator = Simulator(cases[number], prepare(outcome.model, cases[number]))
        for label, run in (("median", outcome.run_at(50)), ("slowest", outcome.run_at(100))):
            path = folder / f"{number + 1}-{file_name(outcome.name)}-{outcome.model}-{label}.txt"
            write_trajectories(simulator, run, path, until=outcome.rows["reached"][run])
