"""Numbers as people write them: either decimal mark, any grouping, accountants' negatives."""

import math
import re
from dataclasses import dataclass
from functools import lru_cache

from .cells import Stored
from .options import DecimalMark

_PARTS = re.compile(
    r"""(?P<open>\()?\s*(?P<sign>[-+])?\s*
    (?P<currency>(?:US|R|A|C|NZ)?[$€£¥₹]|Rs\.?|USD|EUR|GBP|INR)?\s*(?P<inner>[-(])?\s*
    (?P<digits>[.,]?\d(?:[\d.,]|['\ ](?=\d{3}(?!\d)))*)(?P<exponent>[eE][-+]?\d{1,3})?
    \s*(?P<close>\))?(?P<after>-)?\s*(?P<suffix>(?:[^\W\d_]|[*†‡%$€£¥₹])[^,;]{0,15})?""",
    re.X,
)
# Nearly every cell of a long record. With three decimals, its point might part thousands.
_PLAIN_DECIMAL = re.compile(r"[0-9]{1,15}\.(?:[0-9]{1,2}|[0-9]{4,20})")
_UNADORNED = re.compile(r"[0-9]{1,15}(?:\.[0-9]{1,20})?")
_NOT_A_DIGIT = re.compile(r"[^\d.,-]")


def _written_with(decimal: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}([{group}' ])\d{{3}}(?:\1\d{{3}})*|[1-9]\d?(?:{group}\d\d)+{group}\d{{3}}"
    return re.compile(rf"(?:{grouped}|\d*)(?:{decimal}\d*)?")


_FORMS: dict[DecimalMark, re.Pattern[str]] = {".": _written_with(r"\.", ","), ",": _written_with(",", r"\.")}
_TO_PYTHON = {".": str.maketrans("", "", ",' "), ",": str.maketrans(",", ".", ".' ")}


@dataclass(frozen=True, slots=True)
class Written:
    """A number whose decimal mark is not yet settled."""

    digits: str
    marks: tuple[DecimalMark, ...]
    """The decimal marks with which the digits make sense."""
    negative: bool = False
    exponent: str = ""
    suffix: str = ""
    """A flag or a unit typed beside the number."""

    @property
    def is_ambiguous(self) -> bool:
        return len(self.marks) == 2 and ("," in self.digits or "." in self.digits)

    def value(self, decimal: DecimalMark) -> float:
        plain = self.digits.translate(_TO_PYTHON[decimal])
        return float(plain + self.exponent) * (-1 if self.negative else 1)


@lru_cache(maxsize=65536)
def written(cell: str) -> Written | None:
    """The number in a cell, or None where it holds something else."""
    if _PLAIN_DECIMAL.fullmatch(cell):
        return Written(cell, (".",))
    parts = _PARTS.fullmatch(cell) if len(cell) < 60 else None
    if not parts or bool(parts["close"]) != (bool(parts["open"]) or parts["inner"] == "("):
        return None
    marks = tuple(mark for mark, form in _FORMS.items() if form.fullmatch(parts["digits"]))
    negative = parts["sign"] == "-" or any(parts[name] for name in ("inner", "close", "after"))
    number = Written(parts["digits"], marks, negative, parts["exponent"] or "", parts["suffix"] or "")
    # Nothing measured is this large, and sums of such numbers overflow.
    return number if marks and math.fabs(number.value(marks[0])) < 1e30 else None


def is_number(cell: str) -> bool:
    """Whether `written` finds one. Most cells are only digits, and are spared its work."""
    return bool(_UNADORNED.fullmatch(cell)) or written(cell) is not None


def suffix_of(cell: str) -> str:
    """The flag or unit beside a number, or "" where there is none or no number."""
    number = written(cell) if _NOT_A_DIGIT.search(cell) else None
    return number.suffix if number else ""


def typed_numbers(cells: list[str]) -> dict[str, Written]:
    """The distinct numbers that were typed as text. Of plain decimals, the first thousand stand for all."""
    numbers: dict[str, Written] = {}
    plain = 0
    for cell in cells:
        if isinstance(cell, Stored) or cell in numbers:
            continue
        if _PLAIN_DECIMAL.fullmatch(cell) and (plain := plain + 1) > 1000:
            continue
        if number := written(cell):
            numbers[cell] = number
    return numbers


def value_of(cell: str, decimal: DecimalMark) -> float:
    """NaN where the cell holds no number."""
    if _PLAIN_DECIMAL.fullmatch(cell):
        return float(cell)
    number = written(cell)
    return number.value("." if isinstance(cell, Stored) else decimal) if number else math.nan


def evident_mark(numbers: dict[str, Written]) -> DecimalMark | None:
    """The decimal mark of most of the numbers that can be read only one way."""
    marks = [number.marks[0] for number in numbers.values() if len(number.marks) == 1]
    return max(_FORMS, key=marks.count) if marks else None


def customary_mark(numbers: dict[str, Written], separator: str | None) -> DecimalMark | None:
    """The decimal mark where every number looks like 1,234 or 900, if custom settles it."""
    doubtful = "".join(number.digits for number in numbers.values() if number.is_ambiguous)
    # 900 beside 1,234 suggests thousands: three decimals would have been written as 900,000.
    hundreds = any(re.fullmatch(r"[1-9]\d\d", cell) for cell in numbers)
    if "," in doubtful and "." in doubtful:
        return None
    if separator == ",":
        return "."
    if separator == ";":
        return "," if "," in doubtful and not hundreds else None
    return "." if ("," in doubtful) == hundreds else None
