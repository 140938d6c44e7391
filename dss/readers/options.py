"""The choices that settle what a file leaves open. Light enough for the study schema to import."""

from typing import Literal

DateOrder = Literal["dmy", "mdy", "ymd"]
"""Needed only where the whole column fits more than one order."""

DecimalMark = Literal[".", ","]
"""Needed only where every number could be read either way, as 1,234 can."""

Negatives = Literal["carry", "zero", "missing"]
"""Negative flows are set to zero and taken from the flows that follow, only set to zero, or treated as gaps.

With none chosen, a few are carried and many are refused.
"""
