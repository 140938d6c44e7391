"""Files of hourly prices."""

import pandas as pd
import pytest

from headpond.dss.notes import Notes
from headpond.dss.readers.prices import read_hourly_prices
from headpond.models.errors import InputError

TIMES = pd.date_range("2021-01-01", periods=24 * 40, freq="h")


def price(time):
    """EUR/MWh: below zero until 05:00."""
    return 10.5 * (time.hour - 5)


def read(tmp_path, header, line, times=TIMES):
    path, notes = tmp_path / "prices.csv", Notes()
    path.write_text("\n".join([header, *map(line, times)]), encoding="utf-8")
    return read_hourly_prices(path, notes), notes


FORMS = {
    "date,local_hour,price_eur_mwh": lambda t: f"{t:%Y-%m-%d},{t.hour},{price(t)}",
    "time,Price (EUR/MWh)": lambda t: f"{t:%Y-%m-%dT%H:%M}+01:00,{price(t)}",
    "Date,Hour ending,EUR per kWh": lambda t: f"{t:%m/%d/%Y},{t.hour + 1},{price(t) / 1000}",
    "Datum;Stunde;Preis [€/MWh]": lambda t: f"{t:%d.%m.%Y};{t:%H:%M};{price(t)}".replace(
        ".5", ",5"
    ).removesuffix(".0"),
    '"MTU (CET/CEST)","Day-ahead Price [EUR/MWh]","Currency"': lambda t: (
        f'"{t:%d.%m.%Y %H:%M} - {t + pd.Timedelta(hours=1):%d.%m.%Y %H:%M}","{price(t)}","EUR"'
    ),
    "date,hour,load,price\n,,MW,EUR/MWh": lambda t: f"{t:%Y-%m-%d},{t.hour},5000,{price(t)}",
}


@pytest.mark.parametrize("header", FORMS)
def test_each_form_gives_the_same_prices(tmp_path, header):
    prices, notes = read(tmp_path, header, FORMS[header])
    assert prices["hour"].tolist() == TIMES.hour.tolist()
    assert prices["month"].tolist() == TIMES.month.tolist()
    assert prices["per_kwh"].tolist() == pytest.approx([price(time) / 1000 for time in TIMES])
    assert notes.readings[0].unit.startswith("EUR per ")
    assert not notes.warnings


def test_summer_time_needs_no_repair_but_a_gap_is_reported(tmp_path):
    header = "time,Price (EUR/MWh)"
    year = pd.date_range("2021-01-01", periods=8760, freq="h", tz="Europe/Berlin")
    prices, notes = read(tmp_path, header, FORMS[header], year)
    assert len(prices) == 8760
    assert not notes.warnings
    _, notes = read(tmp_path, header, FORMS[header], TIMES.delete(range(100, 130)))
    assert notes.warnings == ["prices.csv: 30 of its 960 hours have no price, and are left out of the means."]


@pytest.mark.parametrize(
    ("header", "line", "words"),
    [
        ("time,price", "{t:%Y-%m-%d %H:%M},50", "is not plainly stated"),
        ("time,price (ct/kWh)", "{t:%Y-%m-%d %H:%M},5", "whole units of currency"),
        ("time,price (kEUR/MWh)", "{t:%Y-%m-%d %H:%M},5", "whole units of currency"),
        ("date,price (EUR/MWh)", "{t:%Y-%m-%d},50", "gives no hour of the day"),
        ("time,DE (EUR/MWh),FR (EUR/MWh)", "{t:%Y-%m-%d %H:%M},50,60", "could each be the price"),
        ("time,flow", "{t:%Y-%m-%d %H:%M},50", "is a column of prices"),
        ("hour,price (EUR/MWh)", "{t.hour},50", "no column holds dates"),
    ],
)
def test_what_is_not_understood_is_refused(tmp_path, header, line, words):
    with pytest.raises(InputError, match=words):
        read(tmp_path, header, lambda t: line.format(t=t))
