"""Whole jobs, from the command to the PDF: the school with its design questions, and the philharmonic."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measuring import FIRST_RELEASE, HERE, Row, command_seconds, first_release, shown
from benchmarks.rimea9 import jupedsim_run

OURS = HERE.parent
THREADS = 2


def assessing(root: Path, study: Path, *options: object, jobs: int = THREADS) -> float:
    """The wall time of one assessment by the code in `root`, into a new folder, so that nothing is resumed."""
    with tempfile.TemporaryDirectory() as folder:
        return command_seconds(root, "assess", study, "--output", folder, "--jobs", jobs, *options, repeats=1)


def warm(root: Path, study: Path, *options: object) -> float:
    """The same, after an assessment of a few runs has compiled the kernels."""
    assessing(root, study, "--runs", 2)
    return assessing(root, study, *options)


def example(root: Path, name: str) -> Path:
    return root / "floorplans" / name / "study.toml"


def rows() -> Iterator[Row]:
    released = first_release()
    school = example(released, "school")
    ours, theirs = warm(OURS, school), warm(released, school)
    against = f"commit {FIRST_RELEASE}: {shown(theirs)}"
    yield Row("the school with its design questions, as that commit has it", shown(ours), against, theirs / ours, 4)
    today = warm(OURS, example(OURS, "school"))
    yield Row("the school as it is today", shown(today), against, theirs / today)
    alone = assessing(OURS, example(OURS, "school"), jobs=1)
    yield Row(f"the same on {THREADS} threads", shown(today), f"one thread: {shown(alone)}", alone / today, 1.85)
    hall, peer = warm(OURS, example(OURS, "philharmonic"), "--runs", 1000), jupedsim_run()
    yield Row(
        "the philharmonic to a PDF, 1,000 runs of each of its two scenarios",
        shown(hall),
        f"one run of RiMEA 9 in JuPedSim {peer['version']}: {shown(peer['seconds'])}",
        peer["seconds"] / hall,
        3,
    )
