"""Warnings about the reliability of a design's firm power."""

from ....models.arrays import Floats
from ....models.designs.rules import RuleResult
from ....models.hydrology.record import Record
from ....models.operation.firm_power import Reliability
from ....models.operation.trials import SyntheticTrial
from ....models.units import MCM_PER_M3S_DAY
from ...design.evaluation import Evaluation
from ...figures import figure, percent, power
from ...inputs.basis import DesignBasis
from ...inputs.inflow import River
from ...notes import Notes

NOTABLY_LESS_RELIABLE = 0.1
NOTABLE_CUT = 0.02
DEEP_SHORTFALL = 0.5

# Active storage in days of mean flow. docs/rules.md has the errors measured on either side of these.
POND_DAYS = 3
SEASONAL_STORAGE_DAYS = 180


def on_short_steps(source: Record | River) -> str:
    """To open a sentence."""
    return "Day by day" if source.ten_daily_mcm is None else "In ten-day steps"


def firm_power_cut(record: Record, subject: str, held_mw: Floats, monthly_mw: Floats) -> str | None:
    """A sentence without its full stop. None where the record's shorter steps cost little firm power."""
    if held_mw.max() >= (1 - NOTABLE_CUT) * monthly_mw.max():
        return None
    share = percent(held_mw.max() / monthly_mw.max())
    return (
        f"{on_short_steps(record)} {subject} holds only {share} of the firm power that monthly flows suggest"
    )


def pond_mcm(record: Record) -> float:
    """A pool with less active storage than this is only a pond: it passes on a month's floods."""
    return POND_DAYS * record.mean_flow_m3s * MCM_PER_M3S_DAY


def warn_of_reliability(basis: DesignBasis, best: Evaluation, notes: Notes) -> None:
    run = best.merits.run
    if cut := firm_power_cut(
        basis.hydro.record, "the design", run.operation.target_mw, run.monthly.target_mw
    ):
        notes.warn(
            f"{cut}, since they count on water that comes late in the month. The lower figure is the one "
            "shown."
        )
    _warn_of_long_steps(basis.hydro.record, best, notes)
    _warn_of_failures(basis.hydro.reliability, run, notes)
    _warn_of_depth(basis.hydro.reliability, run, notes)


def _warn_of_long_steps(record: Record, best: Evaluation, notes: Notes) -> None:
    """A step's mean flow hides its floods and dry spells, which only a large pool evens out in truth."""
    if not record.mean_flow_m3s:
        return
    days = best.sized.scheme.reservoir.active_mcm / (record.mean_flow_m3s * MCM_PER_M3S_DAY)
    pool = f"the active storage is only {figure(days)} days of mean flow"
    if days < 1:
        pool = "the active storage is less than a day of mean flow"
    if best.merits.run.is_daily:
        if record.ten_daily_mcm is not None and days < POND_DAYS:
            notes.warn(
                f"The flows are ten-day means and {pool}, so firm power may be up to a fifth too high, and "
                "energy about 2%. Give a flow for each day if you can.",
                bias="optimistic",
            )
        return
    cure = "Give daily or ten-daily flows if you can."
    if record.daily_mcm is not None or record.ten_daily_mcm is not None:
        cure = "The record has shorter steps, which rules use unless operation.time_step is monthly."
    if days < POND_DAYS:
        notes.warn(
            f"The steps are monthly and {pool}, so firm power may be up to a third too high, and energy "
            f"about 5%, or 15% on a flashy river. {cure}",
            serious=True,
            bias="optimistic",
        )
    elif days < SEASONAL_STORAGE_DAYS:
        notes.warn(
            f"The steps are monthly and {pool}, so floods spill more than is shown: energy may be about 5% "
            f"too high, or 15% on a flashy river, and firm power a few percent. {cure}",
            bias="optimistic",
        )


def _warn_of_failures(reliability: Reliability, run: RuleResult, notes: Notes) -> None:
    short, periods = run.operation.is_short, "months" if reliability.monthly else "years"
    if not reliability.holds(short):
        rationing = ""
        if "hedging" in run.operation.reasons:
            rationing = ' A rationed month counts as short; operation.rule = "hedging" allows for that.'
        notes.warn(
            f"The rule meets its targets in {percent(reliability.of(short))} of {periods}, not the "
            f"{percent(reliability.share)} asked for.{rationing}",
            serious=True,
        )
    elif reliability.monthly and run.performance.annual_reliability < 0.75:
        failing = percent(1 - run.performance.annual_reliability)
        notes.warn(f"Reliability is counted in months, but firm power fails in {failing} of years.")


def _warn_of_depth(reliability: Reliability, run: RuleResult, notes: Notes) -> None:
    worst = run.performance.worst_shortfall
    if not reliability.within_limit(run.operation.firm_gwh, run.operation.target_gwh):
        notes.warn(
            f"The rule's worst month falls {percent(worst)} short, where operation.max_shortfall allows "
            f"{percent(reliability.max_shortfall)}. Lower its targets, or ration sooner.",
            serious=True,
        )
    elif worst > DEEP_SHORTFALL and not reliability.limits_shortfall:
        notes.warn(
            f"Reliability limits how often firm power fails, not how far: the worst month falls "
            f"{percent(worst)} short. Set operation.max_shortfall to limit that, and operation.rule = "
            '"hedging" to keep more firm power by rationing early.'
        )


def warn_of_trial(basis: DesignBasis, trial: SyntheticTrial | None, notes: Notes) -> None:
    wanted = basis.hydro.reliability.share
    if trial and trial.reliability_mean < wanted - NOTABLY_LESS_RELIABLE:
        notes.warn(
            f"On synthetic records the design's reliability averages {percent(trial.reliability_mean)}, not "
            f"{percent(wanted)}: its firm power and rule lean on the luck of this record. Nine in ten "
            f"of those records hold {power(trial.p2_low_mw)} to {power(trial.p2_high_mw)} in the dry season.",
            serious=trial.reliability_mean < wanted - 2 * NOTABLY_LESS_RELIABLE,
        )
