"""A design's waterway and other works, added to what the economics knows of it."""

from dataclasses import replace

import numpy as np

from ...models.arrays import Floats
from ...models.designs.rules import RuleResult
from ...models.designs.sizing import SizedDesign
from ...models.economics.project import Project
from ...models.plant.dam_unit import dam_unit_gwh
from ...models.units import MWH_PER_GWH
from ...models.works.flood_works import screening_flood_m3s
from ...models.works.footprint import Hydraulics
from ..inputs.basis import DesignBasis


def with_works(project: Project, basis: DesignBasis, sized: SizedDesign, run: RuleResult) -> Project:
    plant, months = sized.scheme.plant, run.operation
    unit_gwh = dam_unit_by_month_gwh(basis, sized, run)
    hydraulics = Hydraulics(
        design_flow_m3s=plant.design_flow_m3s,
        gross_head_m=plant.gross_head_m,
        units=plant.equipment.units,
        flood_m3s=priced_flood_m3s(basis),
        waterway=sized.scheme.waterway,
        is_laid_out=basis.study.has_waterway,
        dam_unit_mw=float((MWH_PER_GWH * unit_gwh / months.steps.hours).max()),
    )
    label = project.label
    if len(basis.hydro.layouts) > 1:
        length_km = sized.scheme.waterway.length_m / 1000
        label += f", {length_km:.3g} km of waterway" if length_km else ", at the dam's foot"
    surplus_gwh = project.surplus_gwh + months.by_year(unit_gwh) if unit_gwh.any() else project.surplus_gwh
    return replace(project, label=label, hydraulics=hydraulics, surplus_gwh=surplus_gwh)


def priced_flood_m3s(basis: DesignBasis) -> float:
    return basis.flood.peak_m3s if basis.flood else screening_flood_m3s(basis.hydro.record.mean_flow_m3s)


def dam_unit_by_month_gwh(basis: DesignBasis, sized: SizedDesign, run: RuleResult) -> Floats:
    months, curve = run.operation, sized.scheme.reservoir.curve
    if not basis.study.waterway.dam_unit:
        return np.zeros(len(months.steps))
    head_m = curve.levels_at_volumes(months.mean_storage_mcm) - curve.bed_level_m
    return dam_unit_gwh(months.environmental_mcm, head_m, sized.design.height_m)
