"""Agencies' files, read as they came. The means were worked out apart from this code."""

import numpy as np
import pytest

from headpond.dss.readers.curves import read_curve
from headpond.dss.readers.records import read_flows, read_rainfall

pytestmark = pytest.mark.realdata
ACRE_KM2, ACRE_FOOT_MCM = 0.004046856, 0.001233482


def yearly_mean(series):
    return series.monthly.groupby(series.monthly.index.month).mean().sum()


@pytest.mark.parametrize(
    ("name", "options", "mcm"),
    [
        ("usgs_11094000_tujunga_daily_cfs.csv", {}, 10.769),
        ("usgs_03331500_tippecanoe_daily.rdb.txt", {}, 802.46),
        ("camels_13331500_streamflow_qc.txt", {}, 393.71),
        (
            "usbr_colorado_natural_flow_monthly.xlsx",
            {"sheet": "Total Natural Flow", "column": "VirginRiver.Inflow", "unit": "acre-ft"},
            210.35,
        ),
        ("hoover_release_year_by_month_af.txt", {"unit": "acre-ft"}, 12_042.9),
    ],
)
def test_flows(name, options, mcm, shared, notes):
    assert yearly_mean(read_flows(shared / "flow" / name, notes, **options)) == pytest.approx(mcm, rel=1e-4)
    assert not notes.serious_warnings


def test_rainfall(shared, notes):
    everywhere = shared / "rainfall" / "imd_subdivision_monthly_1901_2017.csv"
    assert yearly_mean(read_rainfall(everywhere, notes, station="Konkan & Goa")) == pytest.approx(
        2988, abs=0.5
    )
    alone = read_rainfall(shared / "rainfall" / "imd_coastal_karnataka_1901_2017.csv", notes)
    assert len(alone.monthly) == 117 * 12
    assert "(2012-01)" in notes.warnings[1]
    assert not notes.serious_warnings
    np.testing.assert_allclose(
        alone.monthly, read_rainfall(everywhere, notes, station="coastal karnataka").monthly
    )


def test_powell_curves_agree(shared, notes):
    folder = shared / "reservoir"
    clean = read_curve(folder / "powell_elevation_area_capacity_2017.csv", notes)
    top = [3710 * 0.3048, 165_218 * ACRE_KM2, 26_642_860 * ACRE_FOOT_MCM]
    np.testing.assert_allclose(clean.iloc[-1], top, rtol=1e-5)
    np.testing.assert_allclose(
        read_curve(folder / "powell_area_capacity_2017.xlsx", notes, sheet="2017Bathymetry"), clean
    )
    untidy = read_curve(
        folder / "powell_area_capacity_compare.csv",
        notes,
        area_column="2017 Area",
        volume_column="2017 Active Storage",
    )
    active = clean.iloc[-len(untidy) :].to_numpy()
    # The untidy sheet is rounded to 100 acres and 10,000 acre-feet.
    np.testing.assert_allclose(untidy["area_km2"], active[:, 1], atol=51 * ACRE_KM2)
    np.testing.assert_allclose(untidy["volume_mcm"], active[:, 2] - active[0, 2], atol=6000 * ACRE_FOOT_MCM)


def test_powell_operations(shared, notes):
    path = shared / "reservoir" / "powell_monthly_operations.csv"
    assert str(read_flows(path, notes, column="Inflow").monthly.index[0]) == "1963-04"
    assert read_flows(path, notes, column="Unregulated Inflow").monthly.min() == 0
    assert any("3 negative flows" in warning for warning in notes.warnings)
