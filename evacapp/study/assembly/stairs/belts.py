"""The belt of an escalator or moving walkway, from its `[[stairs]]` table."""

import math
from dataclasses import replace

import shapely

from evacapp.building import Belt
from evacapp.findings import Finding, InputError
from evacapp.study.assembly.edited_floors import EditedFloors
from evacapp.study.schema.passages import LandingTable, StairTable
from evacapp.text.advice import advised
from evacapp.text.message import tr

USUAL_SPEED = 0.5
"""Of a belt, in m/s."""
_WIDEST = 1.25
"""The widest escalator (m) between its handrails."""
_DIRECTIONS = {"up": 1, "down": -1, "stopped": 0, None: 0}


def belt_of(site: EditedFloors, table: StairTable, served: list[tuple[str, LandingTable | None]]) -> Belt | None:
    """A stair's belt, if it has one. `served` are its floors and their stated landings."""
    if table.kind not in ("escalator", "walkway"):
        return None
    if len(served) != 2:
        message = tr(
            '"{name}" is an escalator or walkway, and so needs exactly two landings, but has {count}. State one for '
            "each storey, each with a landing at both ends.",
            name=table.name,
            count=len(served),
        )
        raise InputError("belt-landings", message)
    belt = Belt(
        speed=table.speed or USUAL_SPEED,
        running=_DIRECTIONS[table.running],
        walking=table.walking,
        stops_at=math.inf if table.stops_at is None else table.stops_at,
        restarts_at=table.restarts_at or math.inf,
        restart_direction=_DIRECTIONS[table.restart_direction or table.running],
    )
    site.findings += _doubts(table, belt)
    if served[0][0] == served[1][0] and table.kind == "walkway" and table.area is None:
        floor = site.floors[served[0][0]]
        ends = [point for _, landing in served if landing and landing.line for point in landing.line]
        site.put(replace(floor, walkable=floor.walkable - shapely.MultiPoint(ends).convex_hull))
    return belt


def _doubts(table: StairTable, belt: Belt) -> list[Finding]:
    found = []
    if table.running is None:
        message = advised(
            tr('Nothing says how "{name}" runs, so it is taken as stopped.', name=table.name),
            tr('State running = "up", "down" or "stopped".'),
        )
        found.append(Finding("belt-running-unstated", "warning", message))
    if table.max_flow and not belt.ever_runs:
        message = tr(
            'The stated flow of "{name}" is its flow while it runs. It is stopped, so it passes what a stair of its '
            "width does, if that is less.",
            name=table.name,
        )
        found.append(Finding("belt-flow-unused", "warning", message))
    if table.width > _WIDEST and belt.ever_runs and not table.max_flow:
        message = advised(
            tr(
                '"{name}" is {width:g m} wide, but while it runs it carries no more than one of {widest:g m}, the '
                "widest in EN 115-1.",
                name=table.name,
                width=table.width,
                widest=1.0,
            ),
            tr("If it is several side by side, state each; or state its max_flow."),
        )
        found.append(Finding("belt-wide", "warning", message))
    return found
