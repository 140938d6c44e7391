"""A user's additions to the model, and the true cause where they cannot be solved."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import pyomo.core as pyo

from ..errors import InputError
from .problem import Constraints


def add_user_constraints(model: Any, extend: Constraints) -> None:
    """Let `extend` add to the model, which must stay linear and have one objective."""
    built_in = {id(component) for component in model.component_objects(pyo.Constraint)}
    try:
        extend(model)
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"Your constraints function raised {type(error).__name__}: {error}") from error
    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if len(objectives) != 1:
        raise InputError(f"Your constraints function leaves {len(objectives)} objectives active. Leave one.")
    rows = [(objective.name, objective.expr) for objective in objectives]
    for constraint in model.component_objects(pyo.Constraint, active=True):
        if id(constraint) not in built_in:
            rows += [(constraint.name, row.body) for row in constraint.values() if row.active]
    for name, expression in rows:
        if pyo.polynomial_degree(expression) not in (0, 1):
            raise InputError(
                f"m.{name} is not linear, and the optimum is found by linear programming. Write it without "
                "products, powers or functions of the variables."
            )


def refuse_if_unsolvable(
    model: Any,
    built_in: Sequence[Mapping[str, Any]],
    is_solved: Callable[[Any], bool],
    may_be_unbounded: bool,
) -> None:
    """Of a model with no optimum: raise unless the design is the cause. The model is of no use afterwards."""
    for objective in model.component_data_objects(pyo.Objective, active=True):
        objective.set_value(0)
    if may_be_unbounded and is_solved(model):
        raise InputError(
            "With your constraints the objective has no upper limit. Give bounds to the variables that you "
            "added, and leave m.continuity active."
        )
    for components in built_in:
        for component in components.values():
            if component.ctype is pyo.Constraint:
                component.deactivate()
            elif component.ctype is pyo.Var:
                component.setlb(0)
                component.setub(None)
    has_rows = any(True for _ in model.component_data_objects(pyo.Constraint, active=True))
    if has_rows and not is_solved(model):
        names = ", ".join(f"m.{row.name}" for row in model.component_objects(pyo.Constraint, active=True))
        raise InputError(
            f"Your constraints ({names}) contradict each other: no flows and storages meet them, even with "
            "no firm power and no water balance. Check their signs and units."
        )
