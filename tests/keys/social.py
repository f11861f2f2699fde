"""The cases of the keys for parties, following others and avoiding smoke."""

from shapely import box

from tests.keys.bases import TWO_EXITS, merged
from tests.keys.effects import longer, shorter

_MIXED = merged(TWO_EXITS, groups={"count": 4, "speed": {"distribution": "uniform", "min": 0.3, "max": 1.5}})
_LATE = merged(_MIXED, groups={"exit": "east", "pre_evacuation": {"distribution": "uniform", "min": 0, "max": 30}})
_LED = merged(
    TWO_EXITS,
    groups=[
        {"name": "guest", "positions": [[5.4, 3]], "speed": 0.5},
        {"name": "guide", "positions": [[6, 4]], "exit": "east"},
    ],
)
_SMOKY = merged(
    TWO_EXITS,
    groups=[{"name": "guest", "area": box(1, 2, 2, 4), "count": 1, "exit": "east", "pre_evacuation": 900}],
    fire={"table": "fire.csv"},
)
_HAZY = merged(_SMOKY, groups={"pre_evacuation": 250, "avoid_smoke": 1})

CASES = {
    "groups.party_size": (_LATE, 4, longer),
    "groups.follow_others": (_LED, 1, longer),
    "groups.avoid_smoke": (_SMOKY, 1, shorter),
    "groups.turn_back_visibility": (_HAZY, 10, shorter),
}
