"""The order and the heights of a building's storeys, and what is doubtful about them."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from evacapp.building import Floor
from evacapp.findings import Finding, Place
from evacapp.importers.recognition.layers.names import names_basement, names_ground_floor
from evacapp.importers.recognition.titles import STOREY, TOP, title_count, title_levels
from evacapp.text.advice import advised
from evacapp.text.message import tr
from evacapp.text.wording import listed

_STOREYS = 1.9, 12.0
"""The least and the greatest height (m) of a storey that written levels are believed to give."""
_AT_DATUM = 0.5


@dataclass(frozen=True)
class StoreyClues:
    """What a plan says of its place in the building. `written` is the level (m) that is written on it.

    A plan `is_cut` if a break line crosses one of its flights, which then leads on upwards.
    """

    title: str | None
    written: float | None
    has_exits: bool
    is_cut: bool

    @property
    def repeat(self) -> int:
        """How many storeys its title counts. A plan with exits is not repeated, or they would be on every storey."""
        return 1 if self.has_exits or not self.title else title_count(self.title) or 1


def storey_order(storeys: Sequence[StoreyClues], *, is_given: bool) -> list[int]:
    """The numbers of some storeys from the lowest up: by their written levels, or else by their titles.

    Those that neither places stay as they come. If the order `is_given`, only written levels change it.
    """
    order = list(range(len(storeys)))
    if all(storey.written is not None for storey in storeys):
        by_level = sorted(order, key=lambda number: storeys[number].written or 0)
        if None not in written_heights([storeys[number] for number in by_level]):
            return by_level
    if is_given:
        return order
    levels = title_levels([storey.title for storey in storeys])
    known = {number: level for number, level in enumerate(levels) if level is not None}
    if len(set(known.values())) < len(known):
        return order
    if _runs_downwards(storeys, list(known.values())):
        order.reverse()
    rising = iter(sorted(known, key=known.__getitem__))
    return [next(rising) if number in known else number for number in order]


def _runs_downwards(storeys: Sequence[StoreyClues], levels: list[float]) -> bool:
    """Whether a sheet begins with its top storey. With no titles it does if only its last plan has exits."""
    if len(levels) > 1:
        return levels[0] > levels[-1]
    first, last = storeys[0], storeys[-1]
    is_basement = (first.is_cut and not last.is_cut) or names_basement(first.title or "")
    return last.has_exits and not any(storey.has_exits for storey in storeys[:-1]) and not is_basement


def written_heights(storeys: Sequence[StoreyClues]) -> list[float | None]:
    """The height (m) of each storey but the highest, where the written levels give one that can be believed."""
    levels = title_levels([storey.title for storey in storeys])
    heights: list[float | None] = []
    for (lower, low), (upper, high) in itertools.pairwise(zip(storeys, levels, strict=True)):
        named = 1 if low is None or high is None or high >= TOP else high - low
        rise = 0 if lower.written is None or upper.written is None else upper.written - lower.written
        height = round(rise / lower.repeat, 2)
        tallest = min(_STOREYS[1] * max(named / lower.repeat, 1), 100)
        heights.append(height if named > 0 and _STOREYS[0] <= height <= tallest else None)
    return heights


def ground_floor(floors: Sequence[Floor], storeys: Sequence[StoreyClues]) -> int:
    """The number of the floor that is named for the ground or is at level zero, or else has the most width of exits."""
    ranks = [
        (
            names_ground_floor(floor.name),
            not names_basement(floor.name),
            bool(floor.exits) and storey.written is not None and abs(storey.written) < _AT_DATUM,
            round(sum(way.width for way in floor.exits)),
        )
        for floor, storey in zip(floors, storeys, strict=True)
    ]
    return ranks.index(max(ranks))


def level_findings(names: Sequence[str], storeys: Sequence[StoreyClues]) -> Iterator[Finding]:
    """Say which heights were read from written levels, and warn of levels that give none."""
    pairs = list(zip(names, itertools.pairwise(storeys), written_heights(storeys), strict=False))
    if read := [tr('"{floor}" {height:g m}', floor=name, height=height) for name, _, height in pairs if height]:
        message = advised(
            tr(
                "These storeys' heights are taken from the levels that are written on the plans: {heights}.",
                heights=listed(read, quoted=False, most=12),
            ),
            tr("Check them."),
        )
        yield Finding("levels-read", "warning", message, unconfirmed=True)
    for name, (lower, upper), height in pairs:
        if height is None and lower.written is not None and upper.written is not None:
            message = advised(
                tr(
                    'The level {low:g m} is written on "{floor}" and {high:g m} on the next plan, which does not fit '
                    "a storey over it. They are not used.",
                    floor=name,
                    low=lower.written,
                    high=upper.written,
                ),
                tr("Check the order of the [[floors]], and each height."),
            )
            yield Finding("levels-doubtful", "warning", message, Place(name), unconfirmed=True)


def stacking_findings(floors: Sequence[Floor], repeats: Sequence[int]) -> Iterator[Finding]:
    """Warn of floors that may not be one storey after another of one building, by their names and their shapes."""
    names = [floor.name for floor in floors]
    levels = title_levels(names)
    counts = map(title_count, names)
    doubted = [name for name, count, n in zip(names, counts, repeats, strict=True) if count != 1 and n == 1]
    named = [each for each in zip(names, levels, repeats, strict=True) if each[1] is not None]
    for (lower, low, repeat), (upper, high, _) in itertools.pairwise(named):
        if not _follows((low or 0) + repeat - 1, high or 0):
            doubted += [lower, upper]
    if doubted:
        message = advised(
            tr(
                "The titles {names} do not name one storey after another. Storeys may be missing, out of order, or of "
                "another building or design.",
                names=listed(list(dict.fromkeys(doubted)), most=8),
            ),
            tr("Reorder or remove [[floors]], and state repeat for a typical one."),
        )
        yield Finding("storeys-doubtful", "warning", message, Place(doubted[0]), unconfirmed=True)
    for (below, low), (above, high) in itertools.pairwise(zip(floors, levels, strict=True)):
        is_titled = low != high and all(STOREY.search(floor.name) for floor in (below, above))
        if _stands_apart(below, above, is_titled=is_titled):
            message = advised(
                tr(
                    '"{upper}" is laid over "{lower}", but its outline or its exits suggest a separate building.',
                    upper=above.name,
                    lower=below.name,
                ),
                tr("If it is one, remove its shift, state its elevation and remove the stairs between the two."),
            )
            yield Finding("storeys-separate", "warning", message, Place(above.name), unconfirmed=True)


def _follows(low: float, high: float) -> bool:
    """Whether one title's level comes next after another's. Some countries have no storey 0."""
    return low < high and (high - low <= 1 or high >= TOP or (-1 <= low < 0 and high == 1))


def _stands_apart(below: Floor, above: Floor, *, is_titled: bool) -> bool:
    """Whether a floor mostly misses the one below, or has exits like its own and no title that puts it upstairs."""
    smaller = min(below.outline.area, above.outline.area)
    low, high = (sum(way.width for way in floor.exits) for floor in (below, above))
    return bool((below.outline & above.outline).area < smaller / 2 or (0 < low <= 2 * high and not is_titled))
