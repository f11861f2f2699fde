"""The colours of the 3D view, and the light that falls on them. Nothing here imports Qt."""

import numpy as np
from PIL import ImageColor

from evacapp.gui.view3d.meshes.solids import MeshPart

SUN = np.array([-0.35, -0.62, 0.7])
"""The direction that the light comes from."""
_INKS = {  # On top and at the side in the light theme, and then in the dark.
    "floor": ("#fbfaf7", "#c3c6cc", "#8f96a1", "#565c67"),
    "hollow": ("#c9cdd4", "#c3c6cc", "#4a505a", "#565c67"),
    "slope": ("#e9dff5", "#b9a5d3", "#a79cc0", "#70638c"),
    "wall": ("#4c535e", "#ece8e1", "#eceff3", "#666e7b"),
    "seat": ("#b9776b", "#a5645a", "#96605a", "#80504b"),
    "stair": ("#c6a9e8", "#9266c4", "#b48fe0", "#8460b3"),
    "assumed": ("#e0d8ea", "#b4a8c4", "#b9b0c6", "#7d738c"),
    "belt": ("#9aa7bd", "#66748c", "#93a1b8", "#66748c"),
    "door": ("#4a8ae0", "#4a8ae0", "#6fb0ff", "#6fb0ff"),
    "exit": ("#12a554", "#12b35a", "#3fd488", "#3fd488"),
    "refuge": ("#8a4fc4", "#8a4fc4", "#c79bf2", "#c79bf2"),
    "opening": ("#d9a11c", "#d9a11c", "#e8b84a", "#e8b84a"),
    "lift": ("#1ba3c4", "#1ba3c4", "#4fd0dd", "#4fd0dd"),
    "lost": ("#ee4d5a", "#d92638", "#ff6673", "#e04452"),
    "glass": ("#7fb4d6", "#7fb4d6", "#9fcbe8", "#9fcbe8"),
    "mark": ("#ff7a14", "#ff7a14", "#ff9a4d", "#ff9a4d"),
}
_UNDER_A_MAP = dict.fromkeys(("stair", "assumed", "belt", "slope"), "floor") | {"lost": "hollow"}
_CLEAR = 0.25
"""The opacity of a pane."""


def is_clear(ink: str) -> bool:
    """Whether what is behind an ink shows through it."""
    return ink == "glass" or ink.endswith("-pane")


def ink_under_map(part: MeshPart) -> str:
    """The colours of stairs and slopes could be taken for a map's own, and a lost stair's for its worst level."""
    return part.ink if part.is_doorway else _UNDER_A_MAP.get(part.ink, part.ink)


def ink_colours(ink: str, *, is_dark: bool) -> np.ndarray:
    """The RGBA colours, from 0 to 1, of an ink on top and at the side."""
    pair = _INKS[ink.removesuffix("-pane")][2 * is_dark :][:2]
    return np.array([(*np.divide(ImageColor.getrgb(each), 255), _CLEAR if is_clear(ink) else 1) for each in pair])


def lit(triangles: np.ndarray, colours: np.ndarray) -> np.ndarray:
    """The RGBA colour of each corner of some triangles, which have `colours` by [triangle, top or side, channel].

    A wall is darker towards its foot, as a real one is, which sets it off from the floor.
    """
    rises = triangles[..., 4] > 0
    xyz = triangles[..., :3] + rises[..., None] * (0, 0, 1)
    normals = np.cross(xyz[:, 1] - xyz[:, 0], xyz[:, 2] - xyz[:, 0])
    normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-12)
    is_top = np.where(rises.all(axis=1), True, normals[:, 2] > 0.5)
    light = np.where(is_top, np.minimum(0.8 + 0.3 * normals @ SUN, 1), 0.89 + 0.14 * normals @ SUN)
    shades = light[:, None] * np.where(rises.any(axis=1, keepdims=True) & ~rises, 0.82, 1)
    found = np.repeat(np.where(is_top[:, None], colours[:, 0], colours[:, 1])[:, None], 3, axis=1)
    found[..., :3] *= shades[..., None]
    return found
