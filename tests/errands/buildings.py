"""Small buildings with lifts, patients and stops."""

from shapely import box

import evacapp
from evacapp.verification.standards import errands
from tests.studies import study_from

DOORS, STAIR_DOOR = [[4, 8], [5.2, 8]], [[0, 1], [0, 2.2]]
STAIR = {
    "name": "stair",
    "width": 1.2,
    "landings": [{"floor": each, "line": STAIR_DOOR} for each in ("lobby", "level")],
}
PLAIN = {"speed": 1, "acceleration": 1, "levelling": 0, "transfer_inefficiency": 0, "trip_inefficiency": 0}
"""A leg then takes its height + 1 s."""
AT_DOORS = {"positions": [[4.6, 7.8]], "speed": 1}


def tower(groups, *, storeys=1, height=4, stair=None, **lift):
    """Floors of 10 by 8 m over a lobby, whose exit is 8 m from the lift. The groups are named "1", "2"…"""
    data = errands.tower(groups, storeys=storeys, height=height, **lift)
    return data | {"stairs": [] if stair is None else [STAIR | stair]}


def corridor(groups, **tables):
    """32 m long, with its exit at the east end."""
    floors, exits = [{"name": "ward", "walkable": box(0, 0, 32, 4)}], [{"name": "east", "line": [[32, 1], [32, 3]]}]
    return {"floors": floors, "exits": exits, "groups": groups} | tables


def ward(patients=None, staff=None, **tables):
    """Beds at 10 m and at 20 m from the exit, which take 60 s to prepare, and two nurses at the exit. All go 1 m/s."""
    beds = {"positions": [[22, 2], [12, 2]], "device": "wheelchair", "speed": 1, "preparation": 60}
    groups = [
        {"name": "patients", "assisted_by": "nurses", **beds, **(patients or {})},
        {"name": "nurses", "count": 1, "area": box(31.2, 1.2, 32, 2.8), "speed": 1, **(staff or {})},
    ]
    return corridor(groups, **tables)


def assessed(data, model="sigma", runs=1, **options):
    return evacapp.assess(study_from(data), runs=runs, model=model, **options)


def outcome(data, model="sigma", runs=1):
    return assessed(data, model, runs).outcomes[0]
