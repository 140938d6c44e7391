"""A design's waterway and bill of quantities, as figures and tables."""

import numpy as np
import pandas as pd

from ...gis.alignment import Powerhouse
from ...models.plant.surge import surge_tank
from ...models.plant.waterway import HEADRACES, grade_line_m
from ...models.uncertainty.amounts import central
from ..inputs.basis import DesignBasis
from ..inputs.economics.investment import build_investment
from ..notes import Notes
from ..results.run import WaterwayLayout
from .evaluation import Evaluation, Merits


def _powerhouse(basis: DesignBasis, evaluation: Evaluation) -> Powerhouse | None:
    places = basis.site.powerhouses
    return places[evaluation.design.powerhouse] if places else None


def waterway_figures(basis: DesignBasis, evaluation: Evaluation) -> dict[str, float | None]:
    plant, waterway = evaluation.sized.scheme.plant, evaluation.sized.scheme.waterway
    penstock, powerhouse = waterway.longest("penstock", "shaft"), _powerhouse(basis, evaluation)
    headrace = waterway.longest(*HEADRACES) or penstock
    return {
        "gross_head_m": plant.gross_head_m,
        "waterway_km": waterway.length_m / 1000,
        "headrace_diameter_m": headrace.diameter_m if headrace else None,
        "penstock_diameter_m": penstock.diameter_m if penstock else None,
        "powerhouse_lon": powerhouse.lon if powerhouse else None,
        "powerhouse_lat": powerhouse.lat if powerhouse else None,
    }


def layout_of(basis: DesignBasis, evaluation: Evaluation) -> WaterwayLayout | None:
    """None where there is no conduit."""
    plant, waterway = evaluation.sized.scheme.plant, evaluation.sized.scheme.waterway
    if not waterway.conduits:
        return None
    flow_m3s, head_m = plant.design_flow_m3s, plant.gross_head_m
    tank, powerhouse = surge_tank(waterway, flow_m3s, head_m), _powerhouse(basis, evaluation)
    hydraulics = evaluation.merits.project.hydraulics
    conduits = [
        {
            "kind": conduit.kind,
            "length_m": conduit.length_m,
            "diameter_m": conduit.diameter_m,
            "velocity_m_s": flow_m3s / conduit.section_m2,
            "loss_m": conduit.loss_m(flow_m3s),
        }
        for conduit in waterway.conduits
    ]
    return WaterwayLayout(
        tailwater_m=plant.level_m - head_m,
        underground=waterway.has_cavern,
        bypassed_km=powerhouse.bypassed_km if powerhouse else None,
        surge_tank_m2=tank.area_m2 if tank else None,
        upsurge_m=tank.upsurge_m if tank else None,
        dam_unit_mw=(hydraulics.dam_unit_mw or None) if hydraulics else None,
        conduits=pd.DataFrame(conduits),
    )


def long_section(basis: DesignBasis, evaluation: Evaluation) -> pd.DataFrame | None:
    """Stations along a waterway that the terrain gave, with the grade line at full supply and design flow."""
    plant, waterway = evaluation.sized.scheme.plant, evaluation.sized.scheme.waterway
    powerhouse = _powerhouse(basis, evaluation)
    if powerhouse is None or waterway.alignment is None:
        return None
    line = powerhouse.alignments[waterway.alignment]
    losses_m = {conduit.kind: conduit.loss_m(plant.design_flow_m3s) for conduit in waterway.conduits}
    losses_m.setdefault("shaft", losses_m.get("penstock", 0.0))
    lengths_m, kinds = line.lengths_m(), np.array([*line.kinds, line.kinds[-1]])
    gradients = np.array([losses_m[kind] / lengths_m[kind] for kind in line.kinds])
    tailwater_m = plant.level_m - plant.gross_head_m
    grade_m = grade_line_m(gradients * line.stretches_m, kinds == "tailrace", plant.level_m, tailwater_m)
    return pd.DataFrame(
        {
            "chainage_m": line.chainage_m,
            "kind": kinds,
            "lon": line.lon_lat[:, 0],
            "lat": line.lon_lat[:, 1],
            "east_m": line.east_north_m[:, 0],
            "north_m": line.east_north_m[:, 1],
            "ground_level_m": line.ground_m,
            "conduit_level_m": np.where(line.level_m == powerhouse.tailwater_m, tailwater_m, line.level_m),
            "grade_level_m": grade_m,
        }
    )


def bill_table(basis: DesignBasis, merits: Merits) -> pd.DataFrame | None:
    """The rows that sum to the design's cost, with each uncertain figure at its mean."""
    investment = build_investment(basis.economics, merits.project, Notes())
    if investment is None:
        return None
    rows = [
        (row.item, central(row.quantity), row.unit, central(row.rate), central(row.cost), row.source)
        for row in investment.bill.rows
    ]
    if listed := merits.priced.pricing.cost_items.get("listed"):
        rows.append(("listed", 1.0, "lump sum", listed, listed, "Given"))
    return pd.DataFrame(rows, columns=["item", "quantity", "unit", "rate", "cost", "source"])
