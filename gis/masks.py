"""Sets of a raster's cells."""

import numpy as np
from scipy import ndimage

from ..models.arrays import Bools

AROUND = np.ones((3, 3), bool)
"""A cell and its eight neighbours."""


def beside(mask: Bools) -> Bools:
    """A mask grown by one cell in all eight directions."""
    grown = mask.copy()
    grown[1:] |= mask[:-1]
    grown[:-1] |= mask[1:]
    rows = grown.copy()
    grown[:, 1:] |= rows[:, :-1]
    grown[:, :-1] |= rows[:, 1:]
    return grown


def outermost(mask: Bools) -> Bools:
    """The cells of a mask that touch a cell outside it, or the edge of the raster."""
    return np.asarray(mask & beside(np.pad(~mask, 1, constant_values=True))[1:-1, 1:-1])


def enclosed(void: Bools) -> Bools:
    """The voids that have ground all round them, as opposed to the blank beyond a DEM's edge."""
    if not void[1:-1, 1:-1].any():
        return np.zeros_like(void)
    number, count = ndimage.label(void, AROUND)
    inner = np.ones(count + 1, bool)
    inner[np.concatenate([[0], number[0], number[-1], number[:, 0], number[:, -1]])] = False
    return np.asarray(inner[number])
