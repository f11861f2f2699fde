"""Running, replaying and exporting, as a worker process does them. Nothing here imports Qt."""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from evacapp import api
from evacapp.assessment.pipeline import assess_cases
from evacapp.assessment.reproduction import rerun
from evacapp.assessment.runner import Progress, RunOptions
from evacapp.behaviour.controllers import ControlledRun
from evacapp.building import Building
from evacapp.ensemble.cluster import connected
from evacapp.ensemble.simulator import Cancelled, Simulator
from evacapp.findings import Finding
from evacapp.gui.backend.replaying.played import Trajectories
from evacapp.gui.backend.replaying.recording import record_run
from evacapp.gui.backend.worker_process import Channel
from evacapp.models.catalogue import prepare
from evacapp.models.continuous.continuum.model import ContinuumRun
from evacapp.models.interface import FieldMap
from evacapp.report.output_folder import write_folder
from evacapp.results.assessment import Assessment, PassageUse
from evacapp.results.behaviour.errands import LiftUse
from evacapp.results.exports import write_trajectories
from evacapp.results.maps import Maps
from evacapp.results.storage import read_results, write_results
from evacapp.runtime.files import no_other_files, replacing
from evacapp.runtime.kernel import announcing_compilation
from evacapp.scenario.case import CaseBuilder
from evacapp.scenario.input_cache import InputCache
from evacapp.study.io.study_file import parse_study
from evacapp.study.schema.study import Scenario, Study
from evacapp.text.message import in_english, joined, tr
from evacapp.text.units import UnitSystem, measuring

_NEWS_EVERY = 0.1
_SECTION_WIDTH = 560
"""Points, with up to 12 stairs."""


@dataclass(frozen=True, eq=False)
class ReplayRequest:
    """One run of one outcome, to be replayed for `seconds`. `inputs` is the assessment's hash."""

    inputs: str
    study: Study
    input_cache: InputCache
    scenario: Scenario
    model: str
    run: int
    seconds: float


def _run_options(channel: Channel, client: object = None) -> RunOptions:
    told = 0.0

    def progress(state: Progress) -> None:
        nonlocal told
        if time.monotonic() > told + _NEWS_EVERY or len(state.times) in (0, state.runs):
            told = time.monotonic()
            channel.tell(state)

    return RunOptions(None, progress, channel.cancel, client)


def assess(channel: Channel, text: str, path: Path, cluster: str | None) -> Assessment:
    """Assess the study in a text, and send its progress to the window."""
    with (
        announcing_compilation(lambda: channel.tell(tr("Compiling for this computer; this is done once."))),
        connected(cluster) as client,
    ):
        return assess_cases(CaseBuilder(parse_study(text, path=path)), _run_options(channel, client))


def save_results(_: Channel, assessment: Assessment, path: Path) -> None:
    """Write the results into a .evac file."""
    write_results(assessment, path)


def load_results(_: Channel, path: Path) -> Assessment:
    """Read the results from a .evac file."""
    return read_results(path)


def export_report(_: Channel, assessment: Assessment, path: Path) -> list[Finding]:
    """Write the PDF or Word file, and return its warnings, but for those about outside files, which were shown."""
    return [finding for finding in api.write_report(assessment, path) if finding.code != "file-outside"]


def export_tables(_: Channel, assessment: Assessment, folder: Path) -> list[Finding]:
    """Write the results and the report's tables into a folder."""
    return write_folder(assessment, folder, tables=True)


def section_picture(
    _: Channel,
    building: Building,
    passages: Sequence[PassageUse],
    pixels: int,
    lifts: Sequence[LiftUse],
    units: UnitSystem,
) -> bytes:
    """The report's section of a building as a PNG, so many pixels wide."""
    from evacapp.report.drawing.pictures import figures_png
    from evacapp.report.figures.building_section import section_of

    section = section_of(building, passages, lifts)
    points = _SECTION_WIDTH + 24 * max(len(section.columns) - 12, 0)
    with measuring(units):
        return figures_png([section], width=points, dpi=72 * pixels / points)


def export_animation(_: Channel, frames: list[np.ndarray], milliseconds: int, path: Path) -> list[Finding]:
    """Write RGB frames as a GIF, each shown for `milliseconds`."""
    from PIL import Image

    first, *rest = map(Image.fromarray, frames)
    with replacing(path) as draft:
        first.save(draft, "GIF", save_all=True, append_images=rest, duration=milliseconds, loop=0)
    return []


def export_trajectories(_: Channel, request: ReplayRequest, path: Path) -> list[Finding]:
    """Write one run's trajectories for PedPy."""
    write_trajectories(simulator_of(request), request.run, path, until=request.seconds)
    return []


def verify(channel: Channel, path: Path, quick: bool) -> str:
    """Run the verification, write its PDF, and return its verdict."""
    from evacapp.report.pdf import write_pdf
    from evacapp.report.verification_report import in_full, verdict_words
    from evacapp.verification.runner import verify as run_cases

    record = run_cases(
        _run_options(channel),
        quick=quick,
        tell=lambda done, parts, what: channel.tell(
            tr("{number}/{parts}: {name}", number=done + 1, parts=parts, name=what)
        ),
    )
    write_pdf(in_full(record), path)
    return joined([verdict_words(record), tr("The record is in {path}.", path=path)])


def reproduce(channel: Channel, path: Path) -> str:
    """Run a report's study again, and say whether the figures agree."""
    from evacapp.report.attachments import read_bundle

    again, agrees = rerun(read_bundle(path), _run_options(channel))
    if agrees:
        return tr(
            "The figures of {name} agree with a new run by evacapp {version}.", name=path.name, version=again.version
        )
    return tr(
        "The figures of {name} do NOT agree with a new run by evacapp {version}.", name=path.name, version=again.version
    )


_simulators: dict[object, Simulator] = {}
_watched: dict[object, tuple[float, ControlledRun]] = {}


def simulator_of(request: ReplayRequest) -> Simulator:
    """The simulator of a run's scenario and model, which is kept for the next request."""
    if (key := (request.inputs, request.scenario.name, request.model)) not in _simulators:
        with no_other_files(request.study.path.with_suffix(".evac")):
            case = CaseBuilder(request.study, input_cache=request.input_cache).case(request.scenario)
        for older in list(_simulators)[:-1]:  # Two are kept, since two scenarios may be played side by side.
            del _simulators[older]
        _simulators[key] = Simulator(case, prepare(request.model, case))
    return _simulators[key]


def replay_run(channel: Channel, request: ReplayRequest) -> Trajectories:
    """Replay one run. Its frames go to the window as news, and so are not in the result."""
    played = record_run(simulator_of(request), request.run, request.seconds, channel.cancel)
    for first in range(0, len(played.frames), 20):  # In pieces, since the window stands still while it unpacks one.
        channel.tell(played.frames[first : first + 20])
    return replace(played, frames=[])


def fields(
    channel: Channel, request: ReplayRequest, moment: float, group: int
) -> tuple[Maps, dict[str, FieldMap], np.ndarray]:
    """Continuum Crowds' fields for a group at a time (s), by their English names, with the cells' points (m).

    Arrows are along the plan's axes.
    """
    simulator, key = simulator_of(request), (request.inputs, request.scenario.name, request.run)
    crowd, fresh = simulator.start(request.run)
    reached, run = _watched[key] if _watched.get(key, (math.inf,))[0] <= moment else (0.0, fresh)
    _watched.clear()
    while reached < moment:
        if channel.cancel.is_set():
            raise Cancelled
        run.advance(reached := min(reached + simulator.model.stride, moment))
    _watched[key] = reached, run
    inner, grid = run.movement, simulator.case.grid
    assert isinstance(inner, ContinuumRun)
    inside, turn = grid.sink < 0, np.exp(1j * np.array([frame.angle for frame in grid.frames]))[grid.level]
    found = {}
    for name, each in inner.fields(int(np.argmax(crowd.group == group))).items():
        arrows = None if each.arrows is None else (each.arrows @ (1, 1j) * turn)[inside]
        found[in_english(name)] = replace(each, values=each.values[inside], arrows=arrows)
    levels, values = (
        tuple(level.name for level in grid.layout.levels),
        {name: each.values for name, each in found.items()},
    )
    return Maps(levels, grid.frames, grid.level[inside], grid.square[inside], values), found, grid.xy[inside]
