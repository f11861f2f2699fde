"""How fast a person takes a toxic dose and a heat dose, and how irritant the air is. A dose of 1 disables half."""

from collections.abc import Mapping
from typing import Literal

import numpy as np

DoseMethod = Literal["purser", "iso-13571"]
Clothing = Literal["full", "light"]
Gases = Mapping[str, np.ndarray | float]
"""Concentrations by the names in `GASES`, and in its units. A gas that is left out is taken as in fresh air."""

IRRITANTS = {
    "hcl": (114000, 900, 1000),
    "hbr": (114000, 900, 1000),
    "hf": (87000, 900, 500),
    "so2": (12000, 120, 150),
    "no2": (1900, 350, 250),
    "acrolein": (4500, 20, 30),
    "formaldehyde": (22500, 30, 250),
}
"""Purser's lethal dose (ppm·min) and incapacitating concentration (ppm), from the FDS+Evac Guide, table 2; and the
incapacitating concentration of ISO 13571, from memory."""
GASES = {"co": "ppm", "co2": "%", "o2": "%", "hcn": "ppm", "no": "ppm", **dict.fromkeys(IRRITANTS, "ppm")}
TOXIC_GASES: dict[DoseMethod, tuple[str, ...]] = {"purser": tuple(GASES), "iso-13571": ("co", "co2", "hcn")}
"""Those that each method's toxic dose counts."""
PAINFUL_FLUX = 2.5
"""Radiant flux below this (kW/m²) adds nothing to the heat dose."""
LEAST_OXYGEN = 13.0
"""ISO 13571 leaves oxygen out, and so holds only above this (%). The figure is from memory."""
RADIATING = 200.0
"""From this temperature (°C), smoke sends more than that flux to those in it or beneath it."""
CONVECTION = {"full": (4.1e8, 3.61), "light": (5e7, 3.4)}


def toxic_rate(gases: Gases, method: DoseMethod, least: Gases | None = None) -> np.ndarray:
    """The toxic dose (FED) that is taken in a minute.

    Where the gases are known only within a range, `gases` has its top and `least` its bottom, and the worse counts.
    """
    if method == "iso-13571":
        breathing = np.exp(_of(gases, "co2") / 5)
        return np.asarray(_of(gases, "co") * breathing / 35000 + (_of(gases, "hcn") * breathing) ** 2.36 / 1.2e6)
    return _purser_rate(gases, {**gases, **(least or {})})


def _purser_rate(most: Gases, least: Gases) -> np.ndarray:
    """FDS+Evac Guide, equations 12 to 19, as FDS itself applies them.

    Both oxides of nitrogen offset cyanide; breathing is no faster without CO₂; and there is no hypoxia from 20 % O₂.
    """
    cyanide = np.clip(_of(most, "hcn") - _of(least, "no") - _of(least, "no2"), 0, 5000)
    rate = 2.764e-5 * _of(most, "co") ** 1.036 + (cyanide > 0) * (np.exp(cyanide / 43) / 220 - 0.0045)
    rate = rate + (_of(most, "no") + _of(most, "no2")) / 1500
    rate = rate + sum(_of(most, name) / lethal for name, (lethal, *_) in IRRITANTS.items() if name in most)
    rate = rate * np.where((co2 := _of(most, "co2")) > 0, np.exp(0.1903 * co2 + 2.0004) / 7.1, 1.0)
    if "o2" in least:
        rate = rate + ((o2 := _of(least, "o2")) < 20) / np.exp(8.13 - 0.54 * (20.9 - o2))
    return np.asarray(rate)


def _of(gases: Gases, name: str) -> np.ndarray:
    return np.asarray(np.maximum(gases.get(name, 0.0), 0.0))


def irritant_concentration(gases: Gases, method: DoseMethod) -> np.ndarray:
    """The fractional irritant concentration (FIC). It holds at one instant, and is never summed over time."""
    column = 1 if method == "purser" else 2
    return np.asarray(sum(_of(gases, name) / limits[column] for name, limits in IRRITANTS.items() if name in gases))


def convective_rate(temperature: np.ndarray | float, clothing: Clothing) -> np.ndarray:
    """The heat dose that is taken in a minute from air at a temperature (°C)."""
    factor, power = CONVECTION[clothing]
    return np.asarray(np.maximum(temperature, 0.0) ** power / factor)


def layer_flux(temperature: np.ndarray) -> np.ndarray:
    """The most radiant flux (kW/m²) that a layer at a temperature (°C) can send: a black body's, from `RADIATING`."""
    return np.where(temperature >= RADIATING, 5.670374e-11 * (273.15 + temperature) ** 4, 0.0)


def radiant_rate(flux: np.ndarray | float) -> np.ndarray:
    """The heat dose that is taken in a minute from an incident radiant flux (kW/m²), until pain."""
    return np.where(np.greater_equal(flux, PAINFUL_FLUX), np.maximum(flux, 0.0) ** 1.9 / 4.2, 0.0)
