"""The entities of an IFC file: its units, placements, solids and relations. It is given metres."""

import hashlib
import math
import zipfile
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import ifcopenshell
import ifcopenshell.guid
import shapely

Entity = ifcopenshell.entity_instance
Xyz = tuple[float, float, float]
Properties = Mapping[str, Mapping[str, Any]]
"""Values by property set and name. A value is a bool, int, float or str, or a pair of an IFC type and a raw value."""

METRES = {"m": 1.0, "mm": 0.001, "ft": 0.3048}
_VALUE_TYPES = {bool: "IfcBoolean", int: "IfcCountMeasure", float: "IfcReal", str: "IfcLabel"}
# Each relation's attribute for the one, and for the many.
_RELATIONS = {
    "IfcRelAggregates": ("RelatingObject", "RelatedObjects"),
    "IfcRelContainedInSpatialStructure": ("RelatingStructure", "RelatedElements"),
    "IfcRelDefinesByType": ("RelatingType", "RelatedObjects"),
}


def global_id(key: str) -> str:
    """The GlobalId of the element with this key, in any model."""
    return ifcopenshell.guid.compress(hashlib.sha256(key.encode()).hexdigest()[:32])


class IfcFile:
    """A project with units and a context, to which entities are added."""

    def __init__(self, name: str, schema: str, unit: str) -> None:
        self.file = ifcopenshell.file(schema=schema)
        self.is_2x3 = schema == "IFC2X3"
        self.entities: dict[str, Entity] = {}
        self._metres = METRES[unit]
        self._pending: dict[tuple[str, int], list[Entity]] = defaultdict(list)
        self._relations: dict[tuple[str, int], Entity] = {}
        # Equal points, axes and profiles are written once, which halves the file and the time.
        self._point, self._axes, self._profile = cache(self._point), cache(self._axes), cache(self._profile)
        self._up = self.new("IfcDirection", (0.0, 0.0, 1.0))
        self._history = self._owner_history() if self.is_2x3 else None
        model = self.new("IfcGeometricRepresentationContext", None, "Model", 3, 1e-5, self._axes((0, 0, 0)))
        self._body = self.new(
            "IfcGeometricRepresentationSubContext", "Body", "Model", ParentContext=model, TargetView="MODEL_VIEW"
        )
        self.project = self.rooted(
            "IfcProject", "(project)", Name=name, RepresentationContexts=[model], UnitsInContext=self._units(unit)
        )

    def new(self, ifc_class: str, *values: Any, **named: Any) -> Entity:
        """Like `create_entity`, but twice as quick, since nothing is kept for undoing."""
        entity = self.file.create(ifc_class, -1)
        for index, value in (*enumerate(values), *((entity.get_argument_index(k), v) for k, v in named.items())):
            if value is not None:
                entity.set_attribute_value_py(index, value)
        return entity

    def length(self, metres: float) -> float:
        """A length in the file's unit."""
        return round(metres / self._metres, 7) + 0.0

    def rooted(self, ifc_class: str, key: str, **attributes: Any) -> Entity:
        """An entity whose GlobalId follows from `key`, which may be used once only."""
        if key in self.entities:
            raise ValueError(f"the key {key!r} is used twice")
        self.entities[key] = self.new(ifc_class, global_id(key), self._history, **attributes)
        return self.entities[key]

    def placement(self, within: Entity | None, at: Xyz = (0, 0, 0), turn: float = 0) -> Entity:
        """Axes at a point of the placement `within`, turned anticlockwise by so many degrees."""
        return self.new("IfcLocalPlacement", within, self._axes(tuple(at), turn))

    def prism(self, outline: shapely.Polygon, bottom: float, top: float) -> Entity:
        """An upright solid."""
        position = self._axes((0, 0, bottom))
        return self.new("IfcExtrudedAreaSolid", self._profile(outline), position, self._up, self.length(top - bottom))

    def section(self, side: shapely.Polygon, width: float) -> Entity:
        """A solid whose side view is drawn in x and z, and which is `width` wide about y = 0."""
        across = self.new("IfcDirection", (0.0, -1.0, 0.0))
        along = self.new("IfcDirection", (1.0, 0.0, 0.0))
        position = self.new("IfcAxis2Placement3D", self._point((0, width / 2, 0)), across, along)
        return self.new("IfcExtrudedAreaSolid", self._profile(side), position, self._up, self.length(width))

    def shape(self, solids: list[Entity]) -> Entity:
        """The body of a product."""
        body = self.new("IfcShapeRepresentation", self._body, "Body", "SweptSolid", solids)
        return self.new("IfcProductDefinitionShape", None, None, [body])

    def relate(self, relation: str, one: Entity, member: Entity) -> None:
        """Add a member to an aggregate, a storey or a type. The relation is written on saving."""
        self._pending[relation, one.id()].append(member)

    def describe(self, key: str, properties: Properties) -> None:
        """Give property sets to the element with this key."""
        for title, values in properties.items():
            singles = []
            for name, value in values.items():
                typed = value if isinstance(value, tuple) else (_VALUE_TYPES[type(value)], value)
                singles.append(self.new("IfcPropertySingleValue", name, None, self.new(*typed)))
            group = self.rooted("IfcPropertySet", f"{key}/{title}", Name=title, HasProperties=singles)
            self.rooted(
                "IfcRelDefinesByProperties", f"{key}/{title}/relation",
                RelatedObjects=[self.entities[key]], RelatingPropertyDefinition=group,
            )  # fmt: skip

    def save(self, path: Path) -> None:
        """Write the same bytes for the same model, zipped if the name ends in .ifczip."""
        for (relation, number), members in self._pending.items():
            one, (its, theirs) = self.file.by_id(number), _RELATIONS[relation]
            if (relation, number) not in self._relations:
                self._relations[relation, number] = self.rooted(relation, f"{one.GlobalId}/{relation}", **{its: one})
            setattr(self._relations[relation, number], theirs, members)
        header = self.file.header.file_name
        header.name, header.time_stamp = self.project.Name, "2000-01-01T00:00:00"
        header.preprocessor_version = header.originating_system = "evacapp"
        text = self.file.to_string().encode()
        if path.suffix.lower() != ".ifczip":
            path.write_bytes(text)
            return
        entry = zipfile.ZipInfo(f"{path.stem}.ifc")
        entry.create_system = 3  # Otherwise it depends on the platform.
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr(entry, text, zipfile.ZIP_DEFLATED, 9)

    def _point(self, point: Iterable[float]) -> Entity:
        return self.new("IfcCartesianPoint", [self.length(value) for value in point])

    def _axes(self, at: Xyz, turn: float = 0) -> Entity:
        if not turn:
            return self.new("IfcAxis2Placement3D", self._point(at))
        ahead = [round(part(math.radians(turn)), 12) + 0.0 for part in (math.cos, math.sin)]
        return self.new("IfcAxis2Placement3D", self._point(at), self._up, self.new("IfcDirection", [*ahead, 0.0]))

    def _profile(self, outline: shapely.Polygon) -> Entity:
        curves = []
        for ring in shapely.get_rings(shapely.orient_polygons(outline)):
            points = [self._point(corner) for corner in ring.coords[:-1]]
            curves.append(self.new("IfcPolyline", [*points, points[0]]))
        if len(curves) == 1:
            return self.new("IfcArbitraryClosedProfileDef", "AREA", None, curves[0])
        return self.new("IfcArbitraryProfileDefWithVoids", "AREA", None, curves[0], curves[1:])

    def _units(self, unit: str) -> Entity:
        length = self.new("IfcSIUnit", UnitType="LENGTHUNIT", Prefix="MILLI" if unit == "mm" else None, Name="METRE")
        if unit == "ft":
            factor = self.new("IfcMeasureWithUnit", self.new("IfcLengthMeasure", METRES[unit]), length)
            exponents = self.new("IfcDimensionalExponents", 1, 0, 0, 0, 0, 0, 0)
            length = self.new("IfcConversionBasedUnit", exponents, "LENGTHUNIT", "FOOT", factor)
        area = self.new("IfcSIUnit", UnitType="AREAUNIT", Name="SQUARE_METRE")
        angle = self.new("IfcSIUnit", UnitType="PLANEANGLEUNIT", Name="RADIAN")
        return self.new("IfcUnitAssignment", [length, area, angle])

    def _owner_history(self) -> Entity:
        maker = self.new("IfcOrganization", Name="evacapp")
        user = self.new("IfcPersonAndOrganization", self.new("IfcPerson", FamilyName="evacapp"), maker)
        program = self.new("IfcApplication", maker, "1", "evacapp", "evacapp")
        return self.new("IfcOwnerHistory", user, program, ChangeAction="NOCHANGE", CreationDate=0)
