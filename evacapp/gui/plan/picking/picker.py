"""The pointer while no drawing tool is in use: it selects and moves."""

import numpy as np
import shapely
from PySide6.QtCore import QEvent, QObject, QPoint, QPointF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent

from evacapp.gui.open_study import OpenStudy
from evacapp.gui.plan.canvas import ADDING_KEYS, Canvas
from evacapp.gui.plan.drafting.drafter import Drafter
from evacapp.gui.plan.painter import PlanPainter
from evacapp.gui.plan.picking.editing import edit_things, works_now
from evacapp.gui.plan.picking.hits import Found, everything_on, hit_at
from evacapp.gui.plan.picking.holding import HeldShape, HeldThings, cornered, shape_at
from evacapp.gui.plan.shapes import FOOTPRINT, Shape, store
from evacapp.gui.plan.shown_floor import ShownFloor
from evacapp.gui.theme import colour
from evacapp.gui.things import Thing, address_of, shape_of
from evacapp.study.editing.places import as_list
from evacapp.study.editing.things.lookup import DOORWAYS, FITTINGS
from evacapp.text.message import tr

_HIDDEN = ("walkable", "walls", "obstacles", FOOTPRINT, "path", "start", "top")
"""The shapes that are outlined only while they are selected."""


class Picker(QObject):
    """Selects and moves things on the plan. `hinted` carries advice for the status bar.

    `picked` follows a click on a thing, and `menu_wanted` carries the place on the screen of a right click.
    """

    hinted = Signal(str)
    picked = Signal()
    door_picked = Signal(str)
    stair_picked = Signal(str)
    menu_wanted = Signal(QPoint)

    def __init__(self, document: OpenStudy, shown: ShownFloor, canvas: Canvas, drafter: Drafter) -> None:
        super().__init__(canvas)
        self._document, self._shown, self._canvas, self._drafter = document, shown, canvas, drafter
        self._held: HeldShape | HeldThings | None = None
        self._pressed, self._press = np.zeros(2), (QPointF(), Qt.KeyboardModifier.NoModifier)
        self._found: list[Found] | None = None
        self._marked: dict[Thing, shapely.Geometry] = {}
        self._cornered: shapely.Geometry | None = None
        self._dragged: list[shapely.Geometry] = []
        self._hovered: tuple[Thing | Shape | None, shapely.Geometry | None] = None, None
        canvas.installEventFilter(self)
        shown.reshaped.connect(self._refresh)
        document.selected.connect(self.show_their_floor)

    def eventFilter(self, _: QObject, event: QEvent) -> bool:
        if isinstance(event, QMouseEvent) and event.type() == QEvent.Type.MouseButtonPress:
            self._press = event.position(), event.modifiers()
        elif event.type() == QEvent.Type.Leave:
            self._hover(None)
        return False

    @property
    def selected(self) -> list[shapely.Geometry]:
        """The shapes of what is selected on this floor."""
        return [*self._marked.values(), *(shape.geometry for shape in self._shown.shapes if self._is_selected(shape))]

    @property
    def found(self) -> list[Found]:
        """All that is on this floor."""
        if self._found is None:
            self._found = list(everything_on(self._document, self._shown))
        return self._found

    def _refresh(self) -> None:
        document, self._found, self._hovered = self._document, None, (None, None)
        document.floor, works, self._marked = self._shown.name, works_now(document), {}
        shafts = (
            {(each.kind, each.name): shape for each, shape in self.found if isinstance(each, Thing) and shape.area}
            if document.things
            else {}
        )
        for thing in (thing for thing in document.things if thing.kind != "floor" and self._is_here(thing)):
            shape = shafts.get((thing.kind, thing.name)) if thing.kind == "stair" else None
            if (shape := shape or shape_of(works.data, document.preview.building, thing)) is not None:
                self._marked[thing] = shape
        self._cornered = cornered(works, *self._marked) if len(self._marked) == len(document.things) == 1 else None

    def _is_here(self, thing: Thing) -> bool:
        if thing.floor == self._shown.name or thing.kind not in ("stair", "lift"):
            return thing.floor == self._shown.name
        return any(
            isinstance(each, Thing) and (each.kind, each.name) == (thing.kind, thing.name) for each, _ in self.found
        )

    def show_their_floor(self) -> bool:
        """Go to the floor of what is picked if none of that is on this one, and say whether the floor changed."""
        things, shown = self._document.things, self._shown.name
        if things and things[-1].kind != "floor" and not any(map(self._is_here, things)):
            self._shown.choice.setCurrentText(things[-1].floor)
        return self._shown.name != shown

    def _is_selected(self, shape: Shape) -> bool:
        """Whether it is of the selected table. A thing that is marked as it is built needs few of its own shapes."""
        selection = self._document.selection
        if any(thing.kind not in FITTINGS for thing in self._marked) or len(self._marked) > 1:
            return shape.key == "towards" and selection == shape.owner
        whole = selection == shape.owner[:2] and selection[:1] == ("stairs",)
        whole |= shape.key == "point" and selection == shape.owner[:-2]
        return whole or selection == shape.selection or (selection == shape.owner and "floors" not in selection)

    def _hit(self, point: np.ndarray) -> Thing | Shape | None:
        return hit_at(self._document, self._shown, self.found, point, self._canvas.reach)

    def _shape_of(self, hit: Thing | Shape | None) -> shapely.Geometry | None:
        own = [shape for each, shape in self.found if each == hit]
        if own or not isinstance(hit, Thing):
            return max(own, key=shapely.area, default=None)
        return shape_of(self._document.data, self._document.preview.building, hit)

    def _hover(self, hit: Thing | Shape | None) -> None:
        if hit != self._hovered[0]:
            self._hovered = hit, self._shape_of(hit)
            self._canvas.update()

    def _picked_as(self, thing: Thing) -> Thing | None:
        """The picked thing that is the same as this one. A stretch of wall may be known by several points."""
        shape = self._shape_of(thing)
        for each, marked in self._marked.items():
            is_alike = thing.at is None or (shape is not None and shape.hausdorff_distance(marked) < 0.01)
            if (each.kind, each.name) == (thing.kind, thing.name) and is_alike:
                return each
        return None

    def point(self, point: np.ndarray) -> np.ndarray:
        """Follow the pointer, and say where it is."""
        self._hover(self._hit(point))
        return point

    def click(self, point: np.ndarray) -> None:
        hit, document = self._hit(point), self._document
        things = [thing for thing in document.things if thing.kind != "floor"]
        if self._press[1] & ADDING_KEYS:
            if isinstance(hit, Thing):
                known = self._picked_as(hit)
                document.pick([each for each in things if each != known] + [hit] * (known is None))
            elif hit:
                self.hinted.emit(tr("This can only be selected by itself."))
        elif isinstance(hit, Thing):
            document.pick([hit])
        else:
            document.select(hit.selection if hit else self._floor_at(point))
        if isinstance(hit, Thing):
            self.picked.emit()
            if hit.kind in (*DOORWAYS, "stair"):
                (self.stair_picked if hit.kind == "stair" else self.door_picked).emit(hit.name)

    def _floor_at(self, point: np.ndarray) -> tuple[str | int, ...]:
        """The floor's table, unless the point is off the floor and things are picked: that click only lets them go."""
        plan = self._shown.plan
        is_off = plan is not None and not shapely.intersects_xy(plan.floor.walkable, *point)
        return () if is_off and self._marked else self._shown.table or ()

    def select_all(self) -> None:
        """Pick everything on this floor."""
        self._pick_within(None, [])

    def _pick_within(self, box: shapely.Geometry | None, kept: list[Thing]) -> None:
        """Shut openings of the drawing are left out, since they are as good as wall."""
        inside = [each for each, shape in self.found if isinstance(each, Thing) and (box is None or box.covers(shape))]
        new = [each for each in inside if each.kind != "opening" or address_of(self._document.data, each)]
        self._document.pick(dict.fromkeys([*kept, *new]))

    def right_click(self) -> None:
        point = self._canvas.view.to_plan(self._press[0])
        hit = self._hit(point)
        if isinstance(hit, Thing) and self._picked_as(hit) is None:
            self._document.pick([hit])
        elif not isinstance(hit, Thing):
            self._document.select(hit.selection if hit else ())
        self.menu_wanted.emit(self._canvas.mapToGlobal(self._press[0].toPoint()))

    def finish(self) -> None:
        pass

    def press_key(self, event: QKeyEvent) -> None:
        if event.key() != Qt.Key.Key_Escape:
            event.ignore()
        elif self._dragged:
            self._held, self._dragged, self._press = None, [], (QPointF(), Qt.KeyboardModifier.NoModifier)
            self._canvas.update()
        else:
            self._document.pick([])

    def grab(self, point: np.ndarray) -> bool:
        """Take hold of what is selected under the pointer. Others never move, so panning moves nothing by mistake."""
        self._pressed, self._held, reach, at = point, None, self._canvas.reach, shapely.Point(point)
        if self._press[1] & Qt.KeyboardModifier.ShiftModifier:
            return True
        shape = shape_at(point, list(filter(self._is_selected, self._shown.shapes)), reach)
        held = None if shape is None else HeldShape.at(point, shape, self._shown.shapes, reach)
        gaps = np.hypot(*(shapely.get_coordinates(self._cornered) - point).T)
        if self._cornered and gaps.min() < min(reach, self._cornered.length / 4):
            self._held = HeldThings(list(self._marked), [self._cornered], int(gaps.argmin()))
        elif held and (held.corner is not None or not self._marked):
            self._held = held
        elif any(shape.dwithin(at, reach) and not self._is_walled_in(each) for each, shape in self._marked.items()):
            others = [thing for thing in self._document.things if thing not in self._marked and thing.kind != "floor"]
            self._held = HeldThings([*self._marked, *others], list(self._marked.values()))
        else:
            self._held = held
        return self._held is not None

    def _is_walled_in(self, thing: Thing) -> bool:
        """Whether it is a room between walls, a drag on which is meant to pan."""
        if thing.kind != "room" or (plan := self._shown.plan) is None:
            return False
        edge = self._marked[thing].boundary
        return bool((edge.buffer(0.05) & plan.floor.walkable.boundary).length > 0.6 * edge.length)

    def drag(self, point: np.ndarray, dropped: bool) -> None:
        held, way = self._held, self._drafter.stepped(point - self._pressed)
        self._hover(None)
        self._canvas.update()
        if isinstance(held, HeldThings):
            corner = point if held.corner is None else self._drafter.snapped(point)
            self._dragged = [] if dropped else held.outlines(works_now(self._document), way, corner)
            if dropped and (way.any() or held.corner is not None):
                step = tr("move") if held.corner is None else tr("resize")
                edit_things(self._document, step, lambda works: held.drop(works, way, corner))
        elif held:
            moved, self._shown.shapes = (
                held.shifted(way) if held.corner is None else held.with_corner_at(self._drafter.snapped(point))
            )
            if dropped:
                self._document.edit(tr("move"), lambda data: store(data, held.shape, moved, whole=held.corner is None))
        elif self._press[1] & Qt.KeyboardModifier.ShiftModifier:
            box = shapely.MultiPoint([self._pressed, point]).envelope
            self._dragged = [] if dropped else [box]
            if dropped:
                self._pick_within(box, [thing for thing in self._document.things if thing.kind != "floor"])

    def paint(self, painter: PlanPainter) -> None:
        """Paint the study's own shapes, and mark what is selected and what is under the pointer."""
        ink = colour("drawn")
        if (hovered := self._hovered[1]) is not None and self._drafter.tool.name == "select":
            _outline(painter, hovered, "accent", 0.08)
        for shape in self._shown.shapes:
            chosen, form = self._is_selected(shape), shape.geometry
            if shape.key in _HIDDEN and not chosen:
                continue
            own = ink if chosen else colour("accent", 0.6)
            if chosen and form.area and not self._marked:
                painter.fill(form, colour("drawn", 0.1))
            if form.length:
                painter.lines(form, own, 2.5 if chosen else 1, dashed=not chosen)
            if (chosen and shape.key != FOOTPRINT) or not form.length:
                painter.dots(shapely.get_coordinates(form)[:300], np.array(own.getRgb()), 4)
        for marked in self._marked.values():
            _outline(painter, marked, "drawn", 0.15)
        painter.dots(shapely.get_coordinates(self._cornered)[:300], np.array(ink.getRgb()), 4)
        for dragged in (each for each in self._dragged if each.length):
            painter.lines(dragged, ink, 2, dashed=True)
        entry, plan = self._document.get(self._document.selection), self._shown.plan
        named = as_list(entry.get("room")) if isinstance(entry, dict) else []
        for room in plan.floor.rooms if named and plan else ():
            if room.name in named:
                painter.fill(room.area, colour("drawn", 0.15))


def _outline(painter: PlanPainter, shape: shapely.Geometry, ink: str, tint: float) -> None:
    """A line or a point gets a band round it, so that its own colour still shows."""
    band = shape if shape.area else shape.buffer(5 / painter.view.scale, cap_style="square", join_style="mitre")
    painter.fill(band, colour(ink, tint))
    painter.lines(band, colour(ink), 2)
