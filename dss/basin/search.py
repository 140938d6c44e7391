"""From a basin's terrain and water to its best set of schemes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...gis.basin_map import BasinMap
from ...gis.basin_shapes import SchemePlace, basin_map
from ...models.arrays import Ints
from ...models.basin.screening import Bounds, Lookups, road_and_line_cost, screen
from ...models.economics.levelised_cost import lcoe_per_kwh
from ...models.errors import InputError
from ...models.plant.layout import HIGHEST_CANAL_WEIR_M
from ...models.uncertainty.amounts import central
from ...models.units import KWH_PER_GWH
from ..figures import energy
from ..inputs.basin.read import Basin, read_basin
from ..inputs.basin.scope import check_scope
from ..inputs.basin.water import seasons_record
from ..inputs.economics.assumptions import EconomicAssumptions, read_economics
from ..inputs.economics.prices import tariff_prices
from ..notes import Notes
from ..progress import FIRST_RUN, Say
from ..results.sites import SearchedBasin, SitesResult
from ..study.study import Study
from .cascades import cascade_files
from .choice import SetChooser
from .lookups import fill_lookups, read_seasons
from .studies import Keys, own_keys, shared_keys, site_study, study_files, surveyed

FOLLOW_UP_COLUMNS = (
    "surveyed_storage_mcm",
    "surveyed_area_km2",
    "surveyed_head_m",
    "surveyed_waterway_km",
    "survey_note",
)


@dataclass(frozen=True)
class BasinSearch:
    result: SitesResult
    shared_keys: Keys
    own_keys: list[Keys]
    """For each row of the result's sites."""
    shortlisted: int | None
    is_proved: bool


def search_basin(study: Study, say: Say) -> BasinSearch:
    section, notes = study.sites, Notes()
    assert section is not None
    check_scope(study)
    economics = read_economics(study.economics, study.costs, notes)
    tariff_per_kwh = _mean_tariff_per_kwh(economics)
    seasons = read_seasons(study, seasons_record(study.inflow, section, notes), notes)
    say(f"Reading the terrain {FIRST_RUN}")
    basin = read_basin(study, economics, notes, say)

    say("Working out what a scheme makes and costs")
    lookups = fill_lookups(study, economics, seasons, notes)
    say("Screening every scheme")
    most_cost = study.design.max_cost or np.inf
    bounds = Bounds(
        1000 * section.longest_waterway_km, section.least_mw, section.most_mw or np.inf, most_cost
    )
    schemes, screened = screen(basin.places, lookups, bounds)
    if schemes.empty:
        raise InputError(
            f"No scheme fits {basin.name} within the study's limits: no valley there holds a dam of the "
            "heights tried on a river that is free, with a plant of the size wanted. Check sites.heights_m, "
            "least_mw and the maps of what to keep free."
        )

    say("Choosing the best set")
    chooser = SetChooser(study, section, basin, schemes)
    found = chooser.chosen()
    if found.schemes is None:
        raise InputError(
            f"No set of schemes makes sites.energy_target_gwh = {section.energy_target_gwh:,g} within the "
            f"other limits. With none, those that come near to paying make {energy(chooser.most_energy_gwh)} "
            "a year at most. Lower the target, or ease a limit."
        )
    listed = chooser.ranked(found.schemes)
    shared = shared_keys(study, seasons)
    own = [own_keys(study, basin, seasons, schemes.loc[scheme]) for scheme in listed]
    digits = max(len(str(len(listed))), 2)
    studies = {
        f"site_{rank:0{digits}}.toml": site_study(shared, keys, f"{study.name}, site {rank}", study.path)
        for rank, keys in enumerate(own, 1)
    }
    leading, surveys = list(studies.values())[: section.surveys], []
    for rank, site in enumerate(leading, 1):
        say(f"Surveying the leading sites: {rank} of {len(leading)}")
        surveys.append(surveyed(site, bool(schemes.has_canal[listed[rank - 1]])))
    sites = _site_rows(basin, lookups, schemes.loc[listed], found.schemes, list(studies))
    places = {
        file: (int(schemes.dam[scheme]), int(schemes.powerhouse[scheme]))
        for file, scheme, is_chosen in zip(studies, listed, sites.chosen, strict=True)
        if is_chosen
    }
    cascades, cascade_of = cascade_files(study, basin.places.rivers, places)
    sites["cascade"] = pd.Series([cascade_of.get(file) for file in studies], dtype=object)

    notes.use("sites", section, "objective", "budget", "energy_target_gwh", "max_area_km2", "max_people")
    say("Drawing the map")
    drainage = basin.network.drainage
    result = SitesResult(
        name=study.name,
        notes=notes,
        study=study.to_dict(),
        objective=section.objective,
        currency=economics.currency,
        money_scale=economics.scale,
        tariff_per_kwh=tariff_per_kwh,
        bc_threshold=economics.bc_threshold,
        basin=SearchedBasin(
            area_km2=float(drainage.upstream_km2[drainage.flow.idxs_pit].sum()),
            river_km=float(basin.places.rivers.length_m.sum()) / 1000,
            schemes_screened=screened,
            connectivity=chooser.connectivity(np.zeros(0, np.int64)),
        ),
        chosen=chooser.totals(found.schemes),
        sites=sites.join(pd.DataFrame(surveys, columns=FOLLOW_UP_COLUMNS)),
        supply_curve=chooser.supply_curve(tariff_per_kwh),
        trade_off=chooser.trade_off(),
        files=study_files(studies) | cascades,
        layers=_map(basin, schemes.loc[listed]),
    )
    return BasinSearch(result, shared, list(own), found.shortlisted, found.is_proved)


def _mean_tariff_per_kwh(economics: EconomicAssumptions) -> float:
    prices = tariff_prices(economics)
    assert prices is not None
    if not prices.firm_per_gwh.mean() > 0:
        raise InputError("A search weighs each scheme's cost against its sales. Give a tariff above 0.")
    return float(prices.firm_per_gwh.mean()) / KWH_PER_GWH / central(economics.delivered_share)


def _map(basin: Basin, schemes: pd.DataFrame) -> BasinMap:
    places = [
        SchemePlace(dam, end, level_m, basin.axes_px[dam, height])
        for dam, end, height, level_m in zip(
            schemes.dam, schemes.powerhouse, schemes.height, schemes.level_m, strict=True
        )
    ]
    return basin_map(basin.network, basin.catchment_km2, basin.places.flow_m3s, basin.is_incomplete, places)


def _site_rows(
    basin: Basin, lookups: Lookups, schemes: pd.DataFrame, chosen: Ints, files: Sequence[str]
) -> pd.DataFrame:
    places = basin.places
    dams, ends, heights = (schemes[key].to_numpy() for key in ("dam", "powerhouse", "height"))
    (lon, lat), (end_lon, end_lat) = basin.network.lon_lat(dams).T, basin.network.lon_lat(ends).T
    height_m, is_at_foot = places.heights_m[heights], dams == ends
    figures = {key: values.to_numpy() for key, values in schemes.items()}
    return pd.DataFrame(
        {
            "rank": np.arange(1, len(schemes) + 1),
            "lon": lon,
            "lat": lat,
            "powerhouse_lon": end_lon,
            "powerhouse_lat": end_lat,
            "kind": np.select(
                [is_at_foot, height_m <= HIGHEST_CANAL_WEIR_M],
                ["storage", "diversion"],
                "storage_and_diversion",
            ),
            "height_m": height_m,
            "gross_head_m": figures["gross_head_m"],
            "waterway_km": figures["waterway_km"],
            "has_canal": figures["has_canal"],
            "below_lake": basin.is_below_lake[dams],
            "catchment_km2": basin.catchment_km2[dams],
            "incomplete": basin.is_incomplete[dams],
            "edge_lon": basin.edge_lon_lat[dams, 0],
            "edge_lat": basin.edge_lon_lat[dams, 1],
            "mean_flow_m3s": places.flow_m3s[dams],
            "design_flow_m3s": figures["flow_multiple"] * places.flow_m3s[dams],
            "storage_mcm": places.storage_mcm[dams, heights],
            **{
                key: figures[key]
                for key in ("installed_mw", "energy_gwh", "net_energy_gwh", "area_km2", "people", "cost")
            },
            "road_and_line_cost": road_and_line_cost(places, lookups, ends, figures["installed_mw"]),
            "unit_cost": list(map(lcoe_per_kwh, figures["pv_costs"], figures["pv_energy_gwh"])),
            "bc_ratio": figures["bc_ratio"],
            "npv": figures["npv"],
            "chosen": schemes.index.isin(chosen),
            "study": files,
        }
    )
