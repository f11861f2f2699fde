"""Which of FDS's output quantities bear on tenability, and how they are turned into conditions."""

import re
from dataclasses import dataclass

import numpy as np

from evacapp.fire.dose_rates import GASES

_SPECIES = {  # not translated
    "CARBON MONOXIDE": ("co", 28.010),
    "CARBON DIOXIDE": ("co2", 44.010),
    "OXYGEN": ("o2", 31.999),
    "HYDROGEN CYANIDE": ("hcn", 27.025),
    "NITRIC OXIDE": ("no", 30.006),
    "NITROGEN DIOXIDE": ("no2", 46.006),
    "HYDROGEN CHLORIDE": ("hcl", 36.461),
    "HYDROGEN BROMIDE": ("hbr", 80.912),
    "HYDROGEN FLUORIDE": ("hf", 20.006),
    "SULFUR DIOXIDE": ("so2", 64.064),
    "ACROLEIN": ("acrolein", 56.063),
    "FORMALDEHYDE": ("formaldehyde", 30.026),
}
"""By FDS's name: ours, and the molar mass (g/mol)."""
AIR = 29.0
"""The molar mass (g/mol) that smoke is taken to have, where a gas is given by mass."""
AMBIENT = 20.0
AMBIENT_FLUX = 5.670374e-11 * (273.15 + AMBIENT) ** 4
"""The radiant flux (kW/m²) on any surface in a room with no fire. The integrated intensity there is four times it."""
ALL_ROUND = 4.0
"""The integrated intensity over the flux on a surface, where radiation comes evenly from every side."""
_MOLAR_VOLUME = 8.314 / 101.325
"""m³ for each kmol and kelvin."""
FORMS = {  # not translated
    "EXTINCTION COEFFICIENT": "1/m",
    "OPTICAL DENSITY": "1/m",
    "VISIBILITY": "m",
    "VOLUME FRACTION": "mol/mol",
    "DENSITY": "kg/m3",
    "MASS FRACTION": "kg/kg",
}
"""The ways in which smoke or a gas is given, with FDS's unit for each. The earlier ones need fewer assumptions."""
_EXTINCTIONS = ("EXTINCTION COEFFICIENT", "OPTICAL DENSITY")  # not translated
_PLAIN = {  # not translated
    "TEMPERATURE": ("temperature", "c"),
    "FED": ("fed", None),
    "FRACTIONAL EFFECTIVE DOSE": ("fed", None),
    "FIC": ("fic", None),
    "INTEGRATED INTENSITY": ("radiation", "kw/m2"),
}
_RELEVANT = re.compile(  # not translated
    rf"INTEGRATED INTENSITY|HEAT FLUX|\b(SOOT|SMOKE|{'|'.join(_SPECIES)}|HYDROGEN SULFIDE|AMMONIA|CHLORINE|"
    r"CO2?|O2|HCN|HCL)\b.*(FRACTION|DENSITY)|VISIBILITY|EXTINCTION COEF|OPTICAL DENSITY|^TEMPERATURE$"
)


@dataclass(frozen=True)
class Constants:
    """The run's VISIBILITY_FACTOR and MASS_EXTINCTION_COEFFICIENT (m²/kg), and the hottest tenable air (°C).

    `intensity_ratio` is the fire's part of the integrated intensity over its part of the flux on a person.
    """

    visibility_factor: float
    mass_extinction: float
    hottest: float
    intensity_ratio: float = ALL_ROUND


@dataclass(frozen=True)
class Meaning:
    """What a slice's quantity says about tenability.

    `condition` is a name in `UNITS`, `species` is FDS's name, and `form` is one of `FORMS` or empty.
    """

    condition: str
    species: str = ""
    form: str = ""

    @property
    def constant(self) -> str | None:
        """The field of `Constants` that turns it into an extinction, if one does."""
        if self.condition != "extinction" or self.form in _EXTINCTIONS:
            return None
        return "visibility_factor" if self.form == "VISIBILITY" else "mass_extinction"

    def convert(self, values: np.ndarray, constants: Constants) -> np.ndarray:
        """Convert a slice's values to the condition's unit, at the worst tenable temperature where one is needed."""
        if self.form == "VISIBILITY":
            return np.asarray(constants.visibility_factor / np.maximum(values, 0.01))
        if self.condition == "extinction":
            air = AIR / (_MOLAR_VOLUME * (273.15 + AMBIENT))
            soot = constants.mass_extinction
            factors = {"OPTICAL DENSITY": 2.302585, "DENSITY": soot, "MASS FRACTION": soot * air}  # not translated
            return values * factors.get(self.form, 1)
        if self.condition == "radiation":
            return np.asarray(np.maximum(AMBIENT_FLUX + (values - 4 * AMBIENT_FLUX) / constants.intensity_ratio, 0))
        if self.condition not in GASES:
            return values
        molar_mass = _SPECIES[self.species][1]
        kelvin = 273.15 + (AMBIENT if self.condition == "o2" else constants.hottest)
        factors = {"MASS FRACTION": AIR / molar_mass, "DENSITY": _MOLAR_VOLUME * kelvin / molar_mass}  # not translated
        return values * factors.get(self.form, 1) * (100 if GASES[self.condition] == "%" else 1e6)


def meaning_of(quantity: str, unit: str) -> Meaning | None:
    """What a slice shows, from its label and unit in the .smv file. None for one that is not read."""
    label, unit = quantity.upper(), unit.lower().replace("^", "")
    if label in _PLAIN:
        condition, expected = _PLAIN[label]
        return Meaning(condition) if expected in (None, unit) else None
    label = re.sub(r" FRAC\w*$", " FRACTION", label)  # Early releases of FDS 6 cut labels at 30 characters.
    form = next((form for form in FORMS if label.endswith(form)), None)
    if form is None or unit != FORMS[form]:
        return None
    species = label.removesuffix(form).strip()
    if form in (*_EXTINCTIONS, "VISIBILITY"):
        return Meaning("extinction", species or "SOOT", form)
    if species == "SOOT" and form != "VOLUME FRACTION":  # not translated
        return Meaning("extinction", species, form)
    return Meaning(_SPECIES[species][0], species, form) if species in _SPECIES else None


def bears_on_tenability(quantity: str, unit: str) -> bool:
    """Whether a slice tells of smoke, heat or toxic gas, even in a form that is not read."""
    return bool(meaning_of(quantity, unit) or _RELEVANT.search(quantity.upper()))
