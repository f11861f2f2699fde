"""Whether a fire's data can bear a study's limits on dose, and what each dose leaves out."""

from collections.abc import Iterable, Iterator

import numpy as np

from evacapp.findings import Finding, InputError
from evacapp.scenario.hazard.dose_field import FIC, HEAT, TOXIC, DoseField, counted
from evacapp.scenario.zones import Zone, rooms_named
from evacapp.study.schema.criteria import DOSE_NAMES, DOSES, Criteria
from evacapp.study.schema.fire import FireTable
from evacapp.study.schema.study import Study
from evacapp.text.advice import advised
from evacapp.text.message import joined, tr

_LABELS = {  # not translated
    "co2": "CO₂",
    "o2": "O₂",
    "no2": "NO₂",
    "so2": "SO₂",
    "hcl": "HCl",
    "hbr": "HBr",
    "acrolein": tr("acrolein"),
    "formaldehyde": tr("formaldehyde"),
    "temperature": tr("temperature"),
    "radiation": tr("radiant flux"),
}
_REPLACED_BY = {"visibility": TOXIC, "temperature": HEAT, "radiation": HEAT, "fed": TOXIC, "fic": FIC}
_NO_DATA = (
    tr(
        "toxic_dose in [criteria] cannot be judged, since the fire's data give no CO. Add CO, CO₂ and O₂ to them; a "
        "FED for a fixed place will not do."
    ),
    tr("heat_dose in [criteria] cannot be judged, since the fire's data give no temperature. Add it to them."),
    tr("fic in [criteria] cannot be judged, since the fire's data give no irritant and no FIC. Add those to them."),
)
_NO_YIELD = tr(
    "toxic_dose in [criteria] cannot be judged, since the fire's data give no CO: it is 0 throughout, though they show "
    "what the fire gives off. Give the fire a yield of CO (CO_YIELD in FDS), or judge by visibility."
)


def clean_cells(fire: FireTable, zones: list[Zone], blank: np.ndarray) -> tuple[np.ndarray, list[Finding]]:
    """Which of the cells with no data, `blank`, are in `clean_air`; and a warning of each name that has none."""
    clean, idle = np.zeros_like(blank), []
    for name in fire.clean_air:
        names = rooms_named([name], {zone.name for zone in zones}, user=tr("clean_air in [fire]"))
        cells = np.concatenate([each for zone in zones if zone.name in names for each in (zone.cells, zone.doorways)])
        clean[cells] = blank[cells]
        if not blank[cells].any():
            message = advised(
                tr(
                    'Taking the air of "{name}" to be clean has no effect, since {file} covers all of it.',
                    name=name,
                    file=fire.file,
                ),
                tr("Remove it from clean_air in [fire]."),
            )
            idle.append(Finding("fire-key-unused", "warning", message, values={"key": "clean_air"}))
    return clean, idle


def quantity_names(names: Iterable[str]) -> str:
    """Some of the quantities that doses count, as a chemist writes them."""
    return joined((_LABELS.get(name, name.upper()) for name in names), ", ")


def left_out(fire: FireTable, field: DoseField, dose: int) -> tuple[str, ...]:
    """What a dose would count, and the data give nowhere or only as 0. A stated FIC stands for every irritant."""
    given = set(field.used[dose]) - set(field.nil[dose])
    return () if "fic" in given else tuple(name for name in counted(fire)[dose] if name not in {*given, "fic"})


def omission(dose: int, missing: tuple[str, ...], patchy: tuple[str, ...]) -> str:
    """What a dose leaves out everywhere (`missing`) or in places (`patchy`), in words; empty if nothing."""
    name, sentences = DOSE_NAMES[DOSES[dose]], []
    if "radiation" in missing:
        sentences.append(tr("The heat dose is convective only, since no radiant flux is read from the fire's data."))
    elif "radiation" in patchy:
        sentences.append(tr("The heat dose is convective only in those places for which no radiant flux is read."))
    if nowhere := [each for each in missing if each != "radiation"]:
        names = quantity_names(nowhere)
        sentences.append(
            tr("The {dose} leaves out {names}: none is read from the fire's data.", dose=name, names=names)
        )
    if partly := [each for each in patchy if each not in (*missing, "radiation")]:
        names = quantity_names(partly)
        sentences.append(tr("The {dose} lacks {names} in some places, and is unknown there.", dose=name, names=names))
    return joined(sentences)


def dose_findings(study: Study, field: DoseField | None) -> Iterator[Finding]:
    """Refuse a limit that the data cannot bear, and say what each dose leaves out: a warning, if it is judged."""
    fire, criteria = study.fire, study.criteria or Criteria()
    limits = criteria.dose_limits
    if fire is None:
        if limits:
            message = tr("{key} in [criteria] needs a fire. Add [fire], or remove the key.", key=next(iter(limits)))
            raise InputError("dose-no-data", message)
        return
    for limit in fire.dose_replaces:
        if (key := DOSES[_REPLACED_BY[limit]]) not in limits:
            message = tr(
                'dose_replaces in [fire] sets the limit on "{limit}" aside, but nothing takes its place. State {key} '
                "in [criteria], or take it off that list.",
                limit=limit,
                key=key,
            )
            raise InputError("dose-no-limit", message)
    for dose, key in enumerate(DOSES):
        used = field.used[dose] if field else ()
        if key in limits and not (used if dose == FIC else ("co", "temperature")[dose] in used):
            raise InputError("dose-no-data", _NO_DATA[dose])
        if key in limits and field and dose == TOXIC and "co" in field.nil[dose] and field.is_doubted(dose):
            raise InputError("dose-no-data", _NO_YIELD)
        if field and used and (words := omission(dose, missing := left_out(fire, field, dose), field.patchy[dose])):
            code = "dose-convective-only" if "radiation" in (*missing, *field.patchy[dose]) else "dose-leaves-out"
            values = {"dose": key, "missing": list(missing), "patchy": list(field.patchy[dose])}
            if key in limits:
                remedy = tr("Add that to the fire's output, or say in the report why it does not govern.")
                yield Finding(code, "warning", advised(words, remedy), values=values)
            else:
                yield Finding(code, "info", words, values=values)
    if limits and (criteria.safety_factor != 1 or criteria.margin):
        message = advised(
            tr("The safety factor and the margin apply to times, and not to doses."),
            tr("Allow for safety_factor and margin of [criteria] in the limits on dose."),
        )
        yield Finding("dose-without-factor", "warning", message)
