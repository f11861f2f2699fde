"""The list of readers, and the choice of one by a file's name."""

from pathlib import PurePath

from evacapp.importers.cad_reader import CadReader
from evacapp.importers.ifc.reader import IfcReader
from evacapp.importers.reader import BuildingReader

READERS: list[BuildingReader] = [CadReader(), IfcReader()]
MODEL_SUFFIXES = IfcReader.suffixes


def drawing_suffixes() -> tuple[str, ...]:
    """The endings of the files that a building can be read from, in lower case."""
    return tuple(suffix for reader in READERS for suffix in reader.suffixes)


def drawing_patterns() -> str:
    """Those endings in both cases, as a file dialog's filter takes them: `*.dxf *.DXF`."""
    return " ".join(f"*{suffix} *{suffix.upper()}" for suffix in drawing_suffixes())


def is_drawing(path: PurePath | str) -> bool:
    """Whether a file's name has the ending of some reader's format."""
    return str(path).lower().endswith(drawing_suffixes())


def reader_for(path: PurePath) -> BuildingReader:
    """The reader for a file's ending. The first reader tries any other file, and refuses it by its contents."""
    return next((reader for reader in READERS if path.name.lower().endswith(reader.suffixes)), READERS[0])
