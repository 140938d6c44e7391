"""A region's demand at the planning horizon, from its sectors and its fuelwood (Ramachandra et al. 2001)."""

from collections.abc import Sequence
from dataclasses import dataclass

from .demand import Demand


@dataclass(frozen=True)
class SectorDemand:
    energy_gwh: float
    """A year, at the horizon."""
    dry_season_factor: float
    """Its mean load in the dry months over its mean load in the year."""


def regional_demand(
    sectors: Sequence[SectorDemand],
    fuelwood_gwh: float | None,
    electric_share: float,
    electricity_per_fuelwood: float,
    network_loss_share: float,
) -> Demand:
    """The yearly demand for electricity: D = sum of E(i) + k s F.

    Electricity replaces a share s of the fuelwood's heat F, at k kWh for each kWh of heat, and (1 - s) F is
    still burnt. At the dry season's load, each sector's energy E(i) is multiplied by its factor.
    """
    replacing_wood_gwh = (fuelwood_gwh or 0.0) * electric_share * electricity_per_fuelwood
    yearly_gwh = dry_season_gwh = 0.0
    for sector in sectors:
        yearly_gwh += sector.energy_gwh
        dry_season_gwh += sector.energy_gwh * sector.dry_season_factor
    return Demand(
        electricity_gwh=yearly_gwh + replacing_wood_gwh,
        dry_season_gwh=dry_season_gwh + replacing_wood_gwh,
        fuelwood_gwh_thermal=None if fuelwood_gwh is None else fuelwood_gwh * (1 - electric_share),
        network_loss_share=network_loss_share,
    )
