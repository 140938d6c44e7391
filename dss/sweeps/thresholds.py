"""What a design must reach to pass in a scenario, such as "bc_ratio >= 1.5"."""

import operator
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

from ...models.errors import InputError

COLUMNS = (
    *("height_m", "area_km2", "storage_mcm", "people", "biomass_loss_gwh", "installed_mw", "p1_mw", "p2_mw"),
    *("reliability", "annual_reliability", "monthly_reliability", "worst_shortfall"),
    *("energy_gwh", "net_energy_gwh", "rule_energy_gwh", "rule_net_energy_gwh"),
    *("rule_reliability", "rule_worst_shortfall"),
    *("revenue", "cost", "unit_cost", "bc_ratio", "annual_bc_ratio", "npv"),
)
_BY_THE_RULE = ("installed_mw", "rule_p1_mw", "rule_p2_mw", "rule_energy_gwh")
CASCADE_COLUMNS = (*_BY_THE_RULE, "p1_mw", "p2_mw", "energy_gwh", "net_energy_gwh", "rule_net_energy_gwh")
"""Of a cascade with no proposed plant."""
PLAN_COLUMNS = (*_BY_THE_RULE, "added_energy_gwh", "added_p2_mw", "cost", "bc_ratio", "npv")
"""Only the chosen plan's optimum is found, so plans are held to the figures of their rules."""
_SIGNS = {">=": operator.ge, "<=": operator.le, ">": operator.gt, "<": operator.lt}
_FORM = re.compile(r"\s*(\w+)\s*(>=|<=|>|<)\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*")


@dataclass(frozen=True)
class Threshold:
    column: str
    sign: str
    value: float

    def __str__(self) -> str:
        return f"{self.column} {self.sign} {self.value:.12g}"

    def holds(self, design: Mapping[str, Any]) -> bool:
        """A figure that is not known does not pass. Nor does a plan that has a plant with too low a B/C."""
        figure = design.get(self.column)
        if self.column == "bc_ratio" and self.sign.startswith(">"):
            figure = design.get("least_bc_ratio", figure)
        return figure is not None and bool(_SIGNS[self.sign](figure, self.value))


def parse_threshold(text: str, columns: Sequence[str]) -> Threshold:
    if not (found := _FORM.fullmatch(text)):
        raise InputError(
            f'The threshold "{text}" cannot be read. Write it as "bc_ratio>=1.5" or "cost<2e9", in quotes.'
        )
    if found[1] not in columns:
        near = get_close_matches(found[1], columns, n=1)
        cure = f"Did you mean {near[0]}?" if near else f"Choose from {', '.join(columns)}."
        raise InputError(f"A threshold cannot be set on {found[1]}. {cure}")
    return Threshold(found[1], found[2], float(found[3]))
