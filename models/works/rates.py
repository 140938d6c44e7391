"""Rates and cost curves of the dam and the plant.

The default costs are screening figures in US dollars of 2010. They are those of Gernaat et al. (2017), who
convert Norwegian cost curves at 0.1725 US$ to the krone.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from ..uncertainty.amounts import Amount
from ..units import KW_PER_MW
from .footprint import FloodedLand, Wall
from .price_index import inflation_factor

DamType = Literal["concrete", "embankment"]

GERNAAT, GRASS = "Gernaat et al. (2017)", "GRASS r.green.hydro"
"""Sources, as the bill names them."""
PRICE_YEAR = 2010
USD_PER_NOK = 0.1725
USD_2010_PER_USD_2014 = inflation_factor(2014, PRICE_YEAR)
SMALLEST_DAM_M3 = 1e5
"""The dam formulas are not stated for less concrete than this."""
HEAD_EXPONENT = -0.126
"""From Oak Ridge National Laboratory's cost model for new sites."""
REFERENCE_HEAD_M = 100.0
CAPACITY_EXPONENT = 0.75
"""Equipment's cost grows as capacity to about this power (Gernaat et al. 2017)."""
USUAL_OM_SHARES = (0.01, 0.025)
"""Yearly O&M over capital: from Ramachandra et al. (2001) to Oak Ridge National Laboratory's limit (2015)."""


@dataclass(frozen=True)
class Markup:
    """A cost that is a share of other costs."""

    value: Amount
    source: str = "Given"


SMALL_POWERHOUSE_SHARE = 0.52
POWERHOUSE_SHARE = Markup(SMALL_POWERHOUSE_SHARE + 0.38, GRASS)
"""Powerhouse and intake, against the equipment's cost."""
OWNER_SHARE = Markup(0.25, GERNAAT)
CONTINGENCY_SHARE = Markup(0.25, "EPRI (1990)")
"""Of the rows that are priced by default."""


@dataclass(frozen=True)
class OwnFigures:
    """The user's figures for one item: its whole cost, or else its rate, its quantity or both."""

    cost: Amount | None = None
    rate: Amount | None = None
    quantity: Amount | None = None

    @property
    def has_price(self) -> bool:
        return self.cost is not None or self.rate is not None


@dataclass(frozen=True)
class ReferencePlant:
    """A plant whose equipment cost is known. A head or an efficiency of None is taken to be the design's."""

    cost: Amount
    installed_mw: float
    exponent: float
    head_m: float | None = None
    efficiency: float | None = None


@dataclass(frozen=True, kw_only=True)
class CostRates:
    """The rates and lump sums of one estimate, in one currency.

    With no rate or sum, the works follow the default curves, and land and resettlement are left out.
    """

    construction: Amount | None = None
    """One sum in place of all the works that are measured from a design."""
    civil: Amount | None = None
    dam_type: DamType = "concrete"
    dam_per_m3: Amount | None = None
    equipment_per_kw: Amount | None = None
    reference_plant: ReferencePlant | None = None
    equipment: Amount | None = None
    powerhouse_share: Markup | None = None
    """In place of the powerhouse's and the intake's own curves."""
    other: Amount | None = None
    by_item: Mapping[str, OwnFigures] = field(default_factory=dict)
    left_out: frozenset[str] = frozenset()
    """The items that get no row unless the user prices them: a sum covers them, or no default may be used."""
    contingency_share: Markup = CONTINGENCY_SHARE
    owner_share: Markup = OWNER_SHARE
    factor: Amount = 1.0
    """Multiplies the works, but not land or resettlement."""
    land: Amount | None = None
    land_per_ha: Amount | None = None
    """For land whose class has no value."""
    land_per_ha_by_class: Mapping[str, float] = field(default_factory=dict)
    """Replaces the classes' own values. The names are case-folded."""
    resettlement: Amount | None = None
    resettlement_per_person: Amount | None = None
    usd_2010_rate: float = 1.0
    """What a US dollar of 2010 is in this currency."""

    def without_defaults(self) -> "CostRates":
        """The rates under which every default formula and default share gives nothing."""
        powerhouse = Markup(0.0) if self.powerhouse_share == POWERHOUSE_SHARE else self.powerhouse_share
        owner = Markup(0.0) if self.owner_share == OWNER_SHARE else self.owner_share
        return replace(self, usd_2010_rate=0.0, powerhouse_share=powerhouse, owner_share=owner)

    def value_per_ha(self, flooded: FloodedLand) -> Amount | None:
        value = self.land_per_ha_by_class.get(flooded.name.casefold(), flooded.value_per_ha)
        return self.land_per_ha if value is None else value


def dam_volume_m3(wall: Wall, dam_type: DamType) -> float:
    return wall.gravity_volume_m3 if dam_type == "concrete" else wall.embankment_volume_m3


def concrete_dam_usd(wall: Wall) -> float:
    """A dam of roller-compacted concrete (Gernaat et al. 2017), summed along its crest.

    A metre of crest that is H m high costs 1,690 H^1.68 NOK in a dam of over 0.1 million m3, and 720 H^1.8
    in one of over a million. The two are blended from 0.5 to 2 million m3, or a higher dam could cost less.
    """
    small_dam_nok = float(wall.length_m @ (1690 * wall.height_m**1.68))
    large_dam_nok = float(wall.length_m @ (720 * wall.height_m**1.8))
    blend = math.log(max(wall.gravity_volume_m3, 1.0) / 5e5, 4)
    return USD_PER_NOK * float(np.interp(blend, [0, 1], [small_dam_nok, large_dam_nok]))


def equipment_usd(installed_mw: float, head_m: float) -> float:
    """Turbines and electrical works (Gernaat et al. 2017), for P MW at a head of H m.

    C = (1.302 P^0.7634 + 1.307 P^0.65618) (H / 100)^-0.126 million US$. Gernaat's formulas have no head, so
    they are taken to hold at 100 m, and the exponent is Oak Ridge National Laboratory's (2015).
    """
    turbines = 1.1943e6 * 1.09 * math.pow(installed_mw, 0.7634)
    electrical = 7.5748e6 * USD_PER_NOK * math.pow(installed_mw, 0.65618)
    return (turbines + electrical) * math.pow(head_m / REFERENCE_HEAD_M, HEAD_EXPONENT)


def scaled_equipment_cost(
    reference: ReferencePlant, installed_mw: float, head_m: float, efficiency: float
) -> Amount:
    """Equipment scaled from a known plant: C = C0 (P e0 / (P0 e))^n (H / H0)^-0.126.

    The capacities P and P0 are in MW, and are rated alike by the efficiencies e and e0. The heads H and H0
    are in m, and their exponent is Oak Ridge National Laboratory's (2015).
    """
    rated_mw = installed_mw * (reference.efficiency or efficiency) / efficiency
    size_factor = math.pow(rated_mw / reference.installed_mw, reference.exponent)
    head_factor = math.pow(head_m / (reference.head_m or head_m), HEAD_EXPONENT)
    return reference.cost * size_factor * head_factor


def om_per_year(capital: Amount, share: Amount, installed_mw: Amount, per_kw_year: Amount) -> Amount:
    """Yearly operation and maintenance at given rates: M = s K + m P, for a capital cost K and P in kW."""
    return share * capital + per_kw_year * installed_mw * KW_PER_MW


def default_om_per_year(
    installed_mw: float, capital: float, usd_2010_rate: float = 1.0, least_share: float = 0.0
) -> float:
    """Yearly operation and maintenance (Oak Ridge National Laboratory 2015), in the capital cost's currency.

    M = min(225,417 P^0.547 US$ of 2014, 0.025 K), for P in MW and a capital cost K. The first term knows
    nothing of the dam, and falls below any published share for a large one, so M is at least `least_share` K.
    """
    by_capacity_usd = 225_417 * USD_2010_PER_USD_2014 * math.pow(installed_mw, 0.547)
    return max(min(usd_2010_rate * by_capacity_usd, USUAL_OM_SHARES[1] * capital), least_share * capital)
