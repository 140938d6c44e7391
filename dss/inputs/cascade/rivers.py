"""The natural river at each dam of a cascade, over the months that all its records have."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ....models.arrays import Floats
from ....models.errors import InputError
from ....models.hydrology.record import PERIODS_A_MONTH, Months, days_in
from ....models.operation.links import Links
from ....models.units import MCM_PER_M3S_DAY
from ...figures import figure, plural
from ...notes import Notes
from ..inflow import River
from .plant_notes import named

SERIES = ("inflow_mcm", "daily_mcm", "ten_daily_mcm")
DOUBTFUL_LOSS = 0.1
"""Of the river above. Few reaches lose more, so the records may be local after all."""
DOUBTFUL_LIKENESS = 0.98
"""The correlation with the river above at which a larger local record may be the whole river after all."""


def natural_rivers(
    rivers: Mapping[str, River], links: Links, are_local: bool, notes: Notes
) -> dict[str, River]:
    natural = _on_shared_steps(_on_shared_months(rivers, notes), notes)
    for name in links.from_the_top:
        if not (uppers := links.upstream_of(name)):
            continue
        above = summed([natural[upper] for upper in uppers])
        if are_local:
            _warn_if_whole(name, natural[name], above, notes)
            natural[name] = _without_negatives(name, summed([natural[name], above]), notes)
        else:
            _warn_if_local(name, natural[name], uppers, above, notes)
    return natural


def summed(rivers: list[River]) -> River:
    """Rivers on the same steps, in the name of the first."""
    totals = {
        series: np.sum([getattr(river, series) for river in rivers], axis=0)
        for series in SERIES
        if getattr(rivers[0], series) is not None
    }
    return replace(rivers[0], **totals)


def _known_months(river: River) -> Months:
    return river.months[np.isfinite(river.inflow_mcm)]


def _on_shared_months(rivers: Mapping[str, River], notes: Notes) -> dict[str, River]:
    known = {name: _known_months(river) for name, river in rivers.items()}
    latest, earliest = max(known, key=lambda n: known[n][0]), min(known, key=lambda n: known[n][-1])
    months = np.arange(known[latest][0], known[earliest][-1] + 1)
    is_shared = np.all([np.isin(months, each) for each in known.values()], axis=0)

    def span(name: str) -> str:
        return f"{name} ({known[name][0]} to {known[name][-1]})"

    if is_shared.sum() < 12 and len(rivers) > 1:
        with_gaps = [name for name, each in known.items() if not np.isin(months, each).all()]
        plants = list(dict.fromkeys([earliest, latest, *with_gaps]))
        raise InputError(
            f"The records of {named([span(name) for name in plants])} do not overlap for a whole year: the "
            f"plants share {plural(int(is_shared.sum()), 'month')}. A cascade is run on the months that "
            "every plant has. Extend a record, or move a longer one to that dam with "
            "inflow.gauge_catchment_km2."
        )
    if longer := [name for name, each in known.items() if len(each) >= is_shared.sum() + 12]:
        shortest = min(known, key=lambda name: len(known[name]))
        notes.warn(
            f"Only the months that every plant has are used, from {months[0]} to {months[-1]}. That leaves "
            f"out a year or more of the record of {named(longer)}, and any drought in it. The shortest "
            f"record is that of {span(shortest)}.",
            bias="either",
        )

    def cut(river: River) -> River:
        river = river.during(np.isin(river.months, months))
        return replace(river, inflow_mcm=np.where(is_shared, river.inflow_mcm, np.nan))

    return {name: cut(river) for name, river in rivers.items()}


def _on_shared_steps(rivers: dict[str, River], notes: Notes) -> dict[str, River]:
    steps = {name: (each.daily_mcm is None, each.ten_daily_mcm is None) for name, each in rivers.items()}
    if len(set(steps.values())) == 1:
        return rivers
    finer = [name for name, is_absent in steps.items() if not all(is_absent)]
    notes.warn(
        f"The records differ in their time step, so all are run by the month, even for {named(finer)}. "
        "Months hide floods that spill, and flatter plants with little storage.",
        bias="optimistic",
    )
    return {name: replace(river, daily_mcm=None, ten_daily_mcm=None) for name, river in rivers.items()}


def _mean_m3s(river: River) -> float:
    is_known = np.isfinite(river.inflow_mcm)
    return float(river.inflow_mcm[is_known].sum() / days_in(river.months)[is_known].sum()) / MCM_PER_M3S_DAY


def _warn_if_local(name: str, river: River, uppers: list[str], above: River, notes: Notes) -> None:
    own_m3s, above_m3s = _mean_m3s(river), _mean_m3s(above)
    if own_m3s < (1 - DOUBTFUL_LOSS) * above_m3s:
        notes.warn(
            f"The river at {name} has {figure(own_m3s)} m3/s, against {figure(above_m3s)} m3/s above it at "
            f"{named(uppers)}, so the reach is taken to lose the difference. If its record is only what "
            'joins between the dams, set inflows = "local". Else check the units, and which plant is '
            "downstream.",
            serious=True,
        )


def _warn_if_whole(name: str, river: River, above: River, notes: Notes) -> None:
    is_known = np.isfinite(river.inflow_mcm)
    own_mcm, above_mcm = river.inflow_mcm[is_known], above.inflow_mcm[is_known]
    if not (np.ptp(own_mcm) and np.ptp(above_mcm)) or own_mcm.sum() < above_mcm.sum():
        return
    if np.corrcoef(own_mcm, above_mcm)[0, 1] > DOUBTFUL_LIKENESS:
        notes.warn(
            f"The local inflow of {name} rises and falls with the river above it, and is larger. If its "
            'record is the whole river at that dam, that water is counted twice: set inflows = "natural".',
            bias="optimistic",
        )


def _without_negatives(name: str, river: River, notes: Notes) -> River:
    """A reach cannot lose more than the natural river brings to it."""
    series = next(each for each in reversed(SERIES) if getattr(river, each) is not None)
    flows_mcm: Floats = getattr(river, series)
    if not (flows_mcm < 0).any():
        return river
    added_mcm = np.where(flows_mcm < 0, -flows_mcm, 0)
    share = added_mcm.sum() / max(np.nansum(flows_mcm + added_mcm), 1e-12)
    notes.warn(
        f"The losses above {name} pass all that the natural river brings in "
        f"{plural(int((flows_mcm < 0).sum()), 'time step')}. They are cut to that, which adds "
        f"{figure(float(added_mcm.sum()))} Mm3 to the record. Check its local inflows.",
        serious=share > 0.01,
    )
    by_month_mcm, cut_mcm = added_mcm, flows_mcm + added_mcm
    if series == "daily_mcm":
        days = days_in(river.months)
        river = replace(river, daily_mcm=cut_mcm)
        by_month_mcm = np.add.reduceat(added_mcm, days.cumsum() - days)
    elif series == "ten_daily_mcm":
        river = replace(river, ten_daily_mcm=cut_mcm)
        by_month_mcm = added_mcm.reshape(-1, PERIODS_A_MONTH).sum(axis=1)
    return replace(river, inflow_mcm=river.inflow_mcm + by_month_mcm)
