"""Terrain only: the pool, the dam and what drowns, at each height."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from ...gis.site import Site
from ...models.errors import InputError
from ...models.reservoir.curve import fit_curve
from ...models.works.freeboard import SURVEY_FREEBOARD_M
from ..inputs.site.read import read_site
from ..inputs.site.warnings import height_warnings
from ..notes import Notes
from ..paths import exists
from ..results.site_tables import curve_table, level_table, profile_table, saddle_table
from ..results.survey import SurveyedSite, SurveyResult
from ..study.load import FOLDER_FILES, Overrides, by_key, load_study, one_dam, overridden, study_from_keys
from ..study.site import names_a_file
from ..study.study import Study
from .saving import savable

Source = Study | str | Path | Sequence[str | Path]

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
MOST_HEIGHTS = 1000


def survey(
    source: Source,
    overrides: Overrides | None = None,
    *,
    dam: Sequence[float] | str | Path | None = None,
    heights_m: Sequence[float] | None = None,
    levels_m: Sequence[float] | None = None,
) -> SurveyResult:
    """Size the pool and the dam at each height.

    `source` is a DEM, a list of its tiles, a file of contours, a level-area table or a study. `dam` is a
    longitude and a latitude, or any other form that `site.dam` takes. Other keys of a study are `overrides`:
    `{"site.z_unit": "ft"}`. With neither `heights_m` above the bed nor `levels_m` above the datum, it takes
    the study's heights or about eight that the terrain allows.
    """
    keys = dict(by_key(overrides))
    if isinstance(dam, str | Path):
        keys["site.dam"] = str(Path(dam).absolute() if names_a_file(str(dam)) else dam)
    elif dam is not None:
        keys["site.dam"] = list(dam)
    study = one_dam(_study(source, keys))
    if study.site is None:
        raise InputError(f"{study.path} has no [site]. Add one, with a dem and a dam point or with a curve.")
    if heights_m is not None and levels_m is not None:
        raise InputError("Give either heights (above the river bed) or levels (above the datum), not both.")
    if heights_m is None and levels_m is None:
        heights_m = study.design.heights_m
    asked = heights_m if levels_m is None else levels_m
    if asked is not None and not 0 < len(asked) <= MOST_HEIGHTS:
        raise InputError(f"{len(asked):,} heights were asked for. Give from 1 to {MOST_HEIGHTS:,}.")

    notes = Notes()
    site = read_site(study.site, notes, heights_m, levels_m=levels_m)
    if asked is None:
        asked = site.default_heights_m
        notes.assume("design.heights_m", list(asked), "Round heights that the terrain allows, m.")
    datum_m = 0.0 if levels_m is None else site.curve.bed_level_m
    heights = sorted({round(float(value) - datum_m, 6) for value in asked})
    return survey_of(study, site, heights, notes)


def survey_of(study: Study, site: Site, heights: Sequence[float], notes: Notes) -> SurveyResult:
    """Of a site that has been read, at rising heights."""
    freeboard_m = SURVEY_FREEBOARD_M if study.flood.freeboard_m is None else study.flood.freeboard_m
    if site.terrain:
        notes.use("flood", study.flood, "freeboard_m")
        if study.flood.freeboard_m is None:
            notes.assume(
                "flood.freeboard_m",
                freeboard_m,
                "Crest above full supply level, m. A survey routes no flood.",
                "default",
            )
    footprints = [site.footprint(height_m, freeboard_m) for height_m in heights]
    notes.warn(*height_warnings(site, footprints[-1], footprints[:-1]))
    result = SurveyResult(
        name=study.name,
        notes=notes,
        study=study.to_dict(),
        site=SurveyedSite.of(site),
        freeboard_m=freeboard_m,
        levels=level_table(site, footprints),
        saddles=saddle_table(site, footprints),
        curve=curve_table(site),
        profile=profile_table(site),
        fits=() if site.terrain else fit_curve(site.curve),
        layers=site.layers,
    )
    return savable(result)


def _study(source: Source, overrides: Mapping[str, object]) -> Study:
    if isinstance(source, Study):
        return overridden(source, overrides)
    paths = [Path(path) for path in ([source] if isinstance(source, str | Path) else source)]
    if not paths:
        raise InputError("No DEM was given. Name a raster, its tiles, a file of contours or a study.")
    first = paths[0]
    if len(paths) == 1 and (
        first.suffix.lower() == ".toml" or any(exists(first / name) for name in FOLDER_FILES)
    ):
        return load_study(first, overrides)
    located = {"site.dam", "site.axis"} & overrides.keys()
    if len(paths) == 1 and first.suffix.lower() in TABLE_SUFFIXES and not located:
        site: dict[str, object] = {"curve": str(first)}
    elif located:
        site = {"dem": str(first) if len(paths) == 1 else [str(path) for path in paths]}
    else:
        raise InputError(f"Where on {first} is the dam? Give --dam LON,LAT, a point on or near the river.")
    return study_from_keys({"name": first.stem, "site": site}, Path(first.name), overrides)
