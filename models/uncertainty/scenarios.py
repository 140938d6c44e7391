"""Scenario analysis: the values to try, what each input does to an output, and how an option holds up."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..arrays import Floats, Ints


def values_in_range(shares: Floats, low: float, high: float) -> Floats:
    """x = low + u (high - low), for shares u from 0 to 1."""
    return low + shares * (high - low)


def whole_values_in_range(shares: Floats, low: float, high: float) -> Ints:
    """The same for whole numbers. Each is equally likely, and both ends are among them."""
    return np.floor(values_in_range(shares, low, high + 1)).astype(int)


def main_effect(levels: pd.Series, output: pd.Series) -> Floats:
    """E[Y | X] in each scenario, for an input whose levels recur: the mean output at its level."""
    return np.asarray(output.groupby(levels).transform("mean"))


@dataclass
class Payoffs:
    """One option's row of a payoff table, as running totals. More is better.

    Its worst payoff is Wald's (1950) maximin criterion, and its greatest regret is Savage's (1951) minimax
    criterion. The regret in a future is the best payoff of any option there, less this option's.
    """

    count: int = 0
    total: float = 0.0
    worst: float = math.inf
    worst_scenario: int | None = None
    total_regret: float = 0.0
    max_regret: float = 0.0

    def add(self, scenario: int, payoff: float, best_payoff: float) -> None:
        regret = best_payoff - payoff
        self.count += 1
        self.total += payoff
        self.total_regret += regret
        self.max_regret = max(self.max_regret, regret)
        if payoff < self.worst:
            self.worst, self.worst_scenario = payoff, scenario

    @property
    def mean(self) -> float:
        return self.total / self.count

    @property
    def mean_regret(self) -> float:
        return self.total_regret / self.count
