"""The study's requirements, and how a design misses them."""

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from ...models.designs.rules import RuleResult
from ...models.designs.sizing import SizedDesign
from ...models.works.freeboard import Freeboard
from ..figures import figure, power
from ..inputs.basis import DesignBasis
from ..study.design import DesignSection
from .evaluation import Dam, EnergyYield, Merits, Violation

OF_OUTPUT = ("[demand]", "design.min_dry_power_mw", "design.min_dry_energy_share")


def find_violations(
    basis: DesignBasis,
    sized: SizedDesign,
    dam: Dam,
    merits: Merits,
    optimum: EnergyYield | None,
    has_constraints: bool,
) -> tuple[Violation, ...]:
    if sized.scheme.plant.is_choked:
        key = "plant.penstock_diameter_m" if basis.study.plant.penstock_length_m else "plant.tailwater_rating"
        key = "[waterway]" if basis.study.has_waterway else key
        reason = "friction and the tailwater take over a quarter of its head at design flow"
        return (Violation(key, reason, sized.scheme.plant.design_flow_m3s),)
    dry_share = dry_share_violation(basis, merits.run, is_reachable=optimum is not None or has_constraints)
    lowest_m = basis.study.reservoir.lowest_level_m
    level_m = merits.project.footprint.level_m
    if lowest_m is not None and lowest_m > level_m:
        reason = f"its full supply level is below the lowest operating level of {lowest_m:g} m"
        return Violation("reservoir.lowest_level_m", reason, lowest_m - level_m), *dry_share
    violations = [
        *_flood(dam.freeboard),
        *dry_power_violation(basis, merits.dry_power_mw),
        *_own_targets(basis, merits.run),
        *limit_violations(basis.study.design, [merits]),
    ]
    if optimum is None and has_constraints:
        violations.append(
            Violation("constraints", "your constraints cannot hold together with its firm power")
        )
    elif optimum and optimum.energy_gwh <= 0:
        violations.append(_no_energy(sized))
    return *violations, *dry_share


def site_violations(basis: DesignBasis, sized: SizedDesign, dam: Dam, merits: Merits) -> list[Violation]:
    """Those that do not depend on how the plant is run, and so hold in a cascade too."""
    violations = find_violations(basis, sized, dam, merits, None, has_constraints=False)
    return [each for each in violations if each.key not in OF_OUTPUT]


def dry_share_violation(basis: DesignBasis, run: RuleResult, is_reachable: bool) -> Iterator[Violation]:
    wanted = basis.study.design.min_dry_energy_share
    if wanted and not (is_reachable and run.meets_dry_share(wanted)):
        share = float(np.nan_to_num(run.performance.dry_energy_share))
        reason = f"{share:.1%} of its energy comes in the dry season, not {wanted:.1%}"
        yield Violation("design.min_dry_energy_share", reason, wanted - share)


def _flood(crest: Freeboard) -> Iterator[Violation]:
    if crest.is_beyond_survey:
        reason = (
            f"the design flood rises {crest.surcharge_m:.0f} m over the {crest.spillway_length_m:.0f} m of "
            "spillway that fit the valley, so it needs gates or a longer spillway elsewhere"
        )
        yield Violation("flood.gate_height_m", reason, crest.surcharge_m or 0.0)


def dry_power_violation(basis: DesignBasis, held_mw: float) -> Iterator[Violation]:
    wanted_mw = basis.min_dry_power_mw
    if wanted_mw and held_mw < wanted_mw * (1 - 1e-6):
        key = "[demand]" if basis.study.design.min_dry_power_mw is None else "design.min_dry_power_mw"
        reason = f"it holds {power(held_mw)} in the dry season, not {power(wanted_mw)}"
        yield Violation(key, reason, wanted_mw - held_mw)


def _own_targets(basis: DesignBasis, run: RuleResult) -> Iterator[Violation]:
    """Only targets that a planner gives in MW can be out of reach. Rationing by choice is no fault."""
    own, reliability = basis.study.operation.rules.get(run.name), basis.hydro.reliability
    if own is None or own.targets_mw is None:
        return
    is_short = run.operation.is_short & np.isin(run.operation.reasons, ("empty", "capacity"))
    if not reliability.holds(is_short):
        reached = reliability.of(is_short)
        reason = f"it meets those targets {reached:.0%} of the time, not {reliability.share:.0%}"
        yield Violation(f"operation.rules.{run.name}.targets_mw", reason, reliability.share - reached)
    if not reliability.within_limit(run.operation.firm_gwh, run.operation.target_gwh):
        worst, limit = run.performance.worst_shortfall, reliability.max_shortfall
        reason = f"its worst month falls {worst:.0%} short of those targets, over the limit of {limit:.0%}"
        yield Violation("operation.max_shortfall", reason, worst - limit)


def _sum(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return sum(known) if known else None


def limit_violations(limits: DesignSection, together: Sequence[Merits]) -> Iterator[Violation]:
    footprints = [merits.project.footprint for merits in together]
    area_km2, people = _sum(each.area_km2 for each in footprints), _sum(each.people for each in footprints)
    cost = _sum(merits.cost for merits in together)
    if limits.max_cost and any(merits.cost is None for merits in together):
        yield Violation("design.max_cost", "its cost is not known", math.inf)
    for key, value, limit, reason in (
        ("max_area_km2", area_km2, limits.max_area_km2, "it floods {} km2, over the limit of {}"),
        ("max_people", people, limits.max_people, "it moves {} people, over the limit of {}"),
        ("max_cost", cost, limits.max_cost, "it costs {}, over the budget of {}"),
    ):
        if limit is not None and value is not None and value > limit:
            yield Violation(f"design.{key}", reason.format(figure(value), figure(limit)), value - limit)


def _no_energy(sized: SizedDesign) -> Violation:
    steps, plant = sized.scheme.steps, sized.scheme.plant
    river = f"the river's mean flow is {figure(steps.mean_flow_m3s)} m3/s"
    if sized.standard.spill_mcm.any():
        least_m3s = plant.lowest_flow_share * plant.design_flow_m3s
        reason = f"its turbines need {figure(least_m3s)} m3/s to run, and {river}"
        return Violation("design.installed_mw", reason, least_m3s)
    if steps.inflow_mcm.any():
        reason = f"environmental flow, withdrawals and losses take all the water, as {river}"
        return Violation("[reservoir]", reason)
    return Violation("[inflow]", "the river never flows")
