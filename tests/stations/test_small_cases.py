"""Gates and NFPA 130 in one plain hall, whose exit is 30 m from its west wall."""

import pytest
from shapely import box

from evacapp.findings import InputError
from tests.studies import codes, outcome_of

HALL, EXIT = box(0, 0, 30, 4), [[30, 1], [30, 3]]
NFPA = {"criteria": {"rule": "nfpa130", "platform_floors": ["ground"]}}


def hall(door, **tables):
    exits = {"main": EXIT}
    data = {"doors": [{"name": "gates", "line": [[20, 0], [20, 4]], **door}]} if door else {}
    return outcome_of(HALL, exits, [{"positions": [[1, 2]]}], runs=1, **data, **tables)


def test_one_person_on_a_platform_walks_it_at_the_standards_speed():
    [sheet] = hall({}, **NFPA).station_calculations
    assert sheet.time == pytest.approx(60 * 30 / 37.7, rel=0.03)


def test_the_standards_calculation_counts_no_gate_that_opens_late():
    assert "nfpa130-not-calculated" in codes(hall({"kind": "turnstile", "opens_at": 20}, **NFPA))
    assert "nfpa130-not-calculated" not in codes(hall({"kind": "turnstile"}, **NFPA))


def test_the_wings_of_a_revolving_door_are_not_taken_for_doors():
    with pytest.raises(InputError, match="reduce leaves"):
        hall({"kind": "revolving", "leaves": 4})
