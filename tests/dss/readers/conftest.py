import openpyxl
import pytest

from headpond.dss.notes import Notes


@pytest.fixture
def notes():
    return Notes()


@pytest.fixture
def write(tmp_path):
    """Write text, lines or bytes to a file, and return its path."""

    def write(content, name="table.csv", encoding="utf-8"):
        if not isinstance(content, str | bytes):
            content = "\n".join(content) + "\n"
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return write


@pytest.fixture
def workbook(tmp_path):
    """Write a workbook with a sheet for each keyword, and return its path."""

    def write(**sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return write
