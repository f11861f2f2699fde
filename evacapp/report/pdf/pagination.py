"""Where pages break. A heading stays with its text, a title with its table, and a caption with its figure."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from reportlab.platypus import Flowable, PageBreak
from reportlab.platypus.doctemplate import NullActionFlowable

_ENDLESS, _ONE_LINE = 1e9, 20.0
_LOWEST_ROW = 230.0
"""A tall plan or picture is drawn lower to fill the rest of a page, but no lower than this (points)."""


@dataclass(frozen=True)
class Passage:
    """Flowables that may run over pages, once the height `start` (points) of them is on the first.

    A `heading` stays with what follows it. It also begins a new page if less than `room` is left.
    """

    flowables: Sequence[Flowable]
    start: float
    heading: bool = False
    room: float = 0.0


@dataclass(frozen=True)
class Illustration:
    """Rows of figures. The part on the first page has the `caption`, and that on any other the `continued` one.

    Each row is made for a maximum height, which it keeps to if it can.
    """

    rows: Sequence[Callable[[float], Flowable]]
    caption: Callable[[], Flowable]
    continued: Callable[[], Flowable]


Piece = Passage | Illustration


def height_of(flowables: Sequence[Flowable], width: float) -> float:
    """The height (points) of flowables one under another, with all the space that they ask for."""
    return sum(each.wrap(width, _ENDLESS)[1] + each.getSpaceBefore() + each.getSpaceAfter() for each in flowables)


class Paginator(Flowable):
    """Pieces still to be set on pages whose column is `full` points high.

    It never fits, so reportlab asks it to split, and thereby tells it how much of the page is left.
    """

    def __init__(self, pieces: Sequence[Piece], full: float) -> None:
        super().__init__()
        self._pieces, self._full = pieces, full

    def wrap(self, width: float, _: float) -> tuple[float, float]:
        return width, _ENDLESS

    def split(self, width: float, room: float) -> list[Flowable]:
        """The next piece with its headings, or a page break; and then whatever remains."""
        pieces, is_fresh = list(self._pieces), room > self._full - 1
        headings: list[Passage] = []
        while len(pieces) > 1 and isinstance(first := pieces[0], Passage) and first.heading:
            headings.append(first)
            del pieces[0]
        match pieces:
            case [Passage(start=start) as line, Passage(heading=False), *_] if headings and start < _ONE_LINE:
                headings.append(line)  # A heading and one line are too little to end a page with.
                del pieces[0]
        placed = _take(pieces, width, room - sum(each.start for each in headings), must=is_fresh)
        if not is_fresh and (not placed or any(each.room > room for each in headings)):
            return [PageBreak(), Paginator(self._pieces, self._full)]
        above = [flowable for each in headings for flowable in each.flowables]
        return [NullActionFlowable(), *above, *placed, *[Paginator(pieces, self._full)] * bool(pieces)]


def _take(pieces: list[Piece], width: float, room: float, *, must: bool) -> Sequence[Flowable]:
    """Take from the pieces what can begin in some room. Text and tables of its section pass a figure that cannot."""
    first = pieces[0]
    if isinstance(first, Passage):
        if first.start > room and not must:
            return []
        del pieces[0]
        return first.flowables
    caption = first.caption()
    if rows := _rows_within(first, width, room - height_of([caption], width), must=must):
        rest = first.rows[len(rows) :]
        pieces[:1] = [replace(first, rows=rest, caption=first.continued)] if rest else []
        return [*rows, caption]
    for place, later in enumerate(pieces):
        if isinstance(later, Passage):
            if later.heading or height_of(later.flowables, width) > room:
                break
            del pieces[place]
            return later.flowables
    return []


def _rows_within(figure: Illustration, width: float, room: float, *, must: bool) -> list[Flowable]:
    rows: list[Flowable] = []
    for make in figure.rows:
        row = make(max(room - 1, _LOWEST_ROW))
        room -= height_of([row], width)
        if room < 0 and (rows or not must):
            break
        rows.append(row)
    return rows
