"""What agencies' formats define, so that their files need no options. `agencies.py` applies these."""

from dataclasses import dataclass
from typing import Literal

Quantity = Literal["flow", "rainfall"]


@dataclass(frozen=True)
class Series:
    """A kind of record that an export may hold."""

    quantity: Quantity
    label: str
    """The export's name for it."""
    unit: str = ""
    """Where the file does not state one."""


@dataclass(frozen=True)
class Export:
    """Patterns are sought in the file's opening lines, with semicolons between their cells, in any case."""

    name: str
    sign: str
    """What no other file has."""
    header: str = ""
    """How the header begins."""
    names: tuple[str, ...] = ()
    """The columns of an export that has no header."""
    last_title: str = ""
    """The line before the data, where lines above it begin with dates too."""
    series: tuple[Series, ...] = ()
    """Best first. Their labels are the columns' names, unless a title or a column gives them."""
    label_line: str = ""
    label_column: str = ""
    values: str = "value"
    """The columns of values, where their names are not the labels."""
    unit_line: str = ""
    missing_line: str = ""
    """Where the code for no value is given."""
    assumed_unit: str = ""
    """Where the same form may hold other quantities, and does not say which."""
    has_decimals: bool = True
    """Where it has none, "3,860" is not the agency's spelling, and may be a spreadsheet's thousands."""
    station_column: str = ""
    day_first_column: str = ""
    grade_column: str = ""
    """Higher in a checked row than in the raw one of the same station and date."""
    days_missing_column: str = ""
    """How many days a monthly mean lacks."""


EXPORTS = (
    Export(
        "ANA",
        sign=r"^(?=.*\bEstacaoCodigo\b)(?=.*\bNivelConsistencia\b).*;",
        header=r"(?=.*\bEstacaoCodigo\b).*\bNivelConsistencia\b",
        series=(Series("flow", r"Vazao\d\d", "m3/s"), Series("rainfall", r"Chuva\d\d", "mm")),
        station_column="EstacaoCodigo",
        day_first_column="Data(Hora)?",
        grade_column="NivelConsistencia",
    ),
    Export(
        "NRFA",
        sign=r"^dataType;units;",
        names=("date", "value"),
        label_line=r"^dataType;name;(.*)",
        series=(Series("flow", r".*(daily|monthly) flow"), Series("rainfall", r".*(daily|monthly) rainfall")),
        unit_line=r"^dataType;units;(.*)",
    ),
    Export(
        "eHYD",
        sign=r"^Exportzeitreihe:",
        names=("date (dd.mm.yyyy)", "value"),
        last_title="Werte:$",
        label_line=r"^Exportzeitreihe:;(.*(?:\n;.*)?)",
        series=(Series("flow", r".*Abfluss,(I,Mit|K),.*"), Series("rainfall", r".*Niederschlag,I,Sum,.*")),
        unit_line=r"^Einheit:;\[?([^]\n]*)",
    ),
    Export(
        "WISKI, as BoM uses",
        sign=r"^#Timestamp ?[;,] ?Value",
        header="#Timestamp",
        label_line=r"^#parameter.?type.name[;,](.*)",
        series=(Series("flow", r".*(discharge|flow).*|Q"), Series("rainfall", r".*(rain|precip).*|[NP]")),
        unit_line=r"^#(?:ts_)?unit ?(?:symbol|name)[;,]([^;,\n]*)",
    ),
    Export(
        "Hub'Eau",
        sign=r"^(?=.*resultat_obs_elab)(?=.*grandeur_hydro_elab)",
        header=r".*resultat_obs_elab",
        label_column="grandeur_hydro_elab",
        series=(Series("flow", "Qmn?J", "l/s"), Series("flow", "QmM", "l/s")),
        values="resultat_obs_elab",
        has_decimals=False,
        station_column="code_station",
    ),
    Export("NVE", sign=r"\A(#.*\n)*\d{8}/\d{4};", names=("date", "value"), assumed_unit="m3/s"),
    # Its blocks, one a year, are joined as any yearbook's are, and its title gives the unit.
    Export("DHM", sign=r"^Station\W+number:[\s\S]*^Day;Jan\.;"),
    Export(
        "GSIM",
        sign=r"^date;MEAN;.*n\.missing",
        header="date;",
        series=(Series("flow", "MEAN", "m3/s"),),
        days_missing_column=r"n\.missing",
    ),
    Export(
        "NASA POWER",
        sign=r"^-END\WHEADER-|^PRECTOT\w*;\d{4};|^YEAR;(DOY|MO;DY);.*PRECTOT",
        header=r"(.*;)?YEAR(;|$)",
        label_column="PARAMETER",
        series=(Series("rainfall", "PRECTOT(CORR)?", "mm/day"), Series("rainfall", "PRECTOTCORR_SUM", "mm")),
        values="JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC",
        unit_line=r"^PRECTOT(?:CORR)? .*\((mm/hour)\)",
    ),
    Export(
        "Caravan",
        sign=r"^(?=.*\bstreamflow\b)(?=.*\btotal_precipitation_sum\b)",
        header=r"(?!#)(.*;)?date(;|$)",
        series=(
            Series("flow", "streamflow", "mm/day"),
            Series("rainfall", "total_precipitation_sum", "mm/day"),
        ),
    ),
    Export(
        "CAMELS",
        sign=r"\A(#.*\n)*(\d{7,8};\d{4};\d\d?;\d\d?;[^;\n]+;[A-Z][^;\n]*(\n|\Z)){2}",
        names=("gauge", "year", "month", "day", "discharge"),
        series=(Series("flow", "discharge", "cfs"),),
    ),
    Export(
        "ZRXP",
        sign=r"^#.*(ZRXP|RINVAL).*\|\*\|",
        names=("date", "value"),
        unit_line=r"CUNIT([^|\n]*)",
        missing_line=r"RINVAL(-?\d+(?:\.\d+)?)",
    ),
)
