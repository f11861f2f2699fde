"""The interface through which a building is read from files of any format. `formats.py` lists the readers."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from shapely.geometry.base import BaseGeometry

from evacapp.building import Building, Stair
from evacapp.findings import Finding, InputError
from evacapp.importers.hints import Hints
from evacapp.importers.recognition.layers.names import Role
from evacapp.importers.recognition.stairs.drawn import DrawnStair
from evacapp.importers.recognition.stairs.joining import RecognisedStair
from evacapp.text.message import tr


@dataclass(frozen=True)
class StoreySource:
    """Where a floor comes from: its name in the study, its file, and the hints that pick it out and correct it."""

    name: str
    path: Path
    hints: Hints = field(default_factory=Hints)
    repeat: int = 1
    """How many storeys it stands for, as a typical plan does."""
    height: float | None = None
    """Its height (m) from floor to floor, where a reader proposes one for the study to state."""


@dataclass(frozen=True)
class ImportedBuilding:
    """What a reader found: one floor for each of `sources` and in their order, the stairs, and all that it guessed.

    Coordinates are the study's (m). The floors' elevations count only with `has_elevations`. A finding's place names
    its floor; one that names none is about them all.
    """

    building: Building
    sources: tuple[StoreySource, ...]
    findings: tuple[Finding, ...] = ()
    has_elevations: bool = False
    proposed_stairs: tuple[RecognisedStair, ...] = ()
    """Stairs that are only guessed. A draft writes them into the study, with the floors' elevations, to be checked."""
    unjoined_stairs: tuple[Stair, ...] = ()
    """Those of a model that are not used, with the landings that they have."""
    unit: float | None = None
    """The metres that a length of the file stands for, where the file itself can be trusted to say."""


@dataclass(frozen=True)
class LayerSummary:
    """A layer as the window lists it. `role` is None where unknown, and `lines` are in the study's coordinates (m)."""

    name: str
    role: Role | None
    reason: str
    hidden: bool
    lines: BaseGeometry


class BuildingReader(ABC):
    """Reads buildings from the files whose names end in one of its `suffixes`, which are in lower case.

    It refuses a bad file with an `InputError`, and calls `require_file` before it opens one.
    """

    suffixes: tuple[str, ...]

    @abstractmethod
    def discover(self, path: Path) -> ImportedBuilding:
        """Read every storey of a file with no hints, from the lowest up. `read` gives the same from its `sources`."""

    def discover_all(self, paths: Sequence[Path]) -> ImportedBuilding:
        """Read one building from some files, which hold its storeys from the lowest up."""
        if len(paths) > 1:
            raise InputError("option-invalid", tr("{path} holds a whole building. Import it alone.", path=paths[0]))
        return self.discover(paths[0])

    @abstractmethod
    def read(self, sources: Sequence[StoreySource]) -> ImportedBuilding:
        """Read all the floors that a study takes from this format, which may be in several files.

        A stair keeps all its landings: if one is on a storey that was not asked for, the study is refused by name,
        since a stair that stopped short would count as an exit.
        """

    def drawn_stairs(self, path: Path, hints: Hints) -> list[DrawnStair]:
        """The stairs that a plan shows, in the study's coordinates (m), for the engineer to join to other floors."""
        return []

    def layers(self, path: Path, hints: Hints) -> list[LayerSummary]:
        """The layers of a file that the engineer can give roles to, even where no floor can be made of them."""
        return []

    def referenced_files(self, path: Path) -> tuple[str, ...]:
        """The other files that are read with a file, as paths from its folder."""
        return ()
