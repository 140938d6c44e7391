"""What the parts of a scheme cost and earn, by the bill of quantities and the cash flows of a full run."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...models.basin.lookup import Lookup
from ...models.economics.case import CAPITAL
from ...models.economics.montecarlo import expect
from ...models.economics.project import Project
from ...models.errors import InputError
from ...models.hydrology.design_flood import DesignFlood
from ...models.plant.diameters import sized_waterway
from ...models.plant.plant import Equipment, plant_for_flow
from ...models.plant.waterway import HEADRACES, Conduit, Kind, Waterway
from ...models.uncertainty.amounts import central
from ...models.units import GWH_PER_MW_YEAR
from ...models.works.bill import Bill, lump_sum, total_cost
from ...models.works.civil_rates import conduit_cost
from ...models.works.cost_items import GIVEN, bill_of_quantities, contingency, owner
from ...models.works.flood_works import screening_flood_m3s
from ...models.works.footprint import Dimensions, Footprint, Hydraulics, wall_in_parabolic_valley
from ...models.works.rates import CostRates, OwnFigures
from ..inputs.basin.read import freeboards_m
from ..inputs.economics.assumptions import EconomicAssumptions
from ..inputs.economics.bill_notes import note_money
from ..inputs.economics.costs import cost_rates, why_no_cost
from ..inputs.economics.investment import build_investment
from ..inputs.economics.output import designed_output
from ..inputs.economics.owners import owners_streams
from ..notes import Notes
from ..study.study import Study
from .yields import TYPICAL_DIVERTED_M, TYPICAL_FLOW_M3S

FLOWS_M3S = np.geomspace(0.003, 1e5, 26)
HEADS_M = np.geomspace(2, 3000, 17)
POWERS_MW = np.geomspace(0.003, 3e4, 50)
TUNNELS_M = (100, 1500, 4000, 7000, 11_000, 16_000, 26_000, 44_000)
DISTANCES_KM = (1e-3, 1, 3, 10, 20, 40, 100, 300, 3000)
CRESTS_M = np.geomspace(1, 1e5, 31)
CAPITALS_PER_USD = np.geomspace(1e4, 1e12, 25)


@dataclass(frozen=True)
class PriceTabulator:
    """Varies one part of a typical scheme at a time."""

    study: Study
    economics: EconomicAssumptions
    equipment: Equipment
    """With the worth of friction, for the typical river."""
    flood: DesignFlood | None
    """Of the typical river."""
    month_shares: tuple[float, ...]
    """Of a year's energy, January first."""

    def _project(self, installed_mw: float = 50.0, height_m: float = 30.0, crest_m: float = 100.0) -> Project:
        [freeboard_m] = freeboards_m(self.study, np.array([height_m]))
        wall = wall_in_parabolic_valley(height_m + freeboard_m, crest_m, height_m + freeboard_m)
        firm_gwh = installed_mw * GWH_PER_MW_YEAR / 2 * np.array([self.month_shares])
        flows = Hydraulics(
            TYPICAL_FLOW_M3S, TYPICAL_DIVERTED_M, self.equipment.units, 1000.0, is_laid_out=True
        )
        footprint = Footprint(height_m, height_m, freeboard_m, 0.0, 0.0, dam=wall)
        return Project(
            "", footprint, installed_mw, TYPICAL_DIVERTED_M, 0.9, firm_gwh, 0 * firm_gwh, hydraulics=flows
        )

    @cached_property
    def _typical(self) -> Dimensions:
        return self._project().dimensions

    @cached_property
    def _rates(self) -> CostRates:
        return cost_rates(self.economics, self._project(), {})

    def check(self, notes: Notes) -> None:
        if reason := why_no_cost(self.economics, self._project()):
            raise InputError(reason)
        if self._rates.left_out - {"intake"}:
            raise InputError(
                "A search needs the default costs of a whole scheme, in the study's money. Give "
                "economics.currency, and costs.exchange_rate unless that is USD."
            )
        note_money(self.economics, notes)

    def _cost(self, design: Dimensions, *items: str, rates: CostRates | None = None) -> float:
        rates = rates or self._rates
        rows = [row for row in bill_of_quantities(design, rates).works if row.item in items]
        return central(total_cost(rows + contingency(rows, rates) + owner(rows, rates)))

    def _with_flows(self, design: Dimensions, **changes: float | Waterway) -> Dimensions:
        assert design.hydraulics is not None
        return replace(design, hydraulics=replace(design.hydraulics, **changes))  # type: ignore[arg-type]

    def dam(self, heights_m: tuple[float, ...]) -> Lookup:
        def figures(height_m: float, crest_m: float) -> list[float]:
            return [
                self._cost(self._project(height_m=height_m, crest_m=crest_m).dimensions, "dam", "foundations")
            ]

        return Lookup.of(figures, heights_m, CRESTS_M)

    def flood_works(self, heights_m: tuple[float, ...]) -> Lookup:
        def figures(height_m: float, mean_m3s: float) -> list[float]:
            flood_m3s = (
                self.flood.peak_m3s * mean_m3s / TYPICAL_FLOW_M3S
                if self.flood
                else screening_flood_m3s(mean_m3s)
            )
            design = self._with_flows(self._project(height_m=height_m).dimensions, flood_m3s=flood_m3s)
            return [self._cost(design, "spillway", "diversion")]

        return Lookup.of(figures, heights_m, FLOWS_M3S[::2])

    def plant(self) -> Lookup:
        equipment = replace(self.equipment, waterway=Waterway(), loss_worth=None)

        def figures(flow_m3s: float, head_m: float) -> list[float]:
            plant = plant_for_flow(equipment, head_m, flow_m3s)
            design = replace(
                self._typical,
                installed_mw=plant.installed_mw,
                head_m=head_m,
                efficiency=float(plant.efficiency[-1]),
            )
            design = self._with_flows(design, design_flow_m3s=flow_m3s)
            return [plant.installed_mw, self._cost(design, "intake", "equipment", "powerhouse")]

        return Lookup.of(figures, FLOWS_M3S, HEADS_M)

    def conduit(self, kind: Kind, flow_multiple: float) -> Lookup:
        worth, section = self.equipment.loss_worth, self.study.waterway
        assert worth is not None
        roughness_mm = (
            section.headrace_roughness_mm if kind in HEADRACES else self.study.plant.penstock_roughness_mm
        )

        def figures(flow_m3s: float, length_m: float = 1000.0) -> list[float]:
            river = replace(worth, flows_m3s=worth.flows_m3s * flow_m3s / flow_multiple / TYPICAL_FLOW_M3S)
            conduit = Conduit(kind, length_m, roughness_mm=roughness_mm, cost=conduit_cost(kind, length_m))
            waterway = sized_waterway(Waterway(conduits=(conduit,)), flow_m3s, river)
            cost = self._cost(
                self._with_flows(self._typical, design_flow_m3s=flow_m3s, waterway=waterway),
                kind,
                "surge_tank",
            )
            return [cost / length_m, waterway.conduits[0].loss_m(flow_m3s) / length_m]

        if kind == "tunnel":
            return Lookup.of(figures, FLOWS_M3S, TUNNELS_M)
        return Lookup.of(figures, FLOWS_M3S)

    def link(self, item: str) -> Lookup:
        """The road or the line."""

        def figures(installed_mw: float, length_km: float) -> list[float]:
            own = self._rates.by_item.get(item, OwnFigures())
            own = own if own.cost is not None else replace(own, quantity=length_km)
            rates = replace(self._rates, by_item={**self._rates.by_item, item: own})
            return [self._cost(replace(self._typical, installed_mw=installed_mw), item, rates=rates)]

        return Lookup.of(figures, POWERS_MW, DISTANCES_KM)

    def upkeep(self) -> Lookup:
        typical = self._project()
        output = designed_output(self.economics, typical, Notes())

        def figures(installed_mw: float, capital: float) -> list[float]:
            bill = Bill((lump_sum("construction", capital, GIVEN),), (), ())
            project = replace(typical, installed_mw=installed_mw)
            streams = owners_streams(
                self.economics, bill, project, replace(output, installed_mw=installed_mw), Notes()
            )
            return [central(streams.get("om", {}).get("om_per_year", 0.0))]

        return Lookup.of(figures, POWERS_MW[::2], CAPITALS_PER_USD * self._rates.usd_2010_rate)

    def worth(self, heights_m: tuple[float, ...]) -> Lookup:
        """The size of the plant and of the dam set the time to build, and so each present value."""

        def figures(installed_mw: float, height_m: float) -> list[float]:
            project = self._project(installed_mw, height_m)
            investment = build_investment(self.economics, project, Notes())
            assert investment is not None
            flows = expect(investment.case, self.economics.sampling.correlations)
            upkeep = central(investment.case.drivers.om_per_year)
            return [
                flows.mean_value("power") / project.energy_gwh,
                flows.mean_value("energy") / project.energy_gwh,
                flows.mean_value(*CAPITAL) / central(total_cost(investment.bill.rows)),
                flows.mean_value("om") / upkeep if upkeep else 0.0,
            ]

        return Lookup.of(figures, POWERS_MW[::4], heights_m)
