"""A region's demand for electricity and fuelwood (Ramachandra et al. 2001)."""

from dataclasses import dataclass

from ..units import GWH_PER_MW_YEAR


@dataclass(frozen=True)
class Demand:
    """Energy a year at the planning horizon."""

    electricity_gwh: float
    """The sectors, and the fuelwood that electricity replaces."""
    dry_season_gwh: float
    """The same, were the dry season's load to last all year."""
    fuelwood_gwh_thermal: float | None
    """The heat of what is still burnt."""
    network_loss_share: float

    def delivered_gwh(self, generated_gwh: float) -> float:
        return generated_gwh * (1 - self.network_loss_share)


def grown_demand_gwh(today_gwh: float, growth_rate: float, years: float) -> float:
    """Compound growth: D = D0 (1 + g)^n, where g is a share a year."""
    return float(today_gwh * (1 + growth_rate) ** years)


def required_power_mw(demand_gwh: float, supply_share: float, network_loss_share: float) -> float:
    """The mean power at the plant that serves a share s of a yearly demand D: P = s D / (T (1 - l)).

    T is the 8,766 hours of a year, and l is the share of the output that the network loses, below 1.
    """
    load_mw = demand_gwh / GWH_PER_MW_YEAR
    return load_mw * supply_share / (1 - network_loss_share)
