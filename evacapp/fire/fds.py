"""Reading the slices of a run of the Fire Dynamics Simulator. They are plain Fortran records; nothing is executed."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from scipy.ndimage import distance_transform_edt

from evacapp.findings import InputError
from evacapp.fire.tenability import Readings
from evacapp.runtime.files import LARGEST_TEXT, require_file

HEIGHT_TOLERANCE = 0.3
"""How far (m) a slice may lie from the height that is asked for."""
_BESIDE = 0.5
"""A point inside an obstruction takes the conditions of the nearest gas within this distance (m)."""
_HEADER = 3 * 38 + 32

# In order of preference. FDS's defaults are a visibility factor of 3 and 8,700 m² of extinction for a kg of soot.
_QUANTITIES: dict[str, tuple[str, Callable[[np.ndarray], np.ndarray]]] = {
    r"(SOOT )?EXTINCTION COEFFICIENT": ("extinction", lambda value: value),
    r"(SOOT )?OPTICAL DENSITY": ("extinction", lambda value: value * np.log(10)),
    r"(SOOT )?VISIBILITY": ("extinction", lambda value: 3 / np.maximum(value, 0.01)),
    r"SOOT DENSITY": ("extinction", lambda value: 8700 * value),
    r"TEMPERATURE": ("temperature", lambda value: value),
    r"CARBON MONOXIDE VOLUME FRACTION": ("co", lambda value: 1e6 * value),
    r"CARBON DIOXIDE VOLUME FRACTION": ("co2", lambda value: 100 * value),
    r"OXYGEN VOLUME FRACTION": ("o2", lambda value: 100 * value),
    r"FED|FRACTIONAL EFFECTIVE DOSE": ("fed", lambda value: value),
}


@dataclass(frozen=True)
class Slice:
    """`extent` holds its first and last index on each axis."""

    path: Path
    quantity: str
    centred: bool
    extent: tuple[int, ...]


@dataclass
class Mesh:
    """`edges` are the grid lines on each axis, and `solids` the index ranges of its obstructions."""

    shape: tuple[int, ...]
    edges: dict[str, np.ndarray] = field(default_factory=dict)
    solids: list[list[int]] = field(default_factory=list)
    slices: list[Slice] = field(default_factory=list)

    def layers(self, piece: Slice) -> np.ndarray:
        """The heights of a slice's layers; none for an upright one."""
        i1, i2, j1, j2, k1, k2 = piece.extent
        z = self.edges["Z"]
        heights = np.append(-np.inf, (z[1:] + z[:-1]) / 2) if piece.centred else z
        return heights[k1 : k2 + 1] if i2 > i1 and j2 > j1 else heights[:0]


def read_meshes(path: Path) -> list[Mesh]:
    """The meshes and slices that a `.smv` file lists. A slice is only ever looked for beside it."""
    require_file(path, largest=8 * LARGEST_TEXT)
    lines, meshes = iter(path.read_text("latin-1").splitlines()), list[Mesh]()
    try:
        for line in lines:
            word = line.split(maxsplit=1)[0] if line[:1].strip() else ""
            if word == "GRID":
                meshes.append(Mesh(tuple(map(int, next(lines).split()[:3]))))
            elif word in ("TRNX", "TRNY", "TRNZ"):
                _take(lines, int(next(lines)))
                rows = _take(lines, meshes[-1].shape["XYZ".index(word[-1])] + 1)
                meshes[-1].edges[word[-1]] = np.array([float(row[1]) for row in rows])
            elif word == "OBST":
                count = int(next(lines))
                meshes[-1].solids = [[int(n) for n in row[:6]] for row in _take(lines, 2 * count)[count:]]
            elif word in ("SLCF", "SLCC"):
                extent = tuple(map(int, line.partition("&")[2].split()[:6]))
                name, quantity = re.split(r"[\\/:]", next(lines).strip())[-1], next(lines).strip()
                meshes[int(line.split()[1]) - 1].slices.append(
                    Slice(path.parent / name, quantity, word == "SLCC", extent)
                )
        if not meshes or not all(map(_is_sound, meshes)):
            raise ValueError("it has no whole mesh")
    except (ValueError, IndexError, StopIteration) as error:
        message = f"{path}: this is not a whole .smv file of FDS 6. Name the one that the fire run wrote."
        raise InputError("fire-unreadable", message) from error
    return meshes


def _take(lines: Iterator[str], count: int) -> list[list[str]]:
    return [next(lines).split() for _ in range(count)]


def _is_sound(mesh: Mesh) -> bool:
    rising = len(mesh.edges) == 3 and all(len(e) > 1 and (np.diff(e) > 0).all() for e in mesh.edges.values())
    return (
        rising
        and all(len(solid) == 6 for solid in mesh.solids)
        and all(
            len(piece.extent) == 6
            and all(0 <= piece.extent[2 * n] <= piece.extent[2 * n + 1] <= mesh.shape[n] for n in range(3))
            for piece in mesh.slices
        )
    )


def slice_heights(meshes: list[Mesh]) -> list[float]:
    """The heights at which there are level slices that can be used."""
    usable = [(mesh, piece) for mesh in meshes for piece in mesh.slices if _meaning(piece) and piece.path.is_file()]
    return sorted({round(float(z), 2) for mesh, piece in usable for z in mesh.layers(piece) if np.isfinite(z)})


def _meaning(piece: Slice) -> str | None:
    return next((pattern for pattern in _QUANTITIES if re.fullmatch(pattern, piece.quantity)), None)


def sample(meshes: list[Mesh], points: np.ndarray, height: float) -> Iterator[Readings]:
    """The conditions at the points that each slice covers, from the nearest cell. Missing files are passed over."""
    for mesh in meshes:
        alike: dict[object, dict[str, tuple[Slice, int]]] = {}
        found = [
            (round(float(off.min()), 3), list(_QUANTITIES).index(meaning), piece, int(off.argmin()))
            for piece in mesh.slices
            if (meaning := _meaning(piece)) and piece.path.is_file()
            if (off := np.abs(mesh.layers(piece) - height)).min(initial=np.inf) <= HEIGHT_TOLERANCE
        ]
        for _, rank, piece, layer in sorted(found, key=lambda entry: entry[:2]):
            alike.setdefault(piece.extent[:4], {}).setdefault([*_QUANTITIES.values()][rank][0], (piece, layer))
        for pieces in alike.values():
            if readings := _readings(mesh, pieces, points, height):
                yield readings


def _readings(mesh: Mesh, pieces: dict[str, tuple[Slice, int]], points: np.ndarray, height: float) -> Readings | None:
    chosen, columns, rows = _gas_cells(mesh, next(iter(pieces.values()))[0], points, height)
    if not len(chosen):
        return None
    series = {}
    for name, (piece, layer) in pieces.items():
        frames = _frames(piece)
        corners = [(1, 1)] if piece.centred else [(0, 0), (0, 1), (1, 0), (1, 1)]  # Index 0 of centred data is a ghost.
        i, j, convert = columns - piece.extent[0], rows - piece.extent[2], _QUANTITIES[_meaning(piece) or ""][1]
        around = [convert(frames["data"][:, layer, j + b, i + a]) for a, b in corners]
        series[name] = np.array(frames["time"], float), (np.min if name == "o2" else np.max)(around, axis=0)
        if not all(np.isfinite(part).all() for part in series[name]) or (np.diff(series[name][0]) < 0).any():
            raise _damaged(piece)
    times = min((times for times, _ in series.values()), key=lambda times: times[-1])
    values = {name: value[np.searchsorted(own, times)] for name, (own, value) in series.items()}
    return Readings(chosen, times, values)


def _gas_cells(mesh: Mesh, piece: Slice, points: np.ndarray, height: float) -> tuple[np.ndarray, ...]:
    """The points that a slice covers, and their cells. FDS writes clean air in obstructions, so those are skipped."""
    (i1, i2, j1, j2), x, y = piece.extent[:4], mesh.edges["X"], mesh.edges["Y"]
    within = (points >= (x[i1] - 1e-6, y[j1] - 1e-6)) & (points <= (x[i2] + 1e-6, y[j2] + 1e-6))
    chosen, solid = np.flatnonzero(within.all(axis=1)), np.zeros(mesh.shape[:2], bool)
    for a, b, c, d, low, high in mesh.solids:
        solid[a:b, c:d] |= low < np.searchsorted(mesh.edges["Z"], height + 1e-3) <= high
    solid = solid[i1:i2, j1:j2]
    if solid.all() or not len(chosen):
        return chosen[:0], chosen[:0], chosen[:0]
    away, nearest = distance_transform_edt(solid, (np.diff(x).mean(), np.diff(y).mean()), return_indices=True)
    i = np.searchsorted(x[i1 + 1 : i2], points[chosen, 0], side="right")
    j = np.searchsorted(y[j1 + 1 : j2], points[chosen, 1], side="right")
    near = away[i, j] <= _BESIDE
    return chosen[near], nearest[0][i, j][near] + i1, nearest[1][i, j][near] + j1


def _frames(piece: Slice) -> np.ndarray:
    """The whole frames of a slice, mapped from its file: a run that was stopped may end in part of one."""
    i1, i2, j1, j2, k1, k2 = piece.extent
    shape = (k2 - k1 + 1, j2 - j1 + 1, i2 - i1 + 1)
    require_file(piece.path, largest=2**62)
    size = 4 * shape[0] * shape[1] * shape[2]
    count = (piece.path.stat().st_size - _HEADER) // (size + 20)
    if count < 1 or tuple(np.fromfile(piece.path, "<i4", 6, offset=_HEADER - 28)) != piece.extent:
        raise _damaged(piece)
    layout = [("", "<i4"), ("time", "<f4"), ("", "<i4"), ("size", "<i4"), ("data", "<f4", shape), ("", "<i4")]
    frames = np.memmap(piece.path, np.dtype(layout), "r", _HEADER, (count,))
    if (frames["size"] != size).any():
        raise _damaged(piece)
    return frames


def _damaged(piece: Slice) -> InputError:
    message = f"{piece.path}: this slice is damaged, or is not the one that the .smv file lists. Copy the run again."
    return InputError("fire-unreadable", message)
