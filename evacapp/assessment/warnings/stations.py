"""What must be said of a station: NFPA 130's checks, revolving doors that count for too much, and idle stairs."""

from collections.abc import Iterator

import numpy as np

from evacapp.assessment.runner import Ensemble
from evacapp.findings import Finding, Place
from evacapp.grid.capacity import REVOLVING_DOOR
from evacapp.handcalc.nfpa130 import station_egress
from evacapp.handcalc.station import StationPlatform
from evacapp.scenario.case import Case
from evacapp.scenario.routing.banks import banks
from evacapp.study.schema.criteria import PLATFORM_LIMIT, RULES
from evacapp.text.advice import advised
from evacapp.text.message import tr
from evacapp.text.wording import listed

FARTHEST_WAY_OFF = 100.0
"""The longest walk (m) on a platform that NFPA 130 allows."""
_IDLE, _IDLE_SHARE = 30.0, 0.25
"""A stair is idle if it is left for so many seconds, and so much of the time, while an escalator has a queue."""
_BUSY = 0.8
"""An escalator that carries this share of its capacity has a queue."""


def station_findings(ensemble: Ensemble, platforms: list[StationPlatform]) -> Iterator[Finding]:
    """The warnings of a scenario's runs, and of its `platforms` under NFPA 130."""
    case = ensemble.simulator.case
    for platform in platforms:
        yield from _platform_findings(case.scenario.name, platform)
    yield from _revolving_doors(case, ensemble.tally.peaks["people"])
    yield from _idle_stairs(case, ensemble.tally.mean("passages"))


def platform_notes(scenario: str, platforms: list[StationPlatform]) -> Iterator[str]:
    """A sentence on what NFPA 130's calculation gives for each platform."""
    for each in platforms:
        if each.route:
            yield tr(
                'By NFPA 130\'s calculation, in scenario "{scenario}" the platform "{floor}" is clear in '
                "{clear:.2f} min, and its remotest person is safe in {safe:.2f} min. Escalators out: {out}.",
                scenario=scenario,
                floor=each.floor,
                clear=each.route.platform_time / 60,
                safe=station_egress(each.route).time / 60,
                out=listed(each.out) or tr("none"),
            )


def _platform_findings(scenario: str, platform: StationPlatform) -> Iterator[Finding]:
    place, names = Place(platform.floor), {"scenario": scenario, "floor": platform.floor}
    if platform.farthest > FARTHEST_WAY_OFF:
        message = tr(
            'In scenario "{scenario}" part of platform "{floor}" is {metres:.0f m} from a way off it, and NFPA 130 '
            "allows {limit:g m}.",
            metres=platform.farthest,
            limit=FARTHEST_WAY_OFF,
            **names,
        )
        yield Finding("platform-too-long", "warning", message, place, {"metres": platform.farthest})
    if platform.escalator_share > 0.5 + 1e-9:
        message = advised(
            tr(
                'In scenario "{scenario}" escalators give {share:.0f} % of the capacity off platform "{floor}", with '
                "the worst one out. NFPA 130 allows half.",
                share=100 * platform.escalator_share,
                **names,
            ),
            tr("Add stairs."),
        )
        yield Finding("escalators-over-half", "warning", message, place, {"share": platform.escalator_share})
    if platform.route is None:
        message = tr(
            'In scenario "{scenario}" NFPA 130\'s calculation is not made for platform "{floor}": nobody is on it, or '
            "some have no way out that counts.",
            **names,
        )
        yield Finding("nfpa130-not-calculated", "warning", message, place)
        return
    clear, safe = platform.route.platform_time, station_egress(platform.route).time
    if clear > PLATFORM_LIMIT or safe > RULES["nfpa130"]["time_limit"]:
        message = tr(
            'In scenario "{scenario}" platform "{floor}" fails NFPA 130\'s calculation: it is clear in {clear:.2f} '
            "min, of 4 allowed, and all are safe in {safe:.2f} min, of 6. The verdict rests on the simulation alone.",
            clear=clear / 60,
            safe=safe / 60,
            **names,
        )
        yield Finding("nfpa130-exceeded", "warning", message, place, {"platform": clear, "safe": safe})


def _revolving_doors(case: Case, most_people: np.ndarray) -> Iterator[Finding]:
    layout = case.grid.layout
    open_ways = {n: each for n, each in enumerate(layout.flow_limits) if n not in case.routes.closed}
    revolving = {n: each for n, each in open_ways.items() if each.door_kind == "revolving"}
    for number, door in revolving.items():
        if most_people[number] > REVOLVING_DOOR * door.leaves:
            message = advised(
                tr(
                    'In scenario "{scenario}" up to {people:,} people pass the revolving door "{name}", which '
                    "building codes count for {limit:,} in all.",
                    scenario=case.scenario.name,
                    people=most_people[number],
                    name=door.name,
                    limit=REVOLVING_DOOR * door.leaves,
                ),
                tr("Send the others another way, or close it in a scenario."),
            )
            yield Finding("revolving-door-overused", "warning", message, layout.place_of(number))
    for level in sorted({door.level for door in revolving.values()}):
        own = [door for door in revolving.values() if door.level == level]
        exits = [each for each in open_ways.values() if each.level == level and each.kind == "exit"]
        if sum(door.capacity for door in own) > sum(each.capacity for each in exits) / 2 * (1 + 1e-9) > 0:
            message = advised(
                tr(
                    'In scenario "{scenario}" revolving doors give over half the capacity out of "{floor}", which '
                    "building codes do not allow: {names}.",
                    scenario=case.scenario.name,
                    floor=layout.levels[level].name,
                    names=listed([door.name for door in own]),
                ),
                tr("Add swing doors."),
            )
            yield Finding("revolving-doors-over-half", "warning", message, Place(layout.levels[level].name))


def _idle_stairs(case: Case, passages: np.ndarray) -> Iterator[Finding]:
    """Name the stairs that are left while people who do not seek the quickest way queue for an escalator.

    Between the stairs of its own bank they choose by the queues already.
    """
    flow_limits, capacity = case.grid.layout.flow_limits, case.routes.capacities
    if not any(each.belt for each in flow_limits) or all(group.choice == "quickest" for group in case.study.groups):
        return
    people, (first, last) = passages[:, 0], passages[:, 1:3].T / np.maximum(passages[:, 3], 1e-9)
    landings = [n for n in case.grid.layout.of_kind("landing") if n not in case.routes.closed]
    links, numbers, signs = case.grid.crossed.T
    distance = case.routes.escape(0)
    boarded = set(numbers[(signs > 0) & (distance[case.grid.link.ravel()[links]] < distance[links // 4])].tolist())
    for number in (n for n in landings if flow_limits[n].belt and n in boarded):
        belt, span = flow_limits[number], last[number] - first[number]
        left_by = last[number] - max(_IDLE, _IDLE_SHARE * span)
        flow = min(capacity[n] for n, each in enumerate(flow_limits) if each.owner == belt.owner)
        beside = {name for bank in banks(case.grid.layout) if belt.owner in bank for name in bank}
        others = (n for n in landings if flow_limits[n].level == belt.level and not flow_limits[n].belt)
        stairs = (n for n in others if flow_limits[n].owner not in beside)
        idle = [
            flow_limits[n].owner for n in stairs if max(last[n], first[number]) < left_by and _joins(case, n, number)
        ]
        if idle and people[number] > _BUSY * flow * span:
            message = advised(
                tr(
                    'In scenario "{scenario}" people queue for "{name}" until {last:.0f s}, long after the last has '
                    "taken {stairs}.",
                    scenario=case.scenario.name,
                    name=belt.owner,
                    last=last[number],
                    stairs=listed(idle),
                ),
                tr('If they would go there instead, state choice = "quickest" for their group.'),
            )
            yield Finding("stairs-idle", "warning", message, case.grid.layout.place_of(number))


def _joins(case: Case, landing: int, other: int) -> bool:
    """Whether the stair of a landing reaches the floors that the stair of another does, or has its own exit."""
    flow_limits = case.grid.layout.flow_limits
    own, theirs = ([each for each in flow_limits if each.owner == flow_limits[n].owner] for n in (landing, other))
    reaches = {each.level for each in theirs if each.twin} <= {each.level for each in own if each.twin}
    return reaches or any(each.kind == "exit" for each in own)
