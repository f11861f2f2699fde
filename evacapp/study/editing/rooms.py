"""Following a room's change of name through a study."""

from collections.abc import Collection, Iterator
from fnmatch import fnmatchcase
from typing import Any

from evacapp.study.editing.edits import Data, append, is_floor_or_copy, tables_in
from evacapp.study.editing.places import as_list, floors_of
from evacapp.study.glossary import Address


def is_room_named(names: Any, room: str) -> bool:
    """Whether the value of a key `room` stands for a room, by its name or with `*`."""
    patterns = (name.casefold().replace("[", "[[]").replace("?", "[?]") for name in map(str, as_list(names)))
    return room in as_list(names) or any("*" in each and fnmatchcase(room.casefold(), each) for each in patterns)


def room_references(data: Data, floor: str, room: str) -> Iterator[tuple[Address, Data, str]]:
    """Each table that stands for a room of the table `floor`, with its address and the key by which it does."""
    for address, table in tables_in(data):
        floors = floors_of(data, address)
        key = "rooms" if address[-2:-1] == ("compartments",) else "clean_air" if address[-1:] == ("fire",) else "room"
        is_here = not floors or any(is_floor_or_copy(data, each, floor) for each in floors)
        if is_here and "floors" not in address and is_room_named(table.get(key), room):
            yield address, table, key


def rename_room(data: Data, floor: str, old: str, new: str, *, still_on: Collection[str]) -> None:
    """Follow the change of name of a room of the table `floor`. The floors `still_on` have other rooms of the old name.

    Whatever stood for those too keeps them.
    """
    for address, table, key in room_references(data, floor, old):
        floors, names = floors_of(data, address), as_list(table[key])
        stays = any(not floors or any(is_floor_or_copy(data, other, each) for each in floors) for other in still_on)
        if old in names and not stays:
            names = [new if name == old else name for name in names]
        elif address[-2:-1] == ("limits",):  # A limit has one room.
            append(data, address[:-1], table | {"room": new})
        elif not is_room_named(names, new):
            names = [*names, new]
        table[key] = names if isinstance(table[key], list) or names[1:] else names[0]
    for _, table in tables_in(data):  # The room of the fire is one room, whichever others have its name.
        if table.get("fire_room") == old and is_floor_or_copy(data, table.get("fire_floor") or floor, floor):
            table["fire_room"] = new
        if old in (small := as_list(table.get("small_rooms"))):
            table["small_rooms"] = [*(name for name in small if name != old or still_on), new]
