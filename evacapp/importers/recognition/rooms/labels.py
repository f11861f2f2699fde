"""Names for rooms, exits and storeys, from the drawing's texts or else by number."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
import shapely

from evacapp.importers.drawing import Array, Drawing, DrawingText
from evacapp.importers.recognition.layers.names import own_name, role_by_name
from evacapp.importers.recognition.layers.roles import LayerRole
from evacapp.importers.segments import Segments, directions, in_frame, lengths

_LONGEST_NAME = 40
_MEASURE = re.compile(
    r"\d\s*(m2|m²|м2|м²|㎡|sq|sf\b|qm|m\b|mm\b|['\"′″])|[±=]|[+-]\s?\d+[.,]\d|\d[.,:]\d+$", re.IGNORECASE
)
_NUMBERED_ROOM = re.compile(r"([^\W\d]{4,}[ .-]+){1,3}-?\d{1,2}\.\d{2,3}")
"""A name and a number such as "Classroom 1.03", unless the word is one of `_QUANTITIES`."""
_QUANTITIES = re.compile(  # not translated
    r"area|level|height|width|scale|ceiling|sill|площад|высот|отм|fl[aä]che|h[oö]he|okff|surface|superfi|niveau|nivel"
    r"|hauteur|altura|cota|quota",
    re.IGNORECASE,
)
_DIRECTIONS = re.compile(r"up|dn|down|exit|вверх|вниз|上|下", re.IGNORECASE)
_NOT_ROOMS = re.compile(r"dim|grid|axis|door|glaz|window|strs|stair|cota|оси|размер", re.IGNORECASE)


def room_labels(drawing: Drawing, layers: list[LayerRole]) -> list[DrawingText]:
    """The texts that could name a room: short, shown, and neither a measure nor the tag of a door or a grid line."""
    usable = [
        (layer.stated or not drawn.hidden)
        and layer.role != "exits"
        and ((layer.stated and layer.role == "rooms") or not _NOT_ROOMS.search(own_name(layer.name)))
        for layer, drawn in zip(layers, drawing.layers, strict=True)
    ]
    labels = []
    for text in drawing.texts:
        words = re.sub(r"[\s,(]+[\d.,]+\s*(m2|m²|м2|м²|㎡|qm)\)?$", "", text.words)
        wanted = usable[text.layer] and len(words) <= _LONGEST_NAME and re.search(r"\w\w|[^\W\d]", words)
        if wanted and not _is_measure(words) and not _DIRECTIONS.fullmatch(words):
            labels.append(DrawingText(words, text.x, text.y, text.height, text.layer, text.tag))
    return _stacked(labels)


def _is_measure(words: str) -> bool:
    return bool(_MEASURE.search(words)) and not (_NUMBERED_ROOM.fullmatch(words) and not _QUANTITIES.search(words))


def _stacked(labels: list[DrawingText]) -> list[DrawingText]:
    """With each name that is written as several lines of plain text, one under another, made one."""
    joined: list[DrawingText] = []
    for above, label in zip([None, *labels], labels, strict=False):
        if above and not (above.tag or label.tag) and (above.layer, above.height) == (label.layer, label.height):
            words = f"{joined[-1].words} {label.words}"
            if math.hypot(above.x - label.x, above.y - label.y) < 2.5 * label.height and len(words) <= _LONGEST_NAME:
                joined[-1] = replace(joined[-1], words=words)
                continue
        joined.append(label)
    return joined


def labels_within(areas: Array, labels: list[DrawingText]) -> list[list[DrawingText]]:
    """For each area, the labels that lie in it."""
    within: list[list[DrawingText]] = [[] for _ in areas]
    points = shapely.points(np.array([(label.x, label.y) for label in labels]).reshape(-1, 2))
    for area, label in sorted(shapely.STRtree(points).query(areas, "contains").T.tolist()):
        within[area].append(labels[label])
    return within


def best_label(labels: Sequence[DrawingText], drawing: Drawing) -> str | None:
    """The label that most likely names a room, or None if there is none.

    Words before numbers, then a layer for rooms before others, then the tallest; of equals, the first drawn.
    """

    def merit(label: DrawingText) -> tuple[bool, bool, float]:
        for_rooms = re.search("area|room|raum|space|помещ", drawing.layers[label.layer].name, re.IGNORECASE)
        is_name = re.search("name|bezeich|nom|назв", label.tag + drawing.layers[label.layer].name, re.IGNORECASE)
        has_words = re.search(r"[^\W\d]{2}", label.words)
        return bool(has_words), bool(for_rooms) + bool(is_name) > 0, round(label.height, 3) + bool(is_name)

    return max(labels, key=merit).words if labels else None


def exit_names(lines: Sequence[shapely.Geometry], drawing: Drawing, roles: Array) -> list[str | None]:
    """For each exit, the nearest text within 2 m that is on an exits layer and has no nearer exit.

    The attributes of a block are on the block's layer unless they have their own. A bare "EXIT" names nothing.
    """
    layers = set(drawing.strokes.layer[roles == "exits"].tolist())
    layers |= {at for at, layer in enumerate(drawing.layers) if "exit" in layer.name.casefold() and not layer.hidden}
    layers = {at for at in layers if role_by_name(drawing.layers[at].name) is not None or at != 0}
    tree = shapely.STRtree(lines)
    nearest: dict[int, tuple[float, str]] = {}
    for text in drawing.texts:
        named = text.layer in layers or text.tag.casefold() in ("name", "exit", "exit_name")
        if named and len(text.words) <= _LONGEST_NAME and not _MEASURE.search(text.words):
            found, distances = tree.query_nearest(shapely.Point(text.x, text.y), 2.0, return_distance=True)
            if len(found) and not _DIRECTIONS.fullmatch(text.words):
                nearest[found[0]] = min(nearest.get(found[0], (np.inf, "")), (distances[0], text.words))
    return [nearest[index][1] if index in nearest else None for index in range(len(lines))]


def reading_order(points: Array, walls: Segments) -> list[int]:
    """Indices of points in order along the longest wall, which moving or turning the drawing does not change."""
    longest = walls.ends[np.round(lengths(walls.ends) + 0.00137, 2).argmax()]
    local = np.round(in_frame(points.reshape(-1, 2), longest[0], directions(longest)) + 0.0137, 1)
    return np.lexsort((local[:, 1], local[:, 0])).tolist()


def unique_names(labels: Sequence[str | None], stem: str, taken: Iterable[str] = ()) -> list[str]:
    """Make labels unique: repeated ones are numbered, and missing ones become `stem` with a number."""
    counts, reserved = Counter(labels), set(taken)
    used = reserved | {label for label in labels if label and counts[label] == 1}
    numbers: Counter[str] = Counter()
    names = []
    for label in labels:
        name = label if label and counts[label] == 1 and label not in reserved else None
        while name is None:
            numbers[label or stem] += 1
            numbered = f"{label} ({numbers[label]})" if label else f"{stem} {numbers[stem]}"
            name = None if numbered in used else numbered
        used.add(name)
        names.append(name)
    return names
