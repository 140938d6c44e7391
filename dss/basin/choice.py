"""Choose a basin's set of schemes, its supply curve, and its trade-offs with land and connectivity."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ...models.arrays import Floats, Ints
from ...models.basin.best_set import Placements
from ...models.basin.programme import ChosenSet, Limit, best_within_limits
from ...models.basin.screening import LEAST_BC_KEPT
from ...models.basin.trade_offs import connectivity_loss_km2, npv_at_tariff
from ...models.impacts.fragmentation import connectivity_index
from ..inputs.basin.read import Basin
from ..results.sites import SetOfSchemes
from ..study.sites import SitesSection
from ..study.study import Study

OBJECTIVE_COLUMNS = {"npv": "npv", "net_energy": "net_energy_gwh"}
RUNNERS_UP = 10
TARIFF_FACTORS = np.geomspace(0.4, 1 / LEAST_BC_KEPT, 15)
SHARES_GIVEN_UP = (0.0, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9)
"""Each price on land or on connectivity is the one that leaves this share of the chosen schemes no value."""


@dataclass(frozen=True)
class SetChooser:
    study: Study
    section: SitesSection
    basin: Basin
    schemes: pd.DataFrame
    """As screened."""

    def _column(self, name: str) -> Floats:
        return np.asarray(self.schemes[name])

    @cached_property
    def placements(self) -> Placements:
        dam, powerhouse = (self.schemes[name].to_numpy() for name in ("dam", "powerhouse"))
        return Placements(self.basin.places.rivers, dam, powerhouse, self._column("level_m"))

    def _values(self, tariff_factor: float = 1.0, *, must_pay: bool) -> Floats:
        """-inf for a scheme that may not be chosen."""
        bc_ratio = self._column("bc_ratio")
        values = npv_at_tariff(bc_ratio, self._column("pv_costs"), tariff_factor)
        if self.section.objective == "net_energy":
            values = self._column("net_energy_gwh")
        is_open = self._column("net_energy_gwh") > 0
        if must_pay:
            is_open &= tariff_factor * bc_ratio >= self.study.economics.bc_threshold
        return np.where(is_open, values, -np.inf)

    def chosen(self) -> ChosenSet:
        section, limits = self.section, []
        for column, most in (
            ("cost", section.budget),
            ("area_km2", section.max_area_km2),
            ("people", section.max_people),
        ):
            if most is not None:
                limits.append(Limit(self._column(column), most))
        must_pay = self.study.design.must_pay
        if section.energy_target_gwh is None:
            return best_within_limits(self.placements, self._values(must_pay=must_pay), limits)
        limits.append(Limit(-self._column("energy_gwh"), -section.energy_target_gwh))
        found = best_within_limits(self.placements, self._values(must_pay=must_pay), limits)
        if found.schemes is None:
            # Whatever the objective, the schemes that do not pay are the ones that lose least.
            npv = np.where(self._column("net_energy_gwh") > 0, self._column("npv"), -np.inf)
            found = best_within_limits(self.placements, npv, limits)
        return found

    @property
    def most_energy_gwh(self) -> float:
        energy_gwh = self._column("energy_gwh")
        return float(energy_gwh[self.placements.best_set(energy_gwh)].sum())

    def ranked(self, chosen: Ints) -> list[int]:
        """The chosen, best first; then a few of the highest B/C that clash with none before them."""
        scores = self._column(OBJECTIVE_COLUMNS[self.section.objective])
        listed = sorted(chosen.tolist(), key=lambda scheme: -scores[scheme])
        taken = {reach for scheme in listed for reach in self.placements.reaches(scheme)}
        # Each dam's best is enough to go through.
        for scheme in (
            self.schemes.sort_values("bc_ratio", ascending=False, kind="stable").drop_duplicates("dam").index
        ):
            if len(listed) == len(chosen) + RUNNERS_UP:
                break
            if taken.isdisjoint(reaches := self.placements.reaches(scheme)):
                listed.append(int(scheme))
                taken.update(reaches)
        return listed

    def connectivity(self, dams: Ints) -> float:
        rivers = self.basin.places.rivers
        return connectivity_index(rivers.down, rivers.length_m, np.append(self.basin.existing, dams))

    def totals(self, chosen: Ints) -> SetOfSchemes:
        sums, rivers = self.schemes.iloc[chosen].sum(min_count=0), self.basin.places.rivers
        reaches = [reach for scheme in chosen for reach in self.placements.reaches(scheme)]
        return SetOfSchemes(
            schemes=len(chosen),
            **{
                key: float(sums[key])
                for key in ("installed_mw", "energy_gwh", "net_energy_gwh", "area_km2", "cost", "npv")
            },
            people=float(sums["people"]) if self.section.people else None,
            river_used_km=float(rivers.length_m[reaches].sum()) / 1000,
            connectivity=self.connectivity(self.placements.dam[chosen]),
        )

    def supply_curve(self, tariff_per_kwh: float) -> pd.DataFrame:
        """The set that pays at each tariff, with no budget, target or cap. Plants keep the study's sizes."""
        rows = []
        for factor in np.union1d(TARIFF_FACTORS, [1.0]):
            totals = vars(self.totals(self.placements.best_set(self._values(factor, must_pay=True))))
            rows.append({"tariff_per_kwh": factor * tariff_per_kwh, **totals})
        return pd.DataFrame(rows).drop(columns="npv")

    def trade_off(self) -> pd.DataFrame | None:
        """The best sets as land, or connectivity, is given a rising price, with no budget, target or cap."""
        values = self._values(must_pay=self.study.design.must_pay)
        free = self.placements.best_set(values)
        if not len(free):
            return None
        cut_km2 = connectivity_loss_km2(self.basin.places.rivers)[self.placements.dam]
        rows = []
        for spared, harm in (("land", self._column("area_km2")), ("connectivity", cut_km2)):
            for price in (0.0, *np.quantile(values[free] / np.maximum(harm[free], 1e-9), SHARES_GIVEN_UP)):
                rows.append(
                    {"spared": spared, **vars(self.totals(self.placements.best_set(values - price * harm)))}
                )
        return pd.DataFrame(rows).drop_duplicates(ignore_index=True)
