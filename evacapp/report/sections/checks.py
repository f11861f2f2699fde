"""The prescriptive checks: travel distances, and each floor's ways out against a code."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from evacapp.assessment.codes.checks import EXITS_NOT_TESTED, TRAVEL_NOT_TESTED
from evacapp.assessment.codes.rules import CODES
from evacapp.report.document.blocks import Block, Figures, Heading, Table, Text
from evacapp.report.figures import plans
from evacapp.report.sections.comparisons import beside_the_simulation
from evacapp.report.wording import UNKNOWN, Number, from_to, number
from evacapp.results.analyses import CodeCheck, FloorExits, Travel
from evacapp.results.assessment import Assessment
from evacapp.text.citation import cite
from evacapp.text.message import figure, joined, tr, tr_plural
from evacapp.text.units import with_unit
from evacapp.text.wording import listed

_USUAL_ROOMS = 10
"""So many of the longest travel distances are printed, and any others that are over the limit."""
_EARLIER_RELEASE = tr(
    "These results are from an earlier release, which checked the first scenario only, and neither the minimum widths "
    "of stairs nor the separation of exits."
)


def in_brief(assessment: Assessment) -> Iterator[Block]:
    """The chapter of the checks: the longest travel distance, each scenario against its code, and the hand methods."""
    yield Heading(tr("Checks"))
    yield from _travel_words(assessment)
    rows = [(check.scenario, _travel_result(check), _code_result(check)) for check in assessment.code_checks]
    header = tr("Scenario"), tr("Travel distance"), tr("Exits and stairs")
    codes = dict.fromkeys(check.code for check in assessment.code_checks if check.code)
    rules = [tr("The rules are those of {code}.", code=cite(code, CODES[code].title)) for code in codes]
    yield Table(tr("Prescriptive checks"), header, rows, note=joined(rules))
    yield from beside_the_simulation(assessment)


def _travel_words(assessment: Assessment) -> Iterator[Text]:
    name, sentences = assessment.outcomes[0].name, []
    if longest := max((each for each in assessment.travel if each.metres is not None), key=_length, default=None):
        words = tr(
            "In “{name}” the maximum travel distance to a storey exit is {length:.1f m}, from {room} ({floor}).",
            name=name,
            length=longest.metres,
            room=longest.room,
            floor=longest.floor,
        )
        sentences.append(words)
    if cut_off := list(dict.fromkeys(each.room for each in assessment.travel if each.metres is None)):
        sentences.append(
            tr("In “{name}” no storey exit can be reached from {rooms}.", name=name, rooms=listed(cut_off))
        )
        floors = {each.floor for each in assessment.travel if each.metres is None}
        if any(floor.refuges for floor in assessment.outcomes[0].building.floors if floor.name in floors):
            sentences.append(tr("No route is traced across a refuge's line, so a room behind one has none here."))
    if sentences:
        yield Text(joined(sentences))


def _length(travel: Travel) -> float:
    return math.inf if travel.metres is None else travel.metres


def _travel_result(check: CodeCheck) -> str:
    if not check.travel_limit:
        return UNKNOWN
    if not check.too_far:
        return tr("within {limit:g m}", limit=check.travel_limit)
    return tr_plural(
        "over {limit:g m} in {count:,} room, at {longest}",
        "over {limit:g m} in {count:,} rooms, up to {longest}",
        len(check.too_far),
        limit=check.travel_limit,
        longest=number(max(map(_length, check.too_far)), unit="m"),
    )


def _code_result(check: CodeCheck) -> str:
    if not check.code:
        return UNKNOWN
    code = check.code_name
    if check.meets_code:
        return tr("pass by {code}", code=code)
    failing = [each.floor for each in check.floors if each.passed is False] + [name for name, _ in check.narrow_doors]
    return tr("fail by {code}: {places}", code=code, places=listed(failing, most=4))


def in_full(assessment: Assessment) -> Iterator[Block]:
    """The appendix of travel distances, and of each floor's ways out against any code."""
    outcome = assessment.outcomes[0]
    stated, kinds = assessment.study_of(outcome).checks, plans.distinct_floors(outcome.building)
    yield Heading(tr("Travel distances and exits"))
    rooms: list[tuple[str, Travel]] = []
    figures = []
    for storeys in kinds:
        longest: dict[str, Travel] = {}
        names = {outcome.building.floors[level].name for level in storeys.levels}
        for each in sorted((t for t in assessment.travel if t.floor in names), key=_length):
            longest[each.room] = each
        for each in longest.values():
            having = {other.floor for other in assessment.travel if other.room == each.room}
            levels = [level for level in storeys.levels if outcome.building.floors[level].name in having]
            rooms.append((plans.floors_name(outcome.building, levels), each))
        routes = [(figure(each.metres, ".1f m"), each.line) for each in reversed(longest.values()) if each.metres]
        if routes:
            figures.append(replace(plans.scenario_plan(outcome, storeys.levels[0], storeys.name), routes=routes))
    caption = tr(
        "The longest walk from each room to a storey exit on {floors}, in “{name}”.",
        floors=[each.title for each in figures],
        name=outcome.name,
    )
    yield Figures(figures, caption)
    limit = stated.travel_limit
    rows = [
        (each.room, floor, number(each.metres), _against_limit(each.metres, limit))
        for floor, each in sorted(rooms, key=lambda entry: -_length(entry[1]))
    ]
    count = max(_USUAL_ROOMS, sum(each.metres is None or each.metres > (limit or math.inf) for _, each in rooms))
    notes = [
        tr("A storey exit is a final exit or the door of a protected stair; other stairs count by their length."),
        tr("The limit is {limit:g m}.", limit=limit) if limit else tr("No limit is stated."),
        TRAVEL_NOT_TESTED if limit else "",
        tr("The other rooms have shorter distances.") if len(rows) > count else "",
    ]
    header = (tr("Room"), tr("Floor"), with_unit(tr("Longest"), "m"), tr("Against the limit"))
    yield Table(tr("Travel distances"), header, rows[:count], "llrl", joined(notes))
    yield Table(
        tr("Travel distances from every room"), header, rows if len(rows) > count else [], "llrl", printed=False
    )
    yield from _ways_out(assessment, stated.code)


def _ways_out(assessment: Assessment, stated: str | None) -> Iterator[Table]:
    """A table for each set of scenarios whose ways out are alike."""
    tables: dict[tuple[tuple[FloorExits, ...], str | None], list[str]] = {}
    for check in assessment.code_checks:
        if check.code:
            tables.setdefault((check.floors, check.code), []).append(check.scenario)
    noted = set()
    for (floors, code), scenarios in tables.items():
        title = tr("The ways out of each floor in {scenarios}", scenarios=listed(scenarios, most=3))
        table = _exits(floors, code, title, _scope(code))
        yield replace(table, note="") if code in noted else table
        noted.add(code)
    if not tables:
        yield _exits(
            assessment.floor_exits,
            stated,
            tr("The ways out of each floor"),
            _EARLIER_RELEASE if stated else "",
        )


def _against_limit(metres: float | None, limit: float | None) -> str:
    if metres is None:
        return tr("no way out")
    return "" if not limit else tr("over") if metres > limit else tr("within")


def _scope(code: str | None) -> str:
    tested = tr(
        "The rules are those of {code}. Tested: the number of exits, "
        "their capacity with and without the largest, their separation, and the widths of doors and stairs.",
        code=cite(code or "", CODES[code or ""].title),
    )
    return joined([tested, EXITS_NOT_TESTED])


def _exits(floors: Sequence[FloorExits], code: str | None, title: str, note: str) -> Table:
    """Floors that follow one another and are alike have one row."""
    runs: list[tuple[list[str], tuple[str, ...]]] = []
    for each in floors:
        cells = [Number(each.people), Number(each.exits), number(each.width, 2), number(each.flow_without_largest, 2)]
        if code:
            cells += [number(value, 0) for value in (each.needed, each.capacity, each.capacity_without_largest)]
            cells.append(tr("passes") if each.passed else tr("fails"))
        if not runs or runs[-1][1] != tuple(cells):
            runs.append(([], tuple(cells)))
        runs[-1][0].append(each.floor)
    header = [
        tr("Floor"),
        tr("People"),
        tr("Exits"),
        with_unit(tr("Total width"), "m", fine=True),
        tr("Largest lost, people/s"),
    ]
    header += [tr("Exits needed"), tr("Capacity, people"), tr("Largest lost, people"), tr("Result")] * bool(code)
    rows = [(from_to(names[0], names[-1]), *cells) for names, cells in runs]
    lobbies = tr(
        "A way out in a stair's enclosure or in a lobby counts for no more than the doors into that. The flow onto a "
        "stair is no more than that of its flights and its exit."
    )
    note = joined([lobbies, note]) if note else lobbies
    return Table(title, header, rows, "lrrrr" + "rrrl" * bool(code), note)
