"""The Pyomo model on which the formulation declares its components, and users theirs."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields
from functools import partial
from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.common.modeling import unique_component_name

from .model import BY_PLANT, BlockBounds, Bounds, Month, Term
from .problem import JointFirm, Parameters

RELEASED_NAMES = frozenset({
    "months", "calendar_month", "hours", "is_wet", "full_mcm",
    "storage", "efficient", "extra", "turbine", "spill", "energy",
    "continuity", "firm", "dry_share", "objective",
    "p1", "p2", "ratio_low", "ratio_high", "unmet", "short", "stopped", "dry", "failed",
    "short_only_if_empty", "runs_above_empty", "stops", "unmet_only_if_dry", "dry_at_dead_storage",
    "dry_stops_turbines", "short_fails", "reliability",
})  # fmt: skip
"""Assigning to one of these replaces the component, as anywhere in Pyomo. Every other name gives way."""


class ReservoirModel(pyo.ConcreteModel):  # type: ignore[misc]
    """A Pyomo model over the months of a record, to which users may add components under any name."""

    def __init__(self, month_count: int) -> None:
        super().__init__(name="reservoir")
        self.months = pyo.RangeSet(0, month_count - 1)

    def add_blocks(self, names: Sequence[str]) -> None:
        """A model for each scheme, as `schemes[name]`."""
        self.schemes = {name: ReservoirModel(len(self.months)) for name in names}
        for name, block in self.schemes.items():
            self.add_component(f"scheme_{name}", block)

    def index_by_plant(self) -> None:
        """The schemes' chief components again, as `storage[plant, month]` and so on."""
        self.plants = pyo.Set(initialize=list(self.schemes))
        for name in BY_PLANT:
            parts = {plant: getattr(block, name) for plant, block in self.schemes.items()}
            if next(iter(parts.values())).ctype is pyo.Var:
                each = {(plant, t): part[t] for plant, part in parts.items() for t in self.months}
                self.add_component(name, pyo.Reference(each))
            else:
                self.add_component(name, pyo.Expression(self.plants, self.months, rule=partial(_part, parts)))
        first = next(iter(self.schemes.values()))
        for name in ("calendar_month", "hours", "is_wet"):
            values = getattr(first, name).extract_values()
            self.add_component(name, pyo.Param(self.months, initialize=values, within=pyo.Any))

    def add_parameters(self, parameters: Parameters | JointFirm) -> None:
        if isinstance(parameters, Parameters) and parameters.block_share is not None:
            self.blocks = pyo.RangeSet(0, parameters.block_share.shape[1] - 1)
        for field in fields(parameters):
            value = getattr(parameters, field.name)
            options = {"within": pyo.Any, **field.metadata}
            if isinstance(value, np.ndarray):
                index = (self.months, self.blocks) if value.ndim == 2 else (self.months,)
                self.add_component(field.name, pyo.Param(*index, initialize=by_month(value), **options))
            elif value is not None:
                self.add_component(field.name, pyo.Param(initialize=value, **options))

    def add_variable(self, name: str, bounds: Bounds, doc: str) -> None:
        """A continuous variable for each month."""
        self.add_component(name, pyo.Var(self.months, bounds=lambda _, t: bounds(t), doc=doc))

    def add_single_variable(self, name: str, bounds: tuple[Term, Term], doc: str) -> None:
        """A continuous variable for the whole record."""
        self.add_component(name, pyo.Var(bounds=bounds, doc=doc))

    def add_block_variable(self, name: str, bounds: BlockBounds, doc: str) -> None:
        """A continuous variable for each month and load block."""
        variable = pyo.Var(self.months, self.blocks, bounds=lambda _, t, b: bounds(t, b), doc=doc)
        self.add_component(name, variable)

    def total(self, term: Callable[[Month], Term]) -> Term:
        """The sum of a term over the record."""
        return pyo.quicksum(term(t) for t in self.months)

    def hand_over(self) -> None:
        """From here on, a component is renamed if a user takes its name, and stays in the equations."""
        self._names_that_give_way = set(self.component_map()) - RELEASED_NAMES

    def add_component(self, name: str, val: Any) -> None:
        self._give_way(name)
        super().add_component(name, val)

    def __setattr__(self, name: str, val: Any) -> None:
        self._give_way(name)
        super().__setattr__(name, val)

    def _give_way(self, name: str) -> None:
        if name not in vars(self).get("_names_that_give_way", ()):
            return
        self._names_that_give_way.remove(name)
        component = self.component(name)
        if component is not None:
            self.del_component(name)
            super().add_component(unique_component_name(self, f"headpond_{name}"), component)


def _part(parts: Mapping[str, Any], _: pyo.Block, plant: str, t: Month) -> Term:
    return parts[plant][t]


def by_month(values: Any) -> dict[Any, Any]:
    """An array as Pyomo takes it."""
    if values.ndim == 2:
        return dict(zip(np.ndindex(values.shape), values.ravel().tolist(), strict=True))
    return dict(enumerate(values.tolist()))
