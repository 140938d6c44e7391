"""Refuse a user's point that lies off the DEM."""

from ..models.arrays import Floats
from ..models.errors import InputError
from .dem import Dem, extent


def refuse_off_dem(dem: Dem, lon_lat: Floats, what: str) -> None:
    """`lon_lat` has a row for each point, in degrees. `what` names them, as "dam" does."""
    is_inside = dem.grid.holds(lon_lat)
    if is_inside.all():
        return
    lon, lat = lon_lat[is_inside.argmin()]
    cure = "Give a longitude and a latitude in that range."
    if dem.grid.holds(lon_lat[:, ::-1]).all():
        cure = "Longitude comes first: swap the two."
    raise InputError(
        f"The {what} at {lon:.10g}, {lat:.10g} is off {dem.name}, which covers {extent(dem.grid)}. {cure}"
    )
