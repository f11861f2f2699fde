"""Small buildings with lifts, patients and stops."""

from shapely import box

import evacapp
from tests.studies import study_from

DOORS = [[4, 8], [5.2, 8]]
STAIR = {"name": "stair", "width": 1.2, "exit_width": 1.2, "landings": [{"floor": "level", "line": [[0, 1], [0, 2.2]]}]}


def tower(groups, *, storeys=1, height=3.5, stair=False, **lift):
    """Floors of 10 by 8 m over a lobby, whose exit is 8 m from the lift."""
    landings = [{"floor": floor, "line": DOORS} for floor in ("ground", "level")]
    usual = {"name": "bank", "capacity": 16, "speed": 3, "discharge": "ground", "landings": landings}
    return {
        "floors": [
            {"name": "ground", "walkable": box(0, 0, 10, 8), "height": height},
            {"name": "level", "walkable": box(0, 0, 10, 8), "height": height, "repeat": storeys},
        ],
        "exits": [{"name": "street", "floor": "ground", "line": [[3.6, 0], [5.6, 0]]}],
        "stairs": [STAIR] * stair,
        "lifts": [usual | lift],
        "groups": [{"name": f"group {n}", "floor": "level"} | group for n, group in enumerate(groups, 1)],
    }


def corridor(groups, **tables):
    """32 m long, with its exit at the east end."""
    floors, exits = [{"name": "ward", "walkable": box(0, 0, 32, 4)}], [{"name": "east", "line": [[32, 1], [32, 3]]}]
    return {"floors": floors, "exits": exits, "groups": groups} | tables


def outcome(data, model="sigma", runs=1):
    return evacapp.assess(study_from(data), runs=runs, model=model).outcomes[0]
