"""The oil-fired plant that a dam spares, after Awojobi and Jenkins (2015)."""

from dataclasses import dataclass

PRICE_YEAR = 2013


@dataclass(frozen=True)
class ThermalPlant:
    name: str
    fuel_l_per_kwh: float
    variable_om_usd_per_mwh: float


SINGLE_CYCLE = ThermalPlant("single cycle", 0.240, 16.0)
COMBINED_CYCLE = ThermalPlant("combined cycle", 0.152, 3.4)
STANDBY = ThermalPlant("standby", 0.240, 15.5)
"""What runs while a dam is late."""


def alternative_plant(installed_mw: float, energy_gwh: float) -> ThermalPlant:
    """Combined cycle above 200 MW and a load factor of 50%; otherwise single cycle."""
    return COMBINED_CYCLE if installed_mw > 200 and energy_gwh > 0.5 * installed_mw * 8.76 else SINGLE_CYCLE
