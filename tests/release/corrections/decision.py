"""Corrections to the choice of a design."""

CORRECTED = [
    ("slow_example_jacksboro", "document.designs.on_front", "Designs on the standard rule looked worse."),
]

BY_RULE = (
    *("rule", "rule_energy_gwh", "rule_net_energy_gwh", "rule_reliability", "rule_worst_shortfall"),
    *("daily_loss_gwh", "revenue", "unit_cost", "bc_ratio", "annual_bc_ratio", "npv"),
)


def restoring_keys(keys):
    if "site" not in keys:
        return {}
    restoring = {"design.must_pay": False, "design.plant_must_pay": False}
    if "installed_mw" not in keys.get("design", {}):
        restoring["design.flow_multiples"] = [1, 1.5, 2, 3]
    return restoring


def without_unfitted_rows(record, seen):
    """The release left a design that could not win on the standard rule. Drop what its rule now moves."""
    if isinstance(record, list) and isinstance(seen, list) and len(record) == len(seen):
        return [without_unfitted_rows(old, new) for old, new in zip(record, seen, strict=True)]
    if not isinstance(record, dict) or not isinstance(seen, dict):
        return record
    if "on_front" in record and record["rule"] == "standard" != seen["rule"] and not record["recommended"]:
        return {key: value for key, value in record.items() if key not in BY_RULE}
    if "on_front" in record and (record["rule"], seen["rule"]) == ("fitted", "standard"):
        # Where the two rules give the same figures, which are still compared, the last bit picks the name.
        return {key: value for key, value in record.items() if key != "rule"}
    return {key: without_unfitted_rows(value, seen.get(key)) for key, value in record.items()}
