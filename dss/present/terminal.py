"""The brief parts of an account, laid out for a terminal."""

import re
from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table as RichTable

from .account.parts import Account, Column, KeyFigure, RunSummary, Table

COLUMN_GAP = 2
WIDEST_HEADER = 20


def show(account: Account, console: Console) -> None:
    """The findings come last, where they stay on the screen."""
    title = f"{account.name}: {account.subject}"
    if account.opens_with_verdict:
        console.print(f"{account.headline}.", style="bold")
        for paragraph in account.paragraphs(account.sentences):
            console.print(paragraph)
        console.print(f"\n{title}")
    else:
        console.print(title, style="bold")
        console.print(f"{account.headline}.")
    has_figures = any(figure.brief for figure in account.key_figures)
    if has_figures:
        console.print()
        _show_figures(console, account.key_figures)
    if account.sentences and not account.opens_with_verdict:
        if has_figures:
            console.print()
        console.print("\n".join(account.sentences))
    for section in account.sections:
        for table in section.tables:
            if not table.brief:
                continue
            if isinstance(table, Table):
                show_table(console, table)
            else:
                _show_heading(console, table.title)
                _show_figures(console, table.figures)
            if table.note:
                console.print(table.note)
        show_sentences(console, section.title, section.sentences)
    if account.findings:
        cautions = [f"Caution: {text}" for text in account.serious_warnings]
        show_sentences(console, "Findings", [*account.findings, *cautions])


def show_summary(account: Account, summary: RunSummary, console: Console) -> None:
    headline, *reasons = summary.verdict
    console.print(headline, style="bold")
    for paragraph in account.paragraphs(reasons):
        console.print(paragraph)
    _show_heading(console, f"{account.name}. {summary.figures.title}")
    _show_figures(console, summary.figures.figures)
    if summary.sentences:
        console.print(" ".join(summary.sentences))
    if summary.table:
        show_table(console, summary.table)
        console.print(summary.table.note)
    show_sentences(console, "Findings", summary.findings)


def show_sentences(console: Console, title: str, sentences: Sequence[str]) -> None:
    if sentences:
        _show_heading(console, title)
        _show_pairs(console, (("-", sentence) for sentence in sentences), gap=1)


def show_table(console: Console, table: Table) -> None:
    """The first column is aligned left and the others right. No cell is ever cut short."""
    columns = [column for column in table.columns if column.brief]
    rows = list(zip(*(column.cells[: table.brief_rows] for column in columns), strict=True))
    grid = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    for place, header in enumerate(_headers(columns, len(rows), console.width)):
        grid.add_column(header, justify="right" if place else "left", overflow="fold")
    for place, row in enumerate(rows):
        grid.add_row(*row, style="bold" if place in table.marked else None)
    _show_heading(console, table.title_for(len(rows)))
    console.print(grid)


def _show_heading(console: Console, title: str) -> None:
    console.print(f"\n{title}", style="bold")


def _show_figures(console: Console, figures: Sequence[KeyFigure]) -> None:
    pairs = []
    for figure in figures:
        if figure.brief:
            pairs.append((figure.label, f"{figure.text} ({figure.note})" if figure.note else figure.text))
    _show_pairs(console, pairs, COLUMN_GAP)


def _show_pairs(console: Console, pairs: Iterable[tuple[str, str]], gap: int) -> None:
    grid = RichTable.grid(padding=(0, gap))
    grid.add_column(no_wrap=True)
    grid.add_column(overflow="fold")
    for pair in pairs:
        grid.add_row(*pair)
    console.print(grid)


def _headers(columns: Sequence[Column], rows: int, room: int) -> list[str]:
    """Each label over its unit, on as few lines as let the table fit the room."""
    cell_widths = [max(map(len, column.cells[:rows]), default=0) for column in columns]
    for least_width in range(WIDEST_HEADER, 0, -1):
        headers = []
        needed = COLUMN_GAP * (len(columns) - 1)
        for column, cell_width in zip(columns, cell_widths, strict=True):
            label_words = _words(column.short or column.label)
            unit_words = _words(column.unit.replace(" a year", "/yr").replace(" per ", "/"))
            width = max(least_width, cell_width, *(len(word.strip()) for word in label_words + unit_words))
            lines = _wrapped(label_words, width) + _wrapped(unit_words, width)
            headers.append("\n".join(lines))
            needed += max([cell_width, *map(len, lines)])
        if needed <= room:
            break
    return headers


def _words(text: str) -> list[str]:
    """A study's key is one long word, so it breaks after its dots and underscores too."""
    return re.findall(r"[^ ._-]+[ ._-]*", text)


def _wrapped(words: Sequence[str], width: int) -> list[str]:
    lines: list[str] = []
    for word in words:
        if lines and len(lines[-1] + word.strip()) <= width:
            lines[-1] += word
        else:
            lines.append(word)
    return [line.strip() for line in lines]
