"""The two continuous models, and fast marching."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from shapely import box

from benchmarks import rimea9
from benchmarks.measuring import HERE, Row, command_seconds, first_release, peer, seconds, shown
from evacapp.assessment.runner import RunOptions
from evacapp.grid.fast_marching import march
from evacapp.scenario.case import make_cases
from evacapp.verification.harness import Harness, storey

STEP, SECONDS, HALL_RUNS = 0.005, 5, 200


def _walking(model: str, side: int, **settings: object) -> tuple[float, list[list[int]]]:
    """The time of five seconds' steps, for a person on each square metre; and where they stand."""
    xy = [[x + 0.6, y + 0.6] for x in range(side) for y in range(side)]
    data = storey(box(0, 0, side + 20, side + 0.4), {"end": [[side + 20, 0], [side + 20, side]]}, {"positions": xy})
    simulator = Harness(model, "", Path(), RunOptions()).simulator(data | {"simulation": settings})
    return seconds(lambda: simulator.start(0)[1].advance(SECONDS)), xy


def _marching(size: int) -> float:
    cells = np.pad(np.arange(size * size, dtype=np.int32).reshape(size, size), 1, constant_values=-1)
    link = np.stack([cells[2:, 1:-1], cells[:-2, 1:-1], cells[1:-1, 2:], cells[1:-1, :-2]], axis=-1).reshape(-1, 4)
    cost, work = np.random.default_rng(1).uniform(0.5, 3, (size * size, 1)).repeat(4, 1), np.empty((2, size**2), "i4")
    return seconds(lambda: march(link, link, cost, np.where(np.arange(size * size), np.inf, 0), work), repeats=5)


def _small_hall(root: Path, runs: int = HALL_RUNS) -> float:
    """The time of the whole command, warm, on the first release's own copy of the example."""
    study = first_release() / "floorplans" / "small-hall" / "study.toml"
    with tempfile.TemporaryDirectory() as folder:
        command = ("assess", study, "--model", "continuum", "--jobs", 1, "--no-report", "-o", folder, "--runs")
        command_seconds(root, *command, 2, repeats=1)
        return command_seconds(root, *command, runs, repeats=1)


def rows() -> Iterator[Row]:
    ours, theirs = _small_hall(HERE.parent), _small_hall(first_release())
    case = f"`continuum` on the small hall, {HALL_RUNS} runs of each scenario, one thread"
    yield Row(case, shown(ours), f"the first release: {shown(theirs)}", theirs / ours, 3)
    took, simulated = rimea9.one_run(make_cases(rimea9.study())[0], "continuum", runs=2)
    yield Row("RiMEA 9, `continuum`, one thread", shown(took), f"real time, {simulated:.0f} s", simulated / took, 100)
    ours, xy = _walking("social-force", 32, social_force={"preset": "ji-2015", "time_step": STEP})
    theirs = peer("jupedsim", "social_force.py", side=32, xy=xy, step=STEP, seconds=SECONDS)["seconds"]
    case = "`social-force` with Helbing's forces, 1,024 people, 1,000 steps"
    yield Row(case, shown(ours), f"JuPedSim's social force: {shown(theirs)}", theirs / ours, 5)
    for model in ("social-force", "continuum"):
        few, many = (_walking(model, side)[0] / side**2 for side in (32, 100))
        yield Row(
            f"`{model}`: the cost of a person, among 10,000",
            f"{many * 1e6:.0f} µs",
            f"among 1,024: {few * 1e6:.0f} µs",
            many / few,
            1.5,
            True,
        )
    ours, theirs = _marching(500), peer("scikit-fmm", "marching.py", size=500)["seconds"]
    yield Row("fast marching, 500 × 500 cells", shown(ours), f"scikit-fmm: {shown(theirs)}", theirs / ours, 1)
