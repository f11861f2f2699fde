"""Fill the cache with every kernel, by doing the jobs that call them. build.py runs this for the baseline processor."""

import importlib
import pkgutil
import tempfile
from pathlib import Path

from shapely import box

import evacapp
from evacapp.assessment.runner import RunOptions
from evacapp.models.catalogue import MODELS
from evacapp.runtime.compiling.signatures import imported_kernels
from evacapp.study.io.examples import copy_example, examples
from evacapp.verification.harness import Harness, storey
from evacapp.verification.runner import STANDARDS
from evacapp.verification.standards import conduct, doses, errands, movement, queues, routing


def _parties_in_a_room(harness: Harness) -> list[float]:
    data = storey(box(0, 0, 6, 4), {"door": [[6, 1], [6, 3]]}, {"count": 9, "party_size": 3})
    return [harness.time(data, 1)]


# What the examples leave out, or have only under sigma.
_CASES = {
    "sigma": (
        _parties_in_a_room,
        conduct.party,
        conduct.following,
        conduct.smoke_in_sight,
        doses.along_a_route,
        errands.stops_and_arrivals,
        queues.wheelchair,
        routing.exit_choice,
    ),
    "continuum": (errands.one_lift, movement.stair_speed),
    "social-force": (movement.stair_speed,),
}


def never_compiled() -> list[str]:
    """The kernels that no job has reached. The app compiles them when it needs them."""
    for module in pkgutil.walk_packages(evacapp.__path__, "evacapp."):
        if not module.name.startswith("evacapp.gui."):
            importlib.import_module(module.name)
    return [name for name, kernel in imported_kernels().items() if not kernel.signatures]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for name in examples():
            study = evacapp.load(copy_example(name, Path(folder, name)))
            evacapp.assess(study, runs=1, model=list(MODELS) if name == "small-hall" else None)
        for model, cases in _CASES.items():
            for case in cases:
                list(case(Harness(model, STANDARDS, Path(folder), RunOptions(), "design")))
    if missing := never_compiled():
        print(f"warning: no job in {Path(__file__).name} calls these, so they are not shipped: {', '.join(missing)}")


if __name__ == "__main__":
    main()
