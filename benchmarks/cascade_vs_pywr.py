"""The 15 plants of the Grande against pywr: python benchmarks/cascade_vs_pywr.py FOLDER.

pywr has no joint rule, backwater or negative inflow, so each reservoir here has its own target, the
tailwaters are level, and the local inflows are cut at zero. Agreement is on fixed heads with no losses, since
the two take head and area at different times. Speed is with heads that vary, and evaporation.
"""

import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from brazil import plants_of, write_cascade
from magod import timed
from peers import peer_python
from simulation_vs_pywr import worst_month

from headpond.dss import load_study
from headpond.dss.cascade_manager import plan_cascade
from headpond.dss.inputs.cascade.read import read_cascade
from headpond.models.cascade.rule import JointRule
from headpond.models.cascade.simulator import Simulator
from headpond.models.operation.scheme import Scheme
from headpond.models.plant.plant import plant_for_flow
from headpond.models.plant.waterway import Waterway
from headpond.models.reservoir import balance

HERE = Path(__file__).parent
TARGET_SHARE = 0.4
"""Of each reservoir's capacity: enough to empty them all in the droughts."""


def simplified(scheme, has_fixed_head):
    plant, steps, none = scheme.plant, scheme.steps, np.zeros(len(scheme.steps))
    tailwater_m = scheme.waterway.tailwater_level_m(0)
    equipment = replace(plant.equipment, waterway=Waterway(((0.0, tailwater_m),)))
    if has_fixed_head:
        equipment = replace(plant.equipment, head_m=plant.rated_head_m, waterway=Waterway())
    steps = replace(
        steps,
        inflow_mcm=np.maximum(steps.inflow_mcm, 0),
        evaporation_m=none if has_fixed_head or not scheme.reservoir.active_mcm else steps.evaporation_m,
        rain_m=none,
        withdrawal_mcm=none,
        fixed_environmental_mcm=none,
    )
    return Scheme(steps, scheme.reservoir, plant_for_flow(equipment, plant.level_m, plant.design_flow_m3s))


def in_pywr(python, simulator, months):
    plants = {}
    for name, scheme, rule_table in zip(
        simulator.names, simulator.schemes, simulator.river.rule_tables, strict=True
    ):
        equipment, steps = scheme.plant.equipment, scheme.steps
        plants[name] = {
            "downstream": simulator.system.downstream.get(name),
            "inflow_mcm": steps.inflow_mcm,
            "depth_m": steps.evaporation_m,
            "target_gwh": rule_table[balance.TARGET_MW] * steps.hours / 1000,
            "full_mcm": scheme.reservoir.full_mcm,
            "lowest_mcm": scheme.reservoir.lowest_mcm,
            "design_flow_m3s": scheme.plant.design_flow_m3s,
            "efficiency": equipment.efficiency,
            "head_m": equipment.head_m,
            "tailwater_m": scheme.waterway.tailwater_level_m(0),
            **vars(scheme.reservoir.curve),
        }
    first_day, next_day = np.array([months[0], months[-1] + 1]).astype("datetime64[D]")
    case = {"first_day": str(first_day), "last_day": str(next_day - 1), "days": steps.days, "plants": plants}
    with TemporaryDirectory() as scratch:
        case_file, result = Path(scratch, "case.json"), Path(scratch, "result.npz")
        case_file.write_text(json.dumps(case, default=np.ndarray.tolist))
        subprocess.run([python, "-W", "ignore", HERE / "pywr_cascade_peer.py", case_file, result], check=True)
        return dict(np.load(result))


def side_by_side(python, system, months, has_fixed_head):
    schemes = {name: simplified(scheme, has_fixed_head) for name, scheme in system.schemes.items()}
    simulator = Simulator(replace(system, schemes=schemes, backwaters=frozenset()))
    for rule_table, scheme in zip(simulator.river.rule_tables, simulator.schemes, strict=True):
        rule_table[balance.TARGET_MW] = TARGET_SHARE * scheme.plant.installed_mw
    stages = JointRule.even(simulator.names, np.zeros(12)).stages(simulator)
    no_target_mw, full_mcm = np.zeros(len(months)), simulator.river.tops[:, 0].copy()
    ours_s, _ = timed(lambda: simulator.run(stages, no_target_mw, full_mcm), turns=50)
    theirs = min((in_pywr(python, simulator, months) for _ in range(3)), key=lambda turn: turn["seconds"])
    return simulator.river.out, ours_s, theirs


def measure(folder):
    python = peer_python("pywr")
    with TemporaryDirectory() as out:
        cascade = load_study(write_cascade(folder, plants_of(folder, "Grande"), Path(out)))
        judge = plan_cascade(cascade, read_cascade(cascade)).judge
    system, months = judge.plants.system(judge.today), judge.basis.shared.hydro.record.months
    out, fixed_s, fixed = side_by_side(python, system, months, has_fixed_head=True)
    outflows_mcm = fixed["turbine_mcm"] + fixed["spill_mcm"]
    differences = [
        max(
            worst_month(ours[balance.DRAFT], turbine_mcm),
            worst_month(ours[balance.DRAFT] + ours[balance.SPILL], outflow_mcm),
        )
        for ours, turbine_mcm, outflow_mcm in zip(out, fixed["turbine_mcm"], outflows_mcm, strict=True)
    ]
    out, ours_s, theirs = side_by_side(python, system, months, has_fixed_head=False)
    turbine_difference = abs(out[:, balance.DRAFT].sum() / theirs["turbine_mcm"].sum() - 1)
    simulator, rule = Simulator(system), judge.runner.output(judge.today).rule
    return {
        "ours_s": ours_s,
        "peer_s": float(theirs["seconds"]),
        "ratio_with_fixed_heads": float(fixed["seconds"]) / fixed_s,
        "joint_rule_with_all_physics_s": timed(lambda: rule.simulate(simulator), turns=20)[0],
        "agree": bool(max(differences) < 1e-3 and turbine_difference < 0.01),
        "worst_month_difference": max(differences),
        "turbine_difference_with_varying_head": turbine_difference,
    }


if __name__ == "__main__":
    print(json.dumps(measure(sys.argv[1]), indent=2))
