"""Where there are measurements: a stretch of one line, or an area that may be concave."""

import numpy as np
from numpy.polynomial import Polynomial
from scipy.spatial import ConvexHull, Delaunay, KDTree

from hydrocore.fitting.smoothing import Sites
from hydrocore.physics.arrays import Array, Mask, as_array

# As shares of the size of n11 and Q11.
_LINE_HALF_WIDTH = (0.005, 0.008)
_SHORTEST_LINE = 0.02
_EDGE_TOLERANCE = 0.001  # less than a rig can resolve

# As shares of the measured range.
_ALWAYS_BRIDGED = 0.1
_SMALL_HOLE = 0.18  # the radius up to which a gap with points all around it is bridged
_RIM_MARGIN = 0.02
_SAME_PLACE = 0.02
_WIDEST_GAP = 3.0  # times the spacing of the points around it
_COMPARISONS_AT_ONCE = 20_000


class TooFewPointsError(Exception):
    """The points are repeats of one, or too few to span what they lie on."""


class Line:
    """A narrow band around one gently curved line, without its long gaps."""

    def __init__(self, points: Array) -> None:
        self._size, self._centre = _size_of(points), points.mean(axis=0)
        relative = (points - self._centre) / self._size
        direction = np.linalg.eigh(relative.T @ relative)[1][:, -1]
        direction = direction * np.sign(direction[np.argmax(np.abs(direction))])
        self._axes = as_array([direction, [-direction[1], direction[0]]])
        along, across = self._project(points)
        self._start, self._length = along.min(), np.ptp(along)
        if self._length < _SHORTEST_LINE:
            raise TooFewPointsError("one operating point")
        places = len(np.unique(np.floor((along - self._start) / self._length / _SAME_PLACE + 0.5)))
        self._middle = Polynomial.fit(along, across, 1 + (places >= 6) + (places >= 10))
        self.half_width = float(np.abs(across - self._middle(along)).max())
        self._stops = np.unique(along)
        spacing = self._length / max(places - 1, 1)
        self._longest_gap = max(4 * spacing, 2.5 * _ALWAYS_BRIDGED * self._length)

    def coordinates(self, points: Array) -> Array:
        return as_array((self._project(points)[0][:, None] - self._start) / self._length - 0.5)

    def contains(self, points: Array, tolerance: float = _EDGE_TOLERANCE) -> Mask:
        along, across = self._project(points)
        after = np.clip(np.searchsorted(self._stops, along), 1, len(self._stops) - 1)
        low, high = self._stops[after - 1], self._stops[after]
        bridged = (low <= along) & (along <= high) & (high - low <= self._longest_gap)
        at_a_stop = np.minimum(np.abs(along - low), np.abs(along - high)) <= tolerance
        half_width = max(self.half_width + _EDGE_TOLERANCE, _LINE_HALF_WIDTH[0])
        in_the_band = np.abs(across - self._middle(along)) <= half_width
        return np.asarray((bridged | at_a_stop) & in_the_band)

    def place(self, shares: Array) -> Array:
        """The points at the given shares, from 0 to 1, of the line's length."""
        along = self._start + self._length * shares[:, 0]
        relative = np.outer(along, self._axes[0]) + np.outer(self._middle(along), self._axes[1])
        return as_array(self._centre + self._size * relative)

    def _project(self, points: Array) -> Array:
        return as_array(np.einsum("ij,kj->ki", (points - self._centre) / self._size, self._axes))


class Area:
    """The convex hull of the points, less the gaps that are wide for their neighbourhood."""

    def __init__(self, points: Array) -> None:
        self._low, self._range = points.min(axis=0), np.ptp(points, axis=0)
        # Evenly spread points then have a range of 1, and one remote point changes little.
        self._centre, self._spread = points.mean(axis=0), 12**0.5 * points.std(axis=0)
        scaled = self.coordinates(points)
        self._faces = ConvexHull(scaled).equations
        self._face_reach = np.hypot(*(self._faces[:, :2] * _size_of(points) / self._spread).T)
        self._mesh = Delaunay(Sites.among(scaled).mean(scaled))
        # Worked out now, on one thread, and not at the first question.
        _ = self._mesh.transform
        # The last entry answers for -1, which stands for the outside.
        self._measured = np.append(_measured_triangles(self._mesh), False)
        self._rim = KDTree(np.vstack([scaled, self._rim_points()]))

    def coordinates(self, points: Array) -> Array:
        return as_array((points - self._centre) / self._spread)

    def contains(self, points: Array, tolerance: float = _EDGE_TOLERANCE) -> Mask:
        scaled = self.coordinates(points)
        inside = np.ones(len(points), dtype=bool)
        step = 1 + _COMPARISONS_AT_ONCE // (1 + len(points))
        across, up = scaled.T.copy()  # NumPy is several times as fast on adjacent values
        for start in range(0, len(self._faces), step):
            x, y, offset = self._faces[start : start + step].T[..., None]
            reach = tolerance * self._face_reach[start : start + step, None]
            inside &= (x * across + y * up + offset <= reach).all(axis=0)
        in_a_gap = inside.copy()
        in_a_gap[inside] = ~self._measured[self._mesh.find_simplex(scaled[inside])]
        if in_a_gap.any():
            distance, _ = self._rim.query(scaled[in_a_gap], distance_upper_bound=_RIM_MARGIN)
            inside[in_a_gap] = np.isfinite(distance)
        return inside

    def place(self, shares: Array) -> Array:
        """The points at the given shares, from 0 to 1, of the range of each axis."""
        return as_array(self._low + self._range * shares)

    def _rim_points(self) -> Array:
        on_rim = self._measured[:-1, None] & ~self._measured[self._mesh.neighbors]
        triangle, opposite = np.nonzero(on_rim)
        corners = self._mesh.points[self._mesh.simplices]
        edges = zip(*(corners[triangle, (opposite + step) % 3] for step in (1, 2)), strict=True)
        return np.vstack(
            [np.linspace(a, b, 2 + int(4 * np.hypot(*(b - a)) / _RIM_MARGIN)) for a, b in edges]
        )


Region = Line | Area


def measured_region(points: Array) -> Region:
    """Raises TooFewPointsError where the points are all repeats of one."""
    line = Line(points)
    return line if line.half_width <= _LINE_HALF_WIDTH[1] else Area(points)


def _size_of(points: Array) -> Array:
    size = np.abs(points).mean(axis=0)
    return np.where(size > 0, size, 1.0)


def _measured_triangles(mesh: Delaunay) -> Mask:
    """Those that are not far larger than the smallest at one of their corners, or than most."""
    corners = mesh.points[mesh.simplices]
    edges = corners - np.roll(corners, 1, axis=1)
    lengths = np.hypot(edges[..., 0], edges[..., 1])
    twice_area = np.abs(edges[:, 0, 0] * edges[:, 1, 1] - edges[:, 0, 1] * edges[:, 1, 0])
    circumradius = lengths.prod(axis=1) / (2 * twice_area + 1e-300)
    # A short sliver along the edge has a huge circle, but spans no gap.
    sizes = np.minimum(circumradius, 0.75 * lengths.max(axis=1))
    smallest = np.full(len(mesh.points), np.inf)
    np.minimum.at(smallest, mesh.simplices, sizes[:, None])
    spacing = np.maximum(smallest[mesh.simplices].max(axis=1), np.median(sizes))
    measured = sizes <= np.maximum(_WIDEST_GAP * spacing, _ALWAYS_BRIDGED)
    return ~_connected(mesh, ~measured, (mesh.neighbors < 0).any(axis=1) | (sizes > _SMALL_HOLE))


def _connected(mesh: Delaunay, gaps: Mask, seeds: Mask) -> Mask:
    """The triangles of each gap that has a seed in it."""
    reached = gaps & seeds
    while (added := gaps & ~reached & np.append(reached, False)[mesh.neighbors].any(axis=1)).any():
        reached |= added
    return reached
