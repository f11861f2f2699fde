"""Stated flows that no crowd has been seen to reach."""

from collections.abc import Iterator

from evacapp.building import Building
from evacapp.findings import Finding
from evacapp.text.advice import advised
from evacapp.text.message import tr

HIGHEST_FLOW = 2.5
"""People/(m·s) of clear width. Adults in laboratories reach 2.1 on average, and drills less."""


def flow_warnings(building: Building) -> Iterator[Finding]:
    """Warn of each `max_flow` that is too high for its width, as when it is given by the minute."""
    doors = [door for floor in building.floors for door in (*floor.doors, *floor.exits, *floor.refuges)]
    stated = [(each.name, each.width, each.max_flow) for each in doors]
    stated += [(stair.name, stair.width, stair.max_flow) for stair in building.stairs]
    stated += [(stair.name, at.door.width, at.door.max_flow) for stair in building.stairs for at in stair.landings]
    for name, width, flow in dict.fromkeys(stated):
        if flow and flow > HIGHEST_FLOW * width:
            message = advised(
                tr(
                    'The stated flow of "{name}" is {flow:g people/s} through {width:.2f m}, which is more than '
                    "crowds reach, so the time may be too short.",
                    name=name,
                    flow=flow,
                    width=width,
                ),
                tr("If its max_flow is a flow by the minute, divide it by 60."),
            )
            yield Finding("flow-too-high", "warning", message, values={"flow": flow}, unconfirmed=True)
