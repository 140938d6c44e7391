"""The account of a cascade."""

from ...figures import energy, plural
from ...results.fields.cascade import PLANTS
from ...results.result import Document
from .parts import Account, account, section
from .tables import table


def cascade_account(document: Document) -> Account:
    keys = ["name", "height_m", "installed_mw", "rule_energy_gwh", "firm_share"]
    plants = table(document, "Plants", PLANTS, document["plants"], keys)
    return account(
        document,
        f"A cascade of {plural(len(document['plants']), 'plant')}",
        f"The cascade makes {energy(document['rule_energy_gwh'])} a year",
        [section(document, "plants", "The plants", tables=[plants])],
        findings=document["findings"][len(document["verdict_reasons"]) :],
    )
