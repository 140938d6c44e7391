"""What a scheme makes of its river, by the water balance and the rules of a full run, on a typical site."""

from dataclasses import replace

from ...gis.site import Site
from ...models.basin.lookup import Lookup
from ...models.basin.screening import MOST_YEARS_STORED
from ...models.basin.typical_scheme import friction_share, v_shaped_valley, yield_share
from ...models.designs.hydro import HydroInputs
from ...models.designs.rules import daily_target_share, follow_rule, make_rule
from ...models.designs.sizing import Design, size_design
from ...models.operation.rules import Rule
from ...models.plant.waterway import Waterway
from ..inputs.economics.assumptions import EconomicAssumptions
from ..inputs.hydro import BYPASSED_FLOW_SHARE, hydro_inputs
from ..inputs.inflow import River
from ..inputs.read import Inputs
from ..notes import Notes
from ..study.load import study_from_keys
from ..study.study import Study

TYPICAL_FLOW_M3S = 20.0
TYPICAL_DAM_M, TYPICAL_DIVERTED_M = 60.0, 250.0
"""Gross heads. They set only the shape of the turbines' curve: its height is that of each scheme's own."""
YEARS_STORED = (1e-4, 2e-3, 0.03, 0.12, 0.35, 1.0, MOST_YEARS_STORED)
DAM_SHARES_OF_HEAD = (0.02, 0.3, 0.95)


def typical_inputs(
    study: Study, river: River, economics: EconomicAssumptions, notes: Notes, *, diverted: bool
) -> HydroInputs:
    """`river` has the typical flow. Losses from the pool depend on each site's area, and are left out."""
    keys = {key: value for key, value in study.to_dict().items() if key not in ("sites", "waterway")}
    overrides: dict[str, object] = {
        "synthetic.records": 0,
        "reservoir.evaporation_mm": 0,
        "reservoir.rain_mm": 0,
    }
    if diverted and not any(key.startswith("environmental_flow") for key in study.reservoir.model_fields_set):
        overrides["reservoir.environmental_flow_m3s"] = BYPASSED_FLOW_SHARE * TYPICAL_FLOW_M3S
    site = Site("a typical valley", v_shaped_valley(TYPICAL_DAM_M, 1.0), TYPICAL_DAM_M, ())
    return hydro_inputs(
        study_from_keys(keys, study.path, overrides), Inputs(site, river, economics, Notes()), notes
    )


def yield_lookup(hydro: HydroInputs, ratio: float, flow_multiple: float, *, diverted: bool) -> Lookup:
    def figures(years_stored: float, dam_share: float = 1.0) -> tuple[float, float]:
        head_m = TYPICAL_DIVERTED_M if diverted else TYPICAL_DAM_M
        height_m = dam_share * head_m
        valley = replace(
            hydro,
            curve=v_shaped_valley(height_m, years_stored * hydro.record.mean_annual_mcm),
            equipment=replace(
                hydro.equipment, waterway=Waterway(((0.0, height_m - head_m),)), loss_worth=None
            ),
            layouts=(),
        )
        sized = size_design(valley, Design(height_m, ratio, flow_multiple=flow_multiple))
        scheme, target_mw = sized.scheme, sized.target_mw
        daily_share = daily_target_share(valley, scheme, Rule(target_mw))
        runs = []
        for name in ("standard", "fitted"):
            rule = make_rule(name, valley, scheme, target_mw, None, None)
            runs.append(follow_rule(valley, scheme, name, rule, daily_share))
        months = max(runs, key=lambda run: run.energy_gwh).operation
        return yield_share(scheme.plant, months, flow_multiple), friction_share(scheme.plant, months)

    if diverted:
        return Lookup.of(figures, YEARS_STORED, DAM_SHARES_OF_HEAD)
    return Lookup.of(figures, YEARS_STORED)
