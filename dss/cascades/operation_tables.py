"""How a cascade is run, as tables."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ...models.cascade.rule import JointRule
from ...models.cascade.simulator import Simulator
from ...models.hydrology.record import Record
from ...models.operation.operation import Operation
from ...models.operation.scheme import Scheme
from ..design.operation_tables import MONTHS, in_water_year_order, levels_m, month_by_month

OPTIMUM_COLUMNS = ["plant", "month", "turbine_mcm", "spill_mcm", "storage_mcm", "energy_gwh"]


def by_plant(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """One table, with `plant` as its first column."""
    return pd.concat(tables, names=["plant"]).reset_index(level="plant").reset_index(drop=True)


def months_by_plant(
    schemes: Mapping[str, Scheme], record: Record, runs: Mapping[str, Operation]
) -> pd.DataFrame:
    return by_plant({name: month_by_month(scheme, record, runs[name]) for name, scheme in schemes.items()})


def joint_operator_table(simulator: Simulator, rule: JointRule) -> pd.DataFrame:
    """For each plant and month: the cascade's target, and the plant's level at each stage of drawdown."""
    tables = {}
    plants = zip(simulator.names, simulator.schemes, rule.curves_mcm(simulator), strict=True)
    for (name, scheme, curves_mcm), outlets_m3s in zip(plants, rule.outlets_m3s(simulator), strict=True):
        surplus_m, *stages_m, stop_m, _ = levels_m(scheme, curves_mcm)
        table = pd.DataFrame(
            {
                "month": MONTHS,
                "target_mw": rule.target_mw,
                "spill_level_m": levels_m(scheme, scheme.top_mcm),
                "surplus_level_m": surplus_m,
                **{f"stage_{stage}_level_m": level_m for stage, level_m in enumerate(stages_m, 1)},
                "stop_level_m": stop_m,
                "turbine_flow_m3s": scheme.plant.design_flow_m3s,
                "outlet_flow_m3s": outlets_m3s[-1]
                if outlets_m3s[-1] and scheme.reservoir.active_mcm
                else np.nan,
                "outlets_open_early": rule.opens_outlets_early,
            }
        )
        tables[name] = in_water_year_order(scheme, table)
    return by_plant(tables)
