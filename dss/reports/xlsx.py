"""Write sheets of numbers and text as an Office Open XML workbook (ECMA-376).

No cell here can be a formula. It is written directly because openpyxl and XlsxWriter take seconds over the
hundred thousand cells of a comparison, which is longer than many jobs themselves.
"""

import re
from collections.abc import Mapping, Sequence
from html import escape
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

Cell = str | float | bool | None
Sheet = Sequence[Sequence[Cell]]

NARROWEST, WIDEST = 17, 70
LONGEST_TEXT = 32_767
NEEDS_ESCAPE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")

SCHEMAS = "http://schemas.openxmlformats.org"
MAIN = f'xmlns="{SCHEMAS}/spreadsheetml/2006/main"'
RELATIONS = f"{SCHEMAS}/officeDocument/2006/relationships"
TYPES = "application/vnd.openxmlformats"

TEXT, LONG_TEXT, HEADER = 1, 2, 3
"""Places in cellXfs. Their quotePrefix keeps "=1+1" as text even after a user edits the cell."""
STYLES = f"""<styleSheet {MAIN}>
<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>
<font><b/><sz val="11"/><name val="Calibri"/></font></fonts>
<fills count="3"><fill><patternFill patternType="none"/></fill>
<fill><patternFill patternType="gray125"/></fill>
<fill><patternFill patternType="solid"><fgColor rgb="FFE8EEF3"/></patternFill></fill></fills>
<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>
<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>
<cellXfs count="4"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>
<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0" quotePrefix="1"/>
<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0" quotePrefix="1" applyAlignment="1">
<alignment vertical="top" wrapText="1"/></xf>
<xf numFmtId="0" fontId="1" fillId="2" borderId="0" xfId="0" quotePrefix="1" applyFont="1" applyFill="1"
 applyAlignment="1"><alignment vertical="top" wrapText="1"/></xf></cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>
</styleSheet>"""


def write_xlsx(sheets: Mapping[str, Sheet], path: Path) -> None:
    """The first row of each sheet is its header, and stays in view."""
    strings: dict[str, int] = {}
    parts = [
        ("worksheet", f"worksheets/sheet{number}.xml", _sheet(rows, strings))
        for number, rows in enumerate(sheets.values(), 1)
    ]
    texts = "".join(f'<si><t xml:space="preserve">{_escaped(text)}</t></si>' for text in strings)
    parts += [
        ("styles", "styles.xml", STYLES),
        ("sharedStrings", "sharedStrings.xml", f"<sst {MAIN}>{texts}</sst>"),
    ]
    tabs = "".join(
        f'<sheet name="{escape(name)}" sheetId="{n}" r:id="rId{n}"/>' for n, name in enumerate(sheets, 1)
    )
    kinds = "".join(
        f'<Override PartName="/xl/{file}" ContentType="{TYPES}-officedocument.spreadsheetml.{kind}+xml"/>'
        for kind, file, _ in [("sheet.main", "workbook.xml", ""), *parts]
    )
    files = {
        "[Content_Types].xml": f'<Types xmlns="{SCHEMAS}/package/2006/content-types">'
        f'<Default Extension="rels" ContentType="{TYPES}-package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{kinds}</Types>',
        "_rels/.rels": _relations([("officeDocument", "xl/workbook.xml")]),
        "xl/workbook.xml": f'<workbook {MAIN} xmlns:r="{RELATIONS}"><bookViews><workbookView/></bookViews>'
        f"<sheets>{tabs}</sheets></workbook>",
        "xl/_rels/workbook.xml.rels": _relations([(kind, file) for kind, file, _ in parts]),
        **{f"xl/{file}": xml for _, file, xml in parts},
    }
    with ZipFile(path, "w") as package:
        for file, xml in files.items():
            declared = f'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n{xml}'
            package.writestr(ZipInfo(file), declared, ZIP_DEFLATED, compresslevel=3)


def _relations(targets: Sequence[tuple[str, str]]) -> str:
    links = "".join(
        f'<Relationship Id="rId{number}" Type="{RELATIONS}/{kind}" Target="{file}"/>'
        for number, (kind, file) in enumerate(targets, 1)
    )
    return f'<Relationships xmlns="{SCHEMAS}/package/2006/relationships">{links}</Relationships>'


def _escaped(text: str) -> str:
    return escape(NEEDS_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", text[:LONGEST_TEXT]), quote=False)


def _letters(place: int) -> str:
    return (_letters(place // 26 - 1) if place >= 26 else "") + chr(ord("A") + place % 26)


def _sheet(rows: Sheet, strings: dict[str, int]) -> str:
    letters = [_letters(place) for place in range(len(rows[0]))]
    widths, cells = [NARROWEST] * len(letters), []
    for number, row in enumerate(rows, 1):
        cells.append(f'<row r="{number}">' if number > 1 else '<row r="1" ht="48" customHeight="1">')
        for place, value in enumerate(row):
            at = f'r="{letters[place]}{number}"'
            if isinstance(value, str):
                style = HEADER if number == 1 else LONG_TEXT if len(value) > WIDEST else TEXT
                cells.append(
                    f'<c {at} s="{style}" t="s"><v>{strings.setdefault(value, len(strings))}</v></c>'
                )
                widths[place] = max(widths[place], len(value) + 2 if number > 1 else len(value) // 2)
            elif isinstance(value, bool):
                cells.append(f'<c {at} t="b"><v>{value:d}</v></c>')
            elif value is not None:
                cells.append(f"<c {at}><v>{value}</v></c>")
        cells.append("</row>")
    columns = "".join(
        f'<col min="{n}" max="{n}" width="{min(width, WIDEST)}" customWidth="1"/>'
        for n, width in enumerate(widths, 1)
    )
    return (
        f'<worksheet {MAIN}><dimension ref="A1:{letters[-1]}{len(rows)}"/>'
        '<sheetViews><sheetView workbookViewId="0">'
        '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>'
        f"<cols>{columns}</cols><sheetData>{''.join(cells)}</sheetData></worksheet>"
    )
