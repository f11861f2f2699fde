"""A study from any file that can stand for one."""

from pathlib import Path

from evacapp.findings import InputError
from evacapp.importers import drawing_suffixes, is_drawing
from evacapp.runtime.files import require_file
from evacapp.study.editing.draft import draft_study
from evacapp.study.io.study_file import make_study, read_study
from evacapp.study.io.text_grid import read_text_grid
from evacapp.study.schema.study import Study
from evacapp.text.message import tr

TEXT_GRIDS = (".txt", ".grid")


def open_study(path: Path, *, people: int | None = None) -> Study:
    """Read a study file or a text grid, or make a study of a drawing with so many `people` in it."""
    if is_drawing(path):
        return _study_of_drawing(path, people)
    if people is not None:
        require_file(path, largest=2**62)
        message = tr(
            "{path}: --people goes with a drawing, whose name ends in one of {suffixes}. In a study, set count in "
            "[[groups]].",
            path=path,
            suffixes=drawing_suffixes(),
        )
        raise InputError("option-invalid", message)
    return read_text_grid(path) if path.suffix.lower() in TEXT_GRIDS else read_study(path)


def _study_of_drawing(path: Path, people: int | None) -> Study:
    """People sit in the seats if there are enough, since that is slower; else they are anywhere."""
    draft = draft_study(path, study_path=path)
    if people is None:
        raise InputError(
            "people-unstated",
            tr(
                "{path}: a drawing does not say who is in it. Add --people N, or draft a study with evacapp import.",
                path=path,
            ),
        )
    seats = sum(len(floor.seats) for floor in draft.floors)
    floors = [table.model_dump(exclude_unset=True) for table in draft.tables]
    group = {"name": "occupants", "count": people, "seats": 0 < people <= seats}
    stairs = [stair.keys for stair in draft.stairs if stair.keys]
    study = make_study({"title": path.stem, "floors": floors, "stairs": stairs, "groups": [group]}, path=path)
    return study.drafted(draft.findings)
