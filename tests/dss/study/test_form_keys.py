import pytest

from headpond.dss.study.keys import keys_matching, keys_named, study_keys


@pytest.mark.parametrize(
    ("sentence", "keys"),
    [
        ("Give site.land_use or site.landcover.", ["site.land_use", "site.landcover"]),
        ("Set catchment_km2 in [inflow].", ["inflow.catchment_km2"]),
        ("[inflow] catchment_km2 is 40, but the DEM drains 72.", ["inflow.catchment_km2"]),
        ("inflow.csv and inputs/site.dem are files.", []),
    ],
)
def test_a_sentence_is_cut_at_the_keys_that_it_names(sentence, keys):
    pieces = keys_named(sentence)
    assert "".join(words for words, _ in pieces) == sentence
    assert [key for _, key in pieces if key] == keys


@pytest.mark.parametrize(
    ("key", "label", "unit"),
    [
        ("sediment.yield_t_km2", "Yield", "t per km2"),
        ("economics.thermal.fuel_l_per_kwh", "Thermal: Fuel", "l per kWh"),
        ("costs.om_per_kw_year", "O&M", "per kW a year"),
    ],
)
def test_a_compound_unit_is_kept_whole(key, label, unit):
    assert (study_keys()[key].label, study_keys()[key].unit) == (label, unit)


def test_a_list_of_tables_is_one_key():
    assert [key for key in study_keys() if key.startswith("sites.gauges")] == ["sites.gauges"]


def test_a_key_is_found_by_its_label_before_others_that_mention_it():
    assert keys_matching("Minimum operating")[0] == "reservoir.lowest_level_m"
