"""What a study's files were found to hold. With it, the study can be run again without them."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from evacapp.building import Building
from evacapp.findings import Finding
from evacapp.grid.cells import Grid
from evacapp.runtime.files import read_text
from evacapp.scenario.format_1_keys import format_1_key
from evacapp.scenario.hazard.conditions import Hazard
from evacapp.study.assembly.building import assemble
from evacapp.study.schema.study import BUILDING_LISTS, Study

_LIFT_SERVICE = {"cars", "capacity", "speed", "acceleration", "door_time", "recall", "levelling", "wheelchair_places"}
"""The keys that tell how a lift runs, and leave the building as it is."""


@dataclass(frozen=True, eq=False)
class InputCache:
    """The buildings, CSV texts and fires that a study's files gave. Each is made when it is first asked for.

    A building or a fire is kept under a hash of the tables that it follows from, whatever the order of their keys.
    """

    buildings: dict[str, tuple[Building, tuple[Finding, ...]]] = field(default_factory=dict)
    texts: dict[str, str] = field(default_factory=dict)
    hazards: dict[str, Hazard] = field(default_factory=dict)

    def building(self, study: Study) -> tuple[Building, tuple[Finding, ...]]:
        """The study's building, and what was guessed about it."""
        if (key := building_key(study)) not in self.buildings:
            tables = _tables(study, *BUILDING_LISTS)  # Earlier releases stored it under these.
            stored = self.buildings.get(_key(tables)) or self.buildings.get(format_1_key(tables))
            building, findings = stored or assemble(study)
            self.buildings[key] = building, tuple(findings)
        return self.buildings[key]

    def text(self, study: Study, name: str) -> str:
        """The text of a file that the study names."""
        if name not in self.texts:
            self.texts[name] = read_text(study.beside(name))
        return self.texts[name]

    def hazard(self, study: Study, grid: Grid, make: Callable[[], Hazard]) -> Hazard:
        """The study's fire on a grid. One that another release stored is moved onto this release's cells."""
        tables, lattice = _fire_inputs(study)
        if (key := _key([tables, lattice])) not in self.hazards:
            self.hazards[key] = self.hazards.get(f"{format_1_key(tables)} {lattice, len(grid)}") or make()
        return self.hazards[key].on(grid)

    def known_hazard(self, study: Study) -> Hazard | None:
        """The study's fire on the grid that it was read onto, if it has been read."""
        return self.hazards.get(_key(_fire_inputs(study)))

    def bare(self) -> "InputCache":
        """A copy without the drawings' own lines, which no run needs and which are the client's."""
        buildings = {
            key: (replace(building, floors=tuple(replace(floor, linework={}) for floor in building.floors)), findings)
            for key, (building, findings) in self.buildings.items()
        }
        return replace(self, buildings=buildings)


def building_key(study: Study) -> str:
    """A hash of all that a building follows from, apart from its files."""
    tables = _tables(study, *BUILDING_LISTS)
    for lift in tables.get("lifts", ()):
        for key in _LIFT_SERVICE & lift.keys():
            del lift[key]
    return _key(tables)


def _fire_inputs(study: Study) -> tuple[dict[str, Any], tuple[Any, ...]]:
    return _tables(study, *BUILDING_LISTS, "fire"), (study.simulation.grid_angle, study.simulation.grid_shift)


def _tables(study: Study, *names: str) -> dict[str, Any]:
    return study.model_dump(mode="json", include=set(names), exclude_defaults=True)


def _key(data: object) -> str:
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()[:24]
