"""Small cases solved by hand. With 100 m of head at 90%, one Mm3 gives 0.24525 GWh."""

import numpy as np
import pytest

from headpond.models.operation.performance import measure
from headpond.models.operation.rules import Rule
from headpond.models.plant.plant import Equipment, plant_for_power
from headpond.models.plant.waterway import Conduit, Waterway, friction_loss_m

GWH_PER_MCM = 0.24525
FLAT = np.ones(12)
WET_THEN_DRY = [300.0] * 4 + [0.0] * 8


def test_run_of_river_follows_the_part_load_curve(build):
    equipment = Equipment(head_m=20.0, efficiency_points=((0.25, 0.6), (1.0, 0.9)), availability=0.95)
    days = np.array([30, 31, 31, 30, 31, 30, 31, 31, 28, 31, 30, 31])
    river_m3s = np.array([0.5, 0.22, 0.12, 0.06, 0.01] + [0] * 7)
    each_month = {"fixed_environmental_mcm": 0.02 * days * 0.0864}
    run = Rule(np.zeros(12)).run(
        build(river_m3s * days * 0.0864, 1, 0.2, equipment, pool={"dead_mcm": 1}, **each_month)
    )
    # Full load twice, half load at 70%, then 20% of design flow, which is below the turbine's limit.
    kilowatts = 9.81 * 20 * 0.95 * np.array([0.2 * 0.9, 0.2 * 0.9, 0.1 * 0.7] + [0] * 9)
    assert run.energy_gwh == pytest.approx(kilowatts * days * 24 / 1e6)
    assert run.spill_mcm[:5] / days[:5] / 0.0864 == pytest.approx([0.28, 0, 0, 0.04, 0], abs=1e-9)


def test_a_plant_with_storage_runs_at_its_best_point(build):
    equipment = Equipment(head_m=100.0, efficiency_points=((0.4, 0.6), (0.8, 0.9), (1.0, 0.8)))
    run = Rule(FLAT).run(build([0.0] * 12, 200, 50, equipment), 200)
    assert run.turbine_mcm[0] == pytest.approx(0.72 / GWH_PER_MCM)


def test_the_smaller_of_two_drafts_is_taken(build):
    # From 200 Mm3 the mean head is 100 - D / 4, so D = 40 and D = 360 both give 3,600 Mm3 m.
    scheme = build([0.0] * 12, 200, 1000, Equipment(efficiency=1.0))
    run = Rule(FLAT * 3600 * 9.81 / 3600 * 1000 / 720).run(scheme, 200)
    assert run.turbine_mcm[0] == pytest.approx(40)


def test_net_head_loses_friction_and_the_rise_of_the_tailwater(build):
    equipment = Equipment(
        waterway=Waterway(((0, 0), (100, 5)), conduits=(Conduit("penstock", 500, 2.5),)), efficiency=0.9
    )
    scheme = build(np.full(12, 60 * 30 * 0.0864), 200, 20, equipment)
    # 20 m3/s is turbined and 40 spilt, so the tailwater stands at 3 m.
    head_m = 100 - 3 - friction_loss_m(20, 500, 2.5)
    assert Rule(FLAT).run(scheme).energy_gwh[0] == pytest.approx(9.81 * 20 * head_m * 0.9 * 720 / 1e6)
    assert plant_for_power(equipment, 100, 15).installed_mw == pytest.approx(15)
    assert plant_for_power(equipment, 100, 500).is_choked


def test_environmental_flow_comes_first_and_stops_at_dead_storage(build):
    each_month = {"fixed_environmental_mcm": 8, "withdrawal_mcm": 4}
    run = Rule(FLAT * 50).run(
        build([0.0] * 12, 100, 100, pool={"dead_mcm": 10, "lowest_level_m": 20}, **each_month), 70
    )
    assert run.turbine_mcm[:2] == pytest.approx([18, 0])
    assert run.environmental_mcm[:5] == pytest.approx([8, 8, 8, 6, 0])
    assert run.withdrawal_mcm[:5] == pytest.approx([4, 4, 4, 0, 0])
    assert measure(run).environmental_shortfall_mcm == pytest.approx(96 - 30)


def test_losses_and_rain_act_on_the_mean_pool(build):
    scheme = build([0.0] * 12, 200, 10, evaporation_m=0.2, seepage_m=0.05, rain_m=0.1, seepage_share=0.02)
    run = Rule(np.zeros(12)).run(scheme, 100)
    end = (100 * 0.99 - 2 * 0.15) / 1.01
    assert run.storage_mcm[0] == pytest.approx(end)
    assert (run.evaporation_mcm[0], run.rain_mcm[0]) == pytest.approx((0.4, 0.2))
    assert run.seepage_mcm[0] == pytest.approx(0.1 + 0.01 * (100 + end))


def test_silt_in_live_storage_cuts_firm_power_in_proportion(build):
    scheme = build(WET_THEN_DRY, 200, 100, pool={"dead_mcm": 50})
    silted = scheme.reservoir.silted(30)
    assert (silted.full_mcm, silted.active_mcm) == pytest.approx((170, 120))


def test_a_rule_says_what_set_each_release(build):
    scheme = build([500, 40, 0, 0, 0] + [0] * 7, 60, 20)
    rule = Rule(FLAT * 10, hedge_below_mcm=np.full(12, 40.0), hedge_share=0.8)
    assert rule.run(scheme, 60).reasons[:5] == ["capacity", "surplus", "target", "hedging", "empty"]
