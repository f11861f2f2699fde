"""Each quick search of the import finds what shapely's plain one does. Points on a grid make many exact touches."""

import gc

import numpy as np
import pytest
import shapely

from evacapp.importers.segments import Segments
from evacapp.importers.shapes import clusters, holds_disc, labelled_groups, members
from evacapp.runtime.garbage import seldom_collecting


def scattered(count, seed=1):
    random = np.random.default_rng(seed)
    starts = random.integers(0, 80, (count, 2)) / 4
    runs = random.choice([-3, -2, -1, 1, 2, 3], (count, 2)) / 4 * random.choice([[1, 1], [1, 0], [0, 1]], count)
    return Segments(np.stack([starts, starts + runs], axis=1), np.arange(count))


@pytest.mark.parametrize("count", [0, 1, 64, 65, 3000])
def test_segments_are_found_near_a_point_and_within_an_area(count):
    segments = scattered(count)
    for point in scattered(40, seed=2).ends[:, 0]:
        box = shapely.box(*(point - 1.5), *(point + 1.5))
        assert segments.near(point, 1.5).tolist() == sorted(segments.tree.query(box))
        assert segments.within(box).tolist() == sorted(segments.tree.query(box, "covers"))
        close = segments.tree.query(shapely.Point(point), "dwithin", 0.5)
        assert segments.close_to(point, 0.5).tolist() == sorted(close)


@pytest.mark.parametrize("offset", [0, 0.1, 5e6 + 0.1])
def test_rays_meet_what_they_cross_or_touch(offset):
    segments, rays = Segments(scattered(2000).ends + offset, np.arange(2000)), scattered(500, seed=2).ends + offset
    assert np.array_equal(segments.met_by(rays), segments.tree.query(shapely.linestrings(rays), "intersects"))


@pytest.mark.parametrize(("count", "distance"), [(1, 0.1), (200, 0.25), (1500, 0.05), (1500, 0.25), (3000, 0.5)])
def test_clusters_are_those_of_all_close_pairs(count, distance):
    lines = scattered(count).lines
    expected = members(labelled_groups(count, *shapely.STRtree(lines).query(lines, "dwithin", distance)))
    assert [group.tolist() for group in clusters(lines, distance)] == [group.tolist() for group in expected]


def test_a_disc_fits_where_there_is_room_for_it():
    corridor = shapely.box(0, 0, 20, 0.9)
    shapes = {
        shapely.box(0, 0, 3, 3): True,
        shapely.Point(0, 0).buffer(0.52): True,
        shapely.Point(0, 0).buffer(0.48): False,
        corridor: False,
        corridor | shapely.box(0, -20, 0.9, 0) | shapely.box(18, 0, 19.1, 1.1): True,
        shapely.LineString([(0, 0), (5, 5)]): False,
        shapely.Polygon(): False,
    }
    assert holds_disc(np.array(list(shapes)), 1.0).tolist() == list(shapes.values())
    assert [bool(holds_disc(shape, 1.0)) for shape in shapes] == list(shapes.values())


@pytest.mark.parametrize("length", [30, 90, 2000])
@pytest.mark.parametrize(("bay", "fits"), [(0.9, False), (1.02, True), (1.3, True)])
def test_a_disc_is_found_in_one_bay_of_a_long_and_narrow_passage(length, bay, fits):
    passage = shapely.box(0, 0, length, 0.8) | shapely.box(0, 0, 0.8, 9) | shapely.box(20, 0, 20 + bay, bay)
    assert holds_disc(passage.segmentize(0.5), 1.0) == fits


def test_the_collector_is_left_as_it_was_found():
    before = gc.get_threshold()
    with pytest.raises(ZeroDivisionError), seldom_collecting(), seldom_collecting():
        _ = 1 / 0
    assert gc.get_threshold() == before
