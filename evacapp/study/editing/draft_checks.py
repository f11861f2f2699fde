"""The engineer's confirmation of a drafted floor, which holds only for the drawing that was checked."""

from collections.abc import Mapping

from evacapp.study.editing.edits import Data, put, value_at
from evacapp.study.glossary import Address

READING_KEYS = ("drawing", "storey", "level", "units", "scale", "layers", "region", "gap_tolerance")
"""With another value of one of these, a floor is read anew and has to be checked again."""


def confirm_floor(address: Address, checksums: Mapping[str, str], data: Data) -> None:
    """Record that a floor has been checked. `checksums` are those of the drawings as they were shown, by name."""
    table = value_at(data, address)
    table["confirmed"] = True
    put(table, ("checksum",), checksums.get(str(table.get("drawing")), table.get("checksum")))


def is_confirmed(table: Data, checksums: Mapping[str, str]) -> bool:
    """Whether a floor's table is confirmed, and its drawing is not known to have changed since."""
    stated = table.get("checksum")
    return table.get("confirmed") is True and (not stated or checksums.get(str(table.get("drawing")), stated) == stated)
