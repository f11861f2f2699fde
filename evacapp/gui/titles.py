"""What the window calls the presets, and the study's keys within a sentence.

The forms' own labels are in `labels.toml`. `title_templates` gives those to translators too.
"""

from collections.abc import Iterator
from itertools import chain

from pydantic import BaseModel

from evacapp.study.glossary import keys_of
from evacapp.study.labels import key_label, label_templates
from evacapp.study.preset_names import case_of, people_of, use_of
from evacapp.study.schema.presets import DELAYS, LOADS, MIXES, PROFILES
from evacapp.study.schema.study import Study
from evacapp.text.message import Message, tr, translated

_CODES = {"ibc": tr("IBC"), "nfpa": tr("NFPA 101"), "adb": tr("Approved Document B")}
_STANDARDS = {
    "pd7974": tr("PD 7974-6"),
    "cvm2": tr("C/VM2"),
    "imo": tr("IMO"),
    "rimea": tr("RiMEA"),
    "mchs382": tr("MChS 382"),
    "mchs1140": tr("MChS 1140"),
}


def use_title(key: str) -> str:
    """The use of a room that a preset load factor is for, such as "Office"."""
    return translated(use_of(key))


def load_title(key: str) -> str:
    """A preset load factor in full, such as "Office: 13.9 m² a person, gross (IBC)"."""
    if key not in LOADS:
        return key
    values = {"use": use_title(key), "area": LOADS[key].area, "code": _CODES[key.partition("-")[0]]}
    if LOADS[key].gross:
        return tr("{use}: {area:g m²} a person, gross ({code})", **values)
    return tr("{use}: {area:g m²} a person, net ({code})", **values)


def profile_title(key: str) -> str:
    """A preset profile or mix in full, such as "Wheelchair users". The study's own profiles keep their names."""
    return translated(people_of(key))


def delay_title(key: str) -> str:
    """A preset pre-movement time in full, such as "Awake and familiar: 60 s (C/VM2)"."""
    if key not in DELAYS:
        return key
    given = DELAYS[key][0]
    values = {"case": case_of(key), "standard": _STANDARDS[key.partition("-")[0]]}
    if "value" in given:
        return tr("{case}: {time:g s} ({standard})", time=given["value"], **values)
    low, high = given.get("p1", given.get("min")), given.get("p99", given.get("max"))
    return tr("{case}: {low:g}–{high:g s} ({standard})", low=low, high=high, **values)


def preset_title(key: str) -> str:
    """The full name of a preset load factor, profile, mix or pre-movement time. Any other name stays as it is."""
    return load_title(key) if key in LOADS else delay_title(key) if key in DELAYS else profile_title(key)


def load_titles() -> dict[str, str]:
    """The preset load factors' full names, by their keys."""
    return {key: load_title(key) for key in LOADS}


def code_titles() -> dict[str, str]:
    """The codes that have preset load factors, by the first word of those presets' keys."""
    return {key: translated(title) for key, title in _CODES.items()}


def profile_titles() -> dict[str, str]:
    """The full names of the preset profiles and mixes, by their keys. Those for ships come last."""
    return {key: profile_title(key) for key in sorted((*MIXES, *PROFILES), key=lambda key: key.startswith("imo"))}


def delay_titles() -> dict[str, str]:
    """The preset pre-movement times' full names, by their keys."""
    return {key: delay_title(key) for key in DELAYS}


def _words(key: str) -> str:
    return key.replace("pre_evacuation", "pre-movement").replace("_", " ")


def _noun(key: str) -> str:
    return key.removesuffix("s")


def key_name(key: str) -> Message:
    """A key as it is named within a sentence, such as "time limit"."""
    return tr(_words(key))


def table_title(key: str) -> str:
    """One of the study's tables as a heading, such as "Design questions"."""
    return key_label(Study, key)


def entry_noun(key: str) -> Message:
    """What the names of a list's new entries begin with, such as "stair"."""
    return tr(_noun(key))


def title_templates() -> Iterator[str]:
    """The English of every name that the window gives to the study's keys, tables and choices."""

    def names_in(table: type[BaseModel]) -> Iterator[str]:
        for name, key in keys_of(table).items():
            yield _words(name)
            if key.table is not None:
                yield _noun(name)
                yield from names_in(key.table)

    return chain(names_in(Study), label_templates())
