"""An office tower: open floors round a core of lifts and toilets, with a protected stair in each northern corner."""

from floorplans.sheet import EAST, NORTH, OUTER_WALL, RIGHT, SOUTH, WEST, Sheet

WIDTH, DEPTH, CORE_WALL = 36.0, 24.0, 0.25
WELL_WIDTH, WELL_DEPTH = 2.6, 6.4
FIRST_RISER = 19.4
_STAIRS = {"Stair A": 0.0, "Stair B": WIDTH - WELL_WIDTH}


def ground_floor() -> Sheet:
    """The stairs pass it by, and open straight to the street."""
    sheet = _storey("ground floor", "Reception", risers=12)
    sheet.door((WIDTH / 2, -OUTER_WALL), SOUTH, width=1.8, leaves=2, exit_name="main")
    sheet.door((WIDTH / 2, DEPTH + OUTER_WALL), NORTH, width=1.1, exit_name="service")
    for x, facing in ((-OUTER_WALL, WEST), (WIDTH + OUTER_WALL, EAST)):
        sheet.door((x, DEPTH - WELL_DEPTH + 0.9), facing, width=1.4, leaves=2)
    return sheet


def typical_floor() -> Sheet:
    sheet = _storey("levels 1 to 19", "Open office", risers=10)
    for left in _STAIRS.values():
        sheet.door((left + WELL_WIDTH / 2, DEPTH - WELL_DEPTH), NORTH)
    for y, facing in ((-OUTER_WALL, SOUTH), (DEPTH + OUTER_WALL, NORTH)):
        sheet.window((WIDTH / 2, y), facing, width=3.0)
    return sheet


def _storey(name: str, use: str, *, risers: int) -> Sheet:
    sheet = Sheet(WIDTH, DEPTH, title=f"Office tower, {name}", note="An example. No such building exists.")
    sheet.room(use, (0, 0, WIDTH, DEPTH), label_at=(WIDTH / 2, 3.5))
    for stair, left in _STAIRS.items():
        well = (left, DEPTH - WELL_DEPTH, left + WELL_WIDTH, DEPTH)
        sheet.solid((left - CORE_WALL, well[1] - CORE_WALL, well[2] + CORE_WALL, DEPTH))
        sheet.room(stair, well, label_at=(left + WELL_WIDTH / 2, well[1] + 1.4))
        sheet.dog_leg((left + 0.6, FIRST_RISER), NORTH, RIGHT, width=1.2, well=0.2, tread=0.28, risers=risers)
    _core(sheet)
    for x in (6, 30):
        for y in (6, 12, 18):
            sheet.solid((x - 0.3, y - 0.3, x + 0.3, y + 0.3))
    for x in (6, 10, 14, 22, 26, 30):
        sheet.window((x, -OUTER_WALL), SOUTH, width=3.0)
        sheet.window((x, DEPTH + OUTER_WALL), NORTH, width=3.0)
    for y in (3, 7, 11, 15):
        sheet.window((-OUTER_WALL, y), WEST, width=3.0)
        sheet.window((WIDTH + OUTER_WALL, y), EAST, width=3.0)
    return sheet


def _core(sheet: Sheet) -> None:
    """Two banks of three lifts face each other across a passage, with the toilets behind them."""
    for left, lifts, toilets, door, facing in ((10.5, 14.05, 10.75, 10.75, EAST), (19.5, 19.75, 22.2, 25.25, WEST)):
        sheet.solid((left, 8.0, left + 6.0, 16.0))
        sheet.room("WC men" if facing == EAST else "WC women", (toilets, 8.25, toilets + 3.05, 15.75))
        sheet.door((door, 12.0), facing, width=0.9)
        for n in range(3):
            sheet.room("Lift", (lifts, 8.25 + 2.55 * n, lifts + 2.2, 10.65 + 2.55 * n))
