"""48 designs on 90 years, against a Pyomo LP built anew for each.

Our time covers firm power, the LP and the exact re-simulation. The peer is given the firm power, and builds
and solves one LP for each design, written as a Pyomo user would write it.
"""

import numpy as np
import pyomo.environ as pyo
from magod import hydro_of
from pyomo.contrib.solver.solvers.highs import Highs
from rows import Answers, Comparison
from timing import call, in_turn, warmed

from headpond.models.designs.cache import DesignCache
from headpond.models.designs.sizing import Design

DESIGNS = [Design(h, r) for h in (67, 70, 72, 77, 82, 87, 97, 107) for r in (1, 3, 6, 9, 12, 24)]
GWH_PER_MCM = 9.81 * 270 / 3600


def peer_gwh(sized):
    scheme, standard, curve = sized.scheme, sized.standard, sized.scheme.reservoir.curve
    steps, mean_mcm, n = scheme.steps, standard.mean_storage_mcm, len(scheme.steps)
    area = np.interp(mean_mcm, curve.volume_mcm, curve.area_km2)
    slope = (area - np.interp(mean_mcm - 1e-3, curve.volume_mcm, curve.area_km2)) / 1e-3
    fixed, per_mcm = (
        (steps.evaporation_m * (area - slope * mean_mcm)).tolist(),
        (steps.evaporation_m * slope).tolist(),
    )
    least, most = (standard.firm_gwh / GWH_PER_MCM * (1 - 1e-9)).tolist(), scheme.most_draft_mcm.tolist()
    inflow = steps.inflow_mcm.tolist()

    m = pyo.ConcreteModel()
    m.storage = pyo.Var(range(n), bounds=(0, scheme.reservoir.full_mcm))
    m.draft = pyo.Var(range(n), bounds=lambda m, t: (least[t], most[t]))
    m.spill = pyo.Var(range(n), bounds=(0, None))
    m.storage[n - 1].setlb(standard.start_mcm)
    m.storage[n - 1].setub(standard.start_mcm)

    def continuity(m, t):
        before, after = m.storage[(t - 1) % n], m.storage[t]
        loss = fixed[t] + per_mcm[t] * (before + after) / 2
        return after == before + inflow[t] - loss - m.draft[t] - m.spill[t]

    m.continuity = pyo.Constraint(range(n), rule=continuity)
    m.energy = pyo.Objective(expr=GWH_PER_MCM * 12 / n * sum(m.draft.values()), sense=pyo.maximize)
    return Highs().solve(m).incumbent_objective


def measure(turns):
    hydro = hydro_of("magod-paper")

    def energies():
        cache = DesignCache(hydro)
        return [cache.optimise(design).operation.annual_energy_gwh for design in DESIGNS]

    sized_designs = [DesignCache(hydro).size(design) for design in DESIGNS]
    ours, theirs = in_turn(
        turns,
        warmed(lambda: call(energies)),
        lambda: call(lambda: [peer_gwh(sized) for sized in sized_designs]),
    )
    difference = np.abs(np.array(ours[0].answer) / theirs[0].answer - 1).max()
    yield Comparison(
        f"{len(DESIGNS)} designs on 90 years, on one core",
        "A Pyomo LP built anew for each",
        ours,
        theirs,
        Answers(difference < 0.005, f"Energy within {difference:.2%}"),
        aim=4,
    )
