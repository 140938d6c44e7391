"""The result of an appraisal."""

from dataclasses import dataclass, field
from typing import ClassVar

import pandas as pd

from ...models.economics.risk import Summary
from .result import Result, Verdict


@dataclass(frozen=True)
class Closure:
    value: float
    """What the option adds to the expected NPV."""
    sampling_error: float
    npv: float
    """Expected, with the option."""
    probability_of_closing: float
    median_year: float | None
    """Among the draws that close."""


@dataclass(frozen=True)
class Carbon:
    """Tonnes of CO2 equivalent, in a mean year before sedimentation. The pool's are a century's mean."""

    avoided_t_per_year: float | None
    pool_t_per_year: float | None
    net_avoided_t_per_year: float | None
    pool_g_per_kwh: float | None


@dataclass(frozen=True)
class PoolEmissions:
    """In CO2 equivalent. Intensities are a century's mean, over the energy delivered in a mean year."""

    climate_zone: str | None = None
    """None unless the figures are that zone's."""
    pool_g_per_kwh: float | None = None
    pool_low_g_per_kwh: float | None = None
    """This and the next span the climate zones, where the study gives neither a zone nor a flux."""
    pool_high_g_per_kwh: float | None = None
    first_20_years_t_per_year: float | None = None
    later_t_per_year: float | None = None


@dataclass(frozen=True)
class DebtCover:
    """The debt service cover ratio (DSCR) of the expected flows, over the years of repayment."""

    least: float
    mean: float


@dataclass(frozen=True)
class Loan:
    """The lender's view. Sums and rates are in money of the day, unless they are called real."""

    debt: float
    """Expected, when repayment starts."""
    payment_per_year: float
    equity_irr: float | None
    equity_irr_note: str | None
    least_debt_cover: Summary
    """Income after royalty and tax, over the payment, in each draw's worst year."""
    probability_of_shortfall: float
    """That the cover falls below 1 in some year."""
    inflation: float
    nominal_interest_rate: float
    real_equity_irr: float | None
    project_irr: float | None
    """After tax, for an owner with no loan."""
    debt_cover: DebtCover
    by_year: pd.DataFrame
    """The owner's expected accounts."""


@dataclass(frozen=True)
class Overruns:
    reference: str
    mean_cost_overrun: float
    mean_delay: float
    confidence: float
    uplift: float
    """The share to add to the estimate, to stay within budget with that confidence."""
    budget: float
    chance_beyond_absorbable: float | None
    npv_before: float
    """Expected, on time and on budget."""
    npv_after: float
    irr_before: float | None
    irr_after: float | None
    delay_cost: float
    """Expected NPV lost by lateness alone. It is already in npv_after."""
    replacement_power_cost: float | None
    """The mean delay's cost as Awojobi and Jenkins measure it. It is never added to the NPV."""
    uplifts: pd.DataFrame
    spending: pd.DataFrame
    """Capital spent in each year: as planned, and as expected."""


@dataclass(frozen=True)
class WithOverruns:
    """The result if the project overruns its cost and time as a reference class of dams did."""

    reference: str
    is_main_result: bool
    """The study asks for these same overruns, so the appraisal's own figures already count them."""
    mean_cost_overrun: float
    mean_delay: float
    npv: Summary
    probability_of_loss: float
    bc_ratio: float | None


@dataclass(frozen=True)
class FirstFilling:
    """Means over the record's starting years. Years count from the day that the plant is ready."""

    years_to_first_power: float | None
    years_to_normal_output: int | None
    """Until expected output stays within 1% of the filled reservoir's. None, in both, is never."""
    energy_lost_share: float
    """Of the energy's present value."""


@dataclass(frozen=True)
class Hydrology:
    mean_gwh: float
    sd_gwh: float
    cv: float
    skew: float | None
    """This and the three below are those of a Pearson III distribution: location + Gamma(shape, rate)."""
    shape: float | None
    rate_per_gwh: float | None
    location_gwh: float | None
    sequences: pd.DataFrame
    """NPV with independent, persistent and held years. Analytic figures put other inputs at their means."""


@dataclass(frozen=True)
class Outturn:
    nominal_cost: float
    real_cost: float
    nominal_overrun: float | None
    real_overrun: float | None


@dataclass(frozen=True, kw_only=True)
class Costing:
    """The figures that a quick pricing and a full appraisal share. What cannot be known is None."""

    cost: float | None = None
    """The estimate of the capital cost, before any overrun."""
    cost_items: dict[str, float] = field(default_factory=dict)
    unit_cost: float | None = None
    """Levelised: the present value of all that the owner pays, over that of the kWh delivered."""
    break_even_tariff: float | None = None
    """The one price for every kWh at which the expected NPV is zero."""
    bc_ratio: float | None = None
    annual_cost: float | None = None
    """Annuity, depreciation, O&M and yearly land loss, on the estimate (Ramachandra et al. 2001)."""
    annual_unit_cost: float | None = None
    annual_unit_cost_with_biomass: float | None = None
    """As the last, counting the biomass energy that a lower dam spares."""
    annual_bc_ratio: float | None = None


@dataclass(frozen=True, kw_only=True)
class Appraisal(Costing):
    """Sums are in `money_scale` units of the currency. What was not asked for or cannot be known is None."""

    label: str | None = None
    """The design, in a study that has one."""
    currency: str | None = None
    price_year: int | None = None
    money_unit: str | None = None
    money_scale: float = 1.0
    discount_rate: float | None = None
    """The mean rate of the first years."""
    discount_rate_varies: bool = False
    bc_threshold: float | None = None
    draws: int | None = None
    """1 where nothing is uncertain."""
    seed: int | None = None

    npv: Summary | None = None
    probability_of_loss: float | None = None
    probability_of_loss_error: float | None = None
    expected_shortfall: float | None = None
    """The mean NPV of the worst 5% of draws."""
    pv_benefits: float | None = None
    pv_costs: float | None = None
    irr: float | None = None
    """Of the expected flows."""
    irr_roots: tuple[float, ...] = ()
    irr_note: str | None = None
    payback_year: int | None = None
    discounted_payback_year: int | None = None
    absorbable_overrun: float | None = None
    not_valued: tuple[str, ...] = ()
    doubts_in_range: tuple[str, ...] = ()
    doubts_not_in_range: tuple[str, ...] = ()
    with_overruns: WithOverruns | None = None
    build_years: float | None = None
    """Expected, before any overrun."""
    first_filling: FirstFilling | None = None

    sensitivity: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=["input", "coefficient"]))
    sensitivity_r2: float | None = None
    streams: pd.DataFrame | None = None
    streams_by_year: pd.DataFrame | None = None
    cash_flows: pd.DataFrame | None = None
    fan: pd.DataFrame | None = None
    histogram: pd.DataFrame | None = None
    npv_by_rate: pd.DataFrame | None = None
    npv_by_time_preference: pd.DataFrame | None = None

    hydrology: Hydrology | None = None
    overrun: Overruns | None = None
    closure: Closure | None = None
    waiting: pd.DataFrame | None = None
    carbon: Carbon | None = None
    pool_emissions: PoolEmissions | None = None
    loan: Loan | None = None
    land_cases: pd.DataFrame | None = None
    outturn: Outturn | None = None
    portfolio: pd.DataFrame | None = None
    portfolio_totals: pd.DataFrame | None = None


@dataclass(frozen=True, kw_only=True)
class AppraiseResult(Appraisal, Result):
    kind: ClassVar[str] = "appraise"
    csv_files: ClassVar[dict[str, str]] = {
        "cash_flows.csv": "cash_flows",
        "streams.csv": "streams",
        "sensitivity.csv": "sensitivity",
        "portfolio.csv": "portfolio",
    }

    feasible: bool = True
    """False where the study has a site, and no design there meets its requirements. A warning says why."""
    verdict: Verdict | None = None
    """With a site, the verdict of its run."""
    verdict_reasons: list[str] = field(default_factory=list)
