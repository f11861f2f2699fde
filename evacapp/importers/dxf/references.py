"""External references (XREF). They are looked for in the drawing's own folder and below it, and nowhere else."""

import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath
from typing import Any

from evacapp.findings import Finding, InputError
from evacapp.importers.drawing import Unit
from evacapp.importers.dxf.texts import printable
from evacapp.runtime.files import is_outside, locate
from evacapp.text.advice import advised
from evacapp.text.message import tr

MOST_REFERENCES = 200
Stamp = tuple[Path, int, int] | None


@dataclass(frozen=True, eq=False)
class DrawingSource:
    """An open drawing. A referenced one has the `name` of its block, and lies `within` the files that refer to it."""

    document: Any
    path: Path
    unit: Unit | None
    findings: list[Finding]
    name: str = ""
    within: tuple[Path, ...] = ()
    referenced: dict[str, "DrawingSource | None"] = field(default_factory=dict)


def is_reference(block: Any) -> bool:
    """Whether a block stands for an external drawing that is not bound in."""
    return block.block_record.is_xref and not len(block)


def stamp(folder: Path, name: str) -> Stamp:
    """A file's path, size and time of change. `None` if it is not there, or is not within the folder."""
    if is_outside(folder, name) or not os.path.isfile(path := locate(folder, name)):  # noqa: PTH113, it never raises
        return None
    status = path.stat()
    return path, status.st_size, status.st_mtime_ns


class References:
    """Finds and opens one drawing's external references.

    `sought` holds each name that was tried, and `files` those that were read.
    """

    def __init__(self, path: Path, read: Callable[[Path], DrawingSource]) -> None:
        self.path, self._read = path, read
        self.sought: dict[str, Stamp] = {}
        self.files: dict[str, DrawingSource] = {}
        self.findings: list[Finding] = []
        self._count = 0

    def follow(self, source: DrawingSource, block: Any) -> DrawingSource | None:
        """The drawing that a block of `source` stands for, if it is found and can be read."""
        if block.name not in source.referenced:
            source.referenced[block.name] = self._open(source, block)
        return source.referenced[block.name]

    def is_shown(self, source: DrawingSource, block: Any) -> bool:
        """Whether a block is drawn. As in CAD, a referenced drawing's overlays are not, nor is one within itself."""
        if not is_reference(block):
            return True
        if source.within and block.block.is_xref_overlay:
            return False
        found = next(self._found(source, block), None)
        return found is None or found.resolve() not in source.within

    def _found(self, source: DrawingSource, block: Any) -> Iterator[Path]:
        """By the stated path, then by the file's name alone; and a DWG also as the DXF that was saved from it."""
        stated = _stated(block)
        here = source.path.parent.relative_to(self.path.parent)
        places = [here / stated.as_posix()] * (not stated.anchor) + [here / stated.name, Path(stated.name)]
        names = [os.path.normpath(place) for place in places]
        names += [f"{name[:-4]}.dxf" for name in names if name.lower().endswith(".dwg")]
        for name in dict.fromkeys(names):
            if name not in self.sought:
                self.sought[name] = stamp(self.path.parent, name)
            if (found := self.sought[name]) and found[0].resolve() != source.path.resolve():
                yield found[0]

    def _open(self, source: DrawingSource, block: Any) -> DrawingSource | None:
        failures = []
        for path in self._found(source, block):
            self._count += 1
            if self._count > MOST_REFERENCES:
                message = tr(
                    "{path}: it has over {limit} external references. Bind them in a CAD program (XREF, Bind) and save "
                    "again.",
                    path=self.path,
                    limit=MOST_REFERENCES,
                )
                raise InputError("drawing-too-large", message)
            name = path.relative_to(self.path.parent).as_posix()
            try:
                read = self.files.get(name) or self._read(path)
            except InputError as error:
                if error.finding.code == "drawing-too-large":
                    raise
                lost = tr(
                    'The external reference "{name}" could not be read, so any walls in it are missing.', name=name
                )
                failures.append(
                    Finding(
                        "reference-unreadable", "warning", advised(lost, error.finding.message), values={"file": name}
                    )
                )
                continue
            if name not in self.files:
                self.files[name] = read
                self.findings += [self._finding(_stated(block), name), *read.findings]
            return DrawingSource(
                read.document, path, read.unit, [], block.name, (*source.within, source.path.resolve())
            )
        self.findings += failures
        return None

    def _finding(self, stated: PureWindowsPath, name: str) -> Finding:
        if Path(name).name.casefold() == stated.name.casefold():
            message = tr(
                'The external reference "{name}" was read as a part of {file}.', name=name, file=self.path.name
            )
            return Finding("reference-read", "info", message, values={"file": name})
        message = advised(
            tr(
                '{file} refers to "{stated}", and "{name}" was read in its place.',
                file=self.path.name,
                stated=stated.name,
                name=name,
            ),
            tr("Check that it shows the same revision."),
        )
        return Finding("reference-replaced", "warning", message, values={"file": name}, unconfirmed=True)


def _stated(block: Any) -> PureWindowsPath:
    path = PureWindowsPath(printable(block.block.dxf.get("xref_path") or block.name))
    return path if path.suffix.lower() in (".dxf", ".dwg") else PureWindowsPath(f"{path}.dwg")
