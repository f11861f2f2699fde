"""What a model says of an element in words and numbers."""

from typing import Any


def type_of(element: Any) -> Any:
    """The type or style that an element is an instance of, if any."""
    relations = (*getattr(element, "IsTypedBy", ()), *element.IsDefinedBy)
    return next((each.RelatingType for each in relations if each.is_a("IfcRelDefinesByType")), None)


def whole_of(element: Any) -> Any:
    """The element that this one is a part of, if any."""
    return next((each.RelatingObject for each in element.Decomposes if each.RelatingObject.is_a("IfcElement")), None)


def parts_within(element: Any) -> list[Any]:
    """An element, its parts and theirs."""
    found = [element]
    for each in found:
        found += [part for relation in each.IsDecomposedBy for part in relation.RelatedObjects if part not in found]
    return found


def stated(element: Any, attribute: str) -> str:
    """An enumeration such as `PredefinedType`, from an element or else its type; empty where neither defines it."""
    values = (getattr(each, attribute, None) for each in (element, type_of(element)))
    return next((str(value) for value in values if value not in (None, "NOTDEFINED", "USERDEFINED")), "")


def wording_of(element: Any) -> str:
    """The names of an element and of its type."""
    kind = type_of(element)
    return " ".join(str(name) for name in (element.Name, element.ObjectType, kind and kind.Name) if name)


def title_of(element: Any) -> str:
    """An element as an engineer would look for it in a viewer."""
    return " ".join(f"{element.is_a()} {element.Name or ''}"[:80].split()) + f" ({element.GlobalId})"


def properties_of(element: Any) -> dict[str, Any]:
    """The single values in the property sets of an element and of its type, by name in lower case.

    Lengths are in the file's unit.
    """
    own = [each.RelatingPropertyDefinition for each in element.IsDefinedBy if each.is_a("IfcRelDefinesByProperties")]
    values: dict[str, Any] = {}
    for group in (*(getattr(type_of(element), "HasPropertySets", None) or ()), *own):
        for entry in getattr(group, "HasProperties", None) or ():
            if entry.is_a("IfcPropertySingleValue") and entry.Name and (value := entry.NominalValue) is not None:
                values[entry.Name.casefold()] = value.wrappedValue
        if lining := getattr(group, "LiningThickness", None):
            values["liningthickness"] = lining
    return values


def number_among(values: dict[str, Any], names: tuple[str, ...]) -> float | None:
    """The first positive number that some properties state under one of some names."""
    found = (values.get(name) for name in names)
    return next(
        (float(each) for each in found if isinstance(each, int | float) and each is not True and each > 0), None
    )
