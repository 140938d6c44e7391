"""A design's output and revenue by time of day."""

import numpy as np
import pandas as pd

from ...models.arrays import Floats
from ...models.designs.rules import on_own_steps
from ...models.economics.project import Project
from ...models.economics.revenue import TimeOfDay, peaking_gain_by_month, yearly_revenue
from ...models.operation.load_blocks import dispatch
from ...models.operation.peaking import by_year_and_month
from ...models.uncertainty.amounts import central
from ...models.units import KWH_PER_GWH, MCM_PER_M3S_HOUR, MWH_PER_GWH
from ..inputs.basis import DesignBasis
from ..inputs.economics.prices import energy_prices, peak_terms
from ..results.peaking import PeakPower
from .evaluation import Evaluation

PEAK_AND_OFF_PEAK = ("Peak", "Off-peak")


def peak_figures(basis: DesignBasis, evaluation: Evaluation) -> dict[str, float | None]:
    """The columns that a design has where the study prices the time of day, or firm capacity."""
    project, tariff = evaluation.merits.project, basis.economics.tariff
    peak_gwh = earned_per_kwh = None
    if project.peaking.shifted_gwh is not None and tariff and (day := tariff.time_of_day):
        block_gwh = _block_gwh(project, day)
        if day.peak_per_kwh is not None:
            peak_gwh = float(block_gwh[:, 0].sum())
        if block_gwh.sum() > 0:
            earned_per_kwh = float(np.average(day.per_kwh(tariff.firm_per_kwh), weights=block_gwh))
    return {
        "peak_energy_gwh": peak_gwh,
        "firm_capacity_mw": project.peaking.firm_capacity_mw,
        "earned_per_kwh": earned_per_kwh,
    }


def pondage_hours(evaluation: Evaluation) -> float:
    scheme = evaluation.sized.scheme
    return scheme.plant.pondage_hours(scheme.reservoir.active_mcm)


def peak_power(basis: DesignBasis, evaluation: Evaluation) -> PeakPower | None:
    """None where neither the time of day nor firm capacity has a price."""
    economics, project = basis.economics, evaluation.merits.project
    shifted_gwh, capacity_mw = project.peaking.shifted_gwh, project.peaking.firm_capacity_mw
    prices = energy_prices(economics, project.installed_mw, project.energy_gwh, capacity_mw)
    if peak_terms(economics, basis.hydro.reliability) is None or prices is None or economics.tariff is None:
        return None
    is_paid_for_capacity = economics.section.capacity_payment_per_kw_year is not None
    gain = lost_gwh = None
    if shifted_gwh is not None:
        gain = float(peaking_gain_by_month(prices, shifted_gwh).sum())
        lost_gwh = round(-float(shifted_gwh.sum()) / len(shifted_gwh), 9) or 0.0
    return PeakPower(
        steady_revenue=yearly_revenue(prices, project.firm_gwh, project.surplus_gwh)
        - prices.capacity_per_year,
        peaking_gain=gain,
        capacity_payment=prices.capacity_per_year if is_paid_for_capacity else None,
        firm_capacity_mw=capacity_mw,
        mean_price_per_kwh=economics.tariff.mean_per_kwh,
        earned_per_kwh=peak_figures(basis, evaluation)["earned_per_kwh"],
        lost_gwh=lost_gwh,
        pondage_hours=pondage_hours(evaluation),
        load_blocks=_load_block_table(basis, evaluation),
    )


def _block_gwh(project: Project, day: TimeOfDay) -> Floats:
    """The mean year's energy, by month from January and block."""
    assert project.peaking.shifted_gwh is not None
    steady_gwh = np.outer((project.firm_gwh + project.surplus_gwh).mean(axis=0), day.time_shares)
    return np.asarray(np.maximum(steady_gwh + project.peaking.shifted_gwh.mean(axis=0), 0))


def _load_block_table(basis: DesignBasis, evaluation: Evaluation) -> pd.DataFrame | None:
    """Means over the years of record, for each month in the water year's order and each block."""
    tariff, scheme = basis.economics.tariff, evaluation.sized.scheme
    if not (tariff and (day := tariff.time_of_day) and (blocks := tariff.load_blocks)):
        return None
    run = on_own_steps(basis.hydro, scheme, evaluation.merits.run)
    turbine_mcm = by_year_and_month(run, dispatch(scheme, blocks, run).turbine_mcm).mean(axis=0)
    hours = np.outer(scheme.steps.monthly_mean(scheme.steps.hours), day.time_shares)
    energy_gwh, per_kwh = _block_gwh(evaluation.merits.project, day), day.per_kwh(tariff.firm_per_kwh)
    sold_kwh = energy_gwh * KWH_PER_GWH * central(basis.economics.delivered_share)
    names = [f"{hour:02}:00" for hour in range(24)] if day.peak_per_kwh is None else PEAK_AND_OFF_PEAK
    columns = {
        "month": np.repeat(np.arange(1, 13), len(names)).reshape(12, -1),
        "block": np.tile(names, (12, 1)),
        "hours": hours,
        "price_per_kwh": per_kwh,
        "turbine_m3s": turbine_mcm / hours / MCM_PER_M3S_HOUR,
        "power_mw": energy_gwh * MWH_PER_GWH / hours,
        "energy_gwh": energy_gwh,
        "revenue": sold_kwh * per_kwh,
    }
    return pd.DataFrame({name: values[scheme.steps.month[:12]].ravel() for name, values in columns.items()})
