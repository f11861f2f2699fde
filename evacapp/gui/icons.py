"""The icons: line drawings on a square of 24, in the theme's colours."""

from PySide6.QtCore import QByteArray, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QIcon, QIconEngine, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

from evacapp.gui.theme import colour

_RING = "a9 9 0 1 0 .01 0"
_HEAD = "a2.4 2.4 0 1 0 .01 0"
_PATHS = {
    "new": "M6 3h8l5 5v13H6zM14 3v5h5",
    "open": "M3 19V5h6l2 3h8v3M3 19l3-8h16l-3 8z",
    "save": "M4 4h13l3 3v13H4zM8 4v5h7V4M8 20v-6h8v6",
    "undo": "M9 5L4 10l5 5M4 10h11a5 5 0 0 1 0 10h-3",
    "redo": "M15 5l5 5-5 5M20 10H9a5 5 0 0 0 0 10h3",
    "play": "M7 4l13 8-13 8z",
    "pause": "M8 5v14M16 5v14",
    "step": "M6 5l10 7-10 7zM19 5v14",
    "reset": "M18 5L8 12l10 7zM5 5v14",
    "stop": "M6 6h12v12H6z",
    "report": "M6 3h8l5 5v13H6zM9 12h7M9 16h7M9 8h2",
    "fit": "M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5",
    "add": "M12 5v14M5 12h14",
    "delete": "M5 7h14M10 7V4h4v3M7 7l1 13h8l1-13",
    "more": "M7 10l5 5 5-5",
    "less": "M7 14l5-5 5 5",
    "back": "M20 12H4M10 6l-6 6 6 6",
    "coordinates": "M4 5h16v14H4zM4 10h16M4 14.5h16M12 5v14",
    "pick": "M4 20l1-5L16 4l4 4L9 19z",
    "select": "M6 3l13 10h-7l-4 7z",
    "ruler": "M2 16L16 2l6 6L8 22zM7 11l2 2M10 8l3 3M13 5l2 2",
    "scale": "M3 14v6M21 14v6M3 17h18M9 7a3 3 0 1 1 3 3v1M12 13.5v.5",
    "earlier": "M12 20V4M6 10l6-6 6 6",
    "later": "M12 4v16M6 14l6 6 6-6",
    "outline": "M4 4h10v7h6v9H4z",
    "wall": "M4 20V5h16M7 20V8h13",
    "obstacle": "M5 5h14v14H5zM5 12l7-7M5 19L19 5M12 19l7-7",
    "opening": "M2 12h5M17 12h5M7 8v8M17 8v8",
    "door": "M2 19h4V5a14 14 0 0 1 14 14h2",
    "exit": "M13 4H5v16h8M10 12h11M17 8l4 4-4 4",
    "stair": "M3 20h5v-5h4v-5h4V5h5",
    "escalator": "M4 20h4L18 9h2a2 2 0 0 0 0-4h-4L6 16H4a2 2 0 0 0 0 4zM6 9l4-4M7 5h3v3",
    "copy-floor": "M3 16l9 4.5 9-4.5M3 10.5l9 4.5 9-4.5-9-4.5zM20 2v4M18 4h4",
    "snap": "M5 3v9a7 7 0 0 0 14 0V3h-4.5v9a2.5 2.5 0 0 1-5 0V3zM5 7h4.5M14.5 7H19",
    "ghost": "M3 3h13v13H3zM19.5 8H21v2M21 13.5v2M21 19v2h-2M15.5 21h-2M10 21H8v-1.5",
    "lift": "M4 3h16v18H4zM9 10l3-3 3 3M9 14l3 3 3-3",
    "itinerary": f"M6 15{_HEAD}M18 4{_HEAD}M8.5 17.5H14a3 3 0 0 0 0-6h-4a2.5 2.5 0 0 1 0-5h5.5",
    "slope": "M3 20h18V9zM6 11l7-5M9 5.5l4 .5-1.5 4",
    "platform": "M2 19h4v-7h12v7h4M12 3v6M9.5 5.5L12 3l2.5 2.5",
    "zone": "M4 8V4h4M11 4h3M17 4h3v4M20 11v3M20 17v3h-3M14 20h-3M8 20H4v-3M4 14v-3",
    "seats": "M3 6v5h5V6M9.5 6v5h5V6M16 6v5h5V6M3 14v5h5v-5M9.5 14v5h5v-5M16 14v5h5v-5",
    "count": "M12 3v4M12 10v4M12 17v4M4 12h5M15 12h6M18 9l3 3-3 3",
    "people": f"M8 5{_HEAD}M16.5 5{_HEAD}M3 19v-2a5 4 0 0 1 10 0v2M15 13a5 4 0 0 1 6 4v2",
    "fill": f"M3 3h18v18H3zM12 7{_HEAD}M8 18a4 4 0 0 1 8 0",
    "yard": "M12 21v-6M12 3l7 12H5z",
    "void": "M4 4h16v16H4zM4 4l16 16M20 4L4 20",
    "region": "M7 2v15h15M2 7h15v15",
    "info": f"M12 3{_RING}M12 11v6M12 7.5v.5",
    "warning": "M12 3l10 18H2zM12 10v5M12 17.5v.5",
    "error": f"M12 3{_RING}M8.5 8.5l7 7M15.5 8.5l-7 7",
    "pending": "M12 6a6 6 0 1 0 .01 0",
    "done": "M4 13l5 5L20 6",
    "app": "M12 3H4v18h8M9 12h12M16 7l5 5-5 5",
}
_INKS = {
    "warning": "doubt",
    "error": "bad",
    "done": "good",
    "info": "faint",
    "pending": "faint",
    "app": "good",
    "exit": "good",
}


def svg(name: str, ink: str) -> bytes:
    """An icon as an SVG file, in a colour."""
    style = f'fill="none" stroke="{ink}" stroke-width="1.7" stroke-linecap="round" stroke-linejoin="round"'
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24"><path d="{_PATHS[name]}" {style}/></svg>'.encode()
    )  # not translated


class _Engine(QIconEngine):
    """Draws afresh each time, so that an icon is sharp at any scale and follows the theme."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self._name = name

    def paint(self, painter: QPainter, rect: QRect, mode: QIcon.Mode, state: QIcon.State) -> None:
        ink = colour("solid" if mode == QIcon.Mode.Disabled else _INKS.get(self._name, "text"))
        QSvgRenderer(QByteArray(svg(self._name, ink.name()))).render(painter, QRectF(rect))

    def pixmap(self, size: QSize, mode: QIcon.Mode, state: QIcon.State) -> QPixmap:
        picture = QPixmap(size)
        picture.fill(Qt.GlobalColor.transparent)
        with QPainter(picture) as painter:
            self.paint(painter, picture.rect(), mode, state)
        return picture

    def clone(self) -> QIconEngine:
        return _Engine(self._name)


_made: dict[str, QIcon] = {}


def icon(name: str) -> QIcon:
    """An icon by its name."""
    if name not in _made:
        _made[name] = QIcon(_Engine(name))
    return _made[name]
