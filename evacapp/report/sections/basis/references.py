"""The works that a report rests on, and the values from them that somebody has or has not confirmed."""

from collections.abc import Iterator

from evacapp.assessment.sources.confirmations import ValueStanding, quoted_in_results, standings
from evacapp.assessment.sources.movement import MCHS_METHOD, SERVICE_LEVELS
from evacapp.report.document.blocks import Block, Document, Heading, Table
from evacapp.report.document.citations import REFERENCE_LIST, with_references
from evacapp.results.assessment import Assessment
from evacapp.text.message import tr, tr_plural

_HOW_KNOWN = tr(
    "The program's authors have not read these values in their sources. They have them at second hand, from others' "
    "quotations, or wholly or partly from memory. A confirmation holds only for the value shown."
)


def references(assessment: Assessment) -> Iterator[Block]:
    """The chapter of the references. `numbered` fills in its list."""
    yield from (Heading(tr("References")), REFERENCE_LIST)


def quoted_values(assessment: Assessment) -> Iterator[Block]:
    """The appendix of the values that are known at second hand, and of who confirmed each. It cannot be left out."""
    yield Heading(tr("Quoted values and their confirmation"))
    rows = [(e.quoted.title, e.quoted.value, e.quoted.origin, e.describe()) for e in _standings(assessment)]
    header = (tr("Quantity"), tr("Value"), tr("Source, and how it is known"), tr("Confirmation"))
    yield Table(tr("Values quoted from standards and handbooks"), header, rows, note=_HOW_KNOWN)


def numbered(document: Document, assessment: Assessment) -> Document:
    """An assessment's whole report, with its citations numbered and its references listed."""
    return with_references(document, {each.name: each.text for each in assessment.study.report.references})


def unconfirmed_words(assessment: Assessment) -> str:
    """A sentence on how many of the quoted values are unconfirmed. Empty if there are no such values."""
    if not (quoted := _standings(assessment)):
        return ""
    if not (count := sum(not each.confirmed for each in quoted)):
        return tr("Every value that the program knows at second hand or from memory has been confirmed.")
    return tr_plural(
        "Of the values that the program knows at second hand or from memory, {count} of {all} is unconfirmed.",
        "Of the values that the program knows at second hand or from memory, {count} of {all} are unconfirmed.",
        count,
        all=len(quoted),
    )


def _standings(assessment: Assessment) -> list[ValueStanding]:
    """Without the values of a map or a calculation that the runs turned out not to give."""
    is_given = {
        SERVICE_LEVELS.name: any("service" in outcome.maps.values for outcome in assessment.outcomes),
        MCHS_METHOD.name: any(o.calculations or (o.criteria and o.criteria.jam_limit) for o in assessment.outcomes),
    }
    found = standings(quoted_in_results(assessment), assessment.study.report.confirmations)
    return [each for each in found if is_given.get(each.quoted.name, True)]
