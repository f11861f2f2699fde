"""The verification record as data. The one that comes with the program gives each model's measured error."""

import json
from dataclasses import asdict, dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, Literal

import numpy as np

SHIPPED = Path(__file__).with_name("record.json")
Status = Literal["pass", "fail", "reported", "lacking"]
Points = list[list[float]]


@dataclass(frozen=True)
class Result:
    """What one model gave. `error` is its flow or speed over the measured one, less 1: positive is too fast."""

    obtained: str
    status: Status
    error: float | None = None
    curves: dict[str, Points] = field(default_factory=dict)


@dataclass(frozen=True)
class Entry:
    """A check, with its `results` by model. `curves` are the references for the results' own, on `axes`.

    With `plan`, the results' curves are people's positions.
    """

    suite: str
    title: str
    expected: str
    tolerance: str
    results: dict[str, Result] = field(default_factory=dict)
    note: str = ""
    axes: tuple[str, ...] = ()
    curves: dict[str, Points] = field(default_factory=dict)
    plan: bool = False


@dataclass(frozen=True)
class Accuracy:
    """Relative errors over some experiments: their mean, standard deviation, mean size and greatest."""

    count: int
    bias: float
    scatter: float
    size: float
    fastest: float

    @property
    def typical(self) -> float:
        return float(np.hypot(self.bias, self.scatter))


@dataclass(frozen=True)
class Record:
    version: str
    created: str
    entries: tuple[Entry, ...]
    quick: bool = False

    @property
    def models(self) -> list[str]:
        return list(dict.fromkeys(model for entry in self.entries for model in entry.results))

    @property
    def failures(self) -> list[Entry]:
        """The checks that `sigma` must pass, and has not."""
        return [e for e in self.entries if "sigma" in e.results and e.results["sigma"].status == "fail"]

    def accuracy(self, model: str, flow: str = "measured") -> Accuracy | None:
        results = [e.results.get(model) for e in self.entries if e.suite == f"Experiments, {flow} flows"]
        errors = np.array([result.error for result in results if result and result.error is not None])
        if len(errors) < 2:
            return None
        return Accuracy(len(errors), *map(float, (errors.mean(), errors.std(ddof=1), abs(errors).mean(), errors.max())))

    def as_json(self) -> dict[str, Any]:
        accuracy = {
            model: {flow: asdict(found) for flow in ("measured", "design") if (found := self.accuracy(model, flow))}
            for model in self.models
        }
        return {"format": 1, **asdict(self), "passed": not self.failures, "accuracy": accuracy}


@cache
def shipped() -> Record:
    data = json.loads(SHIPPED.read_text("utf-8"))
    entries = [e | {"results": {model: Result(**r) for model, r in e["results"].items()}} for e in data["entries"]]
    return Record(data["version"], data["created"], tuple(Entry(**entry) for entry in entries))
