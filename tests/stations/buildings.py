"""Small stations for the tests."""

import tomllib
from pathlib import Path

import numpy as np

from evacapp.scenario.case import make_cases
from tests.studies import records, study_from

FAULTS = Path(__file__).parents[1] / "faults" / "studies"


def metro(running, **group):
    """The platform of the fault case, with its escalators stated as such."""
    data = tomllib.loads((FAULTS / "metro-platform.toml").read_text("utf-8"))
    for stair in data["stairs"][2:]:
        stair["running"] = running
    data["groups"][0] |= group
    return data


def case_from(data):
    return make_cases(study_from(data))[0]


def boardings(data, model="sigma"):
    """When each person steps onto a stair, and when off it; and the run's record."""
    case = case_from(data)
    [record] = records(case, model=model, until=1500.0)
    at_landings = record.crossings[np.isin(record.crossings["flow_limit"], case.grid.layout.of_kind("landing"))]
    times = np.full((2, len(record.out)), np.nan)
    times[1 - at_landings["forward"], at_landings["person"]] = at_landings["time"]
    return times[0], times[1], record
