"""The public functions. `docs/api.md` is their manual; everything else in the package may change."""

import os
import threading
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Literal

from evacapp.assessment.pipeline import assess_study
from evacapp.assessment.runner import Progress, RunOptions
from evacapp.ensemble.cluster import connected
from evacapp.findings import Finding, InputError
from evacapp.report import output_folder
from evacapp.report.options import ReportOptions
from evacapp.results.assessment import Assessment
from evacapp.results.storage import read_results
from evacapp.study.io.any_file import open_study
from evacapp.study.io.study_file import changed
from evacapp.study.schema.study import Study
from evacapp.text.message import tr


def load(path: str | os.PathLike[str], *, people: int | None = None, time_limit: float | None = None) -> Study:
    """Read a study file or a text grid; or make a study of a drawing or an IFC model, with `people` anywhere in it.

    `time_limit` (s) replaces the study's own. Input that is refused raises `InputError`.
    """
    return changed(open_study(Path(path), people=people), "criteria", time_limit=time_limit)


def assess(
    study: Study,
    *,
    runs: int | Literal["auto"] | None = None,
    seed: int | None = None,
    model: str | Sequence[str] | None = None,
    jobs: int | None = None,
    cluster: str | None = None,
    progress: Callable[[Progress], None] | None = None,
    cancel: threading.Event | None = None,
) -> Assessment:
    """Run every scenario. `runs`, `seed` and `model` replace the study's own; `jobs` threads give the same as one.

    So does the Dask `cluster` at an address. `progress` is called from this thread as runs arrive. Setting `cancel`
    makes the call raise `Cancelled`.
    """
    if jobs is not None and not 1 <= jobs <= 1024:
        raise InputError("option-invalid", tr("jobs must be from 1 to 1024 (it is {jobs}).", jobs=jobs))
    study = changed(study, "simulation", runs=runs, seed=seed, model=model)
    with connected(cluster) as client:
        return assess_study(study, RunOptions(jobs, progress, cancel, client))


def write_report(
    assessment: Assessment,
    path: str | os.PathLike[str],
    *,
    tables: str | os.PathLike[str] | None = None,
    language: str | None = None,
    units: Literal["si", "us"] | None = None,
    template: str | os.PathLike[str] | None = None,
) -> list[Finding]:
    """Write the report, for Word if `path` ends in .docx and else as a PDF, and its `tables` as CSV into a folder.

    `language`, `units` and a Word `template` replace the study's own. The result holds any warnings about it.
    """
    return output_folder.write_reports(
        assessment,
        [Path(path)],
        None if tables is None else Path(tables),
        ReportOptions(language, units, None if template is None else Path(template)),
    )


def save_results(assessment: Assessment, folder: str | os.PathLike[str]) -> None:
    """Write `summary.json`, `runs.csv` and `results.evac` into a folder, in place of any other assessment's files."""
    output_folder.write_folder(assessment, Path(folder))


def load_results(path: str | os.PathLike[str]) -> Assessment:
    """Open what `save_results` wrote, given its folder or its `results.evac`."""
    return read_results(Path(path) / output_folder.RESULTS if Path(path).is_dir() else Path(path))
