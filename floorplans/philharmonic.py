"""An invented concert hall. The foyers are to the south and the stage to the north, and the two sides are alike.

The street, the entrance foyer and the back of the stalls are at level 0. The stalls fall from there to the stage. The
balcony overhangs their last rows, and rises back over the upper foyer.
"""

from collections.abc import Callable, Iterator

from floorplans.sheet import EAST, LEFT, NORTH, OUTER_WALL, RIGHT, SEAT, SOUTH, WEST, Box, Sheet

WIDTH, WING, WALL = 32.8, 3.3, 0.3
HALL_LEFT, HALL_RIGHT, MIDDLE = WING + WALL, WIDTH - WING - WALL, WIDTH / 2
ROW_PITCH, AISLE = 0.9, 1.4
AISLES = (3.6, 11.0, 20.4, 27.8)
"""The left edge of each."""
BLOCKS = ((5.0, 12), (12.4, 16), (21.8, 12))
"""The left edge of each block of seats, and the seats in a row."""
RISER, TREAD = 0.175, 0.28
STAIR_DOOR, VOMITORY = 5.85, 8.0
"""The y of the protected stairs' doors, and the x of the west vomitory."""

_Mirror = Callable[[float], float]


def basement() -> Sheet:
    """A cloakroom under the entrance foyer. Of the protected stairs, only the west one comes down to it."""
    sheet = _sheet("basement", 12.3)
    sheet.room("Cloakroom", (HALL_LEFT, 0, 22.0, 12.0))
    sheet.level(-3.5, (12.8, 5.2))
    sheet.platform("Counter", (8.0, 9.0, 20.0, 9.6))
    _cloakroom_stair(sheet)
    _protected_stair(sheet, *next(_sides()), risers=10)
    sheet.trim()
    return sheet


def ground_floor() -> Sheet:
    """The entrance foyer, the stalls and the stage."""
    sheet = _sheet("ground floor and stalls", 45.7)
    sheet.room("Entrance foyer", (HALL_LEFT, 0, HALL_RIGHT, 12.0), label_at=(MIDDLE, 7.5))
    sheet.room("Hall", (HALL_LEFT, 12.3, HALL_RIGHT, 45.7), label_at=(MIDDLE, 34.8))
    for elevation, y in ((0, 6.7), (0, 13.2), (-2.4, 34.0), (-1.4, 40.0)):
        sheet.level(elevation, (MIDDLE, y))
    _cloakroom_stair(sheet)
    _grand_stair(sheet)
    _rake(sheet, back=15.3, rows=20, top=0, row_rise=0.12, steps=1)
    sheet.edge((HALL_LEFT, 35.7), (HALL_RIGHT, 35.7))
    sheet.text("Stage", (MIDDLE, 40.8))
    for side, x, outward in _sides():
        sheet.door((x(14.4), -OUTER_WALL), SOUTH, width=2.0, leaves=2, exit_name=f"main {side}")
        sheet.door((x(11.7), 12.0), SOUTH, width=1.8, leaves=2)
        sheet.text("6 wheelchair spaces", (x(8.0), 14.7), scale=0.7)
        _protected_stair(sheet, side, x, outward, risers=12)
        sheet.door((x(-0.8 - OUTER_WALL), STAIR_DOOR), outward, width=2.1, leaves=2)
        _wing(sheet, side, x, outward)
    sheet.trim()
    return sheet


def upper_foyer() -> Sheet:
    """It lies under the balcony's rear rows, and two vomitories lead up from it."""
    sheet = _sheet("upper foyer", 14.7)
    sheet.room("Upper foyer", (HALL_LEFT, 0, HALL_RIGHT, 10.1))
    sheet.level(4.2, (MIDDLE, 4.3))
    sheet.platform("Bar", (12.4, 8.3, 20.4, 8.9))
    _grand_stair(sheet)
    for side, x, outward in _sides():
        _protected_stair(sheet, side, x, outward, risers=12)
        sheet.room("Vomitory", _box(x, VOMITORY - 0.8, 10.4, VOMITORY + 0.8, 14.7), label_at=(x(VOMITORY), 11.4))
        sheet.door((x(VOMITORY), 10.1), SOUTH, width=1.6, leaves=2)
        sheet.flight((x(VOMITORY), 14.7 - 8 * TREAD), NORTH, width=1.6, tread=TREAD, risers=8)
    for window in (6.0, 10.0, 14.4, 18.4):
        sheet.window((window, -OUTER_WALL), SOUTH, width=3.0)
    sheet.trim()
    return sheet


def balcony() -> Sheet:
    """Three rows before a cross aisle and eight behind it, with a gangway at the back."""
    sheet = _sheet("balcony", 24.0)
    sheet.room("Balcony", (HALL_LEFT, 4.8, HALL_RIGHT, 19.2), label_at=(MIDDLE, 15.9))
    sheet.room("Void over the stalls", (HALL_LEFT, 19.4, HALL_RIGHT, 24.0))
    for elevation, y in ((8.4, 6.6), (5.6, 15.2)):
        sheet.level(elevation, (MIDDLE, y))
    slots = tuple(_box(x, VOMITORY - 1.0, 10.2, VOMITORY + 1.0, 14.7) for _, x, _ in _sides())
    _rake(sheet, back=7.5, rows=8, top=8.4, row_rise=0.35, steps=2, gaps=slots)
    _rake(sheet, back=16.5, rows=3, top=5.6, row_rise=0.35, steps=2)
    for side, x, outward in _sides():
        _protected_stair(sheet, side, x, outward, risers=12)
        for left in (VOMITORY - 1.0, VOMITORY + 0.8):
            sheet.solid(_box(x, left, 10.2, left + 0.2, 14.7))
        sheet.solid(_box(x, VOMITORY - 1.0, 10.2, VOMITORY + 1.0, 10.4))
        sheet.flight((x(VOMITORY), 14.7 - 8 * TREAD), NORTH, width=1.6, tread=TREAD, risers=8)
    sheet.trim()
    return sheet


def _sheet(name: str, depth: float) -> Sheet:
    return Sheet(WIDTH, depth, title=f"Philharmonic, {name}", note="An example. No such building exists.")


def _sides() -> Iterator[tuple[str, _Mirror, int]]:
    """Each side's name, its x for an x of the west side, and the way to the street."""
    yield "west", lambda x: x, WEST
    yield "east", lambda x: WIDTH - x, EAST


def _box(x: _Mirror, left: float, bottom: float, right: float, top: float) -> Box:
    return min(x(left), x(right)), bottom, max(x(left), x(right)), top


def _rake(
    sheet: Sheet, *, back: float, rows: int, top: float, row_rise: float, steps: int, gaps: tuple[Box, ...] = ()
) -> None:
    """Rows that fall northwards from the level `top`, with so many `steps` to a row in the aisles."""
    for row in range(rows):
        y = back + row * ROW_PITCH
        sheet.level(top - (row + 1) * row_rise, (AISLES[0] + AISLE / 2, y + 0.68))
        for left in (left + n * SEAT for left, count in BLOCKS for n in range(count)):
            if not any(x0 < left + SEAT / 2 < x1 and y0 < y + SEAT / 2 < y1 for x0, y0, x1, y1 in gaps):
                sheet.seat_row(left, y, count=1)
    for left in AISLES:
        tread = ROW_PITCH / steps
        foot = (left + AISLE / 2, back + rows * ROW_PITCH - tread)
        sheet.flight(foot, SOUTH, width=AISLE, tread=tread, risers=rows * steps)


def _wing(sheet: Sheet, side: str, x: _Mirror, outward: int) -> None:
    """From the south: a level way out of the stalls, toilets, and steps to the street from the front and the stage."""
    for name, bottom, top, inner, outer, width in (
        ("side", 12.7, 16.2, 13.7, 13.7, 1.6),
        ("front", 25.8, 35.7, 34.5, 27.3, 1.8),
        ("stage", 36.0, 45.7, 44.5, 37.5, 1.2),
    ):
        label = f"{name.capitalize()} lobby {side[0].upper()}"
        sheet.room(label, _box(x, 0, bottom, WING, top), label_at=(x(WING / 2), bottom + 2.5))
        leaves = 2 if width > 1.2 else 1
        sheet.door((x(WING), inner), outward, width=width, leaves=leaves)
        sheet.door((x(-OUTER_WALL), outer), outward, width=width, leaves=leaves, exit_name=f"{name} {side}")
    sheet.room("WC men" if outward == WEST else "WC women", _box(x, 0, 16.5, WING, 25.5))
    sheet.door((x(0.8), 16.5), NORTH)
    for foot, risers, level in ((33.3, 14, -2.4), (42.0, 8, -1.4)):
        sheet.flight((x(1.1), foot), SOUTH, width=2.2, tread=0.3, risers=risers)
        sheet.solid(_box(x, 2.2, foot - 0.3 * risers, WING, foot))
        sheet.level(level, (x(0.8), foot + 0.4))


def _protected_stair(sheet: Sheet, side: str, x: _Mirror, outward: int, *, risers: int) -> None:
    sheet.solid(_box(x, -0.8 - OUTER_WALL, 4.8 - OUTER_WALL, 0, 12.3 + OUTER_WALL))
    sheet.room(f"{side.capitalize()} stair", _box(x, -0.8, 4.8, WING, 12.3), label_at=(x(1.25), 11.3))
    turn = RIGHT if outward == WEST else LEFT
    sheet.dog_leg((x(0.2), 6.9), NORTH, turn, width=2.0, well=0.1, tread=TREAD, risers=risers)
    sheet.door((x(WING), STAIR_DOOR), outward, width=2.1, leaves=2)


def _grand_stair(sheet: Sheet) -> None:
    sheet.dog_leg((22.0, 1.2), EAST, LEFT, width=2.4, well=0.1, tread=TREAD, risers=12)


def _cloakroom_stair(sheet: Sheet) -> None:
    sheet.dog_leg((10.8, 1.0), WEST, RIGHT, width=2.0, well=0.1, tread=TREAD, risers=10)
