"""The lender's view, against closed forms and sheets worked apart from the product."""

import json

import numpy as np
import openpyxl
import pytest
from scipy.optimize import brentq

from headpond.dss.appraisal.appraise import appraise_projects
from headpond.dss.notes import Notes
from headpond.dss.present.account.appraisal import appraisal_account, risk_sentences
from headpond.models.economics.first_filling import FillingShares
from headpond.models.errors import InputError

PLANT = """
[costs]
construction = 1000
om_share = 0.02
[economics]
currency = "NPR"
money_unit = "million"
tariff_per_kwh = 3
life_years = 30
draws = 2000
construction = { years = 0, profile = "even" }
plant = { installed_mw = 10, energy_gwh = 60 }
"""
REAL = {"share": 0.7, "interest_rate": 0.05, "years": 15}
QUOTED = {"share": 0.7, "nominal_interest_rate": 0.1, "years": 15, "inflation": 0.05}
NEPAL = QUOTED | {
    "tariff_escalation": {"2": 0.03, "10": 0},
    "royalty_share": {"1": 0.02, "16": 0.1},
    "royalty_per_kw_year": {"1": 100, "16": 1000},
    "tax_rate": {"11": 0.1, "16": 0.2},
    "depreciation_years": 12,
    "loss_carry_years": 4,
}


def annuity(rate, years):
    return (1 - (1 + rate) ** -years) / rate


def irr(flows):
    return brentq(lambda rate: sum(flow / (1 + rate) ** year for year, flow in enumerate(flows)), 0, 2)


def said(result, words):
    return any(words in warning for warning in result.warnings)


@pytest.fixture
def financed(appraised):
    return lambda loan, **keys: appraised(PLANT, **{"economics.loan": loan, **keys})


def test_a_short_sheet_worked_line_by_line(financed):
    """550 and 605 are spent, 330 and 363 of it borrowed, and 33 of interest is capitalised."""
    terms = {
        "share": 0.6,
        "nominal_interest_rate": 0.1,
        "years": 3,
        "inflation": 0.1,
        "tariff_escalation": {"2": 0.05, "4": 0},
        "royalty_share": {"1": 0.02, "3": 0.1},
        "royalty_per_kw_year": {"1": 100, "3": 1000},
        "tax_rate": {"3": 0.1, "4": 0.25},
        "depreciation_years": 2,
    }
    keys = {"economics.construction.years": 2, "economics.life_years": 4, "economics.tariff_per_kwh": 10}
    loan = financed(terms, **keys).loan
    sheet = {
        "capital": [0, 550, 605, 0, 0, 0, 0],
        "loan_drawn": [0, 330, 363, 0, 0, 0, 0],
        "revenue": [0, 0, 0, 600, 630, 661.5, 661.5],
        "royalty": [0, 0, 0, 13, 13.6, 76.15, 76.15],
        "running_costs": [0, 0, 0, 26.62, 29.282, 32.210, 35.431],
        "depreciation": [0, 0, 0, 594, 594, 0, 0],
        "interest": [0, 0, 0, 72.6, 50.666, 26.540, 0],
        "taxable_profit": [0, 0, 0, 0, 0, 362.832, 549.919],
        "tax": [0, 0, 0, 0, 0, 36.283, 137.480],
        "cash_for_debt": [0, 0, 0, 560.38, 587.118, 516.857, 412.439],
        "debt_service": [0, 0, 0, 291.935, 291.935, 291.935, 0],
        "debt_outstanding": [0, 330, 726, 506.665, 265.396, 0, 0],
        "debt_cover": [np.nan, np.nan, np.nan, 1.9195, 2.0111, 1.7704, np.nan],
        "equity_flow": [0, -220, -242, 268.445, 295.183, 224.921, 412.439],
    }
    for name, column in sheet.items():
        assert list(loan.by_year[name]) == pytest.approx(column, abs=1e-3, nan_ok=True), name
    assert loan.equity_irr == pytest.approx(irr(sheet["equity_flow"]), abs=1e-5)
    assert (loan.debt_cover.least, loan.debt_cover.mean) == pytest.approx((1.7704, 1.9004), abs=1e-4)
    assert loan.least_debt_cover.p50 == pytest.approx(1.7704, abs=1e-4)


def nepal_sheet():
    """Quarter by quarter: 2.25 years of building, 30 of operation, land of 50, and 120 renewed after 20."""
    years = 34
    revenue, royalty, running, works, rate, share = (np.zeros(years) for _ in range(6))
    for quarter in range(9):
        works[quarter // 4 + 1] += 1000 / 9 * 1.05 ** (quarter // 4 + 1)
    for quarter in range(120):
        year, age = (quarter + 9) // 4 + 1, quarter // 4 + 1
        revenue[year] += 180 / 4 * 1.03 ** min(age - 1, 8)
        royalty[year] += (1 if age <= 15 else 10) / 4
        running[year] += 0.02 * 1050 / 4 * 1.05**year
        part = {3: 1 / 3, 33: 1}.get(year, 1 / 4)
        share[year] += part * (0.02 if age <= 15 else 0.1)
        rate[year] += part * (0 if age <= 10 else 0.1 if age <= 15 else 0.2)
    earnings = revenue * (1 - share) - royalty - running
    capital, renewal = 1.05 * works, 120 * 1.05**23

    owed = 0.7 * (capital[1] * 1.1**2 + capital[2] * 1.1 + capital[3])
    payment, depreciation = owed / annuity(0.1, 15), np.zeros(years)
    for quarter in range(48):
        depreciation[(quarter + 9) // 4 + 1] += (works.sum() + owed - 0.7 * capital.sum()) / 48
    depreciation[24:33] += renewal / 12
    depreciation[33] += renewal * 3 / 12

    equity, covers, losses = [], [], {}
    for year in range(years):
        paid = payment if 4 <= year <= 18 else 0
        interest = 0.1 * owed if paid else 0
        owed -= paid - interest
        profit = earnings[year] - depreciation[year] - interest
        losses[year] = max(-profit, 0)
        for earlier in range(max(year - 4, 0), year):
            used = min(losses[earlier], max(profit, 0))
            losses[earlier] -= used
            profit -= used
        cash = earnings[year] - rate[year] * max(profit, 0)
        equity.append(cash - paid - 0.3 * capital[year] - renewal * (year == 23))
        covers += [cash / paid] if paid else []
    return equity, covers


def test_nepals_terms_on_a_plant_that_starts_in_mid_year(financed):
    keys = {"costs.land": 50, "costs.replacement": 120, "costs.replacement_years": 20}
    loan = financed(NEPAL, **keys, **{"economics.construction.years": 2.25}).loan
    equity, covers = nepal_sheet()
    assert list(loan.by_year.equity_flow) == pytest.approx(equity)
    assert list(loan.by_year.debt_cover.dropna()) == pytest.approx(covers)
    assert (loan.debt_cover.least, loan.debt_cover.mean) == pytest.approx((min(covers), np.mean(covers)))
    assert loan.equity_irr == pytest.approx(irr(equity))


def test_borrowing_at_the_projects_own_return_leaves_equity_that_return(financed):
    real = brentq(lambda rate: 160 * annuity(rate, 30) - 1000, 0.01, 1)
    result = financed(REAL | {"interest_rate": real, "inflation": 0.06})
    nominal = (1 + real) * 1.06 - 1
    loan = result.loan
    assert (loan.equity_irr, loan.project_irr, loan.nominal_interest_rate) == pytest.approx([nominal] * 3)
    assert loan.real_equity_irr == pytest.approx(real)
    assert said(result, "give it as nominal_interest_rate")
    assert said(result, "keep up with inflation")


def test_tax_and_royalty_on_level_flows(financed):
    terms = {"tax_rate": 0.25, "depreciation_years": 30, "royalty_share": 0.1, "royalty_per_kw_year": 200}
    loan = financed(REAL | {"interest_rate": 0} | terms).loan
    cash = (180 - 18 - 2 - 20) * 0.75 + 0.25 * 1000 / 30
    assert cash * annuity(loan.project_irr, 30) == pytest.approx(1000)
    assert (loan.debt_cover.least, loan.debt_cover.mean) == pytest.approx([cash / (700 / 15)] * 2)


def test_escalation_replaces_both_real_growth_and_inflation(financed):
    growing = {"economics.tariff_growth": {"uniform": [0.01, 0.03]}}
    result = financed(QUOTED | {"tariff_escalation": 0.02}, **growing)
    assert list(result.loan.by_year.revenue[1:]) == pytest.approx(180 * 1.02 ** np.arange(1, 31))
    assert said(result, "replaces economics.tariff_growth")
    indexed = financed(QUOTED, **{"economics.tariff_growth": 0.01}).loan
    assert indexed.by_year.revenue[10] == pytest.approx(180 * (1.01 * 1.05) ** 10)


def test_a_tariff_that_lags_inflation_is_set_against_the_npv(financed):
    share = annuity(1.1 * 1.05 - 1, 30) / annuity(0.1, 30)
    assert said(financed(QUOTED | {"tariff_escalation": 0}), f"worth {share:.0%} of what the NPV")
    assert not financed(QUOTED | {"tariff_escalation": 0.05}).warnings


def test_an_owner_who_loses_money_is_told_so(financed):
    document = financed(REAL, **{"economics.tariff_per_kwh": 0.5}).to_dict()
    assert "gets back less than was put in" in risk_sentences(document)[-1]


def test_the_two_views_do_not_touch(financed, appraised):
    social = {
        "economics.carbon": {"grid_t_per_mwh": 0.8, "price_per_t": 4000},
        "economics.growth": {"value_per_kwh": 20, "shortage_share": 0.3},
        "economics.inundation.loss_per_year": 15,
    }
    result = financed(NEPAL, **social)
    assert result.npv == appraised(PLANT, **social).npv
    assert result.loan.by_year.equals(financed(NEPAL).loan.by_year)


def test_each_draw_pays_royalty_on_its_own_capacity(financed):
    plant = {"installed_mw": {"observed": [10, 20]}, "energy_gwh": 60}
    loan = financed(REAL | {"royalty_per_kw_year": 1000}, **{"economics.plant": plant}).loan
    payment = 700 / annuity(0.05, 15)
    assert (loan.least_debt_cover.p5, loan.least_debt_cover.p95) == pytest.approx(
        (140 / payment, 150 / payment)
    )


def test_an_uncertain_build_time_does_not_blur_the_cover(financed):
    loan = financed(REAL | {"interest_rate": 0}, **{"economics.construction.years": {"pert": [2, 3, 9]}}).loan
    assert (loan.debt_cover.least, loan.debt_cover.mean) == pytest.approx([160 / (700 / 15)] * 2)


def test_a_tax_holiday_starts_at_first_power(economics_of, project):
    study = "costs.construction = 30e6\n[economics]\ntariff_per_kwh = 0.05\nconstruction.years = 0"
    economics = economics_of(study, **{"economics.loan": REAL | {"tax_rate": {"6": 0.2}}})
    shares = np.array([0.0, 0.0, 1.0])
    appraisal, _ = appraise_projects(
        economics, [project(filling=FillingShares(shares, shares, 2.0))], Notes()
    )
    assert appraisal.loan.by_year.query("tax > 0").year.min() == 8


def test_listed_flows_are_inflated_and_taxed(appraised, tmp_path):
    (tmp_path / "flows.csv").write_text("year,benefit,cost\n0,0,100\n1,80,10\n2,80,10\n")
    terms = {"share": 0.5, "nominal_interest_rate": 0, "years": 2, "inflation": 0.1, "tax_rate": 0.5}
    result = appraised(
        'economics.cash_flows.file = "flows.csv"', **{"economics.loan": terms | {"depreciation_years": 2}}
    )
    assert list(result.loan.by_year.equity_flow) == pytest.approx([-50, 77 - 13.5 - 25, 84.7 - 17.35 - 25])
    assert said(result, "listed benefits as the owner's revenue")


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ({"years": 4}, "payment in 4 of its 4 years, first in year 1"),
        ({"years": 35}, "after the revenue ends"),
    ],
)
def test_a_loan_that_income_cannot_meet_is_warned_of(financed, terms, words):
    assert said(financed(REAL | terms), words)
    assert not financed(REAL).warnings


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ({"nominal_interest_rate": 0.1}, "exactly one of interest_rate"),
        ({"tariff_escalation": 0.03}, "give inflation"),
        ({"depreciation_years": 20}, "give tax_rate"),
        ({"tax_rate": 25}, "write 12% as 0.12"),
        ({"inflation": 5}, "write 5% as 0.05"),
        ({"tax_rate": {"2035": 0.2}}, "not by their dates"),
        ({"royalty_share": {"pert": [0, 0.1, 0.2]}}, "numbers by year of operation"),
        ({"royalty_per_kw_year": -1}, "0 or more"),
    ],
)
def test_terms_that_are_refused(financed, terms, message):
    with pytest.raises(InputError, match=message):
        financed(REAL | terms)


def test_a_royalty_on_capacity_needs_one(appraised):
    with pytest.raises(InputError, match="royalty_per_kw_year needs the plant's capacity"):
        appraised(PLANT.replace("installed_mw = 10,", ""), **{"economics.loan": NEPAL})


def test_the_view_reaches_every_output(cli, financed, tmp_path):
    result = financed(NEPAL)
    result.save(tmp_path / "out")
    folder = next(tmp_path.rglob("results.json")).parent
    rows = json.loads((folder / "results.json").read_text())["loan"]["by_year"]
    assert (rows[0]["debt_cover"], rows[1]["revenue"]) == (None, pytest.approx(180))
    sheet = list(openpyxl.load_workbook(folder / "results.xlsx")["loan_by_year"].values)
    assert (sheet[0][1], sheet[2][1]) == ("Revenue (million NPR)", pytest.approx(180))
    assert "Debt cover year by year" in (folder / "report.html").read_text(encoding="utf-8")
    assert "after tax, in money of the day" in risk_sentences(result.to_dict())[-1]

    (tmp_path / "plant.toml").write_text(PLANT + "loan = { share = 0.7, interest_rate = 0, years = 14 }")
    text = " ".join(cli("appraise", tmp_path / "plant.toml").stdout.split())
    assert "Debt cover (DSCR), least 3.20" in text
    assert "No tax or royalty is paid." in text


def test_a_stored_loan_without_the_yearly_accounts_is_still_shown(financed):
    document = financed(REAL).to_dict()
    released = (
        "debt",
        "payment_per_year",
        "equity_irr",
        "equity_irr_note",
        "least_debt_cover",
        "probability_of_shortfall",
    )
    document["loan"] = {key: document["loan"][key] for key in released}
    del document["pool_emissions"]
    (shown,) = [part for part in appraisal_account(document).sections[0].tables if "Loan" in part.title]
    assert {each.key: each.value for each in shown.figures}["p50"] == pytest.approx(
        160 * annuity(0.05, 15) / 700
    )
