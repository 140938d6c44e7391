"""What the page needs to draw a searched basin, and to tell of each site."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ...figures import typeset
from ...results.result import Document
from ..account.explorer import tile
from ..account.sites import site_card
from .pool_map import packed

if TYPE_CHECKING:
    from ....gis.basin_map import BasinMap

MOST_REACHES = 20_000
"""Beyond this many, the smallest streams are not drawn."""
RIVER_WIDTHS = 4
TOLERANCE_PX = 0.3
FINE_SHADES = 0b111
"""Bits of the shade that no eye would miss, and that would not pack."""


def site_cards(document: Document) -> list[dict[str, Any]]:
    cards = (site_card(document, site) for site in document["sites"])
    return [
        {
            **vars(card),
            "figures": [tile(each) for each in card.figures],
            "warnings": [typeset(text) for text in card.warnings],
        }
        for card in cards
    ]


def basin_data(document: Document, basin: "BasinMap") -> dict[str, Any]:
    """The shade, row by row and deflated; and the rivers and schemes, as SVG paths in its pixels."""
    # Only a DEM needs it, and it is slow to load.
    import shapely

    to_crs = np.reshape(basin.to_crs, (2, 3))
    to_px = np.linalg.inv(to_crs[:, :2]).T

    def placed(wkb: bytes | None) -> Any:
        return shapely.transform(shapely.from_wkb(wkb), lambda xy: (xy - to_crs[:, 2]) @ to_px)

    def path(lines: Any) -> str:
        parts = (shapely.get_coordinates(part) for part in shapely.get_parts(lines))
        return "".join("M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in part.tolist()) for part in parts)

    reaches, rivers = shapely.get_parts(placed(basin.reaches_wkb)), []
    largest = np.argsort(basin.mean_flow_m3s)[-MOST_REACHES:]
    size = np.sqrt(basin.mean_flow_m3s[largest] / basin.mean_flow_m3s.max())
    widths = np.minimum(RIVER_WIDTHS * np.sqrt(size), RIVER_WIDTHS - 1).astype(int)
    for width in range(RIVER_WIDTHS):
        joined = shapely.line_merge(shapely.MultiLineString(list(reaches[largest[widths == width]])))
        rivers.append(path(shapely.simplify(joined, TOLERANCE_PX, preserve_topology=False)))
    schemes = [
        {
            "chosen": site["chosen"],
            "incomplete": site["incomplete"],
            "dam": shapely.get_coordinates(placed(scheme.dam_wkb))[0].round(1).tolist(),
            "powerhouse": shapely.get_coordinates(placed(scheme.powerhouse_wkb))[0].round(1).tolist(),
            "axis": path(placed(scheme.axis_wkb)),
            "pool": path(placed(scheme.pool_wkb).simplify(TOLERANCE_PX).boundary),
            "bypassed": path(placed(scheme.bypassed_wkb)),
        }
        for site, scheme in zip(document["sites"], basin.schemes, strict=True)
    ]
    return {
        "width": basin.shade.shape[1],
        "height": basin.shade.shape[0],
        "cell_m": basin.cell_m,
        "shade": packed(np.where(basin.shade, basin.shade | FINE_SHADES, 0).astype(np.uint8)),
        "rivers": rivers,
        "schemes": schemes,
    }
