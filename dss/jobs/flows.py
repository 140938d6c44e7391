"""The statistics of a flow record, or of a study's river."""

import calendar
from pathlib import Path

import numpy as np
import pandas as pd

from ...models.errors import InputError
from ...models.hydrology.seasons import whole_water_years
from ...models.hydrology.statistics import river_statistics
from ..inputs.inflow import River, read_river
from ..inputs.record import water_years, wet_season, with_climate
from ..notes import Notes
from ..paths import is_dir
from ..results.flows import FlowsResult
from ..study.load import Overrides, load_study, one_dam, overridden, study_from_keys
from ..study.study import Study
from .saving import savable


def _study(source: Study | str | Path, overrides: Overrides | None) -> Study:
    if isinstance(source, Study):
        return overridden(source, overrides) if overrides else source
    path = Path(source)
    if is_dir(path) or path.suffix.lower() == ".toml":
        return load_study(path, overrides)
    return study_from_keys({"name": path.stem, "inflow": {"file": str(path.absolute())}}, path, overrides)


def _river(study: Study, notes: Notes) -> River:
    section = study.inflow
    if section is None:
        raise InputError(f"{study.path} has no [inflow]. Add one, with file or rainfall.")
    needs_area = section.rainfall or section.gauge_catchment_km2 or section.unit == "mm"
    if needs_area and section.catchment_km2 is None and study.site and study.site.dem:
        from ..inputs.site.read import read_site  # it loads the GIS libraries

        site = read_site(study.site, notes, study.design.heights_m)
        return read_river(section, notes, site.catchment_km2, site.catchment_complete)
    return read_river(section, notes)


def flows(source: Study | str | Path, overrides: Overrides | None = None) -> FlowsResult:
    """Describe a flow record, or the river of a study under its climate case.

    `overrides` are study keys, for a bare record too: `{"inflow.unit": "cfs", "inflow.first": "1950-01"}`.
    """
    study, notes = one_dam(_study(source, overrides)), Notes()
    return flows_of(study, _river(study, notes), notes)


def flows_of(study: Study, recorded: River, notes: Notes) -> FlowsResult:
    """Of a river that has been read."""
    river, statistics = recorded, None
    if absent := river.absent_months:
        notes.warn(
            f"The record has no whole {', '.join(absent)}, so it has no annual mean and no other statistics"
            + (", and [climate] is not applied." if study.climate.model_fields_set else ".")
        )
    else:
        wet = wet_season(river, study.design.wet_months, notes)
        river = with_climate(river, study.climate, wet, notes)
        if whole_water_years(river.months, river.inflow_mcm, None, wet)[0].years:
            record = water_years(recorded, study.climate, wet, study.design.reliability, notes)
            statistics = river_statistics(record)
        else:
            notes.warn(
                f"The record has no twelve months without a gap from {calendar.month_name[wet[0]]}, "
                "when its water year starts, so it has only monthly means."
            )
    whole = np.flatnonzero(~np.isnan(river.inflow_mcm))
    span = slice(whole[0], whole[-1] + 1)
    result = FlowsResult(
        name=study.name,
        notes=notes,
        study=study.to_dict(),
        mean_annual_mcm=None if absent else float(river.monthly_mean_mcm.sum()),
        monthly_mean_mcm=[None if np.isnan(mean) else float(mean) for mean in river.monthly_mean_mcm],
        first=str(river.months[whole[0]]),
        last=str(river.months[whole[-1]]),
        missing_months=int(np.isnan(river.inflow_mcm[span]).sum()),
        method=river.method,
        synthetic=river.synthetic,
        catchment_km2=river.catchment_km2,
        regression=river.regression,
        series=pd.DataFrame({"month": river.months[span].astype(str), "inflow_mcm": river.inflow_mcm[span]}),
        river=statistics,
    )
    return savable(result)
