"""Charts of how a design is run."""

from calendar import month_abbr

from ...results.fields.operation import LOAD_BLOCKS, PERFORMANCE
from ...results.result import Document, Row
from ..quantities import quantity
from ..selection import of_chosen_rule, rule_name
from .plot import (
    BLUE,
    GREEN,
    GREY,
    INK,
    LIGHT_GREY,
    ORANGE,
    RED,
    SKY,
    Chart,
    Spec,
    axis,
    band,
    bars,
    colour_scale,
    frame,
    line,
    names_axis,
    ranked_frame,
    values,
)

RULE_CURVES = {
    "surplus_level_m": ("Turbine surplus above", RED, "dash"),
    "hedge_level_m": ("Ration below", GREEN, "dashdot"),
    "spill_level_m": ("Spill above", GREY, "solid"),
    "stop_level_m": ("Minimum operating level", INK, "dot"),
}


def storage_bands(document: Document) -> Chart | None:
    if not (rows := of_chosen_rule(document, "storage_bands")):
        return None
    months = [month_abbr[row["month"]] for row in rows]
    rule_table = of_chosen_rule(document, "operator_table")
    low, p10, median, p90, high = (
        values(rows, f"level_{at}_m") for at in ("min", "p10", "p50", "p90", "max")
    )
    data = [*band("All years", months, low, high, 0.13), *band("8 years in 10", months, p10, p90, 0.25)]
    data.append(line("Median", months, median, BLUE))
    for key, (name, colour, dash) in RULE_CURVES.items():
        levels_m = values(rule_table, key)
        repeated = key == "surplus_level_m" and levels_m == values(rule_table, "spill_level_m")
        if any(level is not None for level in levels_m) and not repeated:
            data.append(line(name, months, levels_m, colour, dash))
    foresight = " with perfect foresight" if document.get("energy_basis") == "optimum" else ""
    return Chart(
        "Storage bands and rule curves",
        f"Where the pool stands at each month's end over the years of record{foresight}, and the levels at "
        "which the operator acts.",
        data,
        frame(names_axis(dtick=1), axis("Water level (m)", hoverformat=",.1f", zeroline=False), height=400),
    )


def _rules(document: Document) -> tuple[list[Row], str]:
    """The rules on monthly steps, ending with the optimum, and the name of the chosen one."""
    if document.get("rules"):
        return [*document["rules"], {"name": "optimum", **document["optimum"]}], document["chosen_rule"]
    if document["kind"] != "run" or not (best := document["best"]):
        return [], ""
    energies = {
        "standard": best["standard_energy_gwh"],
        best["rule"]: best["rule_energy_gwh"] + (best["daily_loss_gwh"] or 0),
        "optimum": best["energy_gwh"],
    }
    daily = {best["rule"]: best["rule_energy_gwh"]} if best["daily_loss_gwh"] else {}
    rows: list[Row] = [
        {"name": name, "energy_gwh": gwh, "daily_energy_gwh": daily.get(name)}
        for name, gwh in energies.items()
    ]
    return rows, best["rule"]


def _names(rows: list[Row], chosen: str) -> list[str]:
    return [rule_name(row["name"]) + (" (chosen)" if row["name"] == chosen else "") for row in rows]


def rule_energy(document: Document) -> Chart | None:
    rows, chosen = _rules(document)
    if not rows:
        return None
    energies_gwh = values(rows, "energy_gwh")
    about = quantity(document, PERFORMANCE["energy_gwh"]).fitted(energies_gwh)
    colours = [{chosen: BLUE, "optimum": LIGHT_GREY}.get(row["name"], SKY) for row in rows]

    def series(name: str, gwh: list[float | None], colour: str | list[str]) -> Spec:
        texts = ["" if each is None else about.cell(each, max(energies_gwh)) for each in gwh]
        return bars(
            name, about.convert(gwh), range(len(rows)), colour, orientation="h", text=texts, hoverinfo="x"
        )

    data, steps = [series("Energy", energies_gwh, colours)], "on monthly steps"
    if any(daily_gwh := values(rows, "daily_energy_gwh")):
        data = [
            series("Monthly steps", energies_gwh, colours),
            series("Sub-monthly steps", daily_gwh, ORANGE),
        ]
        steps += " and on the record's shorter ones"
    return Chart(
        "Rules side by side: energy",
        f"What each operating rule makes from the same dam, plant and river, {steps}; perfect "
        "foresight is a yardstick, not a rule.",
        data,
        ranked_frame(axis(about.header), _names(rows, chosen), 28 + 10 * len(data)),
    )


def rule_reliability(document: Document) -> Chart | None:
    rows, chosen = _rules(document)
    # A rule that promises nothing cannot fail, which is not the same as being reliable.
    if not (rows := [row for row in rows if row.get("firm_energy_gwh")]):
        return None
    data = []
    for name, key, colour in (
        ("Years", "annual_reliability", BLUE),
        ("Months", "monthly_reliability", ORANGE),
    ):
        met = [100 * row[key] for row in rows]
        labels = {"text": [f"{share:.1f}" for share in met], "hoverinfo": "name+text"}
        data.append(bars(name, met, range(len(rows)), colour, orientation="h", **labels))
    return Chart(
        "Rules side by side: reliability",
        "How often each rule that promises firm power meets it; one short month fails its whole year.",
        data,
        ranked_frame(axis("Firm power met (%)", range=[0, 100]), _names(rows, chosen), 38, bargap=0.15),
    )


def load_blocks(document: Document) -> Chart | None:
    if not (rows := (document.get("peaking") or {}).get("load_blocks")):
        return None
    about = quantity(document, LOAD_BLOCKS["power_mw"]).fitted(values(rows, "power_mw"))
    months = list(dict.fromkeys(month_abbr[row["month"]] for row in rows))
    names = list(dict.fromkeys(values(rows, "block")))
    power = [about.convert(row["power_mw"] for row in rows if row["block"] == name) for name in names]
    title, caption = "Power by time of day", "The mean power in each load block of each month."
    if len(names) == 2:
        data = [
            bars(name, months, mw, colour) for name, mw, colour in zip(names, power, (BLUE, SKY), strict=True)
        ]
        return Chart(title, caption, data, frame(names_axis(dtick=1), axis(about.header)))
    grid = {"type": "heatmap", "x": months, "y": names, "z": power, **colour_scale(about.header)}
    grid["hovertemplate"] = "%{x}, %{y}: %{z:,.3~r}<extra></extra>"
    return Chart(title, caption, [grid], frame(names_axis(dtick=1), names_axis("Hour of the day", dtick=3)))
