"""The warnings that the prescriptive checks give."""

from collections import defaultdict
from collections.abc import Iterator

from evacapp.assessment.codes.rules import CODES
from evacapp.findings import Finding, Place
from evacapp.results.analyses import CodeCheck
from evacapp.text.advice import advised
from evacapp.text.message import Message, joined, tr, tr_plural
from evacapp.text.wording import listed

_SHUT = tr("What the scenario shuts is left out, besides the exit that the code discounts.")


def code_findings(check: CodeCheck) -> Iterator[Finding]:
    """A warning for each thing that a check finds. Floors with the same faults share one."""
    name, values = check.scenario, {"scenario": check.scenario}
    if check.too_far:
        worst = check.too_far[0]
        place = Place(worst.floor, *worst.line.coords[0])
        count = tr_plural(
            'In scenario "{scenario}" the travel distance is over {limit:g m} in {count:,} place.',
            'In scenario "{scenario}" the travel distance is over {limit:g m} in {count:,} places.',
            len(check.too_far),
            scenario=name,
            limit=check.travel_limit,
        )
        terms = {"metres": worst.metres, "floor": worst.floor}
        longest = (
            tr('The longest is {metres:.1f m}, on floor "{floor}".', **terms)
            if isinstance(worst.room, Message)
            else tr('The longest is {metres:.1f m}, from "{room}" on floor "{floor}".', room=worst.room, **terms)
        )
        message = joined([count, advised(longest, tr("It starts at {place}.", place=place))])
        yield Finding("travel-too-long", "warning", message, place, values)
    if check.code is None:
        return
    code, alike = CODES[check.code], defaultdict[tuple[str, ...], list[str]](list)
    for floor in check.floors:
        alike[floor.faults].append(floor.floor)
    for faults, floors in alike.items():
        if faults:
            message = tr(
                'In scenario "{scenario}" the ways out of {names} fail the check by {short}.',
                scenario=check.scenario,
                names=listed(floors, most=4),
                short=code.short,
            )
            message = joined([message, *faults, _SHUT if check.shuts else ""])
            yield Finding("exits-too-few", "warning", message, Place(floors[0]), values)
    if check.narrow_doors:
        message = tr(
            'In scenario "{scenario}" people escape through doors narrower than the {least_door:.3f m} that '
            "{short} asks for: {names}.",
            scenario=check.scenario,
            least_door=code.least_door,
            short=code.short,
            names=listed([door for door, _ in check.narrow_doors]),
        )
        yield Finding("door-below-code", "warning", message, values=values)
