"""Reading people's text files, and writing so that a failure leaves the earlier file whole."""

import codecs
import csv
import io
import os
import re
import secrets
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from evacapp.findings import InputError

LARGEST_TEXT = 64 * 2**20
_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def require_file(path: Path, *, largest: int) -> None:
    """Refuse anything but a readable, ordinary file of at most `largest` bytes."""
    try:
        if not path.exists():
            raise InputError("file-missing", f"{path}: there is no such file. Check the name and the folder.")
        if not path.is_file():
            raise InputError("file-unreadable", f"{path}: this is a folder or a device. Name a file.")
        size = path.stat().st_size
        path.open("rb").close()
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError("file-unreadable", f"{path}: cannot be read ({reason}). Check its permissions.") from error
    if size > largest:
        raise InputError(
            "file-too-large",
            f"{path}: at {size / 2**20:.0f} MB it is over the limit of {largest / 2**20:.0f} MB. "
            "Save a copy that holds only what the study needs.",
        )


def locate(folder: Path, name: str) -> Path:
    """A file that another one names, as Windows would find it: backslashes part folders, and case does not matter."""
    named = found = folder / name.replace("\\", "/")
    with suppress(OSError, ValueError):
        if not named.exists():
            found = folder
            for part in Path(name.replace("\\", "/")).parts:
                alike = (
                    [found / part]
                    if (found / part).exists()
                    else [p for p in found.iterdir() if p.name.casefold() == part.casefold()]
                )
                [found] = alike
        return found
    return named


def read_text(path: Path) -> str:
    """The text of a UTF-8 or UTF-16 file, with plain line feeds.

    A Windows code page is refused, since the bytes do not say which one it is and a wrong guess garbles names; unless
    all of them read it alike, as they do a degree sign.
    """
    require_file(path, largest=LARGEST_TEXT)
    data = path.read_bytes()
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None:
        encoding = "utf-16-le" if data[1:2] == b"\0" else "utf-16-be" if data[:1] == b"\0" else "utf-8"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        text = data.decode("cp1252", "replace")
        if encoding != "utf-8" or text != data.decode("cp1251", "replace") or "\ufffd" in text:
            line = data.count(b"\n", 0, error.start) + 1
            message = (
                f"{path}, line {line}: this is not UTF-8 text, and may be in a Windows code page. Save it as UTF-8."
            )
            raise InputError("text-encoding", message) from error
    return text.replace("\r\n", "\n").replace("\r", "\n")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a temporary path to write to, which takes the place of `path` only if the block succeeds."""
    draft = path.parent / f".evacapp-{secrets.token_hex(6)}{path.suffix}"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield draft
        with draft.open("rb+") as written:
            os.fsync(written.fileno())
        draft.replace(path)
    except OSError as error:
        raise InputError(
            "cannot-write",
            f"{path}: cannot be written ({error.strerror or error}). "
            "Close it in other programs, free some space, or choose another folder.",
        ) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def require_folder(folder: Path) -> None:
    """Make a folder, and make sure that it takes files, before any long work is done for it."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        message = f"{folder}: cannot be used as a folder for results ({error.strerror or error}). Choose another."
        raise InputError("cannot-write", message) from error


def file_name(text: str) -> str:
    """A user's name for something, as part of a file's name: letters and digits only, so that it makes no path."""
    return re.sub(r"[\W_]+", "-", text).strip("-")[:40] or "unnamed"


def write_bytes(path: Path, data: bytes) -> None:
    with replacing(path) as draft:
        draft.write_bytes(data)


def write_text(path: Path, text: str) -> None:
    write_bytes(path, text.encode("utf-8"))


def write_csv(path: Path, rows: Iterable[Sequence[object]]) -> None:
    """Write a table in which a spreadsheet takes no text for a formula. `None` gives an empty field."""
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows([_inert(value) for value in row] for row in rows)
    write_text(path, buffer.getvalue())


def _inert(value: object) -> object:
    if isinstance(value, str) and value.lstrip(" ").startswith(("=", "+", "-", "@", "\t", "\r")):
        return "'" + value
    return value
