"""A two-storey school: classrooms on both sides of a corridor, and a stair at each end."""

from floorplans.sheet import EAST, NORTH, OUTER_WALL, RIGHT, SOUTH, WEST, Sheet

PARTITION, ROOM_DEPTH, CORRIDOR = 0.2, 7.0, 2.4
FIRST_RISER = 12.0
BAYS = (3.0, 8.0, 8.0, 8.0, 8.0, 8.0, 3.0)
WIDTH, DEPTH = sum(BAYS) + 6 * PARTITION, 2 * (ROOM_DEPTH + PARTITION) + CORRIDOR


def ground_floor() -> Sheet:
    north = ["West stair", "Class 1", "Class 2", "Class 3", "Class 4", "Class 5", "East stair"]
    sheet = _storey(
        "ground floor", north, ["WC 1", "Class 6", "Staff room", "Entrance hall", "Office", "Class 7", "WC 2"]
    )
    sheet.door((-OUTER_WALL, DEPTH / 2), WEST, width=1.8, leaves=2, exit_name="west")
    sheet.door((WIDTH + OUTER_WALL, DEPTH / 2), EAST, width=1.8, leaves=2, exit_name="east")
    sheet.door((WIDTH / 2, -OUTER_WALL), SOUTH, width=1.8, leaves=2, exit_name="main")
    return sheet


def first_floor() -> Sheet:
    classes = [f"Class {number}" for number in range(8, 18)]
    sheet = _storey("first floor", ["West stair", *classes[:5], "East stair"], ["WC 3", *classes[5:], "WC 4"])
    sheet.window((-OUTER_WALL, DEPTH / 2), WEST, width=1.8)
    sheet.window((WIDTH + OUTER_WALL, DEPTH / 2), EAST, width=1.8)
    return sheet


def _storey(name: str, north: list[str], south: list[str]) -> Sheet:
    sheet = Sheet(WIDTH, DEPTH, title=f"School, {name}", note="An example. No such building exists.")
    sheet.room("Corridor", (0, ROOM_DEPTH + PARTITION, WIDTH, DEPTH - ROOM_DEPTH - PARTITION))
    for rooms, bottom, outward in ((north, DEPTH - ROOM_DEPTH, NORTH), (south, 0.0, SOUTH)):
        inner, outer = (bottom, DEPTH + OUTER_WALL) if outward == NORTH else (ROOM_DEPTH, -OUTER_WALL)
        left = 0.0
        for room, bay in zip(rooms, BAYS, strict=True):
            box, middle = (left, bottom, left + bay, bottom + ROOM_DEPTH), left + bay / 2
            is_stair, is_hall = room.endswith("stair"), room.endswith("hall")
            sheet.room(room, box, label_at=(middle, bottom + 1.7) if is_stair else None)
            if is_stair:
                sheet.dog_leg((left + 0.7, FIRST_RISER), NORTH, RIGHT, width=1.4, well=0.2, tread=0.305, risers=11)
            if is_stair and name == "ground floor":
                sheet.door((middle, inner - PARTITION), SOUTH, width=1.6, leaves=2)
            elif is_stair or is_hall:
                sheet.door((middle, inner), outward, width=1.8 if is_hall else 1.6, leaves=2)
            else:
                sheet.door((left + 1.0, inner), outward)
            for offset in (0,) if bay < 4 else (-2.6, 2.6) if is_hall else (-2.6, 0, 2.6):
                sheet.window((middle + offset, outer), outward, width=1.2 if bay < 4 else 1.8)
            left += bay + PARTITION
    return sheet
