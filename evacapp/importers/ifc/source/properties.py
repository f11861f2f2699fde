"""What a model says of an element in words and numbers."""

from typing import Any


def attribute(entity: Any, name: str) -> Any:
    """An attribute of an entity, or None if there is no entity or its class lacks it.

    For a name that it lacks, `getattr` would have ifcopenshell import its schema's rules, or compile them.
    """
    return getattr(entity, name) if entity is not None and entity.get_attribute_category(name) in (1, 2) else None


def type_of(element: Any) -> Any:
    """The type or style that an element is an instance of, if any."""
    relations = element.IsTypedBy if element.get_attribute_category("IsTypedBy") else element.IsDefinedBy
    return next((each.RelatingType for each in relations if each.is_a("IfcRelDefinesByType")), None)


def whole_of(element: Any) -> Any:
    """The element that this one is a part of, if any."""
    return next((each.RelatingObject for each in element.Decomposes if each.RelatingObject.is_a("IfcElement")), None)


def has_door(element: Any) -> bool:
    """Whether a door stands in an opening of an element."""
    fillings = (
        way for void in element.HasOpenings for way in attribute(void.RelatedOpeningElement, "HasFillings") or ()
    )
    return any(way.RelatedBuildingElement.is_a("IfcDoor") for way in fillings)


def parts_within(element: Any) -> list[Any]:
    """An element, its parts and theirs."""
    found = [element]
    for each in found:
        found += [part for relation in each.IsDecomposedBy for part in relation.RelatedObjects if part not in found]
    return found


def stated(element: Any, name: str) -> str:
    """An enumeration such as `PredefinedType`, from an element or else its type; empty where neither defines it."""
    values = (attribute(each, name) for each in (element, type_of(element)))
    return next((str(value) for value in values if value not in (None, "NOTDEFINED", "USERDEFINED")), "")


def wording_of(element: Any) -> str:
    """The names of an element and of its type."""
    kind = type_of(element)
    return " ".join(str(name) for name in (element.Name, element.ObjectType, kind and kind.Name) if name)


def title_of(element: Any) -> str:
    """An element as an engineer would look for it in a viewer."""
    return " ".join(f"{element.is_a()} {element.Name or ''}"[:80].split()) + f" ({element.GlobalId})"


def properties_of(element: Any, names: tuple[str, ...]) -> dict[str, Any]:
    """Some single values in the property sets of an element and of its type, by name in lower case.

    Lengths are in the file's unit. A door also has its lining's thickness, and the share of it that is a fixed panel.
    """
    own = [each.RelatingPropertyDefinition for each in element.IsDefinedBy if each.is_a("IfcRelDefinesByProperties")]
    own = [group for each in own if each for group in (each if isinstance(each, tuple) else [each])]
    values: dict[str, Any] = {}
    for group in (*(attribute(type_of(element), "HasPropertySets") or ()), *own):
        for entry in attribute(group, "HasProperties") or ():
            name = str(entry.get_argument(0)).casefold()
            if name in names and (value := attribute(entry, "NominalValue")) is not None:
                values[name] = value.wrappedValue
        if lining := attribute(group, "LiningThickness"):
            values["liningthickness"] = lining
        if attribute(group, "PanelOperation") == "FIXEDPANEL":
            values["fixedshare"] = values.get("fixedshare", 0) + (group.PanelWidth or 0.5)
    return values


def number_among(values: dict[str, Any], names: tuple[str, ...]) -> float | None:
    """The first positive number that some properties state under one of some names."""
    found = (values.get(name) for name in names)
    return next(
        (float(each) for each in found if isinstance(each, int | float) and each is not True and each > 0), None
    )
