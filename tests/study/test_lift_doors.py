"""Which side of its wall a lift opens to."""

import pytest
from shapely import box

from evacapp.study.assembly.building import assemble
from tests.studies import study_from


@pytest.mark.parametrize(("x", "is_doubtful"), [(5, True), (5.05, True), (5.3, False), (0, False), (8, False)])
def test_doors_on_a_partition_are_warned_of(x, is_doubtful):
    floor = {"name": "level", "walkable": box(0, 0, 10, 6), "walls": [[[5, 0], [5, 4]]], "repeat": 2, "height": 3}
    lift = {"name": "lift", "capacity": 8, "speed": 1, "discharge": "level 1"}
    lift["landings"] = [{"floor": "level", "line": [[x, 1], [x, 2]]}]
    _, findings = assemble(study_from({"floors": [floor], "lifts": [lift]}))
    assert ("lift-side-unknown" in [each.code for each in findings]) == is_doubtful
