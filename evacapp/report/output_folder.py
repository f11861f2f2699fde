"""Putting an assessment's files into a folder, which holds one assessment, whole."""

import hashlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from evacapp.assessment.warnings.files import outside_findings
from evacapp.findings import Finding, InputError
from evacapp.report.attachments import read_bundle
from evacapp.report.options import ReportOptions
from evacapp.report.report_files import ComposedReport, is_word, refuse_other_kinds, refuse_overwriting, template_of
from evacapp.report.word_edits import require_closed
from evacapp.results.assessment import Assessment
from evacapp.results.exports import write_runs, write_summary
from evacapp.results.storage import write_results
from evacapp.runtime.files import require_folder
from evacapp.runtime.outputs import LAST, OutputEntry, publish, read_manifest, require_room
from evacapp.study.schema.study import Study
from evacapp.text.message import tr

RESULTS, RUNS, REPORT, TABLES, TRAJECTORIES = "results.evac", "runs.csv", "report.pdf", "tables", "trajectories"
WORD = "report.docx"
_TABLE_NAMES = ("table-[0-9][0-9]-*.csv", "extra-[0-9][0-9]-*.csv")
_TRAJECTORY_NAMES = ("[0-9]*-median.txt", "[0-9]*-slowest.txt")


def require_output_folder(study: Study, folder: Path, *, report: bool, docx: bool = False) -> None:
    """Refuse, before any long work, a folder that cannot take a study's results."""
    require_folder(folder)
    names = [
        RESULTS,
        RUNS,
        LAST,
        *[REPORT] * report,
        *[WORD] * docx,
        *[f"{TABLES}/{_TABLE_NAMES[0]}"] * (report or docx),
    ]
    require_room(folder, names)
    refuse_overwriting([study.path, *study.files.values(), template_of(study)], [folder / name for name in names])
    if docx or WORD in read_manifest(folder):
        require_closed(folder / WORD)


def write_folder(
    assessment: Assessment,
    folder: Path,
    *,
    report: bool = False,
    docx: bool = False,
    tables: bool = False,
    trajectories: Callable[[Path], None] | None = None,
) -> list[Finding]:
    """Write the results and whatever else is asked for, in place of all the files of any other assessment.

    A Word report that has been edited is never deleted: it is set aside, with a warning.
    """
    findings: list[Finding] = []
    reports = [*[REPORT] * report, *[WORD] * docx]

    def write(stage: Path) -> None:
        write_results(assessment, stage / RESULTS)
        write_runs(assessment, stage / RUNS)
        write_summary(assessment, stage / LAST)
        if trajectories:
            trajectories(stage / TRAJECTORIES)
        if reports or tables:
            composed = ComposedReport(assessment, word=docx)
            composed.write_tables(stage / TABLES)
            if reports:
                findings.extend([*composed.findings, *composed.write([stage / name for name in reports])])

    def stale(manifest: dict[str, OutputEntry]) -> Iterator[str]:
        if docx or (WORD in manifest and manifest[WORD].assessment != _identity(assessment)):
            require_closed(folder / WORD)
        rewritten = (f"{TABLES}/",) * bool(reports or tables) + (f"{TRAJECTORIES}/",) * bool(trajectories)
        for name, entry in manifest.items():
            if entry.assessment != _identity(assessment) or name.startswith(rewritten):
                yield name
        yield from _unlisted_files(assessment, folder, manifest)

    return [*publish(folder, _identity(assessment), write, stale), *findings]


def write_reports(
    assessment: Assessment, paths: Sequence[Path], tables: Path | None, options: ReportOptions
) -> list[Finding]:
    """Write the report as files of one folder, each PDF or Word by its suffix, and its tables.

    A `report.pdf` or `report.docx` among results is listed as this assessment's, with its tables.
    """
    folder, identity, manifest = paths[0].parent, _identity(assessment), read_manifest(paths[0].parent)
    word_files = list(filter(is_word, paths))
    refuse_other_kinds(paths, options.template)
    for path in word_files:
        require_closed(path)
    assessment, findings = options.applied_to(assessment)
    report = ComposedReport(assessment, word=bool(word_files), template=options.template)
    refuse_overwriting([report.template], word_files)
    findings += [*report.findings, *outside_findings(report.assessment.study, assessment.files)]
    usual = all(path.name in (REPORT, WORD) for path in paths)
    beside = usual and tables is not None and tables.resolve() == (folder / TABLES).resolve()

    def write(stage: Path) -> None:
        findings.extend(report.write([stage / path.name for path in paths]))
        if beside:
            report.write_tables(stage / TABLES)

    def earlier_tables(manifest: dict[str, OutputEntry]) -> list[str]:
        names = (*manifest, *_first_release_files(folder, manifest))
        return [name for name in names if beside and name.startswith(f"{TABLES}/")]

    is_listed = beside or (usual and bool(manifest))
    aside = publish(folder, identity, write, earlier_tables) if is_listed else report.write(paths)
    if tables is not None and not beside:
        aside += publish(tables, identity, report.write_tables, _tables_among)
    if usual and LAST in manifest and manifest[LAST].assessment != identity:
        message = tr(
            "{folder} holds the results of another assessment beside this report. Save this one's there too.",
            folder=folder,
        )
        aside.append(Finding("folder-mixed", "warning", message))
    return [*findings, *aside]


def _identity(assessment: Assessment) -> str:
    facts = assessment.inputs, assessment.version, assessment.created, assessment.study.title
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:24]


def _tables_among(manifest: dict[str, OutputEntry]) -> list[str]:
    return [name for name in manifest if "/" not in name and any(map(Path(name).match, _TABLE_NAMES))]


def _unlisted_files(assessment: Assessment, folder: Path, manifest: dict[str, OutputEntry]) -> Iterator[str]:
    """The files of another assessment that no manifest lists, as release 0.1.0 left them."""
    if REPORT not in manifest:
        with suppress(InputError):
            bundle = read_bundle(folder / REPORT)
            if (bundle.study.model_dump(), bundle.files) == (assessment.study.model_dump(), assessment.files):
                return
            yield REPORT
    yield from _first_release_files(folder, manifest)


def _first_release_files(folder: Path, manifest: dict[str, OutputEntry]) -> Iterator[str]:
    """The tables and trajectories beside results that no manifest lists."""
    if LAST not in manifest and (folder / RESULTS).is_file():
        for within, patterns in ((TABLES, _TABLE_NAMES), (TRAJECTORIES, _TRAJECTORY_NAMES)):
            names = (f"{within}/{path.name}" for pattern in patterns for path in (folder / within).glob(pattern))
            yield from (name for name in names if name not in manifest)
