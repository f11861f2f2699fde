"""The cases of the keys for MChS order 1140."""

from tests.keys.bases import DIVIDED, STOREYS, TABLE, WALKER, merged
from tests.keys.effects import changes, laxer, longer, printed, shorter, stricter

_SYSTEMS = ("sprinklers", "fire_alarm", "warning_system", "smoke_control")
_WORDS = "Words that stand nowhere else"


def _ruled(base, point=None, **keys):
    points = [{"name": "P", "blocking_time": 300} | (point or {"door": "east"})]
    return base | {"criteria": {"rule": "mchs-1140"}, "fire_risk": {"control_points": points, **keys}}


def _lower_risk(before, after):
    return after.outcomes[0].fire_risk.risk < before.outcomes[0].fire_risk.risk


_RULED = _ruled(WALKER)
_WAITING = {"timeline": {"pre_evacuation": 60}}
_PASSED = changes(lambda result: result.outcomes[0].fire_risk.points[0].movement)
_UPSTAIRS = merged(STOREYS, groups={"count": 3})

CASES = {
    "fire.rule": (TABLE, "mchs-1140", stricter),
    "fire.small_rooms": (merged(TABLE, fire={"rule": "mchs-1140"}), "*", laxer),
    "fire_risk.use": (_RULED, "theatre", _lower_risk),
    "fire_risk.frequency": (_RULED, 0.01, _lower_risk),
    "fire_risk.hours": (_RULED, 8, _lower_risk),
    **{
        f"fire_risk.{key}": (_ruled(WALKER, **{each: each != key for each in _SYSTEMS}), True, _lower_risk)
        for key in _SYSTEMS
    },
    "fire_risk.fire_room": (_RULED | _WAITING, "bar", shorter),
    "fire_risk.fire_floor": (_ruled(_UPSTAIRS | _WAITING, fire_room="bar", fire_floor="first"), "ground", longer),
    "fire_risk.source": (_RULED, _WORDS, printed(_WORDS)),
    "fire_risk.control_points.name": (_RULED, _WORDS, printed(_WORDS)),
    "fire_risk.control_points.floor": (_ruled(_UPSTAIRS, {"point": [1, 3], "floor": "first"}), "ground", _PASSED),
    "fire_risk.control_points.door": (_ruled(DIVIDED), "inner", _PASSED),
    "fire_risk.control_points.point": (_ruled(WALKER, {"point": [3, 3]}), [9, 3], _PASSED),
    "fire_risk.control_points.blocking_time": (_RULED, 100, stricter),
}
