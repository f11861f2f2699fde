"""People who are where, or when, the fire's data do not reach; and doses that are high but not judged."""

from collections.abc import Iterator

import numpy as np

from evacapp.assessment.analyses.doses import room_of
from evacapp.assessment.analyses.fire_notes import places_entered
from evacapp.assessment.runner import Ensemble
from evacapp.findings import Finding
from evacapp.results.statistics import percentile
from evacapp.scenario.hazard.dose_findings import quantity_names
from evacapp.study.schema.criteria import DOSE_NAMES, DOSES, USUAL_DOSE, Criteria
from evacapp.text.advice import advised
from evacapp.text.message import joined, tr
from evacapp.text.wording import listed


def fire_warnings(name: str, ensemble: Ensemble) -> Iterator[Finding]:
    """What the runs of model `name` show of the fire's data."""
    for check in (_outlasted_data, _unmatched_rooms, _unknown_doses, _unjudged_doses):
        yield from check(name, ensemble)


def _unmatched_rooms(name: str, ensemble: Ensemble) -> Iterator[Finding]:
    """Name each room, floor and stair that somebody is in where no compartment of CFAST's reaches."""
    case = ensemble.simulator.case
    if case.hazard is None or case.study.fire is None or case.study.fire.cfast is None:
        return
    if names := places_entered(ensemble, case.hazard.known == 0):
        message = advised(
            tr(
                'In scenario "{scenario}" ({name}), people are in {rooms}, where no compartment of {file} is matched.',
                scenario=case.scenario.name,
                name=name,
                rooms=listed(names, most=100),
                file=case.study.fire.cfast,
            ),
            tr("List each under the rooms of a [[fire.compartments]] table, or add it to the CFAST run."),
        )
        yield Finding("cfast-room-unmatched", "warning", message, values={"rooms": names})


def _unknown_doses(name: str, ensemble: Ensemble) -> Iterator[Finding]:
    """For each dose, name a place where somebody's is unknown, and say why: a warning, if it is judged."""
    case, rows = ensemble.simulator.case, ensemble.tally.rows
    if case.hazard is None or (field := case.hazard.doses) is None:
        return
    limits = (case.study.criteria or Criteria()).dose_limits
    for key in (key for key in DOSES if key in rows):
        if not (unknown := rows[f"{key}_unknown"]).any():
            continue
        dose, cell = DOSES.index(key), int(rows[f"{key}_gap"][unknown.argmax()])
        place, room = case.grid.place(cell), room_of(case, cell)
        lacking = [each for each in field.patchy[dose] if each != "radiation"]
        if doubt := field.why_doubted(dose, cell):
            why = doubt
        elif until := field.known[dose, cell]:
            why = advised(tr("The fire's data for it end at {until:.0f s}.", until=until), tr("Extend the fire run."))
        elif case.hazard.known[cell] and lacking:
            why = advised(
                tr("The fire's data lack {names} there or elsewhere.", names=quantity_names(lacking)),
                tr("Add that to them."),
            )
        else:
            why = advised(
                tr("The data do not give it there."),
                tr("Extend them, or list a protected place under clean_air in [fire]."),
            )
        message = tr(
            'In scenario "{scenario}" ({name}), the {dose} of up to {most:,} of the people is unknown, as at {place}.',
            scenario=case.scenario.name,
            name=name,
            dose=DOSE_NAMES[key],
            most=int(unknown.max()),
            place=tr('"{room}" on floor "{floor}"', room=room, floor=place.floor)
            if room not in (None, place.floor)
            else place,
        )
        words, values = joined([message, why]), {"dose": key, "room": room}
        yield Finding("dose-unknown", "warning" if key in limits else "info", words, place, values)


def _unjudged_doses(name: str, ensemble: Ensemble) -> Iterator[Finding]:
    """Warn of a dose that is over the usual limit, where the verdict is "met" for want of one."""
    case, rows = ensemble.simulator.case, ensemble.tally.rows
    criteria = case.study.criteria or Criteria()
    for key in DOSES if ensemble.judgement.verdict == "met" else ():
        is_unjudged = key in rows and key not in criteria.dose_limits
        if is_unjudged and (taken := percentile(rows[key], criteria.percentile)) > USUAL_DOSE:
            message = advised(
                tr(
                    'In scenario "{scenario}" ({name}), the worst person\'s {dose} is {taken:.2f}, over the usual '
                    "limit of {usual:g}, and the verdict does not rest on it.",
                    scenario=case.scenario.name,
                    name=name,
                    dose=DOSE_NAMES[key],
                    taken=taken,
                    usual=USUAL_DOSE,
                ),
                tr("State {key} in [criteria] to judge it.", key=key),
            )
            yield Finding("dose-not-judged", "warning", message, values={"dose": key, "taken": taken})


def _outlasted_data(name: str, ensemble: Ensemble) -> Iterator[Finding]:
    """Warn of people who are in a place after its fire data end.

    Where a stated limit covers them, the verdict can be "met", and only this warning tells of it.
    """
    case, latest = ensemble.simulator.case, ensemble.tally.peaks["last"]
    if case.hazard is None or case.study.fire is None:
        return
    criteria, known = case.study.rule or Criteria(), case.hazard.known
    needed = latest * criteria.safety_factor + criteria.margin
    tenable = (known > 0) & (case.hazard.untenable > known) & np.isinf(ensemble.reducer.known_until)
    beyond = np.where((latest > 0) & tenable & (case.grid.sink < 0), needed - known, 0.0)
    if beyond[cell := int(beyond.argmax())] > 0:
        message = advised(
            tr(
                'In scenario "{scenario}" ({name}), {fds} ends at {known:.0f s}, but {place} has to stay tenable '
                "until {needed:.0f s} in the worst run. After the data end, the verdict rests on the stated time "
                "limits alone.",
                scenario=case.scenario.name,
                name=name,
                fds=case.study.fire.file,
                known=known[cell],
                place=case.grid.place(cell),
                needed=needed[cell],
            ),
            tr("Extend the fire run."),
        )
        values = {"known": float(known[cell]), "needed": float(needed[cell])}
        yield Finding("fire-ends-early", "warning", message, case.grid.place(cell), values)
