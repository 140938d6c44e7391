"""Whether a design lies on the edge of the grid that was tried."""

from collections.abc import Sequence

AXES = {
    "height_m": ("dam", "heights_m", ("lowest", "highest")),
    "ratio": ("ratio", "ratios", ("lowest", "highest")),
    "installed_mw": ("plant", "installed_mw", ("smallest", "largest")),
    "flow_multiple": ("plant", "flow_multiples", ("smallest", "largest")),
}
"""For each field of a `Design`: what it sizes, its key in [design], and the words for its two ends."""


def edge_text(axis: str, value: float | None, tried: Sequence[float], table: str) -> str | None:
    """To follow "it has". None unless `value` is at an end of `tried`, which is in rising order."""
    if len(tried) < 2 or value not in (tried[0], tried[-1]):
        return None
    what, key, ends = AXES[axis]
    end = ends[value == tried[-1]]
    return f"the {end} {what} tried, so a better one may lie beyond. List more in {table}.{key}."
