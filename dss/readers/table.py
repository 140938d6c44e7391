"""A table with its header found, which knows how to read its numbers and say what was done to it."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...models.arrays import Floats
from ...models.errors import InputError
from ..figures import capitalised, first_few, plural
from ..notes import Notes, Reading, file_sha256
from .cells import MONTHS, is_note, is_summary, name_key, quoted, same_name, unbracketed, words
from .dates import looks_like_date
from .grid import CellGrid, Row, cells_in, check_size, is_value
from .header import Header, is_blank, role_of
from .numbers import customary_mark, evident_mark, typed_numbers, value_of, written
from .options import DecimalMark, Naming
from .statements import Statement, in_heading
from .units import Kind, Unit, parse_unit


@dataclass(frozen=True)
class InputColumn:
    index: int
    name: str
    above: str = ""
    below: str = ""

    @cached_property
    def role(self) -> str | None:
        return role_of(self.name)

    @property
    def heading(self) -> str:
        return f"{self.name} {self.below}".strip()

    @property
    def heading_with_unit(self) -> str:
        """The name, and in brackets what the row of units has under it."""
        return f"{self.name} ({self.below})" if self.below else self.name

    def stated(self, *kinds: Kind, any_name: bool = False) -> Statement | None:
        """What the heading, or else the name that spans it, says of a unit of these kinds."""
        own = in_heading(self.heading_with_unit, *kinds, any_name=any_name)
        if own or in_heading(self.name, "length", "area", "volume"):
            return own
        return in_heading(self.above, *kinds)

    def mentions(self, *kinds: Kind) -> bool:
        return self.stated(*kinds) is not None


class InputTable:
    def __init__(self, grid: CellGrid, header: Header, naming: Naming) -> None:
        self.grid, self.naming = grid, naming
        self.has_header = header.names is not None
        self.rows = grid.rows[header.start :]
        if not self.rows:
            raise InputError(
                f"{grid.place} has no rows of data. Check that it is the right file, saved in full."
            )
        self.columns = _columns(header, max(len(row.cells) for row in self.rows))
        check_size(grid.place, len(self.rows), len(self.rows) * len(self.columns))
        self.names = header.names
        first = header.names.number if header.names else self.rows[0].number
        titles = {
            row.number: ", ".join(row.filled) for row in grid.rows[: header.start] if row.number < first
        }
        comments = {number: line for number, line in grid.comments.items() if number < first}
        self.preamble = titles | comments | grid.titles
        self._twins = Counter(
            (name_key(column.name), above) for column in self.columns for above in (None, column.above)
        )
        self.form = [grid.form]
        self.repairs = list(grid.repairs)
        self.doubts = list(grid.doubts)
        """Warnings that should stop a reader."""

    def error(self, message: str, row: Row | None = None) -> InputError:
        place = f"{self.grid.place}, row {row.number}" if row else self.grid.place
        return InputError(f"{place}: {message}")

    def label(self, column: InputColumn) -> str:
        """The shortest name that tells the column from the others."""
        if self._twins[name_key(column.name), None] == 1:
            return column.name
        if self._twins[name_key(column.name), column.above] == 1:
            return f"{column.above} {column.name}".strip()
        return f"{column.name} (column {column.index + 1})"

    def labels(self, columns: Sequence[InputColumn], most: int = 30) -> str:
        return quoted([self.label(column) for column in columns], most)

    def matching(self, name: str) -> list[InputColumn]:
        """The columns that the user may mean: by label, by name without its unit, by number or by a part."""
        tests: tuple[Callable[[InputColumn], bool], ...] = (
            lambda column: self.label(column) == name,
            lambda column: same_name(self.label(column), name) or same_name(column.heading, name),
            lambda column: same_name(unbracketed(column.name), name),
            lambda column: same_name(f"{column.above} {unbracketed(column.name)}", name),
            lambda column: str(column.index + 1) == name,
            lambda column: f" {words(name)} " in f" {words(column.name)} ",
        )
        for test in tests:
            if found := list(filter(test, self.columns)):
                return found
        return []

    def named(self, name: str, option: str, keys: Sequence[InputColumn]) -> InputColumn:
        """The one column of that name. A refusal does not offer `keys`, which hold dates or levels."""
        found = self.matching(name)
        if len(found) == 1:
            return found[0]
        problem = f'"{name}" fits several columns' if found else f'there is no column "{name}"'
        candidates = found or self.columns
        offered = [column for column in candidates if column not in keys] or candidates
        raise self.error(f"{problem}. Choose from {self.labels(offered)} with {self.naming(option)}.")

    def sample(self, column: InputColumn) -> list[str]:
        """Filled cells from the whole length of a column."""
        # Strides that are prime do not fall in step with the months or the stations.
        for stride in (997, 97, 13, 1):
            cells = list(filter(None, cells_in(self.rows[::stride], column.index)))
            if len(cells) >= 100:
                break
        return [cell for cell in cells if not is_blank(cell)]

    def mostly(self, column: InputColumn, test: Callable[[str], object]) -> bool:
        cells = self.sample(column)
        return bool(cells) and sum(bool(test(cell)) for cell in cells) >= len(cells) / 2

    def fill_down(self, column: InputColumn, applies: Callable[[Row], object]) -> None:
        """Repeat a label that is written only on the first of its rows, as merged cells are."""
        label = ""
        for index, cell in enumerate(cells_in(self.rows, column.index)):
            if cell:
                label = cell
            elif applies(self.rows[index]):
                self.rows[index] = self.rows[index].with_cell(column.index, label)

    def keep_data_rows(self, has_key: Callable[[Row], bool], values: Sequence[InputColumn], key: str) -> None:
        """Drop notes, totals and repeated headers. Inside the table, values with no key are refused."""
        keyed = [has_key(row) for row in self.rows]
        last = max((index for index, ok in enumerate(keyed) if ok), default=len(keyed))
        skipped, valued = [], {column.index for column in values}
        for index, row in enumerate(self.rows):
            if keyed[index] or self._repeats_header(row):
                continue
            if not any(written(row[column.index]) for column in values):
                continue
            others = [cell for i, cell in enumerate(row.cells) if i not in valued]
            is_aside = is_note(row.filled[0]) or any(map(is_summary, others))
            if not is_aside and (index < last or any(map(_may_be_key, others))):
                raise self.error(
                    f'"{", ".join(row.cells)[:60]}" has no valid {key}. Correct or delete the row.', row
                )
            skipped.append(row.number)
        self.note_skipped(skipped)
        self.rows = [row for row, ok in zip(self.rows, keyed, strict=True) if ok]
        if not self.rows:
            raise self.error(f"no row has a valid {key}.")
        self.check_widths()

    def note_skipped(self, numbers: list[int]) -> None:
        if numbers:
            self.repairs.append(
                f"left out {plural(len(numbers), 'row')} of totals or notes (row {first_few(numbers)})."
            )

    def note_repeats(self, numbers: list[int]) -> None:
        if numbers:
            self.repairs.append(
                f"ignored {plural(len(numbers), 'duplicate row')} (row {first_few(numbers)})."
            )

    def _repeats_header(self, row: Row) -> bool:
        if not self.names or len(row.filled) < 2 or any(map(is_value, row.cells[:2])):
            return False
        if [words(cell) for cell in row.cells] == [words(cell) for cell in self.names.cells]:
            return True
        keys = {words(cell) for cell in self.names.cells if role_of(cell)}
        if keys & {words(cell) for cell in row.cells} and not any(map(is_value, row.cells)):
            raise self.error(
                "a second table with other columns starts here. Give each table its own file.", row
            )
        return False

    def check_widths(self) -> None:
        """Refuse a row whose numbers may have slid into the wrong columns."""
        if self.grid.separator not in (",", " "):
            return
        usual = Counter(len(row.cells) for row in self.rows).most_common(1)[0][0]
        width = len(self.names.cells) if self.names else usual
        for row in self.rows:
            if len(row.cells) > width and re.fullmatch(r"[\d.]+", row[width]) and written(row[width - 1]):
                raise self.error(
                    f"there are {len(row.cells)} cells where {width} are expected. A number with a comma or "
                    "a space in it needs quotation marks, and every column needs a name.",
                    row,
                )
        if self.grid.separator == " ":
            numeric = [column for column in self.columns[:usual] if self.mostly(column, written)]
            measured = [column for column in numeric if column.role is None]
            if self.names and len(self.names.cells) > usual > 2:
                raise self.error(
                    "the header has more words than the rows have cells. Separate them by commas."
                )
            # A year-by-month table may stop in the middle of its last year, if no total follows.
            rows = self.rows[:-1] if words(self.columns[-1].name) in MONTHS else self.rows
            for row in rows if self.names and len(measured) > 1 else ():
                if measured[0].index < len(row.cells) <= measured[-1].index:
                    raise self.error(
                        "cells are missing, and spaces do not show which. Write NA for each.", row
                    )

    def numbers(self, cells: list[str], rows: Sequence[Row], decimal: DecimalMark | None) -> Floats:
        """The cells' numbers, with one decimal mark for all. NaN where a cell holds no number."""
        typed = typed_numbers(cells)
        mark = decimal or evident_mark(typed) or self._doubtful_mark(cells, rows)
        for cell, number in typed.items():
            if mark not in number.marks:
                raise self.error(
                    f'"{cell}" does not fit the decimal mark "{mark}" of the other numbers. Correct it.',
                    rows[cells.index(cell)],
                )
        if mark == "," and "decimal commas" not in self.form:
            self.form.append("decimal commas")
        return np.fromiter((value_of(cell, mark) for cell in cells), float, len(cells))

    def _doubtful_mark(self, cells: list[str], rows: Sequence[Row]) -> DecimalMark:
        typed = typed_numbers(cells)
        example = next((cell for cell, number in typed.items() if number.is_ambiguous), None)
        if example is None:
            return "."
        if not self.grid.groups_thousands:
            return "," if "," in example else "."
        others = [cell for row in self.rows[:2000] for cell in row.cells if not looks_like_date(cell)]
        if mark := evident_mark(typed_numbers(others)):
            return mark
        number = typed[example]
        if mark := customary_mark(typed, self.grid.separator):
            if "," in example:
                self.repairs.append(
                    f'took "{example}" to mean {number.value(mark):.12g}, and the rest likewise.'
                )
            return mark
        cure = self.naming("decimal")
        raise self.error(
            f'"{example}" could be {number.value("."):.12g} or {number.value(","):.12g}, and no other '
            "number shows which. "
            + (f"Give the decimal mark with {cure}." if cure else "Write one number with two decimals."),
            rows[cells.index(example)],
        )

    def settle_unit(
        self, given: str | None, stated: Statement | None, kinds: Sequence[Kind], option: str
    ) -> Unit | None:
        """The user's unit, else the file's. A disagreement between them is a serious warning."""
        if given is None:
            if stated and not stated.unit:
                raise self.error(f"{stated.doubt}, so the unit is in doubt. {self._unit_cure(kinds, option)}")
            return stated.unit if stated else None
        unit = parse_unit(given)
        if unit is None or unit.kind not in kinds:
            raise self.error(
                f'"{given}" is not a known unit here. Give one such as {_examples(kinds)} with '
                f"{self.naming(option)}."
            )
        if stated and stated.unit and not unit.agrees_with(stated.unit):
            self.doubts.append(
                f"the file gives its unit as {stated.unit.name}, but it was read as {unit.name}, as set by "
                f"{self.naming(option)}. Check which is right."
            )
        return unit

    def ask_unit(self, column: str | None, kinds: Sequence[Kind], option: str) -> InputError:
        what = f'"{column}"' if column else "the values"
        return self.error(f"the unit of {what} is not plainly stated. {self._unit_cure(kinds, option)}")

    def _unit_cure(self, kinds: Sequence[Kind], option: str) -> str:
        return f"Give it ({_examples(kinds)}, ...) with {self.naming(option)}."

    def note_code_page(self, names: Iterable[str]) -> None:
        """Warn where names that reach the results depend on a guess at the encoding."""
        name = next((name for name in names if not name.isascii()), None)
        if self.grid.code_page and name:
            self.repairs.append(
                f'the file is not UTF-8, and was read as {self.grid.code_page}. If "{name}" looks wrong, '
                'save it as "CSV UTF-8".'
            )

    def record(
        self, notes: Notes, role: str, column: str | None, unit: str | None, period: str | None = None
    ) -> None:
        path = self.grid.path
        repairs = tuple(dict.fromkeys(self.repairs))
        notes.warn(*(f"{path.name}: {repair}" for repair in repairs))
        notes.warn(*(f"{path.name}: {doubt}" for doubt in self.doubts), serious=True)
        sentences = tuple(map(capitalised, repairs))
        notes.read(
            Reading(role, str(path), file_sha256(path), column, unit, period, "; ".join(self.form), sentences)
        )


def _examples(kinds: Sequence[Kind]) -> str:
    if len(kinds) > 1:
        return "m3/s, cfs, mcm, 1000 m3, acre-ft, mm"
    examples = {
        "length": "m, ft, mm, mm/day, inches",
        "area": "km2, 1000 ha, acres",
        "volume": "mcm, 1000 m3, acre-ft",
    }
    return examples[kinds[0]]


def _may_be_key(cell: str) -> bool:
    """Whether a cell is more like a mistyped date or level than like a note, or the years of an average."""
    if re.fullmatch(r"[12]\d{3} ?(-|/|to) ?[12]\d{3}", cell):
        return False
    return len(cell) <= 20 and any(map(str.isdigit, cell))


def _columns(header: Header, width: int) -> list[InputColumn]:
    columns, above = [], ""
    for index in range(max(width, len(header.names.cells) if header.names else 0)):
        own = header.above[index] if header.above else ""
        above = own or above
        below = " ".join(row[index] for row in header.below if row[index].strip("-"))
        name = header.names[index] if header.names else ""
        columns.append(InputColumn(index, name or own or f"column {index + 1}", above if name else "", below))
    return columns
