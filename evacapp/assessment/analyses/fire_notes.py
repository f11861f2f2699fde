"""What a verdict on a fire rests on, beyond its limits: turning from smoke, and data that are not read."""

from collections.abc import Iterator

import numpy as np

from evacapp.assessment.runner import Ensemble
from evacapp.scenario.case import Case
from evacapp.text.advice import advised
from evacapp.text.message import joined, tr, tr_plural
from evacapp.text.wording import listed


def fire_notes(ensemble: Ensemble) -> tuple[str, ...]:
    """The sentences that belong beside the verdict, if there is one."""
    if ensemble.judgement.verdict is None:
        return ()
    return tuple(filter(None, (joined(_turning(ensemble)), joined(_data_notes(ensemble.simulator.case)))))


def places_entered(ensemble: Ensemble, cells: np.ndarray) -> list[str]:
    """The rooms, floors and stairs in which anybody is ever in a cell for which `cells` is true."""
    case = ensemble.simulator.case
    left, names = cells & (ensemble.tally.peaks["last"] > 0) & (case.grid.sink < 0), []
    for zone in case.site.zones[::-1]:  # Rooms first, so that a floor is named only for what lies outside them.
        if left[zone.cells].any():
            names.append(zone.name)
            left[zone.cells] = left[zone.doorways] = False
    return list(dict.fromkeys(names[::-1]))


def _turning(ensemble: Ensemble) -> Iterator[str]:
    case, rows = ensemble.simulator.case, ensemble.tally.rows
    if case.visible_smoke is None or "turned_back" not in rows or not (most := int(rows["turned_back"].max())):
        return
    yield advised(
        tr_plural(
            "This result rests on {count} person turning from smoke, which no experiment here validates.",
            "This result rests on up to {count:,} people turning from smoke, which no experiment here validates.",
            most,
        ),
        tr("Show it with avoid_smoke = 0 too."),
    )
    blind = np.ones(len(case.grid), bool)
    blind[case.visible_smoke.smoky] = False
    for zone in case.site.zones:
        blind[zone.doorways] = False
    if names := places_entered(ensemble, blind):
        yield tr(
            "People are in {places} where the fire's data say nothing of smoke, so a way there looks clear to them "
            "whether or not it is.",
            places=listed(names),
        )


def _data_notes(case: Case) -> Iterator[str]:
    for finding in case.hazard.findings if case.hazard else ():
        if finding.code == "cfast-unmatched":
            names = listed(finding.values["compartments"])
            yield tr("These compartments of CFAST's are matched to no room, and are not read: {names}.", names=names)
        elif finding.code == "cfast-target-unused":
            yield tr("The radiant flux on CFAST's {names} is not read.", names=listed(finding.values["targets"]))
        elif finding.code == "cfast-hot-layer":
            names = listed(finding.values["compartments"])
            yield tr("In {names} the hot layer is taken to radiate as a black body, with no flames.", names=names)
        elif finding.code == "fire-assumed" and "intensity_ratio" in finding.values:
            yield tr(
                "The direction of the radiation is not stated, so the radiant flux is the minimum that its slices "
                "could mean."
            )
        elif finding.code == "fire-slice-unused" and finding.values["reason"] == "quantity":
            names = listed(finding.values["slices"], quoted=False)
            yield tr("These slices bear on tenability, and are not read: {names}.", names=names)
