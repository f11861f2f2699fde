"""What a scenario has lost."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from evacapp.building import Door
from evacapp.gui.things import Thing
from evacapp.study.schema.study import LOSS_KEYS

Closed = Collection[str] | Mapping[str, Collection[str]]
"""The names of what is lost; or better, since a stair's own exit has the stair's name, those names by `LOSS_KEYS`."""


@dataclass(frozen=True)
class LostNames:
    """The names that are lost, of each kind."""

    exits: frozenset[str]
    doors: frozenset[str]
    stairs: frozenset[str]
    lifts: frozenset[str]

    def name_for(self, thing: Thing, door: Door) -> str | None:
        """The name by which a thing's door is lost, if it is. One without its floor stands for that on every floor."""
        if thing.kind in ("stair", "lift") and thing.name in (self.stairs if thing.kind == "stair" else self.lifts):
            return thing.name
        own = {"exit": self.exits, "refuge": self.exits, "door": self.doors, "stair": self.doors}.get(thing.kind, ())
        return door.name if door.name in own or door.name.removeprefix(f"{thing.floor}: ") in own else None


def losses_of(closed: Closed) -> LostNames:
    """Names that are of no kind are taken to be of every kind."""
    by_key = closed if isinstance(closed, Mapping) else dict.fromkeys(LOSS_KEYS, closed)
    return LostNames(**{table: frozenset(by_key.get(key, ())) for key, table in LOSS_KEYS.items()})
