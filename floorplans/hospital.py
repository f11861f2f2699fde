"""A ward of two fire compartments over a ground floor, with a stair at each end and a bed lift in the eastern one."""

from floorplans.sheet import EAST, NORTH, OUTER_WALL, RIGHT, SOUTH, WEST, Sheet

PARTITION, ROOM_DEPTH, CORRIDOR, LOBBY_DEPTH = 0.2, 7.0, 2.4, 3.8
FIRST_RISER = 11.8
BAYS = (3.0, 7.2, 7.2, 7.2, 4.0, 7.2, 7.2, 3.0)
WIDTH, DEPTH = sum(BAYS) + 7 * PARTITION, 2 * (ROOM_DEPTH + PARTITION) + CORRIDOR
COMPARTMENT_WALL = sum(BAYS[:4]) + 3 * PARTITION
"""Its western face."""
_SOUTH_SIDE, _NORTH_SIDE = ROOM_DEPTH + PARTITION, DEPTH - ROOM_DEPTH - PARTITION


def ground_floor() -> Sheet:
    north = ["West stair", "Clinic 1", "Clinic 2", "Clinic 3", "Lift lobby", "Pharmacy", "Imaging", "East stair"]
    south = ["Store 1", "Clinic 4", "Clinic 5", "Waiting room", "Entrance hall", "Office", "Kitchen", "Store 2"]
    sheet = _storey("ground floor", north, south)
    sheet.room("Corridor", (0, _SOUTH_SIDE, WIDTH, _NORTH_SIDE))
    sheet.door((-OUTER_WALL, DEPTH / 2), WEST, width=1.8, leaves=2, exit_name="west")
    sheet.door((WIDTH + OUTER_WALL, DEPTH / 2), EAST, width=1.8, leaves=2, exit_name="east")
    sheet.door((COMPARTMENT_WALL + PARTITION + BAYS[4] / 2, -OUTER_WALL), SOUTH, width=1.8, leaves=2, exit_name="main")
    return sheet


def ward_floor() -> Sheet:
    north = ["West stair", "Bay 1", "Bay 2", "Bay 3", "Lift lobby", "Bay 4", "Bay 5", "East stair"]
    south = ["Sluice", "Treatment", "Staff base", "Therapy", "Pantry", "Day room", "Bay 6", "Linen"]
    sheet = _storey("ward floor", north, south)
    sheet.room("West corridor", (0, _SOUTH_SIDE, COMPARTMENT_WALL, _NORTH_SIDE))
    sheet.room("East corridor", (COMPARTMENT_WALL + PARTITION, _SOUTH_SIDE, WIDTH, _NORTH_SIDE))
    sheet.door((COMPARTMENT_WALL + PARTITION, DEPTH / 2), EAST, width=1.8, leaves=2)
    sheet.window((-OUTER_WALL, DEPTH / 2), WEST, width=1.8)
    sheet.window((WIDTH + OUTER_WALL, DEPTH / 2), EAST, width=1.8)
    return sheet


def _storey(name: str, north: list[str], south: list[str]) -> Sheet:
    sheet = Sheet(WIDTH, DEPTH, title=f"Hospital, {name}", note="An example. No such building exists.")
    for rooms, bottom, outward in ((north, DEPTH - ROOM_DEPTH, NORTH), (south, 0.0, SOUTH)):
        inner, outer = (bottom, DEPTH + OUTER_WALL) if outward == NORTH else (ROOM_DEPTH, -OUTER_WALL)
        left = 0.0
        for room, bay in zip(rooms, BAYS, strict=True):
            middle, is_stair, is_lobby = left + bay / 2, room.endswith("stair"), room.endswith("lobby")
            top = bottom + (LOBBY_DEPTH if is_lobby else ROOM_DEPTH)
            sheet.room(room, (left, bottom, left + bay, top), label_at=(middle, bottom + 1.5) if is_stair else None)
            if is_stair:
                sheet.dog_leg((left + 0.7, FIRST_RISER), NORTH, RIGHT, width=1.4, well=0.2, tread=0.28, risers=12)
            if is_stair and name == "ground floor":
                sheet.door((middle, inner - PARTITION), SOUTH, width=1.6, leaves=2)
            elif is_stair or bay > 3:
                sheet.door((middle, inner), outward, width=1.6, leaves=2)
            else:
                sheet.door((middle, inner), outward)
            if is_lobby:
                sheet.room("Lift", (middle - 1.2, top + PARTITION, middle + 1.2, DEPTH))
            for offset in () if is_lobby or room.endswith("hall") else (0,) if bay < 5 else (-1.8, 1.8):
                sheet.window((middle + offset, outer), outward, width=1.2 if bay < 5 else 1.8)
            left += bay + PARTITION
    return sheet
