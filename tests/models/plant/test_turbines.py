import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from headpond.models.errors import InputError
from headpond.models.plant.turbines import TURBINES, efficiency_curve, power_mw, suggest_turbine
from headpond.models.units import GWH_PER_MCM_M


def test_retscreen_worksheet():
    net_head_m = 110 * 0.96
    curve = efficiency_curve("francis", net_head_m, 7.6)
    assert (curve.peak, curve.efficiency[-1]) == pytest.approx((0.930, 0.895), rel=0.005)
    assert power_mw(7.6, net_head_m, curve.efficiency[-1] * 0.97 * 0.99 * 0.99) == pytest.approx(
        6.696, rel=0.005
    )


@pytest.mark.realdata
def test_glen_canyon_generation(shared):
    table = pd.read_csv(
        shared / "reservoir/powell_monthly_operations.csv", index_col=False, usecols=range(10)
    )
    table.index = pd.to_datetime(table.pop("Date"), format="%d-%b-%Y", errors="coerce")
    table = table[table.index.year.isin(range(2012, 2020))].apply(pd.to_numeric)
    # Each level is the month's last, and the tailwater is assumed.
    head_m = (table["Elevation (feet)"].rolling(2).mean() - 3140) * 0.3048
    flow_m3s = table["Power Release (cfs)"] * 0.3048**3
    monthly_gwh = power_mw(flow_m3s, head_m, 1.0) * table.index.days_in_month * 24 / 1000
    ideal_gwh = monthly_gwh.groupby(table.index.year).sum().loc[2013:].to_numpy()
    plants = pd.read_csv(shared / "reservoir/annual_generation_wri_gppd.csv", index_col="name")
    reported = plants.loc["Glen Canyon Dam", [f"generation_gwh_{y}" for y in range(2013, 2020)]].to_numpy(
        float
    )
    efficiency = reported[:3].sum() / ideal_gwh[:3].sum()
    assert 0.85 < efficiency < 0.95
    assert efficiency * ideal_gwh[3:] == pytest.approx(reported[3:], rel=0.014)  # as the README claims


def test_the_energy_constant_agrees_with_power():
    assert pytest.approx(0.981) == 3.6 * 100 * GWH_PER_MCM_M
    assert power_mw(1000.0, 100.0, 1.0) == pytest.approx(981)


@pytest.mark.parametrize(
    ("kind", "head_m", "flow_m3s", "percent", "expected"),
    [
        # nq = 160, d = 0.41 x 100^0.473 = 3.6206, a = 0.000204, b = 0.037147.
        ("kaplan", 25, 100, 75, 0.93394),
        ("kaplan", 25, 100, 30, 0.93394 * (1 - 3.5 * 0.6**6)),
        # Two jets: n = 620, d = 1.6158, and the best flow is 0.664 of the design flow.
        ("pelton", 400, 2, 100, 0.88074 * (1 - 1.36 * (0.336 / 0.664) ** 6.4)),
        ("crossflow", 20, 0.5, 50, 0.79 - 0.075 - 1.37 / 2**14),
        # nq = 60, ep = 0.93077, and the best flow is 0.79767 of the design flow.
        ("francis", 100, 8, 50, 0.93077 * (1 - 1.25 * (0.29767 / 0.79767) ** 2.77)),
    ],
)
def test_formulas_by_hand(kind, head_m, flow_m3s, percent, expected):
    assert efficiency_curve(kind, head_m, flow_m3s).efficiency[percent] == pytest.approx(expected, abs=3e-4)


def test_a_second_unit_halves_the_lowest_flow():
    one, two = efficiency_curve("francis", 100, 8), efficiency_curve("francis", 100, 16, units=2)
    assert (one.lowest_flow_share, two.lowest_flow_share) == (0.4, 0.2)
    assert two.efficiency[:51] == pytest.approx(one.efficiency[::2])
    assert two.efficiency[19] == 0
    assert two.efficiency[80] == pytest.approx(one.efficiency[80])


def test_water_that_one_unit_cannot_take_and_two_cannot_run_on_is_lost():
    curve = efficiency_curve("francis", 100, 10, units=2, user_points=[(0.8, 0.8), (1, 0.9)])
    assert curve.efficiency[[39, 45, 60, 80]] == pytest.approx([0, 0.85, 0.9 * 50 / 60, 0.8])


@pytest.mark.parametrize(
    "points", [[(1, 0.9)], [(0.5, 80), (1, 90)], [(1, 0.9), (0.5, 0.8)], [(0.3, 0.8), (0.9, 0.9)]]
)
def test_bad_points_are_refused(points):
    with pytest.raises(InputError, match="efficiency curve"):
        efficiency_curve("francis", 100, 10, user_points=points)


@given(
    kind=st.sampled_from(sorted(TURBINES)),
    head_m=st.floats(0, 2000),
    flow_m3s=st.floats(0, 5000),
    units=st.integers(1, 8),
)
def test_any_plant_has_a_possible_curve(kind, head_m, flow_m3s, units):
    curve = efficiency_curve(kind, head_m, flow_m3s, units)
    assert curve.efficiency.min() == 0
    assert 0 < curve.peak < 0.97
    assert curve.peak > 0.69 or "not to be trusted" in curve.warnings[-1]
    assert np.diff(curve.efficiency * curve.flow_share).min() >= -1e-12
    assert any("outside the range" in warning for warning in curve.warnings) != (
        TURBINES[kind].lowest_head_m <= head_m <= TURBINES[kind].highest_head_m
    )


@pytest.mark.parametrize(
    ("head_m", "flow_m3s", "kind"),
    [
        (155, 110, "francis"),
        (20, 400, "kaplan"),
        (900, 20, "pelton"),
        (200, 0.3, "pelton"),
        (25, 0.3, "crossflow"),
        (3, 2, "kaplan"),
    ],
)
def test_suggested_turbine(head_m, flow_m3s, kind):
    assert suggest_turbine(head_m, flow_m3s) == kind
