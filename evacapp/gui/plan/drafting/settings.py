"""The settings of the drawing tools, whose values each new thing gets. Nothing here imports Qt."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from evacapp.gui.plan.errands import NEW_LIFT
from evacapp.gui.titles import load_titles, profile_titles
from evacapp.study.editing.edits import Data
from evacapp.study.schema.people import MOST_PEOPLE
from evacapp.text.message import tr
from evacapp.text.units import current_units, with_unit

STAIR_WIDTH, PLATFORM_HEIGHT = 1.2, 0.6
"""What a new stair and a new platform have (m), until they are changed."""
ROOM_A_PERSON = 5.0


@dataclass(frozen=True)
class ToolSetting:
    """A tick, a number within `limits`, or one of the `choices` that a study offers. `default` shows which kind.

    It applies only `when` another setting has a value. `read` finds its value in an entry that the tool has made, if
    that is not simply under its `key`.
    """

    key: str
    title: str
    default: Any
    limits: tuple[float, float] | None = None
    choices: Callable[[Data], Mapping[str, str]] | None = None
    when: tuple[str, str] | None = None
    read: Callable[[Data], Any] | None = None

    def accepts(self, value: Any, data: Data) -> bool:
        if self.choices:
            return isinstance(value, str) and value in self.choices(data)
        if self.limits is None or isinstance(value, bool):
            return self.limits is None and isinstance(value, bool)
        return isinstance(value, int | type(self.default)) and self.limits[0] <= value <= self.limits[1]

    def applies(self, values: Data) -> bool:
        return self.when is None or values[self.when[0]] == self.when[1]

    def value_in(self, entry: Data) -> Any:
        return self.read(entry) if self.read else entry.get(self.key)


def _clear_width(door: Data) -> Any:
    with suppress(KeyError, TypeError, ValueError):  # The problems say why.
        return door.get("width") or round(math.dist(*door["line"]), 2 if current_units() == "si" else 3)
    return None


def _door(width: float) -> tuple[ToolSetting, ...]:
    return (
        ToolSetting("width", with_unit(tr("Width"), "m", fine=True), width, (0.35, 100), read=_clear_width),
        ToolSetting("leaves", tr("Leaves"), 1, (1, 100), read=lambda door: door.get("leaves", 1)),
        ToolSetting("several", tr("One at every click"), False),
    )


def _sizes(_: Data) -> dict[str, str]:
    own: dict[str, str] = {
        "guess": tr("Each seat, or {area:g m²} each", area=ROOM_A_PERSON),
        "count": tr("A head count"),
        "load_factor": tr("A load factor"),
        "density": tr("A density"),
    }
    return own | load_titles()


def _size_of(group: Data) -> Any:
    if isinstance(preset := group.get("load_factor"), str):
        return preset
    return next((key for key in ("count", "load_factor", "density") if key in group), None)


def _profiles(data: Data) -> dict[str, str]:
    own = [str(each.get("name")) for each in data.get("profiles", ())]
    return {"": tr("None")} | profile_titles() | {name: name for name in own}


def _groups(data: Data) -> dict[str, str]:
    return {"": tr("Choose a group")} | {
        str(each.get("name")): str(each.get("name")) for each in data.get("groups", ())
    }


def _one_of(**titles: str) -> Callable[[Data], Mapping[str, str]]:
    return lambda _: titles


STAIR_SHAPES = {
    "": tr("Best fit"),
    "dog-leg": tr("Dog-leg"),
    "straight": tr("Straight"),
    "L": tr("L-shaped"),
    "open-well": tr("Open well"),
    "scissor": tr("Scissor"),
    "winding": tr("Winding"),
    "spiral": tr("Spiral"),
    "assumed": tr("Assumed, behind a door line"),
}
_PLACE = ToolSetting(
    "form",
    tr("Draw"),
    "rectangle",
    choices=_one_of(rectangle=tr("Footprint"), turned=tr("Turned footprint"), line=tr("Door line")),
)
_RUNS = _one_of(stopped=tr("Stopped"), up=tr("Runs up"), down=tr("Runs down"))

OF_A_DOOR, OF_AN_EXIT = _door(0.9), _door(1.2)
OF_PEOPLE = (
    ToolSetting("size", tr("How many"), "guess", choices=_sizes, read=_size_of),
    ToolSetting("count", tr("People"), 30, (1, MOST_PEOPLE), when=("size", "count")),
    ToolSetting(
        "load_factor",
        with_unit(tr("Load factor"), "m² a person"),
        ROOM_A_PERSON,
        (0.01, 10_000),
        when=("size", "load_factor"),
    ),
    ToolSetting("density", with_unit(tr("Density"), "people/m²"), 1.0, (0.0001, 100), when=("size", "density")),
    ToolSetting("profile", tr("Profile"), "", choices=_profiles, read=lambda group: group.get("profile", "")),
)
WIDTH_OF_A_STAIR = ToolSetting("width", with_unit(tr("Width"), "m", fine=True), STAIR_WIDTH, (0.6, 30))
OF_A_STAIR = (
    _PLACE,
    WIDTH_OF_A_STAIR,
    ToolSetting("shape", tr("Shape"), "", choices=lambda _: STAIR_SHAPES),
)
OF_AN_ESCALATOR = (
    ToolSetting(
        "kind",
        "",
        "escalator",
        choices=_one_of(escalator=tr("Escalator"), ramp=tr("Ramp"), walkway=tr("Moving walkway")),
    ),
    _PLACE,
    replace(WIDTH_OF_A_STAIR, default=1.0),
    ToolSetting("running", "", "stopped", choices=_RUNS, when=("kind", "escalator")),
    ToolSetting("moving", "", "stopped", choices=_RUNS, when=("kind", "walkway"), read=lambda way: way.get("running")),
)
OF_A_LIFT = (
    ToolSetting("cars", tr("Cars"), NEW_LIFT["cars"], (1, 100)),
    ToolSetting("capacity", tr("People in a car"), NEW_LIFT["capacity"], (1, 200)),
    ToolSetting("speed", with_unit(tr("Speed"), "m/s"), NEW_LIFT["speed"], (0.05, 21)),
)
OF_A_STOP = (
    ToolSetting("group", tr("Group"), "", choices=_groups),
    ToolSetting("wait", with_unit(tr("Wait"), "s"), 0.0, (0, 86_400)),
)
OF_A_SLOPE = (ToolSetting("kind", "", "steps", choices=_one_of(steps=tr("Steps"), ramp=tr("Ramp"))),)
OF_A_PLATFORM = (ToolSetting("height", with_unit(tr("Height"), "m"), PLATFORM_HEIGHT, (-50, 50)),)
