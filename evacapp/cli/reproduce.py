"""`evacapp reproduce`."""

from pathlib import Path

from evacapp.assessment.reproduction import rerun
from evacapp.assessment.runner import RunOptions
from evacapp.cli.assess import verdict_text
from evacapp.cli.progress import progress_bar
from evacapp.cli.terminal import print_heading, print_table, seconds
from evacapp.report.attachments import read_bundle
from evacapp.results.assessment import Outcome
from evacapp.results.bundle import REFINEMENT, ReportedOutcome
from evacapp.text.message import joined, tr


def reproduce_report(path: Path, *, jobs: int | None) -> bool:
    """Run a report's study again, print both sets of figures, and return whether they agree."""
    bundle = read_bundle(path)
    with progress_bar() as show:
        again, agrees = rerun(bundle, RunOptions(jobs, show))
    rows = [
        (
            claim.scenario,
            claim.model,
            *map(seconds, (claim.mean, outcome.time.mean)),
            *(verdict_text(each.verdict, screening=bool(outcome.screening)) for each in (claim, outcome)),
            _agreement(claim, outcome, same_code=bundle.stamp == again.stamp),
        )
        for claim, outcome in zip(bundle.claims, again.outcomes, strict=False)
    ]
    print_table(
        (
            tr("scenario"),
            tr("model"),
            tr("mean then"),
            tr("mean now"),
            tr("verdict then"),
            tr("verdict now"),
            tr("runs"),
        ),
        rows,
        left=2,
    )
    sentences = (
        tr("The report is from evacapp {then}, and this is {now}.", then=bundle.version, now=again.version),
        tr("The figures agree.") if agrees else tr("The figures do not agree."),
        tr("Its SHA-256 of all inputs should be {inputs}.", inputs=again.inputs),
    )
    print_heading(joined(sentences))
    return agrees


def _agreement(claim: ReportedOutcome, outcome: Outcome, *, same_code: bool) -> str:
    if claim.is_repeated_by(outcome):
        return tr("identical")
    if claim.agrees_with(outcome):
        return tr("within chance")
    if claim.agrees_with(outcome, same_code=same_code):
        return tr("within {share:g} %, by newer models", share=100 * REFINEMENT)
    return tr("DIFFERENT")
