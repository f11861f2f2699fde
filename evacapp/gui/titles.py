"""What the window calls the presets, and the study's keys within a sentence.

The forms' own labels are in `labels.toml`. `title_templates` gives those to translators too.
"""

from collections.abc import Iterator
from itertools import chain

from pydantic import BaseModel

from evacapp.study.glossary import keys_of
from evacapp.study.labels import key_label, label_templates
from evacapp.study.schema.mchs.mobility import MOBILITY_GROUPS
from evacapp.study.schema.presets import DELAYS, LOADS, MIXES, PROFILES
from evacapp.study.schema.study import Study
from evacapp.text.message import Message, tr, translated

_USES = {
    "standing": tr("Standing space"),
    "assembly": tr("Assembly, loose chairs"),
    "dining": tr("Dining, tables and chairs"),
    "classroom": tr("Classroom"),
    "reading-room": tr("Reading room"),
    "office": tr("Office"),
    "shop": tr("Shop"),
    "kitchen": tr("Kitchen"),
    "industry": tr("Industry"),
    "residential": tr("Residential"),
    "warehouse": tr("Warehouse"),
}
_CODES = {"ibc": tr("IBC"), "nfpa": tr("NFPA 101"), "adb": tr("Approved Document B")}
_PROFILES = {
    "adults": tr("Adults"),
    "men": tr("Men"),
    "women": tr("Women"),
    "children": tr("Children"),
    "elderly": tr("Elderly people"),
    "reduced-mobility": tr("People with reduced mobility"),
    "wheelchair": tr("Wheelchair users"),
    **{name: tr("{group} (MChS 1140)", group=group.title) for name, group in MOBILITY_GROUPS.items()},
    "imo-passengers": tr("Mix of passengers (IMO)"),
    "imo-women-under-30": tr("Women under 30 (IMO)"),
    "imo-women-30-50": tr("Women of 30 to 50 (IMO)"),
    "imo-women-over-50": tr("Women over 50 (IMO)"),
    "imo-women-impaired-1": tr("Women over 50, mobility impaired 1 (IMO)"),
    "imo-women-impaired-2": tr("Women over 50, mobility impaired 2 (IMO)"),
    "imo-men-under-30": tr("Men under 30 (IMO)"),
    "imo-men-30-50": tr("Men of 30 to 50 (IMO)"),
    "imo-men-over-50": tr("Men over 50 (IMO)"),
    "imo-men-impaired-1": tr("Men over 50, mobility impaired 1 (IMO)"),
    "imo-men-impaired-2": tr("Men over 50, mobility impaired 2 (IMO)"),
}
_STANDARDS = {
    "pd7974": tr("PD 7974-6"),
    "cvm2": tr("C/VM2"),
    "imo": tr("IMO"),
    "rimea": tr("RiMEA"),
    "mchs382": tr("MChS 382"),
    "mchs1140": tr("MChS 1140"),
}
_CASES = {
    "pd7974-familiar": tr("Awake and familiar, building B1–B2"),
    "pd7974-familiar-complex": tr("Awake and familiar, building B3"),
    "pd7974-unfamiliar-b1": tr("Awake and unfamiliar, building B1"),
    "pd7974-unfamiliar-b2": tr("Awake and unfamiliar, building B2"),
    "pd7974-unfamiliar-b3": tr("Awake and unfamiliar, building B3"),
    "pd7974-dwelling": tr("Asleep in a dwelling"),
    "pd7974-managed-sleeping": tr("Asleep in a managed building"),
    "pd7974-hotel": tr("Asleep in a hotel"),
    "cvm2-familiar-origin": tr("Awake and familiar, in the room of the fire"),
    "cvm2-familiar": tr("Awake and familiar"),
    "cvm2-unfamiliar-origin": tr("Awake and unfamiliar, in the room of the fire"),
    "cvm2-unfamiliar-voice-origin": tr("Awake and unfamiliar, voice alarm, in the room of the fire"),
    "cvm2-unfamiliar": tr("Awake and unfamiliar"),
    "cvm2-unfamiliar-voice": tr("Awake and unfamiliar, voice alarm"),
    "cvm2-asleep-origin": tr("Asleep, in the room of the fire"),
    "cvm2-asleep-familiar": tr("Asleep and familiar"),
    "cvm2-asleep-unfamiliar": tr("Asleep and unfamiliar"),
    "cvm2-asleep-unfamiliar-voice": tr("Asleep and unfamiliar, voice alarm"),
    "cvm2-in-care-origin": tr("Awake and in care, in the room of the fire"),
    "cvm2-in-care": tr("Awake and in care"),
    "cvm2-asleep-in-care": tr("Asleep and in care"),
    "imo-day": tr("Passengers by day"),
    "imo-night": tr("Passengers by night"),
    "rimea-at-once": tr("Everybody at once"),
    "rimea-quick": tr("Quick response"),
    "rimea-slow": tr("Slow response"),
    **{
        f"{order}-{use}": title
        for order in ("mchs382", "mchs1140")
        for use, title in {
            "sleeping": tr("Residential and care"),
            "hotel": tr("Hotel"),
            "assembly": tr("Assembly"),
            "office": tr("Office"),
            "industry": tr("Industry"),
        }.items()
    },
}
_CONDITIONS = {
    "m1": tr("management M1"),
    "m2": tr("management M2"),
    "signal": tr("warning system I–II"),
    "voice": tr("warning system III–V"),
    "unwarned": tr("no warning system"),
}


def use_title(key: str) -> str:
    """The use of a room that a preset load factor is for, such as "Office"."""
    return translated(_USES[key.partition("-")[2]])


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
    return translated(_PROFILES.get(key, key))


def delay_title(key: str) -> str:
    """A preset pre-movement time in full, such as "Awake and familiar: 60 s (C/VM2)"."""
    if key not in DELAYS:
        return key
    (stem, _, last), given = key.rpartition("-"), DELAYS[key][0]
    case = _CASES.get(key) or tr("{case}, {condition}", case=_CASES[stem], condition=_CONDITIONS[last])
    values = {"case": case, "standard": _STANDARDS[key.partition("-")[0]]}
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
