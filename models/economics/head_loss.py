"""The worth of the energy that a waterway loses, to set against the cost of a wider one."""

from .discounting import capital_recovery


def markup_factor(owner_share: float, contingency_share: float) -> float:
    """The capital cost of works priced at 1: m = 1 + o + c, for owner's costs o and contingency c."""
    return 1 + owner_share + contingency_share


def capitalised_loss_per_kwh(price_per_kwh: float, rate: float, life_years: float, markup: float) -> float:
    """The bare cost of works that is worth paying to save 1 kWh in every year: W = p / (CRF m).

    p is the price of a kWh, CRF the capital recovery factor and m the markup on the works, above 0.
    """
    return price_per_kwh / capital_recovery(rate, life_years) / markup
