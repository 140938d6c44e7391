"""What the time of day adds to a design's revenue."""

from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True)
class PeakPower:
    """The mean year, at today's prices. The first three, in plain currency, add up to the revenue."""

    steady_revenue: float
    """What the same energy would earn round the clock."""
    peaking_gain: float | None
    capacity_payment: float | None
    firm_capacity_mw: float | None
    mean_price_per_kwh: float
    """Over time."""
    earned_per_kwh: float | None
    """Over the energy sold, without the capacity payment."""
    lost_gwh: float | None
    """By running at a worse load or head. The revenue bears it, and the design's energy does not."""
    pondage_hours: float
    """Of the design flow."""
    load_blocks: pd.DataFrame | None
    """By month and block."""
