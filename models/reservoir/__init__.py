"""The pool and the plant: water balance, operating rules and the Pyomo model."""
