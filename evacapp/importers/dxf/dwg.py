"""DWG is a closed format, so it goes through a converter that the user has installed."""

import os
import shutil
import subprocess
from pathlib import Path

from evacapp.findings import InputError

LONGEST_CONVERSION = 300
_REMEDY = "Save it as DXF from a CAD program (in AutoCAD: SAVEAS, then a DXF file type)"


def convert_dwg(path: Path, folder: Path) -> Path:
    """Write a DXF copy of `path` under the empty `folder`, with the ODA File Converter or LibreDWG's dwg2dxf."""
    source, target = folder / "in" / "plan.dwg", folder / "out" / "plan.dxf"
    if oda := _oda_converter():
        command = [oda, str(source.parent), str(target.parent), "ACAD2018", "DXF", "0", "1"]
    elif libredwg := shutil.which("dwg2dxf"):
        command = [libredwg, "-o", str(target), str(source)]
    else:
        raise InputError(
            "dwg-needs-converter",
            f"{path}: this is a DWG file, and no converter is installed. {_REMEDY}, "
            "or install the ODA File Converter or LibreDWG (dwg2dxf) and try again.",
        )
    failure = f"{path}: {Path(command[0]).name} could not convert this DWG file. {_REMEDY}."
    try:
        source.parent.mkdir()
        target.parent.mkdir()
        shutil.copyfile(path, source)
        subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=LONGEST_CONVERSION, check=True)
    except (OSError, subprocess.SubprocessError) as error:
        raise InputError("dwg-not-converted", failure) from error
    if not target.is_file():
        raise InputError("dwg-not-converted", failure)
    return target


def _oda_converter() -> str | None:
    """On Windows its installer leaves it off the search path."""
    programs = os.environ.get("PROGRAMFILES")
    installed = sorted(Path(programs).glob("ODA/*/ODAFileConverter.exe")) if programs else []
    return shutil.which("ODAFileConverter") or (str(installed[-1]) if installed else None)
