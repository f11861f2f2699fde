"""What the caller chooses for one writing of a report, in place of what the study says."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import get_args

from evacapp.findings import InputError
from evacapp.results.assessment import Assessment
from evacapp.text.languages import available_languages
from evacapp.text.message import tr
from evacapp.text.units import UnitSystem
from evacapp.text.wording import listed


@dataclass(frozen=True)
class ReportOptions:
    """None leaves the study's own. A language or a system of units that is not known is refused."""

    language: str | None = None
    units: str | None = None
    template: Path | None = None

    def __post_init__(self) -> None:
        if self.language is not None and self.language not in (known := available_languages()):
            message = tr(
                'There is no language "{name}". Choose one of {known}.', name=self.language, known=listed(known)
            )
            raise InputError("option-invalid", message)
        if self.units is not None and self.units not in (systems := get_args(UnitSystem)):
            message = tr('There are no units "{name}". Choose one of {known}.', name=self.units, known=listed(systems))
            raise InputError("option-invalid", message)

    def applied_to(self, assessment: Assessment) -> Assessment:
        """The assessment with these in its study. A template's path is never put there, as a PDF carries the study."""
        given = {"language": self.language, "units": self.units, "template": self.template and ""}
        report = assessment.study.report.model_copy(
            update={key: each for key, each in given.items() if each is not None}
        )
        return replace(assessment, study=assessment.study.model_copy(update={"report": report}))
