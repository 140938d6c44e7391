"""The [waterway] table and the powerhouse's places, as the layouts that designs choose among."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import get_args

import numpy as np

from ...gis.alignment import Powerhouse
from ...gis.site import Site
from ...models.economics.head_loss import capitalised_loss_per_kwh, markup_factor
from ...models.errors import InputError
from ...models.plant.diameters import LossWorth
from ...models.plant.layout import Layouts
from ...models.plant.plant import Equipment
from ...models.plant.waterway import STEEL_LINED, Conduit, Kind, Waterway
from ...models.reservoir.steps import TimeSteps
from ...models.uncertainty.amounts import central
from ...models.units import KWH_PER_GWH, MCM_PER_M3S_HOUR
from ...models.works import civil_rates, rates
from ...models.works.price_index import LAST_YEAR, inflation_factor
from ..notes import Notes
from ..study.study import Study
from .economics.assumptions import EconomicAssumptions
from .economics.bill_scope import has_other, own_figures
from .economics.prices import tariff_prices

SIZING_USD_PER_KWH = 0.05
"""What lost energy is taken to be worth, in the index's last year, where the study has no tariff."""
SIZING_EFFICIENCY = 0.88
SHORTEST_HEADRACE_M, LONG_WATERWAY_M = 50.0, 500.0


def read_layouts(
    study: Study, site: Site, economics: EconomicAssumptions, base: Waterway, notes: Notes
) -> tuple[Layouts, ...]:
    """For each place of the powerhouse. `base` is what [plant] says of the waterway."""
    section = study.waterway
    _refuse_conflicts(study, economics)
    if not study.plant.sets_head and not site.powerhouses:
        about = "The river bed: a powerhouse at the dam's foot."
        notes.assume("plant.tailwater_m", site.curve.bed_level_m, about, "default")
    if not study.has_waterway:
        return ()
    notes.use("waterway", section)
    notes.use("plant", study.plant, "penstock_roughness_mm")
    if site.powerhouses:
        options = [_waterways_to(powerhouse, study, base) for powerhouse in site.powerhouses]
        if not any(ways for ways, place in zip(options, site.powerhouses, strict=True) if place.alignments):
            _refuse_unsuited_alignments(study, site)
    else:
        options = [(_given(study, base),)]
        if not study.plant.sets_head and options[0][0].length_m > LONG_WATERWAY_M:
            notes.warn(
                "The waterway gains no head, since the tailwater is taken to be the river bed at the dam. "
                "Give plant.tailwater_m.",
                serious=True,
            )
    own = _own_rates(economics)
    return tuple(Layouts(ways, own.get("cavern", civil_rates.CAVERN_USD_PER_M3), own) for ways in options)


def _markups(economics: EconomicAssumptions) -> tuple[float, float]:
    """What contingency and owner's costs multiply a default rate by, and one of the user's."""
    keys = economics.under("costs")
    owner_share = central(keys.get("owner_share", rates.OWNER_SHARE.value))
    on_default = central(keys.get("contingency_share", rates.CONTINGENCY_SHARE.value))
    on_own = central(keys.get("contingency_share", 0.0))
    return markup_factor(owner_share, on_default), markup_factor(owner_share, on_own)


def _own_rates(economics: EconomicAssumptions) -> dict[str, float]:
    """The user's rates, as the default curves would have to be to cost the same."""
    if economics.usd_2010_rate is None:
        return {}
    on_default, on_own = _markups(economics)
    to_curves = on_own / on_default / economics.usd_2010_rate
    return {
        item: central(own.rate) * to_curves
        for item, own in own_figures(economics).items()
        if own.rate is not None
    }


def _refuse_conflicts(study: Study, economics: EconomicAssumptions) -> None:
    section, plant = study.waterway, study.plant
    if not study.has_waterway and (keys := sorted(section.model_fields_set - {"dam_unit"})):
        raise InputError(
            f"{study.path}: waterway.{keys[0]} describes a waterway, and the study has none. Give "
            "site.powerhouse, or a length in [waterway]."
        )
    if plant.penstock_length_m and (section.penstock_length_m or section.penstock_diameter_m):
        raise InputError(f"{study.path}: both [plant] and [waterway] give the penstock. Keep one.")
    for key in ("canal_length_m", "tunnel_length_m"):
        if 0 < (getattr(section, key) or 0) < SHORTEST_HEADRACE_M:
            raise InputError(
                f"{study.path}: waterway.{key} = {getattr(section, key):g} is too short for a headrace. Give "
                "it in metres, not km."
            )
    if section.has_lengths and section.headrace:
        raise InputError(
            f"{study.path}: the lengths in [waterway] say what the headrace is. Remove headrace."
        )
    if study.site is None or study.site.powerhouse != "auto":
        return
    fixed = {
        "the lengths in [waterway] hold": section.has_lengths,
        "the head or tailwater in [plant] holds": plant.sets_head,
        "the penstock in [plant] holds": plant.penstock_length_m,
        "costs.other is the same": has_other(economics),
        "costs.construction is the same": economics.costs.construction is not None,
    }
    for what, is_given in fixed.items():
        if is_given:
            raise InputError(
                f'{study.path}: site.powerhouse = "auto" compares places, but {what} for all of them. Remove '
                "that, or give the powerhouse as a point."
            )


def _refuse_unsuited_alignments(study: Study, site: Site) -> None:
    if any(powerhouse.alignments for powerhouse in site.powerhouses):
        asked = [key for key in ("headrace", "underground") if getattr(study.waterway, key) is not None]
        raise InputError(
            f"{study.path}: {site.source} shows no way to the powerhouse that suits "
            f"waterway.{' and waterway.'.join(asked)}. A canal needs hillsides under 27 degrees, and a shaft "
            "a hill over the tunnel. Remove that, or give the lengths in [waterway]."
        )


def _waterways_to(powerhouse: Powerhouse, study: Study, base: Waterway) -> tuple[Waterway, ...]:
    """The study's own tailwater and lengths come before those of the terrain."""
    section = study.waterway
    if not study.plant.sets_head:
        base = replace(base, tailwater=((0.0, powerhouse.tailwater_m),))
    if section.has_lengths:
        return (_given(study, base),)
    if not powerhouse.alignments:
        return (replace(base, has_cavern=bool(section.underground)),)
    ways = []
    for number, alignment in enumerate(powerhouse.alignments):
        lengths_m = alignment.lengths_m()
        has_cavern = "shaft" in lengths_m
        suits_headrace = section.headrace is None or (section.headrace == "canal") == ("canal" in lengths_m)
        if suits_headrace and section.underground in (None, has_cavern):
            conduits = _conduits(lengths_m, study, base)
            ways.append(replace(base, conduits=conduits, has_cavern=has_cavern, alignment=number))
    return tuple(ways)


def _given(study: Study, base: Waterway) -> Waterway:
    section = study.waterway
    lengths_m = {kind: getattr(section, f"{kind}_length_m", None) or 0.0 for kind in get_args(Kind)}
    is_sunk = bool(lengths_m["shaft"] or lengths_m["tailrace"])
    has_cavern = is_sunk if section.underground is None else section.underground
    return replace(base, conduits=_conduits(lengths_m, study, base), has_cavern=has_cavern)


def _conduits(lengths_m: Mapping[Kind, float], study: Study, base: Waterway) -> tuple[Conduit, ...]:
    """A penstock under [plant] stands in for the one found, or for its shaft."""
    section, conduits = study.waterway, []
    for kind in get_args(Kind):
        length_m = lengths_m.get(kind)
        if base.conduits and kind == "penstock":
            conduits.append(replace(base.conduits[0], cost=civil_rates.STEEL_PIPE_COST))
        elif length_m and not (base.conduits and kind == "shaft" and not section.has_lengths):
            diameter_m, roughness_mm = section.headrace_diameter_m, section.headrace_roughness_mm
            if kind in STEEL_LINED:
                diameter_m, roughness_mm = section.penstock_diameter_m, study.plant.penstock_roughness_mm
            cost = civil_rates.conduit_cost(kind, length_m)
            conduits.append(Conduit(kind, length_m, diameter_m or math.nan, roughness_mm, cost))
    return tuple(conduits)


def with_loss_worth(
    equipment: Equipment, economics: EconomicAssumptions, steps: TimeSteps, notes: Notes
) -> Equipment:
    """What friction is worth in the dollars of the cost curves, before contingency and owner's costs."""
    prices, rate = tariff_prices(economics), economics.usd_2010_rate
    per_kwh = float(prices.firm_per_gwh.mean()) / KWH_PER_GWH if prices else 0.0
    if per_kwh > 0 and rate:
        usd_per_kwh = per_kwh / rate
    else:
        usd_per_kwh = SIZING_USD_PER_KWH * inflation_factor(LAST_YEAR, rates.PRICE_YEAR)
        about = f"The worth of a kWh lost to friction, in US$ of {LAST_YEAR}, for the economic diameters."
        notes.assume("waterway.loss_per_kwh", SIZING_USD_PER_KWH, about, "default")
    markup = central(economics.amounts["costs.factor"]) * _markups(economics)[0]
    worth = capitalised_loss_per_kwh(
        usd_per_kwh, economics.discount_rate, economics.life_years, markup or 1.0
    )
    offered_mcm = np.maximum(steps.inflow_mcm - steps.mandatory_release_mcm, 0)
    flows_m3s = offered_mcm / (MCM_PER_M3S_HOUR * steps.hours)
    blocks = economics.tariff.load_blocks if economics.tariff else None
    dearest_hours = blocks.dearest_hours() if blocks else None
    efficiency = equipment.efficiency or SIZING_EFFICIENCY
    return replace(equipment, loss_worth=LossWorth(worth, flows_m3s, efficiency, dearest_hours))
