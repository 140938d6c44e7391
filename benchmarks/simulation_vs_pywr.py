"""The simulator against pywr: agreement on a case that both can express, and speed on 200 records."""

import json
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from magod import hydro_of, timed
from peers import peer_python

from headpond.models.designs.cache import DesignCache
from headpond.models.designs.sizing import Design
from headpond.models.operation.rules import Rule
from headpond.models.reservoir.runs import run_records

HERE = Path(__file__).parent


def in_pywr(python, scheme, months, target_mw, inflows_mcm):
    steps, equipment = scheme.steps, scheme.plant.equipment
    with TemporaryDirectory() as scratch:
        case, result = Path(scratch, "case.npz"), Path(scratch, "result.npz")
        np.savez(
            case,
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
        subprocess.run(
            [python, "-W", "ignore::FutureWarning", HERE / "pywr_peer.py", case, result], check=True
        )
        return dict(np.load(result))


def worst_month(ours, theirs):
    """The largest difference in any month, over the mean month."""
    return float(np.abs(ours - theirs).max() / theirs.mean())


def agreement(python):
    """Fixed head, dead storage, an environmental flow and failing years. pywr cannot draw a pool below its
    minimum, so there are no losses."""
    hydro = hydro_of("magod-paper", reservoir={"dead_storage_mcm": 41.5, "environmental_flow_m3s": 1.5})
    sized = DesignCache(hydro).size(Design(77, 3))
    ours = Rule(sized.target_mw).run(sized.scheme, sized.scheme.reservoir.full_mcm)
    theirs = in_pywr(python, sized.scheme, hydro.record.months, sized.target_mw, [hydro.record.inflow_mcm])
    return {name: worst_month(getattr(ours, name), theirs[name][0]) for name in ("turbine_mcm", "spill_mcm")}


def measure():
    python = peer_python("pywr")
    hydro = hydro_of("magod")
    sized = DesignCache(hydro).size(Design(82, 3))
    scheme, inflows = sized.scheme, hydro.synthetic_mcm
    rule_table = scheme.rule_table(sized.target_mw)
    ours_s, (drafts, _) = timed(
        lambda: scheme.run_records(rule_table, inflows, scheme.reservoir.full_mcm), turns=20
    )
    arrays = (
        scheme.packed_tables,
        scheme.steps.table,
        rule_table,
        np.ascontiguousarray(inflows),
        *np.empty((2, *inflows.shape)),
    )
    one_core_s, _ = timed(lambda: run_records(*arrays, scheme.reservoir.full_mcm), turns=20)
    turns = (in_pywr(python, scheme, hydro.record.months, sized.target_mw, inflows) for _ in range(3))
    theirs = min(turns, key=lambda turn: turn["seconds"])
    turbine_difference = abs(drafts.sum() / theirs["turbine_mcm"].sum() - 1)
    exact = agreement(python)
    return {
        "ours_s": ours_s,
        "peer_s": float(theirs["seconds"]),
        "one_core_s": one_core_s,
        "months": inflows.size,
        "agree": bool(max(exact.values()) < 1e-3 and turbine_difference < 0.01),
        "worst_month_difference": exact,
        "turbine_difference_with_varying_head": turbine_difference,
    }


if __name__ == "__main__":
    print(json.dumps(measure(), indent=2))
