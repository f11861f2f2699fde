"""The scenarios in which each exit, stair or lift is lost in turn."""

import itertools
from collections.abc import Iterator

from evacapp.findings import InputError
from evacapp.grid.layout import Layout
from evacapp.study.schema.analyses import Losses
from evacapp.study.schema.behaviour.lifts import LiftTable
from evacapp.study.schema.study import Scenario
from evacapp.text.message import joined, tr
from evacapp.text.wording import listed, suggestion


def blocked_exit_scenarios(first: Scenario, losses: Losses, layout: Layout, taken: set[str]) -> list[Scenario]:
    """The scenarios in which the first one loses each exit or stair in turn.

    An exit that is the foot of a stair goes with its stair. `taken` are the names of the stated scenarios.
    """
    exits = {m.name: m for m in layout.flow_limits if m.kind == "exit" and not m.owner}
    stairs = list(dict.fromkeys(flow_limit.owner for flow_limit in layout.flow_limits if flow_limit.owner))
    feet = {flow_limit.owner for flow_limit in layout.flow_limits if flow_limit.kind == "exit"}
    known = [*exits, *stairs]
    if unknown := [name for names in losses.together for name in names if name not in known]:
        message = tr(
            'together in [losses] names the unknown exit or stair "{unknown}". {hint}',
            unknown=unknown[0],
            hint=suggestion(unknown[0], known),
        )
        raise InputError("exit-unknown", message)
    sets = {name: {name} for name in known}
    near = [
        (a.name, b.name)
        for a, b in itertools.combinations(exits.values(), 2)
        if a.level == b.level and a.line.dwithin(b.line, losses.within)
    ]
    for names in (*near, *losses.together):
        together = set().union(*(sets[name] for name in names))
        sets |= dict.fromkeys(together, together)
    wanted = [name for name in exits if losses.exits]
    wanted += [name for name in stairs if losses.stairs or (losses.exits and name in feet)]
    wanted += [name for names in losses.together for name in names]
    scenarios = []
    for names in dict.fromkeys(tuple(name for name in known if name in sets[each]) for each in wanted):
        title = tr("{names} lost", names=listed([name[:55] for name in names], quoted=False, most=3))
        closed = {
            "closed_exits": tuple(dict.fromkeys((*first.closed_exits, *(name for name in names if name in exits)))),
            "closed_stairs": tuple(dict.fromkeys((*first.closed_stairs, *(n for n in names if n not in exits)))),
        }
        if closed != {"closed_exits": first.closed_exits, "closed_stairs": first.closed_stairs}:
            while title in taken:
                title = joined([title, "′"], "")
            taken = taken | {title}
            words = tr("As “{first}”, without {names}.", first=first.name, names=listed(names, most=40))
            scenarios.append(first.model_copy(update={"name": title, "description": words, "references": (), **closed}))
    return scenarios


def lost_car_scenarios(first: Scenario, lifts: tuple[LiftTable, ...], taken: set[str]) -> Iterator[Scenario]:
    """The scenarios in which the first one loses a car of each of its `lifts` in turn."""
    for lift in (lift for lift in lifts if lift.name not in first.closed_lifts):
        title = tr("a car of {name} lost", name=lift.name[:55])
        while title in taken:
            title = joined([title, "′"], "")
        taken = taken | {title}
        others = tuple(patch for patch in first.lifts if patch.get("name") != lift.name)
        own = {key: value for patch in first.lifts if patch not in others for key, value in patch.items()}
        fewer = {"lifts": (*others, own | {"name": lift.name, "cars": lift.cars - 1})}
        words = tr("As “{first}”, with one car of “{name}” out of service.", first=first.name, name=lift.name)
        lost = fewer if lift.cars > 1 else {"closed_lifts": (*first.closed_lifts, lift.name)}
        yield first.model_copy(update={"name": title, "description": words, "references": (), **lost})
