"""A drawing sheet in an architect's conventions. It is given metres, and writes millimetres on AIA layers."""

import itertools
import math
from pathlib import Path

import ezdxf
import shapely
from ezdxf.enums import TextEntityAlignment
from ezdxf.layouts import BlockLayout

Xy = tuple[float, float]
Box = tuple[float, float, float, float]
"""Left, bottom, right and top."""

EAST, NORTH, WEST, SOUTH = 0, 90, 180, 270
LEFT, RIGHT = 1, -1
OUTER_WALL = 0.4
SEAT = 0.5
"""The width and the depth of a seat."""

# Colour index, and line weight in hundredths of a millimetre.
_LAYERS = {
    "A-WALL": (7, 50),
    "A-WALL-PATT": (9, 9),
    "A-GLAZ": (4, 18),
    "A-DOOR": (3, 18),
    "A-EXIT": (1, 18),
    "A-FURN-SEAT": (5, 13),
    "A-FLOR-STRS": (8, 18),
    "A-FLOR-OBSTACLE": (8, 25),
    "A-AREA-NAME": (7, 18),
    "A-ANNO-NOTE": (7, 13),
    "A-ANNO-DIMS": (8, 13),
    "A-ANNO-TTLB": (7, 25),
}


def _mm(point: Xy) -> Xy:
    return round(point[0] * 1000, 1), round(point[1] * 1000, 1)


def _from(origin: Xy, facing: int, ahead: float, aside: float = 0.0) -> Xy:
    """The point so far ahead of `origin`, and so far to the left."""
    cos, sin = round(math.cos(math.radians(facing))), round(math.sin(math.radians(facing)))
    return round(origin[0] + ahead * cos - aside * sin, 4), round(origin[1] + ahead * sin + aside * cos, 4)


class Sheet:
    """The plan of a storey that is `width` by `depth` inside its outer walls. It is solid until rooms are cut in it."""

    def __init__(self, width: float, depth: float, *, title: str, note: str) -> None:
        self._document = ezdxf.new("R2010", units=ezdxf.units.MM)
        self._space = self._document.modelspace()
        for name, (colour, weight) in _LAYERS.items():
            self._document.layers.add(name, color=colour, lineweight=weight)
        self._letters = 0.2 if width < 20 else 0.3
        self._walls = shapely.box(-OUTER_WALL, -OUTER_WALL, width + OUTER_WALL, depth + OUTER_WALL)
        self._rooms: list[shapely.Polygon] = []
        self._frame(title, note)

    def room(self, name: str, box: Box, *, label_at: Xy | None = None) -> None:
        shape = shapely.box(*(round(edge, 4) for edge in box))
        self._walls -= shape
        self._rooms.append(shape)
        self.text(name, label_at or shape.centroid.coords[0], layer="A-AREA-NAME")

    def solid(self, box: Box) -> None:
        self._walls |= shapely.box(*(round(edge, 4) for edge in box))

    def door(self, at: Xy, facing: int, *, width: float = 1.0, leaves: int = 1, exit_name: str = "") -> None:
        """`at` is the middle of the opening, on the face of the wall from which the door swings towards `facing`."""
        self._pierce(at, facing, width)
        name = f"DOOR-{'PAIR' if leaves == 2 else 'SINGLE'}-{width * 1000:.0f}"
        if name not in self._document.blocks:
            _draw_leaves(self._document.blocks.new(name), width * 1000, leaves)
        self._space.add_blockref(name, _mm(at), {"layer": "A-DOOR", "rotation": facing - NORTH})
        if exit_name:
            tip = _from(at, facing, 0.9)
            self._line([_from(at, facing, -0.3), tip], "A-EXIT")
            self._line([_from(tip, facing, -0.2, 0.1), tip, _from(tip, facing, -0.2, -0.1)], "A-EXIT")
            self.text(exit_name, _from(at, facing, 1.3), layer="A-EXIT", turn=(facing + 90) % 180)

    def window(self, at: Xy, facing: int, *, width: float) -> None:
        """`at` is the middle of the window, on the outer face of the wall."""
        self._pierce(at, facing, width)
        for depth in (0, 0.17, 0.23, OUTER_WALL):
            self._line([_from(at, facing, -depth, side * width / 2) for side in (1, -1)], "A-GLAZ")

    def shutter(self, at: Xy, facing: int, *, width: float, note: str = "") -> None:
        """A roller or a sliding door, drawn shut. `at` and `facing` are as for a door."""
        self._pierce(at, facing, width)
        corners = [_from(at, facing, -0.05, width / 2), _from(at, facing, -0.1, -width / 2)]
        self._line(shapely.MultiPoint(corners).envelope.exterior.coords, "A-DOOR")
        if note:
            self.text(note, _from(at, facing, 0.5), scale=0.7)

    def curtain_wall(self, start: Xy, bays: list[float], *, open_bay: int, mullion: float) -> None:
        """Glass that runs east in the middle of an outer wall. `bays` are the widths between the mullions' centres."""
        (left, y), posts = start, list(itertools.accumulate(bays, initial=start[0]))
        self._walls -= shapely.box(left, y - OUTER_WALL, round(posts[-1], 4), y + OUTER_WALL)
        parts = [(x - mullion / 2, x + mullion / 2, 0.075) for x in posts]
        panes = [(a + mullion / 2, b - mullion / 2, 0.012) for a, b in itertools.pairwise(posts)]
        for left, right, half in parts + panes[:open_bay] + panes[open_bay + 1 :]:
            self._line(shapely.box(left, y - half, right, y + half).exterior.coords, "A-GLAZ")

    def lift(self, box: Box) -> None:
        """A shaft, crossed from corner to corner."""
        self.room("Lift", box)
        left, bottom, right, top = box
        self._line([(left, bottom), (right, top)], self._layer("A-FLOR-EVTR"))
        self._line([(left, top), (right, bottom)], "A-FLOR-EVTR")

    def furniture(self, box: Box) -> None:
        self._line(shapely.box(*box).exterior.coords, self._layer("A-FURN"))

    def seat_row(self, left: float, back: float, *, count: int) -> None:
        """Seats that face north."""
        if "SEAT" not in self._document.blocks:
            block, side = self._document.blocks.new("SEAT"), SEAT * 1000
            block.add_lwpolyline([(10, 0), (side - 10, 0), (side - 10, side), (10, side)], close=True)
            block.add_lwpolyline([(60, side), (60, 100), (side - 60, 100), (side - 60, side)])
            block.add_line((60, 40), (side - 60, 40))
        for n in range(count):
            self._space.add_blockref("SEAT", _mm((left + n * SEAT, back)), {"layer": "A-FURN-SEAT"})

    def platform(self, name: str, box: Box) -> None:
        self._line(shapely.box(*box).exterior.coords, "A-FLOR-OBSTACLE")
        self.text(name, shapely.box(*box).centroid.coords[0])

    def edge(self, start: Xy, end: Xy) -> None:
        """A change of level."""
        self._line([start, end], "A-ANNO-NOTE")

    def level(self, elevation: float, at: Xy) -> None:
        self.text(f"{elevation:+.3f}" if round(elevation, 3) else "±0.000", at, scale=0.7)

    def flight(self, start: Xy, facing: int, *, width: float, tread: float, risers: int) -> None:
        """`start` is the middle of the lowest riser, from which the flight rises towards `facing`."""
        for n in range(risers):
            self._line([_from(start, facing, n * tread, side * width / 2) for side in (1, -1)], "A-FLOR-STRS")

    def dog_leg(
        self, start: Xy, facing: int, turn: int, *, width: float, well: float, tread: float, risers: int
    ) -> None:
        """Two flights of so many risers each, side by side. `turn` is LEFT or RIGHT, as one climbs."""
        run = risers * tread
        self.flight(start, facing, width=width, tread=tread, risers=risers)
        back = _from(start, facing, run, turn * (width + well))
        self.flight(back, facing + 180, width=width, tread=tread, risers=risers)
        corners = [_from(start, facing, 0, turn * width / 2), _from(start, facing, run, turn * (width / 2 + well))]
        self.well(shapely.MultiPoint(corners).bounds)

    def well(self, box: Box) -> None:
        """The gap between two flights."""
        self._line(shapely.envelope(shapely.box(*box)).exterior.coords, "A-FLOR-STRS")

    def arrow(self, points: list[Xy], word: str) -> None:
        """A stair's walking line, along the axes, with a word at its tail and a head at its end."""
        first, last = (round(math.degrees(math.atan2(b[1] - a[1], b[0] - a[0]))) for a, b in (points[:2], points[-2:]))
        self._line(points, "A-FLOR-STRS")
        self._line([_from(points[-1], last, -0.2, 0.1), points[-1], _from(points[-1], last, -0.2, -0.1)], "A-FLOR-STRS")
        self.text(word, _from(points[0], first, -0.25), layer="A-FLOR-STRS", scale=0.7)

    def trim(self) -> None:
        """Take away whatever lies outside the outer walls of the rooms that have been cut."""
        self._walls &= shapely.union_all(self._rooms).buffer(OUTER_WALL, join_style="mitre")

    def text(self, words: str, at: Xy, *, layer: str = "A-ANNO-NOTE", turn: float = 0, scale: float = 1) -> None:
        text = self._space.add_text(
            words, height=self._letters * scale * 1000, rotation=turn, dxfattribs={"layer": layer}
        )
        text.set_placement(_mm(at), align=TextEntityAlignment.MIDDLE_CENTER)

    def save(self, path: Path) -> None:
        for wall in shapely.get_parts(self._walls.simplify(0).normalize()):
            hatch = self._space.add_hatch(color=ezdxf.const.BYLAYER, dxfattribs={"layer": "A-WALL-PATT"})
            for number, ring in enumerate(shapely.get_rings(wall)):
                self._line(ring.coords, "A-WALL")
                hatch.paths.add_polyline_path([_mm(point) for point in ring.coords[:-1]], flags=int(number == 0))
        self._document.saveas(path)

    def _layer(self, name: str) -> str:
        """A layer that few sheets need."""
        if name not in self._document.layers:
            self._document.layers.add(name, color=8, lineweight=13)
        return name

    def _pierce(self, at: Xy, facing: int, width: float) -> None:
        corners = [_from(at, facing, 0, width / 2), _from(at, facing, -OUTER_WALL, -width / 2)]
        self._walls -= shapely.MultiPoint(corners).envelope

    def _line(self, points: list[Xy], layer: str) -> None:
        closed = points[0] == points[-1]
        corners = [_mm(point) for point in (points[:-1] if closed else points)]
        self._space.add_lwpolyline(corners, close=closed, dxfattribs={"layer": layer})

    def _frame(self, title: str, note: str) -> None:
        """The overall dimensions, the border and the title block."""
        left, bottom, right, top = self._walls.bounds
        style = {"dimtxt": self._letters * 1000, "dimtsz": 100, "dimtad": 1, "dimgap": 80, "dimdec": 0, "dimlfac": 1}
        for base, end, angle in (((left, top + 2), (right, top), EAST), ((left - 2, top), (left, bottom), NORTH)):
            self._space.add_linear_dim(
                _mm(base), _mm((left, top)), _mm(end), angle=angle, dimstyle="Standard", override=style,
                dxfattribs={"layer": "A-ANNO-DIMS"},
            ).render()  # fmt: skip
        head, middle = bottom - 2.5, (left + right) / 2
        foot = head - 9 * self._letters
        self._line(shapely.box(left - 3.2, foot, right + 3.2, top + 3.2).exterior.coords, "A-ANNO-TTLB")
        self._line([(left - 3.2, head), (right + 3.2, head)], "A-ANNO-TTLB")
        for words, drop, scale in ((title, 2.3, 1.8), (note, 5.2, 1), ("Dimensions in millimetres", 7.2, 1)):
            self.text(words, (middle, head - drop * self._letters), layer="A-ANNO-TTLB", scale=scale)
        self._document.set_modelspace_vport((top - foot + 5) * 1000, center=_mm((middle, (top + 3 + foot) / 2)))


def _draw_leaves(block: BlockLayout, width: float, leaves: int) -> None:
    """Open leaves and their swings, towards +y, about the middle of the opening."""
    leaf = width / leaves
    for side in (-1, 1)[:leaves]:
        hinge, inner = side * width / 2, side * (width / 2 - 40)
        block.add_lwpolyline([(hinge, 0), (hinge, leaf), (inner, leaf), (inner, 0)], close=True)
        block.add_arc((hinge, 0), leaf, *((0, 90) if side < 0 else (90, 180)))
