"""The edits that any selection has: moving, deleting, and being given a table."""

from collections.abc import Iterable, Sequence

import numpy as np
from shapely import affinity

from evacapp.study.editing.edits import put, value_at
from evacapp.study.editing.places import remove_floor
from evacapp.study.editing.things.doorways import delete_door, door_now, move_door, state_door
from evacapp.study.editing.things.drawn import delete_drawn, drawn_shape, reshape_drawn
from evacapp.study.editing.things.fittings import delete_fitting, move_fitting, state_fitting
from evacapp.study.editing.things.lookup import DOORWAYS, FITTINGS, Thing, address_of, door_of, thing_at
from evacapp.study.editing.things.rooms import delete_room, outline_now, reshape_room
from evacapp.study.editing.things.stretches import stretch_at
from evacapp.study.editing.things.walls import delete_stretch, move_stretch
from evacapp.study.editing.things.works import EditRefusedError, Works, found
from evacapp.study.glossary import Address
from evacapp.text.message import tr


def _is_stretch(works: Works, thing: Thing) -> bool:
    return thing.kind == "wall" and address_of(works.data, thing) is None


def _once_each(works: Works, things: Iterable[Thing]) -> list[Thing]:
    """Without those that are another's copy on a repeated floor, or the same stair picked on another floor."""
    kept: dict[object, Thing] = {}
    for thing in things:
        floor = None if thing.kind in ("stair", "lift") else works.floor_table(thing.floor).get("name")
        kept.setdefault(address_of(works.data, thing) or (thing.kind, floor, thing.own_name, thing.at), thing)
    return list(kept.values())


def move_things(works: Works, things: Sequence[Thing], way: np.ndarray) -> list[Thing]:
    """Move things by an offset (m), and give them as they then are. What has followed a wall is not moved again."""
    things, moved = _once_each(works, things), {}
    has_walls = any(thing.kind == "wall" for thing in things)
    lines = {thing: door_now(works, thing).line for thing in things if thing.kind in DOORWAYS}
    outlines = {thing: outline_now(works, thing) for thing in things if thing.kind == "room"}
    was_exact, addresses = works.is_exact, [address_of(works.data, thing) for thing in things]
    for thing in sorted(
        things, key=lambda each: (not _is_stretch(works, each), each.kind != "wall", each.kind in FITTINGS)
    ):
        moved[thing], is_exact, works.is_exact = thing, works.is_exact, was_exact
        if _is_stretch(works, thing):
            moved[thing] = move_stretch(works, thing, way)
        elif thing.kind in DOORWAYS:
            if not has_walls or door_now(works, thing).line == lines[thing]:
                move_door(works, thing, way)
        elif thing.kind == "room":
            reshape_room(works, thing, affinity.translate(outlines[thing], *way))
        elif thing.kind in FITTINGS:
            move_fitting(works, thing, way)
        else:
            moved[thing] = reshape_drawn(works, thing, affinity.translate(drawn_shape(works, thing), *way), addresses)
        works.is_exact &= is_exact
    return [moved[thing] for thing in things]


def delete_things(works: Works, things: Sequence[Thing], addresses: Sequence[Address] = ()) -> None:
    """Delete things, and the tables at some addresses. A door in a wall that is deleted leaves no piece of wall."""
    things, tables = _things_and_tables(works, things, addresses)
    doomed = [(address, value_at(works.data, address)) for address in tables]
    places = {thing: _is_stretch(works, thing) for thing in things}
    was_exact = works.is_exact
    for thing in sorted(things, key=lambda each: (not places[each], each.kind != "wall")):
        is_exact, works.is_exact = works.is_exact, was_exact
        if places[thing]:
            if stretch_at(works.floor(thing.floor), thing.at or (0, 0)) or len(things) == 1:
                delete_stretch(works, thing)
        elif thing.kind in DOORWAYS:
            if door_of(works.building, thing) or len(things) == 1:
                delete_door(works, thing)
        else:
            (delete_room if thing.kind == "room" else delete_fitting if thing.kind in FITTINGS else delete_drawn)(
                works, thing
            )
        works.is_exact &= is_exact
    for address, value in sorted(doomed, key=lambda each: -len(each[0])):
        _delete_table(works, address, value)


def _things_and_tables(
    works: Works, things: Sequence[Thing], addresses: Sequence[Address]
) -> tuple[list[Thing], list[Address]]:
    """A table that states a thing stands for it, unless it is a door that could not be built. A list stands for all."""
    chosen, tables = [thing for thing in things if thing.kind != "floor"], []
    for address in addresses:
        value = value_at(works.data, address)
        is_list = isinstance(value, list) and len(address) == 1 and address != ("floors",)
        for at in (
            [(*address, n) for n in range(len(value))] if is_list else [address] * (value is not None and bool(address))
        ):
            thing = thing_at(works.data, works.building, at)
            chosen += [thing] if thing and thing.kind != "floor" else []
            tables += [at] if thing is None or thing.kind == "floor" else []
    unbuilt = [thing for thing in chosen if thing.kind in DOORWAYS and door_of(works.building, thing) is None]
    tables += [found(address_of(works.data, thing), thing.name) for thing in unbuilt]
    for thing in unbuilt:
        works.note(
            tr(
                "“{name}” was not built, so only its table is removed. The plan is as it is without that.",
                name=thing.name,
            )
        )
    return _once_each(works, (thing for thing in chosen if thing not in unbuilt)), list(dict.fromkeys(tables))


def _delete_table(works: Works, address: Address, value: object) -> None:
    """An entry of a list is found again, since its place may have changed."""
    if isinstance(address[-1], int):
        places = [n for n, each in enumerate(value_at(works.data, address[:-1]) or ()) if each is value]
        if not places:
            return
        address = (*address[:-1], places[0])
    if address[0] == "floors" and len(address) < 3:
        if len(address) == 1 or len(works.data["floors"]) == 1:
            raise EditRefusedError(tr("A study needs at least one floor."))
        remove_floor(works.data, int(address[1]))
    else:
        put(works.data, address, None)
    works.is_exact = False


def state_thing(works: Works, thing: Thing) -> Address:
    """Give a doorway or a stair a table, which holds all its settings and changes nothing yet."""
    if address := address_of(works.data, thing):
        return address
    return state_door(works, thing) if thing.kind in DOORWAYS else state_fitting(works, thing)
