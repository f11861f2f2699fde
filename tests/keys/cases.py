"""For each key of the study file: a study in which it matters, a new value, and what that must do.

A key of a list's entries is changed in the first entry.
"""

import docx
from shapely import box

import evacapp
from evacapp.report.compose import compose
from tests.keys import dose, fire_risk, social, sources, stations
from tests.keys.bases import (
    ACROSS,
    CLIMB,
    DIVIDED,
    EAST,
    EXIT_ID,
    FDS,
    GAP,
    HALL,
    MIDDLE,
    MODELLED,
    NARROW_EAST,
    OFFICE,
    OUTLINE,
    PERIODIC,
    PROFILED,
    ROOM_ID,
    SHELTER,
    SLOPED,
    STOREYS,
    TABLE,
    TOWER,
    TWO_EXITS,
    TWO_FLOORS,
    UNNAMED,
    WALKER,
    WEST,
    WEST_END,
    merged,
    with_model,
)  # fmt: skip
from tests.keys.effects import (
    backs_up,
    changes,
    laxer,
    longer,
    more_scattered,
    moves,
    named,
    printed,
    shorter,
    stricter,
)

WITHOUT_EFFECT = {
    "format": "it has one value",
    **{f"review.answers.{key}": "it only spares a question in the window" for key in ("about", "floor", "at", "mark")},
    "fire_risk.doors_shut_in": "only a scenario can state it; see tests/mchs/test_provisions.py",
    "floors.checksum": "see tests/gui/test_review.py",
    **{
        f"review.doubts.{key}": "see tests/gui/test_review.py"
        for key in ("about", "text", "floor", "stair", "points", "remedy")
    },
    **{f"floors.image.{key}": "the picture is only traced over in the window" for key in ("file", "width", "offset")},
}
WORDS = "Words that stand nowhere else"
TEXT = WORDS, printed(WORDS)


class Together(dict):
    """The new value of a key that cannot change alone, with the keys that go with it."""


def of_outcome(name):
    return changes(lambda result: getattr(result.outcomes[0], name))


def of_floor(read):
    return changes(lambda result: read(result.outcomes[0].building.floors[0]))


def within(table, cases):
    return {f"{table}.{key}": case for key, case in cases.items()}


def passage(base, narrow_line):
    """The keys that doors, exits, refuges and landings share."""
    return {
        "line": (base, narrow_line, longer),
        "width": (base, 0.7, longer),
        "self_closing": (base, True, longer),
        "opens_at": (base, 100, longer),
        "closes_at": (base, 2, longer),
        "max_flow": (base, 0.5, longer),
    }


def with_leaves(base, table):
    return merged(base, **{table: {"self_closing": True, "leaves": 2}}), 1, longer


def steps(base, table):
    stated = merged(base, **{table: {"riser": 0.17, "tread": 0.3}})
    return {
        "name": (base, *TEXT),
        "kind": (base, "ramp", moves),
        "riser": (stated, 0.2, moves),
        "tread": (stated, 0.24, moves),
    }


def start_times(base):
    return dict.fromkeys(("detection", "alarm", "pre_evacuation"), (base, 30, longer))


def parameters(base, **values):
    return {key: (base, value, moves) for key, value in values.items()}


AREA, SCENARIOS = of_floor(lambda floor: round(floor.walkable.area, 2)), changes(lambda r: [o.name for o in r.outcomes])
EXITS = of_floor(lambda floor: [(way.name, way.line.bounds) for way in floor.exits])
FINDINGS = changes(lambda result: sorted(each.code for each in result.findings))
ROOM_NAMES = of_floor(lambda floor: sorted(room.name for room in floor.rooms))
BAFFLE = [[6, 0], [6, 5.2]]
_SCALED = merged(
    OFFICE, floors={"drawing": "bare.dxf", "scale": {"drawn": 1, "length": 1}}, groups={"room": [], "count": 3}
)
_ELEMENTS = [
    {"name": "exit 1", "id": EXIT_ID, "at": [2, 0], "size": 0.95},
    {"name": "hall", "id": ROOM_ID, "at": [5, 3], "people": 20},
]
_DOOR_FIRST, _ROOM_FIRST = (merged(MODELLED, floors={"elements": _ELEMENTS[::step]}) for step in (1, -1))

FLOORS = {
    "storey": (merged(MODELLED, floors={"level": 0}), "high", AREA),
    "level": (MODELLED, 0.6, AREA),
    "elements.name": (_DOOR_FIRST, "front door", EXITS),
    "elements.id": (merged(MODELLED, floors={"elements": [_ELEMENTS[0] | {"at": [4, 0]}]}), "another", EXITS),
    "elements.at": (_DOOR_FIRST, [4, 0], named("model-revised")),
    "elements.size": (_DOOR_FIRST, 1.2, named("model-revised")),
    "elements.people": (_ROOM_FIRST, 30, named("model-revised")),
    "name": (HALL, *TEXT),
    "drawing": (OFFICE, "turned.dxf", EXITS),
    "walkable": (WALKER, OUTLINE - box(5, 0, 6, 5.2), longer),
    "units": (merged(OFFICE, floors={"drawing": "bare.dxf"}, groups={"room": [], "count": 3}), "ft", AREA),
    "scale.drawn": (_SCALED, 1.25, AREA),
    "scale.length": (_SCALED, 1.25, AREA),
    "confirmed": (UNNAMED, True, of_outcome("screening")),
    "region": (OFFICE, [[-1, 3.8], [21, 13]], AREA),
    "turn": (OFFICE, 90, EXITS),
    "shift": (OFFICE, [5, 5], EXITS),
    "walls": (WALKER, [BAFFLE], longer),
    "doorways": (merged(WALKER, floors={"walls": [BAFFLE]}), [GAP], shorter),
    "obstacles": (WALKER, [box(5, 0, 6, 5.2)], longer),
    "seat_rows": (WALKER, [BAFFLE], longer),
    "outside": (OFFICE, [[3, 2]], AREA),
    "voids": (WALKER, [box(5, 0, 6, 5.2)], longer),
    "inside": (merged(OFFICE, floors={"drawing": "yard.dxf"}), [[10, 15]], FINDINGS),
    "accept": (UNNAMED, [[15.9, 12]], shorter),
    "reject": (OFFICE, [[0, 5.2]], longer),
    "anchors": (OFFICE, {"exit 7": [0, 5.2]}, EXITS),
    "cleared": (OFFICE, [box(3.5, 3.5, 5, 4.5)], AREA),
    "filled": (OFFICE, [box(1, 1, 2, 2)], AREA),
    "walled_up": (merged(WALKER, floors={"walls": [BAFFLE], "doorways": [GAP]}), [GAP], longer),
    "door_names": (OFFICE, {"exit 1": "front door"}, EXITS),
    "room_names": (OFFICE, {"Office A": WORDS}, ROOM_NAMES),
    "removed_rooms": (OFFICE, ["Office A"], ROOM_NAMES),
    "removed_stairs": (MODELLED, ["stair 1"], named("stair-not-removed")),
    "gap_tolerance": (UNNAMED, 0.35, FINDINGS),
    "door_deduction": (OFFICE, 0.2, longer),
    "elevation": (STOREYS | {"floors": [STOREYS["floors"][0], STOREYS["floors"][1] | {"elevation": 3}]}, -3, longer),
    "height": (STOREYS, 6, longer),
    "repeat": (TOWER, 4, longer),
    "rooms.name": (merged(WALKER, floors={"rooms": [{"name": "bar", "area": WEST_END}]}), *TEXT),
    "rooms.area": (HALL, box(4, 0, 8, 6), shorter),
    "layers.walls": (UNNAMED, "A-ANNO-BAFFLE", AREA),
    "layers.glazing": (UNNAMED, "A-ANNO-BAFFLE", AREA),
    "layers.doors": (UNNAMED, "A-ANNO-SWING", EXITS),
    "layers.openings": (UNNAMED, "A-ANNO-SWING", EXITS),
    "layers.exits": (UNNAMED, "A-ANNO-MARK", EXITS),
    "layers.seats": (UNNAMED, "A-ANNO-BOXES", of_floor(lambda floor: len(floor.seats))),
    "layers.stairs": (UNNAMED, "A-ANNO-LINES", FINDINGS),
    "layers.obstacles": (UNNAMED, "A-ANNO-BAFFLE", AREA),
    "layers.furniture": (UNNAMED, "A-WALL-PART", AREA),
    "layers.rooms": (UNNAMED, "A-ANNO-DIMS", ROOM_NAMES),
    "layers.ignore": (UNNAMED, "A-WALL-PART", AREA),
}

_DOOR_UPSTAIRS = merged(STOREYS, doors=[{"name": "inner", "line": ACROSS, "width": 0.7, "floor": "first"}])
_REFUGE_UPSTAIRS = merged(
    STOREYS, refuges=[{"name": "lobby door", "line": [[1, 6], [3, 6]], "floor": "first"}], groups={"exit": "lobby door"}
)
_BEHIND_THE_DOOR = merged(
    DIVIDED,
    exits=[{"name": "east", "line": [[12, 0], [12, 1]]}, {"name": "north", "line": [[4.5, 6], [5.5, 6]]}],
    groups=[{"name": "guest", "positions": [[6.6, 3.8]]}],
)
_SECOND_GAP, _OTHER_WAY = [[6, 0.5], [6, 1.5]], {"name": "other", "line": [[6, 4.5], [6, 5.5]]}
_GAPPED = merged(
    WALKER, floors={"obstacles": [box(5.9, 0, 6.1, 6)], "doorways": [GAP, _SECOND_GAP, _OTHER_WAY["line"]]}
)
_LOBBY = OUTLINE.union(box(-3, 0, 0, 6))
_TWO_DOORS = merged(
    TOWER,
    floors={"walkable": _LOBBY, "walls": [[[0, 0], [0, 6]]], "doorways": [WEST, [[0, 5], [0, 5.8]]], "repeat": 1},
    doors=[{"name": "wide", "line": WEST}, {"name": "narrow", "line": [[0, 5], [0, 5.8]]}],
    stairs={"landings": [{"floor": "upper", "door": "wide"}]},
)
_THREE = [*STOREYS["floors"][:1], STOREYS["floors"][1] | {"height": 3}, {"name": "second", "walkable": OUTLINE}]
_ONLY_STAIR = merged(
    TOWER, floors={"repeat": 1}, stairs=[{"name": "s", "width": 2, "landings": TOWER["stairs"][0]["landings"]}]
)
_WITH_EXIT = merged(STOREYS, exits=[], stairs={"exit_width": 2})
_OPEN = {"name": "stair", "width": 1.2, "floors": ["ground", "first"]}
_SHAPED = merged(STOREYS, stairs=[_OPEN | {"shape": "dog-leg", "start": [4.4, 3], "direction": 0}])
_SHAPED_TOWER = merged(
    _SHAPED,
    floors=[STOREYS["floors"][0], STOREYS["floors"][1] | {"name": "upper", "height": 3, "repeat": 2}],
    stairs={"floors": ["ground", "upper 2"]},
    groups={"floor": "upper 2"},
    exits=[*STOREYS["exits"], {"name": "bridge", "floor": "upper 1", "line": WEST}],
)
_BY_PATH = merged(STOREYS, stairs=[_OPEN | {"path": [[2, 3, 0], [7, 3, 3]]}])
_STAGE = merged(WALKER, platforms=[{"name": "stage", "area": box(5, 0, 6, 1), "height": 1}])
_SLOPE_UPSTAIRS = merged(STOREYS, slopes=[{"name": "aisle", "area": MIDDLE, "floor": "first"}])
_ON_EXIT = merged(PERIODIC, absorbers={"floor": "first"}) | {
    key: TWO_FLOORS[key] for key in ("floors", "exits", "stairs")
}

PASSAGES = {
    **within("exits", passage(HALL, NARROW_EAST)),
    **{
        f"{table}.{key}": (merged(_GAPPED, **{table: [*_GAPPED.get(table, ()), _OTHER_WAY][::-1]}), value, AREA)
        for table in ("exits", "doors", "refuges")
        for key, value in (("former_line", _SECOND_GAP), ("shut", True))
    },
    "exits.name": (HALL, *TEXT),
    "exits.floor": (STOREYS, "first", shorter),
    "exits.leaves": with_leaves(HALL, "exits"),
    **within("doors", passage(DIVIDED, None)),
    "doors.line": (merged(WALKER, doors=[{"name": "inner", "line": ACROSS, "opens_at": 50}]), [[2, 0], [2, 6]], longer),
    "doors.name": (merged(DIVIDED, doors={"width": 0.7}), *TEXT),
    "doors.floor": (_DOOR_UPSTAIRS, "ground", longer),
    "doors.leaves": with_leaves(DIVIDED, "doors"),
    "doors.towards": (_BEHIND_THE_DOOR, [9, 3], longer),
    **within("refuges", passage(SHELTER, [[0, 2], [0, 2.8]])),
    "refuges.closes_at": (SHELTER, 2, moves),
    "refuges.name": (merged(SHELTER, groups={"exit": []}), *TEXT),
    "refuges.floor": (_REFUGE_UPSTAIRS, "ground", longer),
    "refuges.leaves": with_leaves(SHELTER, "refuges"),
    "refuges.capacity": (
        merged(SHELTER, groups={"exit": [], "profile": "wheelchair"}, exits={"closes_at": 1}),
        5,
        named("refuge-overfull"),
    ),
    **within("stairs", steps(STOREYS, "stairs")),
    "stairs.width": (STOREYS, 0.9, longer),
    "stairs.area": (STOREYS, box(5, 0, 6, 5.2), longer),
    "stairs.flights": (STOREYS, 4, longer),
    "stairs.landing_length": (STOREYS, 15, longer),
    "stairs.guessed": (STOREYS, True, of_outcome("screening")),
    "stairs.protected": (STOREYS, True, changes(lambda result: result.outcomes[0].rows["safe"])),
    "stairs.floor_share": (merged(TOWER, stairs={"width": 1}), 0.9, of_outcome("clearings")),
    "stairs.exit_width": (TOWER, 0.8, longer),
    "stairs.exit_drop": (TOWER, 12, longer),
    "stairs.max_flow": (STOREYS, 0.5, longer),
    "stairs.storage_density": (merged(TOWER, stairs={"exit_width": 0.8}), 0.5, backs_up),
    "stairs.discharge": (_WITH_EXIT, "first", shorter),
    "stairs.floors": (_SHAPED_TOWER, ["ground", "upper"], shorter),
    "stairs.shape": (_SHAPED, "straight", moves),
    "stairs.start": (_SHAPED, [4.4, 1], moves),
    "stairs.direction": (_SHAPED, 10, moves),
    "stairs.turn": (_SHAPED, "right", moves),
    "stairs.well": (_SHAPED, 1, moves),
    "stairs.widths": (_SHAPED, {"first": 0.8}, longer),
    "stairs.path": (_BY_PATH, [[2, 3, 0], [4.5, 3, 1.5], [7, 3, 1.5], [9.5, 3, 3]], longer),
    "stairs.path_levels": (merged(_BY_PATH, stairs={"path": [[2, 3, 0.2], [7, 3, 2.8]]}), [0.2, 2.8], moves),
    "stairs.open_landings": (
        merged(_SHAPED_TOWER, stairs={"floors": ["ground", "upper"]}),
        True,
        changes(lambda result: result.outcomes[0].building.floors[1].walkable.area),
    ),
    **within("stairs.landings", passage(STOREYS, [[0, 2], [0, 2.8]])),
    "stairs.landings.floor": (
        merged(
            TWO_FLOORS,
            floors=_THREE,
            groups={"count": 1},
            exits=[STOREYS["exits"][0], TWO_FLOORS["exits"][1] | {"opens_at": 200}],
        ),
        "second",
        longer,
    ),
    "stairs.landings.door": (_TWO_DOORS, "narrow", moves),
    **within("slopes", steps(SLOPED, "slopes")),
    "slopes.floor": (_SLOPE_UPSTAIRS, "ground", longer),
    "slopes.area": (SLOPED, box(2, 0, 10, 6), longer),
    "slopes.top": (SLOPED, [5, 3], shorter),
    "slopes.base": (merged(SLOPED, slopes={"top": [8, 3]}), -1.9, of_floor(lambda floor: floor.slopes[0].base)),
    "platforms.name": (_STAGE, *TEXT),
    "platforms.floor": (merged(STOREYS, platforms=[_STAGE["platforms"][0] | {"floor": "first"}]), "ground", AREA),
    "platforms.area": (_STAGE, box(5, 0, 6, 5.2), longer),
    "platforms.height": (_STAGE, 0.5, of_floor(lambda floor: floor.tiers[0].height)),
    "absorbers.name": (
        PERIODIC,
        WORDS,
        changes(lambda result: [each.name for each in result.outcomes[0].building.floors[0].absorbers]),
    ),
    "absorbers.floor": (merged(_ON_EXIT, groups={"floor": "first"}), "ground", moves),
    "absorbers.lines": (PERIODIC, [[[8, 0], [12, 0]]], moves),
    "absorbers.emitter": (PERIODIC, MIDDLE, moves),
}

_ANYWHERE = merged(HALL, groups=[{"name": "guests", "count": 1, "area": box(0, 0, 2, 6)}])
_SEATED = merged(HALL, floors={"seat_rows": [[[1, 1], [1, 5]]]}, groups=[{"name": "guests", "count": 2}])
_UNEQUAL = merged(TWO_EXITS, exits={"width": 0.7})
_PLACED = merged(HALL, timeline={"places": [{"room": "bar", "detection": 5}]})
_ON_STAIRS = {"groups": {"count": 1, "profile": "guest"}, "profiles": [{"name": "guest"}]}

PEOPLE = {
    "groups.name": (HALL, *TEXT),
    "groups.count": (HALL, 60, longer),
    "groups.density": (merged(HALL, groups=[{"name": "guests", "density": 0.5}]), 1, longer),
    "groups.load_factor": (merged(HALL, groups=[{"name": "guests", "load_factor": 2}]), "adb-dining", longer),
    "groups.floor": (STOREYS, "ground", shorter),
    "groups.area": (_ANYWHERE, box(10, 0, 12, 6), shorter),
    "groups.room": (HALL, "lobby", shorter),
    "groups.each_room": (merged(HALL, groups={"count": 20, "room": ["bar", "lobby"]}), True, longer),
    "groups.seats": (_SEATED, True, longer),
    "groups.positions": (WALKER, [[9, 3]], shorter),
    "groups.file": (merged(HALL, groups=[{"name": "guests", "file": "few.csv"}]), "late.csv", longer),
    "groups.profile": (WALKER, "reduced-mobility", longer),
    "groups.speed": (WALKER, 0.6, longer),
    **within("groups", start_times(WALKER)),
    "groups.exit": (TWO_EXITS, "east", longer),
    "groups.choice": (_UNEQUAL, "quickest", shorter),
    "groups.exit_shares": (_UNEQUAL, {"east": 0.7}, shorter),
    "groups.via": (WALKER, [[11, 5.5], [1, 0.5]], longer),
    "groups.source": (HALL, *TEXT),
    "profiles.name": (
        merged(WALKER, groups={"profile": "adults"}, profiles=[{"name": "adults", "speed": 0.5}]),
        "men",
        shorter,
    ),
    "profiles.speed": (PROFILED, 0.6, longer),
    "profiles.speed_down": (merged(STOREYS, **_ON_STAIRS), 0.3, longer),
    "profiles.speed_ramp": (merged(PROFILED, slopes=[{"name": "ramp", "kind": "ramp", "area": MIDDLE}]), 0.3, longer),
    "profiles.speed_up": (merged(CLIMB, **_ON_STAIRS), 0.3, longer),
    "profiles.stairs": (
        merged(_REFUGE_UPSTAIRS, **_ON_STAIRS)
        | {"groups": [_ON_STAIRS["groups"] | {"name": "guest", "floor": "first"}]},
        False,
        shorter,
    ),
    "profiles.source": (PROFILED, *TEXT),
    "profiles.width": (
        merged(PROFILED, exits=[{"name": "west", "line": [[0, 2], [0, 2.8]]}, *HALL["exits"]]),
        1,
        longer,
    ),
    "profiles.footprint": (merged(HALL, groups={"profile": "guest"}, profiles=[{"name": "guest"}]), 0.5, longer),
    **within("timeline", start_times(WALKER)),
    "timeline.source": (merged(HALL, timeline={"alarm": 5}), *TEXT),
    **within("timeline.places", start_times(_PLACED)),
    "timeline.places.floor": (
        merged(STOREYS, timeline={"places": [{"floor": "ground", "alarm": 30}]}),
        "first",
        longer,
    ),
    "timeline.places.room": (_PLACED, "lobby", shorter),
}

FIRE = {
    "fds": (FDS, "even/room.smv", stricter),
    "table": (TABLE, "fast.csv", stricter),
    "offset": (FDS, [0, -1], stricter),
    "angle": (merged(FDS, fire={"offset": [-0.1, -0.3]}), -5, stricter),
    "elevation": (FDS, 0.75, stricter),
    "height": (FDS, 1, laxer),
    "visibility": (TABLE, 20, stricter),
    "visibility_factor": (TABLE, 8, laxer),
    "temperature": (TABLE, 24, stricter),
    "radiation": (TABLE, 0.3, stricter),
    "fed": (TABLE, 0.04, stricter),
    "fic": (TABLE, 0.04, stricter),
    "slows": (merged(TABLE, timeline={"detection": 900}), False, shorter),
    "source": (TABLE, *TEXT),
    "ignition": (FDS, 20, stricter),
    "interpolate": (merged(TABLE, fire={"visibility": 9.6}), True, laxer),
    "fds_visibility_factor": (merged(FDS, fire={"fds": "visibility/room.smv"}), 8, stricter),
    "mass_extinction": (merged(FDS, fire={"fds": "density/room.smv"}), 12000, stricter),
}

_STATED = merged(TWO_EXITS, scenarios=[{"name": "fire", "references": [{"label": "drill", "time": 40}]}])
_WITHOUT = merged(TWO_EXITS, scenarios=[{"name": "fire", "without": [{"table": "exits", "name": "east"}]}])
_LOSING = merged(
    TWO_EXITS, losses={"exits": True}, exits=[*TWO_EXITS["exits"], {"name": "north", "line": [[5, 6], [7, 6]]}]
)
_LIMITED = merged(HALL, criteria={"limits": [{"room": "bar", "time_limit": 100}]})
_TWO_STAIRS = merged(
    TOWER,
    stairs=[*TOWER["stairs"], TOWER["stairs"][0] | {"name": "far", "landings": [{"floor": "upper", "line": EAST}]}],
)
_MANY_RUNS = merged(
    WALKER, groups={"pre_evacuation": {"distribution": "uniform", "min": 0, "max": 60}}, simulation={"runs": 100}
)
_MEASURED = merged(HALL, measures=[{"name": "count", "line": ACROSS}])
_FIGURES = changes(lambda result: [each.figures for each in result.outcomes[0].measurements])
_SWEPT = merged(TWO_EXITS, questions=[{"ask": "sweep", "key": "timeline.alarm", "values": [10, 20]}])
_ANSWERS = changes(lambda result: [answer.probes for answer in result.answers])
_ASKED = merged(
    TWO_EXITS, criteria={"time_limit": 25}, simulation={"runs": 59}, questions=[{"ask": "least-width", "exit": "west"}]
)
_HAND = changes(lambda result: [each.time for each in result.outcomes[0].calculations])

ENQUIRIES = {
    "scenarios.name": (_STATED, *TEXT),
    "scenarios.description": (_STATED, *TEXT),
    "scenarios.closed_exits": (_STATED, "west", longer),
    "scenarios.closed_doors": (
        merged(
            DIVIDED,
            exits=[TWO_EXITS["exits"][0] | {"width": 0.7}, *HALL["exits"]],
            groups={"exit": "east"},
            scenarios=[{"name": "fire"}],
        ),
        "inner",
        longer,
    ),
    "scenarios.closed_stairs": (merged(_TWO_STAIRS, scenarios=[{"name": "fire"}]), "stair", longer),
    "scenarios.references.label": (_STATED, *TEXT),
    "scenarios.references.time": (_STATED, 987, printed("987")),
    "scenarios.without.table": (_WITHOUT, Together(table="exits", name="west"), longer),
    "scenarios.without.name": (_WITHOUT, "west", longer),
    "scenarios.without.floor": (_WITHOUT, Together(table="exits", name="west", floor="ground"), longer),
    "scenarios.without.keys": (
        merged(
            HALL, timeline={"detection": 30, "alarm": 9}, scenarios=[{"name": "a", "without": [{"table": "timeline"}]}]
        ),
        "alarm",
        longer,
    ),
    "losses.exits": (TWO_EXITS, True, SCENARIOS),
    "losses.stairs": (_TWO_STAIRS, True, SCENARIOS),
    "losses.within": (
        merged(_LOSING, exits=[*TWO_EXITS["exits"], {"name": "north", "line": [[3, 6], [5, 6]]}]),
        5,
        SCENARIOS,
    ),
    "losses.together": (_LOSING, [["west", "north"]], SCENARIOS),
    "criteria.rule": (HALL, "imo", stricter),
    "criteria.time_limit": (HALL, 200, stricter),
    "criteria.queue_limit": (merged(HALL, simulation={"runs": 59}), 2, of_outcome("verdict")),
    "criteria.source": (HALL, *TEXT),
    "criteria.percentile": (_MANY_RUNS, 50, of_outcome("design_time")),
    "criteria.confidence": (_MANY_RUNS, 99.9, of_outcome("verdict")),
    "criteria.safety_factor": (HALL, 1.5, stricter),
    "criteria.margin": (HALL, 30, stricter),
    "criteria.limits.room": (_LIMITED, "lobby", stricter),
    "criteria.limits.floor": (
        merged(STOREYS, criteria={"limits": [{"floor": "first", "time_limit": 100}]}),
        "ground",
        stricter,
    ),
    "criteria.limits.stair": (
        merged(_TWO_STAIRS, criteria={"limits": [{"stair": "far", "time_limit": 100}]}),
        "stair",
        stricter,
    ),
    "criteria.limits.time_limit": (_LIMITED, 50, stricter),
    "checks.code": (HALL, "ibc", changes(lambda result: result.floor_exits)),
    "checks.travel_limit": (HALL, 5, named("travel-too-long")),
    "checks.hand_calculation": (HALL, True, _HAND),
    "checks.person_area": (merged(HALL, checks={"hand_calculation": True}), 0.2, _HAND),
    "checks.grid_shifts": (HALL, 2, changes(lambda result: result.shifted)),
    "measures.name": (_MEASURED, *TEXT),
    "measures.floor": (
        merged(STOREYS, measures=[{"name": "count", "line": ACROSS, "floor": "first"}]),
        "ground",
        _FIGURES,
    ),
    "measures.line": (_MEASURED, [[6, 0], [6, 2]], _FIGURES),
    "measures.area": (merged(HALL, measures=[{"name": "crowding", "area": WEST_END}]), MIDDLE, _FIGURES),
    "measures.stair": (merged(_TWO_STAIRS, measures=[{"name": "crowding", "stair": "stair"}]), "far", _FIGURES),
    "questions.ask": (_ASKED, Together(ask="most-people", exit=None), _ANSWERS),
    "questions.scenario": (
        merged(_SWEPT, scenarios=[{"name": "open"}, {"name": "fire", "closed_exits": "west"}]),
        "open",
        _ANSWERS,
    ),
    "questions.exit": (_ASKED, "east", _ANSWERS),
    "questions.key": (_SWEPT, "groups.guests.count", _ANSWERS),
    "questions.values": (_SWEPT, [30], _ANSWERS),
}

_PAPER, _CONTINUUM, _FORCE = (
    with_model(model, merged(HALL, exits={"line": NARROW_EAST}, groups={"count": 25}))
    for model in ("sigma-paper", "continuum", "social-force")
)
_PUBLISHED = with_model("continuum", merged(DIVIDED, groups={"count": 25}), published=True)
_TWO_GROUPS = [
    {"name": "guests", "count": 12, "room": "bar", "exit": "east"},
    {"name": "staff", "count": 12, "room": "lobby", "exit": "west"},
]
_CROSSING = merged(TWO_EXITS, groups=_TWO_GROUPS)
_WEIGHTED = with_model("continuum", _CROSSING, groups=[{"name": "guests", "gamma": 2}])
_PATCH = {"name": "wet", "area": box(5, 1, 8, 5)}
_AVOIDED = with_model("continuum", _CROSSING, discomfort=[_PATCH])
_PUSHING = with_model("social-force", preset="ji-2015")

MODELS = {
    **parameters(HALL, model="continuum", seed=2, grid_angle=30, grid_shift=[0.1, 0.2]),
    "runs": (HALL, 3, of_outcome("runs")),
    "flow": (HALL, "theatre", longer),
    "flow_scatter": (merged(HALL, exits={"line": NARROW_EAST}, simulation={"runs": 30}), 0.15, more_scattered),
    "time_cap": (HALL, 10, of_outcome("unfinished_runs")),
    **within("sigma_paper", parameters(_PAPER, k_s=1, k_p=12, k_w=12, sight=2, time_step=0.6, law="sfpe", density=3)),
    "sigma_paper.activity": (with_model("sigma-paper", law="kholshchevnikov"), "calm", longer),
    **within("continuum", parameters(_CONTINUUM, published=True, law="weidmann", time_step=0.05, turning_rate=90)),
    **within("continuum", parameters(_PUBLISHED, alpha=5, beta=5, gamma=5, wall_discomfort=2, predictive_discomfort=2)),
    **within("continuum", parameters(_PUBLISHED, exponent=3, sparse=0.4, dense=0.5, least_distance=0.35)),
    **within("continuum.groups", parameters(_WEIGHTED, name="staff", alpha=5, beta=5, gamma=9)),
    **within("continuum.groups", parameters(_WEIGHTED, avoid={"staff": 9}, threat={"staff": 9})),
    **within("continuum.discomfort", parameters(_AVOIDED, area=box(5, 0, 8, 3), value=0.1, groups="staff")),
    "continuum.discomfort.name": (_AVOIDED, *TEXT),
    "continuum.discomfort.floor": (
        with_model("continuum", merged(STOREYS, groups={"count": 3}), discomfort=[_PATCH | {"floor": "first"}]),
        "ground",
        moves,
    ),
    **within("social_force", parameters(_FORCE, preset="ji-2015", law="weidmann", mass=60, relaxation=0.8)),
    **within("social_force", parameters(_FORCE, radius=[0.15, 0.16], radius_per_speed=0.05, strength=400, reach=0.15)),
    **within("social_force", parameters(_FORCE, wall_strength=400, stiffness=1000, friction=500, anisotropy=0.9)),
    **within("social_force", parameters(_FORCE, cutoff=2, guidance=0.5, noise=0.3, time_step=0.025)),
    "social_force.guidance_density": (with_model("social-force", _FORCE, guidance=0.5), 0.2, moves),
    "social_force.top_speed": (_PUSHING, 0.6, moves),
}


def _word_header(result):
    evacapp.write_report(result, path := result.study.beside("report.docx"))
    return docx.Document(path).sections[0].header.paragraphs[0].text


_OWN_SECTION = HALL | {"report": {"sections": [{"title": "Own", "picture": "logo.png"}]}}
REPORT = {
    **dict.fromkeys(
        ("project", "address", "client", "author", "checker", "revision", "aims", "reasons", "conclusions"),
        (HALL, *TEXT),
    ),
    "logo": (HALL, "logo.png", changes(lambda result: compose(result).logo)),
    "template": (HALL, "firm.docx", changes(_word_header)),
    "omit": (HALL, ["building"], printed("has left these out")),
    **dict.fromkeys(("sections.title", "sections.text", "sections.caption"), (_OWN_SECTION, *TEXT)),
    "sections.picture": (HALL | {"report": {"sections": [{"title": "Own"}]}}, "logo.png", printed("Picture(")),
    "sections.after": (_OWN_SECTION, "appendix", printed("Heading(text='Own', level=1, room=0, appendix=True)")),
    "units": (HALL, "us", printed("Clear width, in")),
    "language": (HALL, "ru", changes(lambda result: compose(result).language)),
    "paper": (HALL, "Letter", changes(lambda result: compose(result).paper)),
    "attach_drawings": (OFFICE, True, changes(lambda result: sorted(compose(result).attachments))),
}

CASES = {
    "title": (HALL, *TEXT),
    "description": (HALL, *TEXT),
    **within("floors", FLOORS),
    **PASSAGES,
    **PEOPLE,
    **social.CASES,
    **within("fire", FIRE),
    **dose.CASES,
    **fire_risk.CASES,
    **ENQUIRIES,
    **within("simulation", MODELS),
    **within("report", REPORT),
    **stations.CASES,
    **sources.CASES,
}
