"""The quoted values by which people move: flows, speed laws, belts, gates, lifts and the hand methods."""

from collections.abc import Iterator
from dataclasses import replace

from evacapp.assessment.sources.quoted import QuotedValue
from evacapp.assessment.warnings.stations import FARTHEST_WAY_OFF
from evacapp.building import Building
from evacapp.grid.belts import rated_flow
from evacapp.grid.capacity import FLOWS, LEVEL_K, REVOLVING_DOOR, SELF_CLOSING_LEAF, speed_constant
from evacapp.handcalc import mchs, nfpa130
from evacapp.handcalc.sfpe import A
from evacapp.results.crowding.service_levels import STAIR, WALKWAY
from evacapp.study.assembly.door_placement import GATE_FLOWS
from evacapp.study.schema.passages import GRADIENTS
from evacapp.study.schema.study import Study
from evacapp.text.citation import cite
from evacapp.text.message import figure, joined, tr

SERVICE_LEVELS = QuotedValue(
    "service-levels",
    tr("Levels of service A to E"),
    tr(
        "minimum areas of {walkways:g m²} on walkways; {stairs:g m²} on stairs",
        walkways=WALKWAY,
        stairs=STAIR,
    ),
    cite("fruin"),
)
MCHS_METHOD = QuotedValue(
    "mchs-method",
    tr("MChS hand calculation"),
    tr("the speeds and flows of table П2.1, and the formulas for a jam"),
    cite("mchs-382"),
    from_memory=True,
    figures=mchs.QUOTED,
)
_GATES = {
    "fare-gate": (tr("Flow through a fare gate"), cite("nfpa130")),
    "turnstile": (tr("Flow through a turnstile"), cite("nfpa130")),
    "revolving": (tr("Flow through a revolving door"), cite("nfpa", tr("four wings at the maximum speed of NFPA 101"))),
}


def movement_values(study: Study, building: Building) -> Iterator[QuotedValue]:
    """The values of a study as one scenario has it, in that scenario's building."""
    yield from _flows(study, building)
    yield from _doors(study, building)
    for stair in building.stairs:
        if stair.belt and stair.belt.speed and not stair.max_flow:
            width, speed = min(stair.width, *(at.door.width for at in stair.landings)), stair.belt.speed
            value = tr(
                "{flow:,.0f} people an hour, at {width:g m} and {speed:g m/s}",
                flow=3600 * rated_flow(width, speed),
                width=round(width, 2),
                speed=speed,
            )
            yield QuotedValue("belt-flow", tr("Escalator or walkway"), value, cite("en-115"), True, (stair.name,))
        if stair.belt and (stair.riser, stair.tread) == GRADIENTS["escalator"]:
            value = tr("a slope of 30°, with risers of {riser:g m}", riser=stair.riser)
            yield QuotedValue("escalator-steps", tr("Escalator steps"), value, cite("en-115"), True, (stair.name,))
    for lift in study.lifts:
        if "trip_inefficiency" not in lift.model_fields_set:
            quantity, value = tr("Trip inefficiency of lifts"), figure(lift.trip_inefficiency)
            yield QuotedValue("lift-trips", quantity, value, cite("nist-1722"), True, (lift.name,))
    if study.checks.hand_calculation or (study.criteria and study.criteria.jam_limit):
        area = tr("{area:g m²} a person", area=study.checks.person_area)
        is_stated = "person_area" in study.checks.model_fields_set
        yield replace(MCHS_METHOD, value=joined([MCHS_METHOD.value, "" if is_stated else area], "; "))
    if study.criteria and study.criteria.platforms:
        yield _station_method()
    yield SERVICE_LEVELS


def _flows(study: Study, building: Building) -> Iterator[QuotedValue]:
    """The hydraulic method's figures serve the hand calculation too, whatever flows are simulated."""
    chosen, design, handbook = study.simulation.flow, FLOWS["design"], cite("sfpe")
    is_held = set(study.simulation.model) != {"sigma-paper"}
    if (is_held and chosen != "measured") or study.checks.hand_calculation:
        layers = tr(
            "boundary layers of {door:g m} at doors and stairs, {corridor:g m} in corridors",
            door=design.door,
            corridor=design.corridor,
        )
        flow = tr("{flow:g people/(m·s)}", flow=design.specific)
        value = joined([flow if chosen == "design" or study.checks.hand_calculation else "", layers], "; ")
        yield QuotedValue("level-flow", tr("Flow on the level"), value, handbook)
        law = tr("k (1 − a D) at a density D, with k = {k:g m/s} and a = {a:g m²}", k=LEVEL_K, a=A)
        yield QuotedValue("speed-law", tr("Speed in a crowd"), law, handbook)
    if is_held and chosen == "measured":
        law = tr("Weidmann's law, with a standstill at {density:g people/m²}", density=5.4)
        law = joined([law, tr("γ = {gamma:g people/m²}", gamma=1.913)], "; ")
        yield QuotedValue("weidmann-law", tr("Speed in a crowd"), law, cite("weidmann"))
    slopes = [slope for floor in building.floors for slope in floor.slopes]
    if "steps" in [stair.kind for stair in building.stairs] + [slope.kind for slope in slopes]:
        value = tr(
            "k = {factor:g m/s} × √(tread / riser), with a maximum of {most:g m/s}",
            factor=speed_constant("steps", 1, 1),
            most=speed_constant("steps", 1, 100),
        )
        yield QuotedValue("stair-speed", tr("Speed and flow on steps"), value, handbook)


def _doors(study: Study, building: Building) -> Iterator[QuotedValue]:
    doors = [door for floor in building.floors for door in (*floor.doors, *floor.exits, *floor.refuges)]
    doors += [landing.door for stair in building.stairs for landing in stair.landings]
    if any(door.self_closing for door in doors):
        value = tr("{flow:.0f} people a minute", flow=60 * SELF_CLOSING_LEAF)
        yield QuotedValue("self-closing-flow", tr("Maximum flow at a self-closing leaf"), value, cite("cvm2"))
    for kind, (quantity, source) in _GATES.items():
        usual = GATE_FLOWS[kind]
        if any(door.kind == kind and abs((door.max_flow or 0) - door.leaves * usual) < 1e-6 for door in doors):
            value = tr("{flow:.0f} people a minute", flow=60 * usual)
            yield QuotedValue(f"{kind}-flow", quantity, value, source, from_memory=kind != "revolving")
    counted = {"revolving", "turnstile"} if study.checks.code else {"revolving"}
    if kinds := counted & {door.kind for door in doors}:
        quantity = tr("Capacity of a revolving door or a turnstile")
        value = tr("{count} people in all", count=REVOLVING_DOOR)
        yield QuotedValue("counted-people", quantity, value, tr("building codes"), "turnstile" in kinds)


def _station_method() -> QuotedValue:
    value = tr(
        "{stairs:.3f people/(m·s)} on stairs, {level:.3f people/(m·s)} at doors, {leaf:.0f} people a minute at a leaf; "
        "{platform:.3f m/s} on a platform, {concourse:.3f m/s} elsewhere, {vertical:.3f m/s} vertically",
        stairs=nfpa130.STAIR_FLOW,
        level=nfpa130.LEVEL_FLOW,
        leaf=60 * nfpa130.LEAF_FLOW,
        platform=nfpa130.PLATFORM_SPEED,
        concourse=nfpa130.CONCOURSE_SPEED,
        vertical=nfpa130.VERTICAL_SPEED,
    )
    checks = tr(
        "at most {distance:g m} to a way off a platform; escalators give at most half the capacity",
        distance=FARTHEST_WAY_OFF,
    )
    value = joined([value, checks], "; ")
    return QuotedValue("nfpa130-method", tr("NFPA 130 hand calculation"), value, cite("nfpa130"), from_memory=True)
