"""Where a raster's cells lie on the Earth, and how large they really are.

Pixel coordinates are rows of (column, row) from the raster's corner, so a cell's middle ends in .5.
Distances and areas are measured on the ellipsoid, which serves degrees, feet and Web Mercator alike.
"""

from dataclasses import dataclass

import numpy as np
from affine import Affine
from numpy.typing import ArrayLike
from rasterio import warp
from rasterio._err import CPLE_BaseError
from rasterio.crs import CRS

from ..models.arrays import Bools, Floats, Ints

LON_LAT = "EPSG:4326"
WGS84_RADIUS_M = 6378137.0
WGS84_ECCENTRICITY2 = 0.00669437999014


def radian_lengths(latitude_rad: Floats) -> tuple[Floats, Floats]:
    """The lengths of a radian of longitude and of latitude on the WGS 84 ellipsoid, in equatorial radii.

    They are cos(lat) / sqrt(w) and (1 - e^2) / w^1.5, where w = 1 - e^2 sin^2(lat).
    """
    w = 1 - WGS84_ECCENTRICITY2 * np.sin(latitude_rad) ** 2
    along_parallel = np.cos(latitude_rad) / np.sqrt(w)
    along_meridian = (1 - WGS84_ECCENTRICITY2) / w**1.5
    return along_parallel, along_meridian


def lengths(vectors: Floats) -> Floats:
    """The length of each row of (x, y)."""
    return np.asarray(np.hypot(vectors[..., 0], vectors[..., 1]))


def apply(transform: Affine, points: ArrayLike) -> Floats:
    matrix = np.reshape(tuple(transform)[:6], (2, 3))
    moved: Floats = np.asarray(points, float) @ matrix[:, :2].T + matrix[:, 2]
    return moved


def compose(outer: Affine, inner: Affine) -> Affine:
    """The transform that applies `inner` first. The operator for this differs between versions of affine."""
    product = np.reshape(tuple(outer), (3, 3)) @ np.reshape(tuple(inner), (3, 3))
    return Affine(*product[:2].ravel())


@dataclass(frozen=True)
class Box:
    """A window of cells. `bottom` and `right` are just outside it."""

    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def around(cls, px: ArrayLike, margin: float = 0) -> "Box":
        points = np.atleast_2d(px)
        left, top = np.floor(points.min(axis=0) - margin).astype(int).tolist()
        right, bottom = (np.floor(points.max(axis=0) + margin).astype(int) + 1).tolist()
        return cls(top, left, bottom, right)

    @property
    def shape(self) -> tuple[int, int]:
        return max(self.bottom - self.top, 0), max(self.right - self.left, 0)

    @property
    def size(self) -> int:
        return self.shape[0] * self.shape[1]

    @property
    def corner(self) -> Floats:
        return np.array([self.left, self.top], float)

    def joined(self, other: "Box") -> "Box":
        top, left = min(self.top, other.top), min(self.left, other.left)
        return Box(top, left, max(self.bottom, other.bottom), max(self.right, other.right))

    def flat(self, px: ArrayLike) -> Ints:
        """The flat indexes, in this window, of the cells that hold some points."""
        columns, rows = np.floor(np.atleast_2d(px) - self.corner).astype(np.int64).T
        return np.asarray(rows * self.shape[1] + columns)

    def middles(self, flat: Ints) -> Floats:
        rows, columns = np.divmod(flat, self.shape[1])
        return np.asarray(np.column_stack([columns, rows]) + 0.5 + self.corner)

    def grown(self, cells: int) -> "Box":
        return Box(self.top - cells, self.left - cells, self.bottom + cells, self.right + cells)

    def within(self, other: "Box") -> "Box":
        top, left = max(self.top, other.top), max(self.left, other.left)
        return Box(top, left, min(self.bottom, other.bottom), min(self.right, other.right))

    def slices_in(self, other: "Box") -> tuple[slice, slice]:
        rows = slice(self.top - other.top, self.bottom - other.top)
        return rows, slice(self.left - other.left, self.right - other.left)


@dataclass(frozen=True)
class LocalFrame:
    """Metres east and north of one place. It is flat, so it suits lengths near that place, not areas."""

    origin_px: Floats
    metres_per_px: Floats
    """The columns are a step of one column and a step of one row, each as (east, north)."""

    @property
    def cell_m(self) -> float:
        return float(np.sqrt(abs(np.linalg.det(self.metres_per_px))))

    def to_m(self, px: ArrayLike) -> Floats:
        metres: Floats = (np.asarray(px, float) - self.origin_px) @ self.metres_per_px.T
        return metres

    def to_px(self, east_north_m: ArrayLike) -> Floats:
        px: Floats = np.asarray(east_north_m, float) @ np.linalg.inv(self.metres_per_px).T + self.origin_px
        return px

    def north_up(
        self, west_m: float, north_m: float, cell_m: float, width: int, height: int
    ) -> tuple[Affine, Floats]:
        """A map's square pixels: the transform from them to this frame's raster, and their middles on it."""
        origin, right, down = self.to_px(
            [(west_m, north_m), (west_m + cell_m, north_m), (west_m, north_m - cell_m)]
        )
        transform = Affine(*np.column_stack([right - origin, down - origin, origin]).ravel())
        middles = np.stack(np.meshgrid(np.arange(width) + 0.5, np.arange(height) + 0.5), axis=-1)
        return transform, apply(transform, middles)


@dataclass(frozen=True)
class Grid:
    crs: CRS
    transform: Affine
    shape: tuple[int, int]

    @property
    def box(self) -> Box:
        return Box(0, 0, *self.shape)

    @property
    def middle_px(self) -> Floats:
        return np.array([self.shape[1] / 2, self.shape[0] / 2])

    @property
    def corners_px(self) -> Floats:
        rows, columns = self.shape
        return np.array([(0, 0), (columns, 0), (0, rows), (columns, rows)], float)

    @property
    def cell_sides_m(self) -> Floats:
        """The width and the height of the middle cell."""
        return np.asarray(np.linalg.norm(self.frame(self.middle_px).metres_per_px, axis=0))

    def part(self, box: Box, step: float = 1) -> "Grid":
        """The grid of a window, with cells `step` times as wide."""
        rows, columns = (int(np.ceil(round(n / step, 6))) for n in box.shape)
        to_whole = Affine(step, 0, box.left, 0, step, box.top)
        return Grid(self.crs, compose(self.transform, to_whole), (rows, columns))

    def lon_lat(self, px: ArrayLike) -> Floats:
        places = reproject(self.crs, LON_LAT, apply(self.transform, np.atleast_2d(px)))
        places[:, 0] -= 360 * (places[:, 0] > 180)
        return places

    def place(self, px: Floats) -> str:
        """A point as longitude and latitude, for a message."""
        return ", ".join(f"{degrees:.5f}" for degrees in self.lon_lat(px)[0])

    def pixels(self, lon_lat: ArrayLike) -> Floats:
        """NaN for a place that the CRS cannot hold."""
        points = reproject(LON_LAT, self.crs, np.atleast_2d(np.asarray(lon_lat, float)))
        if self.crs.is_geographic:
            middle = apply(self.transform, self.middle_px)[0]
            points[:, 0] += 360 * np.round((middle - points[:, 0]) / 360)
        return apply(~self.transform, points)

    def holds(self, lon_lat: ArrayLike) -> Bools:
        px = self.pixels(lon_lat)
        return np.asarray(((px >= 0) & (px < self.shape[::-1])).all(axis=1))

    def frame(self, px: Floats) -> LocalFrame:
        return LocalFrame(px, self._metres_per_px(px[None])[0])

    def cell_areas_m2(self, px: Floats) -> Floats:
        areas: Floats = np.abs(np.linalg.det(self._metres_per_px(px)))
        return areas

    def cell_km2_under(self, other: "Grid") -> np.float64:
        """The area of this grid's cell at the middle of another."""
        return np.float64(self.cell_areas_m2(self.pixels(other.lon_lat(other.middle_px)))[0] / 1e6)

    def row_areas_m2(self, column: float) -> Floats:
        """The area of a cell in each row. It changes with latitude, and hardly at all along a row."""
        rows = np.linspace(0.5, self.shape[0] - 0.5, 33)
        areas = self.cell_areas_m2(np.column_stack([np.full(rows.size, column), rows]))
        return np.asarray(np.interp(np.arange(self.shape[0]) + 0.5, rows, areas))

    def _metres_per_px(self, px: Floats) -> Floats:
        """For each point, the matrix of `LocalFrame.metres_per_px`, measured from side to side of a cell."""
        sides = px[:, None, None] + np.array([[[0.5, 0], [0, 0.5]], [[-0.5, 0], [0, -0.5]]])
        places = self.lon_lat(sides.reshape(-1, 2)).reshape(-1, 2, 2, 2)
        # A cell may lie across the 180th meridian.
        across_rad = np.radians((places[:, 0] - places[:, 1] + 180) % 360 - 180)
        latitude_rad = np.radians(places[..., 1].mean(axis=(1, 2)))
        radian_in_radii = np.column_stack(radian_lengths(latitude_rad))
        metres: Floats = across_rad.transpose(0, 2, 1) * WGS84_RADIUS_M * radian_in_radii[:, :, None]
        return metres


def reproject(source: CRS | str, target: CRS | str, points: Floats) -> Floats:
    try:
        moved = np.column_stack(warp.transform(source, target, points[:, 0], points[:, 1]))
    except CPLE_BaseError:
        return np.full(points.shape, np.nan)
    return np.where(np.isfinite(moved), moved, np.nan)
