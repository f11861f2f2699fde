"""What keeps a result from being final, and what to do about each thing."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from evacapp.findings import Finding
from evacapp.models.interface import Model
from evacapp.scenario.case import Case
from evacapp.scenario.population.sampling import Cohort
from evacapp.study.assembly.building import floor_names
from evacapp.study.schema.simulation import Simulation
from evacapp.study.schema.study import Study
from evacapp.text.advice import advised
from evacapp.text.message import joined, tr
from evacapp.text.wording import listed, point_text

UNSTATED_TIMES = {"detection-unstated": "detection", "pre-movement-unstated": "pre_evacuation"}
"""The key of each time that must be stated, by the code of the finding that it was not."""


def screening_findings(
    study: Study, findings: Iterable[Finding], cohorts: Sequence[Cohort] | None, published: Iterable[str]
) -> list[Finding]:
    """All that makes a result one for screening only, each with its code and its place.

    `findings` are the study's, and `published` names the models that run as published. `cohorts` is `None` while the
    people cannot be placed; a time is then unstated unless the timeline or every group states it.
    """
    found = list(_unstated_times(study, cohorts))
    found += [finding for finding in findings if finding.unconfirmed]
    if study.simulation.flow == "measured":
        message = advised(
            tr("Flows are those measured in laboratories, which are quicker than design values."),
            tr('Set flow = "design" in [simulation].'),
        )
        found.append(Finding("flow-measured", "warning", message, unconfirmed=True))
    for name in published:
        message = advised(
            tr("The model {name} runs as published, and so holds no door to its capacity.", name=name),
            tr('Leave it out, and rest the verdict on model = "sigma".'),
        )
        found.append(Finding("model-published", "warning", message, values={"model": name}, unconfirmed=True))
    return found


def screening_reasons(case: Case, name: str, model: Model, findings: Iterable[Finding]) -> tuple[str, ...]:
    """Why a model's result for a case is for screening only. Each reason names one thing left to do."""
    found = screening_findings(case.study, findings, case.population.cohorts, [name] * model.published)
    times = [finding.message for finding in found if finding.code in UNSTATED_TIMES]
    others = [finding for finding in found if finding.code not in UNSTATED_TIMES]
    return tuple(dict.fromkeys([*times, *_unconfirmed(case, others)]))


def published_models(simulation: Simulation) -> list[str]:
    """Those of a study's models that would run as published. It prepares none of them."""
    is_published = {
        "sigma-paper": True,
        "continuum": simulation.continuum.published,
        "social-force": simulation.social_force.preset != "engineering",
    }
    return [name for name in simulation.model if is_published.get(name)]


def _unstated_times(study: Study, cohorts: Sequence[Cohort] | None) -> Iterator[Finding]:
    for code, key in UNSTATED_TIMES.items():
        if cohorts is None:
            names = [group.name for group in study.groups if getattr(group, key) is None]
            is_unstated = getattr(study.timeline, key) is None and bool(names or not study.groups)
        else:
            names = sorted({cohort.name for cohort in cohorts if cohort.count and _lacks(cohort, key)})
            is_unstated = bool(names)
        if is_unstated:
            yield Finding(code, "warning", _unstated_text(key, names), values={"groups": names}, unconfirmed=True)


def _lacks(cohort: Cohort, key: str) -> bool:
    """A file of people may give each of them a pre-movement time."""
    is_in_file = key == "pre_evacuation" and cohort.stated is not None and not np.isnan(cohort.stated[:, 1]).any()
    return None in getattr(cohort, key).options and not is_in_file


def _unstated_text(key: str, groups: list[str]) -> str:
    if key == "detection":
        return advised(
            tr("The detection time was not stated for {names}, and is taken as 0.", names=listed(groups, most=4)),
            tr("State detection in [timeline]."),
        )
    return advised(
        tr("The pre-movement time was not stated for {names}, and is taken as 0.", names=listed(groups, most=4)),
        tr("State pre_evacuation in [timeline] or in the group."),
    )


def _unconfirmed(case: Case, findings: list[Finding]) -> Iterator[str]:
    """Guesses that a tick settles are named by their floors. Any other finding's message holds its own remedy."""
    if floors := list(dict.fromkeys(finding.values["confirm"] for finding in findings if "confirm" in finding.values)):
        yield (
            advised(
                tr("Nobody has confirmed what was guessed about the drawing of {names}.", names=listed(floors)),
                tr(
                    'Check its findings, and then tick "I have checked this floor", or set confirmed = true in its '
                    "[[floors]] table."
                ),
            )
        )
    yield from _sealed(case, [finding for finding in findings if finding.code == "sealed-space"])
    yield from (f.message for f in findings if "confirm" not in f.values and f.code != "sealed-space")


def _sealed(case: Case, findings: list[Finding]) -> Iterator[str]:
    """A sentence for each `[[floors]]` table, so that the copies of a repeated floor are named once."""
    tables = {copy: t for t in case.study.floors for copy in floor_names(case.study, t.name, user="a finding")}
    points: defaultdict[str, dict[str, None]] = defaultdict(dict)
    for place in (finding.place for finding in findings):
        if place and place.floor and place.x is not None and place.y is not None:
            points[tables[place.floor].name][point_text((place.x, place.y))] = None
    for table in (table for table in case.study.floors if table.name in points):
        at = joined(points[table.name], ", ")
        if table.drawing is None:
            yield (
                advised(
                    tr('Floor "{name}" has space with no way out.', name=table.name),
                    tr(
                        "It is at {at}. Give it a door, or if nobody is there, take it out of walkable or add its "
                        "polygon to the floor's voids.",
                        at=at,
                    ),
                )
            )
        else:
            yield (
                advised(
                    tr('Floor "{name}" has space with no way out, such as a stairwell or a shaft.', name=table.name),
                    tr("Give it a door, or if nobody is there, add to the floor's voids: {at}.", at=at),
                )
            )
