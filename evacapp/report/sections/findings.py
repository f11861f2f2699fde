"""What was assumed or noticed: the warnings of the main text, and the notes of an appendix. No remedy is printed."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import partial

import shapely

from evacapp.findings import Finding, Place, statement_of
from evacapp.report.document.blocks import Block, Heading, Table, Text
from evacapp.report.wording import Number
from evacapp.report.words.alike_statements import Statement, merged
from evacapp.results.assessment import Assessment
from evacapp.text.advice import parts_of, replacing_parts
from evacapp.text.message import Message, joined, tr, tr_plural
from evacapp.text.wording import listed

_SCREENING, _BUILDING = tr("Screening"), tr("Building")
_SUBJECTS = {  # not translated
    tr("Results"): """place people run time-cap margin refuge models lift-wait stop-missed stairs-idle sweep width-has
        limit-unused risk control-point""",
    tr("Fire"): "fire dose cfast",
    tr("Rules"): "rule order travel exits-too-few door-below nfpa130 platform escalators revolving",
    tr("People"): """time-shortened distribution area-off waypoint route too-narrow gross speed help helpers preparation
        device conduct detours lift-unusable lift-not-reached""",
    _BUILDING: "",
    tr("Inputs"): "scenario change input file code-page unit-unstated",
    tr("Model"): "paper walls-too-soft grid narrow-gaps door-shut-on-grid",
}
"""In the order of the report, each with the first words of its findings' codes. Any other is about the building."""
_MODEL_IN_BRACKETS = re.compile(r'"\{scenario\}" \(\{(model|name)\}\)')
_BESIDE = 0.3
"""A point this near (m) to a room, such as a door's, concerns that room."""


def screening_statements(assessment: Assessment) -> list[str]:
    """Why a result is for screening only, without what to do about it. Like reasons are told as one."""
    found = [finding for finding in assessment.findings if finding.message in assessment.screening]
    told = {finding.message for finding in found}
    others = [Finding("", "warning", reason) for reason in assessment.screening if reason not in told]
    return _statements(assessment, [*others, *found])


def warnings(assessment: Assessment) -> Iterator[Block]:
    """The chapter of the reasons for screening, the warnings, and any note that is still unconfirmed."""
    yield Heading(tr("Assumptions and warnings"))
    subjects = {_SCREENING: screening_statements(assessment), **_warnings(assessment)}
    if assessment.screening:
        yield Text(tr("The result is for screening only, and not for approval, for the reasons that are listed first."))
    if any(subjects.values()):
        yield _table(tr("Assumptions and warnings"), tr("Assumption or warning"), subjects)
    else:
        yield Text(tr("The assessment gave no warnings."))
    if count := len(assessment.study.review.answers):
        yield Text(tr("Readings of the drawings that the engineer reviewed and accepted: {count:,}.", count=count))


def count_warnings(assessment: Assessment) -> int:
    """The number of rows in the table of warnings."""
    return len(screening_statements(assessment)) + sum(map(len, _warnings(assessment).values()))


def _warnings(assessment: Assessment) -> dict[str, list[str]]:
    found = [each for each in assessment.findings if not _is_note(each) and each.message not in assessment.screening]
    return _by_subject(assessment, found)


def notes(assessment: Assessment) -> Iterator[Block]:
    """The appendix of how the inputs were read, if there is anything to note."""
    if found := list(filter(_is_note, assessment.findings)):
        yield Heading(tr("Notes on the inputs and the model"), appendix=True)
        yield _table(tr("Notes"), tr("Note"), _by_subject(assessment, found))


def _is_note(finding: Finding) -> bool:
    return finding.severity == "info" and not finding.unconfirmed


def _table(title: str, kind: str, subjects: dict[str, list[str]]) -> Table:
    """A subject is named in its first row."""
    rows = [("" if n else subject, text) for subject, texts in subjects.items() for n, text in enumerate(texts)]
    return Table(title, (tr("No."), tr("Topic"), kind), [(Number(n, "d"), *row) for n, row in enumerate(rows, 1)], "r")


def _by_subject(assessment: Assessment, findings: Sequence[Finding]) -> dict[str, list[str]]:
    return {
        subject: _statements(assessment, (finding for finding in findings if _subject(finding.code) == subject))
        for subject in _SUBJECTS
    }


def _subject(code: str) -> str:
    for subject, starts in _SUBJECTS.items():
        if any(f"{code}-".startswith(f"{start}-") for start in starts.split()):
            return subject
    return _BUILDING


def _statements(assessment: Assessment, findings: Iterable[Finding]) -> list[str]:
    floors = max(([floor.name for floor in each.building.floors] for each in assessment.outcomes), key=len)
    return merged((_statement(assessment, finding) for finding in findings), floors)


def _statement(assessment: Assessment, finding: Finding) -> Statement:
    """A warning's points are told by their rooms, and its models by their titles."""
    text = _with_model_titles(statement_of(finding.message, partial(_room_at, assessment)), assessment)
    floor, sentences = (finding.place or Place()).floor, [text]
    if isinstance(finding.message, Message) and not _is_note(finding) and "rooms" not in finding.values:
        places = (Place(floor, x, y) for x, y in finding.values.get("points", ()))
        if rooms := list(dict.fromkeys(name for place in places for name in _rooms(assessment, place, _BESIDE))):
            sentences.append(tr("Rooms concerned: {names}.", names=listed(rooms)))
    if "confirm" in finding.values and finding.unconfirmed:
        sentences.append(tr("This is unconfirmed."))
    return Statement(joined([*sentences, _scope(assessment, finding)]), floor)


def _scope(assessment: Assessment, finding: Finding) -> str:
    """The scenarios that a finding holds in, unless it holds in all or names its own."""
    given = (each for each in assessment.outcomes if any(own.message == finding.message for own in each.findings))
    names = list(dict.fromkeys(each.name for each in given))
    if len(names) in (0, len({each.name for each in assessment.outcomes})):
        return ""
    if any(part.values.get("scenario") in names for part in parts_of(finding.message)):
        return ""
    return tr_plural("Scenario concerned: {names}.", "Scenarios concerned: {names}.", len(names), names=listed(names))


def _with_model_titles(text: str, assessment: Assessment) -> str:
    """A warning about one model's runs has that model's key in brackets, after the scenario."""
    titles = {each.model: each.model_title for each in assessment.outcomes}

    def titled(part: Message) -> str | None:
        if not (found := _MODEL_IN_BRACKETS.search(part.template)):
            return None
        key = part.values[found[1]]
        return Message(part.template, {**part.values, found[1]: titles.get(key, key)}, part.plural)

    return replacing_parts(text, titled)


def _room_at(assessment: Assessment, place: Place) -> str | None:
    """None where the scenarios' plans disagree about it."""
    rooms = _rooms(assessment, place, 0)
    return rooms[0] if len(rooms) == 1 else None


def _rooms(assessment: Assessment, place: Place, reach: float) -> list[str]:
    point = shapely.Point(place.x or 0, place.y or 0)
    floors = (floor for each in assessment.outcomes for floor in each.building.floors if floor.name == place.floor)
    return list(dict.fromkeys(room.name for floor in floors for room in floor.rooms if room.area.dwithin(point, reach)))
