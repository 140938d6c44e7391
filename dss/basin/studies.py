"""A study for each site that a search lists, and the full survey of the leading ones."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd
import tomli_w

from ...models.errors import InputError
from ..inputs.basin.read import Basin, site_keys
from ..inputs.basin.water import ASSUMED_SEASONS
from ..inputs.site.read import read_site
from ..notes import Notes
from ..study.load import study_from_keys
from ..study.study import Study
from .lookups import Seasons, ratio_of

Keys = Mapping[str, object]
"""By dotted name."""
HEADER = """\
# A site from the search of a basin, with the one design that was screened. It runs as it stands.
# Its flows are a record of the seasons, scaled to the site's mean flow. Give its own record if you have one.
# To look further, list more heights and flow multiples, or set site.powerhouse = "auto".
"""


def shared_keys(study: Study, seasons: Seasons) -> dict[str, object]:
    """All of the search's study that holds at one site."""
    assert study.sites is not None
    keys = {key: value for key, value in study.to_dict().items() if key != "sites"}
    keys["site"] = site_keys(study) | {"snap_m": 0}
    if study.sites.people:
        people = {"file": str(study.sites.people), "people_field": study.sites.people_field}
        keys["site"]["layers"] = {"people": {key: value for key, value in people.items() if value}}
    keys["inflow"] = seasons.section.model_dump(mode="json", exclude_unset=True, exclude_none=True)
    keys["design"] = keys.get("design", {}) | {"ratios": [ratio_of(study)]}
    return keys


def own_keys(study: Study, basin: Basin, seasons: Seasons, scheme: pd.Series) -> dict[str, object]:
    """The axis is the one that was screened, so the survey never moves the dam or refuses it."""
    assert study.sites is not None
    dam, end, height, places = int(scheme.dam), int(scheme.powerhouse), int(scheme.height), basin.places
    keys: dict[str, object] = {
        "site.axis": basin.network.drainage.grid.lon_lat(basin.axes_px[dam, height].astype(float))
        .round(7)
        .tolist(),
        "inflow.scale": float(f"{places.flow_m3s[dam] / seasons.mean_m3s:.6g}"),
        "design.heights_m": [float(places.heights_m[height])],
        "design.flow_multiples": [float(scheme.flow_multiple)],
    }
    if end != dam:
        keys["site.powerhouse"] = basin.network.lon_lat(np.array([end]))[0].round(7).tolist()
    for item, layer, lengths_km in (
        ("roads", study.sites.roads, places.road_km),
        ("line", study.sites.grid, places.line_km),
    ):
        own = study.costs.items.get(item)  # type: ignore[call-overload]
        if layer and (own is None or own.cost is None):
            keys[f"costs.items.{item}.quantity"] = round(float(lengths_km[end]), 2)
    return keys


def site_study(shared: Keys, own: Keys, name: str, path: Path) -> Study:
    has_waterway = "site.powerhouse" in own
    keys = {key: value for key, value in shared.items() if has_waterway or key != "waterway"}
    return study_from_keys(keys | {"name": name}, path, own)


def study_files(studies: Mapping[str, Study]) -> dict[str, str]:
    """The text of each study, and of the assumed seasons if they use those."""
    texts = {}
    for file, study in studies.items():
        keys = study.to_dict()
        if keys["inflow"].get("file") == str(ASSUMED_SEASONS):
            keys["inflow"]["file"] = ASSUMED_SEASONS.name
            texts[ASSUMED_SEASONS.name] = ASSUMED_SEASONS.read_text(encoding="utf-8")
        texts[file] = HEADER + tomli_w.dumps(keys)
    return texts


def surveyed(study: Study, has_canal: bool) -> dict[str, object]:
    """What the full survey finds at a site, and its serious warnings.

    Its waterway is of the kind that was screened, if there is one: a canal is far longer than a tunnel.
    """
    assert study.site is not None
    assert study.design.heights_m is not None
    notes, [height_m] = Notes(), study.design.heights_m
    try:
        site = read_site(study.site, notes, [height_m])
    except InputError as error:
        return {"survey_note": str(error)}
    footprint = site.footprint(height_m, 0.0)
    ways = [way for powerhouse in site.powerhouses for way in powerhouse.alignments]
    ways = [way for way in ways if ("canal" in way.kinds) == has_canal] or ways
    tailwater_m = site.powerhouses[0].tailwater_m if site.powerhouses else site.curve.bed_level_m
    return {
        "surveyed_storage_mcm": footprint.storage_mcm,
        "surveyed_area_km2": footprint.area_km2,
        "surveyed_head_m": footprint.level_m - tailwater_m,
        "surveyed_waterway_km": min((float(way.stretches_m.sum()) / 1000 for way in ways), default=0.0),
        "survey_note": " ".join(notes.serious_warnings) or None,
    }
