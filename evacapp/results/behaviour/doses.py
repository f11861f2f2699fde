"""A dose that people took along their routes, over the runs of one outcome."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from evacapp.findings import Place
from evacapp.results.judgement import Verdict
from evacapp.results.statistics import spread
from evacapp.study.schema.criteria import DOSE_NAMES
from evacapp.text.message import tr


@dataclass(frozen=True, eq=False)
class Dose:
    """One of `DOSES`, by its `key` in `[criteria]`. Without a `limit` it has no verdict.

    By run, `worst` is the worst person's dose, `over` how many people are over the limit, and `unknown` for how many
    the data fall short. `design` is the worst person's at the criteria's percentile, within `bounds`.

    In the run at the percentile, `people` are evenly spaced percentiles of everybody's dose, and the worst person is of
    `group` and sets out from `place`, in `room`. `used` and `missing` name quantities, and `caveat` says in words what
    the dose leaves out.
    """

    key: str
    method: str
    limit: float | None
    verdict: Verdict | None
    design: float
    bounds: tuple[float | None, float | None]
    worst: np.ndarray
    over: np.ndarray
    unknown: np.ndarray
    people: np.ndarray
    group: str
    place: Place
    room: str | None
    used: tuple[str, ...]
    missing: tuple[str, ...]
    convective_only: bool
    caveat: str

    @property
    def name(self) -> str:
        return DOSE_NAMES[self.key]

    def describe(self) -> str:
        """Its value at the percentile and its limit, as part of a sentence."""
        if self.unknown.any():
            value = tr("{dose} at least {design:.3g}", dose=self.name, design=self.design)
        else:
            value = tr("{dose} {design:.3g}", dose=self.name, design=self.design)
        return tr("{value} ({limit:g} allowed)", value=value, limit=self.limit) if self.limit else value

    def summary(self) -> dict[str, Any]:
        """Its entry in `summary.json`."""
        over = {"mean": self.over.mean(), "max": self.over.max(), "runs": np.count_nonzero(self.over)}
        shares = np.linspace(0, 100, len(self.people))
        return {
            "method": self.method,
            "limit": self.limit,
            "verdict": self.verdict,
            "at_percentile": self.design,
            "bounds": self.bounds,
            "worst_person": vars(spread(self.worst)),
            "people_over_limit": over if self.limit else None,
            "people_unknown": self.unknown.max(),
            "run_at_percentile": {
                "people": {f"p{share:g}": dose for share, dose in zip(shares, self.people, strict=True)},
                "worst_person": {"group": self.group, "room": self.room, **vars(self.place)},
            },
            "used": self.used,
            "missing": self.missing,
            **({"convective_only": self.convective_only} if self.key == "heat_dose" else {}),
        }
