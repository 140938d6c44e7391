"""The account of an appraisal, alone or as the last section of a run."""

import math
from collections.abc import Iterator
from dataclasses import replace

from ...figures import chance, money, percent
from ...results.fields.appraisal import APPRAISAL, APPRAISED_DESIGNS, DOUBT_NAMES
from ...results.result import Document
from ..charts import money as charts
from ..phrases import filling_times
from ..selection import appraisal_of, is_uncertain, stream_name
from . import key_figures
from .appraisal_tables import appraisal_tables
from .emissions import carbon_account
from .key_figures import sum_text
from .lender import lender_sentences, loan_by_year, loan_figures
from .parts import Account, AccountSection, FigureList, KeyFigure, Table, account, section
from .tables import key_figure, table

CHARTS = (
    charts.npv_distribution,
    charts.npv_fan,
    charts.streams,
    charts.sensitivity,
    charts.npv_by_rate,
    charts.debt_cover,
)
TITLE = "Is it worth building?"
NOTHING_UNCERTAIN = "No input is uncertain, so this says nothing of the chance of a loss."


def appraisal_account(appraisal: Document) -> Account:
    subject = "Economic appraisal"
    if appraisal["label"]:
        subject += f" of the design {appraisal['label']}"
    title = "As planned and as built" if appraisal["portfolio"] else TITLE
    sections = [
        section(
            appraisal, "money", title, CHARTS, [*appraisal_tables(appraisal), *_loan_and_carbon(appraisal)]
        )
    ]
    sentences = list(_sentences(appraisal))
    if appraisal["feasible"] and not any(
        appraisal[key] for key in ("npv", "waiting", "outturn", "portfolio")
    ):
        sentences.insert(0, "The warnings say what the study lacks.")
    return account(appraisal, subject, _headline(appraisal), sections, _key_figures(appraisal), sentences)


def money_section(document: Document) -> AccountSection:
    """A run's findings give the gist of its appraisal, so only the rivals, the loan and carbon are brief."""
    appraisal = appraisal_of(document)
    if not appraisal:
        return section(document, "money", TITLE)
    tables = [replace(part, brief=False) for part in appraisal_tables(appraisal) if part]
    tables += filter(None, _loan_and_carbon(document))
    leading = _leading_designs(document)
    return section(document, "money", TITLE, CHARTS, [leading, *tables], details=_sentences(appraisal))


def _loan_and_carbon(document: Document) -> list[Table | FigureList | None]:
    appraisal = appraisal_of(document)
    return [loan_figures(appraisal), loan_by_year(appraisal), carbon_account(document, appraisal)]


def risk_sentences(document: Document) -> list[str]:
    """The NPV's range and chance of a loss, the same under overruns, its doubts, and any lender's risk."""
    appraisal = appraisal_of(document)
    if not appraisal.get("npv"):
        return []
    spread = NOTHING_UNCERTAIN
    if is_uncertain(appraisal):
        spread = f"The NPV's 90% range is {_range_and_loss(appraisal, appraisal)}."
    return [spread, *_overruns_and_doubts(appraisal), *lender_sentences(appraisal)]


def _overruns_and_doubts(appraisal: Document) -> list[str]:
    """A stored result may have neither."""
    sentences = []
    overruns = appraisal.get("with_overruns")
    if overruns and overruns["is_main_result"]:
        on_budget = sum_text(appraisal, appraisal["overrun"]["npv_before"])
        sentences.append(f"Past dams' overruns are counted; with none, the expected NPV is {on_budget}.")
    elif overruns:
        sentences.append(f"With past dams' overruns: {_range_and_loss(appraisal, overruns)}.")
    if appraisal.get("doubts_in_range"):
        inside = ", ".join(DOUBT_NAMES[name] for name in appraisal["doubts_in_range"])
        outside = ", ".join(DOUBT_NAMES[name] for name in appraisal["doubts_not_in_range"])
        sentences.append(f"Doubts in the range: {inside}; left out: {outside or 'none'}.")
    return sentences


def _range_and_loss(appraisal: Document, outcome: Document) -> str:
    low, high = (sum_text(appraisal, outcome["npv"][level]) for level in ("p5", "p95"))
    return f"{low} to {high} (chance of a loss {chance(outcome['probability_of_loss'])})"


def _leading_designs(document: Document) -> Table | None:
    label = document["appraisal"]["label"]
    return table(
        document,
        "The leading designs on the same draws",
        APPRAISED_DESIGNS,
        [row | {"best": row["label"] == label} for row in document["appraised_designs"] or ()],
        ["label", "npv_mean", "npv_p5", "npv_p95", "probability_of_loss", "probability_best"],
        detail=["npv_p95"],
        further_note="The chance of being best is among these designs, by NPV.",
        marked_by="best",
    )


def _headline(appraisal: Document) -> str:
    if not appraisal["feasible"]:
        return "No design meets the study's requirements, so there is nothing to appraise"
    if appraisal["npv"]:
        npv = sum_text(appraisal, appraisal["npv"]["mean"])
        if not is_uncertain(appraisal):
            return f"The project's net present value is {npv}"
        loss = chance(appraisal["probability_of_loss"])
        return f"The project's expected net present value is {npv}, and the chance of a loss is {loss}"
    if appraisal["portfolio"]:
        overrun = appraisal["portfolio_totals"][-1]["cost_overrun"]
        side = "more" if overrun >= 0 else "less"
        return f"Weighted by capacity, these dams cost {percent(abs(overrun))} {side} than was estimated"
    return "The study gives too little for a net present value"


def _key_figures(appraisal: Document) -> Iterator[KeyFigure]:
    if appraisal["npv"]:
        npv, uncertain = appraisal["npv"]["mean"], is_uncertain(appraisal)
        label = "Expected NPV" if uncertain else "NPV"
        note = "benefits less costs, discounted"
        yield KeyFigure("npv", label, sum_text(appraisal, npv), note, npv, brief=False)
        yield key_figures.benefit_cost_ratio(appraisal, appraisal["bc_ratio"])
        if uncertain:
            draws = f"in {appraisal['draws']:,} draws"
            yield key_figures.chance_of_loss(appraisal["probability_of_loss"], draws)
        else:
            yield replace(key_figures.chance_of_loss(None, "no input is uncertain"), brief=False)
        irr = appraisal["irr"]
        yield KeyFigure("irr", APPRAISAL["irr"].label, "None" if irr is None else percent(irr, 1), value=irr)
        yield _payback(appraisal["payback_year"], appraisal["discounted_payback_year"])
    if appraisal["unit_cost"] is not None:
        yield key_figures.levelised_cost(appraisal, appraisal)
    elif appraisal["cost"]:
        yield key_figure(appraisal, APPRAISAL, appraisal, "cost")


def _payback(year: int | None, discounted_year: int | None) -> KeyFigure:
    if year is None:
        return KeyFigure("payback_year", "Pays back", "Never")
    discounted = "never" if discounted_year is None else f"in year {discounted_year}"
    return KeyFigure("payback_year", "Pays back", f"In year {year}", f"discounted, {discounted}", year)


def _sentences(appraisal: Document) -> Iterator[str]:
    if appraisal["npv"]:
        yield from _present_values(appraisal)
        yield from _overruns_and_doubts(appraisal)
    if appraisal["label"] and appraisal["annual_bc_ratio"]:
        yield (
            f"On annual charges the B/C is {appraisal['annual_bc_ratio']:.2f}, but it is the B/C of present "
            "values that must reach the threshold."
        )
    if appraisal.get("first_filling"):
        yield _building_and_filling(appraisal)
    if appraisal["irr_note"]:
        yield appraisal["irr_note"]
    yield from _break_even(appraisal)
    streams = appraisal["streams"] or ()
    if zero := [stream_name(row["stream"]) for row in streams if row["mean"] == 0]:
        yield f"Counted as zero, because the study's inputs make it so: {', '.join(zero)}."
    if streams and appraisal["not_valued"]:
        has_listed_flows = any(row["stream"] in ("other_benefits", "other_costs") for row in streams)
        unless = ", unless in the listed flows" if has_listed_flows else ""
        yield f"Not valued{unless}: {', '.join(map(stream_name, appraisal['not_valued']))}."


def _present_values(appraisal: Document) -> Iterator[str]:
    basis = f"discounted at {100 * appraisal['discount_rate']:.4g}%"
    if appraisal["discount_rate_varies"]:
        basis += " at first"
    if appraisal["price_year"]:
        basis += f", in prices of {appraisal['price_year']}"
    benefits, costs = (sum_text(appraisal, appraisal[key]) for key in ("pv_benefits", "pv_costs"))
    yield f"Benefits worth {benefits} stand against costs of {costs}, {basis}."
    if not is_uncertain(appraisal):
        yield NOTHING_UNCERTAIN
        return
    npv = {key: sum_text(appraisal, value) for key, value in appraisal["npv"].items()}
    text = (
        f"In nine draws of ten the NPV lies between {npv['p5']} and {npv['p95']}. The worst 5% of draws "
        f"average {sum_text(appraisal, appraisal['expected_shortfall'])}."
    )
    # A design's expected NPV does not come from the draws.
    if not appraisal["label"]:
        text += f" The mean's sampling error is {npv['sampling_error']}."
    yield text


def _building_and_filling(appraisal: Document) -> str:
    filling = appraisal["first_filling"]
    times = filling_times(filling["years_to_first_power"], filling["years_to_normal_output"])
    building = "Building is taken to need no time."
    if appraisal["build_years"]:
        building = f"Building is planned to take {appraisal['build_years']:.1f} years."
    return (
        f"{building} {times} First filling takes "
        f"{percent(filling['energy_lost_share'], 1)} of the energy's present value, which the NPV counts."
    )


def _break_even(appraisal: Document) -> Iterator[str]:
    margin = appraisal["absorbable_overrun"]
    if margin is not None and margin >= 0:
        yield f"The capital cost can overrun by {margin:.0%} before the project stops paying."
    elif margin is not None and margin > -1:
        yield f"The capital cost must fall by {-margin:.0%} before the project pays."
    tariff, unit_cost = appraisal["break_even_tariff"], appraisal["unit_cost"]
    if tariff is None:
        return
    text = "It needs no tariff to break even."
    if tariff > 0:
        text = f"It breaks even at a tariff of {money(tariff, appraisal['currency'])} a kWh."
    if unit_cost is not None and not math.isclose(unit_cost, tariff, rel_tol=0.01):
        text += (
            " The levelised cost of a kWh counts only what the owner pays. The break-even tariff also counts "
            "the other benefits and costs, and is today's price, before any tariff growth."
        )
    yield text
