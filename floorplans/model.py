"""A building model in an architect's conventions. It is given metres and degrees, and writes IFC.

Every element has a key, from which its GlobalId follows (`global_id`), and which is its name unless it is given one.
Its parts have keys such as "key/flight 1". Heights are measured from the storey that was named last.
"""

import math
from collections.abc import Collection, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import shapely

from floorplans.ifc_file import Entity, IfcFile, Properties, Xyz, global_id

__all__ = ["LEFT", "RIGHT", "Model", "global_id"]

Xy = tuple[float, float]
Outline = shapely.Polygon | tuple[float, float, float, float] | Sequence[Xy]
"""A polygon; a box as left, bottom, right and top; or corners."""

LEFT, RIGHT = 1, -1
SLAB, DOOR_HEIGHT, MULLION, SEAT = 0.2, 2.1, 0.06, 0.5


class _Host(NamedTuple):
    """A wall, as its doors and windows need it."""

    element: Entity
    storey: Entity
    start: Xy
    facing: float
    thickness: float
    base: float


def _polygon(outline: Outline) -> shapely.Polygon:
    if isinstance(outline, shapely.Polygon):
        return outline
    return shapely.Polygon(outline) if isinstance(outline[0], Sequence) else shapely.box(*outline)


def _from(origin: Xy, facing: float, ahead: float, aside: float = 0.0) -> Xy:
    """The point so far ahead of `origin`, and so far to the left."""
    cos, sin = math.cos(math.radians(facing)), math.sin(math.radians(facing))
    return round(origin[0] + ahead * cos - aside * sin, 9), round(origin[1] + ahead * sin + aside * cos, 9)


def _line(start: Sequence[float], end: Sequence[float]) -> tuple[float, float]:
    """The direction and the length in plan."""
    return math.degrees(math.atan2(end[1] - start[1], end[0] - start[0])), math.dist(start[:2], end[:2])


class Model:
    """A model in IFC2X3, IFC4 or IFC4X3, and in m, mm or ft, whose site is turned by `rotation` and lies at `offset`.

    Capitalised keywords are the element's IFC attributes, and are written as they are.
    """

    def __init__(
        self, name: str = "Model", *, schema: str = "IFC4", unit: str = "m",
        offset: Xyz = (0, 0, 0), rotation: float = 0,
    ) -> None:  # fmt: skip
        self.ifc = IfcFile(name, schema, unit)
        self._hosts: dict[str, _Host] = {}
        site = self._level("IfcSite", "(site)", self.ifc.project, self.ifc.placement(None, offset, rotation))
        self._building = self._level("IfcBuilding", "(building)", site, self.ifc.placement(site.ObjectPlacement))
        self._storey = self._building

    def storey(self, key: str, elevation: float, **attributes: Any) -> None:
        """Begin a storey, or go back to one. What follows belongs to it."""
        if key not in self.ifc.entities:
            placement = self.ifc.placement(self._building.ObjectPlacement, (0, 0, elevation))
            attributes = {"Elevation": self.ifc.length(elevation), **attributes}
            self._level("IfcBuildingStorey", key, self._building, placement, **attributes)
        self._storey = self.ifc.entities[key]

    def box(
        self, key: str, ifc_class: str, outline: Outline, *, base: float = 0, height: float = 1, **more: Any
    ) -> Entity:
        """An upright prism of any class. Here and elsewhere, `properties` are its property sets."""
        return self._add(ifc_class, key, [self.ifc.prism(_polygon(outline), base, base + height)], **more)

    def slab(
        self, key: str, outline: Outline, *, holes: Sequence[Outline] = (), top: float = 0, thickness: float = SLAB,
        **more: Any,
    ) -> Entity:  # fmt: skip
        """A floor. Its holes may touch its edge."""
        left = _polygon(outline) - shapely.union_all([_polygon(hole) for hole in holes]) if holes else _polygon(outline)
        solids = [self.ifc.prism(part, top - thickness, top) for part in shapely.get_parts(left)]
        return self._add("IfcSlab", key, solids, **{"PredefinedType": "FLOOR", **more})

    def roof(self, key: str, outline: Outline, *, top: float, holes: Sequence[Outline] = ()) -> Entity:
        """A flat roof, made of one slab."""
        roof = self._add("IfcRoof", key, [], **{"ShapeType" if self.ifc.is_2x3 else "PredefinedType": "FLAT_ROOF"})
        self.slab(f"{key}/slab", outline, holes=holes, top=top, PredefinedType="ROOF", part_of=roof)
        return roof

    def wall(
        self, key: str, start: Xy, end: Xy, *, thickness: float = 0.2, height: float = 2.8, base: float = 0, **more: Any
    ) -> Entity:
        """A straight wall about its centre line, cut square at both ends."""
        facing, length = _line(start, end)
        solid = self.ifc.prism(shapely.box(0, -thickness / 2, length, thickness / 2), 0, height)
        wall = self._add("IfcWall", key, [solid], at=(*start, base), turn=facing, **more)
        self._hosts[key] = _Host(wall, self._storey, start, facing, thickness, base)
        return wall

    def door(
        self, key: str, wall: str, at: Xy, *, width: float = 1.0, height: float = DOOR_HEIGHT, sill: float = 0,
        leaves: int = 1, operation: str | None = None, swing: int = LEFT, **more: Any,
    ) -> Entity:  # fmt: skip
        """A shut door whose middle is nearest `at`, in an opening `width` wide, or in a curtain wall's open bay.

        It opens to the LEFT or RIGHT of the wall, as seen from the wall's start: that is the door's own +y.
        `operation` is IFC's, such as ROLLINGUP, SLIDING_TO_LEFT or REVOLVING. By default the leaves swing.
        """
        operation = operation or ("DOUBLE_DOOR_SINGLE_SWING" if leaves == 2 else "SINGLE_SWING_LEFT")
        door = self._fill("IfcDoor", key, wall, at, (width, height, sill), leaves, swing, more)
        if (style := f"({operation})") not in self.ifc.entities:
            old = {"ConstructionType": "NOTDEFINED", "ParameterTakesPrecedence": False, "Sizeable": False}
            kind, needs = ("IfcDoorStyle", old) if self.ifc.is_2x3 else ("IfcDoorType", {"PredefinedType": "DOOR"})
            self.ifc.rooted(kind, style, Name="Door", OperationType=operation, **needs)
        self.ifc.relate("IfcRelDefinesByType", self.ifc.entities[style], door)
        return door

    def window(
        self, key: str, wall: str, at: Xy, *, width: float = 1.2, height: float = 1.4, sill: float = 0.9, **more: Any
    ) -> Entity:
        """A pane in an opening, whose middle is nearest `at`."""
        return self._fill("IfcWindow", key, wall, at, (width, height, sill), 1, LEFT, more)

    def column(self, key: str, at: Xy, *, size: float = 0.4, height: float = 2.8, base: float = 0) -> Entity:
        """A square column about `at`."""
        outline = shapely.box(-size / 2, -size / 2, size / 2, size / 2)
        return self.box(key, "IfcColumn", outline, height=height, at=(*at, base))

    def curtain_wall(
        self, key: str, start: Xy, end: Xy, *, height: float = 2.8, bays: int | Sequence[float] = 3,
        open_bays: Collection[int] = (),
    ) -> Entity:  # fmt: skip
        """Plates between mullions. `bays` is their number or their widths, between the mullions' centres.

        Open bays, counted from 0, are glazed only above a door's height. A door in one is a MULLION narrower.
        """
        facing, length = _line(start, end)
        wall = self._add("IfcCurtainWall", key, [])
        widths = [length / bays] * bays if isinstance(bays, int) else bays
        posts = [sum(widths[:count]) for count in range(len(widths) + 1)]
        place = {"at": (*start, 0), "turn": facing, "part_of": wall}
        for n, post in enumerate(posts):
            outline = (post - MULLION / 2, -0.075, post + MULLION / 2, 0.075)
            self.box(f"{key}/mullion {n}", "IfcMember", outline, height=height, **place)
        for n, (left, right) in enumerate(pairwise(posts)):
            outline, base = (left + MULLION / 2, -0.012, right - MULLION / 2, 0.012), DOOR_HEIGHT * (n in open_bays)
            self.box(f"{key}/plate {n}", "IfcPlate", outline, base=base, height=height - base, **place)
        self._hosts[key] = _Host(wall, self._storey, start, facing, 0.15, 0)
        return wall

    def railing(self, key: str, start: Xy | Xyz, end: Xy | Xyz, *, height: float = 1.0, **more: Any) -> Entity:
        """A rail 0.04 m thick on posts at most 1 m apart. A third coordinate is the level of its foot."""
        (facing, length), (low, high) = _line(start, end), ((*point, 0)[2] for point in (start, end))
        rise, gaps = high - low, math.ceil(length)
        rail = [(0, height - 0.04), (length, rise + height - 0.04), (length, rise + height), (0, height)]
        solids = [self.ifc.section(shapely.Polygon(rail), 0.04)]
        for n in range(gaps + 1):
            x, foot = (length - 0.04) * n / gaps, rise * n / gaps
            solids.append(self.ifc.prism(shapely.box(x, -0.02, x + 0.04, 0.02), foot, foot + height - 0.02))
        return self._add("IfcRailing", key, solids, at=(*start[:2], low), turn=facing, **more)

    def flight(
        self, key: str, start: Xy, facing: float, *, rise: float, risers: int, width: float = 1.2, tread: float = 0.28,
        base: float = 0, **more: Any,
    ) -> Entity:  # fmt: skip
        """`start` is the middle of the lowest riser. The last riser is the edge of the floor above, with no tread."""
        riser, run = rise / risers, (risers - 1) * tread
        steps = [((n + across) * tread, (n + 1) * riser) for n in range(risers - 1) for across in (0, 1)]
        side = shapely.Polygon([(0, 0), *steps, (run, rise - riser - SLAB), (0, -SLAB)]) & shapely.box(0, 0, run, rise)
        sizes = {"NumberOfRiser" if self.ifc.is_2x3 else "NumberOfRisers": risers, "NumberOfTreads": risers - 1}
        sizes |= {"RiserHeight": self.ifc.length(riser), "TreadLength": self.ifc.length(tread)}
        solid = self.ifc.section(side, width)
        return self._add("IfcStairFlight", key, [solid], at=(*start, base), turn=facing, **sizes | more)

    def stair(
        self, key: str, start: Xy, facing: float, *, rise: float, risers: int | Sequence[int], width: float = 1.2,
        tread: float = 0.28, turn: int = 0, well: float = 0.2, landing: float | None = None, base: float = 0,
        railings: bool = False, **more: Any,
    ) -> shapely.Polygon:  # fmt: skip
        """Flights joined by landings, which are as deep as the stair is wide unless `landing` is given.

        It is straight, or a dog-leg that turns LEFT or RIGHT as one climbs. `risers` is each flight's, or the total,
        which a dog-leg halves. Railings stand just outside the flights: by the well, or on both sides if straight.
        Returns the outline in plan, which is the hole that the floor above needs.
        """
        if isinstance(risers, int):
            risers = [risers - risers // 2, risers // 2] if turn else [risers]
        kind = {
            "ShapeType" if self.ifc.is_2x3 else "PredefinedType": "HALF_TURN_STAIR" if turn else "STRAIGHT_RUN_STAIR"
        }
        stair = self._add("IfcStair", key, [], **kind | more)
        depth, shift, covered = landing or width, turn * (width + well), []
        for n, count in enumerate(risers, 1):
            run, climb = (count - 1) * tread, rise * count / sum(risers)
            sizes = {"rise": climb, "risers": count, "width": width, "tread": tread, "base": base}
            self.flight(f"{key}/flight {n}", start, facing, part_of=stair, **sizes)
            for side in ((turn,) if turn else (LEFT, RIGHT)) if railings else ():
                foot, head = (_from(start, facing, ahead, side * (width / 2 + 0.02)) for ahead in (0, run))
                self.railing(f"{key}/railing {n} {side:+}", (*foot, base + climb / count), (*head, base + climb))
            left, right, base = max(shift, 0) + width / 2, min(shift, 0) - width / 2, base + climb
            corners = ((0, -width / 2), (run, -width / 2), (run, width / 2), (0, width / 2))
            covered += [_from(start, facing, *corner) for corner in corners]
            if n < len(risers):
                corners = ((run, right), (run + depth, right), (run + depth, left), (run, left))
                covered += (outline := [_from(start, facing, *corner) for corner in corners])
                self.slab(f"{key}/landing {n}", outline, top=base, PredefinedType="LANDING", part_of=stair)
                start, facing = _from(start, facing, run if turn else run + depth, shift), facing + 180 * abs(turn)
        return shapely.MultiPoint(covered).convex_hull.simplify(1e-6)

    def ramp(self, key: str, start: Xy, end: Xy, *, rise: float, width: float = 1.5, base: float = 0) -> Entity:
        """One flight, from the middle of its foot to the middle of its head."""
        facing, length = _line(start, end)
        ramp = self._add(
            "IfcRamp", key, [], **{"ShapeType" if self.ifc.is_2x3 else "PredefinedType": "STRAIGHT_RUN_RAMP"}
        )
        solid = self.ifc.section(shapely.Polygon([(0, 0), (0, -SLAB), (length, rise - SLAB), (length, rise)]), width)
        self._add("IfcRampFlight", f"{key}/flight", [solid], at=(*start, base), turn=facing, part_of=ramp)
        return ramp

    def space(
        self, key: str, outline: Outline, *, long_name: str | None = None, height: float = 2.8, **more: Any
    ) -> Entity:
        """A room. By custom its `name` is its number, and its long name says what it is."""
        more |= {"InteriorOrExteriorSpace": "INTERNAL"} if self.ifc.is_2x3 else {}
        more |= {"LongName": long_name, "CompositionType": "ELEMENT", "part_of": self._storey}
        return self.box(key, "IfcSpace", outline, height=height, **more)

    def furniture(
        self, key: str, outline: Outline, *, height: float = 0.75, kind: str = "TABLE", **more: Any
    ) -> Entity:
        """A block of furniture, of one of IFC4's kinds."""
        ifc_class, typed = self._furnishing(kind)
        return self.box(key, ifc_class, outline, height=height, **typed | more)

    def seat(
        self, key: str, at: Xy, facing: float, *, base: float = 0, name: str = "Fixed seat", **more: Any
    ) -> Entity:
        """A seat with a back, which takes up a square of 0.5 m about `at`."""
        half, (ifc_class, typed) = SEAT / 2, self._furnishing("CHAIR")
        side = [(-half, 0), (half, 0), (half, 0.45), (0.08 - half, 0.45), (0.08 - half, 0.9), (-half, 0.9)]
        solid = self.ifc.section(shapely.Polygon(side), SEAT - 0.02)
        return self._add(ifc_class, key, [solid], at=(*at, base), turn=facing, name=name, **typed | more)

    def save(self, path: Path) -> Path:
        """Write an .ifc or an .ifczip. The model can be added to, and saved again."""
        self.ifc.save(path)
        return path

    def _furnishing(self, kind: str) -> tuple[str, dict[str, Any]]:
        if self.ifc.is_2x3:
            return "IfcFurnishingElement", {"ObjectType": kind.capitalize()}
        return "IfcFurniture", {"PredefinedType": kind}

    def _level(self, ifc_class: str, key: str, whole: Entity, placement: Entity, **attributes: Any) -> Entity:
        attributes = {"Name": key.strip("()"), "CompositionType": "ELEMENT", **attributes}
        level = self.ifc.rooted(ifc_class, key, ObjectPlacement=placement, **attributes)
        self.ifc.relate("IfcRelAggregates", whole, level)
        return level

    def _add(
        self, ifc_class: str, key: str, solids: list[Entity], *, at: Xyz = (0, 0, 0), turn: float = 0,
        name: str | None = None, properties: Properties | None = None, part_of: Entity | None = None,
        storey: Entity | None = None, **attributes: Any,
    ) -> Entity:  # fmt: skip
        storey = self._storey if storey is None else storey
        attributes["ObjectPlacement"] = self.ifc.placement(storey.ObjectPlacement, at, turn)
        attributes["Representation"] = self.ifc.shape(solids) if solids else None
        element = self.ifc.rooted(ifc_class, key, **{"Name": key if name is None else name, **attributes})
        if part_of is not None:
            self.ifc.relate("IfcRelAggregates", part_of, element)
        elif ifc_class != "IfcOpeningElement":
            self.ifc.relate("IfcRelContainedInSpatialStructure", storey, element)
        self.ifc.describe(key, properties or {})
        return element

    def _fill(
        self, ifc_class: str, key: str, wall: str, at: Xy, sizes: Xyz, leaves: int, swing: int, more: dict[str, Any]
    ) -> Entity:
        host, (width, height, sill) = self._hosts[wall], sizes
        bearing, distance = _line(host.start, at)
        along = distance * math.cos(math.radians(bearing - host.facing))
        jamb = _from(host.start, host.facing, along - swing * width / 2)
        place = {"at": (*jamb, host.base + sill), "turn": host.facing + 180 * (swing == RIGHT), "storey": host.storey}
        outlines = [shapely.box(width * n / leaves, -0.025, width * (n + 1) / leaves, 0.025) for n in range(leaves)]
        solids = [self.ifc.prism(outline, 0, height) for outline in outlines]
        more = {"OverallWidth": self.ifc.length(width), "OverallHeight": self.ifc.length(height), **place, **more}
        if host.element.is_a("IfcCurtainWall"):
            return self._add(ifc_class, key, solids, part_of=host.element, **more)
        filling = self._add(ifc_class, key, solids, **more)
        cut = (0, -host.thickness / 2, width, host.thickness / 2)
        opening = self.box(f"{key}/opening", "IfcOpeningElement", cut, height=height, **place)
        rooted = self.ifc.rooted
        rooted(
            "IfcRelVoidsElement", f"{key}/voids", RelatingBuildingElement=host.element, RelatedOpeningElement=opening
        )
        rooted("IfcRelFillsElement", f"{key}/fills", RelatingOpeningElement=opening, RelatedBuildingElement=filling)
        return filling
