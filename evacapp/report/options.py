"""What the caller chooses for one writing of a report, in place of what the study says."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import get_args

from evacapp.findings import Finding, InputError
from evacapp.results.assessment import Assessment
from evacapp.study.schema.study import Study
from evacapp.text.languages import available_languages
from evacapp.text.message import tr
from evacapp.text.units import UnitSystem
from evacapp.text.wording import listed

_TOLD = ("title", "description", "report")
"""The parts of a study that change no run."""


@dataclass(frozen=True)
class ReportOptions:
    """None leaves the study's own. A language or a system of units that is not known is refused.

    `study` is the study file as it now stands, whose title, description and [report] replace the assessed ones.
    """

    language: str | None = None
    units: str | None = None
    template: Path | None = None
    study: Study | None = None

    def __post_init__(self) -> None:
        if self.language is not None and self.language not in (known := available_languages()):
            message = tr(
                'There is no language "{name}". Choose one of {known}.', name=self.language, known=listed(known)
            )
            raise InputError("option-invalid", message)
        if self.units is not None and self.units not in (systems := get_args(UnitSystem)):
            message = tr('There are no units "{name}". Choose one of {known}.', name=self.units, known=listed(systems))
            raise InputError("option-invalid", message)

    def applied_to(self, assessment: Assessment) -> tuple[Assessment, list[Finding]]:
        """The assessment with these in its study. A template's path is never put there, as a PDF carries the study."""
        findings = _differences(assessment.study, self.study) if self.study else []
        assessment = retold(assessment, self.study) if self.study else assessment
        given = {"language": self.language, "units": self.units, "template": self.template and ""}
        report = assessment.study.report.model_copy(
            update={key: each for key, each in given.items() if each is not None}
        )
        return replace(assessment, study=assessment.study.model_copy(update={"report": report})), findings


def retold(assessment: Assessment, now: Study) -> Assessment:
    """The results with a study's present title, description and [report], whose files are the user's own choice."""
    study = assessment.study.model_copy(update={key: getattr(now, key) for key in _TOLD}).located(now.path)
    return replace(assessment, study=study, stored=False)


def _differences(assessed: Study, now: Study) -> list[Finding]:
    before, after = (each.model_dump(exclude={*_TOLD, "review"}) for each in (assessed, now))
    if not (keys := [key for key in after if after[key] != before[key]]):
        return []
    message = tr(
        "{path} differs from what was assessed, in {keys}. The report is of the stored results, without those "
        "differences. To have them, assess the study again.",
        path=now.path,
        keys=listed(keys),
    )
    return [Finding("study-differs", "warning", message, values={"keys": keys})]
