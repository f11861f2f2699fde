"""The cases for the keys of lifts, helpers, itineraries and arrivals."""

from shapely import box

from tests.errands.buildings import AT_DOORS, DOORS, corridor, tower, ward
from tests.keys.bases import merged
from tests.keys.cases import TEXT, Together, within
from tests.keys.effects import changes, longer, moves, named, shorter

ONCE = {"simulation": {"runs": 1}}
LIFT = tower([{"count": 12, "area": box(2, 5, 8, 8)}], storeys=2, capacity=6, cars=2) | ONCE
CHOICE = tower([AT_DOORS | {"lift_share": 1}], stair={}, recall=100) | ONCE
CHAIRS = merged(LIFT, groups={"count": 2, "profile": "wheelchair"}, lifts={"capacity": 10})
CARRIED = (
    tower([{"count": 1, "device": "stretcher", "assisted_by": "2", "lift_share": 1}, {"count": 4}], stair={}) | ONCE
)
WARD = ward() | ONCE
TWO_WARDS = WARD | {"groups": [WARD["groups"][0] | {"name": "far", "positions": [[2, 2]]}, *WARD["groups"]]}
STAFF_FIRST = WARD | {"groups": WARD["groups"][::-1]}
TWO_TEAMS = WARD | {"groups": [*WARD["groups"], WARD["groups"][1] | {"name": "porters", "area": box(0, 0, 1, 4)}]}
_ROOMS = [{"name": "near", "area": box(16, 0, 20, 4)}, {"name": "far", "area": box(0, 0, 4, 4)}]
_LATE = {"name": "late", "positions": [[18, 1]], "pre_evacuation": 60}


def _touring(stop, *others):
    data = corridor([{"name": "guests", "count": 3, "area": box(24, 0, 26, 4), "itinerary": [stop]}, *others])
    return merged(data, floors={"rooms": _ROOMS}) | ONCE


TOUR, SWEEP = _touring({"point": [20, 2], "wait": 10}), _touring({"room": "near"}, _LATE)
UPSTAIRS = merged(CHOICE, groups={"itinerary": [{"point": [8, 2]}], "lift_share": None}, lifts=[])
TRAIN = corridor([{"name": "train", "count": 10, "area": box(24, 0, 26, 4), "arrives": 5}]) | ONCE
_ASKED = merged(WARD, criteria={"time_limit": 120, "percentile": 50}, simulation={"runs": 6})
_STAFF = {"ask": "least-staff", "group": "nurses"}

CASES = {
    **within(
        "lifts",
        {
            "name": (LIFT, *TEXT),
            "cars": (LIFT, 1, longer),
            "capacity": (LIFT, 3, longer),
            "speed": (LIFT, 0.5, longer),
            "acceleration": (LIFT, 0.3, longer),
            "door_time": (LIFT, 9, longer),
            "discharge": (merged(CHOICE, groups={"floor": "lobby"}), "level", longer),
            "landings.floor": (
                merged(
                    tower([AT_DOORS | {"lift_share": 1, "floor": "level 2"}], storeys=2, stair={}) | ONCE,
                    lifts={"landings": [{"floor": each, "line": DOORS} for each in ("level 2", "lobby")]},
                ),
                "level 1",
                moves,
            ),
            "landings.line": (LIFT, [[8.8, 8], [10, 8]], longer),
            "priority": (merged(LIFT, lifts={"recall": 20}), ["level 1"], moves),
            "recall": (LIFT, 100, longer),
            "levelling": (LIFT, 3, longer),
            "transfer_inefficiency": (LIFT, 0.5, longer),
            "trip_inefficiency": (LIFT, 0.5, longer),
            "wheelchair_places": (CHAIRS, 6, longer),
            "door_width": (
                CARRIED | {"groups": [CARRIED["groups"][0] | {"device": "drag-sheet"}, CARRIED["groups"][1]]},
                0.6,
                named("lift-unusable"),
            ),
            "depth": (CARRIED, 1.4, named("lift-unusable")),
        },
    ),
    **within(
        "groups",
        {
            "lift_share": (CHOICE, 0, shorter),
            "lift_wait": (CHOICE, 10, shorter),
            "assisted_by": (TWO_TEAMS, "porters", moves),
            "device": (WARD, "bed", named("help-missing")),
            "helpers": (merged(WARD, groups=[WARD["groups"][0], WARD["groups"][1] | {"count": 2}]), 2, longer),
            "preparation": (WARD, 90, longer),
            "handover": (WARD, 20, longer),
            "priority": (TWO_WARDS, 1, moves),
            "fetches": (STAFF_FIRST, "farthest", moves),
            "itinerary.floor": (UPSTAIRS, "lobby", moves),
            "itinerary.point": (TOUR, [2, 2], longer),
            "itinerary.room": (SWEEP, "far", moves),
            "itinerary.wait": (TOUR, 30, longer),
            "itinerary.at_once": (TOUR, 1, longer),
            "itinerary.until_clear": (SWEEP, True, moves),
            "arrives": (TRAIN, 50, longer),
            "arrival_flow": (TRAIN, 0.2, longer),
            "evacuates": (_touring({"point": [2, 2], "wait": 200}, _LATE), False, shorter),
        },
    ),
    "scenarios.closed_lifts": (CHOICE | {"scenarios": [{"name": "lost"}]}, ["bank"], shorter),
    "losses.lifts": (LIFT, True, changes(lambda result: len(result.outcomes))),
    "questions.group": (
        _ASKED | {"questions": [{"ask": "sweep", "key": "groups.nurses.count", "values": [1]}]},
        Together(_STAFF | {"key": None, "values": []}),
        changes(lambda result: result.answers[0].value),
    ),
}
