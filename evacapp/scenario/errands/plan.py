"""All of a case's errands."""

from dataclasses import dataclass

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


def plan_errands(
    study: Study,
    scenario: Scenario,
    zones: list[Zone],
    banks: tuple[Bank, ...],
    population: Population,
    targets: Targets,
) -> Errands:
    """Check a case's lifts, teams and itineraries, and add their goals to `targets`."""
    lifts, teams = plan_lifts(study, scenario, banks, population, targets), plan_teams(study, population, targets)
    itineraries = plan_itineraries(study, zones, population, targets)
    findings = (*lifts.findings, *team_warnings(study, population))
    return Errands(lifts, teams, itineraries, frozenset(targets.numbers), findings)
