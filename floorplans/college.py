"""A college, as an IFC model and as DXF plans that are made from one description.

Rooms lie on both sides of a corridor, with an enclosed dog-leg stair at each end. It has three swing exits: "west" and
"east" at the corridor's ends, and "main" in the entrance's curtain wall. The workshop's roller door is no exit.
"""

from dataclasses import dataclass, field
from itertools import accumulate
from pathlib import Path
from typing import Any, NamedTuple

from floorplans.model import MULLION, Model
from floorplans.sheet import EAST, LEFT, NORTH, OUTER_WALL, RIGHT, SEAT, SOUTH, WEST, Box, Sheet, Xy

PARTITION, ROOM_DEPTH, CORRIDOR, BAY, END_BAY, LIFT_DEPTH, COLUMN = 0.2, 7.0, 2.4, 7.0, 3.0, 2.2, 0.4
DEPTH = 2 * (ROOM_DEPTH + PARTITION) + CORRIDOR
STOREY, CLEAR_HEIGHT = 3.74, 3.54
FLIGHT, WELL, TREAD, RISERS = 1.4, 0.2, 0.28, 11
"""RISERS are those of one flight."""
RUN = (RISERS - 1) * TREAD
FIRST_RISER = DEPTH - FLIGHT - RUN
MAIN_DOOR, SEATS_IN_A_ROW, SEAT_ROWS = 1.8, 10, 5
SLIDING, ROLLER = "DOUBLE_DOOR_SLIDING", "ROLLINGUP"

# The uses of the bays, from the west. A longer building repeats the last, so that nothing else is there twice.
_GROUND = {
    NORTH: ("Classroom", "Lecture room", "Workshop", "Classroom"),
    SOUTH: ("Office", "Entrance hall", "Staff room", "Classroom"),
}
_UPPER = {
    NORTH: ("Classroom", "Classroom", "Laboratory", "Classroom"),
    SOUTH: ("Office", "Library", "Classroom", "Classroom"),
}
_OCCUPANTS = {"Classroom": 24, "Laboratory": 16, "Workshop": 10, "Lecture room": SEATS_IN_A_ROW * SEAT_ROWS}
_STOREY_NAMES = ("ground", "first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth")


class Room(NamedTuple):
    number: str
    use: str
    box: Box


class Wall(NamedTuple):
    start: Xy
    end: Xy
    thickness: float = PARTITION


class Opening(NamedTuple):
    """A door or a window in a wall. `at` is its middle on the face from which it opens towards `facing`."""

    key: str
    wall: str
    at: Xy
    facing: int
    width: float = 1.0
    leaves: int = 1
    operation: str | None = None
    is_exit: bool = False


@dataclass
class Storey:
    """What both the model and the plan show. `stairs` are the left edges of the shafts, by name."""

    name: str
    elevation: float
    width: float
    rooms: list[Room] = field(default_factory=list)
    walls: dict[str, Wall] = field(default_factory=dict)
    doors: list[Opening] = field(default_factory=list)
    windows: list[Opening] = field(default_factory=list)
    stairs: dict[str, float] = field(default_factory=dict)
    columns: list[Xy] = field(default_factory=list)
    desks: list[Box] = field(default_factory=list)
    seat_rows: list[Xy] = field(default_factory=list)
    lift: Box = (0, 0, 0, 0)
    glazing: Wall | None = None


def describe(*, storeys: int = 3, bays: int = 4) -> list[Storey]:
    """The storeys, from the ground up. `bays` is the number of rooms on each side between the stairs, from 4."""
    if storeys < 1 or bays < 4:
        raise ValueError("the college needs a storey and four bays")
    return [_storey(number, bays) for number in range(storeys)]


def _storey(number: int, bays: int) -> Storey:
    widths = [END_BAY, *[BAY] * bays, END_BAY]
    lefts = [round(left, 4) for left in accumulate((each + PARTITION for each in widths[:-1]), initial=0.0)]
    name = _STOREY_NAMES[number] if number < len(_STOREY_NAMES) else f"level {number}"
    storey = Storey(name, round(number * STOREY, 4), width := lefts[-1] + END_BAY)
    storey.rooms.append(Room(f"{number}00", "Corridor", (0, ROOM_DEPTH + PARTITION, width, DEPTH / 2 + CORRIDOR / 2)))
    half = OUTER_WALL / 2
    for wall, y in (("south", -half), ("north", DEPTH + half)):
        storey.walls[wall] = Wall((-OUTER_WALL, y), (width + OUTER_WALL, y), OUTER_WALL)
    for wall, x, outward in (("west", -half, WEST), ("east", width + half, EAST)):
        storey.walls[wall] = Wall((x, 0), (x, DEPTH), OUTER_WALL)
        opening = Opening(wall, wall, (x + (half if outward == EAST else -half), DEPTH / 2), outward, 1.8, 2)
        (storey.windows if number else storey.doors).append(opening._replace(is_exit=not number))
    for side, ends in ((NORTH, ("West stair", "East stair")), (SOUTH, ("WC", "Store"))):
        uses = (_UPPER if number else _GROUND)[side]
        uses = (ends[0], *(uses[min(bay, len(uses) - 1)] for bay in range(bays)), ends[1])
        y = DEPTH / 2 + (CORRIDOR + PARTITION) / 2 * (1 if side == NORTH else -1)
        storey.walls[f"corridor {side}"] = Wall((0, y), (width, y))
        for bay, (use, left, wide) in enumerate(zip(uses, lefts, widths, strict=True)):
            bottom = DEPTH - ROOM_DEPTH if side == NORTH else 0.0
            room = Room(
                f"{number}{2 * bay + 1 + (side == SOUTH):02}", use, (left, bottom, left + wide, bottom + ROOM_DEPTH)
            )
            if bay:
                x = left - PARTITION / 2
                storey.walls[f"west of {room.number}"] = Wall((x, bottom), (x, bottom + ROOM_DEPTH))
            _fit_out(storey, room, side)
    return storey


def _fit_out(storey: Storey, room: Room, side: int) -> None:
    """Add a room on the NORTH or SOUTH of the corridor, with its doors, windows and contents."""
    (left, bottom, right, top), use = room.box, room.use
    middle, inner, outer = (left + right) / 2, *((bottom, DEPTH + OUTER_WALL) if side == NORTH else (top, -OUTER_WALL))
    door = Opening(f"door {room.number}", f"corridor {side}", (left + 1.0, inner), side)
    pair = door._replace(at=(middle, inner), width=1.6, leaves=2)
    outwards = pair._replace(
        at=(middle, inner + (PARTITION if side == SOUTH else -PARTITION)), facing=(side + 180) % 360
    )
    facade = "north" if side == NORTH else "south of entrance" if storey.glazing else "south"
    panes = (0,) if right - left < BAY - 1 else (-2.3, 0, 2.3)
    if use.endswith("stair"):
        storey.stairs[use] = left
        door = pair if storey.elevation else outwards
    elif use == "Lecture room":
        door = outwards
        storey.seat_rows += [(middle - SEATS_IN_A_ROW * SEAT / 2, bottom + 1.2 + 0.95 * n) for n in range(SEAT_ROWS)]
    elif use in ("Entrance hall", "Library"):
        door = pair._replace(width=1.8)
        storey.columns += [(middle + aside, ROOM_DEPTH / 2) for aside in (-2.0, 2.0)]
    elif use == "Store":
        top -= LIFT_DEPTH + PARTITION
        room, storey.lift = room._replace(box=(left, bottom, right, top)), (left, top + PARTITION, right, inner)
        storey.walls["behind lift"] = Wall((left, top + PARTITION / 2), (right, top + PARTITION / 2))
        storey.doors.append(outwards._replace(key="lift door", width=1.1, operation=SLIDING))
        door = Opening(door.key, f"west of {room.number}", (left, 1.0), EAST)
    elif use in ("Classroom", "Laboratory", "Office"):
        corners = [(left + 1.8 + 2.5 * across, bottom + 1.6 + 1.6 * up) for across in range(2) for up in range(3)]
        storey.desks += [(x, y, x + 1.6, y + 0.6) for x, y in corners]
    if use == "Workshop":
        storey.doors.append(Opening("roller door", facade, (middle, outer), side, 2.4, operation=ROLLER))
        panes = (-2.4, 2.4)
    elif use == "Entrance hall":
        start, end, _ = storey.walls["south"]
        storey.glazing, panes = Wall((left, start[1]), (right, start[1])), ()
        storey.walls["south"] = Wall(start, storey.glazing.start, OUTER_WALL)
        storey.walls["south of entrance"] = Wall(storey.glazing.end, end, OUTER_WALL)
        storey.doors.append(Opening("main", "glazing", (middle, start[1]), SOUTH, MAIN_DOOR, 2, is_exit=True))
    storey.rooms.append(room)
    storey.doors.append(door)
    for n, aside in enumerate(panes):
        storey.windows.append(Opening(f"window {room.number}-{n}", facade, (middle + aside, outer), side, 1.5))


def _glazing_bays() -> list[float]:
    """The widths between the mullions' centres. The door is in the middle one."""
    beside = (BAY - MAIN_DOOR - MULLION) / 4
    return [beside, beside, MAIN_DOOR + MULLION, beside, beside]


def model(*, storeys: int = 3, bays: int = 4, **options: Any) -> Model:
    """The IFC model, ready to be saved or added to. `options` are those of `Model`.

    Keys are such as "ground/main", "first/door 103", "first/room 103" and "ground/West stair".
    """
    made, described = Model("College", **options), describe(storeys=storeys, bays=bays)
    for storey in described:
        made.storey(storey.name, storey.elevation, Name=storey.name.capitalize())
        outline = (-OUTER_WALL, -OUTER_WALL, storey.width + OUTER_WALL, DEPTH + OUTER_WALL)
        shafts = [storey.lift, *((left, FIRST_RISER, left + END_BAY, DEPTH) for left in storey.stairs.values())]
        made.slab(f"{storey.name}/floor", outline, holes=shafts if storey.elevation else shafts[:1])
        _model_walls(made, storey)
        _model_contents(made, storey)
        for name, left in storey.stairs.items():
            key = f"{storey.name}/{name}"
            if storey is not described[-1]:
                made.stair(
                    key, (left + FLIGHT / 2, FIRST_RISER), NORTH, rise=STOREY, risers=2 * RISERS, width=FLIGHT,
                    tread=TREAD, turn=RIGHT, well=WELL, railings=True, name=name,
                )  # fmt: skip
            elif storey.elevation:
                made.railing(f"{key}/guard", (left, FIRST_RISER - 0.02), (left + FLIGHT + WELL, FIRST_RISER - 0.02))
    made.roof("roof", outline, top=STOREY)
    return made


def _model_walls(made: Model, storey: Storey) -> None:
    on = storey.name
    for key, wall in storey.walls.items():
        made.wall(f"{on}/wall {key}", wall.start, wall.end, thickness=wall.thickness, height=CLEAR_HEIGHT, name="Wall")
    if glazing := storey.glazing:
        made.curtain_wall(f"{on}/wall glazing", *glazing[:2], height=CLEAR_HEIGHT, bays=_glazing_bays(), open_bays=[2])
    for door in storey.doors:
        # Every wall runs east or north, so that its left is the north or the west.
        made.door(
            f"{on}/{door.key}", f"{on}/wall {door.wall}", door.at, width=door.width, leaves=door.leaves,
            operation=door.operation, swing=LEFT if door.facing in (NORTH, WEST) else RIGHT, name=door.key,
            properties={"Pset_DoorCommon": {"IsExternal": door.is_exit or door.operation == ROLLER}},
        )  # fmt: skip
    for window in storey.windows:
        made.window(f"{on}/{window.key}", f"{on}/wall {window.wall}", window.at, width=window.width, name="Window")
    for n, at in enumerate(storey.columns):
        made.column(f"{on}/column {n}", at, size=COLUMN, height=CLEAR_HEIGHT)


def _model_contents(made: Model, storey: Storey) -> None:
    on = storey.name
    for number, use, box in storey.rooms:
        stated = {"OccupancyType": use} | ({"OccupancyNumber": _OCCUPANTS[use]} if use in _OCCUPANTS else {})
        made.space(
            f"{on}/room {number}", box, name=number, long_name=use, height=CLEAR_HEIGHT,
            properties={"Pset_SpaceOccupancyRequirements": stated},
        )  # fmt: skip
    for n, desk in enumerate(storey.desks):
        made.furniture(f"{on}/desk {n}", desk, kind="DESK", name="Desk")
    for row, (left, back) in enumerate(storey.seat_rows):
        for n in range(SEATS_IN_A_ROW):
            made.seat(f"{on}/seat {row}-{n}", (left + (n + 0.5) * SEAT, back + SEAT / 2), NORTH)


def plans(folder: Path, *, storeys: int = 3, bays: int = 4) -> list[Path]:
    """Write a DXF plan of each storey into a folder, and give their paths from the ground up."""
    described = describe(storeys=storeys, bays=bays)
    for storey in described:
        sheet = _plan(storey)
        for left in storey.stairs.values() if storeys > 1 else ():
            _draw_stair(sheet, left, is_top=storey is described[-1])
        sheet.save(folder / f"{storey.name}.dxf")
    return [folder / f"{storey.name}.dxf" for storey in described]


def _plan(storey: Storey) -> Sheet:
    sheet = Sheet(
        storey.width, DEPTH, title=f"College, {storey.name} floor", note="An example. No such building exists."
    )
    for number, use, (left, bottom, right, top) in storey.rooms:
        label_at = ((left + right) / 2, bottom + (1.6 if use.endswith("stair") else 0.6))
        sheet.room(f"{use} {number}", (left, bottom, right, top), label_at=label_at)
    sheet.lift(storey.lift)
    sheet.level(storey.elevation, (END_BAY + 2, DEPTH / 2))
    for x, y in storey.columns:
        sheet.solid((x - COLUMN / 2, y - COLUMN / 2, x + COLUMN / 2, y + COLUMN / 2))
    if storey.glazing:
        sheet.curtain_wall(storey.glazing.start, _glazing_bays(), open_bay=2, mullion=MULLION)
    for door in storey.doors:
        if door.operation:
            sheet.shutter(door.at, door.facing, width=door.width, note="Roller door" * (door.operation == ROLLER))
        else:
            sheet.door(door.at, door.facing, width=door.width, leaves=door.leaves, exit_name=door.key * door.is_exit)
    for window in storey.windows:
        sheet.window(window.at, window.facing, width=window.width)
    for desk in storey.desks:
        sheet.furniture(desk)
    for left, back in storey.seat_rows:
        sheet.seat_row(left, back, count=SEATS_IN_A_ROW)
    return sheet


def _draw_stair(sheet: Sheet, left: float, *, is_top: bool) -> None:
    lower, upper, turning = left + FLIGHT / 2, left + FLIGHT * 1.5 + WELL, DEPTH - FLIGHT / 2
    sheet.flight((lower, FIRST_RISER), NORTH, width=FLIGHT, tread=TREAD, risers=RISERS)
    sheet.flight((upper, FIRST_RISER + RUN), SOUTH, width=FLIGHT, tread=TREAD, risers=RISERS)
    sheet.well((left + FLIGHT, FIRST_RISER, left + FLIGHT + WELL, FIRST_RISER + RUN))
    walk = [(lower, FIRST_RISER), (lower, turning), (upper, turning), (upper, FIRST_RISER)]
    sheet.arrow(walk[::-1] if is_top else walk, "DN" if is_top else "UP")
