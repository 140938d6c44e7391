"""The tables of an appraisal."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ...figures import figure
from ...results.fields.appraisal import (
    APPRAISAL,
    LAND_CASES,
    NPV_DRAWS,
    SEQUENCES,
    WORTH,
)
from ...results.fields.works import COST_ITEM_NAMES
from ...results.result import Document
from ..quantities import quantity
from ..selection import is_uncertain, stream_name
from .parts import Column, FigureList, KeyFigure, Table
from .tables import figure_list, table

MOST_INPUTS = 6
OVERRUN_FIGURES = (
    *("reference", "mean_cost_overrun", "mean_delay", "confidence", "budget", "uplift"),
    *("chance_beyond_absorbable", "npv_before", "npv_after", "irr_before", "irr_after", "delay_cost"),
)
WAITING_COLUMNS = ("chance", "build_now", "wait", "wait_under_best_policy", "break_even_amenity", "decision")
WAITING_NOTE = (
    "These come from [economics.waiting] and are not the NPV: building now is worth revenue_now plus "
    "net_benefit_per_year for ever. Waiting wins if the valley's yearly amenity is above the break-even."
)
ANNUAL_TEST_NOTE = (
    "This is the test of Ramachandra et al. (2001), and decides nothing: it leaves out the time to build, "
    "first filling, sediment and overruns."
)
PORTFOLIO_COLUMNS = (
    *("group", "name", "dams", "installed_mw", "cost_overrun", "time_overrun", "npv_before", "npv_after"),
    *("bc_ratio_before", "bc_ratio_after", "losses_after"),
)


def appraisal_tables(appraisal: Document) -> Iterator[Table | FigureList | None]:
    def figures(key: str, keys: tuple[str, ...], **options: Any) -> FigureList | None:
        return figure_list(appraisal, APPRAISAL[key], appraisal[key], keys, **options)

    def rows(key: str, keys: tuple[str, ...], **options: Any) -> Table | None:
        return table(appraisal, APPRAISAL[key].label, APPRAISAL[key].parts, appraisal[key], keys, **options)

    yield _cost_items(appraisal)
    yield _streams(appraisal)
    yield _sensitivity(appraisal)
    yield _sequences(appraisal)
    yield _with_overruns(appraisal)
    yield figures("overrun", OVERRUN_FIGURES)
    yield figures("closure", ("probability_of_closing", "median_year", "value"))
    yield rows("waiting", WAITING_COLUMNS, note=WAITING_NOTE)
    yield _land_cases(appraisal, "bc_ratio", "This ratio decides.")
    yield _land_cases(appraisal, "annual_bc_ratio", ANNUAL_TEST_NOTE)
    yield figures("outturn", ("nominal_cost", "real_cost", "nominal_overrun", "real_overrun"))
    note = "Overruns are weighted by capacity."
    yield rows("portfolio_totals", PORTFOLIO_COLUMNS, detail=["npv_before", "npv_after"], note=note)
    yield rows("portfolio", PORTFOLIO_COLUMNS, brief=False)


def _cost_items(appraisal: Document) -> FigureList | None:
    if len(appraisal["cost_items"]) < 2:
        return None
    cost = quantity(appraisal, WORTH["cost"])
    items = appraisal["cost_items"] | {"in all": appraisal["cost"]}
    figures = [
        KeyFigure(name, COST_ITEM_NAMES.get(name, name), cost.text(value), value=value)
        for name, value in items.items()
    ]
    return FigureList("The capital cost, before any overrun", figures, brief=False)


def _streams(appraisal: Document) -> Table | None:
    field = APPRAISAL["streams"]
    rows = [row | {"stream": stream_name(row["stream"])} for row in appraisal["streams"] or ()]
    spread = ["p5", "p95"] if is_uncertain(appraisal) else []
    return table(appraisal, field.label, field.parts, rows, ["stream", "kind", "mean", *spread])


def _sensitivity(appraisal: Document) -> Table | None:
    rows, fields = appraisal["sensitivity"], APPRAISAL["sensitivity"].parts
    if len(rows) < 2:
        return None
    title = "The inputs that move the NPV most"
    note = f"By standardised regression, with R2 {figure(appraisal['sensitivity_r2'], 1)}."
    return table(appraisal, title, fields, rows, list(fields), note=note, most_rows=MOST_INPUTS)


def _sequences(appraisal: Document) -> Table | None:
    energy = appraisal["hydrology"]
    if not energy:
        return None
    note = f"A year's energy: mean {energy['mean_gwh']:,.1f} GWh, cv {energy['cv']:.3f}"
    if energy["skew"] is not None:
        note += f", skew {energy['skew']:.3f}"
    keys = ["years", "analytic_mean", "mean", "analytic_sd", "sd", "probability_of_loss"]
    title = "NPV by how wet and dry years follow each other"
    return table(appraisal, title, SEQUENCES, energy["sequences"], keys, note=f"{note}.")


def _with_overruns(appraisal: Document) -> FigureList | None:
    overruns = appraisal.get("with_overruns")
    if not overruns or overruns["is_main_result"]:
        return None
    field = APPRAISAL["with_overruns"]
    spread = {f"npv_{key}": overruns["npv"][key] for key in ("mean", "p5", "p95")}
    keys = ["reference", "mean_cost_overrun", "mean_delay", *spread, "probability_of_loss", "bc_ratio"]
    return figure_list(appraisal, replace(field, parts={**field.parts, **NPV_DRAWS}), overruns | spread, keys)


def _land_cases(appraisal: Document, key: str, role: str) -> Table | None:
    """One of the two ratios, with a row for each design and a column for each case."""
    cases, threshold = appraisal["land_cases"], appraisal["bc_threshold"]
    if not cases or (key == "annual_bc_ratio" and all(row[key] is None for row in cases)):
        return None
    ratio = quantity(appraisal, LAND_CASES[key])
    designs: dict[str, dict[str, str]] = {}
    meets = [row[key] is not None and row[key] >= threshold for row in cases]
    for row, is_met in zip(cases, meets, strict=True):
        mark = "* " if is_met else ""
        designs.setdefault(row["label"] or "The project", {})[row["case"]] = mark + ratio.cell(row[key])
    across = [Column(LAND_CASES["label"].label, list(designs), is_text=True)]
    for name in dict.fromkeys(row["case"] for row in cases):
        across.append(Column(name, [cells.get(name, "-") for cells in designs.values()]))
    which = "*" if any(meets) else "None"
    note = f"{which} meets the threshold of {threshold:g}. {role}"
    return Table(f"{ratio.label}, under each case of land values", across, note)
