"""NFPA 130's egress calculation for a station. Its figures are from memory or second-hand: check against the source."""

from collections.abc import Sequence
from dataclasses import dataclass

from evacapp.handcalc.network import Calculation, Segment
from evacapp.text.message import tr

STAIR_FLOW, LEVEL_FLOW = 55.5 / 60, 81.9 / 60
"""People a second for each metre of width: on stairs and escalators, and through doors and along ramps."""
LEAF_FLOW = 1.0
"""The most people a second through a single leaf."""
PLATFORM_SPEED, CONCOURSE_SPEED, VERTICAL_SPEED = 37.7 / 60, 61.0 / 60, 14.6 / 60
"""In m/s."""
_STEPS = tr(
    "The flow time of a stage is its load ÷ its capacity: {stair:g people/(m·min)} on a stair or escalator, "
    "{level:g people/(m·min)} at a door, 60 people a minute at most for a single leaf, and the flows of the gates. "
    "Escalators count as stairs "
    "whichever way they run; the worst one at each level is out, and on a platform they give at most half the "
    "capacity. The wait on the platform is its flow time less the walk on it. A later wait is that stage's flow time "
    "less the longest before it. The time is the remotest person's walks and waits. It counts only those on the "
    "platforms, and no time before they set off. Corridors are taken as concourse, and their widths are not counted.",
    stair=60 * STAIR_FLOW,
    level=60 * LEVEL_FLOW,
)


@dataclass(frozen=True)
class Stage:
    """Ways that lie side by side, which `people` pass at `capacity` people a second in all."""

    name: str
    people: float
    capacity: float

    @property
    def flow_time(self) -> float:
        """In seconds."""
        return self.people / self.capacity


@dataclass(frozen=True)
class StationRoute:
    """The remotest person's way: metres along the platform, up or down, and across concourses; and its stages."""

    platform: Stage
    later: Sequence[Stage]
    on_platform: float
    vertical: float
    on_concourse: float

    @property
    def platform_time(self) -> float:
        """The seconds until the platform is clear."""
        return max(self.platform.flow_time, self.on_platform / PLATFORM_SPEED)


def station_egress(route: StationRoute) -> Calculation:
    """The sheet of a route. Its first two lines add up to the time in which the platform is clear."""
    first, longest = _walk(tr("walk along the platform"), route.on_platform, PLATFORM_SPEED), route.platform_time
    sheet = [first, _wait(route.platform, longest - first.time)]
    sheet.append(_walk(tr("up or down, vertically"), route.vertical, VERTICAL_SPEED))
    sheet.append(_walk(tr("walk across the concourse"), route.on_concourse, CONCOURSE_SPEED))
    for stage in route.later:
        sheet.append(_wait(stage, max(stage.flow_time - longest, 0.0)))
        longest = max(longest, stage.flow_time)
    units = (tr("people/m²"), tr("people/s"), tr("m/s"))
    return Calculation(tr("NFPA 130 egress calculation"), sum(each.time for each in sheet), units, tuple(sheet), _STEPS)


def _walk(name: str, length: float, speed: float) -> Segment:
    return Segment(name, 1, length, None, None, None, speed, length / speed)


def _wait(stage: Stage, time: float) -> Segment:
    return Segment(tr("wait at {ways}", ways=stage.name), stage.people, None, None, None, stage.capacity, None, time)
