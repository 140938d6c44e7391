"""The keys of a study that a search can honour at every site alike."""

from ....models.errors import InputError
from ...study.study import Study

ONE_SITE_KEYS = {
    "plant": (
        "head_m",
        "tailwater_m",
        "tailwater_rating",
        "penstock_length_m",
        "load_factor",
        "head_loss_share",
    ),
    "costs": ("table", "construction", "other", "land", "resettlement", "estimate"),
    "flood": ("peak_m3s", "hydrograph", "spillway_length_m"),
    "design": (
        "heights_m",
        "installed_mw",
        "ratio_range",
        "min_dry_power_mw",
        "min_dry_energy_share",
        "objective",
    ),
    "economics": ("plant", "portfolio", "cash_flows", "thermal"),
}
BASIN_KEYS = {
    "reservoir": ("evaporation_mm", "rain_mm", "environmental_flow_share", "environmental_flow_method"),
    "waterway": ("headrace_roughness_mm",),
    "climate": (),
    "demand": (),
}
"""In these tables, any other key is for one site."""
CURES = {
    "design.heights_m": "Use sites.heights_m",
    "design.installed_mw": "Use sites.least_mw and sites.most_mw",
    "design.objective": "Use sites.objective",
    "reservoir.environmental_flow_m3s": "Use reservoir.environmental_flow_share or environmental_flow_method",
}


def check_scope(study: Study) -> None:
    if study.site is not None:
        raise InputError(
            f"{study.path} has both [site] and [sites]. Keep [sites] for a search, in a file of its own."
        )
    if not study.economics.has_tariff:
        raise InputError(
            "A search weighs each scheme's cost against its sales. Give --tariff (economics.tariff_per_kwh)."
        )
    given = study.to_dict()
    keys = [
        f"{table}.{key}"
        for table, names in ONE_SITE_KEYS.items()
        for key in names
        if key in given.get(table, ())
    ]
    keys += [
        f"{table}.{key}"
        for table, names in BASIN_KEYS.items()
        for key in given.get(table, ())
        if key not in names
    ]
    keys += [
        f"costs.items.{item}.{key}"
        for item, own in given.get("costs", {}).get("items", {}).items()
        for key in ("cost", "quantity")
        if key in own and item not in ("roads", "line")
    ]
    if keys:
        cure = CURES.get(keys[0], "Remove it here, and add it to the study of a site that is found")
        raise InputError(f"{study.path}: {keys[0]} cannot hold for every site of a search. {cure}.")
    if study.design.max_people is not None and study.sites and study.sites.people is None:
        raise InputError(f"{study.path}: design.max_people needs sites.people, a map of who lives where.")
