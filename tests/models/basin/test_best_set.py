"""The one-pass set and the integer programme, against trying every subset."""

from itertools import combinations

import numpy as np
import pytest

from headpond.models.basin import programme
from headpond.models.basin.best_set import Placements
from headpond.models.basin.programme import Limit, best_within_limits
from headpond.models.basin.rivers import Rivers


def random_basin(seed, nodes=16, schemes=12):
    """Rivers, some with two outlets, and schemes whose dams stand where one stream arrives."""
    rng = np.random.default_rng(seed)
    down = np.array([min(node + rng.integers(1, 4), nodes - 1) for node in range(nodes - 1)] + [-1])
    down[rng.integers(nodes - 1)] = -1 if seed % 3 == 0 else nodes - 1
    level_m = np.zeros(nodes)
    for node in reversed(range(nodes)):
        level_m[node] = level_m[down[node]] + rng.integers(0, 4) * 5 if down[node] >= 0 else 0
    dam = rng.choice([node for node in range(nodes) if (down == node).sum() == 1], schemes)
    powerhouse = dam.copy()
    for _ in range(3):
        powerhouse = np.where(
            (rng.random(schemes) < 0.4) & (down[powerhouse] >= 0), down[powerhouse], powerhouse
        )
    pool_m = level_m[dam] + rng.choice([2, 5, 10, 25], schemes)
    return Placements(Rivers(down, np.ones(nodes), level_m), dam, powerhouse, pool_m), rng


def to_the_sea(rivers, node):
    return [] if node < 0 else [node, *to_the_sea(rivers, rivers.down[node])]


def taken(placed, scheme):
    """Worked out afresh: a reach is wet if its foot is at or above the dam, and under the pool's level."""
    rivers, dam = placed.rivers, placed.dam[scheme]
    wet = {
        reach
        for reach, foot in enumerate(rivers.down)
        if dam in to_the_sea(rivers, foot) and rivers.level_m[foot] < placed.level_m[scheme]
    }
    return wet | set(to_the_sea(rivers, dam)) - set(to_the_sea(rivers, placed.powerhouse[scheme]))


def all_sets(placed):
    reaches, sets = [taken(placed, scheme) for scheme in range(len(placed.dam))], [[]]
    for scheme, own in enumerate(reaches):
        sets += [[*some, scheme] for some in sets if all(own.isdisjoint(reaches[other]) for other in some)]
    return sets


def assert_apart(placed, chosen):
    rivers = placed.rivers
    for pair in combinations(chosen, 2):
        assert taken(placed, pair[0]).isdisjoint(taken(placed, pair[1]))
        for upper, lower in (pair, pair[::-1]):
            tailrace = placed.powerhouse[upper]
            if placed.dam[lower] in to_the_sea(rivers, tailrace):
                assert rivers.level_m[tailrace] >= placed.level_m[lower], "a powerhouse is drowned"


def test_the_best_set_is_that_of_exhaustive_search():
    sizes = []
    for seed in range(200):
        placed, rng = random_basin(seed)
        values = rng.normal(1, 1, 12)
        chosen = placed.best_set(values)
        assert values[chosen].sum() == pytest.approx(max(values[some].sum() for some in all_sets(placed)))
        assert_apart(placed, chosen)
        assert all(set(placed.reaches(scheme)) == taken(placed, scheme) for scheme in range(12))
        sizes.append(len(chosen))
    assert np.mean(sizes) > 2, "the networks are too small to test anything"


@pytest.mark.parametrize("kinds", ["budget", "target", "budget cap", "budget target"])
def test_the_programme_is_that_of_exhaustive_search(kinds):
    bound = 0
    for seed in range(20):
        placed, rng = random_basin(seed)
        values, (cost, area, energy) = rng.normal(0.7, 1, 12), rng.uniform(0.2, 2, (3, 12))
        values[0] = -np.inf
        options = {"budget": Limit(cost, 2.2), "cap": Limit(area, 1.8), "target": Limit(-energy, -3.5)}
        limits = [options[kind] for kind in kinds.split()]
        allowed = [
            values[some].sum()
            for some in all_sets(placed)
            if 0 not in some and all(limit.amounts[some].sum() <= limit.most for limit in limits)
        ]
        chosen = best_within_limits(placed, values, limits).schemes
        if not allowed:
            assert chosen is None
            continue
        assert values[chosen].sum() == pytest.approx(max(allowed), rel=2e-4)
        assert_apart(placed, chosen)
        bound += max(allowed) < values[placed.best_set(values)].sum() - 1e-9
    assert bound >= 3, "the limits never bind"


@pytest.mark.parametrize("is_target", [False, True])
def test_a_shortlist_comes_near_the_best_of_all_and_says_so(monkeypatch, is_target):
    placed, rng = random_basin(1, nodes=120, schemes=600)
    amounts = rng.lognormal(0, 0.7, 600)
    values = amounts * rng.normal(0.1, 0.3, 600)
    limit = Limit(amounts, 0.4 * amounts[placed.best_set(values)].sum())
    if is_target:
        limit = Limit(-amounts, -0.999 * amounts[placed.best_set(amounts)].sum())
    exact = best_within_limits(placed, values, [limit])
    monkeypatch.setattr(programme, "MOST_SCHEMES", 100)
    short = best_within_limits(placed, values, [limit])
    assert exact.shortlisted is None
    assert 0 < short.shortlisted < 600
    assert limit.holds(short.schemes)
    assert values[short.schemes].sum() == pytest.approx(values[exact.schemes].sum(), rel=0.03)
