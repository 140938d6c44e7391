"""[flood]: the design flood, the spillway and the freeboard."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from .base import NonNegative, Number, Positive, Section

ESTIMATE_KEYS = ("return_period_years", "distribution", "peak_factor")
TRIANGLE_KEYS = ("time_to_peak_h", "duration_h")


class FloodSection(Section):
    """The flood is given as a peak or a hydrograph, or else estimated where the record is daily."""

    peak_m3s: Positive | None = Field(
        None, title="Peak of the design flood", description="Peak of a triangular design flood, m3/s."
    )
    duration_h: Positive = Field(
        72.0, description="Hours from the start of that flood to its end. The default is a three-day flood."
    )
    time_to_peak_h: Positive | None = Field(
        None,
        description="Hours from its start to its peak. By default 3/8 of the duration (the SCS triangle).",
    )
    hydrograph: tuple[tuple[NonNegative, NonNegative], ...] | None = Field(
        None, description="The design flood as [hour, m3/s] pairs, in place of `peak_m3s`."
    )
    return_period_years: Annotated[Number, Field(ge=2, le=1e6)] = Field(
        1000.0, description="Return period of a design flood estimated from a daily record, years."
    )
    distribution: Literal["pearson3", "log_pearson3", "gumbel"] = Field(
        "pearson3",
        description="The flood frequency distribution, fitted by moments to the annual maxima of daily flow.",
    )
    peak_factor: Annotated[Number, Field(ge=1)] | None = Field(
        None,
        description="The flood's peak over its highest daily mean. "
        "By default it comes from the days beside the record's floods (Sangal 1983).",
    )
    spillway_length_m: Positive | None = Field(
        None,
        description="Length of the spillway, m. By default Lacey's river width for the peak, 4.75 sqrt(Q), "
        "or 90% of the length of a DEM's dam at the sill if that is less.",
    )
    gate_height_m: Positive | None = Field(
        None,
        description="Height of the spillway's gates, m: its sill is this far below full supply level, or "
        "at the river bed if that is higher. Without it the spillway is free.",
    )
    discharge_coefficient: Positive = Field(
        2.1,
        description="C in the weir equation Q = C L h^1.5, in SI units. The default suits an ogee; a broad "
        "crest has 1.7.",
    )
    wave_allowance_m: NonNegative = Field(
        1.0,
        description="Height of the crest above the maximum flood level, for wave run-up, m. The default "
        "suits a short fetch.",
    )
    freeboard_m: NonNegative | None = Field(
        None,
        description="A fixed height of the crest above full supply level, m. By default it is the flood's "
        "surcharge plus the wave allowance; with no flood, 5% of the dam's height or that allowance if more.",
    )

    @model_validator(mode="after")
    def _one_flood(self) -> Self:
        if self.peak_m3s and self.hydrograph is not None:
            raise ValueError("give either peak_m3s or hydrograph, not both")
        for key in sorted(self.model_fields_set):
            if key in TRIANGLE_KEYS and not self.peak_m3s:
                raise ValueError(f"{key} needs peak_m3s")
            if key in ESTIMATE_KEYS and (self.peak_m3s or self.hydrograph):
                raise ValueError(f"{key} applies to an estimated flood, and this one is given; remove it")
        if self.time_to_peak_h and self.time_to_peak_h >= self.duration_h:
            raise ValueError(f"time_to_peak_h must be less than duration_h ({self.duration_h:g})")
        if self.hydrograph is not None:
            if len(self.hydrograph) < 2 or any(a[0] >= b[0] for a, b in pairwise(self.hydrograph)):
                raise ValueError("hydrograph needs two or more [hour, m3/s] pairs, with rising hours")
            if not any(flow for _, flow in self.hydrograph):
                raise ValueError("hydrograph needs a flow above zero")
        return self
