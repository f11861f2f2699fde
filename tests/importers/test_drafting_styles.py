"""One office, however it is drawn, gives the same building."""

from dataclasses import replace

import pytest
import shapely

import evacapp
from tests.importers.drawings import DOOR_WIDTHS, EXIT_WIDTHS, ROOM_AREAS, Style, imported, office, walks, widths

LAYERS = [
    ("A-21--", "A-32--", "A-GLAZ"),
    ("A-EF_25_10", "A-Ss_25_30_20", "A-Ss_25_30_95"),
    ("Стены", "Двери", "Окна"),
    ("Außenwände", "Türen", "Fenster"),
    ("Murs", "Portes", "Fenêtres"),
    ("Muros", "Puertas", "Ventanas"),
    ("墙", "门", "窗"),
    ("0", "0", "0"),
    ("pen 5", "pen 2", "pen 1"),
]
PLACINGS = {
    "metres": Style(unit="m", header="m"),
    "inches": Style(unit="in", header="in"),
    "feet": Style(unit="ft", header="ft"),
    "lying header": Style(unit="cm", header="in"),
    "no header": Style(header=None),
    "turned": Style(turn=30),
    "moved": Style(shift=(500_000, 5_000_000)),
    "mirrored": Style(mirrored=True),
    "exploded": Style(blocks=False),
    "R12": Style(version="R12"),
    "R2000": Style(version="R2000"),
    "binary": Style(binary=True),
    "all at once": Style(
        unit="in", turn=117, shift=(500_000, 0), blocks=False, mirrored=True, version="R12", binary=True
    ),
}
WALLS = ["open ends", "unbroken", "outlines", "hatch", "wide", "mline", "solid", "3dface", "boxes"]
DOORS = ["bulge", "thick leaf", "arc only", "spline", "ellipse", "facets", "short lines", "triangle", "dashed"]
DOORS += ["threshold", "both ways", "ajar", "half open", "slanted leaf"]
STYLES = {
    **PLACINGS,
    **{f"walls: {kind}": Style(walls=kind) for kind in WALLS},
    **{f"doors: {kind}": Style(doors=kind) for kind in DOORS},
    **{walls: Style(layers={"walls": walls, "doors": d, "windows": w, "names": "TEXT"}) for walls, d, w in LAYERS},
    "clutter": Style(clutter=True),
    "slips": Style(slip=0.04),
}


@pytest.mark.parametrize("name", STYLES)
def test_the_office_is_understood(tmp_path, name):
    style = STYLES[name]
    floor, _ = imported(office(tmp_path / "office.dxf", style))
    slack = 0.09 if style.slip else 0.03
    assert widths(floor.exits) == pytest.approx(EXIT_WIDTHS, abs=slack)
    assert widths(floor.doors) == pytest.approx(DOOR_WIDTHS, abs=slack)
    assert {room.name: room.area.area for room in floor.rooms} == pytest.approx(ROOM_AREAS, rel=0.03)
    assert floor.walkable.covers(style.placed(shapely.LineString([(2.45, 2), (2.45, 5.2), (9.9, 5.2), (9.9, 9)])))
    for barred in ([(3, 2), (9, 2)], [(3, 11), (3, 13)], [(5, 5), (5, 8)]):
        assert not floor.walkable.covers(style.placed(shapely.LineString(barred)))


def test_walls_with_no_thickness_are_walls(tmp_path):
    floor, _ = imported(office(tmp_path / "office.dxf", Style(walls="single")))
    assert widths(floor.exits) == pytest.approx(EXIT_WIDTHS, abs=0.03)
    assert floor.walkable.area == pytest.approx(240, rel=0.01)
    assert not walks(floor, (3, 2), (9, 2))


def mean_time(path, style):
    return evacapp.assess(evacapp.load(office(path, style), people=120), runs=200).outcomes[0].time.mean


@pytest.fixture(scope="module")
def plain_time(tmp_path_factory):
    return mean_time(tmp_path_factory.mktemp("plain") / "office.dxf", Style())


@pytest.mark.parametrize("name", PLACINGS)
def test_the_time_does_not_depend_on_how_the_plan_was_saved(tmp_path, plain_time, name):
    assert mean_time(tmp_path / "office.dxf", PLACINGS[name]) == pytest.approx(plain_time, rel=0.03)


@pytest.mark.parametrize("header", [None, "m"])
def test_a_unit_that_is_inferred_is_warned_of(tmp_path, header):
    assert "units-guessed" not in imported(office(tmp_path / "right.dxf"))[1]
    finding = imported(office(tmp_path / "wrong.dxf", replace(Style(), header=header)))[1]["units-guessed"]
    assert finding.unconfirmed
    assert "millimetres" in finding.message
