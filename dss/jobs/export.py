"""Write a stored run's files again, with the inputs that the store keeps for it."""

import re
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path, PureWindowsPath
from typing import Any

import numpy as np
import pandas as pd

from ...gis.site import Site
from ...models.hydrology.record import days_in, ten_day_lengths
from ..inputs.inflow import River
from ..present.csv_files import csv_writers
from ..present.files import write_files
from ..present.replace import Writer, replace_files
from ..results.result import plain
from ..store.differences import leaves
from ..store.forms import Fetch, unpack
from ..store.inputs import StoredInputs
from ..store.runs import RunStore, StoredRun, fetch_blob
from ..store.scenarios import design_table, stored_inputs, stored_plan

FOLDER = "kept"
LONGEST_PREFIX = 50


def _site_tables(site: Site) -> dict[str, pd.DataFrame]:
    tables = {"curve.csv": pd.DataFrame(vars(site.curve))}
    if site.land:
        levels_m = np.unique(np.concatenate([land.area_km2.level_m for land in site.land]))
        areas = {land.name: [land.area_km2.at(level_m) for level_m in levels_m] for land in site.land}
        tables["land_use.csv"] = pd.DataFrame({"level_m": levels_m, **areas})
    return tables


def _river_tables(river: River) -> dict[str, pd.DataFrame]:
    tables = {"inflow.csv": pd.DataFrame({"month": river.months.astype(str), "inflow_mcm": river.inflow_mcm})}
    if river.daily_mcm is not None:
        days = river.months[0].astype("datetime64[D]") + np.arange(len(river.daily_mcm))
        tables["daily_inflow.csv"] = pd.DataFrame({"date": days.astype(str), "inflow_mcm": river.daily_mcm})
    if river.ten_daily_mcm is not None:
        lengths = ten_day_lengths(days_in(river.months))
        starts = river.months[0].astype("datetime64[D]") + np.cumsum(lengths) - lengths
        tables["ten_daily_inflow.csv"] = pd.DataFrame(
            {"date": starts.astype(str), "inflow_mcm": river.ten_daily_mcm}
        )
    return tables


def _input_writers(
    stored: Sequence[StoredInputs], keys: Mapping[str, Any], fetch: Fetch
) -> dict[str, Writer]:
    """Of one dam's inputs, those that all of `stored` share. `keys` are its study's."""
    tables: dict[str, pd.DataFrame] = {}
    if len(sites := {inputs.site for inputs in stored if inputs.site}) == 1:
        tables |= _site_tables(unpack(sites.pop(), fetch))
    if len(rivers := {inputs.river for inputs in stored if inputs.river}) == 1:
        tables |= _river_tables(unpack(rivers.pop(), fetch))
    writers: dict[str, Writer] = {}
    for name, table in tables.items():
        writers |= csv_writers(name, plain(table))
    paths = dict(leaves(keys))
    for key, sha256 in stored[0].files.items():
        if key in paths and all(inputs.files.get(key) == sha256 for inputs in stored):
            name = key + PureWindowsPath(paths[key]).suffix
            writers[name] = partial(_write_bytes, fetch(sha256))
    return writers


def _file_prefixes(plants: Sequence[str]) -> list[str]:
    """Names that any system takes. They are numbered if two would otherwise be the same."""
    names = [re.sub(r"[^\w-]+", "_", plant)[:LONGEST_PREFIX] for plant in plants]
    if len({name.casefold() for name in names}) < len(names):
        return [f"{number}_{name}" for number, name in enumerate(names, 1)]
    return names


def export(store: RunStore, run: StoredRun, folder: Path) -> list[Path]:
    """Of a sweep's inputs, those that all its scenarios share. A plant's files start with its name."""
    fetch, stored, keys = partial(fetch_blob, store), [run.inputs], run.study or {}
    writers: dict[str, Writer] = {}
    if run.kind == "sweep":
        stored = list(set(stored_inputs(store, [scenario.key for scenario in stored_plan(store, run.id)[1]])))
        if len(designs := design_table(store, run.id)):
            writers |= csv_writers("designs.csv", plain(designs))
    writers |= _input_writers(stored, keys, fetch)
    plants = keys.get("plants", {})
    for plant, prefix in zip(plants, _file_prefixes(list(plants)), strict=True):
        if own := [each for inputs in stored for name, each in inputs.plants if name == plant]:
            theirs = _input_writers(own, plants[plant], fetch)
            writers |= {f"{prefix}_{file}": write for file, write in theirs.items()}
    written = write_files(run.document, run.layers, folder, run.csv_files)
    read = [Path(reading["file"]) for reading in run.document["inputs"]]
    return written + (replace_files(folder / FOLDER, writers, read) if writers else [])


def _write_bytes(data: bytes, path: Path) -> None:
    path.write_bytes(data)
