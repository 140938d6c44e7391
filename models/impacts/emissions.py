"""Greenhouse gases, in tonnes of CO2 equivalent: those that a plant avoids, and those of its reservoir.

The reservoir's follow Tier 1 of the IPCC's 2019 Refinement (volume 4, chapter 7), for flooded land.
"""

from dataclasses import dataclass

from ..uncertainty.amounts import Amount
from ..units import HA_PER_KM2, MWH_PER_GWH

YOUNG_YEARS = 20
"""How long the flooded soil and plants go on decaying."""
CENTURY = 100
CO2_PER_CARBON = 44 / 12
KG_PER_T = 1000
METHANE_WARMING = 27.0
"""Tonnes of CO2 that warm as much over a century as one of biogenic methane (Forster et al. 2021)."""
DOWNSTREAM_SHARE = 0.09
"""Methane released below the dam, as a share of that from the reservoir's surface."""


@dataclass(frozen=True)
class EmissionFactors:
    """For a hectare of reservoir, in a year."""

    young_carbon_t: float
    young_methane_kg: float
    old_methane_kg: float


CLIMATE_ZONES = {
    "boreal": EmissionFactors(0.94, 27.7, 13.6),
    "cool-temperate": EmissionFactors(1.02, 84.7, 54.0),
    "warm-temperate-dry": EmissionFactors(1.70, 195.6, 150.9),
    "warm-temperate-moist": EmissionFactors(1.46, 127.5, 80.3),
    "tropical-dry-montane": EmissionFactors(2.95, 392.3, 283.7),
    "tropical-moist-wet": EmissionFactors(2.77, 251.6, 141.1),
}
TROPHIC_FACTORS = {"oligotrophic": 0.7, "mesotrophic": 3.0, "eutrophic": 10.0, "hypereutrophic": 25.0}
"""What the water's nutrients multiply methane by. Where they are not known, the factor is 1."""


@dataclass(frozen=True)
class ReservoirEmissions:
    """Tonnes of CO2 equivalent a year, in the reservoir's first 20 years and after them."""

    young_t_per_year: Amount
    old_t_per_year: Amount

    @property
    def mean_t_per_year(self) -> Amount:
        """Over a century: G = (20 Gy + 80 Go) / 100."""
        extra = self.young_t_per_year - self.old_t_per_year
        return self.old_t_per_year + extra * (YOUNG_YEARS / CENTURY)


def avoided_emissions_t(grid_t_per_mwh: Amount, delivered_gwh: float) -> Amount:
    """What the displaced plants would have emitted: G = f E, for a grid emission factor f and E in MWh."""
    return grid_t_per_mwh * delivered_gwh * MWH_PER_GWH


def steady_emissions(flux_t_per_km2_year: Amount, area_km2: float) -> ReservoirEmissions:
    """G = q A at every age, for a flux q from each km2 of a reservoir of area A."""
    emitted_t = flux_t_per_km2_year * area_km2
    return ReservoirEmissions(emitted_t, emitted_t)


def carbon_dioxide_t_per_year(area_km2: float, carbon_t_per_ha: float) -> float:
    """CO2 = A f 44/12, for A in ha and a yearly factor f in tonnes of carbon (IPCC 2019)."""
    return area_km2 * HA_PER_KM2 * carbon_t_per_ha * CO2_PER_CARBON


def methane_t_per_year(area_km2: float, methane_kg_per_ha: float, trophic_factor: float = 1.0) -> float:
    """CH4 = A f a (1 + R), for A in ha, a yearly factor f and a share R released downstream (IPCC 2019)."""
    surface_t = area_km2 * HA_PER_KM2 * methane_kg_per_ha * trophic_factor / KG_PER_T
    return surface_t * (1 + DOWNSTREAM_SHARE)


def tier1_emissions(area_km2: float, zone: str, trophic_state: str | None = None) -> ReservoirEmissions:
    """G = CO2 + 27 CH4 for 20 years, and then 27 CH4 at the older reservoir's factor (IPCC 2019)."""
    factors = CLIMATE_ZONES[zone]
    trophic_factor = TROPHIC_FACTORS[trophic_state] if trophic_state else 1.0
    carbon_dioxide_t = carbon_dioxide_t_per_year(area_km2, factors.young_carbon_t)
    young_methane_t = methane_t_per_year(area_km2, factors.young_methane_kg, trophic_factor)
    old_methane_t = methane_t_per_year(area_km2, factors.old_methane_kg, trophic_factor)
    return ReservoirEmissions(
        carbon_dioxide_t + METHANE_WARMING * young_methane_t, METHANE_WARMING * old_methane_t
    )


def emission_intensity_g_per_kwh(emitted_t: float, delivered_gwh: float) -> float | None:
    """I = G / E. A tonne for each GWh is a gram for each kWh. None where nothing is delivered."""
    return emitted_t / delivered_gwh if delivered_gwh else None
