"""Reading people's text files, and writing so that a failure leaves the earlier file whole."""

import csv
import io
import math
import os
import re
import secrets
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from charset_normalizer import CharsetMatch, from_bytes

from evacapp.findings import Finding, InputError
from evacapp.text.advice import advised
from evacapp.text.foreign import foreign
from evacapp.text.message import tr, tr_noop

LARGEST_TEXT = 64 * 2**20
CODE_PAGES = {"cp1252": tr_noop("Windows-1252 (Western European)"), "cp1251": tr_noop("Windows-1251 (Cyrillic)")}
_ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", *CODE_PAGES]
_LINES = re.compile(r"[^\0\r\n]*+[\r\n][^\0]*+")
_received: ContextVar[Path | None] = ContextVar("received", default=None)


@contextmanager
def no_other_files(received: Path) -> Iterator[None]:
    """Forbid access to files within this block and thread: `locate` skips the disk, and `require_file` refuses.

    A stored study may come from anyone, and name any path. It runs from the data that was stored with it.
    """
    token = _received.set(received)
    try:
        yield
    finally:
        _received.reset(token)


def require_file(path: Path, *, largest: int) -> None:
    """Refuse anything but a readable, ordinary file of at most `largest` bytes."""
    if received := _received.get():
        raise InputError(
            "stored-data-missing",
            tr(
                '{received}: its study needs "{file}", whose data it does not carry. A report or stored results open '
                "no other file. Ask for the study with its files, and assess that.",
                received=received,
                file=path.name,
            ),
        )
    try:
        if not path.exists():
            raise InputError(
                "file-missing", tr("{path}: there is no such file. Check the name and the folder.", path=path)
            )
        if not path.is_file():
            raise InputError("file-unreadable", tr("{path}: this is a folder or a device. Name a file.", path=path))
        size = path.stat().st_size
        path.open("rb").close()
    except (OSError, ValueError) as error:
        reason = foreign(getattr(error, "strerror", None) or error)
        raise InputError(
            "file-unreadable", tr("{path}: cannot be read ({reason}). Check its permissions.", path=path, reason=reason)
        ) from error
    if size > largest:
        raise InputError(
            "file-too-large",
            tr(
                "{path}: at {size:.0f MB} it is over the limit of {limit:.0f MB}. Save a copy that holds only what the "
                "study needs.",
                path=path,
                size=size / 2**20,
                limit=largest / 2**20,
            ),
        )


def locate(folder: Path, name: str) -> Path:
    """A file that another one names, as Windows would find it: backslashes part folders, and case does not matter."""
    named = found = folder / name.replace("\\", "/")
    with suppress(OSError, ValueError):
        if not (_received.get() or named.exists()):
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


def is_outside(folder: Path, name: str) -> bool:
    """Whether a name leads out of a folder, by its path or by a link. A path that leads out is not followed."""
    home, named = (Path(os.path.normpath(path.absolute())) for path in (folder, folder / name.replace("\\", "/")))
    if not named.is_relative_to(home):
        return True
    return "\0" not in name and not Path(os.path.realpath(locate(folder, name))).is_relative_to(folder.resolve())


def read_text(path: Path) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32 or one of `CODE_PAGES`, with plain line feeds."""
    return str(_decoded(path)).replace("\r\n", "\n").replace("\r", "\n")


def code_page_findings(path: Path, name: str) -> list[Finding]:
    """A warning if `read_text` has to guess the file's code page. It quotes the first word that the guess decides."""
    match = _decoded(path)
    if match.encoding not in CODE_PAGES or not (word := re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", str(match))):
        return []
    message = advised(
        tr(
            '{name} is not Unicode text, so its code page was guessed to be {code_page}, in which it holds "{word}".',
            name=name,
            code_page=tr(CODE_PAGES[match.encoding]),
            word=word[0],
        ),
        tr("If that is garbled, save the file as UTF-8."),
    )
    return [Finding("code-page-guessed", "warning", message, values={"file": name, "encoding": match.encoding})]


def _decoded(path: Path) -> CharsetMatch:
    require_file(path, largest=LARGEST_TEXT)
    readings = from_bytes(path.read_bytes(), cp_isolation=_ENCODINGS, threshold=math.inf, preemptive_behaviour=False)
    # The library ranks by likeness to prose, which would put a code page before the UTF-8 of a table with "Выход №2".
    match = min(readings, key=lambda each: (not _LINES.fullmatch(str(each)), each.encoding != "utf_8"), default=None)
    if match is None or "\0" in str(match):
        message = tr(
            "{path}: this is not a text file, or it is damaged. Save it as UTF-8 text, and a table as CSV.", path=path
        )
        raise InputError("text-encoding", message)
    return match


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
        raise cannot_write(path, error) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def cannot_write(path: Path, error: OSError) -> InputError:
    """The error for a file that the system would not write."""
    return InputError(
        "cannot-write",
        tr(
            "{path}: cannot be written ({reason}). Close it in other programs, free some space, or choose another "
            "folder.",
            path=path,
            reason=foreign(error.strerror or error),
        ),
    )


def require_folder(folder: Path) -> None:
    """Make a folder, and make sure that it takes files, before any long work is done for it."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        message = tr(
            "{folder}: cannot be used as a folder for results ({reason}). Choose another.",
            folder=folder,
            reason=foreign(error.strerror or error),
        )
        raise InputError("cannot-write", message) from error


def file_name(text: str) -> str:
    """A user's name for something, as part of a file's name: letters and digits only, so that it makes no path."""
    return re.sub(r"[\W_]+", "-", text).strip("-")[:40] or "unnamed"


def write_bytes(path: Path, data: bytes) -> None:
    """Write a file whole, or leave the earlier one as it was."""
    with replacing(path) as draft:
        draft.write_bytes(data)


def write_text(path: Path, text: str) -> None:
    """Write UTF-8 text whole, or leave the earlier file as it was."""
    write_bytes(path, text.encode("utf-8"))


def write_csv(path: Path, rows: Iterable[Sequence[object]]) -> None:
    """Write a table in which a spreadsheet takes no text for a formula. `None` gives an empty field."""
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows([inert(value) for value in row] for row in rows)
    write_text(path, buffer.getvalue())


def inert(value: object) -> object:
    """A cell that a spreadsheet does not take for a formula."""
    if isinstance(value, str) and value.lstrip(" ").startswith(("=", "+", "-", "@", "\t", "\r")):
        return "'" + value
    return value
