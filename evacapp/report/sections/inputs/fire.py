"""The fire: its tenability limits, and the data that were really read, and its conditions against those limits."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from evacapp.assessment.sources.order_1140 import gas_limits
from evacapp.fire.tenability import CAUSES, LIMIT_KEYS
from evacapp.report.document.blocks import Block, Figures, Table
from evacapp.report.figures.fire_charts import condition_charts, governing_places, hazard_in
from evacapp.report.wording import number, quoted_names
from evacapp.results.assessment import Assessment, Outcome
from evacapp.study.schema.fire import FireTable
from evacapp.text.message import figure, in_english, joined, tr
from evacapp.text.units import with_unit

CAUSE_NAMES = dict(
    zip(
        CAUSES,
        (tr("visibility"), tr("temperature"), tr("radiant heat"), tr("toxic dose"), tr("irritants")),
        strict=True,
    )
)
_CONDITION_NAMES = CAUSE_NAMES | {"extinction": tr("visibility"), "fed": tr("toxic dose"), "fic": tr("irritants")}


def limits(assessment: Assessment) -> Iterator[Table]:
    """For each different fire, a table of its source and its tenability limits."""
    for fire, read, scenarios in _fires(assessment):
        title = tr("Fire in {scenarios}", scenarios=scenarios) if scenarios else tr("Fire")
        yield Table(title, (), [*_settings(fire, read), *([] if read else _lacking(assessment, fire))])


def _lacking(assessment: Assessment, fire: FireTable) -> Iterator[tuple[str, str]]:
    """The first release kept no record of what it read. Only its warning tells which limits had no data."""
    findings = (each for one in assessment.outcomes if assessment.study_of(one).fire == fire for each in one.findings)
    lacking = {cause for each in findings if each.code == "fire-quantity-missing" for cause in each.values["lacking"]}
    if names := [CAUSE_NAMES[cause] for cause in CAUSES if cause in lacking]:
        yield tr("Not checked in some or all places, for lack of data"), joined(names, ", ")


def data_read(assessment: Assessment) -> Iterator[Table]:
    """For each different fire, what was read of it. Results stored by early releases have no record of that."""
    for fire, read, scenarios in _fires(assessment):
        if read:
            title = (
                tr("Fire data as read in {scenarios}", scenarios=scenarios) if scenarios else tr("Fire data as read")
            )
            yield _sources(fire, read, title)
        if "compartments" in read:
            title = tr("Compartments in {scenarios}", scenarios=scenarios) if scenarios else tr("Compartments")
            yield _compartments(read, title)


def _fires(assessment: Assessment) -> Iterator[tuple[FireTable, Mapping[str, Any], str]]:
    """Each different fire, the record of its reading, and its scenarios unless it is in all of them."""
    found: dict[FireTable, tuple[list[str], Mapping[str, Any]]] = {}
    for outcome in assessment.outcomes:
        if fire := assessment.study_of(outcome).fire:
            read = next((finding.values for finding in outcome.findings if finding.code == "fire-read"), {})
            read = {**read, **next((each.values for each in outcome.findings if each.code == "cfast-read"), {})}
            found.setdefault(fire, ([], read))[0].append(outcome.name)
    for fire, (names, read) in found.items():
        yield fire, read, quoted_names(dict.fromkeys(names)) if len(names) < len(assessment.outcomes) else ""


def conditions(assessment: Assessment, outcome: Outcome) -> Iterator[Block]:
    """Charts of an outcome's fire against its limits, in the one or two places that have the minimum margin.

    There are none without a fire, or for results that were stored without its history.
    """
    fire, hazard = assessment.study_of(outcome).fire, hazard_in(assessment, outcome)
    if not (fire and hazard and hazard.history and (places := governing_places(outcome, hazard, fire))):
        return
    shown = [list(condition_charts(hazard.history, place, fire)) for place in places[:2]]
    if not (len(shown[0]) == len(shown[-1]) <= 3 and math.isfinite(places[len(shown) - 1].untenable)):
        shown = shown[:1]
    if math.isfinite(places[0].untenable):
        subject = tr(
            "The fire in “{name}” against the tenability limits, where the margin is at its minimum.", name=outcome.name
        )
    else:
        subject = tr("The fire in “{name}”, in the occupied place with the worst conditions.", name=outcome.name)
    charts = [chart for each in shown for chart in each]
    has_co = "co" in hazard.history.values
    sentences = (
        subject,
        tr("The RSET shown is the maximum of all runs at that point, before any safety factor or margin."),
        "" if fire.interpolate and fire.table else tr("A limit passed between two readings counts from the earlier."),
        tr("Carbon monoxide is limited through the toxic dose.") if has_co and not fire.rule else "",
    )
    yield Figures(charts, joined(sentences), 2 if len(charts) in (1, 2, 4) else 3)


def _settings(fire: FireTable, read: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    kind = tr("FDS run") if fire.fds else tr("CFAST run") if fire.cfast else tr("Table of conditions")
    yield kind, joined((fire.file, fire.cfast_devices or ""), ", ")
    yield tr("Source"), fire.source or tr("not stated")
    if fire.fds and (any(fire.offset) or fire.angle or fire.elevation):
        placing = tr(
            "moved by {shift:.2f m} and turned by {angle:g}°; ground level is at {elevation:g m} in the run",
            shift=math.hypot(*fire.offset),
            angle=fire.angle,
            elevation=fire.elevation,
        )
        yield tr("Fitted to the plan"), placing
    if not fire.table:
        yield (
            tr("Height of assessment"),
            tr("{height:g m} above the floor, steps or rake underfoot", height=fire.height),
        )
    if ignition := read.get("ignition"):
        yield tr("Ignition"), tr("at {time:g s} in the fire's data", time=ignition)
    if "fds_visibility_factor" in read:
        yield tr("Visibility factor of the slices"), figure(read["fds_visibility_factor"])
    if "mass_extinction" in read:
        yield tr("Mass extinction coefficient"), tr("{coefficient:,g m²/kg}", coefficient=read["mass_extinction"])
    if "intensity_ratio" in read:
        flux = tr(
            "the ambient flux, and the rest of the integrated intensity over {ratio:g}", ratio=read["intensity_ratio"]
        )
        yield tr("Radiant flux"), flux
    stated = (
        tr(
            "a visibility of {length:g m} (visibility factor {factor:g})",
            length=fire.visibility,
            factor=fire.visibility_factor,
        ),
        tr("a temperature of {temperature:g °C}", temperature=fire.temperature),
        tr("a radiant heat flux of {radiation:g kW/m²}", radiation=fire.radiation),
        tr("a toxic dose (FED) of {dose:g}", dose=fire.fed),
        tr("an irritant concentration (FIC) of {concentration:g}", concentration=fire.fic),
    )
    checked = in_english(read.get("checked", CAUSES[:4]))
    held = [cause for cause in checked if LIMIT_KEYS[cause] not in fire.dose_replaces]
    yield tr("Tenability limits"), joined((stated[CAUSES.index(cause)] for cause in held), "\n") or tr("none")
    if fire.rule:
        yield tr("Limits on gases"), gas_limits()
    if fire.small_rooms:
        yield tr("Small rooms, whose limit on visibility is their longer side"), joined(fire.small_rooms, ", ")
    if replaced := [CAUSE_NAMES[cause] for cause in checked if cause not in held]:
        yield tr("Set aside for the limits on dose"), joined(replaced, ", ")
    if {CAUSES[3], CAUSES[4]} & set(checked):
        yield tr("Toxic gases and irritants"), tr("by Purser") if fire.dose_method == "purser" else tr("by ISO 13571")
    if unchecked := [CAUSE_NAMES[cause] for cause in CAUSES if cause not in checked]:
        yield tr("Not checked, for lack of data"), joined(unchecked, ", ")
    if fire.clean_air:
        yield tr("Taken to give no dose, outside the data"), joined(fire.clean_air, ", ")
    if empty := [table.name for table in fire.compartments if table.unoccupied]:
        yield tr("Compartments that nobody can be in"), joined(empty, ", ")
    yield tr("Smoke"), tr("slows people") if fire.slows and "visibility" in checked else tr("slows nobody")


def _compartments(read: Mapping[str, Any], title: str) -> Table:
    header = (
        tr("In CFAST"),
        tr("Stands for"),
        with_unit(tr("Level of its floor"), "m"),
        tr("Layers"),
        tr("Radiant flux from"),
    )
    rows = [
        (
            each["name"],
            joined(each["places"], ", "),
            number(each["elevation"], 2),
            number(each["layers"], 0),
            joined(each["targets"], ", ") or (tr("its hot layer") if each.get("radiates") else tr("no target")),
        )
        for each in read["compartments"]
    ]
    return Table(title, header, rows, "llrrl", tr("Each place reads the layer that a head there is in."))


def _height(height: float | None, fire: FireTable) -> str:
    """A slice has no one height above a rake or a stair, and a table has none at all."""
    return tr("varies") if height is None and fire.fds else number(height, 2)


def _sources(fire: FireTable, read: Mapping[str, Any], title: str) -> Table:
    """Places that were read alike share a row."""
    places: dict[tuple[str, ...], list[str]] = {}
    for source in read["sources"]:
        cause = _CONDITION_NAMES.get(source["condition"], tr("toxic gases"))
        figures = _height(source.get("height"), fire), number(source["interval"]), number(source["until"], 0)
        places.setdefault((cause, source["quantity"], *figures), []).append(source["place"])
    header = (
        tr("Place"),
        tr("Condition"),
        tr("Quantity read"),
        with_unit(tr("Above the floor"), "m"),
        tr("Maximum interval, s"),
        tr("Known until, s"),
    )
    note = (
        tr("Conditions change along straight lines between the rows.")
        if fire.interpolate and not fire.fds
        else tr(
            "A limit that is passed between two times counts from the earlier one. Between two times, smoke and gases "
            "are taken at the worse of their two values."
        )
    )
    return Table(title, header, [(joined(where, ", "), *row) for row, where in places.items()], "lllrrr", note)
