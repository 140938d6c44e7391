"""The keys that must go when one of a study's files takes the place of another."""

from collections.abc import Iterable, Iterator

from ..study.inflow import RecordFileSection
from ..study.keys import look_up
from ..study.site import DEM_KEYS, TABLE_KEYS
from .study_file import Changes, Keys


def _in(table: str, *names: Iterable[str]) -> list[str]:
    return [f"{table}.{name}" for each in names for name in each]


_READING = tuple(RecordFileSection.model_fields)
_OF_A_RECORD = (*_READING, "scale", "synthetic", "first", "last")
_OF_A_GAUGE = ("gauge_catchment_km2", "transfer_exponent")
_OF_A_VALLEY = ("site.land_use", "site.vertical_error_m", "site.canopy_m", "inflow.catchment_km2")

DESCRIBING = {
    "inflow.file": _in("inflow", _OF_A_RECORD, _OF_A_GAUGE),
    "inflow.rainfall": _in("inflow", _OF_A_RECORD),
    "inflow.regression.file": _in("inflow.regression", _READING) + _in("inflow", _OF_A_GAUGE),
    "site.dem": [*_in("site", ("crs", "z_unit", "contour_field", "contour_cell_m")), *_OF_A_VALLEY],
    "site.curve": [*_in("site", TABLE_KEYS), "site.decimal", *_OF_A_VALLEY],
    "site.land_use": _in("site", ("land_use_sheet", "land_use_level_unit", "land_use_area_unit")),
    "site.landcover": _in("site", ("landcover_field", "legend")),
    "site.canopy": ["site.canopy_share"],
    "sites.dem": _in("sites", ("crs", "z_unit")),
    "sites.landcover": _in("sites", ("landcover_field", "legend")),
    "sites.people": ["sites.people_field"],
    "economics.cash_flows.file": _in(
        "economics.cash_flows", ("sheet", "decimal", "benefit_factor", "cost_factor")
    ),
}
"""What a study said of one file is no guide to the next: a unit that stayed would misread it in silence."""
RIVALS = {
    "inflow.file": _in("inflow", ("rainfall", "runoff_coefficient", "regression")),
    "inflow.rainfall": ["inflow.file"],
    "site.dem": _in("site", ("curve",), TABLE_KEYS),
    "site.curve": _in("site", ("dem", "powerhouse"), DEM_KEYS),
    "site.land_use": ["site.landcover"],
    "site.landcover": ["site.land_use"],
}
"""Keys that the schema does not allow beside a file."""


def _with_what_describes(keys: Keys, names: Iterable[str]) -> Iterator[str]:
    """Those of the names that are set."""
    for name in names:
        if look_up(keys, name) is not None:
            yield name
            files = [file for file in DESCRIBING if f"{file}.".startswith(f"{name}.") and look_up(keys, file)]
            for file in files:
                yield from _with_what_describes(keys, DESCRIBING[file])


def stale_keys(keys: Keys, changes: Changes) -> list[str]:
    """Clearing a file counts as replacing it. What was set before there was any file stays."""
    going: list[str] = []
    for key, value in changes.items():
        if key in DESCRIBING and value != look_up(keys, key):
            rivals = RIVALS.get(key, []) if value is not None else []
            going += _with_what_describes(keys, [key, *rivals])
    return [key for key in dict.fromkeys(going) if key not in changes]
