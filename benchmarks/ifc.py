"""Importing an IFC model, beside ifcopenshell's meshing of all of it, and how the cost grows.

`python -m benchmarks.ifc MODEL…` also measures some models, or those in some folders.
"""

import math
import subprocess
import tempfile
import time
from collections.abc import Iterable, Iterator
from pathlib import Path

import ifcopenshell
import ifcopenshell.geom

from benchmarks.measuring import Row, in_fresh_process, print_rows_of_files, shown
from evacapp.findings import InputError
from evacapp.study.editing.draft import draft_study
from floorplans import college

SUFFIXES = (".ifc", ".ifczip")
SMALL, LARGE = {"storeys": 3, "bays": 4}, {"storeys": 10, "bays": 16}
"""The larger college has ten times the elements."""


def meshing(path: str) -> tuple[float, int]:
    """The time to open a model and mesh all of it, with the default settings on one thread, and its shapes."""
    began, shapes = time.perf_counter(), 0
    model = ifcopenshell.open(path)
    iterator = ifcopenshell.geom.iterator(ifcopenshell.geom.settings(), model, 1)
    more = iterator.initialize()
    while more:
        iterator.get()
        shapes, more = shapes + 1, iterator.next()
    return time.perf_counter() - began, shapes


def importing(path: str) -> tuple[float, int]:
    """The time to draft a study, and its floors. A model that is refused has none."""
    began = time.perf_counter()
    try:
        floors = len(draft_study(Path(path), study_path=Path(path)).floors)
    except InputError:
        floors = 0
    return time.perf_counter() - began, floors


def idle() -> None:
    """For the memory that a process holds before it reads anything."""


def _beside_meshing(name: str, path: Path, ours: float) -> Row:
    try:
        (theirs, shapes), _ = in_fresh_process(meshing, path=str(path))
    except subprocess.CalledProcessError:
        return Row(f"importing {name}", shown(ours), "ifcopenshell cannot read it", math.nan)
    against = f"ifcopenshell meshes {shapes:,} shapes in {shown(theirs)}"
    return Row(f"importing {name}", shown(ours), against, ours / theirs, 0.5, True)


def _college_rows() -> Iterator[Row]:
    measured = []
    with tempfile.TemporaryDirectory() as folder:
        for size in (SMALL, LARGE):
            made = college.model(**size)
            path = made.save(Path(folder, "college.ifc"))
            (taken, floors), peak = in_fresh_process(importing, path=str(path))
            assert floors == size["storeys"]
            yield _beside_meshing(f"a college of {floors} storeys", path, taken)
            measured.append((len(made.ifc.file.by_type("IfcElement")), taken, peak))
    (few, quick, light), (many, slow, heavy) = measured
    base, grows = in_fresh_process(idle)[1], f"{many:,} elements against {few:,}"
    yield Row(f"{grows}: time", shown(slow), shown(quick), slow / quick, 15, True)
    light, heavy = light - base, heavy - base
    yield Row(f"{grows}: memory", f"{heavy:.0f} MB", f"{light:.0f} MB", heavy / light, 15, True)


def rows(given: Iterable[Path] = ()) -> Iterator[Row]:
    yield from _college_rows()
    for place in given:
        inside = sorted(path for path in place.glob("*") if path.suffix.lower() in SUFFIXES)
        for path in inside if place.is_dir() else [place]:
            (taken, floors), _ = in_fresh_process(importing, path=str(path.absolute()))
            if floors:
                yield _beside_meshing(path.name, path.absolute(), taken)
            else:
                yield Row(f"importing {path.name}", "refused", "", math.nan)


if __name__ == "__main__":
    print_rows_of_files(
        "benchmarks.ifc", about=__doc__.splitlines()[0], kind="MODEL", suffixes="an .ifc, an .ifczip, or a folder"
    )
