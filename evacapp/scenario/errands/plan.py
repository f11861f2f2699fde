"""All of a case's errands."""

from dataclasses import dataclass

import numpy as np

from evacapp.findings import Finding
from evacapp.scenario.errands.banks import Bank
from evacapp.scenario.errands.itineraries import Itinerary, plan_itineraries
from evacapp.scenario.errands.lift_routes import LiftPlan, plan_lifts
from evacapp.scenario.errands.targets import Targets
from evacapp.scenario.errands.teams import Team, plan_teams, team_warnings
from evacapp.scenario.population.sampling import Population
from evacapp.scenario.zones import Zone
from evacapp.study.schema.study import Scenario, Study


@dataclass(frozen=True, eq=False)
class Errands:
    """`targets` are the numbers of the goals that these add."""

    lifts: LiftPlan
    teams: tuple[Team, ...]
    itineraries: tuple[Itinerary, ...]
    targets: frozenset[int]
    findings: tuple[Finding, ...]

    @property
    def places(self) -> np.ndarray:
        """The cells from which people set off again: their stops, and where they leave the lifts."""
        stops = (cell for own in self.itineraries for visit in own.visits for cell in visit.cells)
        return np.array([*stops, *(cell for bank in self.lifts.banks for cell in bank.discharge.cells)], int)


def plan_errands(
    study: Study,
    scenario: Scenario,
    zones: list[Zone],
    banks: tuple[Bank, ...],
    population: Population,
    targets: Targets,
) -> Errands:
    """Check a case's lifts, teams and itineraries, and add their goals to `targets`."""
    teams, itineraries = plan_teams(study, population, targets), plan_itineraries(study, zones, population, targets)
    lifts = plan_lifts(study, scenario, banks, population, itineraries, targets)
    findings = (*lifts.findings, *team_warnings(study, population))
    return Errands(lifts, teams, itineraries, frozenset(targets.numbers), findings)
