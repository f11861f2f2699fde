"""Whether floor that had no way out when a study was drafted has since been given one."""

import numpy as np

from evacapp.findings import Finding
from evacapp.gui.backend.preview import Preview


def is_mended(doubt: Finding, preview: Preview) -> bool:
    """Whether a finding of one of the codes `CUT_OFF` no longer holds. It does until a preview shows otherwise."""
    building, maps = preview.building, preview.maps
    if building is None:
        return False
    if doubt.code == "no-exit":
        return any(floor.exits for floor in building.floors) or any(stair.exit_width for stair in building.stairs)
    level = next((n for n, floor in enumerate(building.floors) if doubt.place and floor.name == doubt.place.floor), -1)
    if level < 0 or maps is None or "distance" not in maps.values:
        return False
    is_reached, is_floor = (np.isfinite(maps.image(name, level)) for name in ("distance", "raster"))
    if doubt.code == "storey-sealed":
        return bool(is_reached.any())
    cells = np.floor(maps.frames[level].to_lattice(np.array(doubt.values["points"]))).astype(int)
    cells = cells[((cells >= 0) & (cells < is_floor.shape)).all(axis=1)]
    return not (is_floor & ~is_reached)[tuple(cells.T)].any()
