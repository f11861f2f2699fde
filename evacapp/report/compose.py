"""The report of an assessment: its chapters in order."""

import io
from pathlib import Path

from PIL import Image

from evacapp.assessment.results import Assessment
from evacapp.findings import InputError
from evacapp.report.blocks import Contents, Document
from evacapp.report.sections import inputs, method, results, summary
from evacapp.runtime.files import require_file
from evacapp.study.schema import Study

_CHAPTERS = (
    inputs.aims,
    inputs.building,
    inputs.people,
    inputs.assumptions,
    results.results,
    method.method,
    method.ending,
)


def compose(assessment: Assessment) -> Document:
    study, told = assessment.study, assessment.study.report
    title = study.title or told.project or study.path.stem
    marks = (title, f"revision {told.revision}" * bool(told.revision), "SCREENING ONLY" * bool(assessment.screening))
    return Document(
        kind="Evacuation time assessment",
        title=title[:300],
        footer="  ·  ".join(filter(None, marks)),
        cover=list(summary.cover(assessment)),
        body=[*summary.summary(assessment), Contents(), *(block for part in _CHAPTERS for block in part(assessment))],
        author=told.author,
        paper=told.paper,
        logo=read_logo(study),
    )


def read_logo(study: Study) -> bytes | None:
    """The logo as a PNG of a moderate size. Only a file that really is a picture ever gets into a report."""
    if not study.report.logo:
        return None
    path: Path = study.beside(study.report.logo)
    require_file(path, largest=20 * 2**20)
    try:
        with Image.open(path, formats=("PNG", "JPEG")) as picture:
            picture.thumbnail((1200, 600))
            picture.convert("RGBA").save(buffer := io.BytesIO(), "PNG")
    except (OSError, ValueError, Image.DecompressionBombError) as error:
        message = f"{path}: the logo in [report] is not a PNG or JPEG picture that can be read. Save it as one."
        raise InputError("logo-unreadable", message) from error
    return buffer.getvalue()
