"""Simulate a tree of plants in pywr's environment: python pywr_cascade_peer.py CASE.json RESULT.npz.

Each reservoir meets its own target, and turbines what it cannot hold. Flows are in Mm3 a day. pywr takes
area and level at a step's start, where Headpond takes their means.
"""

import json
import sys
import time
from pathlib import Path

import numpy as np
from pywr.core import Model
from pywr.nodes import Catchment, Link, Output, Storage
from pywr.parameters import AggregatedParameter, ArrayIndexedParameter, HydropowerTargetParameter
from pywr.recorders import HydropowerRecorder, NumpyArrayNodeRecorder
from pywr_peer import along_curve


def add_plant(model, name, plant, days, worth):
    """`worth` is that of its stored water, which must pass all that the plants below would give for it."""

    def by_day(monthly):
        return ArrayIndexedParameter(model, np.array(monthly) / days)

    turbines = Link(model, f"{name} turbines", max_flow=plant["design_flow_m3s"] * 0.0864, cost=-1)
    spill, tailrace = Link(model, f"{name} spill"), Link(model, f"{name} tailrace")
    pool, level = Link(model, f"{name} pond") if plant["lowest_mcm"] >= plant["full_mcm"] else None, None
    if pool is None:
        limits = {"max_volume": plant["full_mcm"], "min_volume": plant["lowest_mcm"]}
        pool = Storage(model, f"{name} pool", initial_volume=plant["full_mcm"], cost=-worth, **limits)
        target = by_day(
            np.array(plant["target_gwh"]) / (9.81 * plant["efficiency"] / 3600 * (plant["head_m"] or 1))
        )
        if not plant["head_m"]:
            curve = (model, pool, np.array(plant["volume_mcm"]), plant["full_mcm"])
            level, area = along_curve(*curve, plant["level_m"]), along_curve(*curve, plant["area_km2"])
            loss = AggregatedParameter(model, [area, by_day(plant["depth_m"])], "product")
            pool.connect(Output(model, f"{name} air", max_flow=loss, cost=-3 * worth))
            target = HydropowerTargetParameter(
                model, by_day(plant["target_gwh"]), water_elevation_parameter=level, **power_terms(plant)
            )
        firm = Link(model, f"{name} firm", max_flow=target, cost=-1.5 * worth)
        turbines.connect(firm)
        firm.connect(tailrace)
    if not plant["head_m"]:
        HydropowerRecorder(model, turbines, water_elevation_parameter=level, **power_terms(plant))
    Catchment(model, f"{name} river", flow=by_day(plant["inflow_mcm"])).connect(pool)
    for source, sink in ((pool, turbines), (pool, spill), (turbines, tailrace), (spill, tailrace)):
        source.connect(sink)
    return pool, tailrace, [NumpyArrayNodeRecorder(model, node) for node in (turbines, spill)]


def power_terms(plant):
    return {
        "turbine_elevation": plant["tailwater_m"],
        "efficiency": plant["efficiency"],
        "density": 1.0,
        "energy_unit_conversion": 1 / 3600,
    }


def build(case):
    model = Model(start=case["first_day"], end=case["last_day"], timestep="M")
    days, nodes, worth = np.array(case["days"]), {}, 10.0 * len(case["plants"])
    for name, plant in reversed(case["plants"].items()):
        worth *= 5 if plant["lowest_mcm"] < plant["full_mcm"] else 1
        nodes[name] = add_plant(model, name, plant, days, worth)
    for name, plant in case["plants"].items():
        below = nodes[plant["downstream"]][0] if plant["downstream"] else Output(model, f"{name} mouth")
        nodes[name][1].connect(below)
    return model, [nodes[name][2] for name in case["plants"]]


if __name__ == "__main__":
    case = json.loads(Path(sys.argv[1]).read_text())
    model, recorders = build(case)
    model.setup()
    start = time.perf_counter()
    model.run()
    seconds = time.perf_counter() - start
    flows = np.array([[each.data[:, 0] for each in pair] for pair in recorders]) * case["days"]
    np.savez(sys.argv[2], seconds=seconds, turbine_mcm=flows[:, 0], spill_mcm=flows[:, 1])
