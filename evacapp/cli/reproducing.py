"""`evacapp reproduce`."""

from pathlib import Path

from evacapp.assessment.reproducing import rerun
from evacapp.assessment.running import Work
from evacapp.cli.progress import progress_bar
from evacapp.cli.terminal import print_table, say, seconds
from evacapp.report.attachments import read_parcel


def reproduce_report(path: Path, *, jobs: int | None) -> bool:
    parcel = read_parcel(path)
    with progress_bar() as show:
        again, agrees = rerun(parcel, Work(jobs, show))
    rows = [
        (
            claim.scenario,
            claim.model,
            *map(seconds, (claim.mean, outcome.time.mean)),
            *(verdict or "–" for verdict in (claim.verdict, outcome.verdict)),
            "identical"
            if claim.is_repeated_by(outcome)
            else "within chance"
            if claim.agrees_with(outcome)
            else "DIFFERENT",
        )
        for claim, outcome in zip(parcel.claims, again.outcomes, strict=False)
    ]
    print_table(("scenario", "model", "mean then", "mean now", "verdict then", "verdict now", "runs"), rows, left=2)
    versions = f"The report is from evacapp {parcel.version}, and this is {again.version}."
    say(
        f"\n{versions} The figures {'agree' if agrees else 'do not agree'}. Its SHA-256 of all inputs should be "
        f"{again.inputs}."
    )
    return agrees
