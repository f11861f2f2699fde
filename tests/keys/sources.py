"""The keys of the engineer's own references and confirmations."""

from evacapp.assessment.sources.movement import SERVICE_LEVELS
from tests.keys.bases import HALL, merged
from tests.keys.effects import printed

_CITING = merged(HALL, report={"aims": "See [@plan].", "references": [{"name": "plan", "text": "The fire strategy"}]})
_CONFIRMATION = {"item": SERVICE_LEVELS.item, "by": "the checker", "edition": "1971"}
_CONFIRMED = merged(HALL, report={"confirmations": [_CONFIRMATION]})
_MISTYPED = merged(HALL, report={"confirmations": [_CONFIRMATION | {"item": "other"}]})
CASES = {
    "report.references.name": (_CITING, "other", printed("See [@plan].")),
    "report.references.text": (_CITING, "The drill's record", printed("The drill's record")),
    "report.confirmations.item": (_MISTYPED, SERVICE_LEVELS.item, printed("Confirmed by the checker")),
    "report.confirmations.by": (_CONFIRMED, "the author", printed("Confirmed by the author")),
    "report.confirmations.edition": (_CONFIRMED, "1987", printed("against edition 1987")),
    "report.confirmations.date": (_CONFIRMED, "2001-02-03", printed("1971, 2001-02-03")),
}
