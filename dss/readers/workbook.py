"""The sheets of an Excel or OpenDocument workbook."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from ...models.errors import InputError
from .. import limits
from .cells import Stored, tidy
from .grid import CellGrid, check_size
from .text import ZIP

_FILLED_CELL = re.compile(rb'<c r="([A-Z]{1,3})(\d+)"([^>]*)(?<!/)>(.*?)</c>', re.S)


class Workbook:
    def __init__(self, raw: bytes, path: Path) -> None:
        self.path = path
        with self._plain_errors():
            self._archive = zipfile.ZipFile(io.BytesIO(raw)) if raw.startswith(ZIP) else None
            unpacked = sum(part.file_size for part in self._archive.infolist()) if self._archive else 0
            if unpacked > limits.MAX_UNPACKED_BYTES:
                raise InputError(
                    f"{path} unpacks to {unpacked / 2**20:,.0f} MB, and the limit is "
                    f"{limits.MAX_UNPACKED_BYTES / 2**20:,.0f} MB. Save the sheet that you need on its own."
                )
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self.names = [sheet.name for sheet in sheets]
        self.visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]

    def grid(self, name: str) -> CellGrid:
        grid = CellGrid(self.path, f'workbook, sheet "{name}"', name)
        with self._plain_errors():
            errors = self._inspect(name, grid.place)
            sheet = self._book.get_sheet_by_name(name)
            check_size(grid.place, sheet.total_height + 1, (sheet.total_height + 1) * (sheet.total_width + 1))
            rows = [[_text(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
        for row, column in errors:
            if row <= len(rows):
                rows[row - 1] += [""] * (column - len(rows[row - 1]))
                rows[row - 1][column - 1] = errors[row, column]
        for number, cells in enumerate(rows, 1):
            grid.add(number, cells)
        return grid

    def _inspect(self, name: str, place: str) -> dict[tuple[int, int], str]:
        """Check an .xlsx sheet's extent before it is loaded, and find errors that would load as blanks."""
        errors, rows, columns = {}, 0, 0
        for letters, digits, attributes, content in _FILLED_CELL.findall(self._sheet_xml(name)):
            row, column = int(digits), 0
            for letter in letters:
                column = 26 * column + letter - ord("A") + 1
            rows, columns = max(rows, row), max(columns, column)
            if b't="e"' in attributes:
                errors[row, column] = "#ERROR!"
            elif b"<f" in content and b't="str"' not in attributes and not re.search(rb"<v>[^<]", content):
                errors[row, column] = "#UNCALCULATED!"
        check_size(place, rows, rows * columns)
        return errors

    def _sheet_xml(self, name: str) -> bytes:
        if not self._archive or "xl/workbook.xml" not in self._archive.namelist():
            return b""
        book = ElementTree.fromstring(self._archive.read("xl/workbook.xml"))
        links = ElementTree.fromstring(self._archive.read("xl/_rels/workbook.xml.rels"))
        sheet = next(sheet for sheet in book.iterfind(".//{*}sheet") if sheet.get("name") == name)
        link_id = next(value for key, value in sheet.items() if key.endswith("}id"))
        target = next(link.attrib["Target"] for link in links if link.get("Id") == link_id)
        return self._archive.read(target[1:] if target.startswith("/") else f"xl/{target}")

    @contextmanager
    def _plain_errors(self) -> Iterator[None]:
        try:
            yield
        except (InputError, KeyboardInterrupt, SystemExit):
            raise
        except BaseException:  # A panic in calamine is not an Exception.
            raise InputError(
                f"{self.path} is damaged, protected by a password, or not a workbook. "
                "Open it in a spreadsheet and save it again as .xlsx or CSV."
            ) from None


def _text(value: object) -> str:
    if isinstance(value, datetime.date):
        return Stored(value.isoformat())
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Stored(repr(value).removesuffix(".0"))
    return tidy(str(value))
