"""The gist of a run, for one screen: its verdict, a few figures, a short table and the weighty warnings."""

from collections.abc import Sequence
from dataclasses import replace

from ...results.result import Document, Row, Rows
from ..selection import energy_key, highest_bc_ratios, is_rejected, leaders
from .appraisal import risk_sentences
from .designs import design_rows_table, design_title
from .emissions import intensity_figure
from .parts import FigureList, KeyFigure, RunSummary, Table
from .peaking import peaking_sentences

MOST_ROWS = 7
WARNING_LETTERS = 600
"""Room for about nine lines of warnings. Serious ones are shown beyond it."""


def run_summary(document: Document, figures: Sequence[KeyFigure]) -> RunSummary | None:
    """None where no design is feasible, or where the run is from a release that gave no verdict."""
    if not document["best"] or not document.get("verdict_reasons"):
        return None
    warnings = weighty_warnings(document, document["decisive_warnings"])
    if emissions := intensity_figure(document, document["best"]):
        figures = [*figures, emissions]
    return RunSummary(
        verdict=document["verdict_reasons"],
        figures=FigureList(design_title(document), _few(figures)),
        sentences=[*peaking_sentences(document), *risk_sentences(document)],
        table=_heights_table(document),
        warnings=warnings,
        warnings_left_out=len(document["warnings"]) - len(warnings),
    )


def _few(figures: Sequence[KeyFigure]) -> list[KeyFigure]:
    """The sentences on risk give the chance of a loss, and the report explains the rule."""
    few = [each for each in figures if each.key != "probability_of_loss"]
    return [replace(each, note="") if each.key == "rule" else each for each in few]


def weighty_warnings(document: Document, decisive: Sequence[str]) -> list[str]:
    """The serious ones, and as many of the `decisive` as there is room for."""
    shown = list(document["serious_warnings"])
    for text in decisive:
        if text not in shown and sum(map(len, shown)) + len(text) <= WARNING_LETTERS:
            shown.append(text)
    # The verdict may already have said what the study lacks.
    return [text for text in shown if text not in document["verdict_reasons"]]


def _heights_table(document: Document) -> Table | None:
    if is_rejected(document):
        title, marked = "The highest B/C at each height", document["nearest_to_paying"]
        leading = highest_bc_ratios(document, lambda row: row["height_m"])
    else:
        title, marked = "The best design at each height", document["best"]
        leading = leaders(document, lambda row: row["height_m"])
    by_height = {row["height_m"]: row for row in leading if row["feasible"]}
    by_height[marked["height_m"]] = marked
    rows = [by_height[height_m] for height_m in sorted(by_height)]
    if len(rows) > MOST_ROWS:
        title += f" ({MOST_ROWS} of {len(rows)})"
        rows = _spread(rows, rows.index(marked))
    keys = ["height_m", "ratio", "installed_mw", "p2_mw", "area_km2", energy_key(document, net=True)]
    return design_rows_table(document, title, rows, [*keys, "cost", "unit_cost", "bc_ratio"])


def _spread(rows: Rows, needed: int) -> list[Row]:
    """Evenly spaced rows, with the one nearest to place `needed` moved there."""
    places = [round(n * (len(rows) - 1) / (MOST_ROWS - 1)) for n in range(MOST_ROWS)]
    places[min(range(MOST_ROWS), key=lambda n: abs(places[n] - needed))] = needed
    return [rows[place] for place in places]
