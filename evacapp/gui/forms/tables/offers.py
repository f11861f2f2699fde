"""The names that a key may refer to, for its menu."""

from collections.abc import Callable

from evacapp.building import Floor
from evacapp.gui.backend.preview import Preview
from evacapp.gui.modelled import model_stairs
from evacapp.gui.titles import profile_titles
from evacapp.study.editing.edits import Data, value_at
from evacapp.study.editing.places import floors_of, served_floors
from evacapp.study.glossary import Address, table_at
from evacapp.study.labels import HELPS, key_label
from evacapp.study.schema.behaviour.conduct import LARGEST_PARTY
from evacapp.text.message import tr

_SWEPT = {
    "groups": ("count", "speed", "pre_evacuation"),
    "stairs": ("width", "max_flow"),
    "exits": ("width",),
    "timeline": ("detection", "alarm"),
    "simulation": ("flow_scatter",),
}


class Offers:
    """What there is for the keys of the table at an `address` to name, in the study and in its building."""

    def __init__(self, data: Data, preview: Preview, address: Address) -> None:
        self._data, self._preview, self._address = data, preview, address
        self._floors = preview.building.floors if preview.building else ()

    def has(self, key: str) -> bool:
        """Whether a key names other things."""
        return self._source(key) is not None

    def titles(self, key: str) -> dict[str, str]:
        """What to show for each name that a key may hold."""
        source = self._source(key)
        found = source() if source else []
        return found if isinstance(found, dict) else {name: name for name in found}

    def _source(self, key: str) -> Callable[[], list[str] | dict[str, str]] | None:
        if self._address[-1:] == ("layers",):
            return lambda: [layer.name for layers in self._preview.layers.values() for layer in layers]
        sources: dict[tuple[str, ...], Callable[[], list[str] | dict[str, str]]] = {
            (
                "floor",
                "floors",
                "platform_floors",
                "fire_floor",
                *["priority"] * ("lifts" in self._address),
            ): self._every_floor,
            ("discharge",): lambda: [floor.name for floor in self._floors] or self._every_floor(),
            ("widths",): self._upper_floors,
            ("room", "fire_room", "small_rooms"): self._rooms,
            ("rooms", "clean_air"): lambda: [*self._rooms(), *self._every_floor(), *self._stairs()],
            ("door",): self._doors_here,
            ("closed_doors",): self._doors,
            ("scenario", "doors_shut_in"): lambda: list(self._preview.scenarios),
            ("profile",): lambda: profile_titles() | {name: name for name in self._stated("profiles")},
            ("party_size",): lambda: [str(size + 1) for size in range(LARGEST_PARTY)],
            ("key",): self._inputs,
            ("closed_exits",): self._exits,
            ("exit", "exit_shares"): self._ways if "groups" in self._address else self._exits,
            ("stair", "closed_stairs"): self._stairs,
            ("groups", "group", "avoid", "threat"): lambda: self._stated("groups"),
            ("assisted_by", HELPS.name): self._other_groups,
            ("closed_lifts",): lambda: self._stated("lifts"),
        }
        return next((source for keys, source in sources.items() if key in keys), None)

    def _stated(self, key: str) -> list[str]:
        return [str(entry.get("name")) for entry in self._data.get(key, ())]

    def _every_floor(self) -> list[str]:
        return list(dict.fromkeys([*self._stated("floors"), *(floor.name for floor in self._floors)]))

    def _upper_floors(self) -> list[str]:
        served = set(served_floors(value_at(self._data, self._address) or {}))
        return [name for name in self._every_floor() if not served or {name, name.rpartition(" ")[0]} & served][1:]

    def _here(self) -> list[Floor]:
        on = set(map(str, floors_of(self._data, self._address)))
        return [floor for floor in self._floors if not on or {floor.name, floor.name.rpartition(" ")[0]} & on]

    def _rooms(self) -> list[str]:
        return sorted(room.name for floor in self._here() for room in floor.rooms)

    def _doors_here(self) -> list[str]:
        doors = (door for floor in self._here() for door in (*floor.doors, *floor.exits, *floor.openings))
        return [door.name.rpartition(": ")[2] for door in doors]

    def _doors(self) -> list[str]:
        return [door.name for floor in self._floors for door in floor.doors]

    def _stairs(self) -> list[str]:
        return [*self._stated("stairs"), *model_stairs(self._data, self._preview.building)]

    def _exits(self) -> list[str]:
        stairs = self._preview.building.stairs if self._preview.building else ()
        doors = [door.name for floor in self._floors for door in (*floor.exits, *floor.refuges)]
        return doors + [stair.name for stair in stairs if stair.exit_width or len(stair.landings) == 1]

    def _ways(self) -> list[str]:
        return [*self._exits(), *self._stairs(), *self._doors()]

    def _other_groups(self) -> list[str]:
        return [name for name in self._stated("groups") if name != value_at(self._data, (*self._address, "name"))]

    def _inputs(self) -> dict[str, str]:
        names = {"groups": self._stated("groups"), "stairs": self._stairs(), "exits": self._exits()}
        found: dict[str, str] = {}
        for table, keys in _SWEPT.items():
            labels = {key: key_label(table_at((table,)), key) for key in keys}
            for name in names.get(table, ()):
                found |= {f"{table}.{name}.{key}": tr("{name}: {key}", name=name, key=labels[key]) for key in keys}
            found |= {} if table in names else {f"{table}.{key}": labels[key] for key in keys}
        return found
