"""The doses that people take along their routes: their distributions, their limits and what they count."""

from collections.abc import Iterator

import numpy as np

from evacapp.report.document.blocks import Block, Figures, Heading, Table, Text
from evacapp.report.document.figures import Chart, Mark, Series
from evacapp.report.wording import UNKNOWN, VERDICT_WORDS, Number, number, percentile_name
from evacapp.report.words.place_words import place_words
from evacapp.results.assessment import Outcome
from evacapp.results.behaviour.doses import Dose
from evacapp.results.statistics import percentile
from evacapp.scenario.hazard.dose_findings import quantity_names
from evacapp.text.citation import cite
from evacapp.text.message import joined, tr

DOSE_TITLES = {"toxic_dose": tr("Toxic dose (FED)"), "heat_dose": tr("Heat dose"), "fic": tr("Irritants (FIC)")}
_METHODS = {
    ("toxic_dose", "purser"): tr("Purser's, as FDS works it out"),
    ("toxic_dose", "iso-13571"): cite("iso-13571"),
    ("heat_dose", "full"): cite("iso-13571", tr("ISO 13571, fully clothed")),
    ("heat_dose", "light"): cite("iso-13571", tr("ISO 13571, lightly clothed")),
    ("fic", "purser"): tr("Purser's concentrations, as in FDS"),
    ("fic", "iso-13571"): cite("iso-13571", tr("The concentrations of ISO 13571")),
}
_ABOUT = tr(
    "Each person's doses are added up along their own route, from ignition until they are out or in a refuge, with "
    "any waiting. The irritant concentration is the highest that they meet. At 1, half of all people would be "
    "incapacitated; nobody in the simulation stops for it. A limit is judged on the worst person of each run."
)


def doses(outcome: Outcome) -> Iterator[Block]:
    """An outcome's section on doses. There is none unless its fire gives one."""
    if not outcome.doses:
        return
    yield Heading(tr("Doses along people's routes"), 3)
    yield Text(_ABOUT)
    yield _figures_table(outcome)
    caption = tr(
        "Doses in “{name}”. Left: the worst person of each run. Right: all the people of the run at the {percentile}.",
        name=outcome.name,
        percentile=percentile_name(outcome),
    )
    taken = [dose for dose in outcome.doses if dose.worst.any()]
    yield Figures([chart for dose in taken for chart in (_over_runs(outcome, dose), _by_people(dose))], caption, 2)
    yield _worst_table(outcome)
    yield _method_table(outcome)


def dose_words(outcome: Outcome) -> str:
    """The doses in one sentence; empty if there are none."""
    if not outcome.doses:
        return ""
    parts = [
        tr("{value}, convective only where no flux is given", value=dose.describe())
        if dose.convective_only
        else dose.describe()
        for dose in outcome.doses
    ]
    return tr(
        "The worst person, at the {percentile}: {doses}.",
        percentile=percentile_name(outcome),
        doses=joined(parts, "; "),
    )


def _figures_table(outcome: Outcome) -> Table:
    header = (
        tr("The worst person"),
        tr("Median"),
        percentile_name(outcome),
        tr("Upper bound"),
        tr("Maximum"),
        tr("Limit"),
        tr("People over, mean"),
        tr("People over, maximum"),
        tr("Verdict"),
    )
    rows = [
        (
            DOSE_TITLES[dose.key],
            *(number(each, 3) for each in (percentile(dose.worst, 50), dose.design, dose.bounds[1], dose.worst.max())),
            *((Number(dose.limit, "g"), number(dose.over.mean()), number(dose.over.max(), 0)) if dose.limit else ()),
            *(() if dose.limit else [UNKNOWN] * 3),
            VERDICT_WORDS[dose.verdict],
        )
        for dose in outcome.doses
    ]
    notes = [
        tr(
            "The fire's data do not give the whole {dose} of up to {most:,} of the people, so it may be greater.",
            dose=dose.name,
            most=int(dose.unknown.max()),
        )
        for dose in outcome.doses
        if dose.unknown.any()
    ]
    if outcome.unfinished_runs:
        notes.append(tr("The doses of those who were left inside count only until their run was given up."))
    return Table(tr("Doses"), header, rows, "lrrrrrrrl", joined(notes))


def _worst_table(outcome: Outcome) -> Table:
    rows = [
        (
            DOSE_TITLES[dose.key],
            number(dose.design, 3),
            dose.group,
            dose.room or UNKNOWN,
            place_words(outcome.building, dose.place) if dose.place else UNKNOWN,
        )
        for dose in outcome.doses
        if dose.design
    ]
    title = tr("The worst person in the run at the {percentile}", percentile=percentile_name(outcome))
    return Table(title, (tr("Dose"), tr("Value"), tr("Group"), tr("Starts in"), tr("At")), rows, "lrlll")


def _method_table(outcome: Outcome) -> Table:
    rows = [
        (
            DOSE_TITLES[dose.key],
            _METHODS[dose.key, dose.method],
            quantity_names(dose.used) or tr("nothing"),
            quantity_names(dose.missing) or tr("nothing"),
        )
        for dose in outcome.doses
    ]
    header = (tr("Dose"), tr("Method"), tr("Counted"), tr("Not in the fire's data"))
    return Table(tr("What the doses count"), header, rows, "llll", joined(dose.caveat for dose in outcome.doses))


def _axis_end(dose: Dose) -> float:
    """It spans the limit, unless the doses would then be too small to read."""
    most = float(dose.worst.max())
    return 1.1 * (dose.limit if dose.limit and (most < dose.limit < 20 * most or not most) else most or 1.0)


def _limit_marks(dose: Dose) -> list[Mark]:
    return [Mark(tr("limit: {limit:g}", limit=dose.limit), dose.limit, limit=True)] if dose.limit else []


def _over_runs(outcome: Outcome, dose: Dose) -> Chart:
    counts, edges = np.histogram(dose.worst, 40, (0, _axis_end(dose)))
    label = tr("{percentile}: {dose:.3g}", percentile=percentile_name(outcome), dose=dose.design)
    return Chart(
        tr("{dose}: the worst person", dose=DOSE_TITLES[dose.key]),
        DOSE_TITLES[dose.key],
        tr("Runs"),
        [Series("", edges, counts, "bars")],
        [*_limit_marks(dose), Mark(label, dose.design)],
        (0, edges[-1]),
        (0, 1.3 * counts.max()),
    )


def _by_people(dose: Dose) -> Chart:
    return Chart(
        tr("{dose}: everybody", dose=DOSE_TITLES[dose.key]),
        DOSE_TITLES[dose.key],
        tr("People with no more, %"),
        [Series("", dose.people, np.linspace(0, 100, len(dose.people)))],
        _limit_marks(dose),
        (0, _axis_end(dose)),
        (0, 104),
    )
