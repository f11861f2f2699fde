"""The window's frame rates and its longest stalls, at 1920 × 1080 with no graphics card."""

import os
from collections.abc import Iterator
from pathlib import Path

import ezdxf
import numpy as np
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from benchmarks.driving import driven
from benchmarks.measuring import Row, shown

LONGEST_STALL = 0.25


def _drawing(path: Path) -> None:
    """A hall of 150 by 100 m with 20 exits, and 100,000 lines of furniture."""
    document = ezdxf.new(units=6)
    space, random = document.modelspace(), np.random.default_rng(1)
    space.add_lwpolyline([(0, 0), (150, 0), (150, 100), (0, 100)], close=True, dxfattribs={"layer": "WALL"})
    for x in range(5, 150, 15):
        for y in (0, 100):
            space.add_line((x, y), (x + 3, y), dxfattribs={"layer": "EXIT"})
    for start in random.uniform((2, 2), (148, 98), (100_000, 2)):
        space.add_line(start, start + random.uniform(-0.6, 0.6, 2), dxfattribs={"layer": "FURNITURE"})
    document.saveas(path)


def rows() -> Iterator[Row]:
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with driven() as driver:
        window, document = driver.window, driver.document
        canvas, playback = window.editor.canvas, window.results.playback
        _drawing(driver.folder / "hall.dxf")
        importing = driver.open(driver.folder / "hall.dxf")
        QTest.mousePress(canvas, Qt.MouseButton.LeftButton, pos=QPoint(500, 400))
        panning = driver.rate(lambda number: QTest.mouseMove(canvas, QPoint(510 + number, 400 + number // 2)))
        QTest.mouseRelease(canvas, Qt.MouseButton.LeftButton)
        document.set(("groups",), [{"name": "all", "count": 10_000}])
        document.set(("simulation", "runs"), 60)
        driver.settle()
        running = driver.run()
        window.results.pages.setCurrentWidget(playback)
        driver.settle()
        playing = driver.rate(lambda number: playback.seek(number / 30))
    for case, frames in (("panning 100,000 entities", panning), ("playing 10,000 people", playing)):
        yield Row(f"the window: {case}", f"{frames:.0f} frames/s", "30 frames/s", frames / 30, 1)
    for case, stall in (("importing them", importing), ("running them", running)):
        yield Row(f"its longest stall while {case}", shown(stall), shown(LONGEST_STALL), stall / LONGEST_STALL, 1, True)
