"""A sweep's decision in plain sentences, and what a reader must be warned of."""

from collections.abc import Iterator

import pandas as pd

from ...figures import chance, plural, power
from ...notes import Notes
from ...results.sweep import SweepResult
from ..phrases import objective_text
from ..sweep_words import choice_of, short_labels, short_plan, subject_of

MOST_CHANGES = 3
MOST_HEIGHTS = 5


def _value_text(value: object) -> str:
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return "-"
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 1e4 else f"{value:.4g}"
    return str(value)


def _metric_text(result: SweepResult, value: float) -> str:
    return objective_text(result.metric, value, result.currency, result.money_scale)


def _is_cascade(result: SweepResult) -> bool:
    return "plants" in (result.study or {})


def _choice(result: SweepResult) -> str:
    return choice_of(result.scenarios)


def _span(low: str, high: str) -> str:
    return f"is {low} throughout" if low == high else f"runs from {low} to {high}"


def _count(result: SweepResult) -> Iterator[str]:
    table = result.scenarios
    counts = table["status"].value_counts()
    if counts.get("ok", 0) < len(table):
        parts = ", ".join(f"{counts[s]:,} {s}" for s in ("ok", "infeasible", "failed") if s in counts)
        yield f"Of {len(table):,} scenarios: {parts}."
    scores = table["score"].dropna()
    if len(scores):
        low, high = _metric_text(result, scores.min()), _metric_text(result, scores.max())
        yield f"{subject_of(table, _is_cascade(result), result.metric_name)} {_span(low, high)}."
    if _is_cascade(result) and len(scores) and ("plan" in table or result.metric != "dry_power"):
        firm_mw = table["rule_p2_mw"]
        whose = "With the chosen plan, the cascade's" if "plan" in table else "Its"
        yield f"{whose} dry-season firm power {_span(power(firm_mw.min()), power(firm_mw.max()))}."
    if result.thresholds and "height_m" not in table and result.robustness is None:
        yield f"It passes {' and '.join(result.thresholds)} in {chance(table['passes'].mean())} of scenarios."


def _most_robust(result: SweepResult) -> Iterator[str]:
    if (best := result.most_robust) is None:
        return
    assert result.robustness is not None
    choice, labels = _choice(result), short_labels(result.robustness["label"], result.study)
    passing = "is feasible" + "".join(f" and has {threshold}" for threshold in result.thresholds)
    if best["pass_share"] == 0:
        yield f"No {choice} {passing} in any scenario. The first by regret alone is {labels[best['label']]}."
    else:
        if choice == "plan" and best["pass_share"] <= 0.5:
            yield f"No plan {passing} in more than half of the scenarios."
        yield f"The most robust {choice} is {labels[best['label']]}."
        yield f"It {passing} in {chance(best['pass_share'])} of scenarios."
        if choice == "plan" and any(text.startswith("bc_ratio >") for text in result.thresholds):
            yield "A plan reaches a B/C only if each of its plants does, on what that plant adds."
    whose = "Its" if best["feasible_share"] == 1 else "Where it is feasible, its"
    worst = f"{_metric_text(result, best['worst'])}, in scenario {best['worst_scenario']}"
    regret = f"No {choice} beats it in any scenario."
    if best["max_regret"] > 0:
        regret = f"Its regret is at most {_metric_text(result, best['max_regret'])}."
    yield f"{whose} worst {result.metric_name} is {worst}. {regret}"
    if best["max_regret"] > 0 and len(result.robustness) > 1:
        rival = result.robustness.iloc[1]
        same = all(rival[name] == best[name] for name in ("pass_share", "feasible_share", "oversized_share"))
        if same and rival["max_regret"] < best["max_regret"]:
            yield (
                f"{labels[rival['label']]} has less regret, {_metric_text(result, rival['max_regret'])} at "
                "most. The gap is under 1% of the energy, so the cheaper is preferred."
            )


def _influence(result: SweepResult) -> Iterator[str]:
    for output, rows in result.influence.groupby("output", sort=False):
        name = {"score": result.metric_name, "npv": "expected NPV", "rule_p2_mw": "firm power"}.get(output)
        top = rows.iloc[0]
        if name and len(rows) > 1 and top["variance_share"] > 0:
            yield (
                f"{top['input']} matters most to the {name}: alone it explains "
                f"{chance(top['variance_share'])} of the variance."
            )


def _heights(result: SweepResult) -> Iterator[str]:
    if result.height_changes is None:
        return
    counts = result.scenarios["height_m"].value_counts()
    if counts.empty:
        return
    if len(counts) == 1:
        yield f"The chosen height is {counts.index[0]:g} m in every scenario that has one."
        return
    if len(counts) > MOST_HEIGHTS:
        yield f"The chosen height runs from {counts.index.min():g} to {counts.index.max():g} m."
    else:
        shares = ", ".join(f"{height_m:g} m ({count:,})" for height_m, count in counts.items())
        yield f"The chosen heights, with their numbers of scenarios, are {shares}."
    changes = result.height_changes
    order = (changes["cases"] / changes["of_cases"]).sort_values(ascending=False, kind="stable")
    for change in changes.loc[order.index[:MOST_CHANGES]].itertuples():
        cases = f", in {change.cases:,} of {change.of_cases:,} cases" if change.of_cases > 1 else ""
        yield (
            f"It goes from {change.from_height_m:g} to {change.to_height_m:g} m as {change.input} goes from "
            f"{_value_text(change.from_value)} to {_value_text(change.to_value)}{cases}."
        )


def _plans(result: SweepResult) -> Iterator[str]:
    if "plan" not in result.scenarios or (labels := result.scenarios["plan"].dropna()).empty:
        return
    counts = labels.map(lambda label: short_plan(label, result.study)).value_counts()
    if len(counts) == 1:
        yield f"Every scenario that has a plan chooses {counts.index[0]}."
        return
    for label, count in counts.head(MOST_CHANGES).items():
        yield f"In {plural(count, 'scenario')}, the choice is {label}."
    if len(counts) > MOST_CHANGES:
        yield f"The rest choose {plural(len(counts) - MOST_CHANGES, 'other plan')}."


def _verdicts(result: SweepResult) -> Iterator[str]:
    if "verdict" not in result.scenarios:
        return
    counts = result.scenarios["verdict"].value_counts()
    against, judged = counts.get("do_not_build", 0), counts.sum()
    if against and against == judged and "plan" in result.scenarios:
        yield "Do not build: no plan is chosen that passes the benefit-cost test, in any scenario."
    elif against and against == judged:
        yield "Do not build: the chosen design fails the benefit-cost test in every scenario that has one."
    elif against:
        yield (
            f"The verdict is to build in {judged - against:,} of {judged:,} scenarios, and not to in the "
            "others."
        )


def findings(result: SweepResult, objective: str) -> list[str]:
    sentences = [*_most_robust(result)]
    if sentences and objective != result.metric:
        sentences.append(
            f'Each scenario\'s own choice follows design.objective = "{objective}", not the '
            f"{result.metric_name}, so it may be another {_choice(result)}."
        )
    choices = [*_heights(result), *_plans(result)]
    return [*_verdicts(result), *sentences, *_count(result), *choices, *_influence(result)]


def _warn_of_plans(result: SweepResult, left_out: int, notes: Notes) -> None:
    """A plan is left out where the plans are too many to try them all, or the scenarios list other sizes."""
    cure = "List the same heights, capacities and ratios for all, and few enough for every plan to be tried."
    if len((result.study or {})["plants"]) == 1:
        notes.warn("The designs of a cascade of one plant are not compared. For that, sweep it as a study.")
    elif left_out and result.robustness is None:
        notes.warn(f"Plans are not compared, since some scenarios did not try the others' choices. {cure}")
    elif left_out:
        notes.warn(
            f"The comparison leaves out {plural(left_out, 'plan')} that only some scenarios tried. {cure}"
        )


def warn_of_sweep(result: SweepResult, left_out: int, notes: Notes) -> None:
    table, designs, best = result.scenarios, result.robustness, result.most_robust
    failed = table[table["status"] == "failed"]
    if len(failed):
        first = failed.iloc[0]
        notes.warn(
            f"{len(failed):,} of the {len(table):,} scenarios failed, and are left out of the comparison of "
            f"{_choice(result)}s. Scenario {first['scenario']}: {first['reason']}",
            serious=True,
        )
    if (table["status"] == "ok").any() and table["score"].isna().all():
        notes.warn(
            f"The study gives no {result.metric_name}, so nothing is judged on it. Choose another --metric."
        )
    if "plan" in table:
        _warn_of_plans(result, left_out, notes)
    elif left_out:
        notes.warn(
            f"{left_out:,} designs were tried in only some scenarios, so their robustness is not known. List "
            "the same design.heights_m, ratios and installed_mw for all."
        )
    if designs is None or best is None:
        return
    if best["pass_share"] == 0:
        notes.warn(
            f"No {_choice(result)} has {' and '.join(result.thresholds)} in any scenario.", serious=True
        )
    is_resized = best["most_installed_mw"] > 1.01 * best["least_installed_mw"]
    if is_resized and not any(key.endswith(".design.installed_mw") for key in result.varied):
        notes.warn(
            "The turbines are sized anew in each scenario, as if its river were known beforehand. To test "
            "plants that are already built, list their capacities in design.installed_mw."
        )
    if "plan" in table:
        return
    heights_m = designs["height_m"]
    is_on_edge = heights_m.nunique() > 1 and best["height_m"] in (heights_m.min(), heights_m.max())
    if is_on_edge and best["pass_share"] > 0:
        notes.warn(
            f"The most robust design is the {'lowest' if best['height_m'] == heights_m.min() else 'highest'} "
            "dam tried, so a better one may lie beyond. Widen design.heights_m."
        )
