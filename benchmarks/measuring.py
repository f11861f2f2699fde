"""Timing our code, and running a peer in an environment of its own."""

import argparse
import importlib
import io
import json
import os
import subprocess
import sys
import tarfile
import time
import venv
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

HERE = Path(__file__).parent
HEADER = "| case | ours | against | ratio | target |\n|---|---|---|---|---|"
FIRST_RELEASE = "7588c72"
_VERDICT_STATUSES = (0, 3)
PEERS = {
    "jupedsim": ["jupedsim==1.4.*"],
    "floorfieldmodel": ["floorfieldmodel", "pandas<2.3", "tqdm"],
    "scikit-fmm": ["scikit-fmm", "numpy"],
}


@dataclass(frozen=True)
class Row:
    """`ratio` should be at least `target`, or at most `target` if `at_most`."""

    case: str
    ours: str
    against: str
    ratio: float
    target: float | None = None
    at_most: bool = False

    def __str__(self) -> str:
        goal = ""
        if self.target is not None:
            met = self.ratio <= self.target if self.at_most else self.ratio >= self.target
            goal = f"{'≤' if self.at_most else '≥'} {self.target:,g}, {'met' if met else 'missed'}"
        return (
            f"| {self.case} | {self.ours} | {self.against} | {self.ratio:,.{0 if self.ratio > 50 else 2}f} | {goal} |"
        )


def seconds(work: Callable[[], object], *, repeats: int = 3) -> float:
    """The least wall time of some repeats."""
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return min(times)


def shown(duration: float) -> str:
    return f"{duration:.3g} s" if duration >= 0.9995 else f"{duration * 1e3:.3g} ms"


def peer(name: str, script: str, **given: Any) -> Any:
    """Run a script of `peers/` on one thread. It is given JSON, and prints JSON last. The peer is installed once."""
    home = HERE / ".peers" / name
    python = home / ("Scripts" if os.name == "nt" else "bin") / "python"
    if not (home / "ready").exists():
        venv.create(home, with_pip=True, clear=True)
        subprocess.run([python, "-m", "pip", "install", "-q", *PEERS[name]], check=True, stderr=subprocess.DEVNULL)
        (home / "ready").touch()
    alone = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    return _json_from([python, HERE / "peers" / script], given, env=alone, cwd=home)


def first_release() -> Path:
    """A copy of the commit `FIRST_RELEASE`, from this checkout's history. It runs on this environment's libraries."""
    home = HERE / ".peers" / FIRST_RELEASE
    if not (home / "ready").exists():
        archive = subprocess.check_output(["git", "archive", FIRST_RELEASE], cwd=HERE.parent)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(home, filter="data")
        (home / "ready").touch()
    return home


def command_seconds(root: Path, *arguments: object, repeats: int = 2, **environment: str) -> float:
    """The minimum wall time of `evacapp ARGUMENTS`, by the code in `root`. With two repeats or more it is warm."""
    given = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    given |= {"PYTHONPATH": str(root), **environment}
    return program_seconds([sys.executable, "-m", "evacapp", *arguments], repeats=repeats, cwd=root, env=given)


def program_seconds(command: list[object], *, repeats: int, **options: Any) -> float:
    """The minimum wall time of a command of ours, which must end with a verdict's status."""

    def run() -> None:
        done = subprocess.run([*map(str, command)], capture_output=True, text=True, check=False, **options)
        if done.returncode not in _VERDICT_STATUSES:
            raise RuntimeError(done.stderr)

    return seconds(run, repeats=repeats)


def print_rows_of_files(module: str, *, about: str, kind: str, suffixes: str) -> None:
    """The command line of a suite whose `rows` take the user's own files.

    The suite is imported by its name, since a child process imports its functions so, and cannot as __main__.
    """
    parser = argparse.ArgumentParser(f"python -m {module}", description=about)
    parser.add_argument("files", nargs="*", type=Path, metavar=kind, help=suffixes)
    files = parser.parse_args().files
    if missing := [path for path in files if not path.exists()]:
        parser.error(f"there is no {missing[0]}")
    print(HEADER)
    for row in importlib.import_module(module).rows(files):
        print(row, flush=True)


def in_fresh_process(function: Callable[..., Any], **given: Any) -> tuple[Any, float]:
    """What a function of ours returns, and the most memory (MB) that its process held."""
    return tuple(_json_from([sys.executable, "-m", "benchmarks.child", function.__module__, function.__name__], given))


def _json_from(command: list[Any], given: dict[str, Any], **options: Any) -> Any:
    done = subprocess.run(command, input=json.dumps(given), stdout=subprocess.PIPE, text=True, check=True, **options)
    return json.loads(done.stdout.splitlines()[-1])
