"""The simulator against pywr: agreement on a case that both can express, and speed on 200 records."""

import numpy as np
from magod import hydro_of
from peers import peer_python, pywr_answers, pywr_turn, worst_month
from rows import Comparison
from timing import call, in_turn, warmed

from headpond.models.designs.cache import DesignCache
from headpond.models.designs.sizing import Design
from headpond.models.operation.rules import Rule
from headpond.models.reservoir.runs import run_records

REPEATS = 100


def in_pywr(python, scheme, months, target_mw, inflows_mcm):
    steps, equipment = scheme.steps, scheme.plant.equipment
    np.savez(
        "case.npz",
        first_day=str(months[0].astype("datetime64[D]")),
        last_day=str((months[-1] + 1).astype("datetime64[D]") - 1),
        days=steps.days,
        inflow_mcm=inflows_mcm,
        depth_m=steps.evaporation_m,
        environmental_mcm=steps.environmental_mcm,
        target_gwh=target_mw[steps.month] * steps.hours / 1000,
        full_mcm=scheme.reservoir.full_mcm,
        lowest_mcm=scheme.reservoir.lowest_mcm,
        design_flow_m3s=scheme.plant.design_flow_m3s,
        efficiency=equipment.efficiency,
        head_m=equipment.head_m or 0,
        tailwater_m=scheme.waterway.tailwater[0][1],
        **vars(scheme.reservoir.curve),
    )
    return pywr_turn(python, "pywr_peer.py", "case.npz")


def worst_fixed_head_month(python):
    """Fixed head, dead storage, an environmental flow and failing years. pywr cannot draw a pool below its
    minimum, so there are no losses."""
    hydro = hydro_of("magod-paper", reservoir={"dead_storage_mcm": 41.5, "environmental_flow_m3s": 1.5})
    sized = DesignCache(hydro).size(Design(77, 3))
    ours = Rule(sized.target_mw).run(sized.scheme, sized.scheme.reservoir.full_mcm)
    theirs = in_pywr(python, sized.scheme, hydro.record.months, sized.target_mw, [hydro.record.inflow_mcm])
    return max(worst_month(getattr(ours, name), flows[0]) for name, flows in theirs.answer.items())


def measure(turns):
    python = peer_python("pywr")
    hydro = hydro_of("magod")
    sized = DesignCache(hydro).size(Design(82, 3))
    scheme, inflows, full_mcm = sized.scheme, hydro.synthetic_mcm, sized.scheme.reservoir.full_mcm
    rule_table = scheme.rule_table(sized.target_mw)
    arrays = (
        scheme.packed_tables,
        scheme.steps.table,
        rule_table,
        np.ascontiguousarray(inflows),
        *np.empty((2, *inflows.shape)),
    )
    ours, theirs, on_one_core = in_turn(
        turns,
        warmed(lambda: call(lambda: scheme.run_records(rule_table, inflows, full_mcm), REPEATS)),
        lambda: in_pywr(python, scheme, hydro.record.months, sized.target_mw, inflows),
        warmed(lambda: call(lambda: run_records(*arrays, full_mcm), REPEATS)),
    )
    worst, their_drafts_mcm = worst_fixed_head_month(python), theirs[0].answer["turbine_mcm"]
    work = f"{len(inflows)} records of 90 years, with evaporation and varying head"
    answers = pywr_answers(worst, ours[0].answer[0], their_drafts_mcm)
    yield Comparison(work, "pywr 1.31", ours, theirs, answers, aim=1000)
    answers = pywr_answers(worst, arrays[-2], their_drafts_mcm)
    yield Comparison("The same on one core, as pywr runs", "pywr 1.31", on_one_core, theirs, answers)
