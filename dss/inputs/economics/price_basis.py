"""The money that a study is in, and which of its costs are defaults that must be brought to it."""

from dataclasses import dataclass

from ....models.arrays import Floats
from ....models.errors import InputError
from ....models.works import rates as works
from ...notes import Notes
from ...study.costs import CostsSection
from ...study.economics import EconomicsSection

US_DOLLARS = {"USD", "US$", "$", "US DOLLAR", "US DOLLARS"}
RECORDED_WITH_THE_BILL = ("costs.default_error_factor", "costs.least_om_share")


@dataclass(frozen=True)
class PriceBasis:
    currency: str | None
    price_year: int | None
    usd_2010_rate: float | None
    """Turns default costs into the study's money. None where the study does not say how."""


def in_dollars(currency: str | None) -> bool:
    return currency is None or currency.upper() in US_DOLLARS


def price_basis(
    section: EconomicsSection,
    costs: CostsSection,
    table: dict[str, Floats],
    currency: str | None,
    _notes: Notes,
) -> PriceBasis:
    price_year, usd_rate = section.price_year, costs.usd_2010_rate
    if usd_rate is None and in_dollars(currency) and price_year in (None, works.PRICE_YEAR):
        usd_rate = 1.0
        if _needs_default_costs(section, costs, table):
            currency, price_year = currency or "USD", works.PRICE_YEAR
    return PriceBasis(currency, price_year, usd_rate)


def _needs_default_costs(section: EconomicsSection, costs: CostsSection, table: dict[str, Floats]) -> bool:
    if section.plant or section.portfolio:
        return False
    if section.cash_flows and not section.has_tariff and not table:
        return False
    return bool(default_cost_keys(costs, table))


def default_cost_keys(costs: CostsSection, table: dict[str, Floats]) -> set[str]:
    keys = set()
    if costs.construction is None:
        if not table and costs.dam_per_m3 is None:
            keys.add("dam_per_m3")
        if "equipment" not in table and costs.equipment is None and costs.equipment_per_kw is None:
            keys.add("equipment_per_kw")
    return keys


def refuse_double_costs(costs: CostsSection, table: dict[str, Floats]) -> None:
    rivals = {
        "equipment": ("equipment", "equipment_per_kw"),
        "land": ("land", "land_per_ha"),
        "resettlement": ("resettlement", "resettlement_per_person"),
    }
    for column, keys in rivals.items():
        for key in keys:
            if column in table and getattr(costs, key) is not None:
                raise InputError(
                    f"{costs.table} has a column {column}, and costs.{key} prices the same thing. Remove one."
                )
