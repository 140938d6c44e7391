"""The prices at which a plant's power is sold or valued: a tariff, or the thermal cost avoided."""

from dataclasses import replace

from ....models.economics import thermal
from ....models.economics.revenue import EnergyPrices, PowerPrices, capacity_payment_per_year
from ....models.errors import InputError
from ....models.operation.firm_power import Reliability
from ....models.operation.peaking import PeakTerms
from ....models.uncertainty.amounts import Amount, central
from ...notes import Notes
from .assumptions import EconomicAssumptions, needs_capacity
from .price_basis import in_dollars


def power_prices(
    economics: EconomicAssumptions,
    installed_mw: Amount | None,
    energy_gwh: float,
    firm_capacity_mw: float | None = None,
) -> PowerPrices | None:
    """For a plant of this capacity and yearly energy. None where the study gives power no price."""
    section = economics.section.thermal
    if section is None:
        payment = economics.amounts.get("economics.capacity_payment_per_kw_year")
        if economics.tariff is None or payment is None or firm_capacity_mw is None:
            return economics.tariff
        return replace(
            economics.tariff, capacity_per_year=capacity_payment_per_year(payment, firm_capacity_mw)
        )
    keys = economics.under("economics.thermal")
    installed_mw = needs_capacity(installed_mw, "economics.thermal")
    alternative = thermal.alternative_plant(central(installed_mw), energy_gwh)
    capacity_per_year = thermal.capacity_benefit_per_year(
        installed_mw,
        keys["capacity_credit"],
        keys["capital_per_kw"],
        economics.discount_rate,
        section.life_years,
    )
    return PowerPrices(thermal_cost_per_kwh(economics, alternative), capacity_per_year=capacity_per_year)


def energy_prices(
    economics: EconomicAssumptions,
    installed_mw: float,
    energy_gwh: float,
    firm_capacity_mw: float | None = None,
) -> EnergyPrices | None:
    """The means of `power_prices`, for each GWh that leaves the plant."""
    prices = power_prices(economics, installed_mw, energy_gwh, firm_capacity_mw)
    return prices.expected(economics.delivered_share) if prices else None


def tariff_prices(economics: EconomicAssumptions) -> EnergyPrices | None:
    """The prices that hold for any plant.

    None where there is no tariff, or where energy is valued as thermal cost avoided, alike in every month.
    """
    if economics.tariff is None or economics.section.thermal:
        return None
    return economics.tariff.expected(economics.delivered_share)


def peak_terms(economics: EconomicAssumptions, reliability: Reliability) -> PeakTerms | None:
    """None where neither the hour of a kWh nor firm capacity has a price."""
    section = economics.section
    if economics.tariff is None or section.thermal or not (section.peak_hours or section.price_file):
        return None
    return PeakTerms(economics.tariff.load_blocks, section.peak_hours, reliability)


def thermal_cost_per_kwh(economics: EconomicAssumptions, alternative: thermal.ThermalPlant) -> Amount:
    """The running cost of a thermal plant, with the study's figures in place of its own."""
    keys = economics.under("economics.thermal")
    if "variable_om_per_mwh" not in keys and not in_dollars(economics.currency):
        raise InputError(
            "The default of economics.thermal.variable_om_per_mwh is in US dollars. "
            f"Give it in {economics.currency}."
        )
    return thermal.running_cost_per_kwh(
        keys.get("fuel_l_per_kwh", alternative.fuel_l_per_kwh),
        keys["fuel_per_litre"],
        keys["fuel_markup"],
        keys.get("variable_om_per_mwh", alternative.variable_om_usd_per_mwh),
    )


def note_thermal_defaults(
    economics: EconomicAssumptions, alternative: thermal.ThermalPlant, notes: Notes
) -> None:
    keys = economics.under("economics.thermal")
    if "variable_om_per_mwh" not in keys and economics.price_year not in (None, thermal.PRICE_YEAR):
        notes.warn(
            f"The default of economics.thermal.variable_om_per_mwh is in prices of {thermal.PRICE_YEAR}, and "
            f"the study's are of {economics.price_year}. Give it in the study's prices."
        )
    defaults = {
        "fuel_l_per_kwh": (alternative.fuel_l_per_kwh, "Litres a kWh"),
        "variable_om_per_mwh": (alternative.variable_om_usd_per_mwh, f"US$ of {thermal.PRICE_YEAR}"),
    }
    for key, (value, unit) in defaults.items():
        if key not in keys:
            about = f"{unit}, for {alternative.name} plant (Awojobi and Jenkins 2015)."
            notes.assume(f"economics.thermal.{key} ({alternative.name})", value, about, "default")
