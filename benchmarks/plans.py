"""Importing drawings of your own, each beside ezdxf's reading of it.

With none named, they are those of `plans` in the folder EVACAPP_TEST_DATA. Without it there are no rows.
"""

import contextlib
import gc
import os
import statistics
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

import ezdxf

from benchmarks.importing import draw
from benchmarks.measuring import Row, in_fresh_process, print_rows_of_files, seconds, shown
from evacapp.findings import InputError
from evacapp.study.editing.draft import draft_study

_TARGET = 6


def timing(path: str) -> tuple[float, float]:
    """The seconds that an import or a refusal takes, and ezdxf's reading. A tiny drawing warms the libraries first."""

    def importing(drawing: Path) -> None:
        with contextlib.suppress(InputError):
            draft_study(drawing, study_path=drawing)

    with tempfile.TemporaryDirectory() as folder:
        draw(tiny := Path(folder, "tiny.dxf"), columns=2, rows=1)
        importing(tiny)
    gc.collect()
    theirs = seconds(lambda: ezdxf.readfile(path))
    gc.collect()
    return seconds(lambda: importing(Path(path)), repeats=1), theirs  # A second import would be remembered.


def _drawings(places: Iterable[Path]) -> Iterator[Path]:
    for place in places:
        yield from (
            sorted(path for path in place.iterdir() if path.suffix.lower() == ".dxf") if place.is_dir() else [place]
        )


def rows(given: Iterable[Path] = ()) -> Iterator[Row]:
    data = os.environ.get("EVACAPP_TEST_DATA")
    ratios = []
    for path in _drawings(given or (Path(data).glob("plans") if data else ())):
        (ours, theirs), _ = in_fresh_process(timing, path=str(path.absolute()))
        ratios.append(ours / theirs)
        yield Row(
            f"importing {path.name}", shown(ours), f"ezdxf reads it in {shown(theirs)}", ratios[-1], _TARGET, True
        )
    if len(ratios) > 1:
        for name, ratio in (("median", statistics.median(ratios)), ("worst", max(ratios))):
            yield Row(f"importing {len(ratios)} drawings: the {name}", "", "ezdxf's reading", ratio, _TARGET, True)


if __name__ == "__main__":
    print_rows_of_files("benchmarks.plans", about=__doc__, kind="DRAWING", suffixes="a .dxf, or a folder of them")
