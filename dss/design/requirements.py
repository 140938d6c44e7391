"""The study's requirements, and how a design misses them."""

import math
from collections.abc import Iterator

import numpy as np

from ...models.designs.rules import RuleResult
from ...models.designs.sizing import SizedDesign
from ...models.works.freeboard import Freeboard
from ..figures import figure, power
from ..inputs.basis import DesignBasis
from ..study.design import DesignSection
from .evaluation import Dam, Merits, Violation


def find_violations(
    basis: DesignBasis,
    sized: SizedDesign,
    dam: Dam,
    merits: Merits,
    optimum: Merits | None,
    has_constraints: bool,
) -> tuple[Violation, ...]:
    if sized.scheme.plant.is_choked:
        key = "plant.penstock_diameter_m" if basis.study.plant.penstock_length_m else "plant.tailwater_rating"
        key = "[waterway]" if basis.study.has_waterway else key
        reason = "friction and the tailwater take over a quarter of its head at design flow"
        return (Violation(key, reason, sized.scheme.plant.design_flow_m3s),)
    dry_share = _dry_share(basis, merits.run, is_reachable=optimum is not None or has_constraints)
    lowest_m = basis.study.reservoir.lowest_level_m
    level_m = merits.project.footprint.level_m
    if lowest_m is not None and lowest_m > level_m:
        reason = f"its full supply level is below the lowest operating level of {lowest_m:g} m"
        return Violation("reservoir.lowest_level_m", reason, lowest_m - level_m), *dry_share
    violations = [
        *_flood(dam.freeboard),
        *_dry_power(basis, merits),
        *_own_targets(basis, merits.run),
        *_limits(basis.study.design, merits),
    ]
    if optimum is None and has_constraints:
        violations.append(
            Violation("constraints", "your constraints cannot hold together with its firm power")
        )
    elif optimum and optimum.energy_gwh <= 0:
        violations.append(_no_energy(sized))
    return *violations, *dry_share


def _dry_share(basis: DesignBasis, run: RuleResult, is_reachable: bool) -> Iterator[Violation]:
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


def _dry_power(basis: DesignBasis, merits: Merits) -> Iterator[Violation]:
    wanted_mw, held_mw = basis.min_dry_power_mw, merits.dry_power_mw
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


def _limits(limits: DesignSection, merits: Merits) -> Iterator[Violation]:
    footprint = merits.project.footprint
    if limits.max_cost and merits.cost is None:
        yield Violation("design.max_cost", "its cost is not known", math.inf)
    for key, value, limit, reason in (
        ("max_area_km2", footprint.area_km2, limits.max_area_km2, "it floods {} km2, over the limit of {}"),
        ("max_people", footprint.people, limits.max_people, "it moves {} people, over the limit of {}"),
        ("max_cost", merits.cost, limits.max_cost, "it costs {}, over the budget of {}"),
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
