"""Warnings about a study's files themselves: a guessed code page, and a file from outside the study's folder."""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import PurePosixPath

from evacapp.findings import Finding, InputError
from evacapp.importers import is_drawing, reader_for
from evacapp.runtime.files import code_page_findings, is_outside
from evacapp.study.editing.edits import FILE_KEYS
from evacapp.study.schema.study import Study
from evacapp.text.advice import advised
from evacapp.text.message import tr

FILE_CODES = ("file-outside", "code-page-guessed")


def file_findings(study: Study) -> list[Finding]:
    """Warn of files from outside the study's folder, and of guessed code pages.

    A file that cannot be read is passed over here, and refused where it is needed.
    """
    texts = {name: study.beside(name) for name in file_names(study, "file", "table")}
    if not is_drawing(study.path):
        texts[study.path.name] = study.path
    outside = [name for name in file_names(study, "drawing") if is_outside(study.path.parent, name)]
    findings = outside_findings(study, reference_names(study, outside))
    for name, path in texts.items():
        with suppress(InputError):
            findings += code_page_findings(path, name)
    return findings


def outside_findings(study: Study, read: Iterable[str]) -> list[Finding]:
    """One for each file from outside the study's folder, which says how much of it a report would pass on.

    `read` names files that were read for it, among which are the drawings' external references.
    """
    drawings = [*file_names(study, "drawing"), *drawings_among(read)]
    whole = file_names(study, "file", "table", "logo", "picture", "template") + drawings * study.report.attach_drawings
    names = dict.fromkeys([*file_names(study, *FILE_KEYS), *drawings])
    outside = [name for name in names if is_outside(study.path.parent, name)]
    return [
        Finding("file-outside", "warning", _outside_message(name, name in whole), values={"file": name})
        for name in outside
    ]


def _outside_message(name: str, whole: bool) -> str:
    if whole:
        return advised(
            tr('"{name}" leads outside the study\'s folder, and the report carries all of that file.', name=name),
            tr("Check that its readers may have it; a copy in the study's folder gives no warning."),
        )
    return advised(
        tr(
            '"{name}" leads outside the study\'s folder, and the report carries what was read from that file.',
            name=name,
        ),
        tr("Check that its readers may have it; a copy in the study's folder gives no warning."),
    )


def reference_names(study: Study, drawings: Iterable[str]) -> list[str]:
    """The external references of some of its drawings, named as the study would name them."""
    names = []
    for name in drawings:
        with suppress(InputError):
            folder = PurePosixPath(name.replace("\\", "/")).parent
            path = study.beside(name)
            names += [str(folder / each) for each in reader_for(path).referenced_files(path)]
    return names


def drawings_among(names: Iterable[str]) -> list[str]:
    """Those of some file names that are drawings."""
    return [name for name in names if is_drawing(name)]


def file_names(study: Study, *keys: str) -> list[str]:
    """The files that some keys name, in the study and its scenarios."""
    tables = [
        vars(table)
        for table in (*study.floors, *study.groups, study.fire, study.report, *study.report.sections)
        if table
    ]
    tables += [patch for each in study.scenarios for patch in (*each.floors, *each.groups, each.fire)]
    names = (table.get(key) for table in tables for key in keys)
    return list(dict.fromkeys(name for name in names if name and isinstance(name, str)))
