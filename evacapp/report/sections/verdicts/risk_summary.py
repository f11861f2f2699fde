"""The individual fire risk of each scenario against its limit, for the summary."""

from collections.abc import Sequence

from evacapp.handcalc.fire_risk import RISK_LIMIT, power_of_ten
from evacapp.report.document.blocks import Table
from evacapp.report.wording import UNKNOWN, number, outcome_name, verdict_word
from evacapp.results.assessment import Assessment, Outcome
from evacapp.text.message import tr
from evacapp.text.units import with_unit


def risk_summary(assessment: Assessment, outcomes: Sequence[Outcome]) -> Table:
    """A row for each of some outcomes that is held to MChS order 1140."""
    rows = [
        (
            outcome_name(assessment, outcome),
            number(risk.jam),
            number(risk.probability, 3),
            UNKNOWN if risk.risk is None else power_of_ten(risk.risk),
            power_of_ten(RISK_LIMIT),
            verdict_word(outcome.verdict, screening=bool(outcome.screening)),
        )
        for outcome in outcomes
        if (risk := outcome.fire_risk)
    ]
    header = (tr("Scenario"), with_unit(tr("tск"), "s"), tr("Pэ"), tr("R, a year"), tr("Limit"), tr("Verdict"))
    note = tr(
        "R is the individual fire risk, Pэ the probability of evacuation and tск the life of the longest jam. At a "
        "control point the ASET is 0.8 tбл, and the RSET is tнэ + tр."
    )
    return Table(tr("Individual fire risk against its limit"), header, rows, "lrrrrl", note)
