"""A plant's capacity and energy: simulated for a design, or given in [economics.plant]."""

from dataclasses import replace

from ....models.economics.project import PlantOutput, Project
from ....models.economics.revenue import energy_by_price
from ....models.economics.yearly_energy import YearlyEnergy, energy_at_load_factor_gwh
from ....models.errors import InputError
from ....models.uncertainty.amounts import Formula, central, inputs_of
from ....models.uncertainty.distributions import Distribution
from ...notes import Notes
from .assumptions import EconomicAssumptions

RECORD_PERSISTENCE, DISTRIBUTION_PERSISTENCE = 0.8, 0.3
HIGHEST_LOAD_FACTOR = 1.001
"""Leaves room for a rounded figure."""


def designed_output(economics: EconomicAssumptions, project: Project, notes: Notes) -> PlantOutput:
    tariff = None if economics.section.thermal else economics.tariff
    gwh = energy_by_price(tariff, project.firm_gwh, project.surplus_gwh, project.peaking.shifted_gwh)
    persistence, held = _sequence(economics, notes, from_record=True)
    years = YearlyEnergy.of_record(gwh, persistence, held)
    by_month = project.firm_gwh, project.surplus_gwh
    return PlantOutput(
        project.installed_mw,
        years,
        project.terrain_scale,
        project.footprint.area_km2,
        by_month,
        project.peaking,
    )


def energy_distribution(economics: EconomicAssumptions) -> Distribution | None:
    """The distribution of one year's energy, where the study gives one."""
    yearly = economics.amounts.get("economics.plant.yearly_energy_gwh")
    return inputs_of([yearly])[0].distribution if isinstance(yearly, Formula) else None


def given_output(economics: EconomicAssumptions, notes: Notes) -> PlantOutput:
    section, keys = economics.section, economics.under("economics.plant")
    if section.plant is None:
        return PlantOutput(None, YearlyEnergy.steady(), 0.0)
    if isinstance(section.tariff_per_kwh, tuple) or section.surplus_tariff_per_kwh is not None:
        raise InputError(
            "Monthly and surplus tariffs need a simulated plant, and [economics.plant] gives only a year's "
            "energy. Give one economics.tariff_per_kwh."
        )
    output = PlantOutput(keys.get("installed_mw"), YearlyEnergy.steady(), area_km2=section.plant.pool_km2)
    if distribution := energy_distribution(economics):
        persistence, held = _sequence(economics, notes, from_record=False)
        output = replace(output, yearly_energy=YearlyEnergy.of_distribution(distribution, persistence, held))
    elif "load_factor" in keys:
        output = replace(output, scale=energy_at_load_factor_gwh(keys["installed_mw"], keys["load_factor"]))
    else:
        output = replace(output, scale=keys.get("energy_gwh", keys.get("yearly_energy_gwh", 0.0)))
    if output.installed_mw is not None:
        installed_mw = central(output.installed_mw)
        if output.energy_gwh > central(energy_at_load_factor_gwh(installed_mw, HIGHEST_LOAD_FACTOR)):
            raise InputError(
                f"economics.plant: {installed_mw:g} MW cannot make {output.energy_gwh:,.0f} GWh a year, "
                "even running all the time. Check the units of both."
            )
    return output


def _sequence(economics: EconomicAssumptions, notes: Notes, *, from_record: bool) -> tuple[float, bool]:
    """The persistence of wet and dry years, and whether one year is held."""
    section = economics.section.hydrology
    fields = type(section).model_fields
    years, persistence = section.years, section.persistence
    if years is None:
        years = "persistent" if from_record or persistence else "independent"
        notes.assume("economics.hydrology.years", years, fields["years"].description or "", "default")
    if years != "persistent":
        return 0.0, years == "held"
    if persistence is None:
        persistence = RECORD_PERSISTENCE if from_record else DISTRIBUTION_PERSISTENCE
        about = fields["persistence"].description or ""
        notes.assume("economics.hydrology.persistence", persistence, about, "default")
    return persistence, False
