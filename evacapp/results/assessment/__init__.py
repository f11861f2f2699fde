"""An assessment as plain data: all that a report or a window shows, with no need of the drawings or the models.

These classes are what a results file holds; `stored_fields.py` lists their keys there.
"""

from evacapp.results.assessment.answers import Answer, TriedValue
from evacapp.results.assessment.outcome import Clearing, Occupants, Outcome, PassageUse
from evacapp.results.assessment.whole import Assessment

__all__ = ["Answer", "Assessment", "Clearing", "Occupants", "Outcome", "PassageUse", "TriedValue"]  # not translated
