"""The engineer's own pictures. Only a file that really is a picture ever gets into a report, without its metadata."""

import io
from pathlib import Path

from evacapp.findings import InputError
from evacapp.runtime.files import require_file
from evacapp.study.schema.report import ReportSection
from evacapp.study.schema.study import Study
from evacapp.text.message import tr

_LOGO, _FIGURE = (1200, 600), (2000, 2000)
"""The maximum width and height, in pixels."""


def read_logo(study: Study) -> bytes | None:
    """The logo on the cover, if there is one."""
    if not study.report.logo:
        return None
    path = study.beside(study.report.logo)
    refusal = tr(
        "{path}: the logo in [report] is not a PNG or JPEG picture that can be read. Save it as one.", path=path
    )
    return _upright(path, _LOGO, InputError("logo-unreadable", refusal))


def read_picture(study: Study, section: ReportSection) -> bytes | None:
    """The picture of one of the engineer's sections, if it has one."""
    if section.caption and not section.picture:
        message = tr(
            '{path}: the caption "{caption}" in [[report.sections]] has no picture. Name one, or remove the caption.',
            path=study.path,
            caption=section.caption,
        )
        raise InputError("picture-missing", message)
    if not section.picture:
        return None
    path = study.beside(section.picture)
    refusal = tr(
        "{path}: this picture in [[report.sections]] is not a PNG or JPEG that can be read. Save it as one.", path=path
    )
    return _upright(path, _FIGURE, InputError("picture-unreadable", refusal))


def _upright(path: Path, size: tuple[int, int], refusal: InputError) -> bytes:
    """Turned as its camera says, and no larger than a size. A photograph stays a JPEG, which is far smaller."""
    from PIL import Image, ImageOps

    require_file(path, largest=20 * 2**20)
    buffer = io.BytesIO()
    try:
        with Image.open(path, formats=("PNG", "JPEG")) as stored:
            is_png = stored.format == "PNG"
            stored.thumbnail((max(size), max(size)))
            picture = ImageOps.exif_transpose(stored).convert("RGBA" if is_png else "RGB")
        picture.thumbnail(size)
        picture.info.clear()
        picture.save(buffer, "PNG" if is_png else "JPEG", quality=90)
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError) as error:
        raise refusal from error
    return buffer.getvalue()
