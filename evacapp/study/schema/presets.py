"""The profession's figures by name, each with its source. Most are known at second hand or from memory."""

from dataclasses import dataclass
from typing import Any

from evacapp.study.schema.mchs.mobility import MOBILITY_GROUPS
from evacapp.text.citation import cite
from evacapp.text.message import tr


def _uniform(low: float, high: float) -> dict[str, Any]:
    return {"distribution": "uniform", "min": low, "max": high}


def _profiles() -> dict[str, dict[str, Any]]:
    guide = cite("fds-evac", tr("FDS+Evac Technical Reference and User's Guide (Evac 2.6), table 1"))
    usual = {"adults": (0.95, 1.55), "men": (1.15, 1.55), "women": (0.95, 1.35), "children": (0.6, 1.2)}
    found: dict[str, dict[str, Any]] = {
        n: {"speed": _uniform(*ends), "source": guide} for n, ends in (usual | {"elderly": (0.5, 1.1)}).items()
    }
    imo = cite("imo", tr("IMO MSC.1/Circ.1533 (2016), tables 3.1, 3.4 and 3.5"))
    for name, (_, *ranges) in _IMO.items():
        speeds = zip(("speed", "speed_down", "speed_up"), ranges[::2], ranges[1::2], strict=True)
        found[f"imo-{name}"] = {key: _uniform(low, high) for key, low, high in speeds} | {"source": imo}
    slowest = tr("the slowest group, women over 50 with impaired mobility, of {imo}", imo=imo)
    found["reduced-mobility"] = found["imo-women-impaired-2"] | {"source": slowest}
    found["children"]["footprint"] = 0.07
    chair = tr(
        "the speed in {test}; the width in {standard}; the area in {order}",
        test=cite("nist-1822", tr("NIST TN 1822 (2013), test 2.10")),
        standard=cite("iso-7193"),
        order=cite("mchs-382"),
    )
    return found | {"wheelchair": {"speed": 0.8, "stairs": False, "width": 0.7, "footprint": 0.96, "source": chair}}


_IMO = {  # the share in per cent, and the minimum and maximum speeds on the level, down and up
    "women-under-30": (7, 0.93, 1.55, 0.56, 0.94, 0.47, 0.79),
    "women-30-50": (7, 0.71, 1.19, 0.49, 0.81, 0.44, 0.74),
    "women-over-50": (16, 0.56, 0.94, 0.45, 0.75, 0.37, 0.61),
    "women-impaired-1": (10, 0.43, 0.71, 0.34, 0.56, 0.28, 0.46),
    "women-impaired-2": (10, 0.37, 0.61, 0.29, 0.49, 0.23, 0.39),
    "men-under-30": (7, 1.11, 1.85, 0.76, 1.26, 0.50, 0.84),
    "men-30-50": (7, 0.97, 1.62, 0.64, 1.07, 0.47, 0.79),
    "men-over-50": (16, 0.84, 1.40, 0.50, 0.84, 0.38, 0.64),
    "men-impaired-1": (10, 0.64, 1.06, 0.38, 0.64, 0.29, 0.49),
    "men-impaired-2": (10, 0.55, 0.91, 0.33, 0.55, 0.25, 0.41),
}
PROFILES = _profiles() | {name: group.profile for name, group in MOBILITY_GROUPS.items()}
MIXES = {"imo-passengers": {f"imo-{name}": float(row[0]) for name, row in _IMO.items()}}

_PD_7974 = {  # minutes at the 1st and the 99th percentile, under management M1 and M2
    "familiar": (tr("awake and familiar, building B1–B2"), (0.5, 1.5), (1, 3)),
    "familiar-complex": (tr("awake and familiar, building B3"), (1, 2), (1.5, 3.5)),
    "unfamiliar-b1": (tr("awake and unfamiliar, building B1"), (0.5, 2.5), (1, 4)),
    "unfamiliar-b2": (tr("awake and unfamiliar, building B2"), (1, 3), (1.5, 4.5)),
    "unfamiliar-b3": (tr("awake and unfamiliar, building B3"), (1.5, 3.5), (2, 5)),
    "dwelling": (tr("asleep in a dwelling"), None, (5, 10)),
    "managed-sleeping": (tr("asleep in a managed building"), (10, 30), (15, 40)),
    "hotel": (tr("asleep in a hotel (2004 edition only)"), (15, 30), (20, 40)),
}
_C_VM2 = {
    "familiar-origin": 30,
    "familiar": 60,
    "unfamiliar-origin": 60,
    "unfamiliar-voice-origin": 30,
    "unfamiliar": 120,
    "unfamiliar-voice": 60,
    "asleep-origin": 60,
    "asleep-familiar": 300,
    "asleep-unfamiliar": 600,
    "asleep-unfamiliar-voice": 300,
    "in-care-origin": 60,
    "in-care": 120,
    "asleep-in-care": 1800,
}
_MCHS_382 = {  # minutes with a warning system of type I–II, III–V, and none
    "sleeping": (6, 4, 9),
    "hotel": (3, 2, 6),
    "assembly": (3, 1, 6),
    "office": (3, 1.5, 6),
    "industry": (2, 0.5, 6),
}
_MCHS_1140 = {"sleeping": 6, "hotel": 6, "assembly": 3, "office": 3, "industry": 3}


def _delays() -> dict[str, tuple[dict[str, Any], str]]:
    def fixed(seconds: float) -> dict[str, Any]:
        return {"distribution": "constant", "value": seconds}

    found: dict[str, tuple[dict[str, Any], str]] = {}
    for name, (occupancy, *levels) in _PD_7974.items():
        for number, ends in enumerate(levels, 1):
            if ends:
                keys = {"distribution": "lognormal", "p1": 60 * ends[0], "p99": 60 * ends[1]}
                found[f"pd7974-{name}-m{number}"] = (
                    keys,
                    cite(
                        "pd7974",
                        tr("PD 7974-6:2019, {occupancy}, management M{number}", occupancy=occupancy, number=number),
                    ),
                )
    for name, seconds in _C_VM2.items():
        found[f"cvm2-{name}"] = fixed(seconds), cite("cvm2", tr("New Zealand C/VM2, 2nd edition (2025), table 3.4.1.1"))
    imo = cite("imo-1238", tr("IMO MSC.1/Circ.1238 (2007), believed unchanged in Circ.1533"))
    found["imo-day"] = {"distribution": "lognormal", "mu": 3.44, "sigma": 0.94, "min": 0, "max": 300}, imo
    night = {"distribution": "lognormal", "mu": 3.95, "sigma": 0.84, "offset": 400, "min": 400, "max": 700}
    found["imo-night"] = night, imo
    for name, given in {"at-once": fixed(0), "quick": _uniform(0, 60), "slow": _uniform(60, 300)}.items():
        found[f"rimea-{name}"] = (
            given,
            cite("rimea", tr("RiMEA's three cases for unknown behaviour, edition not known")),
        )
    for name, row in _MCHS_382.items():
        for system, minutes in zip(("signal", "voice", "unwarned"), row, strict=True):
            found[f"mchs382-{name}-{system}"] = (
                fixed(60 * minutes),
                cite("mchs-382", tr("MChS order 382 (lapsed), table П5.1")),
            )
    for name, minutes in _MCHS_1140.items():
        found[f"mchs1140-{name}"] = fixed(60 * minutes), cite("mchs-1140", tr("MChS order 1140 (2022), table П4.1"))
    return found


DELAYS = _delays()
"""Pre-movement times: a distribution's keys, and their source."""


@dataclass(frozen=True)
class Load:
    """An occupant load factor, in m² a person. A `gross` one counts the walls and cores too."""

    area: float
    gross: bool
    source: str


_CODES = {
    "ibc": tr("International Building Code 2018, table 1004.5"),
    "nfpa": tr("NFPA 101 (2009; offices 2018), table 7.3.1.2"),
    "adb": tr("Approved Document B volume 2 (2019), table D1"),
}
_LOADS = {
    "standing": (0.46, 0.46, 0.3),
    "assembly": (0.65, 0.65, 0.5),
    "dining": (1.39, 1.4, 1.0),
    "classroom": (1.86, 1.9, None),
    "reading-room": (4.6, 4.6, 1.0),
    "office": (13.9, 14.0, 6.0),
    "shop": (5.6, 2.8, 2.0),
    "kitchen": (18.6, 9.3, 7.0),
    "industry": (9.3, 9.3, 5.0),
    "residential": (18.6, 18.6, 8.0),
    "warehouse": (46.5, 46.5, 30.0),
}
LOADS = {
    f"{code}-{use}": Load(area, code != "adb" and number >= 5, cite(code, title))
    for number, (use, row) in enumerate(_LOADS.items())
    for (code, title), area in zip(_CODES.items(), row, strict=True)
    if area
}
