"""The `[simulation]` table: which models run, how often, and with what parameters."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from evacapp.study.schema.fields import Number, Point, Positive, StudyTable, Whole
from evacapp.study.schema.models.continuous import ContinuumTable, SocialForceTable
from evacapp.study.schema.models.sigma_paper import SigmaPaperTable
from evacapp.text.message import tr

ModelName = Literal["sigma", "sigma-paper", "continuum", "social-force"]
ALL_MODELS = ("sigma", "sigma-paper", "continuum", "social-force")
MOST_RUNS = 1_000_000
USUAL_SCATTER = 0.15
"""It makes the 95th percentile of a queue's time 1.28 times the handbook's, as the few drills with known flows do."""


def _as_list(given: Any) -> Any:
    if isinstance(given, str):
        return ALL_MODELS if given == "all" else tuple(dict.fromkeys(name.strip() for name in given.split(",")))
    return tuple(dict.fromkeys(given)) if isinstance(given, list) and all(isinstance(n, str) for n in given) else given


def _run_count(given: Any) -> Any:
    count = int(given) if isinstance(given, str) and given.isascii() and given.isdigit() else given
    if count != "auto" and (isinstance(count, bool) or count not in range(1, MOST_RUNS + 1)):
        raise ValueError(tr('must be a whole number from 1 to {limit:,}, or "auto"', limit=MOST_RUNS))
    return count


class Simulation(StudyTable):
    """The `[simulation]` table: the models, the number of runs and the grid.

    `grid_angle` (degrees) and `grid_shift` (m) move the grid from where the building's shape puts it.
    """

    model: Annotated[tuple[ModelName, ...], BeforeValidator(_as_list), Field(min_length=1)] = ("sigma",)
    runs: Annotated[int | Literal["auto"], BeforeValidator(_run_count)] = 1000
    seed: Annotated[Whole, Field(ge=0)] = 1
    flow: Literal["design", "measured", "theatre"] = "design"
    flow_scatter: Annotated[Number, Field(ge=0, le=0.5)] | None = None
    time_cap: Annotated[Positive, Field(le=7 * 86400)] = 6 * 3600.0
    grid_angle: Annotated[Number, Field(ge=-360, le=360)] | None = None
    grid_shift: Point = (0.0, 0.0)
    sigma_paper: SigmaPaperTable = SigmaPaperTable()
    continuum: ContinuumTable = ContinuumTable()
    social_force: SocialForceTable = SocialForceTable()
