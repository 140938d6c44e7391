"""The sheets of results.xlsx: a summary of every single figure, the sentences, and a sheet for each table."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ...figures import typeset_unit
from ...results.fields.cascade import PLANT
from ...results.fields.documents import DOCUMENTS
from ...results.fields.units import Field
from ...results.result import Document
from ..account.parts import Account
from ..csv_files import flat_rows
from ..quantities import declared, quantity
from .xlsx import Cell, Sheet, write_xlsx

NOT_IN_SUMMARY = (
    "study",
    "files",
    "findings",
    "reasons",
    "warnings",
    "serious_warnings",
    "verdict_reasons",
    "decisive_warnings",
)
LONGEST_SHEET_NAME = 31
BY_PLANT_AND_MONTH = ("operation", "optimum_operation")
MOST_MONTHLY_ROWS = 50_000
"""A cascade's months beyond this would take most of a minute to write, and are left to their CSV files."""


@dataclass(frozen=True)
class DocumentItem:
    """A table or a single value, with a label that names the records around it."""

    key: str
    """As in results.json, such as river.wet_months[0]."""
    field: Field
    value: Any


def write_workbook(document: Document, account: Account, path: Path) -> None:
    summary: list[list[Cell]] = [["Figure", "Value", "Unit", "Key in results.json"]]
    if account.opens_with_verdict:
        summary += [[sentence] for sentence in (f"{account.headline}.", *account.sentences)]
    sheets: dict[str, Sheet] = {"summary": summary, "findings": [["Kind", "Sentence"], *_sentences(account)]}
    for key, value in document.items():
        if key in NOT_IN_SUMMARY:
            continue
        for item in _items(key, declared(DOCUMENTS[document["kind"]], key), value):
            if key in BY_PLANT_AND_MONTH and len(item.value) > MOST_MONTHLY_ROWS:
                sheets[key] = [["Note"], [f"This table has {len(item.value):,} rows. It is in {key}.csv."]]
            elif isinstance(item.value, list):
                name = item.key.removeprefix("appraisal.").replace(".", "_")
                sheets[name[:LONGEST_SHEET_NAME]] = _table(document, item)
            else:
                unit = None if isinstance(item.value, str | bool) else _unit(document, item.field)
                summary.append([quantity(document, item.field).label, item.value, unit or None, item.key])
    write_xlsx(sheets, path)


def _sentences(account: Account) -> Iterator[list[Cell]]:
    kinds = {
        "headline": [f"{account.headline}."],
        "serious warning": account.serious_warnings,
        "finding": [*account.sentences, *account.findings],
    }
    for section in account.sections:
        kind = "reason" if section.name == "designs" else section.name
        kinds[kind] = [*section.sentences, *section.details]
    kinds["warning"] = account.other_warnings
    for kind, sentences in kinds.items():
        for sentence in sentences:
            yield [kind, sentence]


def _part(field: Field, name: str) -> Field:
    """A field of a record, or one of several amounts by name, labelled after the whole."""
    if not field.parts:
        return replace(field, label=f"{field.label}: {name}")
    part = declared(field.parts, name)
    return replace(part, label=f"{field.label}: {part.label}")


def _items(key: str, field: Field, value: Any) -> Iterator[DocumentItem]:
    """Every table and every single value that is known."""
    if field.by_plant:
        yield from _items_by_plant(key, replace(field, by_plant=False), value)
    elif isinstance(value, Mapping):
        for name, part in value.items():
            yield from _items(f"{key}.{name}", _part(field, name), part)
    elif isinstance(value, list) and not any(isinstance(row, Mapping) for row in value[:1]):
        for place, item in enumerate(value):
            yield from _items(f"{key}[{place}]", _part(field, str(place + 1)), item)
    elif value is not None:
        yield DocumentItem(key, field, value)


def _items_by_plant(key: str, field: Field, records: Mapping[str, Any]) -> Iterator[DocumentItem]:
    """The plants share a sheet for each table, since their names may not do for a sheet's."""
    tables: dict[str, DocumentItem] = {}
    for plant, record in records.items():
        for item in _items("", replace(field, label=f"{field.label} of {plant}"), record):
            if not isinstance(item.value, list):
                yield replace(item, key=f"{key}.{plant}{item.key}")
                continue
            with_plant = replace(item.field, parts={**item.field.parts, "plant": PLANT})
            shared = tables.setdefault(item.key, DocumentItem(f"appraisal{item.key}", with_plant, []))
            shared.value.extend({"plant": plant, **row} for row in item.value)
    yield from tables.values()


def _unit(document: Document, field: Field) -> str:
    """Cells hold the document's own values, so shares are not in per cent."""
    held = quantity(document, field)
    return "share, 1 = 100%" if held.is_share else typeset_unit(held.unit)


def _table(document: Document, item: DocumentItem) -> Sheet:
    columns, cells = flat_rows(item.value)
    headers = []
    for key, name in columns:
        field = declared(item.field.parts, key)
        if name is not None:
            field = _part(field, name)
        label, unit = quantity(document, field).label, _unit(document, field)
        headers.append(f"{label} ({unit})" if unit else label)
    return [headers, *cells]
