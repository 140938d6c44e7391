"""The stream of power sold, as the drivers of the cash-flow engine."""

from ....models.economics import thermal
from ....models.economics.project import PlantOutput
from ....models.economics.revenue import PowerPrices
from ....models.uncertainty.amounts import central
from ....models.units import KWH_PER_GWH
from ...notes import Notes
from .assumptions import EconomicAssumptions
from .prices import note_thermal_defaults
from .streams import Streams


def power_stream(economics: EconomicAssumptions, prices: PowerPrices | None) -> Streams:
    if prices is None:
        return {}
    per_gwh = KWH_PER_GWH / economics.scale
    return {
        "power": {
            "tariff_per_gwh": prices.firm_per_kwh * per_gwh,
            "surplus_tariff_per_gwh": prices.second_per_kwh * per_gwh,
            "capacity_per_year": prices.capacity_per_year / economics.scale,
        }
    }


def note_power(economics: EconomicAssumptions, output: PlantOutput, notes: Notes) -> None:
    if economics.section.thermal:
        alternative = thermal.alternative_plant(central(output.installed_mw or 0.0), output.energy_gwh)
        note_thermal_defaults(economics, alternative, notes)
    elif economics.tariff is None:
        notes.warn("The study has no tariff, so there is no B/C or NPV. Give economics.tariff_per_kwh.")
    elif economics.tariff.time_of_day is not None:
        about = "Every day of a time step is run alike, and the pond is refilled within the day."
        notes.assume("economics.load_blocks", len(economics.tariff.time_of_day.hours), about)
    elif economics.tariff.surplus_per_kwh is None and output.yearly_energy.from_record:
        about = "Surplus energy is taken to sell at the price of firm energy."
        notes.assume("economics.surplus_tariff_per_kwh", "the tariff", about, "default")
