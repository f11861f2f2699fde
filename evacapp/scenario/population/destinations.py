"""From the names of exits, stairs and doors that a group is sent to, to the legs of its routes."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from evacapp.building import Building
from evacapp.building.constrictions import TWIN
from evacapp.findings import InputError
from evacapp.grid.cells import ALL_STEPS, Grid
from evacapp.grid.distance_fields import distances
from evacapp.scenario.routing.routes import Goal, Routes
from evacapp.text.message import tr
from evacapp.text.wording import listed, suggestion

ENDS = ("exit", "refuge", "absorber")
_TURNING = ("turnstile", "revolving")


def _matching(grid: Grid, name: str, kinds: tuple[str, ...]) -> list[int]:
    """A name without its floor stands for the door of that name on every floor."""
    layout = grid.layout
    return [
        n
        for n in layout.of_kind(*kinds)
        if layout.flow_limits[n].name in (name, f"{layout.levels[layout.flow_limits[n].level].name}: {name}")
    ]


def flow_limits_named(grid: Grid, names: tuple[str, ...], kinds: tuple[str, ...], user: str) -> tuple[int, ...]:
    """The numbers of the flow limits of some names and kinds. `user` is who asks, for errors."""
    found = []
    for name in names:
        if not (same := _matching(grid, name, kinds)):
            hint = suggestion(name, (grid.layout.flow_limits[n].name for n in grid.layout.of_kind(*kinds)))
            if kinds[0] == "door":
                message = tr('{user} names the unknown door "{name}". {hint}', user=user, name=name, hint=hint)
                raise InputError("door-unknown", message)
            message = tr('{user} names the unknown exit "{name}". {hint}', user=user, name=name, hint=hint)
            raise InputError("exit-unknown", message)
        found += same
    return tuple(sorted(set(found)))


@dataclass(frozen=True)
class Destination:
    """Where some of a group are sent: to the goal `end`, and first through one of the inner `doors` if there are any.

    `title` names it in messages. It is `stated` unless any exit will do.
    """

    end: Goal
    doors: tuple[int, ...]
    title: str
    stated: bool


@dataclass(frozen=True, eq=False)
class Destinations:
    """Looks up names in a building."""

    building: Building
    routes: Routes

    def named(self, names: tuple[str, ...], user: str, known: Goal | None = None) -> Destination:
        """Each name is an exit's or a refuge's, or else a stair's, or else an inner door's.

        Of a kind that is named, only the named ones are used. For the other kinds `known` holds, or else any will do.
        """
        grid, flow_limits = self.routes.grid, self.routes.grid.layout.flow_limits
        landings = {n: flow_limits[n].owner for n in grid.layout.of_kind("landing")}
        exits, stairs, doors = list[int](), list[str](), list[int]()
        for name in names:
            if found := _matching(grid, name, ENDS):
                exits += found
            elif name in landings.values():
                stairs.append(name)
            elif found := _matching(grid, name, ("door",)):
                doors += found
            else:
                others = [*(flow_limits[n].name for n in grid.layout.of_kind(*ENDS)), *landings.values()]
                hint = suggestion(name, [*others, *(flow_limits[n].name for n in grid.layout.of_kind("door"))])
                message = tr(
                    '{user} names the unknown exit, stair or door "{name}". {hint}', user=user, name=name, hint=hint
                )
                raise InputError("exit-unknown", message)
        if exits and all(flow_limits[n].owner in names for n in exits):  # A stair's own exit has the stair's name.
            stairs += [flow_limits[n].owner for n in exits]
        general = known or Goal(self.routes.anywhere)
        avoided = self._other_stairs(landings, stairs) if stairs else frozenset() if exits else general.avoided
        end = Goal(tuple(sorted(set(exits))) or general.exits, fallback=known.exits if known else (), avoided=avoided)
        title = tr("any of {exits}", exits=listed(names)) if len(names) > 1 else listed(names) or tr("any exit")
        return Destination(end, tuple(sorted(set(doors))), title, bool(names))

    def _other_stairs(self, landings: dict[int, str], stairs: list[str]) -> frozenset[int]:
        """Their landings on the floors that the named stairs lead from. Where those end, any stair will do."""
        flow_limits, floors = self.routes.grid.layout.flow_limits, self.building.floors
        served = {flow_limits[n].level for n, stair in landings.items() if stair in stairs}
        stated = {stair.discharge for stair in self.building.stairs if stair.name in stairs}
        has_exit = any(each.kind == "exit" and each.owner in stairs for each in flow_limits)
        last = (
            set()
            if has_exit
            else {
                min(
                    served,
                    key=lambda n: (floors[n].name not in stated, not floors[n].exits, abs(floors[n].elevation)),
                )
            }
        )
        return frozenset(
            n for n, stair in landings.items() if stair not in stairs and flow_limits[n].level in served - last
        )

    def beyond(self, doors: tuple[int, ...], cells: np.ndarray) -> tuple[int, ...]:
        """The cells just beyond some doors, for people who come from `cells` on the same floor."""
        grid, (links, numbers, signs) = self.routes.grid, self.routes.grid.crossed.T
        reached = distances(grid, grid.passable(shut=doors), cells, np.zeros(len(cells)))
        found: list[int] = []
        for door in doors:
            sides = [
                links[(numbers == door) & (signs == sign)]
                for sign in (1, -1)
                if grid.layout.flow_limits[door].one_way != -sign
            ]
            near = min(sides, key=lambda side: reached[side // 4].min(initial=np.inf))
            found += grid.link.ravel()[near].tolist() if np.isfinite(reached[near // 4]).any() else []
        return tuple(sorted(set(found)))

    def already_past(self, doors: tuple[int, ...], beyond: tuple[int, ...], cells: np.ndarray) -> np.ndarray:
        """Those of some cells that are clearly nearer the cells `beyond` some doors than the way into them."""
        grid, (links, numbers, _) = self.routes.grid, self.routes.grid.crossed.T
        before = links[np.isin(numbers, doors) & np.isin(grid.link.ravel()[links], beyond)] // 4
        passable = grid.passable(shut=doors)
        far, near = (distances(grid, passable, side, np.zeros(len(side)))[cells] for side in (np.array(beyond), before))
        return np.asarray(cells[far + 2 < near])

    def for_access(self, goal: Goal, access: tuple[bool, float], *, in_device: bool = False) -> Goal:
        """A goal for people who can or cannot use stairs, and have a width (m).

        No device is taken onto a belt, or through a turnstile or a revolving door.
        """
        takes_stairs, width = access
        widths, bars_devices = self._passages
        barred = set(np.flatnonzero((widths < width - 0.005) | (bars_devices & in_device)).tolist())
        if takes_stairs:
            return replace(goal, barred=frozenset(barred))
        return replace(goal, barred=self._steps | barred, refuges=tuple(self.routes.grid.layout.of_kind("refuge")))

    @cached_property
    def _passages(self) -> tuple[np.ndarray, np.ndarray]:
        """For each flow limit, the width (m) that one person has, and whether no device passes it."""
        flights, own = {stair.name: stair.width for stair in self.building.stairs}, self.routes.grid.layout.flow_limits
        widths = [min(each.passage_width, flights.get(each.owner, np.inf)) for each in own]
        return np.array(widths), np.array([bool(each.belt) or each.door_kind in _TURNING for each in own], bool)

    @cached_property
    def _steps(self) -> frozenset[int]:
        """The flow limits that only people who can use stairs cross. A single step has one, even on no cell."""
        stairs = {stair.name for stair in self.building.stairs if stair.kind == "steps" or stair.belt}
        aisles = [
            (level, slope.area, slope.area.buffer(TWIN))
            for level, floor in enumerate(self.building.floors)
            for slope in floor.slopes
            if slope.kind == "steps"
        ]
        return frozenset({ALL_STEPS}) | {
            n
            for n, each in enumerate(self.routes.grid.layout.flow_limits)
            if each.owner in stairs
            or each.door_kind in _TURNING
            or any(
                each.level == level and area.dwithin(each.line.centroid, 0.02) and around.covers(each.line)
                for level, area, around in aisles
            )
        }
