"""Compare what the importer made of a drawing with its truth.

A folder's `truth.json` is a list with an entry for each drawing. Points are in the drawing's own units.

    file              the drawing's name
    units             mm, cm, m, in or ft; or a text such as "no real unit: about 7.9 m to 1"
    storeys_on_sheet  how many storeys it shows, without sections, elevations and services copies
    exits             a point in each final exit, or null if they are not known
    other_ways_out    optional: garage and garden doors, which count neither as missed nor as false
    stairs            a point on each stair, or on each flight, in each plan that draws it

An exit is found if the line of a reported exit passes within 1.2 m, and one reported exit finds only one. A stair is
found if a reported stair lies within 3 m, on that storey. What is reported with no truth in that reach is false.

The main errors are a wrong unit, a wrong number of storeys, and each exit or stair that is missed or false. One is
*silent* unless a warning (a note is not enough) has a fitting word in its code, and:

- for a missed exit or stair, points within 3 m of it, or says that the drawing has no exit, or that storey no stair;
- for a false one, points within 3 m of it, while no warning of that code points at a true one;
- for the storeys, is not the notice that every sheet of several storeys gets.

A wrong unit spoils all the rest, so it is then the only main error. A refusal finds nothing and is not silent.
"""

import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely
from scipy.optimize import linear_sum_assignment
from shapely import affinity

from evacapp.importers.drawing import METRES

Json = dict[str, Any]
EXIT_REACH, STAIR_REACH, WARNING_REACH = 1.2, 3.0, 3.0
SCALE_TOLERANCE = 0.1
FITTING_WORDS = {
    "unit": {"unit", "units", "scale", "size"},
    "storeys": {"storeys", "plan", "plans", "islands", "copy", "copies", "views"},
    "missed exit": {"exit", "exits", "opening", "openings", "door", "doors", "swing", "swings", "arcs", "porch"},
    "false exit": {"exit", "exits", "yard", "yards"},
    "missed stair": {"stair", "stairs", "treads", "flight", "flights"},
    "false stair": {"stair", "stairs"},
}
ROUTINE = {"storeys-found"}


@dataclass
class Tally:
    """Of the `true` things, how many were `found`, and how many `false` ones were reported besides."""

    true: int = 0
    found: int = 0
    false: int = 0


@dataclass
class Score:
    """One drawing's result. `silent` has the kind of each silent error; `errors` has each one's kind and place."""

    unit_right: bool = False
    storeys_right: bool = False
    exits: Tally = field(default_factory=Tally)
    stairs: Tally = field(default_factory=Tally)
    silent: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)


def true_scale(truth: Json) -> float:
    """Metres to one unit of the drawing."""
    if stated := re.search(r"([\d.]+) m to 1", truth["units"]):
        return float(stated[1])
    return METRES[truth["units"]]


def refused(truth: Json) -> Score:
    """The score of a drawing that was not imported."""
    return Score(exits=Tally(len(truth["exits"] or [])), stairs=Tally(len(truth["stairs"] or [])))


def score(truth: Json, draft: Json) -> Score:
    """Score what `evacapp import --json` prints against one entry of a truth file."""
    sheet = _Sheet(truth, draft)
    result = Score(abs(sheet.ratio - 1) <= SCALE_TOLERANCE, len(draft["floors"]) == truth["storeys_on_sheet"])
    if not result.storeys_right:
        result.errors.append(f"{len(draft['floors'])} storeys for {truth['storeys_on_sheet']}")
        if not sheet.warnings("storeys"):
            result.silent.append("storeys")
    if truth["exits"] is not None:
        true, lines = sheet.true_points("exits"), sheet.exits()
        near = _within(true, lines, EXIT_REACH)
        rows, columns = linear_sum_assignment(near, maximize=True)
        found = np.isin(np.arange(len(true)), rows[near[rows, columns]])
        real = near.any(axis=0) | _within(sheet.true_points("other_ways_out"), lines, EXIT_REACH).any(axis=0)
        result.exits = _judge("exit", sheet, result, true, found, lines[~real])
    if truth["stairs"] is not None:
        true, stairs = sheet.true_points("stairs"), sheet.stairs()
        near = _within(true, stairs, STAIR_REACH)
        result.stairs = _judge("stair", sheet, result, true, near.any(axis=1), stairs[~near.any(axis=0)])
    if not result.unit_right:
        result.errors = [f"read at {sheet.ratio:.3g} times its size"]
        result.silent = [] if sheet.warnings("unit") else ["unit"]
    return result


def _within(these: np.ndarray, those: np.ndarray, reach: float) -> np.ndarray:
    return shapely.distance(these[:, None], those[None, :]) <= reach


class _Sheet:
    """A draft and its truth in one frame: the drawing's own, in true metres."""

    def __init__(self, truth: Json, draft: Json) -> None:
        self.truth, self.draft, self.scale = truth, draft, true_scale(truth)
        self.floors = {floor["name"]: floor for floor in draft["floors"]}
        self.ratio = self._read_scale(draft["floors"][0]) / self.scale

    def _read_scale(self, floor: Json) -> float:
        return floor.get("scale") or self.draft.get("scale") or METRES[self.draft["units"]]

    def _drawn(self, shape: shapely.Geometry, floor: Json) -> shapely.Geometry:
        x, y = floor.get("shift") or (0, 0)
        shape = affinity.rotate(affinity.translate(shape, -x, -y), -(floor.get("turn") or 0), origin=(0, 0))
        return shapely.transform(shape, lambda xy: xy * self.scale / self._read_scale(floor))

    def true_points(self, key: str) -> np.ndarray:
        return shapely.points(np.reshape(self.truth.get(key, []), (-1, 2)) * self.scale)

    def exits(self) -> np.ndarray:
        doors = [(door, floor) for floor in self.floors.values() for door in floor["exits"]]
        return np.array([self._drawn(shapely.LineString(door["line"]), floor) for door, floor in doors], object)

    def stairs(self) -> np.ndarray:
        """Each stair as its point in every plan that it serves."""
        return np.array([self._in_plans([s["point"]], s["floors"]) for s in self.draft.get("stairs", [])], object)

    def _in_plans(self, points: list, names: list[str]) -> shapely.Geometry:
        floors = [self.floors[name] for name in names if name in self.floors]
        return shapely.union_all([self._drawn(shapely.MultiPoint(points), floor) for floor in floors])

    def _extent(self, name: str) -> shapely.Geometry:
        floor = self.floors[name]
        points = [room["anchor"] for room in floor["rooms"]] + [door["line"][0] for door in floor["doors"]]
        return self._in_plans(points, [name]).convex_hull

    def warnings(self, kind: str) -> dict[str, shapely.Geometry]:
        """The codes of the warnings that fit a kind of error, each with the places that it points at."""
        places: dict[str, list[shapely.Geometry]] = {}
        for finding in self.draft["findings"]:
            code, place = finding["code"], finding.get("place") or {}
            if finding["severity"] == "info" or code in ROUTINE or not FITTING_WORDS[kind] & set(code.split("-")):
                continue
            points = [tuple(point[:2]) for point in finding.get("values", {}).get("points", [])]
            points += [] if place.get("x") is None else [(place["x"], place["y"])]
            names = [place["floor"]] if place.get("floor") else list(self.floors)
            places.setdefault(code, []).append(self._in_plans(points, names))
            if code == "no-stair" and kind == "missed stair":
                places[code] += [self._extent(name) for name in names]
        return {code: shapely.union_all(each) for code, each in places.items()}


def _judge(thing: str, sheet: _Sheet, result: Score, true: np.ndarray, found: np.ndarray, false: np.ndarray) -> Tally:
    """Count exits or stairs, and add their errors to `result`."""
    for kind, wrong in ((f"missed {thing}", true[~found]), (f"false {thing}", false)):
        warnings = sheet.warnings(kind)
        if wrong is false:
            warnings = {code: at for code, at in warnings.items() if not (shapely.distance(at, true) <= 1).any()}
        for shape in wrong:
            near = any(shapely.dwithin(shape, at, WARNING_REACH) for at in warnings.values())
            warned = near or (kind == "missed exit" and "no-exit" in warnings)
            x, y = shapely.get_coordinates(shape)[0] / sheet.scale
            result.errors.append(f"{kind} at ({x:.6g}, {y:.6g}){'' if warned else ', silent'}")
            result.silent += [] if warned else [kind]
    return Tally(len(true), int(found.sum()), len(false))
