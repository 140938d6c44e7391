"""The lines that a waterway could take from a dam: through the hills, or round them."""

from collections.abc import Iterator
from functools import cached_property

import contourpy
import numpy as np
import shapely

from ..models.arrays import Floats, Ints
from ..models.plant.waterway import Kind
from .alignment import Alignment, chainages_m
from .axis import sample
from .dem import Dem
from .grid import Box, LocalFrame, lengths

MOST_NODES_A_SIDE = 400
MOVES = ((0, 1), (1, 0), (1, 1), (1, -1), (1, 2), (2, 1), (1, -2), (2, -1))
"""With their opposites, sixteen directions, so that a path is at most 3% longer than a straight line."""
COVER_M = 20.0
"""The ground over a tunnel. With less, a metre counts as THIN_COVER."""
THIN_COVER, IN_THE_OPEN = 1.3, 2.5
"""What a metre counts for against one of tunnel. Below the intake's level it is a pipe under pressure."""
TUNNEL_SLOPE = 0.005
"""Enough to keep it below the grade line. It takes no more than half of the fall."""
STEEPEST_PENSTOCK = 1.2
CANAL_ABOVE_BED_M = 5.0
NEAREST_BANK_CELLS = 3
"""A canal starts within this many cells of the dam."""
STEEPEST_CANAL_HILLSIDE = 0.5
STEEP_CANAL_SHARE = 0.1
"""A canal ends where more than this share of it has crossed steeper ground."""
PENSTOCK_OVER_CANAL = 4.0
"""What a metre of penstock counts for against one of canal, in placing the forebay."""


class Routes:
    """The ground round a dam on a square grid, in metres east and north of it."""

    def __init__(self, dem: Dem, frame: LocalFrame, bed_level_m: float, ends_m: Floats) -> None:
        self.dem, self.frame, self.bed_level_m = dem, frame, bed_level_m
        held_m = np.vstack([ends_m, [0, 0]])
        margin_m = 0.35 * float(lengths(held_m).max()) + 1000
        low_m, high_m = held_m.min(axis=0) - margin_m, held_m.max(axis=0) + margin_m
        self.cell_m = max(frame.cell_m, float((high_m - low_m).max()) / MOST_NODES_A_SIDE)
        self.east_m, self.north_m = (
            self.cell_m * np.arange(np.floor(low / self.cell_m), np.ceil(high / self.cell_m) + 1)
            for low, high in zip(low_m, high_m, strict=True)
        )
        self.nodes_m = np.stack(np.meshgrid(self.east_m, self.north_m), axis=-1)
        self._box = Box.around(frame.to_px(self.nodes_m[[0, 0, -1, -1], [0, -1, 0, -1]]), 2)
        self._step = max(int(self.cell_m / frame.cell_m / 2), 1)
        self._window_m = dem.read_lowest(self._box, self._step)
        self.ground_m = self._ground_at(self.nodes_m)

    def alignments(self, end_m: Floats, tailwater_m: float) -> tuple[Alignment, ...]:
        """There are none where voids cut the place off."""
        return (*self._by_tunnel(end_m, tailwater_m), *self._by_canal(end_m, tailwater_m))

    def tunnel_effort_m(self, points_m: Floats) -> Floats:
        """The length of the easiest way to each point, with each metre weighted by its ground."""
        return np.asarray(self._easiest[0][self._node(points_m)])

    def _ground_at(self, points_m: Floats) -> Floats:
        return sample(self._window_m, (self.frame.to_px(points_m) - self._box.corner) / self._step)

    def _node(self, points_m: Floats) -> Ints:
        column, row = np.rint((points_m - self.nodes_m[0, 0]) / self.cell_m).astype(int).T
        return np.asarray(row * len(self.east_m) + column)

    @cached_property
    def _easiest(self) -> tuple[Floats, Floats]:
        """The effort from the dam to every node, and the node before each (Dijkstra 1959)."""
        # Slow to load, and a powerhouse at the dam's foot needs no route.
        from scipy import sparse
        from scipy.sparse.csgraph import dijkstra

        cover_m = self.ground_m - self.bed_level_m
        weight = np.select(
            [cover_m >= COVER_M, cover_m >= 0, cover_m < 0], [1, THIN_COVER, IN_THE_OPEN], np.nan
        )
        index = np.arange(weight.size).reshape(weight.shape)
        rows, columns = weight.shape
        starts, ends, efforts = [], [], []
        for down, right in MOVES:
            start = index[: rows - down, max(-right, 0) : columns - max(right, 0)].ravel()
            end = start + down * columns + right
            effort = np.hypot(down, right) * self.cell_m * (weight.flat[start] + weight.flat[end]) / 2
            known = np.isfinite(effort)
            starts.append(start[known])
            ends.append(end[known])
            efforts.append(effort[known])
        edges = np.concatenate(efforts), (np.concatenate(starts), np.concatenate(ends))
        graph = sparse.csr_array(edges, shape=(weight.size, weight.size))
        found = dijkstra(
            graph, directed=False, indices=int(self._node(np.zeros(2))), return_predecessors=True
        )
        return found[0], found[1]

    def _stations_m(self, corners_m: Floats, tolerance_m: float) -> Floats:
        line = shapely.LineString(corners_m).simplify(tolerance_m)
        return np.asarray(shapely.get_coordinates(line.segmentize(self.cell_m)))

    def _by_tunnel(self, end_m: Floats, tailwater_m: float) -> Iterator[Alignment]:
        """A tunnel as far as the hills last. Then a penstock down the slope, or a shaft and a tailrace."""
        effort_m, before = self._easiest
        path = [int(self._node(end_m))]
        if not np.isfinite(effort_m[path[0]]):
            return
        while before[path[-1]] >= 0:
            path.append(int(before[path[-1]]))
        stations_m = self._stations_m(
            np.vstack([self.nodes_m.reshape(-1, 2)[path[:0:-1]], end_m]), self.cell_m
        )
        ground_m, along_m = self._profile_m(stations_m, tailwater_m), chainages_m(stations_m)
        fall_m = self.bed_level_m - tailwater_m
        tunnel_m = self.bed_level_m - min(TUNNEL_SLOPE, max(fall_m, 0) / 2 / along_m[-1]) * along_m
        level_m = np.minimum(ground_m, tunnel_m)
        above_ground_m = tunnel_m - level_m
        kinds: list[Kind] = [
            "siphon" if is_open else "tunnel"
            for is_open in above_ground_m[:-1] + above_ground_m[1:] > COVER_M
        ]

        portal = int(np.flatnonzero((ground_m >= tunnel_m)[:-1])[-1])
        surface = self._alignment(
            stations_m, ground_m, level_m, kinds[:portal] + ["penstock"] * (len(kinds) - portal)
        )
        covered = np.flatnonzero((ground_m >= tunnel_m + COVER_M)[:-1])
        slopes = np.abs(np.diff(level_m[portal:])) / np.maximum(
            np.diff(surface.chainage_m[portal:]), self.cell_m / 2
        )
        can_be_sunk = covered.size and fall_m > COVER_M
        if not can_be_sunk or slopes.max() <= STEEPEST_PENSTOCK:
            yield surface
        if can_be_sunk:
            top = int(covered[-1])
            twice = np.insert(np.arange(len(stations_m)), top, top)
            sunk_m = np.append(level_m[: top + 1], np.full(len(stations_m) - top, tailwater_m))
            below: list[Kind] = ["tailrace" if n else "shaft" for n in range(len(kinds) - top + 1)]
            yield self._alignment(stations_m[twice], ground_m[twice], sunk_m, kinds[:top] + below)

    def _by_canal(self, end_m: Floats, tailwater_m: float) -> Iterator[Alignment]:
        """Along the contour of the intake, on either bank, to where a penstock shorter than it can start."""
        canal_m = self.bed_level_m + CANAL_ABOVE_BED_M
        reaches = [
            (reach, chainages_m(reach) + PENSTOCK_OVER_CANAL * lengths(reach - end_m))
            for reach in self._canal_reaches
        ]
        if not reaches:
            return
        reach, effort_m = min(reaches, key=lambda found: found[1].min())
        forebay = int(effort_m.argmin())
        if not 0 < lengths(reach[forebay] - end_m) < chainages_m(reach)[forebay]:
            return
        canal = self._stations_m(np.vstack([[0, 0], reach[: forebay + 1]]), self.cell_m / 4)
        stations_m = np.vstack([canal, self._stations_m(np.array([canal[-1], end_m]), 0)[1:]])
        ground_m = self._profile_m(stations_m, tailwater_m)
        level_m = np.append(np.full(len(canal), canal_m), np.minimum(ground_m[len(canal) :], canal_m))
        if ground_m[len(canal) :].max() <= canal_m + COVER_M:
            kinds: list[Kind] = ["canal" if n < len(canal) else "penstock" for n in range(1, len(stations_m))]
            yield self._alignment(stations_m, ground_m, level_m, kinds)

    @cached_property
    def _canal_reaches(self) -> list[Floats]:
        """The intake's contour in both directions from the dam, as far as its hillside could bear a canal."""
        tracer = contourpy.contour_generator(self.east_m, self.north_m, self.ground_m, line_type="Separate")
        lines = [np.asarray(line) for line in tracer.lines(self.bed_level_m + CANAL_ABOVE_BED_M)]
        slope = np.hypot(*np.gradient(self.ground_m, self.cell_m)).ravel()
        reaches = []
        for line in lines:
            nearest = int(lengths(line).argmin())
            if lengths(line[nearest]) > NEAREST_BANK_CELLS * self.cell_m:
                continue
            for reach in (line[nearest:], line[nearest::-1]):
                along_m = chainages_m(reach)
                is_steep = ~(slope[self._node(reach)] <= STEEPEST_CANAL_HILLSIDE)
                steep_m = (np.diff(along_m, prepend=0) * is_steep).cumsum()
                has_ended = np.logical_or.accumulate(steep_m > STEEP_CANAL_SHARE * along_m + 2 * self.cell_m)
                reaches.append(reach[~has_ended])
        return reaches

    def _profile_m(self, stations_m: Floats, tailwater_m: float) -> Floats:
        """The ground, from the bed to the tailwater, and straight across any void."""
        ground_m = self._ground_at(stations_m)
        ground_m[[0, -1]] = self.bed_level_m, tailwater_m
        known, along_m = np.isfinite(ground_m), chainages_m(stations_m)
        return np.asarray(np.interp(along_m, along_m[known], ground_m[known]))

    def _alignment(
        self, stations_m: Floats, ground_m: Floats, level_m: Floats, kinds: list[Kind]
    ) -> Alignment:
        lon_lat = self.dem.grid.lon_lat(self.frame.to_px(stations_m))
        return Alignment(stations_m, lon_lat, ground_m, level_m, tuple(kinds))
