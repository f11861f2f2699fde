"""Doors that hang in a glazed screen or a shop front, whose lines are on no layer of walls or windows."""

import numpy as np

from evacapp.importers.drawing import Array
from evacapp.importers.recognition.doors.doorways import Doorway
from evacapp.importers.segments import Segments, directions, in_frame, lengths

_LONGEST_SCREEN = 12.0
_ASIDE = 0.2
_AT_JAMB = 0.25
_LEAST_DRAWN = 0.6


def in_screen(ends: Array, walls: Segments, screens: Segments) -> Doorway | None:
    """The doorway of a shut leaf, if on each hand it meets a wall, or lines of `screens` that run on in line to one."""
    along = directions(ends)
    first, second = _jamb(ends[0], -along, walls, screens), _jamb(ends[1], along, walls, screens)
    return None if first is None or second is None else Doorway("swing", ends, np.array([first, second]))


def _jamb(end: Array, onward: Array, walls: Segments, screens: Segments) -> Array | None:
    if (beside := walls.nearest(end, _AT_JAMB)) is not None:
        return beside
    local = in_frame(walls.ends[walls.near(end, _LONGEST_SCREEN)], end, onward)
    local = local[(local[:, :, 1].min(axis=1) < _ASIDE) & (local[:, :, 1].max(axis=1) > -_ASIDE)]
    starts = local[:, :, 0].min(axis=1)
    reach = starts[starts > 0].min(initial=np.inf)
    if reach > _LONGEST_SCREEN:
        return None
    local = in_frame(screens.ends[screens.near(end + onward * reach / 2, reach / 2 + _ASIDE)], end, onward)
    # Lines that run on past the door are a grid or paving.
    local = local[(abs(local[:, :, 1]).max(axis=1) < _ASIDE) & (local[:, :, 0].min(axis=1) > -_AT_JAMB)]
    low, high = np.sort(local[lengths(local) > 0.15, :, 0], axis=1).T
    probes = np.linspace(0, reach, 22)[1:-1, None]
    is_drawn = ((low <= probes) & (probes <= high)).any(axis=1)
    return walls.nearest(end + onward * reach, 1.5 * _ASIDE) if is_drawn.mean() >= _LEAST_DRAWN else None
