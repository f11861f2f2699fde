"""The 3D view: its triangles and rays against hand values, its pixels on software OpenGL, and life without OpenGL."""

import json
import os
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import shapely
from PySide6.QtCore import Qt

from evacapp.building import Seat, Slope, Tier
from evacapp.gui.things import Thing
from evacapp.gui.view3d import opengl
from evacapp.gui.view3d.camera import Camera
from evacapp.gui.view3d.inks import ink_under_map
from evacapp.gui.view3d.meshes.building import BuildingMesh
from evacapp.gui.view3d.meshes.picking import RayTarget, first_person
from evacapp.gui.view3d.meshes.solids import prism
from evacapp.gui.view3d.meshes.storeys import Cutaway
from tests.gui.two_storeys import BUILDING, GROUND, UPPER

DOWN, NORTH = np.array([0.0, 0.0, -1.0]), np.array([0.0, 1.0, 0.0])
WHOLE = Cutaway()


def met(start, direction=DOWN, cutaway=WHOLE, building=BUILDING, **more):
    """The thing that a ray meets, and the height at which it does."""
    hit = RayTarget(BuildingMesh(building, **more), cutaway).hit(np.array(start, float), direction)
    return hit and (hit.thing, pytest.approx(hit.point[2], abs=0.015))


def test_a_prism_is_closed_and_faces_outwards():
    """By the divergence theorem, its triangles enclose (4 × 3 − 1 × 1) × 2 m³."""
    first, second, third = prism(shapely.box(1, 1, 5, 4) - shapely.box(2, 2, 3, 3), (1, 0, 0), (3, 0, 0)).swapaxes(0, 1)
    assert (first[:, :3] * np.cross(second[:, :3], third[:, :3])).sum() / 6 == pytest.approx(22)


def test_a_ray_meets_what_is_not_cut_away():
    assert met((2, 2, 50)) == (Thing("room", "upper", "loft"), 3)
    assert met((2, 2, 50), cutaway=Cutaway(apart=4)) == (Thing("room", "upper", "loft"), 7)
    assert met((2, 2, 50), cutaway=Cutaway(top=0)) == (Thing("room", "ground", "west"), 0)
    assert met((8, 2, 50), cutaway=Cutaway(top=0)) == (Thing("floor", "ground"), 0)
    assert met((2, 2, 50), cutaway=Cutaway(cut=0.5)) is None
    assert met((2, 5, 50), cutaway=Cutaway(cut=0.5)) == (Thing("room", "upper", "loft"), 3)


def test_walls_are_as_high_as_asked_but_stop_under_the_next_slab():
    wall = Thing("wall", "ground", at=(5.0, 1.0))
    assert met((5, 1, 50), cutaway=Cutaway(top=0, walls=0.8)) == (wall, 0.8)
    assert met((5, 1, 50), cutaway=Cutaway(top=0, walls=5)) == (wall, 3 - 0.25 - 0.02)
    assert met((8, -9, 0.5), NORTH) == (Thing("wall", "ground", at=(8.0, 0.0)), 0.5)


def test_doors_are_picked_in_their_openings():
    assert met((2, -9, 0.5), NORTH) == (Thing("exit", "ground", "main"), 0.5)
    assert met((1, 3, 0.5), np.array([1.0, 0, 0]))[0] == Thing("door", "ground", "ground: inner")
    assert met((8, 3, 3.5), NORTH)[0] == Thing("lift", "upper", "lift")


def test_a_flight_has_its_steps_and_stretches_between_the_storeys():
    """It rises 3 m in 15 risers over 4.5 m from x = 11. So the tread at x = 12.5 is a third of the way up."""
    assert [met((x, 1, 50))[1] for x in (12.4, 12.6, 12.7)] == [1, 1, 1.2]
    assert met((12.5, 1, 50), cutaway=Cutaway(apart=6)) == (Thing("stair", "ground", "stair"), 1 + 6 / 3)
    assert met((14.6, 1, 50)) == (Thing("stair", "upper", "stair"), 2.4)
    assert met((14.6, 1, 50), cutaway=Cutaway(top=0)) is None


def test_people_go_with_what_they_stand_on():
    """One on each floor, on the stair and in the lift; and one on a stage that is as high as the upper floor."""
    wing = shapely.box(-20, 0, -10, 6)
    ground = replace(GROUND, walkable=GROUND.walkable | wing, tiers=(Tier(wing, 3.0),))
    mesh, apart = BuildingMesh(replace(BUILDING, floors=(ground, UPPER))), Cutaway(apart=6)
    people = np.array([(2, 2, 0), (2, 2, 3), (12.5, 1, 1), (8, 7, 1.5), (-15, 3, 3)], float)
    corners = mesh.corners_of(people, apart)
    assert apart.placed(corners)[:, 2] == pytest.approx([0, 9, 3, 4.5, 3])
    assert mesh.shows(corners, Cutaway(top=0)).tolist() == [True, False, True, True, True]


def test_ramps_platforms_and_seats_lie_at_their_heights():
    ramp, stage = Slope("ramp", "ramp", shapely.box(2, 0, 6, 2), 1, 8, (1.0, 0.0)), shapely.box(6, 0, 10, 6)
    row = shapely.box(7, 3, 8, 3.5)
    seats = tuple(Seat((x, 3.25), (x, 2.8)) for x in (7.25, 7.75))
    floor = replace(UPPER, walkable=UPPER.walkable - row, slopes=(ramp,), tiers=(Tier(stage, 0.5),), seats=seats)
    given = {
        "building": replace(BUILDING, floors=(GROUND, floor), stairs=()),
        "drawn": {Thing("platform", "upper", "stage"): stage},
    }
    assert met((4, 1, 50), **given) == (Thing("slope", "upper", "ramp"), 3.25)
    assert met((9, 5, 50), **given) == (Thing("platform", "upper", "stage"), 3.5)
    assert met((7.25, 3.2, 50), **given)[1] == 3.5 + 0.44


def test_an_obstacle_and_a_row_of_seats_are_picked_and_marked():
    block, line = shapely.box(2, 2, 2.5, 2.5), shapely.LineString([(7, 3.25), (8, 3.25)])
    seats = tuple(Seat((x, y), (x, y - 0.45)) for x in (7.25, 7.75) for y in (3.25, 4.25))
    taken = shapely.union_all([block, shapely.box(7, 3, 8, 3.5), shapely.box(7, 4, 8, 4.5)])
    building = replace(
        BUILDING, floors=(GROUND, replace(UPPER, walkable=UPPER.walkable - taken, seats=seats)), stairs=()
    )
    obstacle, row = Thing("obstacle", "upper", at=(2.25, 2.25)), Thing("seats", "upper", at=(7.382, 3.25))
    drawn = {obstacle: block, row: line}
    assert [met((*thing.at, 50), building=building, drawn=drawn)[0] for thing in drawn] == [obstacle, row]
    assert met((7.25, 4.2, 50), building=building, drawn=drawn)[0] != row
    for thing, bounds in ((obstacle, (2, 2, 2.5, 2.5)), (row, (7, 3, 8, 3.5))):
        plan = BuildingMesh(building, drawn=drawn).triangles_of([thing])[..., :2].reshape(-1, 2)
        assert (*plan.min(axis=0), *plan.max(axis=0)) == pytest.approx(bounds, abs=0.04)


def test_those_who_stand_at_a_door_do_not_hide_it():
    portal = (mesh := BuildingMesh(BUILDING)).portals[0]
    start = np.array([*portal.top[:2], portal.elevation + 0.9]) + 5 * (outward := np.append(portal.outward, 0))
    hit = RayTarget(mesh, WHOLE).hit(start, -outward)
    feet = start - (0, 0, 0.9) - np.outer([4.5, 2], outward)
    assert hit.thing == portal.thing
    assert [first_person(each[None], start, -outward, hit.open_to_people) for each in feet] == [None, 0]


@pytest.mark.parametrize(
    ("closed", "lost"),
    [
        (["main"], {"main"}),
        ({"closed_doors": ["inner", "main"]}, {"ground: inner"}),
        ({"closed_stairs": ["stair"], "closed_lifts": ["lift"]}, {"stair", "lift"}),
        ({"closed_exits": ["stair"]}, set()),
    ],
)
def test_what_is_lost_is_red(closed, lost):
    parts = BuildingMesh(BUILDING, closed).parts
    assert {part.thing.name for part in parts if part.ink.startswith("lost")} == lost
    assert all(part.is_doorway for part in parts if ink_under_map(part) == "lost"), "red steps would read as level F"


def test_the_first_person_in_front_of_a_wall_is_picked():
    feet, start = np.array([(0, 9, 0), (0.2, 5, 0), (0.5, 2, 0), (0, 1, 3)], float), np.array([0, 0, 1.0])
    assert (first_person(feet, start, NORTH, 20), first_person(feet, start, NORTH, 4)) == (1, None)
    assert first_person(feet, np.array([0, 1, 50.0]), DOWN, 99) == 3


@pytest.mark.parametrize("has_perspective", [False, True])
def test_the_camera_zooms_about_a_point_and_its_rays_pass_through_their_pixels(has_perspective):
    size, point = (800, 400), np.array([3.0, 4.0, 5.0])
    front = Camera(span=20, bearing=0, tilt=0, has_perspective=has_perspective)
    assert front.to_screen(np.array([5, 0, 5]), size) == pytest.approx([500, 100])
    camera = front.orbited(40, 25)
    pixel = camera.to_screen(point, size)
    assert camera.focused(point).zoomed(3, point).to_screen(point, size) == pytest.approx(pixel)
    start, direction = camera.ray(pixel, size)
    assert np.cross(point - start, direction) == pytest.approx(0, abs=1e-6)
    clip = camera.matrix(size, np.ones(3), 50) @ [*(point - 1), 1]
    assert (1 + clip[:2] / clip[3] * (1, -1)) / 2 * size == pytest.approx(pixel)


def under_xvfb(**variables):
    if not shutil.which("xvfb-run"):
        pytest.skip("there is no xvfb-run")
    command = ["xvfb-run", "-a", "-s", "-screen 0 800x600x24", sys.executable, "-m", "tests.gui.two_storeys"]
    settings = os.environ | {"QT_QPA_PLATFORM": "xcb", "LIBGL_ALWAYS_SOFTWARE": "1"} | variables
    done = subprocess.run(
        command, env=settings, cwd=Path(__file__).parents[2], capture_output=True, text=True, timeout=240
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def test_the_picture_has_each_thing_in_its_place():
    seen = under_xvfb()
    assert "refusal" not in seen

    def strongest(name):
        return "rgb"[np.argmax(seen[name])] if np.ptp(seen[name]) > 60 else "grey"

    wanted = {"floor": "grey", "person": "b", "hidden person": "grey", "exit": "g", "lost exit": "r", "marked": "r"}
    assert {name: strongest(name) for name in wanted} == wanted
    assert min(seen["floor"]) > 220 > 120 > max(seen["wall"])
    assert (seen["map"], seen["cut"], seen["beside the map"]) == ([255, 0, 255], seen["sky"], seen["floor"])
    assert seen["smoke"] == pytest.approx(np.multiply(seen["floor"], 0.5), abs=3)
    assert (seen["person picked"], seen["picked"]) == (7, "west")


@pytest.mark.slow
def test_a_display_with_no_drivers_is_told_of():
    seen = under_xvfb(LIBGL_DRIVERS_PATH="/nonexistent")
    assert seen["refusal"].startswith("The 3D view needs OpenGL")


@pytest.mark.slow
def test_a_crash_on_starting_opengl_is_met_by_another_process():
    """Qt aborts on a platform that it lacks, as it does on some broken drivers."""
    assert opengl._would_crash("no-such-platform")
    assert not opengl._would_crash("minimal")


def test_with_no_opengl_the_tab_says_so_and_the_window_works(user):
    window, document, scene = user.window, user.document, user.window.building.scene
    window.files.new()
    user.wait(lambda: document.text)
    document.preview = replace(document.preview, building=BUILDING)
    window.tabs.setCurrentWidget(window.building)
    assert not scene.is_available
    assert not scene.bar.isEnabled()
    assert "needs OpenGL 2.1" in scene.viewport.renderer
    assert "Everything else works" in scene.viewport.renderer
    scene.picked.emit(west := Thing("room", "ground", "west"))
    user.bot.mouseClick(scene.viewport, Qt.MouseButton.LeftButton)
    assert document.things == (west,)
    assert not scene.picture((320, 200)).isNull()
    window.tabs.setCurrentIndex(0)
    assert not window.grab().isNull()
