"""The 15 plants of the Grande against pywr.

pywr has no joint rule, backwater or negative inflow, so each reservoir here has its own target, the
tailwaters are level, and the local inflows are cut at zero. Agreement is on fixed heads with no losses, since
the two take head and area at different times. Speed is with heads that vary, and evaporation.
"""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
from brazil import plants_of, write_cascade
from peers import peer_python, pywr_answers, pywr_turn, worst_month
from rows import Comparison, median_time
from timing import call, in_turn, warmed

from headpond.dss import load_study
from headpond.dss.cascade_manager import plan_cascade
from headpond.dss.inputs.cascade.read import read_cascade
from headpond.models.cascade.rule import JointRule
from headpond.models.cascade.simulator import Simulator
from headpond.models.operation.scheme import Scheme
from headpond.models.plant.plant import plant_for_flow
from headpond.models.plant.waterway import Waterway
from headpond.models.reservoir import balance

REPEATS = 100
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
    Path("case.json").write_text(json.dumps(case, default=np.ndarray.tolist))
    return pywr_turn(python, "pywr_cascade_peer.py", "case.json")


def side_by_side(turns, python, system, months, has_fixed_head):
    """Our flows, our turns and pywr's."""
    schemes = {name: simplified(scheme, has_fixed_head) for name, scheme in system.schemes.items()}
    simulator = Simulator(replace(system, schemes=schemes, backwaters=frozenset()))
    for rule_table, scheme in zip(simulator.river.rule_tables, simulator.schemes, strict=True):
        rule_table[balance.TARGET_MW] = TARGET_SHARE * scheme.plant.installed_mw
    stages = JointRule.even(simulator.names, np.zeros(12)).stages(simulator)
    no_target_mw, full_mcm = np.zeros(len(months)), simulator.river.tops[:, 0].copy()
    ours, theirs = in_turn(
        turns,
        warmed(lambda: call(lambda: simulator.run(stages, no_target_mw, full_mcm), REPEATS)),
        lambda: in_pywr(python, simulator, months),
    )
    return simulator.river.out, ours, theirs


def worst_fixed_head_month(python, system, months):
    out, _, [theirs] = side_by_side(1, python, system, months, has_fixed_head=True)
    flows = theirs.answer
    return max(
        max(
            worst_month(ours[balance.DRAFT], turbine_mcm),
            worst_month(ours[balance.DRAFT] + ours[balance.SPILL], turbine_mcm + spill_mcm),
        )
        for ours, turbine_mcm, spill_mcm in zip(out, flows["turbine_mcm"], flows["spill_mcm"], strict=True)
    )


def measure(turns, folder):
    python = peer_python("pywr")
    cascade = load_study(write_cascade(folder, plants_of(folder, "Grande"), Path.cwd()))
    evaluator = plan_cascade(cascade, read_cascade(cascade)).evaluator
    system, months = evaluator.plants.system(evaluator.today), evaluator.basis.shared.hydro.record.months
    out, ours, theirs = side_by_side(turns, python, system, months, has_fixed_head=False)
    worst = worst_fixed_head_month(python, system, months)
    yield Comparison(
        "The 15 plants of the Grande for 94 years, each to its own target, with evaporation and varying head",
        "pywr 1.31",
        ours,
        theirs,
        pywr_answers(worst, out[:, balance.DRAFT], theirs[0].answer["turbine_mcm"]),
        aim=100,
    )
    simulator, rule = Simulator(system), evaluator.runner.output(evaluator.today).rule
    [joint] = in_turn(turns, warmed(lambda: call(lambda: rule.simulate(simulator), 10)))
    yield f"pywr cannot express the joint rule. That takes {median_time(joint)}, with all its physics."
