"""Following a room's change of name through a study."""

from collections.abc import Collection
from fnmatch import fnmatchcase
from typing import Any

from evacapp.study.editing.edits import Data, append, is_floor_or_copy, tables_in
from evacapp.study.editing.places import as_list, floors_of


def is_room_named(names: Any, room: str) -> bool:
    """Whether the value of a key `room` stands for a room, by its name or with `*`."""
    patterns = (name.casefold().replace("[", "[[]").replace("?", "[?]") for name in map(str, as_list(names)))
    return room in as_list(names) or any("*" in each and fnmatchcase(room.casefold(), each) for each in patterns)


def rename_room(data: Data, floor: str, old: str, new: str, *, still_on: Collection[str]) -> None:
    """Follow the change of name of a room of the table `floor`. The floors `still_on` have other rooms of the old name.

    Whatever stood for those too keeps them.
    """
    for address, table in tables_in(data):
        floors, names = floors_of(data, address), as_list(table.get("room"))
        is_here = not floors or any(is_floor_or_copy(data, each, floor) for each in floors)
        if not is_here or not is_room_named(names, old):
            continue
        stays = any(not floors or any(is_floor_or_copy(data, other, each) for each in floors) for other in still_on)
        if old in names and not stays:
            names = [new if name == old else name for name in names]
        elif address[-2:-1] == ("limits",):  # A limit has one room.
            append(data, address[:-1], table | {"room": new})
        elif not is_room_named(names, new):
            names = [*names, new]
        table["room"] = names if isinstance(table["room"], list) or names[1:] else names[0]
