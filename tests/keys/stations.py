"""The keys of escalators, gates and the rule for stations."""

from evacapp.verification.standards.stations import escalator
from tests.keys.bases import DIVIDED, HALL, SHELTER, merged
from tests.keys.effects import longer, shorter, stricter

_RIDE = merged(HALL, groups={"count": 20}) | escalator({"count": 20})
_STOPPING = merged(_RIDE, stairs={"stops_at": 1})
_RESTARTING = merged(_STOPPING, stairs={"restarts_at": 5, "restart_direction": "down"})
_WITH_A_WAY_BACK = _RESTARTING | {
    "exits": [*_RIDE["exits"], {"name": "back", "floor": "start", "line": [[0, 0], [0, 0.6]], "opens_at": 60}]
}
_STATION = _RIDE | {"criteria": {"rule": "nfpa130", "platform_floors": ["start"]}}

CASES = {
    **{
        f"{table}.kind": (base, "turnstile", longer)
        for table, base in (("exits", HALL), ("doors", DIVIDED), ("refuges", SHELTER))
    },
    "stairs.speed": (_RIDE, 0.75, shorter),
    "stairs.running": (_RIDE, "stopped", longer),
    "stairs.walking": (_RIDE, True, shorter),
    "stairs.stops_at": (_RIDE, 1, longer),
    "stairs.restarts_at": (_STOPPING, 5, shorter),
    "stairs.restart_direction": (_WITH_A_WAY_BACK, "up", shorter),
    "criteria.platform_floors": (_STATION, ["end"], stricter),
}
