"""The order of a cascade's plants: down the main river, with each tributary where it joins."""

from ..results.result import Row, Rows


def plants_above(plants: Rows) -> dict[str | None, list[str]]:
    """Those next above each plant, with the main river's first. Those above None are at a river's foot.

    `plants` are as a result lists them, each after all those above it.
    """
    above: dict[str | None, list[str]] = {}
    flow_m3s: dict[str, float] = {}
    for row in plants:
        from_above_m3s = sum(flow_m3s[name] for name in above.get(row["name"], ()))
        flow_m3s[row["name"]] = row["natural_flow_m3s"] or from_above_m3s
        above.setdefault(row["downstream"], []).append(row["name"])
    return {lower: sorted(names, key=lambda name: -flow_m3s[name]) for lower, names in above.items()}


def down_the_river(plants: Rows) -> list[Row]:
    above, by_name = plants_above(plants), {row["name"]: row for row in plants}
    upward, waiting = [], list(above[None])
    while waiting:
        name = waiting.pop()
        upward.append(by_name[name])
        waiting += above.get(name, ())
    return upward[::-1]
