"""Writing an assessment's files. A folder holds one assessment, whole. The PDF and Word libraries load only if used."""

import hashlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from evacapp.assessment.sources.confirmations import quoted_in_results, source_findings
from evacapp.assessment.warnings.files import outside_findings
from evacapp.findings import Finding, InputError
from evacapp.report.attachments import read_bundle, without_foreign_files
from evacapp.report.document.blocks import Document
from evacapp.report.document.csv_export import write_tables
from evacapp.report.options import ReportOptions
from evacapp.report.word_edits import keep_if_edited, require_closed
from evacapp.results.assessment import Assessment
from evacapp.results.exports import write_runs, write_summary
from evacapp.results.storage import write_results
from evacapp.runtime.files import replacing, require_folder
from evacapp.runtime.outputs import LAST, OutputEntry, publish, read_manifest, require_room
from evacapp.study.schema.study import Study
from evacapp.text.languages import language_named, showing
from evacapp.text.message import tr
from evacapp.text.units import measuring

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
    inputs = [study.path, *study.files.values(), *filter(None, [template_of(study)])]
    _refuse_inputs(inputs, [folder / name for name in names])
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
            trusted, omitted = without_foreign_files(assessment, word=docx)
            _write_tables(document := _compose(trusted), stage / TABLES)
            findings.extend([*omitted, *_unconfirmed(trusted)] if reports else [])
            findings.extend(
                _write_files(document, template_of(trusted.study) if docx else None, [stage / name for name in reports])
            )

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
    word_files = [path for path in paths if _is_word(path)]
    _refuse_kinds(paths, options)
    assessment, findings = without_foreign_files(options.applied_to(assessment), word=bool(word_files))
    template = (options.template or template_of(assessment.study)) if word_files else None
    check_template(template)
    _refuse_inputs([template] if template else [], word_files)
    for path in word_files:
        require_closed(path)
    document = _compose(assessment)
    findings += [*_unconfirmed(assessment), *outside_findings(assessment.study, assessment.files)]
    usual = all(path.name in (REPORT, WORD) for path in paths)
    beside = usual and tables is not None and tables.resolve() == (folder / TABLES).resolve()

    def write(stage: Path) -> None:
        findings.extend(_write_files(document, template, [stage / path.name for path in paths]))
        if beside:
            _write_tables(document, stage / TABLES)

    def earlier_tables(manifest: dict[str, OutputEntry]) -> list[str]:
        return [name for name in manifest if beside and name.startswith(f"{TABLES}/")]

    if beside or (usual and manifest):
        aside = publish(folder, identity, write, earlier_tables)
    else:
        aside = _write_files(document, template, paths)
    if tables is not None and not beside:
        aside += publish(tables, identity, lambda stage: _write_tables(document, stage), _tables_among)
    if usual and LAST in manifest and manifest[LAST].assessment != identity:
        message = tr(
            "{folder} holds the results of another assessment beside this report. Save this one's there too.",
            folder=folder,
        )
        aside.append(Finding("folder-mixed", "warning", message))
    return [*findings, *aside]


def check_template(template: Path | None) -> None:
    """Refuse, before any long work, a Word template that cannot be used."""
    if template:
        from evacapp.report.docx.template import open_template

        open_template(template)


def template_of(study: Study) -> Path | None:
    """The Word template that a study names, if it does."""
    return study.beside(study.report.template) if study.report.template else None


def _is_word(path: Path) -> bool:
    return path.suffix.lower() == ".docx"


def _refuse_kinds(paths: Sequence[Path], options: ReportOptions) -> None:
    for path in (each for each in paths if each.suffix.lower() in (".doc", ".docm", ".dotx", ".odt", ".rtf")):
        raise InputError("option-invalid", tr("{path}: a report's name ends in .pdf or .docx.", path=path))
    if options.template and not any(map(_is_word, paths)):
        message = tr("{path}: a template is for a Word report, and none was asked for.", path=options.template)
        raise InputError("option-invalid", message)


def _refuse_inputs(inputs: Sequence[Path], outputs: Sequence[Path]) -> None:
    for path in inputs:
        for output in outputs:
            with suppress(OSError, ValueError):
                if path.samefile(output):
                    message = tr(
                        "{path}: the study reads this file, and a result has the same name. Rename the file.",
                        path=output,
                    )
                    raise InputError("cannot-write", message)


def _compose(assessment: Assessment) -> Document:
    from evacapp.report.compose import compose

    return compose(assessment)


def _unconfirmed(assessment: Assessment) -> list[Finding]:
    return list(source_findings(assessment.study, quoted_in_results(assessment)))


def _write_tables(document: Document, folder: Path) -> None:
    with showing(language_named(document.language)), measuring(document.units):
        write_tables(document, folder)


def _write_files(document: Document, template: Path | None, paths: Sequence[Path]) -> list[Finding]:
    """What both kinds of file warn of is said once."""
    findings: list[Finding] = []
    for path in paths:
        if _is_word(path):
            from evacapp.report.docx import write_docx

            with replacing(path) as draft:
                new = write_docx(document, draft, template) + keep_if_edited(path)
        else:
            from evacapp.report.pdf import write_pdf

            new = write_pdf(document, path)
        findings += [each for each in new if each.code not in {earlier.code for earlier in findings}]
    return findings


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
    if LAST not in manifest and (folder / RESULTS).is_file():
        for within, patterns in ((TABLES, _TABLE_NAMES), (TRAJECTORIES, _TRAJECTORY_NAMES)):
            names = (f"{within}/{path.name}" for pattern in patterns for path in (folder / within).glob(pattern))
            yield from (name for name in names if name not in manifest)
