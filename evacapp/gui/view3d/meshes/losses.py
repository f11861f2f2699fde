"""What a scenario has lost."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from evacapp.building import Door
from evacapp.gui.things import Thing

Closed = Collection[str] | Mapping[str, Collection[str]]
"""The names of what is lost; or better, since a stair's own exit has the stair's name, those names by `LOSS_KEYS`."""
LOSS_KEYS = "closed_exits", "closed_doors", "closed_stairs", "closed_lifts"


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
    return LostNames(*(frozenset(closed.get(key, ()) if isinstance(closed, Mapping) else closed) for key in LOSS_KEYS))
