"""What is typed in a field is read as it was meant, or refused."""

import tomllib

import pytest

pytest.importorskip("tomlkit")

from pathlib import Path

from headpond.dss.app.study_file import changed
from headpond.dss.app.typed import text_of, value_of
from headpond.dss.examples import EXAMPLES
from headpond.dss.study.keys import faults_of, look_up, study_keys
from headpond.dss.study.load import study_from_keys
from headpond.models.errors import InputError

KEYS = study_keys()
HEIGHTS = KEYS["design.heights_m"]
PLACE = [86.123456789, 27.5]
SAMPLES = (
    *(0, 1, 7, 1200, 2020, 0.5, 1.25, 1e-7, 1e22, -0.01, 0.1 + 0.2, True, False),
    *(
        "2020",
        "1,5 km.csv",
        "[old] a.csv",
        "2001-06",
        "true",
        ["a, b.tif", "c.tif"],
        "19 33 34 N, 73 51 18 E",
    ),
    *([7], [1], [100, 200], PLACE, [0.5] * 12, [PLACE, [87, 28]], [[0, 0], [1, 1]], [[0.5, 0.8], [1, 0.9]]),
    *(
        {"a b": {}},
        {"a b": 1},
        {"2030": 0.5},
        {"low": 0.1, "likely": 0.2, "high": 0.4},
        {"a": {"file": "a.shp"}},
    ),
    *(
        {"31": 0.03},
        {"dam": {"cost": 1e6}},
        {"homes": {"energy_gwh": 5}},
        [["costs.factor", "economics.construction.years", 0.5]],
    ),
    [{"point": PLACE, "mean_m3s": 12.5}],
)


def is_valid(key, value):
    faults = faults_of(changed({}, {key: value}), Path())
    return not any(f"{at}.".startswith(f"{key}.") for at in faults)


def test_every_key_comes_back_from_its_text():
    shown = [tomllib.loads(path.read_text(encoding="utf-8")) for path in EXAMPLES.glob("*/study.toml")]
    wrong, untried = [], []
    for name, key in KEYS.items():
        own = [key.default, *key.choices, *(look_up(keys, name) for keys in shown)]
        own = [changed({}, {"key": value})["key"] for value in own if value is not None]
        # The schema is lenient, and takes "2020" for a number and 1 for true.
        samples = [each for each in SAMPLES if isinstance(each, str) == (key.is_text or key.is_file)]
        values = own + [value for value in samples if is_valid(name, value)]
        untried += [] if values else [name]
        for value in values:
            back = value_of(key, text_of(value))
            # Where a number will do, it stands for a list of one.
            if back != value and not ([back] == value and is_valid(name, back)):
                wrong.append((name, value, back))
    assert wrong == []
    assert untried == []


@pytest.mark.parametrize(
    "text",
    [
        *(
            "0,08",
            "1,200",
            "1 200",
            "1\u00a0200",
            "1\u202f200,5",
            "1'200",
            "1.200",
            "25.000",
            "1.200,5",
            "1,200.5",
        ),
        *(
            "1.200.000",
            "1,200,000",
            "1,20,000",
            "1,5, 2,5",
            "1,5; 2,5",
            "1,5 2,5",
            "1,5\t2,5",
            "1,000, 2,000",
        ),
        *("1 200, 1 500", "1 200,5", "[1,200, 1,500]", ",5", "1,5e3", "40-60"),
    ],
)
def test_a_number_that_could_be_read_in_two_ways_is_refused(text):
    with pytest.raises(InputError, match="two ways"):
        value_of(HEIGHTS, text)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (" ", None),
        ("40, 60,", [40, 60]),
        ("100; 200", [100, 200]),
        ("100\t200", [100, 200]),
        ("40 60", [40, 60]),
        ("6,7,8,9", [6, 7, 8, 9]),
        ("86.5,127.25", [86.5, 127.25]),
        ("[100,200]", [100, 200]),
        ("1e3, -.5", [1000, -0.5]),
        ("0.080", 0.08),
        ("86.125", 86.125),
    ],
)
def test_a_plain_number_or_list_is_read(text, value):
    assert value_of(None, text) == value


def test_one_month_is_a_list_of_months():
    keys = {"design": {"wet_months": value_of(KEYS["design.wet_months"], "7")}}
    assert study_from_keys(keys, Path("study.toml")).design.wet_months == (7,)
