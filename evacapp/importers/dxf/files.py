"""Opening a drawing file: ASCII or binary DXF, damaged DXF, or DWG through a converter."""

import itertools
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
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
from evacapp.importers.dxf.limits import too_large
from evacapp.importers.dxf.references import DrawingSource, References, Stamp, stamp
from evacapp.runtime.files import require_file
from evacapp.text.advice import advised
from evacapp.text.message import tr

LARGEST_FILE = 200 * 2**20
_HEAD = 2**20
# The values of $INSUNITS. 21 is the US survey foot, which differs from the foot by two parts in a million.
_HEADER_UNITS: dict[int, Unit] = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 21: "ft"}


@dataclass(frozen=True)
class _Search:
    """What was found of a drawing's external references, when it was last read."""

    own: Stamp
    sought: dict[str, Stamp]
    files: tuple[str, ...]
    number: int


_searches: dict[Path, _Search] = {}
_numbers = itertools.count()


def read_drawing(path: Path) -> Drawing:
    """The model space of a drawing and its external references, in its own unit.

    The last few are remembered until any of their files changes.
    """
    require_file(path, largest=LARGEST_FILE)
    return _read(path, _searches[path].number if _is_current(path) else next(_numbers))


def referenced_files(path: Path) -> tuple[str, ...]:
    """The external references that are read with a drawing, as paths from its folder."""
    require_file(path, largest=LARGEST_FILE)
    if not _is_current(path):
        read_drawing(path)
    return _searches[path].files


def _is_current(path: Path) -> bool:
    if (search := _searches.get(path)) is None or search.own != _own_stamp(path):
        return False
    return all(stamp(path.parent, name) == then for name, then in search.sought.items())


def _own_stamp(path: Path) -> Stamp:
    status = path.stat()
    return path.resolve(), status.st_size, status.st_mtime_ns


@lru_cache(maxsize=4)
def _read(path: Path, number: int) -> Drawing:
    own, sizes = _own_stamp(path), []

    def read(file: Path) -> DrawingSource:
        with _as_dxf(file) as (dxf, findings):
            sizes.append(dxf.stat().st_size)
            if sum(sizes) > LARGEST_FILE:
                raise too_large(
                    tr(
                        "{path}: with its external references it is over {limit:g MB}.",
                        path=path,
                        limit=LARGEST_FILE // 2**20,
                    )
                )
            source = _read_dxf(dxf, shown_as=file)
        return replace(source, findings=findings + source.findings)

    references = References(path, read)
    with _quiet_library():
        drawing = expand(read(path), references)
    _searches[path] = _Search(own, references.sought, tuple(references.files), number)
    return drawing


@contextmanager
def _as_dxf(path: Path) -> Iterator[tuple[Path, list[Finding]]]:
    require_file(path, largest=LARGEST_FILE)
    if not _head(path).startswith(b"AC10"):
        yield path, []
        return
    with TemporaryDirectory() as folder:
        converted, findings = convert_dwg(path, Path(folder))
        require_file(converted, largest=LARGEST_FILE)
        yield converted, findings


def _head(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(_HEAD)


def _read_dxf(path: Path, *, shown_as: Path) -> DrawingSource:
    head = _head(path)
    if b"SECTION" not in head:
        raise InputError(
            "not-dxf",
            tr(
                "{shown_as}: this is not a DXF file. Save the plan from the CAD program as DXF, R12 to 2018.",
                shown_as=shown_as,
            ),
        )
    document, findings = _open(path, shown_as=shown_as)
    # The library reports metres for a file that states no unit at all.
    code = document.header.get("$INSUNITS", 0) if b"$INSUNITS" in head else 0
    return DrawingSource(document, shown_as, _HEADER_UNITS.get(code), findings)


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
            tr(
                "{shown_as}: this DXF file is damaged beyond repair ({fault}). Open it in a CAD program and save it "
                "again, or ask for a new copy.",
                shown_as=shown_as,
                fault=fault,
            ),
        ) from error
    message = advised(
        tr(
            "{name} is damaged ({fault}) and was read as far as it could be. Walls may be missing.",
            name=shown_as.name,
            fault=fault,
        ),
        tr("Save it again from a CAD program."),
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
