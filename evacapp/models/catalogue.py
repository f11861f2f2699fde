"""The models by name. Each is a module with a function `prepare(case)`, imported only when it is asked for."""

import importlib
from dataclasses import dataclass

from evacapp.models.case import Case
from evacapp.models.interface import Model


@dataclass(frozen=True)
class Entry:
    module: str
    title: str


MODELS = {
    "sigma": Entry("evacapp.models.sigma.model", "SIgMA.CA for engineering"),
    "sigma-paper": Entry("evacapp.models.sigma_paper.model", "SIgMA.CA as published"),
    "continuum": Entry("evacapp.models.continuum.model", "Continuum Crowds"),
    "social-force": Entry("evacapp.models.social_force.model", "Social force"),
}


def prepare(name: str, case: Case) -> Model:
    model: Model = importlib.import_module(MODELS[name].module).prepare(case)
    return model
