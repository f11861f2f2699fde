"""What each element of a model is to somebody who walks through it."""

import re
from collections import defaultdict
from typing import Any, Literal

from evacapp.importers.hints import LayerPatterns
from evacapp.importers.ifc.source.model import IfcModel
from evacapp.importers.ifc.source.properties import attribute, has_door, stated, type_of, whole_of, wording_of
from evacapp.importers.recognition.layers.names import Role, role_by_name

ElementRole = Literal[
    "wall", "slab", "stair", "railing", "obstacle", "door", "window", "space", "seat", "furniture", "lift", "terrain",
    "beam", "generic", "unread", "ignore",
]  # fmt: skip
_BY_CLASS: dict[str, ElementRole] = {
    **dict.fromkeys(("IfcWall", "IfcColumn", "IfcCurtainWall", "IfcPlate", "IfcMember", "IfcChimney"), "wall"),
    **dict.fromkeys(("IfcStair", "IfcStairFlight", "IfcRamp", "IfcRampFlight"), "stair"),
    **dict.fromkeys(("IfcSlab", "IfcRoof", "IfcCovering", "IfcFooting"), "slab"),
    **dict.fromkeys(("IfcSite", "IfcGeographicElement"), "terrain"),
    "IfcRailing": "railing",
    "IfcBeam": "beam",
    "IfcDoor": "door",
    "IfcWindow": "window",
    "IfcSpace": "space",
    "IfcFurnishingElement": "furniture",
    "IfcTransportElement": "lift",
    "IfcBuildingElementProxy": "generic",
    "IfcBuildingElementPart": "generic",
}
_BY_LAYER: dict[Role, ElementRole] = {
    "walls": "wall",
    "glazing": "wall",
    "doors": "door",
    "exits": "door",
    "openings": "door",
    "seats": "seat",
    "stairs": "stair",
    "obstacles": "obstacle",
    "furniture": "furniture",
    "rooms": "space",
    "ignore": "ignore",
}
_MOST_FACES = 300
"""A generic element with more faces than this is a tree, a car or a figure, and slow to mesh."""
_FEWEST_SEATS = 12


def elements_by_role(model: IfcModel, layers: LayerPatterns) -> dict[ElementRole, list[Any]]:
    """The elements of a model in each role. One that only holds its parts together is left to those."""
    roles: dict[ElementRole, list[Any]] = defaultdict(list)
    named = tuple(layer for layer in layers if layer[0] != "obstacles" or not layer[1].casefold().startswith("ifc"))
    by_class: dict[str, ElementRole] = {}
    for element in model.entities.by_type("IfcProduct"):
        if (name := element.is_a()) not in by_class:
            by_class[name] = next((role for kind, role in _BY_CLASS.items() if element.is_a(kind)), "ignore")
        if element.is_a("IfcOpeningElement") or (element.IsDecomposedBy and not element.Representation):
            continue
        told = stated_role(element, layers)
        own = _role(element, by_class[name])
        is_seat = own == "seat" and not stated_role(
            element, named
        )  # To ask for all furniture is not to lose the seats.
        roles[_BY_LAYER[told] if told and not is_seat else own].append(element)
    if len(roles["seat"]) < _FEWEST_SEATS and not any(role == "seats" for role, _ in layers):
        roles["furniture"] += roles.pop("seat")
    return roles


def stated_role(element: Any, layers: LayerPatterns) -> Role | None:
    """The role that a study gives an element, or the whole that it is part of. The longest pattern counts."""
    ranked = sorted(layers, key=lambda layer: -len(layer[1]))
    return next((role for role, pattern in ranked if matches(element, pattern)), None)


def matches(element: Any, pattern: str) -> bool:
    """Whether a pattern of `layers` fits the GlobalId, class, name or type name of an element or of its whole."""
    wildcards = re.compile(re.escape(pattern).replace(r"\*", ".*").replace(r"\?", "."), re.I | re.S)
    for each in filter(None, (element, whole_of(element))):
        names = (each.is_a(), each.Name, attribute(type_of(each), "Name"))  # not translated
        if each.GlobalId == pattern or each.is_a(pattern) or any(wildcards.fullmatch(name or "") for name in names):
            return True
    return False


def _role(element: Any, by_class: ElementRole) -> ElementRole:
    if by_class in ("ignore", "space", "door", "window", "railing"):
        return by_class
    if (whole := whole_of(element)) is not None:
        if whole.is_a("IfcStair") or whole.is_a("IfcRamp"):
            return (
                "ignore" if element.is_a("IfcMember") and stated(element, "PredefinedType") == "STRINGER" else "stair"
            )
        if by_class == "generic":
            by_class = next((role for kind, role in _BY_CLASS.items() if whole.is_a(kind)), by_class)
    if element.is_a("IfcCovering") and has_door(element):
        return "wall"
    if element.is_a("IfcCovering"):
        return "slab" if stated(element, "PredefinedType") in ("FLOORING", "ROOFING") else "ignore"
    if element.is_a("IfcGeographicElement"):
        return "terrain" if stated(element, "PredefinedType") == "TERRAIN" else "ignore"
    if by_class not in ("furniture", "generic"):
        return by_class
    named = role_by_name(wording_of(element))
    if named == "seats" or stated(element, "PredefinedType") == "CHAIR":
        return "seat"
    if by_class == "furniture" or named == "furniture":
        return "furniture"
    if stated(element, "PredefinedType").startswith("PROVISION"):
        return "ignore"
    if named in ("walls", "glazing", "stairs"):
        return _BY_LAYER[named]
    bodies = element.Representation.Representations if element.Representation else ()
    return "generic" if sum(map(_faces, bodies)) <= _MOST_FACES else "unread"


def _faces(shape: Any, depth: int = 0) -> int:
    """About how many faces a representation has."""
    count = 0
    for item in shape.Items or ():
        if item.is_a("IfcMappedItem"):
            count += _faces(item.MappingSource.MappedRepresentation, depth + 1) if depth < 8 else _MOST_FACES
        elif item.is_a("IfcManifoldSolidBrep"):
            count += len(item.Outer.CfsFaces)
        elif item.is_a("IfcTessellatedFaceSet"):
            count += len(attribute(item, "Faces") or item.CoordIndex)  # not translated
        else:
            shells = attribute(item, "SbsmBoundary") or attribute(item, "FbsmFaces") or ()
            count += sum(len(shell.CfsFaces) for shell in shells) or 6
        if count > _MOST_FACES:
            break
    return count
