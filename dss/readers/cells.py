"""What one cell holds, judged before its column is known."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from ..figures import first_few


class Stored(str):
    """A number or date that a workbook holds as such, so that no local custom applies to it."""

    __slots__ = ()


_MONTH_NAMES = (
    "january janvier januar enero ene janeiro gennaio gen",
    "february fevrier fev fevr februar febrero fevereiro febbraio",
    "march mars marz mrz marzo marco",
    "april avril avr abril abr aprile",
    "may mai mayo maio maggio mag",
    "june juin juni junio junho giugno giu",
    "july juillet juil juli julio julho luglio lug",
    "august aout agosto ago",
    "september sept septembre septiembre setembro set settembre",
    "october octobre oktober okt octubre outubro out ottobre ott",
    "november novembre noviembre novembro",
    "december decembre dezember dez diciembre dic dezembro dicembre",
)
MONTHS = {
    name: month for month, names in enumerate(_MONTH_NAMES, 1) for name in (names[:3], *names.split())
} | {"janv": 1}

_SUMMARY = re.compile(
    r"(grand |sub ?|annual |monthly |long term )?(totals?|sum|summe|mean|average|avg|median|normal)\b.*"
    r"|(min|max)(imum)?|sd|st(an)?d(ard)?( dev\w*)?|st ?dev|cv|count|npv|irr"
    r"|.*dependab.*"
)
_NOTE = re.compile(r"[*†‡^]|//|%|(notes?|sources?|remarks?|n\.?b\.?)\s*\d*\s*[:.-]", re.I)
_INVISIBLE = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\u200b\u200e\u200f]")
_SUPERSCRIPT_POWER = re.compile(r"(?<=10)(?=[⁰¹²³⁴-⁹⁻])")
_DASHES = str.maketrans("\u2212\u2010\u2011\u2012\u2013\u2014\u2019", "------'")


# The cache also makes the repeated cells of a long record share one string.
@lru_cache(maxsize=16384)
def tidy(cell: str) -> str:
    """Without padding, invisible characters or typographic forms of digits, spaces and minus signs."""
    if cell.isascii() and cell.isprintable():
        return cell.strip()
    cell = _SUPERSCRIPT_POWER.sub("^", _INVISIBLE.sub("", cell))
    return " ".join(unicodedata.normalize("NFKC", cell).translate(_DASHES).split())


def unaccented(text: str) -> str:
    if text.isascii():
        return text
    return "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))


@lru_cache(maxsize=4096)
def words(text: str) -> str:
    """For matching names: lower case, without accents or punctuation."""
    return " ".join(re.findall(r"[^\W_]+", unaccented(text.casefold())))


def is_month(cell: str) -> bool:
    return not cell[:1].isdigit() and words(cell) in MONTHS


def name_key(name: str) -> str:
    """Spreadsheets drop the leading zeros of gauge numbers, so those do not count either."""
    return words(name).replace(" ", "").lstrip("0")


def same_name(one: str, other: str) -> bool:
    return name_key(one) == name_key(other)


def unbracketed(text: str) -> str:
    return re.sub(r"\(.{0,200}?\)|\[.{0,200}?\]", " ", text).strip()


@lru_cache(maxsize=4096)
def is_summary(cell: str) -> bool:
    """Whether the cell labels a row or column of totals or statistics."""
    return bool(_SUMMARY.fullmatch(words(cell)))


def is_note(cell: str) -> bool:
    return bool(_NOTE.match(cell))


def is_spreadsheet_error(cell: str) -> bool:
    return bool(re.match(r"#(N/A|[A-Z/0]+[!?]|#{3,}$)", cell))


def quoted(names: Sequence[str], most: int = 40) -> str:
    return first_few([f'"{name[:100]}"' for name in names], most)
