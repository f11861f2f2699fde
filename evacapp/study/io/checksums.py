"""The checksums that tie a floor's confirmation to the drawing that was checked."""

import hashlib
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from evacapp.findings import Finding, InputError, Place
from evacapp.importers import reader_for
from evacapp.runtime.files import locate
from evacapp.study.assembly.edited_floors import copy_names
from evacapp.study.schema.study import Study
from evacapp.text.advice import advised
from evacapp.text.message import tr

REVISED = "drawing-revised"
"""The code of the finding that a floor's confirmation has lapsed."""


def drawing_checksums(folder: Path, names: Iterable[str]) -> dict[str, str]:
    """By name, a checksum of each drawing or model with its external references. One that cannot be read has none."""
    checksums = {}
    for name in dict.fromkeys(names):
        with suppress(InputError, OSError):
            path, whole = locate(folder, name), hashlib.sha256()
            for each in (path, *(locate(path.parent, other) for other in reader_for(path).referenced_files(path))):
                with each.open("rb") as file:
                    whole.update(hashlib.file_digest(file, "sha256").digest())
            checksums[name] = whole.hexdigest()[:12]
    return checksums


def without_lapsed_checks(study: Study) -> tuple[Study, list[Finding]]:
    """The study with no floor confirmed whose drawing has changed since, and a finding for each such floor."""
    checked = [(table, table.drawing) for table in study.floors if table.confirmed and table.checksum and table.drawing]
    now = drawing_checksums(study.path.parent, (drawing for _, drawing in checked))
    lapsed = {
        table.name: Finding(
            REVISED,
            "warning",
            advised(
                tr('The drawing of "{floor}" has changed since that floor was checked.', floor=table.name),
                tr(
                    'Check its plan, stairs and people again, and then tick "I have checked this floor", or set '
                    'checksum = "{checksum}" in its [[floors]] table.',
                    checksum=now[drawing],
                ),
            ),
            Place(copy_names(table)[0]),
            {"table": table.name},
            unconfirmed=True,
        )
        for table, drawing in checked
        if now.get(drawing, table.checksum) != table.checksum
    }
    if not lapsed:
        return study, []
    floors = (each.model_copy(update={"confirmed": False}) if each.name in lapsed else each for each in study.floors)
    return study.model_copy(update={"floors": tuple(floors)}), list(lapsed.values())
