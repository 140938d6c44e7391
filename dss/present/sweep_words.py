"""What a sweep's findings, tables and charts call the things that it compares."""

from collections import Counter
from collections.abc import Container, Iterable

from ..results.result import Document

MOST_PLANTS_SPELT = 3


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


def short_plan(label: str, study: Document | None) -> str:
    """A plan of many plants goes by their names, or by those that it leaves out, with no sizes."""
    proposed = [name for name, plant in (study or {}).get("plants", {}).items() if plant.get("proposed")]
    built = [name for name in proposed if f"; {name}: " in f"; {label}"]
    if len(built) <= MOST_PLANTS_SPELT or len(built) < label.count(": "):
        return label
    left_out = [name for name in proposed if name not in built]
    if not left_out:
        return f"all {len(built)} proposed plants"
    if len(left_out) < len(built):
        return f"{len(built)} plants, without {', '.join(left_out)}"
    return ", ".join(built)


def short_labels(labels: Iterable[str], study: Document | None) -> dict[str, str]:
    """By label. Plans that differ only in their sizes keep them."""
    short = {label: short_plan(label, study) for label in labels}
    counts = Counter(short.values())
    return {label: text if counts[text] == 1 else label for label, text in short.items()}
