"""`headpond appraise` as a user meets it."""

import subprocess
import sys

import pytest

from headpond.dss.jobs.appraise import appraise

PLANT = """
[costs]
construction = 100
om_share = 0.01
[economics]
money_unit = "million"
tariff_per_kwh = 0.1
life_years = 20
draws = 2000
construction.years = 0
plant = { installed_mw = 40, energy_gwh = 150 }
"""


@pytest.fixture
def write(tmp_path):
    def to_file(text, name="flows.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return to_file


def test_a_table_with_two_irrs(cli_json, write):
    table = write("year,benefit,cost\n0,0,50\n1,0,100\n2,600,0\n3,300,0\n4,0,100\n")
    document = cli_json("appraise", table, "--rate", 0.1)
    assert document["irr_roots"] == pytest.approx([-0.769, 1.854], abs=5e-4)
    npv = -50 - 100 / 1.1 + 600 / 1.1**2 + 300 / 1.1**3 - 100 / 1.1**4
    assert document["npv"] == pytest.approx(
        {"mean": npv, "sd": 0, "p5": npv, "p50": npv, "p95": npv, "sampling_error": 0}
    )
    assert (document["probability_of_loss"], document["sensitivity"]) == (0, [])
    assert cli_json("appraise", table, "--rate", 0)["npv"]["mean"] == 650


@pytest.mark.parametrize(
    ("rows", "npv", "warning"),
    [
        ("2031,121,0\n2030,0,100", 10, None),
        ("1,0,110\n2,242,0", 100, None),
        ("0,,100\n1,121,", 10, "blank in 1 of 2 years"),
        ("0,0,100\n2,121,0", 0, "no row for 1 of the years"),
        ("0,0,100\n1,110,-11", 10, "counted as money received"),
    ],
)
def test_how_a_tables_years_and_gaps_are_read(write, rows, npv, warning):
    result = appraise(write(f"year,benefit,cost\n{rows}\n"), rate=0.1)
    assert result.npv.mean == pytest.approx(npv, abs=1e-9)
    assert warning in result.warnings[0] if warning else not result.warnings


@pytest.mark.parametrize("header", ["year,benefit,cost", "year,benefit (million USD),cost (million USD)"])
def test_a_unit_in_the_header_and_in_the_study_is_applied_once(write, header):
    table = write(f"{header}\n0,0,100\n1,121,0\n")
    assert appraise(table, rate=0.1, overrides=["economics.money_unit=million"]).npv.mean == pytest.approx(10)


def test_a_tables_currency_is_taken_up_and_never_mixed(cli, write):
    table = write("year,benefit (NPR),cost (NPR)\n0,0,100\n1,121,0\n")
    assert appraise(table, rate=0.1).currency == "NPR"
    done = cli("appraise", table, "--rate", 0.1, "--set", "economics.currency=USD")
    assert (done.exit_code, "a column in NPR" in done.stderr) == (2, True)


def test_a_share_of_capital_is_refused_for_a_table_not_taken_as_zero(cli, write):
    done = cli(
        "appraise", write("year,benefit,cost\n0,0,1\n1,2,0"), "--rate", 0.1, "--set", "costs.om_share=0.1"
    )
    assert (done.exit_code, "costs.om_share does not apply" in done.stderr) == (2, True)


def test_a_table_can_be_made_uncertain(write):
    table = write("year,benefit,cost\n0,0,100\n1,132,0\n")
    result = appraise(table, rate=0.1, overrides=["economics.cash_flows.cost_factor={uniform=[1, 1.4]}"])
    assert result.probability_of_loss == pytest.approx(0.5, abs=0.02)
    overrun = appraise(table, rate=0.1, overrides=["economics.overrun.reference=world"])
    assert overrun.probability_of_loss == pytest.approx(0.531, abs=0.02)


@pytest.mark.parametrize(
    "spread",
    [
        {"pert": [0.1, 0.1, 0.1]},
        {"triangular": [0.1, 0.1, 0.1]},
        {"uniform": [0.1, 0.1]},
        {"normal": [0.1, 0]},
        {"lognormal": [0.1, 0]},
        {"pearson3": [0.1, 0, 1]},
        {"pearson3_points": [0.1, 0.1, 0.1]},
        {"observed": [0.1]},
    ],
)
def test_zero_width_at_a_zero_discount_rate(appraised, spread):
    result = appraised(PLANT, **{"economics.tariff_per_kwh": spread, "economics.discount_rate": 0})
    assert (result.npv.mean, result.npv.sd, result.annual_cost) == pytest.approx((20 * 14 - 100, 0, 6))


def test_declining_and_ramsey_discounting(appraised):
    declining = appraised(PLANT, **{"economics.discount_rate_from_year.11": 0})
    expected = 14 * ((1 - 1.1**-10) / 0.1 + 10 / 1.1**10) - 100
    assert declining.npv.mean == pytest.approx(expected)
    ramsey = {"time_preference": 0.02, "elasticity": 2, "growth": 0.04, "growth_from_year": {"11": -0.01}}
    result = appraised(PLANT, **{"economics.ramsey": ramsey})
    assert result.npv.mean == pytest.approx(expected)
    assert result.npv_by_time_preference.set_index("time_preference")["mean"][0.02] == pytest.approx(expected)


def test_a_correlation_widens_or_narrows_the_npv(appraised):
    def sd(rank):
        keys = {
            "costs.construction": {"normal": [100, 10]},
            "costs.om_share": 0,
            "economics.discount_rate": 0,
            "economics.tariff_per_kwh": {"normal": [0.1, 1 / 300]},
            "economics.correlations": [["costs.construction", "tariff_per_kwh", rank]],
        }
        return appraised(PLANT, **keys).npv.sd

    assert [sd(-1), sd(0), sd(1)] == pytest.approx([20, 200**0.5, 0], rel=0.04, abs=1e-3)


def test_closing_early_is_worth_the_losses_it_ends(appraised):
    keys = {"economics.discount_rate": 0, "economics.plant.silting_per_year": 0.1}
    closure = appraised(PLANT, **keys, **{"economics.closure.recovered_share": 0}).closure
    # Revenue is 0.75 in year 10, below the O&M of 1, and nothing after it.
    assert (closure.value, closure.median_year, closure.probability_of_closing) == pytest.approx(
        (10.25, 9, 1)
    )


def test_draws_outside_what_an_input_can_be_are_reported(appraised):
    result = appraised(PLANT, **{"economics.tariff_per_kwh": {"normal": [0.1, 0.05]}})
    assert any("2.28% of the draws of economics.tariff_per_kwh" in warning for warning in result.warnings)


def test_a_plant_with_no_tariff_has_a_cost_but_no_npv(cli, cli_json, write):
    study = write(PLANT.replace("tariff_per_kwh = 0.1\n", ""), "study.toml")
    document = cli_json("appraise", study)
    assert (document["npv"], document["bc_ratio"], document["cost"]) == (None, None, 100)
    assert "Levelised cost" in cli("appraise", study).stdout


THREE = (
    "economics.plant.energy_gwh={pert=[1,2,3]} costs.construction={pert=[1,2,3]} costs.factor={pert=[1,2,3]}"
)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("costs.construction={pert=[5,11,10]}", "costs.construction: the mode, 11, is outside"),
        ("costs.construction={uniform=[5,1]}", "costs.construction: the least value"),
        ("costs.construction={pert=[5,6]}", "[least, most likely, greatest]"),
        ("costs.construction={normal=[5,-1]}", "cannot be negative"),
        ("costs.construction={normal=[5,10]}", "costs.construction: 31% of this normal"),
        ("costs.construction={triangle=[1,2,3]}", "write triangular"),
        ("costs.construction={pearson3_points=[1,2,3]}", "costs.construction: The values"),
        ("costs.construction=-5", "costs.construction = -5: it must be 0 or more"),
        ("costs.construction=true", "give a number"),
        ("costs.equipment_per_kw=5", "construction and equipment_per_kw cannot be used together"),
        ("economics.discount_rate=12", "write 12% as 0.12"),
        ("economics.draws=100000000", "economics.draws"),
        ("economics.tariff_per_kwh=[1,2]", "twelve prices"),
        ("economics.plant.energy_gwh=1500", "40 MW cannot make 1,500 GWh"),
        ("economics.line_loss=0.6 economics.own_use=0.6", "leave no energy"),
        ("economics.tourism.lost_share=0.5", "economics.tourism.visitors_per_year is missing"),
        ('economics.correlations=[["costs.factor","tariff_per_kwh",0.5]]', "costs.factor is not an input"),
        (
            THREE + ' economics.correlations=[["plant.energy_gwh","costs.factor",0.9],'
            '["costs.construction","costs.factor",0.9]]',
            "costs.construction, costs.factor, economics.plant.energy_gwh cannot all hold",
        ),
        ("economics.currency=INR economics.thermal={capital_per_kw=1,fuel_per_litre=1}", "Give it in INR"),
        ("economics.construction.years=9 economics.horizon_years=8", "ends before the plant is built"),
        ("economics.construction.profile=sampled-triangle", 'Use "triangle"'),
        ("economics.ramsey={time_preference=0,growth=-0.5,elasticity=2}", "discount rate falls below"),
        ("costs.construction={pert=[0,1,1e300]}", "check its unit"),
        ("costs.construction={lognormal=[1,1e9]}", "check their units"),
        ("economics.plant=", "nothing to appraise"),
    ],
)
def test_bad_studies_are_refused_by_name(cli, write, settings, message):
    done = cli("appraise", write(PLANT, "study.toml"), *(f"--set={one}" for one in settings.split()))
    assert done.exit_code == 2
    assert message in done.stderr
    assert "study.toml" in done.stderr


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("0,0,1\n0,5,0", "row 3: this year is listed twice"),
        ("0,0,1\n1.5,5,0", "row 3: the year is not a whole number"),
        ("-1,0,1\n1,5,0", "row 2: year is negative"),
        ("0,0,1\n2030,5,0", "row 3: the year is over 500"),
        ("0,0,-100\n1,150,0", "Give costs as positive numbers"),
    ],
)
def test_bad_tables_are_refused_by_row(cli, write, rows, message):
    done = cli("appraise", write(f"year,benefit,cost\n{rows}\n"), "--rate", 0.1)
    assert (done.exit_code, message in done.stderr, "flows.csv" in done.stderr) == (2, True, True)


def test_a_table_needs_a_rate(cli, write):
    done = cli("appraise", write("year,benefit,cost\n0,0,1\n"))
    assert (done.exit_code, "--rate" in done.stderr) == (2, True)


def test_the_summary_shows_every_analysis_asked_for(cli, write):
    more = """
    overrun = {}
    closure.recovered_share = 1
    waiting = { chance = 0.5, amenity_per_year = 1 }
    loan = { share = 0.7, interest_rate = 0.05, years = 12 }
    carbon.grid_t_per_mwh = 0.6
    """
    text = cli("appraise", write('name = "[b]x"' + PLANT + more, "study.toml")).stdout
    for words in (
        "[b]x",
        "Chance of a loss",
        "Overruns",
        "close early",
        "Build now or wait",
        "Loan",
        "90,000",
    ):
        assert words in text


def test_a_site_is_appraised_at_its_recommended_design(cli, cli_json, examples):
    one = [examples / "magod-paper", "--set", "design.heights_m=[87]", "--set", "design.ratios=[6]"]
    ran, appraisal = cli_json("run", *one), cli_json("appraise", *one)
    assert appraisal["npv"] == ran["appraisal"]["npv"]
    assert appraisal["bc_ratio"] == ran["best"]["bc_ratio"]
    assert cli("appraise", *one, "--set", "design.min_dry_power_mw=900").exit_code == 3


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak memory from /proc")
def test_a_million_draws_stay_under_a_gigabyte(examples):
    script = (
        "import sys; from headpond.dss.jobs.appraise import appraise;"
        "result = appraise(sys.argv[1], overrides=['economics.draws=1000000']);"
        "print(result.draws, open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, examples / "upper-kotmale"], capture_output=True, check=True
    )
    draws, kilobytes = map(int, done.stdout.split())
    assert draws == 1_000_000
    assert kilobytes * 1024 < 1e9


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("chilime", "are not the NPV"),
        ("upper-kotmale", "only what the owner pays"),
        ("yin-liu", "make it so: O"),
    ],
)
def test_figures_that_seem_to_disagree_are_explained(cli, examples, tmp_path, name, words):
    done = cli("appraise", examples / name, "--set", "economics.draws=1000", "--out", "out")
    assert words in " ".join(done.stdout.split())
    assert words in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert "not believable" not in done.stderr
