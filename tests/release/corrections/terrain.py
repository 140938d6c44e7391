"""Corrections to the survey."""

CORRECTED = [
    (case, f"document.levels.{key}", "With no stated error, the storage looked exact.")
    for case in ("survey_own_axis", "survey_contours")
    for key in ("area_low_km2", "area_high_km2", "volume_low_mcm", "volume_high_mcm")
]


def restoring_keys(keys):
    return {}
