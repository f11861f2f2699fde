"""A study and its building while things are being changed in both."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from evacapp.building import Building, Door, Floor
from evacapp.findings import InputError
from evacapp.study.assembly.building import with_unique_names
from evacapp.study.assembly.door_placement import SINGULAR
from evacapp.study.editing.edits import Data, is_floor_or_copy
from evacapp.study.editing.things.lookup import Thing, floor_of, floor_place
from evacapp.text.message import tr

Looked = TypeVar("Looked")  # not translated


class EditRefusedError(InputError):
    """An edit cannot be made. The message says why."""

    def __init__(self, message: str) -> None:
        super().__init__("edit-refused", message)


class PlanPendingError(EditRefusedError):
    """An edit needs the building as it now is, and that has not been worked out."""

    def __init__(self) -> None:
        super().__init__(tr("Nothing was changed, since the plan is not up to date. Mend any problem, and try again."))


@dataclass
class Works:
    """An edit changes `data`, and makes the same change in `building`, so that the next edit need not wait.

    `data` is the study as it stands in `scenario`, or in none. `is_exact` is whether the floors of `building` are just
    what the study gives, and `notes` tell the engineer of whatever an edit did beyond what was asked.
    """

    data: Data
    building: Building
    scenario: str | None = None
    is_exact: bool = True
    notes: list[str] = field(default_factory=list)

    def floor(self, name: str) -> Floor:
        """A floor whose geometry can be relied on."""
        if not self.is_exact:
            raise PlanPendingError
        return found(floor_of(self.building, name), name)

    def floor_table(self, name: str) -> Data:
        """The table that a floor comes from."""
        return self.data["floors"][found(floor_place(self.data, name), name)]

    def copies(self, floor: str, table: Data | None = None) -> list[str]:
        """The floors that change with one: the copies of a repeated floor, unless a `table` is stated for one."""
        stated = (table or {}).get("floor", self.floor_table(floor).get("name"))
        return [each.name for each in self.building.floors if is_floor_or_copy(self.data, each.name, stated)]

    def change_floors(self, names: Iterable[str], change: Callable[[Floor], Floor]) -> None:
        """Change some floors of the building. `change` gets each unlike one, with its doors under their own names."""
        chosen, floors, last = set(names), list(map(_with_own_names, self.building.floors)), None
        for level, floor in ((level, floor) for level, floor in enumerate(floors) if floor.name in chosen):
            if last is None or replace(last[0], name=floor.name, elevation=floor.elevation) != floor:
                last = floor, change(floor)
            floors[level] = replace(last[1], name=floor.name, elevation=floor.elevation)
        self.building = replace(self.building, floors=with_unique_names(floors, self.building.stairs))

    def change_copies(self, floor: str, change: Callable[[Floor], Floor], table: Data | None = None) -> None:
        """Change a floor with its `copies`, and say so if there are several."""
        self.change_floors(copies := self.copies(floor, table), change)
        if copies[1:]:
            self.note(tr("It is changed on all {count} copies of this floor.", count=len(copies)))

    @property
    def scenarios(self) -> list[Data]:
        """The tables of the scenarios in which an edit holds."""
        return [table for table in self.data.get("scenarios", ()) if self.scenario in (None, table.get("name"))]

    def note(self, message: str) -> None:
        """Tell the engineer something, once."""
        self.notes += [message] * (message not in self.notes)


def found(value: Looked | None, name: str) -> Looked:
    """A thing that was looked up by a name. If there was none, the edit is refused."""
    if value is None:
        raise EditRefusedError(tr("“{name}” is not in the building as it now stands.", name=name))
    return value


def length_from(value: Any, least: float, most: float) -> float:
    """A length (m) that was typed, which is refused unless it is a number within some limits."""
    if isinstance(value, bool) or not isinstance(value, int | float) or not least <= value <= most:
        raise EditRefusedError(tr("Type a length from {least:g m} to {most:g m}.", least=least, most=most))
    return value if isinstance(value, float) else float(value)


def _with_own_names(floor: Floor) -> Floor:
    def own(doors: tuple[Door, ...]) -> tuple[Door, ...]:
        return tuple(replace(door, name=Thing("door", floor.name, door.name).own_name) for door in doors)

    changes: dict[str, Any] = {key: own(getattr(floor, key)) for key in SINGULAR}
    return replace(floor, **changes)
