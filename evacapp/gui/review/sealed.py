"""The questions about space that has no way out. Nothing here imports Qt."""

from collections.abc import Container, Hashable, Iterable, Iterator
from functools import partial

import shapely

from evacapp.findings import Finding, Place
from evacapp.gui.review.guesses import leading_reply
from evacapp.gui.review.question import Reply, ReviewQuestion, Subject, floors_text
from evacapp.gui.review.survey import LARGE, Survey, is_named
from evacapp.gui.review.topic import DRAW_DOOR, DRAW_EXIT, DRAW_STAIR
from evacapp.study.editing.edits import Data, append
from evacapp.text.message import joined, tr, tr_plural
from evacapp.text.wording import listed

_MOST_OF_A_FLOOR = 0.5
"""So large a share of a floor lacks a stair or an exit, and cannot be left out as a void."""
_MARGIN = 0.01
"""A void reaches this far (m) into the walls round it, so that no sliver of floor is left."""


def sealed_questions(
    findings: Iterable[Finding], survey: Survey, split: Container[Hashable]
) -> Iterator[ReviewQuestion]:
    """A question for each large or named space, and one for all the others. Copies of a floor are asked about once."""
    groups: dict[Hashable, dict[Hashable, Finding]] = {}
    for finding in findings:
        place, small = finding.place or Place(), ("small-spaces", survey.scenario)
        own = "sealed-space", survey.scenario, (table := survey.table_of(place.floor)), place.x, place.y
        is_alone = small in split or finding.values["area"] >= LARGE or any(map(is_named, finding.values["rooms"]))
        if table and own not in survey.answered:
            groups.setdefault(own if is_alone else small, {}).setdefault(own, finding)
    return (_question(key, spaces, survey) for key, spaces in groups.items())


def _question(key: Hashable, spaces: dict[Hashable, Finding], survey: Survey) -> ReviewQuestion:
    findings, area = list(spaces.values()), sum(finding.values["area"] for finding in spaces.values())
    floors = [(finding.place or Place()).floor for finding in findings]
    tables = [survey.table_of(floor) or "" for floor in floors]
    subjects = tuple(
        Subject(own, _title(finding), ((floor, finding.values["outline"]),))
        for (own, finding), floor in zip(spaces.items(), floors, strict=True)
    )
    what: str
    if findings[1:]:
        title = tr_plural("{count} small space has no way out", "{count} small spaces have no way out", len(findings))
        what = tr("{area:,.0f m²} in all", area=area)
    else:
        title, what = tr("Is anybody in this space with no way out?"), subjects[0].title
    leave_out = Reply(tr("Nobody is there: leave it out"), partial(_add_voids, tables, findings))
    is_most = any(finding.values["share"] > _MOST_OF_A_FLOOR for finding in findings)
    ways = tuple(map(leading_reply, (DRAW_DOOR, DRAW_EXIT, DRAW_STAIR) if area >= LARGE else (DRAW_DOOR,)))
    is_small = key == ("small-spaces", survey.scenario)
    return ReviewQuestion(
        key,
        "reason",
        (40 if is_small else 70) + area / (area + 100),
        title,
        joined([what, floors_text(floors)], " · "),
        tr("Nobody can be placed there now. If people use it, the safe answer is to give it its way out."),
        subjects,
        ways if is_most else (leave_out, *ways),
        frozenset(tables),
        can_split=len(findings) > 1,
    )


def _title(finding: Finding) -> str:
    area, rooms = finding.values["area"], sorted(finding.values["rooms"], key=is_named, reverse=True)
    if not rooms:
        return tr("{area:,.0f m²}", area=area)
    return tr("{area:,.0f m²}: {rooms}", area=area, rooms=listed(rooms, quoted=False, most=4))


def _add_voids(tables: list[str], findings: list[Finding], data: Data) -> None:
    """A void is an outline, since a point would take with it all of a room of which only a corner is cut off."""
    for name, finding in zip(tables, findings, strict=True):
        table = next(each for each in data["floors"] if each.get("name") == name)
        outline = finding.values["outline"].buffer(_MARGIN, join_style="mitre", mitre_limit=2).simplify(_MARGIN / 2)
        append(table, ("voids",), shapely.to_wkt(shapely.set_precision(outline, 0.001), rounding_precision=3))
