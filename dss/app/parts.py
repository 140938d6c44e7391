"""Lay out the parts of an account. Every text goes in as text, never as markup."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial

from nicegui import ui

from ..figures import capitalised, typeset, typeset_unit
from ..present.account.designs import with_marks_in_words
from ..present.account.parts import Account, AccountSection, FigureList, KeyFigure, Table
from ..present.charts.plot import Chart
from ..results.fields.documents import INPUTS
from ..results.result import Rows
from ..study.keys import keys_named
from .fields import ask_for
from .session import OpenStudy


def text(tag: str, words: str, classes: str = "") -> ui.label:
    """An element that a screen reader knows by its tag, such as a heading."""
    label = ui.label(words).classes(classes)
    label.tag = tag
    return label


def bullets(sentences: Iterable[str]) -> None:
    with ui.element("ul").classes("bullets"):
        for sentence in sentences:
            text("li", typeset(sentence))


def with_keys(study: OpenStudy, tag: str, sentence: str) -> None:
    """Each key that it names is a button, which opens its field. A cascade has no form."""
    with ui.element(tag):
        for words, key in keys_named(typeset(study.plain(sentence))):
            if key and not study.is_cascade:
                text("button", words, "named-key").on("click", partial(ask_for, study, key), [])
            else:
                text("span", words)


def warnings(study: OpenStudy, sentences: Iterable[str]) -> None:
    with ui.element("ul").classes("bullets"):
        for sentence in sentences:
            with_keys(study, "li", sentence)


def serious_warnings(study: OpenStudy, sentences: Sequence[str]) -> None:
    if sentences:
        with ui.column().classes("caution").props("role=note"):
            text("strong", "Caution")
            warnings(study, sentences)


def folded(title: str, fill: Callable[[], object], caption: str | None = None) -> None:
    """Filled when it is first opened, which keeps a long page quick."""

    def open_it() -> None:
        if fold.value and not fold.default_slot.children:
            with fold:
                fill()

    fold = ui.expansion(title, caption=caption, on_value_change=open_it).classes("fold")


def tiles(figures: Iterable[KeyFigure]) -> None:
    with ui.element("dl").classes("tiles"):
        for figure in figures:
            with ui.element("div").classes("tile") as tile:
                tile.props["data-key"], tile.props["data-value"] = figure.key, str(figure.value)
                text("dt", figure.label)
                text("dd", typeset(figure.text), "figure")
                text("dd", typeset(figure.note), "hint")


def grid(
    labels: Sequence[str], rows: Sequence[Sequence[str]], is_text: Sequence[bool], marked: Sequence[int] = ()
) -> None:
    """A plain table. The marked rows are in bold, and have a mark that needs no colour."""
    columns = [
        {"name": str(place), "field": str(place), "label": label, "align": "left" if words else "right"}
        for place, (label, words) in enumerate(zip(labels, is_text, strict=True))
    ]
    cells = [
        {"row": number, **{str(place): cell for place, cell in enumerate(row)}}
        for number, row in enumerate(rows)
    ]
    for number in marked:
        cells[number]["0"] = f"►\N{NO-BREAK SPACE}{cells[number]['0']}"
    table = ui.table(columns=columns, rows=cells, row_key="row", pagination=0 if len(rows) <= 25 else 25)
    table.props("dense flat wrap-cells" + " hide-bottom" * (len(rows) <= 25)).classes("grid-table")
    table.props[":table-row-class-fn"] = f"row => {list(marked)}.includes(row.row) ? 'marked' : ''"


def table(part: Table | FigureList) -> None:
    with ui.column().classes("part"):
        if isinstance(part, FigureList):
            note = part.note
            text("h3", part.title)
            grid(
                ["", "", ""],
                [(each.label, typeset(each.text), typeset(each.note)) for each in part.figures],
                [True] * 3,
            )
        else:
            part = with_marks_in_words(part)
            note = f"{part.note} {part.further_note}".strip()
            text("h3", part.title_for(len(part.rows)))
            labels = [
                f"{each.label} ({typeset_unit(each.unit)})" if each.unit else each.label
                for each in part.columns
            ]
            grid(labels, part.rows, [each.is_text for each in part.columns], part.marked)
        if note:
            text("p", typeset(note), "hint")


def chart(part: Chart) -> None:
    with ui.element("figure").classes("chart wide" if part.is_wide else "chart"):
        text("h3", part.title)
        text("p", part.caption, "hint")
        config = {"displayModeBar": False, "responsive": True}
        figure = {"data": part.data, "layout": part.layout | {"dragmode": False}, "config": config}
        plot = ui.plotly(figure).classes("w-full").style(f"height: {part.layout['height']}px")
        plot.props["role"], plot.props["aria-label"] = "img", part.title


def charts(parts: Iterable[Chart]) -> None:
    with ui.element("div").classes("pair"):
        for each in parts:
            chart(each)


def section(part: AccountSection) -> None:
    bullets([*part.sentences, *part.details])
    charts(part.charts)
    for each in part.tables:
        table(each)


def opening(study: OpenStudy, account: Account) -> None:
    """The verdict, or else the headline; then what should stop a reader; then the chief figures."""
    text("h2", f"{typeset(account.headline)}.", "headline")
    for paragraph in account.paragraphs(account.sentences):
        with_keys(study, "p", paragraph)
    serious_warnings(study, account.serious_warnings)
    if account.summary and account.summary.figures:
        text("h3", account.summary.figures.title)
    tiles(account.key_figures)


def keep_in_mind(study: OpenStudy, sentences: Sequence[str], title: str = "Keep in mind") -> None:
    if sentences:
        text("h3", title)
        warnings(study, sentences)


def readings(rows: Rows, plain: Callable[[object], str]) -> None:
    """How each file was read."""
    for reading in rows:
        with ui.element("dl").classes("reading"):
            for key in ("file", "form", "column", "unit", "period", "repairs"):
                if value := reading[key]:
                    text("dt", capitalised(reading["role"]) if key == "file" else INPUTS[key].label)
                    text("dd", " ".join(value) if key == "repairs" else plain(value))
