"""Whom or what each preset is for, in words."""

from evacapp.study.schema.mchs.mobility import MOBILITY_GROUPS
from evacapp.text.message import tr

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


def use_of(load: str) -> str:
    """The use of a room that a preset load factor is for."""
    return _USES[load.partition("-")[2]]


def people_of(profile: str) -> str:
    """Whom a preset profile or mix is for. Any other name stays as it is."""
    return _PROFILES.get(profile, profile)


def case_of(delay: str) -> str:
    """Whom a preset pre-movement time is for: the row of its source's table."""
    stem, _, last = delay.rpartition("-")
    return _CASES.get(delay) or tr("{case}, {condition}", case=_CASES[stem], condition=_CONDITIONS[last])
