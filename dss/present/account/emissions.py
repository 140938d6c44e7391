"""A reservoir's greenhouse gases, and the carbon account."""

from dataclasses import replace

from ...figures import figure
from ...results.fields.appraisal import APPRAISAL, CARBON, POOL_EMISSIONS
from ...results.result import Document, Row
from .parts import FigureList, KeyFigure
from .tables import figure_list, key_figure

ZONE_KEY, FLUX_KEY = "economics.carbon.climate_zone", "economics.carbon.pool_t_per_km2_year"
TROPHIC_KEY = "economics.carbon.trophic_state"
FOR_SCALE = "Building the dam is not counted. Gas-fired plant emits 400 to 500 g a kWh."


def _given(document: Document, key: str) -> object:
    return next((row["value"] for row in document.get("assumptions", ()) if row["key"] == key), None)


def intensity_figure(document: Document, record: Row) -> KeyFigure | None:
    """Of a design or an appraisal's pool: the one figure, or else the range over the climate zones.

    A stored result may have neither.
    """
    if record.get("pool_g_per_kwh") is not None:
        zone = _given(document, ZONE_KEY)
        is_own = zone is None or _given(document, FLUX_KEY) is not None
        return key_figure(
            document, POOL_EMISSIONS, record, "pool_g_per_kwh", "your flux" if is_own else f"{zone}"
        )
    if record.get("pool_low_g_per_kwh") is None:
        return None
    field = POOL_EMISSIONS["pool_g_per_kwh"]
    low, high = (figure(record[key], digits=2) for key in ("pool_low_g_per_kwh", "pool_high_g_per_kwh"))
    return KeyFigure(
        "pool_g_per_kwh", field.label, f"{low} to {high} {field.measure.unit}", "by climate zone"
    )


def _basis(document: Document, record: Row) -> str:
    if _given(document, FLUX_KEY) is not None:
        return f"The pool emits {FLUX_KEY} at every age. {FOR_SCALE}"
    basis = "The pool's figure is the mean of a century by IPCC Tier 1, which can be out threefold."
    if _given(document, TROPHIC_KEY) is None:
        basis += f" Water rich in nutrients gives several times the methane: see {TROPHIC_KEY}."
    if record.get("pool_g_per_kwh") is None:
        basis += f" The range runs over all six climate zones: give {ZONE_KEY} for one figure."
    return f"{basis} {FOR_SCALE}"


def design_emissions(document: Document, design: Row) -> FigureList | None:
    """For a run with no appraisal, and so no carbon account."""
    intensity = intensity_figure(document, design)
    if intensity is None or document.get("appraisal"):
        return None
    return FigureList(APPRAISAL["carbon"].label, [intensity], _basis(document, design))


def carbon_account(document: Document, appraisal: Document) -> FigureList | None:
    carbon, pool = appraisal["carbon"] or {}, appraisal.get("pool_emissions") or {}
    keys = ["avoided_t_per_year", "pool_t_per_year", "net_avoided_t_per_year"]
    fields = CARBON | POOL_EMISSIONS
    if pool.get("climate_zone"):
        keys[1:1] = ["first_20_years_t_per_year", "later_t_per_year"]
        for key in ("pool_t_per_year", "net_avoided_t_per_year"):
            fields[key] = replace(fields[key], label=f"{fields[key].label}, mean of a century")
    tonnes = figure_list(appraisal, replace(APPRAISAL["carbon"], parts=fields), pool | carbon, keys)
    figures = list(tonnes.figures) if tonnes else []
    sentences = []
    if carbon and carbon["pool_t_per_year"] is None:
        sentences.append("The pool's emissions are not counted.")
    if (carbon.get("net_avoided_t_per_year") or 0) < 0:
        sentences.append("The pool emits more than the plants that the dam displaces.")
    if intensity := intensity_figure(document, pool):
        figures.append(intensity)
        sentences.append(_basis(document, pool))
    return FigureList(APPRAISAL["carbon"].label, figures, " ".join(sentences)) if figures else None
