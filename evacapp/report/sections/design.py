"""The prescriptive checks, and the answers to the design questions."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from evacapp.assessment.codes.checks import EXITS_NOT_TESTED, TRAVEL_NOT_TESTED
from evacapp.assessment.codes.rules import CODES
from evacapp.report import charts, plans
from evacapp.report.document.blocks import Banner, Block, Figures, Heading, Items, Table
from evacapp.report.sections.behaviour.dose import DOSE_TITLES
from evacapp.report.wording import VERDICT_WORDS, Number, from_to, number
from evacapp.results.analyses import FloorExits, Travel
from evacapp.results.assessment import Answer, Assessment
from evacapp.text.message import figure, joined, tr
from evacapp.text.units import with_unit
from evacapp.text.wording import listed

_MOST_ROOMS = 25
_FAULTS = ("exits-too-few", "door-below-code", "travel-too-long")
_EARLIER_RELEASE = tr(
    "These results are from an earlier release, which checked the first scenario only, and neither the least widths of "
    "stairs nor the separation of exits. Assess the study again."
)


def checks(assessment: Assessment) -> Iterator[Block]:
    """The chapter of travel distances, and of each floor's ways out against any code."""
    outcome = assessment.outcomes[0]
    stated, kinds = assessment.study_of(outcome).checks, plans.distinct_floors(outcome.building)
    yield Heading(tr("Travel distances and exits"), room=320)
    rooms: list[tuple[str, Travel]] = []
    for storeys in kinds:
        longest: dict[str, Travel] = {}
        names = {outcome.building.floors[level].name for level in storeys.levels}
        for each in sorted((t for t in assessment.travel if t.floor in names), key=lambda t: t.metres or 0):
            longest[each.room] = each
        rooms += [(storeys.name, each) for each in longest.values()]
        routes = [(figure(each.metres, ".1f m"), each.line) for each in reversed(longest.values()) if each.metres]
        plan = replace(plans.scenario_plan(outcome, storeys.levels[0], storeys.name), routes=routes)
        caption = tr("The longest walk from each room to a storey exit, in scenario “{name}”.", name=outcome.name)
        yield Figures([plan], caption)
    limit = stated.travel_limit
    rows = [
        (each.room, floor, number(each.metres), _against_limit(each.metres, limit))
        for floor, each in sorted(rooms, key=lambda entry: -(entry[1].metres or 0))
    ]
    notes = [
        tr("A storey exit is a final exit or the door of a protected stair; other stairs count by their length."),
        tr("The limit is {limit:g m}.", limit=limit) if limit else tr("No limit is stated."),
        TRAVEL_NOT_TESTED if limit else "",
        tr("The other rooms are in summary.json.") if len(rows) > _MOST_ROOMS else "",
    ]
    header = (tr("Room"), tr("Floor"), with_unit(tr("Longest"), "m"), tr("Against the limit"))
    yield Table(tr("Travel distances"), header, rows[:_MOST_ROOMS], "llrl", joined(notes))
    tables: dict[tuple[tuple[FloorExits, ...], str | None], list[str]] = {}
    for check in assessment.code_checks:
        if check.code:
            tables.setdefault((check.floors, check.code), []).append(check.scenario)
    for (floors, code), scenarios in tables.items():
        title = tr("The ways out of each floor in {scenarios}", scenarios=listed(scenarios, most=3))
        yield _exits(floors, code, title, _scope(code))
    if not tables:
        yield _exits(
            assessment.floor_exits,
            stated.code,
            tr("The ways out of each floor"),
            _EARLIER_RELEASE if stated.code else "",
        )
    yield Items([finding.message for finding in assessment.findings if finding.code in _FAULTS])


def _against_limit(metres: float | None, limit: float | None) -> str:
    if metres is None:
        return tr("no way out")
    return "" if not limit else tr("over") if metres > limit else tr("within")


def _scope(code: str | None) -> str:
    tested = tr(
        "The rules are those of {code}, at second hand; check against the standard. Tested: the number of exits, "
        "their capacity with and without the largest, their separation, and the widths of doors and stairs.",
        code=CODES[code or ""].title,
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


def answers(assessment: Assessment) -> Iterator[Block]:
    """The chapter of answers to the design questions, if any were asked."""
    if assessment.answers:
        yield Heading(tr("Design answers"), room=300)
    for answer in assessment.answers:
        yield Banner(answer.title, [answer.words])
        caption = tr("Each point is the worst of the scenarios asked about. The margin is what is left of the ASET.")
        yield Figures(charts.answer_charts(answer), caption, 2)
        yield probes_table(answer)


def probes_table(answer: Answer) -> Table:
    """The values that a design question confirmed with full ensembles, with their times (s) and verdicts."""
    doses = list(dict.fromkeys(key for probe in answer.probes for key in probe.doses))
    rows = [
        (
            Number(probe.value, ",g"),
            number(probe.time),
            number(probe.margin, signed=True),
            *(number(probe.doses.get(key), 3) for key in doses),
            VERDICT_WORDS[probe.verdict],
        )
        for probe in answer.probes
        if probe.in_full
    ]
    return Table(
        tr("Confirmed with full ensembles"),
        (
            answer.axis,
            tr("Time at the percentile, s"),
            tr("Margin, s"),
            *map(DOSE_TITLES.__getitem__, doses),
            tr("Verdict"),
        ),
        rows,
        "r" * (3 + len(doses)) + "l",
    )
