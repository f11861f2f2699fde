"""Which of the openings in an outer wall are windows, and which of the rest are most likely ways out."""

from dataclasses import replace

import numpy as np
import shapely

from evacapp.importers.drawing import Array
from evacapp.importers.recognition.doors.classification import Way
from evacapp.importers.recognition.doors.doorways import Doorway
from evacapp.importers.recognition.rooms.spaces import Spaces
from evacapp.importers.segments import Segments, crossings, directions, lengths

_NARROWEST_OFFER = 0.7
_USUAL_WIDTHS = 0.85, 4.0
_ALIKE = 0.04
_ROW_OF_WINDOWS = 4
_WIDEST_WINDOW = 2.4
"""A wider opening (m) on a layer of doors is a shutter, however often it is repeated."""


def rank_offers(ways: list[Way], spaces: Spaces, drawn: Segments, roles: Array, entrances: Array) -> list[Way]:
    """Give each offered opening its promise as a way out, and take those that are windows off the list.

    A window has sills drawn across it, or is one of many alike with something drawn in them. Steps before an opening,
    or one of the points of `entrances`, keep it on the list. `roles` is by the owners of what is `drawn`.
    """
    offered = [index for index, way in enumerate(ways) if way.use == "opening"]
    spans = np.array([ways[index].doorway.span for index in offered])
    panes = np.array([_panes(ways[index].doorway, drawn, roles) for index in offered]).reshape(-1, 3)
    filled, ways = panes.sum(axis=1) > 0, list(ways)
    for index, span, (whole, parts, treads), is_filled in zip(offered, spans, panes, filled, strict=True):
        doorway, faces = ways[index].doorway, ways[index].passage.faces
        alike = int(((abs(spans - span) < _ALIKE) & (filled == is_filled)).sum())
        near = drawn.owner[drawn.tree.query(doorway.line.centroid, "dwithin", 1.5)]
        signs = int((roles[near] == "stairs").any()) + int(shapely.dwithin(entrances, doorway.line, 3.0).any())
        signs += bool(treads and alike < _ROW_OF_WINDOWS)
        is_door = doorway.kind == "swing" and not doorway.glazed
        slides = parts >= 2 and whole <= 1
        if doorway.kind == "plain":
            is_window = alike >= 2 * _ROW_OF_WINDOWS and span < _WIDEST_WINDOW
        else:
            is_window = (is_filled and alike >= _ROW_OF_WINDOWS) or (whole >= 3 and doorway.kind != "swing")
        if not is_door and (span < _NARROWEST_OFFER or (is_window and not signs)):
            ways[index] = replace(ways[index], use="window")
            continue
        served = shapely.area(spaces.areas[[face for face in faces if spaces.is_floor[face]]]).sum()
        promise = 2 * (is_door or slides or doorway.kind == "plain") + 1.5 * (not is_filled) + 2 * signs
        promise += (_USUAL_WIDTHS[0] <= span <= _USUAL_WIDTHS[1]) + np.log10(max(served, 1)) - np.log2(alike) / 2
        promise -= 2 * (spaces.kinds[faces] == "outdoors").any()
        ways[index] = replace(ways[index], promise=round(float(promise), 1))
    return ways


def _panes(doorway: Doorway, drawn: Segments, roles: Array) -> tuple[int, int, int]:
    """How many lines are drawn along an opening: from jamb to jamb, and over a part of it as sliding leaves are.

    The last count is that of the former again if they are three or more, each a going from the next, and else 0.
    """
    near, local = doorway.surroundings(drawn, 0.6)
    along = (abs(directions(local)[:, 0]) > 0.999) & (abs(local[:, :, 1]).max(axis=1) < 0.62)
    local = local[along & (roles[drawn.owner[near]] != "stairs") & (lengths(local) > 0.2 * doorway.span)]
    (left, at_left), (right, at_right) = (crossings(local, side * 0.3 * doorway.span) for side in (-1, 1))
    fitting = lengths(local) < doorway.span + 0.6
    first, second = set(at_left[fitting[left]].round(2)), set(at_right[fitting[right]].round(2))
    whole = set(at_left[(fitting & right)[left]].round(2))
    gaps = np.diff(sorted(whole))
    are_treads = len(gaps) > 1 and bool((abs(gaps - 0.32) < 0.07).all())
    return len(whole), len((first | second) - whole), len(whole) * are_treads
