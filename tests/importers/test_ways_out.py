"""Which doors are found, which of them lead out, and what is said of floor that has no way out."""

import math

import numpy as np
import pytest

from evacapp.study.editing.draft import draft_study
from tests.importers.drawings import (
    DOORS,
    Style,
    draw_door,
    draw_office,
    draw_walls,
    new_sheet,
    on,
    save,
    widths,
)

OFFICE_C = 6.8 * 3.8


def drafted(sheet, folder, code):
    findings = draft_study(save(sheet, folder / "plan.dxf"), study_path=folder / "study.toml").findings
    return [finding for finding in findings if finding.code == code]


def with_gap(gap, layer="A-DOOR"):
    """The office with no windows and no names, and one more gap in its walls."""
    sheet = new_sheet()
    draw_walls(sheet, Style(), gaps=(*DOORS, gap))
    for door in DOORS:
        draw_door(sheet, door, layer=layer)
    return sheet


def test_floor_with_no_way_out_is_named_on_every_storey(tmp_path):
    sheet = new_sheet()
    for title, doors in (("First floor", DOORS[2:-1]), ("Ground floor", DOORS[:-1])):
        for entity in sheet:
            entity.translate(-40, 0, 0)
        draw_office(sheet, Style(), doors=doors)
        sheet.add_text(title, height=0.6).set_placement((5, -3))
    areas = {finding.place.floor: finding.values["area"] for finding in drafted(sheet, tmp_path, "sealed-space")}
    assert areas == pytest.approx({"Ground floor": OFFICE_C, "First floor": OFFICE_C}, abs=0.2)


def test_with_no_exit_what_is_cut_off_from_the_stair_is_named(tmp_path):
    sheet = new_sheet()
    draw_office(sheet, Style(), doors=DOORS[2:-1])
    for x in np.arange(15, 18, 0.28):
        sheet.add_line((x, 1), (x, 2.2), **on("A-STRS"))
    [sealed] = drafted(sheet, tmp_path, "sealed-space")
    assert sealed.values["area"] == pytest.approx(19.8 * (5.4 + 2.2) + (5.8 + 6.8) * 3.8, abs=1.5)


def test_an_arc_at_a_wall_that_made_no_door_is_named(read, space):
    space.add_arc((4, 6.5), 0.9, 0, 90, **on("pen 3"))
    space.add_arc((12, 9), 0.9, 0, 90, **on("pen 3"))
    assert read(space)[1]["arcs-unused"].values["points"] == [[4, 6.5]]


@pytest.mark.parametrize("layer", ["A-DOOR", "pen 3", "A-WALL"])
@pytest.mark.parametrize("curve", ["flat arc", "spline", "three facets", "short of the leaf"])
def test_a_swing_that_is_drawn_by_eye_makes_an_exit(read, curve, layer):
    """The gap is 1 m wide, and its hinge is at (15, 12.1)."""
    sheet = with_gap(((15, 12), (16, 12)))
    sheet.add_line((15, 12.1), (15, 13.0 if curve == "short of the leaf" else 13.1), **on(layer))
    if curve == "spline":
        sheet.add_open_spline([(16, 12.1), (16.05, 12.9), (15.5, 13.2), (15, 13.1)], **on(layer))
    elif curve == "three facets":
        sheet.add_lwpolyline([(16, 12.1), (15.87, 12.6), (15.5, 12.97), (15, 13.1)], **on(layer))
    else:
        tip = (15.12, 13.1) if curve == "short of the leaf" else (15, 13.1)
        sheet.add_lwpolyline([(16, 12.1, math.tan(math.radians(60 / 4))), (*tip, 0)], format="xyb", **on(layer))
    floor, findings = read(sheet)
    assert widths(floor.exits) == pytest.approx([0.95, 0.95, 1.5], abs=0.02)
    assert "arcs-unused" not in findings


def test_a_line_across_a_door_does_not_shut_it_where_its_layer_holds_the_other_doors(read):
    sheet = with_gap(door := ((15, 12), (16, 12), 1, 1), layer="pen 3")
    draw_door(sheet, door, layer="pen 3")
    sheet.add_line((13, 12.1), (18, 12.1), **on("A-WALL"))
    assert widths(read(sheet)[0].exits) == pytest.approx([0.95, 0.95, 1.5])
