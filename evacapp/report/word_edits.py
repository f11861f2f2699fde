"""Keeping what an engineer has changed in a Word report, or is changing now."""

import hashlib
import itertools
import zipfile
from contextlib import suppress
from pathlib import Path
from typing import IO

from evacapp.findings import Finding, InputError
from evacapp.runtime.files import cannot_write
from evacapp.text.message import tr

_PROPERTIES, _LARGEST_PROPERTIES = "docProps/core.xml", 2**16


def seal_of(file: Path | IO[bytes]) -> str:
    """A mark of all of a Word file but its properties, among which it is kept. Any edit breaks it."""
    with zipfile.ZipFile(file) as archive:
        parts = [
            (part.filename, part.CRC, part.file_size) for part in archive.infolist() if part.filename != _PROPERTIES
        ]
    return hashlib.sha256(repr(sorted(parts)).encode()).hexdigest()[:32]


def require_closed(path: Path) -> None:
    """Refuse a file that Word or LibreOffice has open, which each marks by a hidden file beside it."""
    owners = [*(f"~${path.name[cut:]}" for cut in range(3)), f".~lock.{path.name}#"]  # Word drops up to two letters.
    with suppress(OSError):
        for owner in (name for name in owners if path.is_file() and path.with_name(name).exists()):
            message = tr(
                "{path} is open in Word or another program. Close it, and try again. If it is not open, delete "
                'the hidden file "{owner}" beside it.',
                path=path,
                owner=owner,
            )
            raise InputError("file-in-use", message)


def keep_if_edited(path: Path) -> list[Finding]:
    """Make way for a new report: a file that is not as evacapp wrote it is renamed, with a warning."""
    try:
        if not path.is_file() or _is_as_written(path):
            return []
        kept = next(new for n in itertools.count(1) if not (new := path.with_stem(f"{path.stem}-edited-{n}")).exists())
        path.rename(kept)
    except OSError as error:
        raise cannot_write(path, error) from error
    message = tr(
        "{path} had been edited, or was not written by evacapp, so it was kept as {kept}. The new report does not "
        "have its edits.",
        path=path,
        kept=kept,
    )
    return [Finding("edits-kept", "warning", message, values={"file": str(kept)})]


def _is_as_written(path: Path) -> bool:
    with suppress(Exception), zipfile.ZipFile(path) as archive, archive.open(_PROPERTIES) as properties:
        return seal_of(path).encode() in properties.read(_LARGEST_PROPERTIES)
    return False
