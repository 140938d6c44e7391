"""The account of a sweep."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ...figures import as_typed, chance, plural
from ...results.fields import units
from ...results.fields.documents import INFLUENCE, ROBUSTNESS, SCENARIOS
from ...results.result import Document, Row
from ..charts import sweep as charts
from ..sweep_words import choice_of, short_labels, short_plan
from .parts import Account, KeyFigure, Table, account, section
from .tables import key_figure, table

MOST_ROWS = 30
BRIEF_SCENARIOS = 20
BRIEF_DESIGNS = 8
BRIEF_KEYS = 3


def sweep_account(document: Document) -> Account:
    scenarios, best = document["scenarios"], document["most_robust"]
    findings = list(document["findings"])
    figures: list[KeyFigure] = []
    all_rejected = {row.get("verdict") for row in scenarios} - {None} == {"do_not_build"}
    if all(row["status"] != "ok" for row in scenarios):
        headline = "No scenario gave a result"
    elif best:
        headline = f"The most robust {_choice(document)} is {_labels(document)[best['label']]}"
        # Building nothing is a plan too, so one that mostly fails must not read as the advice.
        if all_rejected or (_choice(document) == "plan" and best["pass_share"] <= 0.5):
            headline = findings.pop(0).removesuffix(".")
        figures = list(_key_figures(document, best))
    elif findings:
        headline = findings.pop(0).removesuffix(".")
    else:
        headline = f"The study gives no {document['metric_name']}"
    infeasible = [row for row in scenarios if row["status"] == "infeasible"]
    findings += [f"Scenario {row['scenario']}: {row['reason']}" for row in infeasible[:1]]
    tables = [_robustness(document), _influence(document), _scenarios(document)]
    told = account(
        document,
        f"Sweep of {plural(len(scenarios), 'scenario')}, judged on {document['metric_name']}",
        headline,
        [section(document, "sweep", "The scenarios", (charts.response_surface, charts.regret), tables)],
        figures,
        findings=findings,
    )
    return replace(told, opens_with_verdict=all_rejected)


def _choice(document: Document) -> str:
    return choice_of(document["scenarios"][0])


def _labels(document: Document) -> dict[str, str]:
    return short_labels((row["label"] for row in document["robustness"] or ()), document["study"])


def _key_figures(document: Document, best: Row) -> Iterator[KeyFigure]:
    test = " and ".join(["feasible", *document["thresholds"]])
    passes = best["pass_share"]
    yield KeyFigure("pass_share", "Scenarios that it passes", chance(passes), test, passes, brief=False)
    where = "" if best["feasible_share"] == 1 else ", where feasible"
    notes = {
        "worst": f"in scenario {best['worst_scenario']}{where}",
        "mean": f"over the scenarios{where}",
        "max_regret": f"behind a scenario's best {_choice(document)}{where}",
    }
    for key, note in notes.items():
        yield key_figure(document, ROBUSTNESS, best, key, note, brief=False)


def _robustness(document: Document) -> Table | None:
    labels = _labels(document)
    return table(
        document,
        f"{_choice(document).capitalize()}s across the scenarios, the most robust first",
        ROBUSTNESS | {"label": units.Field("Plan")} if _choice(document) == "plan" else ROBUSTNESS,
        [row | {"label": labels[row["label"]]} for row in document["robustness"] or ()],
        ["label", "pass_share", "feasible_share", "recommended_share", "worst", "mean", "max_regret"],
        detail=["feasible_share"],
        marked_by="most_robust",
        most_rows=MOST_ROWS,
        brief_rows=BRIEF_DESIGNS,
    )


def _influence(document: Document) -> Table | None:
    """A row for each varied key, and a column for each result."""
    if len(document["varied"]) < 2:
        return None
    names = {"score": document["metric_name"], "npv": "expected NPV", "bc_ratio": "B/C", "height_m": "height"}
    names["rule_p2_mw"] = "firm power"
    fields = {"input": INFLUENCE["input"]}
    rows: dict[str, dict[str, Any]] = {}
    for row in document["influence"]:
        key, output = row["input"], row["output"]
        fields[output] = units.Field(f"Of {names.get(output, output)}", units.SHARE)
        rows.setdefault(key, {"input": key})[output] = row["variance_share"]
    title = "Share of the variance that each key explains alone"
    return table(document, title, fields, list(rows.values()), list(fields))


def _scenarios(document: Document) -> Table | None:
    varied = sorted(document["varied"], key=lambda key: key != "name")
    rows = []
    for scenario in document["scenarios"]:
        row = scenario | {key: as_typed(scenario.get(key)) for key in varied}
        if row.get("plan"):
            row["plan"] = short_plan(row["plan"], document["study"])
        if row["status"] != "ok":
            row |= {key: row["status"] for key in ("height_m", "plan") if key in row}
        rows.append(row)
    keys = ["scenario", *varied, "status", "height_m", "plan", "ratio", "installed_mw", "rule_p2_mw"]
    keys += ["rule_energy_gwh", "added_energy_gwh"]
    keys += ["score", "bc_ratio", "npv", "passes", "reason"]
    if document["metric"] in keys:
        keys.remove("score")
    detail = [*varied[BRIEF_KEYS:], "ratio", "score", "passes", "reason"]
    if "plan" in rows[0]:
        detail += ["installed_mw", "rule_energy_gwh", "added_energy_gwh"]
    if {"height_m", "plan"} & set(rows[0]) or all(row["status"] == "ok" for row in rows):
        detail.append("status")
    return table(
        document,
        "Scenarios",
        SCENARIOS,
        rows,
        keys,
        detail=detail,
        note=f"The keys varied are {', '.join(varied)}." if len(varied) > BRIEF_KEYS else "",
        most_rows=MOST_ROWS,
        brief_rows=BRIEF_SCENARIOS,
    )
