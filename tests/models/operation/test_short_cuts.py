"""Each search that skips work must give what the plain search gives, on seeded synthetic sites."""

from dataclasses import replace

import numpy as np
import pytest

from headpond.models.bisection import largest
from headpond.models.operation.firm_power import Reliability, firm_power_mw, is_firm, seasonal_pattern
from headpond.models.operation.rules import Rule
from headpond.models.reservoir import balance, floors, runs
from headpond.models.reservoir.segments import ROUNDING

SEEDS = range(120)


@pytest.fixture
def site(random_scheme, seed):
    """A scheme, a seasonal pattern and a reliability."""
    rng, scheme = np.random.default_rng(seed), random_scheme(seed)
    reliability = Reliability(rng.choice([0.6, 0.8, 1.0]), rng.random() < 0.3, rng.choice([1, 1, 0.5]))
    return scheme, seasonal_pattern(tuple(scheme.steps.month[:4] + 1), rng.choice([1, 3, 6])), reliability


def random_curve(scheme, rng):
    return scheme.lowest_mcm + rng.random(12) * (scheme.top_mcm - scheme.lowest_mcm)


@pytest.mark.parametrize("seed", SEEDS)
def test_firm_power_is_that_of_whole_runs(site):
    scheme, pattern, reliability = site
    limit = scheme.plant.installed_mw / pattern.max()
    plain = largest(lambda mw: is_firm(scheme, scheme.rule_table(mw * pattern), reliability), limit, limit)
    assert firm_power_mw(scheme, pattern, reliability) == plain


@pytest.mark.parametrize("seed", SEEDS)
def test_a_higher_curve_falls_short_where_its_whole_run_does(site, seed):
    scheme, pattern, reliability = site
    target_mw = pattern * firm_power_mw(scheme, pattern, reliability)
    low = Rule(target_mw, random_curve(scheme, np.random.default_rng(seed)))
    high, start_mcm = low.nearer_full(scheme, 0.5), scheme.top_mcm[scheme.steps.month[-1]]
    quick = scheme.run_for_shortfalls(high.rule_table(scheme), low.run(scheme, start_mcm), start_mcm)
    assert quick.shortfall_share.tolist() == high.run(scheme, start_mcm).shortfall_share.tolist()


@pytest.mark.parametrize("seed", SEEDS[:40])
def test_a_curve_changed_in_one_month_runs_as_it_does_afresh(site, seed):
    (scheme, pattern, reliability), rng = site, np.random.default_rng(seed)
    rule = Rule(pattern * firm_power_mw(scheme, pattern, reliability), random_curve(scheme, rng))
    curve_mcm = np.where(np.arange(12) == seed % 12, random_curve(scheme, rng), rule.curve_mcm)
    afresh = replace(rule, curve_mcm=curve_mcm).run(scheme)
    assert np.array_equal(scheme.run_with_curve(rule.run(scheme), curve_mcm).results, afresh.results)


@pytest.mark.parametrize("seed", SEEDS[:40])
def test_a_safe_floor_is_enough_and_a_little_less_is_not(site):
    scheme, pattern, reliability = site
    done = Rule(pattern * firm_power_mw(scheme, pattern, reliability)).run(scheme)
    floors_mcm = scheme.safe_floors_mcm(done)

    def delivers_from(openings_mcm):
        out = scheme.new_results()
        runs.separate_steps(scheme.packed_tables, scheme.steps.table, done.rule_table, out, openings_mcm)
        owed_gwh = np.minimum(done.energy_gwh, done.results[balance.ASKED]) * (1 - ROUNDING)
        releases = out[balance.RELEASED] >= done.mandatory_release_mcm
        return (releases & (out[balance.ENERGY] >= owed_gwh) & (out[balance.END] >= floors_mcm))[1:]

    openings_mcm = np.roll(floors_mcm, 1)
    lower_mcm = openings_mcm - 2 * 0.5**floors.HALVINGS * done.opening_mcm
    assert delivers_from(openings_mcm).all()
    assert not delivers_from(np.maximum(lower_mcm, 0))[lower_mcm[1:] > 0].any()
