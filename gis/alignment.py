"""A powerhouse and the ways to it, as plain data."""

from dataclasses import dataclass

import numpy as np

from ..models.arrays import Floats
from ..models.plant.waterway import Kind


def chainages_m(points_m: Floats) -> Floats:
    """The distance along a line to each of its points, which are rows of (east, north)."""
    return np.append(0, np.hypot(*np.diff(points_m, axis=0).T).cumsum())


@dataclass(frozen=True)
class Alignment:
    """A waterway's line from the intake to the tailwater. The arrays are by station."""

    east_north_m: Floats
    """From the dam."""
    lon_lat: Floats
    ground_m: Floats
    level_m: Floats
    """Of the conduit."""
    kinds: tuple[Kind, ...]
    """Of the stretch that follows each station but the last."""

    @property
    def chainage_m(self) -> Floats:
        """The distance from the intake on the map."""
        return chainages_m(self.east_north_m)

    @property
    def stretches_m(self) -> Floats:
        """The length of each stretch along its slope."""
        return np.asarray(np.hypot(np.diff(self.chainage_m), np.diff(self.level_m)))

    def lengths_m(self) -> dict[Kind, float]:
        kinds = np.array(self.kinds)
        return {kind: float(self.stretches_m[kinds == kind].sum()) for kind in dict.fromkeys(self.kinds)}


@dataclass(frozen=True)
class Powerhouse:
    """Where a scheme's water returns to a river."""

    lon: float
    lat: float
    tailwater_m: float
    alignments: tuple[Alignment, ...]
    """Empty at the dam's foot."""
    bypassed_km: float | None
    """Of the dam's own river. None where the water goes to another."""
