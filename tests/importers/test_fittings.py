"""Lifts with no door or cross, which way seats face, and the tiers that they stand on."""

import pytest

from tests.importers.drawings import Style, draw_walls, on, rectangle, walks


def draw_shaft(space):
    """In the hall's north-east corner, clear from (17.9, 9.9) to (19.9, 11.9), with a bare opening to the south."""
    draw_walls(space, Style(), [((17.8, 12), (17.8, 9.8)), ((17.8, 9.8), (20, 9.8))], [((18.4, 9.8), (19.4, 9.8))])


@pytest.mark.parametrize("sign", ["label", "car"])
def test_a_lift_with_a_bare_opening_is_no_floor(read, space, sign):
    draw_shaft(space)
    if sign == "label":
        space.add_text("Lift", height=0.2).set_placement((18.6, 10.8))
    else:
        rectangle(space, (18.2, 10.1, 19.6, 11.7), "A-FLOR-EVTR")
    floor, findings = read(space)
    assert (walks(floor, (18.9, 10.9)), walks(floor, (18.9, 9.3))) == (False, True)
    assert findings["lifts-guessed"].values["points"] == [pytest.approx([18.9, 10.9], abs=0.02)]


@pytest.mark.parametrize(("label", "inside"), [("Store", []), ("Lift lobby", []), ("Lift", [(18.9, 10.9)])])
def test_a_recess_is_floor_if_it_is_named_otherwise_or_the_study_says_so(read, space, label, inside):
    draw_shaft(space)
    space.add_text(label, height=0.2).set_placement((18.2, 10.8))
    assert walks(read(space, inside=inside)[0], (18.9, 10.9), (18.9, 9.3))


@pytest.mark.parametrize("in_block", [True, False])
def test_a_seat_faces_the_side_that_its_cushion_lies_towards(read, space, in_block):
    """The row is nearer the north wall than the south one, and faces north."""

    def draw(layout, x, y):
        rectangle(layout, (x, y, x + 0.5, y + 0.55), "SEATS")
        rectangle(layout, (x + 0.05, y + 0.13, x + 0.45, y + 0.53), "SEATS")

    draw(space.doc.blocks.new("B1"), 0, 0)
    for seat in range(5):
        if in_block:
            space.add_blockref("B1", (3 + 0.55 * seat, 10), **on("SEATS"))
        else:
            draw(space, 3 + 0.55 * seat, 10)
    assert [seat.stand[1] > 10.55 for seat in read(space)[0].seats] == [True] * 5


def test_the_tiers_of_a_raked_floor_are_no_walls(read, space):
    for x in (12, 13.5, 14.4, 15.3, 16.2, 17.1):
        space.add_line((x, 6.5), (x, 11.9), **on("A-WALL"))
    floor, findings = read(space)
    assert (walks(floor, (11, 9), (19, 9)), findings["lines-dropped"].values["count"]) == (True, 6)
