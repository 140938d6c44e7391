"""What a map of a searched basin needs, as plain data."""

from dataclasses import dataclass


@dataclass(frozen=True)
class BasinMap:
    crs_wkt: str
