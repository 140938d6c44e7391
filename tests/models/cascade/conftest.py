from dataclasses import replace

import numpy as np
import pytest

from headpond.models.cascade.fitting import Duty
from headpond.models.operation.firm_power import Reliability, seasonal_pattern
from headpond.models.operation.system import System
from headpond.models.plant.plant import Equipment
from headpond.models.plant.waterway import Waterway
from headpond.models.reservoir.curve import Curve


@pytest.fixture(scope="session")
def random_system(build, monsoon):
    """A synthetic tree of two to six plants. With `everything`: heads that vary, backwater, losses in the
    pools and the reaches, releases, weirs and waterways that pass a plant by."""

    def make(seed, everything=True):
        rng = np.random.default_rng(seed)
        count, years = int(rng.integers(2, 7)), int(rng.integers(3, 9))
        names = [f"plant {number}" for number in range(count)]
        below = {place: int(rng.integers(place + 1, count)) for place in range(count - 1)}
        flows_m3s, schemes, beds_m = np.zeros(count), {}, {count - 1: 100.0}
        for place in reversed(range(count - 1)):
            beds_m[place] = beds_m[below[place]] + rng.uniform(52, 70)
        for place, name in enumerate(names):
            size = rng.uniform(0.1, 1)
            inflow_mcm = np.roll(monsoon(rng, years), int(rng.integers(0, 3))) * size
            flows_m3s[place] += 32 * size
            flows_m3s[below.get(place, place)] += flows_m3s[place] * (place in below)
            full_mcm, flow_m3s = 10 ** rng.uniform(0.5, 3), flows_m3s[place] * rng.uniform(0.3, 3)
            if not everything:
                equipment = Equipment(head_m=rng.uniform(10, 200), efficiency=0.9)
                pool = {"dead_mcm": full_mcm * rng.choice([0, 0.2, 1])}
                schemes[name] = build(inflow_mcm, full_mcm, flow_m3s, equipment, pool=pool)
                continue
            shares, bed_m = np.linspace(0, 1, 7), beds_m[place]
            curve = Curve(bed_m + 60 * shares, full_mcm / 30 * shares, full_mcm * shares**2)
            rating = ((0.0, bed_m), (300.0, bed_m + 3)) if rng.random() < 0.5 else ((0.0, bed_m),)
            equipment = Equipment(
                waterway=Waterway(rating, rng.choice([0, 0.05])), efficiency=rng.choice([None, 0.85]), units=2
            )
            scheme = build(
                inflow_mcm - (place in below.values()) * rng.choice([0, 15]),
                full_mcm,
                flow_m3s,
                equipment,
                curve,
                pool={"lowest_level_m": bed_m + rng.choice([40, 40, 60])},
                evaporation_m=rng.uniform(0, 0.2),
                seepage_share=rng.choice([0, 0.003]),
                rain_m=rng.choice([0, 0.2]) * rng.random(len(inflow_mcm)),
                fixed_environmental_mcm=rng.choice([0, 2]),
                withdrawal_mcm=rng.choice([0, 3]),
            )
            least_m3s = np.full(12, rng.choice([0, 0, 2.0]))
            schemes[name] = scheme.on(replace(scheme.steps, minimum_release_m3s=least_m3s))
        downstream = {names[upper]: names[lower] for upper, lower in below.items()}
        if not everything:
            return System(schemes, downstream)
        returns_to = {names[0]: downstream.get(downstream[names[0]])} if seed % 3 == 0 else {}
        return System(schemes, downstream, returns_to, frozenset(names))

    return make


@pytest.fixture(scope="session")
def duty_of():
    def make(system, ratio=1, reliability=1.0):
        most_mw = sum(scheme.plant.installed_mw for scheme in system.schemes.values())
        return Duty(seasonal_pattern((6, 7, 8, 9), ratio), Reliability(reliability), most_mw)

    return make
