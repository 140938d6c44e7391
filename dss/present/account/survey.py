"""The account of a survey."""

from collections.abc import Iterable, Iterator

from ...figures import figure, percent
from ...results.fields.site import LEVELS, SADDLES
from ...results.fields.units import Field
from ...results.result import Document, Row, Rows
from ..charts import site as charts
from ..land_classes import land_groups
from ..selection import shown_level
from . import key_figures
from .parts import Account, AccountSection, Column, FigureList, KeyFigure, Table, account, section
from .tables import table

MOST_SADDLES = 8
MOST_HEIGHTS_ACROSS = 4
RANGES = {
    "area_km2": ("Area range", "area_low_km2", "area_high_km2"),
    "volume_mcm": ("Storage range", "volume_low_mcm", "volume_high_mcm"),
}


def survey_account(document: Document) -> Account:
    level = shown_level(document)
    least = "more than " if level["truncated"] else ""
    return account(
        document,
        "Survey of the site",
        f"A dam of {level['height_m']:g} m would hold {least}{figure(level['volume_mcm'])} Mm3 "
        f"and flood {least}{figure(level['area_km2'])} km2",
        [site_section(document, _tables(document))],
        key_figures.not_brief(level_figures(level)),
        _sentences(document),
    )


def site_section(
    document: Document, tables: Iterable[Table | FigureList | None] = (), sentences: Iterable[str] = ()
) -> AccountSection:
    drawn = (charts.level_area_volume, charts.valley_profile, charts.flooded_land)
    return section(document, "site", "The site", drawn, tables, sentences)


def level_figures(level: Row) -> list[KeyFigure]:
    low_mcm, high_mcm = level["volume_low_mcm"], level["volume_high_mcm"]
    span = ""
    if low_mcm is not None and high_mcm is not None:
        span = f"{figure(low_mcm)} to {figure(high_mcm)} within the terrain's error"
    figures = [
        key_figures.dam_height(level),
        key_figures.land_under_water(level),
        key_figures.storage(level, "volume_mcm", span),
    ]
    length_m = level["dam_length_m"]
    if length_m is not None:
        label, saddles = LEVELS["dam_length_m"].label, key_figures.saddle_dams_text(level)
        figures.append(KeyFigure("dam_length_m", label, f"{length_m:,.0f} m", saddles, length_m))
    return figures


def drowned_figures(document: Document) -> list[KeyFigure]:
    """What lies under the pool that a survey describes: land by class, people and the user's layers."""
    level = shown_level(document)
    figures = [
        KeyFigure("landcover_km2", group.label, f"{figure(group.area_km2(level))} km2", "under water")
        for group in land_groups(document)
    ]
    counts = (level["flooded"] or {}) | (
        {} if level["people"] is None else {"people": round(level["people"])}
    )
    return figures + [
        KeyFigure("flooded", name, _amount_texts([amount])[0], "under water")
        for name, amount in counts.items()
    ]


def _sentences(document: Document) -> Iterator[str]:
    site = document["site"]
    yield f"The river bed is at level {site['bed_level_m']:,.1f} m. Heights are of full supply above it."
    if site["lon"] is not None:
        place = f"longitude {site['lon']:.5f}, latitude {site['lat']:.5f}"
        moved = f"{site['moved_m']:,.0f} m from the point given"
        yield f"The dam is at {place}, {moved}. Its axis bears {site['axis_bearing_deg']:.0f} degrees."
        beyond = "" if site["catchment_complete"] else ", and more beyond the edge of the terrain data"
        yield f"The catchment is {figure(site['catchment_km2'])} km2{beyond}."


def _tables(document: Document) -> Iterator[Table | FigureList | None]:
    levels = document["levels"]
    yield _pool(document)
    if document["site"]["lon"] is not None:
        keys = ["height_m", "dam_length_m", "dam_gravity_m3", "dam_embankment_m3"]
        keys += ["saddle_dams", "saddle_embankment_m3"]
        yield table(
            document, f"The dam, with {document['freeboard_m']:g} m of freeboard", LEVELS, levels, keys
        )
        top_m = max(level["height_m"] for level in levels)
        saddles = [row for row in document["saddles"] if row["height_m"] == top_m]
        keys = ["lon", "lat", "ground_level_m", "length_m", "saddle_height_m", "embankment_m3"]
        title = f"Saddle dams at {top_m:g} m, the deepest first"
        yield table(document, title, SADDLES, saddles, keys, most_rows=MOST_SADDLES)
    land = [level["landcover_km2"] or {} for level in levels]
    yield _by_height("Land under water", levels, land, LEVELS["landcover_km2"].measure.unit)
    flooded = []
    for level in levels:
        people = {} if level["people"] is None else {"people in all": round(level["people"])}
        flooded.append((level["flooded"] or {}) | people)
    yield _by_height(LEVELS["flooded"].label, levels, flooded)
    yield _fits(document["fits"])


def _pool(document: Document) -> Table | None:
    fields, rows = dict(LEVELS), [dict(level) for level in document["levels"]]
    for key, (label, low, high) in RANGES.items():
        fields[label] = Field(label, LEVELS[key].measure)
        like = max(1, *(row[key] for row in rows))
        for row in rows:
            if row[low] is not None:
                row[label] = f"{figure(row[low], like, 4)} - {figure(row[high], like, 4)}"
    note = ""
    for row in rows:
        if row["truncated"]:
            row["height_m"] = f"{row['height_m']:g}*"
            note = "* Truncated by the DEM's edge or a void: the true pool is larger."
    keys = ["height_m", "level_m", "area_km2", "volume_mcm", "Area range", "Storage range", "people"]
    return table(document, "The pool", fields, rows, keys, detail=["people"], note=note)


def _by_height(title: str, levels: Rows, amounts: Rows, unit: str = "") -> Table | None:
    """A line for each name in `amounts`, at a few of the heights."""
    names = list(dict.fromkeys(name for row in amounts for name in row))
    if not names:
        return None
    step = (len(levels) - 1) / (MOST_HEIGHTS_ACROSS - 1)
    places = sorted({round(n * step) for n in range(MOST_HEIGHTS_ACROSS)})
    lines = [_amount_texts([amounts[place].get(name) for place in places]) for name in names]
    across = [Column("", names, is_text=True)]
    for place, cells in zip(places, zip(*lines, strict=True), strict=True):
        across.append(Column(f"{levels[place]['height_m']:g} m", cells, unit))
    return Table(title, across)


def _amount_texts(amounts: list[float | None]) -> list[str]:
    known = [amount for amount in amounts if amount is not None]
    are_whole = all(amount % 1 == 0 for amount in known)
    like = 1000 if are_whole else max(1, *known)
    return [figure(amount, like, digits=4) for amount in amounts]


def _fits(fits: Rows) -> FigureList | None:
    figures = []
    for fit in fits:
        shape = f"exp({fit['b']:.4g} H)" if fit["form"] == "exponential" else f"H^{fit['b']:.4g}"
        note = f"R2 {figure(fit['r2'], 0.1)}, worst row {percent(fit['worst_error'])} out"
        figures.append(KeyFigure("fits", fit["quantity"], f"{fit['a']:.4g} {shape}", note))
    return FigureList("Fits to height H, as a summary only", figures) if figures else None
