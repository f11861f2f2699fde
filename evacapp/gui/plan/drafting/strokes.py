"""What a drawing tool is, and what is drawn with one. Nothing here imports Qt."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely

from evacapp.building import Building, Floor
from evacapp.gui.plan.drafting.settings import ToolSetting
from evacapp.gui.plan.shapes import as_value
from evacapp.gui.plan.snapping import BuildingAxes
from evacapp.study.editing.edits import Data
from evacapp.study.glossary import Address

CLICKS = {"point": 1, "line": 2, "box": 2, "rectangle": 2, "turned": 3}
"""The forms that are complete after so many clicks. A "polyline" and a "polygon" go on until they are ended."""


@dataclass(frozen=True)
class Stroke:
    """What was drawn, on the floor whose table is at `table`. `floor` is that floor as last built, if it was.

    `point` is the last click of a tool that asks for one, and `options` are the values of the tool's settings.
    `building` is the whole as last built.
    """

    shape: shapely.Geometry
    table: Address
    floor: Floor | None
    selection: Address
    point: shapely.Point | None = None
    options: Data = field(default_factory=dict)
    building: Building | None = None

    @property
    def value(self) -> Any:
        return as_value(self.shape)


class ToolError(Exception):
    """The tool cannot be used there. The message says why."""


@dataclass(frozen=True)
class Tool:
    """A drawing tool. With `repeats` it stays in use after each shape.

    `form` is what is drawn with it: see `CLICKS`. `make` changes the data, and says what to select. `then` is the hint
    for one more click, which it asks for after a shape that is `in_doubt`.
    """

    name: str
    title: str
    shortcut: str
    form: str
    hint: str
    make: Callable[[Data, Stroke], Address | None] | None = None
    repeats: bool = False
    then: str = ""
    settings: tuple[ToolSetting, ...] = ()
    in_doubt: Callable[[Stroke], bool] = lambda _: True


def shape_of(form: str, points: list[np.ndarray], axes: BuildingAxes) -> shapely.Geometry | None:
    """The shape of a form through some points (m), or `None` while they are too few.

    Two corners make a rectangle along the building's `axes`, but a "box" lies along the sheet's. One that is "turned"
    has a side between its first two points, and reaches to the third.
    """
    if form == "point" or len(points) < 2:
        return shapely.Point(points[0]) if points and form == "point" else None
    if form in ("line", "polyline") or (form == "turned" and len(points) == 2):
        return shapely.LineString(points)
    if form == "turned" and len(points) == 3:
        side = BuildingAxes(BuildingAxes().heading(*points[:2]))
        far = np.array([side.to_own(points[1])[0], side.to_own(points[2])[1]])
        return shapely.Polygon(side.rectangle(points[0], side.to_plan(far)))
    return shapely.Polygon(points if points[2:] else (BuildingAxes() if form == "box" else axes).rectangle(*points))
