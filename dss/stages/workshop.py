"""Solve designs: their plant, firm power, optimum and rule. Water and energy only, each worked out once."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...models.arrays import Floats
from ...models.reservoir import sizing
from ...models.reservoir.daily import run_daily
from ...models.reservoir.firm_power import firm_power_mw, is_firm, largest, seasonal_pattern
from ...models.reservoir.operation import Operation
from ...models.reservoir.optimum import optimise, water_values
from ...models.reservoir.performance import Performance, measure
from ...models.reservoir.plant import plant_for_flow, plant_for_power
from ...models.reservoir.pool import Pool
from ...models.reservoir.rules import Rule
from ...models.reservoir.scheme import Scheme
from ...models.reservoir.steps import Steps
from ...models.reservoir.trials import SyntheticTrial, try_on_records
from .rules import make_rule
from .sediment import Silting
from .setting import Setting

Constraints = Callable[[Any], None]

SILTING_POINTS = 6


@dataclass(frozen=True)
class Design:
    """With neither a capacity nor a flow multiple, the load factor sizes the plant."""

    height_m: float
    ratio: float | None
    """None where it is free within a range, or the study's own rule sets the targets."""
    installed_mw: float | None = None
    flow_multiple: float | None = None
    """Design flow over the river's mean flow."""

    @property
    def by_load_factor(self) -> bool:
        return self.installed_mw is None and self.flow_multiple is None


@dataclass(frozen=True)
class Running:
    """One way of running a design."""

    name: str
    rule: Rule | None
    """None for the optimum."""
    monthly: Operation
    operation: Operation
    """Summed from daily steps where the record has them; otherwise `monthly`."""

    @cached_property
    def performance(self) -> Performance:
        return measure(self.operation)

    @property
    def energy_gwh(self) -> float:
        return self.operation.annual_energy_gwh


class Solved:
    """One design. Each figure is worked out when it is first asked for."""

    def __init__(self, shop: "Workshop", design: Design) -> None:
        self.design, self._shop = design, shop
        self.setting = setting = shop.setting
        self._pool = setting.pool(design.height_m)
        wet_months = setting.record.wet_months
        self._is_wet = np.isin(np.arange(1, 13), wet_months)
        own = setting.operation.rules.get(setting.operation.rule)
        if own and own.monthly_weights and any(own.monthly_weights):
            self.pattern = np.array(own.monthly_weights, dtype=np.float64)
        else:
            ratio = design.ratio or sizing.best_ratio(
                lambda ratio: self._size(seasonal_pattern(wet_months, ratio)),
                *(setting.ratio_range or (1, 1)),
            )
            self.pattern = seasonal_pattern(wet_months, ratio)
        sized = self._size(self.pattern)
        self.scheme, self.target_mw = sized.scheme, sized.target_mw
        self.is_unproved = False
        """HiGHS failed on one of its LPs, so the optimum is only the best schedule found."""
        self._runs: dict[str, Running] = {}
        self._trials: dict[str, SyntheticTrial] = {}

    def _size(self, pattern: Floats) -> sizing.Sized:
        setting, design, pool = self.setting, self.design, self._pool
        steps, kit, reliability = setting.steps, setting.equipment, setting.reliability
        if design.installed_mw is not None:
            plant = plant_for_power(kit, pool.level_m, design.installed_mw)
        elif design.flow_multiple is not None:
            plant = plant_for_flow(kit, pool.level_m, design.flow_multiple * steps.mean_flow_m3s)
        else:
            return sizing.by_load_factor(steps, pool, kit, pattern, reliability, setting.load_factor or 1.0)
        return sizing.with_given_plant(Scheme(steps, pool, plant), pattern, reliability, setting.load_factor)

    def seasonal_mw(self, target_mw: Floats) -> tuple[float, float]:
        """P1 and P2: the mean target of the wet months and of the dry."""
        return float(target_mw[self._is_wet].mean()), float(target_mw[~self._is_wet].mean())

    @property
    def ratio(self) -> float:
        wet, dry = self.seasonal_mw(self.pattern)
        return self.design.ratio or (wet / dry if dry else np.nan)

    @property
    def least_dry_mw(self) -> float:
        return float(self.target_mw[~self._is_wet].min())

    @cached_property
    def standard(self) -> Operation:
        """The standard rule's months, which fix what the optimum must deliver."""
        return Rule(self.target_mw).run(self.scheme)

    @cached_property
    def optimum(self) -> Running | None:
        """None where the dry-season share or the user's constraints cannot hold."""
        found = optimise(self.scheme, self.standard, self.setting.goal, self._shop.constraints)
        self.is_unproved = found is not None and bool(np.isnan(found.linear_energy_gwh))
        return None if found is None else Running("optimum", None, found.operation, found.operation)

    def following(self, name: str, rule: Rule) -> Running:
        monthly, days = rule.run(self.scheme), self._shop.days
        return Running(
            name, rule, monthly, monthly if days is None else run_daily(self.scheme, monthly, days)
        )

    def running(self, name: str) -> Running:
        """The design under a built-in rule or one of the study's."""
        if name not in self._runs:
            optimum = self.optimum.monthly if name in ("fitted", "forecast") and self.optimum else None
            self._runs[name] = self.following(
                name, make_rule(name, self.setting, self.scheme, self.target_mw, optimum)
            )
        return self._runs[name]

    @cached_property
    def silting(self) -> Silting | None:
        return self.setting.silting(self._pool.full_mcm)

    def _energy_share(self, pool: Pool) -> float:
        """The standard rule's energy from another pool, with the targets cut to what that pool can hold."""
        scheme, target_mw, reliability = (
            replace(self.scheme, pool=pool),
            self.target_mw,
            self.setting.reliability,
        )
        held = largest(
            lambda share: is_firm(scheme, scheme.orders(share * target_mw), reliability), 1, 1, 1e-4
        )
        energy_gwh = Rule(held * target_mw).run(scheme).annual_energy_gwh
        return energy_gwh / self.standard.annual_energy_gwh if self.standard.annual_energy_gwh else 1.0

    @cached_property
    def silting_factor(self) -> Floats | None:
        """The share of the energy that is left in the middle of each operating year."""
        if self.silting is None:
            return None
        live_mcm = self.silting.live_deposit_mcm(min(self._pool.dead_mcm, self._pool.full_mcm))
        points = np.linspace(0, live_mcm[-1], SILTING_POINTS)
        shares = [self._energy_share(self._pool.silted(deposit_mcm)) for deposit_mcm in points]
        return np.interp((live_mcm[:-1] + live_mcm[1:]) / 2, points, shares)

    @cached_property
    def terrain_factors(self) -> tuple[float, float] | None:
        if self.setting.error_curves is None:
            return None
        least, most = (self._energy_share(replace(self._pool, curve=c)) for c in self.setting.error_curves)
        return least, most

    def p2_from(self, scheme: Scheme) -> float:
        """Dry-season firm power from the same plant on another pool or record."""
        load_factor = None if self.design.by_load_factor else self.setting.load_factor
        scale_mw = firm_power_mw(scheme, self.pattern, self.setting.reliability, load_factor, tolerance=1e-3)
        return self.seasonal_mw(scale_mw * self.pattern)[1]

    @cached_property
    def water_values(self) -> Floats | None:
        """GWh, weighted by any prices, for one more Mm3 in each calendar month."""
        if self.optimum is None or self._shop.constraints:
            return None
        return water_values(self.scheme, self.optimum.monthly, self.setting.goal)

    def synthetic_trial(self, running: Running) -> SyntheticTrial | None:
        inflows_mcm = self.setting.synthetic_mcm
        if inflows_mcm is not None and running.name not in self._trials:
            # The synthetic records are monthly, so they take the same daily spill as the real one.
            monthly_gwh = running.monthly.annual_energy_gwh
            daily_share = running.energy_gwh / monthly_gwh if monthly_gwh else 1.0
            rule = running.rule or Rule(self.target_mw)
            self._trials[running.name] = try_on_records(
                self.scheme, rule, inflows_mcm, self.p2_from, self.setting.reliability, daily_share
            )
        return self._trials.get(running.name)


class Workshop:
    """Keeps the designs solved for one setting."""

    def __init__(self, setting: Setting, constraints: Constraints | None = None) -> None:
        self.setting, self.constraints = setting, constraints
        self._solved: dict[Design, Solved] = {}

    @cached_property
    def days(self) -> Steps | None:
        daily_mcm = self.setting.record.daily_mcm
        return None if daily_mcm is None else self.setting.steps.by_day(daily_mcm)

    def solve(self, design: Design) -> Solved:
        if design not in self._solved:
            self._solved[design] = Solved(self, design)
        return self._solved[design]
