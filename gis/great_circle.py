"""Distances between longitudes and latitudes, where no map is at hand."""

import numpy as np

from ..models.arrays import Floats

EARTH_RADIUS_KM = 6371.0


def great_circle_km(lon: Floats, lat: Floats, point: tuple[float, float]) -> Floats:
    """From a point of longitude and latitude, on a sphere, by the haversine formula. Angles are in degrees.

    d = 2 R asin(sqrt(sin^2(dlat / 2) + cos(lat) cos(lat0) sin^2(dlon / 2)))
    """
    east, north = np.radians(lon - point[0]), np.radians(lat - point[1])
    parallels = np.cos(np.radians(lat)) * np.cos(np.radians(point[1]))
    haversine = np.sin(north / 2) ** 2 + parallels * np.sin(east / 2) ** 2
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.clip(haversine, 0, 1))))
