"""The files that a report carries, and reading them back."""

import hashlib
import json
import logging
from dataclasses import replace
from pathlib import Path
from typing import Any

import tomlkit

from evacapp.assessment.warnings.files import drawings_among
from evacapp.findings import Finding, InputError
from evacapp.results.archive import LARGEST, Budget, MeteredFile
from evacapp.results.assessment import Assessment
from evacapp.results.bundle import BUNDLE, ReproductionBundle, bundle_of
from evacapp.results.storage import pack, unpack
from evacapp.runtime.files import file_name, is_outside, require_file
from evacapp.text.message import in_english, tr

_PDF_LIMITS = (
    "maximum_declared_stream_length",
    *(f"{method}_maximum_output_length" for method in ("zlib", "lzw", "run_length", "brotli", "ascii85", "jbig2")),
)


def attachments(assessment: Assessment) -> dict[str, bytes]:
    """The files for a report to carry, by name: the study, its summary in English, the bundle and any drawings."""
    study = assessment.study
    files = {
        "study.toml": tomlkit.dumps(study.model_dump(mode="json", exclude_unset=True, exclude_none=True)).encode(),
        "summary.json": json.dumps(in_english(assessment.summary()), indent=1, ensure_ascii=False).encode(),
        BUNDLE: pack(bundle_of(assessment)),
    }
    for number, name in enumerate(_attached_drawings(assessment), 1):
        require_file(path := study.beside(name), largest=LARGEST)
        if hashlib.sha256(data := path.read_bytes()).hexdigest() != assessment.files.get(name):
            message = tr("{path}: this has changed since the assessment. Assess the study again.", path=path)
            raise InputError("drawing-changed", message)
        files[f"drawing-{number}-{file_name(path.stem)}{path.suffix.lower()}"] = data
    return files


def _attached_drawings(assessment: Assessment) -> list[str]:
    """The names of the drawings to attach, with their external references."""
    return drawings_among(assessment.files) if assessment.study.report.attach_drawings else []


def without_foreign_files(assessment: Assessment, *, word: bool = False) -> tuple[Assessment, list[Finding]]:
    """The assessment without any file from outside its folder, if it was stored, and a warning of each.

    Stored results may come from anyone, so they are not trusted to name files. A template is for a `word` file alone.
    """
    study, findings = assessment.study, []
    named = {
        "logo": [study.report.logo] * bool(study.report.logo),
        "template": [study.report.template] * bool(word and study.report.template),
        "attach_drawings": _attached_drawings(assessment),
    }
    for key, names in named.items() if assessment.stored else ():
        for name in (name for name in names if is_outside(study.path.parent, name)):
            report = study.report.model_copy(update={key: type(study.report).model_fields[key].default})
            study = study.model_copy(update={"report": report})
            message = tr(
                'The stored results name "{name}", which is outside their folder, so it was not opened and the report '
                "was written as if [report] had no {key}. To have it, assess the study again.",
                name=name,
                key=key,
            )
            findings.append(Finding("file-not-opened", "warning", message, values={"file": name}))
    sections = list(study.report.sections)
    for place, section in enumerate(sections) if assessment.stored else ():
        if section.picture and is_outside(study.path.parent, section.picture):
            sections[place] = section.model_copy(update={"picture": "", "caption": ""})
            report = study.report.model_copy(update={"sections": tuple(sections)})
            study = study.model_copy(update={"report": report})
            message = tr(
                'The stored results name the picture "{name}", which is outside their folder, so it was not opened and '
                "is not in the report. To have it, assess the study again.",
                name=section.picture,
            )
            findings.append(Finding("file-not-opened", "warning", message, values={"file": section.picture}))
    return replace(assessment, study=study), findings


def read_bundle(path: Path) -> ReproductionBundle:
    """Read what a report's PDF carries for running its study again."""
    require_file(path, largest=LARGEST)
    budget = Budget(str(path))
    data = _bundle_bytes(path, budget)
    budget.spend(len(data))
    bundle = unpack(data, ReproductionBundle, name=str(path), budget=budget)
    return replace(bundle, study=bundle.study.located(path))


def _limits(most: int) -> dict[str, Any]:
    return dict.fromkeys(_PDF_LIMITS, most)


def _bundle_bytes(path: Path, budget: Budget) -> bytes:
    """The PDF's structure is parsed into objects many times its size, so it gets far less room than the bundle."""
    from pypdf import PdfReader, apply_configuration
    from pypdf.errors import LimitReachedError

    logging.getLogger("pypdf").setLevel(logging.CRITICAL)
    with MeteredFile(path, budget) as file:
        try:
            with apply_configuration(**_limits(int(budget.size / 256))):
                attached = next(each for each in PdfReader(file).attachment_list if each.name == BUNDLE)
            file.bytes_left = most = int(budget.size / 4)
            with apply_configuration(**_limits(most)):
                return attached.content
        except Exception as error:  # whatever is wrong with the file, the remedy is the same
            if file.exhausted or isinstance(error, LimitReachedError):
                raise budget.refusal() from error
            message = tr(
                "{path}: this is not a report as evacapp wrote it, with its attachments. Ask for the original PDF.",
                path=path,
            )
            raise InputError("report-unreadable", message) from error
