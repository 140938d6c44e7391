"""Simulate one reservoir in pywr. It runs in its own environment: python pywr_peer.py CASE.npz RESULT.npz.

Flows are in Mm3 a day. pywr takes area and level at a step's start, where Headpond takes their means.
"""

import sys
import time

import numpy as np
from pywr.core import Model, Scenario
from pywr.nodes import Catchment, Link, Output, Storage
from pywr.parameters import (
    AggregatedParameter,
    ArrayIndexedParameter,
    ArrayIndexedScenarioParameter,
    ConstantParameter,
    HydropowerTargetParameter,
)
from pywr.parameters.control_curves import ControlCurveInterpolatedParameter
from pywr.recorders import NumpyArrayNodeRecorder


def along_curve(model, pool, volume_mcm, full_mcm, values):
    """By control curves, which are compiled. InterpolatedVolumeParameter is far slower."""
    inner = volume_mcm[(volume_mcm > 0) & (volume_mcm < full_mcm * (1 - 1e-9))][::-1]
    shares = [ConstantParameter(model, volume / full_mcm) for volume in inner]
    return ControlCurveInterpolatedParameter(
        model, pool, shares, np.interp([full_mcm, *inner, 0], volume_mcm, values).tolist()
    )


def build(case):
    days, inflow = case["days"], case["inflow_mcm"]
    model = Model(start=str(case["first_day"]), end=str(case["last_day"]), timestep="M")
    records = Scenario(model, "records", size=len(inflow))

    def by_day(monthly):
        return ArrayIndexedParameter(model, monthly / days)

    river = Catchment(
        model, "river", flow=ArrayIndexedScenarioParameter(model, records, (inflow / days).T.copy())
    )
    pool = Storage(
        model,
        "pool",
        max_volume=float(case["full_mcm"]),
        min_volume=float(case["lowest_mcm"]),
        initial_volume=float(case["full_mcm"]),
        cost=-10,
    )
    curve = (model, pool, case["volume_mcm"], float(case["full_mcm"]))
    loss = AggregatedParameter(
        model, [along_curve(*curve, case["area_km2"]), by_day(case["depth_m"])], "product"
    )
    air = Output(model, "air", max_flow=loss, cost=-1000)
    bed = Output(model, "bed", max_flow=by_day(case["environmental_mcm"]), cost=-500)
    gwh_per_mcm_m = 9.81 * float(case["efficiency"]) / 3600
    if case["head_m"]:
        target = by_day(case["target_gwh"] / (gwh_per_mcm_m * case["head_m"]))
    else:
        target = HydropowerTargetParameter(
            model,
            by_day(case["target_gwh"]),
            water_elevation_parameter=along_curve(*curve, case["level_m"]),
            turbine_elevation=float(case["tailwater_m"]),
            efficiency=float(case["efficiency"]),
            density=1.0,
            energy_unit_conversion=1 / 3600,
        )
    turbines = Link(
        model, "turbines", max_flow=ConstantParameter(model, float(case["design_flow_m3s"]) * 0.0864)
    )
    firm = Output(model, "firm", max_flow=target, cost=-100)
    surplus, spill = Output(model, "surplus", cost=-1), Output(model, "spill")
    for source, sink in (
        (river, pool),
        *((pool, node) for node in (air, bed, turbines, spill)),
        (turbines, firm),
        (turbines, surplus),
    ):
        source.connect(sink)
    return model, {
        "turbine_mcm": NumpyArrayNodeRecorder(model, turbines),
        "spill_mcm": NumpyArrayNodeRecorder(model, spill),
    }


if __name__ == "__main__":
    case = np.load(sys.argv[1])
    model, recorders = build(case)
    model.setup()
    start = time.perf_counter()
    model.run()
    seconds = time.perf_counter() - start
    np.savez(sys.argv[2], seconds=seconds, **{name: r.data.T * case["days"] for name, r in recorders.items()})
