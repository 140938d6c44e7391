"""The account of the search of a basin."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from ...figures import energy, figure, percent, plural
from ...results.fields.sites import SEARCH, SET_OF_SCHEMES, SITES
from ...results.fields.units import Field, Measure
from ...results.result import Document, Row
from ..charts import sites as charts
from ..phrases import people_displaced_text
from . import key_figures
from .parts import Account, KeyFigure, Table, account, section
from .tables import key_figure, table

BRIEF_ROWS = 10
KINDS = {"storage": "Dam", "diversion": "Weir and waterway", "storage_and_diversion": "Dam and waterway"}
WATERWAYS = ("waterway_km", "surveyed_waterway_km")
OBJECTIVES = {"npv": "NPV", "net_energy": "net energy"}
DEGREES = Measure("quantity", "deg", decimals=3)
LISTED = SITES | {
    "rank": Field("Site"),
    "lon": Field("Lon", DEGREES),
    "lat": Field("Lat", DEGREES),
    "waterway_km": replace(SITES["waterway_km"], short="Way"),
    "cost": replace(SITES["cost"], short="Cost"),
}


@dataclass(frozen=True)
class SiteCard:
    """What is told of one site."""

    title: str
    standing: str
    figures: list[KeyFigure]
    warnings: list[str]
    study: str


def sites_account(document: Document) -> Account:
    answer, *sentences = document["findings"]
    drawn = (charts.supply_curve, charts.energy_against_land, charts.energy_against_connectivity)
    sections = [
        section(document, "sites", "The sites", tables=[_ranked(document)]),
        section(document, "checks", "A closer look", tables=_closer_looks(document)),
        section(document, "cascades", "Sites on one river", tables=[_cascades(document)]),
        section(document, "sets", "Other sets", drawn, [_supply(document)]),
    ]
    told = account(
        document,
        f"Screening of {plural(document['basin']['schemes_screened'], 'scheme')}",
        answer.removesuffix("."),
        sections,
        key_figures.not_brief(_totals(document)),
        sentences,
    )
    return replace(told, opens_with_verdict=True)


def _totals(document: Document) -> Iterator[KeyFigure]:
    chosen, basin = document["chosen"], document["basin"]
    if not chosen["schemes"]:
        return
    used = f"{percent(chosen['river_used_km'] / basin['river_km'])} of {basin['river_km']:,.0f} km"
    for key, note in (
        ("installed_mw", f"in {plural(chosen['schemes'], 'scheme')}"),
        ("energy_gwh", _net(chosen)),
        ("cost", "a screening estimate"),
        ("npv", ""),
        ("area_km2", people_displaced_text(chosen["people"])),
        ("river_used_km", used),
    ):
        yield key_figure(document, SET_OF_SCHEMES, chosen, key, note)


def _net(row: Row) -> str:
    return f"{energy(row['net_energy_gwh'])} net of biomass loss"


def _number(site: Row) -> str:
    number = str(site["rank"]) if site["chosen"] else f"({site['rank']})"
    return f"{number}*" if site["incomplete"] else number


def _ranked(document: Document) -> Table | None:
    sites = document["sites"]
    rows = [
        {
            **site,
            "rank": _number(site),
            "kind": KINDS[site["kind"]],
            "waterway_km": site["waterway_km"] or None,
        }
        for site in sites
    ]
    keys = ["rank", "kind", "lon", "lat", "catchment_km2", "height_m", "waterway_km", "gross_head_m"]
    keys += ["installed_mw", "energy_gwh", "area_km2", "people", "cost", "unit_cost", "npv", "bc_ratio"]
    detail = ["kind", "catchment_km2", "area_km2", "people", "unit_cost", "npv"]
    brief, rest = _marks(sites[:BRIEF_ROWS]), _marks(sites)
    title = "Sites by B/C"
    if document["chosen"]["schemes"]:
        title = f"Sites, the chosen ones by {OBJECTIVES[document['objective']]}"
    return table(
        document,
        title,
        LISTED,
        rows,
        keys,
        detail=detail,
        note=" ".join(brief),
        further_note=" ".join(mark for mark in rest if mark not in brief),
        brief_rows=BRIEF_ROWS,
    )


def _cascades(document: Document) -> Table | None:
    groups: dict[str, list[Row]] = {}
    for site in document["sites"]:
        if site.get("cascade"):
            groups.setdefault(site["cascade"], []).append(site)
    rows = [
        {
            "cascade": file,
            "schemes": len(sites),
            **{key: sum(site[key] for site in sites) for key in ("installed_mw", "energy_gwh")},
            "sites": ", ".join(str(site["rank"]) for site in sites),
        }
        for file, sites in groups.items()
    ]
    return table(
        document,
        "Chosen sites that send water to one another",
        SET_OF_SCHEMES | {"cascade": SITES["cascade"], "sites": Field("Sites")},
        rows,
        ["cascade", "schemes", "installed_mw", "energy_gwh", "sites"],
        note="Each was screened alone. `headpond cascade FILE` runs them together.",
        brief=False,
    )


def _marks(sites: list[Row]) -> list[str]:
    marks = []
    if not all(site["chosen"] for site in sites):
        marks.append("( ) Not chosen.")
    if any(site["incomplete"] for site in sites):
        marks.append("* Its catchment runs off the DEM.")
    return marks


def _closer_looks(document: Document) -> Iterator[Table | None]:
    """Each screened figure, beside that of the survey or the full run."""
    surveyed = ["gross_head_m", "surveyed_head_m", "waterway_km", "surveyed_waterway_km", "storage_mcm"]
    surveyed += ["surveyed_storage_mcm", "area_km2", "surveyed_area_km2", "survey_note"]
    run = ["energy_gwh", "run_energy_gwh", "cost", "run_cost", "bc_ratio", "run_bc_ratio", "run_note"]
    for title, keys in (
        ("The screening beside the survey", surveyed),
        ("The screening beside the full run", run),
    ):
        rows = [
            {**site, "rank": _number(site), **{key: site[key] or None for key in WATERWAYS}}
            for site in document["sites"]
            if site[keys[1]] is not None or site[keys[-1]]
        ]
        yield table(document, title, LISTED, rows, ["rank", *keys], brief=False)


def _supply(document: Document) -> Table | None:
    field = SEARCH["supply_curve"]
    if not any(row["schemes"] for row in document["supply_curve"]):
        return None
    rows = [
        {**row, "is_studied": row["tariff_per_kwh"] == document["tariff_per_kwh"]}
        for row in document["supply_curve"]
    ]
    keys = ["tariff_per_kwh", "schemes", "installed_mw", "energy_gwh", "cost", "area_km2", "people"]
    keys += ["river_used_km", "connectivity"]
    note = "Plants are sized for the study's tariff, in bold. For a tariff far from it, search again."
    return table(
        document, field.label, field.parts, rows, keys, note=note, marked_by="is_studied", brief=False
    )


def site_card(document: Document, site: Row) -> SiteCard:
    def told(key: str, note: str = "") -> KeyFigure:
        return key_figure(document, SITES, site, key, note)

    waterway = "at the dam's foot"
    if site["waterway_km"]:
        waterway = f"{figure(site['waterway_km'])} km of waterway" + ", by canal" * site["has_canal"]
    warnings = [site[key] for key in ("survey_note", "run_note") if site[key]]
    if site["below_lake"]:
        warnings.insert(0, "It is just below a lake, whose plant may already use this water and head.")
    if site["incomplete"]:
        warnings.insert(
            0,
            f"Its catchment runs off the DEM, lowest at {site['edge_lon']:.3f}, {site['edge_lat']:.3f}. If a "
            "river enters there, its flow, plant and energy may be far too small.",
        )
    return SiteCard(
        title=f"Site {site['rank']}: {KINDS[site['kind']].lower()}, at {site['lon']:.4f}, {site['lat']:.4f}",
        standing=_standing(document, site),
        figures=[
            told("installed_mw", f"design flow {figure(site['design_flow_m3s'])} m3/s"),
            told("energy_gwh", _net(site)),
            told("height_m", f"holds {figure(site['storage_mcm'])} Mm3"),
            told("gross_head_m", waterway),
            told("catchment_km2", f"mean flow {figure(site['mean_flow_m3s'])} m3/s"),
            told("area_km2", people_displaced_text(site["people"])),
            key_figures.levelised_cost(document, site),
            told("bc_ratio", f"NPV {key_figures.sum_text(document, site['npv'])}"),
        ],
        warnings=warnings,
        study=site["study"],
    )


def _standing(document: Document, site: Row) -> str:
    pays = site["bc_ratio"] >= document["bc_threshold"]
    if site["chosen"]:
        return "Chosen." if pays else "Chosen, though it does not pay."
    if not pays:
        return f"Not chosen. Its B/C is below the threshold of {document['bc_threshold']:g}."
    if site["net_energy_gwh"] <= 0:
        return "Not chosen. It drowns more energy than it makes."
    return "Not chosen, though it pays."
