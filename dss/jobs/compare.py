"""Operating rules side by side, on one dam, one plant and one record."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import ClassVar

import numpy as np
import pandas as pd

from ...models.errors import InputError
from ...models.reservoir.optimum import optimise
from ...models.reservoir.performance import Performance, measure
from ...models.reservoir.rules import FunctionRule, MonthState, Rule
from ...models.reservoir.scheme import Scheme
from ...models.reservoir.trials import FEWEST_YEARS_TO_SPLIT, cross_validate
from ..figures import energy, percent, power
from ..notes import PYTHON_CODE
from ..progress import Say, steps_shown
from ..result import Result
from ..stages import cautions, operation_tables
from ..stages.candidates import Bench, Candidate
from ..stages.economics import revenue
from ..stages.inputs import Inputs, read_inputs
from ..stages.rules import FITTED_RULES, make_rule
from ..stages.setting import surplus_worth_per_gwh
from ..stages.workshop import Running
from ..study.naming import errors_naming
from ..study.study import Study
from .one_design import narrowed, one_design

RULES = ("constant", "run_of_river", "standard", "hedging", "fitted", "forecast", "sdp")
WORTH_MENTIONING = 0.002


@dataclass(frozen=True)
class ComparedDesign:
    height_m: float
    ratio: float
    installed_mw: float
    level_m: float
    storage_mcm: float
    p1_mw: float
    p2_mw: float


@dataclass(frozen=True, kw_only=True)
class CompareResult(Result):
    kind: ClassVar[str] = "compare"
    csv_files: ClassVar[dict[str, str]] = {
        "rules.csv": "rules",
        "operator_table.csv": "operator_table",
        "operation.csv": "operation",
    }

    design: ComparedDesign
    optimum_energy_gwh: float
    optimum: Performance
    rules: pd.DataFrame
    """On monthly steps, like the optimum. `unseen_` columns are for years left out of a rule's fit."""
    chosen_rule: str
    """The one that `run` would choose and appraise this design on."""
    currency: str | None
    findings: list[str]
    operator_table: pd.DataFrame = field(repr=False)
    """This and the tables below have a `rule` column, except the last two."""
    storage_bands: pd.DataFrame = field(repr=False)
    operation: pd.DataFrame = field(repr=False)
    policy: pd.DataFrame | None = field(repr=False)
    water_values: pd.DataFrame | None = field(repr=False)


def compare(
    study: Study | str | Path,
    height_m: float,
    ratio: float | None = None,
    installed_mw: float | None = None,
    *,
    rules: Mapping[str, Callable[[MonthState], float]] | None = None,
    progress: bool = False,
) -> CompareResult:
    """Run every built-in rule, the study's own and your functions on one design.

    A ratio or capacity left out is that of the study's best design at this height. Each of `rules` takes a
    MonthState and returns the mean MW to make in that month.
    """
    study = narrowed(study, height_m, ratio, installed_mw)
    if taken := set(rules or ()) & {*RULES, *study.operation.rules, "optimum"}:
        raise InputError(f"There is already a rule named {taken.pop()!r}. Give your function another name.")
    with errors_naming(study.path), steps_shown(progress) as say:
        say("Reading the site and the river")
        return compare_on(study, read_inputs(study), rules or {}, say)


def compare_on(
    study: Study, inputs: Inputs, functions: Mapping[str, Callable[[MonthState], float]], say: Say
) -> CompareResult:
    """Compare rules for a study of one height, on inputs already read."""
    bench = Bench(study, inputs)
    candidate, notes = one_design(bench, say), bench.notes
    solved, optimum = candidate.solved, candidate.optimum
    assert optimum is not None
    runs, rows = [], []
    for name in (*RULES, *study.operation.rules, *functions):
        say(f"Running the rule {name}")
        if name in functions:
            notes.assume(PYTHON_CODE, list(functions), "Rules given as Python functions.", "user")
            runs.append(
                solved.following(
                    name, FunctionRule(solved.target_mw, function=functions[name]), as_given=True
                )
            )
        else:
            runs.append(solved.running(name))
        rows.append(_row(bench, candidate, runs[-1], optimum))
    candidate.settle()
    cautions.warn_of_design(bench, candidate)
    if solved.setting.record.years < FEWEST_YEARS_TO_SPLIT:
        notes.warn(
            f"Under {FEWEST_YEARS_TO_SPLIT} years of record are too few to score fitted rules on "
            "unseen years."
        )

    def stacked(table_of: Callable[..., pd.DataFrame], among: list[Running]) -> pd.DataFrame:
        tables = {running.name: table_of(solved, running) for running in among}
        return pd.concat(tables, names=["rule"]).reset_index(0).reset_index(drop=True)

    table, pool = pd.DataFrame(rows), candidate.dam.footprint
    return CompareResult(
        name=bench.study.name,
        notes=notes,
        study=bench.study.to_dict(),
        inputs_read=inputs,
        design=ComparedDesign(
            pool.height_m,
            solved.ratio,
            solved.scheme.plant.installed_mw,
            pool.level_m,
            pool.storage_mcm,
            *solved.seasonal_mw(solved.target_mw),
        ),
        optimum_energy_gwh=optimum.energy_gwh,
        optimum=optimum.performance,
        rules=table,
        chosen_rule=candidate.ruled.name,
        currency=bench.inputs.money.currency,
        findings=list(_findings(table.set_index("name"), candidate.ruled.name, optimum)),
        operator_table=stacked(operation_tables.operator_table, runs),
        storage_bands=stacked(operation_tables.storage_bands, [*runs, optimum]),
        operation=stacked(
            operation_tables.month_by_month,
            [Running(r.name, r.rule, r.monthly, r.monthly) for r in (*runs, optimum)],
        ),
        policy=operation_tables.policy_table(solved, solved.running("sdp")),
        water_values=operation_tables.water_value_table(solved, surplus_worth_per_gwh(bench.inputs.money)),
    )


def _row(bench: Bench, candidate: Candidate, running: Running, optimum: Running) -> dict[str, object]:
    solved, run, setting = candidate.solved, running.monthly, candidate.solved.setting

    def fit(scheme: Scheme) -> Rule:
        seen = optimise(scheme, Rule(solved.target_mw).run(scheme), setting.goal)
        return make_rule(running.name, setting, scheme, solved.target_mw, seen.operation if seen else None)

    unseen_gwh, unseen_reliability = np.nan, np.nan
    if running.name in FITTED_RULES:
        unseen_gwh, unseen_reliability = cross_validate(solved.scheme, fit, setting.reliability)
    p1_mw, p2_mw = solved.seasonal_mw(run.target_mw)
    earned = revenue(
        bench.inputs.money, run.by_year(run.firm_gwh), run.by_year(run.energy_gwh - run.firm_gwh)
    )
    return {
        "name": running.name,
        "p1_mw": p1_mw,
        "p2_mw": p2_mw,
        "reliability": setting.reliability.of(run.is_short),
        **asdict(measure(run)),
        "revenue": np.nan if earned is None else earned,
        "share_of_optimum": run.annual_energy_gwh / optimum.energy_gwh,
        "unseen_share_of_optimum": unseen_gwh / optimum.energy_gwh,
        "unseen_reliability": unseen_reliability,
        "daily_p2_mw": np.nan
        if running.operation is run
        else solved.seasonal_mw(running.operation.target_mw)[1],
        "daily_energy_gwh": np.nan if running.operation is run else running.energy_gwh,
    }


def _findings(rules: pd.DataFrame, chosen: str, optimum: Running) -> Iterator[str]:
    ours, standard, hedging = rules.loc[chosen], rules.loc["standard"], rules.loc["hedging"]
    yield (
        f"The optimum, which knows the future, makes {energy(optimum.energy_gwh)} a year. The standard rule "
        f"reaches {percent(standard.share_of_optimum, 1)} of that."
    )
    if chosen != "standard":
        yield f'A run would use the rule "{chosen}", which reaches {percent(ours.share_of_optimum, 1)}.'
        if ours.shortfall_gwh > 1.01 * standard.shortfall_gwh:
            yield (
                f"It leaves {energy(ours.shortfall_gwh)} of firm energy undelivered in the mean "
                "year, where the "
                f"standard rule leaves {energy(standard.shortfall_gwh)}."
            )
    if np.isfinite(ours.unseen_share_of_optimum):
        yield (
            f"On years left out of its fit it reaches {percent(ours.unseen_share_of_optimum, 1)}, at a "
            f"reliability of {percent(ours.unseen_reliability)} against {percent(ours.reliability)}."
        )
        for name, other in rules.loc[["forecast", "sdp"]].iterrows():
            gain = other.unseen_share_of_optimum - ours.unseen_share_of_optimum
            if gain > WORTH_MENTIONING and other.unseen_reliability >= ours.unseen_reliability:
                yield (
                    f'On those years operation.rule = "{name}" does {100 * gain:.1f} points '
                    "better, and is as "
                    "reliable."
                )
    if hedging.worst_shortfall < standard.worst_shortfall - 0.01:
        yield (
            f"Hedging cuts the worst month's shortfall from {percent(standard.worst_shortfall)} to "
            f"{percent(hedging.worst_shortfall)} and reaches {percent(hedging.share_of_optimum, 1)}, at a "
            f"reliability of {percent(hedging.reliability)}."
        )
    if (rules.share_of_optimum > 1 + 1e-3).any():
        yield (
            "The optimum must match the standard rule's firm energy in every month, even if that drains the "
            "pool. A rule that need not can pass it."
        )
    if np.isfinite(ours.daily_energy_gwh):
        yield (
            f'These figures are on monthly steps. Day by day, as a run reports it, the rule "{chosen}" makes '
            f"{energy(ours.daily_energy_gwh)} a year and holds {power(ours.daily_p2_mw)} in the dry season."
        )
