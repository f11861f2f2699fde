"""How soon an edit is on the plan, and how soon the study has been built and checked again, at 1920 × 1080."""

import os
import time
from collections.abc import Callable, Iterator

import numpy as np

from benchmarks.driving import Driver, driven
from benchmarks.measuring import Row, shown
from evacapp.gui.plan.picking.editing import set_width
from evacapp.gui.things import Thing
from evacapp.study.editing.edits import append

LONGEST, REPEATS = 0.2, 5
_EXAMPLES = {"school": "ground", "office": "level 7", "college": None}
"""Each with the floor that is edited; by default the lowest."""


def _resize_door(driver: Driver, number: int) -> Callable[[], bool]:
    """It is on the plan once the floor that is painted has a door of that width."""
    floor = driver.window.editor.shown
    kind = "exit" if floor.plan.floor.exits else "door"
    door = getattr(floor.plan.floor, f"{kind}s")[0]
    width = round(door.width + (0.1, -0.1)[number % 2], 2)
    set_width(driver.document, [Thing(kind, floor.name, door.name)], width)
    return lambda: any(
        each.name == door.name and abs(each.width - width) < 0.01 for each in getattr(floor.plan.floor, f"{kind}s")
    )


def _add_obstacle(driver: Driver, number: int) -> Callable[[], bool]:
    """It is on the plan once its outline is among the shapes that are painted."""
    floor = driver.window.editor.shown
    room = max(floor.plan.floor.rooms, key=lambda each: each.area.area)
    shape = room.area.representative_point().buffer(0.2 + number / 50, cap_style="square")
    driver.document.edit("obstacle", lambda data: append(data, (*floor.table, "obstacles"), shape.wkt))
    return lambda: any(each.geometry.equals_exact(shape, 0.01) for each in floor.shapes)


def _times(driver: Driver, edit: Callable[[Driver, int], Callable[[], bool]], number: int) -> tuple[float, float]:
    began, is_there = time.perf_counter(), edit(driver, number)
    if not is_there():
        driver.wait(lambda: is_there() or driver.document.is_current)
    assert is_there(), "the edit was refused"
    driver.window.editor.canvas.repaint()
    painted = time.perf_counter() - began
    driver.settle()
    return painted, time.perf_counter() - began


def rows() -> Iterator[Row]:
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with driven() as driver:
        for example, floor in _EXAMPLES.items():
            driver.open_example(example)
            driver.window.editor.floors.setCurrentText(floor or "")
            for what, edit in (("a door resized", _resize_door), ("an obstacle drawn", _add_obstacle)):
                painted, built = np.median([_times(driver, edit, number) for number in range(REPEATS)], axis=0)
                ours = f"{shown(painted)} (checked in {shown(built)})"
                yield Row(f"on the plan: {what} in `{example}`", ours, shown(LONGEST), painted / LONGEST, 1, True)
