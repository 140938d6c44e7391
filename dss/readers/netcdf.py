"""One series from a NetCDF file, by station or by nearest point, as a table of dates and values."""

import datetime
import re
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from ...gis.great_circle import great_circle_km
from ...models.arrays import Floats
from ...models.errors import InputError
from .cells import Stored, quoted, same_name, words
from .grid import CellGrid, Row, check_size
from .options import Naming, Point

FARTHEST_KM = 100.0
"""A point further than this from every station or cell is a mistake, such as latitude before longitude."""
LARGER_RIVER = 2.0
"""A neighbouring cell with this many times the flow may be the river that was meant."""

Variable = Any
"""Of netCDF4, whose attributes are whatever the file holds."""
Place = dict[str, int]
"""An index along each dimension but time."""

_AXES = {"east": ("lon", "longitude", "geo_x"), "north": ("lat", "latitude", "geo_y")}
_ZONE = re.compile(r"(:\d\d?(?:\.\d*)?) ?[-+]\d\d?(?::?\d\d)?$")


def series_grid(
    path: Path,
    wanted: re.Pattern[str],
    column: str | None,
    station: str | None,
    point: Point | None,
    naming: Naming,
) -> CellGrid:
    """Only that series is read, so the file may be of any size. A row's number counts the times from 1."""
    try:
        with netCDF4.Dataset(path) as dataset:
            return _Archive(path, dataset, naming).grid(wanted, column, station, point)
    except InputError:
        raise
    except (OSError, RuntimeError, ValueError, TypeError, IndexError, AttributeError, OverflowError) as error:
        raise InputError(f"{path} is damaged, or is not NetCDF ({error}). Download it again.") from None


def _attribute(variable: Variable, name: str) -> str:
    return str(getattr(variable, name, ""))


def _numbers(values: Any) -> Floats:
    return np.asarray(np.ma.filled(np.ma.asarray(values).astype(np.float64), np.nan))


class _Archive:
    def __init__(self, path: Path, dataset: Any, naming: Naming) -> None:
        self.path, self.dataset, self.naming = path, dataset, naming
        self.variables: dict[str, Variable] = dataset.variables
        self.result = CellGrid(path, "NetCDF")

    def error(self, message: str) -> InputError:
        return InputError(f"{self.path}: {message}")

    def grid(
        self, wanted: re.Pattern[str], column: str | None, station: str | None, point: Point | None
    ) -> CellGrid:
        self._check_length()
        variable, time = self._choose(wanted, column)
        check_size(self.path, time.size, time.size)
        sizes = dict(zip(variable.dimensions, variable.shape, strict=True))
        del sizes[time.dimensions[0]]
        if station is not None and point is not None:
            raise self.error("give a station or a point, and not both.")
        place = {dimension: 0 for dimension, size in sizes.items() if size == 1}
        if station is not None:
            place |= self._at_station(sizes, station)
        elif point is not None:
            place |= self._nearest(variable, sizes, point)
        if left := [dimension for dimension in sizes if dimension not in place]:
            raise self._ask_place(sizes, left)
        values = self._series(variable, place)
        if not np.isfinite(values).any():
            raise self.error(f'"{variable.name}" has no values there. Choose another station or point.')
        unit = self._unit(variable)
        self.result.comments[-1] = "# " + ";".join(self.variables)
        self.result.rows = [Row(0, ["date", f"{variable.name} ({unit})" if unit else variable.name])]
        for number, (date, value) in enumerate(zip(self._dates(variable, time), values, strict=True), 1):
            self.result.add(number, [date, Stored(f"{value:.9g}") if np.isfinite(value) else ""])
        return self.result

    def _check_length(self) -> None:
        """The library gives zeros for what is cut off a file of the classic kind."""
        if self.dataset.data_model.startswith("NETCDF3"):
            least = sum(
                int(np.prod(v.shape, dtype=float)) * v.dtype.itemsize for v in self.variables.values()
            )
            if self.path.stat().st_size < least:
                raise self.error("the file is cut short. Download it again.")

    def _choose(self, wanted: re.Pattern[str], column: str | None) -> tuple[Variable, Variable]:
        """The variable of the record, and its times."""
        timed = [v for v in self.variables.values() if " since " in _attribute(v, "units")]
        times = {v.dimensions[0]: v for v in timed[::-1] if v.ndim == 1}
        times |= {v.name: v for v in timed if v.dimensions == (v.name,)}
        if not times:
            raise self.error('no variable holds times, with units such as "days since 1950-01-01".')
        not_series = {v.name for v in timed} | {_attribute(v, "bounds") for v in timed}
        series = {
            name: v
            for name, v in self.variables.items()
            if name not in not_series and times.keys() & v.dimensions and np.dtype(v.dtype).kind in "iuf"
        }
        if column is not None:
            found = [name for name in series if same_name(name, column)]
        else:
            found = [name for name, v in series.items() if wanted.search(self._description(v))]
            found = [name for name in found if not re.search("flag|qual", self._description(series[name]))]
        if len(found) != 1:
            problem = (
                f'there is no series "{column}"' if column else "it is not plain which series is the record"
            )
            raise self.error(
                f"{problem}. Choose from {quoted(found or list(series))} with {self.naming('column')}."
            )
        variable = series[found[0]]
        return variable, next(times[dimension] for dimension in variable.dimensions if dimension in times)

    def _description(self, variable: Variable) -> str:
        names = (variable.name, _attribute(variable, "standard_name"), _attribute(variable, "long_name"))
        return words(" ".join(names).replace("water_volume_transport", "discharge"))

    def _unit(self, variable: Variable) -> str:
        unit = _attribute(variable, "units").replace("(", " ").replace(")", " ").strip()
        # In monthly reanalyses "m" is metres a day, and in hourly ones it may be a running total.
        return "m over some time" if unit == "m" else unit

    def _labels(self, sizes: dict[str, int]) -> list[tuple[str, list[str]]]:
        """Each list of the stations' numbers or names, with its dimension."""
        found = []
        for variable in self.variables.values():
            kind = np.dtype(variable.dtype).kind
            if variable.ndim != 1 + (kind == "S") or variable.dimensions[0] not in sizes:
                continue
            is_number = variable.name == variable.dimensions[0] or re.search(r"(id|no|code)$", variable.name)
            if kind in "SU" or (kind in "iu" and is_number):
                check_size(self.path, variable.shape[0], variable.size)
                labels = variable[:]
                if labels.ndim == 2:
                    labels = [b"".join(row).decode("utf-8", "replace") for row in np.ma.filled(labels, b"")]
                found.append((variable.dimensions[0], [str(label).strip() for label in labels]))
        return found

    def _at_station(self, sizes: dict[str, int], station: str) -> Place:
        lists = self._labels(sizes)
        for dimension, labels in lists:
            matches = [index for index, label in enumerate(labels) if same_name(label, station)]
            if len(matches) > 1:
                raise self.error(f'{len(matches)} stations are called "{station}". Give the number of one.')
            if matches:
                self.result.form += f'; station "{labels[matches[0]]}"'
                return {dimension: matches[0]}
        option = self.naming("station")
        cure = (
            f"Choose from {quoted(lists[0][1])} with {option}"
            if lists
            else f"The file names none: remove {option}"
        )
        raise self.error(f'there is no station "{station}". {cure}.')

    def _axes(self, sizes: dict[str, int]) -> list[Variable]:
        """The longitudes and the latitudes, where the file has both."""
        axes = []
        for direction, names in _AXES.items():
            for variable in self.variables.values():
                is_named = (
                    variable.name.lower() in names or _attribute(variable, "units") == f"degrees_{direction}"
                )
                if is_named and set(variable.dimensions) <= sizes.keys():
                    axes.append(variable)
                    break
        return axes if len(axes) == 2 else []

    def _ask_place(self, sizes: dict[str, int], left: list[str]) -> InputError:
        by_point = [axis for axis in self._axes(sizes) if set(axis.dimensions) & set(left)]
        names = next((labels for dimension, labels in self._labels(sizes) if dimension in left), None)
        cures = (
            [f"choose from {quoted(names)} with {self.naming('station')}"] if names and len(left) == 1 else []
        )
        cures += [f"give a longitude and latitude with {self.naming('point')}"] if by_point else []
        cure = "; or ".join(cures) or "save one of them as a file of its own"
        count = int(np.prod([sizes[dimension] for dimension in left]))
        return self.error(f"there are {count:,} series, along {' and '.join(left)}: {cure}.")

    def _nearest(self, variable: Variable, sizes: dict[str, int], point: Point) -> Place:
        if not (axes := self._axes(sizes)):
            raise self.error(f"the file has no longitudes and latitudes. Remove {self.naming('point')}.")
        check_size(self.path, 0, max(axis.size for axis in axes))
        lon, lat = (_numbers(axis[...]) for axis in axes)
        if axes[0].dimensions == axes[1].dimensions:
            at = np.unravel_index(np.nanargmin(great_circle_km(lon, lat, point)), lon.shape)
            place, lon, lat = dict(zip(axes[0].dimensions, map(int, at), strict=True)), lon[at], lat[at]
        else:
            east = int(np.nanargmin(np.abs((lon - point[0] + 180) % 360 - 180)))
            north = int(np.nanargmin(np.abs(lat - point[1])))
            place = {axes[0].dimensions[0]: east, axes[1].dimensions[0]: north}
            lon, lat = lon[east], lat[north]
        distance_km = float(great_circle_km(lon, lat, point))
        names = [
            labels[place[dimension]]
            for dimension, labels in self._labels(sizes)
            if len(place) == 1 and dimension in place
        ]
        what = f'station "{names[0]}"' if names else "cell"
        nearest = f"the nearest {what}, at {(lon + 180) % 360 - 180:.4f}, {lat:.4f}"
        if distance_km > FARTHEST_KM:
            raise self.error(
                f"{nearest}, is {distance_km:,.0f} km from {point[0]:g}, {point[1]:g}. Give the longitude "
                f"first, then the latitude, with {self.naming('point')}."
            )
        self.result.repairs.append(f"read {nearest}, {distance_km:.1f} km from the point.")
        is_one_map = len(place) == 2 and all(size == 1 for name, size in sizes.items() if name not in place)
        if is_one_map:
            self._check_neighbours(variable, sizes, place)
        return place

    def _check_neighbours(self, variable: Variable, sizes: dict[str, int], place: Place) -> None:
        """A model's river may run a cell away from the real one."""
        if "m3" not in re.sub(r"\W", "", _attribute(variable, "units")):
            return
        around = {name: slice(max(index - 1, 0), index + 2) for name, index in place.items()}
        block = _numbers(variable[tuple(around.get(name, slice(None)) for name in variable.dimensions)])
        over = tuple(axis for axis, name in enumerate(variable.dimensions) if name not in place)
        largest = float(np.nansum(block, axis=over).max())
        own = float(np.nansum(self._series(variable, dict.fromkeys(sizes, 0) | place)))
        if largest > LARGER_RIVER * own > 0:
            self.result.doubts.append(
                f"a cell next to that one carries {largest / own:,.1f} times its flow. If the dam is on that "
                "river, move the point to it."
            )

    def _series(self, variable: Variable, place: Place) -> Floats:
        return _numbers(variable[tuple(place.get(name, slice(None)) for name in variable.dimensions)])

    def _dates(self, variable: Variable, time: Variable) -> list[str]:
        """The start of each value's period, as far as the file shows it."""
        bounds = self.variables.get(_attribute(time, "bounds"))
        offsets = _numbers(time[:] if bounds is None else bounds[:, 0])
        units, calendar = _attribute(time, "units"), _attribute(time, "calendar") or "standard"
        try:
            if not np.isfinite(offsets).all():
                raise ValueError("some are missing")
            # Days are those of the file's own clock, which the library would turn into UTC.
            moments = np.asarray(netCDF4.num2date(offsets, _ZONE.sub(r"\1", units.strip()), calendar))
        except (ValueError, OverflowError) as error:
            raise self.error(
                f'its times, in "{units}", cannot be read: {error}. Save the series as CSV.'
            ) from None
        if any(moment.month == 2 and moment.day == 30 for moment in moments):
            raise self.error(
                f'its calendar, "{calendar}", has days that do not exist. Save its monthly means instead.'
            )
        is_of_day_before = variable.name in ("dis24", "avg_dis") and time.name == "valid_time"
        if bounds is None and is_of_day_before:
            moments = moments - datetime.timedelta(days=1)
            self.result.form += "; GloFAS, whose means are of the day before their time"
        return [moment.isoformat(timespec="seconds") for moment in moments]
