"""A reservoir's emissions in the carbon account. 10 km2 in the moist tropics emit 17,561 t, then 4,153."""

import pytest

from headpond.dss.appraisal.appraise import appraise_projects
from headpond.dss.appraisal.carbon import design_emissions
from headpond.dss.notes import Notes
from headpond.dss.present.account.emissions import carbon_account
from headpond.models.errors import InputError

PLANT = """
[costs]
construction = 100e6
om_share = 0.02
[economics]
tariff_per_kwh = 0.1
construction.years = 2
plant = { installed_mw = 40, energy_gwh = 100, pool_km2 = 10 }
"""
ZONE = {"climate_zone": "tropical-moist-wet"}
PRICED = {"grid_t_per_mwh": 0.5, "price_per_t": 10}
BOREAL_T = (20 * (940 * 44 / 12 + 27.7 * 1.09 * 27) + 80 * 13.6 * 1.09 * 27) / 100
DRY_TROPICS_T = (20 * (2950 * 44 / 12 + 392.3 * 1.09 * 27) + 80 * 283.7 * 1.09 * 27) / 100


@pytest.fixture
def counted(appraised):
    return lambda carbon, **keys: appraised(PLANT, **{"economics.carbon": carbon, **keys})


def yearly_cost(result):
    return list(result.streams_by_year.query("stream == 'pool_emissions'")["mean"])


def shown(result):
    document = result.to_dict()
    account = carbon_account(document, document)
    return " ".join([*(f"{each.label} {each.text} {each.note}" for each in account.figures), account.note])


def test_a_zone_alone_gives_tonnes_and_moves_no_money(counted, appraised):
    result = counted(ZONE, **{"economics.line_loss": 0.2})
    carbon = result.carbon
    assert (carbon.avoided_t_per_year, carbon.net_avoided_t_per_year) == (None, None)
    assert (carbon.pool_t_per_year, carbon.pool_g_per_kwh) == pytest.approx((6834, 6834 / 80), rel=1e-4)
    assert result.npv == appraised(PLANT, **{"economics.line_loss": 0.2}).npv
    assert not result.warnings
    for words in ("first 20 years 17,561", "later 4,153", "85.4 g CO2e per kWh tropical-moist-wet"):
        assert words in shown(result)


def test_the_first_twenty_years_cost_more(counted, appraised):
    result = counted(ZONE | PRICED)
    costs = [0] * 3 + [175_610] * 20 + [41_530] * 30
    assert yearly_cost(result) == pytest.approx(costs, abs=5)
    gain = sum((500_000 - costs[year]) / 1.1**year for year in range(3, 53))
    assert result.npv.mean - appraised(PLANT).npv.mean == pytest.approx(gain, rel=1e-4)
    assert result.carbon.net_avoided_t_per_year == pytest.approx(50_000 - 6834, abs=1)


def test_the_twenty_years_run_from_a_start_in_mid_year_and_end_with_the_plant(counted):
    costs = yearly_cost(counted(ZONE | PRICED, **{"economics.construction.years": 2.5}))
    assert (costs[3], costs[23]) == pytest.approx((175_610 / 2, (175_610 + 41_530) / 2), abs=5)
    short = yearly_cost(counted(ZONE | PRICED, **{"economics.life_years": 12}))
    assert sum(short) == pytest.approx(12 * 175_610, rel=1e-4)


def test_the_users_own_flux_wins(counted):
    result = counted(ZONE | PRICED | {"pool_t_per_km2_year": 300})
    assert yearly_cost(result)[3:] == pytest.approx([30_000] * 50)
    assert (result.carbon.pool_g_per_kwh, result.pool_emissions.climate_zone) == (pytest.approx(30), None)
    assert any("climate_zone is not used" in text for text in result.warnings)
    assert "your flux" in shown(result)


def test_with_no_zone_the_range_is_shown_and_nothing_is_counted(counted):
    result = counted(PRICED)
    pool = result.pool_emissions
    assert (pool.pool_low_g_per_kwh, pool.pool_high_g_per_kwh) == pytest.approx(
        (BOREAL_T / 100, DRY_TROPICS_T / 100)
    )
    assert (pool.pool_g_per_kwh, result.carbon.pool_t_per_year) == (None, None)
    assert "pool_emissions" in result.not_valued
    assert "12 to 112 g CO2e per kWh" in shown(result)


def test_a_price_with_no_grid_factor_is_called_one_sided(counted):
    result = counted(ZONE | {"price_per_t": 10})
    assert "carbon_avoided" in result.not_valued
    assert any("gains nothing for the plants" in text for text in result.warnings)


def test_a_pool_that_emits_more_than_the_grid_is_pointed_out(counted):
    result = counted(ZONE | {"trophic_state": "eutrophic", "grid_t_per_mwh": 0.1})
    assert "emits more than the plants that the dam displaces" in shown(result)


def test_a_plant_with_no_tariff_still_has_its_emissions(appraised):
    result = appraised(PLANT.replace("tariff_per_kwh = 0.1", ""), **{"economics.carbon": ZONE})
    assert result.pool_emissions.pool_g_per_kwh == pytest.approx(68.34, abs=0.01)


def test_a_designs_figure_is_that_of_its_carbon_account(economics_of, project):
    keys = {"costs.construction": 1e8, "economics.tariff_per_kwh": 0.1, "economics.own_use": 0.04}
    economics, design = (
        economics_of(**keys, **{"economics.carbon": ZONE}),
        project(terrain_factors=(0.7, 1.0)),
    )
    delivered_gwh = 120 * 0.96 * (0.7 + 4 + 1) / 6
    expected = pytest.approx(6834 / 5 / delivered_gwh, rel=1e-4)
    assert design_emissions(economics, design)["pool_g_per_kwh"] == expected
    assert appraise_projects(economics, [design], Notes())[0].carbon.pool_g_per_kwh == expected
    assert set(design_emissions(economics, project([0.0])).values()) == {None}


@pytest.mark.parametrize(
    ("carbon", "message"),
    [
        ({"climate_zone": "tropical"}, "tropical-moist-wet"),
        ({"trophic_state": "eutrophic", "grid_t_per_mwh": 0.5}, "give climate_zone"),
        ({"price_per_t": 10}, "no tonnes to count"),
    ],
)
def test_keys_that_are_refused(counted, carbon, message):
    with pytest.raises(InputError, match=message):
        counted(carbon)


def test_a_zone_needs_an_area(appraised):
    with pytest.raises(InputError, match="climate_zone needs an area"):
        appraised(PLANT.replace(", pool_km2 = 10", ""), **{"economics.carbon": ZONE})
