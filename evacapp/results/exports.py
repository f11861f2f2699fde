"""The results as files for other programs."""

import json
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from evacapp.ensemble.replay import replay
from evacapp.ensemble.simulator import Ending, Simulator
from evacapp.results.assessment import Assessment, Outcome
from evacapp.results.statistics import finite_or_none
from evacapp.results.trajectories.escorts import escorted, jumped
from evacapp.results.trajectories.smoothing import smoothed
from evacapp.runtime.files import replacing, write_csv, write_text
from evacapp.text.message import in_english

FRAME_RATE = 4
_TIMES = {
    "time": "time",
    "time_to_safety": "safe",
    "longest_queue": "longest_queue",
    "last_waiting": "last_waiting",
    "last_walking": "last_walking",
    "last_queueing": "last_queueing",
}


def write_summary(assessment: Assessment, path: Path) -> None:
    """Write `summary.json`."""
    write_text(path, json.dumps(assessment.summary(), indent=2, ensure_ascii=False, allow_nan=False) + "\n")


def write_runs(assessment: Assessment, path: Path) -> None:
    """Write `runs.csv`, with a row for each run, numbered from 1. An unfinished run has no times."""
    header = ["scenario", "model", "run", *_TIMES, "margin", "people", "left_inside", "ending", "flow_factor"]
    doses = list(dict.fromkeys(dose.key for outcome in assessment.outcomes for dose in outcome.doses))
    write_csv(
        path,
        [
            [*header, "last_planned", *doses],
            *(row for outcome in assessment.outcomes for row in _run_rows(outcome, doses)),
        ],
    )


def _run_rows(outcome: Outcome, doses: list[str]) -> Iterator[list[object]]:
    rows, factors = outcome.rows, outcome.rows.get("flow_factor", np.ones(outcome.runs)).tolist()
    planned = rows.get("last_planned", np.zeros(outcome.runs)).tolist()
    margins = np.full(outcome.runs, np.inf) if outcome.is_by_dose_alone else -rows["shortfall"]
    figures = zip(*(rows[column].tolist() for column in _TIMES.values()), margins.tolist(), strict=True)
    for run, seconds in enumerate(figures):
        left, ending = int(rows["left"][run]), Ending(rows["ending"][run]).name.lower().replace("_", " ")
        times = [None if left else finite_or_none(round(value, 3)) for value in seconds]
        yield [
            in_english(outcome.name),
            outcome.model,
            run + 1,
            *times,
            int(rows["people"][run]),
            left,
            ending,
            round(factors[run], 4),
            None if left else finite_or_none(round(planned[run], 3)),
            *(round(float(rows[key][run]), 5) if key in rows else None for key in doses),
        ]


def write_trajectories(simulator: Simulator, run: int, path: Path, *, until: float) -> None:
    """One run in the text format that PedPy loads, with true x, y and elevation (m), smoothed between cells.

    Somebody who is off the floor, as in a lift, has no rows meanwhile. A helper has none at the moment of joining or
    leaving a patient, so that no program reads that step as a walk.
    """
    layout = simulator.case.grid.layout
    moments = smoothed(escorted(replay(simulator, run, step=1 / FRAME_RATE, until=until), simulator.case), layout)
    with replacing(path) as draft, draft.open("w", encoding="utf-8", newline="\n") as file:
        file.write(f"# framerate: {FRAME_RATE}\n# run {run + 1}; frame 0 is ignition\n")  # not translated
        file.write("# id frame x/m y/m z/m level\n")  # not translated
        before = None
        for frame, moment in enumerate(moments):
            places = layout.places.of(moment.level, moment.xy).tolist()
            broken, before = set(jumped(before, moment).tolist()) if before else (), moment
            file.writelines(
                f"{person + 1} {frame} {x:.3f} {y:.3f} {z:.2f} {level}\n"
                for person, (x, y, z), level in zip(moment.person.tolist(), places, moment.level.tolist(), strict=True)
                if person not in broken
            )
