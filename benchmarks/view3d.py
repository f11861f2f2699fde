"""Frames a second of playback in 3D on software OpenGL, with 5,000 people leaving the office's 20 storeys."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import replace

from benchmarks.driving import driven
from benchmarks.measuring import Row

PEOPLE, FRAMES, TARGET = 5_000, 100, 20
SIZE = 1280, 720
START = 130
"""The second from which the run is played: people are on their way, and hardly anybody is out."""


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
        case, rate = line.split("\t")
        ours = f"{float(rate):.0f} frames/s"
        yield Row(f"3D playback, {PEOPLE:,} people: {case}", ours, f"{TARGET} frames/s", float(rate) / TARGET, 1)


def _crowded(data: dict) -> None:
    data["groups"] = data["groups"][:2]
    data["groups"][0]["count"], data["groups"][1]["count"] = divmod(PEOPLE, 19)
    data |= {"scenarios": [], "questions": [], "checks": {"hand_calculation": False}, "simulation": {"runs": 2}}


def _measure() -> None:
    with driven() as driver:
        driver.open_example("office")
        driver.document.edit("crowd it", _crowded)
        driver.run()
        playback = driver.window.results.playback
        driver.window.results.pages.setCurrentWidget(playback)
        playback.choices.solid.click()
        driver.settle()
        scene = playback.stages.main.scene
        if not scene.is_available:
            raise SystemExit(str(scene.viewport.renderer))
        scene.viewport.setFixedSize(*SIZE)

        def play(case: str, *, turn: float = 0.0) -> None:
            def frame(number: int) -> None:
                playback.seek(START + number / TARGET)
                scene.camera = scene.camera.orbited(turn, 0)

            driver.rate(frame, 5)
            print(case, driver.rate(frame, FRAMES), sep="\t")

        play("the whole building")
        scene.cutaway = replace(scene.cutaway, apart=3.0)
        scene.fit()
        play("storeys apart, and turning", turn=0.5)
        scene.zoom(4)
        playback.maps.choose("density")
        play("the same, close up and over a map", turn=0.5)


if __name__ == "__main__":
    _measure()
