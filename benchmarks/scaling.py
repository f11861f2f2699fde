"""The automata at other sizes, the memory of an ensemble, and what surrounds the simulation."""

import itertools
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import shapely
from shapely import box

import evacapp
from benchmarks import rimea9
from benchmarks.measuring import HERE, Row, command_seconds, in_fresh_process, peer, seconds, shown
from evacapp.assessment.runner import RunOptions
from evacapp.scenario.case import make_cases
from evacapp.study.io.examples import copy_example
from evacapp.verification.harness import IMO_MEN, Harness, storey
from evacapp.verification.papers import room

SIGMA = Harness("sigma", "", Path(), RunOptions())


def _move_cost(across: int) -> float:
    """Seconds a move, in a square of so many by so many rooms like RiMEA 9's."""
    corners = list(itertools.product(range(0, 32 * across, 32), range(0, 22 * across, 22)))
    doors = {
        f"{x} {y} {n}": [[a + x, b + y] for a, b in door] for x, y in corners for n, door in enumerate(rimea9.DOORS)
    }
    rooms = shapely.MultiPolygon([box(x, y, x + 30, y + 20) for x, y in corners])
    simulator = SIGMA.simulator(storey(rooms, doors, {"count": 1000 * len(corners), **IMO_MEN}))
    return (
        seconds(lambda: simulator.finish(0), repeats=3 if across > 1 else 50)
        / simulator.finish(0).record.cells[:, 1].sum()
    )


def arena() -> tuple[float, float, float]:
    """Four concourses round a pitch, with 24 stairs: the seconds to prepare it, and a run's wall and simulated time."""
    began, places = time.perf_counter(), [(x, y) for x in range(10, 200, 16) for y in (0, 150)]
    stairs = [
        {"name": f"stair {x} {y}", "width": 3, "exit_width": 3, "exit_drop": 4}
        | {"landings": [{"floor": "tier", "line": [[x, y], [x + 3, y]]}]}
        for x, y in places
    ]
    floors = [{"name": "tier", "walkable": box(0, 0, 200, 150) - box(20, 20, 180, 130), "repeat": 4, "height": 5}]
    crowd = {"name": "all", "floor": "tier", "count": 12_500, "profile": "adults"}
    simulator = SIGMA.simulator({"floors": floors, "stairs": stairs, "groups": [crowd]})
    prepared = time.perf_counter() - began
    return prepared, seconds(lambda: simulator.finish(0), repeats=2), float(simulator.finish(0).record.out.max())


def ensemble(runs: int) -> None:
    evacapp.assess(rimea9.study(), runs=runs)


def _around_the_simulation() -> Row:
    with tempfile.TemporaryDirectory() as folder:
        plan = copy_example("small-hall", Path(folder)).with_name("small-hall.dxf")
        whole = command_seconds(
            HERE.parent, "assess", plan, "--people", 245, "--time-limit", 120, "-o", folder, repeats=4
        )
        simulation = 1000 * rimea9.one_run(make_cases(evacapp.load(plan, people=245))[0], "sigma", runs=1000, jobs=2)[0]
    imports = seconds(lambda: subprocess.run([sys.executable, "-c", "import numpy, numba, shapely, ezdxf"], check=True))
    ours = f"{shown(whole)}, of which {shown(simulation)} is simulation"
    against = f"importing numpy, numba, shapely and ezdxf: {shown(imports)}"
    return Row("a hall from DXF to PDF, 1,000 runs, warm", ours, against, (whole - simulation) / imports, 5, True)


def rows() -> Iterator[Row]:
    paper = Harness("sigma-paper", "", Path(), RunOptions()).simulator(room(40, 40, 2, 300, k_s=3, k_p=0)).case
    (ours, steps), theirs = (
        rimea9.one_run(paper, "sigma-paper", runs=500),
        peer("floorfieldmodel", "square_room.py", people=300, k_s=3),
    )
    against = f"floorfieldmodel: {shown(theirs['seconds'])} ({theirs['steps']} steps)"
    yield Row(
        "the square room, `sigma-paper`", f"{shown(ours)} ({steps:.0f} steps)", against, theirs["seconds"] / ours, 1000
    )
    few, many = _move_cost(1), _move_cost(10)
    yield Row(
        "`sigma`: a move among 100,000 people",
        f"{many * 1e9:.0f} ns",
        f"among 1,000: {few * 1e9:.0f} ns",
        many / few,
        2,
        True,
    )
    (prepared, took, simulated), memory = in_fresh_process(arena)
    ours_words = f"{shown(took)} a run, after {shown(prepared)} to prepare"
    yield Row("an arena of 50,000 on four levels", ours_words, f"real time, {simulated:,.0f} s", simulated / took, 300)
    yield Row("its memory", f"{memory:,.0f} MB", "2 GB", memory / 2048, 1, True)
    few, many = (in_fresh_process(ensemble, runs=runs)[1] for runs in (100, 10_000))
    yield Row("memory for 10,000 runs", f"{many:.0f} MB", f"100 runs: {few:.0f} MB", many / few, 1.1, True)
    yield _around_the_simulation()
