"""Continuity solved exactly on a curve made of straight segments, compiled. Volumes are in Mm3.

Losses and head are taken at a time step's mean storage. Within one segment both are linear in it, and energy
is quadratic in the draft. Each function takes the `segment` where the last search ended, and returns its own.
"""

import math
from typing import NamedTuple

from ..arrays import Floats
from ..compiling import inner_kernel, kernel

# Segments of the curve: area = AREA + AREA_SLOPE x storage from FROM_MCM upward, and likewise the level.
FROM_MCM, AREA, AREA_SLOPE, LEVEL, LEVEL_SLOPE = range(5)

ROUNDING = 1e-11
MARGIN = 1e-6
"""A share that is safely more than rounding."""

# The water balance allocates nothing, so Numba's reference counting is off: it took most of the time.
compiled = kernel()
inlined = inner_kernel(forceinline=True)


class Water(NamedTuple):
    """What the river, the air and the ground do in one time step."""

    start: float
    available: float
    """The start and the inflow."""
    mandatory: float
    loss_depth_m: float
    seepage_share: float


@inlined
def segment_of(curve: Floats, storage: float, segment: int) -> int:
    """The segment that holds a storage: most often the last one found, or else found by halving."""
    count = curve.shape[1]
    segment = max(segment, 0)
    if curve[FROM_MCM, segment] <= storage and (
        segment + 1 == count or storage < curve[FROM_MCM, segment + 1]
    ):
        return segment
    segment = 0
    while count > 1:
        half = count >> 1
        segment = max(segment + half * (storage >= curve[FROM_MCM, segment + half]), 0)
        count -= half
    return segment


@inlined
def most_rain(curve: Floats, water: Water) -> float:
    """What the rain, less the losses, would add to a full reservoir."""
    return float(-min(water.loss_depth_m, 0.0) * curve[AREA, -1])


@inlined
def outflow(curve: Floats, water: Water, held: float, end: float, segment: int) -> tuple[float, int]:
    """All that must leave by the outlets for the volume `held` to become `end`.

    outflow = held - end - loss depth x area(mean storage) - seepage share x mean storage
    """
    mean = (water.start + end) / 2
    segment = segment_of(curve, mean, segment)
    area_km2 = curve[AREA, segment] + curve[AREA_SLOPE, segment] * mean
    return held - end - water.loss_depth_m * area_km2 - water.seepage_share * mean, segment


@inlined
def end_after_losses(curve: Floats, water: Water, held: float, top: float, segment: int) -> tuple[float, int]:
    """The end storage, at most `top`, for which `outflow` is zero."""
    highest = min(top, held) if water.loss_depth_m >= 0 else top
    segment = segment_of(curve, (water.start + highest) / 2, segment)
    while True:
        gain = 2 + water.loss_depth_m * curve[AREA_SLOPE, segment] + water.seepage_share
        mean = (held + water.start - water.loss_depth_m * curve[AREA, segment]) / gain
        if segment == 0 or (gain > 0 and mean >= curve[FROM_MCM, segment]):
            return max(2 * mean - water.start, 0.0), segment
        segment -= 1


@inlined
def smallest_draft(
    curve: Floats, water: Water, lowest: float, highest: float, base_m: float, work: float, segment: int
) -> tuple[float, float, int]:
    """The least draft whose draft x head is `work`, or infinity; and its end, from `lowest` to `highest`.

    In one segment draft = most - gain x mean storage, so head = still head - fall x draft, and the draft is
    the smaller root of fall x draft^2 - still head x draft + work = 0.
    """
    start, held = water.start, water.available - water.mandatory
    upper, lower = (start + highest) / 2, (start + lowest) / 2
    segment = segment_of(curve, upper, segment)
    # Even at the highest head and with no losses the work takes some draft, which rules out the top segments.
    most_head_m = curve[LEVEL, segment] + curve[LEVEL_SLOPE, segment] * upper - base_m
    most_held = held + start + most_rain(curve, water)
    least_work = work * (1 - MARGIN)
    if most_head_m > 0 and (most_held - 2 * curve[FROM_MCM, segment]) * most_head_m < least_work:
        below = segment_of(curve, max((most_held - least_work / most_head_m) / 2, lower), segment)
        if below < segment:
            upper, segment = curve[FROM_MCM, below + 1], below
    while True:
        gain = 2 + water.loss_depth_m * curve[AREA_SLOPE, segment] + water.seepage_share
        most = held + start - water.loss_depth_m * curve[AREA, segment]
        per_draft = 1 / gain
        fall = curve[LEVEL_SLOPE, segment] * per_draft
        still_head_m = curve[LEVEL, segment] - base_m + fall * most
        discriminant = still_head_m * still_head_m - 4 * fall * work
        bottom = max(curve[FROM_MCM, segment], lower)
        if gain > 0 and still_head_m > 0 and discriminant >= 0:
            draft = 2 * work / (still_head_m + math.sqrt(discriminant))
            mean = (most - draft) * per_draft
            if bottom <= mean <= upper:
                return draft, max(2 * mean - start, lowest), segment
            # There is no room to release so little. The least that can be released may do the work.
            draft = most - gain * upper
            if mean > upper and draft * (still_head_m - fall * draft) >= work * (1 - ROUNDING):
                return draft, max(2 * upper - start, lowest), segment
        if bottom <= lower or segment == 0:
            return math.inf, lowest, segment
        upper = bottom
        segment -= 1
