"""Synthetic NetCDF files, laid out as Caravan's, GRDC's and GloFAS's are."""

import netCDF4
import numpy as np
import pytest

from headpond.dss.readers.records import read_flows, read_rainfall
from headpond.models.errors import InputError

DAYS = 365
FLOW = 1.0 + np.arange(DAYS) % 7
SINCE = {"units": "days since 2001-01-01 00:00:00"}


@pytest.fixture
def archive(tmp_path):
    """Write a file with a variable for each keyword: its dimensions, its values and its attributes."""

    def write(form="NETCDF4", **variables):
        with netCDF4.Dataset(tmp_path / "series.nc", "w", format=form) as dataset:
            for name, (dimensions, values, attributes) in variables.items():
                values = np.asarray(values)
                for dimension, size in zip(dimensions.split(), values.shape, strict=True):
                    if dimension not in dataset.dimensions:
                        dataset.createDimension(dimension, size)
                kind = str if values.dtype.kind == "U" else values.dtype
                fill = -999.0 if values.dtype.kind == "f" else None
                variable = dataset.createVariable(name, kind, dimensions.split(), fill_value=fill)
                variable[...] = values
                variable.setncatts(attributes)
        return tmp_path / "series.nc"

    return write


def assert_flow(series, factor=1):
    assert str(series.daily.index[0].date()) == "2001-01-01"
    np.testing.assert_allclose(series.daily, factor * FLOW * 0.0864, rtol=1e-6)


def test_caravan(archive, notes):
    path = archive(
        date=("date", np.arange(-730, DAYS), SINCE),
        total_precipitation_sum=("date", np.full(730 + DAYS, 2.0), {}),
        streamflow=("date", np.r_[np.full(730, np.nan), FLOW].astype("f4"), {}),
    )
    assert_flow(read_flows(path, notes, catchment_km2=86.4))
    assert read_rainfall(path, notes).monthly["2001-01"] == 62
    assert [reading.unit for reading in notes.readings] == ["mm/day", "mm/day"]


@pytest.fixture(params=["NETCDF4", "NETCDF3_CLASSIC"])
def grdc(archive, request):
    flows = np.c_[FLOW, 2 * FLOW, FLOW]
    flows[3, 1] = -999  # Midway between its neighbours, so that filling restores it.
    names = np.array(["UPPER", "LOWER", "OTHER"])
    is_classic = request.param != "NETCDF4"
    return archive(
        request.param,
        time=("time", np.arange(DAYS, dtype="i4"), SINCE),
        id=("id", np.array([101, 102, 103], "i4"), {}),
        station_name=("id letter", names.astype("S").view("S1").reshape(3, 5), {})
        if is_classic
        else ("id", names, {}),
        geo_x=("id", [80.0, 80.5, 81.0], {}),
        geo_y=("id", [7.0, 7.0, 7.0], {}),
        runoff_mean=("time id", flows, {"units": "m3/s"}),
    )


@pytest.mark.parametrize("choice", [{"station": "102"}, {"station": "lower"}, {"point": (80.5, 7.1)}])
def test_grdc_by_station_or_point(grdc, choice, notes):
    assert_flow(read_flows(grdc, notes, **choice), 2)
    # A degree of latitude is 111.2 km.
    assert ('station "102", at 80.5000, 7.0000, 11.1 km' in notes.warnings[0]) == ("point" in choice)
    assert "filled 1 missing day" in notes.warnings[-1]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, r'3 series.*"101", "102", "103" with --station.*--point'),
        ({"station": "104"}, r'no station "104".*"101"'),
        ({"point": (7, 80.5)}, "longitude first"),
        ({"station": "101", "column": "stage"}, r'no series "stage".*"runoff_mean"'),
    ],
)
def test_a_choice_that_fits_nothing(grdc, options, message, notes):
    with pytest.raises(InputError, match=message):
        read_flows(grdc, notes, **options)


def test_a_file_cut_short(grdc, notes):
    grdc.write_bytes(grdc.read_bytes()[:-3000])
    with pytest.raises(InputError, match="Download it again"):
        read_flows(grdc, notes, station="101")


@pytest.fixture
def glofas(archive):
    cells = np.ones((3, 4))
    cells[0, 3] = 50
    return archive(
        valid_time=("valid_time", 86_400 * np.arange(1, DAYS + 1), {"units": "seconds since 2001-01-01"}),
        latitude=("latitude", [-9.95, -10.0, -10.05], {}),
        longitude=("longitude", [300.0, 300.05, 300.1, 300.15], {}),
        dis24=(
            "valid_time latitude longitude",
            FLOW[:, None, None] * cells,
            {"units": "m**3 s**-1", "long_name": "Mean discharge in the last 24 hours"},
        ),
    )


def test_glofas_by_the_nearest_cell(glofas, notes):
    assert_flow(read_flows(glofas, notes, point=(-59.86, -9.96)), 50)
    assert not notes.serious_warnings
    assert_flow(read_flows(glofas, notes, point=(-59.9, -10)))
    assert "carries 50.0 times its flow" in notes.serious_warnings[0]


def test_a_point_on_the_command_line(glofas, cli, cli_json):
    river = cli_json("flows", glofas, "--point", "-59.86,-9.96")
    assert river["mean_annual_mcm"] == pytest.approx(50 * FLOW.sum() * 0.0864)
    assert "swap the two" in cli("flows", glofas, "--point", "10,120").stderr
    assert "--point" in cli("flows", glofas).stderr


@pytest.mark.parametrize("zone", [" +05:30", "+1000", " -6:00", "Z"])
def test_days_are_those_of_the_files_own_clock(zone, archive, notes):
    time = ("time", np.arange(DAYS), {"units": SINCE["units"] + zone})
    assert_flow(read_flows(archive(time=time, discharge=("time", FLOW, {"units": "m3 s-1"})), notes))


def test_monthly_rain_stamped_at_the_end_of_its_bounds(archive, notes):
    edges = np.array([0, 31, 59, 90.0])
    path = archive(
        time=("time", edges[1:], SINCE | {"bounds": "time_bnds", "calendar": "noleap"}),
        time_bnds=("time side", np.c_[edges[:-1], edges[1:]], {}),
        pr=("time", np.full(3, 1 / 86_400), {"units": "kg m-2 s-1"}),
    )
    rain = read_rainfall(path, notes).monthly
    assert str(rain.index[0]) == "2001-01"
    assert rain.tolist() == pytest.approx([31, 28, 31])


@pytest.mark.parametrize(
    ("time", "dimensions", "unit", "message"),
    [
        ({}, "time", "mm", "no variable holds times"),
        ({"units": "months since 2001-01-01"}, "time", "mm", "its times.*cannot be read"),
        ({"units": "days since 2001-02-01", "calendar": "360_day"}, "time", "mm", "days that do not exist"),
        (SINCE, "time member", "mm", "40 series, along member"),
        (SINCE, "time", "m", "unit is in doubt"),
    ],
)
def test_what_is_no_plain_series_is_refused(archive, time, dimensions, unit, message, notes):
    values = np.ones([40] * len(dimensions.split()))
    path = archive(time=("time", np.arange(40), time), precip=(dimensions, values, {"units": unit}))
    with pytest.raises(InputError, match=message):
        read_rainfall(path, notes)
