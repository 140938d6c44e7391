"""What the search of a basin found, and what a reader must be warned of."""

from collections.abc import Iterator

import pandas as pd

from ....models.basin.programme import LONGEST_SOLVE_S
from ...figures import capitalised, energy, figure, money, percent, plural, power
from ...notes import Notes
from ...results.sites import SitesResult
from ...study.study import Study

KINDS = {
    "storage": "dam with the powerhouse at its foot",
    "diversion": "weir",
    "storage_and_diversion": "dam",
}
NOTABLE_GAP = {"gross_head_m": 0.15, "waterway_km": 0.35, "energy_gwh": 0.15, "cost": 0.25}
"""Between the screening and the survey or the full run."""
NOT_SCREENED = {
    "economics.peak_tariff_per_kwh": "peaking",
    "economics.price_file": "peaking",
    "economics.capacity_payment_per_kw_year": "the capacity payment",
    "economics.surplus_tariff_per_kwh": "the lower price of surplus energy",
    "costs.replacement": "renewal",
    "costs.replacement_share": "renewal",
    "costs.decommissioning": "closure",
    "costs.decommissioning_share": "closure",
    **{
        f"economics.{key}": "side effects"
        for key in ("carbon", "growth", "clean_power", "inundation", "tourism", "accidents")
    },
}


def _described(site: pd.Series) -> str:
    text = f"a {site.height_m:g} m {KINDS[site.kind]} at {site.lon:.4f}, {site.lat:.4f}"
    if site.waterway_km:
        text += f", with {figure(site.waterway_km)} km of waterway for {figure(site.gross_head_m)} m of head"
    return text


def _ranks(sites: pd.DataFrame) -> str:
    ranks = [str(rank) for rank in sites["rank"]]
    more = f" and {len(ranks) - 12} more" if len(ranks) > 12 else ""
    return f"site{'s' * (len(ranks) > 1)} {', '.join(ranks[:12])}{more}"


def sites_findings(study: Study, result: SitesResult) -> list[str]:
    """The first is the answer."""
    chosen, first, currency = result.chosen, result.sites.iloc[0], result.currency
    tariff = f"{money(result.tariff_per_kwh, currency)} a kWh"
    limited = " within the limits" if _has_limits(study) else ""
    if not chosen.schemes:
        if first.bc_ratio >= result.bc_threshold:
            return [
                "No scheme fits within the limits on the set.",
                f"The highest B/C is {first.bc_ratio:.2f}, for {_described(first)}.",
            ]
        paying = (
            money(result.tariff_per_kwh * result.bc_threshold / first.bc_ratio, currency)
            if first.bc_ratio > 0
            else None
        )
        return [
            f"No scheme in this basin pays at {tariff}.",
            f"The nearest is {_described(first)}: {power(first.installed_mw)}, with a B/C of "
            f"{first.bc_ratio:.2f}." + (f" It would pay at about {paying} a kWh." if paying else ""),
        ]
    return [
        f"At {tariff}, the best set{limited} has {plural(chosen.schemes, 'scheme')}, with "
        f"{power(chosen.installed_mw)} and {energy(chosen.energy_gwh)} a year, for "
        f"{money(chosen.cost, currency)}.",
        f"The first is {_described(first)}: {power(first.installed_mw)} and {energy(first.energy_gwh)} a "
        f"year, with a B/C of {first.bc_ratio:.2f}.",
        f"The set floods {figure(chosen.area_km2)} km2, and drowns or bypasses "
        f"{percent(chosen.river_used_km / result.basin.river_km)} of the {result.basin.river_km:,.0f} km of "
        f"river. The connectivity index falls from {result.basin.connectivity:.0f} to "
        f"{chosen.connectivity:.0f}.",
        *_margins(study, result),
    ]


def _has_limits(study: Study) -> bool:
    keys = ("budget", "energy_target_gwh", "max_area_km2", "max_people")
    return any(getattr(study.sites, key) is not None for key in keys)


def _margins(study: Study, result: SitesResult) -> Iterator[str]:
    chosen = result.sites[result.sites.chosen]
    if len(failing := chosen[chosen.bc_ratio < result.bc_threshold]):
        has_target = study.sites and study.sites.energy_target_gwh
        why = "to meet the energy target" if has_target else "since design.must_pay is false"
        yield f"{capitalised(_ranks(failing))} would not pay, but {_is(failing)} chosen {why}."
    elif len(close := chosen[chosen.bc_ratio < 1.2 * result.bc_threshold]):
        yield (
            f"{capitalised(_ranks(close))} would not pay at a fifth more cost, which is well within the "
            "estimate's error."
        )


def _is(sites: pd.DataFrame) -> str:
    return "is" if len(sites) == 1 else "are"


def _noted(sites: pd.DataFrame, key: str) -> str:
    """One site's note, or else where to read them all."""
    if len(sites) == 1:
        return f"{_ranks(sites)}. {sites[key].iloc[0]}"
    return f"{_ranks(sites)}. The report says why, and so does {key} in sites.csv."


def warn_of_sites(
    study: Study, result: SitesResult, shortlisted: int | None, is_proved: bool, notes: Notes
) -> None:
    sites = result.sites
    shown = sites[sites.chosen] if sites.chosen.any() else sites.head(1)
    if len(cut := shown[shown.incomplete]):
        notes.warn(
            f"The catchment of {_ranks(cut)} runs off the DEM, and only the part within it is counted. The "
            "river may be far larger, and its plant and spillway too small. Use a DEM of the whole basin, or "
            "give each river that enters as sites.inflows.",
            serious=True,
        )
    if len(doubted := sites[sites.survey_note.notna()]):
        notes.warn(f"The full survey doubts {_noted(doubted, 'survey_note')}", serious=True)
    if len(failed := sites[sites.run_note.notna()]):
        notes.warn(f"The full run found no feasible design at {_noted(failed, 'run_note')}", serious=True)
    for key, closer, what in (
        ("gross_head_m", "surveyed_head_m", "head"),
        ("waterway_km", "surveyed_waterway_km", "waterway"),
        ("energy_gwh", "run_energy_gwh", "energy"),
        ("cost", "run_cost", "cost"),
    ):
        if len(far := sites[(sites[closer] - sites[key]).abs() > NOTABLE_GAP[key] * sites[key]]):
            notes.warn(
                f"At {_ranks(far)}, the {what} differs from the screening by over {NOTABLE_GAP[key]:.0%}. "
                f"Trust {closer}, in sites.csv and the report's closer look."
            )
    given = {
        f"{table}.{key}" for table in ("economics", "costs") for key in getattr(study, table).model_fields_set
    }
    left_out = [what for key, what in NOT_SCREENED.items() if key in given] + ["sediment"] * bool(
        study.sediment.model_fields_set
    )
    if left_out:
        notes.warn(
            f"The screening leaves out {', '.join(dict.fromkeys(left_out))}. Each site's own study has it "
            "all."
        )
    if shortlisted:
        notes.warn(
            f"The set is the best of a shortlist of {shortlisted:,} schemes. One from all of them could be a "
            "little better."
        )
    if not is_proved:
        notes.warn(
            f"The solver was stopped after {LONGEST_SOLVE_S:g} s, so the set is the best found, and may "
            "differ next time."
        )
