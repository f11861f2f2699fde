"""The warning that a code's gross load factor is applied to rooms, which are less than a gross area."""

from collections import Counter
from collections.abc import Iterator

from evacapp.findings import Finding
from evacapp.scenario.population.sampling import Population
from evacapp.study.schema.presets import LOADS
from evacapp.study.schema.study import Study
from evacapp.text.advice import advised
from evacapp.text.message import tr, tr_plural


def gross_factor_warnings(study: Study, population: Population) -> Iterator[Finding]:
    """One for each group that names rooms and is counted by a gross preset."""
    people = Counter[int]()
    for cohort in population.cohorts:
        people[cohort.group] += cohort.count
    for number, group in enumerate(study.groups):
        if group.room and isinstance(group.load_factor, str) and (load := LOADS[group.load_factor]).gross:
            message = advised(
                tr_plural(
                    'Group "{group}" has a gross load factor, {area:g m²} a person, on its rooms alone, which gives '
                    "{count:,} person. A gross area has the walls, corridors and cores too, so the code may count "
                    "more.",
                    'Group "{group}" has a gross load factor, {area:g m²} a person, on its rooms alone, which gives '
                    "{count:,} people. A gross area has the walls, corridors and cores too, so the code may count "
                    "more.",
                    people[number],
                    group=group.name,
                    area=load.area,
                ),
                tr("Apply it to whole floors, or state the people."),
            )
            yield Finding("gross-factor-on-rooms", "warning", message, values={"group": group.name})
