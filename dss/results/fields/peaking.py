"""The fields that a design has where the time of day, or firm capacity, has a price."""

from . import units
from .units import Field

PEAK_FIGURES = {
    "peak_energy_gwh": Field("Energy in the peak hours", units.GWH_A_YEAR, "In peak"),
    "firm_capacity_mw": Field("Firm capacity through the peak", units.MW, "Firm peak"),
    "earned_per_kwh": Field("Mean price earned", units.PRICE_PER_KWH, "Earns"),
}
