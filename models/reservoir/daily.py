"""Run a rule's monthly orders day by day, to catch the flood spill that monthly steps hide."""

import numpy as np

from . import balance
from .operation import Operation
from .scheme import Scheme
from .steps import Steps


def run_daily(scheme: Scheme, monthly: Operation, days: Steps) -> Operation:
    """The orders behind `monthly` on the days of the same months, summed back to months.

    Limits are set for the month's end. A rule curve or flood limit that falls, and a minimum that rises,
    move there evenly through the month; one that gives more room applies from the first day.
    """
    counts = monthly.steps.days
    first_days = np.cumsum(counts) - counts
    orders = monthly.orders.copy()
    # Rationing is decided once, on the month's opening storage.
    orders[balance.HEDGE_BELOW] = np.where(monthly.opening_mcm < orders[balance.HEDGE_BELOW], np.inf, 0)
    orders[balance.GUIDE] = np.clip(orders[balance.GUIDE], orders[balance.LOWEST], orders[balance.TOP])
    daily = np.repeat(orders, counts, axis=1)
    to_go = 1 - (np.arange(len(days)) + 1 - np.repeat(first_days, counts)) / np.repeat(counts, counts)
    for row, side in ((balance.GUIDE, np.maximum), (balance.TOP, np.maximum), (balance.LOWEST, np.minimum)):
        daily[row] += to_go * np.repeat(side(np.roll(orders[row], 1) - orders[row], 0), counts)
    if not scheme.stores:
        daily[balance.LOWEST] = daily[balance.TOP]

    run = scheme.on(days).run(daily)
    results = np.add.reduceat(run.results, first_days, axis=1)
    results[balance.END] = run.storage_mcm[first_days + counts - 1]
    results[balance.MEAN_AREA] /= counts
    results[balance.REASON] = np.maximum.reduceat(run.results[balance.REASON], first_days)
    return Operation(monthly.steps, run.start_mcm, monthly.orders, results)
