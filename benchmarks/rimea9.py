"""RiMEA test 9: 1,000 people in a room of 30 by 20 m with four doors of 1 m.

JuPedSim runs its collision-free speed model.
"""

from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from benchmarks.measuring import Row, peer, seconds, shown
from evacapp.assessment.reduction import Reduction
from evacapp.ensemble.simulator import Simulator
from evacapp.ensemble.threads import batches, usable_cores
from evacapp.models.catalogue import prepare
from evacapp.scenario.case import Case, make_cases
from evacapp.study.io.study_file import make_study
from evacapp.study.schema.study import Study

DOORS = [[[x, y], [x + 1, y]] for x in (4, 25) for y in (0, 20)]


def study() -> Study:
    people = {"name": "all", "count": 1000, "area": "POLYGON ((2 2, 28 2, 28 18, 2 18, 2 2))"}
    data = {
        "floors": [{"name": "room", "walkable": "POLYGON ((0 0, 30 0, 30 20, 0 20, 0 0))"}],
        "exits": [{"name": f"door {n}", "line": line} for n, line in enumerate(DOORS, 1)],
        "groups": [people | {"speed": {"distribution": "uniform", "min": 0.97, "max": 1.62}}],
    }
    return make_study(data, path=Path("rimea9.toml"))


def one_run(case: Case, model: str, *, runs: int, jobs: int = 1, repeats: int = 3) -> tuple[float, float]:
    """The wall time of a run, with the drawing of its people and all its maps; and its mean evacuation time."""
    simulator, reducer, times = Simulator(case, prepare(model, case)), Reduction(case), []

    def work(count: int = runs) -> None:
        times[:] = [t for tally in batches(simulator, reducer, range(count), jobs=jobs) for t in tally.rows["time"]]

    work(1)
    return seconds(work, repeats=repeats) / runs, sum(times) / len(times)


@cache
def jupedsim_run() -> Any:
    """JuPedSim's `version`, its wall time in `seconds` and its evacuation `time`. The suites share this one run."""
    [case] = make_cases(study())
    crowd = case.population.sample(1, 0)
    return peer("jupedsim", "rimea9.py", doors=DOORS, xy=case.grid.xy[crowd.cell].tolist(), speeds=crowd.speed.tolist())


def rows() -> Iterator[Row]:
    [case], cores, theirs = make_cases(study()), usable_cores(), jupedsim_run()
    (alone, mean), (shared, _) = (one_run(case, "sigma", runs=1000, jobs=jobs) for jobs in (1, cores))
    against = f"JuPedSim {theirs['version']}: {shown(theirs['seconds'])} (out in {theirs['time']:.0f} s)"
    yield Row(
        "RiMEA 9, `sigma`, one thread",
        f"{shown(alone)} (out in {mean:.0f} s)",
        against,
        theirs["seconds"] / alone,
        15_000,
    )
    yield Row(f"the same on {cores} threads", shown(shared), "one thread", alone / shared, 0.9 * cores)
