"""Fill in the lookups that a basin's schemes are screened with."""

from dataclasses import dataclass

import numpy as np

from ...models.basin.screening import Lookups
from ..inputs.basin.water import ASSUMED_SEASONS
from ..inputs.economics.assumptions import EconomicAssumptions
from ..inputs.flood import design_flood
from ..inputs.inflow import River, read_river
from ..inputs.record import water_years
from ..inputs.waterway import with_loss_worth
from ..notes import Notes
from ..study.inflow import InflowSection
from ..study.study import Study
from .prices import PriceTabulator
from .yields import TYPICAL_FLOW_M3S, typical_inputs, yield_lookup


@dataclass(frozen=True)
class Seasons:
    """The record that every river follows."""

    section: InflowSection
    mean_m3s: float
    typical: River
    """Scaled to the typical flow."""


def read_seasons(study: Study, section: InflowSection, notes: Notes) -> Seasons:
    """Only the record's shape counts, so whatever would move it to another catchment is left out."""
    keys = section.model_dump(
        exclude_unset=True, exclude={"gauge_catchment_km2", "transfer_exponent", "scale"}
    )
    section = InflowSection.model_validate(keys)
    # The assumed seasons have a warning of their own, and are no record of the user's.
    river = read_river(section, Notes() if section.file == ASSUMED_SEASONS else notes)
    record = water_years(river, study.climate, study.design.wet_months, study.design.reliability, notes)
    scaled = section.model_copy(update={"scale": TYPICAL_FLOW_M3S / record.mean_flow_m3s})
    return Seasons(section, record.mean_flow_m3s, read_river(scaled, Notes()))


def ratio_of(study: Study) -> float:
    """P1/P2 hardly moves the energy, so one ratio is screened."""
    return study.design.ratios[0]


def fill_lookups(study: Study, economics: EconomicAssumptions, seasons: Seasons, notes: Notes) -> Lookups:
    assert study.sites is not None
    heights_m, multiples = tuple(sorted(set(study.sites.heights_m))), tuple(study.design.flow_multiples)
    at_foot, diverted = (
        typical_inputs(study, seasons.typical, economics, Notes(), diverted=way) for way in (False, True)
    )
    turbined_mcm = np.minimum(at_foot.record.inflow_mcm, 1.5 * at_foot.record.inflow_mcm.mean())
    month_shares = tuple(np.bincount(at_foot.record.calendar_month, turbined_mcm) / turbined_mcm.sum())
    flood = design_flood(study.flood, at_foot.record, Notes())
    equipment = with_loss_worth(diverted.equipment, economics, diverted.steps, notes)
    prices = PriceTabulator(study, economics, equipment, flood, month_shares)
    prices.check(notes)
    notes.use("design", study.design, "flow_multiples", "reliability", "must_pay")
    notes.use(
        "reservoir",
        study.reservoir,
        "evaporation_mm",
        "environmental_flow_share",
        "environmental_flow_method",
    )
    notes.assume(
        "design.ratios", [ratio_of(study)], "The one ratio of wet to dry firm power that is screened."
    )
    if not at_foot.steps.environmental_mcm.any():
        about = "Of the mean flow, left in each reach that a waterway bypasses."
        share = float(diverted.steps.environmental_mcm.sum() / diverted.steps.inflow_mcm.sum())
        notes.assume("reservoir.environmental_flow", round(share, 3), about, "default")
    return Lookups(
        flow_multiples=multiples,
        at_foot=tuple(
            yield_lookup(at_foot, ratio_of(study), multiple, diverted=False) for multiple in multiples
        ),
        diverted=tuple(
            yield_lookup(diverted, ratio_of(study), multiple, diverted=True) for multiple in multiples
        ),
        tunnel=tuple(prices.conduit("tunnel", multiple) for multiple in multiples),
        penstock=tuple(prices.conduit("penstock", multiple) for multiple in multiples),
        canal=tuple(prices.conduit("canal", multiple) for multiple in multiples),
        plant=prices.plant(),
        dam=prices.dam(heights_m),
        flood_works=prices.flood_works(heights_m),
        road=prices.link("roads"),
        line=prices.link("line"),
        upkeep=prices.upkeep(),
        worth=prices.worth(heights_m),
        evaporation_m=float(np.sum(study.reservoir.evaporation_mm) - np.sum(study.reservoir.rain_mm)) / 1000,
    )
