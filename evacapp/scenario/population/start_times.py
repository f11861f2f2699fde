"""Which detection, alarm and pre-movement times hold where: a place's, else a group's, else the timeline's."""

import numpy as np

from evacapp.scenario.population.sampling import Timing
from evacapp.scenario.zones import Zone, rooms_named
from evacapp.study.assembly.building import floor_names
from evacapp.study.schema.people import Group, LocalTimes, Times
from evacapp.study.schema.study import Study
from evacapp.text.message import tr
from evacapp.text.wording import listed

TIME_KEYS = tuple(Times.model_fields)


class StartTimes:
    """A study's timeline laid over its grid. A room's times override a floor's, and a later place an earlier one."""

    def __init__(self, study: Study, zones: list[Zone], cell_count: int, fire_room: LocalTimes | None) -> None:
        places = (*study.timeline.places, *filter(None, [fire_room]))
        self._timeline = study.timeline.model_copy(update={"places": places})
        self._origins = {key: np.full(cell_count, -1, np.int32) for key in TIME_KEYS}
        for number, place in sorted(enumerate(places), key=lambda pair: bool(pair[1].room)):
            cells = _cells_of(place, study, zones)
            for key in TIME_KEYS:
                if getattr(place, key) is not None:
                    self._origins[key][cells] = number

    def of(self, group: Group, key: str, cells: np.ndarray) -> Timing:
        """One of `TIME_KEYS` for the people of a group who start in some cells."""
        timeline, origins = self._timeline, self._origins[key]
        used = np.unique(origins[cells]).tolist()
        own = getattr(group, key) or getattr(timeline, key)
        return Timing(
            options=tuple(own if n < 0 else getattr(timeline.places[n], key) for n in used),
            places=tuple("" if n < 0 else place_name(timeline.places[n]) for n in used),
            which=origins if len(used) > 1 else None,
            origins=tuple(used),
        )


def place_name(place: LocalTimes) -> str:
    """The floors and rooms of a place in the timeline."""
    return listed([*place.floor, *place.room], quoted=False)


def _cells_of(place: LocalTimes, study: Study, zones: list[Zone]) -> np.ndarray:
    user = tr("a place in [timeline]")
    floors = [copy for name in place.floor for copy in floor_names(study, name, user=user)]
    rooms = [zone for zone in zones if zone.kind == "room" and (not floors or zone.floor in floors)]
    names = rooms_named(place.room, {zone.name for zone in rooms}, user=user)
    chosen = [zone for zone in rooms if zone.name in names]
    chosen = chosen or [zone for zone in zones if zone.kind == "floor" and zone.name in floors]
    return np.concatenate([cells for zone in chosen for cells in (zone.cells, zone.doorways)])
