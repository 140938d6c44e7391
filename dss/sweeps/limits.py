"""The size of the largest sweep."""

from ...models.errors import InputError

MOST_SCENARIOS = 100_000
"""The table of results is held in memory, and written as one JSON document."""


def check_count(count: int, how: str = "") -> None:
    if count > MOST_SCENARIOS:
        raise InputError(
            f"The sweep has {count:,} scenarios{f' ({how})' if ' x ' in how else ''}, and the limit is "
            f"{MOST_SCENARIOS:,}. Take fewer values, or sample ranges with --samples."
        )
