import numpy as np
import pandas as pd
import pytest

from headpond.dss import InputError, load_study
from headpond.dss.notes import Notes
from headpond.dss.sweeps.options import parse_vary
from headpond.dss.sweeps.plan import make_plan


def plan(study, vary=None, table=None, samples=None, seed=1):
    return make_plan(load_study(study), vary, table, samples, seed, Notes())


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("0.1:0.3:0.1", [0.1, 0.2, 0.3]),
        ("20:50:20", [20, 40]),
        ("1:0.5:-0.25", [1.0, 0.75, 0.5]),
        ("annual,monthly", ["annual", "monthly"]),
        ("[20,40],[30]", [[20, 40], [30]]),
        ("1,{pert=[1,2,4]}", [1, {"pert": [1, 2, 4]}]),
        ("C:\\wet.csv, dry.csv", ["C:\\wet.csv", "dry.csv"]),
    ],
)
def test_values_are_read_as_typed(text, values):
    found = parse_vary([f"key={text}"])["key"]
    assert found == values
    assert list(map(type, found)) == list(map(type, values))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--vary design.reliabilty=0.8,0.9", "design.reliability"),
        ("--vary design.reliability=0.8,1.2", "Scenario 2 (design.reliability = 1.2)"),
        ("--vary design.reliability=0.8,nan", "finite"),
        ("--vary design.reliability=0.8,0.8", "twice"),
        ("--vary design.reliability=0.8 --vary design.reliability=0.9", "twice"),
        ("--vary design.reliability", "no values"),
        ("--vary design.reliability=0.8,,0.9", "empty"),
        ("--vary design.reliability=0.5:0.9", "--samples"),
        ("--vary design.reliability=0.9:0.5:0.1", "never reaches"),
        ("--vary design.reliability=0.5:0.9:0", "never reaches"),
        ("--vary design.reliability=0.5,0.9 --samples 5", "LOW:HIGH"),
        ("--vary design.reliability=0.5:1.001 --samples 5", "1 or less"),
        ("--vary inflow.file=inflow.csv,gone.csv", "gone.csv"),
        ("--vary inflow.scale=1:1000:1 --vary climate.mean_factor=1:101:1", "101,000 scenarios (1000 x 101)"),
        ("--vary inflow.scale=1:1e30:1", "the limit is 100,000"),
        ("--vary inflow.scale=1:2 --samples 100001", "the limit is 100,000"),
        ("--vary inflow.scale=1,2 --metric profit", "net_energy"),
        ("--vary inflow.scale=1,2 --threshold bc_ration>1", "Did you mean bc_ratio?"),
        ("--vary inflow.scale=1,2 --threshold bc_ratio", "cannot be read"),
        ("--vary inflow.scale=1,2 --jobs 0", "1 or more"),
        ("", "varies nothing"),
    ],
)
def test_a_bad_sweep_is_refused_before_any_work(cli, tiny, tmp_path, options, message):
    done = cli("sweep", tiny, *options.split())
    assert done.exit_code == 2
    assert message in done.stderr
    assert not (tmp_path / "results").exists()


def test_a_latin_hypercube_draws_once_from_each_strip(tiny):
    ranges = {"economics.tariff_per_kwh": (1, 3), "economics.seed": (0, 19)}
    drawn = pd.DataFrame(plan(tiny, ranges, samples=20).rows)
    assert sorted(np.floor((drawn["economics.tariff_per_kwh"] - 1) * 10)) == list(range(20))
    assert sorted(drawn["economics.seed"]) == list(range(20))
    assert plan(tiny, ranges, samples=20).rows == drawn.to_dict("records")
    assert plan(tiny, ranges, samples=20, seed=2).rows != drawn.to_dict("records")


def test_a_table_is_crossed_with_a_grid_and_a_blank_keeps_the_studys_value(tiny):
    table = tiny / "cases.csv"
    table.write_text('name,design.reliability,design.heights_m\n2050,,"[20, 30]"\nsafe,0.95,40\n')
    found = plan(tiny, {"inflow.scale": np.array([1.0, 2.0])}, table)
    assert [list(found.shown(row).values()) for row in found.rows[1:3]] == [
        ["2050", 0.8, [20, 30], 2.0],
        ["safe", 0.95, 40, 1.0],
    ]
    assert found.varied == ["name", "design.reliability", "design.heights_m", "inflow.scale"]


def test_a_dataframes_gaps_are_blanks(tiny):
    table = pd.DataFrame({"inflow.scale": [0.5, np.nan], "design.reliability": [np.nan, 0.9]})
    assert plan(tiny, table=table).rows == [{"inflow.scale": 0.5}, {"design.reliability": 0.9}]


@pytest.mark.parametrize("values", [0.9, "annual", []])
def test_values_must_be_a_list_of_some(tiny, values):
    with pytest.raises(InputError, match=r"design\.reliability"):
        plan(tiny, {"design.reliability": values})
