"""A building of 10 by 6 m with a stair and a lift. As a program, it prints some colours of its 3D view."""

import json

import numpy as np
from shapely import LineString, box

from evacapp.building import Building, Door, Floor, Landing, Lift, Room, Stair


def door(name, *ends):
    return Door(name, LineString(ends), LineString(ends).length)


PLAN = box(0, 0, 10, 6)
GROUND = Floor(
    "ground",
    PLAN - box(4.9, 0, 5.1, 2.5) - box(4.9, 3.5, 5.1, 6),
    PLAN,
    rooms=(Room("west", box(0, 0, 4.9, 6), (2, 2)),),
    doors=(door("ground: inner", (5, 2.5), (5, 3.5)),),
    exits=(door("main", (1, 0), (3, 0)),),
)
UPPER = Floor("upper", PLAN, PLAN, 3.0, rooms=(Room("loft", PLAN, (2, 2)),))
CLIMB = (10, 1, 0), (11, 1, 0), (15.5, 1, 3), (16.5, 1, 3), (16.5, 3, 3), (10, 3, 3)
STAIR = Stair(
    "stair",
    1.0,
    0.2,
    0.3,
    (Landing("ground", door("foot", (10, 0.5), (10, 1.5))), Landing("upper", door("head", (10, 2.5), (10, 3.5)))),
    1.0,
    path=tuple((*point, 1.0) for point in CLIMB),
)
LIFT = Lift("lift", tuple(Landing(name, door("lift", (7.5, 6), (8.5, 6))) for name in ("ground", "upper")), "ground")
BUILDING = Building((GROUND, UPPER), (STAIR,), (LIFT,))


def colours():
    from PySide6.QtCore import QPoint, Qt
    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QApplication

    from evacapp.grid.frame import Frame
    from evacapp.gui.plan.painter import as_image
    from evacapp.gui.theme import apply_theme
    from evacapp.gui.things import Thing
    from evacapp.gui.view3d.meshes.storeys import Cutaway
    from evacapp.gui.view3d.scene import Scene3D

    application, scene, seen = QApplication([]), Scene3D(), {}
    apply_theme("light")
    scene.resize(600, 400)
    scene.show()
    application.processEvents()
    if not scene.is_available:
        return {"refusal": scene.viewport.renderer}

    def pixel(at):
        return QPoint(*scene.camera.to_screen(np.array([*at, 0]), scene.viewport.extent).round().astype(int).tolist())

    def look(places):
        picture = scene.picture()
        seen.update({name: picture.pixelColor(pixel(at)).getRgb()[:3] for name, at in places.items()})

    scene.bar.names.setChecked(False)
    scene.show_building(BUILDING)
    scene.show_view("top")
    scene.cutaway = Cutaway(top=0)
    scene.show_people(np.array([(2, 4, 0), (8, 4, 3)]), np.zeros(2), np.array([(0, 0, 255, 255)] * 2), np.array([7, 8]))
    look(
        {
            "floor": (7, 2),
            "wall": (5, 1),
            "exit": (2, -0.8),
            "sky": (14, 6),
            "person": (2, 4.1),
            "hidden person": (8, 4),
        }
    )
    scene.person_picked.connect(lambda number: seen.update({"person picked": number}))
    scene.picked.connect(lambda thing: seen.update(picked=thing.name))
    for at in ((2, 4), (3, 2)):
        QTest.mouseClick(scene.viewport, Qt.MouseButton.LeftButton, pos=pixel(at))
    frame, squares = Frame((0.0, 0.0), 0.0, (25, 15)), np.zeros((15, 25, 4))
    squares[2, 17] = 255, 0, 255, 255  # From (6.8, 0.8) to (7.2, 1.2).
    scene.show_map([(0, frame, as_image(squares))])
    squares[2, 17], squares[10:, 15:, 3] = 0, 128
    scene.show_smoke([(0, frame, as_image(squares))])
    scene.mark([Thing("room", "ground", "west")])
    scene.show_building(BUILDING, ["main"])
    look({"map": (7, 1), "beside the map": (7.4, 1), "smoke": (8, 5), "marked": (4, 5), "lost exit": (1.2, -0.04)})
    scene.cutaway = Cutaway(top=0, cut=0.5)
    look({"cut": (7, 1)})
    return seen


if __name__ == "__main__":
    print(json.dumps(colours()))
