"""Where the building is seen from. Nothing here imports Qt."""

import math
from dataclasses import dataclass, replace

import numpy as np

Size = tuple[int, int]
"""The width and height of a view, in pixels."""
_EYE = 1.9
"""In perspective the eye is this many spans from the target, which gives a view about 30° high."""
_SPANS = 1.0, 20_000.0


@dataclass(frozen=True)
class Camera:
    """Looks at `target` (m), where the view is `span` (m) high.

    It faces `bearing` (degrees anticlockwise from the plan's y axis), and looks down by `tilt` (degrees).
    """

    target: tuple[float, ...] = (0.0, 0.0, 0.0)
    span: float = 30.0
    bearing: float = 30.0
    tilt: float = 35.0
    has_perspective: bool = True

    @property
    def axes(self) -> np.ndarray:
        """Unit vectors, as rows: to the right of the view, up it, and out of it towards the eye."""
        bearing, tilt = math.radians(self.bearing), math.radians(self.tilt)
        right, ahead = (math.cos(bearing), math.sin(bearing), 0.0), (-math.sin(bearing), math.cos(bearing), 0.0)
        turn = [(1, 0, 0), (0, math.sin(tilt), math.cos(tilt)), (0, -math.cos(tilt), math.sin(tilt))]
        return np.asarray(np.array(turn) @ (right, ahead, (0, 0, 1)))

    @property
    def _closing(self) -> float:
        """The share of the way to the eye that each metre towards it is."""
        return self.has_perspective / (_EYE * self.span)

    def matrix(self, size: Size, origin: np.ndarray, radius: float) -> np.ndarray:
        """From metres about `origin` to OpenGL's clip space, with depth for all within `radius` (m) of it."""
        right, up, out = np.column_stack([self.axes, self.axes @ (origin - self.target)])
        w, nearest, farthest = np.array([0, 0, 0, 1]) - self._closing * out, out[3] + radius, out[3] - radius
        if self.has_perspective:
            nearest = min(nearest, 0.96 / self._closing)
            farthest = min(farthest, nearest - 1)
        near, far = (depth / (1 - self._closing * depth) for depth in (nearest, farthest))
        z = (2 * out - (near + far) * w) / (far - near)
        return np.array([2 * right * size[1] / size[0] / self.span, 2 * up / self.span, z, w])

    def to_screen(self, xyz: np.ndarray, size: Size) -> np.ndarray:
        """The pixels, from the top left, of some points; NaN for those behind the eye."""
        seen = (np.asarray(xyz, float) - self.target) @ self.axes.T
        w = 1 - self._closing * seen[..., 2:]
        return np.asarray(
            seen[..., :2] * (1, -1) / np.where(w > 0, w, np.nan) * size[1] / self.span + np.divide(size, 2)
        )

    def ray(self, pixel: tuple[float, float], size: Size) -> tuple[np.ndarray, np.ndarray]:
        """The start and the unit direction of the line of sight through a pixel."""
        aside = (np.subtract(pixel, np.divide(size, 2)) * (1, -1) * self.span / size[1]) @ self.axes[:2]
        if not self.has_perspective:
            return self.target + aside + _SPANS[1] * self.axes[2], -self.axes[2]
        back = self.axes[2] / self._closing
        return self.target + back, (aside - back) / np.linalg.norm(aside - back)

    def orbited(self, turn: float, tip: float) -> "Camera":
        """Turned and tipped (degrees) about its target."""
        return replace(self, bearing=(self.bearing + turn) % 360, tilt=min(max(self.tilt + tip, -20.0), 90.0))

    def panned(self, pixels: tuple[float, float], size: Size) -> "Camera":
        """Moved so that what is at the target's depth goes some pixels right and down."""
        return self.at(self.target - (np.multiply(pixels, (1, -1)) * self.span / size[1]) @ self.axes[:2])

    def zoomed(self, factor: float, about: np.ndarray) -> "Camera":
        """Nearer by a factor, with a point (m) staying where it is in the view."""
        span = min(max(self.span / factor, _SPANS[0]), _SPANS[1])
        return replace(self, span=span).at(about + (self.target - about) * span / self.span)

    def focused(self, point: np.ndarray) -> "Camera":
        """The same view, with its target as deep as a point (m), so that it turns and pans at that depth."""
        depth = float((point - self.target) @ self.axes[2])
        span = self.span * (1 - self._closing * depth)
        return replace(self, span=span).at(self.target + depth * self.axes[2]) if span >= _SPANS[0] else self

    def at(self, target: np.ndarray) -> "Camera":
        """Looking at another point (m)."""
        return replace(self, target=tuple(map(float, target)))

    def fitted(self, points: np.ndarray, size: Size) -> "Camera":
        """Facing the same way, with some points (m) filling the view but for a margin."""
        camera = replace(self, span=max(2 * float(np.linalg.norm(np.ptp(points, axis=0))), 4.0))
        camera = camera.at((points.min(axis=0) + points.max(axis=0)) / 2)
        for _ in range(8):  # Perspective changes the outline as the eye comes nearer.
            pixels = camera.to_screen(points, size)
            low, high = np.nanmin(pixels, axis=0), np.nanmax(pixels, axis=0)
            camera = camera.panned(tuple(np.divide(size, 2) - (low + high) / 2), size)
            share = float(((high - low) / size).max()) / 0.9
            camera = replace(camera, span=max(camera.span * max(share, 0.5) ** 0.8, 4.0))
        return camera
