"""Charts of a sweep."""

from collections.abc import Sequence
from statistics import fmean

from ...figures import as_typed, capitalised
from ...results.fields.documents import ROBUSTNESS, SCENARIOS
from ...results.result import Document, Row, Rows
from ..quantities import Quantity, quantity
from ..sweep_words import choice_of, short_labels, subject_of
from .plot import (
    BLUE,
    GREY,
    INK,
    SKY,
    Chart,
    Spec,
    axis,
    bars,
    colour_scale,
    frame,
    literal,
    names_axis,
    points,
    ranked_frame,
    values,
)

MOST_DESIGNS = 12
MOST_BARS = 30
MOST_LABELLED_CELLS = 64
MOST_LABELLED_COLUMNS = 8


def _is_number(rows: Rows, key: str) -> bool:
    return all(type(row[key]) in (int, float) for row in rows)


def _levels(rows: Rows, key: str) -> list[str]:
    ordered = sorted(rows, key=lambda row: row[key]) if _is_number(rows, key) else rows
    return list(dict.fromkeys(as_typed(row[key]) for row in ordered))


def _axes(document: Document) -> list[str]:
    """The varied keys, those that move the score most first."""
    rows = document["scenarios"]
    keys = [key for key in document["varied"] if key != "name"]
    if not keys or ("name" in document["varied"] and len(rows) <= MOST_BARS):
        return ["name"]
    shares = {
        row["input"]: row["variance_share"] for row in document["influence"] if row["output"] == "score"
    } or {row["input"]: row["variance_share"] for row in document["influence"][::-1]}
    moving = [key for key in keys if len(_levels(rows, key)) > 1] or keys
    return sorted(moving, key=lambda key: -shares.get(key, 0))


def _mean_score(rows: Sequence[Row], about: Quantity) -> float | None:
    """None unless every scenario has a score, since a mean of the survivors would flatter."""
    scores = values(rows, "score")
    return fmean(scores) * about.factor if scores and None not in scores else None


def response_surface(document: Document) -> Chart | None:
    rows = document["scenarios"] if document["kind"] == "sweep" else []
    if all(row["score"] is None for row in rows):
        return None
    name, keys = document["metric_name"], _axes(document)
    about = quantity(document, SCENARIOS["score"]).fitted(values(rows, "score")).called(capitalised(name))
    subject = subject_of(rows[0], "plants" in (document["study"] or {}), name)
    if len(keys) == 1:
        shown = rows if _is_number(rows, keys[0]) else rows[:MOST_BARS]
        data, layout = _along(shown, keys[0], about)
        which = "each scenario" if len(shown) == len(rows) else f"the first {len(shown)} scenarios"
        return Chart("Response", f"{subject} in {which}.", data, layout)
    if document["method"] != "grid" and all(_is_number(rows, key) for key in keys[:2]):
        data, layout = _sampled(rows, keys[0], keys[1], about)
        which = ", placed by the two keys that matter most" if len(keys) > 2 else ""
        return Chart("Response surface", f"{subject} in each scenario{which}.", data, layout)
    data, layout = _gridded(rows, keys[0], keys[1], about)
    caption = f"{subject} for each pair of values"
    if len(keys) > 2:
        caption += ", averaged over the other keys"
    if any(" m" in text for line in data[0]["text"] for text in line):
        caption += ", with the height of its dam"
    if any(None in line for line in data[0]["z"]):
        caption += "; a blank has a scenario with no result"
    return Chart("Response surface", f"{caption}.", data, layout)


def _along(rows: Rows, key: str, about: Quantity) -> tuple[list[Spec], Spec]:
    if not _is_number(rows, key):
        labels = [about.cell(row["score"]) for row in rows]
        names = [as_typed(row[key]) + (" (no result)" if row["score"] is None else "") for row in rows]
        scores = about.convert(values(rows, "score"))
        data = [
            bars(about.label, scores, range(len(rows)), BLUE, orientation="h", text=labels, hoverinfo="text")
        ]
        return data, ranked_frame(axis(about.header), names)
    rows = sorted(rows, key=lambda row: row[key])
    scores = about.convert(values(rows, "score"))
    data = [points(about.label, values(rows, key), scores, BLUE, "circle", mode="lines+markers")]
    if lost := [row[key] for row in rows if row["score"] is None]:
        data.append(points("No result", lost, [0.04] * len(lost), GREY, "x", yaxis="y2", hoverinfo="x+name"))
    floor = {"overlaying": "y", "range": [0, 1], "visible": False}
    return data, frame(axis(key, zeroline=False), axis(about.header), yaxis2=floor)


def _sampled(rows: Rows, x: str, y: str, about: Quantity) -> tuple[list[Spec], Spec]:
    known = [row for row in rows if row["score"] is not None]
    lost = [row for row in rows if row["score"] is None]
    texts = [f"Scenario {row['scenario']}: {about.cell(row['score'])}" for row in known]
    data = [points("Scenarios", values(known, x), values(known, y), BLUE, "circle", 11, text=texts)]
    data[0]["marker"] |= {"color": about.convert(values(known, "score")), **colour_scale(about.header)}
    if lost:
        data.append(points("No result", values(lost, x), values(lost, y), GREY, "x"))
    return data, frame(axis(x, zeroline=False), axis(y, zeroline=False), height=400)


def _gridded(rows: Rows, x: str, y: str, about: Quantity) -> tuple[list[Spec], Spec]:
    cells: dict[tuple[str, str], list[Row]] = {}
    for row in rows:
        cells.setdefault((as_typed(row[x]), as_typed(row[y])), []).append(row)
    xs, ys = _levels(rows, x), _levels(rows, y)
    grid = [[cells.get((across, up), []) for across in xs] for up in ys]
    largest = max(abs(row["score"] or 0) for row in rows)

    def label(own: Sequence[Row]) -> str:
        if (score := _mean_score(own, about)) is None:
            return ""
        heights_m = {row.get("height_m") for row in own} - {None}
        height = f"<br>{heights_m.pop():g} m" if len(heights_m) == 1 else ""
        return about.cell(score / about.factor, largest) + height

    roomy = len(xs) * len(ys) <= MOST_LABELLED_CELLS and len(xs) <= MOST_LABELLED_COLUMNS
    surface = {
        "type": "heatmap",
        "x": [literal(text, 16) for text in xs],
        "y": [literal(text, 16) for text in ys],
        "z": [[_mean_score(own, about) for own in line] for line in grid],
        "text": [[label(own) for own in line] for line in grid],
        "hovertemplate": "%{x}, %{y}: %{text}<extra></extra>",
        "hoverongaps": False,
        "xgap": 1,
        "ygap": 1,
        **({"texttemplate": "%{text}"} if roomy else {}),
        **colour_scale(about.header),
    }
    return [surface], frame(names_axis(x), names_axis(y), height=400)


def regret(document: Document) -> Chart | None:
    every = [row for row in document.get("robustness") or () if row["max_regret"] is not None]
    if len(every) < 2:
        return None
    rows = every[:MOST_DESIGNS]
    about = quantity(document, ROBUSTNESS["max_regret"]).fitted(values(rows, "max_regret"))
    names, labels = [], short_labels(values(every, "label"), document["study"])
    for row in rows:
        name = labels[row["label"]]
        if row["most_robust"]:
            name += " (most robust)"
        if row["feasible_share"] < 1:
            name += " (not always feasible)"
        names.append(name)
    places = range(len(rows))
    largest = about.convert(values(rows, "max_regret"))
    mean = about.convert(values(rows, "mean_regret"))
    some = f", for the {len(rows)} most robust of {len(every)}" if len(every) > len(rows) else ""
    choice = choice_of(document["scenarios"][0])
    return Chart(
        "Regret",
        f"How far each {choice}'s {document['metric_name']} falls behind the best that any {choice} gives in "
        f"the same scenario{some}; less is better.",
        [
            bars("In its worst scenario", largest, places, SKY, orientation="h", hoverinfo="x+name"),
            points("On average", mean, places, INK, "diamond", hoverinfo="x+name", cliponaxis=False),
        ],
        ranked_frame(axis(about.called("Regret").header, rangemode="tozero"), names),
    )
