"""Which quoted values a study uses, and which of them the engineer has confirmed."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from evacapp.assessment.sources.acceptance import acceptance_values
from evacapp.assessment.sources.movement import movement_values
from evacapp.assessment.sources.people import people_values
from evacapp.assessment.sources.quoted import MARK, QuotedValue
from evacapp.building import Building
from evacapp.findings import Finding
from evacapp.results.assessment import Assessment
from evacapp.scenario.case import Case
from evacapp.study.schema.sources import CITING, ConfirmationTable
from evacapp.study.schema.study import Study
from evacapp.text.advice import advised
from evacapp.text.message import joined, tr
from evacapp.text.wording import listed, suggestion
from evacapp.text.works import WORKS


@dataclass(frozen=True)
class ValueStanding:
    """A value with the confirmations that hold for it, and those of it that have `lapsed`."""

    quoted: QuotedValue
    confirmed: tuple[ConfirmationTable, ...]
    lapsed: tuple[ConfirmationTable, ...]

    def describe(self) -> str:
        """Who confirmed it, or that nobody has."""
        if not self.confirmed and self.lapsed:
            return tr("Unconfirmed: {by} confirmed another value", by=self.lapsed[-1].by)
        return joined(map(_confirmed_words, self.confirmed), "; ") or tr("Unconfirmed")


def _confirmed_words(given: ConfirmationTable) -> str:
    words = tr("Confirmed by {by} against edition {edition}", by=given.by, edition=given.edition)
    return joined([words, given.date], ", ")


def quoted_in_cases(cases: Iterable[Case], texts: Mapping[str, str]) -> list[QuotedValue]:
    """The quoted values that some cases will use. `texts` are those of the files that list people."""
    return _quoted(((case.study, case.building, case.findings) for case in cases), texts)


def quoted_in_results(assessment: Assessment) -> list[QuotedValue]:
    """The quoted values that an assessment used. No file is opened."""
    outcomes = {outcome.name: outcome for outcome in assessment.outcomes}.values()
    parts = ((assessment.study_of(outcome), outcome.building, outcome.findings) for outcome in outcomes)
    if not assessment.is_of_first_release:
        return _quoted(parts, assessment.input_cache.texts)
    values = _quoted(parts, assessment.input_cache.texts, sized=False)
    return [value for value in values if value.name not in ("tenability-fic", "heat-dose")]  # It had neither.


def _quoted(
    parts: Iterable[tuple[Study, Building, Sequence[Finding]]], texts: Mapping[str, str], *, sized: bool = True
) -> list[QuotedValue]:
    """Each value once, with all its users: the people's first, and then those of movement and of acceptance."""
    by_topic: tuple[list[QuotedValue], ...] = ([], [], [])
    for study, building, findings in parts:
        own = people_values(study, texts, sized), movement_values(study, building), acceptance_values(study, findings)
        for values, more in zip(by_topic, own, strict=True):
            values.extend(more)
    found: dict[str, QuotedValue] = {}
    for value in (value for values in by_topic for value in values):
        first = found.get(item := value.item, value)
        found[item] = replace(first, users=tuple(dict.fromkeys((*first.users, *value.users))))
    return list(found.values())


def standings(values: Sequence[QuotedValue], confirmations: Sequence[ConfirmationTable]) -> list[ValueStanding]:
    """How each of all a study's values stands."""
    items = [value.item for value in values]
    idle = [given for given in confirmations if given.item not in items]
    return [
        ValueStanding(
            value,
            tuple(given for given in confirmations if given.item == item),
            tuple(given for given in idle if given.item.startswith(value.name + MARK)),
        )
        for item, value in zip(items, values, strict=True)
    ]


def source_findings(study: Study, values: Sequence[QuotedValue]) -> Iterator[Finding]:
    """A warning for each confirmation that confirms nothing, and each citation or reference without the other.

    They are not stored with results, since `[report]` can be changed afterwards.
    """
    items = {value.item: value.name for value in values}
    for item in dict.fromkeys(given.item for given in study.report.confirmations if given.item not in items):
        name, marked, _ = item.partition(MARK)
        if not (present := [known for known in items if items[known] == name]):
            message = advised(
                tr('The confirmation of "{item}" has no effect, since the study uses no such value.', item=item),
                tr("evacapp check lists those that it uses."),
                suggestion(item, items),
            )
        elif marked:
            message = advised(
                tr('The confirmation of "{item}" has lapsed, since the value has changed.', item=item),
                tr("Check it again, and confirm it as {present}.", present=listed(present)),
            )
        else:
            message = advised(
                tr('The confirmation of "{item}" has no effect, since it lacks the checksum of the value.', item=item),
                tr("Write {present}.", present=listed(present)),
            )
        yield Finding("confirmation-unused", "warning", message, values={"item": item})
    yield from _reference_findings(study)


def _reference_findings(study: Study) -> Iterator[Finding]:
    names = [reference.name for reference in study.report.references]
    cited = CITING.findall(study.model_dump_json(exclude_defaults=True, exclude={"report": {"references"}}))
    for name in (name for name in names if name not in cited and name not in WORKS):
        message = advised(
            tr('The reference "{name}" is not listed, since no text cites it.', name=name),
            tr("Write [@{name}] in a text of the study.", name=name),
        )
        yield Finding("reference-unused", "warning", message, values={"name": name})
    for name in (name for name in dict.fromkeys(cited) if name not in names and name not in WORKS):
        message = advised(
            tr('A text of the study cites "{name}", but no reference has that name.', name=name),
            tr("Add it to [[report.references]]."),
            suggestion(name, [*names, *WORKS]),
        )
        yield Finding("reference-unknown", "warning", message, values={"name": name})
