"""The start time that MChS order 1140 gives to people in the room of the fire."""

from evacapp.building import Building
from evacapp.findings import InputError
from evacapp.scenario.zones import Zone, rooms_named
from evacapp.study.assembly.building import floor_names
from evacapp.study.schema.distributions import constant
from evacapp.study.schema.people import LocalTimes
from evacapp.study.schema.study import Study
from evacapp.text.message import tr
from evacapp.text.wording import listed

FIRST_SECONDS, SECONDS_BY_AREA = 5.0, 0.01


def fire_room_times(study: Study, building: Building) -> LocalTimes | None:
    """The room of the fire as a place of the timeline, whose pre-movement time is 5 + 0.01 F seconds for F m²."""
    table = study.risk_inputs
    if table is None or table.fire_room is None:
        return None
    user = tr("fire_room in [fire_risk]")
    floors = floor_names(study, table.fire_floor, user=user) if table.fire_floor else [f.name for f in building.floors]
    rooms = [(floor, room) for floor in floors for room in building.floor(floor).rooms]
    names = rooms_named([table.fire_room], {room.name for _, room in rooms}, user=user)
    (floor, room), *others = [(floor, room) for floor, room in rooms if room.name in names]
    if others:
        message = tr(
            'fire_room in [fire_risk], "{room}", stands for several rooms, on {floors}. Name one room, and state '
            "its fire_floor.",
            room=table.fire_room,
            floors=listed(list(dict.fromkeys([floor, *(name for name, _ in others)]))),
        )
        raise InputError("floor-unstated", message)
    start = constant(round(FIRST_SECONDS + SECONDS_BY_AREA * room.area.area, 2))
    return LocalTimes(floor=(floor,), room=(room.name,), pre_evacuation=start)


def fire_room_zone(study: Study, building: Building, zones: list[Zone]) -> Zone | None:
    """The room of the fire on the grid, if the study names one."""
    if (place := fire_room_times(study, building)) is None:
        return None
    return next(zone for zone in zones if (zone.name, zone.floor) == (*place.room, *place.floor))
