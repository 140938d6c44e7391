"""What the search of a basin found, and what a reader must be warned of."""

from collections.abc import Iterable, Iterator

import pandas as pd

from ....models.basin.programme import LONGEST_SOLVE_S
from ....models.economics.verdict import tariff_factor_to_pay
from ....models.units import HA_PER_KM2
from ...appraisal.pricing import BELIEVABLE_BC_RATIOS
from ...figures import energy, figure, first_few, money, percent, plural, power
from ...notes import Notes
from ...results.sites import SitesResult
from ...study.study import Study

FEW_SITES = 5
RANKS_NAMED = 12
EDGES_NAMED = 3
WIDE_POOL_KM2 = 1.0
UNMAPPED = {"protected": "protected areas", "existing": "existing plants", "people": "homes"}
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
    wall = "weir" if site.kind == "diversion" else "dam"
    works = "the powerhouse at its foot"
    if site.waterway_km:
        works = f"{figure(site.waterway_km)} km of waterway for {figure(site.gross_head_m)} m of head"
    article = "an" if f"{site.height_m:g}".startswith("8") or site.height_m in (11, 18) else "a"
    return f"{article} {site.height_m:g} m {wall} at {site.lon:.4f}, {site.lat:.4f}, with {works}"


def _ranks(sites: pd.DataFrame) -> str:
    return f"site{'s' * (len(sites) > 1)} {first_few(sites['rank'].tolist(), RANKS_NAMED)}"


def sites_findings(study: Study, result: SitesResult) -> list[str]:
    """The first is the answer."""
    chosen, first, currency = result.chosen, result.sites.iloc[0], result.currency
    tariff = f"{money(result.tariff_per_kwh, currency)} a kWh"
    limits = _limits(study, currency)
    if not chosen.schemes:
        if first.bc_ratio >= result.bc_threshold:
            answer = "Each scheme that pays would drown more energy than it makes."
            return [
                f"No scheme that pays at {tariff} fits within {limits}." if limits else answer,
                f"The highest B/C is {first.bc_ratio:.2f}, for {_described(first)}.",
            ]
        # Sales are a screened scheme's only benefit, so they are B/C times its costs.
        factor = tariff_factor_to_pay(first.bc_ratio, 0.0, 1.0, result.bc_threshold)
        paying = money(factor * result.tariff_per_kwh, currency)
        return [
            f"No scheme in this basin pays at {tariff}.",
            f"The nearest is {_described(first)}: {power(first.installed_mw)}, with a B/C of "
            f"{first.bc_ratio:.2f}.",
            f"At that size it would pay at about {paying} a kWh. A larger plant may pay sooner: search again "
            "at a higher tariff to see.",
        ]
    return [
        f"At {tariff}, the best set has {plural(chosen.schemes, 'scheme')}, with "
        f"{power(chosen.installed_mw)} and {energy(chosen.energy_gwh)} a year, for "
        f"{money(chosen.cost, currency)}.",
        *([f"It is held to {limits}."] if limits else []),
        f"The first is {_described(first)}: {power(first.installed_mw)} and {energy(first.energy_gwh)} a "
        f"year, with a B/C of {first.bc_ratio:.2f}.",
        f"The set floods {figure(chosen.area_km2)} km2, and drowns or bypasses "
        f"{percent(chosen.river_used_km / result.basin.river_km)} of the {result.basin.river_km:,.0f} km of "
        f"river. The connectivity index falls from {result.basin.connectivity:.0f} to "
        f"{chosen.connectivity:.0f}.",
        *_margins(study, result),
    ]


def _limits(study: Study, currency: str | None) -> str:
    section, limits = study.sites, []
    assert section is not None
    if section.budget is not None:
        limits.append(f"a budget of {money(section.budget, currency)}")
    if section.energy_target_gwh is not None:
        limits.append(f"a target of {energy(section.energy_target_gwh)} a year")
    if section.max_area_km2 is not None:
        limits.append(f"a cap of {section.max_area_km2:,g} km2 flooded")
    if section.max_people is not None:
        limits.append(f"a cap of {section.max_people:,.0f} people displaced")
    return " and ".join(limits)


def _margins(study: Study, result: SitesResult) -> Iterator[str]:
    chosen = result.sites[result.sites.chosen]
    if len(failing := chosen[chosen.bc_ratio < result.bc_threshold]):
        has_target = study.sites and study.sites.energy_target_gwh
        why = "to meet the energy target" if has_target else "since design.must_pay is false"
        yield f"Of the set, {_some(failing)} would not pay, but {_is(failing)} chosen {why}."
    elif len(close := chosen[chosen.bc_ratio < 1.2 * result.bc_threshold]):
        yield (
            f"Of the set, {_some(close)} would not pay at a fifth more cost, which is well within the "
            "estimate's error."
        )


def _some(sites: pd.DataFrame) -> str:
    return _ranks(sites) if len(sites) <= FEW_SITES else plural(len(sites), "scheme")


def _is(sites: pd.DataFrame) -> str:
    return "is" if len(sites) == 1 else "are"


def _noted(sites: pd.DataFrame, key: str) -> str:
    """One site's note, or else where to read them all."""
    if len(sites) == 1:
        return f"{_ranks(sites)}. {sites[key].iloc[0]}"
    return f"{_ranks(sites)}. The report says why, and so does {key} in sites.csv."


def _edges(sites: pd.DataFrame) -> str:
    """Where rivers may enter, for the leading sites."""
    places = [
        f"{lon:.3f}, {lat:.3f} ({_ranks(below)})"
        for (lon, lat), below in sites.groupby(["edge_lon", "edge_lat"], sort=False)
    ]
    return "; ".join(places[:EDGES_NAMED]) + "; sites.csv has the rest" * (len(places) > EDGES_NAMED)


def _missing_maps(study: Study, first: pd.Series) -> Iterator[str]:
    if unmapped := [key for key in UNMAPPED if getattr(study.sites, key) is None]:
        yield (
            f"The search knows of no {_either(UNMAPPED[key] for key in unmapped)}, so any site may lie on "
            f"one. Give a map as {_either(f'sites.{key}' for key in unmapped)}."
        )
    if unmapped := [key for key in ("roads", "grid") if getattr(study.sites, key) is None]:
        items = " and ".join("road" if key == "roads" else "line" for key in unmapped)
        yield (
            f"Every scheme pays for the same {items}, which flatters remote sites and burdens "
            f"small ones near a town. Road and line are {percent(first.road_and_line_cost / first.cost)} of "
            f"the cost of site 1. Give {' and '.join(f'sites.{key}' for key in unmapped)}."
        )


def _free_land(study: Study, chosen: pd.DataFrame, currency: str | None) -> Iterator[str]:
    """The reservoir whose place in the set owes most to its land having no price."""
    wide = chosen[(chosen.area_km2 >= WIDE_POOL_KM2) & (chosen.npv > 0)]
    if wide.empty or study.costs.land_per_ha is not None or (study.sites and study.sites.landcover):
        return
    npv_per_ha = wide.npv / wide.area_km2 / HA_PER_KM2
    site = wide.loc[npv_per_ha.idxmin()]
    yield (
        f"Site {site['rank']} floods {figure(site.area_km2)} km2 at no cost, and its NPV is "
        f"{money(npv_per_ha.min(), currency)} a hectare. If land and resettlement cost about that, it does "
        "not pay."
    )


def _either(words: Iterable[str]) -> str:
    *others, last = words
    return f"{', '.join(others)} or {last}" if others else last


def warn_of_sites(
    study: Study, result: SitesResult, shortlisted: int | None, is_proved: bool, notes: Notes
) -> None:
    _warn_of_places(study, result, notes)
    _warn_of_closer_looks(result.sites, notes)
    _warn_of_method(study, shortlisted, is_proved, notes)


def _warn_of_places(study: Study, result: SitesResult, notes: Notes) -> None:
    sites = result.sites
    shown = sites[sites.chosen] if sites.chosen.any() else sites.head(1)
    if len(cut := shown[shown.incomplete]):
        notes.warn(
            f"The catchment of {_ranks(cut)} runs off the DEM"
            + " in places with no inflow" * bool(study.sites and study.sites.inflows)
            + ". If a river enters there, the plant and spillway may be far too small. The edge is lowest at "
            f"{_edges(cut)}. Use a DEM of the whole basin, or give each river that enters as sites.inflows.",
            serious=True,
        )
    if len(below := shown[shown.below_lake]):
        notes.warn(
            f"A lake lies just above {_ranks(below)}. If it is a reservoir, its plant may already use this "
            "water and head: give that plant's waterway as sites.existing.",
            serious=True,
        )
    notes.warn(*_free_land(study, sites[sites.chosen], result.currency), bias="optimistic")
    notes.warn(*_missing_maps(study, sites.iloc[0]))
    if (highest := sites.bc_ratio.max()) > BELIEVABLE_BC_RATIOS[1]:
        notes.warn(
            f"A B/C of {figure(highest, digits=2)} is not believable for a dam. Check that the tariff is in "
            f"{result.currency} a kWh, not in cents or per MWh, and that the runoff is in mm.",
            serious=True,
        )


def _warn_of_closer_looks(sites: pd.DataFrame, notes: Notes) -> None:
    """Where the survey or the full run of a site fails, or differs from the screening."""
    is_refused = sites.survey_note.notna() & sites.surveyed_head_m.isna()
    if len(refused := sites[is_refused]):
        notes.warn(
            f"The full survey fails, and so would the study, at {_noted(refused, 'survey_note')}",
            serious=True,
        )
    if len(doubted := sites[sites.survey_note.notna() & ~is_refused]):
        notes.warn(f"The full survey doubts {_noted(doubted, 'survey_note')}", serious=True)
    if len(failed := sites[sites.run_note.notna() & ~is_refused]):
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


def _warn_of_method(study: Study, shortlisted: int | None, is_proved: bool, notes: Notes) -> None:
    given = {
        f"{table}.{key}" for table in ("economics", "costs") for key in getattr(study, table).model_fields_set
    }
    left_out = [what for key, what in NOT_SCREENED.items() if key in given]
    if study.sediment.model_fields_set:
        left_out.append("sediment")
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
