"""Opening a drawing file: ASCII or binary DXF, damaged DXF, or DWG through a converter."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory

import ezdxf
from ezdxf.document import Drawing as Document
from ezdxf.recover import Recover

from evacapp.findings import Finding, InputError
from evacapp.importers.drawing import Drawing, Unit
from evacapp.importers.dxf.blocks import expand
from evacapp.importers.dxf.dwg import convert_dwg
from evacapp.runtime.files import require_file

LARGEST_FILE = 200 * 2**20
_HEAD = 2**20
# The values of $INSUNITS. 21 is the US survey foot, which differs from the foot by two parts in a million.
_HEADER_UNITS: dict[int, Unit] = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 21: "ft"}


def read_drawing(path: Path) -> Drawing:
    """The model space of a drawing, in its own unit. The last few are remembered until their files change."""
    require_file(path, largest=LARGEST_FILE)
    status = path.stat()
    return _read(path, (path.resolve(), status.st_size, status.st_mtime_ns))


@lru_cache(maxsize=4)
def _read(path: Path, _stamp: tuple[Path, int, int]) -> Drawing:
    if not _head(path).startswith(b"AC10"):
        return _read_dxf(path, shown_as=path)
    with TemporaryDirectory() as folder:
        converted = convert_dwg(path, Path(folder))
        require_file(converted, largest=LARGEST_FILE)
        return _read_dxf(converted, shown_as=path)


def _head(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(_HEAD)


def _read_dxf(path: Path, *, shown_as: Path) -> Drawing:
    head = _head(path)
    if b"SECTION" not in head:
        raise InputError(
            "not-dxf", f"{shown_as}: this is not a DXF file. Save the plan from the CAD program as DXF, R12 to 2018."
        )
    with _quiet_library():
        document, findings = _open(path, shown_as=shown_as)
        # The library reports metres for a file that states no unit at all.
        code = document.header.get("$INSUNITS", 0) if b"$INSUNITS" in head else 0
        return expand(document, path=shown_as, header_unit=_HEADER_UNITS.get(code), findings=findings)


@contextmanager
def _quiet_library() -> Iterator[None]:
    """Keep the library's log off the terminal: what matters of it is reported as findings."""
    logger, silence = logging.getLogger("ezdxf"), logging.NullHandler()
    logger.addHandler(silence)
    try:
        yield
    finally:
        logger.removeHandler(silence)


def _open(path: Path, *, shown_as: Path) -> tuple[Document, list[Finding]]:
    # A damaged file makes the parser raise almost any kind of exception.
    try:
        document = ezdxf.readfile(path)
        document.modelspace()
    except Exception as error:
        fault = " ".join(str(error).split())[:120].rstrip(".") or type(error).__name__
    else:
        return document, []
    try:
        document = _recover(path)
    except Exception as error:
        raise InputError(
            "dxf-damaged",
            f"{shown_as}: this DXF file is damaged beyond repair ({fault}). "
            "Open it in a CAD program and save it again, or ask for a new copy.",
        ) from error
    message = (
        f"{shown_as.name} is damaged ({fault}) and was read as far as it could be. Walls may be missing: "
        "save it again from a CAD program."
    )
    return document, [Finding("dxf-recovered", "warning", message, values={"unread": True}, unconfirmed=True)]


def _recover(path: Path) -> Document:
    """`ezdxf.recover` without its audit, which deletes references to missing blocks and can take exponential time."""
    with path.open("rb") as file:
        sections = Recover.run(file).section_dict
    document = Document()
    document._load_section_dict(sections)
    document.modelspace()
    return document
