"""What a card shows of each kind of thing, and the edit that each of its rows makes."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from evacapp.building import Stair
from evacapp.gui.plan.picking.holding import cornered
from evacapp.gui.things import Thing, address_of, shape_of
from evacapp.study.editing.things.doorways import WHY_SHUT, set_door_keys, set_door_kind, set_door_width
from evacapp.study.editing.things.drawn import set_wall_length
from evacapp.study.editing.things.fittings import set_stair_width, stated_table, why_floors_are_fixed
from evacapp.study.editing.things.lookup import DOORWAYS, door_of, floor_of, shaft_of
from evacapp.study.editing.things.names import rename_thing
from evacapp.study.editing.things.rooms import set_side, sides_of
from evacapp.study.editing.things.stretches import WallStretch, stretch_at
from evacapp.study.editing.things.walls import WHY_OUTER
from evacapp.study.editing.things.works import Works
from evacapp.text.message import tr
from evacapp.text.units import current_units, with_unit

_TITLES = {
    "room": tr("Room"),
    "wall": tr("Wall"),
    "door": tr("Door"),
    "exit": tr("Exit"),
    "opening": tr("Shut opening"),
    "refuge": tr("Refuge"),
    "stair": tr("Stair"),
    "lift": tr("Lift"),
    "slope": tr("Ramp or stepped aisle"),
    "platform": tr("Platform"),
    "obstacle": tr("Obstacle"),
    "seats": tr("Row of seats"),
}
_STAIR_TITLES = {"escalator": tr("Escalator"), "walkway": tr("Moving walkway"), "ramp": tr("Ramp")}
_USES = {"exit": tr("Exit"), "door": tr("Door"), "opening": tr("Shut")}


@dataclass(frozen=True)
class CardRow:
    """One figure of a thing. `change` sets it, and may return the thing as it then is; with none, it is only shown.

    `key` is the key of the study that it stands for, if any. `value` is `None` where several things differ.
    """

    key: str
    title: str
    value: Any
    change: Callable[[Works, Thing, Any], Thing | None] | None = None
    choices: Mapping[str, str] | None = None
    is_tick: bool = False


def common_rows(works: Works, things: Sequence[Thing]) -> list[CardRow]:
    """The rows that all of some things have. Several have no name in common, nor rooms a size; areas are added."""
    own = [{row.key: row for row in _rows(works, thing)} for thing in things]
    rows = []
    for key, first in own[0].items():
        alike = [each.get(key) for each in own]
        if len(things) == 1:
            rows.append(first)
        elif key not in (("name", "length", "depth") if things[0].kind == "room" else ("name",)) and all(
            row and row.title == first.title and bool(row.change) == bool(first.change) for row in alike
        ):
            values = [row.value for row in alike if row]
            value = _rounded(sum(values), 1) if key == "floor_area" else first.value if len(set(values)) == 1 else None
            rows.append(replace(first, value=value))
    return rows


def _rows(works: Works, thing: Thing) -> Iterator[CardRow]:
    name, shape = CardRow("name", tr("Name"), thing.own_name, rename_thing), shape_of(works.data, works.building, thing)
    if door := door_of(works.building, thing):
        is_open = thing.kind != "opening"
        yield CardRow(
            "width",
            with_unit(tr("Clear width"), "m", fine=True),
            _rounded(door.width, 3),
            set_door_width if is_open else None,
        )
        yield from [name] * is_open
        yield from [CardRow("use", tr("Use"), thing.kind, set_door_kind, _USES)] * (thing.kind in _USES)
        if is_open:
            yield CardRow("leaves", tr("Leaves"), door.leaves, partial(_set_door_key, "leaves"))
            yield CardRow(
                "self_closing",
                tr("Self-closing"),
                door.self_closing,
                partial(_set_door_key, "self_closing"),
                is_tick=True,
            )
    elif thing.kind == "room" and shape is not None and (outline := cornered(works, thing)):
        yield name
        floor = floor_of(works.building, thing.floor)  # What a stair takes of a room is not floor.
        yield CardRow(
            "floor_area", with_unit(tr("Area"), "m²"), _rounded((shape & floor.walkable if floor else shape).area, 1)
        )
        length, breadth, _ = sides_of(outline)
        yield CardRow(
            "length",
            with_unit(tr("Width"), "m"),
            _rounded(length, 2),
            lambda w, t, size: set_side(w, t, 0, size),
        )
        yield CardRow(
            "depth", with_unit(tr("Depth"), "m"), _rounded(breadth, 2), lambda w, t, size: set_side(w, t, 1, size)
        )
    elif wall := _stretch(works, thing):
        yield CardRow("length", with_unit(tr("Length"), "m"), _rounded(wall.length, 2))
        yield from [
            CardRow("thickness", with_unit(tr("Thickness"), "m", fine=True), _rounded(wall.thickness, 2))
        ] * bool(wall.thickness)
    elif thing.kind in ("wall", "seats") and shape is not None:
        yield CardRow("length", with_unit(tr("Length"), "m"), _rounded(shape.length, 2), set_wall_length)
    elif thing.kind == "obstacle" and shape is not None:
        yield CardRow("floor_area", with_unit(tr("Area"), "m²"), _rounded(shape.area, 1))
    elif thing.kind == "stair":
        stair, table = shaft_of(works.building, thing), stated_table(works.data, thing) or {}
        width = _rounded(stair.width, 3) if isinstance(stair, Stair) else table.get("width")
        yield CardRow(
            "width",
            with_unit(tr("Clear width"), "m", fine=True),
            width if isinstance(width, int | float) else None,
            set_stair_width,
        )
        yield name
    elif thing.kind in ("lift", "slope", "platform") and stated_table(works.data, thing):
        yield name


def _rounded(size: float, decimals: int) -> float:
    """A size that is converted is rounded afterwards, so that 20 ft does not show as 20.01."""
    return round(size, decimals if current_units() == "si" else 4)


def _set_door_key(key: str, works: Works, thing: Thing, value: Any) -> None:
    set_door_keys(works, thing, **{key: value})


def _stretch(works: Works, thing: Thing) -> WallStretch | None:
    floor = floor_of(works.building, thing.floor)
    is_stretch = thing.kind == "wall" and address_of(works.data, thing) is None
    return stretch_at(floor, thing.at) if is_stretch and floor and thing.at else None


def title_of(works: Works, thing: Thing) -> str:
    """What kind of thing it is."""
    table = stated_table(works.data, thing) if thing.kind == "stair" else None
    return _STAIR_TITLES.get(str((table or {}).get("kind")), _TITLES[thing.kind])


def advice(works: Works, thing: Thing) -> str:
    """How a thing is moved, or why something cannot be done to it."""
    if thing.kind in DOORWAYS:
        if door_of(works.building, thing) is None:
            return tr("It is not in the building as that was last built. The problems say why.")
        return WHY_SHUT if thing.kind == "opening" else tr("Drag it along its wall or to another, or drag a jamb.")
    if thing.kind == "room":
        return tr("Its size and corners set what counts as this room. To move one of its walls, drag the wall.")
    if wall := _stretch(works, thing):
        return WHY_OUTER if wall.is_outer else tr("Drag it to move it. Its doors and rooms follow, and set its length.")
    return why_floors_are_fixed(works.data, thing) if thing.kind == "stair" else ""


def can_delete(works: Works, thing: Thing) -> bool:
    """Whether it is anything but a wall with no floor behind it."""
    return (wall := _stretch(works, thing)) is None or not wall.is_outer
