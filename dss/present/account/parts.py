"""What an account is made of. A part that is `brief` is short enough for the terminal; a page shows all."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from ...results.result import Document
from ..charts.plot import Chart


@dataclass(frozen=True)
class KeyFigure:
    """One figure in words, with the document's key for it and its exact value."""

    key: str
    label: str
    text: str
    note: str = ""
    value: Any = None
    brief: bool = True


@dataclass(frozen=True)
class FigureList:
    title: str
    figures: Sequence[KeyFigure]
    note: str = ""
    brief: bool = True


@dataclass(frozen=True)
class Column:
    label: str
    cells: Sequence[str]
    unit: str = ""
    short: str = ""
    """The label where there is little room."""
    is_text: bool = False
    brief: bool = True


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[Column]
    note: str = ""
    marked: Sequence[int] = ()
    """The places of the rows to set in bold."""
    brief: bool = True
    brief_rows: int | None = None
    rows_in_all: int = 0
    """Of the document's table, where only its first rows are here."""
    further_note: str = ""
    """It follows the note, and is not brief."""
    is_narrow: bool = False
    """Half a page will hold it, however many its columns."""
    marks: Sequence[str] = ()
    """Of each row: the letters that follow its first cell, and that the note explains."""

    @property
    def rows(self) -> list[tuple[str, ...]]:
        return list(zip(*(column.cells for column in self.columns), strict=True))

    def title_for(self, rows_shown: int) -> str:
        if rows_shown < self.rows_in_all:
            return f"{self.title} (the first {rows_shown} of {self.rows_in_all:,})"
        return self.title


@dataclass(frozen=True)
class AccountSection:
    name: str
    title: str
    charts: Sequence[Chart]
    tables: Sequence[Table | FigureList]
    sentences: Sequence[str]
    details: Sequence[str]
    """Further sentences, which are not brief."""


@dataclass(frozen=True)
class RunSummary:
    """What fits one screen."""

    verdict: Sequence[str]
    figures: FigureList
    sentences: Sequence[str]
    table: Table | None
    warnings: Sequence[str]
    """Those that could change the verdict."""
    warnings_left_out: int
    findings: Sequence[str] = ()


@dataclass(frozen=True)
class Account:
    name: str
    subject: str
    headline: str
    """The result in one sentence, without its full stop."""
    sentences: Sequence[str]
    """What a reader needs to take in the figures."""
    key_figures: Sequence[KeyFigure]
    sections: Sequence[AccountSection]
    findings: Sequence[str]
    serious_warnings: Sequence[str]
    other_warnings: Sequence[str]
    opens_with_verdict: bool = False
    """The headline and the sentences give it, and come before all else."""
    summary: RunSummary | None = None
    is_by_plant: bool = False
    """Each reason for the verdict is about a plant of its own."""

    def paragraphs(self, reasons: Sequence[str]) -> list[str]:
        return list(reasons) if self.is_by_plant or not reasons else [" ".join(reasons)]


def section(
    document: Document,
    name: str,
    title: str,
    charts: Iterable[Callable[[Document], Chart | None]] = (),
    tables: Iterable[Table | FigureList | None] = (),
    sentences: Iterable[str] = (),
    details: Iterable[str] = (),
) -> AccountSection:
    """A section, without the charts and tables that the document has nothing for."""
    drawn = [draw(document) for draw in charts]
    return AccountSection(
        name, title, list(filter(None, drawn)), list(filter(None, tables)), list(sentences), list(details)
    )


def account(
    document: Document,
    subject: str,
    headline: str,
    sections: Iterable[AccountSection],
    key_figures: Iterable[KeyFigure] = (),
    sentences: Iterable[str] = (),
    findings: Iterable[str] = (),
) -> Account:
    """An account with the document's name and warnings, and without its empty sections."""
    serious = document["serious_warnings"]
    return Account(
        name=document["name"],
        subject=subject,
        headline=headline,
        sentences=list(sentences),
        key_figures=list(key_figures),
        sections=[part for part in sections if part.charts or part.tables or part.sentences],
        findings=list(findings),
        serious_warnings=serious,
        other_warnings=[text for text in document["warnings"] if text not in serious],
    )
