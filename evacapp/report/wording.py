"""Numbers, names and verdicts as a reader sees them."""

import math
from collections.abc import Iterable
from typing import Self

from evacapp.assessment.verdict import percentile_name as name_of_percentile
from evacapp.report.document.blocks import Tone
from evacapp.results.assessment import Assessment, Outcome
from evacapp.results.judgement import Verdict
from evacapp.text.message import Message, joined, tr, tr_plural

UNKNOWN = "–"
VERDICTS: dict[Verdict | None, tuple[str, Tone]] = {
    "met": (tr("Criterion met"), "good"),
    "not met": (tr("Criterion not met"), "bad"),  # not translated
    "inconclusive": (tr("Inconclusive"), "doubt"),
    None: (tr("No verdict"), "plain"),
}
"""Each verdict as a final result's title and tone. A banner takes them from `verdict_heading`."""
VERDICT_WORDS: dict[Verdict | None, str] = {
    "met": tr("met"),
    "not met": tr("not met"),  # not translated
    "inconclusive": tr("inconclusive"),
    None: tr("none"),
}
"""Each verdict as it stands in a table."""


class Number(Message):
    """A number with a true minus sign, which keeps its value for a CSV file. `form` is as in a placeholder."""

    given: tuple[float, str]

    def __new__(cls, value: float, form: str = ",") -> Self:
        sign, digits = ("−", form.removeprefix("+")) if math.copysign(1, value) < 0 else ("", form)
        made = super().__new__(cls, f"{sign}{{value:{digits}}}", {"value": abs(value)})
        made.given = value, form
        return made

    @property
    def rounded(self) -> float:
        """The value, to as many digits as are shown."""
        digits = format(self.given[0], self.given[1].partition(" ")[0].replace(",", ""))
        return int(digits) if digits.lstrip("+-").isdigit() else float(digits)


def verdict_tone(verdict: Verdict | None, *, screening: bool) -> Tone:
    """A verdict's colour. Only a final result is green."""
    return "doubt" if screening and verdict == "met" else VERDICTS[verdict][1]


def verdict_word(verdict: Verdict | None, *, screening: bool) -> str:
    """A verdict as it stands in a table, marked if it is for screening only."""
    word = VERDICT_WORDS[verdict]
    return tr("{verdict} (screening)", verdict=word) if screening and verdict else word


def verdict_heading(assessment: Assessment, outcome: Outcome | None = None) -> tuple[str, Tone]:
    """The title and the tone of an outcome's verdict, or with no outcome of the whole assessment's."""
    judged = outcome or assessment
    title = VERDICTS[judged.verdict][0] if outcome else _overall_title(assessment)
    fails_by_hand = any(finding.code == "nfpa130-exceeded" for finding in judged.findings)
    tone = verdict_tone(judged.verdict, screening=bool(judged.screening) or fails_by_hand)
    if judged.screening:
        return tr("{verdict} (screening only)", verdict=title), tone
    if outcome in assessment.comparisons:
        return tr("{verdict} (comparison only)", verdict=title), "plain" if tone == "good" else tone
    return title, tone


def _overall_title(assessment: Assessment) -> str:
    outcomes, overall = assessment.main.outcomes, assessment.verdict
    count = len({outcome.name for outcome in outcomes})
    if count == 1 or overall is None:
        return VERDICTS[overall][0]
    if overall == "met" and count == 2:
        return tr("Criterion met in both scenarios")
    if overall == "met":
        return tr_plural("Criterion met in {count} scenario", "Criterion met in all {count} scenarios", count)
    if overall == "not met":
        return tr_plural(
            "Criterion not met in {some} of {count} scenario",
            "Criterion not met in {some} of {count} scenarios",
            count,
            some=len({outcome.name for outcome in outcomes if outcome.verdict == overall}),
        )
    return tr_plural(
        "Inconclusive in {some} of {count} scenario",
        "Inconclusive in {some} of {count} scenarios",
        count,
        some=len({outcome.name for outcome in outcomes if outcome.verdict != "met"}),
    )


def number(value: float | None, decimals: int = 1, *, signed: bool = False, unit: str = "") -> str:
    """A number with its thousands marked, and its unit if one is given. A dash stands for what is unknown."""
    if value is None or not math.isfinite(value):
        return UNKNOWN
    return Number(value, f"{'+' * signed},.{decimals}f {unit}".rstrip())


def seconds(value: float | None, *, signed: bool = False) -> str:
    """A time with its unit, for a sentence."""
    return number(value, signed=signed, unit="s")


def from_to(first: str, last: str) -> str:
    """A range of names or numbers, or just one of them if both are the same."""
    return first if first == last else tr("{first} to {last}", first=first, last=last)


def quoted_names(names: Iterable[str]) -> Message:
    """Names in quotation marks, with commas between them."""
    return joined((tr("“{name}”", name=name) for name in names), ", ")


def program_name(version: str) -> str:
    """The program's name and a version, which are the same in every language."""
    return f"evacapp {version}"  # not translated


def outcome_name(assessment: Assessment, outcome: Outcome) -> str:
    """The scenario's name, with the model's title unless it is the one model that the scenario's verdict rests on."""
    counted = [each.model for each in assessment.main.outcomes if each.name == outcome.name]
    if len(assessment.models) == 1 or counted == [outcome.model]:
        return outcome.name
    return tr("{scenario} ({model})", scenario=outcome.name, model=outcome.model_title)


def percentile_name(outcome: Outcome) -> str:
    """The percentile that an outcome is judged at, such as "95th percentile"."""
    return name_of_percentile(outcome.percentile)
