"""Each design across the scenarios: its worst case, its regret, and how often it passes.

A future is one set of values of the varied keys, less those that only choose which designs are tried. A
design is the same in two futures if it was asked for in the same way: by height, ratio, and capacity or the
rule that sizes it.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from ...models.uncertainty.scenarios import Payoffs
from ..figures import power
from ..study.objectives import NET_ENERGY, OBJECTIVES

DESIGN_KEYS = ("design.heights_m", "design.ratios", "design.installed_mw")
Asked = tuple[Any, ...]
"""For a design: height, ratio, capacity, flow multiple and the place of the powerhouse."""


@dataclass(frozen=True)
class DesignInScenario:
    """One design in one scenario."""

    row: Mapping[str, Any]
    passes: bool
    flat_top: float
    """The share of the best net energy within which designs tie."""


@dataclass
class _Tally:
    """One design so far. The counts are of futures."""

    futures: int = 0
    feasible: int = 0
    passes: int = 0
    recommended: int = 0
    oversized: int = 0
    payoffs: Payoffs = field(default_factory=Payoffs)
    """Where it is feasible: the metric, negated where less is better."""
    waterway_km: float | None = None
    cost: float = 0.0
    least_mw: float = math.inf
    most_mw: float = 0.0


def _plant_text(least_mw: float, most_mw: float, waterway_km: float | None) -> str:
    plant = power(most_mw)
    if power(least_mw) != plant:
        plant = f"{power(least_mw)} to {plant}"
    return f"{plant}, {waterway_km:.3g} km of waterway" if waterway_km else plant


class Robustness:
    """Takes one future at a time, and keeps only running totals."""

    SIZES: tuple[str, ...] = ("mean_cost", "height_m", "most_installed_mw")
    """The columns by which the lesser of two that tie is preferred."""

    def __init__(self, metric: str) -> None:
        self._metric = metric
        self._sign = -1 if OBJECTIVES[metric].less_is_better else 1
        self._tallies: dict[Asked, _Tally] = {}
        self._tie_margins: list[float] = []
        self._futures = 0
        self._infeasible_futures = 0

    def _payoff(self, entry: DesignInScenario) -> float:
        score = entry.row["scores"][self._metric]
        return self._sign * float(score) if entry.row["feasible"] and score is not None else -math.inf

    def add(self, future: Iterable[tuple[int, DesignInScenario]]) -> None:
        """Every design of one future, each with its scenario's number."""
        ranked = sorted(future, key=lambda pair: (-self._payoff(pair[1]), not pair[1].row["feasible"]))
        if not ranked:
            return
        self._futures += 1
        best_payoff, seen = self._payoff(ranked[0][1]), set()
        if math.isfinite(best_payoff):
            self._tie_margins.append(abs(best_payoff) * ranked[0][1].flat_top)
        chosen = {tuple(e.row["asked"] or ()) for _, e in ranked if e.row["recommended"]}
        for number, entry in ranked:
            # Where the load factor could not size a plant, several were tried, and the best stands for it.
            asked = tuple(entry.row["asked"] or ())
            if not asked or asked in seen:
                continue
            seen.add(asked)
            tally, row, payoff = self._tallies.setdefault(asked, _Tally()), entry.row, self._payoff(entry)
            tally.futures += 1
            tally.feasible += row["feasible"]
            tally.passes += entry.passes
            tally.oversized += row.get("oversized", False)
            tally.recommended += asked in chosen
            self._note_size(asked, row)
            tally.cost += row["cost"] or 0.0
            tally.least_mw = min(tally.least_mw, row["installed_mw"])
            tally.most_mw = max(tally.most_mw, row["installed_mw"])
            if math.isfinite(payoff):
                tally.payoffs.add(number, payoff, best_payoff)

    def add_infeasible(self) -> None:
        """A future in which nothing is feasible, and which lists nothing."""
        self._infeasible_futures += 1

    def _note_size(self, asked: Asked, row: Mapping[str, Any]) -> None:
        self._tallies[asked].waterway_km = row["waterway_km"] if any(asked[4:]) else None

    def _compared(self) -> dict[Asked, _Tally]:
        return {asked: tally for asked, tally in self._tallies.items() if tally.futures == self._futures}

    @property
    def left_out(self) -> int:
        """Designs that were not tried in every future, and so cannot be compared."""
        return sum(tally.futures < self._futures for tally in self._tallies.values())

    def table(self) -> pd.DataFrame | None:
        """A row for each design, the most robust first."""
        rows = [self._row(asked, t) for asked, t in self._compared().items()]
        if not rows:
            return None
        table = pd.DataFrame(rows).astype({"worst_scenario": "Int64"})
        table = table.astype(
            {name: float for name in table if table[name].isna().all() and name != "worst_scenario"}
        )
        order = {"pass_share": False, "feasible_share": False, "oversized_share": True}
        order |= dict.fromkeys(("max_regret", "mean_regret", *self.SIZES, "ratio"), True)
        table = table.sort_values(list(order), ascending=list(order.values()), ignore_index=True)
        table["most_robust"] = table.index == self._most_robust(table)
        return table.sort_values("most_robust", ascending=False, kind="stable", ignore_index=True)

    def _most_robust(self, table: pd.DataFrame) -> int | None:
        """Net energy is flat near its top and blind to cost, so near-ties go to the cheapest, as in a run."""
        first = table.iloc[0]
        if math.isnan(first.max_regret):
            return None
        margin = sum(self._tie_margins) / len(self._tie_margins) if self._metric == NET_ENERGY.key else 0.0
        tied = table[
            (table.pass_share == first.pass_share)
            & (table.feasible_share == first.feasible_share)
            & (table.oversized_share == first.oversized_share)
            & (table.max_regret <= first.max_regret + margin)
        ]
        return int(tied.sort_values([*self.SIZES, "max_regret"]).index[0])

    def _named(self, asked: Asked, tally: _Tally) -> dict[str, object]:
        height_m, ratio, installed_mw, flow_multiple = asked[:4]
        plant = _plant_text(tally.least_mw, tally.most_mw, tally.waterway_km)
        return {
            "label": f"{height_m:g} m, {f'ratio {ratio:g}, ' if ratio else ''}{plant}",
            "height_m": height_m,
            "ratio": ratio,
            "installed_mw": installed_mw,
            "flow_multiple": flow_multiple,
        }

    def _scores(self, payoffs: Payoffs) -> dict[str, float | None]:
        if not payoffs.count:
            return dict.fromkeys(("worst", "mean", "max_regret", "mean_regret"))
        return {
            "worst": self._sign * payoffs.worst,
            "mean": self._sign * payoffs.mean,
            "max_regret": payoffs.max_regret,
            "mean_regret": payoffs.mean_regret,
        }

    def _row(self, asked: Asked, tally: _Tally) -> dict[str, object]:
        futures = tally.futures + self._infeasible_futures
        return {
            **self._named(asked, tally),
            "least_installed_mw": tally.least_mw,
            "most_installed_mw": tally.most_mw,
            "feasible_share": tally.feasible / futures,
            "oversized_share": tally.oversized / futures,
            "pass_share": tally.passes / futures,
            "recommended_share": tally.recommended / futures,
            **self._scores(tally.payoffs),
            "worst_scenario": tally.payoffs.worst_scenario,
            "mean_cost": tally.cost / tally.futures or None,
        }


class PlanRobustness(Robustness):
    """The same for a cascade's plans. Their capacities are those of the whole cascade."""

    SIZES = ("mean_cost", "most_installed_mw")

    def __init__(self, metric: str) -> None:
        super().__init__(metric)
        self._sizes: dict[Asked, Mapping[str, Any]] = {}
        self._capacities_mw: dict[tuple[Asked, str], tuple[float, float]] = {}

    def _note_size(self, asked: Asked, row: Mapping[str, Any]) -> None:
        self._sizes[asked] = row["sizes"]
        for name, size in row["sizes"].items():
            seen_mw = (*self._capacities_mw.get((asked, name), ()), size["installed_mw"])
            self._capacities_mw[asked, name] = min(seen_mw), max(seen_mw)

    def _compared(self) -> dict[Asked, _Tally]:
        """None if some future's own choice is left out, since the best of the rest may be a poor plan."""
        if any(tally.recommended and tally.futures < self._futures for tally in self._tallies.values()):
            return {}
        return {asked: tally for asked, tally in super()._compared().items() if tally.feasible}

    def _named(self, asked: Asked, tally: _Tally) -> dict[str, object]:
        ratio, parts = asked[0], []
        for name, size in self._sizes[asked].items():
            plant = _plant_text(*self._capacities_mw[asked, name], size["waterway_km"])
            parts.append(f"{name}: {size['height_m']:g} m, {plant}")
        if ratio:
            parts.append(f"ratio {ratio:g}")
        return {"label": "; ".join(parts) or "nothing new", "ratio": ratio}
