"""The level-area-volume curve of a pool."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats


@dataclass(frozen=True)
class Curve:
    """Rows from the river bed upward. Level, area and volume are linear in each other between rows.

    Levels and volumes rise strictly, areas never fall, and the first volume is zero.
    """

    level_m: Floats
    area_km2: Floats
    volume_mcm: Floats

    @property
    def bed_level_m(self) -> float:
        return float(self.level_m[0])

    @property
    def max_height_m(self) -> float:
        return float(self.level_m[-1] - self.level_m[0])

    def area_at_level(self, level_m: float) -> float:
        return float(np.interp(level_m, self.level_m, self.area_km2))

    def volume_at_level(self, level_m: float) -> float:
        return float(np.interp(level_m, self.level_m, self.volume_mcm))

    def level_at_volume(self, volume_mcm: float) -> float:
        return float(np.interp(volume_mcm, self.volume_mcm, self.level_m))
