"""The conditions at points of a floor, from the slices of an FDS run."""

import functools
import hashlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.ndimage import distance_transform_edt

from evacapp.fire.fds.quantities import FORMS, Constants, Meaning, bears_on_tenability, meaning_of
from evacapp.fire.fds.smokeview import FdsRun, Slice, read_run
from evacapp.fire.tenability import SPARSE, Readings, TimeSeries
from evacapp.runtime.files import require_file

HEIGHT_TOLERANCE = 0.3
"""How far (m) a slice may lie from the height that is asked for."""
AT_HEIGHT = 0.051
"""A slice within this distance (m) is at that height."""
_BESIDE = 0.5
"""A point inside an obstruction takes the conditions of the nearest gas within this distance (m)."""


@dataclass(frozen=True, eq=False)
class Plane:
    """One level layer of a slice."""

    slice: Slice
    layer: int
    meaning: Meaning

    @property
    def z(self) -> float:
        """Its height (m) in the run's coordinates."""
        return float(self.slice.layers[self.layer])

    @property
    def times(self) -> np.ndarray:
        """The times (s) of its frames, on the run's clock."""
        return self.slice.frames[1]

    @property
    def interval(self) -> float:
        """The longest step (s) between its frames."""
        return float(np.diff(self.times).max(initial=0.0))


@dataclass(frozen=True, eq=False)
class Cover:
    """The `points` that are read from one plane, by number, with the column and row of each one's cell in the mesh."""

    plane: Plane
    points: np.ndarray
    columns: np.ndarray
    rows: np.ndarray


def is_level(run: FdsRun, piece: Slice) -> bool:
    """Whether a slice's layers are horizontal. One that follows the terrain is, where its mesh has a bare floor."""
    if piece.kind == "SLCT" and len(piece.layers):
        z = piece.mesh.edges["Z"]
        on_floor = abs(piece.layers[0] - z[0] - piece.above_ground) <= np.diff(z).max()
        return bool(on_floor) and not (piece.mesh.solids or run.has_geometry)
    return piece.kind != "BNDS" and bool(len(piece.layers))


def planes_near(run: FdsRun, z: float) -> list[Plane]:
    """The layer of each readable slice that is nearest to `z` (m), if it is near enough. Of two, the higher."""
    planes = []
    for piece in run.slices:
        if (meaning := meaning_of(piece.quantity, piece.unit)) and is_level(run, piece) and piece.path.is_file():
            off = np.abs(piece.layers - z - 1e-4)
            if off.min() <= HEIGHT_TOLERANCE + 1e-3:
                planes.append(Plane(piece, int(off.argmin()), meaning))
    return planes


def heights_near(run: FdsRun, z: float, reach: float) -> np.ndarray:
    """The sorted heights (m) of the readable layers that are too far from `z` to be at it, but within `reach`."""
    layers = [piece.layers for piece in run.slices if meaning_of(piece.quantity, piece.unit) and is_level(run, piece)]
    heights = np.unique(np.concatenate([np.empty(0), *layers]).round(3))
    return np.asarray(heights[(np.abs(heights - z) > HEIGHT_TOLERANCE) & (np.abs(heights - z) <= reach)])


def choose(run: FdsRun, points: np.ndarray, z: float) -> list[Cover]:
    """Choose for each condition the best plane near `z` at each point. Coordinates are the run's (m)."""
    planes, covers = planes_near(run, z), []
    for condition in dict.fromkeys(plane.meaning.condition for plane in planes):
        rivals = [plane for plane in planes if plane.meaning.condition == condition]
        left, end = np.arange(len(points)), max(plane.times[-1] - plane.interval for plane in rivals)
        for plane in sorted(rivals, key=functools.partial(_preference, z=z, end=end)):
            chosen, columns, rows = _gas_cells(plane, points[left])
            if len(chosen):
                covers.append(Cover(plane, left[chosen], columns, rows))
                left = np.delete(left, chosen)
    return covers


def _preference(plane: Plane, *, z: float, end: float) -> tuple[float, ...]:
    """Least for the best: soot's; not cut short; not sparse; at the height; with nothing assumed; the finest."""
    meaning, off = plane.meaning, round(abs(plane.z - z), 3)
    cell = np.diff(plane.slice.mesh.edges["X"]).mean() * np.diff(plane.slice.mesh.edges["Y"]).mean()
    return (
        meaning.condition == "extinction" and meaning.species != "SOOT",
        plane.times[-1] < end or len(plane.times) < 2,
        max(round(plane.interval), SPARSE),
        max(off, AT_HEIGHT),
        meaning.constant is not None,
        round(cell, 6),
        round(plane.interval),
        off,
        -plane.z,
        [*FORMS, ""].index(meaning.form),
    )


def _gas_cells(plane: Plane, points: np.ndarray) -> tuple[np.ndarray, ...]:
    """The points that a plane covers, and their cells. FDS writes clean air in obstructions, so those are skipped."""
    (i1, i2, j1, j2), x, y = plane.slice.extent[:4], plane.slice.mesh.edges["X"], plane.slice.mesh.edges["Y"]
    within = (points >= (x[i1] - 1e-6, y[j1] - 1e-6)) & (points <= (x[i2] + 1e-6, y[j2] + 1e-6))
    chosen = np.flatnonzero(within.all(axis=1))
    if not len(chosen) or (solid := _solid(plane)[i1:i2, j1:j2]).all():
        return chosen[:0], chosen[:0], chosen[:0]
    away, nearest = distance_transform_edt(solid, (np.diff(x).mean(), np.diff(y).mean()), return_indices=True)
    i = np.searchsorted(x[i1 + 1 : i2], points[chosen, 0], side="right")
    j = np.searchsorted(y[j1 + 1 : j2], points[chosen, 1], side="right")
    near = away[i, j] <= _BESIDE
    return chosen[near], nearest[0][i, j][near] + i1, nearest[1][i, j][near] + j1


def _solid(plane: Plane) -> np.ndarray:
    """By column and row. A node has the mean of the gas above and below it, so it is solid only if both are."""
    mesh, k = plane.slice.mesh, plane.slice.extent[4] + plane.layer
    cells = np.clip([k, k + (plane.slice.kind == "SLCF")], 1, mesh.shape[2])
    solid = np.zeros((*mesh.shape[:2], 2), bool)
    for a, b, c, d, low, high in mesh.solids:
        solid[a:b, c:d] |= (low < cells) & (cells <= high)
    return np.asarray(solid.all(axis=2))


def read(covers: list[Cover], constants: Constants, ignition: float) -> list[Readings]:
    """Read the conditions over time, from `ignition` (s) on the run's clock.

    Points on the same planes come together.
    """
    if not covers:
        return []
    conditions = list(dict.fromkeys(cover.plane.meaning.condition for cover in covers))
    chosen = np.full((max(cover.points[-1] for cover in covers) + 1, len(conditions)), -1)
    for number, cover in enumerate(covers):
        chosen[cover.points, conditions.index(cover.plane.meaning.condition)] = number
    kinds, kind_of = np.unique(chosen, axis=0, return_inverse=True)
    found = []
    for number, kind in enumerate(kinds):
        points = np.flatnonzero(kind_of.ravel() == number)
        series = {
            condition: _series(covers[n], points, constants).since(ignition)
            for condition, n in zip(conditions, kind, strict=True)
            if n >= 0
        }
        found += [Readings(points, series)] if series else []
    return found


def _series(cover: Cover, points: np.ndarray, constants: Constants) -> TimeSeries:
    """Of values at nodes, a cell takes the worst of its four corners."""
    plane, at = cover.plane, np.searchsorted(cover.points, points)
    corners = [(1, 1)] if plane.slice.kind == "SLCC" else [(0, 0), (0, 1), (1, 0), (1, 1)]
    around = (
        plane.meaning.convert(plane.slice.values(plane.layer, cover.columns[at] + a, cover.rows[at] + b), constants)
        for a, b in corners
    )
    return TimeSeries(
        plane.times, functools.reduce(np.minimum if plane.meaning.condition == "o2" else np.maximum, around)
    )


def data_hash(path: Path) -> str:
    """One SHA-256 of all that a .smv file names and tenability may rest on: slices, input file and heat release."""
    run, digest = read_run(path), hashlib.sha256()
    slices = [piece.path for piece in run.slices if bears_on_tenability(piece.quantity, piece.unit)]
    for file in (*slices, run.input_file, run.heat_release_file):
        if file and file.is_file():
            require_file(file, largest=2**62)
            state = file.stat()
            digest.update(_file_hash(file, (state.st_ino, state.st_size, state.st_mtime_ns, state.st_ctime_ns)))
        digest.update(b"\n")
    return digest.hexdigest()


@functools.lru_cache(maxsize=8192)
def _file_hash(path: Path, _state: tuple[int, ...]) -> bytes:
    """Kept while the file is untouched, since the window asks after every edit and slices may take gigabytes."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").digest()
