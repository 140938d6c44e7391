"""What the economics needs to know of a design."""

from dataclasses import replace

import numpy as np

from ...models.arrays import Floats
from ...models.designs.cache import DesignCache
from ...models.designs.rules import RuleResult
from ...models.designs.sizing import Design, SizedDesign
from ...models.economics.first_filling import FillingShares
from ...models.economics.mean_flow import mean_flow_error, outputs_over_flow_range_gwh, sales_log_sd
from ...models.economics.project import FlowDoubt, Project
from ...models.economics.revenue import peaking_gain_by_month
from ...models.operation.filling import FillingOutput, fill_from_empty
from ...models.operation.peaking import FIRM_CAPACITY, Peaking, PeakTerms
from ...models.operation.rules import Rule
from ...models.operation.storage_change import output_shares
from ..figures import power
from ..inputs.basis import DesignBasis
from ..inputs.economics.assumptions import EconomicAssumptions
from ..inputs.economics.prices import peak_terms, tariff_prices
from .evaluation import Dam


def project_of(
    basis: DesignBasis, cache: DesignCache, run: RuleResult, design: Design, dam: Dam, highest: Dam
) -> Project:
    """`highest` is the study's highest dam, against which the biomass that this one spares is measured."""
    sized, months = cache.size(design), run.operation
    plant, terms = sized.scheme.plant, peak_terms(basis.economics, basis.hydro.reliability)
    project = Project(
        label=_label(sized, run),
        footprint=dam.footprint,
        installed_mw=plant.installed_mw,
        head_m=plant.rated_head_m,
        efficiency=float(plant.efficiency[-1]),
        firm_gwh=months.by_year(months.firm_gwh),
        surplus_gwh=months.by_year(months.surplus_gwh),
        peaking=cache.peaking(design, run, terms) if terms else Peaking(),
    )
    sales_weights = sales_weights_of(basis.economics, terms)
    table_rule = _by_table(cache, run, design)
    listed_mw = basis.study.design.installed_mw or ()
    project = replace(
        project,
        filling=_filling(
            basis.economics, cache, design, table_rule, filling_weights(basis.economics, project)
        ),
        flow_doubt=_flow_doubt(basis.economics, cache, design, table_rule, terms),
        smallest_listed_mw=min(listed_mw) if len(listed_mw) > 1 else None,
    )
    if dam.biomass_loss_gwh is not None and highest.biomass_loss_gwh is not None:
        project = replace(project, spared_biomass_gwh=highest.biomass_loss_gwh - dam.biomass_loss_gwh)
    effects, sales = cache.storage_effects(design), cache.storage_effects(design, terms)
    if effects and sales:
        project = replace(
            project,
            silting_factor=effects.silting_shares(),
            silted_sales_factor=sales.silting_shares(sales_weights),
            terrain_factors=sales.terrain_shares(sales_weights),
        )
        if project.peaking.firm_capacity_mw:
            capacity_only = np.eye(len(sales.surveyed_gwh))[:, [FIRM_CAPACITY]]
            project = replace(project, silted_capacity_factor=sales.silting_shares(capacity_only))
    return project


def _by_table(cache: DesignCache, run: RuleResult, design: Design) -> RuleResult:
    """`run`, if its rule is a table that can be followed from any storage; or else the standard rule's."""
    return run if type(run.rule) is Rule else cache.run_rule(design, "standard")


def _filling(
    economics: EconomicAssumptions,
    cache: DesignCache,
    design: Design,
    run: RuleResult,
    weights: Floats | float,
) -> FillingShares | None:
    """By the way of filling that loses less: generating as soon as may be, or filling first.

    A rule that spends all the river brings would never raise a low pool, and no owner would follow it.
    """
    section, scheme, rule = economics.section.construction, cache.size(design).scheme, run.rule
    if not section.first_filling:
        return None
    assert rule is not None
    months = round(12 * section.early_filling_years)

    def simulate() -> list[FillingOutput]:
        normal = rule.run(scheme) if run.is_daily else run.monthly
        return [fill_from_empty(scheme, normal, months, holds_back=choice) for choice in (False, True)]

    ways = [
        FillingShares(
            energy=output_shares(way.early_gwh, way.normal_gwh),
            sales=output_shares(way.early_gwh, way.normal_gwh, weights),
            years_to_first_power=way.years_to_first_power,
        )
        for way in cache.remember(("filling", design, run.name, months), simulate)
    ]
    return min(ways, key=lambda way: way.sales_lost_share(economics.discount_rate, economics.life_years))


def _flow_doubt(
    economics: EconomicAssumptions,
    cache: DesignCache,
    design: Design,
    run: RuleResult,
    terms: PeakTerms | None,
) -> FlowDoubt | None:
    """From the design's sales at the 5th and 95th percentiles of the mean flow, under the same rule."""
    error, rule = economics.section.hydrology.mean_flow_error, run.rule
    if error is None:
        error = cache.remember(("mean flow error",), lambda: mean_flow_error(cache.hydro.record))
    if not error:
        return None
    assert rule is not None
    scheme = cache.size(design).scheme
    outputs_gwh = cache.remember(
        ("mean flow", design, run.name, error, terms),
        lambda: outputs_over_flow_range_gwh(
            scheme, rule, cache.hydro.at(design.powerhouse).days, error, terms.sold if terms else None
        ),
    )
    weights = sales_weights_of(economics, terms)
    low, high = (float((weights * gwh).sum()) for gwh in outputs_gwh)
    return FlowDoubt(error, sales_log_sd(low, high))


def sales_weights_of(economics: EconomicAssumptions, terms: PeakTerms | None = None) -> Floats | float:
    """What a GWh of firm and of surplus energy earns in each month. With no tariff, all count alike.

    With `terms` there is a row for each of `PeakTerms.sold`. Capacity is paid apart, so it counts nothing.
    """
    prices = tariff_prices(economics)
    if prices is None:
        return 1.0
    rows = [prices.firm_per_gwh, prices.surplus_per_gwh]
    if terms:
        rows += [np.zeros(12), *(() if prices.block_per_gwh is None else prices.block_per_gwh.T)]
    return np.array(rows) if terms or np.any(rows) else 1.0


def filling_weights(economics: EconomicAssumptions, project: Project) -> Floats | float:
    """A GWh that filling takes is valued at the mean price that its month earns, peaking included."""
    prices, weights = tariff_prices(economics), sales_weights_of(economics)
    if prices is None or project.peaking.shifted_gwh is None:
        return weights
    gain = peaking_gain_by_month(prices, project.peaking.shifted_gwh)
    energy_gwh = (project.firm_gwh + project.surplus_gwh).mean(axis=0)
    gain_per_gwh: Floats = np.divide(gain, energy_gwh, out=np.zeros(12), where=energy_gwh > 0)
    return weights + gain_per_gwh


def _label(sized: SizedDesign, run: RuleResult) -> str:
    height, plant = f"{sized.design.height_m:g} m", power(sized.installed_mw)
    if run.has_firm_power and sized.ratio > 0:
        return f"{height}, ratio {sized.ratio:.3g}, {plant}"
    return f"{height}, {plant}"
