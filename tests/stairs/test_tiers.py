"""The heights of rows, where aisles are drawn as a user would draw them."""

import numpy as np
import pytest
from shapely import MultiPolygon, box

from evacapp.building.heights import seat_elevations
from evacapp.study.assembly.building import assemble
from tests.stairs.buildings import point
from tests.studies import study_from, turned

ROWS = 6


def rake(*, short_by, angle=0.0, wall=False):
    """Rows 0.9 m apart between two aisles that rise by 0.3 m a row, and stop `short_by` (m) from the seats."""
    aisles = MultiPolygon([box(0, 2, 1.2 - short_by, 7.4), box(6.2 + short_by, 2, 7.4, 7.4)])
    rows = [[point(x, 2.675 + 0.9 * n, angle) for x in (1.2, 6.2)] for n in range(ROWS)]
    outline = box(0, 0, 7.4, 8.6) - box(1.2, 7.4, 6.2, 8.6) if wall else box(0, 0, 7.4, 8.6)
    slope = {"area": turned(aisles, angle), "top": point(0.5, 7.4, angle), "riser": 0.15, "tread": 0.45}
    data = {
        "floors": [{"name": "hall", "walkable": turned(outline, angle), "seat_rows": rows}],
        "exits": [{"name": "out", "line": [point(2, 0, angle), point(4, 0, angle)]}],
        "slopes": [{"name": "aisles", **slope}],
        "groups": [{"name": "audience", "seats": True}],
    }
    building, findings = assemble(study_from(data))
    return building.floors[0], [finding.code for finding in findings]


@pytest.mark.parametrize("angle", [0, 25])
@pytest.mark.parametrize("short_by", [0, 0.01, 0.2])
def test_rows_rise_with_aisles_that_stop_short_of_the_seats(short_by, angle):
    floor, codes = rake(short_by=short_by, angle=angle)
    # The first row opens onto the floor before it. The middle of row n's gap is 0.225 + 0.9 n m up a slope of 1 in 3.
    expected = np.repeat([0, *((0.225 + 0.9 * n) / 3 for n in range(1, ROWS))], 10)
    assert np.sort(seat_elevations(floor)) == pytest.approx(expected, abs=0.08)  # Half a step.
    assert "slope-misfit" not in codes


def test_a_strip_that_can_be_walked_is_no_part_of_the_aisle():
    assert "slope-misfit" in rake(short_by=0.5)[1]


def test_aisles_that_share_a_table_need_no_floor_between_their_tops():
    floor, _ = rake(short_by=0, wall=True)
    assert floor.slopes[0].uphill == pytest.approx((0, 1))
