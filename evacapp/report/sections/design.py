"""The prescriptive checks, and the answers to the design questions."""

from collections.abc import Iterator
from dataclasses import replace

from evacapp.assessment.codes import TITLES, Travel
from evacapp.assessment.results import Answer, Assessment
from evacapp.report import graphs, views
from evacapp.report.blocks import Banner, Block, Figures, Heading, Table
from evacapp.report.words import number

_MOST_ROOMS = 25


def checks(assessment: Assessment) -> Iterator[Block]:
    outcome = assessment.outcomes[0]
    stated, kinds = assessment.study_of(outcome).checks, views.distinct_floors(outcome.building)
    yield Heading("Travel distances and exits", room=320)
    rooms: list[tuple[str, Travel]] = []
    for storeys in kinds:
        longest: dict[str, Travel] = {}
        names = {outcome.building.floors[level].name for level in storeys.levels}
        for each in sorted((t for t in assessment.travel if t.floor in names), key=lambda t: t.metres or 0):
            longest[each.room] = each
        rooms += [(storeys.name, each) for each in longest.values()]
        routes = [(f"{each.metres:.1f} m", each.line) for each in reversed(longest.values()) if each.metres]
        plan = replace(views.scenario_plan(outcome, storeys.levels[0], storeys.name), routes=routes)
        yield Figures([plan], f"The longest walk from each room to a storey exit, in scenario “{outcome.name}”.")
    limit = stated.travel_limit
    rows = [
        (
            each.room,
            floor,
            number(each.metres),
            "no way out" if each.metres is None else "" if not limit else "over" if each.metres > limit else "within",
        )
        for floor, each in sorted(rooms, key=lambda entry: -(entry[1].metres or 0))
    ]
    note = "A storey exit is a final exit or the door of a protected stair; other stairs count by their length. "
    note += f"The limit is {limit:g} m." if limit else "No limit is stated."
    note += " The other rooms are in summary.json." * (len(rows) > _MOST_ROOMS)
    yield Table(
        "Travel distances", ("Room", "Floor", "Longest, m", "Against the limit"), rows[:_MOST_ROOMS], "llrl", note
    )
    yield _exits(assessment, stated.code)


def _exits(assessment: Assessment, code: str | None) -> Table:
    """Floors that follow one another and are alike have one row."""
    runs: list[tuple[list[str], tuple[str, ...]]] = []
    for each in assessment.floor_exits:
        cells = [f"{each.people:,}", str(each.exits), number(each.width, 2), number(each.flow_without_largest, 2)]
        if code:
            cells += [number(value, 0) for value in (each.needed, each.capacity, each.capacity_without_largest)]
            cells.append("enough" if each.passed else "not enough")
        if not runs or runs[-1][1] != tuple(cells):
            runs.append(([], tuple(cells)))
        runs[-1][0].append(each.floor)
    header = ["Floor", "People", "Exits", "Total width, m", "Largest lost, people/s"]
    header += ["Exits needed", "Capacity, people", "Largest lost, people", "Result"] * bool(code)
    rows = [(" to ".join(dict.fromkeys((floors[0], floors[-1]))), *cells) for floors, cells in runs]
    note = "Each floor is taken alone: neither single rooms, nor a stair's load from other floors, are checked here."
    note += f" The rules are those of {TITLES[code]}, at second hand; check against the standard." if code else ""
    return Table("The ways out of each floor", header, rows, "lrrrr" + "rrrl" * bool(code), note)


def answers(assessment: Assessment) -> Iterator[Block]:
    if assessment.answers:
        yield Heading("Design answers", room=300)
    for answer in assessment.answers:
        yield Banner(answer.title, [answer.words])
        caption = (
            "Each point is the worst of the scenarios asked about. The margin is what is left of the time allowed."
        )
        yield Figures(graphs.probed(answer), caption, 2)
        yield probes_table(answer)


def probes_table(answer: Answer) -> Table:
    rows = [
        (f"{probe.value:,g}", number(probe.time), number(probe.margin, signed=True), probe.verdict or "none")
        for probe in answer.probes
        if probe.in_full
    ]
    return Table(
        "Confirmed with full ensembles",
        (answer.axis, "Time at the percentile, s", "Margin, s", "Verdict"),
        rows,
        "rrrl",
    )
