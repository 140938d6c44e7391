"""The arithmetic of Ramachandra et al. (2001), from its printed inputs, through the example's settings."""

import pytest

from headpond.dss.appraisal.appraise import appraise_projects
from headpond.dss.appraisal.pricing import price
from headpond.dss.inputs.economics.assumptions import read_economics
from headpond.dss.inputs.economics.prices import tariff_prices
from headpond.dss.notes import Notes
from headpond.dss.study.load import load_study
from headpond.models.works.footprint import FloodedLand

# By height: km2 of forest, garden and paddy (Table 2), electrical cost (Table 7) and GWh (Table 8).
PRINTED = {
    107: (88.53, 2.66, 1.49, 1101.98, 746.66),
    97: (60.27, 1.21, 0.68, 1140.34, 760.55),
    87: (25.93, 1.32, 0.69, 1508.66, 780.06),
    82: (18.84, 0.96, 0.50, 1830.94, 796.36),
    77: (14.06, 1.30, 0.57, 2061.13, 810.82),
    72: (11.01, 1.02, 0.45, 2368.06, 816.48),
    67: (4.49, 0.68, 0.32, 2541.56, 823.55),
}
RECOMPUTED_BC = {
    "I": (1.35, 1.69, 1.76, 1.79, 1.76, 1.72, 1.69),
    "II": (1.18, 1.51, 1.68, 1.73, 1.72, 1.69, 1.68),
    "III": (1.04, 1.36, 1.59, 1.66, 1.67, 1.65, 1.67),
    "IV": (0.26, 0.38, 0.70, 0.85, 0.98, 1.07, 1.36),
    "V": (0.14, 0.21, 0.43, 0.55, 0.67, 0.77, 1.13),
    "VI": (0.04, 0.06, 0.14, 0.19, 0.26, 0.31, 0.61),
}


@pytest.fixture
def paper(examples, project):
    """Money and a design with the paper's own electrical cost at that height, and its energy."""

    def at(height, efficiency=1.0, spared=None, **keys):
        *areas, electrical, gwh = PRINTED[height]
        settings = {"costs.equipment": None, "costs.equipment_per_kw": electrical * 10, **keys}
        study = load_study(examples / "magod-paper", settings)
        classes = study.site.classes
        land = tuple(
            FloodedLand(name, area, 0, classes[name].value_per_ha)
            for name, area in zip(("forest", "garden", "paddy"), areas, strict=True)
        )
        design = project([gwh * efficiency], height_m=height, site={"land": land}, spared_biomass_gwh=spared)
        return read_economics(study.economics, study.costs, Notes()), design

    return at


@pytest.mark.parametrize(
    ("height", "land", "spared", "total", "annual", "per_kwh"),
    [
        (107, 1282.99, 0, 5378.99, 798.67, (1.070, 1.528, 1.528)),
        (67, 218.60, 319.86, 4247.88, 630.72, (0.766, 1.094, 0.916)),
    ],
)
def test_table_8(paper, height, land, spared, total, annual, per_kwh):
    keys = {"costs.land": land * 1e6}
    gross = price(*paper(height, **keys)).pricing
    net = price(*paper(height, 0.7, 0.35 * spared, **keys)).pricing
    assert (gross.cost / 1e6, gross.annual_cost / 1e6) == pytest.approx((total, annual), abs=0.03)
    assert (gross.annual_unit_cost, net.annual_unit_cost, net.annual_unit_cost_with_biomass) == pytest.approx(
        per_kwh, abs=5e-4
    )


def test_the_sectors_give_the_mean_tariff(paper):
    assert tariff_prices(paper(107)[0]).firm_per_gwh / 1e6 == pytest.approx([1.25533] * 12, abs=1e-5)


@pytest.mark.parametrize(("place", "height"), list(enumerate(PRINTED)))
def test_the_six_land_cases(paper, place, height):
    def cases(efficiency):
        economics, design = paper(height, efficiency)
        return appraise_projects(economics, [design], Notes())[0].land_cases.set_index("case")

    expected = {case: ratios[place] for case, ratios in RECOMPUTED_BC.items()}
    gross = cases(1.0)
    assert gross["annual_bc_ratio"].to_dict() == pytest.approx(expected, abs=0.0051)
    assert gross["passes_on_annual_charges"].to_dict() == {
        case: ratio >= 1.5 for case, ratio in expected.items()
    }
    assert not cases(0.7)["passes_on_annual_charges"].any()


def test_depreciation_is_in_the_annual_ratio_alone(paper):
    with_it = price(*paper(87)).pricing
    without = price(*paper(87, **{"economics.depreciation_share": 0})).pricing
    assert with_it.bc_ratio == without.bc_ratio == pytest.approx(without.annual_bc_ratio)
    assert with_it.annual_bc_ratio == pytest.approx(without.annual_bc_ratio * 0.130417 / 0.148477, rel=1e-5)


@pytest.mark.parametrize(("mw", "efficiency", "cost"), [(400, 0.8, 2e8), (25, 0.8, 5e7), (50, 0.9, 2e8 / 3)])
def test_a_quoted_equipment_cost_is_scaled_by_water_power(examples, project, mw, efficiency, cost):
    """A made-up quote for 125 MW of water power. The plants have 4, 1/4 and 4/9 times that."""
    quote = {"cost": 1e8, "at_mw": 100, "at_efficiency": 0.8, "exponent": 0.5}
    study = load_study(examples / "magod-paper", {"costs.equipment": quote})
    economics = read_economics(study.economics, study.costs, Notes())
    items = price(economics, project(installed_mw=mw, efficiency=efficiency)).pricing.cost_items
    assert items["equipment"] == pytest.approx(cost)
