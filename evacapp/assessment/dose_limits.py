"""The limits on dose, as the verdict tests them on an ensemble's rows."""

from dataclasses import replace

import numpy as np

from evacapp.results.judgement import Judgement
from evacapp.results.statistics import percentile
from evacapp.study.schema.criteria import DOSE_NAMES, Criteria
from evacapp.text.message import Message, joined, tr


def dose_excesses(rows: dict[str, np.ndarray], criteria: Criteria) -> dict[Message, np.ndarray]:
    """By each limit's words, how far each run's worst person is over it."""
    return {
        tr("the {dose} limit of {limit:g}", dose=DOSE_NAMES[key], limit=limit): rows[key] - limit
        for key, limit in criteria.dose_limits.items()
    }


def limited_doses(rows: dict[str, np.ndarray], criteria: Criteria) -> dict[str, float]:
    """Each dose that has a limit, at the percentile."""
    return {key: percentile(rows[key], criteria.percentile) for key in criteria.dose_limits}


def by_dose_alone(judgement: Judgement, criteria: Criteria | None, allowed: np.ndarray) -> Judgement:
    """A judgement without its margin in seconds, if doses are limited and no time is. `allowed` (s) is by cell.

    That margin would be the time until the fire's data end, which nobody could safely take.
    """
    if criteria and criteria.dose_limits and not criteria.time_limit and np.isinf(allowed).all():
        return replace(judgement, margin=None, exceeding=None)
    return judgement


def unknown_doses(rows: dict[str, np.ndarray], criteria: Criteria) -> str:
    """Why the doses cannot be found to be within their limits, however many runs are made; or empty."""
    return joined(
        tr(
            "The {dose} of up to {most:,} of the people is unknown: it cannot be worked out in full from the fire's "
            "data, where or when they are. A warning names a place, and says why.",
            dose=DOSE_NAMES[key],
            most=most,
        )
        for key in criteria.dose_limits
        if (most := int(rows[f"{key}_unknown"].max()))
    )
