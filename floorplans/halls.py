"""The two philharmonic halls of Vitova 2017, section 4.3.

The dissertation's text gives the seats, the exits and the chamber hall's aisles. Every dimension is ours, from usual
practice: seats of 500 mm in rows 950 mm apart, aisles of 1,200 mm and pairs of doors of 1,500 mm.
"""

from floorplans.sheet import EAST, OUTER_WALL, SEAT, WEST, Sheet

ROW_PITCH, AISLE, CROSS_AISLE, STAGE, DOORS = 0.95, 1.2, 2.0, 4.0, 1.5
_NOTE = "RECONSTRUCTION after Vitova 2017, section 4.3. Not a survey of the real hall."


def chamber_hall() -> Sheet:
    """Eleven rows of fourteen, with a centre aisle, two side aisles and one exit."""
    block = 7 * SEAT
    sheet, width, _ = _hall("Chamber hall", seats=154, rows=11, width=2 * block + 3 * AISLE)
    for row in range(11):
        for left in (AISLE, 2 * AISLE + block):
            sheet.seat_row(left, CROSS_AISLE + row * ROW_PITCH, count=7)
    sheet.door((width + OUTER_WALL, CROSS_AISLE / 2), EAST, width=DOORS, leaves=2, exit_name="foyer")
    return sheet


def small_hall() -> Sheet:
    """Fourteen staggered rows of seventeen and eighteen, with two side aisles and an exit at each cross aisle."""
    sheet, width, front = _hall("Small hall", seats=245, rows=14, width=18 * SEAT + 2 * AISLE)
    for row in range(14):
        sheet.seat_row(AISLE + row % 2 * SEAT / 2, CROSS_AISLE + row * ROW_PITCH, count=18 - row % 2)
    for name, y in (("rear", CROSS_AISLE / 2), ("front", front + CROSS_AISLE / 2)):
        sheet.door((width + OUTER_WALL, y), EAST, width=DOORS, leaves=2, exit_name=name)
    return sheet


def _hall(name: str, *, seats: int, rows: int, width: float) -> tuple[Sheet, float, float]:
    """The room with its stage to the north, its width, and the y of the first row's front."""
    front = CROSS_AISLE + (rows - 1) * ROW_PITCH + SEAT
    depth = front + CROSS_AISLE + STAGE
    sheet = Sheet(width, depth, title=f"{name}, {seats} seats", note=_NOTE)
    sheet.room(name, (0, 0, width, depth), label_at=(width / 2, front + CROSS_AISLE / 2))
    sheet.platform("Stage +0.800", (0, depth - STAGE, width, depth))
    for row in range(rows):
        sheet.text(str(rows - row), (width - AISLE + 0.25, CROSS_AISLE + row * ROW_PITCH + SEAT / 2), scale=0.7)
    for bay in range(4):
        sheet.window((-OUTER_WALL, (bay + 0.5) * (depth - STAGE) / 4), WEST, width=1.8)
    return sheet, width, front
