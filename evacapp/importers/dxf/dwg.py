"""DWG is a closed format, so it goes through a converter that the user has installed."""

import os
import re
import shutil
import subprocess
from pathlib import Path

from evacapp.findings import Finding, InputError
from evacapp.importers.dxf.texts import printable
from evacapp.runtime.programs import find_program, run_program
from evacapp.text.advice import advised
from evacapp.text.message import tr
from evacapp.text.wording import listed

LONGEST_CONVERSION = 300
_BARRIER = re.compile(r"\bAECS?_?(Db)?(CURTAIN_?WALL|WALL|COLUMN|MEMBER|RAILING)(_?(LAYOUT|UNIT))?\b", re.IGNORECASE)
"""The classes of AutoCAD Architecture's objects that stand in people's way."""


def convert_dwg(path: Path, folder: Path) -> tuple[Path, list[Finding]]:
    """Write a DXF copy of `path` under the empty `folder`, with the ODA File Converter or LibreDWG's dwg2dxf.

    The findings hold whatever the converter complained of. One that fails after writing a whole file is forgiven.
    """
    source, target = folder / "in" / "plan.dwg", folder / "out" / "plan.dxf"
    if oda := _oda_converter():
        command = [oda, str(source.parent), str(target.parent), "ACAD2018", "DXF", "0", "1"]  # not translated
    elif libredwg := find_program("dwg2dxf"):
        command = [libredwg, "-o", str(target), str(source)]
    else:
        raise InputError(
            "dwg-needs-converter",
            tr(
                "{path}: this is a DWG file, and no converter is installed. Save it as DXF from a CAD program (in "
                "AutoCAD: SAVEAS, then a DXF file type), or install the ODA File Converter or LibreDWG (dwg2dxf) and "
                "try again.",
                path=path,
            ),
        )
    converter = Path(command[0]).name
    failure = tr(
        "{path}: {converter} could not convert this DWG file. Save it as DXF from a CAD program (in AutoCAD: SAVEAS, "
        "then a DXF file type).",
        path=path,
        converter=converter,
    )
    try:
        source.parent.mkdir()
        target.parent.mkdir()
        shutil.copyfile(path, source)
        status, errors = run_program(command, timeout=LONGEST_CONVERSION)
        logs = [log.read_text("utf-8", errors="replace") for log in target.parent.glob("*.err")]
    except (OSError, subprocess.SubprocessError) as error:
        raise InputError("dwg-not-converted", failure) from error
    if not target.is_file() or (status and not _is_whole(target)):
        raise InputError("dwg-not-converted", failure)
    findings = _complaints(path, converter, "\n".join([errors, *logs]))
    if status:
        message = advised(
            tr(
                "{converter} failed with status {status} after it had written a whole copy of {file}, which was read.",
                converter=converter,
                status=status,
                file=path.name,
            ),
            tr("Compare the plan with the original."),
        )
        findings.append(Finding("dwg-converter-failed", "warning", message, None, {"status": status}, True))
    return target, findings


def _is_whole(path: Path) -> bool:
    with path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - 64))
        return file.read().split()[-2:] == [b"0", b"EOF"]


def _complaints(path: Path, converter: str, output: str) -> list[Finding]:
    """Lines that name walls come first. With any, no confirmation of the drawing makes the result final."""
    lines = dict.fromkeys(filter(None, map(printable, output.splitlines())))
    ranked = sorted(lines, key=lambda line: (not _BARRIER.search(line), "entity" not in line.lower()))
    if not ranked:
        return []
    shown = [line[:120] for line in ranked]
    message = advised(
        tr(
            "{converter} may have left objects out of {file}. It said: {names}.",
            converter=converter,
            file=path.name,
            names=listed(shown, most=3),
        ),
        tr("If any is a wall, explode it into lines in a CAD program."),
    )
    values = {"output": shown[:50], "unread": bool(_BARRIER.search(ranked[0]))}
    return [Finding("dwg-converter-warned", "warning", message, values=values, unconfirmed=True)]


def _oda_converter() -> str | None:
    """On Windows its installer leaves it off the search path."""
    programs = os.environ.get("PROGRAMFILES")
    installed = sorted(Path(programs).glob("ODA/*/ODAFileConverter.exe")) if programs else []
    return find_program("ODAFileConverter") or (str(installed[-1]) if installed else None)
