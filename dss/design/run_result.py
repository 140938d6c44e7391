"""Gather a run's figures into its result."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...models.designs.cache import StorageEffects
from ...models.hydrology.design_flood import DesignFlood
from ...models.hydrology.sediment import SedimentLoad
from ...models.hydrology.statistics import river_statistics
from ...models.reservoir.storage import Reservoir
from ...models.works.freeboard import Freeboard
from ..inputs.basis import DesignBasis
from ..inputs.read import Inputs
from ..notes import Notes
from ..results.run import Flood, RegionView, RunResult, SedimentOutlook
from ..results.site_tables import curve_table, level_table, profile_table, saddle_table
from ..results.survey import SurveyedSite
from . import operation_tables
from .decision import Decision
from .design_table import design_row, design_table
from .evaluation import Evaluation
from .evaluator import DesignEvaluator
from .peak_power import peak_power
from .references import References
from .region import region_view
from .search import Search, values_on
from .works_tables import bill_table, layout_of, long_section


def describe_designs(
    evaluator: DesignEvaluator, inputs: Inputs, search: Search, decision: Decision | None, notes: Notes
) -> RunResult:
    """The part of the result that holds whether or not a design is feasible."""
    basis = evaluator.basis
    site, economics = basis.site, basis.economics
    footprints = [evaluator.dam(height_m).footprint for height_m in values_on("height_m", search.evaluations)]
    return RunResult(
        name=basis.study.name,
        notes=notes,
        study=basis.study.to_dict(),
        inputs_read=inputs,
        designs=design_table(basis, search, decision),
        ranked_by=basis.ranked_by,
        energy_basis="optimum" if evaluator.chooses_on_optimum else "rule",
        currency=economics.currency,
        money_scale=economics.scale,
        bc_threshold=economics.bc_threshold,
        site=SurveyedSite.of(site),
        river=river_statistics(basis.hydro.record),
        regression=inputs.river.regression,
        curve=curve_table(site),
        levels=level_table(site, footprints).assign(freeboard_m=[each.freeboard_m for each in footprints]),
        profile=profile_table(site),
        layers=site.layers,
        findings=[],
    )


def describe_decision(
    result: RunResult, evaluator: DesignEvaluator, search: Search, decision: Decision, references: References
) -> RunResult:
    """The result, with the chosen design and those that it is set beside."""
    basis, best, constant = evaluator.basis, decision.best, references.constant_power
    sized, run, footprint = best.sized, best.merits.run, best.dam.footprint
    effects = evaluator.cache.storage_effects(best.design)

    def row(evaluation: Evaluation | None) -> pd.Series | None:
        if evaluation is None:
            return None
        if evaluation in search.evaluations:
            return result.designs.iloc[search.evaluations.index(evaluation)]
        return pd.Series(design_row(basis, evaluation)).reindex(result.designs.columns)

    return replace(
        result,
        verdict=decision.verdict,
        best=row(best),
        best_by_objective=row(decision.by_objective),
        nearest_to_paying=row(decision.nearest_to_paying),
        best_by_npv=row(decision.by_npv),
        best_at_ratio_1=row(constant),
        land_saved_km2=references.land_saved_km2,
        land_saved_same_plant_km2=references.land_saved_same_plant_km2,
        break_even_height_m=references.break_even_height_m,
        bill=bill_table(basis, best.merits),
        layout=layout_of(basis, best),
        long_section=long_section(basis, best),
        performance=run.performance,
        peaking=peak_power(basis, best),
        operator_table=operation_tables.operator_table(sized.scheme, best.by_rule.run),
        policy=operation_tables.policy_table(sized.scheme, best.by_rule.run),
        storage_bands=operation_tables.storage_bands(sized.scheme, run.operation),
        operation=operation_tables.month_by_month(sized.scheme, basis.hydro.record, run.operation),
        saddles=saddle_table(basis.site, [footprint]),
        terrain_energy_shares=effects.terrain_shares() if effects else None,
        flood=_flood(basis.flood, best.dam.freeboard),
        sediment=_sediment_outlook(basis.hydro.sediment, sized.scheme.reservoir, effects),
        region=_region(basis, best, constant),
    )


def _flood(flood: DesignFlood | None, crest: Freeboard) -> Flood | None:
    if flood is None:
        return None
    return Flood(
        source=flood.source,
        return_period_years=flood.return_period_years,
        peak_inflow_m3s=flood.peak_m3s,
        peak_outflow_m3s=crest.peak_outflow_m3s,
        spillway_length_m=crest.spillway_length_m or flood.spillway_length_m,
        gate_height_m=crest.gate_height_m or None,
        surcharge_m=crest.surcharge_m,
        freeboard_m=crest.freeboard_m,
    )


def _sediment_outlook(
    sediment: SedimentLoad | None, reservoir: Reservoir, effects: StorageEffects | None
) -> SedimentOutlook | None:
    if sediment is None or effects is None:
        return None
    silting, firm_only = sediment.silting(reservoir.full_mcm), np.array([[1.0], [0.0]])
    by_year = {
        "year": np.arange(1, len(silting.deposit_mcm)),
        "deposit_mcm": silting.deposit_mcm[1:],
        "energy_share": effects.silting_shares(),
        "firm_energy_share": effects.silting_shares(firm_only),
    }
    return SedimentOutlook(
        yield_mcm=sediment.yield_mcm,
        trap_efficiency=silting.trap_efficiency,
        life_years=silting.life_years,
        dead_storage_mcm=reservoir.dead_mcm,
        by_year=pd.DataFrame(by_year),
    )


def _region(basis: DesignBasis, best: Evaluation, constant: Evaluation | None) -> RegionView | None:
    if basis.demand is None:
        return None
    flooded_gwh, spared_gwh = best.dam.biomass_heat_gwh, None
    if constant and constant.dam.biomass_heat_gwh is not None and flooded_gwh is not None:
        spared_gwh = constant.dam.biomass_heat_gwh - flooded_gwh
    conversion = basis.study.biomass.conversion_efficiency
    return region_view(basis.demand, best.merits.energy_gwh, flooded_gwh, spared_gwh, conversion)
