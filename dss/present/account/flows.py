"""The account of a river's flows."""

from calendar import month_abbr
from collections.abc import Iterable, Iterator

from ....models.units import MCM_PER_MM_KM2
from ...figures import figure, percent, plural
from ...results.fields.documents import FLOWS
from ...results.fields.site import DEPENDABLE, FLOW_DURATION, MONTHLY, RIVER, SEQUENT_PEAK
from ...results.result import Document, Row
from ..charts import river as charts
from .parts import Account, AccountSection, Column, KeyFigure, Table, account, section
from .tables import columns, key_figure, table, with_month_names

METHODS = {
    "gauge": "flow record",
    "transfer": "flow record moved to the dam by catchment area",
    "rational": "rainfall record, by the rational method",
    "regression": "rainfall record, by regression on a gauge",
}
EXCEEDANCES = (0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95)
DRAFT_SHARES = (0.2, 0.4, 0.6, 0.8, 0.9)
CHARTS = (charts.monthly_flows, charts.annual_flows, charts.flow_duration, charts.mass_curve)


def flows_account(document: Document) -> Account:
    mean_mcm = document["mean_annual_mcm"]
    headline = "The record is too short for a yearly mean"
    if mean_mcm is not None:
        headline = f"The river brings {figure(mean_mcm, digits=4)} Mm3 a year"
    source = "a SYNTHETIC" if document["synthetic"] else "the"
    return account(
        document,
        f"From {source} {METHODS[document['method']]}, {document['first']} to {document['last']}",
        headline,
        [section(document, "river", "The river", CHARTS, _tables(document))],
        _key_figures(document),
        _sentences(document),
    )


def river_section(document: Document) -> AccountSection:
    """The river of a run."""
    return section(document, "river", "The river", CHARTS, sentences=[_water_years(document["river"])])


def _water_years(river: Row) -> str:
    return (
        f"Over {plural(river['years'], 'whole water year')}, {river['first']} to {river['last']}, the mean "
        f"inflow is {figure(river['mean_annual_mcm'], digits=4)} Mm3 a year."
    )


def _sentences(document: Document) -> Iterator[str]:
    factors = [row for row in document["assumptions"] if row["key"].startswith(("climate.", "inflow.scale"))]
    if factors:
        changes = ", ".join(f"{row['key']} = {row['value']}" for row in factors)
        yield f"Changed by {changes}."
    if document["regression"]:
        yield _equation(document["regression"])
    yield from runoff_sentences(document)
    if document["river"]:
        yield _water_years(document["river"])


def runoff_sentences(document: Document) -> Iterator[str]:
    mean_mcm, catchment_km2 = document["mean_annual_mcm"], document["catchment_km2"]
    if mean_mcm is not None and catchment_km2:
        depth_mm = mean_mcm / catchment_km2 / MCM_PER_MM_KM2
        yield f"The runoff is {depth_mm:,.0f} mm a year on {figure(catchment_km2, digits=4)} km2."


def _equation(fit: Row) -> str:
    terms = []
    for lag, slope in enumerate(fit["slopes"]):
        terms.append(f"{slope:+.3f} P(t-{lag})" if lag else f"{slope:+.3f} P")
    return (
        f"Runoff = {fit['intercept_mm']:.1f} {' '.join(terms)}, in mm a month; "
        f"R2 {figure(fit['r_squared'], 1)} on {fit['months']} months, "
        f"standard error {fit['standard_error_mm']:.1f} mm."
    )


def _key_figures(document: Document) -> Iterator[KeyFigure]:
    if river := document["river"]:
        variation = "standard deviation over mean"
        if river["pearson3"] and river["annual_correlation"] is not None:
            skew, correlation = river["pearson3"]["skew"], river["annual_correlation"]
            variation = f"skew {skew:.2f}, year-to-year correlation {correlation:.2f}"
        notes = {
            "mean_flow_m3s": "over the whole water years",
            "wet_season_share": ", ".join(month_abbr[month] for month in river["wet_months"]),
            "annual_cv": variation,
        }
        for key, note in notes.items():
            if river[key] is not None:
                yield key_figure(document, RIVER, river, key, note)
    yield key_figure(document, FLOWS, document, "missing_months", brief=document["missing_months"] > 0)


def _tables(document: Document) -> Iterable[Table | None]:
    river = document["river"]
    keys = ["month", "mean_mcm", "sd_mcm", "min_mcm", "max_mcm", "mean_m3s"]
    if not river:
        means = enumerate(document["monthly_mean_mcm"], 1)
        months = with_month_names([{"month": month, "mean_mcm": mean_mcm} for month, mean_mcm in means])
        return [table(document, "Months", MONTHLY, months, keys)]
    drafts = [row for row in river["sequent_peak"] if row["draft_share"] in DRAFT_SHARES]
    storage = "Storage for a steady draft that never fails (sequent peak, no losses)"
    return [
        table(document, "Months", MONTHLY, with_month_names(river["monthly"]), keys),
        table(document, "Dependable yield", DEPENDABLE, river["dependable"], list(DEPENDABLE)),
        _flow_duration(document, river),
        table(document, storage, SEQUENT_PEAK, drafts, list(SEQUENT_PEAK)),
    ]


def _flow_duration(document: Document, river: Row) -> Table:
    """In one row, with a column for each exceedance."""
    rows = [row for row in river["flow_duration"] if row["exceedance"] in EXCEEDANCES]
    across = []
    for flows in columns(document, FLOW_DURATION, rows, ["flow_m3s"]):
        across.append(Column("Exceeded", [flows.label], is_text=True))
        for row, cell in zip(rows, flows.cells, strict=True):
            across.append(Column(percent(row["exceedance"]), [cell], flows.unit))
    return Table(f"Flow duration, from {river['flow_duration_step']} flows", across)
