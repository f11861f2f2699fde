"""Putting a floor together from a level of a model."""

from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.building import Door, Floor, Xy
from evacapp.importers.hints import KnownElement
from evacapp.importers.ifc.doorways import ModelDoorway
from evacapp.importers.ifc.names import Nameable, in_reading_order, tie_names
from evacapp.importers.ifc.plans.indoors import REVEAL, beside
from evacapp.importers.ifc.plans.pieces import FloorPiece, LevelFloor
from evacapp.importers.ifc.rooms import find_rooms, find_seating
from evacapp.importers.ifc.source.properties import attribute
from evacapp.importers.ifc.structure import ModelStructure
from evacapp.importers.ifc.ways_out.exits import DoorUse, WaysOut
from evacapp.importers.recognition.seats.rows import Seating
from evacapp.importers.shapes import holds_disc, offset_shape, polygons, union_of, without_holes

_LARGEST_CAVITY = 8.0
"""Floor (m²) that nothing leads onto is a cavity or a ledge up to this size, unless it is most of a space."""


@dataclass(frozen=True, eq=False)
class ModelFloor:
    """A `floor`, with what it was made from. `named` are its doors and rooms, and `cavities` the floor left out."""

    floor: Floor
    source: LevelFloor
    pieces: list[FloorPiece]
    doors: dict[ModelDoorway, Door]
    named: dict[Nameable, KnownElement]
    cavities: list[BaseGeometry]
    seating: Seating


def floor_pieces(
    source: LevelFloor, ways: WaysOut, region: BaseGeometry | None
) -> tuple[list[FloorPiece], list[BaseGeometry]]:
    """The pieces that make a level's floor, and the cavities. A `region` keeps the pieces that it touches."""
    pieces = [
        piece for piece in source.pieces if piece in ways.floor and (region is None or region.intersects(piece.area))
    ]
    spaces = [space.area for space in source.plan.level.spaces if space.area.area > 1.5]
    kept, cavities = [], []
    for piece in pieces:
        area = piece.area
        if piece in ways.entered and (area.area > 1.0 or piece in ways.reached):
            kept.append(piece)
        elif holds_disc(area, 0.8):
            is_room = any(area.intersects(space) and (area & space).area > 0.6 * space.area for space in spaces)
            kept += [piece] * (is_room or area.area > _LARGEST_CAVITY)
            cavities += [area] * (not kept or kept[-1] is not piece)
    return kept, cavities


def model_floor(
    structure: ModelStructure, name: str, source: LevelFloor, ways: WaysOut, region: BaseGeometry | None, datum: float
) -> ModelFloor:
    """The floor of a level, at its height above `datum` (m)."""
    plan, hints = source.plan, source.hints
    pieces, cavities = floor_pieces(source, ways, region)
    walkable = union_of([piece.area for piece in pieces])
    shapely.prepare(walkable)
    uses = {way: use for way in source.sides if (use := _use(way, ways, source, walkable)) != "shut"}
    outer = [way for way in uses if source.outward(way)]
    shut = [way.strip(way.depth / 2, way.depth / 2, 0.001) for way in outer if uses[way] == "opening"]
    through = [way.strip(way.depth / 2, way.depth / 2) for way in outer if uses[way] == "door"]
    walkable = shapely.union(walkable - union_of(shut), union_of(through))
    seating, with_seats = find_seating(structure, plan, walkable), walkable
    parts = polygons(shapely.make_valid((walkable - union_of(seating.bands)).simplify(0.0005), method="structure"))
    walkable = shapely.multipolygons(parts[shapely.area(parts) > 0.15])
    lines = {
        way: _line(way, source, use) for way, use in uses.items() if use != "door" or way.kind not in ("bare", "stated")
    }
    doors = {_nameable(way, uses[way], hints.door_deduction): way for way in lines}
    rooms = {
        Nameable(
            "room",
            KnownElement(
                room.name,
                space.solid.element.GlobalId if space else "",
                rounded(room.anchor),
                round(room.area.area, 1),
                room.occupancy,
            ),
            room.area,
        ): room
        for room, space in find_rooms(plan, with_seats)
    }
    ordered = sorted(
        in_reading_order([*doors, *rooms]), key=lambda thing: thing in doors and doors[thing] in ways.accepted
    )
    named = tie_names(ordered, hints.elements)
    made = {
        doors[thing]: Door(
            record.name,
            lines[doors[thing]],
            record.size,
            guessed=thing.stem != "door" and doors[thing] not in ways.accepted,
            leaves=doors[thing].leaves,
        )
        for thing, record in named.items()
        if thing in doors
    }
    by_use = {use: tuple(door for way, door in made.items() if uses[way] == use) for use in ("door", "exit", "opening")}
    floor = Floor(
        name=name,
        walkable=walkable.geoms[0] if len(walkable.geoms) == 1 else walkable,
        outline=_outline(source, walkable),
        elevation=round(plan.level.z - datum, 3) + 0.0,
        rooms=tuple(replace(rooms[thing], name=record.name) for thing, record in named.items() if thing in rooms),
        doors=by_use["door"],
        exits=by_use["exit"],
        openings=by_use["opening"],
        seats=tuple(seating.seats),
        lanes=tuple(seating.lanes),
        slopes=tuple(rake.slope for rake in plan.level.rakes if rake.slope.area.intersects(walkable)),
    )
    return ModelFloor(
        replace(floor, linework=_linework(source, floor, list(made), seating)),
        source,
        pieces,
        made,
        named,
        cavities,
        seating,
    )


def rounded(point: Xy | np.ndarray) -> Xy:
    """A point to the centimetre, as a study holds it."""
    return round(float(point[0]), 2) + 0.0, round(float(point[1]), 2) + 0.0


def _use(way: ModelDoorway, ways: WaysOut, source: LevelFloor, walkable: BaseGeometry) -> DoorUse:
    """A door needs floor in its doorway; an exit or an opening, on its inner side."""
    outward, use = source.outward(way), ways.uses[source.plan, way]
    at = beside(way, -outward) if outward else shapely.Point(way.middle)
    return use if walkable.dwithin(at, REVEAL / 2 if outward else 0.02) else "shut"


def _line(way: ModelDoorway, source: LevelFloor, use: DoorUse) -> shapely.LineString:
    """A shut opening lies on the inner face of its wall, where the floor ends."""
    return shapely.LineString(way.ends - (use == "opening") * source.outward(way) * way.normal * way.depth / 2)


def _nameable(way: ModelDoorway, use: DoorUse, deduction: float) -> Nameable:
    record = KnownElement(
        "", (attribute(way.element, "GlobalId") or ""), rounded(way.middle), way.clear_width(deduction)
    )
    return Nameable(use, record, way.line)


def _outline(source: LevelFloor, walkable: BaseGeometry) -> BaseGeometry:
    plan = source.plan
    faces = [*plan.indoors[shapely.intersects(walkable, plan.indoors)], *source.shafts]
    inner = offset_shape(without_holes(union_of([*faces, *polygons(walkable)])), 0.6)
    return without_holes(union_of([*polygons(plan.walls & inner), *faces, *polygons(walkable)])).simplify(0.001)


def _linework(source: LevelFloor, floor: Floor, ways: list[ModelDoorway], seating: Seating) -> dict[str, BaseGeometry]:
    plan, around = source.plan, floor.outline.convex_hull.buffer(2.5)
    drawn = {
        "walls": shapely.get_rings(polygons((plan.walls - union_of(plan.thresholds)) & around)),
        "glazing": shapely.get_rings(polygons(plan.low.simplify(0.01) & around)),
        "doors": [line for way in ways if way.kind not in ("bare", "stated") for line in way.swings()],
        "seats": shapely.get_rings(polygons(np.array(seating.bands, dtype=object))),
    }
    return {
        role: shapely.multilinestrings([shapely.linestrings(line.coords) for line in lines])
        for role, lines in drawn.items()
        if len(lines)
    }
