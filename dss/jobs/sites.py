"""The search of a whole basin."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from ...models.errors import InputError
from ..basin.search import BasinSearch, search_basin
from ..basin.studies import site_study
from ..paths import exists
from ..present.findings.sites import sites_findings, warn_of_sites
from ..progress import Say, steps_shown
from ..results.sites import SitesResult
from ..study.load import Overrides, by_key, load_study, overridden, study_from_keys
from ..study.study import Study
from .saving import savable

RUN_COLUMNS = {
    "rule_energy_gwh": "run_energy_gwh",
    "cost": "run_cost",
    "npv": "run_npv",
    "bc_ratio": "run_bc_ratio",
}


def sites(
    source: Study | str | Path | Sequence[str | Path],
    overrides: Overrides | None = None,
    *,
    runoff_mm: float | None = None,
    tariff: float | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: bool | Say = False,
) -> SitesResult:
    """Screen every dam, weir and waterway on a DEM's rivers, and choose the best set that shares no reach.

    `source` is a DEM, a list of its tiles, or a study with a [sites] table. `tariff` is for a kWh.
    Other keys of a study are `overrides`: `{"sites.budget": 5e8}`. The full runs that `sites.runs` asks for
    are spread over `jobs` processes or a Dask `scheduler`. Raises InputError for bad input.
    """
    given = {"sites.runoff_mm": runoff_mm, "economics.tariff_per_kwh": tariff}
    study = _study(
        source, by_key(overrides) | {key: value for key, value in given.items() if value is not None}
    )
    if study.sites is None:
        raise InputError(
            f"{study.path} has no [sites] table. Add one, with a dem and its runoff; or name a DEM."
        )
    with steps_shown(progress) as say:
        search = search_basin(study, say)
    runs = _full_runs(study, search, study.sites.runs, jobs, scheduler, progress is True)
    result = replace(search.result, sites=search.result.sites.join(runs))
    warn_of_sites(study, result, search.shortlisted, search.is_proved, result.notes)
    return savable(replace(result, findings=sites_findings(study, result)))


def named_for(result: SitesResult, folder: Path) -> SitesResult:
    """The result, with its studies under the names that they will have in a folder."""
    from ..present.files import files_named_by
    from ..present.site_files import FILE_COLUMNS, free_names

    names, texts = free_names(result.files, folder, files_named_by(result.to_dict()))
    renamed = {key: result.sites[key].map(lambda file: names.get(file)) for key in FILE_COLUMNS}
    return replace(result, sites=result.sites.assign(**renamed), files=texts)


def _study(source: Study | str | Path | Sequence[str | Path], overrides: dict[str, object]) -> Study:
    if isinstance(source, Study):
        return overridden(source, overrides)
    paths = [Path(path) for path in ([source] if isinstance(source, str | Path) else source)]
    if not paths:
        raise InputError("No DEM was given. Name a raster, its tiles or a study.")
    first = paths[0]
    if len(paths) == 1 and (first.suffix.lower() == ".toml" or exists(first / "study.toml")):
        return load_study(first, overrides)
    dem = str(first) if len(paths) == 1 else [str(path) for path in paths]
    return study_from_keys({"name": first.stem, "sites": {"dem": dem}}, Path(first.name), overrides)


def _full_runs(
    study: Study, search: BasinSearch, count: int, jobs: int | None, scheduler: str | None, progress: bool
) -> pd.DataFrame:
    """The leading sites' own studies, as the scenarios of a sweep."""
    columns = [*RUN_COLUMNS.values(), "run_note"]
    if not count:
        return pd.DataFrame(columns=columns, dtype=float)
    # It loads the optimiser.
    from .sweep import sweep

    at_foot = {key: value for key, value in search.own_keys[0].items() if key != "site.powerhouse"}
    base = site_study(search.shared_keys, at_foot, study.name, study.path)
    rows = [dict(keys) for keys in search.own_keys[:count]]
    for row in rows:
        if "site.powerhouse" in row and "waterway" in search.shared_keys:
            row["waterway.headrace_roughness_mm"] = study.waterway.headrace_roughness_mm
    table = sweep(base, scenarios=rows, jobs=jobs, scheduler=scheduler, progress=progress).scenarios
    return table.rename(columns=RUN_COLUMNS | {"reason": "run_note"}).reindex(columns=columns)
