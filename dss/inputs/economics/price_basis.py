"""The money that a study is in, and which of its costs are defaults that must be brought to it."""

from dataclasses import dataclass

from ....models.arrays import Floats
from ....models.errors import InputError
from ....models.works import rates as works
from ....models.works.price_index import FIRST_YEAR, LAST_YEAR, inflation_factor
from ...notes import Notes
from ...study.costs import CostsSection
from ...study.economics import EconomicsSection

US_DOLLARS = {"USD", "US$", "$", "US DOLLAR", "US DOLLARS"}
RECORDED_WITH_THE_BILL = tuple(
    f"costs.{key}" for key in ("default_error_factor", "least_om_share", "country_factor", "estimate")
)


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
    notes: Notes,
) -> PriceBasis:
    """The currency and the price year are filled in only where a default cost rests on them."""
    if costs.usd_2010_rate is not None:
        for key in sorted({"exchange_rate", "country_factor"} & costs.model_fields_set):
            notes.warn(f"costs.{key} is not used, since costs.usd_2010_rate replaces it.")
        return PriceBasis(currency, section.price_year, costs.usd_2010_rate)
    if costs.exchange_rate is not None and in_dollars(currency):
        raise InputError(
            "costs.exchange_rate turns US dollars into the study's currency, and the study names no other. "
            "Give economics.currency, or remove the rate."
        )
    is_indexed = costs.estimate == "whole_scheme"
    first_year, last_year = (FIRST_YEAR, LAST_YEAR) if is_indexed else (works.PRICE_YEAR, works.PRICE_YEAR)
    year = section.price_year or last_year
    per_usd = 1.0 if in_dollars(currency) else costs.exchange_rate
    if per_usd is None or year < first_year or (year > last_year and not is_indexed):
        return PriceBasis(currency, section.price_year, None)
    rate = per_usd * costs.country_factor * inflation_factor(works.PRICE_YEAR, min(year, last_year))
    if _needs_default_costs(section, costs, table):
        return PriceBasis(currency or "USD", year, rate)
    return PriceBasis(currency, section.price_year, rate)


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
