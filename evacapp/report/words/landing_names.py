"""The names that the program gives to a stair's doors. A study knows them in English, and a report translates them."""

from collections.abc import Mapping
from typing import Any

from evacapp.results.assessment import Assessment
from evacapp.text.message import Message, tr


def landing_names(assessment: Assessment) -> dict[str, Message]:
    """Each as a message, by its English."""
    return {
        landing.door.name: tr("{stair} at {floor}", stair=stair.name, floor=landing.floor)
        for outcome in assessment.outcomes
        for stair in outcome.building.stairs
        for landing in stair.landings
        if landing.door.name == f"{stair.name} at {landing.floor}"  # not translated
    }


def with_names(text: Any, names: Mapping[str, Message]) -> Any:
    """A text, or one of its values, with a message in place of each of some names."""
    if isinstance(text, Message):
        values = {key: with_names(value, names) for key, value in text.values.items()}
        return (
            text
            if all(values[key] is text.values[key] for key in values)
            else Message(text.template, values, text.plural)
        )
    if isinstance(text, tuple):
        parts = tuple(with_names(part, names) for part in text)
        return text if all(new is old for new, old in zip(parts, text, strict=True)) else parts
    return names.get(text, text) if isinstance(text, str) else text
