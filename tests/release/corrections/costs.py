"""Corrections to the default costs."""

CORRECTED = []


def restoring_keys(keys):
    return {"costs.estimate": "dam_and_plant"}
