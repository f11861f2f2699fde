"""Drawing a building's section. From the left: the floors' names and profiles, the stairs and lifts, the exits."""

import math
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from reportlab.lib.colors import Color, HexColor, black, white
from reportlab.pdfgen.canvas import Canvas
from scipy.optimize import isotonic_regression

from evacapp.report.document.figures import Section, SectionExit, SectionLift, SectionStair
from evacapp.report.drawing.axes import LIMIT, SMALL, Axes, Legend, Sample, line_sample, polyline
from evacapp.report.drawing.fonts import BOLD, Fonts
from evacapp.report.drawing.heights import LIFT, STAIR
from evacapp.report.wording import Number, number
from evacapp.text.message import tr

_EXIT, _GUIDE, _EARTH, _GROUND = map(HexColor, ("#00753a", "#b9bcc2", "#f3ece0", "#a07d4a"))
_LINE, _TALLEST, _MOST_SCALE = 8.5, 520.0, 17.0
"""The pitch of labels and the greatest height of the drawing, in points; and the most points to a metre of height."""
_ABOVE, _BELOW = 1.6, 0.9
_SLANT = 50.0


@dataclass(frozen=True)
class _Columns:
    """Where the profiles begin and end, the pitch of the stairs, and where the exits' names begin, in points."""

    left: float
    right: float
    pitch: float
    exits: float

    @property
    def is_slanted(self) -> bool:
        """Whether the stairs stand too close for level names."""
        return 0 < self.pitch < 36

    @property
    def head(self) -> float:
        return 62.0 if self.is_slanted else 26.0 if self.pitch else 4.0


def _columns(section: Section, fonts: Fonts, width: float) -> _Columns:
    left = 46 + min(max(fonts.width(floor.name, SMALL, BOLD) for floor in section.floors), 0.14 * width)
    names = max((fonts.width(_exit_name(way), SMALL) for way in section.exits), default=0)
    exits = width - 26 - min(names, 0.17 * width)
    room = exits - 22 - left
    count, is_raked = len(section.columns), any(np.ptp(floor.span) > 0.01 for floor in section.floors)
    pitch = min(max((0.42 if is_raked else 0.7) * room / count, 17), 0.75 * room / count, 56) if count else 0.0
    return _Columns(left, left + room - pitch * count, pitch, exits)


def _drawing_height(section: Section) -> float:
    low, high = section.span
    return min(max((high - low + _ABOVE + _BELOW) * _MOST_SCALE, _LINE * len(section.exits)), _TALLEST)


def section_height(section: Section, fonts: Fonts, width: float) -> float:
    """The height that a section needs at a width, both in points."""
    return _drawing_height(section) + _columns(section, fonts, width).head + _legend(section, fonts, width).height + 6


def draw_section(canvas: Canvas, fonts: Fonts, section: Section, width: float, height: float) -> None:
    """Draw a section in a box at the canvas's origin, whose size is in points."""
    columns, legend, (low, high) = _columns(section, fonts, width), _legend(section, fonts, width), section.span
    first, _, last, _ = shapely.total_bounds([line for floor in section.floors for line in floor.profile])
    box = columns.left, legend.height + 6, columns.right - 6, height - columns.head
    axes = Axes(canvas, fonts, *box, (first, last), (low - _BELOW, high + _ABOVE))
    legend.draw(canvas)
    ground = float(np.clip(axes.y(0), axes.bottom, axes.top))
    canvas.setFillColor(_EARTH)
    canvas.rect(axes.left - 4, axes.bottom, columns.exits - 18 - axes.left, ground - axes.bottom, fill=1, stroke=0)
    middles = columns.right + columns.pitch * (np.arange(len(section.columns)) + 0.5)
    for stair, x in zip(section.columns, middles, strict=True):
        for door in stair.doors:
            y, reach = float(axes.y(door.elevation)), columns.exits - 22 if door.along is None else axes.x(door.along)
            _stroke(canvas, [(max(float(reach), axes.left), y), (x, y)], _GUIDE, 0.4)
    for way in (way for way in section.exits if way.along is not None):
        y = float(axes.y(way.elevation))
        _stroke(canvas, [(float(axes.x(way.along or 0)), y), (columns.exits - 22, y)], _GUIDE, 0.4)
    _stroke(canvas, [(axes.left - 4, ground), (columns.exits - 22, ground)], _GROUND, 0.7)
    _draw_levels(axes, section)
    _draw_profiles(axes, section)
    _draw_exits(axes, section.exits, columns, width)
    for column, x in zip(section.columns, middles, strict=True):
        if isinstance(column, SectionLift):
            _draw_lift(axes, column, x)
        else:
            _draw_stair(axes, column, x, columns.pitch)
        _draw_heading(axes, column, x, columns)


def _stroke(canvas: Canvas, points: Sequence[Sequence[float]], colour: Color, weight: float) -> None:
    canvas.setStrokeColor(colour)
    canvas.setLineWidth(weight)
    polyline(canvas, points)


def _spaced(axes: Axes, elevations: Sequence[float]) -> np.ndarray:
    """Heights on the page for labels of some rising elevations, as near to them as can be without overlapping."""
    steps = _LINE * np.arange(len(elevations))
    lowest = isotonic_regression(axes.y(np.array(elevations)) - steps).x
    return np.asarray(np.clip(lowest, axes.bottom + 3, axes.top - 3 - steps[-1]) + steps)


def _draw_profiles(axes: Axes, section: Section) -> None:
    for shape in (shape for floor in section.floors for shape in floor.profile):
        along, z = shapely.get_coordinates(shape).T
        _stroke(axes.canvas, np.column_stack([axes.x(along), axes.y(z)]).tolist(), black, 1.1)


def _draw_levels(axes: Axes, section: Section) -> None:
    """Name the floors, and give the elevations of their highest and lowest parts too. A crowded page names fewer."""
    canvas, fonts = axes.canvas, axes.fonts
    levels = [(floor.elevation, floor.name, floor) for floor in section.floors]
    ends = [(z, "", floor) for floor in section.floors for z in floor.span if abs(z - floor.elevation) > 0.3]
    levels += ends if (len(levels) + len(ends)) * 2 * _LINE < axes.top - axes.bottom else []
    levels = sorted(levels, key=lambda level: level[0])[:: math.ceil(len(levels) * _LINE / (axes.top - axes.bottom))]
    canvas.setFillColor(black)
    for (elevation, name, floor), y in zip(levels, _spaced(axes, [level[0] for level in levels]), strict=True):
        along, z = shapely.get_coordinates(floor.profile).T
        level, start = float(axes.y(elevation)), float(axes.x(along[np.abs(z - elevation).round(2).argmin()]))
        _stroke(canvas, [(axes.left - 10, y), (axes.left - 4, level), (start, level)], _GUIDE, 0.4)
        fonts.draw_within(canvas, (0, y - 2.3), name, SMALL, axes.left - 45, font=BOLD)
        fonts.draw(
            canvas,
            axes.left - 12,
            y - 2.3,
            number(round(elevation, 4) * (abs(elevation) > 0.005) + 0.0, 2, unit="m"),
            SMALL,
            align=1,
        )


def _exit_name(way: SectionExit) -> str:
    return tr("{name} (refuge)", name=way.name) if way.is_refuge else way.name


def _draw_exits(axes: Axes, exits: Sequence[SectionExit], columns: _Columns, width: float) -> None:
    """If there are more than the page has room for, the least used are summed in a last line."""
    canvas, fonts, most = axes.canvas, axes.fonts, round((axes.top - axes.bottom) / _LINE)
    for way in (way for way in exits if way.along is not None):
        _mark(canvas, float(axes.x(way.along or 0)), float(axes.y(way.elevation)), _colour(way), "exit")
    if len(exits) > most:
        ranked = sorted(exits, key=lambda way: (way.is_refuge, -way.people))
        name, people = tr("{count} others", count=len(exits) - most + 1), sum(w.people for w in ranked[most - 1 :])
        exits = [*ranked[: most - 1], SectionExit(name, ranked[-1].elevation, None, people)]
    exits = sorted(exits, key=lambda way: -round(way.elevation, 1))[::-1]
    for way, y in zip(exits, _spaced(axes, [way.elevation for way in exits]) if exits else (), strict=True):
        level, x = float(axes.y(way.elevation)), columns.exits
        _stroke(canvas, [(x - 22, level), (x - 6, y), (x - 2, y)], _colour(way), 0.5)
        canvas.setFillColor(_colour(way))
        fonts.draw_within(canvas, (x, y - 2.3), _exit_name(way), SMALL, width - x - 25)
        users = tr("closed") if way.closed else Number(way.people)
        fonts.draw(canvas, width, y - 2.3, users, SMALL, align=1, font=BOLD)


def _colour(way: SectionExit) -> Color:
    return LIMIT if way.closed else STAIR if way.is_refuge else _EXIT


def _mark(canvas: Canvas, x: float, y: float, colour: Color, kind: str) -> None:
    """A triangle for an exit, a dot for a landing, a square for a lift's car, and a ring for a floor that is passed."""
    canvas.setStrokeColor(colour)
    canvas.setLineWidth(0.6)
    canvas.setFillColor(white if kind == "passed" else colour)
    if kind == "exit":
        polyline(canvas, [(x - 2.2, y - 2.8), (x + 3, y), (x - 2.2, y + 2.8)], fill=True)
    elif kind == "car":
        canvas.rect(x - 2.8, y - 2.8, 5.6, 5.6, fill=1)
    else:
        canvas.circle(x, y, 1.9, fill=1)


def _draw_stair(axes: Axes, stair: SectionStair, middle: float, pitch: float) -> None:
    """Its flights zigzag up the left of its column, and each storey's people stand to the right."""
    canvas, fonts, colour = axes.canvas, axes.fonts, LIMIT if stair.closed else STAIR
    run = min(0.2 * pitch, 9)
    ends = [stair.doors[0].elevation, *(z for flight in stair.flights for z in flight), stair.doors[-1].elevation]
    sides = [0, *((n + end) % 2 for n in range(len(stair.flights)) for end in (0, 1))]
    zigzag = [(middle - run * side, float(axes.y(z))) for side, z in zip([*sides, 0], ends, strict=True)]
    _stroke(canvas, zigzag, colour, 1.0)
    for elevation in stair.passed:
        _mark(canvas, middle, float(axes.y(elevation)), colour, "passed")
    for door in stair.doors:
        y, shut = float(axes.y(door.elevation)), LIMIT if door.closed else None
        if door.floor is None:
            _stroke(canvas, [(middle, y), (middle + 4, y)], shut or _EXIT, 1.0)
            _mark(canvas, middle + 5.5, y, shut or _EXIT, "exit")
        else:
            _mark(canvas, middle, y, shut or colour, "landing")
    canvas.setFillColor(black)
    written = -math.inf
    for low, high, people in () if stair.closed or len(stair.storeys) < 2 else stair.storeys:
        if (y := float(axes.y((low + high) / 2))) - written > 6.5:
            fonts.draw(canvas, middle + 2.5, (written := y) - 2, Number(people), 6 if pitch > 20 else 5)


def _draw_lift(axes: Axes, lift: SectionLift, middle: float) -> None:
    """Its shaft, with a car at the discharge floor."""
    canvas, colour = axes.canvas, LIMIT if lift.closed else LIFT
    low, high, car = (float(axes.y(z)) for z in (lift.doors[0].elevation, lift.doors[-1].elevation, lift.discharge))
    canvas.setStrokeColor(colour)
    canvas.setLineWidth(0.8)
    canvas.setFillColor(white)
    canvas.rect(middle - 4.5, low - 4, 9, high - low + 8, fill=1)
    for elevation in lift.passed:
        _mark(canvas, middle, float(axes.y(elevation)), colour, "passed")
    for door in lift.doors:
        _mark(canvas, middle, float(axes.y(door.elevation)), colour, "landing")
    _mark(canvas, middle, car, colour, "car")


def _draw_heading(axes: Axes, stair: SectionStair | SectionLift, middle: float, columns: _Columns) -> None:
    canvas, fonts, top = axes.canvas, axes.fonts, axes.top
    canvas.saveState()
    canvas.setDash(0.6, 1.8)
    _stroke(canvas, [(middle, float(axes.y(stair.doors[-1].elevation)) + 4), (middle, top - 1)], _GUIDE, 0.5)
    canvas.setFillColor(LIMIT if stair.closed else LIFT if isinstance(stair, SectionLift) else STAIR)
    people, size = tr("closed") if stair.closed else Number(stair.people), 5.2 if columns.pitch < 21 else SMALL
    fonts.draw(canvas, middle, top + 2, people, size, align=0.5, font=BOLD)
    if columns.is_slanted:
        canvas.translate(middle, top + 10)
        canvas.rotate(_SLANT)
        fonts.draw_within(canvas, (0, 0), stair.name, SMALL, 62)
    else:
        first, *rest = textwrap.wrap(stair.name, int(columns.pitch / 3.5), break_long_words=False) or [""]
        for row, line in enumerate([" ".join(rest), first] if rest else [first]):
            fonts.draw_within(canvas, (middle, top + 10.5 + 7.5 * row), line, SMALL, columns.pitch - 2, align=0.5)
    canvas.restoreState()


def _legend(section: Section, fonts: Fonts, width: float) -> Legend:
    def mark(colour: Color, kind: str) -> Sample:
        return lambda canvas: _mark(canvas, 10, 2.3, colour, kind)

    entries = [(tr("floor"), line_sample(black, 1.1)), (tr("ground level"), line_sample(_GROUND, 0.9))]
    if section.stairs:
        entries += [(tr("stair"), line_sample(STAIR, 1)), (tr("way onto a floor"), mark(STAIR, "landing"))]
    if section.lifts:
        entries += [(tr("lift's landing"), mark(LIFT, "landing")), (tr("its discharge"), mark(LIFT, "car"))]
    if any(column.passed for column in section.columns):
        entries.append((tr("passes a floor"), mark(STAIR, "passed")))
    return Legend([*entries, (tr("exit"), mark(_EXIT, "exit"))], fonts, width)
