"""What the editor shows of a study, as a worker process works it out. Nothing here imports Qt."""

import tomllib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import tomlkit

from evacapp.assessment.analyses.measurements import instruments
from evacapp.assessment.mchs.control_points import control_points
from evacapp.assessment.pipeline import file_hashes, inputs_hash, study_warnings, without_repeats
from evacapp.assessment.sources.confirmations import quoted_in_cases, source_findings
from evacapp.assessment.sources.quoted import QuotedValue
from evacapp.assessment.time_limits import local_limits
from evacapp.assessment.warnings.files import file_findings, file_names
from evacapp.building import Building
from evacapp.ensemble.simulator import Cancelled
from evacapp.findings import Finding, InputError
from evacapp.grid.frame import segments
from evacapp.grid.subcells import CELL
from evacapp.gui.backend.left_to_do import frame_key, left_in_cases, left_to_do, plan_key, site_findings
from evacapp.gui.backend.lifts import needed_lifts, open_banks, walk_out
from evacapp.gui.backend.reuse import Rebuilder, kept_inputs
from evacapp.gui.backend.worker_process import Channel
from evacapp.importers import Hints, is_drawing, reader_for
from evacapp.importers.drawing import METRES
from evacapp.results.maps import Maps
from evacapp.scenario.case import Case, Site
from evacapp.scenario.errands.banks import banks_of
from evacapp.scenario.occupancy.schedule import HeadCount
from evacapp.study.assembly.floors import build_floors
from evacapp.study.editing.draft import draft_study
from evacapp.study.editing.draft_doubts import doubt_tables, open_doubts
from evacapp.study.editing.edits import Data, put, relative, rewritten
from evacapp.study.io.checksums import drawing_checksums
from evacapp.study.io.quantities import for_editing
from evacapp.study.io.study_file import parse_study, patched
from evacapp.study.io.text_grid import read_text_grid
from evacapp.study.schema.study import Scenario, Study


@dataclass(frozen=True, eq=False)
class PreviewLayer:
    """A drawing's layer, with its role and the reason for it. `lines` are rows of (x0, y0, x1, y1), in m."""

    name: str
    role: str
    reason: str
    lines: np.ndarray


@dataclass(frozen=True, eq=False)
class Preview:
    """What the editor shows of a study, as far as it could be built.

    `layers` and `scales` are by the name of a floor's table. A scale is the metres in a unit of its drawing.
    `ways_out` name the values of the map "goal".
    """

    layers: dict[str, list[PreviewLayer]] = field(default_factory=dict)
    building: Building | None = None
    maps: Maps | None = None
    barred: dict[int, np.ndarray] = field(default_factory=dict)
    ways_out: tuple[str, ...] = ()
    people: tuple[np.ndarray, ...] = ()
    scenarios: tuple[str, ...] = ()
    findings: tuple[Finding, ...] = ()
    inputs: str = ""
    files: tuple[str, ...] = ()
    scales: dict[str, float] = field(default_factory=dict)
    floor_findings: tuple[Finding, ...] = ()
    """The building's own, each with its floor. `findings` has only one of those that read alike."""
    screening: tuple[Finding, ...] = ()
    """What would make a result one for screening only. One that only a scenario has names it in its values."""
    frame: str = ""
    """The `frame_key` of the study, in whose coordinates those findings are."""
    surveyed: str = ""
    """The `plan_key` of the study, once all that is guessed or cut off in its building is known."""
    head_counts: tuple[HeadCount, ...] = ()
    checksums: dict[str, str] = field(default_factory=dict)
    quoted: tuple[QuotedValue, ...] | None = None
    """The values that are known at second hand or from memory, once every scenario has been built."""


def draft_text(_: Channel, source: Path, study_path: Path, *more: Path) -> str:
    """The text of a study for a text grid or a drawing. `more` are the drawings of the storeys above."""
    if not is_drawing(source):
        return rewritten("", read_text_grid(source).model_dump(mode="json", exclude_unset=True, exclude_none=True))
    try:
        draft = draft_study(source, *more, study_path=study_path)
    except InputError as error:
        if error.finding.code != "not-a-plan" or more:
            raise
        floor = {"name": "ground", "drawing": relative(source, study_path.parent)}  # Its layers can be given roles.
        return rewritten("", {"format": 1, "title": source.stem, "floors": [floor]})
    text = "\n".join(line for line in draft.text.splitlines() if not line.lstrip().startswith("#")).rstrip() + "\n"
    said: list[Finding] = []
    with suppress(InputError):  # The preview says why.
        built = build_floors(parse_study(text, path=study_path).floors, folder=study_path.parent)
        said = [finding for own in built.findings.values() for finding in own]
    doubts, data = doubt_tables(draft.findings, said), tomllib.loads(text)
    checksums = drawing_checksums(study_path.parent, (table["drawing"] for table in data["floors"]))
    for table in data["floors"]:
        put(table, ("checksum",), checksums.get(table["drawing"]))
    text = rewritten(text, data)
    return "\n".join([text, tomlkit.dumps({"review": {"doubts": doubts}})]) if doubts else text


def build_preview(channel: Channel, text: str, path: Path, scenario: str | None) -> Preview:
    """Build a study as far as it is valid, for the editor.

    The building is told as soon as it is known; the grid and the people follow, unless the job is cancelled first.
    """
    seen, study = Preview(), None
    try:
        study = parse_study(text, path=path)
        for seen in _stages(study, scenario, for_editing(tomllib.loads(text))):
            if seen.building is not None and seen.maps is None:
                channel.tell(seen)
            if seen.building is not None and not seen.people and channel.cancel.is_set():
                raise Cancelled
    except InputError as error:
        if study is not None and seen.building is None:
            seen = replace(seen, building=_floors_alone(study))
        seen = replace(seen, findings=(*error.findings, *seen.findings))
    with suppress(InputError):  # A file that cannot be read has its error already.
        seen = replace(seen, findings=without_repeats([*(file_findings(study) if study else ()), *seen.findings]))
    return replace(seen, findings=tuple(sorted(seen.findings, key=lambda finding: finding.severity != "error")))


def _stages(study: Study, scenario: str | None, data: Data) -> Iterator[Preview]:
    """The preview as it grows: its files, layers, building, grid, and at last its people."""
    files = file_hashes(study)
    seen = Preview(inputs=inputs_hash(study, files), files=tuple(files), frame=frame_key(data))
    yield (seen := replace(seen, checksums=drawing_checksums(study.path.parent, file_names(study, "drawing"))))
    shown = next((patched(study, each) for each in study.scenarios if each.name == scenario), study)
    layers = _layers(shown, repr(files))
    yield (seen := replace(seen, layers=layers, scales=_scales(shown, layers, repr(files))))

    input_cache = kept_inputs(repr(files), study.path.parent)
    building, findings = input_cache.building(shown)
    findings = (*open_doubts(shown), *findings)
    seen = replace(seen, building=_without_linework(building), findings=findings, floor_findings=findings)
    yield (seen := replace(seen, screening=left_to_do(shown, findings)))

    case_builder = Rebuilder(study, input_cache)
    own, site = site_findings(study, case_builder.base), case_builder.site(shown)
    findings = own if site is case_builder.base and shown.floors == study.floors else site_findings(shown, site)
    seen = replace(_with_grid(seen, site, shown), findings=findings)
    yield (seen := replace(seen, screening=left_to_do(study, own), surveyed=plan_key(data)))

    names, cases = tuple(each.name for each in case_builder.scenarios()), []
    for each in study.cases:
        cases.append(case_builder.case(each))
        local_limits(cases[-1], cases[-1].site.zones)
        instruments(cases[-1])
        control_points(cases[-1])
        yield seen
    of_cases = [finding for each in cases for finding in each.findings]
    findings, screening = (*of_cases, *study_warnings(study, cases)), left_in_cases(cases, seen.screening)
    quoted = tuple(quoted_in_cases(cases, input_cache.texts))
    findings = (*findings, *source_findings(study, quoted))
    yield (seen := replace(seen, scenarios=names, findings=findings, screening=screening, quoted=quoted))

    case = next((each for each in cases if each.scenario.name == scenario), None)
    case = case or (cases[0] if cases[0].study == shown else case_builder.case(Scenario(name="base"), shown))
    yield _with_people(seen, case)


def _without_linework(building: Building) -> Building:
    return replace(building, floors=tuple(replace(floor, linework={}) for floor in building.floors))


def _floors_alone(study: Study) -> Building | None:
    """For a study whose doors or stairs do not fit, so that they can be mended on the plan."""
    try:
        built = build_floors(study.floors, folder=study.path.parent)
    except InputError:
        return None
    return _without_linework(Building(tuple(built.floors.values()), tuple(each for each in built.stairs if each.path)))


def _layers(study: Study, files: str) -> dict[str, list[PreviewLayer]]:
    drawn = [table for table in study.floors if table.drawing]
    hints = [replace(Hints(), **{key: getattr(t.hints(), key) for key in _LAYER_HINTS}) for t in drawn]
    return {t.name: _layers_of(study.beside(t.drawing or ""), h, files) for t, h in zip(drawn, hints, strict=True)}


def _scales(study: Study, layers: dict[str, list[PreviewLayer]], files: str) -> dict[str, float]:
    """Those of the floors that have lines. One that is guessed is found by reading the drawing in a known unit too."""

    def width(drawn: list[PreviewLayer]) -> float:
        return float(np.ptp(np.concatenate([each.lines[:, ::2].ravel() for each in drawn])))

    scales = {}
    for table in (table for table in study.floors if any(len(each.lines) for each in layers.get(table.name, []))):
        if stated := table.hints().scale or (METRES[table.units] if table.units else None):
            scales[table.name] = stated
            continue
        for unit, metres in METRES.items():
            with suppress(InputError):  # The plan may be of no possible size in this unit.
                known = _layers_of(study.beside(table.drawing or ""), Hints(units=unit, turn=table.turn), files)
                scales[table.name] = metres * width(layers[table.name]) / width(known)
                break
    return scales


_LAYER_HINTS = ("units", "scale", "layers", "region", "turn", "shift")


@lru_cache(maxsize=32)
def _layers_of(path: Path, hints: Hints, _files: str) -> list[PreviewLayer]:
    """A drawing's layers, which are kept while the hashes of the study's files stay the same."""
    reader = reader_for(path)
    whole = reader.layers(path, replace(hints, region=None))
    own = {layer.name: layer for layer in (reader.layers(path, hints) if hints.region else whole)}
    return [
        PreviewLayer(
            each.name, own.get(each.name, each).role or "", own.get(each.name, each).reason, segments(each.lines)
        )
        for each in whole
    ]


def _maps(site: Site, values: dict[str, Any]) -> Maps:
    grid, inside = site.grid, site.grid.sink < 0
    own = {name: np.where(np.isfinite(value), value, np.nan)[inside].astype("f4") for name, value in values.items()}
    return Maps(
        tuple(level.name for level in grid.layout.levels), grid.frames, grid.level[inside], grid.square[inside], own
    )


def _with_grid(seen: Preview, site: Site, study: Study) -> Preview:
    grid, barred = site.grid, {}
    sides = np.array([(1, 0, 1, 1), (0, 0, 0, 1), (0, 1, 1, 1), (0, 0, 1, 0)])
    for level in range(len(site.building.floors)):
        cells = grid.cells_on(level)
        cell, side = np.nonzero(grid.link[cells] < 0)
        ends = np.tile(grid.square[cells[cell]], 2) + sides[side]
        barred[level] = grid.frames[level].to_plan(ends.reshape(-1, 2)).reshape(-1, 4)
    values = {"raster": grid.square.sum(axis=1) % 2}
    if site.routes.anywhere:
        values["distance"] = walk_out(site.routes, banks_of(study, site.building, grid)) * CELL
    return replace(seen, maps=_maps(site, values), barred=barred)


def _with_people(seen: Preview, case: Case) -> Preview:
    """Each cell shows the way out of most of those who start in it, or the lift that they need."""
    grid, goal, most = case.grid, np.full(len(case.grid), np.nan), np.full(len(case.grid), -1.0)
    ends: dict[int, np.ndarray] = {}
    for number, leg in enumerate(case.routes.goals):
        way = case.descent(0, number)
        last = (
            way.summed(np.where(way.onward >= 0, way.onward - np.arange(len(grid)), 0)) + np.arange(len(grid))
        ).astype(int)
        ends[number] = np.where(grid.sink[last] >= 0, grid.sink[last], np.nan if leg.then < 0 else ends[leg.then][last])
    names = [each.name for each in grid.layout.flow_limits] + [lift.name for lift in case.building.lifts]
    for cohort in case.population.cohorts:
        for number, share in cohort.goals:
            end = ends[number]
            for bank, cells in needed_lifts(case, cohort.group):
                end = np.where(cells, len(grid.layout.flow_limits) + bank, end)
            weight = np.zeros(len(grid))
            weight[cohort.cells] = share * cohort.count / len(cohort.cells)
            goal[weight > most], most = end[weight > most], np.maximum(most, weight)
    used = np.unique(goal[np.isfinite(goal)])
    values = {"raster": grid.square.sum(axis=1) % 2, "distance": walk_out(case.routes, open_banks(case)) * CELL}
    values["goal"] = np.where(np.isfinite(goal), np.searchsorted(used, goal), np.nan)
    values |= {"allowed": case.hazard.untenable} if case.hazard else {}
    crowd = case.population.sample(case.study.simulation.seed, 0)
    seen = replace(seen, head_counts=tuple((c.name, c.floor, c.room, c.count) for c in case.population.cohorts))
    people = grid.level[crowd.cell], grid.xy[crowd.cell], crowd.group
    return replace(seen, maps=_maps(case.site, values), ways_out=tuple(names[int(n)] for n in used), people=people)
