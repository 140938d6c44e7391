"""One length that stands for a dam's profile across its valley."""

import numpy as np

from ..arrays import Floats
from ..works.footprint import wall_in_parabolic_valley


def equivalent_width_m(section_m3: Floats, crests_m: Floats) -> Floats:
    """The crest length of a dam of the same volume in a parabolic valley: W = S / S1, about 15 S / (8 H^2).

    A dam's volume is proportional to S, the sum of length x height^2 along it. S1 is that sum for a crest
    1 m long at the height H. The last axis of `section_m3` goes with `crests_m`.
    """
    unit_walls = [wall_in_parabolic_valley(crest_m, 1.0, crest_m) for crest_m in crests_m]
    return np.asarray(section_m3 / [wall.length_m @ wall.height_m**2 for wall in unit_walls])
