"""Every message of the program in US units: each length is in the unit of its trade, and shows that unit.

A length's unit follows from its placeholder's name. Where a name serves both, `OTHERWISE` has words of the message.
"""

import re

import pytest

from docs.messages import all_messages
from evacapp.text.conversions import US_UNITS
from evacapp.text.message import placeholders, tr
from evacapp.text.units import measuring

INCHES = """width least_door served now widest door each stair corridor riser tread going gap opening narrowest
    narrowest_gap deduction tolerance surely_open span room new old least shortest"""
OTHERWISE = {
    "width": ("× {depth",),
    "span": ("of floor and is", "on the floor; the rest"),
    "least": ("length from", "length is a number"),
    "length": ("by {width", "This wall is", "overlaps"),
    "limit": ("of under", "from the stair"),
    "reach": ("no door, exit or opening",),
    **dict.fromkeys(("lowest", "highest", "longest"), ("outside SFPE's data",)),
}
"""For each name, the messages in which it has the other unit than `INCHES` says."""
SI_WORDS = re.compile(r"(?<![\w'’/])([cm]?m|m²|metres?|°C)(?![\w'’])")


@pytest.fixture(scope="module")
def templates():
    """Those with a quantity that has a US unit. The verification cases stay as they were published."""
    own = (each for each in all_messages() if not all(path.startswith("verification") for path, _ in each.locations))
    found = [text for each in own for text in (each.id if each.pluralizable else [each.id])]
    return [text for text in found if any(unit in US_UNITS for unit in units_of(text).values())]


def units_of(template):
    forms = {name: form.partition(" ")[2] for name, form in placeholders(template)}
    return {name: unit[1:-1] if unit.startswith("(") else unit for name, unit in forms.items()}


def in_us(template, **values):
    with measuring("us"):
        return tr(
            template,
            **{name: 0 if form and "join" not in form else "…" for name, form in placeholders(template)} | values,
        )


def test_each_length_is_in_inches_or_feet_as_engineers_give_it(templates):
    """0.9144 m is 36 in or 3 ft. Its unit stands after it, or after the last number of its range or size."""
    wrong, seen = [], 0
    for template in templates:
        if SI_WORDS.search(in_us(template)):
            continue
        for name in (name for name, unit in units_of(template).items() if unit == "m"):
            is_fine = (name in INCHES.split()) != any(words in template for words in OTHERWISE.get(name, ()))
            number, unit = ("36", "in") if is_fine else ("3", "ft")
            shown, seen = in_us(template, **{name: 0.9144}), seen + 1
            if not re.search(rf"\b{number}(\.0+)?(( ?([×–]|to|by|and y) ?)0(\.0+)?)* {unit}\b", shown):
                wrong.append((name, shown))
    assert wrong == []
    assert seen > 200


def test_no_message_mixes_the_two_systems(templates):
    shown = [in_us(template) for template in templates]
    mixed = [text for text in shown if SI_WORDS.search(text) and re.search(r"\d (in|ft|ft²|°F)(?![\w])", text)]
    assert mixed == []


def test_a_message_stays_in_si_only_if_it_is_about_si_input(templates):
    in_si = [text for text in map(in_us, templates) if SI_WORDS.search(text)]
    reasons = ("coordinates are in metres", "The run spans", "outside the limits of", "κ =")
    assert [text for text in in_si if not any(words in text for words in reasons)] == []
