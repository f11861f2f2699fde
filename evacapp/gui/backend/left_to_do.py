"""What would keep a study's result screening, found before any run. Nothing here imports Qt."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from evacapp.assessment.screening import published_models, screening_findings
from evacapp.findings import Finding
from evacapp.gui.backend.cut_off import with_outline
from evacapp.scenario.case import Case, Site, sealed_pockets
from evacapp.study.editing.draft_doubts import open_doubts
from evacapp.study.editing.edits import Data
from evacapp.study.schema.study import BUILDING_LISTS, Study


def plan_key(data: Data) -> str:
    """Equal for two studies whose buildings differ only in what has been confirmed, in any scenario."""
    tables = [
        table for own in (data, *data.get("scenarios", ())) for key in BUILDING_LISTS for table in own.get(key, ())
    ]
    return repr(
        [
            sorted(each for each in table.items() if each[0] not in ("confirmed", "checksum", "guessed"))
            for table in tables
        ]
    )


def frame_key(data: Data) -> str:
    """Equal for two studies in which a point of a drawing has the same coordinates."""
    floors = [table for own in (data, *data.get("scenarios", ())) for table in own.get("floors", ())]
    return repr([[table.get(key) for key in ("name", "units", "scale", "turn", "shift")] for table in floors])


def site_findings(study: Study, site: Site) -> tuple[Finding, ...]:
    """What can be said of a building with nobody in it. With no way out at all, no part of it is singled out."""
    has_way_out = bool(site.routes.anywhere or site.grid.layout.of_kind("refuge"))
    pockets = sealed_pockets(study, site) if has_way_out else []
    return *open_doubts(study), *site.findings, *(with_outline(pocket, site) for pocket in pockets)


def left_to_do(study: Study, findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """What would make a result screening, as far as that is known without people."""
    return tuple(screening_findings(study, findings, None, published_models(study.simulation)))


def left_in_cases(cases: Sequence[Case], of_study: Sequence[Finding]) -> tuple[Finding, ...]:
    """What makes the result of any case screening.

    What is not also `of_study` cannot be mended there, and has the first `scenario` that has it among its values.
    """
    shared, found = {_identity(each): each for each in of_study}, dict[object, Finding]()
    for case in cases:
        published = published_models(case.study.simulation)
        for each in screening_findings(case.study, case.findings, case.population.cohorts, published):
            if (key := _identity(each)) in shared:
                found.setdefault(key, replace(each, values={**shared[key].values, **each.values}))
            elif key not in found:
                found[key] = _of_scenario(each, case)
    return tuple(found.values())


def _identity(finding: Finding) -> object:
    """An unstated time is the same whichever groups lack it."""
    return finding.code if "groups" in finding.values else (finding.code, finding.place, finding.message)


def _of_scenario(finding: Finding, case: Case) -> Finding:
    if finding.code == "sealed-space":
        pocket = next(each for each in sealed_pockets(case.study, case.site) if each.finding == finding)
        finding = with_outline(pocket, case.site)
    return replace(finding, values={**finding.values, "scenario": case.scenario.name})
