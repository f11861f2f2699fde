"""What the worker keeps from one edit to the next. Nothing here imports Qt."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from evacapp.grid.cells import Grid
from evacapp.scenario.case import CaseBuilder, Site, grid_settings
from evacapp.scenario.hazard.conditions import Hazard
from evacapp.scenario.input_cache import InputCache
from evacapp.study.schema.study import Study

_MOST_KEPT = 8
_DISTANCE_CELLS = 8_000_000
"""How many cells' worth of distance fields a site takes into the next edit."""

_sites: dict[object, tuple[Site, int]] = {}
"""Those of the last build, by what their grids are made from. Each has the count of its building's own findings."""


class Rebuilder(CaseBuilder):
    """Takes up each site of the last build whose building is the same, with the fields that were found on it."""

    def __init__(self, study: Study, input_cache: InputCache) -> None:
        self._earlier = _sites.copy()
        _sites.clear()
        super().__init__(study, input_cache=input_cache)

    def _prepared(self, study: Study, like: Site | None) -> Site:
        building, findings = self.input_cache.building(study)
        key = building, grid_settings(study), tuple(like.floor_frames.items()) if like else ()
        if known := _sites.get(key) or self._earlier.get(key):
            last, count = known
            site = replace(last, findings=(*findings, *last.findings[count:]))  # Confirming a floor changes these.
            vars(site).update(vars(last) | vars(site))  # Its fields and zones are cached there.
            site.routes.forget_beyond(_DISTANCE_CELLS)
        else:
            site = super()._prepared(study, like)
        _sites[key] = site, len(findings)
        return site


class _KeptInputs(InputCache):
    def hazard(self, study: Study, grid: Grid, make: Callable[[], Hazard]) -> Hazard:
        """A scenario's lattice moves with the study's own, though its tables stay. Its fire is then read again."""
        if (known := self.known_hazard(study)) and known.on(grid) is not known:
            self.hazards.clear()
        return super().hazard(study, grid, make)


def kept_inputs(files: str, folder: Path) -> InputCache:
    """An input cache is kept while the hashes of the files are unchanged. It holds the latest buildings and fires."""
    input_cache = _input_cache_for(files, folder)
    for kept in (input_cache.buildings, input_cache.hazards):
        for key in list(kept)[:-_MOST_KEPT]:
            del kept[key]
    return input_cache


@lru_cache(maxsize=1)
def _input_cache_for(files: str, folder: Path) -> InputCache:
    return _KeptInputs()
