"""Draw the manual's pictures of the window: python -m docs.pictures. The 3D view needs a display, or xvfb-run."""

import time
from dataclasses import replace
from pathlib import Path

from benchmarks.driving import Driver, driven
from evacapp.gui.plan.picking.editing import set_width
from evacapp.gui.things import Thing

FOLDER = Path(__file__).with_name("pictures")


def _take(driver: Driver, name: str) -> None:
    for _ in range(2):  # A view that has just moved is drawn again, more finely, a moment later.
        until = time.monotonic() + 0.5
        driver.wait(lambda until=until: time.monotonic() > until)
        driver.settle()
    driver.window.grab().save(str(FOLDER / f"{name}.png"))


def _school(driver: Driver) -> None:
    window, document = driver.window, driver.document
    driver.open_example("school")
    study = document.path
    driver.open(study.with_name("ground.dxf"))
    _take(driver, "import")
    driver.open(study)
    window.tabs.setCurrentWidget(window.occupancy)
    _take(driver, "people")
    window.tabs.setCurrentIndex(0)
    document.add_scenario("wider exit")
    driver.settle()
    floor = window.editor.shown.plan.floor
    document.pick(exits := [Thing("exit", floor.name, floor.exits[0].name)])
    set_width(document, exits, round(floor.exits[0].width + 0.4, 1))
    _take(driver, "option")
    driver.open(study)
    document.set(("simulation", "runs"), 300)
    driver.run()
    window.results.outcomes.selectRow(1)
    _take(driver, "results")
    window.results.pages.setCurrentWidget(playback := window.results.playback)
    playback.maps.choose("stagnation")
    driver.settle()
    playback.seek(175)
    _take(driver, "playback")


def _philharmonic(driver: Driver) -> None:
    driver.open_example("philharmonic")
    driver.window.tabs.setCurrentWidget(driver.window.building)
    driver.window.docks["properties"].hide()
    driver.window.docks["problems"].hide()
    driver.settle()
    scene = driver.window.building.scene
    scene.cutaway, scene.camera = replace(scene.cutaway, apart=2.4), replace(scene.camera, bearing=222, tilt=24)
    scene.fit()
    _take(driver, "philharmonic")


if __name__ == "__main__":
    with driven((1366, 740)) as shown:
        _school(shown)
        _philharmonic(shown)
