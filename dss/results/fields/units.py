"""What a field declares, and the units of fields. They are in ASCII, which any terminal can print."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

FieldKind = Literal[
    "text", "number", "count", "quantity", "share", "chance", "sum", "plain_sum", "price", "metric"
]
"""A sum is in the study's unit of money, which is `money_scale` units of its currency. A plain sum and a
price are in the currency itself. Shares and chances run from 0 to 1. A metric is what a sweep judges on."""


@dataclass(frozen=True)
class Measure:
    kind: FieldKind
    unit: str = ""
    """For money, the words that follow the currency."""
    thousandth: str = ""
    """The unit for values below 1."""
    digits: int = 3
    decimals: int | None = None
    """Where this is set, it replaces the significant `digits`."""
    as_given: bool = False
    """A round figure that a user chose, which is shown without trailing zeros."""


TEXT = Measure("text")
"""Also yes or no, and any value that is shown as it is."""
NUMBER = Measure("number")
COEFFICIENT = Measure("number", decimals=2)
RATIO = Measure("number", as_given=True)
COUNT = Measure("count", decimals=0)
SHARE = Measure("share", "%", decimals=1)
CHANCE = Measure("chance", "%", decimals=1)
METRIC = Measure("metric")

SUM = Measure("sum", digits=4)
SUM_A_YEAR = Measure("sum", "a year", digits=4)
PLAIN_SUM_A_YEAR = Measure("plain_sum", "a year", digits=4)
PRICE_PER_KWH = Measure("price", "per kWh")
PRICE_PER_MCM = Measure("price", "per Mm3")

HEIGHT = Measure("quantity", "m", as_given=True)
LEVEL = Measure("quantity", "m", decimals=1)
LENGTH = Measure("quantity", "m", decimals=0)
M = Measure("quantity", "m")
MM = Measure("quantity", "mm", decimals=1)
COORDINATE = Measure("quantity", "degrees", decimals=5)
BEARING = Measure("quantity", "degrees", decimals=0)
KM2 = Measure("quantity", "km2", digits=4)
M3 = Measure("quantity", "m3", decimals=0)
MCM = Measure("quantity", "Mm3", digits=4)
MCM_A_YEAR = Measure("quantity", "Mm3 a year", digits=4)
M3S = Measure("quantity", "m3/s")
MW = Measure("quantity", "MW", "kW")
GWH = Measure("quantity", "GWh", "MWh", digits=4)
GWH_A_YEAR = Measure("quantity", "GWh a year", "MWh a year", digits=4)
HEAT_A_YEAR = Measure("quantity", "GWh of heat a year", digits=4)
CO2_A_YEAR = Measure("quantity", "t CO2e a year", decimals=0)
CO2_PER_KWH = Measure("quantity", "g CO2e per kWh")
YEARS = Measure("quantity", "years")


@dataclass(frozen=True)
class Field:
    """A key of a result, or a column of one of its tables.

    The items of a list share its measure, and so do amounts by a user's own names, such as classes of land.
    """

    label: str
    measure: Measure = TEXT
    short: str = ""
    """The label for a narrow column."""
    parts: "Fields" = field(default_factory=dict)
    """The fields of a record, or the columns of a table."""
    by_plant: bool = False
    """It holds one such record for each of several plants, by their names."""


Fields = Mapping[str, Field]
