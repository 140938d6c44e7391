"""What `headpond runs` prints: the store's own keys and values."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from rich.console import Console

from ..notes import file_sha256
from ..present.account.parts import Column, Table
from ..present.terminal import show_sentences, show_table
from ..results.result import Row, Rows
from ..store.differences import leaves
from ..store.runs import StoredRun

HEADLINES = (
    "verdict",
    *(f"best.{name}" for name in ("height_m", "ratio", "installed_mw", "p1_mw", "p2_mw", "area_km2")),
    *(f"best.{name}" for name in ("rule_energy_gwh", "rule_net_energy_gwh", "cost", "unit_cost", "bc_ratio")),
    *("appraisal.npv.mean", "appraisal.probability_of_loss"),
    *(f"most_robust.{name}" for name in ("label", "pass_share", "worst", "max_regret")),
    *("design.height_m", "design.ratio", "design.installed_mw", "optimum_energy_gwh", "chosen_rule"),
    *("cost", "npv.mean", "npv.p5", "npv.p95", "probability_of_loss", "bc_ratio", "irr"),
    *("site.bed_level_m", "site.catchment_km2", "mean_annual_mcm", "first", "last"),
    *(f"chosen.{name}" for name in ("schemes", "installed_mw", "energy_gwh", "area_km2", "cost", "npv")),
    *("installed_mw", "p1_mw", "p2_mw", "energy_gwh", "net_energy_gwh", "rule_p2_mw", "rule_energy_gwh"),
    *(f"plan.{name}" for name in ("label", "added_energy_gwh", "added_p2_mw", "cost", "bc_ratio", "npv")),
)
MOST_TEXT = 60
HAVE_PARTS = (".vrt", ".shp")
"""Version 0.1.0 recorded these without the files that are read with them."""


def _text(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 1e5 else f"{value:,.5g}"
    if value is None:
        return "-"
    text = f"[{', '.join(map(_text, value))}]" if isinstance(value, list) else str(value)
    return text if len(text) <= MOST_TEXT else f"...{text[3 - MOST_TEXT :]}"


def _show_rows(console: Console, title: str, labels: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    listed = list(rows)
    columns = [Column(label, [row[place] for row in listed]) for place, label in enumerate(labels)]
    show_table(console, Table(title, columns))


def _when(saved: str) -> str:
    return saved[:16].replace("T", " ")


def show_list(runs: pd.DataFrame, path: Path, console: Console) -> None:
    def scenarios(run: Any) -> str:
        if pd.isna(run.scenarios):
            return ""
        return f"{run.scenarios:,}" if run.finished else f"{run.scenarios_done:,} of {run.scenarios:,}"

    rows = ([str(r.id), r.kind, r.name, _when(r.saved), scenarios(r)] for r in runs.itertuples())
    _show_rows(console, f"Runs in {path}", ["Run", "Kind", "Name", "Saved (UTC)", "Scenarios"], rows)
    for run in runs[~runs["finished"]].itertuples():
        again = f"To go on: {run.command}" if isinstance(run.command, str) else "Run it again to go on."
        console.print(f"\nSweep {run.id} has not finished. {again}", soft_wrap=True)


def _state(reading: Row, readings: Rows) -> str:
    path = Path(reading["file"])
    try:
        if not path.is_file():
            return "gone"
        if file_sha256(path) != reading["sha256"]:
            return "changed"
        edits = path.with_name(f"{path.name}-wal")
        if edits.is_file() and edits.stat().st_size:
            return "being edited"
    except OSError:
        return "cannot be read"
    if path.suffix.lower() in HAVE_PARTS and not any(_is_part(other, reading["role"]) for other in readings):
        return "parts not recorded"
    return "unchanged"


def _is_part(reading: Row, role: str) -> bool:
    return bool(reading["role"].endswith(role)) and not reading["file"].lower().endswith(HAVE_PARTS)


def show_run(run: StoredRun, console: Console) -> None:
    document = run.document
    if document.get("verdict_reasons"):
        console.print(" ".join(document["verdict_reasons"]) + "\n")
    console.print(f"Run {run.id}: {run.name} ({run.kind}), saved {_when(run.saved)} UTC", style="bold")
    if document["command"]:
        console.print(document["command"], soft_wrap=True)
    console.print(
        f"Seed {run.seed}. " + ", ".join(f"{name} {number}" for name, number in run.versions.items())
    )
    values = dict(leaves(document))
    rows = [[key, _text(values[key])] for key in HEADLINES if values.get(key) is not None]
    if rows:
        _show_rows(console, "Results", ["Key", "Value"], rows)
    if document["inputs"]:
        files = ([r["file"], r["sha256"][:12], _state(r, document["inputs"])] for r in document["inputs"])
        _show_rows(console, "Input files", ["File", "SHA-256", "Now"], files)
    show_sentences(
        console, "Findings", document.get("findings", [])[len(document.get("verdict_reasons", ())) :]
    )
    show_sentences(console, "Warnings", document["warnings"])


def show_differences(differences: pd.DataFrame, first: int, second: int, console: Console) -> None:
    if differences.empty:
        console.print(f"Runs {first} and {second} have the same study, files, versions and results.")
        return
    is_result = differences["group"].isin(["result", "table"])
    shown = differences[~is_result | differences["key"].isin(HEADLINES)]
    titles = {"study": "Study", "file": "Input files", "version": "Versions", "result": "Results"}
    for group, rows in shown.groupby("group", sort=False):
        cells = ([row.key, _text(row.first), _text(row.second)] for row in rows.itertuples())
        _show_rows(console, f"{titles[group]}: what differs", ["Key", f"Run {first}", f"Run {second}"], cells)
    if not is_result.any():
        console.print("\nThe results are the same.")
    elif hidden := len(differences) - len(shown):
        console.print(f"\nOther figures and tables that differ: {hidden:,}. Add --json to list them.")
