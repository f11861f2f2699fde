"""The files of a run of the Fire Dynamics Simulator: its .smv index and its slices. Nothing in them is executed.

The layouts are those that FDS writes in `Source/dump.f90`.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np

from evacapp.findings import InputError
from evacapp.runtime.files import LARGEST_TEXT, locate, require_file
from evacapp.text.message import tr

_HEADER = 3 * 38 + 32


@dataclass(eq=False)
class Mesh:
    """An FDS mesh: `edges` are the grid lines (m) on each axis, and `solids` the index ranges of its obstructions."""

    shape: tuple[int, ...]
    edges: dict[str, np.ndarray] = field(default_factory=dict)
    solids: list[list[int]] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Slice:
    """A slice file that a run lists. `extent` holds its first and last index on each axis.

    `kind` is its keyword: SLCF has values at nodes and SLCC in cells; SLCT lies `above_ground` (m) over the terrain;
    BNDS is cut by a GEOM.
    """

    mesh: Mesh
    kind: str
    path: Path
    quantity: str
    unit: str
    extent: tuple[int, ...]
    above_ground: float = 0.0

    @property
    def layers(self) -> np.ndarray:
        """The z (m) of each of its layers; none for an upright slice. Index 0 of values in cells is a ghost."""
        i1, i2, j1, j2, k1, k2 = self.extent
        z = self.mesh.edges["Z"]
        heights = np.append(-np.inf, (z[1:] + z[:-1]) / 2) if self.kind in ("SLCC", "SLCT") else z
        return heights[k1 : k2 + 1] if i2 > i1 and j2 > j1 else heights[:0]

    @cached_property
    def frames(self) -> tuple[np.ndarray, np.ndarray]:
        """The numbers of the frames that count, and their times (s).

        A restarted run appends to its slices, so times go back; the frames written last are the ones that count.
        """
        times = np.array(self._mapped()["time"], float)
        if not np.isfinite(times).all():
            raise self._damaged()
        kept = np.flatnonzero(times < np.append(np.minimum.accumulate(times[::-1])[::-1][1:], np.inf))
        return kept, times[kept]

    def values(self, layer: int, columns: np.ndarray, rows: np.ndarray) -> np.ndarray:
        """Read one layer's values by [frame, point], at some of the mesh's indices, in the slice's own unit."""
        data = self._mapped()["data"][:, layer, rows - self.extent[2], columns - self.extent[0]][self.frames[0]]
        if not np.isfinite(data).all():
            raise self._damaged()
        return np.asarray(data)

    def peak(self) -> float:
        """Its greatest value in the last frame and about twenty others, in its own unit."""
        data = self._mapped()["data"]
        return max((float(frame.max()) for frame in data[:: -max(len(data) // 20, 1)]), default=0.0)

    def _mapped(self) -> np.ndarray:
        """The whole frames, mapped from the file: a run that was stopped may end in part of one."""
        i1, i2, j1, j2, k1, k2 = self.extent
        shape = (k2 - k1 + 1, j2 - j1 + 1, i2 - i1 + 1)
        require_file(self.path, largest=2**62)
        size = 4 * shape[0] * shape[1] * shape[2]
        count = (self.path.stat().st_size - _HEADER) // (size + 20)
        if count < 1 or tuple(np.fromfile(self.path, "<i4", 6, offset=_HEADER - 28)) != self.extent:
            raise self._damaged()
        label = np.fromfile(self.path, "u1", 30, offset=4).tobytes().decode("utf-8", "replace").strip()
        layout = [("", "<i4"), ("time", "<f4"), ("", "<i4"), ("size", "<i4"), ("data", "<f4", shape), ("", "<i4")]
        frames = np.memmap(self.path, np.dtype(layout), "r", _HEADER, (count,))
        if (frames["size"] != size).any() or not self.quantity.startswith(label.rstrip("\ufffd\0")):
            raise self._damaged()
        return frames

    def _damaged(self) -> InputError:
        message = tr(
            "{path}: this slice is damaged, or is not the one that the .smv file lists. Copy the run again.",
            path=self.path,
        )
        return InputError("fire-unreadable", message)


@dataclass(eq=False)
class FdsRun:
    """What a .smv file lists. `begin` is T_BEGIN (s), and `mass_extinction` the soot's coefficient (m²/kg)."""

    path: Path
    name: str = ""
    meshes: list[Mesh] = field(default_factory=list)
    slices: list[Slice] = field(default_factory=list)
    begin: float | None = None
    mass_extinction: float | None = None
    has_geometry: bool = False
    input_file: Path | None = None
    heat_release_file: Path | None = None


def read_run(path: Path) -> FdsRun:
    """Read a run's .smv file. The files that it names are looked for only in its own folder, and in those below."""
    require_file(path, largest=8 * LARGEST_TEXT)
    # Only a line feed ends a line: an ID may hold any other character.
    lines, run = iter(path.read_bytes().decode("utf-8", "replace").split("\n")), FdsRun(path)
    try:
        for line in lines:
            if line[:1].strip():
                _read_entry(run, line, lines)
        if not run.meshes or not all(map(_is_whole, run.meshes)) or not all(map(_fits, run.slices)):
            raise ValueError("it has no whole mesh")  # not translated
    except (ValueError, IndexError, StopIteration) as error:
        message = tr("{path}: this is not a whole .smv file of FDS 6. Name the one that the fire run wrote.", path=path)
        raise InputError("fire-unreadable", message) from error
    return run


def _read_entry(run: FdsRun, line: str, lines: Iterator[str]) -> None:
    word, *fields = line.split()
    match word:
        case "GRID":
            run.meshes.append(Mesh(tuple(map(int, next(lines).split()[:3]))))
        case "TRNX" | "TRNY" | "TRNZ":
            _take(lines, int(next(lines)))
            rows = _take(lines, run.meshes[-1].shape["XYZ".index(word[-1])] + 1)
            run.meshes[-1].edges[word[-1]] = np.array([float(row[1]) for row in rows])
        case "OBST":
            count = int(next(lines))
            run.meshes[-1].solids = [[int(n) for n in row[:6]] for row in _take(lines, 2 * count)[count:]]
        case "SLCF" | "SLCC" | "SLCT" | "BNDS":
            extent = tuple(map(int, line.rpartition("&")[2].split()[:6]))  # The ID comes first, and may hold an "&".
            file = _beside(run, next(lines))
            *_, quantity, _, unit = [next(lines).strip() for _ in range(4 if word == "BNDS" else 3)]
            above = float(fields[1]) if word == "SLCT" else 0.0
            run.slices.append(Slice(run.meshes[int(fields[0]) - 1], word, file, quantity, unit, extent, above))
        case "SMOKF3D" if len(fields) > 1:
            if _take(lines, 2)[1][:1] == ["SOOT"] and float(fields[1]) > 0:
                run.mass_extinction = float(fields[1])
        case "TIMES" | "VIEWTIMES" if run.begin is None:
            run.begin = float(next(lines).split()[0])
        case "GEOM" | "CGEOM" | "SGEOM":
            run.has_geometry = True
        case "CHID":
            run.name = next(lines).strip()
        case "INPF":
            run.input_file = _beside(run, next(lines))
        case "CSVF" if next(lines).strip() == "hrr":
            run.heat_release_file = _beside(run, next(lines))


def _take(lines: Iterator[str], count: int) -> list[list[str]]:
    return [next(lines).split() for _ in range(count)]


def _beside(run: FdsRun, name: str) -> Path:
    """A file of the run: in a RESULTS_DIR below the .smv file, or else beside that."""
    parts = re.split(r"[\\/:]", name.strip().replace("\0", ""))
    if "\ufffd" in parts[-1] and (ending := re.search(r"(_\d+_\d+\.sf|_hrr\.csv|\.fds)$", parts[-1])):
        parts[-1] = run.path.stem + ending[0]  # The CHID was written in a code page.
    if len(parts) > 1 and not {"", ".."} & set(parts) and (below := run.path.parent.joinpath(*parts)).is_file():
        return below
    return locate(run.path.parent, parts[-1][:250])


def _is_whole(mesh: Mesh) -> bool:
    rising = len(mesh.edges) == 3 and all(len(e) > 1 and (np.diff(e) > 0).all() for e in mesh.edges.values())
    return rising and all(len(solid) == 6 for solid in mesh.solids)


def _fits(piece: Slice) -> bool:
    extent = piece.extent
    return len(extent) == 6 and all(0 <= extent[2 * n] <= extent[2 * n + 1] <= piece.mesh.shape[n] for n in range(3))
