"""Frames a second of the 3D view on software OpenGL, with 5,000 people walking in the office's 20 storeys."""

import os
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from benchmarks.measuring import Row

PEOPLE, FRAMES, TARGET = 5_000, 100, 20
SIZE = 1280, 720


def rows() -> Iterator[Row]:
    """It runs in a process of its own, since the other suites' Qt has no display."""
    headless = sys.platform == "linux" and not os.environ.get("DISPLAY")
    if headless and not shutil.which("xvfb-run"):
        raise SystemExit("The 3D view needs a display. Install xvfb.")
    prefix = ["xvfb-run", "-a", "-s", "-screen 0 1920x1080x24"] * headless
    settings = {name: value for name, value in os.environ.items() if name != "QT_QPA_PLATFORM"}
    settings |= {"LIBGL_ALWAYS_SOFTWARE": "1", "QT_OPENGL": "software"}
    command = [*prefix, sys.executable, "-m", "benchmarks.view3d"]
    for line in subprocess.run(
        command, env=settings, stdout=subprocess.PIPE, text=True, check=True
    ).stdout.splitlines():
        case, rate, work = line.split("\t")
        ours = f"{float(rate):.0f} frames/s ({float(work):.0f} ms of CPU each)"
        yield Row(f"3D, {PEOPLE:,} people: {case}", ours, f"{TARGET} frames/s", float(rate) / TARGET, 1)


def _walkers(building, random: np.random.Generator) -> np.ndarray:
    """Places (m) all over the floors, and for a fifth of the people on the stairs."""
    from evacapp.building.places import TruePlaces

    places, levels, points = TruePlaces(building), [], []
    groups = [floor.walkable for floor in building.floors], [way.strip for way in places.stairways]
    for areas, share in zip(groups, (0.8, 0.2), strict=True):
        for area in areas:
            xy = random.uniform(area.bounds[:2], area.bounds[2:], (PEOPLE, 2))
            points.append(xy[shapely.contains_xy(area, *xy.T)][: round(share * PEOPLE / len(areas))])
            levels.append(np.full(len(points[-1]), len(levels)))
    return places.of(np.concatenate(levels), np.concatenate(points))


def _measure() -> None:
    from PySide6.QtWidgets import QApplication

    import evacapp
    from evacapp.grid.frame import frame_for
    from evacapp.gui.plan.floor_drawing import category_colours
    from evacapp.gui.plan.painter import as_image
    from evacapp.gui.view3d.scene import Scene3D
    from evacapp.scenario.input_cache import InputCache

    application, random = QApplication([]), np.random.default_rng(1)
    building, _ = InputCache().building(evacapp.load(Path(__file__).parents[1] / "floorplans/office/study.toml"))
    scene, start = Scene3D(), _walkers(building, random)
    if not scene.is_available:
        raise SystemExit(str(scene.viewport.renderer))
    scene.viewport.setFixedSize(*SIZE)
    scene.show()
    scene.show_building(building)
    numbers, phases = np.arange(len(start)), random.uniform(0, 2 * np.pi, len(start))

    def play(case: str, *, turn: float = 0.0) -> None:
        began = time.perf_counter(), time.process_time()
        for frame in range(-5, FRAMES):
            began = began if frame else (time.perf_counter(), time.process_time())
            angle = phases + frame / 10
            xyz = start + 0.3 * np.column_stack([np.cos(angle), np.sin(angle), 0 * angle])
            scene.show_people(xyz, angle + np.pi / 2, category_colours(numbers % 3), numbers)
            scene.camera = scene.camera.orbited(turn, 0)
            scene.viewport.repaint()
            application.processEvents()
        wall, work = np.subtract((time.perf_counter(), time.process_time()), began) / FRAMES
        print(case, 1 / wall, 1e3 * work, sep="\t")

    application.processEvents()
    play("the whole building")
    scene.cutaway = replace(scene.cutaway, apart=3.0)
    scene.fit()
    play("storeys apart, and turning", turn=0.5)
    scene.zoom(4)
    play("the same, filling the view", turn=0.5)
    frames = [frame_for(floor.walkable, angle=0.0) for floor in building.floors]
    scene.show_map(
        (n, each, as_image(random.integers(0, 255, (*each.shape[::-1], 4)))) for n, each in enumerate(frames)
    )
    play("the same, over a map", turn=0.5)


if __name__ == "__main__":
    _measure()
