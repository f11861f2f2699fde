"""The words for escalators, walkways and gates."""

import math

from evacapp.building import Door, Stair
from evacapp.text.message import joined, tr, tr_plural


def belt_name(stair: Stair) -> str:
    """What a stair with a belt is called; nothing for any other."""
    return "" if stair.belt is None else tr("escalator") if stair.kind == "steps" else tr("moving walkway")


def belt_remarks(stair: Stair) -> str:
    """How an escalator or walkway runs; nothing for any other stair."""
    if (belt := stair.belt) is None:
        return ""
    towards = {1: stair.landings[-1], -1: stair.landings[0]}
    ends = {way: at.door.name if towards[1].floor == towards[-1].floor else at.floor for way, at in towards.items()}
    runs = tr("runs at {speed:g m/s} to {end}", speed=belt.speed, end=ends.get(belt.running, ""))
    again = tr(
        "from {time:g s} runs at {speed:g m/s} to {end}",
        time=belt.restarts_at,
        speed=belt.speed,
        end=ends.get(belt.restart_direction, ""),
    )
    remarks = {
        runs: belt.running,
        tr("stopped"): not belt.running,
        tr("stops at {time:g s}", time=belt.stops_at): belt.running and math.isfinite(belt.stops_at),
        again: math.isfinite(belt.restarts_at),
        tr("people walk on it") if belt.walking else tr("people stand on it"): belt.ever_runs,
    }
    return joined((words for words, holds in remarks.items() if holds), "; ")


def gate_name(door: Door) -> str:
    """Such as "8 fare gates"; nothing for a plain door."""
    return {
        "fare-gate": tr_plural("{count} fare gate", "{count} fare gates", door.leaves),
        "turnstile": tr_plural("{count} turnstile", "{count} turnstiles", door.leaves),
        "revolving": tr_plural("{count} revolving door", "{count} revolving doors", door.leaves),
    }.get(door.kind, "")
