"""The floors of a study while its doors and stairs are laid over them, and the names that stand for floors."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import shapely

from evacapp.building import Door, Floor
from evacapp.findings import Finding, InputError
from evacapp.importers.shapes import polygons
from evacapp.study.schema.floors import FloorTable
from evacapp.study.schema.passages import ExitTable, StairTable
from evacapp.study.schema.study import Study
from evacapp.text.message import tr
from evacapp.text.wording import suggestion

MOST_FLOORS = 300


def floor_names(study: Study, name: str | None, *, user: str) -> list[str]:
    """The floors that a name stands for: one, or every copy of a repeated floor. `user` is who asks, for errors."""
    known = {table.name: copy_names(table) for table in study.floors}
    if name is None:
        if len(known) > 1:
            raise InputError(
                "floor-unstated", tr('{subject} needs floor = "…", since the study has several floors.', subject=user)
            )
        return next(iter(known.values()))
    known |= {copy: [copy] for copies in list(known.values()) for copy in copies}
    if name not in known:
        raise InputError(
            "floor-unknown",
            tr(
                '{subject} names the unknown floor "{name}". {hint}',
                subject=user,
                name=name,
                hint=suggestion(name, known),
            ),
        )
    return known[name]


def copy_names(table: FloorTable) -> list[str]:
    """The names of the floors that a table makes: its own, or numbered ones if it is repeated."""
    if not 1 <= table.repeat <= MOST_FLOORS:
        raise InputError(
            "too-many-floors",
            tr('floor "{name}": repeat must lie between 1 and {limit}.', name=table.name, limit=MOST_FLOORS),
        )
    return [table.name] if table.repeat == 1 else [f"{table.name} {n}" for n in range(1, table.repeat + 1)]


@dataclass
class EditedFloors:
    """The floors while they are being edited, and what has been noticed so far."""

    study: Study
    floors: dict[str, Floor]
    findings: list[Finding]
    stated: dict[tuple[str, str], ExitTable] = field(default_factory=dict)
    """The table that last described each door, by floor and name."""
    landings: defaultdict[str, list[Door]] = field(default_factory=lambda: defaultdict(list))
    stairs: list[StairTable] = field(default_factory=list)
    """Those of the files, and the study's own, which replace any of the same name."""
    solids: dict[str, shapely.Geometry] = field(default_factory=dict)
    """What the study's own walls, obstacles and voids cover, by floor."""
    bases: defaultdict[str, dict[str, float]] = field(default_factory=lambda: defaultdict(dict))
    """The stated height of each slope's foot, by floor and slope."""

    def each(self, name: str | None, user: str) -> Iterator[Floor]:
        """The floors that a name stands for. `user` is who asks, for errors."""
        return (self.floors[copy] for copy in floor_names(self.study, name, user=user))

    def put(self, floor: Floor) -> None:
        """Replace the floor of the same name. Any line that an edit has left in its walkable area is dropped."""
        if floor.walkable.geom_type == "GeometryCollection":
            floor = replace(floor, walkable=shapely.MultiPolygon(list(polygons(floor.walkable))))
        self.floors[floor.name] = floor
