"""What a draft was unsure of and its floors alone would not show again. The study keeps it until it is checked."""

import math
from collections.abc import Iterator, Sequence

from evacapp.findings import Finding, Place
from evacapp.study.assembly.draft_findings import in_study, unsaid
from evacapp.study.editing.edits import Data
from evacapp.study.schema.report import DoubtTable
from evacapp.study.schema.study import Study
from evacapp.text.advice import advised, remedy_of, without_remedy
from evacapp.text.message import Message

_CUT_OFF = frozenset({"sealed-space", "storey-sealed", "stair-only", "no-stair"})
"""What has no way out changes with every edit, so it is found on the grid and never kept."""
_SAME_STAIR = 1.0
"""Points this near (m) are on one stair."""


def doubt_tables(drafted: Sequence[Finding], said: Sequence[Finding]) -> list[Data]:
    """The `[[review.doubts]]` for a draft's findings. `said` are those that reading its floors gives again."""
    stairs = [each for each in drafted if each.code == "stair-guessed" and each not in said]
    doubts = [each for each in unsaid(drafted, said) if each.unconfirmed or each.severity != "info"]
    return [_table(each) for each in (*doubts, *stairs) if each.code not in _CUT_OFF and not _is_said(each, said)]


def _is_said(doubt: Finding, said: Sequence[Finding]) -> bool:
    """Whether it is about unjoined stairs of which its floor tells anyway."""
    if doubt.code != "stairs-unjoined" or doubt.place is None or not doubt.values.get("points"):
        return False
    drawn = (each for each in said if each.code == "stairs-drawn" and each.unconfirmed)
    known = [
        at for each in drawn if each.place and each.place.floor == doubt.place.floor for at in each.values["points"]
    ]
    return all(any(math.dist(point, at) < _SAME_STAIR for at in known) for point in doubt.values["points"])


def _table(finding: Finding) -> Data:
    place, message = finding.place or Place(), without_remedy(finding.message)
    points = finding.values.get("points", [] if place.x is None else [(place.x, place.y)])
    table = {
        "about": finding.code,
        "floor": place.floor,
        "stair": message.values["name"] if finding.code == "stair-guessed" and isinstance(message, Message) else None,
        "points": [[round(float(at), 2) for at in point] for point in points],
        "text": "".join(finding.statement),
        "remedy": "".join(remedy_of(finding.message)),
    }
    return {key: value for key, value in table.items() if value}


def open_doubts(study: Study) -> Iterator[Finding]:
    """The study's doubts that are not settled: a stair's by confirming it, and any other by confirming its floor.

    One that is about no floor of the study stays until they are all confirmed.
    """
    drawn = [table for table in study.floors if table.drawing]
    for doubt in study.review.doubts:
        if doubt.stair is None:
            own = [table for table in drawn if table.name == doubt.floor]
            if waiting := [table for table in own or drawn if not table.confirmed]:
                yield in_study(_finding(doubt, doubt.floor if own else None), waiting[0])
        elif any(table.guessed for table in study.stairs if table.name == doubt.stair):
            yield _finding(doubt, doubt.floor)


def _finding(doubt: DoubtTable, floor: str | None) -> Finding:
    """A guessed stair makes a result screening by itself, so the doubt about it only says more."""
    place = Place(floor, *(doubt.points[0] if doubt.points else ())) if floor else None
    values = {"points": [list(point) for point in doubt.points]} if doubt.points else {}
    named = {"stair": doubt.stair} if doubt.stair else {}
    message = advised(doubt.text, doubt.remedy) if doubt.remedy else doubt.text
    return Finding(doubt.about, "warning", message, place, {**values, **named}, unconfirmed=not doubt.stair)
