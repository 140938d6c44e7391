"""Firm power and the optimum for one 90-year design, against the full MILP stopped at 60 s."""

from magod import hydro_of
from pyomo.contrib.solver.solvers.highs import Highs
from rows import Answers, Comparison
from timing import call, in_turn, warmed

from headpond.models.designs.cache import DesignCache
from headpond.models.designs.sizing import Design
from headpond.models.operation.sizing import SizedScheme
from headpond.models.optimisation.user_models import firm_power_milp

DESIGN = Design(height_m=87, ratio=3, installed_mw=320)
MIP_GAP = 1e-4
"""Within this share of its bound, HiGHS takes a solution as proved."""


def compared(firm_gwh, results):
    """Ours must lie between the best that the MILP found and the bound that it proved, in every turn."""
    found_gwh = max(result.incumbent_objective or 0 for result in results)
    bound_gwh = min(result.objective_bound for result in results)
    agree = found_gwh * (1 - MIP_GAP) <= firm_gwh <= bound_gwh * (1 + MIP_GAP)
    if bound_gwh > found_gwh * (1 + MIP_GAP):
        return Answers(agree, f"{firm_gwh:.1f} GWh; the MILP stopped at {found_gwh:.1f} to {bound_gwh:.1f}")
    return Answers(agree, f"The MILP's proved firm power, to {abs(firm_gwh / found_gwh - 1):.0e}")


def measure(turns):
    hydro = hydro_of("magod-paper", plant__load_factor=None)
    sized = DesignCache(hydro).size(DESIGN)

    def milp():
        model = firm_power_milp(sized.scheme, sized.standard, (3, 3), hydro.reliability, None)
        return Highs().solve(
            model, time_limit=60, load_solutions=False, raise_exception_on_nonoptimal_result=False
        )

    ours, theirs = in_turn(
        turns, warmed(lambda: call(lambda: DesignCache(hydro).optimise(DESIGN), 20)), lambda: call(milp)
    )
    firm_gwh = SizedScheme(sized.scheme, sized.target_mw).firm_energy_gwh
    yield Comparison(
        "Firm power and the optimum of one 90-year design",
        "The full MILP in Pyomo and HiGHS",
        ours,
        theirs,
        compared(firm_gwh, [turn.answer for turn in theirs]),
        aim=200,
    )
