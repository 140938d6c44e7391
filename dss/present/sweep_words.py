"""What a sweep's findings, tables and charts call the things that it compares."""

from collections.abc import Container


def choice_of(columns: Container[str]) -> str:
    """What a scenario with these columns chooses."""
    return "plan" if "plan" in columns else "design"


def subject_of(columns: Container[str], is_cascade: bool, metric_name: str) -> str:
    """What the score of a scenario with these columns is of."""
    if "plan" in columns:
        return f"The chosen plan's {metric_name}"
    if is_cascade:
        return f"The cascade's {metric_name}"
    return f"The chosen design's {metric_name}" if "height_m" in columns else f"The {metric_name}"
