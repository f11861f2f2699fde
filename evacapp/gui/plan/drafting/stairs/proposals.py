"""The stair that best meets a wish, as a worker process finds it by building. Nothing here imports Qt."""

import copy
import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import shapely
from pydantic import ValidationError
from shapely.errors import GEOSException

from evacapp.building import Building, Door, Floor, Stair
from evacapp.building.heights import elevation_near
from evacapp.building.stairs.assumed import SAME_LEVEL
from evacapp.findings import InputError
from evacapp.gui.backend.worker_process import Channel
from evacapp.gui.plan.drafting.settings import STAIR_SHAPES
from evacapp.gui.plan.drafting.stairs.as_drawn import keys_as_drawn
from evacapp.gui.plan.drafting.stairs.layouts import NARROWEST_STAIR, StairWish, layouts, least_size
from evacapp.gui.plan.drafting.trials import NOOK, built, built_so_far, open_parts, parts_at, way_out_doubts
from evacapp.gui.plan.errands import table_names
from evacapp.gui.plan.shapes import as_value
from evacapp.study.assembly.edited_floors import EditedFloors
from evacapp.study.assembly.stairs.landings import fit_stair
from evacapp.study.assembly.stairs.placing import place_stair
from evacapp.study.editing.edits import Data, append
from evacapp.study.schema.passages import StairTable
from evacapp.study.schema.study import Study
from evacapp.text.message import figure, joined, tr
from evacapp.text.wording import listed

_MOST_TRIALS = 24
_MARGIN = 0.1
_AT_THE_EDGE = 0.45
"""A door within this distance (m) of a footprint leads into it."""


@dataclass(frozen=True)
class StairProposal:
    """The `keys` of a new table, and the `stair` that they build. `words` describe it, and `doubts` warn of it."""

    keys: Data
    stair: Stair
    words: str
    doubts: tuple[str, ...]


def propose_stair(_: Channel | None, data: Data, path: Path, wish: StairWish) -> StairProposal:
    """The best stair that joins all of a wish's floors. If there is none, an `InputError` says why."""
    study, building = built_so_far(data, path)
    floors = sorted((_plainly_named(f) for f in building.floors if f.name in wish.floors), key=lambda f: f.elevation)
    names, best, refusals = table_names(data, building, floors), None, []
    _refuse_floors(wish, floors)
    for keys in itertools.islice(_candidates(wish, floors, names), _MOST_TRIALS):
        try:
            harm = _harm(study, building, floors, keys)
        except InputError as refusal:
            refusals.append(refusal)
            continue
        best = (harm, keys) if best is None or harm < best[0] - NOOK else best
        if harm < NOOK:
            break
    if best is None:
        raise refusals[0] if refusals else _misfit(wish, floors)
    (harm, keys), changed = best, copy.deepcopy(data)
    append(changed, ("stairs",), keys)
    after = built(changed, path)[1]
    stair = next(each for each in after.stairs if each.name == wish.name)
    doubts: list[str] = [tr("It parts {area:,.0f m²} from the rest of the floor.", area=harm)] * (harm >= NOOK)
    if len(stair.landings) == 1 and not stair.discharge:
        doubts.append(tr("With one landing it counts as a way out. While it is selected, draw its others to add them."))
    doubts += way_out_doubts(after, [floor.name for floor in floors])
    return StairProposal(keys, stair, _described(stair, keys), tuple(doubts))


def _refusal(message: str) -> InputError:
    return InputError("stair-misfit", message)


def _refuse_floors(wish: StairWish, floors: Sequence[Floor]) -> None:
    is_line = isinstance(wish.place, shapely.LineString)
    may_be_alone = wish.kind == ("steps" if is_line else "walkway")
    if len(floors) < 2 - may_be_alone:
        raise InputError("stair-floors", tr("Tick two floors. If there is only one, first copy it (Ctrl+Shift+D)."))
    if wish.kind in ("escalator", "walkway") and len(floors) > 2:
        raise InputError("stair-floors", tr("It joins two floors. Draw one for each storey."))
    for lower, upper in itertools.pairwise(floors):
        if upper.elevation - lower.elevation < SAME_LEVEL:
            message = tr("“{lower}” and “{upper}” are at the same elevation.", lower=lower.name, upper=upper.name)
            raise InputError("stair-floors", message)


def _plainly_named(floor: Floor) -> Floor:
    """A floor whose doors have the names that a table knows them by."""
    return replace(floor, doors=tuple(replace(d, name=d.name.removeprefix(f"{floor.name}: ")) for d in floor.doors))


def _levels(wish: StairWish, floors: Sequence[Floor]) -> list[float]:
    return [elevation_near(floor, wish.place) for floor in floors]


def _candidates(wish: StairWish, floors: Sequence[Floor], names: list[str]) -> Iterator[Data]:
    """`names` are those of the floors, with one for all the copies of a repeated floor."""
    if isinstance(wish.place, shapely.LineString):
        width = (
            wish.width if wish.is_width_fixed else max(min(wish.width, round(wish.place.length, 2)), NARROWEST_STAIR)
        )
        yield wish.keys | {
            "width": width,
            "landings": [{"floor": name, "line": as_value(wish.place)} for name in names],
        }
    elif len(floors) == 1:
        for way in wish.ways:
            ends = [{"floor": floors[0].name, "line": wish.edge(way + back, wish.width)} for back in (0, 180)]
            yield wish.keys | {"landings": ends}
    elif wish.shape == "assumed":
        for way in wish.ways:
            landings = [_landing(wish, floor, way) for floor in floors]
            most = max(round(math.dist(*wish.edge(way, wish.width)), 2), NARROWEST_STAIR)
            width = wish.width if wish.is_width_fixed else most
            yield wish.keys | {"width": width, "area": as_value(wish.place), "landings": landings}
    elif wish.drawn is not None and wish.drawn.flights and not wish.shape:
        yield from keys_as_drawn(wish, floors, names)
    else:
        yield from (keys | {"floors": names} for keys in layouts(wish, _levels(wish, floors)))


def _landing(wish: StairWish, floor: Floor, way: float) -> Data:
    """The one door that leads into the footprint, unless a way up is chosen; or else a line across its foot."""
    rim = wish.place.exterior.buffer(_AT_THE_EDGE)
    doors = [door for door in floor.doors if rim.covers(door.line)] if wish.way is None else []
    own = {"door": doors[0].name} if len(doors) == 1 else {"line": wish.edge(way, wish.width)}
    return {"floor": floor.name, **own}


def _harm(study: Study, building: Building, floors: Sequence[Floor], keys: Data) -> float:
    """The most floor (m²) that a stair parts from its landing. One that does not truly join the floors is refused."""
    site = EditedFloors(study, {floor.name: floor for floor in (*building.floors, *floors)}, [])
    for landing in (landing for other in building.stairs for landing in other.landings):
        site.landings[landing.floor].append(landing.door)
    ways = {floor.name: [*floor.exits, *site.landings[floor.name]] for floor in building.floors}
    try:
        table = StairTable.model_validate(keys)
        _refuse_crossing(np.array(path := place_stair(site, table)), table.shape, building)
        _refuse_shared_well(table, np.array(path), floors, study, building)
        stair = fit_stair(site, table, path)
    except (ValidationError, GEOSException) as error:
        raise _refusal(tr("It cannot be built there.")) from error
    except InputError as error:
        if error.finding.code == "stair-misses-floor" and (place := error.finding.place) and place.floor:
            raise _refusal(
                tr("On “{floor}” there is no open floor to step onto it from.", floor=place.floor)
            ) from error
        raise
    if missed := [f.name for f in floors if f.name not in (stair.discharge, *(at.floor for at in stair.landings))]:
        raise _refusal(tr("It cannot be stepped onto from {floors}.", floors=listed(missed)))
    return max(
        _harm_on(before, site.floors[before.name], stair, ways[before.name], may_cut=bool(stair.path) or not table.area)
        for before in building.floors
    )


def _refuse_crossing(own: np.ndarray, shape: str | None, building: Building) -> None:
    """Only scissor stairs share a well."""
    for other in (each for each in building.stairs if each.path and len(own)):
        paths = own, np.array(other.path)
        shared = min(path[-1, 2] for path in paths) - max(path[0, 2] for path in paths)
        one, two = map(_flights, paths)
        if shared > SAME_LEVEL and one.intersects(two) and {shape, other.shape} != {"scissor"}:
            raise _refusal(tr("It runs into “{name}”.", name=other.name))


def _flights(path: np.ndarray) -> shapely.Geometry:
    """The ground under a stair's path, less a margin that a neighbour may touch."""
    return shapely.LineString(path[:, :2]).buffer(path[:, 3].min() / 2 - _MARGIN, cap_style="flat")


def _refuse_shared_well(
    own: StairTable, path: np.ndarray, floors: Sequence[Floor], study: Study, building: Building
) -> None:
    """A stair of assumed shape has no flights to run into, and fills its well between its lowest and highest floor."""

    def ground(table: StairTable | None, line: np.ndarray) -> shapely.Geometry:
        if len(line):
            return _flights(line)
        return shapely.from_wkt(table.area).buffer(-_MARGIN) if table and table.area else shapely.Polygon()

    tables = {table.name: table for table in study.stairs}
    for other in (each for each in building.stairs if not (each.path and len(path))):
        levels = [building.floor(landing.floor).elevation for landing in other.landings]
        shared = min(max(levels), floors[-1].elevation) - max(min(levels), floors[0].elevation)
        if shared > SAME_LEVEL and ground(own, path).intersects(ground(tables.get(other.name), np.array(other.path))):
            raise _refusal(tr("It runs into “{name}”.", name=other.name))


def _harm_on(before: Floor, after: Floor, stair: Stair, ways: list[Door], *, may_cut: bool) -> float:
    """`ways` are the floor's exits and other landings. Unless it `may_cut`, a landing must leave the walls whole."""
    if after.walkable is before.walkable:
        return 0.0
    old, new = open_parts(before.walkable), open_parts(after.walkable)
    for door in ways:
        if parts_at(old, door.line).any() and not parts_at(new, door.line).any():
            raise _refusal(tr("It would block “{name}”.", name=door.name))
    if not may_cut and (after.walkable - before.walkable).area > 0.02:
        raise _refusal(
            tr("On “{floor}” a wall is in its way. Draw a door there, or choose another way up.", floor=after.name)
        )
    areas, middles, harm = shapely.area(new), shapely.point_on_surface(new), 0.0
    reached = np.zeros(len(new), bool)
    for landing in (landing for landing in stair.landings if landing.floor == after.name):
        own = parts_at(new, landing.door.line)
        if areas[own].sum() < NOOK and not any((parts_at(new, door.line) & own).any() for door in ways):
            raise _refusal(tr("On “{floor}” it opens only into a nook.", floor=after.name))
        reached |= own
    for whole in old:
        own = shapely.intersects(whole, middles)
        harm += areas[own & ~reached].sum() if (own & reached).any() else areas[own].sum() - areas[own].max(initial=0)
    return float(harm)


def _misfit(wish: StairWish, floors: Sequence[Floor]) -> InputError:
    levels = _levels(wish, floors)
    if wish.drawn is not None and wish.drawn.flights and not wish.shape:
        return _refusal(tr("Its flights cannot be followed from floor to floor."))
    if (size := least_size(wish, levels)) is None:
        return _refusal(tr("The storey is too low for that shape."))
    length, breadth = np.ptp(wish.box(wish.ways[0])[1:], axis=0).tolist()
    message = tr(
        "It does not fit. To climb {rise:.2f m} it needs {length:.1f (m)} × {breadth:.1f m}, and the footprint is "
        "{has_length:.1f (m)} × {has_breadth:.1f m}.",
        rise=float(np.diff(levels).max()),
        length=math.ceil(size[0] * 10 - 1e-6) / 10,
        breadth=math.ceil(size[1] * 10 - 1e-6) / 10,
        has_length=length,
        has_breadth=breadth,
    )
    return _refusal(message)


def _described(stair: Stair, keys: Data) -> str:
    form = STAIR_SHAPES[stair.shape] if stair.shape else tr("As drawn") if stair.path else tr("Its shape is assumed")
    floors = listed(list(dict.fromkeys(landing.floor for landing in stair.landings)))
    words = [tr("{form}, {width:.2f m} wide, with landings on {floors}.", form=form, width=stair.width, floors=floors)]
    if stair.kind == "steps" and not stair.belt:
        words.append(
            tr("Steps of {riser:.0f (mm)} by {tread:.0f mm}.", riser=stair.riser * 1000, tread=stair.tread * 1000)
        )
    elif stair.kind == "ramp" and stair.path:
        words.append(tr("It rises 1 in {run}.", run=figure(stair.tread / stair.riser, ".1f")))
    if keys.get("open_landings"):
        words.append(tr("Its landings are part of the floors."))
    if stair.discharge:
        words.append(tr("It ends outdoors at “{floor}”, as a way out.", floor=stair.discharge))
    return joined(words)
