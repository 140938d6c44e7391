"""[inflow]: where the river's record comes from."""

import re
from typing import Annotated, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from ..readers.options import DateOrder, DecimalMark, Negatives, Point
from .base import Number, Positive, PositiveShare, Section, StudyPath
from .site import place_fault


def _year_month(value: object) -> object:
    if not isinstance(value, str) or not re.fullmatch(r"\d{4}-(0[1-9]|1[0-2])", value):
        raise ValueError('give a year and a month in quotes, such as "1901-06"')
    return value


YearMonth = Annotated[str, BeforeValidator(_year_month)]


def _a_place(point: Point) -> Point:
    if fault := place_fault(*point):
        raise ValueError(f"that {fault}")
    return point


class RecordFileSection(Section):
    """How to read a file of flows or rainfall."""

    unit: str | None = Field(
        None,
        description="Unit of the file's values: mcm, m3/s, cfs, acre-ft, mm and others. "
        "By default the file's header must state it; rainfall with none is taken as mm, with a warning.",
    )
    column: str | None = Field(
        None, description="The column or NetCDF variable to read, where the file has several."
    )
    sheet: str | None = Field(None, description="The sheet to read, where a workbook has several.")
    station: str | None = Field(None, description="The station to read, where the file holds several.")
    point: Annotated[tuple[Number, Number], AfterValidator(_a_place)] | None = Field(
        None, description="Longitude and latitude, to read the nearest station or cell of a NetCDF file."
    )
    date_order: DateOrder | None = Field(
        None, description="Order of day and month, where dates such as 01/02/2001 leave it open."
    )
    decimal: DecimalMark | None = Field(
        None, title="Decimal mark", description="The decimal mark, where numbers such as 1,234 leave it open."
    )
    negatives: Negatives | None = Field(
        None,
        title="Negative flows",
        description="Negative flows become zero and are taken from the flows that follow (carry), only "
        "become zero, or count as missing. By default one number that repeats marks gaps, a few others are "
        "carried, and many refused.",
    )


class RegressionSection(RecordFileSection):
    """A short gauge record to which monthly runoff is fitted as a straight line in rainfall."""

    file: StudyPath = Field(description="The gauge's flows. They must share 12 months with the rainfall.")
    lag_months: int = Field(
        0,
        ge=0,
        le=6,
        description="Earlier months whose rain also enters the fit, for a river with base flow.",
    )


class InflowSection(RecordFileSection):
    """The river: a gauge record, or rainfall turned into runoff."""

    file: StudyPath | None = Field(
        None, title="Flow record", description="A flow record: monthly, ten-daily, daily or finer."
    )
    rainfall: StudyPath | None = Field(
        None, title="Rainfall record", description="A rainfall record, in place of `file`."
    )
    runoff_coefficient: PositiveShare | None = Field(
        None, description="Share of the rainfall that runs off, for the rational method."
    )
    regression: RegressionSection | None = Field(
        None, description="A short gauge record to fit the rainfall to, in place of `runoff_coefficient`."
    )
    catchment_km2: Positive | None = Field(
        None,
        title="Catchment of the dam",
        description="Area that drains to the dam, km2. By default it is taken from the DEM.",
    )
    gauge_catchment_km2: Positive | None = Field(
        None,
        title="Catchment of the gauge",
        description="Area that drains to the gauge, km2, where its flows are to be transposed to the dam.",
    )
    transfer_exponent: Annotated[Positive, Field(le=2)] = Field(
        1.0,
        description="Drainage-area ratio method: flows are multiplied by (dam's area / gauge's area) to "
        "this power. 1 keeps the runoff depth.",
    )
    scale: Positive = Field(1.0, title="Factor on the inflows", description="A factor on every inflow.")
    first: YearMonth | None = Field(
        None, title="First month", description='First month to use, such as "1901-06".'
    )
    last: YearMonth | None = Field(
        None, title="Last month", description='Last month to use, such as "1991-05".'
    )
    synthetic: bool = Field(
        False,
        title="The record is made up",
        description="The record is made up, and the results must say so.",
    )

    @model_validator(mode="after")
    def _one_method(self) -> Self:
        if (self.file is None) == (self.rainfall is None):
            raise ValueError("give either file (a flow record) or rainfall, and not both")
        methods = [self.runoff_coefficient, self.regression]
        if self.file and any(methods):
            raise ValueError("runoff_coefficient and regression go with rainfall; with file, remove them")
        if self.rainfall and sum(method is not None for method in methods) != 1:
            raise ValueError("rainfall needs one of runoff_coefficient and [inflow.regression]")
        if self.runoff_coefficient and self.gauge_catchment_km2:
            raise ValueError("the rational method has no gauge; remove gauge_catchment_km2")
        if self.transfer_exponent != 1 and not self.gauge_catchment_km2:
            raise ValueError("transfer_exponent needs gauge_catchment_km2")
        if self.rainfall and self.negatives:
            raise ValueError("negatives applies to flows, not to rainfall; remove it")
        if self.first and self.last and self.first > self.last:
            raise ValueError(f"first ({self.first}) is after last ({self.last}); swap them")
        return self
