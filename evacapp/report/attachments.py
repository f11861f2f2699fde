"""The files that a report carries, and reading them back."""

import hashlib
import json
import logging
import re
from dataclasses import replace
from pathlib import Path

import tomlkit

from evacapp.assessment.reproducing import PARCEL, Parcel, parcel_of
from evacapp.assessment.results import Assessment
from evacapp.assessment.storage import LARGEST, packed, unpacked
from evacapp.findings import InputError
from evacapp.runtime.files import file_name, require_file


def attachments(assessment: Assessment) -> dict[str, bytes]:
    study = assessment.study
    files = {
        "study.toml": tomlkit.dumps(study.model_dump(mode="json", exclude_unset=True, exclude_none=True)).encode(),
        "summary.json": json.dumps(assessment.summary(), indent=1, ensure_ascii=False).encode(),
        PARCEL: packed(parcel_of(assessment)),
    }
    drawings = [name for name in study.files if re.search(r"\.(dxf|dwg)$", name, re.IGNORECASE)]
    for number, name in enumerate(drawings if study.report.attach_drawings else (), 1):
        require_file(path := study.beside(name), largest=LARGEST)
        if hashlib.sha256(data := path.read_bytes()).hexdigest() != assessment.files.get(name):
            raise InputError(
                "drawing-changed", f"{path}: this has changed since the assessment. Assess the study again."
            )
        files[f"drawing-{number}-{file_name(path.stem)}{path.suffix.lower()}"] = data
    return files


def read_parcel(path: Path) -> Parcel:
    from pypdf import PdfReader

    require_file(path, largest=LARGEST)
    logging.getLogger("pypdf").setLevel(logging.CRITICAL)
    try:
        data = PdfReader(path).attachments[PARCEL][0]
    except Exception as error:  # whatever is wrong with the file, the remedy is the same
        message = f"{path}: this is not a report as evacapp wrote it, with its attachments. Ask for the original PDF."
        raise InputError("report-unreadable", message) from error
    parcel = unpacked(data, Parcel, name=str(path))
    return replace(parcel, study=parcel.study.located(path))
