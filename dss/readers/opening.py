"""Finding the table in a text file or among the sheets of a workbook."""

from collections.abc import Callable
from pathlib import Path

from ...models.errors import InputError
from .cells import quoted, same_name
from .grid import CellGrid, is_value, text_grid
from .options import Naming
from .table import InputTable
from .text import is_workbook, read_bytes


def open_table(
    path: Path, sheet: str | None, naming: Naming, find: Callable[[CellGrid], InputTable], what: str
) -> InputTable:
    """The table in a file. With no sheet named, it is in the only sheet where `find` succeeds."""
    path = Path(path)
    raw = read_bytes(path)
    if not is_workbook(raw):
        table = find(text_grid(raw, path))
        if sheet is not None:
            table.repairs.append(f'a text file has no sheets, so "{sheet}" was ignored.')
        return table
    from .workbook import Workbook  # It loads calamine and an XML parser.

    book = Workbook(raw, path)
    cure = f"with {naming('sheet')}" if naming("sheet") else "and save it as a file of its own"
    if sheet is not None:
        exact = [name for name in book.names if name == sheet]
        names = exact or [name for name in book.names if same_name(name, sheet)]
        if len(names) != 1:
            raise InputError(f'{path} has no sheet "{sheet}". Choose from {quoted(book.names)} {cure}.')
        return find(book.grid(names[0]))
    tables, failures = [], []
    for grid in map(book.grid, book.visible):
        try:
            tables.append(find(grid))
        except InputError as error:
            failures.append(
                (sum(is_value(cell) for row in grid.rows[:200] for cell in row.cells), str(error))
            )
    if len(tables) > 1:
        choices = quoted([str(table.grid.sheet) for table in tables])
        raise InputError(f"{path} has several sheets that could hold {what}. Choose from {choices} {cure}.")
    if not tables:
        likeliest = max(failures, default=(0, f"{path} has no visible sheet."))[1]
        sheets = f" Its sheets are {quoted(book.names)}." if len(book.names) > 1 else ""
        raise InputError(likeliest + sheets)
    if len(book.visible) > 1:
        tables[0].form.append(f"the only sheet that holds {what}")
    return tables[0]
