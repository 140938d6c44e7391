"""report.html: one file that needs no network."""

from functools import cache
from importlib.util import find_spec
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template

from ....gis.basin_map import BasinMap
from ....gis.layers import MapLayers
from ...figures import as_typed, typeset, typeset_unit
from ...results.result import Document
from ..account.explorer import explorer
from ..account.parts import Account
from ..account.terms import terms
from ..charts.plot import FONT
from .basin_map import basin_data, site_cards
from .pool_map import map_data

ASSETS = Path(__file__).parent / "assets"
SOURCES = {"user": "Yours", "default": "Default", "inferred": "Inferred"}


def write_page(document: Document, account: Account, layers: MapLayers | BasinMap | None, path: Path) -> None:
    choice = explorer(document)
    pool_map = map_data(document, layers) if isinstance(layers, MapLayers) and choice else None
    basin = basin_data(document, layers) if isinstance(layers, BasinMap) else None
    cards = site_cards(document) if document["kind"] == "sites" else None
    charts = [
        {"data": chart.data, "layout": chart.layout} for part in account.sections for chart in part.charts
    ]
    pieces = _template().generate(
        document=document,
        account=account,
        explorer=choice,
        pool_map=pool_map,
        basin=basin,
        cards=cards,
        assumptions=sorted(document["assumptions"], key=lambda row: row["key"]),
        sources=SOURCES,
        terms=terms(document),
        font=FONT,
        data={"charts": charts, "explorer": choice, "map": pool_map, "basin": basin, "sites": cards},
        plotly=_plotly_js() if charts else "",
    )
    # A file name that is not valid UTF-8 reaches Python with surrogates.
    with path.open("w", encoding="utf-8", errors="replace") as file:
        file.writelines(pieces)


@cache
def _template() -> Template:
    environment = Environment(
        loader=FileSystemLoader(ASSETS), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    environment.filters |= {"typeset": typeset, "typeset_unit": typeset_unit, "as_typed": as_typed}
    environment.globals["asset"] = lambda name: (ASSETS / name).read_text(encoding="utf-8")
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    return environment.get_template("report.html")


def _plotly_js() -> str:
    """The library that plotly.py ships, found without the time it takes to import plotly.py."""
    spec = find_spec("plotly")
    assert spec is not None
    assert spec.origin is not None
    return (Path(spec.origin).parent / "package_data" / "plotly.min.js").read_text(encoding="utf-8")
