"""Rewriting an agency's file as an ordinary table, whose header states its unit."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ...models.errors import InputError
from ..figures import first_few, plural
from .cells import quoted, same_name, tidy
from .exports import EXPORTS, Export, Quantity, Series
from .grid import CellGrid, Row, is_value
from .header import Header
from .numbers import written
from .options import Naming

LEAST_GRDC_PERCENT = 80
"""GRDC's monthly mean of daily values is used only where this share of the days went into it."""
MOST_DAYS_MISSING = 6
"""Likewise for another agency's monthly mean."""
_OPENING_LINES = 200


@dataclass
class Defined:
    """What is known of a file from its format."""

    header: Header | None = None
    column: str | None = None
    """The column of the record."""
    has_unit: bool = False
    """Whether the header's unit is the format's, so that the titles need not be read."""
    assumed_unit: str = ""
    missing_codes: tuple[float, ...] = ()
    label: str | None = None
    """The user's station or column, where it named one of the export's series."""


def standardise(
    grid: CellGrid, quantity: Quantity, station: str | None, column: str | None, naming: Naming
) -> Defined:
    """Rewrite the grid, if it is in an agency's format."""
    if not grid.rows:
        return Defined()
    if grid.rows[0][0] == "agency_cd":
        _usgs(grid, station, naming)
        return Defined(has_unit=True)
    if [cell.lower() for cell in grid.rows[0].cells[:2]] == ["yyyy-mm-dd", "hh:mm"]:
        _grdc(grid)
        return Defined(has_unit=True)
    rows = {row.number: ";".join(row.cells) for row in grid.rows[:_OPENING_LINES]}
    comments = {number: line for number, line in grid.comments.items() if number < max(rows)}
    lines = {number: line[:2000] for number, line in sorted((comments | rows).items())[: 2 * _OPENING_LINES]}
    for export in EXPORTS:
        if re.search(export.sign, "\n".join(lines.values()), re.M | re.I):
            grid.form += f"; {export.name}"
            grid.groups_thousands = not export.has_decimals
            return _Reader(grid, export, lines).read(quantity, station, column)
    return Defined()


class _Reader:
    """Applies one declaration to one grid."""

    def __init__(self, grid: CellGrid, export: Export, lines: dict[int, str]) -> None:
        self.grid, self.export, self.lines = grid, export, lines
        self.names: list[str] = []
        self.rows: list[Row] = []

    def read(self, quantity: Quantity, station: str | None, column: str | None) -> Defined:
        number = self._find_header()
        if number is None:
            return Defined()
        if not self.rows:
            return Defined(Header(None, len(self.grid.rows)))
        code = self._fact(self.export.missing_line)
        defined = Defined(assumed_unit=self.export.assumed_unit, missing_codes=(float(code),) if code else ())
        series = [series for series in self.export.series if series.quantity == quantity]
        values, unit = self._indices(self.export.values), ""
        if by_label := self._indices(self.export.label_column):
            defined.label, unit = self._keep_series(by_label[0], series, quantity, (station, column))
        elif label := self._fact(self.export.label_line):
            self._best(series, [label], quantity)
        elif self.export.series and not self.export.label_line:
            values, unit = self._series_across(series, quantity, column)
        self._keep_best_grade()
        self._drop_thin_months()
        unit = self._fact(self.export.unit_line) or unit
        for index in values if unit else ():
            if "(" not in self.names[index]:
                self.names[index] += f" ({unit})"
        for index in self._indices(self.export.day_first_column):
            self.names[index] = "date (dd/mm/yyyy)"
        self.grid.titles |= {
            row.number: ", ".join(row.filled) for row in self.grid.rows if row.number < number
        }
        self.grid.rows = [Row(number, self.names), *self.rows]
        defined.header, defined.has_unit = Header(self.grid.rows[0], 1), bool(unit)
        defined.column = self.names[values[0]] if len(values) == 1 else None
        return defined

    def _fact(self, pattern: str) -> str:
        found = re.search(pattern, "\n".join(self.lines.values()), re.M | re.I) if pattern else None
        return tidy(found[1]).strip(";,") if found else ""

    def _line_number(self, pattern: str) -> int | None:
        return next(
            (number for number, line in self.lines.items() if pattern and re.match(pattern, line, re.I)), None
        )

    def _indices(self, pattern: str) -> list[int]:
        return [
            index for index, name in enumerate(self.names) if pattern and re.fullmatch(pattern, name, re.I)
        ]

    def _find_header(self) -> int | None:
        """Part the names from the data, and return the header's row number."""
        grid = self.grid
        if self.export.names:
            after = self._line_number(self.export.last_title) or 0
            data = (index for index, row in enumerate(grid.rows) if row.number > after and is_value(row[0]))
            self.rows = grid.rows[next(data, len(grid.rows)) :]
            width = max((len(row.cells) for row in self.rows), default=0)
            self.names = [*self.export.names, *["flag"] * (width - len(self.export.names))]
            return self.rows[0].number if self.rows else None
        number = self._line_number(self.export.header)
        if number is not None:
            cells = next((row.cells for row in grid.rows if row.number == number), None)
            self.names = [name.lstrip("#/") for name in cells or grid.split(self.lines[number])]
            self.rows = [row for row in grid.rows if row.number > number]
        return number

    def _best(self, series: Sequence[Series], labels: Sequence[str], quantity: Quantity) -> Series:
        for one in series:
            if any(re.fullmatch(one.label, label, re.I) for label in labels):
                return one
        wanted = "mean flows" if quantity == "flow" else "rainfall"
        cure = "Download those"
        if quantity == "flow" and any(
            re.fullmatch(other.label, label, re.I) for other in self.export.series for label in labels
        ):
            cure = "Name rainfall as inflow.rainfall in a study, with runoff_coefficient and catchment_km2"
        raise InputError(f"{self.grid.place} holds {quoted(labels, 20)}, and no {wanted}. {cure}.")

    def _series_across(
        self, series: Sequence[Series], quantity: Quantity, column: str | None
    ) -> tuple[list[int], str]:
        """The columns of the best series, and its unit. The user may name any other column."""
        labels = [name.partition(" (")[0] for name in self.names]
        if column is not None:
            series = [one for one in series if self._indices(one.label)]
            if not series:
                return [], ""
        best = self._best(series, labels, quantity)
        return [
            index for index, label in enumerate(labels) if re.fullmatch(best.label, label, re.I)
        ], best.unit

    def _keep_series(
        self, index: int, series: Sequence[Series], quantity: Quantity, asked: Sequence[str | None]
    ) -> tuple[str | None, str]:
        """Keep the rows of the series that the user named, or else the best. Return that name and unit."""
        labels = list(dict.fromkeys(row[index] for row in self.rows))
        named = next((name for name in asked if name and any(same_name(name, one) for one in labels)), None)
        offered = [label for label in labels if named is None or same_name(label, named)]
        unit = self._best(series, offered, quantity).unit
        ranks = {
            label: -rank
            for rank, one in enumerate(series)
            for label in offered
            if re.fullmatch(one.label, label, re.I)
        }
        total = len(self.rows)
        self.rows = [row for row in self.rows if row[index] in ranks]
        self._keep_highest(lambda row: ranks[row[index]], self._indices(self.export.station_column))
        if len(self.rows) < total:
            kept = dict.fromkeys(row[index] for row in self.rows)
            self.grid.repairs.append(
                f"read {quoted(list(kept))}, and left out {plural(total - len(self.rows), 'row')} of "
                f"{quoted([label for label in labels if label not in kept] or labels, 8)}."
            )
        return named, unit

    def _keep_highest(self, rank: Callable[[Row], int], among: Sequence[int]) -> None:
        """Of the rows that agree in the columns `among`, keep those of the highest rank."""
        groups = [tuple(row[index] for index in among) for row in self.rows]
        highest: dict[tuple[str, ...], int] = {}
        for group, row in zip(groups, self.rows, strict=True):
            highest[group] = max(highest.get(group, rank(row)), rank(row))
        self.rows = [row for group, row in zip(groups, self.rows, strict=True) if rank(row) == highest[group]]

    def _keep_best_grade(self) -> None:
        grades, total = self._indices(self.export.grade_column), len(self.rows)
        if not grades:
            return
        among = self._indices(f"{self.export.station_column}|{self.export.day_first_column}")
        self._keep_highest(lambda row: sum(_whole(row[index]) for index in grades), among)
        if len(self.rows) < total:
            self.grid.repairs.append(
                f"left out {plural(total - len(self.rows), 'raw row')} for which there is a checked one."
            )

    def _drop_thin_months(self) -> None:
        for index in self._indices(self.export.days_missing_column):
            thin = {row.number for row in self.rows if _whole(row[index]) > MOST_DAYS_MISSING}
            self.rows = [Row(row.number, row.cells[:1]) if row.number in thin else row for row in self.rows]
            if thin:
                self.grid.repairs.append(
                    f"took {plural(len(thin), 'month')} as missing, where over {MOST_DAYS_MISSING} days "
                    f"were not gauged (row {first_few(sorted(thin), 5)})."
                )


def _whole(cell: str) -> int:
    number = written(cell)
    return int(number.value(number.marks[0])) if number else 0


def _usgs(grid: CellGrid, station: str | None, naming: Naming) -> None:
    """Each site has its own header, then a row of widths such as 5s. Parameter 00060 is discharge in cfs."""
    grid.form += "; USGS RDB"
    blocks: list[list[Row]] = []
    for row in grid.rows:
        if row[0] == "agency_cd":
            blocks.append([row])
        elif not all(re.fullmatch(r"\d+[sdn]", cell) for cell in row.cells):
            blocks[-1].append(row)
    sites = {block[1][1]: block for block in blocks if len(block) > 1}
    if len(sites) > 1:
        chosen = [block for site, block in sites.items() if station and same_name(site, station)]
        if not chosen:
            raise InputError(
                f"{grid.place} holds the sites {first_few(list(sites))}. Choose one with {naming('station')}."
            )
        blocks = chosen
    header, *rows = (row for block in blocks for row in block)
    names = [f"{name} (cfs)" if re.search(r"_00060(_00003)?$", name) else name for name in header.cells]
    is_statistic = {"parameter_cd", "mean_va"} <= set(names)
    if is_statistic and all(same_name(row[names.index("parameter_cd")], "00060") for row in rows):
        names[names.index("mean_va")] += " (cfs)"
    grid.rows = [Row(header.number, names), *rows]


def _grdc(grid: CellGrid) -> None:
    """GRDC files are in m3/s with a decimal point. Some give both the provider's value and GRDC's own."""
    grid.form += "; GRDC"
    grid.groups_thousands = False
    header, *rows = grid.rows
    is_monthly = any("MONTHLY" in line.upper() for line in grid.comments.values())
    stated = re.search(r"GRDC-No\.: *(\d+)", "\n".join(grid.comments.values()))
    number = stated[1] if stated else ""
    grid.rows = [Row(header.number, ["date", "station", "discharge (m3/s)"])]
    if header[3] == "Calculated":
        grid.form += ", Original before Calculated" if is_monthly else ", Calculated before Original"
    for row in rows:
        value = _grdc_value(row, is_monthly) if header[3] == "Calculated" else row[2]
        grid.rows.append(Row(row.number, [row[0], number, value]))


def _grdc_value(row: Row, is_monthly: bool) -> str:
    original, calculated = row[2], row[3]
    number = written(row[4])
    flag = number.value(number.marks[0]) if number else 0
    if is_monthly:
        return calculated if original.startswith("-999") and flag >= LEAST_GRDC_PERCENT else original
    if flag == 99:  # The provider advises against using the value.
        return "-999"
    return original if calculated.startswith("-999") else calculated
