"""The first assessment on a computer against a later one, after pip and, if `dist/` has a build, from the installer."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from benchmarks.measuring import HERE, Row, command_seconds, program_seconds, shown
from evacapp.study.io.examples import copy_example

_APP = HERE.parent / "dist" / "evacapp" / ("evacapp.exe" if os.name == "nt" else "evacapp")
_JOBS = {"small-hall": ("--model", "sigma"), "school": ()}


def _after_pip(*arguments: object, cache: str) -> float:
    return command_seconds(HERE.parent, *arguments, repeats=1, EVACAPP_CACHE=cache)


def _installed(*arguments: object, cache: str) -> float:
    return program_seconds([_APP, *arguments], repeats=1, env=os.environ | {"EVACAPP_CACHE": cache})


def _row(case: str, timed: Callable[..., float], example: str, target: float) -> Row:
    """The first has an empty `EVACAPP_CACHE`. Python's bytecode is there for both, as pip writes it."""
    with tempfile.TemporaryDirectory() as folder:
        study = copy_example(example, Path(folder))
        assess = partial(timed, "assess", study, *_JOBS[example], "-o", folder, cache=str(Path(folder, "cache")))
        first, warm = assess(), assess()
    return Row(
        f"the first assessment of `{example}`, {case}", shown(first), f"warm: {shown(warm)}", first / warm, target, True
    )


def rows() -> Iterator[Row]:
    subprocess.run([sys.executable, "-m", "compileall", "-q", HERE.parent / "evacapp"], check=True)
    for example in _JOBS:
        yield _row("after pip", _after_pip, example, 2.5)
    if _APP.is_file():
        yield _row("from the installer", _installed, "small-hall", 1.2)
