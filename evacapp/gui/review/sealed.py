"""The questions about space that has no way out. Nothing here imports Qt."""

from collections.abc import Container, Hashable, Iterable, Iterator
from dataclasses import replace
from functools import partial

from evacapp.findings import Finding, Place
from evacapp.gui.review.edits import add_voids
from evacapp.gui.review.guesses import leading_reply
from evacapp.gui.review.question import Reply, ReviewQuestion, Subject, floors_text
from evacapp.gui.review.survey import LARGE, Survey, is_named
from evacapp.gui.review.topic import DRAW_DOOR, DRAW_EXIT, DRAW_STAIR
from evacapp.text.message import joined, tr, tr_plural
from evacapp.text.wording import listed

_MOST_OF_A_FLOOR = 0.5
"""So large a share of a floor lacks a stair or an exit, and cannot be left out as a void."""


def sealed_questions(
    findings: Iterable[Finding], survey: Survey, split: Container[Hashable]
) -> Iterator[ReviewQuestion]:
    """A question for each large or named space, and one for all the others. Copies of a floor are asked about once."""
    groups: dict[Hashable, dict[Hashable, Finding]] = {}
    for finding in findings:
        place, small = finding.place or Place(), ("small-spaces", survey.scenario)
        own = "sealed-space", survey.scenario, (table := survey.table_of(place.floor)), place.x, place.y
        is_alone = small in split or _is_weighty(finding)
        if table and own not in survey.answered:
            groups.setdefault(own if is_alone else small, {}).setdefault(own, finding)
    return (_question(key, spaces, survey) for key, spaces in groups.items())


def _is_weighty(finding: Finding) -> bool:
    return finding.values["area"] >= LARGE or any(map(is_named, finding.values["rooms"]))


def _question(key: Hashable, spaces: dict[Hashable, Finding], survey: Survey) -> ReviewQuestion:
    """A weighty space is not left out by a click where the last one was: its first answer is the safe one."""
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
    outlines = [(table, finding.values["outline"]) for table, finding in zip(tables, findings, strict=True)]
    leave_out = Reply(tr("Nobody is there"), partial(add_voids, outlines))
    door, *others = map(leading_reply, (DRAW_DOOR, DRAW_EXIT, DRAW_STAIR))
    door = replace(door, is_safe=True)
    is_most = any(finding.values["share"] > _MOST_OF_A_FLOOR for finding in findings)
    is_small = not _is_weighty(findings[0])
    return ReviewQuestion(
        key,
        "reason",
        (40 if is_small else 70) + area / (area + 100),
        title,
        joined([what, floors_text(floors)], " · "),
        tr("If people use it, give it its way out. If nobody does, it is left out as a void."),
        subjects,
        (leave_out, door) if is_small and not is_most else (door, *[leave_out] * (not is_most), *others),
        frozenset(tables),
        can_split=len(findings) > 1,
    )


def _title(finding: Finding) -> str:
    area, rooms = finding.values["area"], sorted(finding.values["rooms"], key=is_named, reverse=True)
    if not rooms:
        return tr("{area:,.0f m²}", area=area)
    return tr("{area:,.0f m²}: {rooms}", area=area, rooms=listed(rooms, quoted=False, most=4))
